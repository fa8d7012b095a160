//! The line editor: history, completion and colours.

use std::borrow::Cow;
use std::env;
use std::path::PathBuf;

use aut::{Highlight, Notebook};
use clap::CommandFactory;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Context, Editor};

use super::engine::{DESIGN_COMMANDS, Engine, Host, OTHER_COMMANDS};
use crate::cli::arguments::Arguments;
use crate::cli::wants_color;

const WORDS: &str = "alphabet assert assume basis const contacts delay examples exists forall function machine matches operator state table trace";

struct Helper {
    names: Vec<String>,
}

impl rustyline::Helper for Helper {}
impl rustyline::validate::Validator for Helper {}
impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        place: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let command =
            line.trim_start().strip_prefix(':').map(|it| it.split(' ').next().unwrap_or_default());
        let before = line[..place].trim_end_matches(|it: char| {
            it.is_alphanumeric() || it == '_' || it == '-' && command.is_some()
        });
        let (start, previous) =
            (&line[before.len()..place], line[..place].rsplit(' ').nth(1).unwrap_or_default());
        let words: Vec<String> = match command {
            Some(_) if before.trim() == ":" => {
                DESIGN_COMMANDS.into_iter().chain(OTHER_COMMANDS).map(str::to_owned).collect()
            }
            Some(command)
                if matches!(command, "load" | "save" | "save!")
                    || matches!(previous, "-o" | "-i" | "--output" | "--input") =>
            {
                return FilenameCompleter::new().complete_path(line, place);
            }
            Some(command) if start.starts_with('-') => Arguments::command()
                .find_subcommand(command)
                .iter()
                .flat_map(|it| it.get_arguments())
                .filter_map(|it| Some(format!("--{}", it.get_long()?)))
                .collect(),
            Some(_) => self.names.clone(),
            None => self.names.iter().cloned().chain(WORDS.split(' ').map(str::to_owned)).collect(),
        };
        Ok((
            before.len(),
            words
                .into_iter()
                .filter(|it| it.starts_with(start))
                .map(|it| Pair { display: it.clone(), replacement: it })
                .collect(),
        ))
    }
}

impl Highlighter for Helper {
    fn highlight<'a>(&self, line: &'a str, _: usize) -> Cow<'a, str> {
        let parts = if line.starts_with(':') {
            vec![(0..line.find(' ').unwrap_or(line.len()), Highlight::Keyword)]
        } else {
            Notebook::highlights(line)
        };
        let (mut text, mut last) = (String::new(), 0);
        for (range, kind) in parts {
            let colour = match kind {
                Highlight::Keyword => "1;34",
                Highlight::Value => "36",
                _ => "2",
            };
            text += &format!(
                "{}\x1b[{colour}m{}\x1b[0m",
                &line[std::mem::replace(&mut last, range.end)..range.start],
                &line[range]
            );
        }
        (text + &line[last..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

fn history_file() -> Option<PathBuf> {
    let set = |name: &str| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let folder = set("XDG_STATE_HOME")
        .or_else(|| set("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".local/state")))?
        .join("aut");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

pub(super) fn converse(engine: &mut Engine<impl Host>) -> rustyline::Result<()> {
    let colours =
        if wants_color(&std::io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .color_mode(colours)
        .completion_type(CompletionType::List)
        .max_history_size(2000)?
        .auto_add_history(true)
        .build();
    let (mut editor, history) =
        (Editor::<Helper, FileHistory>::with_config(config)?, history_file());
    // The REPL works without a history too.
    history.iter().for_each(|file| _ = editor.load_history(file));
    engine.host.print(&format!(
        "aut {}. Type a formula or a declaration, or :help.\n",
        env!("CARGO_PKG_VERSION")
    ));
    while !engine.has_quit {
        editor.set_helper(Some(Helper { names: engine.names.clone() }));
        match editor.readline(if engine.pending.is_empty() { "aut> " } else { "...> " }) {
            Ok(text) => {
                history.iter().for_each(|file| _ = editor.append_history(file));
                text.split('\n').for_each(|line| engine.take(line));
            }
            Err(ReadlineError::Interrupted) => engine.pending.clear(),
            Err(ReadlineError::Eof) if !engine.pending.is_empty() => engine.finish_entry(),
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(cause)) if cause.kind() == std::io::ErrorKind::InvalidData => {}
            Err(other) => return Err(other),
        }
    }
    Ok(())
}
