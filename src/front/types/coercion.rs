//! How a term without a type gets one from the place that uses it. Nothing else converts.

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::arrays::describe_sort;
use super::{Typer, describe};
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::MAX_OFFSET;
use crate::base::ports::{Alphabet, Type};
use crate::base::support::deeper;
use crate::front::reported::{Checked, Reported};
use crate::front::syntax::tree::ExpressionId;
use crate::front::syntax::{is_name, unquoted};
use crate::ir::typed::{LocalId, Operation, Sort, TermId};

/// What a tick term counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Zero,
    Now,
    Variable(LocalId),
}

/// The value of a tick term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Moment {
    pub(super) origin: Origin,
    pub(super) offset: i64,
}

impl Moment {
    pub(super) const NOW: Self = Self { origin: Origin::Now, offset: 0 };
}

pub(super) fn fits_in(number: &BigInt, width: usize) -> bool {
    number.sign() != Sign::Minus && number.bits() <= width as u64
}

impl Typer<'_, '_> {
    /// An expression that must have this type.
    pub(super) fn typed(&mut self, id: ExpressionId, kind: &Type) -> Checked<TermId> {
        self.announce(id, kind);
        let term = self.term(id)?;
        self.coerce(term, kind)
    }

    pub(super) fn condition(&mut self, id: ExpressionId) -> Checked<TermId> {
        self.typed(id, &Type::Bit)
    }

    /// An expression that must have this sort, or an error term in its place.
    pub(super) fn root(&mut self, id: ExpressionId, sort: &Sort) -> TermId {
        let term = self.sorted(id, sort);
        self.or_error(term, self.tree.span(id))
    }

    pub(super) fn is_untyped(&self, term: TermId) -> bool {
        matches!(self.sort(term), Sort::Number | Sort::Sum | Sort::Open)
    }

    /// The value of a constant that has no type.
    pub(super) fn number(&self, term: TermId) -> Option<BigInt> {
        let term = Some(term).filter(|&it| matches!(self.sort(it), Sort::Number))?;
        self.checker.program.value(&self.unit, term)
    }

    /// Gives a term its type in place. Only a sum gets a new term around it.
    pub(super) fn coerce(&mut self, term: TermId, kind: &Type) -> Checked<TermId> {
        let span = self.span(term);
        match (self.sort(term), kind) {
            (Sort::Value(found), _) if found == kind => return Ok(term),
            // A letter may share its name with a signal or a constant; the type tells them apart.
            (_, Type::Letter(alphabet)) if let Some(code) = self.letter_code(alphabet, term) => {
                self.unit.terms.set_operation(term, Operation::Letter(code));
            }
            (_, Type::Bit | Type::Word(_)) if let Some(number) = self.number(term) => {
                if !fits_in(&number, kind.width()) {
                    let message =
                        format!("`{}` does not fit in {}", self.quote(span), describe(kind));
                    let label = format!("expected {}", kind.describe_values());
                    let error = Diagnostic::new(Code::OutOfRange, message).label(span, label);
                    return Err(self.fail(error));
                }
            }
            (Sort::Sum, Type::Word(_)) => {
                return Ok(self.push(Operation::Fit(term), Sort::Value(kind.clone()), span));
            }
            (Sort::Open, _) if matches!(self.operation(term), Operation::Unspecified) => {}
            (Sort::Open, _) if !matches!(self.operation(term), Operation::Error) => {
                let operation = self.nested(span, |this| this.pass_down(term, kind))?;
                self.unit.terms.set_operation(term, operation);
            }
            _ => return Err(self.mismatch(term, &describe(kind), Some(kind))),
        }
        self.unit.terms.set_sort(term, Sort::Value(kind.clone()));
        Ok(term)
    }

    pub(super) fn coerce_both(
        &mut self,
        one: TermId,
        other: TermId,
        kind: &Type,
    ) -> Checked<(TermId, TermId)> {
        let (one, other) = (self.coerce(one, kind), self.coerce(other, kind));
        Ok((one?, other?))
    }

    /// The code of the letter that is written here. A bare number or `_` is none.
    fn letter_code(&self, alphabet: &Alphabet, term: TermId) -> Option<u64> {
        let text = self.text(self.span(term));
        // Between backticks, any text is an open letter.
        (text.starts_with('"') || is_name(text) || self.is_open_letter(term))
            .then(|| alphabet.code(&unquoted(text)))?
    }

    /// Hands a type to the operands of an operation that has waited for it.
    fn pass_down(&mut self, term: TermId, kind: &Type) -> Checked<Operation> {
        match *self.operation(term) {
            Operation::Not(operand) => self.invert(operand, kind),
            Operation::Binary(operator, left, right) => {
                self.combine(operator, left, right, kind, self.span(term))
            }
            Operation::If(test, yes, no) => {
                self.coerce_both(yes, no, kind).map(|(yes, no)| Operation::If(test, yes, no))
            }
            Operation::Match(ref choice) => {
                let mut choice = choice.clone();
                self.coerce_results(&mut choice, &Sort::Value(kind.clone()))?;
                Ok(Operation::Match(choice))
            }
            Operation::Shift(direction, word, amount) => {
                self.shifted(direction, word, amount, kind, self.span(term))
            }
            _ => unreachable!("no other operation waits for a type"),
        }
    }

    /// Admits a term as part of a sum.
    pub(super) fn as_sum(&mut self, term: TermId) -> Checked<()> {
        match (self.sort(term), self.operation(term)) {
            (Sort::Sum | Sort::Number | Sort::Value(Type::Bit | Type::Word(_)), _) => Ok(()),
            (Sort::Open, &Operation::If(_, yes, no)) => {
                deeper(|| self.as_sum(yes).and_then(|()| self.as_sum(no)))?;
                self.unit.terms.set_sort(term, Sort::Sum);
                Ok(())
            }
            (Sort::Open, Operation::Match(choice)) => {
                let results: Vec<TermId> = choice.results().collect();
                deeper(|| results.into_iter().try_for_each(|it| self.as_sum(it)))?;
                self.unit.terms.set_sort(term, Sort::Sum);
                Ok(())
            }
            _ => Err(self.mismatch(term, "a bit, a number or a sum", None)),
        }
    }

    pub(super) fn as_tick(&mut self, term: TermId) -> Checked<Moment> {
        let (origin, offset) = match *self.operation(term) {
            Operation::Now(offset) => (Origin::Now, offset),
            Operation::Tick(variable, offset) => (Origin::Variable(variable), offset),
            _ if *self.sort(term) == Sort::Number => {
                let offset = self.in_range(term, -MAX_OFFSET, MAX_OFFSET, "a tick")?;
                self.unit.terms.set_sort(term, Sort::Tick);
                (Origin::Zero, offset)
            }
            _ => return Err(self.mismatch(term, "a tick", None)),
        };
        Ok(Moment { origin, offset })
    }

    fn describe_term(&self, term: TermId) -> String {
        let described = match (self.sort(term), self.operation(term)) {
            (sort @ (Sort::Value(_) | Sort::Array(_)), _) => return describe_sort(sort),
            (&Sort::Several(design), _) => {
                return format!("{} values", self.checker.program[design].interface.outputs.len());
            }
            (Sort::Tick, _) => "a tick",
            (Sort::Number, _) => "a number",
            (Sort::Sum, _) => "a sum",
            (_, Operation::Error) => "a letter",
            (_, Operation::Unspecified) => "`_`",
            _ => "a value that varies",
        };
        described.to_owned()
    }

    fn is_open_letter(&self, term: TermId) -> bool {
        matches!((self.sort(term), self.operation(term)), (Sort::Open, Operation::Error))
    }

    pub(super) fn mismatch(
        &mut self,
        found: TermId,
        expected: &str,
        kind: Option<&Type>,
    ) -> Reported {
        let (span, described) = (self.span(found), self.describe_term(found));
        let error =
            Diagnostic::new(Code::Mismatch, format!("expected {expected}, found {described}"))
                .label(span, format!("this is {described}"));
        let (open, close) = if is_name(self.text(span)) { ("", "") } else { ("(", ")") };
        self.fail(match (self.sort(found), kind) {
            (Sort::Sum, _) => error.hint(
                "compare it (`>= 2`) or give it a word's type; for bits, \"or\" is `|`, \
                 \"and\" is `&` and addition modulo 2 is `^`",
            ),
            (Sort::Several(_), _) => error.hint("name each output: `let (a, b) = ...;`"),
            (Sort::Array(_), _) => error.hint("pick one of its elements (`[0]`)"),
            (Sort::Value(Type::Word(_)), Some(Type::Bit)) => error
                .hint("compare the word (`!= 0`) or pick one of its bits (`[0]`)")
                .wrapping(span, &format!("({open}"), format!("{close} != 0)")),
            (Sort::Value(Type::Word(own)), Some(Type::Word(width))) if own > width => error
                .hint(format!("nothing converts silently; take a slice: `[{}:0]`", width - 1))
                .wrapping(span, open, format!("{close}[{}:0]", width - 1)),
            (Sort::Value(Type::Bit | Type::Word(_)), Some(Type::Word(width))) => {
                let text = self.quote(span);
                error
                    .hint(format!("nothing converts silently; write `widen({text}, {width})`"))
                    .wrapping(span, "widen(", format!(", {width})"))
            }
            (Sort::Tick, Some(_)) => {
                error.hint("a tick can be compared (`t > 1`) or used to read a signal (`x(t)`)")
            }
            (sort, Some(kind @ Type::Letter(_)))
                if *sort == Sort::Number || self.is_open_letter(found) =>
            {
                error.hint(format!("write {}", kind.describe_values()))
            }
            _ => error,
        })
    }

    /// The type that two operands must both have, or `None` if neither has one yet.
    pub(super) fn common_type(&mut self, left: TermId, right: TermId) -> Checked<Option<Type>> {
        let names_letter = |kind: &Type, term: TermId| match kind {
            Type::Letter(alphabet) => self.letter_code(alphabet, term).is_some(),
            _ => false,
        };
        match (self.sort(left), self.sort(right)) {
            (Sort::Value(one), Sort::Value(other)) => {
                if one == other || names_letter(one, right) {
                    return Ok(Some(one.clone()));
                } else if names_letter(other, left) {
                    return Ok(Some(other.clone()));
                }
                let error =
                    Diagnostic::new(Code::Mismatch, format!("`{one}` and `{other}` do not match"))
                        .label(self.span(right), format!("this is {}", describe(other)))
                        .label(self.span(left), format!("this is {}", describe(one)))
                        .hint("both sides must have the same type; nothing converts silently");
                Err(self.fail(error))
            }
            (Sort::Value(kind), _) | (_, Sort::Value(kind)) => Ok(Some(kind.clone())),
            _ if self.is_untyped(left) && self.is_untyped(right) => Ok(None),
            _ => Ok(Some(Type::Bit)),
        }
    }

    /// The type that a term takes when nothing around it has one.
    pub(super) fn default_type(&mut self, mut term: TermId) -> Type {
        while *self.sort(term) == Sort::Open {
            term = match *self.operation(term) {
                Operation::Not(first)
                | Operation::Binary(_, first, _)
                | Operation::If(_, first, _) => first,
                Operation::Match(ref choice) => choice.results().next().unwrap_or(choice.otherwise),
                _ => break,
            };
        }
        match self.sort(term) {
            Sort::Value(kind) => kind.clone(),
            _ if self.is_open_letter(term) => {
                self.sole_alphabet(self.span(term)).unwrap_or(Type::Bit)
            }
            _ => Type::Bit,
        }
    }

    /// A constant between `least` and `most`. `what` names its purpose: "a width".
    pub(super) fn number_in(
        &mut self,
        id: ExpressionId,
        least: i64,
        most: i64,
        what: &str,
    ) -> Checked<i64> {
        let term = self.term(id)?;
        let number = self.in_range(term, least, most, what)?;
        if self.may_forget(term) {
            self.unit.terms.truncate(term);
        }
        Ok(number)
    }

    pub(super) fn in_range(
        &mut self,
        term: TermId,
        least: i64,
        most: i64,
        what: &str,
    ) -> Checked<i64> {
        let Some(number) = self.number(term) else {
            return Err(self.mismatch(term, "a constant number", None));
        };
        self.require_range(&number, self.span(term), least, most, what)
    }

    pub(super) fn require_range(
        &mut self,
        number: &BigInt,
        span: Span,
        least: i64,
        most: i64,
        what: &str,
    ) -> Checked<i64> {
        number.to_i64().filter(|it| (least..=most).contains(it)).ok_or_else(|| {
            let message = format!("{what} must be between {least} and {most}");
            let shown = number.to_i128().map_or("far larger".to_owned(), |it| it.to_string());
            let error = Diagnostic::new(Code::OutOfRange, message);
            self.fail(error.label(span, format!("this is {shown}")))
        })
    }
}
