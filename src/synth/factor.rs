//! A sum of products as a tree of gates, with the commonest literal taken out first.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::equations::{Circuit, Literal};
use crate::support::deeper;

pub(super) fn factored(circuit: &mut Circuit, mut products: Vec<Vec<Literal>>) -> Literal {
    let mut terms = Vec::new();
    loop {
        let mut counts: FxHashMap<Literal, usize> = FxHashMap::default();
        products.iter().flatten().for_each(|&literal| *counts.entry(literal).or_default() += 1);
        let Some((commonest, 2..)) =
            counts.into_iter().min_by_key(|&(literal, count)| (Reverse(count), literal))
        else {
            terms.extend(products.iter().map(|product| circuit.all(product)));
            return circuit.any(&terms);
        };
        let mut quotient: Vec<_> =
            products.extract_if(.., |product| product.contains(&commonest)).collect();
        quotient.iter_mut().for_each(|product| product.retain(|&literal| literal != commonest));
        let quotient = deeper(|| factored(circuit, quotient));
        terms.push(circuit.and(commonest, quotient));
    }
}
