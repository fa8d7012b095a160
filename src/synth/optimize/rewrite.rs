//! Rebuilds a gate from a cut of four leaves, using the gates that are there already (Mishchenko,
//! Chatterjee and Brayton, "DAG-aware AIG rewriting").
//!
//! The cuts of a gate are bounded, so a pass is linear in the AIG.

use super::graph::Graph;
use super::library::{Split, splits};
use super::pass::Contest;
use super::window::sooner_sum;
use crate::base::support::deeper;
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::{Cut, Cuts, Literal};

/// What is known of one function over the present cut.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// The cut that it speaks of.
    stamp: u32,
    /// The gates that it needs: just this many if `is_settled`, and otherwise at least.
    cost: u8,
    is_settled: bool,
    split: u8,
}

pub(super) struct Rewriter {
    cuts: Cuts,
    /// The gates in use that the cut decides, and its leaves, each as the literal that is 0 in the first row.
    present: Vec<(u16, Literal)>,
    entries: Vec<Entry>,
    stamp: u32,
}

/// The function or its negation, whichever is 0 in the first row.
fn normal(function: u16) -> (u16, bool) {
    if function & 1 == 1 { (!function, true) } else { (function, false) }
}

impl Rewriter {
    pub(super) fn new() -> Self {
        Self { cuts: Cuts::new(4, 10), present: Vec::new(), entries: Vec::new(), stamp: 0 }
    }

    fn list_cuts(&mut self, graph: &Graph, node: usize) {
        if let Some(operands) = graph.gate(node).filter(|_| !self.cuts.has(node)) {
            operands.iter().for_each(|it| deeper(|| self.list_cuts(graph, it.node())));
            self.cuts.add(node, operands);
        }
    }

    pub(super) fn offer(&mut self, contest: &mut Contest<'_>) {
        let node = contest.root.node();
        self.list_cuts(contest.graph, node);
        self.entries.resize(1 << 15, Entry::default());
        let operands = contest
            .graph
            .gate(node)
            .into_iter()
            .flatten()
            .map(|it| it.node() as u32)
            .collect::<smallvec::SmallVec<[u32; 2]>>();
        for place in 0..self.cuts.of(node).len() {
            let cut = self.cuts.of(node)[place];
            if cut.leaves() == &operands[..] {
                continue;
            }
            contest.within(cut.leaves(), |contest, freed| {
                let Some(budget) = contest.budget(freed) else { return };
                self.gather(contest.graph, &cut);
                let (function, is_negated) = normal(cut.table as u16);
                if let Some(known) = self.present.iter().find(|&&(table, _)| table == function) {
                    return contest.offer(known.1.negate_if(is_negated), freed);
                }
                let mut budget = budget.min(9);
                for &split in splits(function) {
                    if self.cost_of_split(split, budget).is_some() {
                        let form = self.join(contest.graph, split);
                        contest.offer(form.negate_if(is_negated), freed);
                        budget = contest.budget(freed).unwrap_or(0).min(budget);
                    }
                }
            });
        }
    }

    fn gather(&mut self, graph: &Graph, cut: &Cut) {
        self.stamp += 1;
        self.present.clear();
        self.present.extend(
            cut.leaves()
                .iter()
                .zip(VARIABLES)
                .map(|(&leaf, table)| (table as u16, Literal::of_node(leaf as usize))),
        );
        let mut next = 0;
        while next < self.present.len().min(16) {
            for (reader, operands) in graph.readers(self.present[next].1.node(), 12) {
                let table = |operand: Literal| {
                    self.present[..=next]
                        .iter()
                        .find(|(_, literal)| literal.node() == operand.node())
                        .map(|&(table, literal)| if literal == operand { table } else { !table })
                };
                if let Some((one, other)) = table(operands[0]).zip(table(operands[1])) {
                    let (function, is_negated) = normal(one & other);
                    self.present.push((function, Literal::of_node(reader).negate_if(is_negated)));
                }
            }
            next += 1;
        }
        self.present.push((0, Literal::FALSE));
        self.present.iter().for_each(|(table, _)| {
            self.entries[usize::from(table / 2)] =
                Entry { stamp: self.stamp, cost: 0, is_settled: true, split: 0 }
        });
    }

    fn cost_of_split(&mut self, split: Split, budget: usize) -> Option<usize> {
        let gate = if split.is_xor { 3 } else { 1 };
        let first = gate + self.cost_of(split.parts[0], budget.checked_sub(gate)?)?;
        Some(first + self.cost_of(split.parts[1], budget - first)?)
    }

    /// The new gates that a function needs, if they are within the budget.
    fn cost_of(&mut self, function: u16, mut budget: usize) -> Option<usize> {
        let (function, place) = (normal(function).0, usize::from(normal(function).0 / 2));
        let known = Some(self.entries[place]).filter(|it| it.stamp == self.stamp);
        if known.is_some_and(|it| it.is_settled)
            || known.map_or(1, |it| usize::from(it.cost)) > budget
        {
            return known.map(|it| usize::from(it.cost)).filter(|&cost| cost <= budget);
        }
        // While it is being worked out, it counts as too dear, so that it never needs itself.
        let mut entry =
            Entry { stamp: self.stamp, cost: budget as u8 + 1, is_settled: false, split: 0 };
        self.entries[place] = entry;
        for (&split, index) in splits(function).iter().zip(0..) {
            if let Some(cost) = self.cost_of_split(split, budget) {
                (entry.cost, entry.is_settled, entry.split, budget) =
                    (cost as u8, true, index, cost - 1);
            }
        }
        self.entries[place] = entry;
        entry.is_settled.then_some(usize::from(entry.cost))
    }

    fn join(&self, graph: &mut Graph, split: Split) -> Literal {
        let [one, other] = split.parts.map(|part| {
            let (function, is_negated) = normal(part);
            let known = self
                .present
                .iter()
                .find(|&&(table, _)| table == function)
                .map(|&(_, literal)| literal);
            known
                .unwrap_or_else(|| {
                    self.join(
                        graph,
                        splits(function)
                            [usize::from(self.entries[usize::from(function / 2)].split)],
                    )
                })
                .negate_if(is_negated)
        });
        if !split.is_xor {
            return graph.and(one, other).negate_if(split.is_negated);
        }
        let (both, neither) = (graph.and(one, other), graph.and(!one, !other));
        graph.and(!both, !neither)
    }

    /// Offers the sums of products over each cut that are ready sooner than the root.
    pub(super) fn offer_sums(&mut self, contest: &mut Contest<'_>) {
        self.list_cuts(contest.graph, contest.root.node());
        for cut in self.cuts.of(contest.root.node()) {
            if let Some(form) = sooner_sum(contest, [cut.table; 4], cut.leaves()) {
                contest.within(cut.leaves(), |contest, freed| contest.offer(form, freed));
            }
        }
    }
}
