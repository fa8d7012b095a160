//! Simulated annealing among the chains that solve a problem. A move builds one step anew, from up to
//! three shapes, on only the rows where an output would notice. It costs about the square of the steps.

use super::Problem;
use super::chain::{Chain, Step};
use super::library::{Library, MOST_INPUTS, apply};
use crate::base::support::Random;
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::Literal;

/// The most steps of a chain.
pub(super) const MOST_STEPS: usize = 80;

/// The odds against a move that costs one step more.
const ODDS: usize = 7;
/// The shapes that a move tries: for one new step, for the last of several, and for each one below that.
const TRIES_ALONE: usize = 12;
const TRIES_ON_TOP: usize = 4;
const TRIES_BELOW: usize = 6;

struct Annealer<'a> {
    library: &'a Library,
    problem: &'a Problem,
    random: &'a mut Random,
    chain: Chain,
    values: Vec<u64>,
    /// The nodes that do not depend on the step that is being moved,
    divisors: Vec<usize>,
    /// and those that it reads, directly or through one step.
    near: Vec<usize>,
    flipped: Vec<u64>,
    /// Where each node went in `next`, or 0.
    images: Vec<usize>,
    next: Chain,
}

/// The cheapest chain that so many moves come upon, and the shallowest of those.
pub(super) fn annealed(
    library: &Library,
    problem: &Problem,
    start: &Chain,
    moves: usize,
    random: &mut Random,
) -> Chain {
    let (chain, next) = (start.clone(), start.clone());
    let (values, divisors, near, flipped, images) = Default::default();
    let mut annealer =
        Annealer { library, problem, random, chain, values, divisors, near, flipped, images, next };
    annealer.simulate();
    let (mut best, mut cost) = (start.clone(), start.cost(library));
    let (mut rank, unit) = ((cost, start.depth()), cost.div_ceil(start.steps.len().max(1)));
    for _ in 0..moves {
        if annealer.chain.steps.is_empty() {
            break;
        }
        let rises = (0..).take_while(|_| annealer.random.below(ODDS) == 0).count();
        let slack = rises * unit + annealer.random.below(unit) / 2;
        if let Some(own) = annealer.try_move(cost + slack) {
            cost = own;
            if cost <= rank.0 && (cost, annealer.chain.depth()) < rank {
                (best, rank) = (annealer.chain.clone(), (cost, annealer.chain.depth()));
            }
        }
    }
    best
}

impl Annealer<'_> {
    fn simulate(&mut self) {
        self.values.clear();
        self.values.push(0);
        self.values.extend(&VARIABLES[..self.chain.inputs]);
        for step in &self.chain.steps {
            self.values.push(step.value(self.library, &self.values));
        }
    }

    /// Finds the divisors of a step, and returns the rows on which it matters.
    fn care_of(&mut self, pivot: usize) -> u64 {
        self.flipped.clone_from(&self.values);
        self.flipped[pivot] ^= u64::MAX;
        self.divisors.clear();
        self.divisors.extend(1..pivot);
        self.images.clear();
        self.images.resize(self.values.len(), 0);
        self.images[pivot] = 1;
        for (node, step) in (pivot + 1..).zip(&self.chain.steps[pivot - self.chain.inputs..]) {
            if step.operands().any(|it| self.images[it] == 1) {
                (self.images[node], self.flipped[node]) =
                    (1, step.value(self.library, &self.flipped));
            } else {
                self.divisors.push(node);
            }
        }
        self.near.clear();
        for operand in self.chain.step(pivot).into_iter().flat_map(Step::operands) {
            self.near.extend([operand; 2]);
            self.near.extend(self.chain.step(operand).into_iter().flat_map(Step::operands));
        }
        self.chain.outputs.iter().zip(&self.problem.outputs).fold(0, |care, (own, demand)| {
            care | (self.values[own.node()] ^ self.flipped[own.node()]) & demand.care
        })
    }

    /// Some divisor with these values, other than those `taken`.
    fn divisor(&mut self, value: u64, care: u64, taken: &[usize]) -> Option<usize> {
        let (before, after) = self.divisors.split_at(self.random.below(self.divisors.len()));
        let fits = |it: &usize| (self.values[*it] ^ value) & care == 0 && !taken.contains(it);
        after.iter().copied().find(fits).or_else(|| before.iter().copied().find(fits))
    }

    /// Adds so many steps, of which the last has these values. Each takes a shape and all its operands
    /// but one at random, which leaves a demand on that one.
    fn build(&mut self, value: u64, care: u64, steps: usize, tries: usize) -> Option<usize> {
        let library = self.library;
        for _ in 0..tries {
            let arity = library.widest.min(1 + self.random.below(4 * library.widest).div_ceil(4));
            let shapes = library.of_arity(arity);
            let Some(&shape) = shapes.get(self.random.below(shapes.len())) else { continue };
            let (mut nodes, mut values, last) = ([0; MOST_INPUTS], [0; MOST_INPUTS], arity - 1);
            for place in 0..last {
                let pool = if self.random.below(2) == 0 { &self.near } else { &self.divisors };
                nodes[place] = pool[self.random.below(pool.len())];
                values[place] = self.values[nodes[place]];
            }
            let table = library[shape].table;
            let [low, high] =
                [table, table >> (1 << last)].map(|it| apply(it, &values[..last]) ^ value);
            let (wanted, needed) = (low, (low ^ high) & care);
            if low & high & care != 0 || (1..last).any(|it| nodes[..it].contains(&nodes[it])) {
                continue;
            }
            let found = match steps {
                1 => self.divisor(wanted, needed, &nodes[..last]),
                _ => self.build(wanted, needed, steps - 1, TRIES_BELOW),
            };
            let Some(node) = found else { continue };
            nodes[last] = node;
            let step = Step::new(shape, nodes[..arity].iter().copied());
            self.values.push(step.value(library, &self.values));
            return Some(self.chain.push(step).node());
        }
        None
    }

    /// Makes a move that leaves at most this cost, and returns the cost.
    fn try_move(&mut self, most: usize) -> Option<usize> {
        let (count, first) = (self.chain.steps.len(), 1 + self.chain.inputs);
        let pivot = first + self.random.below(count);
        let (care, value) = (self.care_of(pivot), self.values[pivot]);
        let node = match self.divisor(value, care, &[]).filter(|_| self.random.below(4) > 0) {
            Some(node) => node,
            None => match self.random.below(8) {
                0..4 => self.build(value, care, 1, TRIES_ALONE)?,
                4..7 => self.build(value, care, 2, TRIES_ON_TOP)?,
                _ => self.build(value, care, 3, TRIES_ON_TOP)?,
            },
        };
        self.images.clear();
        self.images.extend(0..first);
        self.images.resize(self.chain.nodes(), 0);
        self.next.steps.clear();
        for place in 0..self.chain.outputs.len() {
            let own = self.chain.outputs[place];
            let image = self.copy(own.node(), [pivot, node]);
            self.next.outputs[place] = Literal::of_node(image).negate_if(own.is_negated());
        }
        let cost = self.next.cost(self.library);
        if cost > most || self.next.steps.len() > MOST_STEPS {
            self.chain.steps.truncate(count);
            self.values.truncate(first + count);
            return None;
        }
        std::mem::swap(&mut self.chain, &mut self.next);
        self.simulate();
        Some(cost)
    }

    /// Copies a node into `next`, with one node replaced by another.
    fn copy(&mut self, node: usize, change @ [old, new]: [usize; 2]) -> usize {
        let node = if node == old { new } else { node };
        if self.images[node] == 0
            && let Some(&step) = self.chain.step(node)
        {
            let mut nodes = [0; MOST_INPUTS];
            for (place, operand) in step.operands().enumerate() {
                nodes[place] = self.copy(operand, change);
            }
            let nodes = nodes.into_iter().take_while(|&it| it > 0);
            self.images[node] = self.next.push(Step::new(step.shape, nodes)).node();
        }
        self.images[node]
    }
}
