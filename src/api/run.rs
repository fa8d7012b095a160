//! A run, as a table of values.

use std::fmt;

use crate::ports::Ports;

/// Runs longer than this are displayed by their beginning and their end.
const MOST_TICKS_SHOWN: usize = 40;

/// One port's name, and its value at each tick as a trace writes it. `_` is "unspecified".
type Rows = Vec<(String, Vec<String>)>;

/// A run that shows a fault. The fault is at its last tick.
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
}

/// Turns a list of ticks into one row a port.
pub(super) fn rows(ports: &Ports, ticks: impl IntoIterator<Item = Vec<Option<bool>>>) -> Rows {
    let mut rows: Rows = ports.iter().map(|port| (port.name.clone(), Vec::new())).collect();
    for bits in ticks {
        rows.iter_mut().zip(ports.show(&bits)).for_each(|(row, value)| row.1.push(value));
    }
    rows
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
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
            let expected = self.expected.iter().find(|row| row.0 == *name);
            lines.extend(
                expected.map(|row| line(format!("{name} expected"), &|tick| row.1[tick].clone())),
            );
            lines.push(line(
                if expected.is_some() { format!("{name} given") } else { name.clone() },
                &|tick| values[tick].clone(),
            ));
        }
        let width = |column: usize| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..=shown.len()).map(width).collect();
        for line in &lines {
            write!(out, "  {:<1$} ", line[0], widths[0])?;
            line.iter()
                .zip(&widths)
                .skip(1)
                .try_for_each(|(cell, &width)| write!(out, " {cell:>width$}"))?;
            writeln!(out)?;
        }
        Ok(())
    }
}
