//! What a name is, in words: its declaration in short, its type, and its comment.

use std::ops::Range;

use super::{Document, builtins};
use crate::base::diagnostic::Span;
use crate::base::support::listed;
use crate::front::index::{Kind, SymbolId};
use crate::front::syntax::Token;
use crate::ir::logic::ROOT;

/// A header lists no more letters than this.
const MOST_LETTERS: usize = 24;
/// A comment that is more tokens than this away from a name is not about it.
const LONGEST_LINE: usize = 400;

/// The first line of a design, and where in it each parameter and each input stands.
#[derive(Default)]
pub(super) struct Header {
    pub(super) text: String,
    pub(super) parameters: Vec<Range<usize>>,
    pub(super) inputs: Vec<Range<usize>>,
}

impl Header {
    pub(super) fn list(
        &mut self,
        [open, close]: [&str; 2],
        items: impl IntoIterator<Item = String>,
    ) -> Vec<Range<usize>> {
        let mut places = Vec::new();
        self.text += open;
        for item in items {
            self.text += if places.is_empty() { "" } else { ", " };
            places.push(self.text.len()..self.text.len() + item.len());
            self.text += &item;
        }
        self.text += close;
        places
    }
}

impl Document {
    /// The name at a cursor, and Markdown about it.
    pub(crate) fn hover(&self, offset: usize) -> Option<(Span, String)> {
        let shown = |code: String, notes: Vec<String>| {
            format!("```aut\n{code}\n```\n\n{}", notes.join("\n\n")).trim_end().to_owned()
        };
        let Some((span, id)) = self.index.mention_at(offset) else {
            let pair = self
                .lexemes(ROOT)
                .windows(2)
                .find(|it| it[0].1 == Token::Name && (it[0].0..=it[0].2).contains(&offset))?;
            let span = Span::new(ROOT, pair[0].0..pair[0].2);
            let builtin = builtins::named(self.sources.slice(span))
                .filter(|_| pair[1].1 == Token::OpenParenthesis)?;
            return Some((span, shown(builtins::header(builtin), vec![builtin.2.to_owned()])));
        };
        let notes = [self.values(id), self.comment(id)];
        Some((span, shown(self.summary(id), notes.into_iter().flatten().collect())))
    }

    /// The word that a declaration of a file starts with.
    pub(super) fn keyword(&self, id: SymbolId) -> &str {
        let text = self.index[id].extent.map_or("", |it| self.sources.slice(it));
        text.split(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or_default()
    }

    /// The name as it must be written.
    pub(super) fn spelling(&self, id: SymbolId) -> &str {
        self.sources.slice(self.sources.with_marks(self.index[id].name))
    }

    pub(super) fn header(&self, id: SymbolId) -> Header {
        let (name, mut header) = (self.spelling(id), Header::default());
        let described = |kind: Kind, sign: &str| {
            let one = |member: SymbolId| match self.index[member].written.as_deref() {
                None | Some("bit") => self.spelling(member).to_owned(),
                Some(written) => format!("{}{sign}{written}", self.spelling(member)),
            };
            self.index.members(id, &[kind]).into_iter().map(one).collect::<Vec<_>>()
        };
        let (parameters, inputs, outputs) = (
            described(Kind::Parameter, " = "),
            described(Kind::Input, ": "),
            described(Kind::Output, ": "),
        );
        header.text = format!("{} {name}", self.keyword(id));
        if !parameters.is_empty() {
            header.parameters = header.list(["[", "]"], parameters);
        }
        let is_acceptor = self.keyword(id) == "acceptor";
        if !(is_acceptor && inputs.is_empty()) {
            header.inputs = header.list(["(", ")"], inputs);
        }
        match &self.index[id].written {
            Some(result) => header.text += &format!(" -> {result}"),
            None if is_acceptor && outputs.is_empty() => {}
            None => _ = header.list([" -> (", ")"], outputs),
        }
        header
    }

    /// One line, much like its declaration.
    pub(super) fn summary(&self, id: SymbolId) -> String {
        let (symbol, name) = (&self.index[id], self.spelling(id));
        let owner = symbol.owner.map_or("", |it| self.spelling(it));
        let known =
            symbol.written.as_ref().or(symbol.found.first().filter(|_| symbol.found.len() == 1));
        let with = |word: &str, sign: &str| {
            known.map_or(format!("{word} {name}"), |it| format!("{word} {name}{sign}{it}"))
        };
        match symbol.kind {
            Kind::Design => self.header(id).text,
            Kind::Constant => with("const", " = "),
            Kind::Alphabet => {
                let mut letters: Vec<&str> =
                    symbol.members.iter().take(MOST_LETTERS).map(|&it| self.spelling(it)).collect();
                letters.extend((symbol.members.len() > MOST_LETTERS).then_some("..."));
                format!("alphabet {name} = {{ {} }}", letters.join(", "))
            }
            Kind::Basis => symbol.extent.map(|it| self.sources.quote(it)).unwrap_or_default(),
            Kind::Letter => format!("{owner}::{name} = {}", known.map_or("", String::as_str)),
            Kind::Parameter => symbol
                .written
                .as_ref()
                .map_or(format!("parameter {name}"), |_| with("parameter", " = ")),
            Kind::Input => with("input", ": "),
            Kind::Output => with("output", ": "),
            Kind::Register => with("state", ": "),
            Kind::Local => with("let", ": "),
            Kind::Wire => with("wire", ": "),
            Kind::Index => format!("index {name}"),
            Kind::Tick => format!("tick {name}"),
            Kind::Predicate => format!("pred {name}: bit"),
            Kind::State => format!(
                "state {name} // of {} {owner}",
                symbol.owner.map_or("", |it| self.keyword(it))
            ),
            Kind::Vertex => format!("vertex {name} // of {owner}"),
            Kind::Property => format!("property {name} // of {owner}"),
        }
    }

    /// What a written type or value comes to, unless the summary says that.
    fn values(&self, id: SymbolId) -> Option<String> {
        let symbol = &self.index[id];
        match (&symbol.found[..], symbol.kind, &symbol.written) {
            ([], ..) | (_, Kind::Tick | Kind::Predicate, _) => return None,
            ([only], _, Some(written)) if only == written => return None,
            ([_], Kind::Local | Kind::Wire, None) => return None,
            _ => {}
        }
        let mut values: Vec<String> = symbol.found.iter().map(|it| format!("`{it}`")).collect();
        if let Some(fifth) = values.get_mut(4) {
            "others".clone_into(fifth);
        }
        Some(format!("Here it is {}.", listed(&values, "or")))
    }

    /// The comment lines just above its declaration, or else the comment at the end of its line. A line that
    /// starts a design is about the design.
    pub(super) fn comment(&self, id: SymbolId) -> Option<String> {
        let symbol = &self.index[id];
        let (text, lexemes) = (self.sources.text(symbol.name.file), self.lexemes(symbol.name.file));
        let shares_line = |owner: SymbolId| {
            self.sources.line(self.index[owner].name) == self.sources.line(symbol.name)
        };
        let gap = |place: usize| {
            let start = place.checked_sub(1).map_or(0, |it| lexemes[it].2);
            text[start..lexemes.get(place).map_or(text.len(), |it| it.0)].trim_matches('`')
        };
        let place = lexemes.partition_point(|it| it.0 < symbol.name.range().start);
        let is_part = symbol.owner.is_some_and(shares_line);
        let first = (place.saturating_sub(LONGEST_LINE)..=place)
            .rfind(|&it| it == 0 || gap(it).contains('\n'))?;
        let last = (place + 1..=lexemes.len())
            .take(LONGEST_LINE)
            .find(|&it| it == lexemes.len() || gap(it).contains('\n'))?;
        // The first line of a gap ends the line of the token before it.
        let above = if first == 0 { gap(0) } else { gap(first).split_once('\n')?.1 };
        let beside = gap(last).lines().next().unwrap_or_default();
        // In a header of several lines, each port may have its own.
        let is_last_port = last <= place + 8 && lexemes[last - 1].1 == Token::Comma;
        match symbol.kind {
            Kind::Index | Kind::Tick | Kind::Predicate | Kind::Vertex => None,
            _ if is_part => prose(beside).filter(|_| is_last_port),
            _ => prose(last_paragraph(above)).or_else(|| prose(beside)),
        }
    }
}

/// The comments that no empty line parts from the end of a gap between tokens.
fn last_paragraph(gap: &str) -> &str {
    if let Some(open) = gap.trim_end().ends_with("*/").then(|| gap.rfind("/*")).flatten() {
        let is_adjacent = gap[gap.trim_end().len()..].matches('\n').count() == 1;
        return if is_adjacent { &gap[open..] } else { "" };
    }
    let whole_lines = &gap[..gap.rfind('\n').map_or(0, |it| it + 1)];
    let lines = whole_lines
        .split_inclusive('\n')
        .rev()
        .take_while(|line| line.trim_start().starts_with("//"));
    &whole_lines[whole_lines.len() - lines.map(str::len).sum::<usize>()..]
}

/// Comments without their marks.
fn prose(comments: &str) -> Option<String> {
    let bare = |line: &str| {
        line.trim().trim_end_matches("*/").trim_start_matches(['/', '*']).trim().to_owned()
    };
    let text = comments.lines().map(bare).collect::<Vec<_>>().join("\n");
    Some(text.trim().to_owned()).filter(|it| !it.is_empty())
}
