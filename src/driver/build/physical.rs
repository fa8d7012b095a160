//! `build` in tubes, transistors, diodes or cores.

use std::sync::Arc;

use super::{BuildOptions, Built, Design};
use crate::base::diagnostic::Report;
use crate::base::limit::Limit;
use crate::base::support::counted;
use crate::driver::Comparison;
use crate::driver::basis::Physical;
use crate::ir::equations::Equations;
use crate::ir::machine::Machine;
use crate::ir::network::{FlipFlopKind, Network};
use crate::synth::classical::{Method, cores, tubes};
use crate::synth::{self, Codes, Logic};

impl Design {
    /// Maps the logic of an ordinary build, and the equations as written, each in several forms.
    pub(super) fn build_physical(
        &self,
        kind: Physical,
        options: &BuildOptions,
    ) -> Result<Built, Report> {
        if options.flip_flop != FlipFlopKind::D {
            return Err(Report::usage(
                "physical elements hold their state in delays, and not in this kind of flip-flop",
                None,
            ));
        }
        let ordinary = self.network_for(&BuildOptions {
            basis: None,
            fan_in: None,
            max_levels: None,
            unchecked: true,
            ..options.clone()
        })?;
        let written = (options.method == Method::Auto && !options.needs_machine())
            .then(|| self.flat_equations("building"))
            .transpose()?;
        let (interface, limits) = (&self.checked().interface, self.limits());
        let logics = [(ordinary.network.equations(), ordinary.coding)]
            .into_iter()
            .chain(written.map(|it| (it.completed(), None)));
        let map = |(equations, coding): (Equations, Option<Arc<(Machine, Codes)>>)| {
            let Logic { aig, flip_flops, .. } = Logic::of(&equations);
            let network = match kind {
                Physical::Cores(cores) => cores::build(
                    &synth::terms_from_zero(&equations, limits).ok()?,
                    interface,
                    flip_flops.len(),
                    cores,
                ),
                Physical::Tubes(family) => {
                    let forms = if options.method == Method::Auto {
                        synth::forms(&aig, limits)
                    } else {
                        vec![aig]
                    };
                    let (inputs, fan_in) =
                        (interface.inputs.width(), options.fan_in.unwrap_or(tubes::FAN_IN));
                    let covers =
                        forms.iter().map(|form| tubes::cover(form, inputs, family, fan_in));
                    let around = |gates| {
                        Network::around(gates, interface, FlipFlopKind::D, flip_flops.clone())
                    };
                    covers.map(around).min_by_key(tubes::channels)?
                }
            };
            let is_cores = matches!(kind, Physical::Cores(_));
            Some((
                if is_cores { network.flip_flops.len() } else { tubes::channels(&network) },
                network,
                coding.filter(|_| !is_cores),
            ))
        };
        let (mut cost, mut network, coding) = logics
            .filter_map(map)
            .min_by_key(|&(cost, ..)| cost)
            .ok_or_else(|| self.over_limit("the sums of products of", Limit::Nodes))?;
        let mut bound = None;
        if let (Physical::Tubes(family), Method::Auto) = (kind, options.method) {
            bound =
                self.tighten_stages(&mut network, family, options).filter(|_| !options.unchecked);
            cost = tubes::channels(&network);
        }
        let mut result = Built {
            bound,
            basis_cost: Some(cost),
            coding,
            working: ordinary.working,
            ..Built::of(self, network, ordinary.origin)
        };
        if let Physical::Cores(_) = kind {
            (result.shift, result.time_scale) = (cores::STAGES, cores::STAGES);
            result.notes.push(format!(
                "{}; it takes its input every second tick, and answers two ticks later",
                counted(cost, "core")
            ));
            let mixed = cores::mixed_signals(&result.network);
            let feed = if mixed == 1 { "signal feeds" } else { "signals feed" };
            let note = format!(
                "{mixed} {feed} set windings and inhibit windings alike, which needs separate drivers"
            );
            result.notes.extend((mixed > 0).then_some(note));
            if !options.unchecked {
                let net = self.derived(self.name(), result.network.equations());
                match self.compare_in_time(&net, cores::STAGES, cores::STAGES, false)? {
                    Comparison::Holds(proof) => result.proof = Some(proof),
                    Comparison::Fails(_) => return Err(self.failed_check("network")),
                }
            }
        } else if tubes::faults(&result.network, |_| String::new()).is_empty() {
            result.notes.push(format!("{}; the wiring rules hold", counted(cost, "input channel")));
            result.prove(options)?;
        } else {
            return Err(self.internal_error("the net broke a wiring rule, and was not written"));
        }
        if options.method != Method::Auto {
            let method = options.method.name();
            result.notes.push(match kind {
                Physical::Cores(_) => format!(
                    "cores are built from sums of products, so of `{method}` only the functions remain"
                ),
                Physical::Tubes(_) => format!(
                    "the elements cover the {} of `{method}`",
                    counted(ordinary.network.gates.len(), "gate")
                ),
            });
            // What is said of a flow table's races and hazards holds only for the method's own gates.
            let keeps_notes =
                matches!(kind, Physical::Tubes(_)) && options.method != Method::Asynchronous;
            result.notes.extend(ordinary.notes.into_iter().filter(|_| keeps_notes));
        }
        Ok(result)
    }
}
