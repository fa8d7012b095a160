//! From the names of the text to the locals of a unit, of which each turn of a loop has its own.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Typer;
use super::items::Meaning;
use crate::base::diagnostic::{Code, Diagnostic, Fix};
use crate::base::ports::Type;
use crate::base::support::id_type;
use crate::front::reported::{Checked, Reported, all};
use crate::front::resolve::{
    BindingId, BindingKind, Builtin, Reference, ScopeId, declared_twice, is_in_std,
};
use crate::front::syntax::tree::{ExpressionId, Name, TypeName};
use crate::front::syntax::unquoted;
use crate::ir::typed::{Local, LocalId, Role, Sort};

id_type! {
    /// The body of a design, one turn of a `for`, or a branch of an `if`.
    FrameId
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    scope: ScopeId,
    parent: FrameId,
    /// The local for the first name of the scope; the others follow it.
    first: LocalId,
    is_repeat: bool,
}

impl Frame {
    pub(super) const OUTERMOST: Self = Self {
        scope: ScopeId::EMPTY,
        parent: FrameId::new(0),
        first: LocalId::new(0),
        is_repeat: false,
    };
}

impl<'a> Typer<'_, 'a> {
    /// Enters a new frame, and gives it a local for each name of the scope, as yet without a type.
    pub(super) fn enter(&mut self, scope: ScopeId) -> LocalId {
        let (first, parent) = (LocalId::new(self.unit.locals.len()), self.frame);
        for binding in self.resolution.bindings_of(scope) {
            let role = match binding.kind {
                BindingKind::Input => Role::Input,
                BindingKind::Output => Role::Output,
                BindingKind::Inner if parent.index() == 0 => Role::Inner,
                BindingKind::Inner => Role::Unrolled,
                _ => Role::Unknown,
            };
            self.signals.extend(role.is_signal().then_some(LocalId::new(self.unit.locals.len())));
            self.unit.locals.push(Local { name: binding.name, role, sort: Sort::Error });
        }
        self.frame = FrameId::new(self.frames.len());
        self.frames.push(Frame { scope, parent, first, is_repeat: self.is_repeat });
        first
    }

    /// Goes on in another frame, and returns the one that it leaves.
    pub(super) fn switch_to(&mut self, frame: FrameId) -> FrameId {
        self.is_repeat = self.frames[frame.index()].is_repeat;
        std::mem::replace(&mut self.frame, frame)
    }

    /// The indices of the loops around the current frame, from the outermost in.
    pub(super) fn loop_indices(&self) -> Vec<LocalId> {
        let (mut indices, mut frame) = (Vec::new(), self.frames[self.frame.index()]);
        while frame.parent.index() > 0 {
            let first = self.resolution.bindings_of(frame.scope).next();
            indices
                .extend(first.filter(|it| it.kind == BindingKind::Constant).map(|_| frame.first));
            frame = self.frames[frame.parent.index()];
        }
        indices.reverse();
        indices
    }

    /// A new local for a name that a quantifier binds.
    pub(super) fn bind(&mut self, name: Name, role: Role, sort: Sort) -> LocalId {
        let id = LocalId::new(self.unit.locals.len());
        self.unit.locals.push(Local { name, role, sort });
        self.bound.extend(self.resolution.name(name).local.map(|binding| (binding, id)));
        id
    }

    pub(super) fn set_constant(&mut self, id: LocalId, value: BigInt) {
        let local = &mut self.unit.locals[id.index()];
        (local.role, local.sort) = (Role::Constant(value), Sort::Number);
    }

    pub(super) fn set_sort(&mut self, id: LocalId, sort: Checked<Sort>) {
        self.unit.locals[id.index()].sort = self.recover(sort).unwrap_or(Sort::Error);
    }

    pub(super) fn local(&self, id: BindingId) -> LocalId {
        let binding = self.resolution.binding(id);
        if let BindingKind::Case | BindingKind::Tick | BindingKind::Predicate = binding.kind {
            return self.bound[&id];
        }
        let mut frame = self.frames[self.frame.index()];
        while frame.scope != binding.scope {
            assert!(frame.scope != ScopeId::EMPTY, "a name is used within its scope");
            frame = self.frames[frame.parent.index()];
        }
        LocalId::new(frame.first.index() + binding.slot)
    }

    /// The local that a name which is no expression means.
    pub(super) fn local_named(&self, name: Name) -> Option<LocalId> {
        self.resolution.name(name).local.map(|binding| self.local(binding))
    }

    /// What an expression means, if it is a name.
    pub(super) fn reference(&self, id: ExpressionId) -> Option<Reference> {
        self.resolution.expression(self.unit.name.file, id)
    }

    /// The local that a declaration makes, unless the name is taken.
    pub(super) fn declared(&mut self, name: Name) -> Checked<LocalId> {
        let id = self.local_named(name).expect("a declared name is a local");
        let first = self.unit[id].name;
        if first == name { Ok(id) } else { Err(self.duplicate(name, first)) }
    }

    pub(super) fn duplicate(&mut self, name: Name, first: Name) -> Reported {
        self.fail(declared_twice(self.checker.sources, name, first))
    }

    pub(super) fn reject_duplicates(&mut self, names: impl Iterator<Item = Name>) -> Checked<()> {
        let mut seen = FxHashMap::default();
        let checks = names.map(|name| match seen.insert(unquoted(self.text(name)), name) {
            Some(first) => Err(self.duplicate(name, first)),
            None => Ok(()),
        });
        all(checks).map(drop)
    }

    pub(super) fn sort_of(&self, id: LocalId) -> Checked<Sort> {
        self.unit[id].signal_sort().cloned().ok_or(Reported)
    }

    /// The item that a name which is no expression means.
    pub(super) fn global(&mut self, name: Name) -> Checked<Option<Meaning>> {
        self.global_of(name, self.resolution.name(name))
    }

    pub(super) fn global_of(&mut self, name: Name, of: Reference) -> Checked<Option<Meaning>> {
        let item = self.checker.find(name, of.global)?;
        item.map(|item| self.checker.meaning(item, name)).transpose()
    }

    pub(super) fn named_type(&mut self, written: Option<TypeName>) -> Checked<Type> {
        let (name, width) = match written {
            None => return Ok(Type::Bit),
            Some(TypeName::Named(name, width)) => (name, width),
            Some(TypeName::Array(id)) => return Err(self.array_as_port(id)),
        };
        let text = self.text(name);
        let error = match (text, width) {
            ("bit", None) => return Ok(Type::Bit),
            ("bits", Some(width)) => return self.width(width).map(Type::Word),
            ("bits", None) | ("bit", Some(_)) => {
                Diagnostic::new(Code::Misused, "a word's type is `bits` with a width")
                    .hint("write `bits[8]` for a word and `bit` for a single bit")
            }
            _ => match (self.global(name)?, width) {
                (Some(Meaning::Alphabet(alphabet)), None) => return Ok(Type::Letter(alphabet)),
                (Some(Meaning::Alphabet(_)), Some(_)) => {
                    Diagnostic::new(Code::Misused, "an alphabet takes no width")
                }
                (Some(_), _) => Diagnostic::new(Code::Misused, format!("`{text}` is not a type")),
                (None, _) => {
                    // Past the errors that are shown, there are no suggestions.
                    let wanted = if self.checker.diagnostics.len() < 200 { usize::MAX } else { 0 };
                    let globals = self.resolution.globals_in(name.file).take(wanted);
                    Diagnostic::new(Code::UnknownName, format!("unknown type `{text}`"))
                        .hint("the types are `bit`, `bits[N]` and the declared alphabets")
                        .suggest(text, globals.chain(["bit", "bits"]))
                }
            },
        };
        Err(self.fail(error.label(name, "expected a type")))
    }

    /// The type of a letter that only one alphabet has.
    pub(super) fn sole_alphabet(&mut self, letter: Name) -> Option<Type> {
        let &[item] = self.resolution.letters.get(self.text(letter))?.as_slice() else {
            return None;
        };
        match self.checker.meaning(item, letter) {
            Ok(Meaning::Alphabet(alphabet)) => Some(Type::Letter(alphabet)),
            _ => None,
        }
    }

    /// A suggestion looks at every name, so only the errors that will be shown get one.
    pub(super) fn suggestions_wanted(&self) -> usize {
        if self.checker.diagnostics.len() < 100 { usize::MAX } else { 0 }
    }

    pub(super) fn unknown_name(&mut self, name: Name, reference: Reference) -> Reported {
        let text: &'a str = self.text(name);
        let candidates = (self.resolution.locals_in(reference.scope))
            .chain(self.resolution.letters.keys().copied())
            .chain(self.resolution.globals_in(name.file))
            .chain(Builtin::NAMES)
            .take(self.suggestions_wanted());
        let error = Diagnostic::new(Code::UnknownName, format!("unknown name `{text}`"))
            .label(name, "not declared");
        let after = &self.checker.sources.text(name.file)[name.range().end..];
        if after.starts_with(['(', '[']) && is_in_std(text) {
            let hint = format!("the standard library has `{text}`: add `use std;`");
            return self.fail(error.suggest(text, candidates).hint(hint).fix(Fix::UseStd));
        }
        self.fail(error.suggest(text, candidates))
    }
}
