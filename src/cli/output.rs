//! Where a result goes, and in which format.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use aut::{Format, Markup, Report, Working};

use super::arguments::Output;

impl Output {
    /// Text that goes with the working, so that the markup takes nothing in it for its own.
    pub(super) fn verbatim(&self, text: String) -> String {
        match self.markup {
            Markup::Text => text,
            markup => Working::from(text).render(markup),
        }
    }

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
                let or = match self.emit.is_none() && asked.is_empty() {
                    true => "; `--emit FORMAT` prints the result, or picks the format of any file",
                    false => "",
                };
                Report::usage(
                    format!("`{command}` cannot write {what}"),
                    Some(&format!("it writes {}{or}", options.join(", "))),
                )
            },
        )
    }
}

/// The file that is being written, for Ctrl-C to remove.
static DRAFT: Mutex<Option<PathBuf>> = Mutex::new(None);

pub(super) fn remove_draft() {
    DRAFT.try_lock().iter().flat_map(|it| it.iter()).for_each(|draft| _ = fs::remove_file(draft));
}

pub(super) fn write_file(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Report> {
    write_with(path, inputs, |file| {
        file.write_all(bytes).map_err(|cause| {
            Report::usage(format!("cannot write `{}`: {}", path.display(), cause.kind()), None)
        })
    })
}

/// Writes a file whole or not at all, and never over one of `inputs`.
pub(super) fn write_with<T>(
    path: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce(&mut fs::File) -> Result<T, Report>,
) -> Result<T, Report> {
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
        return write(&mut fs::File::create(&target).map_err(|cause| fail(&cause))?);
    }
    let folder = target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => fail(&format!("there is no folder `{}`", folder.display())),
        kind => fail(&kind),
    };
    // The REPL has a handler of its own, and then this one is refused.
    _ = ctrlc::set_handler(|| {
        remove_draft();
        std::process::exit(130);
    });
    // Created like any new file, so that it gets the usual permissions.
    let mut draft = tempfile::Builder::new()
        .prefix(".aut")
        .make_in(folder, |path| {
            DRAFT.lock().iter_mut().for_each(|it| **it = Some(path.to_owned()));
            fs::File::create_new(path)
        })
        .map_err(failed)?;
    let result = write(draft.as_file_mut())?;
    existing
        .map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))
        .map_err(failed)?;
    draft.persist(&target).map(|_| result).map_err(|error| failed(error.into()))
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
