//! Options that the others leave nothing to act on. They draw a warning and no error, since scripts may give them.

use aut::{Encoding, Method, Report};

use super::Session;
use super::arguments::{Command, Output, Questions, Source, Synthesis};
use super::words::are_words;

/// Flags, and why they have no effect.
type Idle = (Vec<&'static str>, &'static str);

/// The names of those that are given.
pub(super) fn given(flags: &[(&'static str, bool)]) -> Vec<&'static str> {
    flags.iter().filter(|(_, is_given)| *is_given).map(|&(name, _)| name).collect()
}

impl Session {
    pub(super) fn pass_over(&self, flags: &[&str], reason: &str) {
        let names = Vec::from_iter(flags.iter().map(|flag| format!("`{flag}`")));
        let subject = match &names[..] {
            [] => return,
            [only] => format!("{only} has"),
            [others @ .., last] => format!("{} and {last} have", others.join(", ")),
        };
        self.tell(&Report::passed_over(format!("{subject} no effect: {reason}")));
    }

    pub(super) fn warn_of_idle_options(&self, command: &Command) {
        let explain = |output: &Output| given(&[("--explain", output.explain)]);
        let (flags, reason) = match command {
            Command::Build { synthesis, output, .. } => of_building(synthesis, output),
            Command::Solve(own) if own.sought() == aut::Sought::Verdict => {
                let mut flags = [own.synthesis.given(), explain(&own.output)].concat();
                flags.retain(|&it| it != "--effort");
                (flags, "`--verdict-only` builds nothing")
            }
            Command::Solve(own) => of_building(&own.synthesis, &own.output),
            Command::Analyze { source, questions, output } => {
                of_analysis(source, questions, output)
            }
            Command::Simplify { form, .. } if form.coefficients => {
                (given(&[("--hazards", form.hazards)]), "`--coefficients` gives only the sums")
            }
            Command::Sim { stimulus, output, .. } if !are_words(&stimulus.rows) => {
                (explain(output), "only the words of an acceptor have steps; try `--watch`")
            }
            Command::Draw { output, .. } => (explain(output), "a picture has no steps to show"),
            Command::Report { output, .. } => (explain(output), "the page always has the working"),
            _ => return,
        };
        self.pass_over(&flags, reason);
    }
}

fn of_building(synthesis: &Synthesis, output: &Output) -> Idle {
    let among = |names: &[&str]| {
        Vec::from_iter(synthesis.given().into_iter().filter(|it| names.contains(it)))
    };
    // These two codes are found by a search, which follows the aim.
    let searches = matches!(synthesis.encoding, Encoding::Adjacent | Encoding::Dependence);
    if synthesis.compare {
        (given(&[("--explain", output.explain)]), "`--compare` shows only sizes; pick a `--method`")
    } else if synthesis.is_for_contacts() {
        let mut flags = among(&["--optimize", "--effort", "--fan-in"]);
        flags.extend(among(&["--encoding", "--codes", "--flip-flop", "--safe"]));
        flags.extend(synthesis.unchecked.then_some("--unchecked"));
        (
            flags,
            "a circuit of contacts depends only on `--method` and `--strips`, and is always checked",
        )
    } else if matches!(synthesis.basis.as_deref(), Some("cores" | "r-cores")) {
        (among(&["--fan-in"]), "a core takes a whole product")
    } else if synthesis.method != Method::Auto && !searches {
        (among(&["--optimize"]), "the circuit of a `--method` is left as it is")
    } else {
        Idle::default()
    }
}

/// `analyze` answers one kind of question: the first of these that is asked.
fn of_analysis(source: &Source, questions: &Questions, output: &Output) -> Idle {
    let condition = given(&[
        ("--minimize", questions.minimize.is_some()),
        ("--maximize", questions.maximize.is_some()),
        ("--emit", output.emit.is_some()),
        ("--output", output.path.is_some()),
    ]);
    let codes = given(&[("--codes", !questions.codes.is_empty())]);
    let properties = given(&[
        ("--distinguish", questions.distinguish.is_some()),
        ("--periodic", questions.periodic.is_some()),
        ("--expand", !questions.expand.is_empty()),
    ]);
    let explain = given(&[("--explain", output.explain)]);
    if questions.complete.is_some() {
        let derived = given(&[
            ("--wires", !source.wires.is_empty()),
            ("--beside", !source.beside.is_empty()),
            ("--then", !source.then.is_empty()),
            ("--unroll", source.unroll.is_some()),
        ]);
        ([condition, codes, properties, derived].concat(), "`--complete` asks only about a set")
    } else if !condition.is_empty() {
        ([codes, properties, explain].concat(), "this asks only about a condition")
    } else if !codes.is_empty() {
        ([properties, explain].concat(), "`--codes` asks only about races")
    } else {
        Idle::default()
    }
}
