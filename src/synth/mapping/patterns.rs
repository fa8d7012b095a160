//! Every function of three or more signals that one element can give, with its pins in any order,
//! inverted or tied to constants.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Basis;
use super::recipes::weight;
use crate::engines::boolean::word::VARIABLES;
use crate::ir::network::{Element, GateKind};

#[derive(Clone, Copy)]
pub(super) enum Pin {
    Leaf(u8),
    Constant(bool),
}

pub(super) struct Pattern {
    pub(super) kind: GateKind,
    pub(super) cost: u32,
    pub(super) pins: Vec<Pin>,
    /// A bit for each leaf that is taken inverted.
    pub(super) inverted: u8,
}

#[derive(Default)]
pub(super) struct Patterns {
    by_table: FxHashMap<u64, Vec<Pattern>>,
    pub(super) most_leaves: usize,
}

fn table_of(element: &Element, pins: &[Pin], inverted: u8) -> u64 {
    let value = |pin: u32, wanted: bool| match pins[pin as usize] {
        Pin::Leaf(leaf) if (inverted >> leaf & 1 == 1) == wanted => !VARIABLES[usize::from(leaf)],
        Pin::Leaf(leaf) => VARIABLES[usize::from(leaf)],
        Pin::Constant(value) => 0u64.wrapping_sub(u64::from(value == wanted)),
    };
    element.products.iter().fold(0, |sum, cube| {
        sum | cube.iter().fold(u64::MAX, |product, &(pin, is_one)| product & value(pin, is_one))
    })
}

impl Patterns {
    pub(super) fn new(basis: &Basis) -> Self {
        let mut patterns = Self { most_leaves: 2, ..Self::default() };
        for cell in &basis.cells {
            let GateKind::Element(index) = cell.kind else { continue };
            let (element, mut seen) = (&basis.elements[index], FxHashSet::default());
            let choices: Vec<Pin> = [false, true]
                .into_iter()
                .filter(|&it| basis.constants[usize::from(it)])
                .map(Pin::Constant)
                .chain((0..element.pins as u8).map(Pin::Leaf))
                .collect();
            for number in 0..choices.len().pow(element.pins as u32) {
                let pins: Vec<Pin> = (0..element.pins as u32)
                    .map(|pin| choices[number / choices.len().pow(pin) % choices.len()])
                    .collect();
                let used = pins.iter().fold(0u8, |used, pin| {
                    if let Pin::Leaf(leaf) = pin { used | 1 << leaf } else { used }
                });
                if used < 7
                    || !(used + 1).is_power_of_two()
                    || !seen.insert(table_of(element, &pins, 0))
                {
                    continue;
                }
                patterns.most_leaves = patterns.most_leaves.max(used.count_ones() as usize);
                for inverted in 0..=used {
                    let (known, cost) = (
                        patterns.by_table.entry(table_of(element, &pins, inverted)).or_default(),
                        weight(cell.cost),
                    );
                    let leaves = |pattern: &Pattern| pattern.leaves() == used.count_ones() as usize;
                    if !known
                        .iter()
                        .any(|it| it.inverted == inverted && it.cost <= cost && leaves(it))
                    {
                        known.push(Pattern { kind: cell.kind, cost, pins: pins.clone(), inverted });
                    }
                }
            }
        }
        patterns
    }

    pub(super) fn of(&self, table: u64, leaves: usize) -> impl Iterator<Item = &Pattern> {
        self.by_table.get(&table).into_iter().flatten().filter(move |it| it.leaves() == leaves)
    }
}

impl Pattern {
    fn leaves(&self) -> usize {
        self.pins
            .iter()
            .map(|pin| if let Pin::Leaf(leaf) = pin { usize::from(*leaf) + 1 } else { 0 })
            .max()
            .unwrap_or(0)
    }
}
