//! Truth tables as people, Digital and Logisim write them.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::ports::taken_as_decimal;
use super::sheet::{Record, admit_cells, bit, is_aside, is_next, is_open, is_output, is_titled};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::ports::parse_whole;
use crate::formats::truth::{TruthTable, digits, uncovered, vector};
use crate::formats::{Input, Read};

fn is_any(cell: &str) -> bool {
    is_open(cell) || matches!(cell, "x" | "X" | "d" | "D" | "?" | "φ" | "ϕ" | "Φ")
}

fn is_gap(cell: &str) -> bool {
    matches!(cell, "" | "|" | "||")
}

fn is_value(cell: &str) -> bool {
    is_any(cell)
        || bit(cell).is_some()
        || cell.chars().all(|it| "01xX-".contains(it))
        || parse_whole(cell).is_some()
}

/// Whether the first of these rows has titles, and the second values.
pub(super) fn starts(rows: &[Record]) -> bool {
    let [header, first, ..] = rows else { return false };
    let is_title =
        |cell: &String| is_gap(cell) || cell.contains(char::is_alphabetic) || cell == "#";
    let values =
        || (0..first.cells.len()).filter(|&it| !is_aside(header.cell(it))).map(|it| first.cell(it));
    // `X` and `F` are titles as well as values.
    let is_plain = values().any(|cell| cell.contains(|it: char| it.is_ascii_digit() || it == '-'))
        || rows
            .get(2)
            .is_none_or(|second| !second.cells.iter().any(|cell| cell == "0" || cell == "1"));
    header.cells.iter().all(is_title)
        && values().filter(|cell| !is_gap(cell)).count() > 1
        && 2 * values().filter(|cell| is_gap(cell) || is_value(cell)).count() > values().count()
        && is_plain
}

/// Whether the column that is titled `state` is only an input of a truth table.
pub(super) fn has_input(rows: &[Record], state: usize) -> bool {
    let is_bit = |cell: &String| is_gap(cell) || is_any(cell) || matches!(cell.as_str(), "0" | "1");
    let is_name =
        |title: &String| is_gap(title) || !is_next(title) && crate::front::syntax::is_name(title);
    let states: FxHashSet<&str> = rows[1..].iter().map(|row| row.cell(state)).collect();
    rows[0].cells.iter().all(is_name)
        && rows[1..].iter().all(|row| row.cells.iter().all(is_bit))
        && states.len() + 1 < rows.len()
}

/// A port, in one column or in one for each bit.
struct Column<'a> {
    name: &'a str,
    width: usize,
    cells: Range<usize>,
    is_binary: bool,
}

impl<'a> Column<'a> {
    fn at(place: usize, header: &'a Record, rows: &[Record]) -> Self {
        let (title, cells) = (header.cell(place), || {
            rows.iter().map(|row| row.cell(place)).filter(|it| !is_any(it))
        });
        let is_binary = |width: usize| {
            width > 1 && cells().all(|it| it.len() == width && digits(it, width).is_some())
        };
        let own = |name, width, is_binary| Self { name, width, cells: place..place + 1, is_binary };
        match (vector(title), cells().next().map_or(1, str::len)) {
            // Logisim titles only the first of a vector's columns.
            (Some((name, width)), _)
                if (1..width.min(rows[0].cells.len())).all(|it| {
                    header.cell(place + it).is_empty() && !is_gap(rows[0].cell(place + it))
                }) && place + width <= rows[0].cells.len() =>
            {
                Self { name, width, cells: place..place + width, is_binary: false }
            }
            (Some((name, width)), _) => own(name, width, is_binary(width)),
            (None, width) if is_binary(width) => own(title, width, true),
            _ => {
                let numbers = cells()
                    .filter(|cell| cell.len() > 1 || cell.as_bytes() > b"1".as_slice())
                    .filter_map(parse_whole);
                own(title, numbers.map(|number| number.bits() as usize).fold(1, usize::max), false)
            }
        }
    }

    /// Appends the bits that a row gives it, the lowest first.
    fn read(&self, row: &Record, bits: &mut Vec<Option<bool>>) -> Result<(), Diagnostic> {
        let width = self.width / self.cells.len();
        for place in self.cells.clone().rev() {
            let cell = row.cell(place);
            let is_padded = cell.starts_with('0') && cell.bytes().all(|it| it.is_ascii_digit());
            let number = || {
                parse_whole(cell)
                    .filter(|it| it.bits() as usize <= width && (cell == "0" || !is_padded))
            };
            let wrong = || {
                let expected = if width == 1 {
                    "0, 1".to_owned()
                } else {
                    format!("{width} binary digits in every row, a number")
                };
                row.fail(format!("the column `{}` holds `{cell}`", self.name))
                    .hint(format!("expected {expected} or `X`"))
            };
            match bit(cell).filter(|_| width == 1) {
                Some(value) => bits.push(Some(value)),
                None if cell.is_empty() => return Err(row.lacks(place)),
                None if is_any(cell) => bits.resize(bits.len() + width, None),
                None if self.is_binary => bits.extend(digits(cell, width).ok_or_else(wrong)?),
                None => {
                    let number = number().ok_or_else(wrong)?;
                    bits.extend((0..width as u64).map(|place| Some(number.bit(place))));
                }
            }
        }
        Ok(())
    }
}

/// `rows` starts with the header.
pub(super) fn read<'a>(
    input: &'a Input<'a>,
    above: Option<Record>,
    rows: Vec<Record>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let (header, rows) = (&rows[0], &rows[1..]);
    let width = rows.iter().map(|row| row.cells.len()).fold(header.cells.len(), usize::max);
    admit_cells(input, rows.len(), width)?;
    let (columns, mut gaps) = columns(header, rows, width)?;
    input.admit_width(
        columns.iter().map(|column| column.width).sum::<usize>().div_ceil(2),
        header.span,
    )?;
    warnings.extend(columns.iter().find_map(|column| doubt(column, header, rows)));
    let row_bits = |row: &Record| {
        let mut bits = Vec::new();
        columns.iter().try_for_each(|column| column.read(row, &mut bits)).map(|()| bits)
    };
    if gaps.is_empty() {
        let is_above_outputs =
            |it: &Column<'_>| above.as_ref().is_some_and(|row| is_output(row.cell(it.cells.start)));
        gaps.extend(columns.iter().position(is_above_outputs).filter(|&place| place > 0));
    }
    let inputs = match gaps[..] {
        [only] => only,
        [] => {
            admit_cells(input, rows.len(), columns.iter().map(|column| column.width).sum())?;
            let all = rows.iter().map(row_bits).collect::<Result<Vec<_>, _>>()?;
            counting_columns(input, header, &columns, &all, warnings)?
        }
        _ => {
            let error = header.fail("several empty columns part this table".to_owned());
            return Err(error.hint("leave only the one between the inputs and the outputs"));
        }
    };
    let ports: Vec<(&str, usize)> =
        columns.iter().map(|column| (column.name, column.width)).collect();
    let mut table = TruthTable::new(input, ports.split_at(inputs).into(), header.span)?;
    rows.iter().try_for_each(|row| table.add(&row_bits(row)?, row.span))?;
    table.finish(warnings)
}

/// The ports, and for each gap between them how many stand before it.
fn columns<'a>(
    header: &'a Record,
    rows: &[Record],
    width: usize,
) -> Result<(Vec<Column<'a>>, Vec<usize>), Diagnostic> {
    let (mut columns, mut gaps, mut place) = (Vec::<Column<'_>>::new(), Vec::new(), 0);
    while place < width {
        let title = header.cell(place);
        let is_index = || {
            is_titled(title, &["#", "row", "no", "no.", "index", "minterm", "dec", "decimal", ""])
                && rows.iter().any(|row| row.cell(place) == "2")
        };
        match rows.iter().find(|row| !is_gap(row.cell(place))) {
            _ if is_aside(title) || columns.is_empty() && is_index() => {}
            Some(row) if is_gap(title) => {
                return Err(row.fail(format!("column {} has no header", place + 1)));
            }
            None if is_gap(title) => gaps.push(columns.len()),
            _ => place = columns.push_mut(Column::at(place, header, rows)).cells.end - 1,
        }
        place += 1;
    }
    gaps.retain(|gap| (1..columns.len()).contains(gap));
    gaps.dedup();
    Ok((columns, gaps))
}

/// A warning for a column without a declared width that is more likely one of bits with a slip, or
/// binary that has lost its leading zeros in a spreadsheet.
fn doubt(column: &Column<'_>, header: &Record, rows: &[Record]) -> Option<Diagnostic> {
    let place = column.cells.start;
    let wide: Vec<&Record> = rows
        .iter()
        .filter(|row| bit(row.cell(place)).is_none() && !is_any(row.cell(place)))
        .collect();
    let looks_binary = wide.iter().all(|row| row.cell(place).bytes().all(|it| b"01".contains(&it)));
    let is_lone = wide.len() == 1 && vector(header.cell(place)).is_none();
    let row = wide
        .first()
        .filter(|_| !column.is_binary && column.width > 1 && (looks_binary || is_lone))?;
    Some(taken_as_decimal(column.name, row, place))
}

/// How many columns from the left go through each of their values just once.
fn counting_columns(
    input: &Input<'_>,
    header: &Record,
    columns: &[Column<'_>],
    rows: &[Vec<Option<bool>>],
    warnings: &mut Vec<Diagnostic>,
) -> Result<usize, Diagnostic> {
    let mut seen = FxHashSet::default();
    let distinct: Vec<&Vec<Option<bool>>> = rows.iter().filter(|&row| seen.insert(row)).collect();
    // The share of all inputs that each row has, in the columns so far.
    let (mut shares, mut width) = (vec![1.0f64; distinct.len()], 0);
    for (count, column) in (1..columns.len()).zip(columns) {
        for (share, row) in shares.iter_mut().zip(&distinct) {
            *share *= 0.5f64.powi(row[width..][..column.width].iter().flatten().count() as i32);
        }
        width += column.width;
        if shares.iter().sum::<f64>() > 1.0 {
            continue;
        }
        let patterns: Vec<Option<bool>> =
            distinct.iter().flat_map(|row| &row[..width]).copied().collect();
        if uncovered(&patterns, width, input.limits).map_err(|it| input.over_limit(it))?.is_some() {
            break;
        }
        let value = |row: &[Option<bool>]| {
            let mut rest = row;
            let words = columns[..count].iter().filter_map(|column| rest.split_off(..column.width));
            words.flat_map(|word| word.iter().rev()).copied().collect::<Vec<_>>()
        };
        let is_counting = distinct.is_sorted_by_key(|row| value(row))
            || distinct.iter().rev().is_sorted_by_key(|row| value(row))
            || distinct.is_sorted_by(|one, other| {
                one[..width].iter().rev().le(other[..width].iter().rev())
            });
        // The number of a row, and then its bits.
        let is_spelt_out = count == 1
            && width > 1
            && columns.len() > width + 1
            && columns[1..=width].iter().all(|it| it.width == 1)
            && distinct
                .iter()
                .all(|row| row[..width].iter().eq(row[width..2 * width].iter().rev()));
        if is_spelt_out {
            let message = format!("the column `{}` is taken as the only input", column.name);
            let warning = Diagnostic::new(Code::Guessed, message)
                .label(header.span, "though the next columns are its bits");
            warnings.push(warning.hint("if it only numbers the rows, title it `#`"));
        } else if !is_counting || patterns.contains(&None) {
            let message = format!("the columns up to `{}` are taken as the inputs", column.name);
            let warning = Diagnostic::new(Code::Guessed, message)
                .label(header.span, "they go through all their values, but not in order");
            warnings.push(warning.hint("put an empty column between the inputs and the outputs"));
        }
        return Ok(count);
    }
    let error =
        Diagnostic::new(Code::Table, "the inputs of this table cannot be told from its outputs");
    Err(error.label(header.span, "no columns on the left go through all their values just once").hint(
        "put an empty column before the outputs; a state table has a column `state`; to run a trace, pass it to `aut sim --input`",
    ))
}
