//! Text to a syntax tree. The grammar is `grammar/aut.lalrpop`.

mod context;
mod explain;
mod free;
mod layout;
mod lexer;
mod mend;
pub(crate) mod regular;
pub(crate) mod temporal;
pub(crate) mod tree;

use std::convert::Infallible;

use lalrpop_util::{ErrorRecovery, ParseError, lalrpop_mod};

use crate::base::diagnostic::{Diagnostic, FileId, Span};
pub(crate) use explain::DECLARATIONS;
pub(crate) use free::free_names;
pub(crate) use layout::laid_out;
pub(crate) use lexer::Token;
pub(crate) use lexer::{RESERVED, is_name, marked, spelled, tokens, unquoted};
pub(crate) use mend::mended;
use temporal::{Temporal, TemporalId};
use tree::{
    ArrayId, ArrayType, Body, Declaration, Design, Expression, ExpressionId, Language, Name,
    Parameter, Pattern, PatternId, Run, Tree, TypeName, Typed,
};

lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, private_interfaces)]
    grammar,
    "/aut.rs"
);

type Failure = ParseError<usize, Token, Infallible>;
type Recovery = ErrorRecovery<usize, Token, Infallible>;

/// A token, between the places where it starts and ends.
pub(crate) type Lexeme = (usize, Token, usize);

fn parse_lexemes(file: FileId, lexemes: &mut dyn Iterator<Item = Lexeme>) -> (Tree, Vec<Failure>) {
    let mut builder =
        Builder { file, tree: Tree::default(), failures: Vec::new(), is_broken: false };
    let parsed = grammar::FileParser::new().parse(&mut builder, lexemes.map(Ok));
    builder.tree.declarations = parsed.unwrap_or_else(|failure| {
        builder.failures.push(failure);
        builder.tree.extents = vec![builder.span(0, 0)];
        vec![Declaration::Broken]
    });
    builder.tree.is_faulty = !builder.failures.is_empty();
    (builder.tree, builder.failures)
}

/// Parses as much of a file as can be understood, and reports the rest.
pub(crate) fn parse(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Tree {
    let (tree, failures) = parse_lexemes(file, &mut lexer::tokens(text));
    diagnostics.extend(explain::failures(file, text, &failures));
    tree
}

/// Whether more text could make this a file, when it is none yet.
pub(crate) fn is_unfinished(text: &str) -> bool {
    let (_, failures) = parse_lexemes(FileId::new(0), &mut lexer::tokens(text));
    matches!(failures.first(), Some(ParseError::UnrecognizedEof { .. }))
}

/// What the grammar's actions write into.
pub(crate) struct Builder {
    file: FileId,
    tree: Tree,
    failures: Vec<Failure>,
    /// Whether part of the current declaration has been skipped.
    is_broken: bool,
}

impl Builder {
    fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.file, start..end)
    }

    fn expression(&mut self, expression: Expression, start: usize, end: usize) -> ExpressionId {
        self.tree.expressions.push((expression, self.span(start, end)));
        ExpressionId::new(self.tree.expressions.len() - 1)
    }

    fn extent(&mut self, start: usize, end: usize) {
        self.tree.extents.push(self.span(start, end.max(start)));
    }

    fn array(
        &mut self,
        element: TypeName,
        length: ExpressionId,
        start: usize,
        end: usize,
    ) -> TypeName {
        self.tree.arrays.push(ArrayType { element, length, span: self.span(start, end) });
        TypeName::Array(ArrayId::new(self.tree.arrays.len() - 1))
    }

    fn pattern(&mut self, pattern: Pattern) -> PatternId {
        self.tree.patterns.push(pattern);
        PatternId::new(self.tree.patterns.len() - 1)
    }

    fn temporal(
        &mut self,
        formula: Temporal<ExpressionId>,
        start: usize,
        end: usize,
    ) -> TemporalId {
        let span = self.span(start, end);
        self.tree.temporals.push(formula, span)
    }

    fn design(
        &mut self,
        (name, parameters): (Name, Vec<Parameter>),
        ports: (Vec<Typed>, Vec<Typed>),
        body: Body,
    ) -> Declaration {
        let is_broken = std::mem::take(&mut self.is_broken);
        let (inputs, outputs) = ports;
        Declaration::Design(Box::new(Design { name, parameters, inputs, outputs, body, is_broken }))
    }

    fn acceptor(
        &mut self,
        name: Name,
        input: Option<Typed>,
        output: Option<Name>,
        language: Language,
    ) -> Declaration {
        let ports =
            (Vec::from_iter(input), Vec::from_iter(output.map(|name| Typed { name, kind: None })));
        self.design((name, Vec::new()), ports, Body::Acceptor(language))
    }

    fn test(&mut self, name: Name, values: Vec<ExpressionId>, run: Run) -> Declaration {
        match std::mem::take(&mut self.is_broken) {
            true => Declaration::Broken,
            false => Declaration::Test(name, values, run),
        }
    }

    fn recover(&mut self, recovery: Recovery) {
        self.failures.push(recovery.error);
        self.is_broken = true;
    }

    fn broken_declaration(&mut self, recovery: Recovery) -> Declaration {
        self.failures.push(recovery.error);
        self.is_broken = false;
        Declaration::Broken
    }
}
