//! What the readers of state tables share: rows in any order, which may overlap if they agree.

use super::{Input, slips};
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::{Bounded, Limit};
use crate::base::ports::{Interface, Ports, Type, specified};
use crate::base::support::{Adjacency, Interner, with_stack_for};
use crate::engines::diagram::{Bdd, Bdds, Level};
use crate::ir::machine::{Builder, Machine, Names, valid_inputs};

/// In place of a state: every state, or an unspecified one.
const ANY: u32 = u32::MAX;

/// The inputs and the outputs of a row.
#[derive(Clone, Copy)]
pub(super) struct Label {
    guard: Bdd,
    outputs: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    from: u32,
    next: u32,
    guard: Bdd,
    outputs: u32,
    /// Where its line starts.
    place: u32,
}

pub(super) enum Declared {
    /// Whether each state is, as far as the list goes.
    Each(Vec<bool>),
    /// The file gives the right number of states.
    Counted,
}

pub(super) struct Listing<'a> {
    input: &'a Input<'a>,
    pub(super) interface: Interface,
    builder: Builder,
    names: Interner<u8>,
    patterns: Interner<Option<bool>>,
    entries: Vec<Entry>,
    pub(super) valid: Bdd,
    /// The states that the file declares apart from their rows. Their names are no slips.
    pub(super) declared: Declared,
}

impl<'a> Listing<'a> {
    pub(super) fn new(input: &'a Input<'a>, interface: Interface) -> Result<Self, Diagnostic> {
        let mut bdds = Bdds::new(input.limits);
        let levels: Vec<Level> = (0..interface.inputs.width() as Level).collect();
        let valid =
            valid_inputs(&interface, &levels, &mut bdds).map_err(|it| input.over_limit(it))?;
        let builder = Builder::new(bdds, input.limits);
        Ok(Self {
            input,
            interface,
            builder,
            names: Interner::default(),
            patterns: Interner::default(),
            entries: Vec::new(),
            valid,
            declared: Declared::Each(Vec::new()),
        })
    }

    /// The number of a state, in the order of first mention.
    pub(super) fn state(&mut self, name: &str) -> usize {
        self.names.intern(name.as_bytes())
    }

    pub(super) fn states(&self) -> usize {
        self.names.len()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.states()).map(|state| self.name(state))
    }

    fn name(&self, state: usize) -> &str {
        str::from_utf8(self.names.get(state)).unwrap_or_default()
    }

    fn line(&self, entry: &Entry) -> Span {
        self.input.span(self.input.rest_of_line(entry.place as usize))
    }

    pub(super) fn label(
        &mut self,
        inputs: &[Option<bool>],
        outputs: &[Option<bool>],
    ) -> Result<Label, Diagnostic> {
        let bdds = &mut self.builder.bdds;
        let guard = bdds
            .cube(inputs)
            .and_then(|cube| bdds.and(cube, self.valid))
            .map_err(|it| self.input.over_limit(it))?;
        Ok(Label { guard, outputs: self.patterns.intern(outputs) as u32 })
    }

    /// Adds a row. `from` is `None` for every state, and `next` for an unspecified one.
    /// `place` is any part of the row's text.
    pub(super) fn add(
        &mut self,
        [from, next]: [Option<usize>; 2],
        Label { guard, outputs }: Label,
        place: Span,
    ) -> Result<(), Diagnostic> {
        let number = |state: Option<usize>| state.map_or(ANY, |it| it as u32);
        self.entries.push(Entry {
            from: number(from),
            next: number(next),
            guard,
            outputs,
            place: place.range().start as u32,
        });
        self.input
            .limits
            .admit(Limit::States, self.names.len())
            .map_err(|it| self.input.over_limit(it))
    }

    pub(super) fn finish(
        mut self,
        initial: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Machine, Diagnostic> {
        let (input, states) = (self.input, self.names.len());
        if states == 0 {
            return Err(input.error(
                &input.text[..0],
                "this table has no states",
                "expected at least one row",
            ));
        }
        let by_state = Adjacency::new(states + 1, |arc| {
            self.entries
                .iter()
                .enumerate()
                .for_each(|(index, entry)| arc((entry.from as usize).min(states), index));
        });
        let work = states.saturating_mul(by_state.successors(states).len());
        input.limits.admit(Limit::Nodes, work).map_err(|it| input.over_limit(it))?;
        let (mut entries, mut outputs) = (Vec::new(), Vec::new());
        let mut doubts = Vec::new();
        with_stack_for(self.interface.inputs.width(), || {
            self.find_slips(&by_state, initial, &mut doubts).map_err(|it| input.over_limit(it))?;
            (0..states).try_for_each(|state| {
                entries.clear();
                entries.extend(
                    [states, state]
                        .iter()
                        .flat_map(|&it| by_state.successors(it))
                        .map(|&it| self.entries[it as usize]),
                );
                self.add_state(state, &entries, &mut outputs, &mut doubts)
                    .map_err(|it| input.over_limit(it))?
                    .map_or(Ok(()), Err)
            })
        })?;
        warnings.append(&mut doubts);
        let order = (0..self.interface.inputs.width()).collect();
        let machine = self.builder.finish(self.interface, order, Names::new(self.names));
        Ok(if initial == 0 {
            machine
        } else {
            machine.restricted([initial].into_iter().chain(0..states))
        })
    }

    /// The inputs for which a state's own rows say where to go.
    fn continued(&mut self, rows: &[u32]) -> Bounded<Bdd> {
        let entries = rows.iter().map(|&row| self.entries[row as usize]);
        let mut guards = entries.filter(|entry| entry.next != ANY).map(|entry| entry.guard);
        guards.try_fold(Bdd::FALSE, |any, guard| self.builder.bdds.or(any, guard))
    }

    /// A slip in a next state makes a state without rows. One in a present state makes a state that is
    /// never entered, whose rows are missing from the state that was meant.
    fn find_slips(
        &mut self,
        by_state: &Adjacency,
        initial: usize,
        doubts: &mut Vec<Diagnostic>,
    ) -> Bounded<()> {
        let (states, rows) = (self.states(), |state: usize| by_state.successors(state));
        let is_typed = states <= slips::MOST_TYPED_STATES;
        if !is_typed && (0..states).all(|state| !rows(state).is_empty())
            || self.continued(rows(states))? == self.valid
        {
            return Ok(());
        }
        let mut entrances: Vec<Option<Entry>> = vec![None; states];
        for entry in self.entries.iter().rev().filter(|it| it.next != ANY && it.next != it.from) {
            entrances[entry.next as usize] = Some(*entry);
        }
        for (state, entrance) in entrances.into_iter().enumerate() {
            if doubts.len() == slips::MOST_WARNINGS {
                break;
            } else if matches!(&self.declared, Declared::Each(are) if are.get(state) == Some(&true))
            {
                continue;
            }
            match (entrance, rows(state).first()) {
                (Some(entry), None) if !self.is_counted_in(state) => {
                    let outcome = "all that follows is unspecified";
                    let name = self.name(state);
                    doubts.push(slips::dead_end(name, self.line(&entry), outcome, self.names()));
                }
                (None, Some(&row)) if is_typed && !self.is_counted_in(state) => {
                    if let Some(meant) = self.state_with_gap(by_state, state, initial)? {
                        let place = self.line(&self.entries[row as usize]);
                        let hint = format!(
                            "did you mean `{}`, which lacks this transition?",
                            self.name(meant)
                        );
                        doubts.push(slips::never_entered(self.name(state), place).hint(hint));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether the file's count of states vouches for this one.
    fn is_counted_in(&self, state: usize) -> bool {
        let name = self.name(state);
        let is_rival =
            |other| !slips::are_numbered_alike(name, other) && slips::is_near(name, other);
        matches!(self.declared, Declared::Counted)
            && (self.states() > slips::MOST_TYPED_STATES || !self.names().any(is_rival))
    }

    /// A state of a similar name that lacks all the transitions of this one.
    fn state_with_gap(
        &mut self,
        by_state: &Adjacency,
        state: usize,
        initial: usize,
    ) -> Bounded<Option<usize>> {
        let own = self.continued(by_state.successors(state))?;
        if own == self.valid || own == Bdd::FALSE {
            return Ok(None);
        }
        for other in 0..self.states() {
            let (name, rival) = (self.name(state), self.name(other));
            // Many an initial state is never entered again.
            if slips::is_near(name, rival)
                && !(state == initial && (name.len() < 3 || slips::are_numbered_alike(name, rival)))
            {
                let theirs = self.continued(by_state.successors(other))?;
                if self.builder.bdds.and(own, theirs)? == Bdd::FALSE {
                    return Ok(Some(other));
                }
            }
        }
        Ok(None)
    }

    /// Returns an error if two of the entries disagree.
    fn add_state(
        &mut self,
        state: usize,
        entries: &[Entry],
        outputs: &mut Vec<(Bdd, Bdd)>,
        doubts: &mut Vec<Diagnostic>,
    ) -> Bounded<Option<Diagnostic>> {
        outputs.clear();
        outputs.resize(self.interface.outputs.width(), (Bdd::FALSE, Bdd::FALSE));
        let (mut covered, mut repeated) = (Bdd::FALSE, None);
        for (index, entry) in entries.iter().enumerate() {
            if self.builder.bdds.and(covered, entry.guard)? != Bdd::FALSE {
                for earlier in &entries[..index] {
                    if let Some(error) = self.clash(state, earlier, entry)? {
                        return Ok(Some(error));
                    }
                    let key = |it: &Entry| (it.from, it.guard, it.next, it.outputs);
                    repeated =
                        repeated.or((key(earlier) == key(entry)).then_some([entry, earlier]));
                }
            }
            let bdds = &mut self.builder.bdds;
            covered = bdds.or(covered, entry.guard)?;
            for ((one, zero), value) in
                outputs.iter_mut().zip(self.patterns.get(entry.outputs as usize))
            {
                if let Some(value) = *value {
                    let demand = if value { one } else { zero };
                    *demand = bdds.or(*demand, entry.guard)?;
                }
            }
        }
        if let Some([again, first]) = repeated
            && doubts.len() < slips::MOST_WARNINGS
            && let Some(values) = self.example(self.valid, !covered)?
        {
            let name = self.name(state);
            let message = format!("state `{name}` has one row twice, and none for {values}");
            let warning = Diagnostic::new(Code::Guessed, message);
            doubts.push(
                warning.label(self.line(again), "this repeats").label(self.line(first), "this"),
            );
        }
        let arcs =
            entries.iter().filter(|it| it.next != ANY).map(|it| (it.guard, it.next as usize));
        self.builder.add_state(arcs, outputs).map(|()| None)
    }

    fn clash(&mut self, state: usize, one: &Entry, other: &Entry) -> Bounded<Option<Diagnostic>> {
        let [ones, others] = [one, other].map(|it| self.patterns.get(it.outputs as usize));
        let what = if one.next != other.next && one.next != ANY && other.next != ANY {
            "next state"
        } else if ones
            .iter()
            .zip(others)
            .any(|pair| matches!(pair, (Some(one), Some(other)) if one != other))
        {
            "output"
        } else {
            return Ok(None);
        };
        let Some(values) = self.example(one.guard, other.guard)? else { return Ok(None) };
        let occasion = if values.is_empty() {
            "and no input picks one".to_owned()
        } else {
            format!("for {values}")
        };
        let message = format!("state `{}` has two rows {occasion}", self.name(state));
        let error = Diagnostic::new(Code::Overlap, message)
            .label(self.line(other), format!("this gives another {what}"))
            .label(self.line(one), "than this does");
        Ok(Some(error.hint("a machine must be deterministic")))
    }

    /// An input on which both conditions hold, as text.
    fn example(&mut self, one: Bdd, other: Bdd) -> Bounded<Option<String>> {
        let (both, inputs) = (self.builder.bdds.and(one, other)?, &self.interface.inputs);
        Ok(self
            .builder
            .bdds
            .first_model(both, inputs.width())
            .map(|bits| assignment(inputs, &bits)))
    }
}

/// `a = 1, b = 0`.
pub(super) fn assignment(ports: &Ports, bits: &[bool]) -> String {
    let values = ports.iter().zip(ports.show(&specified(bits)));
    values.map(|(port, value)| format!("{} = {value}", port.name)).collect::<Vec<_>>().join(", ")
}

/// The bits of a value of a type, which are all open if there is no text.
pub(super) fn pattern_of(kind: &Type, text: Option<&str>) -> Option<Vec<Option<bool>>> {
    let (Some(text), mut bits) = (text, vec![false; kind.width()]) else {
        return Some(vec![None; kind.width()]);
    };
    kind.read(text, &mut bits).ok().map(|()| specified(&bits))
}
