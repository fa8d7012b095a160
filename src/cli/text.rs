//! The commands that deal in text and in no design: `fmt`, `explain` and `completions`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use aut::{Format, Report};
use clap::CommandFactory;

use super::arguments::Arguments;
use super::{Reply, Session, Status, json, output};

const EXPLANATIONS: &str = include_str!("../../docs/diagnostics.md");

/// Reads no further than the library would accept, since a device or a pipe may never end.
pub(super) fn read_limited(source: impl Read, expected: u64, limit: usize) -> io::Result<Vec<u8>> {
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::with_capacity(expected.min(most) as usize);
    source.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

/// The bytes of a file, in UTF-8 if they were in the code page of `--charset`.
pub(super) fn read_file(
    path: &Path,
    limit: usize,
    charset: Option<&'static encoding_rs::Encoding>,
) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let bytes = read_limited(&file, file.metadata()?.len(), limit)?;
    Ok(match charset {
        Some(charset) if !bytes.starts_with(b"aig ") && std::str::from_utf8(&bytes).is_err() => {
            charset.decode(&bytes).0.into_owned().into_bytes()
        }
        _ => bytes,
    })
}

pub(super) fn unreadable(path: &Path, cause: &io::Error) -> Report {
    Report::usage(format!("cannot read `{}`: {cause}", path.display()), None)
}

/// What to say in place of syntax errors, if the file is not meant to be source.
fn of_another_format(path: &Path) -> Option<Report> {
    let format = Format::named(path.extension()?.to_str()?).filter(|&it| it != Format::Aut)?;
    let message = format!(
        "`fmt` lays out only source, and `{}` is in the format `{}`",
        path.display(),
        format.name()
    );
    Some(Report::usage(message, None))
}

impl Session {
    pub(super) fn fmt(&mut self, files: &[PathBuf], only_check: bool) -> Result<Reply, Report> {
        let (mut text, mut changed, mut status) = (String::new(), Vec::new(), Status::Yes);
        for path in files {
            let is_piped = path == Path::new("-");
            let mut tidy = || {
                let bytes = if is_piped {
                    read_limited(io::stdin().lock(), 0, self.options.limits.file_bytes)
                } else {
                    self.read(path)
                }
                .map_err(|cause| unreadable(path, &cause))?;
                self.options.limits.admit_file(path, bytes.len())?;
                let tidy = aut::format_source(&path.display().to_string(), &bytes)
                    .map_err(|faults| of_another_format(path).unwrap_or(faults))?;
                // A file keeps its kind of line end.
                let tidy = if bytes.windows(2).any(|it| it == b"\r\n") {
                    tidy.replace('\n', "\r\n")
                } else {
                    tidy
                };
                let differs =
                    tidy.as_bytes() != bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes);
                match (only_check, is_piped) {
                    (false, true) => text += &tidy,
                    (false, false) if differs => output::write_file(path, tidy.as_bytes(), &[])?,
                    (true, _) if differs => text += &format!("{} would change\n", path.display()),
                    _ => {}
                }
                Ok(differs)
            };
            match tidy() {
                Ok(false) => {}
                Ok(true) => changed.push(path.display().to_string()),
                Err(report) => {
                    self.tell(&report);
                    status = Status::BadInput;
                }
            }
        }
        let status =
            status.max(if only_check && !changed.is_empty() { Status::No } else { Status::Yes });
        Ok(Reply {
            status,
            json: json::of(&json::Formatted {
                ok: status == Status::Yes,
                changed: &changed,
                text: &text,
            }),
            text,
        })
    }
}

pub(super) fn explain(code: Option<&str>) -> Result<Reply, Report> {
    let sections = EXPLANATIONS
        .split("\n### ")
        .skip(1)
        .map(|it| it.split("\n## ").next().unwrap_or(it).trim_end());
    let text: String = match code {
        None => {
            sections.filter_map(|it| it.lines().next()).map(|title| format!("{title}\n")).collect()
        }
        Some(code) => {
            let unknown = || {
                Report::usage(
                    format!("there is no code `{code}`"),
                    Some("`aut explain` lists them all"),
                )
            };
            let section = sections
                .into_iter()
                .find(|it| it.split(':').next().is_some_and(|own| own.eq_ignore_ascii_case(code)))
                .ok_or_else(unknown)?;
            let mut is_code = false;
            section
                .lines()
                .filter_map(|line| {
                    is_code ^= line.starts_with("```");
                    (!line.starts_with("```"))
                        .then(|| format!("{}{line}\n", if is_code { "    " } else { "" }))
                })
                .collect()
        }
    };
    Ok(Reply::of_text(text))
}

pub(super) fn completions(shell: clap_complete::Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "aut", &mut script);
    let text = String::from_utf8_lossy(&script).into_owned();
    Reply::of_text(text)
}
