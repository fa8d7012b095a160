//! What a label shows, and the transitions and letters that it lists.

use std::borrow::Cow;

use super::split_label;
use super::tokens::Value;

/// The text that Graphviz draws, with `\n` between its lines. `bar` goes between the cells of a table.
pub(super) fn shown<'a>(value: &'a Value<'_>, id: &str, bar: &str) -> Cow<'a, str> {
    if !value.is_html && !value.text.contains(['\\', '&']) {
        return value.text.trim().into();
    }
    let text =
        if value.is_html { without_tags(&value.text, bar) } else { unescaped(&value.text, id) };
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    without_entities(&lines.join("\n")).into()
}

/// Other backslashes stay, since the learning libraries write letters as they are.
fn unescaped(text: &str, id: &str) -> String {
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            Some('n' | 'l' | 'r') => plain.push('\n'),
            Some('N') if plain.len() <= text.len() => plain.push_str(id),
            other => plain.extend([character].into_iter().chain(other)),
        }
    }
    plain
}

fn without_tags(html: &str, bar: &str) -> String {
    let (mut text, mut is_after_cell) = (String::new(), false);
    for (place, piece) in html.split('<').enumerate() {
        let (tag, rest) = piece.split_once('>').filter(|_| place > 0).unwrap_or(("", piece));
        let name = tag.trim_end_matches('/').split_whitespace().next().unwrap_or_default();
        match name.to_ascii_lowercase().as_str() {
            "br" | "/tr" => {
                text.push('\n');
                is_after_cell = false;
            }
            "td" if is_after_cell => text.push_str(bar),
            "/td" => is_after_cell = true,
            _ => {}
        }
        text.push_str(&rest.replace(['\n', '\t'], " "));
    }
    text
}

fn entity(name: &str) -> Option<char> {
    const NAMED: [(&str, char); 18] = [
        ("amp", '&'),
        ("lt", '<'),
        ("gt", '>'),
        ("quot", '"'),
        ("apos", '\''),
        ("nbsp", ' '),
        ("not", '¬'),
        ("and", '∧'),
        ("or", '∨'),
        ("empty", '∅'),
        ("epsilon", 'ε'),
        ("lambda", 'λ'),
        ("Lambda", 'Λ'),
        ("Sigma", 'Σ'),
        ("sigma", 'σ'),
        ("alpha", 'α'),
        ("beta", 'β'),
        ("gamma", 'γ'),
    ];
    let Some(number) = name.strip_prefix('#') else {
        return NAMED.iter().find(|(own, _)| *own == name).map(|&(_, character)| character);
    };
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |hex| (hex, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|it| !it.is_control())
}

fn without_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = known.unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

/// The fields of a record without their braces and ports, with `|` between them.
pub(super) fn record_fields(label: &str) -> String {
    let (mut fields, mut characters) = (String::new(), label.chars());
    let after_ports = label.rfind('>').map_or(usize::MAX, |last| label.len() - last);
    while let Some(character) = characters.next() {
        match character {
            '\\' => fields.extend(characters.next()),
            '{' | '}' => {}
            '<' if characters.as_str().len() >= after_ports => _ = characters.find(|&it| it == '>'),
            _ => fields.push(character),
        }
    }
    fields
}

/// The trimmed pieces between the separators that no brackets enclose.
fn split_outside<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let step = |character: char| match character {
        '(' | '[' | '{' | '⟨' => 1,
        ')' | ']' | '}' | '⟩' => -1,
        _ => 0,
    };
    // A bracket that is a letter of its own encloses nothing.
    let weight = isize::from(text.chars().map(step).sum::<isize>() == 0);
    let (mut pieces, mut depth, mut start) = (Vec::new(), 0, 0);
    for (place, character) in text.char_indices() {
        depth += weight * step(character);
        if depth <= 0 && place >= start && text[place..].starts_with(separator) {
            pieces.push(text[start..place].trim());
            start = place + separator.len();
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

pub(super) fn has_output(label: &str) -> bool {
    split_label(label).is_some_and(|(input, output)| !input.is_empty() && !output.is_empty())
}

/// Each `input/output` of a label. Returns whether the label could be parted in another way too.
pub(super) fn transitions<'a>(label: &'a str, found: &mut Vec<&'a str>) -> bool {
    part(label, &["\n", ";", ", ", ",", "|", " "], found)
}

fn part<'a>(label: &'a str, separators: &[&str], found: &mut Vec<&'a str>) -> bool {
    let is_whole = |piece: &str| piece.find('/').is_some_and(|slash| slash > 0);
    let has_several = label.matches('/').nth(1).is_some();
    for (rank, &separator) in separators.iter().enumerate().take_while(|_| has_several) {
        let mut pieces = split_outside(label, separator);
        pieces.retain(|piece| !piece.is_empty());
        let (is_weak, whole) =
            (matches!(separator, "|" | " "), pieces.iter().filter(|it| is_whole(it)).count());
        // Beside one slash between blanks, bare ones belong to the letters.
        let is_one = separator != "\n" && label.matches(" / ").count() == 1;
        if whole < 2 || is_one || is_weak && whole < pieces.len() {
            continue;
        }
        // A piece without a slash goes with the next one, or at the end with the last.
        let offset = |piece: &str| piece.as_ptr() as usize - label.as_ptr() as usize;
        let (mut start, mut left, mut is_doubtful) = (None, whole, is_weak);
        for &piece in &pieces {
            let first = *start.get_or_insert(offset(piece));
            if !is_whole(piece) {
                is_doubtful |= left < whole;
                continue;
            }
            (left, start) = (left - 1, None);
            let end = if left == 0 { label.len() } else { offset(piece) + piece.len() };
            let own = label[first..end].trim_end_matches([',', ';']);
            is_doubtful |= part(own, &separators[rank + 1..], found);
            if left == 0 {
                break;
            }
        }
        return is_doubtful;
    }
    found.push(label);
    false
}

/// The letters of a list such as `a, b`. A sign with nothing on one side is no separator.
pub(super) fn letters(list: &str) -> Vec<&str> {
    if !list.contains([',', '\n', '|']) {
        return vec![list];
    }
    let parted = |text, separator| match split_outside(text, separator) {
        pieces if pieces.contains(&"") => vec![text],
        pieces => pieces,
    };
    let lines = list.split_inclusive('\n').map(|line| {
        line.strip_suffix(",\n").filter(|rest| !rest.is_empty()).unwrap_or(line).trim()
    });
    lines.flat_map(|line| parted(line, ",")).flat_map(|piece| parted(piece, "|")).collect()
}

/// Whether a label, in a graph without a comment, is read as it stands and as one transition.
pub(super) fn is_literal(label: &str, letter: &str) -> bool {
    let (value, mut found) = (Value { text: label.into(), is_html: false }, Vec::new());
    transitions(label, &mut found);
    shown(&value, "", "") == label
        && found == [label]
        && letters(letter) == [letter]
        && !letter.is_empty()
}
