//! The rows and cells of a CSV file, and the words by which columns are known.

use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::Limit;
use crate::formats::Input;
use crate::formats::cells::{STRAY_QUOTE, holds_a_row, unguarded};

/// No port can have this name.
pub(super) const NEXT: &str = "next state";

/// A row with something in it.
#[derive(Clone)]
pub(super) struct Record {
    pub(super) cells: Vec<String>,
    pub(super) span: Span,
}

impl Record {
    /// Empty past the end of the row.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn fail(&self, message: String) -> Diagnostic {
        Diagnostic::new(Code::Table, message).label(self.span, "in this row")
    }

    pub(super) fn lacks(&self, column: usize) -> Diagnostic {
        self.fail(format!("column {} is empty", column + 1))
            .hint("write `_` for \"any\" or \"unspecified\"")
    }
}

/// The cells as they are written, and the first line of each row.
fn raw_records(
    input: &Input<'_>,
    delimiter: u8,
) -> impl Iterator<Item = (csv::StringRecord, Span)> {
    // The comment that declares the ports is no CSV, and its quotes must not be taken as such.
    let comment: usize = input
        .text
        .split_inclusive('\n')
        .take_while(|line| line.trim().is_empty() || line.starts_with("# aut:"))
        .map(str::len)
        .sum();
    let (body, mut reader) = (&input.text[comment..], csv::ReaderBuilder::new());
    let reader =
        reader.has_headers(false).flexible(true).delimiter(delimiter).from_reader(body.as_bytes());
    reader.into_records().map_while(Result::ok).filter_map(|record| {
        let line =
            body[record.position()?.byte() as usize..].trim_start_matches('\n').lines().next()?;
        Some((record, input.span(line)))
    })
}

pub(super) fn records(input: &Input<'_>, delimiter: u8) -> impl Iterator<Item = Record> {
    raw_records(input, delimiter).filter_map(|(record, span)| {
        let mut cells: Vec<String> =
            record.iter().map(|cell| unguarded(cell.trim()).to_owned()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Record { cells, span })
    })
}

/// A stray quote makes one cell of the rows after it, and in a column of remarks nothing else would show that.
pub(super) fn check_quotes(
    input: &Input<'_>,
    delimiter: u8,
    columns: usize,
) -> Result<Option<Diagnostic>, Diagnostic> {
    if !input.text.contains('"') {
        return Ok(None);
    }
    let mut warning = None;
    for (record, span) in raw_records(input, delimiter) {
        let last = record.iter().next_back().unwrap_or_default();
        if last.trim_end().contains('\n') && input.text.ends_with(last) {
            let error = Diagnostic::new(Code::Table, "a quote is never closed");
            return Err(error.label(span, "it opens in this row").hint(STRAY_QUOTE));
        } else if record.iter().any(|cell| holds_a_row(cell.as_bytes(), delimiter, columns)) {
            warning.get_or_insert_with(|| {
                Diagnostic::new(
                    Code::Skipped,
                    "a quote makes one cell of what looks like further rows",
                )
                .label(span, "it opens in this row")
                .hint(STRAY_QUOTE)
            });
        }
    }
    Ok(warning)
}

/// Refuses a table that is too large once its short rows are filled up.
pub(super) fn admit_cells(
    input: &Input<'_>,
    rows: usize,
    columns: usize,
) -> Result<(), Diagnostic> {
    input
        .limits
        .admit(Limit::Nodes, rows.saturating_mul(columns) / 8)
        .map_err(|limit| input.over_limit(limit))
}

pub(super) fn is_open(cell: &str) -> bool {
    matches!(cell, "_" | "-" | "*" | "–" | "—" | "−")
}

/// Whether a cell is one of these titles, whatever its case and the signs between its words.
pub(super) fn is_titled(cell: &str, titles: &[&str]) -> bool {
    let letters =
        |text| str::chars(text).filter(|&it| !it.is_whitespace() && it != '_' && it != '-');
    titles.iter().any(|title| letters(cell).map(|it| it.to_ascii_lowercase()).eq(letters(title)))
}

/// Whether a column of this title is no port.
pub(super) fn is_aside(title: &str) -> bool {
    let titles = ["comment", "comments", "note", "notes", "remark", "remarks", "description"];
    titles.iter().any(|own| own.eq_ignore_ascii_case(title))
}

pub(super) fn is_next(title: &str) -> bool {
    is_titled(title, &[NEXT, "next states", "next", "ns", "new state", "state+", "state'"])
}

pub(super) fn is_input(title: &str) -> bool {
    is_titled(title, &["input", "inputs", "input symbol"])
}

pub(super) fn is_output(title: &str) -> bool {
    let first = title.split([' ', '(', ':']).next().unwrap_or(title);
    is_titled(first.trim_end_matches(|it: char| it.is_ascii_digit()), &["output", "outputs", "out"])
}

/// A bit as people and spreadsheets write it.
pub(super) fn bit(cell: &str) -> Option<bool> {
    match cell {
        "0" | "0.0" => Some(false),
        "1" | "1.0" => Some(true),
        _ if is_titled(cell, &["false", "f", "no", "n", "low", "l"]) => Some(false),
        _ => is_titled(cell, &["true", "t", "yes", "y", "high", "h"]).then_some(true),
    }
}

/// Whether a column only numbers the rows, as a data frame's does.
pub(super) fn is_index(title: &str, rows: &[Record], column: usize) -> bool {
    let titles = ["", "#", "№", "row", "no", "no.", "nr", "id", "index"];
    let numbers = || rows.iter().map(|row| row.cell(column).parse::<usize>().ok());
    is_titled(title, &titles)
        && (0..2).any(|first| numbers().eq((first..first + rows.len()).map(Some)))
}
