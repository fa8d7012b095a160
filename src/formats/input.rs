//! Picks the reader for a file, and gives it the means to point into the text.

use std::path::Path;

use super::names::Namer;
use super::{dot, kiss2, table};
use crate::diagnostic::{Code, Diagnostic, FileId, Span};
use crate::limit::{Limit, Limits};
use crate::machine::Machine;

pub(super) struct Input<'a> {
    path: &'a Path,
    file: FileId,
    pub(super) text: &'a str,
    pub(super) limits: &'a Limits,
}

pub(crate) enum Read {
    Machine(Box<Machine>),
    /// The same design in our own language.
    Source(String),
    /// The file is in our own language already.
    Unchanged,
}

/// Reads a file in the format of its extension.
pub(crate) fn read(
    path: &Path,
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let input = Input { path, file, text, limits };
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let first_line = text.trim_start().lines().next().unwrap_or_default();
    let machine = match extension.as_str() {
        "kiss2" | "kiss" => kiss2::read(&input, warnings)?,
        "csv" | "tsv" => table::read(&input)?,
        "dot" | "gv" => return dot::read(&input, warnings),
        "v" | "sv" | "vhd" | "vhdl" | "blif" | "mona" => {
            let error =
                Diagnostic::new(Code::Unreadable, format!("`.{extension}` files cannot be read"));
            return Err(error.hint("aut reads .aut, .kiss2, .dot and .csv"));
        }
        _ if first_line
            .strip_prefix("des")
            .is_some_and(|rest| rest.trim_start().starts_with('(')) =>
        {
            let error = input.error(
                first_line,
                "this is an Aldebaran file, which only shares the extension `.aut`",
                "the header of a labelled transition system",
            );
            return Err(error.hint("it comes from a tool such as CADP or mCRL2; aut reads Mealy machines as .aut, .kiss2, .dot or .csv"));
        }
        _ => return Ok(Read::Unchanged),
    };
    Ok(Read::Machine(Box::new(machine)))
}

impl<'a> Input<'a> {
    /// Where a slice of the text lies in it.
    pub(super) fn span(&self, part: &str) -> Span {
        let start = part.as_ptr() as usize - self.text.as_ptr() as usize;
        Span::new(self.file, start..start + part.len())
    }

    pub(super) fn error(&self, part: &str, message: &str, label: &str) -> Diagnostic {
        Diagnostic::new(Code::Table, message).label(self.span(part), label)
    }

    pub(super) fn over_limit(&self, limit: Limit) -> Diagnostic {
        Diagnostic::over_limit(&format!("`{}`", self.path.display()), limit, self.limits)
    }

    /// Refuses text in a legacy code page, in which different names would look alike.
    pub(super) fn decoded(&self, part: &'a str) -> Result<&'a str, Diagnostic> {
        match part.matches(['\u{FFFD}', '\0']).next() {
            Some(bad) => Err(self
                .error(bad, "unexpected bytes that are not UTF-8", "in a name or a value")
                .hint("save the file as UTF-8")),
            None => Ok(part),
        }
    }

    /// Calls `take` on each line that holds anything before its `#`, with the words of that part.
    pub(super) fn each_line(
        &self,
        mut take: impl FnMut(&'a str, &[&'a str]) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (text, mut words, mut place) = (self.text, Vec::new(), 0);
        let bytes = text.as_bytes();
        while place < bytes.len() {
            words.clear();
            let (start, mut is_plain) = (place, true);
            // One pass over the bytes, since this is most of the time that a large table takes.
            loop {
                let word = place;
                while bytes.get(place).is_some_and(|&it| it > b' ' && it != b'#') {
                    is_plain &= bytes[place].is_ascii();
                    place += 1;
                }
                words.extend((word < place).then(|| &text[word..place]));
                match bytes.get(place) {
                    None | Some(b'\n' | b'#') => break,
                    Some(byte) => is_plain &= byte.is_ascii_whitespace(),
                }
                place += 1;
            }
            let line = text[start..place].trim();
            if !is_plain {
                words.clear();
                words.extend(self.decoded(line)?.split_whitespace());
            }
            if !words.is_empty() {
                take(line, &words)?;
            }
            place += bytes[place..].iter().take_while(|&&it| it != b'\n').count() + 1;
        }
        Ok(())
    }

    /// A design from a format without names is named after its file.
    pub(super) fn design_name(&self) -> String {
        Namer::default().like(&self.path.file_stem().unwrap_or_default().to_string_lossy())
    }
}
