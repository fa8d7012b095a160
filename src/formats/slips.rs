//! Names of states that look mistyped, and letters that look like something else.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::ir::machine::nfa::is_empty_word;

/// A file with more states was written by a program, and is not searched for similar names.
pub(super) const MOST_TYPED_STATES: usize = 1000;
/// One file gets no more warnings of this kind.
pub(super) const MOST_WARNINGS: usize = 8;

/// Whether one name is the other but for its case and a slip of the finger.
pub(super) fn is_near(one: &str, other: &str) -> bool {
    if one == other || one.len().abs_diff(other.len()) > 4 || one.len().max(other.len()) > 64 {
        return false;
    }
    let length = one.chars().count().max(other.chars().count());
    let distance = strsim::osa_distance(&one.to_lowercase(), &other.to_lowercase());
    distance < length && distance <= 1 + usize::from(length >= 8)
}

/// Whether two names are such as `s1` and `s2`, which are near by design.
pub(super) fn are_numbered_alike(one: &str, other: &str) -> bool {
    let stem = |name| str::trim_end_matches(name, |it: char| it.is_ascii_digit());
    stem(one) == stem(other)
}

/// `outcome` says what happens to a run that gets there.
pub(super) fn dead_end<'a>(
    name: &str,
    place: Span,
    outcome: &str,
    others: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::new(Code::Dangling, format!("the state `{name}` has no transitions of its own"))
        .label(place, outcome)
        .suggest(name, others.into_iter().take(MOST_TYPED_STATES))
}

pub(super) fn never_entered(name: &str, place: Span) -> Diagnostic {
    Diagnostic::new(Code::Dangling, format!("no transition leads to the state `{name}`"))
        .label(place, "so this has no effect")
}

pub(super) fn looks_like_a_formula(letter: &str) -> bool {
    letter.contains([' ', '!', '~']) && letter.contains('&') || letter.contains(['¬', '∧', '∨'])
}

/// Whether a letter is more likely meant as a set of letters.
fn looks_like_a_class(letter: &str) -> bool {
    let is_pattern = letter.contains(['0', '1'])
        && letter.contains(['-', 'x', 'X'])
        && letter.chars().all(|it| "01-xX".contains(it))
        && !["-1", "x0", "x1", "X0", "X1"].contains(&letter);
    let inside = letter.trim_start_matches(['[', '^']).trim_end_matches(']').as_bytes();
    let is_range =
        matches!(inside, [first, b'-', last] | [first, b'.', b'.', last] if first < last);
    let words = ["else", "otherwise", "other", "default", "any", "Σ"];
    is_pattern || is_range || words.iter().any(|word| word.eq_ignore_ascii_case(letter))
}

/// What an input letter is more likely meant as, among these.
pub(super) fn other_meaning(letter: &str, letters: &FxHashSet<&str>) -> Option<&'static str> {
    match letter {
        _ if looks_like_a_formula(letter) => Some("a formula"),
        _ if letter.strip_prefix(['!', '~']).is_some_and(|rest| letters.contains(rest)) => {
            Some("a formula")
        }
        _ if letter.is_empty() || is_empty_word(letter) => Some("an empty move"),
        "-" | "*" | "_"
            if letters.iter().all(|it| *it == letter || it.contains(char::is_alphanumeric)) =>
        {
            Some("any letter")
        }
        "x" | "X"
            if letters.len() > 1 && letters.iter().all(|it| ["0", "1", letter].contains(it)) =>
        {
            Some("any letter")
        }
        _ if letter.contains(',')
            && letter.split(',').any(|it| letters.contains(it.trim()))
            && letter.len() > 2 =>
        {
            Some("a list of letters")
        }
        _ => looks_like_a_class(letter).then_some("a set of letters"),
    }
}
