//! The canonical table to a machine.

use rustc_hash::{FxHashMap, FxHashSet};

use super::marks::{Marks, Shown};
use super::ports::{self, bits};
use super::sheet::{Record, admit_cells, is_open, is_output, is_titled};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::ports::Interface;
use crate::formats::listing::Listing;
use crate::formats::nfa::{Nfa, State, is_empty_word};
use crate::formats::{Input, Read};

/// The columns are the state, the inputs, the next state and the outputs.
pub(super) struct Table {
    pub(super) header: Record,
    pub(super) next: usize,
    pub(super) rows: Vec<Record>,
}

/// The states in a cell of an acceptor: one, or a set such as `{p, q}`.
pub(super) fn members(cell: &str, is_state: impl Fn(&str) -> bool) -> Vec<&str> {
    if is_state(cell) {
        return vec![cell];
    }
    let names = cell.split(['{', '}', ',', ';', ' ']);
    names
        .filter(|name| !is_open(name) && !["", "∅", "Ø", "ø", "φ", "ϕ", "Φ"].contains(name))
        .collect()
}

impl Table {
    fn has_outputs(&self) -> bool {
        self.next + 1 < self.header.cells.len()
    }

    /// Adds an output that each state shows whatever the input.
    pub(super) fn add_moore_output(&mut self, title: String, shown: Vec<Shown>) {
        let (open, mut seen) =
            (vec!["_".to_owned(); self.header.cells.len() - 1], FxHashSet::default());
        self.header.cells.push(title);
        self.rows.iter_mut().for_each(|row| row.cells.push("_".to_owned()));
        for (state, output, span) in shown {
            if seen.insert((state.clone(), output.clone())) {
                self.rows.push(Record { cells: [&[state], &open[..], &[output]].concat(), span });
            }
        }
    }

    /// Whether a column has several values, but one in all the rows of each state, of which there are several.
    fn follows_state(&self, column: usize) -> bool {
        let mut values = FxHashMap::default();
        let agrees = self.rows.iter().all(|row| {
            let (value, rows) = values.entry(row.cell(0)).or_insert((row.cell(column), 0));
            *rows += 1;
            *value == row.cell(column)
        });
        let given = values.values().filter(|(value, rows)| !is_open(value) && *rows > 1);
        agrees
            && given.map(|(value, _)| value).collect::<FxHashSet<_>>().len()
                > usize::from(self.has_outputs())
    }

    /// A column before the next state is an input, unless the table has no other output and the state
    /// alone decides it.
    pub(super) fn find_moore_outputs(
        &mut self,
        input: &Input<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (has_outputs, span) = (self.has_outputs(), self.header.span);
        let is_titled_so = |title: &str| is_output(title) || is_titled(title, &["z"]);
        let is_found = |&column: &usize| {
            !has_outputs && is_output(self.header.cell(column)) || self.follows_state(column)
        };
        let found: Vec<usize> = (1..self.next).filter(is_found).collect();
        if has_outputs {
            warnings.extend(found.first().map(|&column| {
                let message =
                    format!("the column `{}` is taken as an input", self.header.cell(column));
                let warning = Diagnostic::new(Code::Guessed, message)
                    .label(span, "though each state has only one value of it");
                warning.hint("an output stands after `next state`")
            }));
            return Ok(());
        }
        admit_cells(input, self.rows.len() * found.len(), self.header.cells.len())?;
        let are_moore: Vec<bool> = found.iter().map(|&column| self.follows_state(column)).collect();
        for (moved, (column, is_moore)) in found.into_iter().zip(are_moore).enumerate() {
            let column = column - moved;
            let title = self.header.cells.remove(column);
            if !is_titled_so(&title) && moved == 0 {
                let warning = Diagnostic::new(
                    Code::Guessed,
                    format!("the column `{title}` is taken as an output"),
                )
                .label(
                    span,
                    "no column follows `next state`, and the state alone decides this one",
                );
                warnings.push(warning.hint("put the outputs after `next state`"));
            }
            self.next -= 1;
            if is_moore {
                let taken =
                    |row: &mut Record| (row.cells[0].clone(), row.cells.remove(column), row.span);
                let shown = self.rows.iter_mut().map(taken).collect();
                self.add_moore_output(title, shown);
            } else {
                self.header.cells.push(title);
                self.rows.iter_mut().for_each(|row| row.cells[column..].rotate_left(1));
            }
        }
        Ok(())
    }

    pub(super) fn read(
        self,
        input: &Input<'_>,
        marks: &Marks,
        has_ports: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Read, Diagnostic> {
        match (self.has_outputs(), marks.accepting.first()) {
            (false, Some(_)) => return self.read_acceptor(input, marks, warnings),
            (false, None) => {
                let warning = Diagnostic::new(
                    Code::Guessed,
                    "this table has no outputs, so all its states are alike",
                );
                let hint = "give it a column `output` after the next states, or mark accepting states with `*`";
                warnings.push(warning.label(self.header.span, "no column is one").hint(hint));
            }
            (true, Some((name, span))) => {
                let warning =
                    Diagnostic::new(Code::Skipped, format!("that `{name}` accepts is passed over"));
                warnings.push(warning.label(*span, "a table with outputs has no accepting states"));
            }
            (true, None) => {}
        }
        let mut listing = Listing::new(input, self.interface(input, has_ports, warnings)?)?;
        self.rows
            .iter()
            .filter(|row| !is_open(row.cell(0)))
            .for_each(|row| _ = listing.state(row.cell(0)));
        for row in &self.rows {
            let Interface { inputs, outputs, .. } = &listing.interface;
            let (inputs, outputs) = (bits(row, inputs, 1)?, bits(row, outputs, self.next + 1)?);
            let ends = [row.cell(0), marks.bare(row.cell(self.next))]
                .map(|name| (!is_open(name)).then(|| listing.state(name)));
            let label = listing.label(&inputs, &outputs)?;
            listing.add(ends, label, row.span)?;
        }
        let initial = marks.initial.first().map_or(0, |(name, _)| listing.state(name));
        if let Some((_, span)) =
            marks.initial.iter().find(|(name, _)| listing.state(name) != initial)
        {
            let error = Diagnostic::new(Code::Table, "this table has two initial states");
            return Err(error.label(*span, "the second").hint("a machine has one"));
        }
        listing.finish(initial, warnings).map(Read::from)
    }

    fn interface(
        &self,
        input: &Input<'_>,
        has_ports: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Interface, Diagnostic> {
        let interface = ports::interface(input, &self.header, self.next, &self.rows)?;
        let columns = (1..self.header.cells.len()).filter(|&it| it != self.next && !has_ports);
        let doubts = interface.ports().zip(columns).map(|(port, it)| {
            let of_input = || ports::odd_letter(port, it, &self.rows).filter(|_| it < self.next);
            of_input()
                .or_else(|| ports::doubt(port, it, &self.rows))
                .or_else(|| ports::lost_zeros(port, it, &self.rows))
        });
        warnings.extend(doubts.flatten());
        Ok(interface)
    }

    fn read_acceptor(
        mut self,
        input: &Input<'_>,
        marks: &Marks,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Read, Diagnostic> {
        let take_empty_word = |row: &mut Record| {
            let is_empty = self.next == 2 && is_empty_word(row.cell(1));
            is_empty.then(|| row.cells[1] = "_".to_owned()).is_some()
        };
        let are_empty_moves: Vec<bool> = self.rows.iter_mut().map(take_empty_word).collect();
        let inputs = ports::interface(input, &self.header, self.next, &self.rows)?.inputs;
        let doubts =
            inputs.iter().zip(1..).map(|(port, it)| ports::odd_letter(port, it, &self.rows));
        warnings.extend(doubts.flatten());
        let (mut nfa, mut numbers) = (input.acceptor(inputs.clone()), FxHashMap::default());
        let mut number = |nfa: &mut Nfa, name: &str, place, is_declared| {
            *numbers.entry(name.to_owned()).or_insert_with(|| {
                let name = name.to_owned();
                nfa.states.push(State {
                    name,
                    is_initial: false,
                    accepts: false,
                    is_declared,
                    place,
                });
                nfa.states.len() - 1
            })
        };
        let named = || self.rows.iter().filter(|row| !is_open(row.cell(0)));
        let declared: FxHashSet<&str> = named().map(|row| row.cell(0)).collect();
        named().for_each(|row| _ = number(&mut nfa, row.cell(0), row.span, true));
        for (row, is_empty_move) in self.rows.iter().zip(are_empty_moves) {
            let stopped = |limit| input.over_limit(limit);
            let guard = nfa.bdds.cube(&bits(row, &inputs, 1)?).map_err(stopped)?;
            let own =
                (!is_open(row.cell(0))).then(|| number(&mut nfa, row.cell(0), row.span, true));
            for name in members(marks.bare(row.cell(self.next)), |cell| declared.contains(cell)) {
                let to = number(&mut nfa, marks.bare(name), row.span, false);
                for from in own.map_or(0..declared.len(), |own| own..own + 1) {
                    nfa.add_arc(from, (!is_empty_move).then_some(guard), to).map_err(stopped)?;
                }
            }
        }
        for (name, span) in &marks.accepting {
            let state = number(&mut nfa, name, *span, true);
            nfa.states[state].accepts = true;
        }
        nfa.states[0].is_initial = marks.initial.is_empty();
        for (name, span) in &marks.initial {
            let state = number(&mut nfa, name, *span, true);
            nfa.states[state].is_initial = true;
        }
        input.accepting(nfa, warnings)
    }
}
