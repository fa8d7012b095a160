//! Acceptors on the command line: regular expressions for files, `sim` on words, and what `equiv` says.

use std::io;
use std::path::Path;

use aut::{Design, Languages, Report, Working};

use super::arguments::{Output, Stimulus};
use super::json::runs::{self, Equivalence, Run};
use super::make::{Made, Preview};
use super::{Reply, Session, Status, json};

/// The name under which an expression of the command line is loaded.
pub(super) const EXPRESSION: &str = "expression.regex";

/// What follows `regex:`, unless the whole is the name of a file.
pub(super) fn expression(argument: &Path) -> Option<&str> {
    argument.to_str()?.strip_prefix("regex:").filter(|_| !argument.exists())
}

/// Says how to give a design, a formula or an expression, if that is what the name of a missing file looks like.
pub(super) fn explained(path: &Path, cause: io::Error) -> io::Error {
    let name = path.to_string_lossy();
    let advice = match super::verdict::split_name(path) {
        (file, Some(design)) if file.is_file() => {
            format!("this command picks a design as `{} --top {design}`", file.display())
        }
        _ if name.contains(['.', '/']) => return cause,
        _ if name.contains(['&', '!', '\'']) || name.contains("->") => {
            "a formula goes into `aut repl`, into source as `function f(a, b) = ...;`, or into a `.ltlf` file".to_owned()
        }
        _ if name.contains(['*', '|', '(', '+']) => format!("a regular expression is `regex:{name}`"),
        _ => return cause,
    };
    io::Error::other(format!("no such file; {advice}"))
}

/// Whether the arguments of `sim` are words, and no rows.
pub(super) fn are_words(arguments: &[String]) -> bool {
    !arguments.is_empty() && arguments.iter().all(|it| !it.contains('='))
}

/// The steps of a design, after those that make a DFA of it if it is an acceptor.
pub(super) fn after_subsets(design: &Design, steps: Working) -> Working {
    let mut all = design.explain_subsets().unwrap_or_default();
    all.append(steps);
    all
}

impl Session {
    pub(super) fn read_words(
        &self,
        design: &Design,
        stimulus: &Stimulus,
        output: &Output,
    ) -> Result<Reply, Report> {
        let is_run = stimulus.ticks.is_some() || !stimulus.watch.is_empty();
        if is_run || output.path.is_some() || output.emit.is_some() {
            let hint = format!("give it as a row, such as `{}=WORD`", design.inputs()[0].name());
            return Err(Report::usage("a word gets only a verdict, and no trace", Some(&hint)));
        }
        let (mut summary, mut working, mut words) = (String::new(), Working::default(), Vec::new());
        for word in &stimulus.rows {
            let reading = design.read_word(word)?;
            let verdict = match (reading.is_accepted, reading.unknown_letter) {
                (true, _) => "accepted".to_owned(),
                (false, None) => "rejected".to_owned(),
                (false, Some(letter)) => {
                    format!("rejected, since `{letter}` is not in the alphabet")
                }
            };
            summary += &format!("{}: {verdict}\n", reading.word);
            working.append(reading.working);
            words.push(runs::Word { word: reading.word, accepted: reading.is_accepted });
        }
        let status = if words.iter().all(|it| it.accepted) { Status::Yes } else { Status::No };
        let made = Made {
            summary,
            json: json::of(&runs::Words { design: design.name(), words }),
            working: output.explain.then_some(working),
            emit: &|_| Ok(aut::Emitted::default()),
            preview: Preview::Nothing,
        };
        Ok(Reply { status, ..self.deliver(made, output, None)? })
    }
}

/// What `equiv` says of two acceptors of these names.
pub(super) fn compared(found: Languages, [first, second]: [String; 2]) -> Reply {
    let difference = match found {
        Languages::Differ(difference) => *difference,
        Languages::Same(proof) => {
            let text = format!("{first} and {second} accept the same words\nproved {proof}\n");
            let verdict =
                Equivalence { equivalent: true, proof: Some(proof), counterexample: None };
            return Reply { status: Status::Yes, text, json: json::of(&verdict) };
        }
    };
    let (word, run) = (difference.word, difference.run);
    let what = match run.ticks {
        0 => "the empty word",
        _ if run.may_be_shorter => "this word, which may not be a shortest one",
        _ => "this shortest word",
    };
    let (accepted_by, taker, other) = match difference.first_accepts {
        true => ("specification", &first, &second),
        false => ("implementation", &second, &first),
    };
    let cause = difference.unknown_letter.map(|it| format!(", which has no letter `{it}`"));
    let text = format!(
        "{second} differs from {first} on {what}: {word}\n  accepted by {taker}\n  rejected by {other}{}\n",
        cause.unwrap_or_default()
    );
    let counterexample = Some(Run::compared(&run));
    let verdict = Equivalence { equivalent: false, proof: None, counterexample };
    Reply {
        status: Status::No,
        text,
        json: json::of(&runs::Difference { verdict, word, accepted_by }),
    }
}
