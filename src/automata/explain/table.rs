//! A small machine with every entry listed, as a truth table or a state table.

use crate::base::ports::{Interface, Ports, Type, specified};
use crate::base::support::{Interner, digits, spread};
use crate::base::working::Working;
use crate::ir::equations::{Equations, Values};
use crate::ir::machine::Machine;

/// The most pairs of a state and an input.
pub(crate) const MOST_ROWS: usize = 4096;
/// With more inputs than this, each gets a row and not a column.
pub(crate) const MOST_COLUMNS: usize = 8;

/// The outputs, and the next state if it is specified.
type Entry<State> = (Vec<Option<bool>>, Option<State>);

pub(crate) struct StateTable {
    interface: Interface,
    pub(crate) names: Vec<String>,
    letters: Vec<Vec<bool>>,
    /// For each state and letter.
    entries: Vec<Vec<Entry<usize>>>,
    /// Whether the outputs belong to the states.
    pub(crate) is_moore: bool,
}

pub(crate) fn titles(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// Every input in the order of a truth table, or `None` if there are more than [`MOST_ROWS`].
pub(crate) fn letters(inputs: &Ports) -> Option<Vec<Vec<bool>>> {
    inputs.iter().try_fold(vec![Vec::new()], |before, port| {
        let codes = match &port.kind {
            Type::Letter(alphabet) => alphabet.codes.clone(),
            _ if port.width() > MOST_ROWS.ilog2() as usize => return None,
            _ => (0..1 << port.width()).collect(),
        };
        let longer = |start: &Vec<bool>, code: u64| -> Vec<bool> {
            start.iter().copied().chain((0..port.width()).map(|bit| code >> bit & 1 == 1)).collect()
        };
        let all = before.iter().flat_map(|start| codes.iter().map(move |&it| longer(start, it)));
        (before.len() * codes.len() <= MOST_ROWS).then(|| all.collect())
    })
}

/// One tick of flat equations, from any values of their delays.
pub(crate) fn tick(
    Equations { circuit, behaviour, .. }: &Equations,
    values: &mut Values,
    state: &[bool],
    letter: &[bool],
) -> Entry<Vec<bool>> {
    values.set_inputs(letter);
    for (delay, &bit) in circuit.delays.iter().zip(state) {
        values.set(delay.output, spread(bit));
    }
    values.settle();
    let outputs = behaviour.values.iter().zip(&behaviour.cares);
    let next = || circuit.delays.iter().map(|it| values.holds(it.next)).collect();
    (
        outputs.map(|(&value, &care)| values.holds(care).then(|| values.holds(value))).collect(),
        values.holds(behaviour.continues).then(next),
    )
}

impl StateTable {
    /// `None` if it has more than [`MOST_ROWS`] entries.
    pub(crate) fn of(machine: &Machine, is_moore: bool) -> Option<Self> {
        let (interface, states) = (machine.interface.clone(), 0..machine.states());
        let letters =
            letters(&interface.inputs).filter(|it| it.len() * states.len() <= MOST_ROWS)?;
        let row = |state| letters.iter().map(|letter| machine.step(state, letter)).collect();
        let entries = states.clone().map(row).collect();
        let names = states.map(|state| machine.state_name(state)).collect();
        Some(Self { interface, names, letters, entries, is_moore })
    }

    /// For a DFA: the output of each state is whether it accepts.
    pub(crate) fn accepting(mut self, accepts: &[bool]) -> Self {
        for (row, &accepts) in self.entries.iter_mut().zip(accepts) {
            row.iter_mut().for_each(|entry| entry.0 = vec![Some(accepts)]);
        }
        Self { is_moore: true, ..self }
    }

    /// The states that flat equations reach, each named by the values of the delays in `order`.
    pub(crate) fn of_equations(equations: &Equations, order: &[usize]) -> Option<Self> {
        let (interface, circuit) = (equations.interface.clone(), &equations.circuit);
        let (letters, mut values) = (letters(&interface.inputs)?, Values::new(circuit));
        let (mut states, mut entries) = (Interner::default(), Vec::<Vec<Entry<usize>>>::new());
        states.intern(&Vec::from_iter(circuit.delays.iter().map(|it| it.initial)));
        while entries.len() < states.len() {
            if states.len() * letters.len() > MOST_ROWS {
                return None;
            }
            let state = states.get(entries.len()).to_vec();
            let row = letters.iter().map(|letter| {
                let (outputs, next) = tick(equations, &mut values, &state, letter);
                (outputs, next.map(|next| states.intern(&next)))
            });
            entries.push(row.collect());
        }
        let name = |state: usize| digits(order.iter().map(|&delay| states.get(state)[delay]));
        let names = (0..states.len()).map(name).collect();
        let is_moore = states.len() > 1
            && !interface.outputs.is_empty()
            && entries.iter().all(|row| row.iter().all(|entry| entry.0 == row[0].0));
        Some(Self { interface, names, letters, entries, is_moore })
    }

    fn next(&self, entry: &Entry<usize>) -> String {
        entry.1.map_or("_", |next| &self.names[next]).to_owned()
    }

    /// The titles, and a row for each state and input. Without `has_states` it is a truth table.
    pub(crate) fn flat(&self, has_states: bool) -> (Vec<String>, Vec<Vec<String>>) {
        let Interface { inputs, outputs, .. } = &self.interface;
        let row = |state: &str, inputs: Vec<String>, next: &str, outputs: Vec<String>| {
            let [state, next] = [state, next].map(|it| has_states.then(|| it.to_owned()));
            Vec::from_iter(state.into_iter().chain(inputs).chain(next).chain(outputs))
        };
        let names = |ports: &Ports| ports.iter().map(|port| port.name.clone()).collect();
        let mut rows = Vec::new();
        for (name, entries) in self.names.iter().zip(&self.entries) {
            rows.extend(self.letters.iter().zip(entries).map(|(letter, entry)| {
                let letter = inputs.show(&specified(letter));
                row(name, letter, &self.next(entry), outputs.show(&entry.0))
            }));
        }
        (row("state", names(inputs), "next state", names(outputs)), rows)
    }

    /// A row for each state and a column for each input, if those are few.
    pub(crate) fn show(&self, working: &mut Working) {
        let Interface { inputs, outputs, .. } = &self.interface;
        if self.letters.len() > MOST_COLUMNS {
            let (header, rows) = self.flat(true);
            working.table(header, rows);
            return;
        }
        let mut header = titles(&["state"]);
        header.extend(self.letters.iter().map(|letter| {
            let values = inputs.iter().zip(inputs.show(&specified(letter)));
            let values = Vec::from_iter(values.map(|(port, it)| format!("{}={it}", port.name)));
            if values.is_empty() { "next state".to_owned() } else { values.join(" ") }
        }));
        let names = Vec::from_iter(outputs.iter().map(|port| port.name.clone()));
        let are_in_cells = !self.is_moore && !names.is_empty();
        if are_in_cells {
            working.line(format!("Each entry is: next state / {}", names.join(", ")));
        } else {
            header.extend(names);
        }
        let cell = |entry: &Entry<usize>| match are_in_cells {
            true => format!("{} / {}", self.next(entry), outputs.show(&entry.0).join(", ")),
            false => self.next(entry),
        };
        let rows = self.names.iter().zip(&self.entries).map(|(name, entries)| {
            let own = if self.is_moore { outputs.show(&entries[0].0) } else { Default::default() };
            [name.clone()].into_iter().chain(entries.iter().map(cell)).chain(own).collect()
        });
        working.table(header, rows);
    }
}
