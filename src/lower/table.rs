//! State tables and examples, whose states are listed already.

use crate::diagram::{Edge, Reduced};
use crate::equations::{Behaviour, Circuit, Literal};
use crate::limit::{Bounded, Limit, Limits};
use crate::logic::Table;
use crate::machine::{Machine, Row, Transducer};
use crate::ports::Interface;
use crate::support::{Interner, with_stack_for};

/// The states of a table that its initial state reaches, or with `all_states` all of them.
pub(crate) fn machine(
    interface: &Interface,
    table: &Table,
    all_states: bool,
    limits: &Limits,
) -> Bounded<Machine> {
    with_stack_for(table.order.len(), || {
        let bdds = table.bdds.fork(limits);
        let (mut forest, mut rows) =
            (Reduced::new(limits, table.states.len()), Interner::default());
        let (mut roots, mut row_of) = (Vec::new(), Vec::new());
        for state in &table.states {
            let arc = |rest, &(guard, next): &(_, usize)| {
                forest.select(&bdds, guard, Edge::leaf(next), rest)
            };
            roots.push(state.arcs.iter().try_fold(Edge::NOWHERE, arc)?);
            let row =
                Row { values: &state.values, cares: &state.cares, continues: state.continues };
            row_of.push(rows.intern(&row.to_vec()) as u32);
        }
        let mut transducer = Transducer { forest: forest.into_forest(), roots, bdds, rows, row_of };
        let kept = transducer.restrict_to(0..if all_states { table.states.len() } else { 1 });
        limits.admit(Limit::States, kept.len())?;
        let names = kept.iter().filter_map(|&state| table.names.get(state).cloned()).collect();
        Ok(Machine { interface: interface.clone(), order: table.order.clone(), transducer, names })
    })
}

pub(super) fn lower(
    interface: &Interface,
    table: &Table,
    limits: &Limits,
) -> Bounded<(Circuit, Behaviour)> {
    let machine = machine(interface, table, false, limits)?;
    let mut circuit = Circuit::new(interface.inputs.width());
    let tracks = machine.order.iter().map(|&input| Literal::input(input)).collect();
    let outputs = circuit.table(machine.transducer, tracks);
    let Row { values, cares, continues } = Row::read(&outputs);
    // A letter that is read while it is unspecified is the first one, whatever its code.
    let values = (values.iter().zip(cares).zip(interface.outputs.resting_bits()))
        .map(|((&value, &care), rest)| if rest { circuit.or(value, !care) } else { value })
        .collect();
    let admissible = circuit.any(&[cares, &[continues]].concat());
    Ok((
        circuit,
        Behaviour { values, cares: cares.to_vec(), admissible, continues, assertions: Vec::new() },
    ))
}
