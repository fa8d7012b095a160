//! Checks a file, and puts its errors and warnings where an editor shows them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Range, TextEdit,
};
use serde::{Deserialize, Serialize};

use super::files::{Files, Stamp};
use super::lines::{Atlas, Lines, Place};
use crate::base::diagnostic::{Code, Diagnostic, Fix, Report, Sources, Span};
use crate::base::support::Arrange;
use crate::driver::{Loaded, Options};
use crate::front::syntax::marked;
use crate::ir::logic::ROOT;

/// Further ones are not shown. Errors come first.
const MOST_PROBLEMS: usize = 500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Problem {
    pub(super) place: Place,
    pub(super) code: String,
    pub(super) is_error: bool,
    pub(super) message: String,
    pub(super) related: Vec<(Place, String)>,
    /// Each with its title.
    pub(super) fixes: Vec<(String, Vec<TextEdit>)>,
}

pub(super) struct Checked {
    /// Unless there are errors.
    pub(super) loaded: Option<Arc<Loaded>>,
    pub(super) report: Report,
    /// Every file that was asked for, as it was then.
    pub(super) stamps: Vec<(PathBuf, Stamp)>,
}

pub(super) fn check(files: &Files, path: &Path, options: &Options) -> Checked {
    let mut stamps = Vec::new();
    let loaded = Loaded::load(path, options, |path| {
        stamps.push((path.to_owned(), files.stamp(path)));
        files.read(path, options.limits.file_bytes)
    });
    match loaded {
        Ok(loaded) => Checked { report: loaded.warnings.clone(), loaded: Some(loaded), stamps },
        Err(report) => Checked { loaded: None, report, stamps },
    }
}

/// A fault of a used file stands there, and also at the place in `path` that leads to it.
pub(super) fn problems(report: &Report, path: &Path) -> Vec<Problem> {
    let (diagnostics, sources) = report.parts();
    let (atlas, mut problems) = (&Atlas::new(sources), Vec::new());
    let mut shown: Vec<&Diagnostic> = diagnostics.iter().collect();
    shown.arrange_by(|it| !it.is_error());
    for diagnostic in shown.into_iter().take(MOST_PROBLEMS) {
        let (labels, (hint, fixes)) = (diagnostic.labels(), diagnostic.advice());
        let told = |skipped: usize| {
            labels
                .iter()
                .enumerate()
                .filter(move |&(it, _)| it != skipped)
                .map(|(_, (span, text))| (atlas.place(*span), text.clone()))
        };
        let lines = [
            Some(diagnostic.message().to_owned()),
            labels.first().map(|it| it.1.clone()),
            hint.map(|it| format!("hint: {it}")),
        ];
        let own = Problem {
            place: labels
                .first()
                .map_or(Place { file: path.to_owned(), range: Range::default() }, |it| {
                    atlas.place(it.0)
                }),
            code: diagnostic.code().text().to_owned(),
            is_error: diagnostic.is_error(),
            message: lines
                .into_iter()
                .flatten()
                .filter(|it| !it.is_empty())
                .collect::<Vec<_>>()
                .join("\n"),
            related: told(0).collect(),
            fixes: fixes
                .iter()
                .filter_map(|fix| edits(fix, diagnostic.span()?, sources, atlas))
                .collect(),
        };
        if let Some(span) = diagnostic.span().filter(|it| it.file != ROOT) {
            let context = labels.iter().position(|it| it.0.file == ROOT);
            let entry = context
                .map(|it| labels[it].0)
                .or(sources.entry(span.file).filter(|_| own.is_error));
            let name = own.place.file.file_name().unwrap_or_default().display();
            problems.extend(entry.map(|entry| Problem {
                place: atlas.place(entry),
                message: format!(
                    "in `{name}`, line {}: {}",
                    own.place.range.start.line + 1,
                    diagnostic.message()
                ),
                related: told(context.unwrap_or(usize::MAX)).collect(),
                fixes: Vec::new(),
                ..own.clone()
            }));
        }
        problems.push(own);
    }
    problems
}

/// The edit that makes a text use the standard library.
pub(super) fn use_std(text: &str) -> TextEdit {
    let first =
        text.split_inclusive('\n').take_while(|line| !line.starts_with("use ")).map(str::len).sum();
    let (at, line) = if first < text.len() { (first, "use std;\n") } else { (0, "use std;\n\n") };
    TextEdit::new(Lines::new(text).range(at..at), line.to_owned())
}

/// `fault` is the first label.
fn edits(
    fix: &Fix,
    fault: Span,
    sources: &Sources,
    atlas: &Atlas<'_>,
) -> Option<(String, Vec<TextEdit>)> {
    let replacement = |span: Span, text: String| {
        let title = match text.chars().count() {
            0 => format!("Remove `{}`", sources.slice(span)),
            1..60 if !text.contains('\n') => format!("Write `{text}`"),
            _ => "Follow the hint".to_owned(),
        };
        (title, vec![TextEdit::new(atlas.place(span).range, text)])
    };
    Some(match fix {
        _ if fault.file != ROOT || sources.translated_from(ROOT).is_some() => return None,
        Fix::Name { written, .. } if sources.slice(fault) != written => return None,
        Fix::Name { meant, .. } => {
            let is_plain = meant.starts_with('"') || meant.bytes().all(|it| it.is_ascii_digit());
            replacement(
                sources.with_marks(fault),
                if is_plain { meant.clone() } else { marked(meant) },
            )
        }
        Fix::Replace(span, text) => replacement(*span, text.clone()),
        Fix::Around(span, before, after) if before.is_empty() && after == ";" => {
            let end = atlas.place(sources.with_marks(*span)).range.end;
            ("Add `;`".to_owned(), vec![TextEdit::new(Range::new(end, end), after.clone())])
        }
        Fix::Around(span, before, after) => {
            let whole = sources.with_marks(*span);
            replacement(whole, format!("{before}{}{after}", sources.slice(whole)))
        }
        Fix::UseStd => ("Add `use std;`".to_owned(), vec![use_std(sources.text(ROOT))]),
    })
}

impl Problem {
    pub(super) fn unfinished(path: &Path) -> Self {
        Self {
            place: Place { file: path.to_owned(), range: Range::default() },
            code: Code::Limit.text().to_owned(),
            is_error: true,
            message: "the check of this file did not finish\nhint: `aut check` has more memory, and says what is wrong".to_owned(),
            related: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub(super) fn diagnostic(&self, files: &Files) -> lsp_types::Diagnostic {
        let related = self.related.iter().filter_map(|(place, message)| {
            Some(DiagnosticRelatedInformation {
                location: files.location(place)?,
                message: message.clone(),
            })
        });
        lsp_types::Diagnostic {
            range: self.place.range,
            severity: Some(if self.is_error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(self.code.clone())),
            source: Some("aut".to_owned()),
            message: self.message.clone(),
            related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
            ..Default::default()
        }
    }
}
