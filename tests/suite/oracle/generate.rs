//! Random designs.

use super::formula::{Design, Formula, Pattern, Tick};
use crate::common::Tape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    FirstOrder,
    SecondOrder,
    /// Reads are not kept in time, so the checker has to refuse many of these.
    Reckless,
}

struct Generator<'a> {
    tape: &'a mut Tape,
    flavour: Flavour,
    /// The furthest past `t` that each signal may be read.
    horizons: [i64; 5],
    /// The most by which each tick variable can exceed `t`.
    latest: Vec<i64>,
    predicates: usize,
    /// The tick variables and predicates below these are out of reach, as in the argument of a call.
    hidden: (usize, usize),
}

pub fn design(tape: &mut Tape, flavour: Flavour) -> Design {
    let shift = tape.pick(&[0, 0, 0, 1, 2, 3]);
    // The local and the state look this far ahead, and the output may add the rest of the shift.
    let early = tape.below(shift as usize + 1) as i64;
    let rest = shift - early;
    let mut generator = Generator {
        tape,
        flavour,
        horizons: [shift, shift, rest, rest, -1],
        latest: vec![0],
        predicates: 0,
        hidden: (1, 0),
    };
    let output = generator.formula(5);
    generator.horizons = [early, early, -1, 0, -1 - rest];
    let local = generator.formula(3);
    generator.horizons = [early, early, 0, 0, -rest];
    Design { shift, local, initial: generator.tape.flip(), next: generator.formula(2), output }
}

impl Generator<'_> {
    fn tick(&mut self) -> Tick {
        if self.tape.below(16) == 15 {
            return Tick { variable: None, offset: self.tape.below(4) as i64 };
        }
        let visible: Vec<usize> = (self.hidden.0..self.latest.len()).rev().chain([0]).collect();
        let variable = if self.tape.flip() { self.tape.pick(&visible) } else { visible[0] };
        let offset = self.tape.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, 1, 1, -2, 2, -3]);
        Tick { variable: Some(variable), offset }
    }

    fn reach(&self, tick: Tick) -> i64 {
        tick.variable.map_or(-1, |variable| self.latest[variable]) + tick.offset
    }

    fn tick_within(&mut self, horizon: i64) -> Tick {
        let tick = self.tick();
        let is_reckless = self.flavour == Flavour::Reckless && self.tape.below(4) == 3;
        Tick {
            offset: tick.offset - if is_reckless { 0 } else { (self.reach(tick) - horizon).max(0) },
            ..tick
        }
    }

    fn atom(&mut self) -> Formula {
        let predicates: Vec<usize> = (self.hidden.1..self.predicates).collect();
        match self.tape.below(24) {
            1..=13 if !predicates.is_empty() => {
                Formula::Predicate(self.tape.pick(&predicates), self.tick())
            }
            20..=22 => Formula::Compare(
                self.tick(),
                self.tape.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.tick(),
            ),
            23 => Formula::Constant(self.tape.flip()),
            _ => {
                let signal = self.tape.pick(&[0, 1, 0, 1, 0, 1, 2, 3, 4]);
                Formula::Signal(signal, self.tick_within(self.horizons[signal]))
            }
        }
    }

    /// A formula to be read at `t` or earlier. A closed one mentions no quantified name.
    fn signal(&mut self, depth: usize, is_closed: bool) -> Formula {
        let outer = self.hidden;
        if is_closed {
            self.hidden = (self.latest.len(), self.predicates);
        }
        let formula = self.formula(depth);
        self.hidden = outer;
        formula
    }

    fn formula(&mut self, depth: usize) -> Formula {
        let Some(depth) = depth.checked_sub(1) else { return self.atom() };
        let wants_predicates = self.flavour != Flavour::FirstOrder && self.predicates < 3;
        match self.tape.below(24) {
            0 | 1 => self.atom(),
            2 => Formula::Not(Box::new(self.formula(depth + 1))),
            3 => Formula::If(Box::new([(); 3].map(|()| self.formula(depth.min(2))))),
            4 => Formula::Matches(self.pattern(depth.min(3))),
            5 => Formula::At(Box::new(self.signal(depth.min(2), true)), self.tick_within(0)),
            6 => {
                let name = self.tape.pick(&["since", "ahead", "latch", "sum"]);
                Formula::Call(
                    name,
                    Box::new([(); 2].map(|()| self.signal(depth.min(1), true))),
                    self.tick_within(0),
                )
            }
            7..=10
                if wants_predicates
                    && (self.flavour == Flavour::SecondOrder || self.tape.flip()) =>
            {
                let names = self.predicates..self.predicates + self.tape.pick(&[1, 1, 1, 2]);
                self.predicates = names.end;
                let body = Box::new(self.formula(depth + 1));
                self.predicates = names.start;
                Formula::Predicates { is_forall: self.tape.flip(), names, body }
            }
            7..=15 => {
                let from = self.tape.flip().then(|| (self.tick(), self.tape.flip()));
                let mut to = (self.tick(), self.tape.flip());
                if let Some((from, _)) = from
                    .filter(|(from, _)| from.variable == to.0.variable && from.variable != Some(0))
                {
                    to.0 = if self.tape.flip() {
                        Tick { variable: Some(0), offset: 0 }
                    } else {
                        Tick { offset: from.offset + 2, ..from }
                    };
                }
                self.latest.push(self.reach(to.0) - i64::from(to.1));
                let body = Box::new(self.formula(depth));
                self.latest.pop();
                Formula::Ticks {
                    is_forall: self.tape.flip(),
                    variable: self.latest.len(),
                    from,
                    to,
                    body,
                }
            }
            _ => {
                let sign = self.tape.pick(&["&", "|", "^", "->", "<->", "&", "|", "==", "!="]);
                Formula::Binary(Box::new(self.formula(depth)), sign, Box::new(self.formula(depth)))
            }
        }
    }

    fn pattern(&mut self, depth: usize) -> Pattern {
        match (depth.checked_sub(1), self.tape.below(8)) {
            (None, 0) => Pattern::Any,
            (None, _) | (_, 0) => Pattern::Atom(Box::new(self.signal(0, false))),
            (Some(depth), 1..=3) => {
                Pattern::Sequence(Box::new([self.pattern(depth), self.pattern(depth)]))
            }
            (Some(depth), 4) => {
                Pattern::Either(Box::new([self.pattern(depth), self.pattern(depth)]))
            }
            (Some(depth), _) => {
                let (least, most) = self.tape.pick(&[
                    (0, None),
                    (0, None),
                    (1, None),
                    (0, Some(1)),
                    (2, Some(2)),
                    (1, Some(3)),
                    (0, Some(0)),
                ]);
                Pattern::Repeat(Box::new(self.pattern(depth)), least, most)
            }
        }
    }
}
