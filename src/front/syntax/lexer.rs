//! Text to tokens.
//!
//! Most keywords are contextual. The lexer always gives `state` its own token, and the grammar
//! takes that token as a name wherever a name can stand, so `state = x;` defines a signal.

use std::borrow::Cow;
use std::ops::Range;

use logos::{FilterResult, Lexer, Logos};

use super::context::Context;
use super::temporal::{Anchor, Infix, Prefix};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{FEFF}\u{200B}]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(crate) enum Token {
    // `PlainTokens` reads on from a letter beyond ASCII: Unicode's classes would make this automaton huge.
    #[regex(r"[A-Za-z][A-Za-z0-9_]*|_[A-Za-z0-9_]+")]
    #[regex(r"`[^`\s\p{Cc}\u{FFFD}]+( +[^`\s\p{Cc}\u{FFFD}]+)*`")]
    Name,
    // Letters are included so that `0b12` and `3x` are one bad number, not two tokens.
    #[regex(r"[0-9][0-9A-Za-z_]*")] Number,
    #[regex(r#""([^"\\\n]|\\.)*""#)] Text,
    #[token("/*", block_comment)] UnclosedComment,
    Invalid,

    // Names that their `Context` makes `ltl` or `past`, or an operator of the formula after it.
    Temporal(Anchor),
    Prefix(Prefix),
    Infix(Infix),
    // Names that are keywords only where no name could stand.
    Cover,
    Often,
    Match,
    Acceptor,
    /// The `;` in the type of an array, which ends no statement.
    Length,

    #[token("t", priority = 3)] Now,
    #[token("true")] True,
    #[token("false")] False,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("exists")] #[token("∃")] Exists,
    #[token("forall")] #[token("∀")] Forall,
    #[token("matches")] Matches,
    #[token("let")] Let,
    #[token("assume")] Assume,
    #[token("assert")] Assert,

    #[token("use")] Use,
    #[token("const")] Const,
    #[token("alphabet")] Alphabet,
    #[token("basis")] Basis,
    #[token("function")] Function,
    #[token("operator")] Operator,
    #[token("machine")] Machine,
    #[token("net")] Net,
    #[token("examples")] Examples,
    #[token("table")] Table,
    #[token("contacts")] Contacts,
    #[token("controller")] Controller,
    #[token("test")] Test,
    #[token("trace")] Trace,
    #[token("state")] State,
    #[token("shift")] Shift,
    #[token("for")] For,
    #[token("in")] In,
    #[token("pred")] Pred,

    #[token("!")] #[token("¬")] Not,
    #[token("&")] #[token("∧")] And,
    #[token("|")] #[token("∨")] Or,
    #[token("^")] #[token("⊕")] Xor,
    #[token("->")] #[token("→")] Arrow,
    #[token("<->")] #[token("↔")] Iff,
    #[token("==")] Equal,
    #[token("!=")] #[token("≠")] Unequal,
    #[token("<")] Less,
    #[token("<=")] #[token("≤")] AtMost,
    #[token(">")] Greater,
    #[token(">=")] #[token("≥")] AtLeast,
    #[token("<<")] ShiftLeft,
    #[token(">>")] ShiftRight,
    #[token("+")] Plus,
    #[token("-")] #[token("−")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("?")] Question,
    #[token("=")] Assign,
    #[token("=>")] Leads,
    #[token("_")] Underscore,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token("::")] Path,
    #[token(";")] Semicolon,
    #[token("(")] OpenParenthesis,
    #[token(")")] CloseParenthesis,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
}

impl Token {
    /// Whether it is a keyword that is also a name, wherever a name can stand.
    #[rustfmt::skip]
    pub(crate) fn is_soft_keyword(self) -> bool {
        use Token::*;
        matches!(
            self,
            Use | Const | Alphabet | Basis | Function | Operator | Machine | Net | Examples | Table
                | Contacts | Controller | Test | Trace | State | Shift | For | In | Pred
        )
    }

    /// Whether it can start an expression, and cannot go on with one.
    pub(super) fn only_starts_operand(self) -> bool {
        use Token::*;
        matches!(self, Name | Number | Text | Now | True | False | Not)
            || matches!(self, If | Exists | Forall | Matches)
            || self.is_soft_keyword()
    }
}

fn block_comment(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    match lexer.remainder().find("*/") {
        Some(end) => {
            lexer.bump(end + 2);
            FilterResult::Skip
        }
        None => {
            lexer.bump(lexer.remainder().len());
            FilterResult::Emit(())
        }
    }
}

/// The words that can never be names.
pub(crate) const RESERVED: [&str; 12] = [
    "t", "true", "false", "if", "then", "else", "exists", "forall", "matches", "let", "assume",
    "assert",
];

/// The tokens before any context is applied. A copy looks ahead.
#[derive(Clone)]
struct PlainTokens<'a>(Lexer<'a, Token>);

impl Iterator for PlainTokens<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let (text, lexer) = (self.0.source(), &mut self.0);
        let token = lexer.next()?;
        let (start, end) = (lexer.span().start, lexer.span().end);
        let is_word = |first: char| first == '_' || unicode_ident::is_xid_start(first);
        if text[start..].starts_with(is_word) {
            let rest = text[end..].trim_start_matches(unicode_ident::is_xid_continue);
            lexer.bump(text.len() - rest.len() - end);
            if token.is_err() || lexer.span().end > end {
                return Some((Token::Name, lexer.span()));
            }
        }
        Some((token.unwrap_or(Token::Invalid), lexer.span()))
    }
}

pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (usize, Token, usize)> {
    let (mut plain, mut context) = (PlainTokens(Token::lexer(text)), Context::default());
    std::iter::from_fn(move || {
        let (mut token, range) = plain.next()?;
        // The marks around a name are no part of it.
        let marks = usize::from(token == Token::Name && text.as_bytes()[range.start] == b'`');
        if token == Token::Name && marks == 0 {
            let ahead = plain.clone().map(|(token, range)| (token, &text[range]));
            token = context.word(&text[range.clone()], ahead);
        }
        token = context.pass(token);
        Some((range.start + marks, token, range.end - marks))
    })
}

/// A name as the source must write it: between backticks, unless it is an identifier.
pub(crate) fn marked(name: &str) -> String {
    if is_name(name) { name.to_owned() } else { format!("`{name}`") }
}

/// Whether this text, written as it is, reads back as one name.
pub(crate) fn is_name(text: &str) -> bool {
    let mut characters = text.chars();
    let starts = |first: char| unicode_ident::is_xid_start(first) || (first == '_' && text != "_");
    characters.next().is_some_and(starts)
        && characters.all(unicode_ident::is_xid_continue)
        && !RESERVED.contains(&text)
}

/// A letter as the source must write it: in quotes, unless it is a name.
pub(crate) fn spelled(letter: &str) -> String {
    match is_name(letter) {
        true => letter.to_owned(),
        false => format!(
            "\"{}\"",
            letter.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
        ),
    }
}

/// The letter that a name or a text in quotes stands for.
pub(crate) fn unquoted(written: &str) -> Cow<'_, str> {
    let Some(inside) = written.strip_prefix('"').and_then(|it| it.strip_suffix('"')) else {
        return written.into();
    };
    let mut characters = inside.chars();
    let next = || match characters.next()? {
        '\\' => characters.next().map(|it| if it == 'n' { '\n' } else { it }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect::<String>().into()
}
