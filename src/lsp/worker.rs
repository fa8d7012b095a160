//! The process that does the slow work on one file. Its job comes as JSON, and each piece of news goes as a line of JSON.

use std::io::{Read, Write};

use lsp_types::Uri;
use serde::{Deserialize, Serialize};

use super::Host;
use super::files::Files;
use super::problems::{Problem, check, problems};
use crate::driver::editor::{Remark, remark_on};

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub(super) uri: Uri,
    /// The open files that it needs.
    pub(super) texts: Vec<(Uri, String)>,
    /// The byte around which to start.
    pub(super) focus: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) enum News {
    /// Those under the user's limits.
    Problems(Vec<Problem>),
    Remark(Remark),
}

pub(super) fn work(host: Host, input: &mut dyn Read, output: &mut dyn Write) -> Option<()> {
    let (mut files, mut bytes) = (Files::new(host.read), Vec::new());
    input.read_to_end(&mut bytes).ok()?;
    let Job { uri, texts, focus } = serde_json::from_slice(&bytes).ok()?;
    texts.into_iter().for_each(|(uri, text)| files.set(uri, 0, &text));
    let mut tell = |news: News| {
        let line = serde_json::to_string(&news).expect("every key and path is text");
        if writeln!(output, "{line}").and_then(|()| output.flush()).is_err() {
            // The server has gone.
            std::process::exit(0);
        }
    };
    let path = files.path(&uri);
    let checked = check(&files, &path, &host.options);
    tell(News::Problems(problems(&checked.report, &path)));
    if let Some(loaded) = &checked.loaded
        && let Some(document) = files.document(&path, &host.options, &Default::default())
    {
        // A hover is narrow, so files are named from this one's folder.
        let folder = path
            .parent()
            .filter(|it| it.parent().is_some())
            .map(|it| it.join("").display().to_string());
        remark_on(loaded, &document, focus, &mut |remark| {
            let detail =
                folder.as_ref().map_or(remark.detail.clone(), |it| remark.detail.replace(it, ""));
            tell(News::Remark(Remark { detail, ..remark }));
        });
    }
    Some(())
}
