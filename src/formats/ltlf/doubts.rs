//! Warnings about text that tools read in different ways.

use rustc_hash::FxHashSet;

use super::Next;
use super::lexer::{Atom, Token};
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::front::syntax::temporal::{Anchor, Prefix, split_glued, unglued};

/// A file whose atoms are all named alike would otherwise get a warning for each.
const MOST_WARNINGS: usize = 3;

/// What a bare `X` means if the user has not said: the next that the file has no other spelling for.
pub(super) fn bare_next(tokens: &[(Token, Span)], warnings: &mut Vec<Diagnostic>) -> Next {
    let first = |wanted: Token| tokens.iter().find(|&&(token, _)| token == wanted);
    if first(Token::Prefix(Prefix::Next)).is_some() {
        return Next::Weak;
    }
    if let (Some(&(_, span)), None) =
        (first(Token::BareNext), first(Token::Prefix(Prefix::WeakNext)))
    {
        let warning = Diagnostic::new(Code::Guessed, "a bare `X` is taken as the strong next")
            .label(span, "false at the last tick; in Spot and Lydia it is true there");
        warnings.push(warning.hint("settle it with `--next strong` or `--next weak`"));
    }
    Next::Strong
}

/// The atoms without quotes that another tool would take for something else.
pub(super) fn about_atoms(atoms: &[Atom<'_>], anchor: Anchor) -> Vec<Diagnostic> {
    let names: FxHashSet<&str> = atoms.iter().map(|atom| &*atom.name).collect();
    let doubt = |atom: &Atom<'_>| {
        let (name, span) = (&*atom.name, atom.bare?);
        let (meaning, spelling) = match (name, anchor) {
            ("last" | "Last" | "LAST", Anchor::First) => ("the last tick", "WX false".to_owned()),
            ("end", Anchor::First) => {
                ("the end of the trace, which no tick is", "false".to_owned())
            }
            ("start" | "first", Anchor::Last) => ("the first tick", "Z false".to_owned()),
            _ => ("a formula", spaced(name, &names)?),
        };
        let warning = Diagnostic::new(Code::Guessed, format!("`{name}` is taken as one atom"))
            .label(span, format!("some tools read this as {meaning}"));
        Some(warning.hint(format!("write `{spelling}` for that, or `\"{name}\"` for the atom")))
    };
    atoms.iter().filter_map(doubt).take(MOST_WARNINGS).collect()
}

/// The formula that a name may be, with its blanks left out.
fn spaced(name: &str, names: &FxHashSet<&str>) -> Option<String> {
    let is_operand = |text: &str| {
        let mut letters = text.trim_end_matches(|last: char| last.is_ascii_digit()).chars();
        names.contains(text)
            || matches!(text, "true" | "false")
            || letters.next().is_some_and(char::is_lowercase) && letters.next().is_none()
    };
    // Spot splits `F`, `G` and `X` off any word, unless a digit follows.
    let is_split_by_spot = name
        .strip_prefix(['F', 'G', 'X'])
        .is_some_and(|rest| rest.starts_with(|first: char| !first.is_ascii_digit()));
    let (operators, rest) = split_glued(name);
    if is_split_by_spot || !operators.is_empty() && is_operand(rest) {
        return Some(unglued(name));
    }
    for weak in ["WX", "wX", "WY", "wY", "N"] {
        if let Some(rest) = name.strip_prefix(weak).filter(|rest| is_operand(split_glued(rest).1)) {
            return Some(format!("{weak} {}", unglued(rest)));
        }
    }
    let place = name.find(['U', 'R', 'W', 'S', 'T'])?;
    let (left, operator, right) = (&name[..place], &name[place..=place], &name[place + 1..]);
    (is_operand(left) && is_operand(split_glued(right).1))
        .then(|| format!("{left} {operator} {}", unglued(right)))
}
