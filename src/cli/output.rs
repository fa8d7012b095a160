//! Where a result goes, and in which format.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use aut::{Format, Report};

use super::arguments::Output;

impl Output {
    /// The format that was asked for, if any. It is checked before the work starts.
    pub(super) fn format(
        &self,
        command: &str,
        possible: &[Format],
    ) -> Result<Option<Format>, Report> {
        let (asked, options): (_, Vec<String>) = match (&self.emit, &self.path) {
            (None, None) => return Ok(None),
            (Some(name), _) => {
                (name.into(), possible.iter().map(|it| it.name().to_owned()).collect())
            }
            (None, Some(path)) => {
                let extensions =
                    possible.iter().flat_map(|it| it.extensions()).map(|it| format!(".{it}"));
                (path.extension().unwrap_or_default().to_string_lossy(), extensions.collect())
            }
        };
        Format::named(&asked).filter(|format| possible.contains(format)).map(Some).ok_or_else(
            || {
                let what = match (&self.emit, &self.path) {
                    (None, Some(path)) => format!("a file named `{}`", path.display()),
                    _ => format!("the format `{asked}`"),
                };
                Report::usage(
                    format!("`{command}` cannot write {what}"),
                    Some(&format!("it writes {}", options.join(", "))),
                )
            },
        )
    }
}

/// Writes a file whole or not at all, and never over one of `inputs`.
pub(super) fn write_file(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Report> {
    let fail = |cause: &dyn std::fmt::Display| {
        Report::usage(format!("cannot write `{}`: {cause}", path.display()), None)
    };
    // A link is followed, so that it stays a link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
        return Err(fail(&"it is an input of this command"));
    }
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(&target, bytes).map_err(|cause| fail(&cause));
    }
    let folder = target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || {
        // Created like any new file, so that it gets the usual permissions.
        let mut draft = tempfile::Builder::new()
            .prefix(".aut")
            .make_in(folder, |path| fs::File::create_new(path))?;
        draft.write_all(bytes)?;
        existing.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.persist(&target).map(drop).map_err(io::Error::from)
    };
    write().map_err(|cause: io::Error| fail(&cause.kind()))
}

/// The outcome of printing. A reader that has seen enough and gone is no error.
pub(super) fn printed(result: io::Result<()>) -> Result<(), Report> {
    match result {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Report::usage(format!("cannot print the result: {cause}"), None))
        }
        _ => Ok(()),
    }
}
