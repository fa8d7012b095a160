//! `analyze`.

use aut::{Design, MinimizeOptions, Objective, Report};

use super::arguments::{Output, Questions, Source};
use super::function::{function_json, function_text};
use super::json::Named;
use super::json::analysis::{Analysis, Net, Race, Races};
use super::json::runs::Run;
use super::{Reply, Session, Status, idle, json};

/// A list in the text is cut after this many items. JSON has them all.
const MOST_ITEMS: usize = 16;

pub(super) fn some_of(items: &[String]) -> String {
    match items.len() {
        0 => "none".to_owned(),
        1..=MOST_ITEMS => items.join(" "),
        count => format!("{} ... ({count} in all)", items[..MOST_ITEMS].join(" ")),
    }
}

impl Session {
    pub(super) fn analyze(
        &mut self,
        source: &Source,
        questions: &Questions,
        output: &Output,
    ) -> Result<Reply, Report> {
        if let Some(names) = &questions.complete {
            return self.completeness(&source.file, names, output);
        }
        if let Some(outer) = &questions.through {
            return self.expand_through(source, &questions.expand, outer, output);
        }
        let format = output.format("analyze", Design::CONDITION_FORMATS)?;
        let design = self.design(source)?;
        self.tell(&design.grounds().warnings);
        let objective = questions
            .minimize
            .clone()
            .map(Objective::Minimize)
            .or(questions.maximize.clone().map(Objective::Maximize));
        if format.is_some() || objective.is_some() {
            return self.condition(&design, objective.as_ref(), output, format);
        }
        if !questions.codes.is_empty() {
            let reply = races(&design, &questions.codes)?;
            return Ok(Reply { text: output.verbatim(reply.text), ..reply });
        }
        let machine = design.minimize()?;
        let found = machine.analyze()?;
        let (weight, lower_bound) = (machine.states(), machine.lower_bound());
        let recurrent = found.closed_sets.concat();
        let mut json = Analysis {
            design: design.name(),
            weight,
            exact: machine.is_exact(),
            lower_bound,
            distinguishability: found.distinguishability,
            reachability: found.reachability,
            unreachable: &found.unreachable,
            transient: &found.transient,
            recurrent: &recurrent,
            closed_sets: &found.closed_sets,
            memoryless: found.is_memoryless,
            constant: found.is_constant,
            moore: found.is_moore,
            stable: found.is_stable,
            same_tick: Named(found.same_tick.clone()),
            net: None,
            response: None,
            traces: None,
            distinguishing_word: None,
            functions: None,
            equations: None,
            working: None,
        };
        let mut text = format!("{}\n", design.name());
        let mut line = |title: &str, value: &str| text += &format!("  {title:<20} {value}\n");
        let degree = |it: Option<usize>| {
            it.map_or("not found within `--max-nodes`".to_owned(), |it| it.to_string())
        };
        let yes = |holds: bool| if holds { "yes" } else { "no" };
        line(
            "weight",
            &if machine.is_exact() {
                weight.to_string()
            } else {
                format!("between {lower_bound} and {weight}")
            },
        );
        line("distinguishability", &degree(found.distinguishability));
        line("reachability", &degree(found.reachability));
        line("unreachable states", &some_of(&found.unreachable));
        line("transient states", &some_of(&found.transient));
        line("recurrent states", &some_of(&recurrent));
        line(
            "closed sets",
            &some_of(
                &found
                    .closed_sets
                    .iter()
                    .map(|set| format!("{{{}}}", some_of(set)))
                    .collect::<Vec<_>>(),
            ),
        );
        line("memoryless", yes(found.is_memoryless));
        line("constant", yes(found.is_constant));
        line("Moore", yes(found.is_moore));
        line("stable", yes(found.is_stable));
        for (output, inputs) in &found.same_tick {
            line(
                "in the same tick",
                &format!(
                    "{output} depends on {}",
                    if inputs.is_empty() { "no input".to_owned() } else { some_of(inputs) }
                ),
            );
        }
        if let Some(net) = &found.net {
            json.net = Some(Net {
                memory_size: net.memory_size,
                ranks: &net.ranks,
                channels: net.channels,
                wiring_faults: net.channels.map(|_| &net.wiring_faults[..]),
            });
            line("memory size", &net.memory_size.to_string());
            if let Some(channels) = net.channels {
                line("input channels", &channels.to_string());
                line("wiring rules", if net.wiring_faults.is_empty() { "hold" } else { "BROKEN" });
                net.wiring_faults.iter().for_each(|fault| line("", fault));
            }
            net.ranks
                .iter()
                .enumerate()
                .for_each(|(rank, wires)| line(&format!("rank {rank}"), &some_of(wires)));
        }
        if let Some(input) = &questions.periodic {
            let response = machine.respond(input)?;
            line("response", &format!("{input} gives {response}"));
            json.response = Some(response);
        }
        if let Some((words, traces)) = super::acceptor::traces(&design, &machine)? {
            text += &words;
            json.traces = Some(traces);
        }
        if let Some([one, other]) = questions.distinguish.as_deref() {
            let run = machine.distinguish(one, other)?;
            json.distinguishing_word = Some(run.as_ref().map(Run::compared));
            text += &run.map_or(format!("\nno input tells {one} from {other}\n"), |run| {
                format!(
                    "\na shortest input that tells {one} from {other}:\n{}",
                    run.table(&format!("from {one}"), &format!("from {other}"))
                )
            });
        }
        let functions = machine.functions(&questions.expand)?;
        if functions.is_empty() {
            let expand = idle::given(&[("--expand", !questions.expand.is_empty())]);
            self.pass_over(&expand, "only the outputs of a design without memory are expanded");
        } else {
            text.extend(functions.iter().map(|it| function_text(it, output.explain)));
            json.functions = Some(functions.iter().map(function_json).collect());
        }
        if !source.wires.is_empty() {
            let equations = design.canonical_equations()?;
            text += &format!("\n{equations}");
            json.equations = Some(equations);
        }
        let mut text = output.verbatim(text);
        if output.explain && functions.is_empty() {
            let working = design.minimization(&MinimizeOptions::default())?.render(output.markup);
            text += &format!("\n{working}");
            json.working = Some(working);
        }
        Ok(Reply {
            status: if found.net.as_ref().is_some_and(|it| !it.wiring_faults.is_empty()) {
                Status::No
            } else {
                Status::Yes
            },
            text,
            json: json::of(&json),
        })
    }
}

fn races(design: &Design, codes: &[(String, String)]) -> Result<Reply, Report> {
    let races = design.races(codes)?;
    let text = format!(
        "{}: {}\n{}",
        design.name(),
        super::counted(races.len(), "critical race"),
        races.iter().map(|it| format!("  {it}\n")).collect::<String>()
    );
    let list = races
        .iter()
        .map(|race| Race { input: &race.input, transitions: &race.transitions })
        .collect();
    Ok(Reply {
        status: if races.is_empty() { Status::Yes } else { Status::No },
        text,
        json: json::of(&Races { design: design.name(), race_free: races.is_empty(), races: list }),
    })
}
