//! Sums of products.

use crate::boolean::{Function, Part};
use crate::equations::{Behaviour, Circuit, Literal};

pub(super) fn lower(function: &Function) -> (Circuit, Behaviour) {
    let mut circuit = Circuit::new(function.inputs);
    let [on, free, off] = [&function.on, &function.free, &function.off].map(|terms| {
        let mut products = vec![Vec::new(); function.outputs];
        for term in terms {
            let literals = term
                .literals
                .iter()
                .map(|&(input, value)| Literal::input(input as usize).negate_if(!value));
            term.outputs
                .iter()
                .for_each(|&output| products[output].push(literals.clone().collect()));
        }
        products.into_iter().map(|products| circuit.sum(products)).collect::<Vec<_>>()
    });
    let output = |bit: usize| {
        let is_given =
            if function.rest == Part::Free { circuit.or(on[bit], off[bit]) } else { Literal::TRUE };
        (
            if function.rest == Part::On { !off[bit] } else { on[bit] },
            circuit.and(is_given, !free[bit]),
        )
    };
    let (values, cares) = (0..function.outputs).map(output).unzip();
    (circuit, Behaviour { cares, ..Behaviour::total(values) })
}
