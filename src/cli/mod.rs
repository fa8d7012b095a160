//! Runs one command and reports how it went.

mod analyze;
mod arguments;
mod build;
mod function;
mod heap;
mod make;
mod output;
mod sim;
mod verdict;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aut::{Design, MessageFormat, Options, Program, Report};
use clap::Parser;
use serde_json::{Value, json};

use arguments::{Arguments, Command, File, Messages, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Limit = 3,
}

/// What a command has to say, for people and for programs.
struct Reply {
    status: Status,
    text: String,
    json: Value,
}

struct Session {
    options: Options,
    wants_json: bool,
    messages: MessageFormat,
    /// Every file that has been read, so that none is overwritten.
    inputs: Vec<PathBuf>,
}

pub(crate) fn main() -> ExitCode {
    heap::tune();
    let Arguments { command, common } = Arguments::parse();
    let is_terminal = io::stderr().is_terminal();
    let color = is_terminal && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
    let messages = match common.message_format.unwrap_or(if is_terminal {
        Messages::Pretty
    } else {
        Messages::Plain
    }) {
        Messages::Pretty => MessageFormat::Pretty { color },
        Messages::Plain => MessageFormat::Plain,
        Messages::Short => MessageFormat::Short,
        Messages::Json => MessageFormat::Json,
    };
    let mut session = Session {
        options: common.options(),
        wants_json: common.json,
        messages,
        inputs: Vec::new(),
    };
    let reply = session.run(command).unwrap_or_else(|report| {
        session.tell(&report);
        let status = if report.is_limit() { Status::Limit } else { Status::BadInput };
        let json = json!({ "ok": false, "errors": report.errors(), "warnings": report.warnings(), "limit": report.is_limit() });
        Reply { status, text: String::new(), json }
    });
    let text = if session.wants_json { format!("{}\n", reply.json) } else { reply.text };
    let mut stdout = io::stdout().lock();
    match output::printed(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())) {
        Ok(()) => ExitCode::from(reply.status as u8),
        Err(report) => {
            session.tell(&report);
            ExitCode::from(Status::BadInput as u8)
        }
    }
}

impl Session {
    fn run(&mut self, command: Command) -> Result<Reply, Report> {
        match command {
            Command::Check(source) => self.check(&source),
            Command::Build { source, synthesis, output } => {
                self.build(&source, &synthesis, &output)
            }
            Command::Minimize { source, all_states, output } => {
                self.minimize(&source, all_states, &output)
            }
            Command::Simplify { source, form, output } => self.simplify(&source, &form, &output),
            Command::Analyze { source, questions, output } => {
                self.analyze(&source, &questions, &output)
            }
            Command::Sim { source, input, ticks } => self.sim(&source, input.as_deref(), ticks),
            Command::Test(source) => self.test(&source),
            Command::Equiv { specification, implementation, top, by_position } => {
                self.equiv([&specification, &implementation], top.as_deref(), by_position)
            }
        }
    }

    fn tell(&self, report: &Report) {
        // With standard error closed there is nowhere left to complain.
        let _ = io::stderr().write_all(report.render(self.messages).as_bytes());
    }

    /// A remark beside the result. It is left out where standard error is meant for a program.
    fn remark(&self, text: &str) {
        if self.messages != MessageFormat::Json {
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }

    fn load(&mut self, file: &Path) -> Result<Program, Report> {
        let program = Program::load(file, &self.options, |path| {
            self.inputs.push(path.to_owned());
            std::fs::read(path)
        })?;
        self.tell(program.warnings());
        Ok(program)
    }

    fn design(&mut self, source: &Source) -> Result<Design, Report> {
        source.pick(&self.load(&source.file.path)?)
    }

    fn check(&mut self, source: &File) -> Result<Reply, Report> {
        let program = self.load(&source.path)?;
        source.top.as_deref().map(|name| program.design(name)).transpose()?;
        let designs = program.designs();
        let names: Vec<&str> = designs.iter().map(Design::name).collect();
        let warnings = program.warnings().warnings();
        let text = format!(
            "{}: {}, no errors, {}\n",
            source.path.display(),
            counted(names.len(), "design"),
            counted(warnings, "warning")
        );
        Ok(Reply {
            status: Status::Yes,
            text,
            json: json!({ "ok": true, "errors": 0, "warnings": warnings, "designs": names }),
        })
    }
}

impl Source {
    fn pick(&self, program: &Program) -> Result<Design, Report> {
        let design = pick(program, self.file.top.as_deref())?;
        if self.wires.is_empty() { Ok(design) } else { design.at_wires(&self.wires) }
    }
}

fn pick(program: &Program, name: Option<&str>) -> Result<Design, Report> {
    name.map_or_else(|| program.top(), |name| program.design(name))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A value of a trace: a number where JSON can hold it exactly, `null` for `_`, and otherwise text.
fn json_value(text: &str) -> Value {
    match text.parse::<u64>() {
        Ok(number) if number < 1 << 53 => number.into(),
        _ if text == "_" => Value::Null,
        _ => text.into(),
    }
}

fn json_rows(rows: &[(String, Vec<String>)]) -> Value {
    rows.iter()
        .map(|(name, values)| {
            (name.clone(), values.iter().map(|it| json_value(it)).collect::<Value>())
        })
        .collect()
}
