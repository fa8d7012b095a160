//! Semantic tokens.

use lsp_types::{Position, SemanticToken, SemanticTokens, SemanticTokensResult};
use serde_json::{Value, json};

use super::answers::View;
use crate::driver::editor::Colour;
use crate::front::index::Kind;

const TYPES: [&str; 14] = [
    "keyword",
    "comment",
    "number",
    "string",
    "type",
    "function",
    "variable",
    "enum",
    "struct",
    "enumMember",
    "typeParameter",
    "parameter",
    "property",
    "event",
];
const MODIFIERS: [&str; 3] = ["declaration", "readonly", "defaultLibrary"];

pub(super) fn legend() -> Value {
    json!({ "tokenTypes": TYPES, "tokenModifiers": MODIFIERS })
}

/// The type, and whether each modifier applies.
fn described(colour: Colour) -> (&'static str, [bool; 3]) {
    let plain = |name| (name, [false; 3]);
    let (kind, is_declared, is_bundled) = match colour {
        Colour::Keyword => return plain("keyword"),
        Colour::Comment => return plain("comment"),
        Colour::Number => return plain("number"),
        Colour::Text => return plain("string"),
        Colour::Type => return plain("type"),
        Colour::Builtin => (Kind::Design, false, true),
        Colour::Symbol { kind, is_declared, is_bundled } => (kind, is_declared, is_bundled),
    };
    let (name, is_fixed) = match kind {
        Kind::Design => ("function", false),
        Kind::Constant | Kind::Index | Kind::Tick | Kind::Predicate => ("variable", true),
        Kind::Alphabet => ("enum", false),
        Kind::Basis => ("struct", false),
        Kind::Letter | Kind::State => ("enumMember", false),
        Kind::Parameter => ("typeParameter", false),
        Kind::Input => ("parameter", true),
        Kind::Output => ("parameter", false),
        Kind::Register => ("property", false),
        Kind::Local | Kind::Wire | Kind::Vertex => ("variable", false),
        Kind::Property => ("event", false),
    };
    (name, [is_declared, is_fixed, is_bundled])
}

pub(super) fn of(view: &View<'_>) -> SemanticTokensResult {
    let mut last = Position::default();
    let tokens = view.document.colours().into_iter().map(|(bytes, colour)| {
        let (range, (name, modifiers)) = (view.lines.range(bytes), described(colour));
        let before = std::mem::replace(&mut last, range.start);
        SemanticToken {
            delta_line: range.start.line - before.line,
            delta_start: range.start.character
                - if range.start.line == before.line { before.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type: TYPES.iter().position(|&it| it == name).expect("the legend has it") as u32,
            token_modifiers_bitset: modifiers
                .iter()
                .rev()
                .fold(0, |bits, &it| bits << 1 | u32::from(it)),
        }
    });
    SemanticTokensResult::Tokens(SemanticTokens { result_id: None, data: tokens.collect() })
}
