//! The engine for one run of a design with memory: a loop without branches over small truth tables.
//!
//! A table of four inputs does the work of two or three gates in less time than they take. The tables go level
//! by level, so that few wait for the store of the one before.

use super::plan::Plan;
use crate::equations::{Aig, Cuts, Literal};

const PINS: usize = 4;

#[derive(Clone, Copy)]
struct Lookup {
    pins: [u32; PINS],
    table: u32,
}

/// The cells are 0, the inputs, the delays, and then one for each lookup. The last lookups give the roots and
/// the next values of the delays.
pub(super) struct Serial {
    cells: Vec<u8>,
    lookups: Vec<Lookup>,
    delays: usize,
}

/// The leaves and the table of each node, chosen by area flow.
fn chosen_cuts(aig: &Aig) -> Vec<Lookup> {
    let (mut cuts, uses, mut flows) = (Cuts::new(PINS, 10), aig.uses(), vec![0u64; aig.nodes()]);
    let mut chosen: Vec<Lookup> =
        (0..=aig.inputs as u32).map(|node| Lookup { pins: [node, 0, 0, 0], table: 0b10 }).collect();
    for (node, operands) in aig.each_gate() {
        cuts.add(node, operands);
        let flow = |leaves: &[u32]| {
            1024 + leaves
                .iter()
                .map(|&it| 1 + flows[it as usize] / u64::from(uses[it as usize]))
                .sum::<u64>()
        };
        let best =
            cuts.of(node).iter().min_by_key(|it| flow(it.leaves())).expect("a gate has a cut");
        flows[node] = flow(best.leaves());
        chosen.push(Lookup {
            pins: std::array::from_fn(|pin| best.leaves().get(pin).copied().unwrap_or(0)),
            table: best.table as u32,
        });
    }
    chosen
}

impl Serial {
    pub(super) fn new(plan: &Plan) -> Self {
        let (aig, chosen) = (&plan.aig, chosen_cuts(&plan.aig));
        let mut is_needed: Vec<bool> = (0..aig.nodes()).map(|node| node <= aig.inputs).collect();
        aig.outputs
            .iter()
            .flat_map(|it| chosen[it.node()].pins)
            .for_each(|leaf| is_needed[leaf as usize] = true);
        for (node, _) in aig.each_gate().rev() {
            chosen[node].pins.iter().for_each(|&leaf| is_needed[leaf as usize] |= is_needed[node]);
        }
        let mut levels = vec![0; aig.nodes()];
        aig.each_gate().for_each(|(node, _)| {
            levels[node] =
                1 + chosen[node].pins.iter().map(|&it| levels[it as usize]).max().unwrap_or(0)
        });
        let (mut order, mut places): (Vec<usize>, _) =
            ((0..aig.nodes()).filter(|&it| is_needed[it]).collect(), vec![0; aig.nodes()]);
        order.sort_by_key(|&node| levels[node]);
        order.iter().zip(0..).for_each(|(&node, place)| places[node] = place);
        let lookup = |literal: Literal| {
            let Lookup { pins, table } = chosen[literal.node()];
            Lookup {
                pins: pins.map(|it| places[it as usize]),
                table: if literal.is_negated() { !table } else { table },
            }
        };
        let lookups: Vec<Lookup> = order[1 + aig.inputs..]
            .iter()
            .map(|&it| Literal::of_node(it))
            .chain(aig.outputs.iter().copied())
            .map(lookup)
            .collect();
        let mut own = Self {
            cells: vec![0; 1 + aig.inputs + lookups.len()],
            lookups,
            delays: plan.initial.len(),
        };
        own.reset(plan);
        own
    }

    pub(super) fn reset(&mut self, plan: &Plan) {
        self.cells
            .iter_mut()
            .rev()
            .zip(plan.initial.iter().rev())
            .for_each(|(cell, &value)| *cell = value.into());
    }

    /// Runs up to 64 ticks, given a word for each input, and gives a word for each root.
    #[inline(always)]
    pub(super) fn run(&mut self, ticks: usize, inputs: &[u64], roots: &mut [u64]) {
        roots.fill(0);
        let (first, nexts) =
            (self.cells.len() - self.lookups.len(), self.cells.len() - self.delays);
        for tick in 0..ticks {
            self.cells[1..]
                .iter_mut()
                .zip(inputs)
                .for_each(|(cell, word)| *cell = (word >> tick & 1) as u8);
            self.cells.copy_within(nexts.., first - self.delays);
            let cells = self.cells.as_mut_ptr();
            for (place, lookup) in self.lookups.iter().enumerate() {
                // SAFETY: `new` took every pin from the places of the cells, of which the last are the lookups' own.
                unsafe {
                    let [a, b, c, d] =
                        lookup.pins.map(|pin| u32::from(cells.add(pin as usize).read()));
                    cells
                        .add(first + place)
                        .write((lookup.table.wrapping_shr(a + 2 * b + 4 * (c + 2 * d)) & 1) as u8);
                }
            }
            let values = &self.cells[nexts - roots.len()..];
            roots
                .iter_mut()
                .zip(values)
                .for_each(|(word, &value)| *word |= u64::from(value) << tick);
        }
    }
}
