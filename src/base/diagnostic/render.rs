//! Diagnostics as text: drawn by ariadne or codespan-reporting, or as JSON.

use std::fmt;
use std::sync::Arc;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Code, Diagnostic, Sources, Span};
use crate::base::support::Arrange;

/// Errors shown in full; the rest are only counted.
const MOST_SHOWN: usize = 50;
/// A diagnostic that points into a longer line than this is shown without its source.
const LONGEST_LINE: usize = 2000;

/// How [`Report::render`] writes diagnostics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageFormat {
    /// Drawn with box characters, for a terminal.
    Pretty {
        /// Whether to use ANSI colours.
        color: bool,
    },
    /// Source lines and labels in ASCII.
    Plain,
    /// One line each.
    Short,
    /// One JSON object a line.
    Json,
}

/// Errors and warnings, with the source text that they point into.
#[derive(Clone, Default)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    sources: Arc<Sources>,
}

#[derive(Serialize)]
struct JsonDiagnostic<'a> {
    severity: &'a str,
    code: &'a str,
    message: &'a str,
    labels: Vec<JsonLabel<'a>>,
    hint: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonLabel<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    message: &'a str,
}

type Catalogue<'a> = SimpleFiles<&'a str, &'a str>;

impl Report {
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>, sources: Arc<Sources>) -> Self {
        // An unrolled loop reports the same fault once a turn.
        let mut seen = FxHashSet::default();
        diagnostics.retain(|it| it.span().is_none_or(|span| seen.insert((it.code, span))));
        diagnostics.arrange_by(Diagnostic::span);
        Self { diagnostics, sources }
    }

    /// An error in what was asked for, with no place in any source.
    pub fn usage(message: impl Into<String>, hint: Option<&str>) -> Self {
        let error = Diagnostic::new(Code::Usage, message);
        Diagnostic { hint: hint.map(str::to_owned), ..error }.into()
    }

    /// A warning that a part of what was asked for has no effect.
    pub fn passed_over(message: impl Into<String>) -> Self {
        Diagnostic::new(Code::Skipped, message).into()
    }

    /// An error in place of the warnings, if there are any, for those who allow none.
    pub fn refuse_warnings(count: usize) -> Result<(), Self> {
        let message = format!(
            "`--strict` allows no warning, and there {}",
            match count {
                0 => return Ok(()),
                1 => "is one".to_owned(),
                _ => format!("are {count}"),
            }
        );
        Err(Diagnostic::new(Code::Strict, message).into())
    }

    /// Both must be about the same program, unless one has no places.
    pub(crate) fn append(&mut self, other: Self) {
        if other.diagnostics.iter().any(|diagnostic| diagnostic.span().is_some()) {
            self.sources = other.sources;
        }
        self.diagnostics.extend(other.diagnostics);
    }

    pub(crate) fn parts(&self) -> (&[Diagnostic], &Sources) {
        (&self.diagnostics, &self.sources)
    }

    pub(crate) fn without(mut self, code: Code) -> Self {
        self.diagnostics.retain(|diagnostic| diagnostic.code() != code);
        self
    }

    /// The number of errors.
    pub fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|it| it.is_error()).count()
    }

    /// The number of warnings.
    pub fn warnings(&self) -> usize {
        self.diagnostics.len() - self.errors()
    }

    /// Whether nothing is wrong but that a stated limit was reached.
    pub fn is_limit(&self) -> bool {
        let mut errors = self.diagnostics.iter().filter(|it| it.is_error());
        self.errors() > 0 && errors.all(|it| it.code == Code::Limit)
    }

    /// Whether a result failed its own check, which is a fault of this library.
    pub fn is_internal(&self) -> bool {
        self.diagnostics.iter().any(|it| it.code == Code::Internal)
    }

    /// All the diagnostics, in source order.
    pub fn render(&self, format: MessageFormat) -> String {
        if self.diagnostics.is_empty() {
            return String::new();
        }
        let mut files = Catalogue::new();
        for (name, text) in self.sources.iter() {
            files.add(name, text);
        }
        if format == MessageFormat::Json {
            return self.diagnostics.iter().map(|it| self.as_json(it, &files)).collect();
        }
        // Warnings must not crowd out the errors.
        let mut shown: Vec<&Diagnostic> = self.diagnostics.iter().collect();
        if shown.len() > MOST_SHOWN {
            shown.arrange_by(|it| !it.is_error());
            shown.truncate(MOST_SHOWN);
        }
        let mut text = String::new();
        for diagnostic in shown {
            let fits = |&(span, _): &(Span, String)| {
                let line = files.line_index(span.file.index(), span.range().start);
                let range = line.and_then(|line| files.line_range(span.file.index(), line));
                range.is_ok_and(|range| range.len() <= LONGEST_LINE)
            };
            let has_source = !diagnostic.labels.is_empty() && diagnostic.labels.iter().all(fits);
            text += &match format {
                MessageFormat::Pretty { color } if has_source => self.drawn(diagnostic, color),
                MessageFormat::Plain if has_source => typed(diagnostic, &files, true),
                _ => typed(diagnostic, &files, false),
            };
        }
        if self.diagnostics.len() > MOST_SHOWN {
            text += &format!("... and {} more\n", self.diagnostics.len() - MOST_SHOWN);
        }
        text
    }

    fn drawn(&self, diagnostic: &Diagnostic, color: bool) -> String {
        use ariadne::{Color, Config, IndexType, Label, ReportKind};
        let place = |span: Span| (self.sources.name(span.file).to_owned(), span.range());
        let (kind, tint) = match diagnostic.is_error() {
            true => (ReportKind::Error, Color::Red),
            false => (ReportKind::Warning, Color::Yellow),
        };
        let labels = diagnostic.labels.iter().enumerate().map(|(index, (span, text))| {
            let tint = if index == 0 { tint } else { Color::Blue };
            Label::new(place(*span)).with_message(text).with_color(tint)
        });
        let mut report = ariadne::Report::build(kind, place(diagnostic.labels[0].0))
            .with_config(Config::new().with_index_type(IndexType::Byte).with_color(color))
            .with_code(diagnostic.code.text())
            .with_message(&diagnostic.message)
            .with_labels(labels);
        report.with_helps(&diagnostic.hint);
        let files = self.sources.iter().map(|(name, text)| (name.to_owned(), text));
        let mut bytes = Vec::new();
        report.finish().write(ariadne::sources(files), &mut bytes).expect("memory takes any write");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn as_json(&self, diagnostic: &Diagnostic, files: &Catalogue<'_>) -> String {
        let labels = diagnostic.labels.iter().map(|(span, text)| {
            let at = |byte| files.location(span.file.index(), byte).expect("spans lie in files");
            let (start, end) = (at(span.range().start), at(span.range().end));
            JsonLabel {
                file: self.sources.name(span.file),
                line: start.line_number,
                column: start.column_number,
                end_line: end.line_number,
                end_column: end.column_number,
                message: text,
            }
        });
        let object = JsonDiagnostic {
            severity: if diagnostic.is_error() { "error" } else { "warning" },
            code: diagnostic.code.text(),
            message: &diagnostic.message,
            labels: labels.collect(),
            hint: diagnostic.hint.as_deref(),
        };
        serde_json::to_string(&object).expect("every key is text") + "\n"
    }
}

fn typed(diagnostic: &Diagnostic, files: &Catalogue<'_>, with_source: bool) -> String {
    let labels = diagnostic.labels.iter().enumerate().map(|(index, (span, text))| {
        let label = if index == 0 { codespan::Label::primary } else { codespan::Label::secondary };
        label(span.file.index(), span.range()).with_message(text)
    });
    let severity = match diagnostic.is_error() {
        true => codespan::Severity::Error,
        false => codespan::Severity::Warning,
    };
    let drawn = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code.text())
        .with_labels(labels.collect());
    let (drawn, display_style) = match (&diagnostic.hint, with_source) {
        (hint, true) => {
            let notes = hint.iter().map(|hint| format!("hint: {hint}")).collect();
            (drawn.with_message(&diagnostic.message).with_notes(notes), term::DisplayStyle::Rich)
        }
        (Some(hint), false) => {
            let message = format!("{} (hint: {hint})", diagnostic.message);
            (drawn.with_message(message), term::DisplayStyle::Short)
        }
        (None, false) => (drawn.with_message(&diagnostic.message), term::DisplayStyle::Short),
    };
    let config = term::Config { display_style, chars: term::Chars::ascii(), ..Default::default() };
    term::emit_into_string(&config, files, &drawn).expect("spans lie in files")
}

impl From<Diagnostic> for Report {
    fn from(diagnostic: Diagnostic) -> Self {
        debug_assert!(diagnostic.labels.is_empty(), "a label needs its sources");
        Self { diagnostics: vec![diagnostic], sources: Arc::default() }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(MessageFormat::Plain))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Report {}
