//! Runs one command and reports how it went.

mod acceptor;
mod analyze;
mod arguments;
mod build;
mod function;
mod group;
mod heap;
mod help;
mod idle;
mod json;
mod listing;
mod lsp;
mod make;
mod memory;
mod methods;
mod minimize;
mod output;
mod pictures;
mod progress;
mod recover;
mod repl;
mod rtl;
mod sim;
mod solve;
mod studies;
mod table;
mod test;
mod text;
mod trace_file;
mod verbose;
mod verdict;
mod words;

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aut::{Design, Grounds, MessageFormat, Options, Program, Report};
use clap::{CommandFactory, Parser};
use serde_json::Value;

use arguments::{Arguments, Command, Common, File, Messages, Source};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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

impl Reply {
    /// One that is nothing but text.
    fn of_text(text: String) -> Self {
        let json = json::of(&json::Delivered { text: Some(text.clone()), ..Default::default() });
        Self { status: Status::Yes, text, json }
    }
}

struct Session {
    options: Options,
    wants_json: bool,
    megabytes: u64,
    messages: MessageFormat,
    /// Every file that has been read, so that none is overwritten.
    inputs: Vec<PathBuf>,
    charset: Option<&'static encoding_rs::Encoding>,
    /// In the REPL, the text of the file [`repl::NOTEBOOK`].
    notebook: Option<String>,
    progress: progress::Progress,
    is_strict: bool,
    /// The warnings that have been told.
    warnings: Cell<usize>,
    /// What the command's verdict rests on.
    grounds: Option<Grounds>,
    /// Whether the first keys of the JSON object have been printed, as they were too long to hold.
    is_json_open: Cell<bool>,
}

pub(crate) fn main() -> ExitCode {
    let Arguments { command, common } = Arguments::parse();
    let status = match command {
        Some(Command::Repl { worker: true, .. }) => repl::work(&common),
        Some(Command::Repl { files, .. }) => repl::run(&common, &files),
        Some(Command::Lsp { worker, .. }) => lsp::run(&common, worker),
        None if io::stdin().is_terminal() => repl::run(&common, &[]),
        None => {
            _ = write!(io::stderr(), "{}", Arguments::command().render_help());
            Status::BadInput
        }
        Some(command) => Session::new(&common).finish(|session| session.run(command)),
    };
    ExitCode::from(status as u8)
}

fn wants_color(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
}

impl Session {
    fn new(common: &Common) -> Self {
        if common.verbose {
            verbose::turn_on();
        }
        let messages = match common.message_format.unwrap_or(if io::stderr().is_terminal() {
            Messages::Pretty
        } else {
            Messages::Plain
        }) {
            Messages::Pretty => MessageFormat::Pretty { color: wants_color(&io::stderr()) },
            Messages::Plain => MessageFormat::Plain,
            Messages::Short => MessageFormat::Short,
            Messages::Json => MessageFormat::Json,
        };
        Self {
            options: common.options(),
            wants_json: common.json,
            megabytes: common.max_memory.unwrap_or(memory::DEFAULT_MEGABYTES),
            messages,
            inputs: Vec::new(),
            charset: common.charset,
            notebook: None,
            progress: progress::Progress::default(),
            is_strict: common.strict,
            warnings: Cell::new(0),
            grounds: None,
            is_json_open: Cell::new(false),
        }
    }

    /// Does the work, and prints its result or its errors.
    fn finish(&mut self, work: impl FnOnce(&mut Self) -> Result<Reply, Report>) -> Status {
        memory::limit(self.megabytes, self.wants_json);
        heap::tune(self.megabytes);
        let reply = work(self);
        self.progress.stop();
        let mut reply = reply.unwrap_or_else(|report| self.refusal(&report));
        let refusal = self.heed_warnings().err().filter(|_| reply.status == Status::Yes);
        if let Some(report) = &refusal {
            self.tell(report);
            reply.status = Status::BadInput;
        }
        let text = match self.wants_json {
            true => {
                let (ok, grounds) = (refusal.map(|_| false), self.grounds.as_ref().map(Into::into));
                let object =
                    json::of(&json::Concluded { result: reply.json, ok, grounds }).to_string();
                format!("{}{}\n", if self.is_json_open.take() { "," } else { "{" }, &object[1..])
            }
            false => reply.text,
        };
        let mut stdout = io::stdout().lock();
        let printed =
            output::printed(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()));
        printed.inspect_err(|report| self.tell(report)).map_or(Status::BadInput, |()| reply.status)
    }

    /// Tells the errors that end a command.
    fn refusal(&self, report: &Report) -> Reply {
        self.tell(report);
        let status = if report.is_limit() { Status::Limit } else { Status::BadInput };
        let (errors, warnings) = (report.errors(), self.warnings.get());
        let json =
            json::of(&json::Refused { ok: false, errors, warnings, limit: report.is_limit() });
        Reply { status, text: String::new(), json }
    }

    fn run(&mut self, command: Command) -> Result<Reply, Report> {
        if self.messages != MessageFormat::Json && !log::log_enabled!(log::Level::Info) {
            self.progress.start(&command);
        }
        self.warn_of_idle_options(&command);
        match command {
            Command::Draw { source, tree, output } => self.draw(&source, tree, &output),
            Command::Table(arguments) => self.table(&arguments),
            Command::Report { source, output } => self.report(&source, &output),
            Command::Fmt { files, check } => self.fmt(&files, check),
            Command::Explain { code } => text::explain(code.as_deref()),
            Command::Completions { shell } => Ok(text::completions(shell)),
            Command::Repl { .. } => Err(Report::usage("this is the REPL already", None)),
            Command::Lsp { .. } => {
                Err(Report::usage("the language server is for an editor to start", None))
            }
            Command::Check(source) => self.check(&source),
            Command::Build { source, synthesis, controls, output } => {
                self.build(&source, &synthesis, &controls, &output)
            }
            Command::Minimize { source, acceptor: true, output, .. } => {
                self.acceptor(&source, &output)
            }
            Command::Minimize { source, all_states, controls, output, .. } => {
                self.minimize(&source, all_states, &controls, &output)
            }
            Command::Simplify { source, form, output } if form.coefficients => {
                self.coefficients(&source, &output)
            }
            Command::Simplify { source, form, output } => self.simplify(&source, &form, &output),
            Command::Analyze { source, questions, output } => {
                self.analyze(&source, &questions, &output)
            }
            Command::Sim { source, stimulus, output } => self.sim(&source, &stimulus, &output),
            Command::Recover(arguments) => self.recover(&arguments),
            Command::Solve(arguments) => self.solve(&arguments),
            Command::Test(arguments) => self.test(&arguments),
            Command::Equiv {
                specification,
                implementation,
                top,
                by_position,
                shift,
                time_scale,
            } => self.equiv(
                [&specification, &implementation],
                top.as_deref(),
                by_position,
                [shift, time_scale],
            ),
        }
    }

    /// Under `--strict`, a warning ends the command. This is asked before anything is written.
    fn heed_warnings(&self) -> Result<(), Report> {
        Report::refuse_warnings(if self.is_strict { self.warnings.get() } else { 0 })
    }

    /// Tells the warnings of a verdict's grounds, and keeps them for the JSON.
    fn rest_on(&mut self, grounds: Grounds) -> &Grounds {
        self.tell(&grounds.warnings);
        self.grounds.insert(grounds)
    }

    /// The grounds of what is to be made from a design, as lines for its summary. Plain ones need none.
    fn footing(&mut self, grounds: Grounds) -> Result<String, Report> {
        let grounds = self.rest_on(grounds);
        grounds.require_substance()?;
        let text = if grounds.is_qualified() { grounds.to_string() } else { String::new() };
        self.heed_warnings().map(|()| text)
    }

    fn tell(&self, report: &Report) {
        self.warnings.set(self.warnings.get() + report.warnings());
        // With standard error closed there is nowhere left to complain.
        self.progress.aside(|| _ = io::stderr().write_all(report.render(self.messages).as_bytes()));
    }

    /// A remark beside the result. It is left out where standard error is meant for a program.
    fn remark(&self, text: &str) {
        if self.messages != MessageFormat::Json {
            self.progress.aside(|| _ = io::stderr().write_all(text.as_bytes()));
        }
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(text) = self.notebook.as_ref().filter(|_| path == Path::new(repl::NOTEBOOK)) {
            return Ok(text.clone().into_bytes());
        }
        self.inputs.push(path.to_owned());
        text::read_file(path, self.options.limits.file_bytes, self.charset)
    }

    fn load(&mut self, file: &Path) -> Result<Program, Report> {
        self.load_telling(file, |program| program.warnings().clone())
    }

    fn load_telling(
        &mut self,
        file: &Path,
        warnings: fn(&Program) -> Report,
    ) -> Result<Program, Report> {
        let program = match words::expression(file) {
            Some(text) => {
                Program::load(Path::new(words::EXPRESSION), &self.options, |_| Ok(text.into()))?
            }
            None => Program::load(file, &self.options.clone(), |path| {
                self.read(path).map_err(|cause| words::explained(path, cause))
            })?,
        };
        log::info!("check: {}: {}", file.display(), counted(program.names().len(), "name"));
        // The REPL has shown these when the declarations were made.
        if self.notebook.is_none() || file != Path::new(repl::NOTEBOOK) {
            self.tell(&warnings(&program));
        }
        Ok(program)
    }

    fn design(&mut self, source: &Source) -> Result<Design, Report> {
        let design = source.pick(&self.load(&source.file.path)?)?;
        self.heed_warnings().map(|()| design)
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
            json: json::of(&json::Checked { ok: true, errors: 0, warnings, designs: &names }),
        })
    }
}

impl Source {
    fn pick(&self, program: &Program) -> Result<Design, Report> {
        let design = pick(program, self.file.top.as_deref())?;
        let design = if self.wires.is_empty() { design } else { design.at_wires(&self.wires)? };
        let design = self
            .beside
            .iter()
            .try_fold(design, |design, name| design.beside(&program.design(name)?))?;
        let design = self
            .then
            .iter()
            .try_fold(design, |design, name| design.then(&program.design(name)?))?;
        self.unroll.map_or(Ok(design.clone()), |ticks| design.unrolled(ticks))
    }
}

fn pick(program: &Program, name: Option<&str>) -> Result<Design, Report> {
    name.map_or_else(|| program.top(), |name| program.design(name))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
