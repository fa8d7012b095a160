//! A sum of products as it stands: inverters, a gate for each term, and a gate for each output.

use super::{Gate, GateKind, Network, Wire};
use crate::boolean::Term;
use crate::ports::Interface;

impl Network {
    /// With `as_clauses`, the terms are those of the negation.
    pub(crate) fn two_level(interface: &Interface, terms: &[Term], as_clauses: bool) -> Self {
        let mut gates = Vec::new();
        let mut add = |kind: GateKind, inputs: Vec<Wire>| match inputs[..] {
            [] => Wire::Constant(kind == GateKind::And),
            [only] if kind != GateKind::Not => only,
            _ => {
                gates.push(Gate { kind, inputs });
                Wire::Gate(gates.len() - 1)
            }
        };
        let (inner, outer) =
            if as_clauses { (GateKind::Or, GateKind::And) } else { (GateKind::And, GateKind::Or) };
        let (mut inverted, mut parts) =
            (vec![None; interface.inputs.width()], vec![Vec::new(); interface.outputs.width()]);
        for term in terms {
            let literals =
                term.literals.iter().map(|&(input, value)| match Wire::Input(input as usize) {
                    wire if value != as_clauses => wire,
                    wire => *inverted[input as usize]
                        .get_or_insert_with(|| add(GateKind::Not, vec![wire])),
                });
            let literals = literals.collect();
            let wire = add(inner, literals);
            term.outputs.iter().for_each(|&output| parts[output].push(wire));
        }
        let outputs = parts.into_iter().map(|parts| add(outer, parts)).collect();
        Self { interface: interface.clone(), gates, flip_flops: Vec::new(), outputs }
    }
}
