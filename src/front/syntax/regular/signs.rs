//! The signs of a regular expression.
//!
//! In most textbooks `a+b` is a union, and in programs it is one or more `a` and then `b`. So a `+` between
//! operands is a union only in an expression that has none of the programs' signs.

use std::ops::Range;

use super::{Dialect, Source};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limit::{Limit, Limits};
use crate::ir::machine::nfa::is_empty_word;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Sign {
    /// Any one of them.
    Letters(Vec<String>),
    EmptyWord,
    Open,
    Close,
    Union,
    /// A dot for concatenation.
    Then,
    /// At least so many times, and at most so many.
    Repeat(usize, Option<usize>),
    /// A `+` whose meaning is not settled yet.
    Plus,
}

impl Sign {
    pub(super) fn starts_operand(&self) -> bool {
        matches!(self, Self::Letters(_) | Self::EmptyWord | Self::Open)
    }

    fn letter(text: &str) -> Self {
        Self::Letters(vec![text.to_owned()])
    }
}

/// A message and a hint, for the first character of the sign.
type Refusal = (String, &'static str);

impl Source<'_> {
    pub(super) fn signs(
        &self,
        declared: Option<&[String]>,
        limits: &Limits,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<(Sign, Range<usize>)>, Diagnostic> {
        let (mut signs, mut start, mut letters) = (Vec::new(), 0, 0);
        while let Some(first) = self.text[start..].chars().next() {
            let rest = &self.text[start..];
            if first.is_whitespace() || matches!(first, '\u{200B}' | '\u{FEFF}') {
                start += first.len_utf8();
                continue;
            }
            let (sign, length) = match self.dialect {
                Dialect::Jflap => Ok((jflap_sign(first), first.len_utf8())),
                Dialect::Textbook => sign(rest, first, declared),
            }
            .map_err(|(message, hint): Refusal| {
                self.error(&(start..start + first.len_utf8()), &message, hint)
            })?;
            letters += if let Sign::Letters(own) = &sign { own.len() } else { 0 };
            let copies =
                if let Sign::Repeat(least, most) = sign { most.unwrap_or(least) } else { 0 };
            limits
                .admit(Limit::States, letters.max(copies))
                .map_err(|it| self.over_limit(it, limits))?;
            signs.push((sign, start..start + length));
            start += length;
        }
        warnings.extend(self.doubt(&signs).filter(|_| declared.is_none()));
        self.settle_pluses(&mut signs).map(|()| signs)
    }

    fn settle_pluses(&self, signs: &mut [(Sign, Range<usize>)]) -> Result<(), Diagnostic> {
        let mut between = None;
        for place in 0..signs.len() {
            if signs[place].0 == Sign::Plus {
                let is_between = signs.get(place + 1).is_some_and(|(it, _)| it.starts_operand());
                between = between.or(is_between.then(|| signs[place].1.clone()));
                signs[place].0 = if is_between { Sign::Union } else { Sign::Repeat(1, None) };
            }
        }
        let rival = signs.iter().find(|(sign, place)| match &self.text[place.clone()] {
            "+" => matches!(sign, Sign::Repeat(..)),
            text => *sign == Sign::Union || text == "?" || text.starts_with('['),
        });
        let (Some(plus), Some((sign, rival))) = (between, rival) else { return Ok(()) };
        let hint = "write a union as `a|b`, and one or more as `(a+)b` or `a^+b`";
        let label = match sign {
            Sign::Union => "since this is the union here",
            _ => "since this is a sign of programs, in which `+` repeats",
        };
        let error = self.error(&plus, "this `+` may be a union or a repetition", hint);
        Err(error.label(self.place(rival), label))
    }

    /// A warning for letters that were probably meant as a sign.
    fn doubt(&self, signs: &[(Sign, Range<usize>)]) -> Option<Diagnostic> {
        let empty = "the empty word is `ε`, `\\e` or `()`";
        let union = "a union is `|` or `∪`";
        let mut words = vec![(" U ", union), (" or ", union)];
        words.extend(["eps", "Eps", "lambda", "Lambda", "empty", "null"].map(|it| (it, empty)));
        // Beside the letters of exercises, these stand in for signs that no keyboard has.
        let stand_ins = [("e", empty), ("E", empty), ("є", empty), ("Є", empty), ("U", union)];
        let is_usual = |letter: &String| {
            ["0", "1", "a", "b", "c"].contains(&&**letter)
                || stand_ins.iter().any(|it| it.0 == letter)
        };
        if signs
            .iter()
            .all(|(sign, _)| !matches!(sign, Sign::Letters(own) if !own.iter().all(is_usual)))
        {
            words.extend(stand_ins);
        }
        let is_remark = |(_, after): (&str, &str)| {
            after.bytes().take_while(u8::is_ascii_alphabetic).count() > 1
        };
        if self.text.split_once("# ").is_some_and(is_remark) {
            words.push((
                "# ",
                "a comment has a line of its own, and the letter is also written `\\#`",
            ));
        }
        words.into_iter().find_map(|(word, hint)| {
            let starts_letter = |at: usize| {
                let found = signs.binary_search_by_key(&at, |(_, place)| place.start);
                found.is_ok_and(|it| matches!(signs[it].0, Sign::Letters(_)))
            };
            let lead = word.len() - word.trim_start().len();
            let mut starts = self.text.match_indices(word).map(|(at, _)| at + lead);
            let (start, word) = (starts.find(|&at| starts_letter(at))?, word.trim());
            let manner = if word.chars().count() > 1 { "letter by letter" } else { "as a letter" };
            let warning = Diagnostic::new(Code::Guessed, format!("`{word}` is read {manner}"));
            Some(warning.label(self.place(&(start..start + word.len())), "here").hint(hint))
        })
    }
}

fn jflap_sign(character: char) -> Sign {
    match character {
        '(' => Sign::Open,
        ')' => Sign::Close,
        '+' => Sign::Union,
        '*' => Sign::Repeat(0, None),
        '!' | 'λ' | 'ε' => Sign::EmptyWord,
        'ø' | '∅' => Sign::Letters(Vec::new()),
        _ => Sign::letter(&character.to_string()),
    }
}

/// The sign at the start of `text`, and its length. A declared letter may have several characters.
fn sign(text: &str, first: char, declared: Option<&[String]>) -> Result<(Sign, usize), Refusal> {
    let (own, rest) = text.split_at(first.len_utf8());
    let fitting =
        declared.into_iter().flatten().filter(|it| !it.is_empty() && text.starts_with(*it));
    if let Some(letter) = fitting.max_by_key(|it| it.len()).filter(|_| first.is_alphanumeric()) {
        return Ok((Sign::letter(letter), letter.len()));
    }
    let refusal = |hint| Err((format!("unexpected `{first}`"), hint));
    let sign = match first {
        '(' => Sign::Open,
        ')' => Sign::Close,
        '|' | '∪' | '∨' | '∣' => Sign::Union,
        '+' => Sign::Plus,
        '*' | '∗' | '⋆' => Sign::Repeat(0, None),
        '⁺' | 'ᐩ' => Sign::Repeat(1, None),
        '?' => Sign::Repeat(0, Some(1)),
        '·' | '⋅' | '∘' | '◦' | '•' => Sign::Then,
        '∅' | '⌀' | 'Ø' | 'ø' | 'φ' | 'ϕ' | 'Φ' => Sign::Letters(Vec::new()),
        _ if is_empty_word(own) => Sign::EmptyWord,
        'Σ' | '∑' => match declared {
            Some(letters) => Sign::Letters(letters.to_vec()),
            None => {
                return refusal("list the letters, as in `(a|b)`, or declare the acceptor's input");
            }
        },
        '\\' => return escaped(rest).map(|(sign, length)| (sign, length + 1)),
        '[' => return class(text),
        '{' if rest.starts_with('}') => return Ok((Sign::Letters(Vec::new()), 2)),
        '{' => return count(text),
        '^' if rest.starts_with('*') => return Ok((Sign::Repeat(0, None), 2)),
        '^' if rest.starts_with('+') => return Ok((Sign::Repeat(1, None), 2)),
        '^' if rest.starts_with('{') => {
            return count(rest).map(|(sign, length)| (sign, length + 1));
        }
        '^' | '$' => {
            return refusal(
                "an expression always matches whole words; a power is `a{3}`, and the letter has a `\\` before it",
            );
        }
        '.' => {
            return refusal(
                "write a sequence without a sign, any letter as `(a|b)`, and the letter as `\\.`",
            );
        }
        ',' => return refusal("a union is `a|b`, and the letter is `\\,`"),
        // These are numbers and letters to Unicode, but powers to a reader.
        '¹' | '²' | '³' | '⁰'..='⁹' | 'ⁿ' | 'ʰ'..='ʸ' | 'ᴬ'..='ᵡ' => {
            return refusal("a power is `a{3}`");
        }
        '#' | '_' | '@' => Sign::letter(own),
        _ if first.is_alphanumeric() => Sign::letter(&upright(first).to_string()),
        _ => return refusal("a sign stands for itself after a `\\`"),
    };
    Ok((sign, own.len()))
}

/// A formula that is copied from a slide has the letters and digits of Unicode's mathematical fonts.
fn upright(character: char) -> char {
    let place = |first: char, count: u32| ((u32::from(character) - u32::from(first)) % count) as u8;
    match character {
        '𝐀'..='𝚣' if place('𝐀', 52) < 26 => char::from(b'A' + place('𝐀', 26)),
        '𝐀'..='𝚣' => char::from(b'a' + place('𝐀', 26)),
        '𝟎'..='𝟿' => char::from(b'0' + place('𝟎', 10)),
        'ℎ' => 'h',
        _ => character,
    }
}

/// What follows a backslash.
fn escaped(text: &str) -> Result<(Sign, usize), Refusal> {
    let names = [
        ("emptyset", Sign::Letters(Vec::new())),
        ("varnothing", Sign::Letters(Vec::new())),
        ("varepsilon", Sign::EmptyWord),
        ("epsilon", Sign::EmptyWord),
        ("lambda", Sign::EmptyWord),
        ("cup", Sign::Union),
        ("cdot", Sign::Then),
        ("eps", Sign::EmptyWord),
        ("e", Sign::EmptyWord),
    ];
    match (names.into_iter().find(|(name, _)| text.starts_with(name)), text.chars().next()) {
        (Some((name, sign)), _) => Ok((sign, name.len())),
        (None, Some(next)) if !next.is_ascii_alphanumeric() && !next.is_control() => {
            Ok((Sign::letter(&next.to_string()), next.len_utf8()))
        }
        _ => Err((
            "this `\\` starts nothing that is known".to_owned(),
            "`\\e` is the empty word, `\\*` the letter `*`, and `[0-9]` any digit",
        )),
    }
}

/// `[abc]` or `[0-9]`.
fn class(text: &str) -> Result<(Sign, usize), Refusal> {
    let refusal = || {
        let hint = "write it as `[abc]` or `[0-9]`, and group with round brackets";
        ("this is no class of letters".to_owned(), hint)
    };
    let (inside, _) = text[1..].split_once(']').ok_or_else(refusal)?;
    let characters: Vec<char> = inside.chars().collect();
    let is_letter = |it: char| it.is_alphanumeric() && !is_empty_word(&it.to_string());
    let (mut rest, mut letters) = (&characters[..], std::collections::BTreeSet::new());
    loop {
        let (first, last);
        (first, last, rest) = match *rest {
            [first, '-', last, ref rest @ ..] => (first, last, rest),
            [only, ref rest @ ..] => (only, only, rest),
            [] if letters.is_empty() => return Err(refusal()),
            [] => break,
        };
        if first > last || !(first..=last).all(is_letter) {
            return Err(refusal());
        }
        letters.extend(first..=last);
    }
    Ok((Sign::Letters(letters.into_iter().map(String::from).collect()), inside.len() + 2))
}

/// `{3}`, `{2,5}` or `{2,}`.
fn count(text: &str) -> Result<(Sign, usize), Refusal> {
    let read = || {
        let (inside, _) = text[1..].split_once('}')?;
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let least: usize = least.trim().parse().ok()?;
        let most = if most.trim().is_empty() { None } else { Some(most.trim().parse().ok()?) };
        // In textbooks `{0,1}` and `{1,2}*` are sets of letters, and a program would write neither as a count.
        let is_repeated = text[inside.len() + 2..].starts_with(['*', '∗', '^', '⁺']);
        let is_set = (least, most) == (0, Some(1)) || inside.contains(',') && is_repeated;
        (!is_set && most.is_none_or(|most| least <= most))
            .then_some((Sign::Repeat(least, most), inside.len() + 2))
    };
    let hint =
        "a count is `{3}`, `{2,5}` or `{2,}`; one or none is `?`, and a choice of letters `(0|1)`";
    read().ok_or(("this is no count of repetitions".to_owned(), hint))
}
