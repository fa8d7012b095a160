//! Equations to a machine.
//!
//! Listing the states of the whole circuit at once is fastest when few of them are redundant.
//! Reducing its parts first ([`stages`]) is fastest when many are. Neither can tell in advance, so
//! on a large job both run, on a core each. They give the same machine with the same numbering, so
//! it does not matter which one finishes.

mod evaluator;
mod explorer;
mod memo;
mod stages;

use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use explorer::Explorer;

use crate::diagram::interleaved_order;
use crate::equations::{Circuit, Equations, Literal, Node};
use crate::limit::{Bounded, Limits};
use crate::machine::{Machine, Row, Transducer};
use crate::support::with_stack_for;

/// The size at which a job is worth a second thread.
const LARGE: usize = 4096;

/// A compact circuit and what is wanted of it.
struct Job {
    circuit: Circuit,
    observed: Vec<Literal>,
    continues: Literal,
}

impl Job {
    fn new(circuit: &Circuit, observed: &[Literal], continues: Literal) -> Self {
        let (circuit, images) = circuit.extract(&[observed, &[continues]].concat());
        Self { circuit, observed: images.of_all(observed), continues: images.of(continues) }
    }

    /// Lists the states and merges the equivalent ones. Calls `when_large` at most once.
    fn run(
        &self,
        order: &[usize],
        limits: &Limits,
        cancelled: &AtomicBool,
        when_large: impl FnOnce(),
    ) -> Bounded<Transducer> {
        let mut when_large = Some(when_large);
        let mut list = || {
            let mut explorer = Explorer::new(
                &self.circuit,
                &self.observed,
                self.continues,
                order,
                limits,
                cancelled,
            )?;
            while !explorer.is_done() {
                explorer.observe()?;
                explorer.expand()?;
                if explorer.size() > LARGE
                    && let Some(call) = when_large.take()
                {
                    call();
                }
            }
            Ok(explorer.finish())
        };
        let listed = with_stack_for(self.circuit.levels(), &mut list);
        let mut transducer =
            listed.inspect_err(|_| when_large.into_iter().for_each(|call| call()))?;
        transducer.reduce(limits)?;
        Ok(transducer)
    }
}

/// The input bit to test at each level of the diagrams of a circuit.
pub(crate) fn input_order(circuit: &Circuit, roots: &[Literal]) -> Vec<usize> {
    let roots = roots.iter().map(|root| root.node());
    interleaved_order(circuit.input_count(), circuit.nodes().len(), roots, |node, operands| {
        circuit.sources(node, |source| operands.push(source.node()));
        match circuit.nodes()[node] {
            Node::Input(bit) => Some(bit as usize),
            _ => None,
        }
    })
}

/// The reachable states of the equations, with those that specify exactly the same merged.
pub(crate) fn reduced_machine(equations: &Equations, limits: &Limits) -> Bounded<Machine> {
    let (mut circuit, behaviour) = (equations.circuit.clone(), &equations.behaviour);
    let values = behaviour.values.iter().zip(&behaviour.cares);
    let values: Vec<Literal> = values.map(|(&value, &care)| circuit.and(value, care)).collect();
    let row = Row { values: &values, cares: &behaviour.cares, continues: behaviour.continues };
    let job = Job::new(&circuit, &row.to_vec(), behaviour.continues);
    let order = input_order(&job.circuit, &job.observed);

    let is_settled = AtomicBool::new(false);
    let settle =
        |result: Bounded<Transducer>| result.inspect(|_| is_settled.store(true, Ordering::Relaxed));
    let staged = || settle(stages::run(&job, &order, limits, &is_settled));
    let transducer = std::thread::scope(|scope| {
        let mut rival = None;
        let start_rival = || rival = Some(std::thread::Builder::new().spawn_scoped(scope, staged));
        settle(job.run(&order, limits, &is_settled, start_rival)).or_else(|limit| {
            let result = match rival {
                Some(Ok(thread)) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                _ => staged(),
            };
            result.map_err(|_| limit)
        })
    })?;
    Ok(Machine { interface: equations.interface.clone(), order, transducer, names: Vec::new() })
}
