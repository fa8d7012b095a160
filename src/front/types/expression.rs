//! Expressions: names, `if`, and reads at a tick.

use num_bigint::BigInt;

use super::Typer;
use super::coercion::{Moment, fits_in};
use super::items::Meaning;
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::ports::{Type, parse_number};
use crate::front::reported::{Checked, Reported};
use crate::front::resolve::Builtin;
use crate::front::syntax::marked;
use crate::front::syntax::tree::{Declaration, Expression, ExpressionId, Name, TypeName};
use crate::ir::typed::{LocalId, Operation, Operator, Role, Sort, TermId};

impl Typer<'_, '_> {
    /// Types an expression from its operands up. It may still wait for a type from the place that uses it.
    pub(super) fn term(&mut self, id: ExpressionId) -> Checked<TermId> {
        let id = self.properties.often.filter(|&(call, _)| call == id).map_or(id, |(_, own)| own);
        let (span, first) = (self.tree.span(id), TermId::new(self.unit.terms.len()));
        let operands = self.operands.len();
        let Ok(term) = self.nested(span, |this| this.expression(id, span)) else {
            self.unit.detached.extend(self.operands.drain(operands..));
            self.keep_terms();
            if !self.is_stopped {
                self.push(Operation::Error, Sort::Error, span);
            }
            return Err(Reported);
        };
        self.operands.truncate(operands);
        let is_folded = || {
            use Operation::{Large, Now, Number, Tick};
            matches!(self.operation(term), Number(_) | Large(_) | Now(_) | Tick(..))
        };
        if term != first && self.may_forget(first) && is_folded() {
            self.unit.terms.collapse(first);
            return Ok(first);
        } else if let Sort::Value(_) | Sort::Several(_) = self.sort(term) {
            self.operands.push(term);
        }
        Ok(term)
    }

    /// The result is the last term of the unit.
    fn expression(&mut self, id: ExpressionId, span: Span) -> Checked<TermId> {
        match self.tree[id] {
            Expression::Name => self.name(id, span),
            Expression::Letter(alphabet, letter) => self.letter(alphabet, letter, span),
            Expression::Quoted => Ok(self.open_letter(span)),
            Expression::Number => self.literal(span),
            Expression::Bit(value) => Ok(self.bit(value, span)),
            Expression::Now => {
                self.memory.get_or_insert(span);
                Ok(self.push(Operation::Now(0), Sort::Tick, span))
            }
            Expression::Unspecified => Ok(self.push(Operation::Unspecified, Sort::Open, span)),
            Expression::Not(operand) => {
                let operand = self.term(operand)?;
                self.negation(operand, span)
            }
            Expression::Negate(operand) => self.minus(operand, span),
            Expression::Binary(operator, left, right) => self.binary(operator, left, right, span),
            Expression::If(test, yes, no) => self.conditional(test, [yes, no], span),
            Expression::Match(subject, ref arms) => self.matching(subject, arms, span),
            Expression::Shift(direction, word, amount) => self.shift(direction, word, amount, span),
            Expression::Slice(word, high, low) => self.slice(word, [high, low], span),
            Expression::Argument(name, _) => Err(self.stray_name(name)),
            Expression::Index(word, bit) => self.index(word, bit, span),
            Expression::Instance(..) => {
                let message = "only a design takes several values in brackets";
                let error = Diagnostic::new(Code::Misused, message)
                    .label(span, "expected a call, as in `grid[3, 4](x)`");
                Err(self.fail(error))
            }
            Expression::Apply(head, ref arguments) => self.apply(head, arguments, span),
            Expression::Quantifier(quantifier, ref binder, body) => {
                self.quantifier(quantifier, binder, body, span)
            }
            Expression::Matches(pattern) => self.matches(pattern, span),
            Expression::Temporal(anchor, root) => self.temporal(anchor, root, span),
        }
    }

    pub(super) fn bit(&mut self, value: bool, span: Span) -> TermId {
        self.push(Operation::Number(value.into()), Sort::BIT, span)
    }

    /// The same term, for a wider piece of the text.
    pub(super) fn respanned(&mut self, term: TermId, span: Span) -> TermId {
        self.push(self.operation(term).clone(), self.sort(term).clone(), span)
    }

    /// A letter has no code until its alphabet is known.
    fn open_letter(&mut self, span: Span) -> TermId {
        self.push(Operation::Error, Sort::Open, span)
    }

    fn literal(&mut self, span: Span) -> Checked<TermId> {
        let number = parse_number(self.text(span)).ok_or_else(|| {
            let error =
                Diagnostic::new(Code::Syntax, format!("`{}` is not a number", self.quote(span)))
                    .label(span, "cannot be read")
                    .hint("numbers are written `12`, `0b1100`, `0o14` or `0xC`");
            self.fail(error)
        })?;
        let text = self.text(span);
        // A single digit means the same in any base.
        let prefix = [(2, "0b"), (8, "0o")]
            .into_iter()
            .find(|&(base, _)| text.chars().all(|digit| digit.is_digit(base) || digit == '_'));
        if let Some((_, prefix)) = prefix.filter(|_| text.starts_with('0') && number > 9u8.into()) {
            let quoted = self.quote(span);
            let warning = Diagnostic::new(Code::Padded, format!("`{quoted}` is a decimal number"))
                .label(span, "the zeros in front change nothing")
                .hint(format!("leave them out, or write `{prefix}{quoted}`"))
                .replacing(span, text.trim_start_matches(['0', '_']))
                .wrapping(span, prefix, "");
            self.warn(warning);
        }
        Ok(self.push(Operation::number(BigInt::from(number)), Sort::Number, span))
    }

    fn minus(&mut self, operand: ExpressionId, span: Span) -> Checked<TermId> {
        let operand = self.term(operand)?;
        if let Some(number) = self.number(operand) {
            return Ok(self.push(Operation::number(-number), Sort::Number, span));
        } else if !matches!(self.sort(operand), Sort::Sum | Sort::Value(Type::Bit)) {
            return Err(self.mismatch(operand, "a constant number", None));
        }
        let zero = self.push(Operation::Number(0), Sort::Number, span);
        Ok(self.push(Operation::Binary(Operator::Subtract, zero, operand), Sort::Sum, span))
    }

    fn name(&mut self, id: ExpressionId, name: Name) -> Checked<TermId> {
        let reference = self.reference(id).expect("every name is resolved");
        if let Some(binding) = reference.local {
            return self.local_term(self.local(binding), name);
        }
        let (text, item) = (self.text(name), self.checker.find(name, reference.global)?);
        let error = match item.map(|item| (item, self.resolution.item(item).declaration)) {
            Some((item, Declaration::Constant(..))) => {
                let Meaning::Constant(constant, sort) = self.checker.meaning(item, name)? else {
                    unreachable!("a constant's declaration means a constant");
                };
                return Ok(self.push(Operation::Constant(constant), sort, name));
            }
            _ if self.resolution.letters.contains_key(text) => return Ok(self.open_letter(name)),
            None if !Builtin::NAMES.contains(&text) => {
                return Err(match self.unit.is_net {
                    true => self.undriven(name),
                    false => self.unknown_name(name, reference),
                });
            }
            Some((_, Declaration::Alphabet(..))) => {
                Diagnostic::new(Code::Misused, format!("`{text}` is an alphabet, not a value"))
            }
            Some((_, Declaration::Basis(..))) => {
                Diagnostic::new(Code::Misused, format!("`{text}` is a basis, not a value"))
            }
            _ => Diagnostic::new(Code::Misused, format!("`{text}` is a design, not a value"))
                .hint(format!("call it on its inputs: `{text}(...)`")),
        };
        Err(self.fail(error.label(name, "expected a value")))
    }

    fn local_term(&mut self, id: LocalId, name: Name) -> Checked<TermId> {
        let sort = self.unit[id].sort.clone();
        let operation = match &self.unit[id].role {
            _ if sort == Sort::Error => return Err(self.untyped_local(name)),
            // The later turns of a quantifier share one local.
            Role::Constant(number) if self.is_repeat => Operation::number(number.clone()),
            Role::Constant(_) => Operation::Local(id),
            Role::Tick => Operation::Tick(id, 0),
            _ => {
                self.warn_if_slip(name);
                Operation::Local(id)
            }
        };
        Ok(self.push(operation, sort, name))
    }

    /// A local has no type after an error, and also while the widths and the bounds of loops are worked out.
    fn untyped_local(&mut self, name: Name) -> Reported {
        if self.is_generic || self.checker.diagnostics.iter().any(Diagnostic::is_error) {
            return Reported;
        }
        let message = format!("expected a constant, but `{}` is a signal", self.text(name));
        self.fail(
            Diagnostic::new(Code::Mismatch, message).label(name, "this changes with the tick"),
        )
    }

    pub(super) fn warn_if_slip(&mut self, name: Name) {
        if let Some(variable) = self.slip {
            let (text, tick) = (self.text(name), self.text(variable));
            let message = format!("a bare `{text}` under a quantifier means `{text}(t)`");
            let warning = Diagnostic::new(Code::BareSignal, message)
                .label(name, "read at `t`")
                .label(variable, format!("not at `{tick}`"))
                .hint(format!("write `{text}({tick})`, or `{text}(t)` if that is meant"))
                .wrapping(name, "", format!("({})", marked(tick)))
                .wrapping(name, "", "(t)");
            self.warn(warning);
        }
    }

    fn letter(&mut self, name: Name, letter: Name, span: Span) -> Checked<TermId> {
        let kind = self.named_type(Some(TypeName::Named(name, None)))?;
        let letter = self.open_letter(letter);
        let letter = self.coerce(letter, &kind)?;
        Ok(self.respanned(letter, span))
    }

    fn conditional(
        &mut self,
        test: ExpressionId,
        [yes, no]: [ExpressionId; 2],
        span: Span,
    ) -> Checked<TermId> {
        let (width, instances) = (self.conditions.awaited_width.take(), self.instance_count);
        let test = self.condition(test);
        let runs_designs = self.instance_count > instances;
        let fits = |this: &Self, term: TermId, width: usize| {
            this.number(term).is_some_and(|number| fits_in(&number, width))
        };
        let yes = self.term_unless(test, false, yes);
        let width = width.filter(|&width| yes.is_ok_and(|yes| fits(self, yes, width)));
        width.into_iter().for_each(|width| self.announce(no, &Type::Word(width)));
        let no = self.term_unless(test, true, no);
        let (test, yes, no) = (test?, yes?, no?);
        let is_scalar = |it: TermId| matches!(self.sort(it), Sort::Number | Sort::Tick);
        if is_scalar(yes)
            && is_scalar(no)
            && let Some(holds) = match width {
                Some(width) if fits(self, no, width) => self.plain_bit(test),
                _ => self.decide(test),
            }
        {
            if runs_designs && self.plain_bit(test).is_none() {
                self.unit.detached.push(test);
            }
            return Ok(self.respanned(if holds { yes } else { no }, span));
        }
        let Some(sort) = self.common_sort(yes, no)? else {
            return Ok(self.push(Operation::If(test, yes, no), Sort::Open, span));
        };
        let [yes, no] = [yes, no].map(|it| self.coerce_to(it, &sort));
        Ok(self.push(Operation::If(test, yes?, no?), sort, span))
    }

    /// Without values for its parameters a design fails in many places, and what follows them is still worth checking.
    pub(super) fn skim(&mut self, ids: &[ExpressionId]) {
        if self.is_generic {
            for &id in ids {
                let term = self.as_signal(id);
                self.recover(term);
            }
        }
    }

    /// An expression taken as a signal, in which a bare name is no slip.
    pub(super) fn as_signal(&mut self, id: ExpressionId) -> Checked<TermId> {
        let outer = self.slip.take();
        let term = self.term(id);
        self.slip = outer;
        term
    }

    /// `signal(tick)`.
    pub(super) fn read_at(
        &mut self,
        signal: ExpressionId,
        ticks: &[ExpressionId],
        span: Span,
    ) -> Checked<TermId> {
        let signal = self.as_signal(signal).inspect_err(|_| self.skim(ticks))?;
        let &[tick] = ticks else {
            let message =
                format!("`{}` is a signal, and is read at one tick", self.quote(self.span(signal)));
            let label = format!("{} arguments here", ticks.len());
            return Err(self.fail(Diagnostic::new(Code::Arity, message).label(span, label)));
        };
        // `x(t)` alone is no use of memory.
        let memory = self.memory;
        let tick = self.term(tick)?;
        let moment = self.as_tick(tick)?;
        self.memory = memory.or((moment != Moment::NOW).then_some(span));
        let signal = match self.sort(signal) {
            Sort::Several(_) | Sort::Array(_) => signal,
            Sort::Tick | Sort::Number => return Err(self.mismatch(signal, "a signal", None)),
            _ => {
                let kind = self.default_type(signal);
                self.coerce(signal, &kind)?
            }
        };
        Ok(self.push(Operation::Read(signal, tick), self.sort(signal).clone(), span))
    }
}
