//! The symbols: what is declared, with which type, and by whom.

use rustc_hash::FxHashMap;

use super::{Indexer, Kind, Namespace, Symbol, SymbolId};
use crate::base::diagnostic::Span;
use crate::front::resolve::BindingKind;
use crate::front::syntax::tree::{
    Body, Declaration, Design, ExpressionId, Language, Link, Name, Statement, Tree, TypeName, Typed,
};
use crate::front::syntax::unquoted;
use crate::ir::typed::{self, Role, Sort};

/// The most types or values that are kept of one symbol.
const MOST_FOUND: usize = 5;

impl<'a> Indexer<'a> {
    pub(super) fn declare_all(&mut self) {
        let resolution = self.resolution;
        let trees = resolution.files.iter().map(|file| &file.tree);
        let declarations = trees.flat_map(|tree| tree.declarations.iter().zip(&tree.extents));
        let mut items = resolution.items.iter().peekable();
        for (declaration, &extent) in declarations {
            let Some(item) = items.next_if(|it| std::ptr::eq(it.declaration, declaration)) else {
                continue;
            };
            let kind = match declaration {
                Declaration::Constant(..) => Kind::Constant,
                Declaration::Alphabet(..) => Kind::Alphabet,
                Declaration::Basis(..) => Kind::Basis,
                _ => Kind::Design,
            };
            self.declare(item.name, kind, None, Some(extent));
        }
        for binding in &resolution.bindings {
            let kind = match binding.kind {
                BindingKind::Input => Kind::Input,
                BindingKind::Output => Kind::Output,
                BindingKind::Inner => Kind::Local,
                BindingKind::Constant | BindingKind::Case => Kind::Index,
                BindingKind::Tick => Kind::Tick,
                BindingKind::Predicate => Kind::Predicate,
            };
            self.declare(
                binding.name,
                kind,
                self.item_around(binding.name),
                resolution.extent(binding.scope),
            );
        }
        for (id, item) in (0..).map(SymbolId::new).zip(&resolution.items) {
            let tree = &resolution.files[item.name.file.index()].tree;
            match item.declaration {
                Declaration::Constant(_, value) => {
                    self.symbol(id).written = Some(self.quote(tree, *value))
                }
                Declaration::Alphabet(_, letters) => {
                    for (place, &(name, code)) in letters.iter().enumerate() {
                        let code = code.map_or(place.to_string(), |it| self.quote(tree, it));
                        let letter = self.declare_member(id, Namespace::Part, name, Kind::Letter);
                        self.symbol(letter).written.get_or_insert(code);
                    }
                }
                Declaration::Design(design) => self.declare_design(id, tree, design),
                _ => {}
            }
        }
        self.add_findings();
    }

    fn declare(
        &mut self,
        name: Name,
        kind: Kind,
        owner: Option<SymbolId>,
        extent: Option<Span>,
    ) -> SymbolId {
        let id = SymbolId::new(self.index.symbols.len());
        let (members, found) = (Vec::new(), Vec::new());
        self.index.symbols.push(Symbol {
            name,
            kind,
            owner,
            members,
            extent,
            written: None,
            found,
        });
        self.mention(name, Some(id));
        id
    }

    /// A name that the owner has already is one more mention of that member.
    fn declare_member(
        &mut self,
        owner: SymbolId,
        namespace: Namespace,
        name: Name,
        kind: Kind,
    ) -> SymbolId {
        let known = self.member(owner, namespace, name);
        self.mention(name, known);
        let id = known.unwrap_or_else(|| self.declare(name, kind, Some(owner), None));
        self.members.insert((owner, namespace, unquoted(self.sources.slice(name))), id);
        id
    }

    fn symbol(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.index.symbols[id.index()]
    }

    /// The declaration in which a name stands, unless that is a test.
    pub(super) fn item_around(&self, name: Span) -> Option<SymbolId> {
        let items = &self.index.symbols[..self.resolution.items.len()];
        let place = items.partition_point(|item| item.name <= name).checked_sub(1)?;
        let is_around = |it: Span| it.file == name.file && it.touches(name.range().start);
        items[place].extent.is_some_and(is_around).then_some(SymbolId::new(place))
    }

    fn quote(&self, tree: &Tree, id: ExpressionId) -> String {
        self.sources.quote(tree.span(id))
    }

    fn type_text(&self, tree: &Tree, kind: TypeName) -> String {
        match kind {
            TypeName::Named(name, None) => self.sources.slice(name).to_owned(),
            TypeName::Named(name, Some(width)) => {
                format!("{}[{}]", self.sources.slice(name), self.quote(tree, width))
            }
            TypeName::Array(id) => self.sources.quote(tree.arrays[id.index()].span),
        }
    }

    /// Says what a local is, if this is its declaration.
    fn describe(&mut self, name: Name, kind: Option<Kind>, written: Option<String>) {
        if let Some(id) = self.named(name).filter(|&id| self.index[id].name == name) {
            let symbol = self.symbol(id);
            (symbol.kind, symbol.written) = (kind.unwrap_or(symbol.kind), written);
        }
    }

    fn declare_design(&mut self, id: SymbolId, tree: &Tree, design: &Design) {
        let or_bit = |this: &Self, kind: Option<TypeName>| {
            Some(kind.map_or("bit".to_owned(), |it| this.type_text(tree, it)))
        };
        for &(name, default) in &design.parameters {
            self.describe(name, Some(Kind::Parameter), default.map(|it| self.quote(tree, it)));
        }
        for &Typed { name, kind } in design.inputs.iter().chain(&design.outputs) {
            self.describe(name, None, or_bit(self, kind));
            if let Some(port) = self.named(name) {
                self.members.insert((id, Namespace::Port, self.sources.slice(name).into()), port);
            }
        }
        for statement in design.statements() {
            match statement {
                Statement::State { target, .. } => {
                    self.describe(target.name, Some(Kind::Register), or_bit(self, target.kind))
                }
                Statement::Define { targets, .. } => targets.iter().for_each(|target| {
                    let kind = matches!(design.body, Body::Net(_)).then_some(Kind::Wire);
                    self.describe(
                        target.name,
                        kind,
                        target.kind.map(|it| self.type_text(tree, it)),
                    );
                }),
                Statement::Property(property) => {
                    property.name.inspect(|&name| {
                        _ = self.declare_member(id, Namespace::Property, name, Kind::Property)
                    });
                }
                Statement::For { .. } | Statement::If { .. } => {}
            }
        }
        let (parts, kind): (Vec<Name>, Kind) = match &design.body {
            &Body::Function { result, .. } => {
                return self.symbol(id).written = or_bit(self, result);
            }
            Body::Machine { states, .. } => {
                (states.iter().map(|it| it.name).collect(), Kind::State)
            }
            Body::Acceptor(Language::States(states)) => {
                (states.iter().map(|it| it.name).collect(), Kind::State)
            }
            Body::Contacts(links) => {
                let ends = links
                    .iter()
                    .flat_map(|(Link::Contact { ends, .. } | Link::Output { ends, .. })| *ends);
                (ends.collect(), Kind::Vertex)
            }
            _ => return,
        };
        parts.into_iter().for_each(|name| _ = self.declare_member(id, Namespace::Part, name, kind));
    }

    /// Takes the types of signals and the values of constants from the typed tree.
    fn add_findings(&mut self) {
        let by_name: FxHashMap<Name, SymbolId> =
            self.index.symbols.iter().map(|it| it.name).zip((0..).map(SymbolId::new)).collect();
        let mut add = |name: Name, text: &dyn Fn() -> Option<String>| {
            let found = by_name.get(&name).map(|id| &mut self.index.symbols[id.index()].found);
            if let Some(found) = found.filter(|it| it.len() < MOST_FOUND) {
                let new = text().filter(|it| !found.contains(it));
                found.extend(new);
            }
        };
        // A huge number is slow to print, and tells nothing.
        let shown =
            |number: &num_bigint::BigInt| (number.bits() <= 256).then(|| number.to_string());
        for unit in &self.typed.units {
            for local in &unit.locals {
                add(local.name, &|| match (&local.role, &local.sort) {
                    (Role::Constant(value), _) => shown(value),
                    (_, Sort::Value(kind)) => Some(kind.to_string()),
                    (_, Sort::Array(array)) => Some(array.to_string()),
                    _ => None,
                });
            }
            if let (typed::Body::Constant(value), Some(last)) =
                (&unit.body, unit.terms.ids().next_back())
                && *unit.terms.sort(last) == Sort::Number
            {
                add(unit.name, &|| shown(value));
            }
        }
    }
}
