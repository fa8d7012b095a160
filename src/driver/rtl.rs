//! A design as Verilog in words. The modules are turned into gates anew, and proved against the design's
//! equations before they are printed.

use rustc_hash::FxHashMap;

use super::build::Subject;
use super::{Design, Emitted, Format};
use crate::base::diagnostic::Report;
use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::portfolio::Budget;
use crate::formats::EmitOptions;
use crate::formats::rtl::{self, Hierarchy, Style, Watcher};
use crate::front::lower::Goal;
use crate::ir::equations::Equations;
use crate::ir::network::Network;
use crate::verify::{Answer, Pairing, Proof, miter};

/// What a proof gets if plainer modules are left to try,
const BRIEF: Budget = Budget { states: 1 << 16, nodes: 1 << 20 };
/// with this fraction of the conflicts.
const BRIEF_SHARE: usize = 10;

/// Verilog in words, as [`Design::rtl`](crate::Design::rtl) writes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rtl {
    /// The file.
    pub emitted: Emitted,
    /// The number of its modules.
    pub modules: usize,
    /// The gates of two inputs that it comes to if nothing is optimized.
    pub gates: usize,
    /// The bits of its registers that some output depends on.
    pub flip_flops: usize,
    /// The most of those gates on any path within one tick.
    pub depth: usize,
    /// What is in gates, and why.
    pub notes: Vec<String>,
    /// How it was shown to do all that the design specifies, unless that was left out.
    pub proof: Option<Proof>,
}

impl Design {
    pub(crate) fn rtl(&self, options: &EmitOptions, is_checked: bool) -> Result<Rtl, Report> {
        Format::Rtl.accepts(options)?;
        self.with_controllers_solved()?.modules(options, is_checked)
    }

    fn modules(&self, options: &EmitOptions, is_checked: bool) -> Result<Rtl, Report> {
        let mut warnings = self.vet_controls(self.checked().has_memory, options)?;
        let (mut hierarchy, mut notes) = (self.hierarchy(Style::Words)?, Vec::new());
        let proof = match is_checked {
            false => None,
            true => {
                let (limits, has_fallback) = (self.limits(), hierarchy.could_be_plainer());
                let mut brief = BRIEF.within(limits);
                brief.conflicts /= BRIEF_SHARE;
                let mut proof =
                    self.prove_modules(&hierarchy, if has_fallback { &brief } else { limits })?;
                if proof.is_err() && has_fallback {
                    hierarchy = self.hierarchy(Style::Provable)?;
                    notes.push(
                        "more is in gates than need be: in words, the proof passed a limit"
                            .to_owned(),
                    );
                    proof = self.prove_modules(&hierarchy, limits)?;
                }
                Some(proof.map_err(|limit| self.over_limit("checking the modules of", limit))?)
            }
        };
        let gates = hierarchy.as_gates();
        notes.extend(gates.map(|(name, reason)| format!("`{name}` is in gates, since {reason}")));
        let equations = hierarchy.equations(self.limits(), |_, _| {});
        let equations = equations.map_err(|limit| self.too_large(limit))?;
        let (network, mut remarks) = (Network::of_equations(&equations), Report::default());
        let tags = equations.circuit.delays.iter().map(|delay| (delay.tag as usize).checked_sub(1));
        let flip_flops: Vec<Option<usize>> = tags.collect();
        let subject = Subject {
            design: self,
            network: &network,
            readable: flip_flops.iter().flatten().count(),
        };
        let monitor = subject.monitor(Format::Rtl, options, &mut remarks)?;
        let watcher = monitor.as_ref().map(|monitor| Watcher { monitor, flip_flops });
        let text =
            rtl::write(&hierarchy, self.checked().has_memory, watcher, options, &mut warnings);
        let mut warnings = self.loaded.report(warnings);
        warnings.append(remarks);
        Ok(Rtl {
            emitted: Emitted { warnings, ..Emitted::of(text) },
            modules: hierarchy.len(),
            gates: network.gates.len(),
            flip_flops: network.flip_flops.len(),
            depth: network.depth(),
            notes,
            proof,
        })
    }

    fn too_large(&self, limit: Limit) -> Report {
        self.over_limit("writing the modules of", limit)
    }

    fn hierarchy(&self, style: Style) -> Result<Hierarchy, Report> {
        let loaded = &self.loaded;
        rtl::translate(&loaded.program, &loaded.sources, self.id, style, self.limits())
            .map_err(|error| loaded.report([error]))
    }

    /// It is an error if they are wrong. A machine has other codes in its module than in the equations, so
    /// each is proved alone, and then stands in the proof of the whole as its own equations.
    fn prove_modules(
        &self,
        hierarchy: &Hierarchy,
        budget: &Limits,
    ) -> Result<Bounded<Proof>, Report> {
        let (mut machines, mut written) = (FxHashMap::default(), Vec::new());
        for (module, id) in hierarchy.machines().filter(|&(_, id)| id != self.id) {
            let design = Design { loaded: self.loaded.clone(), id };
            machines.insert(module, design.equations(Goal::Circuit)?);
        }
        let whole = hierarchy.equations(self.limits(), |module, equations| {
            if let Some(source) = machines.get(&module) {
                written.push((source, std::mem::replace(equations, source.completed())));
            }
        });
        let whole = whole.map_err(|limit| self.too_large(limit))?;
        for (source, module) in written {
            // A caller may read an output that is unspecified, and then relies on its value.
            let mut source = source.clone();
            source.behaviour.cares.fill(source.behaviour.admissible);
            if let Err(limit) = self.prove_equal(&source, &module, budget)? {
                return Ok(Err(limit));
            }
        }
        if !hierarchy.is_gates() {
            return self.prove_equal(
                &self.equations(Goal::Circuit)?,
                &whole.without_hints(),
                budget,
            );
        }
        // The tags that the registers have tell induction what to match.
        let source =
            rtl::flat_outputs(&self.loaded.program, &self.loaded.sources, self.id, self.limits());
        let mut source = source.map_err(|error| self.loaded.report([error]))?;
        let ports = source.interface.ports().map(|port| port.width() as u32).sum::<u32>();
        source.circuit.delays.iter_mut().zip(ports + 1..).for_each(|(delay, tag)| delay.tag = tag);
        self.prove_equal(&source, &whole, budget)
    }

    fn prove_equal(
        &self,
        source: &Equations,
        module: &Equations,
        budget: &Limits,
    ) -> Result<Bounded<Proof>, Report> {
        match miter(source, module, &Pairing::same(&source.interface)).answer(budget) {
            Ok(Answer::Never(proof)) => Ok(Ok(proof)),
            Ok(_) => Err(self.failed_check("module")),
            Err(limit) => Ok(Err(limit)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::tests::design;

    const SOURCE: &str =
        "machine m(a) -> (z) { state p / 0 { a => q; else => p; } state q / 1 { else => p; } }
        operator f(a, w: bits[8]) -> (n: bits[8], z) {
            state n = 3;
            n(t + 1) = if m(a) then n + w else n;
            z = exists s < t: n(s) == 9;
        }";

    #[test]
    fn the_modules_of_another_design_are_refused() {
        let source = design(SOURCE);
        let faults = [
            ("n = 3", "n = 2"),
            ("n + w", "n - w"),
            ("s < t", "s <= t"),
            ("else => p; } }", "else => q; } }"),
        ];
        for style in [Style::Words, Style::Provable] {
            let prove = |text: &str| {
                source.prove_modules(&design(text).hierarchy(style).unwrap(), source.limits())
            };
            assert!(matches!(prove(SOURCE), Ok(Ok(_))));
            for (right, wrong) in faults {
                assert!(prove(&SOURCE.replace(right, wrong)).is_err(), "{wrong}");
            }
        }
    }
}
