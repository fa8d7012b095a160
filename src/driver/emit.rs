//! Machines and networks as text. Most writers print the proved network gate for gate. Those of bench
//! files and of behavioural Verilog do not, so their text is read back and proved.

#[cfg(test)]
mod tests;

use super::build::Prover;
use super::{Built, Design, Emitted, Format, Minimized};
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::ports::Type;
use crate::draw;
use crate::engines::boolean::Truth;
use crate::formats::verilog::{self, Head, Replay};
use crate::formats::{EmitOptions, Monitor, Properties, ResetKind};
use crate::formats::{aiger, aut, bench, blif, c, dot, kiss2, rust, table, vhdl};
use crate::formats::{contest, trace};
use crate::ir::equations::Aig;
use crate::ir::machine;
use crate::ir::network::{Network, Parts};
use crate::sim;
use crate::synth;
use crate::verify::{self, Answer, Pairing};

/// The most operands of one expression. Compilers recurse over them, and some limit the length of a line.
pub(super) const MOST_OPERANDS: usize = 256;

impl Minimized {
    pub(crate) const FORMATS: &[Format] = &[
        Format::Aut,
        Format::Equations,
        Format::Dot,
        Format::Kiss2,
        Format::Csv,
        Format::Moore,
        Format::MooreDot,
        Format::Matrices,
        Format::Formula,
        Format::Regex,
        Format::Verilog,
        Format::Behavioural,
        Format::Svg,
    ];

    pub(crate) fn emit(&self, format: Format, options: &EmitOptions) -> Result<Emitted, Report> {
        format.accepts(options)?;
        if options.clockless {
            return Err(self.design.needs_clock());
        } else if options.properties != Properties::Omitted {
            return Err(Report::usage("only a network can carry properties", Some("use `build`")));
        }
        let asks_for_moore = matches!(format, Format::Moore | Format::MooreDot | Format::Svg);
        let moore = match asks_for_moore || matches!(format, Format::Aut | Format::Dot) {
            // The plain formats always have the fewest states.
            true => self
                .moore()
                .filter(|it| asks_for_moore || it.states.machine.states() == self.states()),
            false => None,
        };
        let (machine, limits) =
            (&moore.as_ref().map_or(&self.least, |it| &it.states).machine, self.design.limits());
        let is_early = moore.as_ref().is_some_and(|it| it.is_early);
        let as_moore = asks_for_moore || moore.is_some();
        let text = match format {
            Format::Aut | Format::Moore if is_early => aut::write_early(machine, limits),
            Format::Aut | Format::Moore => aut::write_machine(machine, as_moore, limits),
            Format::Dot | Format::MooreDot if is_early => dot::write_early(machine, limits),
            Format::Dot | Format::MooreDot => dot::write(machine, as_moore, limits),
            Format::Verilog | Format::Behavioural => return self.behavioural(true, options),
            Format::Svg => return self.design.state_diagram(machine).map(Emitted::of),
            Format::Kiss2 => kiss2::write(machine, limits),
            Format::Csv => table::write(machine, limits),
            Format::Matrices => {
                machine.completed(false, limits).and_then(|it| aut::write_matrices(&it, limits))
            }
            Format::Formula => {
                synth::encode(machine, limits).and_then(|it| aut::write_formula(&it, limits))
            }
            Format::Regex
                if machine.interface.outputs.width() != 1
                    || matches!(machine.interface.outputs[0].kind, Type::Letter(_)) =>
            {
                let hint = "pick a single bit with `--wires NAME`, or with an operator that calls the design";
                return Err(Report::usage(
                    "a regular expression needs a design whose one output is a bit",
                    Some(hint),
                ));
            }
            Format::Regex => {
                machine.completed(false, limits).and_then(|it| aut::write_regex(&it, limits))
            }
            Format::Equations => synth::encode(machine, limits).map(|it| aut::write_equations(&it)),
            _ => return Err(format.refused("a machine", Self::FORMATS)),
        };
        let text = text.map_err(|limit| self.design.over_limit("writing the machine of", limit))?;
        let mut emitted = Emitted::of(text);
        if format == Format::Regex && self.design.takes_empty_word() {
            let warning = Diagnostic::new(
                Code::Skipped,
                "the empty word is left out, since `matches` never holds of it",
            );
            emitted.warnings = warning.hint("`--acceptor --emit aut` keeps it").into();
        }
        Ok(emitted)
    }

    fn behavioural(&self, is_checked: bool, options: &EmitOptions) -> Result<Emitted, Report> {
        let prover =
            is_checked.then(|| Prover::with_machine(&self.design, self.as_specified().clone()));
        self.design.behavioural(&self.least.machine, None, prover, options)
    }
}

impl Built {
    pub(crate) const FORMATS: &[Format] = &[
        Format::Verilog,
        Format::Behavioural,
        Format::Testbench,
        Format::Vhdl,
        Format::Blif,
        Format::Bench,
        Format::Aiger,
        Format::AigerText,
        Format::C,
        Format::Rust,
        Format::Aut,
        Format::Equations,
        Format::Svg,
        Format::Parts,
        Format::Kicad,
        Format::KicadPcb,
    ];

    pub(crate) fn emit(&self, format: Format, options: &EmitOptions) -> Result<Emitted, Report> {
        format.accepts(options)?;
        if options.clockless {
            return self.clockless(format, options);
        }
        let (design, is_checked) = (&self.design, self.proof.is_some());
        match (format, self.coding.as_deref()) {
            (Format::Behavioural | Format::Testbench, _) if self.time_scale > 1 => {
                Err(Report::usage(
                    format!(
                        "a net of cores runs on its own time scale, so it has no `{}`",
                        format.name()
                    ),
                    None,
                ))
            }
            (Format::Behavioural, Some((machine, codes))) => design.behavioural(
                machine,
                Some(&codes.0),
                is_checked.then(|| Prover::new(design)),
                options,
            ),
            (Format::Behavioural, None) => design.minimize()?.behavioural(is_checked, options),
            (Format::Bench, _) => {
                let text = bench::write(&self.network);
                if is_checked {
                    design.check_bench(&self.network, &text)?;
                }
                Ok(Emitted::of(text))
            }
            _ => {
                let mut warnings = Report::default();
                let monitor = self.monitor(format, options, &mut warnings)?;
                let mut emitted =
                    design.emit_network(&self.network, monitor.as_ref(), format, options)?;
                emitted.warnings.append(warnings);
                Ok(emitted)
            }
        }
    }
}

impl Design {
    /// Checks the user's clock and reset against the ports, and gives the warnings about them.
    pub(super) fn vet_controls(
        &self,
        has_memory: bool,
        options: &EmitOptions,
    ) -> Result<Vec<Diagnostic>, Report> {
        options.check(&self.checked().interface)?;
        let idle = (!has_memory && options.has_controls()).then(|| {
            let message = format!("`{}` has no memory, so it gets no clock or reset", self.name());
            Diagnostic::new(Code::Skipped, message)
        });
        let is_high =
            has_memory && matches!(options.reset_kind, ResetKind::Sync | ResetKind::Async);
        let misnamed = options.reset.as_ref().filter(|it| is_high && trace::looks_active_low(it));
        let misnamed = misnamed.map(|name| {
            Diagnostic::new(Code::Guessed, format!("the reset `{name}` acts while it is 1"))
                .hint(format!("for one that is active low, write `--reset {name}=0`"))
        });
        Ok(Vec::from_iter(idle.into_iter().chain(misnamed)))
    }

    fn behavioural(
        &self,
        machine: &machine::Machine,
        codes: Option<&[Vec<bool>]>,
        prover: Option<Prover<'_>>,
        options: &EmitOptions,
    ) -> Result<Emitted, Report> {
        let has_memory = self.checked().has_memory || machine.states() > 1;
        let mut warnings = self.vet_controls(has_memory, options)?;
        let head = Head::new(&machine.interface, has_memory, options, &mut warnings);
        let module = verilog::write_behavioural(machine, codes, head, self.limits())
            .map_err(|limit| self.over_limit("writing the machine of", limit))?;
        if let Some(prover) = prover {
            prover.insist_on_module(module.read_back(machine, self.limits()))?;
        }
        Ok(Emitted { warnings: self.loaded.report(warnings), ..Emitted::of(module.text) })
    }

    fn truths_of(&self, network: &Network) -> Result<Vec<Truth>, Report> {
        let (aig, name) = (Aig::of_tick(&network.equations()), self.name());
        if !network.flip_flops.is_empty() {
            let hint = "`--unroll N` gives its first N ticks as a function";
            return Err(Report::usage(
                format!("`{name}` has memory, so it has no truth table"),
                Some(hint),
            ));
        } else if sim::cost_of_truths(aig.inputs, aig.len(), aig.outputs.len()).is_none() {
            let message = format!(
                "the truth table of `{name}` is too large: at most {} inputs, and 2^30 digits",
                Truth::MOST_VARIABLES
            );
            return Err(Diagnostic::new(Code::Limit, message).into());
        }
        let order = Vec::from_iter(0..aig.inputs);
        Ok(sim::truths(aig, &order))
    }

    /// Proves that a bench file does what a network does.
    fn check_bench(&self, network: &Network, text: &str) -> Result<(), Report> {
        let read = bench::read_back(text, &network.interface)
            .ok_or_else(|| self.failed_check("bench file"))?;
        // The flip-flops keep their order, which tells induction what to match.
        let [network, read] = [network.equations().without_hints(), read].map(|mut side| {
            side.circuit.delays.iter_mut().zip(1..).for_each(|(delay, tag)| delay.tag = tag);
            side
        });
        match verify::miter(&network, &read, &Pairing::same(&read.interface)).answer(self.limits())
        {
            Ok(Answer::Never(_)) => Ok(()),
            Ok(Answer::Run(_)) => Err(self.failed_check("bench file")),
            Err(limit) => Err(self.over_limit("checking the bench file of", limit)),
        }
    }

    pub(super) fn emit_network(
        &self,
        network: &Network,
        monitor: Option<&Monitor>,
        format: Format,
        options: &EmitOptions,
    ) -> Result<Emitted, Report> {
        let has_memory = self.checked().has_memory
            || !network.flip_flops.is_empty()
            || monitor.is_some_and(Monitor::has_memory);
        let mut warnings = self.vet_controls(has_memory, options)?;
        let narrowed = || network.narrowed(MOST_OPERANDS);
        let text = match format {
            Format::Verilog => verilog::write(
                &narrowed(),
                monitor,
                Head::new(&network.interface, has_memory, options, &mut warnings),
            ),
            Format::Testbench => {
                let tests = self.tests().iter();
                let tests: Vec<_> = tests
                    .map(|test| Replay::of_test(test, self.loaded.sources.line(test.span)))
                    .collect();
                if tests.is_empty() {
                    return Err(Report::usage(
                        format!("`{}` has no tests to make a test bench from", self.name()),
                        Some("add `test NAME { ... }` to the file"),
                    ));
                }
                verilog::write_testbench(
                    &tests,
                    "PASS",
                    Head::new(&network.interface, has_memory, options, &mut warnings),
                )
            }
            Format::Svg => self.drawn(draw::schematic(&Parts::of_network(network)))?,
            Format::Parts | Format::Kicad | Format::KicadPcb => {
                super::board::write(network, format)?
            }
            Format::Vhdl => vhdl::write(&narrowed(), has_memory, options)?,
            Format::Blif => blif::write(network),
            Format::Aiger => {
                return Ok(Emitted {
                    binary: Some(aiger::write(network, monitor, options.properties, true)),
                    ..Emitted::default()
                });
            }
            Format::AigerText => {
                String::from_utf8_lossy(&aiger::write(network, monitor, options.properties, false))
                    .into_owned()
            }
            Format::Truth => contest::write(&self.truths_of(network)?),
            Format::C => c::write(&narrowed()),
            Format::Rust => rust::write(&narrowed()),
            Format::Aut => aut::write_net(network),
            Format::Equations => aut::write_equations(&network.equations()),
            _ => return Err(format.refused("a network", Built::FORMATS)),
        };
        Ok(Emitted { warnings: self.loaded.report(warnings), ..Emitted::of(text) })
    }
}
