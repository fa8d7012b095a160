//! The ports that the columns of a state table stand for, and the values in their cells.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sheet::{Record, is_open};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::ports::{
    Alphabet, Interface, Port, Ports, Type, parse_number, parse_whole, specified,
};
use crate::formats::rows::is_letter;
use crate::formats::{Input, Namer, signature, slips};

/// A warning for a column of letters that is more likely a column of numbers with a slip, or of remarks.
pub(super) fn doubt(port: &Port, column: usize, rows: &[Record]) -> Option<Diagnostic> {
    let Type::Letter(alphabet) = &port.kind else { return None };
    let is_number = |cell: &str| cell.bytes().all(|it| it.is_ascii_digit());
    let word =
        rows.iter().find(|row| !is_open(&row.cells[column]) && !is_number(&row.cells[column]))?;
    let cause = match alphabet.letters.len() {
        1 if rows.len() > 1 => "has the same word in every row",
        _ if alphabet.letters.iter().any(|it| is_number(it)) => "has numbers, but also other text",
        _ => return None,
    };
    let warning = Diagnostic::new(
        Code::Guessed,
        format!("the column `{}` {cause}, and is taken as a port of letters", port.name),
    );
    Some(
        warning
            .label(word.span, format!("here it holds `{}`", word.cells[column]))
            .hint("a column that is titled `comment` is passed over"),
    )
}

/// A warning for binary numbers that have lost their leading zeros in a spreadsheet.
pub(super) fn lost_zeros(port: &Port, column: usize, rows: &[Record]) -> Option<Diagnostic> {
    let is_binary = |cell: &str| is_open(cell) || cell.bytes().all(|it| b"01".contains(&it));
    let find = |value: &str| rows.iter().find(|row| row.cell(column) == value);
    let is_doubtful =
        matches!(port.kind, Type::Word(_)) && rows.iter().all(|row| is_binary(row.cell(column)));
    let row = is_doubtful.then(|| find("11").and(find("10")))??;
    Some(taken_as_decimal(&port.name, row, column))
}

pub(super) fn taken_as_decimal(name: &str, row: &Record, column: usize) -> Diagnostic {
    Diagnostic::new(Code::Guessed, format!("the column `{name}` is taken as decimal numbers"))
        .label(row.span, format!("here it holds `{}`", row.cell(column)))
        .hint("binary has as many digits in every row, or starts with `0b`")
}

/// A warning for the first letter of an input that looks like a pattern, a formula or another letter.
pub(super) fn odd_letter(port: &Port, column: usize, rows: &[Record]) -> Option<Diagnostic> {
    let Type::Letter(alphabet) = &port.kind else { return None };
    let letters: FxHashSet<&str> = alphabet.letters.iter().map(String::as_str).collect();
    let mut spellings = FxHashMap::default();
    let (letter, meaning) = alphabet.letters.iter().find_map(|letter| {
        let twin = spellings.insert(letter.to_lowercase(), letter);
        // `a` and `A` are two letters by design.
        let twin = twin.filter(|_| letter.chars().count() > 1).map(|it| format!("`{it}`"));
        Some((letter, slips::other_meaning(letter, &letters).map(str::to_owned).or(twin)?))
    })?;
    let row = rows.iter().find(|row| row.cell(column) == letter)?;
    let message = format!("`{letter}` is taken as a letter of its own, and not as {meaning}");
    Some(
        Diagnostic::new(Code::Guessed, message)
            .label(row.span, format!("in the column `{}`", port.name))
            .hint("give each letter a row, or each input bit a column; `_` is any value"),
    )
}

/// The bits of some ports, whose columns start at `first`.
pub(super) fn bits(
    row: &Record,
    ports: &Ports,
    first: usize,
) -> Result<Vec<Option<bool>>, Diagnostic> {
    let mut bits = Vec::with_capacity(ports.width());
    for (port, cell) in ports.iter().zip(&row.cells[first..]) {
        bits.extend(value(port, cell).ok_or_else(|| {
            let error = row.fail(format!("the column `{}` holds `{cell}`", port.name));
            error.hint(format!("expected {}, or `_`", port.kind.describe_values()))
        })?);
    }
    Ok(bits)
}

fn is_cross(cell: &str) -> bool {
    matches!(cell, "x" | "X")
}

fn value(port: &Port, cell: &str) -> Option<Vec<Option<bool>>> {
    let mut bits = vec![false; port.width()];
    if port.kind.read(cell, &mut bits).is_ok() {
        return Some(specified(&bits));
    } else if is_open(cell) || is_cross(cell) && port.kind == Type::Bit {
        return Some(vec![None; port.width()]);
    }
    let digits =
        cell.strip_prefix("0b").filter(|it| it.len() == port.width() && !is_letter(port))?;
    digits
        .bytes()
        .rev()
        .map(|it| matches!(it, b'0' | b'1' | b'-').then_some((it != b'-').then_some(it == b'1')))
        .collect()
}

pub(super) fn interface(
    input: &Input<'_>,
    header: &Record,
    next: usize,
    rows: &[Record],
) -> Result<Interface, Diagnostic> {
    let sides = [1..next, next + 1..header.cells.len()];
    if let Some(declared) = signature::read(input)? {
        let are_alike = |(ports, columns): (&Ports, std::ops::Range<usize>)| {
            ports.iter().map(Port::name).eq(&header.cells[columns])
        };
        let is_right = [&declared.inputs, &declared.outputs].into_iter().zip(sides).all(are_alike);
        let error = || {
            header
                .fail("the columns are not the ports in the comment".to_owned())
                .hint("correct the comment, or remove it")
        };
        return is_right.then_some(declared).ok_or_else(error);
    }
    let mut namer = Namer::default();
    let [inputs, outputs] = sides.map(|columns| {
        let mut ports = Ports::default();
        for column in columns {
            let name = namer.like(&header.cells[column]);
            let cells =
                rows.iter().map(|row| row.cells[column].as_str()).filter(|cell| !is_open(cell));
            ports.push(&name, inferred_type(&name, cells));
        }
        ports
    });
    input.admit_width(inputs.width().max(outputs.width()), header.span)?;
    Ok(Interface { name: input.design_name(), inputs, outputs })
}

/// A bit, a word that is just wide enough, or else an alphabet. `01` and `10` are letters, since
/// they may be meant as binary.
fn inferred_type<'a>(port: &str, cells: impl Iterator<Item = &'a str> + Clone) -> Type {
    let width = |cell: &str| match cell.strip_prefix("0b") {
        _ if Type::Bit.read(cell, &mut [false]).is_ok()
            && !cell.starts_with("00")
            && !cell.starts_with("01") =>
        {
            Some(1)
        }
        Some(digits) if digits.bytes().all(|it| matches!(it, b'0' | b'1' | b'-')) => {
            Some(digits.len())
        }
        _ if cell.starts_with('0') && cell.as_bytes()[1..].iter().all(u8::is_ascii_digit) => None,
        _ if cell.contains('+') => parse_whole(cell).map(|it| it.bits() as usize),
        // Prices such as `2.00` stay letters.
        _ => parse_number(cell.strip_suffix(".0").unwrap_or(cell)).map(|it| it.bits() as usize),
    };
    // Among bits, a cross is "any" or "unspecified".
    let mut plain = cells.clone().filter(|cell| !is_cross(cell)).peekable();
    if plain.peek().is_some() && plain.all(|cell| width(cell) == Some(1)) {
        return Type::Bit;
    }
    match cells.clone().try_fold(1, |widest: usize, cell| Some(widest.max(width(cell)?))) {
        Some(1) => Type::Bit,
        Some(width) => Type::Word(width),
        None => Type::Letter(Arc::new(Alphabet::of_texts(format!("{port}_letters"), cells))),
    }
}
