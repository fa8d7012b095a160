//! The call that a cursor stands in, and which of its arguments is being written.

use std::ops::Range;

use super::cursor::Cursor;
use super::describe::Header;
use super::{Document, builtins};
use crate::front::index::Kind;
use crate::front::syntax::Token;

pub(crate) struct Signature {
    pub(crate) header: String,
    /// Where the inputs stand in that, or between square brackets the parameters.
    pub(crate) arguments: Vec<Range<usize>>,
    pub(crate) active: usize,
    pub(crate) comment: Option<String>,
}

impl Document {
    pub(crate) fn signature(&self, offset: usize) -> Option<Signature> {
        let cursor = Cursor::at(self, offset)?;
        cursor.brackets.iter().rev().find_map(|&bracket| self.signature_at(&cursor, bracket))
    }

    fn signature_at(&self, cursor: &Cursor<'_>, bracket: usize) -> Option<Signature> {
        // A header declares its ports, and a test's calls nothing.
        let head = cursor.head(bracket).filter(|&it| it != 1 || cursor.text(0) == "test")?;
        let commas: Vec<usize> = cursor
            .outermost(bracket + 1)
            .filter(|&it| cursor.before[it].1 == Token::Comma)
            .collect();
        let is_call = cursor.before[bracket].1 == Token::OpenParenthesis;
        let Some(design) = cursor.symbol(head) else {
            let (name, parameters, comment) =
                builtins::named(cursor.text(head)).filter(|_| is_call)?;
            let mut header = Header { text: name.to_owned(), ..Header::default() };
            let arguments = header.list(["(", ")"], parameters.iter().map(|&it| it.to_owned()));
            let active = if parameters.ends_with(&["..."]) {
                commas.len().min(parameters.len() - 1)
            } else {
                commas.len()
            };
            return Some(Signature {
                header: header.text,
                arguments,
                active,
                comment: Some(comment.to_owned()),
            });
        };
        if self.index[design].kind != Kind::Design {
            return None;
        }
        let first = commas.last().unwrap_or(&bracket) + 1;
        let mut inputs = self.index.members(design, &[Kind::Input]).into_iter();
        let by_name = inputs
            .position(|it| cursor.text(first + 1) == "=" && self.name(it) == cursor.text(first));
        let Header { text, parameters, inputs } = self.header(design);
        let (arguments, active) =
            (if is_call { inputs } else { parameters }, by_name.unwrap_or(commas.len()));
        Some(Signature { header: text, arguments, active, comment: self.comment(design) })
    }
}
