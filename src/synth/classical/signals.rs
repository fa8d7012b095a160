//! What the decompositions of Gavrilov and of Kögst share: partial functions as sets of rows, the signals
//! that are at hand with their columns, and the search for a way to wire an element.

use std::cmp::Reverse;

use super::builder::{Builder, ZERO};
use crate::base::limit::{Bounded, Limit, Work};
use crate::base::support::Random;
use crate::engines::boolean::Truth;
use crate::engines::boolean::word::variable_word;
use crate::ir::network::{FlipFlopKind, GateKind, Gates, Wire};
use crate::synth::Demands;

/// The local search for a wiring starts this often for each pin.
const STARTS_A_PIN: usize = 4;

/// The words of a truth table that specify some row: the place of each, its false rows and its true ones.
#[derive(Clone, Default)]
pub(super) struct Partial(pub(super) Vec<(usize, [u64; 2])>);

impl Partial {
    pub(super) fn new(words: impl IntoIterator<Item = (usize, [u64; 2])>) -> Self {
        Self(words.into_iter().filter(|(_, rows)| *rows != [0; 2]).collect())
    }

    /// How many false rows and true rows lie in a set, which is given word by word.
    pub(super) fn count_in(&self, mut set: impl FnMut(usize) -> u64) -> [u64; 2] {
        self.0.iter().fold([0; 2], |[off, on], &(place, rows)| {
            let word = set(place);
            [
                off + u64::from((rows[0] & word).count_ones()),
                on + u64::from((rows[1] & word).count_ones()),
            ]
        })
    }

    pub(super) fn sizes(&self) -> [u64; 2] {
        self.count_in(|_| u64::MAX)
    }

    pub(super) fn size(&self) -> u64 {
        self.sizes().iter().sum()
    }

    /// Each specified row, with its value.
    pub(super) fn rows(&self) -> impl Iterator<Item = (usize, bool)> {
        self.0.iter().flat_map(|&(place, [off, on])| {
            let bits = (0..64).filter(move |bit| (off | on) >> bit & 1 == 1);
            bits.map(move |bit| (64 * place + bit, on >> bit & 1 == 1))
        })
    }
}

/// A signal or its negation. Signal 0 is the constant 0, and the variables come next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pin {
    pub(super) signal: usize,
    pub(super) is_negated: bool,
}

impl Pin {
    pub(super) fn both(signal: usize) -> [Self; 2] {
        [false, true].map(|is_negated| Self { signal, is_negated })
    }

    pub(super) fn signed(self, word: u64) -> u64 {
        if self.is_negated { !word } else { word }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) kind: GateKind,
    pub(super) pins: usize,
    pub(super) table: u64,
}

pub(super) struct Signal {
    pub(super) wire: Wire,
    pub(super) name: String,
    pub(super) column: Vec<u64>,
    /// Whether the function in hand does without it.
    pub(super) is_dropped: bool,
}

pub(super) struct Signals<'a> {
    pub(super) builder: Builder<'a>,
    pub(super) all: Vec<Signal>,
    pub(super) variables: usize,
    /// The elements with several pins, the cheapest first.
    pub(super) cells: Vec<Cell>,
    pub(super) work: Work,
    stem: String,
    named: usize,
}

impl<'a> Signals<'a> {
    /// The variables, and what each output asks.
    pub(super) fn new(
        demands: &Demands,
        builder: Builder<'a>,
        work: Work,
    ) -> Bounded<(Self, Vec<Partial>)> {
        let truths = demands.function.truths(work.0).ok_or(Limit::Gates)?;
        let (variables, basis) = (demands.inputs.len(), builder.basis());
        let partial = |(output, [on, care]): (usize, &[Truth; 2])| {
            // An RS flip-flop must never get two ones, so its pins are 0 where they are free.
            let is_total = demands.memory == FlipFlopKind::Rs && output >= demands.first_pin();
            let on = on.combined(care, |on, care| on & care);
            let off = on.combined(care, |on, care| if is_total { !on } else { !on & care });
            Partial::new(
                off.words().iter().zip(on.words()).map(|(&off, &on)| [off, on]).enumerate(),
            )
        };
        let words = (1usize << variables).div_ceil(64);
        let signal = |wire, name, column| Signal { wire, name, column, is_dropped: false };
        let mut all = vec![signal(ZERO, "0".to_owned(), vec![0; words])];
        all.extend(demands.inputs.iter().enumerate().map(|(input, name)| {
            let column = (0..words).map(|word| variable_word(input, word)).collect();
            signal(Wire::Input(input), name.clone(), column)
        }));
        let mut cells = basis.cells.clone();
        cells.sort_by_key(|cell| cell.cost);
        let cells = cells.iter().filter_map(|cell| {
            let (pins, table) = basis.function(cell.kind);
            (pins > 1 && table != 0 && table != u64::MAX).then_some(Cell {
                kind: cell.kind,
                pins,
                table,
            })
        });
        let (cells, stem) = (cells.collect(), demands.stem('z'));
        let signals = Self { builder, all, variables, cells, work, stem, named: 0 };
        Ok((signals, truths.iter().enumerate().map(partial).collect()))
    }

    pub(super) fn word(&self, pin: Pin, place: usize) -> u64 {
        pin.signed(self.all[pin.signal].column[place])
    }

    /// The values of some signals in a row, the first lowest.
    pub(super) fn pattern(&self, pins: &[Pin], row: usize) -> usize {
        let bit = |&pin: &Pin| (self.word(pin, row / 64) >> (row % 64) & 1) as usize;
        pins.iter().rev().fold(0, |pattern, pin| pattern << 1 | bit(pin))
    }

    /// What an element gives, where `word` gives the values of a pin.
    pub(super) fn value(&self, cell: Cell, pins: &[Pin], word: impl Fn(Pin) -> u64) -> u64 {
        let mut words = [0; 6];
        words.iter_mut().zip(pins).for_each(|(own, &pin)| *own = word(pin));
        self.builder.basis().value(cell.kind, &words[..pins.len()])
    }

    /// Gavrilov's b, times the numbers of true and of false rows: how much more often a signal is 1 in the true ones.
    pub(super) fn leaning(&self, target: &Partial, [off, on]: [u64; 2], signal: usize) -> i64 {
        let [in_off, in_on] = target.count_in(|place| self.all[signal].column[place]);
        (in_on * off) as i64 - (in_off * on) as i64
    }

    /// Some signals by falling |b|, each negated if its b is negative.
    pub(super) fn ranked(
        &self,
        target: &Partial,
        signals: impl Iterator<Item = usize>,
    ) -> Vec<Pin> {
        let sizes = target.sizes();
        let mut all = Vec::from_iter(signals.map(|it| (self.leaning(target, sizes, it), it)));
        all.sort_by_key(|&(leaning, _)| Reverse(leaning.abs()));
        all.into_iter().map(|(leaning, signal)| Pin { signal, is_negated: leaning < 0 }).collect()
    }

    /// The variables that a function needs, after dropping the others one at a time. Those that separate
    /// the fewest pairs of a true and a false row go first.
    pub(super) fn essential(
        &mut self,
        target: &Partial,
        mut kept: Vec<usize>,
    ) -> Bounded<Vec<usize>> {
        let [off, on] = target.sizes();
        kept.sort_by_cached_key(|&signal| {
            let [in_off, in_on] = target.count_in(|place| self.all[signal].column[place]);
            in_on * (off - in_off) + (on - in_on) * in_off
        });
        for signal in kept.clone() {
            let others = kept.iter().filter(|&&it| it != signal);
            let others = Vec::from_iter(others.map(|&it| Pin::both(it)[0]));
            self.work.spend((off + on) as usize * kept.len())?;
            let mut seen = vec![None; 1 << others.len()];
            let mut agrees =
                |(row, value)| *seen[self.pattern(&others, row)].get_or_insert(value) == value;
            if target.rows().all(&mut agrees) {
                kept.retain(|&it| it != signal);
                self.all[signal].is_dropped = true;
            }
        }
        kept.sort_unstable();
        Ok(kept)
    }

    /// The element and the wiring with the least `error` that a local search finds. It starts from what
    /// `first` makes of the choices for a pin, or else from the signals in their rank. `error` takes about `steps` steps.
    pub(super) fn wired(
        &mut self,
        ranked: &[Pin],
        steps: usize,
        first: impl Fn(&Self, Cell, &[Pin]) -> Option<Vec<Pin>>,
        error: impl Fn(&Self, Cell, &[Pin]) -> u64,
    ) -> Bounded<(u64, Cell, Vec<Pin>)> {
        let constants = Pin::both(0).into_iter().zip(self.builder.basis().constants);
        let mut choices = Vec::from_iter(constants.filter_map(|(pin, has)| has.then_some(pin)));
        choices.extend(ranked.iter().flat_map(|pin| Pin::both(pin.signal)));
        let load = |pin: &Pin| if pin.signal == 0 { 0 } else { 1 + usize::from(pin.is_negated) };
        let (mut random, mut found) = (Random::default(), Vec::new());
        for cell in self.cells.clone() {
            for start in 0..STARTS_A_PIN * cell.pins {
                let mut pins = Vec::from_iter((0..cell.pins).map(|pin| match start {
                    0 => ranked[pin % ranked.len()],
                    _ => choices[random.below(choices.len())],
                }));
                if let Some(given) = (start == 0).then(|| first(self, cell, &choices)).flatten() {
                    pins = given;
                }
                let rate = |own: &Self, pins: &[Pin]| {
                    (error(own, cell, pins), pins.iter().map(load).sum::<usize>())
                };
                let (mut best, mut before) = (rate(self, &pins), None);
                while before.replace(best) != Some(best) {
                    self.work.spend(steps * cell.pins * cell.pins * (choices.len() + cell.pins))?;
                    for pin in 0..cell.pins {
                        for change in 0..choices.len() + pin {
                            let mut other = pins.clone();
                            match choices.get(change) {
                                Some(&choice) => other[pin] = choice,
                                None => other.swap(pin, change - choices.len()),
                            }
                            let own = rate(self, &other);
                            if own < best {
                                (best, pins) = (own, other);
                            }
                        }
                    }
                }
                found.push((best, cell, pins));
            }
        }
        let best = found.into_iter().min_by_key(|(rate, ..)| *rate);
        Ok(best.map(|((error, _), cell, pins)| (error, cell, pins)).expect("the basis is complete"))
    }

    pub(super) fn fresh_name(&mut self) -> String {
        self.named += 1;
        format!("{}{}", self.stem, self.named)
    }

    pub(super) fn wire(&mut self, pin: Pin) -> Wire {
        self.builder.literal(self.all[pin.signal].wire, !pin.is_negated)
    }

    pub(super) fn add(
        &mut self,
        wire: Wire,
        name: String,
        word: impl Fn(&Self, usize) -> u64,
    ) -> Pin {
        let column = (0..self.all[0].column.len()).map(|place| word(self, place)).collect();
        self.all.push(Signal { wire, name, column, is_dropped: false });
        Pin::both(self.all.len() - 1)[0]
    }

    pub(super) fn add_element(&mut self, cell: Cell, pins: &[Pin], name: String) -> Pin {
        let wires = pins.iter().map(|&pin| self.wire(pin)).collect();
        let wire = self.builder.element(cell.kind, |row| cell.table >> row & 1 == 1, wires);
        self.add(wire, name, |own, place| own.value(cell, pins, |pin| own.word(pin, place)))
    }

    pub(super) fn name(&self, pin: Pin) -> String {
        match (pin.signal, pin.is_negated) {
            (0, true) => "1".to_owned(),
            (signal, true) => format!("!{}", self.all[signal].name),
            (signal, false) => self.all[signal].name.clone(),
        }
    }

    pub(super) fn names(&self, signals: &[usize]) -> String {
        let names = Vec::from_iter(signals.iter().map(|&it| self.all[it].name.as_str()));
        if names.is_empty() { "none".to_owned() } else { names.join(" ") }
    }

    /// As in `nand(a, !b)`.
    pub(super) fn call(&self, cell: Cell, pins: &[Pin]) -> String {
        let pins = Vec::from_iter(pins.iter().map(|&pin| self.name(pin))).join(", ");
        format!("{}({pins})", cell.kind.name(&self.builder.basis().elements))
    }

    pub(super) fn finish(mut self, outputs: &[Pin]) -> Bounded<Gates> {
        let wires = outputs.iter().map(|&pin| self.wire(pin)).collect();
        self.builder.finish(wires).ok_or(Limit::Gates)
    }
}
