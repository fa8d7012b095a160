//! Equations to a machine: explicit reachability of states, with symbolic letters in MTBDDs. The cost
//! is about the size of the diagrams that are listed. [`portfolio`] chooses among the methods.

mod changes;
mod compose;
mod cones;
mod controls;
mod culprit;
mod evaluator;
mod explorer;
mod memo;
mod portfolio;
mod product;
mod schedule;
mod stages;
mod trap;

use std::cmp::Reverse;

pub(crate) use explorer::Explorer;

use crate::base::diagnostic::Span;
use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::support::{Arrange, Interner, with_stack_for};
use crate::engines::diagram::{Bdd, interleaved_order};
use crate::ir::equations::{Circuit, Equations, Literal, Node};
use crate::ir::machine::{Machine, Names, Row, Transducer};

/// A limit that listing has reached, and the part of the source that has the most states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overflow {
    pub(crate) limit: Limit,
    pub(crate) culprit: Option<Span>,
}

type Listed<T> = Result<T, Overflow>;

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

    /// The job whose rows are those of a [`Machine`].
    fn of(equations: &Equations) -> Self {
        let (mut circuit, behaviour) = (equations.circuit.clone(), &equations.behaviour);
        let values = behaviour.values.iter().zip(&behaviour.cares);
        let values: Vec<Literal> = values.map(|(&value, &care)| circuit.and(value, care)).collect();
        let row = Row { values: &values, cares: &behaviour.cares, continues: behaviour.continues };
        Self::new(&circuit, &row.to_vec(), behaviour.continues)
    }

    fn explorer(&self, order: &[usize], limits: &Limits) -> Bounded<Explorer<'_>> {
        Explorer::new(&self.circuit, &self.observed, self.continues, order, limits)
    }

    /// From the transducer of the one node that is observed, that of the job.
    fn with_rows(&self, transducer: Transducer) -> Transducer {
        let (mut rows, mut row) = (Interner::default(), Vec::new());
        for value in transducer.column(0) {
            let function = |root: &Literal| {
                if root.is_constant() { Bdd::FALSE } else { value }.negate_if(root.is_negated())
            };
            row.clear();
            row.extend(self.observed.iter().map(function));
            rows.intern(&row);
        }
        Transducer { rows, ..transducer }
    }
}

/// The input bit to test at each level of the diagrams of a circuit.
pub(crate) fn input_order(circuit: &Circuit, roots: &[Literal]) -> Vec<usize> {
    let depths = circuit.depths();
    let roots = circuit.order_hint.iter().chain(roots).map(|root| root.node());
    let order =
        interleaved_order(circuit.input_count(), circuit.nodes().len(), roots, |node, operands| {
            circuit.sources(node, |source| operands.push(source.node()));
            // The deeper operand first: along a chain, what comes early then decides what follows.
            if let Node::And(..) = circuit.nodes()[node] {
                operands.arrange_by(|&operand| Reverse(depths[operand]));
            }
            match circuit.nodes()[node] {
                Node::Input(bit) => Some(bit as usize),
                _ => None,
            }
        });
    if circuit.order_hint.is_empty() { controls::hoisted(circuit, order) } else { order }
}

/// Every reachable state of flat equations, named by the values of their delays.
pub(crate) fn coded_machine(equations: &Equations, limits: &Limits) -> Bounded<Machine> {
    let job = Job::of(equations);
    let order = input_order(&job.circuit, &job.observed);
    let mut explorer = job.explorer(&order, limits)?.without_trap();
    with_stack_for(order.len(), || explorer.run_to(usize::MAX))?;
    let names = Names::listed(explorer.codes());
    Ok(Machine {
        interface: equations.interface.clone(),
        transducer: explorer.finish(),
        order,
        names,
    })
}

/// The reachable states of the equations, with those that specify exactly the same merged.
pub(crate) fn reduced_machine(equations: &Equations, limits: &Limits) -> Listed<Machine> {
    let job = Job::of(equations);
    let order = input_order(&job.circuit, &job.observed);
    let transducer =
        with_stack_for(job.circuit.levels() + order.len(), || job.reduced(&order, limits))?;
    Ok(Machine {
        interface: equations.interface.clone(),
        order,
        transducer,
        names: Names::default(),
    })
}
