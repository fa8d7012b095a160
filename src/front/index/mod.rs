//! What each name in the text stands for, as an editor asks it. A file with errors has an index too.

mod declarations;
mod mentions;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::check::check_resolved;
use super::resolve::{BindingId, File, Global, ItemId, Resolution, resolve};
use super::syntax::unquoted;
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::base::limit::Limits;
use crate::base::support::{Arrange, id_type};
use crate::ir::logic::ROOT;
use crate::ir::typed;

id_type! {
    /// A symbol of an [`Index`].
    SymbolId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Design,
    Constant,
    Alphabet,
    Basis,
    Letter,
    Parameter,
    Input,
    Output,
    /// A `state` of an operator.
    Register,
    Local,
    Wire,
    /// That of a loop, or of a quantifier over constants.
    Index,
    Tick,
    Predicate,
    /// A `state` of a machine or an acceptor.
    State,
    Vertex,
    /// The name of an assertion, an assumption or a cover.
    Property,
}

/// Something that has a name.
#[derive(Debug)]
pub(crate) struct Symbol {
    /// Where it is first declared.
    pub(crate) name: Span,
    pub(crate) kind: Kind,
    /// The design or the alphabet that declares it.
    pub(crate) owner: Option<SymbolId>,
    /// What it declares, in the order of the text.
    pub(crate) members: Vec<SymbolId>,
    /// Of a local name, the text in which it can be used. Of a declaration of the file, all of that.
    pub(crate) extent: Option<Span>,
    /// Its type as it is written, or the value of a constant, a parameter or a letter.
    pub(crate) written: Option<String>,
    /// What that comes to in the typed tree. Parameters and loops may give several; only a few are kept.
    pub(crate) found: Vec<String>,
}

impl Symbol {
    /// Whether it is a declaration of a file.
    pub(crate) fn is_global(&self) -> bool {
        matches!(self.kind, Kind::Design | Kind::Constant | Kind::Alphabet | Kind::Basis)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) symbols: Vec<Symbol>,
    /// Each name that stands for a symbol, declarations too, in the order of the files and the text.
    pub(crate) mentions: Vec<(Span, SymbolId)>,
    /// The declarations that the first file can name.
    pub(crate) visible: Vec<SymbolId>,
}

impl std::ops::Index<SymbolId> for Index {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }
}

impl Index {
    /// Checks the files, and keeps what that tells of their names.
    pub(crate) fn new(
        sources: &Sources,
        files: &[File],
        defines: &[(String, String)],
        limits: &Limits,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let resolution = &resolve(sources, files, diagnostics);
        let program = check_resolved(sources, resolution, defines, limits, diagnostics);
        let mut indexer = Indexer {
            sources,
            resolution,
            typed: &program.words.typed,
            index: Self::default(),
            members: FxHashMap::default(),
        };
        indexer.declare_all();
        indexer.mention_all();
        let Self { mut symbols, mut mentions, .. } = indexer.index;
        mentions.retain(|(span, _)| !span.range().is_empty());
        mentions.sort_by_key(|&(span, _)| span);
        mentions.dedup_by_key(|&mut (span, _)| span);
        let mut by_place: Vec<SymbolId> = (0..symbols.len()).map(SymbolId::new).collect();
        by_place.arrange_by(|id| symbols[id.index()].name);
        for id in by_place {
            if let Symbol { owner: Some(owner), name, .. } = symbols[id.index()]
                && !name.range().is_empty()
            {
                symbols[owner.index()].members.push(id);
            }
        }
        let is_visible = |&item: &ItemId| {
            let name = sources.slice(resolution.item(item).name);
            !name.is_empty() && resolution.find_in(ROOT, name) == Global::One(item)
        };
        let items = (0..resolution.items.len()).map(ItemId::new);
        Self { symbols, mentions, visible: items.filter(is_visible).map(symbol_of).collect() }
    }

    /// The mentions of the first file.
    pub(crate) fn own_mentions(&self) -> &[(Span, SymbolId)] {
        &self.mentions[..self.mentions.partition_point(|(span, _)| span.file == ROOT)]
    }

    /// The name at a cursor in the first file.
    pub(crate) fn mention_at(&self, offset: usize) -> Option<(Span, SymbolId)> {
        let own = self.own_mentions();
        let before = &own[..own.partition_point(|(span, _)| span.range().start <= offset)];
        before.last().copied().filter(|(span, _)| span.touches(offset))
    }

    pub(crate) fn members(&self, owner: SymbolId, kinds: &[Kind]) -> Vec<SymbolId> {
        self[owner].members.iter().copied().filter(|&it| kinds.contains(&self[it].kind)).collect()
    }
}

/// The items are the first symbols, and the bindings follow them.
fn symbol_of(item: ItemId) -> SymbolId {
    SymbolId::new(item.index())
}

/// The kinds of members that cannot hide one another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Port,
    /// Letters, states or vertices: no owner has two of these kinds.
    Part,
    Property,
}

struct Indexer<'a> {
    sources: &'a Sources,
    resolution: &'a Resolution<'a>,
    typed: &'a typed::Program,
    index: Index,
    members: FxHashMap<(SymbolId, Namespace, Cow<'a, str>), SymbolId>,
}

impl Indexer<'_> {
    fn member(&self, owner: SymbolId, namespace: Namespace, name: Span) -> Option<SymbolId> {
        self.members.get(&(owner, namespace, unquoted(self.sources.slice(name)))).copied()
    }

    fn symbol_of_binding(&self, binding: BindingId) -> SymbolId {
        SymbolId::new(self.resolution.items.len() + binding.index())
    }

    /// What a name that is no expression stands for.
    fn named(&self, name: Span) -> Option<SymbolId> {
        let reference = self.resolution.others.get(&name)?;
        match (reference.local, reference.global) {
            (Some(binding), _) => Some(self.symbol_of_binding(binding)),
            (_, Global::One(item)) => Some(symbol_of(item)),
            _ => None,
        }
    }

    fn mention(&mut self, name: Span, symbol: Option<SymbolId>) {
        self.index.mentions.extend(symbol.map(|symbol| (name, symbol)));
    }
}
