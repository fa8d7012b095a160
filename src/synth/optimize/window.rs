//! Rebuilds a gate within a window of up to ten leaves: from other gates of the window, or from a
//! factored sum of products (Mishchenko and Brayton, "Scalable logic synthesis using a simple
//! circuit structure").
//!
//! These are resubstitution and refactoring. A window is bounded, so a pass is linear in the AIG.

use std::array;

use super::graph::Graph;
use super::pass::Contest;
use super::resubstitute::{Search, build, wanted};
use crate::base::support::Random;
use crate::engines::boolean::word::{VARIABLES, variable_word};
use crate::ir::equations::{Literal, Product, factored};

const MOST_INNER: usize = 48;
const MOST_DIVISORS: usize = 96;
/// Of a sum that is built for its few levels.
const MOST_PRODUCTS: usize = 8;

/// A truth table of eight variables.
pub(super) type Wide = [u64; 4];

#[derive(Default)]
pub(super) struct Window {
    leaves: Vec<u32>,
    /// The gates between the leaves and the root.
    inner: Vec<u32>,
    /// For each node of the graph, the window that saw it last, and its place there.
    marks: Vec<(u32, u32)>,
    stamp: u32,
    /// The node at each place, and the truth table of it and of its negation.
    members: Vec<u32>,
    planes: Vec<u64>,
    words: usize,
    divisors: Vec<u32>,
    random: Random,
}

impl Window {
    fn has(&self, node: usize) -> bool {
        self.marks[node].0 == self.stamp
    }

    /// Pushes the leaves away from the root, each time where that adds the fewest.
    fn grow(&mut self, graph: &Graph, root: usize, most_leaves: usize) {
        self.marks.resize(graph.len(), (0, 0));
        self.stamp += 1;
        self.inner.clear();
        self.leaves.clear();
        self.leaves.push(root as u32);
        while self.inner.len() < MOST_INNER {
            let price = |(place, &leaf): (usize, &u32)| {
                let fresh =
                    graph.gate(leaf as usize)?.iter().filter(|it| !self.has(it.node())).count();
                Some((
                    fresh,
                    graph.holds(leaf as usize) > 1,
                    !graph.level(Literal::of_node(leaf as usize)),
                    place,
                ))
            };
            let Some((.., place)) = self
                .leaves
                .iter()
                .enumerate()
                .filter_map(price)
                .min()
                .filter(|(price, ..)| self.leaves.len() + price <= most_leaves + 1)
            else {
                break;
            };
            let gate = self.leaves.swap_remove(place);
            self.inner.push(gate);
            for operand in graph.gate(gate as usize).into_iter().flatten().map(Literal::node) {
                if std::mem::replace(&mut self.marks[operand].0, self.stamp) != self.stamp {
                    self.leaves.push(operand as u32);
                }
            }
        }
        self.inner.sort_unstable();
    }

    fn admit(&mut self, node: usize, word: impl Fn(&[u64], usize) -> u64) {
        self.marks[node] = (self.stamp, self.members.len() as u32);
        let (known, fresh) = self.planes.split_at_mut(2 * self.words * self.members.len());
        let (plain, negated) = fresh.split_at_mut(self.words);
        for (place, (plain, negated)) in plain.iter_mut().zip(negated).enumerate() {
            *plain = word(known, place);
            *negated = !*plain;
        }
        self.members.push(node as u32);
    }

    fn admit_gate(&mut self, node: usize, operands: [Literal; 2]) {
        let [left, right] = operands.map(|it| {
            (2 * self.marks[it.node()].1 as usize + usize::from(it.is_negated())) * self.words
        });
        self.admit(node, |planes, word| planes[left + word] & planes[right + word]);
    }

    /// Works out the tables of the window, and of the gates beside it that it decides. Returns the root's place.
    fn simulate(&mut self, graph: &Graph, leaves: &[u32]) -> usize {
        self.words = 1 << leaves.len().saturating_sub(6);
        self.planes
            .resize(self.planes.len().max(2 * self.words * (2 * MOST_DIVISORS + MOST_INNER)), 0);
        self.members.clear();
        self.admit(0, |_, _| 0);
        leaves.iter().enumerate().for_each(|(variable, &leaf)| {
            self.admit(leaf as usize, |_, word| variable_word(variable, word))
        });
        for place in 0..self.inner.len() {
            let node = self.inner[place] as usize;
            self.admit_gate(node, graph.gate(node).expect("it is a gate"));
        }
        let root = self.members.len() - 1;
        self.divisors.clear();
        self.divisors.extend(
            (1..root as u32)
                .filter(|&place| graph.holds(self.members[place as usize] as usize) > 0),
        );
        let mut next = 0;
        while next < self.divisors.len() && self.divisors.len() < MOST_DIVISORS {
            for (reader, operands) in
                graph.readers(self.members[self.divisors[next] as usize] as usize, 24)
            {
                if !self.has(reader) && operands.iter().all(|it| self.has(it.node())) {
                    self.divisors.push(self.members.len() as u32);
                    self.admit_gate(reader, operands);
                }
            }
            next += 1;
        }
        root
    }

    pub(super) fn offer(&mut self, contest: &mut Contest<'_>, most_leaves: usize) {
        self.grow(contest.graph, contest.root.node(), most_leaves);
        let leaves = std::mem::take(&mut self.leaves);
        contest.within(&leaves, |contest, freed| {
            let root = self.simulate(contest.graph, &leaves);
            let table = &self.planes[2 * root * self.words..][..self.words];
            let sides = [wanted(table.iter().map(|word| !word)), wanted(table.iter().copied())];
            let mut search = Search {
                planes: &self.planes,
                words: self.words,
                divisors: &self.divisors,
                random: &mut self.random,
                steps: 0,
            };
            if let Some(mut chain) =
                search.chain(sides.each_ref(), contest.budget(freed).unwrap_or(0).min(3))
            {
                chain.iter_mut().for_each(|(operand, _)| {
                    *operand = Literal::of_node(self.members[operand.node()] as usize)
                        .negate_if(operand.is_negated())
                });
                let form = build(&chain, |left, right| contest.graph.and(left, right));
                contest.offer(form, freed);
            }
            let table: Wide = array::from_fn(|word| table[word % self.words]);
            if contest.is_late()
                && leaves.len() <= 8
                && let Some(form) = sooner_sum(contest, table, &leaves)
            {
                contest.offer(form, freed);
            }
            for is_negated in [false, true] {
                let budget = contest.budget(freed).unwrap_or(0);
                if freed > 3 && leaves.len() <= 8 && budget >= 3 {
                    let table = table.map(|word| if is_negated { !word } else { word });
                    if let Some(products) = products(table, &leaves, budget + 2) {
                        let form =
                            factored(products, &mut |left, right| contest.graph.and(left, right));
                        contest.offer(form.negate_if(is_negated), freed);
                    }
                }
            }
        });
        self.leaves = leaves;
    }
}

/// A balanced sum of products for the root or its negation, if one is ready sooner than the root
/// (Mishchenko, Brayton, Jang and Kravets, "Delay optimization using SOP balancing").
pub(super) fn sooner_sum(
    contest: &mut Contest<'_>,
    table: Wide,
    leaves: &[u32],
) -> Option<Literal> {
    let graph = &mut *contest.graph;
    let sums = [(table, false), (table.map(|word| !word), true)].map(|(table, is_negated)| {
        let products = products(table, leaves, MOST_PRODUCTS)?;
        let mut terms = products.iter().map(|it| !graph.all(&mut it.to_vec())).collect();
        let form = graph.all(&mut terms).negate_if(!is_negated);
        Some((graph.level(form), products.iter().map(Product::len).sum::<usize>(), form))
    });
    let (level, _, form) = sums.into_iter().flatten().min()?;
    (level < graph.level(contest.root)).then_some(form)
}

/// Prime products of the leaves, none redundant, or `None` if that takes more than `most`.
fn products(table: Wide, leaves: &[u32], most: usize) -> Option<Vec<Product>> {
    let mut found = Vec::new();
    cover([table; 2], leaves, &mut found, most).map(|_| found)
}

/// Minato's recursion, as in [`crate::engines::boolean::irredundant_cover`]. Returns the table of what it adds.
fn cover(
    [lower, upper]: [Wide; 2],
    leaves: &[u32],
    found: &mut Vec<Product>,
    most: usize,
) -> Option<Wide> {
    let zip = |one: Wide, other: Wide, join: fn(u64, u64) -> u64| {
        array::from_fn(|word| join(one[word], other[word]))
    };
    if lower == [0; 4] {
        return Some(lower);
    } else if upper == [u64::MAX; 4] {
        found.push(Product::new());
        return (found.len() <= most).then_some(upper);
    }
    let (&leaf, rest) = leaves.split_last()?;
    let variable = rest.len();
    let halves = |table: Wide| {
        [0, 1].map(|value| {
            array::from_fn(|word| match VARIABLES.get(variable) {
                Some(mask) => {
                    (table[word] >> (value << variable) & !mask) * (1 + (1 << (1 << variable)))
                }
                None => table[word & !(1 << (variable - 6)) | value << (variable - 6)],
            })
        })
    };
    let (lowers, uppers, mut covered) = (halves(lower), halves(upper), [[0; 4]; 2]);
    for side in 0..2 {
        let start = found.len();
        covered[side] = cover(
            [zip(lowers[side], uppers[1 - side], |it, other| it & !other), uppers[side]],
            rest,
            found,
            most,
        )?;
        found[start..]
            .iter_mut()
            .for_each(|product| product.push(Literal::of_node(leaf as usize).negate_if(side == 0)));
    }
    let left = array::from_fn(|word| {
        lowers[0][word] & !covered[0][word] | lowers[1][word] & !covered[1][word]
    });
    let shared =
        cover([left, zip(uppers[0], uppers[1], |one, other| one & other)], rest, found, most)?;
    Some(array::from_fn(|word| {
        shared[word]
            | covered[0][word] & !variable_word(variable, word)
            | covered[1][word] & variable_word(variable, word)
    }))
}
