//! Turns the parser's "unexpected token" into a message that says what to type.

use lalrpop_util::ParseError;

use super::Failure;
use super::lexer::{RESERVED, Token, tokens};
use super::temporal::{split_glued, unglued};
use crate::base::diagnostic::{Code, Diagnostic, FileId, SAVE_AS_UTF8, Span, look_alike};
use crate::base::support::listed;

pub(crate) const DECLARATIONS: [&str; 14] = [
    "acceptor",
    "contacts",
    "use",
    "basis",
    "const",
    "alphabet",
    "function",
    "table",
    "operator",
    "machine",
    "net",
    "examples",
    "test",
    "controller",
];

pub(super) fn failures(file: FileId, text: &str, failures: &[Failure]) -> Vec<Diagnostic> {
    if failures.is_empty() {
        return Vec::new();
    }
    let all: Vec<(usize, Token, usize)> = tokens(text).collect();
    let explain = |failure: &Failure| {
        let (start, expected) = match failure {
            ParseError::UnrecognizedToken { token: (start, ..), expected } => {
                (*start, expected.as_slice())
            }
            ParseError::UnrecognizedEof { expected, .. } => (text.len(), expected.as_slice()),
            ParseError::ExtraToken { token: (start, ..) } => (*start, [].as_slice()),
            ParseError::InvalidToken { location } => (*location, [].as_slice()),
            ParseError::User { error } => match *error {},
        };
        let place = all.partition_point(|&(own, ..)| own < start);
        let lexeme = |&(start, token, end): &(usize, Token, usize)| Lexeme {
            token,
            text: &text[start..end],
            span: Span::new(file, start..end),
        };
        let previous = place.checked_sub(1).map(|place| lexeme(&all[place]));
        let expected = expected.iter().map(|it| it.trim_matches('"'));
        let expected: Vec<&str> =
            expected.map(|it| if it == "length" { ";" } else { it }).collect();
        match (all.get(place).map(lexeme), previous) {
            (Some(found), _) => unexpected(text, found, previous, &expected),
            (None, last) => Diagnostic::new(Code::Syntax, "the file ends too early").label(
                last.map_or(Span::new(file, 0..0), |last| last.span),
                format!("expected {} after this", describe(&expected)),
            ),
        }
    };
    failures.iter().map(explain).collect()
}

#[derive(Clone, Copy)]
struct Lexeme<'a> {
    token: Token,
    text: &'a str,
    span: Span,
}

fn unexpected(
    source: &str,
    found: Lexeme<'_>,
    previous: Option<Lexeme<'_>>,
    expected: &[&str],
) -> Diagnostic {
    let expects = |text: &str| expected.contains(&text);
    match found.token {
        Token::Invalid => return invalid_character(found),
        Token::UnclosedComment => {
            let start = found.span.range().start;
            return Diagnostic::new(Code::Syntax, "this comment never ends")
                .label(Span::new(found.span.file, start..start + 2), "it starts here")
                .hint("close it with `*/`");
        }
        _ => {}
    }
    for word in previous.into_iter().chain([found]).filter(|it| !it.text.is_ascii()) {
        if let Some((hint, meant)) = RESERVED
            .iter()
            .chain(&DECLARATIONS)
            .chain(&["state", "for", "in"])
            .find_map(|it| Some((look_alike(word.text, it)?, *it)))
        {
            return Diagnostic::new(Code::Syntax, format!("unexpected `{}`", word.text))
                .label(word.span, "this is a name")
                .hint(hint)
                .replacing(word.span, meant);
        }
    }
    // Only a temporal formula has these operators.
    if expects("infix") {
        let before = previous.map_or("", |word| word.text);
        let error = Diagnostic::new(Code::Syntax, format!("unexpected `{}`", found.text))
            .label(found.span, format!("expected {}", describe(expected)))
            .hint(temporal_hint(before, found.text, expects("prefix")));
        return match (before, found.text) {
            ("&", "&") | ("|", "|") => error.replacing(found.span, ""),
            (_, "=>") => error.replacing(found.span, "->"),
            _ => error,
        };
    }
    if expected == ["text"] {
        return Diagnostic::new(Code::Syntax, format!("unexpected `{}`", found.text))
            .label(found.span, "expected a regular expression in quotes")
            .hint("write it as in `acceptor ends = \"(a|b)*abb\";`");
    }
    let ends_name = matches!(found.text, "=" | ")" | "," | ";" | ":" | "&" | "|" | "^");
    let reserved = match previous {
        _ if RESERVED.contains(&found.text) && expects("name") => Some(found),
        Some(word) if ends_name && RESERVED[3..].contains(&word.text) && found.text == "=" => {
            Some(word)
        }
        _ => None,
    };
    if let Some(word) = reserved {
        return Diagnostic::new(Code::ReservedWord, format!("`{}` is a reserved word", word.text))
            .label(word.span, "it cannot stand here")
            .hint(format!("if this is meant as a name, pick another, such as `{}_`", word.text));
    }
    if let Some(previous) = previous.filter(|_| expects(";"))
        && (found.text == "}"
            || source[previous.span.range().end..found.span.range().start].contains('\n'))
    {
        return Diagnostic::new(Code::Syntax, "a `;` is missing")
            .label(previous.span, "expected `;` after this")
            .wrapping(previous.span, "", ";");
    }
    let error = Diagnostic::new(Code::Syntax, format!("unexpected `{}`", found.text))
        .label(found.span, format!("expected {}", describe(expected)));
    let (before, own) = (previous.unwrap_or(found).span, found.span);
    match (previous.map_or("", |it| it.text), found.text) {
        ("&", "&") => error.hint("\"and\" is a single `&`").replacing(before.to(own), "&"),
        ("|", "|") => error.hint("\"or\" is a single `|`").replacing(before.to(own), "|"),
        ("<=", ">") => error.hint("\"if and only if\" is `<->`").replacing(before.to(own), "<->"),
        (">>", ">") => error.hint("the shift that keeps the sign is `signed(x) >> n`"),
        ("}", ";") if before_brace(source, found).ends_with("=>") => {
            error.hint("list the next states without braces: `a => p, q;`")
        }
        (_, "->") if expects("=>") && expects(",") => {
            error.hint("a move is `a => q;`").replacing(own, "=>")
        }
        (_, "{") if expects("!") => error.hint("words are joined by `concat(a, b)`"),
        (_, "then") if expects("{") => {
            error.hint("a choice between values stands on the right: `z = if c then a else b;`")
        }
        (_, ".") if expects("]") && expects(":") => error.hint("a slice is `x[7:4]`"),
        ("!", "]") => error.hint("`X` is the strong next here, and `WX` the weak one"),
        (_, "=") if expects("&") => error.hint("to compare, write `==`").replacing(own, "=="),
        (_, "==") if expects("=") => {
            error.hint("to define, write a single `=`").replacing(own, "=")
        }
        // A guard may end in `=>`, so the parser has finished the expression by now.
        (_, "=>") if expects("->") || expects(";") && !expects("/") && !expects(",") => {
            error.hint("\"implies\" is `->`").replacing(own, "->")
        }
        (_, "?") if expects("&") => error.hint("a choice is `if c then a else b`"),
        (_, "and") if expects("&") => error.hint("write `&`").replacing(own, "&"),
        (_, "or") if expects("|") => error.hint("write `|`").replacing(own, "|"),
        (_, "xor") if expects("^") => error.hint("write `^`").replacing(own, "^"),
        ("not", _) if expects("&") => error.hint("\"not\" is `!`").replacing(before, "!"),
        (_, "<" | "<=" | ">" | ">=" | "==" | "!=") if expects("&") => {
            error.hint("comparisons do not chain; join them with `&`")
        }
        (_, word) if expects("operator") && !expects("name") => error.suggest(word, DECLARATIONS),
        _ => error,
    }
}

/// The text up to the last `{` before a token.
fn before_brace<'a>(source: &'a str, token: Lexeme<'_>) -> &'a str {
    source[..token.span.range().start].rsplit_once('{').unwrap_or_default().0.trim_end()
}

fn temporal_hint(before: &str, found: &str, lacks_operand: bool) -> String {
    let hint = match (before, found) {
        ("&", "&") => "\"and\" is a single `&`",
        ("|", "|") => "\"or\" is a single `|`",
        (_, "=>") => "\"implies\" is `->`",
        (_, ";") => "the `;` comes after the formula's `}`",
        (_, "}" | ")") if !lacks_operand => "the parentheses of the formula do not match",
        (_, "}" | ")" | "&" | "|" | "->" | "<->") => {
            "add the missing operand, or remove the operator"
        }
        ("N" | "wX", _) => "the weak next is `WX`",
        ("WY" | "wY", _) => "the weak yesterday is `Z`",
        _ if !lacks_operand && before.len() > 1 && split_glued(before).1.is_empty() => {
            return format!("operators need blanks between them: `{}`", unglued(before));
        }
        _ => "an atom is a name, or any condition in brackets, such as `[x == 3]` or `[a ^ b]`",
    };
    hint.to_owned()
}

fn invalid_character(found: Lexeme<'_>) -> Diagnostic {
    let character = found.text.chars().next().unwrap_or(' ');
    let shown = match character {
        '\u{FFFD}' => "bytes that are not UTF-8".to_owned(),
        _ if character.is_ascii_graphic() => format!("character `{character}`"),
        _ if character.is_control() => format!("character U+{:04X}", u32::from(character)),
        _ => format!("character `{character}` (U+{:04X})", u32::from(character)),
    };
    let error = Diagnostic::new(Code::Character, format!("unexpected {shown}"))
        .label(found.span, "not part of the language");
    let start = found.span.range().start;
    let own = Span::new(found.span.file, start..start + character.len_utf8());
    match character {
        '\u{FFFD}' => error.hint(SAVE_AS_UTF8),
        '~' => error.hint("\"not\" is `!`").replacing(own, "!"),
        '#' => error.hint("a comment starts with `//`").replacing(own, "//"),
        '–' | '—' | '‐' | '‑' => error.hint("type a plain `-`").replacing(own, "-"),
        '"' => error.hint("a path ends with `\"` on the same line"),
        '\'' | '’' | '′' => error.hint(
            "\"not\" is `!` before a name, the next value is `q(t + 1)`, \
             and a path stands between `\"` quotes",
        ),
        '“' | '”' | '‘' => error
            .hint("a path, a letter or a regular expression stands between plain `\"` quotes")
            .replacing(own, "\""),
        '·' | '⋅' => error.hint("\"and\" is `&`").replacing(own, "&"),
        '⇒' | '⟹' => error.hint("\"implies\" is `->`").replacing(own, "->"),
        '⇔' | '≡' => error.hint("\"if and only if\" is `<->`").replacing(own, "<->"),
        _ => error,
    }
}

/// Sums up a list of tokens that can be dozens long.
fn describe(expected: &[&str]) -> String {
    let expects = |text: &str| expected.contains(&text);
    let mut words: Vec<String> = Vec::new();
    let mut rest: &[&str] = &[";", ")", "]", "}", "{", ",", ":", "=", "=>", "then", "else"];
    if expects("prefix") {
        words.push("a formula".to_owned());
    } else if expects("infix") {
        words.push("an operator".to_owned());
    } else if expects("!") {
        words.push("an expression".to_owned());
    } else if expects("assume") {
        words.push("a statement".to_owned());
    } else if expects("true") {
        words.push("a value".to_owned());
    } else if expects("name") {
        words.push("a name".to_owned());
    } else if expects("operator") {
        return "a declaration, such as `operator`, `function`, `machine` or `test`".to_owned();
    } else if expects("+") && expects("-") || expects("<<") {
        words.push("an operator".to_owned());
    } else {
        rest = expected;
    }
    words.extend(rest.iter().filter(|it| expects(it)).map(|&it| match it {
        "text" => "a path in quotes".to_owned(),
        _ => format!("`{it}`"),
    }));
    listed(&words, "or")
}
