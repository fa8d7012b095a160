//! `.part` files, which say whose each signal of a formula is: `.inputs: a b` and `.outputs: c d`.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Input;
use crate::base::diagnostic::{Code, Diagnostic, FileId, Span};
use crate::base::limit::Limits;
use crate::base::ports::Type;
use crate::front::syntax::unquoted;
use crate::ir::logic::{Partition, Signal, SignalId};

const HEADINGS: [&str; 2] = [".inputs", ".outputs"];
const EXAMPLE: &str = "write a line such as `.inputs: request`, and one such as `.outputs: grant`";

/// A name in a list.
struct Entry {
    name: String,
    span: Span,
    is_output: bool,
}

/// `atoms` are the signals of the formula. Names that it lacks become ports all the same.
pub(crate) fn read(
    path: &Path,
    file: FileId,
    text: &str,
    atoms: &[Signal],
    limits: &Limits,
) -> Result<Partition, Diagnostic> {
    let input = Input { path, file, text, limits };
    let names = Vec::from_iter(atoms.iter().map(|atom| atom.display_name().unwrap_or_default()));
    let numbers: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let mut entries = entries(&input, &names)?;
    restore_case(&mut entries, &names);
    let (mut partition, mut listed) = (Partition::default(), FxHashMap::<&str, &Entry>::default());
    for entry in &entries {
        match listed.insert(&entry.name, entry) {
            Some(earlier) if earlier.is_output == entry.is_output => {}
            Some(earlier) => return Err(in_both(earlier, entry)),
            None => {
                let side = &mut partition[usize::from(entry.is_output)];
                side.ports.push(&entry.name, Type::Bit);
                side.signals.push(numbers.get(&*entry.name).map(|&it| SignalId::new(it)));
                input.admit_width(side.signals.len(), entry.span)?;
            }
        }
    }
    let mut missing = atoms.iter().zip(&names).filter(|(_, name)| !listed.contains_key(&***name));
    let Some((atom, name)) = missing.next() else { return Ok(partition) };
    let others = match missing.count() {
        0 => String::new(),
        1 => ", nor is 1 other signal".to_owned(),
        count => format!(", nor are {count} other signals"),
    };
    let spare = entries.iter().map(|it| &*it.name).filter(|name| !numbers.contains_key(name));
    let message = format!("`{name}` is in neither list of `{}`{others}", path.display());
    Err(Diagnostic::new(Code::UnknownName, message)
        .label(atom.span, "neither player gives this")
        .hint("add it to `.inputs` if it is the environment's, or to `.outputs` if it is the controller's")
        .suggest(name, spare))
}

fn in_both(earlier: &Entry, later: &Entry) -> Diagnostic {
    let owner = |it: &Entry| if it.is_output { "the controller's" } else { "the environment's" };
    Diagnostic::new(Code::DuplicateName, format!("`{}` is in both lists", later.name))
        .label(later.span, format!("{} here", owner(later)))
        .label(earlier.span, format!("{} here", owner(earlier)))
        .hint("a signal belongs to one player")
}

/// Tools that go through MONA list the atoms in capitals.
fn restore_case(entries: &mut [Entry], atoms: &[String]) {
    let mut by_capitals: FxHashMap<String, Option<&String>> = FxHashMap::default();
    for atom in atoms {
        by_capitals.entry(atom.to_uppercase()).and_modify(|it| *it = None).or_insert(Some(atom));
    }
    if entries.iter().all(|entry| !entry.name.contains(char::is_lowercase)) {
        for entry in entries {
            if let Some(Some(atom)) = by_capitals.get(&entry.name) {
                entry.name.clone_from(atom);
            }
        }
    }
}

fn entries(input: &Input<'_>, atoms: &[String]) -> Result<Vec<Entry>, Diagnostic> {
    let (mut entries, mut side, mut has_side) = (Vec::new(), None, [false; 2]);
    let mut rest = input.text;
    loop {
        let (word, is_quoted);
        (word, is_quoted, rest) = first_word(input, rest)?;
        let has_colon = rest.trim_start_matches([' ', '\t']).starts_with(':');
        // Otherwise a heading that has lost its dot would give its signals to the other player.
        let is_bare_heading = || {
            let before = input.text[..input.span(word).range().start].trim_end_matches([' ', '\t']);
            HEADINGS.iter().any(|it| it[1..].eq_ignore_ascii_case(word))
                && (before.is_empty() || before.ends_with(['\n', '\r']))
                && !atoms.iter().any(|atom| atom.eq_ignore_ascii_case(word))
        };
        if word.is_empty() {
            break;
        } else if !is_quoted && (word.starts_with('.') || has_colon || is_bare_heading()) {
            let own = heading(input, word)?;
            (side, has_side[own]) = (Some(own), true);
            continue;
        }
        let Some(side) = side else {
            return Err(input
                .error(word, "this name is in no list", "before any heading")
                .hint(EXAMPLE));
        };
        let name =
            if is_quoted { unquoted(input.decoded(word)?) } else { input.decoded(word)?.into() };
        if name.is_empty() || name.contains(|it: char| it == '`' || it.is_control()) {
            let message = "a name cannot be empty, or hold a backtick or a control character";
            return Err(input.error(word, message, "here"));
        }
        entries.push(Entry {
            name: name.into_owned(),
            span: input.span(word),
            is_output: side == 1,
        });
    }
    if has_side == [false; 2] {
        return Err(input
            .error(rest, "this file has no lists", "expected `.inputs`")
            .hint(EXAMPLE));
    }
    Ok(entries)
}

fn heading(input: &Input<'_>, word: &str) -> Result<usize, Diagnostic> {
    match word.trim_start_matches('.').to_ascii_lowercase().as_str() {
        "inputs" | "input" | "ins" => Ok(0),
        "outputs" | "output" | "outs" => Ok(1),
        "unobservables" | "unobservable" => Err(input
            .error(word, "a controller that cannot see all inputs is not supported", "here")
            .hint("list them under `.inputs` if it may see them")),
        _ => Err(input
            .error(word, &format!("`{word}` is no heading of a `.part` file"), "here")
            .hint(EXAMPLE)
            .suggest(word, HEADINGS)),
    }
}

/// The next word, which is empty at the end; whether it is in quotes; and the text after it.
fn first_word<'a>(
    input: &Input<'a>,
    mut rest: &'a str,
) -> Result<(&'a str, bool, &'a str), Diagnostic> {
    let separates = |it: char| {
        it.is_whitespace() || matches!(it, ',' | ';' | ':' | '\u{FEFF}' | '\u{200B}' | '\u{1A}')
    };
    loop {
        rest = rest.trim_start_matches(separates);
        if !rest.starts_with('#') && !rest.starts_with("//") {
            break;
        }
        rest = &rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..];
    }
    let is_quoted = rest.starts_with('"');
    let length = match is_quoted {
        true => super::ltlf::quoted(input, rest)?.len(),
        false => rest.find(|it| separates(it) || it == '#').unwrap_or(rest.len()),
    };
    Ok((&rest[..length], is_quoted, &rest[length..]))
}
