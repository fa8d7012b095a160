//! Loading.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::Design;
use super::acceptor::mark_accepting;
use super::solve::Strategies;
use crate::base::diagnostic::{Code, Diagnostic, FileId, Report, Sources, decode};
use crate::base::limit::Limits;
use crate::base::support::listed;
use crate::formats::{self, Next, Read};
use crate::front::check::{self, Opened};
use crate::ir::logic::{self, DesignId, Form, ROOT};

/// Settings that hold for a whole [`Program`](crate::Program).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Values that replace those of constants, as (name, value).
    pub defines: Vec<(String, String)>,
    /// Whether to pass over a define that names no constant. Otherwise it is an error.
    pub ignore_unknown_defines: bool,
    /// The limits on all work on the program.
    pub limits: Limits,
    /// What a bare `X` means in a `.ltlf` or `.ppltl` file. With `None` it is weak in a file that also
    /// has an `X[!]`, and otherwise strong.
    pub next: Option<Next>,
}

/// A checked file, with all that it uses.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub(crate) program: logic::Program,
    pub(super) sources: Arc<Sources>,
    pub(super) limits: Limits,
    pub(crate) warnings: Report,
    pub(super) strategies: Strategies,
}

/// What a file holds, in the format of its extension, and its text if it has one.
pub(super) fn read_file(
    path: &Path,
    file: FileId,
    bytes: Vec<u8>,
    Options { limits, next, .. }: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> (Result<Read, Diagnostic>, String) {
    if formats::is_binary(path) {
        return (formats::read_bytes(path, file, bytes, limits, warnings), String::new());
    }
    let text = decode(bytes);
    (formats::read(path, file, &text, limits, *next, warnings), text)
}

/// The syntax trees of a source and of all that it uses, in whatever format.
pub(super) fn parse_all(
    path: &Path,
    text: String,
    options: &Options,
    read: &mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<check::File> {
    let translate = &mut |path: &Path, file, bytes, diagnostics: &mut Vec<Diagnostic>| {
        let (found, text) = read_file(path, file, bytes, options, diagnostics);
        Opened { text, translation: found.map(super::used::translation) }
    };
    check::read_translating(path, text, read, translate, &options.limits, sources, diagnostics)
}

impl Loaded {
    pub(super) fn report(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Report {
        Report::new(diagnostics.into_iter().collect(), self.sources.clone())
    }

    pub(crate) fn load(
        path: &Path,
        options: &Options,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Arc<Self>, Report> {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let bytes = check::read_bytes(path, &mut read, &options.limits)?;
        let (found, text) = read_file(path, ROOT, bytes, options, &mut diagnostics);
        let is_aiger = formats::is_binary(path) || text.trim_start().starts_with("aag ");
        let mut compile = |path: &Path,
                           text: String,
                           sources: &mut Sources,
                           diagnostics: &mut Vec<Diagnostic>| {
            let files = parse_all(path, text, options, &mut read, sources, diagnostics);
            check::check(sources, &files, &options.defines, &options.limits, diagnostics)
        };
        let mut program = match found {
            Ok(Read::Unchanged) => {
                let program = compile(path, text, &mut sources, &mut diagnostics);
                diagnostics.extend(formats::unknown_extension(path, &diagnostics));
                program
            }
            Ok(Read::Source { text: source, accepting }) => {
                // The reader's warnings point into the file, which the source has replaced.
                diagnostics.iter_mut().for_each(Diagnostic::drop_labels);
                let mut program = compile(
                    &Sources::translation(path, "a machine"),
                    source,
                    &mut sources,
                    &mut diagnostics,
                );
                if let (Some(accepting), Some(top)) = (accepting, program.visible.last()) {
                    let design = &mut program.designs[top.index()];
                    mark_accepting(design, &accepting, &options.limits).map_err(|limit| {
                        let subject = format!("`{}`", path.display());
                        Diagnostic::over_limit(&subject, limit, &options.limits)
                    })?;
                }
                program
            }
            Ok(Read::Design(interface, body)) => {
                // A table can be large, and only a diagnostic needs its text, now or later.
                let is_needed = !diagnostics.is_empty() || body.has_places();
                sources
                    .add(path.display().to_string(), if is_needed { text } else { String::new() });
                logic::Program::of_one(interface, *body)
            }
            Ok(Read::Rows(interface, netlist)) => {
                sources.add(path.display().to_string(), String::new());
                let mut program = logic::Program::of_one(interface, logic::Body::Circuit(*netlist));
                program.designs[0].form = Form::Function;
                program
            }
            Ok(Read::Designs(designs)) => {
                sources.add(path.display().to_string(), text);
                logic::Program::of_all(designs)
            }
            Err(error) => {
                sources.add(path.display().to_string(), text);
                return Err(Report::new(vec![error], Arc::new(sources)));
            }
        };
        let has_justice = |design: &logic::Design| matches!(&design.body, logic::Body::Circuit(netlist) if !netlist.behaviour.recurrences.is_empty());
        program.is_aiger = is_aiger;
        program.has_bad_outputs = is_aiger && !program.designs.iter().any(has_justice);
        if !options.ignore_unknown_defines && !diagnostics.iter().any(Diagnostic::is_error) {
            let names = options.defines.iter().map(|(name, _)| name);
            for name in names.filter(|name| !program.constants.contains(name)) {
                let message = format!("`-D` sets `{name}`, but there is no such constant");
                diagnostics.push(
                    Diagnostic::new(Code::UnknownName, message)
                        .suggest(name, program.constants.iter().map(String::as_str)),
                );
            }
        }
        let sources = Arc::new(sources);
        match Report::new(diagnostics, sources.clone()) {
            report if report.errors() > 0 => Err(report),
            warnings => {
                let (limits, strategies) = (options.limits, Strategies::default());
                Ok(Arc::new(Self { program, sources, limits, warnings, strategies }))
            }
        }
    }

    pub(crate) fn names(self: &Arc<Self>) -> Vec<String> {
        let program = &self.program;
        self.visible()
            .map(|it| it.name().to_owned())
            .chain(program.templates.iter().chain(&program.constants).cloned())
            .collect()
    }

    fn visible(self: &Arc<Self>) -> impl Iterator<Item = Design> {
        self.program.visible.iter().map(|&id: &DesignId| Design { loaded: self.clone(), id })
    }

    pub(crate) fn designs(self: &Arc<Self>) -> Vec<Design> {
        self.visible().filter(|design| design.checked().span.file == ROOT).collect()
    }

    pub(crate) fn tested_designs(self: &Arc<Self>) -> Vec<Design> {
        let mut designs = self.designs();
        let mut listed: rustc_hash::FxHashSet<DesignId> = designs.iter().map(|it| it.id).collect();
        designs.extend(
            self.program
                .tests
                .iter()
                .filter(|test| listed.insert(test.design))
                .map(|test| Design { loaded: self.clone(), id: test.design }),
        );
        designs
    }

    fn lacks_values(name: &str) -> Report {
        Report::usage(
            format!("`{name}` has a parameter without a value"),
            Some("give one with `-D NAME=VALUE`, or a default as in `[N = 8]`"),
        )
    }

    pub(crate) fn top(self: &Arc<Self>) -> Result<Design, Report> {
        let top =
            self.designs().into_iter().max_by_key(|design| design.checked().form != Form::Function);
        top.ok_or_else(|| {
            if let Some(name) = self
                .program
                .templates
                .first()
                .filter(|it| self.sources.text(ROOT).contains(it.as_str()))
            {
                return Self::lacks_values(name);
            }
            let message = format!("`{}` declares no design", self.sources.name(ROOT));
            let hint = "write an `operator`, `function`, `machine`, `net` or `examples`";
            Diagnostic::new(Code::Undefined, message).hint(hint).into()
        })
    }

    pub(crate) fn design(self: &Arc<Self>, name: &str) -> Result<Design, Report> {
        self.visible().find(|design| design.name() == name).ok_or_else(|| {
            if self.program.templates.iter().any(|it| it == name) {
                return Self::lacks_values(name);
            }
            let designs: Vec<Design> = self.visible().collect();
            let names: Vec<String> =
                designs.iter().take(12).map(|it| format!("`{}`", it.name())).collect();
            let message = format!("`{}` has no design `{name}`", self.sources.name(ROOT));
            let error = Diagnostic::new(Code::UnknownName, message);
            let error = if names.is_empty() {
                error
            } else {
                error.hint(format!("pick {}", listed(&names, "or")))
            };
            error.suggest(name, designs.iter().map(Design::name)).into()
        })
    }
}
