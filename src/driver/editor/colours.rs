//! What each piece of the text is, for colouring it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Document, builtins};
use crate::driver::{Highlight, Notebook};
use crate::front::check::bundled;
use crate::front::index::Kind;
use crate::front::syntax::Token;
use crate::ir::logic::ROOT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    Keyword,
    Comment,
    Number,
    Text,
    Type,
    Builtin,
    Symbol { kind: Kind, is_declared: bool, is_bundled: bool },
}

impl Document {
    /// In order, and none across the end of a line.
    pub(crate) fn colours(&self) -> Vec<(Range<usize>, Colour)> {
        let (text, lexemes) = (self.text(), self.lexemes(ROOT));
        let mut parts = BTreeMap::new();
        let mut paint =
            |range: Range<usize>, colour| _ = parts.insert(range.start, (range, colour));
        for (range, highlight) in Notebook::highlights(text) {
            let mut start = range.start;
            for line in text[range].split_inclusive('\n') {
                let piece = line.trim_end().trim_end_matches('`').trim_end();
                let colour = match highlight {
                    Highlight::Comment => Colour::Comment,
                    Highlight::Value if piece.starts_with('"') => Colour::Text,
                    Highlight::Value if piece.starts_with(|it: char| it.is_ascii_digit()) => {
                        Colour::Number
                    }
                    _ => Colour::Keyword,
                };
                if !piece.trim_start().is_empty() {
                    paint(
                        start + piece.len() - piece.trim_start().len()..start + piece.len(),
                        colour,
                    );
                }
                start += line.len();
            }
        }
        // What is found to be a name below loses these colours again.
        for (place, &(start, token, end)) in lexemes.iter().enumerate() {
            let next = lexemes.get(place + 1).map(|it| it.1);
            match &text[start..end] {
                _ if token.is_soft_keyword() => paint(start..end, Colour::Keyword),
                _ if token != Token::Name => {}
                "bit" | "bits" => paint(start..end, Colour::Type),
                word if next == Some(Token::OpenParenthesis) && builtins::named(word).is_some() => {
                    paint(start..end, Colour::Builtin)
                }
                word if next == Some(Token::State) || word == "often" => {
                    paint(start..end, Colour::Keyword)
                }
                _ => {}
            }
        }
        for &(span, id) in self.index.own_mentions() {
            let symbol = &self.index[id];
            let is_bundled =
                symbol.name.file != ROOT && bundled(self.sources.name(symbol.name.file)).is_some();
            paint(
                span.range(),
                Colour::Symbol { kind: symbol.kind, is_declared: symbol.name == span, is_bundled },
            );
        }
        parts.into_values().collect()
    }
}
