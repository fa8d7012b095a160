//! The meaning of a formula, straight from the definitions: a quantifier is a loop.

use std::collections::{BTreeSet, HashMap};

use super::formula::{Design, Formula, Pattern, Tick};

/// Why an evaluation has no answer yet.
enum Stop {
    /// A predicate was read at a tick for which its quantifier has not picked a value.
    Pick(usize, i64),
    /// A signal needs its own value, the input has run out, or the work is too much.
    Impossible,
}

type Answer<T = bool> = Result<T, Stop>;

struct Evaluator<'a> {
    design: &'a Design,
    inputs: &'a [[bool; 2]],
    /// `None` while the value is being worked out.
    signals: HashMap<(usize, i64), Option<bool>>,
    steps_left: usize,
}

#[derive(Clone, Default)]
struct Scope {
    ticks: Vec<i64>,
    predicates: Vec<HashMap<i64, bool>>,
}

impl Scope {
    fn tick(&self, tick: Tick) -> i64 {
        tick.variable.map_or(0, |variable| self.ticks[variable]) + tick.offset
    }
}

/// The first `ticks` outputs. The inputs must go on past them, for what looks ahead.
pub fn outputs(design: &Design, inputs: &[[bool; 2]], ticks: usize) -> Option<Vec<bool>> {
    let mut evaluator = Evaluator { design, inputs, signals: HashMap::new(), steps_left: 300_000 };
    (1..=ticks as i64).map(|tick| evaluator.signal(4, tick - design.shift).ok()).collect()
}

impl Evaluator<'_> {
    fn signal(&mut self, signal: usize, tick: i64) -> Answer {
        let (formula, now) = match signal {
            _ if tick < 1 => return Ok(false),
            0 | 1 => {
                return self
                    .inputs
                    .get(tick as usize - 1)
                    .map(|it| it[signal])
                    .ok_or(Stop::Impossible);
            }
            _ if tick as usize > self.inputs.len() => return Err(Stop::Impossible),
            2 => (&self.design.local, tick),
            3 if tick == 1 => return Ok(self.design.initial),
            3 => (&self.design.next, tick - 1),
            _ => (&self.design.output, tick),
        };
        if let Some(known) = self.signals.get(&(signal, tick)) {
            return known.ok_or(Stop::Impossible);
        }
        self.signals.insert((signal, tick), None);
        let value = self.holds(formula, &mut Scope { ticks: vec![now], ..Scope::default() })?;
        self.signals.insert((signal, tick), Some(value));
        Ok(value)
    }

    /// The formula as a signal: with `t` at `now`, and false before tick 1.
    fn at(&mut self, formula: &Formula, now: i64, scope: &mut Scope) -> Answer {
        let outer = std::mem::replace(&mut scope.ticks[0], now);
        let value = if now < 1 { Ok(false) } else { self.holds(formula, scope) };
        scope.ticks[0] = outer;
        value
    }

    fn holds(&mut self, formula: &Formula, scope: &mut Scope) -> Answer {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Impossible)?;
        Ok(match formula {
            Formula::Constant(value) => *value,
            Formula::Signal(signal, tick) => self.signal(*signal, scope.tick(*tick))?,
            Formula::Predicate(predicate, tick) => match scope.tick(*tick) {
                ..1 => false,
                tick => {
                    *scope.predicates[*predicate].get(&tick).ok_or(Stop::Pick(*predicate, tick))?
                }
            },
            Formula::Compare(left, sign, right) => {
                let order = scope.tick(*left).cmp(&scope.tick(*right));
                match *sign {
                    "<" => order.is_lt(),
                    "<=" => order.is_le(),
                    ">" => order.is_gt(),
                    ">=" => order.is_ge(),
                    "==" => order.is_eq(),
                    _ => order.is_ne(),
                }
            }
            Formula::Not(operand) => !self.holds(operand, scope)?,
            Formula::Binary(left, sign, right) => match (self.holds(left, scope)?, *sign) {
                (false, "&") => false,
                (true, "|") | (false, "->") => true,
                (left, "^" | "!=") => left != self.holds(right, scope)?,
                (left, "<->" | "==") => left == self.holds(right, scope)?,
                _ => self.holds(right, scope)?,
            },
            Formula::If(parts) => {
                let test = self.holds(&parts[0], scope)?;
                self.holds(&parts[if test { 1 } else { 2 }], scope)?
            }
            Formula::Ticks { is_forall, from, to, body, .. } => {
                let first = from
                    .map_or(1, |(tick, is_strict)| scope.tick(tick) + i64::from(is_strict))
                    .max(1);
                for tick in first..=scope.tick(to.0) - i64::from(to.1) {
                    scope.ticks.push(tick);
                    let value = self.holds(body, scope);
                    scope.ticks.pop();
                    if value? != *is_forall {
                        return Ok(!is_forall);
                    }
                }
                *is_forall
            }
            Formula::Predicates { is_forall, names, body } => {
                scope.predicates.resize(names.end, HashMap::new());
                let found = self.can_be(!is_forall, body, names.start, scope);
                scope.predicates.truncate(names.start);
                found? != *is_forall
            }
            Formula::Matches(pattern) => {
                self.ends(pattern, &BTreeSet::from([0]), scope)?.contains(&scope.ticks[0])
            }
            Formula::At(signal, tick) => self.at(signal, scope.tick(*tick), scope)?,
            Formula::Call(name, arguments, tick) => {
                self.call(name, arguments, scope.tick(*tick), scope)?
            }
        })
    }

    /// Whether some values of the predicates from `first` on give the body this value. Both values
    /// are tried at each tick that is really read.
    fn can_be(&mut self, wanted: bool, body: &Formula, first: usize, scope: &mut Scope) -> Answer {
        match self.holds(body, scope) {
            Err(Stop::Pick(predicate, tick)) if predicate >= first => {
                let mut found = Ok(false);
                for value in [false, true] {
                    if matches!(found, Ok(false)) {
                        scope.predicates[predicate].insert(tick, value);
                        found = self.can_be(wanted, body, first, scope);
                    }
                }
                scope.predicates[predicate].remove(&tick);
                found
            }
            other => Ok(other? == wanted),
        }
    }

    /// The ticks up to `t` at which a match can end, if it begins after one of `starts`.
    fn ends(
        &mut self,
        pattern: &Pattern,
        starts: &BTreeSet<i64>,
        scope: &mut Scope,
    ) -> Answer<BTreeSet<i64>> {
        let now = scope.ticks[0];
        let following = starts.iter().map(|start| start + 1).filter(|&tick| tick <= now);
        Ok(match pattern {
            Pattern::Any => following.collect(),
            Pattern::Atom(formula) => {
                let kept = following.map(|tick| Ok(self.at(formula, tick, scope)?.then_some(tick)));
                kept.filter_map(Result::transpose).collect::<Answer<_>>()?
            }
            Pattern::Sequence(parts) => {
                let middle = self.ends(&parts[0], starts, scope)?;
                self.ends(&parts[1], &middle, scope)?
            }
            Pattern::Either(parts) => {
                &self.ends(&parts[0], starts, scope)? | &self.ends(&parts[1], starts, scope)?
            }
            Pattern::Repeat(inner, least, most) => {
                let (mut all, mut current) = (BTreeSet::new(), starts.clone());
                for count in 0..=most.unwrap_or(least + now as usize) {
                    all.extend(current.iter().filter(|_| count >= *least));
                    current = self.ends(inner, &current, scope)?;
                }
                all
            }
        })
    }

    fn call(
        &mut self,
        name: &str,
        [first, second]: &[Formula; 2],
        now: i64,
        scope: &mut Scope,
    ) -> Answer {
        if name == "ahead" {
            return Ok(now > 1 && self.at(first, now, scope)? == self.at(second, now - 1, scope)?);
        }
        let mut value = name == "latch" && now >= 1;
        for tick in 1..=now - i64::from(name == "latch") {
            let (first, second) = (self.at(first, tick, scope)?, self.at(second, tick, scope)?);
            value = match name {
                "since" => second || first && value,
                "latch" => {
                    if value {
                        !second
                    } else {
                        first
                    }
                }
                _ => value != (first && second),
            };
        }
        Ok(value)
    }
}
