//! All that is known of a design, on one page.

use super::run::rows;
use super::simplify::MOST_EXPLAINED;
use super::{BuildOptions, Check, Design, Finding, Format, MinimizeOptions, Outcome, Run, Tested};
use super::{SimplifyOptions, TableOptions};
use crate::base::diagnostic::{MessageFormat, Report};
use crate::base::ports::specified;
use crate::base::working::{Markup, Working};
use crate::draw::{self, escaped};
use crate::formats::EmitOptions;
use crate::ir::logic::{Form, Test};

/// A longer text is cut after this many lines.
const MOST_LINES: usize = 2000;
/// Larger machines and networks are counted, and not shown.
const MOST_SHOWN: usize = 500;

const STYLE: &str = "body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: white; max-width: 70em; margin: 2em auto; padding: 0 1em }
h2 { border-bottom: 1px solid #ddd; margin-top: 1.8em } nav a { margin-right: 1em } figure, pre { margin: 1em 0; overflow: auto }
pre { background: #f5f7fa; padding: 1em; font-size: 14px } table { border-collapse: collapse; font-family: monospace }
th, td { border: 1px solid #ccc; padding: 0.15em 0.7em } th { background: #eef4fa } .note { color: #666 }";

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escaped(text))
}

fn listing(text: &str) -> String {
    let rest = text.lines().count().saturating_sub(MOST_LINES);
    let shown: String = text.split_inclusive('\n').take(MOST_LINES).collect();
    format!(
        "<pre>{}</pre>\n{}",
        escaped(&shown),
        if rest > 0 {
            paragraph(&format!("{rest} more lines are left out."))
        } else {
            String::new()
        }
    )
}

fn figure(svg: &str) -> String {
    format!("<figure>{svg}</figure>\n")
}

fn steps(working: &Working) -> String {
    match working.to_string() {
        text if text.lines().count() > MOST_LINES => listing(&text),
        _ => working.render(Markup::Html),
    }
}

impl Design {
    pub(crate) fn report(&self) -> Result<String, Report> {
        let (machine, network) = (self.minimize(), self.build_with(&BuildOptions::default()));
        let too_many = |count: usize, what: &str| {
            (count > MOST_SHOWN)
                .then(|| paragraph(&format!("There are {count} {what}, too many to show.")))
        };
        let of_machine = |format: Format, show: &dyn Fn(&str) -> String| {
            machine.clone().and_then(|it| {
                too_many(it.states(), "states").map_or_else(
                    || it.emit(format, &EmitOptions::default()).map(|it| show(&it.text)),
                    Ok,
                )
            })
        };
        let dfa = self.as_acceptor().map(|_| self.acceptor());
        let diagram = match dfa.clone() {
            None => of_machine(Format::Svg, &figure),
            Some(found) => found.and_then(|(least, dfa)| {
                let picture = || dfa.emit(&least, Format::Svg).map(|it| figure(&it.text));
                too_many(dfa.acceptor.states.len(), "states").map_or_else(picture, Ok)
            }),
        };
        let table = || -> Result<String, Report> {
            let least = machine.clone()?;
            let claim = if least.is_exact() { "minimal" } else { "not proved minimal" };
            let mut count = format!("States: {}, {claim}.", least.states());
            if let Some(moore) = least.moore() {
                count += &format!(" As a Moore machine: {}.", moore.states.machine.states());
            }
            if let Some(Ok((_, dfa))) = &dfa {
                let (states, mealy) = (dfa.acceptor.states.len(), least.states());
                count =
                    format!("States of the minimal DFA: {states}. As a Mealy machine: {mealy}.");
            }
            let table = match self.table(&TableOptions::default()) {
                Err(report) if report.is_limit() => of_machine(Format::Csv, &listing)?,
                table => steps(&table?.working),
            };
            Ok(table + &paragraph(&count))
        };
        let working = match self.checked().has_memory {
            false if self.checked().interface.inputs.width() <= MOST_EXPLAINED => {
                self.simplify(&SimplifyOptions::default()).map(|it| it.working())
            }
            _ => self.minimization(&MinimizeOptions::default()),
        };
        // The circuit comes from the Mealy machine, so its steps follow those of the DFA.
        let working = working.map(|mealy| {
            let mut all = Working::default();
            for part in self.explain_acceptor().into_iter().flatten().chain([mealy]) {
                all.append(part);
            }
            all
        });
        let excitation = network.as_ref().ok().map(|it| it.excitation());
        let excitation = excitation.filter(|it| !it.as_ref().is_ok_and(Working::is_empty));
        let schematic = network.and_then(|it| {
            let (gates, flip_flops) = (it.network.gates.len(), it.network.flip_flops.len());
            let proof = it
                .proof
                .map_or(String::new(), |proof| format!(" Checked against the source {proof}."));
            let picture = too_many(gates + flip_flops, "gates and flip-flops").map_or_else(
                || it.emit(Format::Svg, &EmitOptions::default()).map(|it| figure(&it.text)),
                Ok,
            )?;
            Ok(paragraph(&format!(
                "Gates: {gates}. Flip-flops: {flip_flops}. Depth: {}.{proof}",
                it.network.depth()
            )) + &picture)
        });
        let source = self.loaded.sources.text(self.checked().span.file);
        let mut sections = vec![
            (
                "Source",
                Ok(if source.is_empty() {
                    paragraph(self.loaded.sources.name(self.checked().span.file))
                } else {
                    listing(source)
                }),
            ),
            ("Equations", self.canonical_equations().map(|it| listing(&it))),
            ("Table", table()),
            ("Diagram", diagram),
            ("Working", working.map(|it| steps(&it))),
            ("Schematic", schematic),
            ("Tests", self.tests_section()),
        ];
        sections.splice(5..5, excitation.map(|it| ("Excitation", it.map(|it| steps(&it)))));
        sections.splice(
            1..1,
            (self.checked().form == Form::Net)
                .then(|| ("Net", self.picture().map(|it| figure(&it)))),
        );
        let links: String =
            sections.iter().map(|(title, _)| format!("<a href=\"#{title}\">{title}</a>")).collect();
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{0}</title>\n<style>\n{STYLE}\n</style>\n<h1>{0}</h1>\n<nav>{links}</nav>\n",
            escaped(self.name())
        );
        for (title, body) in sections {
            let body = body.or_else(|it| {
                if it.is_limit() {
                    Ok(format!(
                        "<p class=\"note\">{}</p>\n",
                        escaped(it.render(MessageFormat::Short).trim())
                    ))
                } else {
                    Err(it)
                }
            })?;
            page += &format!("<h2 id=\"{title}\">{title}</h2>\n{body}");
        }
        Ok(page + "</html>\n")
    }

    fn tests_section(&self) -> Result<String, Report> {
        let timing = |run: &Run| {
            if run.ticks > MOST_SHOWN {
                listing(&run.to_string())
            } else {
                figure(&draw::timing_diagram(self.name(), &run.signals()))
            }
        };
        let (mut text, mut tests) = (String::new(), self.tests().iter());
        let Tested { findings, grounds } = self.test(false, &[])?;
        for finding in findings {
            let test = (finding.kind == Check::Test).then(|| tests.next()).flatten();
            let run = match finding.outcome {
                Outcome::Passed => test.map(|it| self.run_of(it)).transpose()?,
                _ => finding.outcome.run().cloned(),
            };
            let Finding { line, subject, outcome, .. } = finding;
            text += &paragraph(&format!("Line {line}: {subject}: {outcome}."));
            text.extend(run.as_ref().filter(|it| it.ticks > 0).map(timing));
        }
        if grounds.is_qualified() {
            text += &listing(&format!("{grounds}{}", grounds.warnings));
        }
        Ok(if text.is_empty() { paragraph("There are no tests or assertions.") } else { text })
    }

    fn run_of(&self, test: &Test) -> Result<Run, Report> {
        let (interface, mut simulation) = (&self.checked().interface, self.simulation()?);
        let inputs = rows(&interface.inputs, test.ticks.iter().map(|it| specified(&it.inputs)));
        let outputs = rows(
            &interface.outputs,
            test.ticks.iter().map(|it| simulation.step(&it.inputs).to_vec()),
        );
        Ok(Run { ticks: test.ticks.len(), inputs, outputs, ..Run::default() })
    }
}
