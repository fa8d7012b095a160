//! The text of a formula to its tokens and its atoms.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::Limit;
use crate::formats::Input;
use crate::front::syntax::temporal::{Infix, Prefix, split_glued};
use crate::front::syntax::unquoted;
use crate::ir::logic::SignalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Token {
    Constant(bool),
    Atom(SignalId),
    Prefix(Prefix),
    /// `X`, which some tools take as strong and some as weak.
    BareNext,
    Infix(Infix),
    Open,
    Close,
}

pub(super) struct Atom<'a> {
    pub(super) name: Cow<'a, str>,
    /// Where it first appears.
    pub(super) span: Span,
    /// Where it first appears without quotes.
    pub(super) bare: Option<Span>,
}

#[derive(Default)]
pub(super) struct Lexed<'a> {
    pub(super) tokens: Vec<(Token, Span)>,
    /// In the order of their first appearance.
    pub(super) atoms: Vec<Atom<'a>>,
}

pub(super) fn lex<'a>(input: &Input<'a>) -> Result<Lexed<'a>, Diagnostic> {
    let (mut lexer, mut rest) =
        (Lexer { input, lexed: Lexed::default(), numbers: FxHashMap::default() }, input.text);
    loop {
        rest = skip_blanks(input, rest)?;
        if rest.is_empty() {
            return Ok(lexer.lexed);
        }
        rest = &rest[lexer.token(rest)?..];
        let size = lexer.lexed.tokens.len();
        input.limits.admit(Limit::Gates, size).map_err(|limit| input.over_limit(limit))?;
    }
}

struct Lexer<'i, 'a> {
    input: &'i Input<'a>,
    lexed: Lexed<'a>,
    numbers: FxHashMap<Cow<'a, str>, usize>,
}

impl<'a> Lexer<'_, 'a> {
    /// Takes what `rest` starts with, and returns its length.
    fn token(&mut self, rest: &'a str) -> Result<usize, Diagnostic> {
        if let Some((token, length)) = sign(rest) {
            self.push(token, &rest[..length]);
            return Ok(length);
        } else if rest.starts_with('"') {
            return self.quoted(rest);
        }
        let (word, after) = rest.split_at(word_length(rest));
        if word.is_empty() {
            return Err(self.stray(rest));
        }
        let follows_operand = matches!(
            self.lexed.tokens.last(),
            Some((Token::Constant(_) | Token::Atom(_) | Token::Close, _))
        );
        match keyword(word, follows_operand) {
            Some(Token::BareNext) => return Ok(self.next(rest)),
            Some(token) => self.push(token, word),
            None if word.starts_with(|first: char| first.is_ascii_digit()) => {
                let error = Diagnostic::new(Code::Syntax, "an atom cannot start with a digit")
                    .label(self.input.span(word), "neither 0, 1 nor a name");
                return Err(error.hint("if it is a name, put it between `\"` quotes"));
            }
            // No atom can stand before an operand, so `GF a` has only one reading.
            None if split_glued(word).1.is_empty()
                && starts_operand(skip_blanks(self.input, after)?) =>
            {
                let mut place = 0;
                while place < word.len() {
                    place += match Prefix::named(&word[place..=place]) {
                        Some(Prefix::Next) | None => self.next(&rest[place..]),
                        Some(prefix) => {
                            self.push(Token::Prefix(prefix), &word[place..=place]);
                            1
                        }
                    };
                }
                return Ok(place);
            }
            None => {
                let name = &rest[..word.len() + index_length(after)];
                return self.atom(name.into(), name).map(|()| name.len());
            }
        }
        Ok(word.len())
    }

    /// Takes `X` or `X[!]`, and returns its length.
    fn next(&mut self, rest: &str) -> usize {
        let after = rest[1..].trim_start_matches(' ').strip_prefix("[!]");
        let length = after.map_or(1, |after| rest.len() - after.len());
        let token = if after.is_some() { Token::Prefix(Prefix::Next) } else { Token::BareNext };
        self.push(token, &rest[..length]);
        length
    }

    fn push(&mut self, token: Token, written: &str) {
        self.lexed.tokens.push((token, self.input.span(written)));
    }

    fn atom(&mut self, name: Cow<'a, str>, written: &str) -> Result<(), Diagnostic> {
        let (span, atoms) = (self.input.span(written), &mut self.lexed.atoms);
        let number = *self.numbers.entry(name).or_insert_with_key(|name| {
            atoms.push(Atom { name: name.clone(), span, bare: None });
            atoms.len() - 1
        });
        if !written.starts_with('"') {
            atoms[number].bare.get_or_insert(span);
        }
        self.input.admit_width(atoms.len(), span)?;
        self.push(Token::Atom(SignalId::new(number)), written);
        Ok(())
    }

    fn quoted(&mut self, rest: &'a str) -> Result<usize, Diagnostic> {
        let written = quoted(self.input, rest)?;
        let name = unquoted(self.input.decoded(written)?);
        let is_unfit = |character: char| {
            character == '`'
                || character.is_control()
                || character.is_whitespace() && character != ' '
        };
        if name.is_empty() || name.trim() != name || name.contains(is_unfit) {
            return Err(Diagnostic::new(Code::Syntax, "this cannot be the name of an input")
                .label(self.input.span(written), "in this atom")
                .hint("a name is not empty, has blanks only inside, and holds no backtick or control character"));
        }
        self.atom(name, written).map(|()| written.len())
    }

    fn stray(&self, rest: &'a str) -> Diagnostic {
        let character = rest.chars().next().unwrap_or_default();
        let written = match self.input.decoded(&rest[..character.len_utf8()]) {
            Ok(written) => written,
            Err(error) => return error,
        };
        let hint = match character {
            '[' | ']' => {
                "the only brackets are those of `X[!]`, `[]` and `a[0]`; write `X[2] a` as `X X a`"
            }
            '-' | '–' | '—' | '−' | '>' => "\"implies\" is `->`, and \"not\" is `!`",
            '<' | '=' => {
                "\"if and only if\" is `<->`; a comparison can be an atom, as in `\"x < 3\"`"
            }
            ',' => {
                "an atom with arguments stands between quotes, as in `\"on(a, b)\"`; formulas are joined with `&`"
            }
            ';' => "a file holds one formula; join several with `&`",
            '*' | '+' => "\"and\" is `&`, and \"or\" is `|`",
            '\'' | '`' | '‘' | '’' | '“' | '”' | '{' => {
                "a name stands between plain `\"` quotes"
            }
            _ => {
                "a name with other characters than letters, digits, `_`, `-` and `.` needs `\"` quotes"
            }
        };
        let shown = match character.is_control() {
            true => format!("U+{:04X}", u32::from(character)),
            false => format!("`{character}`"),
        };
        Diagnostic::new(Code::Character, format!("unexpected character {shown}"))
            .label(self.input.span(written), "not part of a formula")
            .hint(hint)
    }
}

/// The name in quotes that `rest` starts with, as it is written.
pub(in crate::formats) fn quoted<'a>(
    input: &Input<'_>,
    rest: &'a str,
) -> Result<&'a str, Diagnostic> {
    let mut is_escaped = false;
    let end = rest[1..].find(|character: char| {
        let ends = character == '\n' || character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        ends
    });
    let Some(written) = end.map(|end| &rest[..end + 2]).filter(|text| text.ends_with('"')) else {
        return Err(Diagnostic::new(Code::Syntax, "this name never ends")
            .label(input.span(&rest[..1]), "it starts here")
            .hint("close it with `\"` on the same line"));
    };
    Ok(written)
}

/// The text after any white space and comments.
fn skip_blanks<'a>(input: &Input<'_>, mut rest: &'a str) -> Result<&'a str, Diagnostic> {
    loop {
        rest = rest.trim_start_matches(|character: char| {
            character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
        });
        rest = match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => &rest[rest.find('\n').unwrap_or(rest.len())..],
            [b'/', b'*', ..] => {
                rest[2..].split_once("*/").map(|(_, after)| after).ok_or_else(|| {
                    Diagnostic::new(Code::Syntax, "this comment never ends")
                        .label(input.span(&rest[..2]), "it starts here")
                        .hint("close it with `*/`")
                })?
            }
            _ => return Ok(rest),
        };
    }
}

/// The operator or parenthesis that `rest` starts with, and its length.
fn sign(rest: &str) -> Option<(Token, usize)> {
    Some(match rest.as_bytes() {
        [b'&', b'&', ..] | [b'/', b'\\', ..] => (Token::Infix(Infix::And), 2),
        [b'|', b'|', ..] | [b'\\', b'/', ..] => (Token::Infix(Infix::Or), 2),
        [b'-' | b'=', b'>', ..] => (Token::Infix(Infix::Implies), 2),
        [b'-', b'-', b'>', ..] => (Token::Infix(Infix::Implies), 3),
        [b'<', b'-' | b'=', b'>', ..] => (Token::Infix(Infix::Iff), 3),
        [b'<', b'-', b'-', b'>', ..] => (Token::Infix(Infix::Iff), 4),
        [b'<', b'>', ..] => (Token::Prefix(Prefix::Eventually), 2),
        [b'[', b']', ..] => (Token::Prefix(Prefix::Always), 2),
        _ => {
            let character = rest.chars().next()?;
            let token = match character {
                '(' => Token::Open,
                ')' => Token::Close,
                '!' | '~' | '¬' => Token::Prefix(Prefix::Not),
                '◇' | '◊' | '♢' | '⋄' => Token::Prefix(Prefix::Eventually),
                '□' | '☐' | '◻' => Token::Prefix(Prefix::Always),
                '&' | '∧' => Token::Infix(Infix::And),
                '|' | '∨' => Token::Infix(Infix::Or),
                '^' | '⊕' => Token::Infix(Infix::Xor),
                '→' | '⇒' | '⟶' | '⟹' => Token::Infix(Infix::Implies),
                '↔' | '⇔' | '⟷' | '⟺' => Token::Infix(Infix::Iff),
                '○' | '◯' => Token::BareNext,
                '⊤' => Token::Constant(true),
                '⊥' => Token::Constant(false),
                _ => return None,
            };
            (token, character.len_utf8())
        }
    })
}

/// A `-` or a `.` belongs to a word only between its other characters, so `a->b` is three tokens.
fn word_length(rest: &str) -> usize {
    let mut length = 0;
    for (place, character) in rest.char_indices() {
        if unicode_ident::is_xid_continue(character) {
            length = place + character.len_utf8();
        } else if length == 0 || !matches!(character, '-' | '.') {
            break;
        }
    }
    length
}

/// The length of the `[3]` that `rest` starts with, which belongs to the atom before it, or 0.
fn index_length(rest: &str) -> usize {
    let Some(inside) = rest.strip_prefix('[') else { return 0 };
    let digits = inside.bytes().take_while(u8::is_ascii_digit).count();
    if digits > 0 && inside[digits..].starts_with(']') { digits + 2 } else { 0 }
}

/// `V`, `M` and `xor` are operators in only some tools, so they stay atoms wherever an atom can stand.
fn keyword(word: &str, follows_operand: bool) -> Option<Token> {
    Some(match word {
        "true" | "True" | "TRUE" | "tt" | "1" => Token::Constant(true),
        "false" | "False" | "FALSE" | "ff" | "0" => Token::Constant(false),
        "X" => Token::BareNext,
        "wX" | "N" => Token::Prefix(Prefix::WeakNext),
        "wY" | "WY" => Token::Prefix(Prefix::WeakYesterday),
        "V" if follows_operand => Token::Infix(Infix::Release),
        "M" if follows_operand => Token::Infix(Infix::StrongRelease),
        "xor" if follows_operand => Token::Infix(Infix::Xor),
        _ => {
            return Prefix::named(word).map(Token::Prefix).or(Infix::named(word).map(Token::Infix));
        }
    })
}

fn starts_operand(rest: &str) -> bool {
    let word = &rest[..word_length(rest)];
    match sign(rest).map(|(token, _)| token).or_else(|| keyword(word, true)) {
        Some(token) => !matches!(token, Token::Infix(_) | Token::Close),
        None => !word.is_empty() || rest.starts_with('"') || rest.starts_with("[!]"),
    }
}
