//! Cuts: a few nodes that alone decide a gate, with the gate's truth table over them.

use std::ops::Range;

use super::Literal;
use crate::engines::boolean::word::{VARIABLES, depends_on, swapped};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    nodes: [u32; 6],
    size: u8,
    /// A bit for each leaf, by the low bits of its number.
    sketch: u32,
    pub(crate) table: u64,
}

fn with_next_swapped(table: u64, variable: usize) -> u64 {
    swapped(table, [variable, variable + 1])
}

impl Cut {
    fn only(node: usize) -> Self {
        Self { nodes: [node as u32; 6], size: 1, sketch: 1 << (node % 32), table: VARIABLES[0] }
    }

    /// In rising order.
    #[inline]
    pub(crate) fn leaves(&self) -> &[u32] {
        &self.nodes[..usize::from(self.size)]
    }

    fn is_within(&self, other: &Self) -> bool {
        self.sketch & !other.sketch == 0
            && self.leaves().iter().all(|leaf| other.leaves().contains(leaf))
    }

    /// The leaves of both, with no table yet.
    fn union(&self, other: &Self, most: usize) -> Option<Self> {
        let mut union = Self { size: 0, sketch: self.sketch | other.sketch, ..*self };
        if union.sketch.count_ones() as usize > most {
            return None;
        }
        let (mut ours, mut theirs) = (self.leaves(), other.leaves());
        while let Some(&next) = ours.first().into_iter().chain(theirs.first()).min() {
            *union.nodes[..most].get_mut(usize::from(union.size))? = next;
            union.size += 1;
            (ours, theirs) = (
                ours.strip_prefix(&[next]).unwrap_or(ours),
                theirs.strip_prefix(&[next]).unwrap_or(theirs),
            );
        }
        Some(union)
    }

    /// Its table over the leaves of a cut that has them all.
    fn table_over(&self, wider: &Self) -> u64 {
        let (mut table, mut place) = (self.table, usize::from(wider.size));
        for (variable, &leaf) in self.leaves().iter().enumerate().rev() {
            place =
                wider.nodes[..place].iter().rposition(|&it| it == leaf).expect("it has them all");
            table = (variable..place).fold(table, with_next_swapped);
        }
        table
    }

    fn drop_idle_leaves(&mut self) {
        for variable in (0..usize::from(self.size)).rev() {
            if !depends_on(self.table, variable) {
                self.size -= 1;
                self.table = (variable..usize::from(self.size)).fold(self.table, with_next_swapped);
                self.nodes.copy_within(variable + 1.., variable);
                self.sketch =
                    self.leaves().iter().fold(0, |sketch, leaf| sketch | 1 << (leaf % 32));
            }
        }
    }
}

/// The cuts of the nodes of one graph, each list with the smallest first.
pub(crate) struct Cuts {
    all: Vec<Cut>,
    places: Vec<Option<Range<u32>>>,
    fresh: Vec<Cut>,
    most_leaves: usize,
    most_cuts: usize,
}

impl Cuts {
    pub(crate) fn new(most_leaves: usize, most_cuts: usize) -> Self {
        Self { all: Vec::new(), places: Vec::new(), fresh: Vec::new(), most_leaves, most_cuts }
    }

    pub(crate) fn has(&self, node: usize) -> bool {
        matches!(self.places.get(node), Some(Some(_)))
    }

    /// The cuts of a gate that has been added, without the one that is the gate itself.
    pub(crate) fn of(&self, node: usize) -> &[Cut] {
        self.places
            .get(node)
            .cloned()
            .flatten()
            .map_or(&[], |it| &self.all[it.start as usize..it.end as usize])
    }

    pub(crate) fn add(&mut self, node: usize, operands: [Literal; 2]) {
        let mut fresh = std::mem::take(&mut self.fresh);
        let [ones, others] = operands.map(|it| [Cut::only(it.node())]);
        for one in ones.iter().chain(self.of(operands[0].node())) {
            for other in others.iter().chain(self.of(operands[1].node())) {
                let Some(mut cut) = one
                    .union(other, self.most_leaves)
                    .filter(|cut| !fresh.iter().any(|it| it.is_within(cut)))
                else {
                    continue;
                };
                let side = |part: &Cut, operand: Literal| {
                    if operand.is_negated() {
                        !part.table_over(&cut)
                    } else {
                        part.table_over(&cut)
                    }
                };
                cut.table = side(one, operands[0]) & side(other, operands[1]);
                cut.drop_idle_leaves();
                fresh.retain(|it| !cut.is_within(it));
                fresh.push(cut);
            }
        }
        fresh.sort_by_key(|cut| cut.size);
        let start = self.all.len() as u32;
        self.all.extend(fresh.drain(..).take(self.most_cuts));
        self.places.resize(self.places.len().max(node + 1), None);
        (self.places[node], self.fresh) = (Some(start..self.all.len() as u32), fresh);
    }
}
