//! A run, as a table of values.

use std::fmt;

use crate::base::ports::{Ports, specified};
use crate::draw::{self, Signal};
use crate::ir::machine::Machine;

/// Runs longer than this are displayed by their beginning and their end.
const MOST_TICKS_SHOWN: usize = 40;

/// One port's name, and its value at each tick as a trace writes it. `_` is "unspecified".
type Rows = Vec<(String, Vec<String>)>;

/// A run that shows a fault or a difference, at its last tick.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The number of ticks.
    pub ticks: usize,
    /// Each input's name, and its value at each tick as a trace writes it.
    pub inputs: Rows,
    /// What the specification or the test asks of each output; `_` where anything will do.
    pub expected: Rows,
    /// What each output really is; `_` where it is unspecified.
    pub outputs: Rows,
    /// Whether a search for a shortest run has given up, and settled for this one.
    pub may_be_shorter: bool,
    /// If the run is endless: the tick from which the inputs repeat after the last one.
    pub loops_from: Option<usize>,
    /// The latches that have no initial value, and start at 1 in this run. The others start at 0.
    pub set_at_start: Vec<String>,
}

/// Turns a list of ticks into one row a port.
pub(super) fn rows(ports: &Ports, ticks: impl IntoIterator<Item = Vec<Option<bool>>>) -> Rows {
    transposed(ports, ticks.into_iter().map(|bits| ports.show(&bits)))
}

pub(super) fn transposed(ports: &Ports, ticks: impl Iterator<Item = Vec<String>>) -> Rows {
    let mut rows: Rows = ports.iter().map(|port| (port.name.clone(), Vec::new())).collect();
    for values in ticks {
        rows.iter_mut().zip(values).for_each(|((_, row), value)| row.push(value));
    }
    rows
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.table("expected", "given"))
    }
}

impl Run {
    /// Every row, with those that are expected before the real ones.
    pub(super) fn signals(&self) -> Vec<Signal<'_>> {
        let mut signals: Vec<Signal<'_>> = self
            .inputs
            .iter()
            .map(|(name, values)| Signal { name: name.clone(), values, is_input: true })
            .collect();
        for (name, values) in &self.outputs {
            let expected = self.expected.iter().find(|(own, _)| own == name);
            signals.extend(expected.map(|(_, values)| Signal {
                name: format!("{name} expected"),
                values,
                is_input: true,
            }));
            signals.push(Signal { name: name.clone(), values, is_input: false });
        }
        signals
    }

    /// The run as a waveform, for a terminal.
    pub fn waveform(&self) -> String {
        draw::waveform(&self.signals())
    }

    /// One that has only its inputs so far.
    pub(super) fn of_inputs(ports: &Ports, word: &[Vec<bool>]) -> Self {
        let inputs = rows(ports, word.iter().map(|tick| specified(tick)));
        Self { ticks: word.len(), inputs, ..Self::default() }
    }

    /// What two states answer to one word. The first goes under `expected`.
    pub(super) fn of_two(word: &[Vec<bool>], sides: [(&Machine, usize); 2]) -> Self {
        let [expected, outputs] = sides
            .map(|(machine, state)| rows(&machine.interface.outputs, machine.run(state, word)));
        Self { expected, outputs, ..Self::of_inputs(&sides[0].0.interface.inputs, word) }
    }

    /// A line for each row, with these words after the names of the two sets of outputs.
    pub fn table(&self, expected_title: &str, given_title: &str) -> String {
        let is_cut = self.ticks > MOST_TICKS_SHOWN;
        let shown: Vec<Option<usize>> = match is_cut {
            true => (0..10)
                .map(Some)
                .chain([None])
                .chain((self.ticks - 10..self.ticks).map(Some))
                .collect(),
            false => (0..self.ticks).map(Some).collect(),
        };
        let line = |label: String, value: &dyn Fn(usize) -> String| -> Vec<String> {
            [label]
                .into_iter()
                .chain(shown.iter().map(|tick| tick.map_or("...".to_owned(), value)))
                .collect()
        };
        let mut lines = vec![line("tick".to_owned(), &|tick| (tick + 1).to_string())];
        lines.extend(
            self.inputs
                .iter()
                .map(|(name, values)| line(name.clone(), &|tick| values[tick].clone())),
        );
        for (name, values) in &self.outputs {
            let expected = self.expected.iter().find(|(own, _)| own == name);
            lines.extend(expected.map(|(_, row)| {
                line(format!("{name} {expected_title}"), &|tick| row[tick].clone())
            }));
            lines.push(line(
                if expected.is_some() { format!("{name} {given_title}") } else { name.clone() },
                &|tick| values[tick].clone(),
            ));
        }
        let width = |column: usize| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..=shown.len()).map(width).collect();
        let text = |line: &Vec<String>| {
            let cells: String = line
                .iter()
                .zip(&widths)
                .skip(1)
                .map(|(cell, &width)| format!(" {cell:>width$}"))
                .collect();
            format!("  {:<1$} {cells}\n", line[0], widths[0])
        };
        lines.iter().map(text).collect()
    }
}
