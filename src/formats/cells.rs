//! Text in a CSV cell. A spreadsheet runs a cell that starts with `=` as a formula, unless an apostrophe
//! comes first.

use std::borrow::Cow;

fn looks_like_a_formula(text: &str) -> bool {
    let rest = text.trim_start_matches('\'');
    rest.starts_with(['=', '+', '-', '@']) && rest != "-"
}

pub(super) fn guarded(text: &str) -> Cow<'_, str> {
    if looks_like_a_formula(text) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_a_formula(rest)).unwrap_or(text)
}

/// Guarded, and in quotes if it needs them.
pub(super) fn written(text: &str) -> Cow<'_, str> {
    match guarded(text) {
        text if text.is_empty() || text.contains([',', '"', '\n', '\r']) => {
            format!("\"{}\"", text.replace('"', "\"\"")).into()
        }
        text => text,
    }
}

/// What to say of a quote that takes in the rows after it.
pub(super) const STRAY_QUOTE: &str = "close it on its line; the sign itself is written `\"\"\"\"`";

/// Whether a cell in quotes runs on over a line that is as wide as a row. Two ditto marks make one.
pub(super) fn holds_a_row(cell: &[u8], delimiter: u8, columns: usize) -> bool {
    let is_row = |line: &[u8]| line.split(|&it| it == delimiter).count() >= columns.max(2);
    cell.split(|&it| it == b'\n').skip(1).any(is_row)
}

/// Whether a short row that starts with this cell is a comment, a fence of Markdown or DOS's end of a file.
pub(super) fn is_remark(first: &str) -> bool {
    ["# ", "// ", "```", "\u{1A}"].iter().any(|mark| first.starts_with(mark))
}
