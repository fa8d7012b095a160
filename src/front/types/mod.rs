//! The second pass: from resolved syntax to the typed tree.
//!
//! Declarations are typed on demand, so they may come in any order. A width may depend on a
//! constant, and a constant on a call of a function, so each unit is handed to the third pass as
//! soon as it is typed. That pass also evaluates such constants; this one builds no formula.

mod acceptor;
mod arguments;
mod arrays;
mod call;
mod coercion;
mod conditions;
mod contacts;
mod design;
mod expression;
mod infer;
mod items;
mod machine;
mod matching;
mod names;
mod operators;
mod parameters;
mod parts;
mod property;
mod quantifier;
mod runs;
mod statement;
mod table;
mod target;
mod temporal;
mod words;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::blast::Blaster;
use super::reported::{Checked, Reported, admit_width, limit_reached};
use super::resolve::{BindingId, ItemId, Resolution};
use crate::base::diagnostic::{Code, Diagnostic, Sources, Span};
use crate::base::limit::{Limit, Limits};
use crate::base::ports::Type;
use crate::base::support::deeper;
use crate::front::syntax::tree::{Name, Tree};
use crate::ir::typed::{LocalId, Operation, Program, Sort, TermId, Unit, UnitId};
use conditions::Conditions;
use infer::Typing;
use items::Progress;
use names::{Frame, FrameId};
use property::Properties;

/// The terms that a unit may have for each gate of the limit. Many fold away and never become gates.
const TERMS_PER_GATE: usize = 8;
/// What a bit of a term is taken to come to, when a unit is refused before any time is spent on its bits.
const FORMULAS_PER_BIT: usize = 8;

/// Types the declarations of all files.
pub(super) struct Checker<'a> {
    sources: &'a Sources,
    resolution: &'a Resolution<'a>,
    defines: &'a [(String, String)],
    limits: &'a Limits,
    diagnostics: &'a mut Vec<Diagnostic>,
    pub(super) program: Program,
    pub(super) blaster: Blaster<'a>,
    /// For each item.
    progress: Vec<Progress>,
    /// Each design that has been asked for with values for its parameters; `None` while it is typed.
    instances: FxHashMap<(ItemId, Vec<BigInt>), Option<Checked<UnitId>>>,
    depth: usize,
    most_terms: usize,
    /// What the finished units count towards [`Limits::program_size`].
    size: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(
        sources: &'a Sources,
        resolution: &'a Resolution<'a>,
        defines: &'a [(String, String)],
        limits: &'a Limits,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        // A low limit on gates must not refuse a long text that comes to few.
        let gates = limits.get(Limit::Gates).max(Limits::default().gates);
        Self {
            sources,
            resolution,
            defines,
            limits,
            diagnostics,
            program: Program::default(),
            blaster: Blaster::new(sources, limits),
            progress: vec![Progress::Waiting; resolution.items.len()],
            instances: FxHashMap::default(),
            depth: 0,
            most_terms: gates.saturating_mul(TERMS_PER_GATE).min(1 << 31),
            size: 0,
        }
    }

    fn fail(&mut self, diagnostic: Diagnostic) -> Reported {
        if !(self.resolution.has_gaps && diagnostic.code() == Code::UnknownName) {
            self.diagnostics.push(diagnostic);
        }
        Reported
    }
}

/// Types one declaration.
struct Typer<'c, 'a> {
    checker: &'c mut Checker<'a>,
    resolution: &'a Resolution<'a>,
    tree: &'a Tree,
    unit: Unit,
    frames: Vec<Frame>,
    frame: FrameId,
    /// What the names that quantifiers bind stand for at present.
    bound: FxHashMap<BindingId, LocalId>,
    /// The ports, states, locals and wires.
    signals: Vec<LocalId>,
    /// The locals that name no type and have none yet.
    typings: FxHashMap<LocalId, Typing>,
    /// Where each state is declared as one.
    states: FxHashMap<LocalId, Name>,
    conditions: Conditions,
    properties: Properties<'a>,
    /// The typed values that are no operands of a finished term, the latest last.
    operands: Vec<TermId>,
    /// The first place that speaks of a tick other than the present one.
    memory: Option<Span>,
    /// The calls of designs that keep running beside this one: how many, and the first.
    instance_count: usize,
    first_instance: Option<Span>,
    /// The innermost tick quantifier's name, where a bare signal is probably a slip.
    slip: Option<Name>,
    /// Whether this is a later turn of a loop, which keeps only the results of arithmetic on constants.
    is_repeat: bool,
    /// Whether some parameter has no value. Whatever depends on it fails without a word.
    is_generic: bool,
    /// Set when a limit has been reported, so that it is reported once.
    is_stopped: bool,
}

impl<'c, 'a> Typer<'c, 'a> {
    fn new(checker: &'c mut Checker<'a>, name: Name) -> Self {
        Self {
            resolution: checker.resolution,
            tree: &checker.resolution.files[name.file.index()].tree,
            checker,
            unit: Unit::new(name),
            frames: vec![Frame::OUTERMOST],
            frame: FrameId::new(0),
            bound: FxHashMap::default(),
            signals: Vec::new(),
            typings: FxHashMap::default(),
            states: FxHashMap::default(),
            conditions: Conditions::default(),
            properties: Properties::default(),
            operands: Vec::new(),
            memory: None,
            instance_count: 0,
            first_instance: None,
            slip: None,
            is_repeat: false,
            is_generic: false,
            is_stopped: false,
        }
    }

    /// Adds the unit to the program, with errors or not, and hands it to the third pass.
    fn commit(&mut self) -> Checked<UnitId> {
        let blank = Unit::new(self.unit.name);
        let room = self.checker.limits.program_size;
        if room < usize::MAX
            && self.checker.size + FORMULAS_PER_BIT * self.unit.terms.computed_bits() > room
        {
            self.over_limit(blank.name, Limit::Gates);
        }
        let unit = std::mem::replace(&mut self.unit, blank);
        let Checker { program, blaster, diagnostics, size, .. } = self.checker;
        *size += unit.size();
        let id = UnitId::new(program.units.len());
        program.units.push(Unit { has_memory: self.memory.is_some(), ..unit });
        if self.is_stopped || self.is_generic {
            return Err(Reported);
        }
        let blasted = blaster.blast(program, id, diagnostics);
        let has_overflowed =
            blasted.is_err() && diagnostics.last().is_some_and(|it| it.code() == Code::Limit);
        *size += if has_overflowed {
            self.checker.limits.get(Limit::Gates)
        } else {
            blaster.formulas_of(id)
        };
        blasted.map(|()| id)
    }

    fn text(&self, span: Span) -> &'a str {
        self.checker.sources.slice(span)
    }

    fn quote(&self, span: Span) -> String {
        self.checker.sources.quote(span)
    }

    fn push(&mut self, operation: Operation, sort: Sort, span: Span) -> TermId {
        self.unit.terms.push(operation, sort, span)
    }

    fn sort(&self, term: TermId) -> &Sort {
        self.unit.terms.sort(term)
    }

    fn span(&self, term: TermId) -> Span {
        self.unit.terms[term].span
    }

    fn operation(&self, term: TermId) -> &Operation {
        &self.unit.terms[term].operation
    }

    fn fail(&mut self, diagnostic: Diagnostic) -> Reported {
        self.checker.fail(diagnostic)
    }

    fn warn(&mut self, diagnostic: Diagnostic) {
        self.checker.diagnostics.push(diagnostic);
    }

    /// Notes an error in the unit, and goes on.
    fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        self.unit.has_errors |= result.is_err();
        result.ok()
    }

    fn or_error(&mut self, term: Checked<TermId>, span: Span) -> TermId {
        self.recover(term).unwrap_or_else(|| self.push(Operation::Error, Sort::Error, span))
    }

    fn over_limit(&mut self, span: Span, limit: Limit) -> Reported {
        if std::mem::replace(&mut self.is_stopped, true) {
            return Reported;
        }
        self.fail(limit_reached(self.checker.sources, span, limit, self.checker.limits))
    }

    fn admit_width(&mut self, span: Span, subject: &str, width: usize) -> Checked<()> {
        admit_width(span, subject, width, self.checker.limits).map_err(|error| self.fail(error))
    }

    /// Counts `more` towards the size of the design.
    fn grow(&mut self, span: Span, more: usize) -> Checked<()> {
        self.unit.unrolled = self.unit.unrolled.saturating_add(more);
        let Checker { most_terms, size, limits, .. } = *self.checker;
        let fits = self.unit.size() <= most_terms && size + self.unit.size() <= limits.program_size;
        match self.checker.limits.admit(Limit::Gates, self.unit.unrolled) {
            Ok(()) if fits && !self.is_stopped => Ok(()),
            _ => Err(self.over_limit(span, Limit::Gates)),
        }
    }

    /// Runs one level of recursion, within the limits on depth and size.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.grow(span, 0)?;
        if self.checker.depth >= self.checker.limits.get(Limit::Depth) {
            return Err(self.over_limit(span, Limit::Depth));
        }
        self.checker.depth += 1;
        let result = deeper(|| work(self));
        self.checker.depth -= 1;
        result
    }
}

/// "a `bit`", "a `bits[4]`", "a letter of `Key`".
fn describe(kind: &Type) -> String {
    match kind {
        Type::Bit | Type::Word(_) => format!("a `{kind}`"),
        Type::Letter(_) => format!("a letter of `{kind}`"),
    }
}
