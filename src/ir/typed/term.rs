//! Typed expressions. They live in an arena, and are small, since an unrolled loop has millions.

use std::ops::Index;

use num_bigint::BigInt;

use super::temporal::{Anchor, TemporalId};
use super::{Direction, LocalId, Operator, Quantifier, Sort, UnitId};
use crate::base::diagnostic::Span;
use crate::base::ports::Type;
use crate::base::support::id_type;

id_type! {
    /// A term in [`Terms`].
    TermId
}
id_type! {
    /// A regular expression of a unit.
    PatternId
}

#[derive(Debug)]
pub(crate) struct Term {
    pub(crate) operation: Operation,
    pub(crate) span: Span,
    /// A place in [`Terms::sorts`].
    sort: u32,
}

const _: () = assert!(size_of::<Term>() <= 32);

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Error,
    Local(LocalId),
    /// The name of a `const`.
    Constant(UnitId),
    /// By its sort a number, a bit, a word or a tick.
    Number(i64),
    Large(Box<BigInt>),
    /// With its code.
    Letter(u64),
    /// `t` plus an offset.
    Now(i64),
    /// A quantifier's tick plus an offset.
    Tick(LocalId, i64),
    Unspecified,
    Not(TermId),
    /// The operands are two values of one type, two ticks, or else are taken as sums.
    Binary(Operator, TermId, TermId),
    /// `<`, `<=`, `>` or `>=` on two words in two's complement.
    Signed(Operator, TermId, TermId),
    /// A word, and an amount: a number no greater than the width, a bit or a word.
    Shift(Direction, TermId, TermId),
    If(TermId, TermId, TermId),
    Match(Box<Match>),
    /// One bit of a named word.
    LocalBit(LocalId, usize),
    /// One bit of any other word.
    Bit(TermId, usize),
    /// The bits of a word from this one up, as many as the sort has.
    Slice(TermId, usize),
    /// One element of an array.
    Element(TermId, usize),
    /// The bit of a word or the element of an array that a word or a bit picks. Past the end it is at rest.
    Select(TermId, TermId),
    /// An array whose innermost elements all have this value.
    Fill(TermId),
    /// A word or a bit with zeros above, as many as the sort needs.
    Widen(TermId),
    /// Likewise, with copies of its top bit.
    SignExtend(TermId),
    /// A signal at a tick.
    Read(TermId, TermId),
    Call(Box<Call>),
    /// A sum as a word, in which it must fit.
    Fit(TermId),
    OrFree(Box<OrFree>),
    Quantified(Quantifier, Box<Binder>),
    Matches(Box<Matches>),
    Temporal(Anchor, TemporalId),
}

impl Operation {
    pub(crate) fn number(number: BigInt) -> Self {
        i64::try_from(&number).map_or_else(|_| Self::Large(Box::new(number)), Self::Number)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<TermId>,
    /// What tells it from the unit's other calls of the design: the indices of the loops around it, and
    /// from the second such call on its number, as in `[i=2]#2`. Empty for a call that is copied
    /// in and has no properties.
    pub(crate) indices: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Callee {
    Design(UnitId),
    Delay,
    Gate(Gate),
    Count,
    /// Words and bits as one word, the first highest.
    Concat,
    /// Whether the inputs of the design spell one of these rising numbers. It has no arguments.
    Rows(Vec<i64>),
}

/// `not` is a negated `and` of one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gate {
    pub(crate) name: &'static str,
    pub(crate) operator: Operator,
    pub(crate) is_negated: bool,
}

/// A choice by the value of a bit, a word or a letter.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub(crate) subject: TermId,
    /// No value is in two arms.
    pub(crate) arms: Vec<Arm>,
    /// The result for all other values. Without a `_`, that of the last arm of the text.
    pub(crate) otherwise: TermId,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    /// Numbers, or the codes of letters.
    pub(crate) values: Vec<BigInt>,
    pub(crate) result: TermId,
}

impl Match {
    pub(crate) fn results(&self) -> impl Iterator<Item = TermId> {
        self.arms.iter().map(|arm| arm.result).chain([self.otherwise])
    }

    pub(crate) fn results_mut(&mut self) -> impl Iterator<Item = &mut TermId> {
        self.arms.iter_mut().map(|arm| &mut arm.result).chain([&mut self.otherwise])
    }
}

/// 1 where `value` is, and otherwise unspecified where `free` holds.
#[derive(Clone, Debug)]
pub(crate) struct OrFree {
    pub(crate) value: TermId,
    pub(crate) free: TermId,
    /// What to blame if the unspecified value is read.
    pub(crate) span: Span,
}

/// What a quantifier binds, and its body.
#[derive(Clone, Debug)]
pub(crate) enum Binder {
    Tick {
        variable: LocalId,
        from: Option<Bound>,
        to: Bound,
        body: TermId,
    },
    Predicates {
        variables: Vec<LocalId>,
        body: TermId,
    },
    /// The body for each constant.
    Cases(Vec<TermId>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) tick: TermId,
    pub(crate) is_strict: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Matches {
    /// The conditions in square brackets, in the order of the text.
    pub(crate) atoms: Vec<TermId>,
    pub(crate) pattern: PatternId,
}

#[derive(Debug)]
pub(crate) enum Pattern {
    /// A place in [`Matches::atoms`]. `None` is `.`.
    Tick(Option<usize>),
    Sequence(Vec<PatternId>),
    Either(Vec<PatternId>),
    Star(PatternId),
    Plus(PatternId),
    Optional(PatternId),
    Repeat {
        inner: PatternId,
        least: usize,
        most: usize,
    },
}

#[derive(Debug)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    /// The common sorts first. Terms share the others where they can.
    sorts: Vec<Sort>,
}

impl Default for Terms {
    fn default() -> Self {
        let sorts = vec![Sort::BIT, Sort::Number, Sort::Tick, Sort::Sum, Sort::Open, Sort::Error];
        Self { terms: Vec::new(), sorts }
    }
}

impl Terms {
    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (0..self.terms.len()).map(TermId::new)
    }

    /// Those of all the values together. The name of a word computes nothing, however wide that is.
    pub(crate) fn computed_bits(&self) -> usize {
        let computed = self.terms.iter().filter(|it| !matches!(it.operation, Operation::Local(_)));
        computed.map(|term| self.sorts[term.sort as usize].width()).sum()
    }

    pub(crate) fn sort(&self, id: TermId) -> &Sort {
        &self.sorts[self[id].sort as usize]
    }

    pub(crate) fn push(&mut self, operation: Operation, sort: Sort, span: Span) -> TermId {
        let sort = self.place_of(sort);
        self.terms.push(Term { operation, span, sort });
        TermId::new(self.terms.len() - 1)
    }

    pub(crate) fn set_operation(&mut self, id: TermId, operation: Operation) {
        self.terms[id.index()].operation = operation;
    }

    pub(crate) fn set_sort(&mut self, id: TermId, sort: Sort) {
        self.terms[id.index()].sort = self.place_of(sort);
    }

    /// Drops the terms from `first` on.
    pub(crate) fn truncate(&mut self, first: TermId) {
        self.terms.truncate(first.index());
    }

    /// Puts the last term in the place of all those from `first` on.
    pub(crate) fn collapse(&mut self, first: TermId) {
        self.terms.swap_remove(first.index());
        self.terms.truncate(first.index() + 1);
    }

    fn place_of(&mut self, sort: Sort) -> u32 {
        match sort {
            Sort::Value(Type::Bit) => 0,
            Sort::Number => 1,
            Sort::Tick => 2,
            Sort::Sum => 3,
            Sort::Open => 4,
            Sort::Error => 5,
            _ => {
                let mut recent = (0..self.sorts.len()).rev().take(4);
                recent.find(|&place| self.sorts[place] == sort).unwrap_or_else(|| {
                    self.sorts.push(sort);
                    self.sorts.len() - 1
                }) as u32
            }
        }
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }
}
