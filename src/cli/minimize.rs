//! `minimize`.

use aut::{Format, Machine, MinimizeOptions, Report, Uniqueness};

use super::acceptor::verdict;
use super::arguments::{Controls, Output, Source};
use super::json::results::Minimized;
use super::json::runs::Run;
use super::make::{Made, Preview};
use super::{Reply, Session, counted, json};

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
}
