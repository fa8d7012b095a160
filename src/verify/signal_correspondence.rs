//! Signal correspondence: merges the gates and delays that are equal in every reachable state, as far
//! as k-induction shows it (van Eijk, "Sequential equivalence checking based on structural
//! similarities"; Mishchenko, Case, Brayton and Jang, "Scalable and scalably-verifiable sequential
//! synthesis").
//!
//! Simulation guesses the classes. Each round assumes them for k ticks and asks about one more, with
//! every gate reading the first of each class (speculative reduction), and splits what fails. It ends
//! with a round in which a fresh solver confirms them all. A round costs a call for each member.

use rustc_hash::FxHashSet;

use super::Question;
use super::classes::Classes;
use super::frame::Frame;
use super::symmetry::hash_of;
use super::walk::Walk;
use crate::base::limit::Bounded;
use crate::base::race::Meter;
use crate::base::support::{Random, mix};
use crate::engines::sat::Solver;
use crate::ir::equations::{Circuit, Literal, Node};

/// The first simulation ends after this many ticks without a split, and one from a counterexample
/// after these.
const QUIET_AT_FIRST: usize = 100;
const QUIET_LATER: usize = 4;
/// A pair that takes more conflicts is parted.
const CONFLICTS_PER_PAIR: usize = 2000;

/// Some ticks of the circuit as one without delays, in which every class is merged.
struct Speculation {
    logic: Circuit,
    /// What is assumed: that the earlier ticks are good ones at which the classes hold.
    given: Vec<Literal>,
    /// For each member that hashing does not settle at the last tick: what it computes, and what
    /// its head does.
    claims: Vec<(usize, [Literal; 2])>,
}

struct Prover<'a> {
    question: &'a Question,
    classes: Classes,
    walk: Walk<'a>,
    random: Random,
    /// Hashes of the logic of claims that have held. They mostly go on holding, and are put off.
    confirmed: FxHashSet<u64>,
    meter: &'a mut Meter,
}

impl Question {
    /// The same question on fewer gates and delays, by induction over this many ticks. The circuit
    /// must be flat. A run is good or bad in both alike, up to its first bad tick.
    pub(super) fn with_signals_merged(&self, ticks: usize, meter: &mut Meter) -> Bounded<Self> {
        let (classes, walk) = (Classes::new(&self.circuit), Walk::new(self));
        let (random, confirmed) = Default::default();
        let mut prover = Prover { question: self, classes, walk, random, confirmed, meter };
        prover.simulate(QUIET_AT_FIRST)?;
        (0..ticks).try_for_each(|earlier| prover.refine(earlier, true))?;
        prover.refine(ticks, false)?;
        let mut circuit = self.circuit.clone();
        for &member in &prover.classes.members {
            circuit.connect(
                Literal::of_node(member as usize),
                prover.classes.head_of(member as usize),
            );
        }
        Ok(Self::new(&circuit, self.bad, self.continues).compacted())
    }
}

impl Prover<'_> {
    /// Splits the classes until a round that asks about all of them confirms them.
    fn refine(&mut self, earlier: usize, is_initial: bool) -> Bounded<()> {
        loop {
            self.confirmed.clear();
            if !self.refute(earlier, is_initial)? {
                return Ok(());
            }
            while self.refute(earlier, is_initial)? {}
        }
    }

    /// Walks on from states at which every class that is left in the end holds.
    fn simulate(&mut self, patience: usize) -> Bounded<()> {
        let mut quiet = 0;
        while quiet < patience {
            self.meter.spend(self.walk.steps_per_tick() + self.classes.members.len() / 16)?;
            self.walk.draw();
            quiet = if self.classes.split(&self.walk.values, u64::MAX) { 0 } else { quiet + 1 };
            self.walk.advance();
        }
        Ok(())
    }

    /// The inputs of the result are the delays' first values, and then each tick's inputs.
    fn speculate(&self, earlier: usize, is_initial: bool) -> Speculation {
        let Question { circuit, bad, continues, .. } = self.question;
        let (delays, inputs) = (circuit.delays.len(), circuit.input_count());
        let mut logic = Circuit::new(delays + (earlier + 1) * inputs);
        let (mut given, mut claims) = (Vec::new(), Vec::new());
        let first = |(index, initial): (usize, bool)| match is_initial {
            true => Literal::constant(initial),
            false => Literal::input(index),
        };
        let mut state: Vec<Literal> =
            circuit.delays.iter().map(|it| it.initial).enumerate().map(first).collect();
        for tick in 0..=earlier {
            let mut images = Vec::with_capacity(circuit.nodes().len());
            for (node, &kind) in circuit.nodes().iter().enumerate() {
                let own = match kind {
                    Node::And(left, right) => logic.and(left.image(&images), right.image(&images)),
                    Node::Delay(index) => state[index as usize],
                    Node::Input(bit) => Literal::input(delays + tick * inputs + bit as usize),
                    _ => Literal::FALSE,
                };
                images.push(own);
                images[node] = self.classes.head_of(node).image(&images);
                if images[node] != own && tick == earlier {
                    claims.push((node, [own, images[node]]));
                } else if images[node] != own {
                    given.extend([logic.or(own, !images[node]), logic.or(!own, images[node])]);
                }
            }
            if tick < earlier {
                given.extend([!*bad, *continues].map(|it| it.image(&images)));
                state = circuit.delays.iter().map(|delay| delay.next.image(&images)).collect();
            }
        }
        Speculation { logic, given, claims }
    }

    /// One round: whether it has split a class.
    fn refute(&mut self, earlier: usize, is_initial: bool) -> Bounded<bool> {
        self.meter.spend((earlier + 1) * self.question.gates())?;
        let Speculation { logic, given, claims } = self.speculate(earlier, is_initial);
        let solver = &mut Solver::metered();
        let mut frame = Frame::free(&logic, solver);
        for holds in given {
            match logic.node(holds) {
                Node::And(left, right) if holds.is_negated() => {
                    let clause = [!left, !right].map(|it| frame.term(&logic, solver, it));
                    solver.require(clause);
                }
                _ => {
                    let term = frame.term(&logic, solver, holds);
                    solver.require([term]);
                }
            }
        }
        let (heads, mut has_split) = (self.classes.heads.clone(), false);
        let (hashes, mut held) = (hashes(&logic), Vec::new());
        for (node, pair) in claims {
            let hash = mix(mix(hash_of(&hashes, pair[0]), hash_of(&hashes, pair[1])), node as u64);
            if self.classes.heads[node] != heads[node] || self.confirmed.contains(&hash) {
                continue;
            }
            let [own, head] = pair.map(|it| frame.term(&logic, solver, it));
            solver.allow(CONFLICTS_PER_PAIR);
            let mut answers =
                [[own, !head], [!own, head]].into_iter().map(|it| solver.solve_on(self.meter, &it));
            match answers.find(|answer| *answer != Ok(false)) {
                None => {
                    [[own, !head], [!own, head]].into_iter().for_each(|it| solver.require(it));
                    held.push(hash);
                }
                Some(Ok(_)) => {
                    let value =
                        |bit: usize| frame.known(Literal::input(bit)).map(|it| solver.value(it));
                    let is_news = self.replay(earlier, is_initial, value)?;
                    // Only a class that has been split since the round began can mislead the solver.
                    if !is_news && !has_split {
                        self.classes.isolate(node);
                    }
                    has_split = true;
                }
                Some(Err(_)) => {
                    self.meter.spend(self.classes.members.len() / 16)?;
                    self.classes.isolate(node);
                    has_split = true;
                }
            }
        }
        self.confirmed.extend(held);
        Ok(has_split)
    }

    /// Splits the classes by a counterexample, by 63 runs near it, and by what follows them.
    fn replay(
        &mut self,
        earlier: usize,
        is_initial: bool,
        value: impl Fn(usize) -> Option<bool>,
    ) -> Bounded<bool> {
        let Question { circuit, bad, continues, .. } = self.question;
        let (delays, inputs) = (circuit.delays.len(), circuit.input_count());
        self.meter.spend(
            (earlier + 1) * (self.walk.steps_per_tick() + self.classes.members.len() / 16),
        )?;
        let word = |bit: usize| {
            value(bit).map_or_else(|| self.random.word(), |it| 0u64.wrapping_sub(it.into()))
        };
        let mut words: Vec<u64> = (0..delays + (earlier + 1) * inputs).map(word).collect();
        let values = &mut self.walk.values;
        for (word, delay) in words.iter_mut().zip(&circuit.delays).filter(|_| is_initial) {
            *word = 0u64.wrapping_sub(delay.initial.into());
        }
        let free = if is_initial { delays } else { 0 };
        for run in (1..64).filter(|_| free < delays + (earlier + 1) * inputs) {
            let bit = free + self.random.below(words.len() - free);
            words[bit] ^= 1 << run;
        }
        circuit.delays.iter().zip(&words).for_each(|(delay, &word)| values.set(delay.output, word));
        let mut count = u64::MAX;
        for tick in 0..=earlier {
            (0..inputs).for_each(|bit| {
                values.set(Literal::input(bit), words[delays + tick * inputs + bit])
            });
            values.settle();
            if tick < earlier {
                count &= self.classes.agreeing(values) & values.get(!*bad) & values.get(*continues);
                values.advance(circuit);
            }
        }
        let is_news = self.classes.split(values, count);
        if is_news {
            self.walk.keep_only(count);
            self.walk.advance();
            self.simulate(QUIET_LATER)?;
        }
        Ok(is_news)
    }
}

/// For each node, a hash of its cone.
fn hashes(logic: &Circuit) -> Vec<u64> {
    let mut hashes = Vec::with_capacity(logic.nodes().len());
    for (node, &kind) in logic.nodes().iter().enumerate() {
        hashes.push(match kind {
            Node::And(left, right) => {
                mix(hash_of(&hashes, left).wrapping_add(hash_of(&hashes, right)), 2)
            }
            _ => node as u64,
        });
    }
    hashes
}
