//! The files as the editor has them: those that are open, over those on disk.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use lsp_types::{Location, TextDocumentContentChangeEvent, Uri};
use percent_encoding::{AsciiSet, percent_decode_str, utf8_percent_encode};
use tempfile::TempDir;

use super::Reader;
use super::lines::{Lines, Place};
use super::transport::NOT_IN_URI;
use crate::driver::Options;
use crate::driver::editor::{Document, in_haste};
use crate::front::check::{bundled, identity};

const NOT_IN_PATH: &AsciiSet = &NOT_IN_URI.add(b'%').add(b'#').add(b'?');

pub(super) struct Text {
    pub(super) uri: Uri,
    pub(super) version: i32,
    /// Every line ends with `\n`, which moves no position.
    pub(super) text: String,
    has_crlf: bool,
    /// Higher in a text that has changed later.
    pub(super) revision: u64,
    /// Where it changed last.
    pub(super) focus: usize,
    /// Its path without symbolic links.
    real: Option<PathBuf>,
}

/// It changes when a file does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stamp {
    Open(u64),
    Saved(Option<SystemTime>, u64),
    Missing,
}

pub(super) struct Files {
    pub(super) open: BTreeMap<PathBuf, Text>,
    revisions: u64,
    read: Box<Reader>,
    /// Holds a copy of each bundled library that the editor has been sent to.
    libraries: OnceCell<Option<TempDir>>,
}

/// The reader would drop a byte-order mark, and so move the first line. A space without width is as long.
fn normalized(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    text.strip_prefix('\u{FEFF}').map(|rest| format!("\u{200B}{rest}")).unwrap_or(text)
}

/// The file of a `file:` URI.
pub(super) fn local_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = ["//localhost/", "///"]
        .iter()
        .find_map(|start| rest.strip_prefix(start))
        .map_or(rest.to_owned(), |path| format!("/{path}"));
    let path = percent_decode_str(&rest).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    Some(identity(Path::new(&path[usize::from(has_drive)..])))
}

impl Files {
    pub(super) fn new(read: Box<Reader>) -> Self {
        Self { open: BTreeMap::new(), revisions: 0, read, libraries: OnceCell::new() }
    }

    /// A text that was never saved gets a name that no file has.
    pub(super) fn path(&self, uri: &Uri) -> PathBuf {
        let Some(path) = local_path(uri.as_str()) else {
            return format!("{}.aut", uri.as_str().replace('/', "%2F")).into();
        };
        match self.libraries.get() {
            Some(Some(folder)) if path.starts_with(folder.path()) => {
                format!("<{}>", path.file_stem().unwrap_or_default().display()).into()
            }
            _ => path,
        }
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(text) = self.open.get(&self.key(path)) {
            return Some(text.uri.clone());
        }
        let path = match path.to_str().and_then(|name| Some((name, bundled(name)?))) {
            Some((name, text)) => self.copy_of_library(name.trim_matches(['<', '>']), text)?,
            None => identity(&std::path::absolute(path).ok()?),
        };
        let text = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
        format!("file:///{}", utf8_percent_encode(text.trim_start_matches('/'), NOT_IN_PATH))
            .parse()
            .ok()
    }

    pub(super) fn location(&self, place: &Place) -> Option<Location> {
        Some(Location::new(self.uri(&place.file)?, place.range))
    }

    fn copy_of_library(&self, name: &str, text: &str) -> Option<PathBuf> {
        let folder = self.libraries.get_or_init(|| TempDir::with_prefix("aut-").ok()).as_ref()?;
        let path = folder.path().join(name).with_extension("aut");
        (path.exists() || std::fs::write(&path, text).is_ok()).then_some(path)
    }

    /// One path for all the ways to a file. For an open one it is that in [`Self::open`].
    pub(super) fn key(&self, path: &Path) -> PathBuf {
        let plain = identity(path);
        let Some(real) =
            (!self.open.contains_key(&plain)).then(|| path.canonicalize().ok()).flatten()
        else {
            return plain;
        };
        let twin = self.open.iter().find(|(_, text)| text.real.as_ref() == Some(&real));
        twin.map_or(real, |(own, _)| own.clone())
    }

    pub(super) fn stamp(&self, path: &Path) -> Stamp {
        match self.open.get(&self.key(path)) {
            Some(text) => Stamp::Open(text.revision),
            None => path
                .metadata()
                .map_or(Stamp::Missing, |it| Stamp::Saved(it.modified().ok(), it.len())),
        }
    }

    pub(super) fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        match (self.open.get(&self.key(path)), path.to_str().and_then(bundled)) {
            (Some(own), _) => Ok(own.text.clone().into_bytes()),
            (_, Some(library)) => Ok(library.into()),
            // A pipe or a device might never answer.
            _ if !path.metadata()?.is_file() => Err(io::Error::other("it is no ordinary file")),
            _ => (self.read)(path, limit),
        }
    }

    /// `edited` holds texts that stand in for those of some files, by their keys.
    pub(super) fn document(
        &self,
        path: &Path,
        options: &Options,
        edited: &BTreeMap<PathBuf, String>,
    ) -> Option<Document> {
        let limit = in_haste(options).limits.file_bytes;
        let mut read = |path: &Path| {
            edited
                .get(&self.key(path))
                .map_or_else(|| self.read(path, limit), |it| Ok(it.clone().into_bytes()))
        };
        Document::new(path, read(path).ok()?, options, &mut read)
    }

    pub(super) fn set(&mut self, uri: Uri, version: i32, text: &str) {
        let path = self.path(&uri);
        self.revisions += 1;
        let (has_crlf, text, real) =
            (text.contains("\r\n"), normalized(text), path.canonicalize().ok());
        self.open.insert(
            path,
            Text { uri, version, text, has_crlf, revision: self.revisions, focus: 0, real },
        );
    }

    /// The server asks for whole texts, since one of those makes up for any message that was lost. It takes parts too.
    pub(super) fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let path = self.path(uri);
        let Some(own) = self.open.get_mut(&path) else { return };
        self.revisions += 1;
        (own.version, own.revision) = (version, self.revisions);
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let mut new = text.replace("\r\n", "\n").replace('\r', "\n");
            match range {
                Some(range) => {
                    let lines = Lines::new(&own.text);
                    let (start, end) = (lines.offset(range.start), lines.offset(range.end));
                    new = [&own.text[..start.min(end)], &new, &own.text[end.max(start)..]].concat();
                }
                None => own.has_crlf = text.contains("\r\n"),
            }
            own.focus =
                own.text.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
            own.text = normalized(&new);
        }
    }
}

impl Text {
    /// With the line ends that the editor has.
    pub(super) fn as_written(&self, text: &str) -> String {
        if self.has_crlf { text.replace('\n', "\r\n") } else { text.to_owned() }
    }
}
