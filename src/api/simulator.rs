//! Running a design.

use std::io::Read;
use std::ops::ControlFlow;

use super::Design;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::formats::trace::Trace;
use crate::lower::Goal;
use crate::sim::Simulation;
use crate::support::counted;

/// A design in some state. Values are text, as in a trace; `_` is "unspecified".
#[derive(Clone, Debug)]
pub struct Simulator(pub(super) Simulation);

impl Design {
    /// A simulator in the initial state.
    pub fn simulator(&self) -> Result<Simulator, Report> {
        let flat = self.equations(Goal::Circuit)?.flattened(self.limits());
        Ok(Simulator(Simulation::new(flat.map_err(|limit| self.over_limit("simulating", limit))?)))
    }
}

impl Simulator {
    /// Runs one tick, given a value for each input, and returns one for each output.
    pub fn step(&mut self, inputs: &[&str]) -> Result<Vec<String>, Report> {
        let ports = &self.0.equations().interface.inputs;
        if inputs.len() != ports.len() {
            return Err(Report::usage(
                format!("expected {}, given {}", counted(ports.len(), "input"), inputs.len()),
                None,
            ));
        }
        let mut bits = vec![false; ports.width()];
        for (port, text) in ports.iter().zip(inputs) {
            port.kind.read(text, &mut bits[port.bits.clone()]).map_err(|expected| {
                Diagnostic::new(Code::Trace, format!("`{text}` is no value of `{}`", port.name))
                    .hint(format!("expected {expected}"))
            })?;
        }
        Ok(self.show(&bits))
    }

    fn show(&mut self, inputs: &[bool]) -> Vec<String> {
        let outputs = self.0.step(inputs).to_vec();
        self.0.equations().interface.outputs.show(&outputs)
    }

    /// Runs a CSV trace as it streams in, and hands each tick's outputs to `each_tick` until that
    /// breaks. `name` stands for the trace in errors.
    pub fn run(
        &mut self,
        name: &str,
        trace: impl Read,
        mut each_tick: impl FnMut(Vec<String>) -> ControlFlow<()>,
    ) -> Result<(), Report> {
        let ports = self.0.equations().interface.inputs.clone();
        let mut trace = Trace::open(name, trace, &ports)?;
        let mut bits = vec![false; ports.width()];
        while trace.read(&mut bits)? && each_tick(self.show(&bits)).is_continue() {}
        Ok(())
    }

    /// The tick, counted from 1, from which nothing has been specified: an `assume` failed, or a
    /// table gave no next state.
    pub fn unspecified_from(&self) -> Option<usize> {
        self.0.unspecified_from()
    }
}
