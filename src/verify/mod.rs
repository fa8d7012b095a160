//! Safety model checking: proves that something never happens in a circuit, or finds a run
//! in which it does. Equivalence and assertions are both put in this form, and [`portfolio`] picks
//! the method.

mod bmc_k_induction;
mod classes;
mod frame;
mod lanes;
mod latch_correspondence;
mod lifespan;
mod liveness;
mod luts;
mod miter;
mod outlook;
mod pairing;
mod pdr;
mod portfolio;
mod reachability;
mod retiming;
mod sat_sweeping;
mod signal_correspondence;
mod simulation;
pub(crate) mod symbolic;
mod symmetry;
#[cfg(test)]
pub(crate) mod tests;
mod unrolling;
mod walk;

use std::fmt;

use latch_correspondence::Correspondence;
pub(crate) use latch_correspondence::merge_delays;
pub(crate) use lifespan::{Lifespan, least_conflict, lifespan};
pub(crate) use liveness::{Lasso, Recurrence, recurs};
pub(crate) use miter::miter;
pub(crate) use outlook::{Outlook, outlook};
pub(crate) use pairing::Pairing;
pub(crate) use sat_sweeping::Sweep;

use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::support::{counted, with_stack_for};
use crate::ir::equations::{Circuit, Equations, Literal};

/// Can `bad` hold after a run in which `continues` always held?
pub(crate) struct Question {
    circuit: Circuit,
    bad: Literal,
    continues: Literal,
    /// Whether it compares two designs, so that many of its signals are likely to be equal.
    is_miter: bool,
}

/// The input bits of each tick.
pub(crate) type Inputs = Vec<Vec<bool>>;

pub(crate) enum Answer {
    Never(Proof),
    Run(Witness),
}

/// A run whose last tick is bad.
pub(crate) struct Witness {
    pub(crate) inputs: Inputs,
    /// Whether it is proved that no run is shorter.
    pub(crate) is_shortest: bool,
}

impl Witness {
    fn shortest(inputs: Inputs) -> Self {
        Self { inputs, is_shortest: true }
    }
}

/// How a claim was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proof(Argument);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Argument {
    Structure,
    Search { states: usize },
    Machine { states: usize },
    Correspondence,
    Solver,
    Exhaustion { inputs: usize },
    Induction { ticks: usize },
    Signals { ticks: usize },
    Images { ticks: usize },
    Ending { ticks: usize },
    Region,
    Invariant { clauses: usize },
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Argument::Structure => out.write_str("by the structure of the logic"),
            Argument::Search { states: 1 } => out.write_str("by decision diagrams over all inputs"),
            Argument::Search { states } => write!(out, "by visiting all {states} reachable states"),
            Argument::Machine { states } => {
                write!(out, "state by state, through its machine of {}", counted(states, "state"))
            }
            Argument::Exhaustion { inputs } => {
                write!(out, "by evaluating all {} inputs", 1u64 << inputs)
            }
            Argument::Solver => out.write_str("by SAT sweeping"),
            Argument::Correspondence => {
                out.write_str("by induction, with delays matched one to one")
            }
            Argument::Induction { ticks } => {
                write!(out, "by induction over {}", counted(ticks, "tick"))
            }
            Argument::Signals { ticks } => {
                write!(out, "by induction over {}, with signals matched", counted(ticks, "tick"))
            }
            Argument::Images { ticks } => {
                write!(
                    out,
                    "by decision diagrams of the reachable states, in {}",
                    counted(ticks, "round")
                )
            }
            Argument::Ending { ticks } => {
                write!(
                    out,
                    "by trying all runs, since none goes on after {}",
                    counted(ticks, "tick")
                )
            }
            Argument::Region => {
                out.write_str("by induction, with the winning region as the invariant")
            }
            Argument::Invariant { clauses } => {
                write!(out, "by an inductive invariant of {}", counted(clauses, "clause"))
            }
        }
    }
}

impl Proof {
    pub(crate) fn by_machine(states: usize) -> Self {
        Self(Argument::Machine { states })
    }

    pub(crate) fn by_region() -> Self {
        Self(Argument::Region)
    }

    pub(crate) fn by_exhaustion(inputs: usize) -> Self {
        Self(Argument::Exhaustion { inputs })
    }
}

impl Question {
    pub(crate) fn new(circuit: &Circuit, bad: Literal, continues: Literal) -> Self {
        let (circuit, images) = circuit.extract(&[bad, continues]);
        Self { circuit, bad: images.of(bad), continues: images.of(continues), is_miter: false }
    }

    /// Can `literal` hold at an admissible tick of a design?
    pub(crate) fn whether(equations: &Equations, literal: Literal) -> Self {
        let mut circuit = equations.circuit.clone();
        let bad = circuit.and(equations.behaviour.admissible, literal);
        Self::new(&circuit, bad, equations.behaviour.continues)
    }

    /// Can `literal` hold at the tick after an admissible run, whether that tick is admissible or not?
    pub(crate) fn whether_next(equations: &Equations, literal: Literal) -> Self {
        Self::new(&equations.circuit, literal, equations.behaviour.continues)
    }

    /// Can a design have an admissible tick after this many?
    pub(crate) fn lasts(equations: &Equations, ticks: usize) -> Self {
        let mut circuit = equations.circuit.clone();
        let is_later = circuit.after(ticks);
        let bad = circuit.and(equations.behaviour.admissible, is_later);
        Self::new(&circuit, bad, equations.behaviour.continues)
    }

    /// With only gates and delays.
    fn flattened(&self, limits: &Limits) -> Bounded<Self> {
        let mut circuit = self.circuit.clone();
        with_stack_for(circuit.levels(), || circuit.encode_tables(limits))?;
        Ok(Self::new(&circuit, self.bad, self.continues))
    }

    /// Removing wires may have made gates constant, and their operands needless.
    fn compacted(&self) -> Self {
        Self::new(&self.circuit, self.bad, self.continues)
    }

    /// What holds at every tick but the last of a shortest run.
    fn good(&self) -> [Literal; 2] {
        [!self.bad, self.continues]
    }

    fn gates(&self) -> usize {
        self.circuit.nodes().len()
    }
}

/// False only if no inputs and no values of the delays make the literal of a flat circuit hold.
pub(crate) fn may_hold(circuit: &Circuit, literal: Literal, limits: &Limits) -> bool {
    let mut solver = crate::engines::sat::Solver::new(limits.get(Limit::Conflicts));
    let term = frame::Frame::free(circuit, &solver).term(circuit, &mut solver, literal);
    solver.solve(&[term]) != Ok(false)
}
