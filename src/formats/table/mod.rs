//! State tables and truth tables as CSV.
//!
//! The canonical state table has a row for each state and input: `state, inputs..., next state,
//! outputs...`. Every other layout is first brought into that one.

mod canonical;
mod grid;
mod layout;
mod marks;
mod ports;
mod sheet;
mod truth;
mod write;

pub(crate) use write::write;

use super::cells::is_remark;
use super::{Input, Read, signature};
use crate::base::diagnostic::Diagnostic;
use sheet::{Record, check_quotes, is_next, is_titled, records};

/// So many rows at the top are searched for the header.
const TOP_ROWS: usize = 24;

/// The kind of table that has its header in some row.
#[derive(Clone, Copy)]
enum Kind {
    /// With the column of the state.
    States(usize),
    Truth,
}

/// Tells whether the first of some rows is a header.
type Test = fn(&[Record]) -> Option<Kind>;

/// Returns the delimiter, the number of rows before the header, and the kind.
fn find_header(input: &Input<'_>) -> Option<(u8, usize, Kind)> {
    let tops =
        [b',', b';', b'\t'].map(|it| (it, records(input, it).take(TOP_ROWS).collect::<Vec<_>>()));
    let tests: [Test; 2] = [
        |rows| titled_state(&rows[0]).filter(|&it| !truth::has_input(rows, it)).map(Kind::States),
        |rows| {
            grid::untitled_state(rows)
                .map(Kind::States)
                .or(truth::starts(rows).then_some(Kind::Truth))
        },
    ];
    tests.iter().find_map(|test| {
        tops.iter().find_map(|(delimiter, top)| {
            let mut rows = (0..top.len()).filter(|&row| top[row].cells.len() > 1);
            rows.find_map(|row| Some((*delimiter, row, test(&top[row..])?)))
        })
    })
}

fn titled_state(header: &Record) -> Option<usize> {
    // `state/output` heads a column with cells such as `A/0`.
    let find = |titles: &[&str]| {
        header
            .cells
            .iter()
            .position(|cell| is_titled(cell.split(['/', '\\']).next().unwrap_or(cell), titles))
    };
    let has_next =
        header.cells.iter().any(|cell| is_next(cell) || is_titled(cell, &["to", "target"]));
    let exact = header.cells.iter().position(|cell| cell.eq_ignore_ascii_case("state"));
    let spelt_out = find(&["state", "present state", "current state"]);
    exact.or(spelt_out).or_else(|| {
        find(&["states", "ps", "present", "current", "from", "source"]).filter(|_| has_next)
    })
}

/// Whether a text of unknown format starts as a table does.
pub(super) fn is_table(input: &Input<'_>) -> bool {
    find_header(input).is_some()
}

pub(super) fn read<'a>(
    input: &'a Input<'a>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    input.decoded(input.text)?;
    let (delimiter, title_rows, kind) = find_header(input).ok_or_else(|| {
        let expected = "expected a header with a column `state`, or one above rows of bits";
        input
            .error(
                input.rest_of_line(0),
                "this is neither a state table nor a truth table",
                expected,
            )
            .hint("write `state,x,next state,z`; to run a trace, pass it to `aut sim --input`")
    })?;
    let mut rows = records(input, delimiter);
    let above = rows.by_ref().take(title_rows).last();
    let mut rows: Vec<Record> = rows.collect();
    let width = rows[0].cells.len();
    // Where the ports are declared, any text may be a letter.
    let has_ports = signature::read(input)?.is_some();
    warnings.extend(check_quotes(input, delimiter, width)?.filter(|_| !has_ports));
    let mut is_header = true;
    rows.retain(|row| {
        std::mem::take(&mut is_header)
            || has_ports
            || row.cells.len() >= width
            || !is_remark(row.cell(0))
    });
    match kind {
        Kind::States(state) => layout::read(input, above, rows, state, has_ports, warnings),
        Kind::Truth => truth::read(input, above, rows, warnings),
    }
}
