//! `ltl { }`, `past { }` and `matches { }`. Their atoms are bits, in which `t` is the atom's own tick.

use rustc_hash::FxHashMap;

use super::Typer;
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::MAX_OFFSET;
use crate::base::support::deeper;
use crate::front::reported::{Checked, all};
use crate::front::syntax::temporal::{Anchor, Temporal, TemporalId, split_glued, unglued};
use crate::front::syntax::tree::{self, ExpressionId};
use crate::ir::typed::{Matches, Operation, Pattern, PatternId, Sort, TermId};

/// The atoms of a regular expression, and the place of each among them.
#[derive(Default)]
struct Atoms {
    terms: Vec<TermId>,
    places: FxHashMap<ExpressionId, usize>,
}

impl Typer<'_, '_> {
    pub(super) fn temporal(
        &mut self,
        anchor: Anchor,
        root: TemporalId,
        span: Span,
    ) -> Checked<TermId> {
        self.memory.get_or_insert(span);
        let root = self.subformula(root)?;
        Ok(self.push(Operation::Temporal(anchor, root), Sort::BIT, span))
    }

    /// After a faulty atom the others are still checked.
    fn subformula(&mut self, id: TemporalId) -> Checked<TemporalId> {
        let formula = deeper(|| match self.tree.temporals[id] {
            Temporal::Constant(value) => Ok(Temporal::Constant(value)),
            Temporal::Atom(atom) => {
                self.reject_glued(atom)?;
                self.atom(atom).map(Temporal::Atom)
            }
            Temporal::Prefix(operator, operand) => {
                Ok(Temporal::Prefix(operator, self.subformula(operand)?))
            }
            Temporal::Infix(operator, left, right) => {
                let (left, right) = (self.subformula(left), self.subformula(right));
                Ok(Temporal::Infix(operator, left?, right?))
            }
        })?;
        Ok(self.unit.temporals.push(formula, self.tree.temporals.span(id)))
    }

    fn atom(&mut self, id: ExpressionId) -> Checked<TermId> {
        let outer = self.slip.take();
        let term = self.condition(id);
        self.slip = outer;
        term
    }

    /// Refuses an unknown name such as `Fa` with a better hint than other unknown names get.
    fn reject_glued(&mut self, atom: ExpressionId) -> Checked<()> {
        let Some(reference) = self.reference(atom).filter(|it| it.local.is_none()) else {
            return Ok(());
        };
        let name = self.tree.span(atom);
        let (text, (operators, rest)) = (self.text(name), split_glued(self.text(name)));
        if operators.is_empty()
            || self.checker.find(name, reference.global)?.is_some()
            || !self.resolution.locals_in(reference.scope).any(|local| local == rest)
        {
            return Ok(());
        }
        let error = Diagnostic::new(Code::UnknownName, format!("unknown name `{text}`"))
            .label(name, "not declared")
            .hint(format!("an operator needs a blank after it: `{}`", unglued(text)))
            .replacing(name, unglued(text));
        Err(self.fail(error))
    }

    pub(super) fn matches(&mut self, pattern: tree::PatternId, span: Span) -> Checked<TermId> {
        self.memory.get_or_insert(span);
        let mut atoms = Atoms::default();
        self.atoms(pattern, span, &mut atoms)?;
        let matches = Matches { pattern: self.pattern(pattern, &atoms)?, atoms: atoms.terms };
        Ok(self.push(Operation::Matches(Box::new(matches)), Sort::BIT, span))
    }

    fn atoms(&mut self, id: tree::PatternId, span: Span, found: &mut Atoms) -> Checked<()> {
        use tree::Pattern::{Either, Optional, Plus, Repeat, Sequence, Star, Tick};
        self.nested(span, |this| match &this.tree[id] {
            Tick(None) => Ok(()),
            &Tick(Some(atom)) => {
                found.places.insert(atom, found.terms.len());
                this.atom(atom).map(|term| found.terms.push(term))
            }
            Sequence(parts) | Either(parts) => {
                all(parts.iter().map(|&part| this.atoms(part, span, found))).map(drop)
            }
            Star(inner) | Plus(inner) | Optional(inner) | Repeat(inner, ..) => {
                this.atoms(*inner, span, found)
            }
        })
    }

    fn pattern(&mut self, id: tree::PatternId, atoms: &Atoms) -> Checked<PatternId> {
        let part = |this: &mut Self, id: tree::PatternId| deeper(|| this.pattern(id, atoms));
        let parts = |this: &mut Self, ids: &[tree::PatternId]| {
            ids.iter().map(|&id| part(this, id)).collect::<Checked<Vec<_>>>()
        };
        let pattern = match self.tree[id] {
            tree::Pattern::Tick(atom) => Pattern::Tick(atom.map(|it| atoms.places[&it])),
            tree::Pattern::Sequence(ref ids) => Pattern::Sequence(parts(self, ids)?),
            tree::Pattern::Either(ref ids) => Pattern::Either(parts(self, ids)?),
            tree::Pattern::Star(inner) => Pattern::Star(part(self, inner)?),
            tree::Pattern::Plus(inner) => Pattern::Plus(part(self, inner)?),
            tree::Pattern::Optional(inner) => Pattern::Optional(part(self, inner)?),
            tree::Pattern::Repeat(inner, least, most) => {
                let least = self.number_in(least, 0, MAX_OFFSET, "a count")?;
                let most = most.map_or(Ok(least), |it| {
                    self.number_in(it, least, MAX_OFFSET, "the upper count")
                })?;
                let (least, most) = (least as usize, most as usize);
                match most {
                    0 => Pattern::Sequence(Vec::new()),
                    _ => Pattern::Repeat { inner: part(self, inner)?, least, most },
                }
            }
        };
        self.unit.patterns.push(pattern);
        Ok(PatternId::new(self.unit.patterns.len() - 1))
    }
}
