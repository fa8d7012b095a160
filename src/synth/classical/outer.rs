//! Lupanov's expansion through an outer function: a chain of the cheapest element, and constants that make it
//! pass on any one of its inputs (Kobrinskii and Trakhtenbrot, chapter I, theorem 5).

use super::builder::Builder;
use crate::base::support::number_of;
use crate::ir::network::{GateKind, Wire};
use crate::synth::mapping::Basis;

/// An element, as a function of its essential pins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outer {
    pub(super) kind: GateKind,
    pub(super) cost: usize,
    pins: usize,
    table: u64,
    /// The pins that matter, as a mask.
    essential: usize,
}

impl Outer {
    /// The elements whose further inputs cost least.
    pub(super) fn cheapest(basis: &Basis) -> Vec<Self> {
        let widened = |kind: GateKind, cost: u32| {
            let (pins, table) = basis.function(kind);
            let is_wide =
                matches!(kind, GateKind::And | GateKind::Or | GateKind::Nand | GateKind::Nor);
            let wide = basis.fan_in.min(6);
            let narrow = |row: usize| {
                if row == 0 {
                    0
                } else if row == (1 << wide) - 1 {
                    3
                } else {
                    1
                }
            };
            let (pins, table) = if is_wide {
                (wide, (0..1 << wide).map(|row| (table >> narrow(row) & 1) << row).sum())
            } else {
                (pins, table)
            };
            let essential = (0..pins)
                .filter(|pin| {
                    (0..1 << pins).any(|row| (table >> row ^ table >> (row ^ 1 << pin)) & 1 == 1)
                })
                .map(|pin| 1 << pin)
                .sum();
            Self { kind, cost: cost as usize, pins, table, essential }
        };
        let mut all: Vec<Self> = basis
            .cells
            .iter()
            .map(|it| widened(it.kind, it.cost))
            .filter(|it| it.essential.count_ones() > 1)
            .collect();
        // Every number of further inputs divides 60.
        let price = |own: &Self| 60 * own.cost / own.sides();
        let least = all.iter().map(price).min();
        all.retain(|it| Some(price(it)) == least);
        all
    }

    /// Its essential inputs but one.
    pub(super) fn sides(&self) -> usize {
        self.essential.count_ones() as usize - 1
    }

    /// As a fraction.
    pub(super) fn reduced_weight(&self) -> (usize, usize) {
        (self.cost, self.sides())
    }

    /// The place of each pin among the essential ones. Another pin repeats the first.
    fn places(&self) -> impl Iterator<Item = usize> {
        (0..self.pins).map(|pin| {
            if self.essential >> pin & 1 == 1 {
                (self.essential % (1 << pin)).count_ones() as usize
            } else {
                0
            }
        })
    }

    fn value(&self, row: usize) -> bool {
        self.table
            >> self
                .places()
                .enumerate()
                .map(|(pin, place)| (row >> place & 1) << pin)
                .sum::<usize>()
            & 1
            == 1
    }

    pub(super) fn witness(&self, copies: usize, chosen: usize) -> Vec<bool> {
        witness(self.sides(), &|row| self.value(row), copies, chosen)
    }

    pub(super) fn chain(&self, builder: &mut Builder<'_>, inputs: &[Wire]) -> Wire {
        chained(self.sides(), inputs, |pins| {
            builder.element(
                self.kind,
                |row| self.table >> row & 1 == 1,
                self.places().map(|it| pins[it]).collect(),
            )
        })
    }
}

/// Constants for all the inputs of a chain, under which it is input `chosen` xor that input's constant. The
/// element has one more pin than `sides`, and its first is the lowest bit of a row of `value`.
pub(super) fn witness(
    sides: usize,
    value: &dyn Fn(usize) -> bool,
    copies: usize,
    chosen: usize,
) -> Vec<bool> {
    let (mut constants, mut needed) = (Vec::new(), false);
    let own = (chosen / sides).min(copies - 1);
    for copy in 0..copies {
        let decisive = if copy == own { chosen - own * sides } else { sides };
        let suits = |&row: &usize| {
            if copy <= own {
                value(row) != value(row ^ 1 << decisive)
            } else {
                value(row) == needed
            }
        };
        let row = (0..2 << sides).find(suits).expect("every input is essential");
        constants.extend((0..sides).map(|pin| row >> pin & 1 == 1));
        needed = row >> sides == 1;
    }
    constants.push(needed);
    constants[chosen] = false;
    constants[chosen] = chained(sides, &constants, |pins| value(number_of(pins)));
    constants
}

/// Applies copies of an element, each of which feeds the last pin of the one before.
pub(super) fn chained<T: Clone>(sides: usize, inputs: &[T], mut apply: impl FnMut(&[T]) -> T) -> T {
    let (last, others) = inputs.split_last().expect("a chain has inputs");
    others.rchunks(sides).fold(last.clone(), |deeper, sides| apply(&[sides, &[deeper]].concat()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The law of the expansion, for "or", "and", "nand" and the book's `!(v1 & v2) & v3 | !v4`.
    #[test]
    fn a_witness_passes_its_input_on() {
        for (pins, table) in [(2, 0b1110), (2, 0b1000), (2, 0b0111), (4, 0x70FF)] {
            let outer = Outer {
                kind: GateKind::Element(0),
                cost: 1,
                pins,
                table,
                essential: (1 << pins) - 1,
            };
            for (chosen, value) in (0..=3 * outer.sides()).flat_map(|it| [(it, false), (it, true)])
            {
                let mut inputs = outer.witness(3, chosen);
                inputs[chosen] ^= value;
                assert_eq!(
                    chained(outer.sides(), &inputs, |pins| table >> number_of(pins) & 1 == 1),
                    value
                );
            }
        }
    }
}
