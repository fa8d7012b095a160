//! Errors and warnings as data. They become text only in [`Report::render`].

mod code;
mod render;
mod source;

pub(crate) use code::Code;
pub use render::{MessageFormat, Report};
pub(crate) use source::{FileId, SAVE_AS_UTF8, Sources, Span, decode};

use crate::base::limit::{Limit, Limits};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Diagnostic {
    code: Code,
    message: String,
    /// The first label marks the fault; the others give its context.
    labels: Vec<(Span, String)>,
    hint: Option<String>,
    /// What the hint asks for, where an editor can do it. Each is an alternative to the others.
    fixes: Vec<Fix>,
}

/// A change to the source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fix {
    /// Another name for the one at the first label.
    Name {
        written: String,
        meant: String,
    },
    Replace(Span, String),
    /// A text before a name or an expression, and one after it.
    Around(Span, String, String),
    /// `use std;`.
    UseStd,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), labels: Vec::new(), hint: None, fixes: Vec::new() }
    }

    /// `subject` is what grew too large: "this quantifier", "the machine of `f`".
    pub(crate) fn over_limit(subject: &str, limit: Limit, limits: &Limits) -> Self {
        let message = format!("{subject} needs more than {} {}", limits.get(limit), limit.unit());
        Self::new(Code::Limit, message).hint(format!("raise the limit with `{} N`", limit.flag()))
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Says how a fault came about, unless enough has been said.
    pub(crate) fn add_context(&mut self, span: Span, text: String) {
        self.labels.extend((1..4).contains(&self.labels.len()).then_some((span, text)));
    }

    pub(crate) fn drop_labels(&mut self) {
        self.labels.clear();
        self.fixes.clear();
    }

    pub(crate) fn hint(mut self, text: impl Into<String>) -> Self {
        self.hint = Some(text.into());
        self
    }

    pub(crate) fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    pub(crate) fn replacing(self, span: Span, text: impl Into<String>) -> Self {
        self.fix(Fix::Replace(span, text.into()))
    }

    pub(crate) fn wrapping(self, span: Span, before: &str, after: impl Into<String>) -> Self {
        self.fix(Fix::Around(span, before.to_owned(), after.into()))
    }

    /// Hints at the candidate that `name` is most likely a slip for, if one is close.
    pub(crate) fn suggest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let candidates: Vec<&str> = candidates.into_iter().collect();
        let fix = |meant: &str| Fix::Name { written: name.to_owned(), meant: meant.to_owned() };
        if let Some((hint, twin)) =
            candidates.iter().find_map(|it| Some((look_alike(name, it)?, it)))
        {
            return self.hint(hint).fix(fix(twin));
        }
        let lower_case = name.to_lowercase();
        let tolerance = name.chars().count().div_ceil(3);
        let nearest = candidates
            .into_iter()
            .filter(|it| *it != name && it.len().abs_diff(name.len()) <= 8 && it.len() <= 256)
            .map(|it| (strsim::osa_distance(&lower_case, &it.to_lowercase()), it))
            .filter(|&(distance, _)| distance <= tolerance && distance < name.chars().count())
            .min_by_key(|&(distance, it)| (distance, !it.starts_with(name), it));
        match nearest {
            Some((_, nearest)) => self.hint(format!("did you mean `{nearest}`?")).fix(fix(nearest)),
            None => self,
        }
    }

    pub(crate) fn code(&self) -> Code {
        self.code
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn labels(&self) -> &[(Span, String)] {
        &self.labels
    }

    pub(crate) fn advice(&self) -> (Option<&str>, &[Fix]) {
        (self.hint.as_deref(), &self.fixes)
    }

    pub(crate) fn is_error(&self) -> bool {
        !self.code.is_warning()
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.labels.first().map(|&(span, _)| span)
    }
}

/// If two names differ only in letters of different scripts that look the same, a hint that tells them apart.
pub(crate) fn look_alike(written: &str, meant: &str) -> Option<String> {
    use unicode_security::skeleton;
    let mut differences = written.chars().zip(meant.chars()).filter(|(one, other)| one != other);
    let is_twin = |(one, other): (char, char)| {
        !(one.is_ascii() && other.is_ascii())
            && skeleton(&one.to_string()).eq(skeleton(&other.to_string()))
    };
    let (one, other) = differences
        .clone()
        .next()
        .filter(|_| differences.all(is_twin) && written.chars().count() == meant.chars().count())?;
    let describe = |letter: char| match letter {
        'A'..='z' => format!("the Latin `{letter}`"),
        '\u{400}'..='\u{52F}' => format!("the Cyrillic `{letter}` (U+{:04X})", u32::from(letter)),
        '\u{370}'..='\u{3FF}' => format!("the Greek `{letter}` (U+{:04X})", u32::from(letter)),
        _ => format!("`{letter}` (U+{:04X})", u32::from(letter)),
    };
    Some(format!(
        "this only looks like `{meant}`: it has {} for {}",
        describe(one),
        describe(other)
    ))
}
