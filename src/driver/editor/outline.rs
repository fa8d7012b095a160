//! The declarations of a file, and what each declares.

use super::Document;
use crate::base::diagnostic::Span;
use crate::base::support::Arrange;
use crate::front::index::{Kind, SymbolId};

pub(crate) struct Entry {
    pub(crate) title: String,
    /// `None` for a test.
    pub(crate) kind: Option<Kind>,
    pub(crate) summary: Option<String>,
    pub(crate) name: Span,
    pub(crate) extent: Span,
    pub(crate) children: Vec<Entry>,
}

impl Document {
    pub(crate) fn outline(&self) -> Vec<Entry> {
        let tests = self.tests.iter().map(|&(name, extent)| Entry {
            title: format!("test {}", self.sources.slice(name)),
            kind: None,
            summary: None,
            name,
            extent,
            children: Vec::new(),
        });
        let mut entries: Vec<Entry> =
            self.own_declarations().map(|it| self.entry(it)).chain(tests).collect();
        entries.arrange_by(|it| it.extent);
        entries
    }

    /// The named declarations of the first file.
    pub(crate) fn own_declarations(&self) -> impl Iterator<Item = SymbolId> {
        let is_declaration = |&&(span, id): &&(Span, SymbolId)| {
            self.index[id].name == span && self.index[id].is_global()
        };
        self.index.own_mentions().iter().filter(is_declaration).map(|&(_, id)| id)
    }

    fn entry(&self, id: SymbolId) -> Entry {
        let symbol = &self.index[id];
        let is_listed = |it: &SymbolId| {
            !matches!(self.index[*it].kind, Kind::Index | Kind::Tick | Kind::Predicate)
        };
        Entry {
            title: self.sources.slice(symbol.name).to_owned(),
            kind: Some(symbol.kind),
            summary: Some(self.summary(id)),
            name: symbol.name,
            extent: symbol.extent.filter(|_| symbol.is_global()).unwrap_or(symbol.name),
            children: symbol
                .members
                .iter()
                .copied()
                .filter(is_listed)
                .map(|it| self.entry(it))
                .collect(),
        }
    }
}
