//! What every reader takes and gives, and its means to point into the text.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::names::Namer;
use super::signature;
use crate::base::diagnostic::{Code, Diagnostic, FileId, SAVE_AS_UTF8, Span};
use crate::base::limit::{Limit, Limits};
use crate::base::ports::{Interface, Ports, Type};
use crate::ir::logic::{Body, Design, Netlist};
use crate::ir::machine::Machine;

pub(super) struct Input<'a> {
    pub(super) path: &'a Path,
    pub(super) file: FileId,
    pub(super) text: &'a str,
    pub(super) limits: &'a Limits,
}

pub(crate) enum Read {
    Design(Interface, Box<Body>),
    /// A function that was listed row by row. Its gates are only a way to hold it.
    Rows(Interface, Box<Netlist>),
    /// The designs of a file, with its top last.
    Designs(Vec<Design>),
    /// The same design in our own language.
    Source {
        text: String,
        /// If it is the `machine` of a DFA: whether each state accepts.
        accepting: Option<Vec<bool>>,
    },
    /// The file is in our own language already.
    Unchanged,
}

impl From<Machine> for Read {
    fn from(machine: Machine) -> Self {
        Self::Design(machine.interface.clone(), Box::new(Body::Table(machine)))
    }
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

    pub(super) fn warning(&self, code: Code, part: &str, message: &str, label: &str) -> Diagnostic {
        Diagnostic::new(code, message).label(self.span(part), label)
    }

    /// From a place to the end of its line.
    pub(super) fn rest_of_line(&self, place: usize) -> &'a str {
        let rest = &self.text[place..];
        rest.lines().next().unwrap_or(rest)
    }

    pub(super) fn over_limit(&self, limit: Limit) -> Diagnostic {
        Diagnostic::over_limit(&format!("`{}`", self.path.display()), limit, self.limits)
    }

    /// Refuses text in a legacy code page, in which different names would look alike.
    pub(super) fn decoded(&self, part: &'a str) -> Result<&'a str, Diagnostic> {
        match part.matches(['\u{FFFD}', '\0']).next() {
            Some(bad) => Err(self
                .error(bad, "unexpected bytes that are not UTF-8", "in a name or a value")
                .hint(SAVE_AS_UTF8)),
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
            let mut line = text[start..place].trim_ascii();
            if !is_plain {
                line = line.trim();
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

    /// The ports of a format that has only named bits, or else those that its comment declares. The
    /// names stay as they are, but an output that is named like an input gets `_out`.
    pub(super) fn interface<S: AsRef<str>>(
        &self,
        name: String,
        [inputs, outputs]: [&[S]; 2],
        place: &str,
    ) -> Result<Interface, Diagnostic> {
        self.admit_width(inputs.len().max(outputs.len()), self.span(place))?;
        if let Some(declared) = signature::read(self)? {
            let is_right = [declared.inputs.width(), declared.outputs.width()]
                == [inputs.len(), outputs.len()];
            let error = || {
                self.error(
                    place,
                    "the file's widths are not those of the ports in its comment",
                    "declared here",
                )
                .hint("correct the comment, or remove it")
            };
            return is_right.then_some(declared).ok_or_else(error);
        }
        let mut namer = Namer::avoiding(inputs.iter().chain(outputs).map(AsRef::as_ref));
        let (mut sides, mut seen) = ([Ports::default(), Ports::default()], FxHashMap::default());
        for (side, names) in [inputs, outputs].into_iter().enumerate() {
            for name in names.iter().map(AsRef::as_ref) {
                let fail = |message: String| {
                    Err(self.error(
                        if self.text.as_bytes().as_ptr_range().contains(&name.as_ptr()) {
                            name
                        } else {
                            place
                        },
                        &message,
                        "here",
                    ))
                };
                match seen.insert(name, side) {
                    _ if name.contains(|it: char| it == '`' || it.is_control()) => {
                        return fail(
                            "a name cannot hold a backtick or a control character".to_owned(),
                        );
                    }
                    Some(earlier) if earlier == side => {
                        return fail(format!("`{name}` is listed twice"));
                    }
                    Some(_) => {
                        sides[side].push_renamed(&namer.exactly(&format!("{name}_out")), name)
                    }
                    None => sides[side].push(name, Type::Bit),
                }
            }
        }
        let [inputs, outputs] = sides;
        Ok(Interface { name, inputs, outputs })
    }

    /// Refuses too many bits on one side of a design.
    pub(super) fn admit_width(&self, width: usize, place: Span) -> Result<usize, Diagnostic> {
        let refusal = |limit| self.over_limit(limit).label(place, format!("this makes {width}"));
        self.limits.admit(Limit::Width, width).map(|()| width).map_err(refusal)
    }

    /// The one number after a directive.
    pub(super) fn count(&self, line: &str, words: &[&str]) -> Result<usize, Diagnostic> {
        let count = words.get(1).and_then(|it| it.parse().ok()).filter(|_| words.len() == 2);
        count.ok_or_else(|| {
            self.error(line, &format!("`{}` takes one count", words[0]), "expected a number")
        })
    }

    /// As [`Self::count`], for the bits on one side of a design.
    pub(super) fn width(&self, line: &str, words: &[&str]) -> Result<usize, Diagnostic> {
        self.admit_width(self.count(line, words)?, self.span(line))
    }

    /// A design from a format without names is named after its file.
    pub(super) fn design_name(&self) -> String {
        Namer::default().like(&self.path.file_stem().unwrap_or_default().to_string_lossy())
    }
}
