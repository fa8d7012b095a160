//! A miter: two designs side by side, with a signal that says that one fails the other. Its size is
//! the sum of theirs, less what structural hashing merges.

use super::pairing::{recode, recoding};
use super::{Pairing, Question};
use crate::ir::equations::{Circuit, Equations, Literal};

/// Does the implementation ever differ, or leave open, where the specification says something?
pub(crate) fn miter(
    specification: &Equations,
    implementation: &Equations,
    pairing: &Pairing,
) -> Question {
    let mut circuit = Circuit::new(specification.circuit.input_count());
    let inputs = circuit.inputs();
    let translated = pairing.inputs_of(&mut circuit, &inputs);
    let [wanted, given] =
        [(specification, inputs), (implementation, translated)].map(|(side, inputs)| {
            let behaviour = side.behaviour.without_conditions();
            behaviour.moved(&circuit.import(&side.circuit, &inputs, &behaviour.roots()))
        });
    let mut has_stopped = Literal::FALSE;
    if given.continues != Literal::TRUE {
        [has_stopped, _] = circuit.ever(!given.continues);
    }
    let mut faults = Vec::new();
    for (to, from) in &pairing.outputs {
        let values = recode(&mut circuit, &given.values[from.bits.clone()], &from.kind, &to.kind);
        let is_recoded = recoding(&from.kind, &to.kind).is_some();
        for (place, (bit, value)) in to.bits.clone().zip(values).enumerate() {
            let cares = &given.cares[from.bits.clone()];
            let care = if is_recoded { circuit.all(cares) } else { cares[place] };
            let ways = [circuit.xor(wanted.values[bit], value), !care, has_stopped];
            let fails = circuit.any(&ways);
            faults.push(circuit.and(wanted.cares[bit], fails));
        }
    }
    let bad = circuit.any(&faults);
    Question { is_miter: true, ..Question::new(&circuit, bad, wanted.continues) }
}
