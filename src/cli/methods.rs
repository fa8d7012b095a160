//! `build --compare`, and `build` in contacts.

use aut::{BuildOptions, Design, Format, Method, Report};

use super::arguments::{Output, Synthesis};
use super::json::Named;
use super::json::results::{BuiltInContacts, Compared, ContactMethod, ContactOutput, GateMethod};
use super::json::studies::Triple;
use super::make::{Made, Preview};
use super::studies::with_strips;
use super::{Reply, Session, Status, counted, json};

/// A method that refuses a design, or passes a limit on it, does not apply.
fn applied<T>(result: Result<T, Report>) -> Result<Option<T>, Report> {
    result.map(Some).or_else(|report| if report.is_internal() { Err(report) } else { Ok(None) })
}

/// Without `options`, only the methods for contacts. Those are left out if a basis is given.
pub(super) fn compare(
    design: &Design,
    options: Option<BuildOptions>,
    footing: &str,
) -> Result<Reply, Report> {
    let (mut text, mut gates, mut contacts, mut estimate) =
        (format!("{}\n", design.name()), Vec::new(), Vec::new(), None);
    for (mut options, &method) in options.iter().cycle().cloned().zip(Method::FOR_GATES) {
        options.method = method;
        let built = design.build_with(&options);
        let Some(network) = (if method == Method::Auto { Some(built?) } else { applied(built)? })
        else {
            continue;
        };
        text.extend(
            gates.is_empty().then_some("  method              gates  flip-flops  depth     cost\n"),
        );
        text += format!(
            "  {:<16}{:>9}{:>12}{:>7}{:>9}  {}",
            method.name(),
            network.gates(),
            network.flip_flops(),
            network.depth(),
            network.cost(),
            network.notes().first().map_or("", String::as_str)
        )
        .trim_end();
        text.push('\n');
        gates.push(GateMethod {
            method: method.name(),
            gates: network.gates(),
            flip_flops: network.flip_flops(),
            depth: network.depth(),
            cost: network.cost(),
        });
        estimate = estimate.or(network.estimate());
    }
    text.extend(
        estimate.map(|it| {
            format!("  {:<16}{it:>37}  ρ·2^n/n, which holds only as n grows\n", "estimate")
        }),
    );
    for &method in Method::FOR_CONTACTS[1..]
        .iter()
        .filter(|_| options.as_ref().is_none_or(|it| it.basis.is_none()))
    {
        let built = design.build_contacts(method);
        let Some(circuit) = (if method == Method::Cascade && options.is_none() {
            Some(built?)
        } else {
            applied(built)?
        }) else {
            continue;
        };
        let load = circuit.load().iter().map(|&(_, count)| count).max().unwrap_or(0);
        text.extend(
            contacts.is_empty().then_some("\n  in contacts      contacts  most on a relay\n"),
        );
        text += &format!("  {:<16}{:>9}{load:>17}\n", method.name(), circuit.contacts());
        contacts.push(ContactMethod {
            method: method.name(),
            contacts: circuit.contacts(),
            most_load: load,
        });
    }
    text.extend(
        options.is_none_or(|it| !it.unchecked).then_some("each was checked against the source\n"),
    );
    Ok(Reply {
        status: Status::Yes,
        text: text + footing,
        json: json::of(&Compared {
            design: design.name(),
            methods: gates,
            contact_methods: contacts,
            estimate,
        }),
    })
}

impl Session {
    pub(super) fn build_contacts(
        &self,
        design: &Design,
        synthesis: &Synthesis,
        footing: &str,
        output: &Output,
        format: Option<Format>,
    ) -> Result<Reply, Report> {
        if synthesis.basis.as_deref().is_some_and(|it| it != "contacts") {
            return Err(Report::usage(
                format!("`{}` builds contacts, and takes no other basis", synthesis.method.name()),
                None,
            ));
        } else if synthesis.max_levels.is_some() {
            return Err(Report::usage(
                "a circuit of contacts has no levels of gates, so `--max-levels` has nothing to act on",
                Some("leave it out"),
            ));
        } else if synthesis.compare {
            return compare(design, None, footing);
        }
        let circuit = match synthesis.strips {
            Some((k, s)) if synthesis.method == Method::Auto => {
                design.build_contacts_in_strips(Method::Lupanov, k, s)?
            }
            Some((k, s)) => design.build_contacts_in_strips(synthesis.method, k, s)?,
            None => design.build_contacts(synthesis.method)?,
        };
        let load: Vec<String> =
            circuit.load().iter().map(|(name, count)| format!("{name} {count}")).collect();
        let mut summary =
            format!("{}: {}\n", design.name(), counted(circuit.contacts(), "contact"));
        summary.extend(circuit.working().iter().take(16).map(|(name, method, words)| {
            format!(
                "{name} by {}{}{words}\n",
                method.name(),
                if words.is_empty() { "" } else { ": " }
            )
        }));
        summary += &format!(
            "contacts on each relay: {}\nchecked against the source {}\n{footing}",
            load.join(", "),
            circuit.proof()
        );
        let outputs = circuit
            .working()
            .iter()
            .map(|(name, method, words)| ContactOutput {
                output: name.clone(),
                method: method.name(),
                notes: words.clone(),
            })
            .collect();
        let triples = circuit.triples().iter().map(|it| Triple {
            output: &it.output,
            terms: &it.terms,
            case: it.case,
            repeat: &it.repeat,
        });
        let json = json::of(&BuiltInContacts {
            design: design.name(),
            gates: 0,
            flip_flops: 0,
            depth: 0,
            contacts: circuit.contacts(),
            load: Named(circuit.load()),
            outputs,
            triples: (synthesis.method == Method::Hanko).then(|| triples.collect()),
            proof: circuit.proof().to_string(),
        });
        let working = Some(circuit.explain())
            .filter(|it| output.explain && (synthesis.strips.is_some() || !it.is_empty()));
        if output.explain && working.is_none() {
            self.pass_over(
                &["--explain"],
                "only `--method hanko` and `--strips` have steps to show",
            );
        }
        let preview = Preview::of(Format::Aut, circuit.contacts());
        let made = Made { summary, json, working, emit: &|format| circuit.emit(format), preview };
        self.deliver(with_strips(made, design, synthesis.strips)?, output, format)
    }
}
