//! The walk that declares the local names of a file and looks up each use.
//!
//! Statements may come in any order, so a block declares all its names before any equation is read.
//! A written type sees only the names that were declared before it.
//!
//! A name that both branches of an `if` declare is *lifted*: it belongs to the block around them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Binding, BindingId, BindingKind, Global, Reference, Resolution, Scope, ScopeId};
use crate::base::diagnostic::Span;
use crate::base::support::deeper;
use crate::front::syntax::temporal::{Temporal, TemporalId};
use crate::front::syntax::tree::{
    Binder, Body, Declaration, Design, Expression, ExpressionId, Link, Name, Pattern, PatternId,
    Run, Statement, Target, Tree, TypeName, Typed, tick_range,
};

pub(super) fn resolve_file<'a>(resolution: &mut Resolution<'a>, tree: &'a Tree) {
    let mut walk = Walk {
        resolution,
        tree,
        visible: FxHashMap::default(),
        scope: ScopeId::EMPTY,
        references: vec![None; tree.expression_count()],
        is_net: false,
        loops: 0,
    };
    tree.declarations
        .iter()
        .zip(&tree.extents)
        .for_each(|(it, &extent)| walk.declaration(it, extent));
    let references = walk.references;
    resolution.expressions.push(references);
}

struct Walk<'r, 'a> {
    resolution: &'r mut Resolution<'a>,
    tree: &'a Tree,
    /// The innermost meaning of each local name.
    visible: FxHashMap<&'a str, BindingId>,
    scope: ScopeId,
    references: Vec<Option<Reference>>,
    is_net: bool,
    /// How many loops stand around the current statement.
    loops: usize,
}

impl<'a> Walk<'_, 'a> {
    fn text(&self, name: Name) -> &'a str {
        self.resolution.sources.slice(name)
    }

    fn local(&self, name: Name) -> Option<BindingId> {
        self.visible.get(self.text(name)).copied()
    }

    fn within_scope(&mut self, extent: Span, work: impl FnOnce(&mut Self)) {
        let (outer, inner) = (self.scope, ScopeId::new(self.resolution.scopes.len()));
        self.resolution.scopes.push(Scope {
            parent: Some(outer),
            bindings: Vec::new(),
            extent: Some(extent),
        });
        self.scope = inner;
        deeper(|| work(self));
        for binding in self.resolution.bindings_of(inner) {
            let text = self.resolution.sources.slice(binding.name);
            match binding.hides {
                Some(hidden) => self.visible.insert(text, hidden),
                None => self.visible.remove(text),
            };
        }
        self.scope = outer;
    }

    /// A name that its scope has already keeps its first meaning.
    fn declare(&mut self, name: Name, kind: BindingKind) {
        let (hides, scope) = (self.local(name), self.scope);
        if hides.is_none_or(|it| self.resolution.binding(it).scope != scope)
            && !self.resolution.is_lifted(name)
        {
            let id = BindingId::new(self.resolution.bindings.len());
            let own = &mut self.resolution.scopes[scope.index()].bindings;
            self.resolution.bindings.push(Binding { name, kind, scope, slot: own.len(), hides });
            own.push(id);
            self.visible.insert(self.text(name), id);
        }
        self.record(name, self.local(name), Global::None);
    }

    /// The type of a `let` is met twice, and keeps the meaning that it had when the name was declared.
    fn record(&mut self, name: Name, local: Option<BindingId>, global: Global) {
        let reference = Reference { local, global, scope: self.scope };
        self.resolution.others.entry(name).or_insert(reference);
    }

    fn global(&mut self, name: Name) {
        self.record(name, None, self.resolution.find(name));
    }

    fn declaration(&mut self, declaration: &'a Declaration, extent: Span) {
        match declaration {
            Declaration::Constant(_, value) => self.expression(*value),
            Declaration::Alphabet(_, letters) => {
                self.expressions(letters.iter().filter_map(|&(_, code)| code));
            }
            Declaration::Basis(_, members) => {
                for &(member, cost) in members {
                    self.global(member);
                    self.expressions(cost);
                }
            }
            Declaration::Design(design) => self.within_scope(extent, |this| this.design(design)),
            Declaration::Test(name, values, run) => {
                self.global(*name);
                self.expressions(values.iter().copied());
                self.run(run);
            }
            Declaration::Use(_) | Declaration::Broken => {}
        }
    }

    fn design(&mut self, design: &'a Design) {
        self.resolution.bodies.insert(design.name, self.scope);
        self.is_net = matches!(design.body, Body::Net(_));
        for &(name, default) in &design.parameters {
            self.expressions(default);
            self.declare(name, BindingKind::Constant);
        }
        for (ports, side) in
            [(&design.inputs, BindingKind::Input), (&design.outputs, BindingKind::Output)]
        {
            for &Typed { name, kind } in ports {
                self.type_name(kind);
                self.declare(name, side);
            }
        }
        match &design.body {
            Body::Function { result, value } => {
                self.type_name(*result);
                self.expression(*value);
            }
            Body::Operator { shift, statements, .. } => {
                self.expressions(*shift);
                self.block(statements);
            }
            Body::Net(statements) => self.block(statements),
            Body::Machine { shift, states } => {
                self.expressions(*shift);
                for state in states {
                    self.expressions(state.outputs.iter().copied());
                    for arc in &state.arcs {
                        self.expressions(arc.guard.iter().chain(&arc.outputs).copied());
                    }
                }
            }
            Body::Examples(runs) => {
                self.hide_ports();
                runs.iter().for_each(|run| self.run(run));
            }
            Body::Table(lines) => {
                self.hide_ports();
                for line in lines {
                    self.expressions(line.inputs.iter().flatten().chain(&line.outputs).copied());
                }
            }
            Body::Acceptor(_) => {}
            Body::Contacts(links) => links.iter().for_each(|link| match link {
                Link::Contact { closed, .. } => self.expression(*closed),
                Link::Output { target, .. } => self.target(target),
            }),
        }
    }

    /// Rows hold constants, so a port must not hide a constant or a letter of its name.
    fn hide_ports(&mut self) {
        let resolution = &mut *self.resolution;
        let is_kept = |id: &BindingId| resolution.binding(*id).kind == BindingKind::Constant;
        self.visible.retain(|_, id| is_kept(id));
        let own = &resolution.scopes[self.scope.index()].bindings;
        let bindings = own.iter().copied().filter(is_kept).collect();
        self.scope = ScopeId::new(resolution.scopes.len());
        resolution.scopes.push(Scope { bindings, ..Scope::default() });
    }

    fn run(&mut self, run: &Run) {
        self.expressions(run.rows.iter().flat_map(|(_, values)| values).copied());
    }

    fn type_name(&mut self, mut written: Option<TypeName>) {
        while let Some(TypeName::Array(id)) = written {
            let array = self.tree.arrays[id.index()];
            self.expression(array.length);
            written = Some(array.element);
        }
        if let Some(TypeName::Named(name, width)) = written {
            self.global(name);
            self.expressions(width);
        }
    }

    fn block(&mut self, statements: &'a [Statement]) {
        // A net's wires are declared by their drivers, after the explicit declarations.
        for explicit in [true, false] {
            statements.iter().for_each(|it| self.declare_statement(it, explicit));
        }
        self.lift(statements);
        for statement in statements {
            match statement {
                Statement::State { initial, .. } => self.expression(*initial),
                Statement::Property(property) => self.expression(property.formula),
                Statement::Define { targets, value, .. } => {
                    targets.iter().for_each(|target| self.target(target));
                    self.expressions(*value);
                }
                Statement::For { name, from, to, body, extent } => {
                    self.expressions([*from, *to]);
                    self.within_scope(*extent, |this| {
                        this.resolution.bodies.insert(*name, this.scope);
                        this.declare(*name, BindingKind::Constant);
                        this.loops += 1;
                        this.block(body);
                        this.loops -= 1;
                    });
                }
                Statement::If { test, yes, no, extents } => {
                    self.expression(*test);
                    let scopes = [(yes, extents[0]), (no, extents[1])].map(|(branch, extent)| {
                        let scope = ScopeId::new(self.resolution.scopes.len());
                        self.within_scope(extent, |this| this.block(branch));
                        scope
                    });
                    self.resolution.branches.insert(self.tree.span(*test), scopes);
                }
            }
        }
    }

    /// Declares the names that have no meaning yet, and that one `if` of the block has in both branches.
    fn lift(&mut self, statements: &[Statement]) {
        let mut found: BTreeMap<&str, Vec<Vec<Name>>> = BTreeMap::new();
        for (text, names) in statements.iter().flat_map(|it| self.in_both_branches(it)) {
            found.entry(text).or_default().push(names);
        }
        for ifs in found.into_values() {
            if let [names] = &ifs[..]
                && self.local(names[0]).is_none()
            {
                self.declare(names[0], BindingKind::Inner);
                self.resolution.lifted.extend(names);
            }
        }
    }

    /// The names that an `if` declares whichever way it goes, each with all its declarations.
    fn in_both_branches(&self, statement: &Statement) -> BTreeMap<&'a str, Vec<Name>> {
        let Statement::If { yes, no, .. } = statement else { return BTreeMap::new() };
        let declared = |block: &[Statement]| {
            let mut names = BTreeMap::new();
            for name in block.iter().rev().flat_map(|it| it.declared(self.is_net)) {
                names.insert(self.text(name), vec![name]);
            }
            for (text, inner) in block.iter().flat_map(|it| deeper(|| self.in_both_branches(it))) {
                names.entry(text).or_insert(inner);
            }
            names
        };
        if no.is_empty() {
            return BTreeMap::new();
        }
        let mut names = declared(yes);
        let others = if names.is_empty() { BTreeMap::new() } else { declared(no) };
        names.retain(|text, own| others.get(text).map(|more| own.extend(more)).is_some());
        names
    }

    fn declare_statement(&mut self, statement: &Statement, explicit: bool) {
        match statement {
            Statement::State { target, .. } if explicit => {
                self.type_name(target.kind);
                // An output may be a state in one branch of an `if`.
                match self.local(target.name).filter(|_| self.loops == 0) {
                    Some(own) if self.resolution.binding(own).kind == BindingKind::Output => {
                        self.record(target.name, Some(own), Global::None);
                    }
                    _ => self.declare(target.name, BindingKind::Inner),
                }
            }
            Statement::Define { is_let, targets, .. } if *is_let == explicit => {
                for target in targets {
                    if *is_let
                        || self.is_net
                            && target.parts.is_empty()
                            && self.local(target.name).is_none()
                    {
                        self.type_name(target.kind);
                        self.declare(target.name, BindingKind::Inner);
                    }
                }
            }
            _ => {}
        }
    }

    fn target(&mut self, target: &Target) {
        self.record(target.name, self.local(target.name), Global::None);
        let places = target.parts.iter().flat_map(|&(high, low)| [Some(high), low]);
        self.expressions(places.chain([target.tick]).flatten());
        self.type_name(target.kind);
    }

    fn expressions(&mut self, ids: impl IntoIterator<Item = ExpressionId>) {
        ids.into_iter().for_each(|id| self.expression(id));
    }

    fn name(&mut self, id: ExpressionId, is_applied: bool) {
        let name = self.tree.span(id);
        let local = self.local(name);
        let global =
            if local.is_none() || is_applied { self.resolution.find(name) } else { Global::None };
        self.references[id.index()].get_or_insert(Reference { local, global, scope: self.scope });
    }

    fn expression(&mut self, id: ExpressionId) {
        deeper(|| match &self.tree[id] {
            Expression::Name => self.name(id, false),
            Expression::Letter(alphabet, _) => self.global(*alphabet),
            Expression::Quoted
            | Expression::Number
            | Expression::Bit(_)
            | Expression::Now
            | Expression::Unspecified => {}
            Expression::Not(operand)
            | Expression::Negate(operand)
            | Expression::Argument(_, operand) => self.expression(*operand),
            Expression::Binary(_, left, right)
            | Expression::Shift(_, left, right)
            | Expression::Index(left, right) => {
                self.expressions([*left, *right]);
            }
            Expression::If(test, yes, no) => self.expressions([*test, *yes, *no]),
            Expression::Slice(word, high, low) => self.expressions([*word, *high, *low]),
            Expression::Match(subject, arms) => {
                self.expression(*subject);
                for arm in arms {
                    self.expressions(arm.values.iter().copied().chain([arm.result]));
                }
            }
            Expression::Instance(head, arguments) | Expression::Apply(head, arguments) => {
                match self.tree[*head] {
                    Expression::Name => self.name(*head, true),
                    _ => self.expression(*head),
                }
                self.expressions(arguments.iter().copied());
            }
            Expression::Quantifier(_, binder, body) => {
                self.quantifier(binder, *body, self.tree.span(id))
            }
            Expression::Matches(pattern) => self.pattern(*pattern),
            Expression::Temporal(_, root) => self.temporal(*root),
        });
    }

    fn quantifier(&mut self, binder: &Binder, body: ExpressionId, extent: Span) {
        let (names, kind) = match binder {
            Binder::Ticks(first, rest) => {
                let own = tick_range(*first, rest).map(|(_, name, _)| name);
                let own = own.filter(|&it| matches!(self.tree[it], Expression::Name));
                let terms = rest.iter().map(|&(_, term)| term).chain([*first]);
                self.expressions(terms.filter(|&it| Some(it) != own));
                (own.map(|it| self.tree.span(it)).into_iter().collect(), BindingKind::Tick)
            }
            Binder::Predicates(names) => (names.clone(), BindingKind::Predicate),
            Binder::Constants(name, from, to) => {
                self.expressions([*from, *to]);
                (vec![*name], BindingKind::Case)
            }
        };
        self.within_scope(extent, |this| {
            names.into_iter().for_each(|name| this.declare(name, kind));
            this.expression(body);
        });
    }

    fn pattern(&mut self, id: PatternId) {
        deeper(|| match &self.tree[id] {
            Pattern::Tick(condition) => self.expressions(*condition),
            Pattern::Sequence(parts) | Pattern::Either(parts) => {
                parts.iter().for_each(|&part| self.pattern(part));
            }
            Pattern::Star(inner) | Pattern::Plus(inner) | Pattern::Optional(inner) => {
                self.pattern(*inner);
            }
            Pattern::Repeat(inner, least, most) => {
                self.pattern(*inner);
                self.expressions([*least].into_iter().chain(*most));
            }
        });
    }

    fn temporal(&mut self, id: TemporalId) {
        deeper(|| match self.tree.temporals[id] {
            Temporal::Constant(_) => {}
            Temporal::Atom(atom) => self.expression(atom),
            Temporal::Prefix(_, operand) => self.temporal(operand),
            Temporal::Infix(_, left, right) => {
                self.temporal(left);
                self.temporal(right);
            }
        });
    }
}
