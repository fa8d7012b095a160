//! Source files, places in them, and the one way from bytes to text.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::base::support::id_type;

id_type! {
    /// A file in [`Sources`].
    FileId
}

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether a cursor at this byte is in it, or at one of its ends.
    pub(crate) fn touches(self, offset: usize) -> bool {
        (self.start as usize..=self.end as usize).contains(&offset)
    }

    pub(crate) fn to(self, other: Self) -> Self {
        Self { end: other.end, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<(String, String)>,
    /// Where the lines of each file end, once that has been asked.
    line_ends: Vec<OnceLock<Vec<usize>>>,
    /// For each file, the `use` of the first file that has led to it.
    entries: Vec<Option<Span>>,
}

impl Sources {
    pub(crate) fn add(&mut self, name: String, text: String) -> FileId {
        self.files.push((name, text));
        self.line_ends.push(OnceLock::new());
        self.entries.push(None);
        FileId::new(self.files.len() - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.files.len()
    }

    /// Notes that a `use` has brought in the files from `first` on. The outermost is noted last.
    pub(crate) fn set_entry(&mut self, first: FileId, written: Span) {
        self.entries[first.index()..].fill(Some(written));
    }

    pub(crate) fn entry(&self, file: FileId) -> Option<Span> {
        self.entries[file.index()]
    }

    pub(crate) fn name(&self, file: FileId) -> &str {
        &self.files[file.index()].0
    }

    /// The name for the source that is made from a file in another format. `form` is "source" or "a machine".
    pub(crate) fn translation(path: &Path, form: &str) -> PathBuf {
        format!("{} (as {form})", path.display()).into()
    }

    /// The file that a source was made from, if it has such a name.
    pub(crate) fn translated_from(&self, file: FileId) -> Option<&str> {
        let (path, _) = self.name(file).strip_suffix(')')?.rsplit_once(" (as ")?;
        Some(path)
    }

    pub(crate) fn text(&self, file: FileId) -> &str {
        &self.files[file.index()].1
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The span of a name or an expression, with the backticks at its ends.
    pub(crate) fn with_marks(&self, span: Span) -> Span {
        let (text, Range { start, end }) = (self.text(span.file), span.range());
        let [before, after] =
            [text[..start].ends_with('`'), text[end..].starts_with('`')].map(usize::from);
        Span::new(span.file, start - before..end + after)
    }

    /// The line on which a span starts, counted from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        let ends = self.line_ends[span.file.index()].get_or_init(|| {
            self.text(span.file).match_indices('\n').map(|(place, _)| place).collect()
        });
        1 + ends.partition_point(|&end| end < span.range().start)
    }

    /// The text of a span on one line, cut short if it is long.
    pub(crate) fn quote(&self, span: Span) -> String {
        // The span of a name leaves out its backticks, which a longer text must not lack at its ends.
        let whole =
            self.slice(if self.slice(span).contains('`') { self.with_marks(span) } else { span });
        let words: Vec<&str> = whole.split_whitespace().take(60).collect();
        let line = words.join(" ");
        match line.char_indices().nth(60) {
            Some((cut, _)) => format!("{} ...", line[..cut].trim_end()),
            None => line,
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }
}

/// The hint for bytes that [`decode`] could not read.
pub(crate) const SAVE_AS_UTF8: &str =
    "save the file as UTF-8, or name its code page, as in `--charset windows-1251`";

/// Decodes UTF-8 or UTF-16 and ends every line with `\n`. Bytes that are neither become U+FFFD,
/// which no reader accepts outside a comment, so a legacy code page is never misread.
pub(crate) fn decode(bytes: Vec<u8>) -> String {
    let unmarked = match bytes[..] {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((unmarked, 0));
    let converted =
        |bytes: &[u8]| encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
    let text = match encoding == UTF_8 && mark == 0 {
        true => String::from_utf8(bytes).unwrap_or_else(|error| converted(error.as_bytes())),
        false => converted(&bytes),
    };
    if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}
