//! Lists the reachable states of a circuit, breadth first, and never its input letters.
//!
//! In one state, each delay's next value is a function of the input. Those that are constant are
//! *decided* bits; the rest form a *residual*. Splitting a residual on its first variable decides
//! more bits and leaves a smaller one, until the empty residual names a next state. A residual is
//! split once, whatever the bits beside it, and each pair of residual and bits becomes a diagram
//! node once, whatever state it came from. So the work is about the size of the result.

use super::culprit;
use super::evaluator::Evaluator;
use super::memo::Memo;
use super::trap::Trap;
use crate::base::diagnostic::Span;
use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::support::{Interner, digit};
use crate::engines::diagram::{BOTTOM, Bdd, Edge, Level, Mtbdds};
use crate::ir::equations::{Circuit, Literal};
use crate::ir::machine::Transducer;

/// The residual with nothing left to decide.
const DECIDED: u32 = 0;
/// In place of a residual, where no next state is specified or the trap is sprung.
const STOPPED: u32 = u32::MAX;

/// The states whose lookups the processor's caches can hold.
const CACHED: usize = 1 << 18;

#[derive(Clone, Copy)]
struct Split {
    /// [`BOTTOM`] until the residual has been split.
    level: Level,
    rests: [u32; 2],
}

pub(crate) struct Explorer<'a> {
    circuit: &'a Circuit,
    observed: &'a [Literal],
    continues: Literal,
    limits: Limits,
    evaluator: Evaluator<'a>,
    /// Only where there always is a next state, so that [`STOPPED`] has one meaning.
    trap: Option<Trap>,
    words: usize,
    /// The bits of every state found so far.
    states: Vec<u64>,
    /// Lists of undecided functions, each with its *slot* in the upper half: first the delays,
    /// then `continues`, then the tables.
    residuals: Interner<u64>,
    splits: Vec<Split>,
    /// The bits that each side of each split sets.
    decided: Vec<u64>,
    memo: Memo,
    /// The decided bits at each depth of the recursion.
    keys: Vec<u64>,
    entries: Vec<u64>,
    row: Vec<Bdd>,
    forest: Mtbdds,
    roots: Vec<Edge>,
    rows: Interner<Bdd>,
    row_of: Vec<u32>,
    /// What has been stored, in units of about one diagram node.
    size: usize,
}

impl<'a> Explorer<'a> {
    /// `circuit` must be compact, as [`Circuit::extract`] makes it. Each state's row holds the
    /// `observed` literals. Where `continues` is false there is no next state.
    pub(crate) fn new(
        circuit: &'a Circuit,
        observed: &'a [Literal],
        continues: Literal,
        order: &[usize],
        limits: &Limits,
    ) -> Bounded<Self> {
        let evaluator = Evaluator::new(circuit, order, limits)?;
        let words = evaluator.layout.words();
        let mut explorer = Self {
            circuit,
            observed,
            continues,
            limits: *limits,
            words,
            states: Vec::new(),
            residuals: Interner::default(),
            splits: Vec::new(),
            decided: Vec::new(),
            trap: (continues == Literal::TRUE)
                .then(|| Trap::find(circuit, observed, &evaluator.layout))
                .flatten(),
            memo: Memo::new(words, evaluator.layout.bits),
            evaluator,
            keys: vec![0; words],
            entries: Vec::new(),
            row: Vec::new(),
            forest: Mtbdds::default(),
            roots: Vec::new(),
            rows: Interner::default(),
            row_of: Vec::new(),

            size: 0,
        };
        explorer.residual();
        for (bit, delay) in circuit.delays.iter().enumerate() {
            explorer.keys[bit / 64] |= u64::from(delay.initial) << (bit % 64);
        }
        explorer.diagram::<false>(DECIDED, 0)?;
        Ok(explorer)
    }

    /// Lists even the states that are known to be equivalent.
    pub(super) fn without_trap(self) -> Self {
        Self { trap: None, ..self }
    }

    /// The values of the delays in each state.
    pub(super) fn codes(&self) -> impl Iterator<Item = String> {
        let digit = |state: &[u64], bit: usize| digit(state[bit / 64] >> (bit % 64) & 1 == 1);
        self.states
            .chunks(self.words)
            .map(move |state| (0..self.circuit.delays.len()).map(|bit| digit(state, bit)).collect())
    }

    /// The place in the source whose memory has taken the most values so far.
    pub(super) fn culprit(&self) -> Option<Span> {
        let mut varied = vec![0; self.words];
        for state in self.states.chunks(self.words) {
            varied
                .iter_mut()
                .zip(state)
                .zip(&self.states)
                .for_each(|((bits, own), first)| *bits |= own ^ first);
        }
        culprit::most_varied(self.circuit, |delay| varied[delay / 64] >> (delay % 64) & 1 == 1)
    }

    /// The states found so far, of which the first [`Self::expanded`] have their transitions.
    pub(crate) fn found(&self) -> usize {
        self.states.len() / self.words
    }

    pub(crate) fn expanded(&self) -> usize {
        self.roots.len()
    }

    /// What it has stored, in units of about one diagram node.
    pub(crate) fn size(&self) -> usize {
        self.size + self.evaluator.bdds.len()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.roots.len() * self.words == self.states.len()
    }

    /// Goes on until all states are listed or it has reached this size. Returns whether it is done.
    pub(super) fn run_to(&mut self, size: usize) -> Bounded<bool> {
        while !self.is_done() && self.size < size {
            self.observe()?;
            self.expand()?;
        }
        Ok(self.is_done())
    }

    /// Computes the row of the next state in the queue, and returns it.
    pub(crate) fn observe(&mut self) -> Bounded<&[Bdd]> {
        self.evaluator.enter(&self.states[self.roots.len() * self.words..][..self.words])?;
        self.row.clear();
        self.row.extend(self.observed.iter().map(|&literal| self.evaluator.value(literal)));
        self.row_of.push(self.rows.intern(&self.row) as u32);
        Ok(&self.row)
    }

    /// Finds the successors of the state that was just observed.
    pub(crate) fn expand(&mut self) -> Bounded<()> {
        self.entries.clear();
        self.keys[..self.words].fill(0);
        for (word, delays) in self.circuit.delays.chunks(64).enumerate() {
            let mut bits = 0;
            for (bit, delay) in delays.iter().enumerate() {
                let next = self.evaluator.value(delay.next);
                bits |= u64::from(next == Bdd::TRUE) << bit;
                if !next.is_constant() {
                    self.entries.push(entry(word * 64 + bit, next.to_bits()));
                }
            }
            self.keys[word] = bits;
        }
        let mut keys = std::mem::take(&mut self.keys);
        let delays = self.circuit.delays.len();
        let mut continues =
            self.place(delays, self.evaluator.value(self.continues).to_bits(), &mut keys);
        for table in 0..self.circuit.tables.len() {
            let next = self.evaluator.table_next(table)?;
            continues &= self.place(delays + 1 + table, next.to_bits(), &mut keys);
        }
        if let Some(trap) = &self.trap {
            let mut nexts = self.circuit.delays.iter().zip(&trap.delays);
            continues &= !nexts.any(|(delay, &spring)| {
                spring.is_some_and(|it| it == self.evaluator.value(delay.next))
            });
        }
        self.keys = keys;
        let root = match (continues.then(|| self.residual()), self.words) {
            (None, _) => self.stop(0)?,
            // A lookup that misses the cache costs more than sharing this one node could save.
            (Some(residual), 1)
                if self.roots.len() > CACHED
                    && self.memo.is_hashed()
                    && self.splits[residual as usize].rests == [DECIDED; 2] =>
            {
                self.unshared_diagram::<true>(residual, 0)?
            }
            (Some(residual), 1) => self.diagram::<true>(residual, 0)?,
            (Some(residual), _) => self.diagram::<false>(residual, 0)?,
        };
        self.roots.push(root);
        self.check()
    }

    pub(crate) fn finish(self) -> Transducer {
        let Self { forest, roots, rows, row_of, evaluator, .. } = self;
        Transducer { forest, roots, bdds: evaluator.bdds, rows, row_of }
    }

    /// Puts a slot's function into `entries`, or its value into `bits`. Returns false if the run stops.
    #[inline]
    fn place(&mut self, slot: usize, function: u32, bits: &mut [u64]) -> bool {
        let delays = self.circuit.delays.len();
        let (edge, bdd) = (Edge::from_bits(function), Bdd::from_bits(function));
        if slot > delays && edge.is_leaf() {
            let offset = self.evaluator.layout.fields[slot - delays - 1].offset;
            bits[offset / 64] |= (edge.number().unwrap_or(0) as u64) << (offset % 64);
            return self
                .trap
                .as_ref()
                .is_none_or(|trap| trap.tables[slot - delays - 1] != Some(edge));
        } else if slot > delays || !bdd.is_constant() {
            self.entries.push(entry(slot, function));
        } else if slot < delays {
            bits[slot / 64] |= u64::from(bdd == Bdd::TRUE) << (slot % 64);
            return self.trap.as_ref().is_none_or(|trap| trap.delays[slot] != Some(bdd));
        } else {
            return bdd == Bdd::TRUE;
        }
        true
    }

    /// The number of the residual in `entries`.
    fn residual(&mut self) -> u32 {
        let number = self.residuals.intern(&self.entries);
        if number == self.splits.len() {
            self.splits.push(Split { level: BOTTOM, rests: [STOPPED; 2] });
            self.decided.resize(self.decided.len() + 2 * self.words, 0);
            self.size += self.words + self.entries.len() / 4;
        }
        number as u32
    }

    #[inline(never)]
    fn split(&mut self, residual: usize) -> Split {
        let delays = self.circuit.delays.len();
        let parts = |entry: u64| ((entry >> 32) as usize, entry as u32);
        let top = |&entry: &u64| match parts(entry) {
            (slot, function) if slot > delays => {
                self.evaluator.transitions().level(Edge::from_bits(function))
            }
            (_, function) => self.evaluator.bdds.level(Bdd::from_bits(function)),
        };
        let level =
            self.residuals.get(residual).iter().map(top).min().expect("something is undecided");
        let mut split = Split { level, rests: [STOPPED; 2] };
        for side in 0..2 {
            let mut decided = std::mem::take(&mut self.decided);
            let bits = &mut decided[(2 * residual + side) * self.words..][..self.words];
            self.entries.clear();
            let continues = (0..self.residuals.get(residual).len()).all(|index| {
                let (slot, function) = parts(self.residuals.get(residual)[index]);
                let cofactors = if slot > delays {
                    let (low, high) =
                        self.evaluator.transitions().cofactors(Edge::from_bits(function), level);
                    [low.to_bits(), high.to_bits()]
                } else {
                    let (low, high) =
                        self.evaluator.bdds.cofactors(Bdd::from_bits(function), level);
                    [low.to_bits(), high.to_bits()]
                };
                self.place(slot, cofactors[side], bits)
            });
            self.decided = decided;
            if continues {
                split.rests[side] = self.residual();
            }
        }
        self.splits[residual] = split;
        split
    }

    /// The diagram of a residual beside the bits at `keys[at..]`. `NARROW` says that they are one word.
    #[inline(always)]
    fn diagram<const NARROW: bool>(&mut self, residual: u32, at: usize) -> Bounded<Edge> {
        let words = if NARROW { 1 } else { self.words };
        match self.memo.get(residual, &self.keys[at..][..words]) {
            Some(known) => Ok(known),
            None => self.new_diagram::<NARROW>(residual, at),
        }
    }

    fn new_diagram<const NARROW: bool>(&mut self, residual: u32, at: usize) -> Bounded<Edge> {
        let words = if NARROW { 1 } else { self.words };
        let edge = self.unshared_diagram::<NARROW>(residual, at)?;
        self.memo.insert(residual, &self.keys[at..][..words], edge);
        Ok(edge)
    }

    #[inline(always)]
    fn unshared_diagram<const NARROW: bool>(&mut self, residual: u32, at: usize) -> Bounded<Edge> {
        let words = if NARROW { 1 } else { self.words };
        let edge = if residual == DECIDED {
            self.states.extend_from_slice(&self.keys[at..][..words]);
            Edge::leaf(self.states.len() / words - 1)
        } else {
            let mut split = self.splits[residual as usize];
            if split.level == BOTTOM {
                split = self.split(residual as usize);
            }
            if self.keys.len() < at + 2 * words {
                self.keys.resize(at + 2 * words, 0);
            }
            let mut children = [Edge::NOWHERE; 2];
            for (side, child) in children.iter_mut().enumerate() {
                if split.rests[side] == STOPPED {
                    *child = self.stop(at + words)?;
                    continue;
                }
                for word in 0..words {
                    self.keys[at + words + word] = self.keys[at + word]
                        | self.decided[(2 * residual as usize + side) * words + word];
                }
                *child = self.diagram::<NARROW>(split.rests[side], at + words)?;
            }
            self.forest.push(split.level, children[0], children[1])
        };
        self.size += words;
        if !NARROW || self.size.is_multiple_of(256) {
            self.check()?;
        }
        Ok(edge)
    }

    /// Where [`STOPPED`] leads. It may overwrite the bits at `keys[at..]`.
    fn stop(&mut self, at: usize) -> Bounded<Edge> {
        let Some(trap) = &self.trap else { return Ok(Edge::NOWHERE) };
        self.keys[at..][..self.words].copy_from_slice(&trap.state);
        self.diagram::<false>(DECIDED, at)
    }

    fn check(&self) -> Bounded<()> {
        if self.states.len() > self.limits.get(Limit::States) * self.words {
            return Err(Limit::States);
        }
        self.limits.admit(Limit::Nodes, self.size + self.rows.total() / 8)
    }
}

fn entry(slot: usize, function: u32) -> u64 {
    (slot as u64) << 32 | u64::from(function)
}
