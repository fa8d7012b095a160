//! A set of elements with costs.

use crate::engines::boolean::word::VARIABLES;
use crate::engines::boolean::{PostClass, classes, common_classes};
use crate::ir::network::{Element, Gate, GateKind, diagram};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) kind: GateKind,
    pub(crate) cost: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Basis {
    pub(crate) cells: Vec<Cell>,
    pub(crate) elements: Vec<Element>,
    /// Whether a pin may be tied to 0, and to 1.
    pub(crate) constants: [bool; 2],
    /// The most inputs of `and`, `or`, `nand` and `nor`.
    pub(crate) fan_in: usize,
}

impl Basis {
    pub(crate) fn of_gates(kinds: &[GateKind]) -> Self {
        Self {
            cells: kinds.iter().map(|&kind| Cell { kind, cost: 1 }).collect(),
            elements: Vec::new(),
            constants: [false; 2],
            fan_in: 2,
        }
    }

    /// The pins and the truth table of a cell in its narrowest form.
    pub(crate) fn function(&self, kind: GateKind) -> (usize, u64) {
        let [one, other, ..] = VARIABLES;
        let (pins, table) = match kind {
            GateKind::Not => (1, one),
            GateKind::And | GateKind::Nand => (2, one & other),
            GateKind::Or | GateKind::Nor => (2, one | other),
            GateKind::Xor | GateKind::Xnor => (2, one ^ other),
            GateKind::Element(index) => (self.elements[index].pins, self.elements[index].table),
        };
        (pins, if kind.is_negated() { !table } else { table })
    }

    /// What a gate gives, on 64 values of each pin.
    pub(crate) fn value(&self, kind: GateKind, inputs: &[u64]) -> u64 {
        let plain = match kind {
            GateKind::Not | GateKind::And | GateKind::Nand => {
                inputs.iter().fold(u64::MAX, |all, it| all & it)
            }
            GateKind::Or | GateKind::Nor => inputs.iter().fold(0, |any, it| any | it),
            GateKind::Xor | GateKind::Xnor => inputs.iter().fold(0, |sum, it| sum ^ it),
            GateKind::Element(index) => {
                self.elements[index].products.iter().fold(0, |any, cube| {
                    let factor = |&(pin, value): &(u32, bool)| {
                        if value { inputs[pin as usize] } else { !inputs[pin as usize] }
                    };
                    any | cube.iter().map(factor).fold(u64::MAX, |all, it| all & it)
                })
            }
        };
        if kind.is_negated() { !plain } else { plain }
    }

    pub(crate) fn cost_of(&self, kind: GateKind) -> Option<u32> {
        self.cells.iter().filter(|cell| cell.kind == kind).map(|cell| cell.cost).min()
    }

    pub(crate) fn cost(&self, gates: &[Gate]) -> usize {
        gates.iter().filter_map(|gate| self.cost_of(gate.kind)).map(|it| it as usize).sum()
    }

    /// Post's classes that hold all of it. It is complete just if there is none.
    pub(crate) fn classes(&self) -> Vec<PostClass> {
        let constants = [0, u64::MAX]
            .into_iter()
            .zip(self.constants)
            .filter(|&(_, is_present)| is_present)
            .map(|(table, _)| (1, table));
        let own = self.cells.iter().map(|cell| self.function(cell.kind)).chain(constants).map(
            |(pins, table)| {
                let (mut bdds, function) = diagram(table, pins);
                classes(&mut bdds, function, pins).expect("the table is small")
            },
        );
        common_classes(own.collect::<Vec<_>>().iter().map(Vec::as_slice))
    }
}
