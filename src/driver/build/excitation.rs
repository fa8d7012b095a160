//! Structural synthesis as it is done by hand: from the coded transition table to an equation for each
//! input of each flip-flop. Then, what the network that was built does with the unused codes.

use std::collections::{BTreeMap, BTreeSet};

use super::Built;
use crate::automata::explain::{MOST_COLUMNS, MOST_STATES, letters, tick, titles};
use crate::base::diagnostic::Report;
use crate::base::limit::{Bounded, Effort};
use crate::base::support::{counted, digits, number_of};
use crate::base::working::Working;
use crate::driver::simplify::SmallOutput;
use crate::engines::boolean::{self, Function, Goal, Part, Pattern, Term};
use crate::ir::equations::{Equations, Values};
use crate::ir::logic::Body;
use crate::ir::machine::Machine;
use crate::synth::classical::Method;

/// The most flip-flops and input bits together.
const MOST_VARIABLES: usize = 10;
/// With more output bits than this, the tables are about the flip-flops alone.
const MOST_OUTPUTS: usize = 16;
/// The most unused codes that are listed.
const MOST_UNUSED: usize = 64;

/// The values of the flip-flops, with the first as the lowest bit.
type Code = usize;

fn written(code: Code, width: usize) -> String {
    digits((0..width).rev().map(|bit| code >> bit & 1 == 1))
}

fn digit(bit: Option<bool>) -> String {
    digits([bit])
}

#[derive(Clone)]
struct Entry {
    next: Option<Code>,
    outputs: Vec<Option<bool>>,
}

/// For each code in use, the names of the states that it stands for, and an entry for each letter.
type Coded = BTreeMap<Code, (Vec<String>, Vec<Entry>)>;

struct Sheet<'a> {
    built: &'a Built,
    letters: Vec<Vec<bool>>,
    /// The names of the input bits, in the order of a truth table.
    inputs: Vec<String>,
    outputs: Vec<String>,
}

impl Built {
    pub(crate) fn excitation(&self) -> Result<Working, Report> {
        let (network, mut working) = (&self.network, Working::default());
        let (ports, outputs) = (&network.interface.inputs, &network.interface.outputs);
        let coding = self.coding.as_deref();
        let width = coding.map_or(network.flip_flops.len(), |(_, codes)| codes.0[0].len());
        // Where every element delays, the flip-flops are no code of the design's state.
        if width == 0 || self.shift > 0 || self.time_scale > 1 {
            return Ok(working);
        }
        working.heading("Coded transition table");
        let is_small = width.max(network.flip_flops.len()) + ports.width() <= MOST_VARIABLES;
        let Some(letters) = is_small.then(|| letters(ports)).flatten() else {
            working.line(format!(
                "There are more than {MOST_VARIABLES} flip-flops and input bits, too many to show it."
            ));
            return Ok(working);
        };
        let shown = if outputs.width() <= MOST_OUTPUTS { outputs.columns() } else { Vec::new() };
        let sheet = Sheet {
            built: self,
            letters,
            inputs: ports.columns().into_iter().map(|bit| ports.bit_name(bit)).collect(),
            outputs: shown.into_iter().map(|bit| outputs.bit_name(bit)).collect(),
        };
        let actual = sheet.actual(&network.equations());
        let machine = match (coding, &self.design.checked().body) {
            (Some((machine, _)), _) => Some(machine),
            (None, Body::Table(table)) if table.states() <= MOST_STATES => Some(table),
            _ => None,
        };
        let initial = number_of(&Vec::from_iter(network.flip_flops.iter().map(|it| it.initial)));
        let reached = sheet.walk(machine, initial, |code, letter, _| actual[code][letter].clone());
        let own_names = sheet.distinct(
            network.flip_flops.iter().map(|it| it.name.as_deref().map(str::to_owned)).collect(),
        );
        let (mut coded, names) = match coding {
            None => (reached.clone(), own_names.clone()),
            Some((machine, codes)) => {
                let entry = |_, _, next: Option<usize>| Entry {
                    next: next.map(|state| number_of(&codes.0[state])),
                    outputs: Vec::new(),
                };
                let coded = sheet.walk(Some(machine), number_of(&codes.0[0]), entry);
                (coded, sheet.distinct(vec![None; width]))
            }
        };
        if let Some((_, codes)) = coding.filter(|_| self.is_safe) {
            let outputs = vec![None; outputs.width()];
            let entries =
                vec![Entry { next: Some(number_of(&codes.0[0])), outputs }; sheet.letters.len()];
            for code in 0..1 << width {
                coded.entry(code).or_insert_with(|| (vec!["(unused)".to_owned()], entries.clone()));
            }
        }
        sheet
            .tables(&coded, &names, &mut working)
            .map_err(|limit| self.design.over_limit("explaining", limit))?;
        sheet.unused(&actual, &reached, &own_names, &mut working);
        Ok(working)
    }
}

impl Sheet<'_> {
    /// Whether the method has shown the very equations from which the network is built.
    fn has_own_equations(&self) -> bool {
        [Method::Graph, Method::Novansky].iter().any(|it| it.name() == self.built.origin)
    }

    /// The name of each flip-flop, or else `q` and its number, kept apart from those of the ports.
    fn distinct(&self, names: Vec<Option<String>>) -> Vec<String> {
        let mut taken = self.inputs.clone();
        let names = names.into_iter().enumerate().map(|(bit, name)| {
            // A flip-flop that the user named like an output is that output.
            let outputs = if name.is_some() { &[][..] } else { &self.outputs };
            let mut name = name.unwrap_or_else(|| format!("q{bit}"));
            while taken.contains(&name) || outputs.contains(&name) {
                name.push('_');
            }
            taken.push(name.clone());
            name
        });
        names.collect()
    }

    /// What the network does on each code and letter.
    fn actual(&self, equations: &Equations) -> Vec<Vec<Entry>> {
        let (width, mut values) = (equations.circuit.delays.len(), Values::new(&equations.circuit));
        let row = |code: Code| {
            let state = Vec::from_iter((0..width).map(|bit| code >> bit & 1 == 1));
            let entries = self.letters.iter().map(|letter| {
                let (outputs, next) = tick(equations, &mut values, &state, letter);
                Entry { next: next.as_deref().map(number_of), outputs }
            });
            entries.collect()
        };
        (0..1 << width).map(row).collect()
    }

    /// Follows the codes beside the states of a machine, and keeps only what that specifies. `step` takes
    /// a code, the number of a letter and the machine's next state. Without a machine all is kept.
    fn walk(
        &self,
        machine: Option<&Machine>,
        initial: Code,
        step: impl Fn(Code, usize, Option<usize>) -> Entry,
    ) -> Coded {
        let outputs = vec![None; self.built.network.interface.outputs.width()];
        let open = vec![Entry { next: None, outputs }; self.letters.len()];
        let (mut seen, mut pending) = (BTreeSet::from([(0, initial)]), vec![(0, initial)]);
        let mut coded = Coded::new();
        while let Some((state, code)) = pending.pop() {
            let (names, entries) = coded.entry(code).or_insert_with(|| (Vec::new(), open.clone()));
            names.extend(machine.map(|it| it.state_name(state)));
            for (number, (letter, entry)) in self.letters.iter().zip(entries).enumerate() {
                let (asked, next) = machine.map(|it| it.step(state, letter)).unzip();
                let next = next.unwrap_or(Some(0));
                let own = step(code, number, next);
                for (bit, asked) in entry.outputs.iter_mut().zip(asked.unwrap_or(own.outputs)) {
                    *bit = bit.or(asked);
                }
                if let Some(pair) = next.zip(own.next) {
                    entry.next = own.next;
                    pending.extend(seen.insert(pair).then_some(pair));
                }
            }
        }
        coded
    }

    /// The bits of a letter as a number, with the first column highest.
    fn number(&self, letter: &[bool]) -> usize {
        let columns = self.built.network.interface.inputs.columns();
        columns.into_iter().fold(0, |number, bit| number << 1 | usize::from(letter[bit]))
    }

    fn tables(&self, coded: &Coded, names: &[String], working: &mut Working) -> Bounded<()> {
        let (network, width) = (&self.built.network, names.len());
        let (kind, shown) = (network.memory, network.interface.outputs.columns());
        let bits = Vec::from_iter(names.iter().rev().cloned());
        let pins =
            (0..width).rev().flat_map(|bit| (0..kind.pins().len()).map(move |pin| (bit, pin)));
        let pins = Vec::from_iter(pins);
        let pin_names = Vec::from_iter(pins.iter().map(|&(bit, pin)| {
            let number = names[bit].strip_prefix('q').filter(|it| it.parse::<u32>().is_ok());
            let is_free = |name: &String| {
                ![&self.inputs, &self.outputs, &bits].iter().any(|it| it.contains(name))
            };
            let short = number.map(|it| format!("{}{it}", kind.pins()[pin])).filter(is_free);
            short.unwrap_or_else(|| format!("{}({})", kind.pins()[pin], names[bit]))
        }));
        let variables = [bits.clone(), self.inputs.clone()].concat();
        let functions = [pin_names.clone(), self.outputs.clone()].concat();
        let mut tables = vec![vec![Part::Free; 1 << variables.len()]; functions.len()];
        let (mut transitions, mut excitations) = (Vec::new(), Vec::new());
        for (&code, (states, entries)) in coded {
            for (letter, Entry { next, outputs }) in self.letters.iter().zip(entries) {
                let row = code << self.inputs.len() | self.number(letter);
                let asked = pins.iter().map(|&(bit, pin)| {
                    kind.excitation(pin, code >> bit & 1 == 1, (*next)? >> bit & 1 == 1)
                });
                let outputs = shown.iter().take(self.outputs.len()).map(|&bit| outputs[bit]);
                let values = Vec::from_iter(asked.chain(outputs));
                for (table, value) in tables.iter_mut().zip(&values) {
                    table[row] =
                        value.map_or(Part::Free, |it| if it { Part::On } else { Part::Off });
                }
                let mut start = vec![states.join(" ")];
                start.extend(written(row, variables.len()).chars().map(String::from));
                start.extend((0..width).rev().map(|bit| digit(next.map(|it| it >> bit & 1 == 1))));
                let values = Vec::from_iter(values.into_iter().map(digit));
                excitations.push([&start[..], &values[..pins.len()]].concat());
                transitions.push([&start[..], &values[pins.len()..]].concat());
            }
        }
        let next = bits.iter().map(|name| format!("{name}+"));
        let start =
            Vec::from_iter(titles(&["state"]).into_iter().chain(variables.clone()).chain(next));
        let nameless = usize::from(coded.values().all(|it| it.0.is_empty()));
        let table = |working: &mut Working, last: &[String], rows: Vec<Vec<String>>| {
            let rows = rows.into_iter().map(|row| row[nameless..].to_vec());
            working.table([&start[nameless..], last].concat(), rows);
        };
        table(working, &self.outputs, transitions);
        let changes =
            [(false, false), (false, true), (true, false), (true, true)].map(|(from, to)| {
                let asked = (0..kind.pins().len()).map(|pin| kind.excitation(pin, from, to));
                Vec::from_iter([Some(from), Some(to)].into_iter().chain(asked).map(digit))
            });
        working
            .heading(format!("What the {} flip-flop needs", kind.name().to_uppercase()))
            .table(titles(&[&["q", "q+"][..], kind.pins()].concat()), changes)
            .heading("Excitation table");
        table(working, &pin_names, excitations);
        if self.has_own_equations() {
            return Ok(());
        }
        let mut equations = Vec::new();
        for (name, table) in functions.into_iter().zip(tables) {
            let chosen = self.shortest(&table)?;
            let own = SmallOutput { name, inputs: variables.clone(), table, chosen, cnf: false };
            own.show_map(working);
            equations.push(format!("{} = {}", own.name, own.formula(&own.chosen)));
        }
        working.heading("Equations, each simplified on its own");
        equations.into_iter().for_each(|equation| _ = working.line(equation));
        Ok(())
    }

    fn shortest(&self, table: &[Part]) -> Bounded<Vec<Pattern>> {
        let inputs = table.len().ilog2() as usize;
        let [on, off] = [Part::On, Part::Off].map(|part| {
            let rows = (0..table.len()).filter(|&row| table[row] == part);
            let cubes = rows.map(|value| Pattern { value, mask: table.len() - 1 }.cube(inputs));
            cubes.map(|literals| Term { literals, outputs: vec![0] }).collect()
        });
        let function = Function { off, rest: Part::Free, ..Function::sum(inputs, 1, on) };
        let goal = Goal { effort: Effort::Default, by_literals: false, shares: 1 };
        let mut terms = boolean::shortest(&function, goal, self.built.design.limits())?.terms;
        terms.sort();
        Ok(terms.iter().map(|term| Pattern::of(&term.literals, inputs)).collect())
    }

    fn unused(&self, actual: &[Vec<Entry>], used: &Coded, names: &[String], working: &mut Working) {
        let unused = Vec::from_iter((0..actual.len()).filter(|code| !used.contains_key(code)));
        working.heading("Unused codes, in the network that was built");
        if unused.is_empty() {
            working.line("Every code is in use.");
            return;
        }
        let successors = |code: Code| actual[code].iter().filter_map(|entry| entry.next);
        // The ticks until a code in use: on every input, and on the best one.
        let [surely, possibly] = [true, false].map(|on_all| {
            let mut ticks = BTreeMap::from_iter(used.keys().map(|&code| (code, 0)));
            for count in 1.. {
                let is_back = |code: Code| ticks.contains_key(&code);
                let fresh = unused.iter().filter(|&&code| match on_all {
                    _ if is_back(code) => false,
                    true => successors(code).all(is_back),
                    false => successors(code).any(is_back),
                });
                let fresh = Vec::from_iter(fresh.map(|&code| (code, count)));
                if fresh.is_empty() {
                    break;
                }
                ticks.extend(fresh);
            }
            ticks
        });
        let named = |code: Code| match used.get(&code).filter(|it| !it.0.is_empty()) {
            Some((states, _)) => format!("{} ({})", written(code, names.len()), states.join(" ")),
            None => written(code, names.len()),
        };
        let has_columns = (2..=MOST_COLUMNS).contains(&self.letters.len());
        let mut header = vec![Vec::from_iter(names.iter().rev().cloned()).join(" ")];
        match has_columns {
            true => header.extend(self.letters.iter().map(|letter| {
                let value = written(self.number(letter), self.inputs.len());
                format!("{}={value}", self.inputs.join(" "))
            })),
            false => header.push("leads to".to_owned()),
        }
        header.push("back in use".to_owned());
        let rows = unused.iter().take(MOST_UNUSED).map(|&code| {
            let mut row = vec![named(code)];
            match has_columns {
                true => row.extend(successors(code).map(named)),
                false => {
                    let distinct = BTreeSet::from_iter(successors(code)).into_iter();
                    row.push(Vec::from_iter(distinct.map(named)).join(", "));
                }
            }
            row.push(match surely.get(&code) {
                Some(&ticks) => format!("within {}", counted(ticks, "tick")),
                None if possibly.contains_key(&code) => "on some inputs only".to_owned(),
                None => "never".to_owned(),
            });
            row
        });
        if !self.has_own_equations() {
            working.line("It may fill the free entries in another way than the equations above.");
        }
        working.table(header, rows);
        if unused.len() > MOST_UNUSED {
            working.line(format!("{} more are left out.", unused.len() - MOST_UNUSED));
        }
        working.line(match actual.len() - surely.len() {
            0 => "It is self-starting: every input leads from an unused code to one in use.".to_owned(),
            count => format!(
                "It is not self-starting: from {} it can stay among the unused ones. `--safe` rules that out.",
                counted(count, "code")
            ),
        });
    }
}
