//! The statements of operators and nets. They may come in any order, so one walk unrolls the
//! loops and types every name, and a second types the equations.

use smallvec::SmallVec;

use super::Typer;
use super::arrays::describe_sort;
use super::call::Head;
use super::infer::Typing;
use super::names::FrameId;
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::ports::Type;
use crate::base::support::{Arrange, counted};
use crate::front::reported::{Checked, Reported, all};
use crate::front::resolve::{Builtin, WordFunction};
use crate::front::syntax::tree::{self, Expression, ExpressionId, Name, Typed};
use crate::ir::typed::{Operation, Role, Sort, Statement, Target, TermId};

/// Each statement but the loops and the `if`s, once for each turn.
type Unrolled<'a> = Vec<(FrameId, &'a tree::Statement)>;

impl<'a> Typer<'_, 'a> {
    pub(super) fn statements(&mut self, written: &'a [tree::Statement]) -> Vec<Statement> {
        let mut unrolled = Vec::new();
        let declared = self.declare_block(written, &mut unrolled);
        self.infer_types();
        // The states come first, since an equation must know whether its target is one.
        unrolled.arrange_by(|(_, statement)| !matches!(statement, tree::Statement::State { .. }));
        let mut statements = Vec::with_capacity(unrolled.len());
        for (frame, statement) in unrolled {
            self.switch_to(frame);
            let typed = self.statement(statement);
            statements.extend(self.recover(typed).unwrap_or(Some(Statement::Error)));
        }
        statements.extend(self.recover(declared).is_none().then_some(Statement::Error));
        statements
    }

    fn declare_block(
        &mut self,
        statements: &'a [tree::Statement],
        unrolled: &mut Unrolled<'a>,
    ) -> Checked<()> {
        let declared = all([true, false]
            .map(|explicit| all(statements.iter().map(|it| self.declare_statement(it, explicit)))));
        let loops = all(statements.iter().map(|statement| {
            if let tree::Statement::If { test, yes, no, .. } = statement {
                return self.declare_branch(*test, [yes, no], unrolled);
            }
            let tree::Statement::For { name, from, to, body, .. } = statement else {
                unrolled.push((self.frame, statement));
                return Ok(());
            };
            let (scope, turns) = match self.constants(*from, *to) {
                Err(reported) if !self.is_generic => return Err(reported),
                turns => (self.resolution.body(*name), turns.ok()),
            };
            // Where the bounds have no values, one turn with an unknown index stands for all.
            (0..).zip(turns.clone().unwrap_or(0..1)).try_for_each(|(count, turn): (usize, _)| {
                self.grow(*name, body.len())?;
                let outer = self.frame;
                self.is_repeat |= count > 0;
                let index = self.enter(scope);
                if turns.is_some() {
                    self.set_constant(index, turn.into());
                }
                let result = self.nested(*name, |this| this.declare_block(body, unrolled));
                self.switch_to(outer);
                result
            })
        }));
        declared.and(loops).map(drop)
    }

    /// Goes on in the branch of an `if` that its condition picks. The other is never typed.
    fn declare_branch(
        &mut self,
        test: ExpressionId,
        [yes, no]: [&'a [tree::Statement]; 2],
        unrolled: &mut Unrolled<'a>,
    ) -> Checked<()> {
        let (condition, span) = (self.condition(test)?, self.tree.span(test));
        let Some(holds) = self.decide(condition) else {
            let error =
                Diagnostic::new(Code::Mismatch, "only a constant can choose between statements")
                    .label(span, "this changes with the tick")
                    .hint("choose between values instead: `z = if c then a else b;`");
            return Err(self.fail(error));
        };
        let (outer, branch) = (self.frame, if holds { yes } else { no });
        self.enter(self.resolution.branch(span, holds));
        let is_net = self.unit.is_net;
        for name in branch.iter().flat_map(|it| it.declared(is_net)) {
            if let Some(id) = self.local_named(name).filter(|_| self.resolution.is_lifted(name)) {
                self.unit.locals[id.index()].name = name;
            }
        }
        let result = self.nested(span, |this| this.declare_block(branch, unrolled));
        self.switch_to(outer);
        result
    }

    fn declare_statement(&mut self, statement: &tree::Statement, explicit: bool) -> Checked<()> {
        match statement {
            tree::Statement::State { target: Typed { name, kind }, .. } if explicit => {
                let found = self.named_sort(*kind);
                // An output may be a state; then it is declared already.
                if let Some(id) = self.local_named(*name)
                    && self.unit[id].role == Role::Output
                    && match (&found, self.sort_of(id)) {
                        (Ok(found), Ok(own)) => kind.is_none() || *found == own,
                        _ => self.is_generic,
                    }
                {
                    return Ok(());
                }
                self.declared(*name).map(|id| self.set_sort(id, found))
            }
            tree::Statement::Define { is_let, targets, value }
                if *is_let == explicit && (*is_let || self.unit.is_net) =>
            {
                let declare = |(result, target): (usize, &tree::Target)| {
                    let own = self.local_named(target.name);
                    if !is_let && own.is_none_or(|id| self.unit[id].name != target.name) {
                        return Ok(());
                    }
                    if let (None, [], Some(value)) = (target.kind, &target.parts[..], *value) {
                        let id = self.declared(target.name)?;
                        self.typings.insert(id, Typing::Of(value, self.frame, result));
                        return Ok(());
                    }
                    let kind = self.named_sort(target.kind);
                    self.declared(target.name).map(|id| self.set_sort(id, kind))
                };
                all(targets.iter().enumerate().map(declare)).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// `None` for a statement that only declares.
    fn statement(&mut self, statement: &tree::Statement) -> Checked<Option<Statement>> {
        use tree::Statement::{Define, For, If, Property, State};
        Ok(Some(match *statement {
            State { target, .. } if self.unit.is_net => {
                let hint = "memory in a net is an element: `q = delay(x);`";
                return Err(self.not_an_element(target.name, hint));
            }
            Property(property) if self.unit.is_net => {
                let hint = "put it in an operator that calls the net";
                return Err(self.not_an_element(self.tree.span(property.formula), hint));
            }
            State { target, initial } => self.state(target.name, initial)?,
            Define { ref targets, value: Some(value), .. } => self.define(targets, value),
            Property(property) => Statement::Property(Box::new(self.property(property)?)),
            Define { value: None, .. } | For { .. } | If { .. } => return Ok(None),
        }))
    }

    fn state(&mut self, name: Name, initial: ExpressionId) -> Checked<Statement> {
        self.memory.get_or_insert(name);
        let local = self.local_named(name).filter(|&it| self.unit[it].role.is_signal());
        let local = local.ok_or(Reported)?;
        self.require_definable(local, name)?;
        let sort = self.unit[local].sort.clone();
        if sort == Sort::Error && !self.is_generic {
            return Err(Reported);
        }
        let initial = self.root(initial, &sort);
        let first = match self.unit[local].role {
            Role::Input => self.unit[local].name,
            _ => *self.states.entry(local).or_insert(name),
        };
        if first != name {
            return Err(self.duplicate(name, first));
        }
        Ok(Statement::State { local, name, initial })
    }

    fn define(&mut self, written: &[tree::Target], value: ExpressionId) -> Statement {
        let target = |it: &tree::Target| {
            let target = self.target(it);
            self.recover(target)
        };
        let targets: SmallVec<[Option<(Target, Sort)>; 1]> = written.iter().map(target).collect();
        let term = self.defining_term(&targets, value);
        let targets = targets.into_iter().map(|it| it.map(|(target, _)| target)).collect();
        Statement::Define { targets, value: self.or_error(term, self.tree.span(value)) }
    }

    fn defining_term(
        &mut self,
        targets: &[Option<(Target, Sort)>],
        id: ExpressionId,
    ) -> Checked<TermId> {
        if self.unit.is_net {
            self.require_element(id)?;
        }
        if let [Some((_, sort))] = targets {
            return self.sorted(id, sort);
        }
        let (term, span) = (self.term(id)?, self.tree.span(id));
        let design = match *self.sort(term) {
            Sort::Several(design) if targets.len() > 1 => {
                Some(self.checker.program[design].interface.clone())
            }
            _ => None,
        };
        let values = design.as_ref().map_or(1, |it| it.outputs.len());
        if values != targets.len() {
            let message =
                format!("{} for {}", counted(targets.len(), "name"), counted(values, "value"));
            let error =
                Diagnostic::new(Code::Arity, message).label(span, format!("this gives {values}"));
            return Err(self.fail(error));
        }
        let design = design.ok_or(Reported)?;
        let targets: Option<Vec<_>> = targets.iter().map(Option::as_ref).collect();
        for ((_, target), port) in targets.ok_or(Reported)?.into_iter().zip(design.outputs.iter()) {
            self.require_type(target, &port.kind, span)?;
        }
        Ok(term)
    }

    /// For a value that has no term of its own.
    pub(super) fn require_type(&mut self, target: &Sort, found: &Type, span: Span) -> Checked<()> {
        if target.as_type() == Some(found) {
            return Ok(());
        }
        let found = self.push(Operation::Error, Sort::Value(found.clone()), span);
        Err(self.mismatch(found, &describe_sort(target), target.as_type()))
    }

    pub(super) fn undriven(&mut self, name: Name) -> Reported {
        let text = self.text(name);
        let wires = self.signals.iter().take(1000).map(|&id| self.text(self.unit[id].name));
        let error = Diagnostic::new(Code::Undefined, format!("nothing drives the wire `{text}`"))
            .label(name, "read here")
            .hint(format!("make it an input, or the output of an element: `{text} = ...;`"))
            .suggest(text, wires);
        self.fail(error)
    }

    /// What a net may hold: wires, their bits, constants, and elements on these.
    fn require_element(&mut self, id: ExpressionId) -> Checked<()> {
        let span = self.tree.span(id);
        self.nested(span, |this| match &this.tree[id] {
            Expression::Name
            | Expression::Quoted
            | Expression::Letter(..)
            | Expression::Number
            | Expression::Bit(_) => Ok(()),
            Expression::Index(inner, _)
            | Expression::Slice(inner, ..)
            | Expression::Argument(_, inner) => this.require_element(*inner),
            Expression::Apply(head, arguments) => match this.head(*head, arguments)? {
                Some(Head::Builtin(Builtin::Word(WordFunction::Widen))) => {
                    arguments.first().map_or(Ok(()), |&word| this.require_element(word))
                }
                Some(_) => all(arguments.iter().map(|&it| this.require_element(it))).map(drop),
                None => Err(this.not_an_element(
                    span,
                    "a wire has no tick; `delay(x)` gives its previous value",
                )),
            },
            _ => Err(this.not_an_element(
                span,
                "use a gate such as `and(a, b)`, or declare an `operator` instead",
            )),
        })
    }

    pub(super) fn not_an_element(&mut self, span: Span, hint: &str) -> Reported {
        let error = Diagnostic::new(Code::NotAnElement, "a net holds only wires and elements");
        self.fail(error.label(span, "this is neither").hint(hint))
    }
}
