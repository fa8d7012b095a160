//! Evaluates logic on every input.
//!
//! The cost is the gates times 2^n, with 512 inputs in each operation.

use std::array::from_fn;

use rayon::prelude::*;

use super::block::LANES;
use super::plan::Plan;
use super::wide::Wide;
use crate::base::support::widest;
use crate::engines::boolean::Truth;
use crate::engines::boolean::word::variable_word;
use crate::ir::equations::Aig;

/// The column of each output. Variable i is the input `order[i]`, and every input is one of them.
pub(crate) fn truths(aig: Aig, order: &[usize]) -> Vec<Truth> {
    let plan = Plan {
        letters: Vec::new(),
        aig,
        initial: Vec::new(),
        values: Vec::new(),
        cares: Vec::new(),
        admissible: 0,
        continues: 0,
        assertions: Vec::new(),
        covers: Vec::new(),
        assumptions: Vec::new(),
        can_stop: false,
    };
    let block = |wide: &mut Wide, block: usize| {
        widest(
            #[inline(always)]
            || {
                order.iter().enumerate().for_each(|(variable, &input)| {
                    wide.set_input(
                        input,
                        from_fn(|lane| variable_word(variable, block * LANES + lane)),
                    )
                });
                wide.tick(&plan);
                (0..plan.roots()).map(|place| wide.root(place)).collect::<Vec<_>>()
            },
        )
    };
    let blocks: Vec<_> = (0..(1usize << order.len()).div_ceil(64 * LANES))
        .into_par_iter()
        .with_min_len(16)
        .map_with(Wide::new(&plan), block)
        .collect();
    (0..plan.roots())
        .map(|place| Truth::of_words(order.len(), blocks.iter().flat_map(|it| it[place]).collect()))
        .collect()
}

/// The gate evaluations that [`truths`] takes, or `None` if there are too many inputs or rows.
pub(crate) fn cost_of_truths(inputs: usize, gates: usize, outputs: usize) -> Option<usize> {
    (inputs <= Truth::MOST_VARIABLES && outputs << inputs <= 1 << 30)
        .then(|| (1usize << inputs).div_ceil(64 * LANES) * gates)
}
