//! `minimize`, and the delivery of any result.

use std::io::{self, IsTerminal, Write};

use aut::{Emitted, Format, Machine, MinimizeOptions, Report, Uniqueness};
use serde_json::Value;

use super::acceptor::verdict;
use super::arguments::{Controls, Output, Source};
use super::json::results::Minimized;
use super::json::runs::Run;
use super::{Reply, Session, Status, counted, json, output};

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

/// Such states usually mean a wrong arrow, so the first few are named.
pub(super) fn dropped(states: &[String]) -> String {
    let (named, more) = states.split_at(states.len().min(8));
    let more = if more.is_empty() { String::new() } else { format!(", and {} more", more.len()) };
    match named {
        [] => String::new(),
        _ => format!("dropped, since no input leads there: {}{more}\n", named.join(", ")),
    }
}

impl Session {
    pub(super) fn minimize(
        &mut self,
        source: &Source,
        all_states: bool,
        controls: &Controls,
        output: &Output,
    ) -> Result<Reply, Report> {
        let format = output.format("minimize", &[Machine::FORMATS, &[Format::Hoa]].concat())?;
        let controls = controls.options(format, aut::EmitOptions::default())?;
        // HOA holds nothing but acceptors.
        match (format, all_states) {
            (Some(Format::Hoa), false) => return self.acceptor(source, output),
            (Some(Format::Hoa), true) => {
                let message = "HOA holds an acceptor, which has no unreachable states to keep";
                return Err(Report::usage(message, Some("leave out `--all-states`")));
            }
            _ => {}
        }
        let design = self.design(source)?;
        let footing = self.footing(design.grounds())?;
        let mut options = MinimizeOptions::default();
        options.all_states = all_states;
        let machine = design.minimize_with(&options)?;
        let (states, is_exact, lower_bound) =
            (machine.states(), machine.is_exact(), machine.lower_bound());
        let claim = match is_exact {
            true => "minimal".to_owned(),
            false => {
                format!("not proved minimal within the limits; at least {lower_bound} are needed")
            }
        };
        let mut summary = format!("{}: {}, {claim}\n", design.name(), counted(states, "state"));
        let unreachable = if all_states { Vec::new() } else { design.unreachable_states() };
        summary += &dropped(&unreachable);
        if design.is_acceptor() {
            summary += "that is its Mealy machine; `--acceptor` gives the minimal DFA\n";
        }
        let moore = machine.moore_states();
        summary.extend(moore.map(|(count, is_exact)| {
            let claim = if is_exact { "minimal" } else { "not proved minimal" };
            let how = if count == states { "" } else { "; `--emit moore` writes it" };
            format!("as a Moore machine: {}, {claim}{how}\n", counted(count, "state"))
        }));
        let satisfiability = machine.satisfiability()?;
        summary += &(verdict(&design, satisfiability) + &footing);
        let mut json = Minimized {
            design: design.name(),
            states,
            exact: is_exact,
            lower_bound,
            moore_states: moore.map(|(count, _)| count),
            accepting: None,
            partial: None,
            satisfiability: satisfiability.map(Into::into),
            unique: None,
            undetermined: None,
            unreachable,
        };
        match machine.uniqueness() {
            None => {}
            Some(Uniqueness::Unique) => {
                summary += "the runs determine this machine: no other is as small\n";
                json.unique = Some(Some(true));
            }
            Some(Uniqueness::Ambiguous(run)) => {
                summary += &format!(
                    "two least machines give the runs, and differ on this input; add a run for it:\n{}",
                    run.table("of one", "of the other")
                );
                (json.unique, json.undetermined) = (Some(Some(false)), Some(Run::compared(&run)));
            }
            Some(_) => {
                summary +=
                    "whether the runs determine the least machine is not known within the limits\n";
                json.unique = Some(None);
            }
        }
        let working = output.explain.then(|| design.minimization(&options)).transpose()?;
        let working = working.map(|steps| super::words::after_subsets(&design, steps));
        let preview =
            Preview::of(if moore.is_some() { Format::Moore } else { Format::Aut }, 3 * states);
        let reply = self.deliver(
            Made {
                summary,
                json: json::of(&json),
                working,
                emit: &|format| machine.emit_with(format, &controls),
                preview,
            },
            output,
            format,
        );
        // The process is about to end, which frees a large machine faster than dropping it would.
        std::mem::forget(machine);
        reply
    }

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
