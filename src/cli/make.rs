//! The delivery of any result.

use std::io::{self, IsTerminal, Write};

use aut::{Emitted, Format, Report};
use serde_json::Value;

use super::arguments::Output;
use super::{Reply, Session, Status, json, output};

/// Without `-o` or `--emit`, a result is shown only if it has at most this many lines.
const MOST_LINES: usize = 60;

/// A result, ready to be written in any of its formats.
pub(super) struct Made<'a> {
    pub(super) summary: String,
    pub(super) json: Value,
    /// What `--explain` shows.
    pub(super) working: Option<aut::Working>,
    pub(super) emit: &'a dyn Fn(Format) -> Result<Emitted, Report>,
    pub(super) preview: Preview,
}

/// What to show of a result unasked.
pub(super) enum Preview {
    /// This format, if the text is short enough.
    If(Format),
    TooLong,
    /// The summary says it all.
    Nothing,
}

impl Preview {
    /// `lines` is a rough guess, which spares writing a huge text only to drop it.
    pub(super) fn of(format: Format, lines: usize) -> Self {
        if lines <= MOST_LINES { Self::If(format) } else { Self::TooLong }
    }
}

impl Session {
    pub(super) fn deliver(
        &self,
        made: Made<'_>,
        output: &Output,
        format: Option<Format>,
    ) -> Result<Reply, Report> {
        let Made { summary, json, working, emit, preview } = made;
        let working = working.map(|it| it.render(output.markup));
        let steps = working.as_ref().map_or(String::new(), |it| format!("{it}\n"));
        let with = |more: &str| format!("{steps}{}", output.verbatim(format!("{summary}{more}")));
        let mut json = json::Delivered { result: Some(json), working, ..Default::default() };
        let emitted = format.map(emit).transpose()?;
        emitted.iter().for_each(|it| self.tell(&it.warnings));
        self.heed_warnings()?;
        let text = match (emitted, &output.path) {
            (Some(emitted), Some(path)) => {
                output::write_file(path, emitted.bytes(), &self.inputs)?;
                json.output = Some(path.display().to_string());
                with(&format!("wrote {}\n", path.display()))
            }
            (Some(Emitted { binary: Some(bytes), .. }), None) => {
                if self.wants_json || io::stdout().is_terminal() {
                    return Err(Report::usage(
                        "this format is binary",
                        Some("write it with `-o FILE`"),
                    ));
                }
                self.remark(&with(""));
                output::printed(io::stdout().write_all(&bytes))?;
                String::new()
            }
            (Some(emitted), None) if self.wants_json => {
                json.text = Some(emitted.text);
                with("")
            }
            (Some(emitted), None) => {
                self.remark(&with(""));
                emitted.text
            }
            (None, _) if self.wants_json || matches!(preview, Preview::Nothing) => with(""),
            (None, _) => {
                match if let Preview::If(format) = preview { emit(format).ok() } else { None } {
                    Some(short) if short.text.lines().count() <= MOST_LINES => {
                        with(&format!("\n{}", short.text))
                    }
                    _ => with("too long to show; use `-o FILE` or `--emit FORMAT`\n"),
                }
            }
        };
        Ok(Reply { status: Status::Yes, text, json: json::of(&json) })
    }
}
