//! A counterexample as a witness (Biere, Heljanko and Wieringa, "AIGER 1.9 and beyond"): the property,
//! the first value of each latch, and the inputs of each tick.

use rustc_hash::FxHashSet;

use super::{Check, Finding, Trail};
use crate::base::diagnostic::Report;
use crate::base::limit::Limit;
use crate::base::support::digits;
use crate::driver::{BuildOptions, Design, Format, Run};
use crate::formats::{EmitOptions, Properties, aiger};
use crate::ir::equations::{Equations, Values};
use crate::verify::Inputs;

fn line(bits: impl IntoIterator<Item = bool>) -> String {
    digits(bits) + "\n"
}

impl Design {
    /// `equations` have every signal as an output.
    pub(super) fn witness(
        &self,
        finding: &Finding,
        trail: &Trail,
        run: &Run,
        equations: &Equations,
    ) -> Result<String, Report> {
        let width = self.checked().interface.inputs.width();
        let section = match finding.kind {
            Check::Assertion => 'b',
            Check::Recurrence => 'j',
            _ => {
                return Err(Report::usage(
                    format!("`{}` is no assertion, so it has no witness", finding.subject),
                    Some("write its run as `vcd`"),
                ));
            }
        };
        let (start, inputs, spare) = match self.loaded.program.is_aiger {
            true => {
                let (start, inputs) = self.through_latches(&trail.inputs, run, equations)?;
                (start, inputs, 0)
            }
            false if run.loops_from.is_some() || trail.inputs[0].len() > width => {
                let message = "this witness would depend on latches that only the AIGER file has";
                let hint = "write that with `aut build --properties`, and test it";
                return Err(Report::usage(message, Some(hint)));
            }
            false => {
                let (start, all) = self.start_of_built_file()?;
                (start, trail.inputs.clone(), all - width)
            }
        };
        let ticks =
            inputs.iter().map(|tick| line(tick[..width].iter().copied().chain(vec![false; spare])));
        Ok(format!("1\n{section}{}\n{}{}.\n", trail.place, line(start), String::from_iter(ticks)))
    }

    /// The first state of an AIGER file, and the run. A loop may have closed only on the latches that
    /// the property reads, so it is repeated until it does on all.
    fn through_latches(
        &self,
        inputs: &Inputs,
        run: &Run,
        equations: &Equations,
    ) -> Result<(Vec<bool>, Inputs), Report> {
        let Equations { circuit, behaviour, .. } = equations;
        let latches = &behaviour.values[self.checked().interface.outputs.width()..];
        let (mut values, mut inputs, mut start) = (Values::new(circuit), inputs.clone(), None);
        let (first, last) = (run.loops_from.unwrap_or(1) - 1, inputs.len());
        let mut seen = FxHashSet::default();
        for tick in 0.. {
            let bits = inputs.get(tick).unwrap_or_else(|| &inputs[tick - (last - first)]).clone();
            values.set_inputs(&bits);
            values.settle();
            let state = Vec::from_iter(latches.iter().map(|&latch| values.holds(latch)));
            start.get_or_insert_with(|| state.clone());
            let begins_loop = tick >= first && (tick - first).is_multiple_of(last - first);
            if run.loops_from.is_none() || begins_loop && !seen.insert(state) {
                break;
            }
            inputs.extend((tick == inputs.len()).then_some(bits));
            let work = (tick - tick.min(last)) * (1 + circuit.nodes().len() / 16);
            self.limits()
                .admit(Limit::Gates, work)
                .map_err(|it| self.over_limit("closing the loop of", it))?;
            values.advance(circuit);
        }
        Ok((start.unwrap_or_default(), inputs))
    }

    /// The first state and the number of inputs of the file that `build --properties` writes.
    fn start_of_built_file(&self) -> Result<(Vec<bool>, usize), Report> {
        let options = EmitOptions { properties: Properties::Included, ..Default::default() };
        let built = self.build_with(&BuildOptions::default())?;
        let monitor = built.monitor(Format::Aiger, &options, &mut Report::default())?;
        let circuit = aiger::written_circuit(&built.network, monitor.as_ref(), options.properties);
        let start = circuit.delays.iter().map(|delay| delay.initial && !delay.is_unset);
        Ok((start.collect(), circuit.input_count()))
    }
}
