//! Machines without a clock: their races, their equations and their Verilog.

use std::sync::Arc;

use super::{BuildOptions, Built, Design};
use crate::automata::analyze;
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::ports::specified;
use crate::base::support::counted;
use crate::driver::emit::MOST_OPERANDS;
use crate::driver::{Emitted, Format};
use crate::formats::EmitOptions;
use crate::formats::verilog::{self, Head, Replay};
use crate::ir::logic::Body;
use crate::ir::machine::Machine;
use crate::ir::network::{FlipFlopKind, Gates};
use crate::synth::classical::Method;
use crate::synth::classical::asynchronous::{self, FlowTable};
use crate::synth::{Codes, Encoding};

/// Under this input, one transition can run into another, and end in the wrong state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Race {
    /// The value of each input.
    pub input: Vec<String>,
    /// Each of the two transitions, as the states at its ends.
    pub transitions: [[String; 2]; 2],
}

impl std::fmt::Display for Race {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [[from, to], [other, end]] = &self.transitions;
        let rival = if other == end {
            format!("the stable state {end}")
        } else {
            format!("{other} -> {end}")
        };
        write!(out, "on {}, {from} -> {to} can run into {rival}", self.input.join(", "))
    }
}

impl Built {
    /// The module with feedback wires, or its test bench.
    pub(in crate::driver) fn clockless(
        &self,
        format: Format,
        options: &EmitOptions,
    ) -> Result<Emitted, Report> {
        let Self { design, network, .. } = self;
        // Covering the sums with other elements drops the terms that guard against hazards.
        if self.basis_cost.is_some() && self.origin == Method::Asynchronous.name() {
            let message = "a module without a clock needs its own gates, which are free of hazards";
            return Err(Report::usage(message, Some("leave out `--basis`")));
        }
        let coding = self.coding.as_deref().filter(|_| self.origin == Method::Asynchronous.name());
        let table = FlowTable::of(&coding.ok_or_else(|| design.needs_clock())?.0);
        let has_memory = design.checked().has_memory || !network.flip_flops.is_empty();
        let mut warnings = design.vet_controls(has_memory, options)?;
        warnings.extend(table.has_passing_outputs().then(|| {
            let message = format!("some outputs of `{}` last only while its state changes", design.name());
            Diagnostic::new(Code::Skipped, message)
                .hint("without a clock they are brief pulses; what stays is the output of the state that is entered")
        }));
        let head = Head::new(&network.interface, has_memory, options, &mut warnings);
        let text = if format == Format::Testbench {
            let tour = table.tour(design.limits());
            let tour = tour.map_err(|limit| design.over_limit("the test bench of", limit))?;
            if tour.iter().flatten().all(|step| step.outputs.iter().all(Option::is_none)) {
                let message = format!(
                    "`{}` specifies no output in a stable state, so a test bench would check nothing",
                    design.name()
                );
                return Err(Diagnostic::new(Code::NothingChecked, message).into());
            }
            let runs = tour.iter().zip(1..).map(|(steps, run)| {
                Replay::new(
                    format!("Run {run} through the flow table."),
                    format!("run {run}"),
                    steps,
                )
            });
            verilog::write_testbench(&runs.collect::<Vec<_>>(), "PASS", head)
        } else {
            verilog::write_clockless(&network.narrowed(MOST_OPERANDS), head)
        };
        Ok(Emitted { warnings: design.loaded.report(warnings), ..Emitted::of(text) })
    }
}

impl Design {
    pub(in crate::driver) fn needs_clock(&self) -> Report {
        Report::usage(
            format!(
                "`{}` was not built free of races and hazards, so it needs a clock",
                self.name()
            ),
            Some("build it with `--method asynchronous`"),
        )
    }

    /// The table as it is written, since merging the states of a partial one may make it unstable.
    fn flow_table(
        &self,
        options: &BuildOptions,
    ) -> Result<(Machine, FlowTable, Option<Codes>), Report> {
        let (machine, codes) = match &self.checked().body {
            Body::Table(table) if options.codes.is_empty() => (table.restricted([0]), None),
            _ => self.machine_to_code(options)?,
        };
        if machine.states() > asynchronous::MOST_STATES
            || machine.order.len() > asynchronous::MOST_INPUTS
        {
            let message = format!(
                "a flow table has at most {} states and {} input bits",
                asynchronous::MOST_STATES,
                asynchronous::MOST_INPUTS
            );
            return Err(Diagnostic::new(Code::Limit, message).into());
        } else if !analyze::is_stable(&machine, self.limits())
            .map_err(|it| self.over_limit("analyzing", it))?
        {
            return Err(Report::usage(
                format!("`{}` is no normal flow table", self.name()),
                Some("an input that leads to a state must keep the machine there"),
            ));
        }
        let table = FlowTable::of(&machine);
        Ok((machine, table, codes))
    }

    pub(crate) fn races(&self, codes: &[(String, String)]) -> Result<Vec<Race>, Report> {
        let (machine, table, codes) =
            self.flow_table(&BuildOptions { codes: codes.to_vec(), ..BuildOptions::default() })?;
        let named = |race: asynchronous::Race| Race {
            input: machine.interface.inputs.show(&specified(&race.letter)),
            transitions: race.transitions.map(|ends| ends.map(|it| machine.state_name(it))),
        };
        let Codes(codes) =
            codes.ok_or_else(|| Report::usage("races need a code for each state", None))?;
        Ok(table.races(&codes).into_iter().map(named).collect())
    }

    pub(super) fn build_asynchronous(&self, options: &BuildOptions) -> Result<Built, Report> {
        if options.encoding != Encoding::Auto {
            return Err(self.refuses("asynchronous", "its own code, or one from `--codes`"));
        }
        let (machine, table, given) = self.flow_table(options)?;
        let (codes, is_least) =
            given.map_or_else(|| table.code(self.limits()), |Codes(codes)| (codes, false));
        if !table.races(&codes).is_empty() {
            let race = self
                .races(&options.codes)
                .map_err(|_| self.internal_error("the code has a race"))?
                .remove(0);
            return Err(Report::usage(
                format!("the code has a critical race: {race}"),
                Some(
                    "`aut analyze --codes` lists them all; without `--codes`, a code that has none is found",
                ),
            ));
        }
        let (bits, interface) = (codes[0].len(), &machine.interface);
        let gates = Gates::two_level(
            [interface.inputs.width() + bits, interface.outputs.width() + bits],
            &table.equations(&codes, self.limits()),
            false,
        );
        let codes = Codes(codes);
        let notes = vec![
            format!(
                "the code has no critical race, and {}{}",
                counted(bits, "bit"),
                if is_least { ", the fewest" } else { "" }
            ),
            "each flip-flop stands for the delay of a feedback wire".to_owned(),
        ];
        Ok(Built {
            notes,
            coding: Some(Arc::new((machine, codes.clone()))),
            ..Built::of(self, self.around(gates, Some(&codes), FlipFlopKind::D), "asynchronous")
        })
    }
}
