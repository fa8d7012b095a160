//! Between bytes of UTF-8 and the protocol's positions, which count lines and units of UTF-16.

use std::cell::OnceCell;
use std::path::PathBuf;

use lsp_types::{Position, Range};
use serde::{Deserialize, Serialize};

use crate::base::diagnostic::{Sources, Span};

/// Of a text whose lines all end with `\n`.
pub(super) struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// The end of each character beyond ASCII, and how many more bytes than units there are up to it.
    surpluses: Vec<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let wide = text.char_indices().filter(|(_, it)| !it.is_ascii());
        let surpluses = wide.scan(0, |surplus, (at, it)| {
            *surplus += it.len_utf8() - it.len_utf16();
            Some((at + it.len_utf8(), *surplus))
        });
        Self { text, starts, surpluses: surpluses.collect() }
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let units = |offset: usize| {
            let before =
                &self.surpluses[..self.surpluses.partition_point(|&(end, _)| end <= offset)];
            offset - before.last().map_or(0, |&(_, surplus)| surplus)
        };
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, (units(offset) - units(self.starts[line])) as u32)
    }

    pub(super) fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A position past the end of its line is that end, and one within a character is its start.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.starts.get(line as usize) else { return self.text.len() };
        let (own, mut units) = (self.text[start..].split('\n').next().unwrap_or_default(), 0);
        let past = own.char_indices().find(|(_, it)| {
            units += it.len_utf16();
            units > character as usize
        });
        start + past.map_or(own.len(), |(at, _)| at)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Place {
    pub(super) file: PathBuf,
    pub(super) range: Range,
}

/// The lines of all the files of a program.
pub(super) struct Atlas<'a> {
    sources: &'a Sources,
    lines: Vec<OnceCell<Lines<'a>>>,
}

impl<'a> Atlas<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self { sources, lines: (0..sources.len()).map(|_| OnceCell::new()).collect() }
    }

    /// A place in the source that was made from another format is the start of that file.
    pub(super) fn place(&self, span: Span) -> Place {
        if let Some(file) = self.sources.translated_from(span.file) {
            return Place { file: file.into(), range: Range::default() };
        }
        let lines =
            self.lines[span.file.index()].get_or_init(|| Lines::new(self.sources.text(span.file)));
        Place { file: self.sources.name(span.file).into(), range: lines.range(span.range()) }
    }
}
