//! The first pass: what each name refers to. It reads the text once, whatever is unrolled later.
//!
//! A name may have a local meaning and a global one, as when a signal is named like a design; then
//! the types decide. A name with no meaning is only recorded. It becomes an error when the second
//! pass reaches it, which it never does in a loop with no turns.

mod builtin;
mod files;
mod scopes;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Code, Diagnostic, FileId, Sources, Span};
use crate::base::support::id_type;
use crate::front::syntax::tree::{Declaration, ExpressionId, Name};
pub(super) use builtin::{Builtin, WordFunction};
pub(crate) use files::{
    File, LIBRARIES, Opened, Translation, admit_file, bundled, identity, is_bundled, is_in_std,
    read_all, read_bytes, read_translating, used_path,
};

id_type! {
    /// A named declaration of some file.
    ItemId
}
id_type! {
    /// A name that is declared within a declaration.
    BindingId
}
id_type! {
    /// The body of a design, of a `for` or of a quantifier, or a branch of an `if`.
    ScopeId
}

impl ScopeId {
    /// The scope with no names, around every declaration.
    pub(super) const EMPTY: Self = Self::new(0);
}

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub(super) name: Name,
    pub(super) declaration: &'a Declaration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BindingKind {
    Input,
    Output,
    /// A state, a local or a wire.
    Inner,
    /// A parameter, or the index of a `for`.
    Constant,
    /// The index of a quantifier over constants.
    Case,
    Tick,
    Predicate,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binding {
    pub(super) name: Name,
    pub(super) kind: BindingKind,
    pub(super) scope: ScopeId,
    /// Its place among the names of its scope.
    pub(super) slot: usize,
    /// What the name means outside that scope.
    pub(super) hides: Option<BindingId>,
}

#[derive(Debug, Default)]
struct Scope {
    parent: Option<ScopeId>,
    bindings: Vec<BindingId>,
    /// The text in which its names can be used.
    extent: Option<Span>,
}

/// The item that a name means in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Global {
    None,
    One(ItemId),
    Ambiguous(ItemId, ItemId),
}

/// What a name can mean at the place where it is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference {
    pub(super) local: Option<BindingId>,
    /// Looked up only where a local does not hide it.
    pub(super) global: Global,
    pub(super) scope: ScopeId,
}

pub(super) struct Resolution<'a> {
    sources: &'a Sources,
    pub(super) files: &'a [File],
    pub(super) items: Vec<Item<'a>>,
    /// Each file's own items.
    names: Vec<FxHashMap<&'a str, ItemId>>,
    /// The alphabets that have each letter.
    pub(super) letters: FxHashMap<&'a str, Vec<ItemId>>,
    pub(super) bindings: Vec<Binding>,
    scopes: Vec<Scope>,
    /// The scope that each design and each `for` opens, by its name.
    bodies: FxHashMap<Name, ScopeId>,
    /// The scopes of the two branches of each `if`, by its condition.
    branches: FxHashMap<Span, [ScopeId; 2]>,
    /// The declarations in branches whose names belong to the block around the `if`.
    lifted: FxHashSet<Name>,
    /// For each file, by expression.
    expressions: Vec<Vec<Option<Reference>>>,
    /// The names that are no expressions: declarations, targets, types, and members of a basis.
    pub(super) others: FxHashMap<Name, Reference>,
    /// Whether a declaration was lost to an earlier error, so that an unknown name may be known.
    pub(super) has_gaps: bool,
}

pub(super) fn resolve<'a>(
    sources: &'a Sources,
    files: &'a [File],
    diagnostics: &mut Vec<Diagnostic>,
) -> Resolution<'a> {
    let mut resolution = Resolution {
        sources,
        files,
        items: Vec::new(),
        names: Vec::new(),
        letters: FxHashMap::default(),
        bindings: Vec::new(),
        scopes: vec![Scope::default()],
        bodies: FxHashMap::default(),
        branches: FxHashMap::default(),
        lifted: FxHashSet::default(),
        expressions: Vec::new(),
        others: FxHashMap::default(),
        has_gaps: files.iter().any(File::has_gaps),
    };
    files.iter().for_each(|file| resolution.collect(file, diagnostics));
    files.iter().for_each(|file| scopes::resolve_file(&mut resolution, &file.tree));
    resolution
}

pub(super) fn declared_twice(sources: &Sources, name: Name, first: Name) -> Diagnostic {
    Diagnostic::new(Code::DuplicateName, format!("`{}` is declared twice", sources.slice(name)))
        .label(name, "declared again here")
        .label(first, "first declared here")
}

impl<'a> Resolution<'a> {
    fn collect(&mut self, file: &'a File, diagnostics: &mut Vec<Diagnostic>) {
        let mut names = FxHashMap::default();
        for declaration in &file.tree.declarations {
            let id = ItemId::new(self.items.len());
            let name = match declaration {
                Declaration::Constant(name, _) | Declaration::Basis(name, _) => *name,
                Declaration::Design(design) => design.name,
                Declaration::Alphabet(name, letters) => {
                    for &(letter, _) in letters {
                        self.letters.entry(self.sources.slice(letter)).or_default().push(id);
                    }
                    *name
                }
                Declaration::Use(_) | Declaration::Test(..) | Declaration::Broken => continue,
            };
            let first = *names.entry(self.sources.slice(name)).or_insert(id);
            self.items.push(Item { name, declaration });
            if first != id {
                diagnostics.push(declared_twice(self.sources, name, self.item(first).name));
            }
        }
        self.names.push(names);
    }

    fn find(&self, name: Name) -> Global {
        self.find_in(name.file, self.sources.slice(name))
    }

    /// The file's own item, or else one from a file that it uses.
    pub(super) fn find_in(&self, within: FileId, text: &str) -> Global {
        if let Some(&own) = self.names[within.index()].get(text) {
            return Global::One(own);
        }
        let used = self.files[within.index()].uses.iter();
        let found: Vec<ItemId> =
            used.filter_map(|file| self.names[file.index()].get(text).copied()).collect();
        // A file's own declaration hides those of the files that it uses, and of the libraries, which may grow.
        let file = |item: ItemId| self.item(item).name.file;
        let is_library = |item| is_bundled(self.sources.name(file(item)));
        let hides = |one, other| {
            self.files[file(one).index()].uses.contains(&file(other))
                || is_library(other) && !is_library(one)
        };
        let mut shown = found.iter().copied().filter(|&it| !found.iter().any(|&by| hides(by, it)));
        match (shown.next(), shown.next()) {
            (Some(first), Some(second)) => Global::Ambiguous(first, second),
            (only, _) => only.map_or(Global::None, Global::One),
        }
    }

    pub(super) fn item(&self, id: ItemId) -> Item<'a> {
        self.items[id.index()]
    }

    pub(super) fn binding(&self, id: BindingId) -> &Binding {
        &self.bindings[id.index()]
    }

    /// The names of a scope, in the order of their slots.
    pub(super) fn bindings_of(&self, scope: ScopeId) -> impl Iterator<Item = &Binding> {
        self.scopes[scope.index()].bindings.iter().map(|&id| self.binding(id))
    }

    pub(super) fn extent(&self, scope: ScopeId) -> Option<Span> {
        self.scopes[scope.index()].extent
    }

    /// The scope of the design or the `for` with this name.
    pub(super) fn body(&self, name: Name) -> ScopeId {
        self.bodies[&name]
    }

    /// The scope of a branch of the `if` with this condition.
    pub(super) fn branch(&self, test: Span, holds: bool) -> ScopeId {
        self.branches[&test][usize::from(!holds)]
    }

    pub(super) fn is_lifted(&self, name: Name) -> bool {
        self.lifted.contains(&name)
    }

    /// What an expression means, if it is a name.
    pub(super) fn expression(&self, file: FileId, id: ExpressionId) -> Option<Reference> {
        self.expressions[file.index()][id.index()]
    }

    /// What a name that is no expression means. One that is declared twice means its first declaration.
    pub(super) fn name(&self, name: Name) -> Reference {
        self.others[&name]
    }

    /// The local names that a scope can see, the innermost first.
    pub(super) fn locals_in(&self, scope: ScopeId) -> impl Iterator<Item = &'a str> {
        let scopes = std::iter::successors(Some(scope), |it| self.scopes[it.index()].parent);
        scopes.flat_map(|it| self.bindings_of(it)).map(|it| self.sources.slice(it.name))
    }

    /// The items that a file can see.
    pub(super) fn globals_in(&self, file: FileId) -> impl Iterator<Item = &'a str> {
        let files = self.files[file.index()].uses.iter().copied().chain([file]);
        files.flat_map(|file| self.names[file.index()].keys().copied())
    }
}
