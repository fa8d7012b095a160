//! Where in a declaration a cursor stands, told from the tokens before it, since the rest may be missing.

use std::ops::Range;

use super::Document;
use crate::front::index::SymbolId;
use crate::front::syntax::{Lexeme, Token};
use crate::ir::logic::ROOT;

pub(super) struct Cursor<'a> {
    document: &'a Document,
    /// What has been typed of a name, up to the cursor.
    pub(super) word: Range<usize>,
    /// The tokens of the declaration before that. There are none between declarations.
    pub(super) before: &'a [Lexeme],
    /// The places among those of the `(` and `[` that are open in the current statement, the innermost last.
    pub(super) brackets: Vec<usize>,
    /// How many blocks are open.
    pub(super) depth: usize,
    /// The place of the first token of the current statement.
    statement: usize,
}

impl<'a> Cursor<'a> {
    /// `None` in a comment or in quotes.
    pub(super) fn at(document: &'a Document, offset: usize) -> Option<Self> {
        let (text, all) = (document.text(), document.lexemes(ROOT));
        let mut earlier = &all[..all.partition_point(|it| it.0 < offset)];
        let mut word = offset..offset;
        let starts_word = |first: char| first == '_' || first.is_alphanumeric();
        match earlier.last() {
            Some((_, Token::UnclosedComment, _)) => return None,
            Some(&(_, Token::Text, end)) if offset < end => return None,
            Some(&(start, _, end)) if offset <= end && text[start..].starts_with(starts_word) => {
                (word, earlier) = (start..offset, &earlier[..earlier.len() - 1]);
            }
            last if ends_in_comment(&text[last.map_or(0, |it| it.2.min(offset))..offset]) => {
                return None;
            }
            _ => {}
        }
        let around = document.declarations.iter().rfind(|it| it.range().start < word.start);
        let start =
            around.filter(|it| it.touches(word.start)).map_or(offset, |it| it.range().start);
        let before = &earlier[earlier.partition_point(|it| it.0 < start)..];
        let mut cursor =
            Self { document, word, before, brackets: Vec::new(), depth: 0, statement: 0 };
        cursor.follow_brackets();
        if cursor.depth == 0 && cursor.statement == before.len() {
            (cursor.before, cursor.statement) = (&[], 0);
        }
        Some(cursor)
    }

    fn follow_brackets(&mut self) {
        use Token::*;
        // For each open brace: whether it is a block's, and how many brackets were open at it.
        let (mut braces, mut awaits_arms) = (Vec::<(bool, usize)>::new(), 0);
        for (place, &(_, token, _)) in self.before.iter().enumerate() {
            let mut ends_statement = token == Semicolon;
            match token {
                OpenParenthesis | OpenBracket => self.brackets.push(place),
                CloseParenthesis | CloseBracket => _ = self.brackets.pop(),
                Match => awaits_arms += 1,
                OpenBrace => {
                    let opens_operand =
                        place > 0 && matches!(self.before[place - 1].1, Matches | Temporal(_));
                    let is_arms = !opens_operand && awaits_arms > 0;
                    awaits_arms -= usize::from(is_arms);
                    ends_statement =
                        !opens_operand && !is_arms && braces.last().is_none_or(|it| it.0);
                    braces.push((ends_statement, self.brackets.len()));
                }
                CloseBrace => {
                    let (is_block, brackets) = braces.pop().unwrap_or((true, 0));
                    self.brackets.truncate(brackets);
                    ends_statement = is_block;
                }
                _ => {}
            }
            if ends_statement {
                while braces.pop_if(|it| !it.0).is_some() {}
                (self.brackets, self.statement, awaits_arms) = (Vec::new(), place + 1, 0);
            }
        }
        self.depth = braces.iter().filter(|it| it.0).count();
    }

    pub(super) fn text(&self, place: usize) -> &'a str {
        self.before.get(place).map_or("", |&(start, _, end)| &self.document.text()[start..end])
    }

    /// The symbol that the token at a place names.
    pub(super) fn symbol(&self, place: usize) -> Option<SymbolId> {
        let &(start, _, end) = self.before.get(place)?;
        self.document
            .index
            .mention_at(start)
            .filter(|(span, _)| span.range() == (start..end))
            .map(|(_, id)| id)
    }

    pub(super) fn previous(&self) -> Option<Token> {
        self.before.last().map(|it| it.1)
    }

    /// The places of the tokens of the current statement, row or header.
    pub(super) fn statement(&self) -> Range<usize> {
        self.statement..self.before.len()
    }

    /// Whether the current statement has this token, outside all brackets.
    pub(super) fn has_passed(&self, wanted: Token) -> bool {
        self.outermost(self.statement).any(|place| self.before[place].1 == wanted)
    }

    /// The places from `first` on of the tokens that no bracket among them encloses.
    pub(super) fn outermost(&self, first: usize) -> impl Iterator<Item = usize> {
        use Token::*;
        let mut depth = 0usize;
        (first..self.before.len()).filter(move |&place| {
            match self.before[place].1 {
                OpenParenthesis | OpenBracket | OpenBrace => depth += 1,
                CloseParenthesis | CloseBracket | CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            depth == 0
        })
    }

    /// The place of the name before an open bracket, which for `f[8](` is that of `f`.
    pub(super) fn head(&self, bracket: usize) -> Option<usize> {
        let mut depth = 0;
        let is_call = self.before[bracket].1 == Token::OpenParenthesis;
        (self.statement..bracket).rev().find(|&place| {
            let token = self.before[place].1;
            let is_outside = depth == 0 && !(is_call && token == Token::CloseBracket);
            depth +=
                i32::from(token == Token::CloseBracket) - i32::from(token == Token::OpenBracket);
            is_outside
        })
    }
}

/// Whether a piece of the gap between two tokens leaves a comment open.
fn ends_in_comment(mut gap: &str) -> bool {
    while let Some(start) = gap.find('/') {
        let close = if gap[start..].starts_with("/*") { "*/" } else { "\n" };
        match gap.get(start + 2..).and_then(|rest| rest.split_once(close)) {
            Some((_, rest)) => gap = rest,
            None => return true,
        }
    }
    false
}
