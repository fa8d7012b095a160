//! The syntax tree. Expressions and patterns live in arenas, so that no depth of nesting can
//! overflow the stack when a tree is dropped. Names and numbers are spans of the source.

use std::ops::Index;

use super::temporal::{Anchor, TemporalId, Temporals};
use crate::base::diagnostic::Span;
use crate::base::support::{deeper, id_type};
pub(crate) use crate::ir::typed::{Direction, Operator, Quantifier, Verb};

id_type! {
    /// An expression in a [`Tree`].
    ExpressionId
}
id_type! {
    /// A regular expression in a [`Tree`].
    PatternId
}

id_type! {
    /// The type of an array in a [`Tree`].
    ArrayId
}

/// Where a name is written.
pub(crate) type Name = Span;

/// A constant of a design, with its default.
pub(crate) type Parameter = (Name, Option<ExpressionId>);

#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub(crate) declarations: Vec<Declaration>,
    /// All the text of each declaration.
    pub(crate) extents: Vec<Span>,
    pub(super) expressions: Vec<(Expression, Span)>,
    pub(super) patterns: Vec<Pattern>,
    pub(crate) arrays: Vec<ArrayType>,
    pub(crate) temporals: Temporals<ExpressionId>,
    /// Whether the text has a syntax error.
    pub(crate) is_faulty: bool,
}

impl Tree {
    pub(crate) fn expression_count(&self) -> usize {
        self.expressions.len()
    }

    pub(crate) fn expression_ids(&self) -> impl Iterator<Item = ExpressionId> + use<> {
        (0..self.expressions.len()).map(ExpressionId::new)
    }

    pub(crate) fn span(&self, id: ExpressionId) -> Span {
        self.expressions[id.index()].1
    }
}

impl Index<ExpressionId> for Tree {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.index()].0
    }
}

impl Index<PatternId> for Tree {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.index()]
    }
}

#[derive(Debug)]
pub(crate) enum Declaration {
    /// The span holds a path with its quotes, or the name of a bundled library.
    Use(Span),
    Constant(Name, ExpressionId),
    Alphabet(Name, Vec<(Name, Option<ExpressionId>)>),
    Design(Box<Design>),
    /// Each member, with its cost.
    Basis(Name, Vec<(Name, Option<ExpressionId>)>),
    /// The design, the values of its parameters, and the run.
    Test(Name, Vec<ExpressionId>, Run),
    /// What the parser skipped after an error.
    Broken,
}

#[derive(Debug)]
pub(crate) struct Design {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) inputs: Vec<Typed>,
    /// Empty for a function, whose one output has no name in the source.
    pub(crate) outputs: Vec<Typed>,
    pub(crate) body: Body,
    /// Whether the parser skipped part of the body after an error.
    pub(crate) is_broken: bool,
}

impl Design {
    /// Those in loops and branches too, in the order of the text.
    pub(crate) fn statements(&self) -> impl Iterator<Item = &Statement> {
        let mut pending: Vec<&Statement> = match &self.body {
            Body::Operator { statements, .. } | Body::Net(statements) => {
                statements.iter().rev().collect()
            }
            _ => Vec::new(),
        };
        std::iter::from_fn(move || {
            let statement = pending.pop()?;
            match statement {
                Statement::For { body, .. } => pending.extend(body.iter().rev()),
                Statement::If { yes, no, .. } => pending.extend(yes.iter().chain(no).rev()),
                _ => {}
            }
            Some(statement)
        })
    }

    /// Whether it is an operator or a controller that holds an `assert` or a `cover`.
    pub(crate) fn has_checks(&self) -> bool {
        let is_check =
            |it: &Statement| matches!(it, Statement::Property(own) if own.verb != Verb::Assume);
        matches!(self.body, Body::Operator { .. }) && self.statements().any(is_check)
    }
}

#[derive(Debug)]
pub(crate) enum Body {
    Function {
        result: Option<TypeName>,
        value: ExpressionId,
    },
    Operator {
        is_controller: bool,
        shift: Option<ExpressionId>,
        statements: Vec<Statement>,
    },
    Net(Vec<Statement>),
    Machine {
        shift: Option<ExpressionId>,
        states: Vec<State>,
    },
    Examples(Vec<Run>),
    Table(Vec<Line>),
    Contacts(Vec<Link>),
    /// Its design has at most one port on each side.
    Acceptor(Language),
}

#[derive(Debug)]
pub(crate) enum Language {
    /// A regular expression, with its quotes.
    Expression(Span),
    States(Vec<AcceptorState>),
}

#[derive(Debug)]
pub(crate) struct AcceptorState {
    /// The words before `state`, such as `final`.
    pub(crate) marks: Vec<Name>,
    pub(crate) name: Name,
    pub(crate) moves: Vec<Move>,
}

/// `a, b => p, q;`
#[derive(Debug)]
pub(crate) struct Move {
    pub(crate) letters: Vec<Name>,
    pub(crate) targets: Vec<Name>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Typed {
    pub(crate) name: Name,
    pub(crate) kind: Option<TypeName>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeName {
    /// `bit`, `bits[width]` or an alphabet.
    Named(Name, Option<ExpressionId>),
    Array(ArrayId),
}

/// `[element; length]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArrayType {
    pub(crate) element: TypeName,
    pub(crate) length: ExpressionId,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Statement {
    State {
        target: Typed,
        initial: ExpressionId,
    },
    /// An equation, or with `is_let` the declaration of locals, which may come without a value.
    Define {
        is_let: bool,
        targets: Vec<Target>,
        value: Option<ExpressionId>,
    },
    Property(Property),
    For {
        name: Name,
        from: ExpressionId,
        to: ExpressionId,
        body: Vec<Statement>,
        /// The text of the body.
        extent: Span,
    },
    If {
        test: ExpressionId,
        yes: Vec<Statement>,
        no: Vec<Statement>,
        /// The text of each branch.
        extents: [Span; 2],
    },
}

impl Statement {
    /// The names that it may declare. In a net, a driver declares its wire.
    pub(crate) fn declared(&self, is_net: bool) -> Vec<Name> {
        match self {
            Self::State { target, .. } => vec![target.name],
            Self::Define { is_let, targets, .. } => {
                let own = targets.iter().filter(|it| *is_let || is_net && it.parts.is_empty());
                own.map(|it| it.name).collect()
            }
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Property {
    pub(crate) verb: Verb,
    pub(crate) name: Option<Name>,
    /// An `often` before a `(` is part of the formula instead, as a call.
    pub(crate) is_often: bool,
    pub(crate) formula: ExpressionId,
}

/// Blocks nest as deep as the text has them.
impl Drop for Statement {
    fn drop(&mut self) {
        match self {
            Self::For { body, .. } => deeper(|| body.clear()),
            Self::If { yes, no, .. } => deeper(|| [yes, no].into_iter().for_each(Vec::clear)),
            _ => {}
        }
    }
}

/// `[index]` or `[high:low]`.
pub(crate) type Part = (ExpressionId, Option<ExpressionId>);

/// The left side of an equation: `z`, `z[i]`, `m[i][7:4]`, `q(t + 1)`, `w: bits[4]`.
#[derive(Debug)]
pub(crate) struct Target {
    pub(crate) name: Name,
    pub(crate) parts: Vec<Part>,
    pub(crate) tick: Option<ExpressionId>,
    pub(crate) kind: Option<TypeName>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct State {
    pub(crate) name: Name,
    pub(crate) outputs: Vec<ExpressionId>,
    pub(crate) arcs: Vec<Arc>,
}

#[derive(Debug)]
pub(crate) struct Arc {
    /// `None` is `else`.
    pub(crate) guard: Option<ExpressionId>,
    /// `None` is `_`.
    pub(crate) next: Option<Name>,
    pub(crate) outputs: Vec<ExpressionId>,
    pub(crate) span: Span,
}

pub(crate) type Ends = [Name; 2];

/// A statement of a relay circuit, about two of its vertices.
#[derive(Debug)]
pub(crate) enum Link {
    Contact { ends: Ends, closed: ExpressionId },
    Output { target: Target, ends: Ends },
}

/// A line of a truth table.
#[derive(Debug)]
pub(crate) struct Line {
    /// `None` is `else`.
    pub(crate) inputs: Option<Vec<ExpressionId>>,
    pub(crate) outputs: Vec<ExpressionId>,
    pub(crate) span: Span,
}

/// The body of a `test` or a `trace`: a row of values for each port.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) rows: Vec<(Name, Vec<ExpressionId>)>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Expression {
    Name,
    /// `Alphabet::letter`.
    Letter(Name, Name),
    /// A letter in quotes.
    Quoted,
    Number,
    Bit(bool),
    Now,
    Unspecified,
    Not(ExpressionId),
    Negate(ExpressionId),
    Binary(Operator, ExpressionId, ExpressionId),
    If(ExpressionId, ExpressionId, ExpressionId),
    Match(ExpressionId, Box<[Arm]>),
    Shift(Direction, ExpressionId, ExpressionId),
    Index(ExpressionId, ExpressionId),
    /// `word[high:low]`.
    Slice(ExpressionId, ExpressionId, ExpressionId),
    /// `name = value`, among the arguments of a call.
    Argument(Name, ExpressionId),
    /// A design with several parameters. With one, it looks like an index.
    Instance(ExpressionId, Box<[ExpressionId]>),
    /// A call or a read at a tick; only the names can tell which.
    Apply(ExpressionId, Box<[ExpressionId]>),
    Quantifier(Quantifier, Box<Binder>, ExpressionId),
    Matches(PatternId),
    /// `ltl { ... }` or `past { ... }`.
    Temporal(Anchor, TemporalId),
}

/// `1 | 2 => result`.
#[derive(Debug)]
pub(crate) struct Arm {
    pub(crate) values: Vec<ExpressionId>,
    pub(crate) result: ExpressionId,
}

#[derive(Debug)]
pub(crate) enum Binder {
    /// A chain of comparisons. The checker finds the bound name in it, or says what is missing.
    Ticks(ExpressionId, Vec<(Operator, ExpressionId)>),
    Predicates(Vec<Name>),
    Constants(Name, ExpressionId, ExpressionId),
}

/// One side of a tick quantifier: `<` or `<=`, and a tick term.
pub(crate) type Side = (Operator, ExpressionId);

/// The lower bound, the place of the bound name and the upper bound in a chain of comparisons, if it has that shape.
pub(crate) fn tick_range(
    first: ExpressionId,
    rest: &[Side],
) -> Option<(Option<Side>, ExpressionId, Side)> {
    use Operator::{AtMost, Less};
    match *rest {
        [upper @ (Less | AtMost, _)] => Some((None, first, upper)),
        [(below @ (Less | AtMost), name), upper @ (Less | AtMost, _)] => {
            Some((Some((below, first)), name, upper))
        }
        _ => None,
    }
}

#[derive(Debug)]
pub(crate) enum Pattern {
    /// `None` is `.`.
    Tick(Option<ExpressionId>),
    Sequence(Vec<PatternId>),
    Either(Vec<PatternId>),
    Star(PatternId),
    Plus(PatternId),
    Optional(PatternId),
    /// `{least}` or `{least, most}`.
    Repeat(PatternId, ExpressionId, Option<ExpressionId>),
}
