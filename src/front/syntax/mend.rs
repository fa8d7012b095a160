//! Parses a half-written text as if it were whole, so that an editor still knows its names.
//!
//! Each declaration is mended on its own. Where the parser fails, the tokens that close what is open are
//! put in, with no text of their own, until it can go on. If that does not help, the token is left out.

use lalrpop_util::ParseError;

use super::lexer::{Token, tokens};
use super::tree::Tree;
use super::{DECLARATIONS, Lexeme, parse_lexemes};
use crate::base::diagnostic::FileId;

/// What may be put in, by its name in the grammar. Always taking the first that fits ends any declaration.
const FILLERS: [(&str, Token); 17] = [
    ("}", Token::CloseBrace),
    (";", Token::Semicolon),
    (")", Token::CloseParenthesis),
    ("]", Token::CloseBracket),
    ("_", Token::Underscore),
    ("true", Token::True),
    ("then", Token::Then),
    ("else", Token::Else),
    ("=>", Token::Leads),
    ("=", Token::Assign),
    (":", Token::Colon),
    ("{", Token::OpenBrace),
    (".", Token::Dot),
    ("->", Token::Arrow),
    ("(", Token::OpenParenthesis),
    ("name", Token::Name),
    ("in", Token::In),
];
/// The most tokens that are put in at one place.
const MOST_FILLERS: usize = 24;
/// A repair is judged by how far the parser gets within this many further tokens.
const LOOK_AHEAD: usize = 8;
/// The tokens that all attempts on a file may parse. After that, the parser's own recovery takes over.
const BUDGET: usize = 1 << 21;

pub(crate) fn mended(file: FileId, text: &str) -> Tree {
    let (starts, mut mender, mut all) =
        (declaration_starts(text), Mender { text, work: 0 }, Vec::new());
    for (&start, &end) in starts.iter().zip(&starts[1..]) {
        // The lexer follows brackets, so it starts afresh too.
        let own =
            tokens(&text[start..end]).map(|(from, token, to)| (start + from, token, start + to));
        let mut lexemes =
            own.filter(|it| !matches!(it.1, Token::Invalid | Token::UnclosedComment)).collect();
        mender.mend(&mut lexemes, end);
        all.append(&mut lexemes);
    }
    Tree { is_faulty: true, ..parse_lexemes(file, &mut all.into_iter()).0 }
}

/// Where a line begins as only a declaration can, whatever brackets are open, and both ends of the text.
fn declaration_starts(text: &str) -> Vec<usize> {
    use Token::*;
    let lexemes: Vec<Lexeme> = tokens(text).collect();
    let starts = lexemes.windows(4).filter_map(|window| {
        let &[(.., before), (start, _, end), (_, name, _), (_, next, _)] = window else {
            return None;
        };
        let is_header = DECLARATIONS.contains(&&text[start..end])
            && (matches!(name, Name | Text) || name.is_soft_keyword())
            && matches!(next, OpenParenthesis | OpenBracket | OpenBrace | Assign | Semicolon);
        (is_header && text[before..start].contains('\n') && !text[..start].ends_with('`'))
            .then_some(start)
    });
    [0].into_iter().chain(starts).chain([text.len()]).collect()
}

/// The start of a declaration without the statements that it has finished, which leaves the parser in the same state.
fn unfinished(tokens: &[Token]) -> Vec<Token> {
    let (mut kept, mut blocks) = (Vec::new(), Vec::new());
    for (place, &token) in tokens.iter().enumerate() {
        kept.push(token);
        match token {
            Token::OpenBrace => blocks.push(kept.len()),
            Token::CloseBrace => _ = blocks.pop(),
            _ => {}
        }
        let ends_state = token == Token::CloseBrace && tokens.get(place + 1) == Some(&Token::State);
        if let Some(&start) = blocks.last().filter(|_| token == Token::Semicolon || ends_state) {
            kept.truncate(start);
        }
    }
    kept
}

struct Mender<'a> {
    text: &'a str,
    work: usize,
}

impl Mender<'_> {
    /// `end` is where the text of the declaration ends.
    fn mend(&mut self, lexemes: &mut Vec<Lexeme>, end: usize) {
        // The parser has taken the tokens before this one.
        let mut sound = 0;
        while self.work < BUDGET {
            let tokens: Vec<Token> = lexemes.iter().map(|&(_, token, _)| token).collect();
            let head = unfinished(&tokens[..sound]);
            let Some((fault, _)) = self.first_failure(&[&head[..], &tokens[sound..]].concat())
            else {
                return;
            };
            let fault = (fault + sound).saturating_sub(head.len());
            sound = fault.saturating_sub(LOOK_AHEAD);
            // An unfinished statement takes in the next line, and fails only there.
            let starts_line =
                |&place: &usize| self.text[lexemes[place - 1].2..lexemes[place].0].contains('\n');
            let line = (fault.saturating_sub(LOOK_AHEAD).max(1)..lexemes.len().min(fault + 1))
                .rfind(starts_line);
            let places = [fault].into_iter().chain(line.filter(|&it| it < fault));
            let repairs =
                places.filter_map(|place| Some((place, self.filling(&tokens, place, fault)?)));
            match repairs.max_by_key(|(_, (reach, _))| *reach) {
                Some((place, (_, fillers))) => {
                    let at = lexemes.get(place).map_or(end, |&(start, ..)| start);
                    lexemes.splice(place..place, fillers.into_iter().map(|token| (at, token, at)));
                }
                None => _ = lexemes.remove(fault.min(lexemes.len() - 1)),
            }
        }
    }

    /// The tokens to put in at `place` so that the parser gets past `fault`, and how far it then gets.
    fn filling(
        &mut self,
        tokens: &[Token],
        place: usize,
        fault: usize,
    ) -> Option<(usize, Vec<Token>)> {
        let (mut head, rest) =
            (unfinished(&tokens[..place]), &tokens[place..tokens.len().min(fault + LOOK_AHEAD)]);
        let kept = head.len();
        for _ in 0..MOST_FILLERS {
            let (_, expected) = self.first_failure(&[&head[..], &[Token::Invalid]].concat())?;
            let is_expected = |name: &str| expected.iter().any(|it| it.trim_matches('"') == name);
            head.push(FILLERS.into_iter().find(|(name, _)| is_expected(name))?.1);
            let failure = self.first_failure(&[&head[..], rest].concat());
            let reach =
                failure.map_or(usize::MAX, |(at, _)| (at + place).saturating_sub(head.len()));
            if reach > fault {
                return Some((reach.min(place + rest.len()), head.split_off(kept)));
            }
        }
        None
    }

    /// The place of the first token that the parser refuses, and the names of those that it would take.
    fn first_failure(&mut self, tokens: &[Token]) -> Option<(usize, Vec<String>)> {
        // Listing what is expected costs about as much as this many tokens.
        self.work += tokens.len() + 200;
        let mut numbered =
            tokens.iter().enumerate().map(|(place, &token)| (place, token, place + 1));
        let (_, failures) = parse_lexemes(FileId::new(0), &mut numbered);
        let failures = failures.into_iter().map(|failure| match failure {
            ParseError::UnrecognizedToken { token: (place, ..), expected } => (place, expected),
            ParseError::UnrecognizedEof { expected, .. } => (tokens.len(), expected),
            _ => (tokens.len(), Vec::new()),
        });
        failures.min_by_key(|(place, _)| *place)
    }
}
