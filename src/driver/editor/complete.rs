//! What can be written at a cursor.

use std::ops::Range;
use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::{Document, Options, builtins};
use crate::base::support::Arrange;
use crate::front::check::LIBRARIES;
use crate::front::index::{Kind, SymbolId};
use crate::front::syntax::{DECLARATIONS, Token};

const STATEMENTS: &[&str] = &["let", "state", "assert", "assume", "cover", "for", "if", "else"];
const OPERANDS: &[&str] = &[
    "t", "true", "false", "if", "then", "else", "exists", "forall", "pred", "match", "matches",
    "ltl", "past",
];

static STD: LazyLock<Document> = LazyLock::new(|| {
    let nothing = &mut |_: &Path| Err(std::io::ErrorKind::NotFound.into());
    Document::new(Path::new("std.aut"), LIBRARIES[0].1.into(), &Options::default(), nothing)
        .expect("it is source")
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Offered {
    Symbol(Kind),
    /// A design of `std`, in a file that does not use that yet.
    FromStd,
    /// The name of an input, to be followed by ` = `.
    Argument,
    Builtin,
    Type,
    Library,
    Keyword,
}

pub(crate) struct Offer {
    pub(crate) name: String,
    pub(crate) kind: Offered,
    pub(crate) summary: Option<String>,
    pub(crate) comment: Option<String>,
}

fn words(kind: Offered, names: &[&str]) -> Vec<Offer> {
    names
        .iter()
        .map(|&name| Offer { name: name.to_owned(), kind, summary: None, comment: None })
        .collect()
}

impl Document {
    /// The text that an offer replaces, and the offers, the likeliest first.
    pub(crate) fn completions(&self, offset: usize) -> Option<(Range<usize>, Vec<Offer>)> {
        let cursor = Cursor::at(self, offset)?;
        let is_number =
            self.text()[cursor.word.clone()].starts_with(|it: char| it.is_ascii_digit());
        let (mut offers, mut seen) =
            (if is_number { Vec::new() } else { self.offers_at(&cursor) }, FxHashSet::default());
        offers.retain(|it| seen.insert((it.name.clone(), it.kind == Offered::Argument)));
        Some((cursor.word, offers))
    }

    fn offers_at(&self, cursor: &Cursor<'_>) -> Vec<Offer> {
        let (keyword, own, statement) = (cursor.text(0), cursor.symbol(1), cursor.statement());
        let members = |kinds: &[Kind]| {
            self.offers(own.map_or(Vec::new(), |it| self.index.members(it, kinds)))
        };
        let is_after = |token| cursor.previous() == Some(token);
        if is_after(Token::Path) {
            let alphabet = cursor.before.len().checked_sub(2).and_then(|it| cursor.symbol(it));
            return self
                .offers(alphabet.map_or(Vec::new(), |it| self.index.members(it, &[Kind::Letter])));
        }
        match (keyword, cursor.depth) {
            ("", _) => words(Offered::Keyword, &DECLARATIONS),
            ("use", _) if statement.len() == 1 => {
                words(Offered::Library, &LIBRARIES.map(|(name, _)| name))
            }
            ("test", 0) if statement.len() == 1 => self.globals(&[Kind::Design]),
            ("use", _) => Vec::new(),
            ("alphabet", 1) => {
                if is_after(Token::Assign) {
                    self.globals(&[Kind::Constant])
                } else {
                    Vec::new()
                }
            }
            ("basis", 1) => self.operands(cursor),
            (_, 0) if !cursor.has_passed(Token::Assign) => self.in_declaration(cursor),
            ("examples", 1) => words(Offered::Keyword, &["trace"]),
            ("test" | "examples", _) if statement.is_empty() => {
                let mut ports = members(&[Kind::Input, Kind::Output]);
                if own.is_some_and(|it| self.keyword(it) == "acceptor") {
                    ports.extend(words(Offered::Keyword, &["accepts", "rejects"]));
                }
                ports
            }
            ("test" | "examples", _) => self.values_of(cursor.symbol(statement.start)),
            ("table", _) => {
                self.globals(&[Kind::Constant]).into_iter().chain(self.letters()).collect()
            }
            ("machine", 1) if statement.is_empty() => words(Offered::Keyword, &["state"]),
            ("machine", 1) if !cursor.has_passed(Token::Slash) => Vec::new(),
            ("machine", 2)
                if cursor.has_passed(Token::Leads) && !cursor.has_passed(Token::Slash) =>
            {
                members(&[Kind::State])
            }
            ("acceptor", 1) if !is_after(Token::State) => {
                words(Offered::Keyword, &["state", "final", "start"])
            }
            ("acceptor", 2) if cursor.has_passed(Token::Leads) => members(&[Kind::State]),
            ("acceptor", 2) => {
                self.values_of(own.and_then(|it| self.index.members(it, &[Kind::Input]).pop()))
            }
            ("acceptor", _) => Vec::new(),
            ("contacts", _) if !cursor.has_passed(Token::Colon) => {
                members(&[Kind::Vertex, Kind::Output])
            }
            ("operator" | "controller" | "net", _) => match cursor.text(statement.start) {
                "" => self
                    .in_scope(cursor)
                    .into_iter()
                    .chain(words(Offered::Keyword, STATEMENTS))
                    .collect(),
                "let" | "state" if !cursor.has_passed(Token::Assign) => self.in_declaration(cursor),
                "assert" | "assume" if statement.len() == 1 => self
                    .operands(cursor)
                    .into_iter()
                    .chain(words(Offered::Keyword, &["often"]))
                    .collect(),
                _ => self.operands(cursor),
            },
            _ => self.operands(cursor),
        }
    }

    /// In a header, or after `let` or `state`. The names there are new, but not the types and the widths.
    fn in_declaration(&self, cursor: &Cursor<'_>) -> Vec<Offer> {
        let before_type =
            cursor.before.iter().rev().map(|it| it.1).find(|&it| it != Token::OpenBracket);
        let is_in_square =
            cursor.brackets.last().is_some_and(|&it| cursor.before[it].1 == Token::OpenBracket);
        match before_type {
            Some(Token::Colon) => self.types(),
            Some(Token::Arrow) if cursor.text(0) == "function" => self.types(),
            _ if is_in_square || cursor.previous() == Some(Token::Shift) => {
                let is_constant =
                    |it: &Offer| matches!(it.kind, Offered::Symbol(Kind::Parameter | Kind::Index));
                let own = self.in_scope(cursor).into_iter().filter(is_constant);
                own.chain(self.globals(&[Kind::Constant]))
                    .chain(words(Offered::Builtin, &["clog2"]))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn types(&self) -> Vec<Offer> {
        words(Offered::Type, &["bit", "bits"])
            .into_iter()
            .chain(self.globals(&[Kind::Alphabet]))
            .collect()
    }

    /// The letters of a port's alphabet, or else the constants.
    fn values_of(&self, port: Option<SymbolId>) -> Vec<Offer> {
        let kind = port.and_then(|it| self.index[it].written.as_deref());
        let is_own =
            |&id: &SymbolId| self.index[id].kind == Kind::Alphabet && Some(&*self.name(id)) == kind;
        match self.index.visible.iter().copied().find(is_own) {
            Some(alphabet) => self.offers(self.index[alphabet].members.clone()),
            None => self.globals(&[Kind::Constant]),
        }
    }

    fn operands(&self, cursor: &Cursor<'_>) -> Vec<Offer> {
        let mut offers = self.in_scope(cursor);
        let starts_argument =
            matches!(cursor.previous(), Some(Token::OpenParenthesis | Token::Comma));
        let call = cursor
            .brackets
            .last()
            .filter(|&&it| starts_argument && cursor.before[it].1 == Token::OpenParenthesis);
        if let Some(callee) = call.and_then(|&it| cursor.symbol(cursor.head(it)?)) {
            let inputs = self.offers(self.index.members(callee, &[Kind::Input])).into_iter();
            offers.extend(inputs.map(|it| Offer { kind: Offered::Argument, ..it }));
        }
        offers.extend(self.letters());
        offers.extend(self.globals(&[Kind::Constant, Kind::Design, Kind::Alphabet]));
        offers.extend(builtins::BUILTINS.map(|builtin @ (name, _, comment)| Offer {
            name: name.to_owned(),
            kind: Offered::Builtin,
            summary: Some(builtins::header(builtin)),
            comment: Some(comment.to_owned()),
        }));
        offers.extend(words(Offered::Keyword, OPERANDS));
        // Those that the file has come first, and hide these.
        let typed = &self.text()[cursor.word.clone()];
        let library = STD
            .globals(&[Kind::Design])
            .into_iter()
            .filter(|it| !typed.is_empty() && it.name.starts_with(typed));
        offers.extend(library.map(|it| Offer { kind: Offered::FromStd, ..it }));
        offers
    }

    /// The local names, the innermost first.
    fn in_scope(&self, cursor: &Cursor<'_>) -> Vec<Offer> {
        let extent = |id: SymbolId| self.index[id].extent;
        let mut locals = cursor
            .symbol(1)
            .filter(|_| cursor.text(0) != "test")
            .map_or(Vec::new(), |it| self.index[it].members.clone());
        // In a net, the name that is being typed declares a wire.
        locals.retain(|&it| {
            extent(it).is_some_and(|own| own.touches(cursor.word.start))
                && self.index[it].name.range().start != cursor.word.start
        });
        locals.arrange_by(|&it| extent(it).map(|own| own.range().len()));
        self.offers(locals)
    }

    fn globals(&self, kinds: &[Kind]) -> Vec<Offer> {
        self.offers(
            self.index
                .visible
                .iter()
                .copied()
                .filter(|&it| kinds.contains(&self.index[it].kind))
                .collect(),
        )
    }

    fn letters(&self) -> Vec<Offer> {
        self.offers(
            self.index
                .visible
                .iter()
                .flat_map(|&it| self.index.members(it, &[Kind::Letter]))
                .collect(),
        )
    }

    fn offers(&self, symbols: Vec<SymbolId>) -> Vec<Offer> {
        let offer = |id: SymbolId| Offer {
            name: self.spelling(id).to_owned(),
            kind: Offered::Symbol(self.index[id].kind),
            summary: Some(self.summary(id)),
            comment: self.comment(id),
        };
        symbols.into_iter().map(offer).collect()
    }
}
