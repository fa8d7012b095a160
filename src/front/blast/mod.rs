//! The third pass, bit-blasting: from the typed tree to a formula for each bit.
//!
//! It also makes the checks that need bits: that each is defined once, that nothing waits for
//! itself, and that guards agree. A unit with errors is read as far as it goes, for these checks.

mod call;
mod contacts;
mod controller;
mod design;
mod expression;
mod feedback_vertex_set;
mod foreign;
mod freedom;
mod machine;
mod operators;
mod parts;
mod pattern;
mod reads;
mod runs;
mod signals;
mod statement;
mod sum;
mod table;
mod temporal;
mod timing;
mod words;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::reported::{Checked, Reported, limit_reached};
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::base::limit::{Limit, Limits};
use crate::ir::equations::{Kind, Origin};
use crate::ir::logic::{
    self, BasisDeclaration, DesignId, Formula, Member, Module, ROOT, SignalId, Test, Variable,
};
use crate::ir::typed::{self, Body, LocalId, TermId, Unit, UnitId};
use timing::SameTick;

/// One formula a bit, the lowest first.
type Bits = SmallVec<[Formula; 4]>;

/// What a caller needs to know of a design's inside.
struct Summary {
    same_tick: SameTick,
    /// For each output bit, whether some admissible input leaves it unspecified.
    may_be_open: Vec<bool>,
}

/// Takes units one by one, each after those that it refers to, and builds the program of them.
pub(super) struct Blaster<'a> {
    sources: &'a Sources,
    limits: &'a Limits,
    pub(super) program: logic::Program,
    /// For each design of the program.
    summaries: Vec<Summary>,
    designs: FxHashMap<UnitId, DesignId>,
    /// The bodies that come from files in other formats, by the names in their declarations.
    pub(super) foreign: FxHashMap<Span, &'a logic::Design>,
}

impl<'a> Blaster<'a> {
    pub(super) fn new(sources: &'a Sources, limits: &'a Limits) -> Self {
        let (program, designs, foreign) = Default::default();
        Self { sources, limits, program, summaries: Vec::new(), designs, foreign }
    }

    /// Adds a unit to the program, unless it has errors.
    pub(super) fn blast(
        &mut self,
        typed: &typed::Program,
        id: UnitId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Checked<()> {
        let unit = &typed[id];
        match &unit.body {
            Body::Empty | Body::Constant(_) | Body::Objective(_) if unit.has_errors => {
                return Err(Reported);
            }
            Body::Empty | Body::Constant(_) | Body::Objective(_) => {}
            Body::Basis(members) => {
                let text = |name: Span| self.sources.slice(name).to_owned();
                let members = members.iter().map(|(member, cost)| match *member {
                    typed::Member::BuiltIn(name) => (Member::BuiltIn(text(name)), *cost),
                    typed::Member::Design(design) => {
                        (Member::Design(self.design_of(design)), *cost)
                    }
                });
                let basis = BasisDeclaration { name: text(unit.name), members: members.collect() };
                self.program.bases.push(basis);
            }
            Body::Test(design, run) => {
                let mut scratch = Scratch::default();
                let ticks = (self.start(typed, unit, &mut scratch, diagnostics))
                    .steps(run, &typed[*design].interface)?;
                let test =
                    Test { design: self.design_of(*design), span: unit.name, ticks, word: None };
                self.program.tests.extend((unit.name.file == ROOT).then_some(test));
            }
            Body::Words(design, words) => {
                let design = self.design_of(*design);
                let own = words.iter().filter(|_| unit.name.file == ROOT);
                self.program.tests.extend(own.map(|word| runs::test_of_word(design, word)));
            }
            _ => {
                let mut scratch = Scratch { unrolled: unit.unrolled, ..Scratch::default() };
                let mut blasting = self.start(typed, unit, &mut scratch, diagnostics);
                let (design, summary) = match (self.foreign.get(&unit.name), &unit.body) {
                    (Some(&design), _) => blasting.foreign(design.clone())?,
                    (None, Body::Acceptor(nfa)) => blasting.acceptor(nfa)?,
                    (None, _) => blasting.design()?,
                };
                self.designs.insert(id, DesignId::new(self.summaries.len()));
                self.program.designs.push(design);
                self.summaries.push(summary);
            }
        }
        Ok(())
    }

    /// How many formulas a unit has come to.
    pub(super) fn formulas_of(&self, unit: UnitId) -> usize {
        match self.designs.get(&unit).map(|id| &self.program.designs[id.index()].body) {
            Some(logic::Body::Module(module)) => module.formulas.len(),
            _ => 0,
        }
    }

    /// The value of a term that must be constant.
    pub(super) fn evaluate(
        &self,
        typed: &typed::Program,
        unit: &Unit,
        term: TermId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Checked<BigInt> {
        let mut scratch = Scratch::default();
        let bits = self.start(typed, unit, &mut scratch, diagnostics).constant_bits(term)?;
        let mut value = BigInt::ZERO;
        (0..).zip(bits).for_each(|(place, bit)| value.set_bit(place, bit));
        Ok(value)
    }

    /// The value of a bit, if it is constant. The unit need not be finished, and faults are left for later.
    pub(super) fn probe(
        &self,
        typed: &typed::Program,
        unit: &Unit,
        term: TermId,
        scratch: &mut Scratch,
    ) -> Option<bool> {
        let formula = self.start(typed, unit, scratch, &mut Vec::new()).condition(term);
        scratch.probed.insert(term, formula);
        formula.ok()?.as_constant()
    }

    /// A design with an output bit for each term of a unit's sum, and their weights.
    pub(super) fn objective(
        &self,
        typed: &typed::Program,
        id: UnitId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Checked<(logic::Design, Vec<BigInt>)> {
        let mut scratch = Scratch { unrolled: typed[id].unrolled, ..Scratch::default() };
        self.start(typed, &typed[id], &mut scratch, diagnostics).objective()
    }

    /// The finished program, with the tree that it was made from.
    pub(super) fn finish(self, typed: typed::Program) -> logic::Program {
        let is_written = |unit: &Unit| {
            !unit.is_controller
                && !self.foreign.contains_key(&unit.name)
                && !matches!(unit.body, Body::Acceptor(_))
        };
        let written = self.designs.iter().filter(|(it, _)| is_written(&typed[**it]));
        let units = written.map(|(&unit, &design)| (design, unit)).collect();
        let words = logic::Words { typed, designs: self.designs, units }.into();
        logic::Program { words, ..self.program }
    }

    pub(super) fn design_of(&self, unit: UnitId) -> DesignId {
        self.designs[&unit]
    }

    pub(super) fn has_memory(&self, unit: UnitId) -> bool {
        self.program.designs[self.design_of(unit).index()].has_memory
    }

    /// Whether a call copies the design's formulas, so that its arguments may be any values.
    pub(super) fn is_inlined(&self, unit: UnitId) -> bool {
        self.inlined(self.design_of(unit)).is_some()
    }

    /// Whether a call of the design makes an instance, or brings properties with it.
    pub(super) fn leaves_trace(&self, unit: UnitId) -> bool {
        self.inlined(self.design_of(unit)).is_none_or(|module| !module.properties.is_empty())
    }

    fn inlined(&self, id: DesignId) -> Option<&Module> {
        let design = &self.program.designs[id.index()];
        let logic::Body::Module(module) = &design.body else { return None };
        let assumes = !module.assumptions.is_empty()
            || module.properties.iter().any(|(_, origin)| origin.kind == Kind::Fairness);
        let is_plain = !design.has_memory && !assumes && module.instances.is_empty();
        (is_plain && module.choice.is_none()).then_some(module)
    }

    fn start<'b>(
        &'b self,
        typed: &'b typed::Program,
        unit: &'b Unit,
        scratch: &'b mut Scratch,
        diagnostics: &'b mut Vec<Diagnostic>,
    ) -> Blasting<'b> {
        let Scratch { module, tables, probed, unrolled, is_stopped } = scratch;
        tables.firsts.resize(unit.locals.len(), None);
        Blasting {
            blaster: self,
            typed,
            unit,
            diagnostics,
            module,
            tables,
            probed,
            unrolled,
            is_stopped,
        }
    }
}

/// All that has been built of one unit.
#[derive(Default)]
pub(super) struct Scratch {
    module: Module,
    tables: Tables,
    /// The answers of earlier probes, so that nested conditions are built once.
    probed: FxHashMap<TermId, Checked<Formula>>,
    unrolled: usize,
    /// Set when a limit has been reported, so that it is reported once.
    is_stopped: bool,
}

#[derive(Default)]
struct Tables {
    /// For each local that is a signal, the signal of bit 0; the others follow it.
    firsts: Vec<Option<SignalId>>,
    variables: FxHashMap<LocalId, Variable>,
    /// The unnamed signal that holds each formula.
    holders: FxHashMap<Formula, SignalId>,
    /// Where each read is first written.
    read_spans: FxHashMap<Formula, Span>,
    /// Whether the present term stands in a branch that a constant rules out.
    is_ruled_out: bool,
    /// Each property that has been taken over from a callee, with its place there.
    inherited: FxHashSet<(Formula, Span)>,
    unwatched: Vec<(Origin, &'static str)>,
    /// For the terms that no connective has taken yet.
    joined: FxHashMap<TermId, parts::Joined>,
}

/// Builds the formulas of one unit, in its [`Scratch`].
struct Blasting<'b> {
    blaster: &'b Blaster<'b>,
    typed: &'b typed::Program,
    unit: &'b Unit,
    diagnostics: &'b mut Vec<Diagnostic>,
    module: &'b mut Module,
    tables: &'b mut Tables,
    probed: &'b FxHashMap<TermId, Checked<Formula>>,
    unrolled: &'b mut usize,
    is_stopped: &'b mut bool,
}

impl<'b> Blasting<'b> {
    fn text(&self, span: Span) -> &'b str {
        self.blaster.sources.slice(span)
    }

    fn quote(&self, span: Span) -> String {
        self.blaster.sources.quote(span)
    }

    fn span(&self, term: TermId) -> Span {
        self.unit.terms[term].span
    }

    fn fail(&mut self, diagnostic: Diagnostic) -> Reported {
        self.diagnostics.push(diagnostic);
        Reported
    }

    fn warn(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// What follows makes sense only for a unit without errors.
    fn require_sound(&self) -> Checked<()> {
        if self.unit.has_errors { Err(Reported) } else { Ok(()) }
    }

    fn over_limit(&mut self, span: Span, limit: Limit) -> Reported {
        if std::mem::replace(self.is_stopped, true) {
            return Reported;
        }
        self.fail(limit_reached(self.blaster.sources, span, limit, self.blaster.limits))
    }

    /// Counts `more` towards the size of the design.
    fn grow(&mut self, span: Span, more: usize) -> Checked<()> {
        *self.unrolled = self.unrolled.saturating_add(more);
        let size = self.module.formulas.len().max(self.module.signals.len()).max(*self.unrolled);
        match self.blaster.limits.admit(Limit::Gates, size) {
            Ok(()) if !*self.is_stopped => Ok(()),
            _ => Err(self.over_limit(span, Limit::Gates)),
        }
    }
}
