//! The uses of the symbols.
//!
//! Where a name has several meanings, the typed tree says which it has. Code that was not typed, after an
//! error or in a branch that is not taken, gets the meaning that the name alone makes likely.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Indexer, Kind, Namespace, SymbolId, symbol_of};
use crate::base::diagnostic::{FileId, Span};
use crate::base::ports::Type;
use crate::front::resolve::{BindingKind, Builtin, Global, Reference};
use crate::front::syntax::tree::{
    Body, Declaration, Design, Expression, ExpressionId, Language, Run, Tree, TypeName,
};
use crate::front::syntax::unquoted;
use crate::ir::typed::{Operation, Sort};

/// What tells the meanings of a name apart.
#[derive(Default)]
struct Evidence<'a> {
    /// The name of the alphabet, at each place where the typed tree has a letter.
    alphabets: FxHashMap<Span, &'a str>,
    calls: FxHashSet<Span>,
    /// The letters of each spelling.
    letters: FxHashMap<Cow<'a, str>, Vec<SymbolId>>,
    /// The words that an acceptor is tested on. They only look like names.
    words: FxHashSet<Span>,
}

impl<'a> Indexer<'a> {
    pub(super) fn mention_all(&mut self) {
        let (resolution, mut evidence) = (self.resolution, self.evidence());
        resolution.others.keys().for_each(|&name| self.mention(name, self.named(name)));
        for (file, tree) in (0..).map(FileId::new).zip(resolution.files.iter().map(|it| &it.tree)) {
            for declaration in &tree.declarations {
                match declaration {
                    Declaration::Design(design) => self.mention_in_body(design),
                    Declaration::Test(name, _, run) => {
                        let strays = self.mention_rows(self.named(*name), run);
                        evidence.words.extend(strays.into_iter().map(|it| tree.span(it)));
                    }
                    _ => {}
                }
            }
            self.mention_in_expressions(file, tree, &evidence);
        }
    }

    fn evidence(&self) -> Evidence<'a> {
        let mut evidence = Evidence::default();
        for terms in self.typed.units.iter().map(|unit| &unit.terms) {
            for id in terms.ids() {
                match (&terms[id].operation, terms.sort(id)) {
                    (Operation::Letter(_), Sort::Value(Type::Letter(alphabet))) => {
                        evidence.alphabets.insert(terms[id].span, &alphabet.name);
                    }
                    (Operation::Call(_), _) => _ = evidence.calls.insert(terms[id].span),
                    _ => {}
                }
            }
        }
        for (id, symbol) in (0..).map(SymbolId::new).zip(&self.index.symbols) {
            if symbol.kind == Kind::Letter {
                evidence
                    .letters
                    .entry(unquoted(self.sources.slice(symbol.name)))
                    .or_default()
                    .push(id);
            }
        }
        evidence
    }

    fn mention_member(
        &mut self,
        owner: Option<SymbolId>,
        namespace: Namespace,
        name: Span,
    ) -> bool {
        let member = owner.and_then(|owner| self.member(owner, namespace, name));
        self.mention(name, member);
        member.is_some()
    }

    /// Returns the values of the rows that are no port's.
    fn mention_rows(&mut self, design: Option<SymbolId>, run: &Run) -> Vec<ExpressionId> {
        let strays = run
            .rows
            .iter()
            .filter(|(name, _)| !self.mention_member(design, Namespace::Port, *name));
        strays.flat_map(|(_, values)| values).copied().collect()
    }

    fn mention_in_body(&mut self, design: &Design) {
        let owner = self.item_around(design.name);
        match &design.body {
            Body::Machine { states, .. } => {
                let targets =
                    states.iter().flat_map(|state| &state.arcs).filter_map(|arc| arc.next);
                targets.for_each(|name| _ = self.mention_member(owner, Namespace::Part, name));
            }
            Body::Acceptor(Language::States(states)) => {
                let alphabet = match design.inputs.first().and_then(|it| it.kind) {
                    Some(TypeName::Named(name, _)) => self.named(name),
                    _ => None,
                };
                for own in states.iter().flat_map(|state| &state.moves) {
                    for (names, owner) in [(&own.letters, alphabet), (&own.targets, owner)] {
                        names.iter().for_each(|&name| {
                            _ = self.mention_member(owner, Namespace::Part, name)
                        });
                    }
                }
            }
            Body::Examples(runs) => runs.iter().for_each(|run| _ = self.mention_rows(owner, run)),
            _ => {}
        }
    }

    fn mention_in_expressions(&mut self, file: FileId, tree: &Tree, evidence: &Evidence<'_>) {
        let mut heads = FxHashSet::default();
        for id in tree.expression_ids() {
            let Expression::Apply(head, ref arguments) = tree[id] else { continue };
            let name = match tree[head] {
                Expression::Index(name, _) | Expression::Instance(name, _) => name,
                _ => head,
            };
            let Some(reference) = self.resolution.expression(file, name) else { continue };
            let is_call = match arguments[..] {
                _ if name != head => reference.local.is_none(),
                [only] => {
                    reference.local.is_none()
                        || evidence.calls.contains(&tree.span(id))
                        || self.starts_with_signal(file, tree, only)
                }
                _ => true,
            };
            let Some(callee) = is_call.then(|| self.callee(tree.span(name), reference)).flatten()
            else {
                continue;
            };
            heads.insert(name);
            self.mention(tree.span(name), callee);
            for &argument in arguments {
                if let Expression::Argument(input, _) = tree[argument] {
                    self.mention_member(callee, Namespace::Port, input);
                }
            }
        }
        for id in tree.expression_ids().filter(|id| !heads.contains(id)) {
            match (&tree[id], tree.span(id)) {
                (_, span) if evidence.words.contains(&span) => {}
                (Expression::Name | Expression::Quoted, span) => {
                    self.mention(
                        span,
                        self.value(span, self.resolution.expression(file, id), evidence),
                    );
                }
                (&Expression::Letter(alphabet, letter), _) => {
                    self.mention_member(self.named(alphabet), Namespace::Part, letter);
                }
                _ => {}
            }
        }
    }

    /// Whether an argument is surely no tick.
    fn starts_with_signal(&self, file: FileId, tree: &Tree, mut id: ExpressionId) -> bool {
        use Expression::{Apply, Argument, Binary, Index, Not};
        while let Binary(_, first, _)
        | Not(first)
        | Index(first, _)
        | Apply(first, _)
        | Argument(_, first) = tree[id]
        {
            id = first;
        }
        let binding = self.resolution.expression(file, id).and_then(|it| it.local);
        binding.is_some_and(|it| {
            matches!(
                self.resolution.binding(it).kind,
                BindingKind::Input | BindingKind::Output | BindingKind::Inner
            )
        })
    }

    /// The design of this name, or `Some(None)` for what is built in.
    fn callee(&self, name: Span, reference: Reference) -> Option<Option<SymbolId>> {
        let is_built_in = Builtin::named(self.sources.slice(name)).is_some();
        match reference.global {
            Global::One(item) if self.index[symbol_of(item)].kind == Kind::Design => {
                // A design named like a gate may still use the gate in its own body.
                let is_own = self.item_around(name) == Some(symbol_of(item));
                Some((!(is_own && is_built_in)).then_some(symbol_of(item)))
            }
            _ => is_built_in.then_some(None),
        }
    }

    /// What a name or a text in quotes stands for, where it is not called.
    fn value(
        &self,
        name: Span,
        reference: Option<Reference>,
        evidence: &Evidence<'_>,
    ) -> Option<SymbolId> {
        let letters = evidence
            .letters
            .get(&unquoted(self.sources.slice(name)))
            .map_or(&[][..], Vec::as_slice);
        if let Some(&alphabet) = evidence.alphabets.get(&name) {
            let seen = self.resolution.find_in(name.file, alphabet);
            let owners = letters.iter().filter_map(|&it| Some((it, self.index[it].owner?)));
            let own =
                owners.filter(|&(_, owner)| self.sources.slice(self.index[owner].name) == alphabet);
            let is_seen = |owner| matches!(seen, Global::One(item) if symbol_of(item) == owner);
            return own.min_by_key(|&(_, owner)| !is_seen(owner)).map(|(letter, _)| letter);
        }
        let item = match reference {
            Some(Reference { local: Some(binding), .. }) => {
                return Some(self.symbol_of_binding(binding));
            }
            Some(Reference { global: Global::One(item), .. }) => Some(symbol_of(item)),
            _ => None,
        };
        match letters {
            _ if item.is_some_and(|it| self.index[it].kind == Kind::Constant) => item,
            [] => item,
            &[only] => Some(only),
            _ => None,
        }
    }
}
