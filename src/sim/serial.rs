//! The engine for one run of a design with memory: a loop without branches over the gates.
//!
//! Each node is two bytes, itself and its negation, so an operand is one load. The gates go level by
//! level, so that few wait for the store of the one before.

use super::plan::Plan;
use crate::equations::Literal;

pub(super) struct Serial {
    cells: Vec<u16>,
    /// The places of two bytes, in one word.
    gates: Vec<u64>,
    roots: Vec<u32>,
    nexts: Vec<u32>,
    held: Vec<u16>,
}

/// `value` is all zeros or all ones.
#[inline(always)]
fn cell(value: i8) -> u16 {
    i16::from(value) as u16 ^ u16::from_ne_bytes([0, 0xFF])
}

impl Serial {
    pub(super) fn new(plan: &Plan) -> Self {
        let (aig, levels) = (&plan.aig, plan.aig.levels());
        let mut order: Vec<usize> = (0..aig.nodes()).collect();
        order.sort_by_key(|&node| levels[node]);
        let places = crate::support::inverse(&order);
        let byte =
            |literal: &Literal| 2 * places[literal.node()] as u32 + u32::from(literal.is_negated());
        let gates = order
            .iter()
            .filter_map(|&node| aig.gate(node))
            .map(|[left, right]| u64::from(byte(&left)) << 32 | u64::from(byte(&right)))
            .collect();
        let (roots, nexts) = aig.outputs.split_at(plan.roots());
        let mut own = Self {
            cells: vec![cell(0); aig.nodes()],
            gates,
            roots: roots.iter().map(byte).collect(),
            nexts: nexts.iter().map(byte).collect(),
            held: Vec::new(),
        };
        own.reset(plan);
        own
    }

    pub(super) fn reset(&mut self, plan: &Plan) {
        self.held = plan.initial.iter().map(|&it| cell(-i8::from(it))).collect();
    }

    /// Runs up to 64 ticks, given a word for each input, and gives a word for each root.
    #[inline(always)]
    pub(super) fn run(&mut self, ticks: usize, inputs: &[u64], roots: &mut [u64]) {
        roots.fill(0);
        let first_gate = self.cells.len() - self.gates.len();
        for tick in 0..ticks {
            let (own_inputs, delays) = self.cells[1..first_gate].split_at_mut(inputs.len());
            own_inputs
                .iter_mut()
                .zip(inputs)
                .for_each(|(own, word)| *own = cell(-((word >> tick & 1) as i8)));
            delays.copy_from_slice(&self.held);
            let cells = self.cells.as_mut_ptr();
            // SAFETY: `new` took every place from a node of the graph, and there are two bytes for each node.
            let read = |place: u32| unsafe { cells.cast::<i8>().add(place as usize).read() };
            for (place, &gate) in self.gates.iter().enumerate() {
                let value = cell(read((gate >> 32) as u32) & read(gate as u32));
                // SAFETY: the gates are the last cells.
                unsafe { cells.add(first_gate + place).write(value) };
            }
            roots
                .iter_mut()
                .zip(&self.roots)
                .for_each(|(word, &root)| *word |= i64::from(read(root)) as u64 & 1 << tick);
            self.held.iter_mut().zip(&self.nexts).for_each(|(own, &next)| *own = cell(read(next)));
        }
    }
}
