//! A diagram with outputs on its edges or on its states, to a machine.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagram::{Diagram, fail};
use super::graph::Key;
use super::{label, split_label};
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::Limit;
use crate::base::ports::{Interface, Type};
use crate::formats::lettered::{self, Side, Step};
use crate::formats::{Input, slips};
use crate::ir::machine::Machine;

/// The name and the output of each node that has one. Empty if the outputs are on the edges.
#[derive(Default)]
pub(super) struct Outputs {
    of_nodes: FxHashMap<usize, [String; 2]>,
    are_on_all_states: bool,
}

impl Outputs {
    /// With `is_literal`, labels are taken as they are written.
    pub(super) fn of(diagram: &Diagram<'_>, is_literal: bool) -> Self {
        let is_record = |node: usize| diagram.attribute(node, Key::Shape).ends_with("record");
        let are_records = diagram.states.iter().all(|&state| is_record(state));
        if !are_records && diagram.transitions.iter().all(|it| it.label.contains('/')) {
            return Self::default();
        }
        // In an acceptor, a second line is a remark.
        let may_use_lines = !diagram.accepts.contains(&true)
            && !diagram.transitions.iter().any(|it| it.label.contains('/'));
        let parts = |node: usize| {
            let text: Cow<'_, str> = match (is_literal, is_record(node)) {
                (true, _) => diagram.written(node).into(),
                (_, true) if !diagram.is_html(node) => {
                    label::record_fields(&diagram.label(node)).into()
                }
                _ => diagram.label(node),
            };
            let text = text.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(&text);
            let (by_bar, by_slash) = (text.split_once('|'), split_label(text));
            let parts = if is_record(node) { by_bar.or(by_slash) } else { by_slash.or(by_bar) };
            let (name, output) = parts.or(text.split_once('\n').filter(|_| may_use_lines))?;
            Some((node, [name, output].map(|part| part.trim().replace('\n', " "))))
        };
        let of_nodes: FxHashMap<_, _> = diagram.states.iter().copied().filter_map(parts).collect();
        Self { are_on_all_states: of_nodes.len() == diagram.states.len(), of_nodes }
    }

    pub(super) fn are_on_all_states(&self) -> bool {
        self.are_on_all_states
    }
}

pub(super) fn read(
    input: &Input<'_>,
    mut diagram: Diagram<'_>,
    outputs: Outputs,
    declared: Option<Interface>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Machine, Diagnostic> {
    diagram.put_initial_first(warnings)?;
    let declared = declared.filter(|declared| {
        let sides = [&declared.inputs, &declared.outputs];
        sides.iter().all(|it| matches!(it[..], [ref port] if matches!(port.kind, Type::Letter(_))))
    });
    if declared.is_none() {
        diagram.require_labels("write `[label=\"input/output\"]`")?;
        diagram.transitions.first().ok_or_else(|| diagram.lacks_transitions())?;
    }
    let (is_moore, nodes) = (outputs.are_on_all_states, &diagram.graph.nodes);
    let mut steps = steps(input, &diagram, &outputs, declared.is_some(), warnings)?;
    if declared.is_none() {
        steps = with_lists_parted(input, steps, warnings)?;
        warnings.extend(doubt(&steps));
    }
    if let Some(&state) = diagram.states.iter().find(|&&state| diagram.accepts[state]) {
        let message = format!("that `{}` accepts is passed over", diagram.id(state));
        let warning = Diagnostic::new(Code::Skipped, message);
        warnings.push(
            warning.label(nodes[state].span, "a machine with outputs has no accepting states"),
        );
    }
    steps.extend(diagram.states.iter().enumerate().filter(|_| is_moore).map(|(from, node)| Step {
        from,
        letter: None,
        next: None,
        output: Some(&outputs.of_nodes[node][1]),
        span: nodes[*node].span,
    }));
    let interface = declared.unwrap_or_else(|| Interface {
        name: input.design_name(),
        inputs: Side::Input.of_letters(steps.iter().filter_map(|step| step.letter)),
        outputs: Side::Output.of_letters(steps.iter().filter_map(|step| step.output)),
    });
    let label = |node: &usize| match is_moore {
        true => outputs.of_nodes[node][0].clone().into(),
        false => diagram.label(*node),
    };
    let names = diagram.names(diagram.states.iter().map(label).collect());
    let states =
        names.iter().zip(&diagram.states).map(|(name, &it)| (&**name, nodes[it].is_declared));
    lettered::machine(input, interface, &states.collect::<Vec<_>>(), &steps, warnings)
}

fn steps<'a>(
    input: &Input<'_>,
    diagram: &'a Diagram<'_>,
    outputs: &Outputs,
    is_literal: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Step<'a>>, Diagnostic> {
    let (places, mut steps, mut pieces, mut doubt) =
        (diagram.places(), Vec::new(), Vec::new(), None);
    for transition in &diagram.transitions {
        let (text, span) =
            (if is_literal { transition.written } else { &transition.label }, transition.span);
        if is_literal || outputs.are_on_all_states {
            pieces.push(text.trim());
        } else if label::transitions(text, &mut pieces) && doubt.is_none() {
            doubt = Some(taken_as(text, &pieces, "transitions", span));
        }
        let [from, next] = transition.ends.map(|node| places[node]);
        for piece in pieces.drain(..) {
            let (letter, output) = match split_label(piece) {
                _ if outputs.are_on_all_states => (piece, None),
                Some((letter, output)) => (letter, Some(output)),
                None => return Err(lacks_output(diagram, outputs, span)),
            };
            steps.extend(from.map(|from| Step { from, letter: Some(letter), next, output, span }));
        }
        input.limits.admit(Limit::Nodes, steps.len()).map_err(|limit| input.over_limit(limit))?;
    }
    warnings.extend(doubt);
    Ok(steps)
}

fn lacks_output(diagram: &Diagram<'_>, outputs: &Outputs, edge: Span) -> Diagnostic {
    let lacking = diagram.states.iter().find(|state| !outputs.of_nodes.contains_key(state));
    match lacking.filter(|_| 2 * outputs.of_nodes.len() >= diagram.states.len()) {
        Some(&state) => {
            let (id, span) = (diagram.id(state), diagram.graph.nodes[state].span);
            fail(
                span,
                &format!("the state `{id}` has no output"),
                "label it `name|output`, like the others",
            )
            .suggest(id, diagram.states.iter().map(|&other| diagram.id(other)))
        }
        None => fail(
            edge,
            "this edge has no output",
            "a Mealy machine has `input/output` on each edge, a Moore machine `name|output` on each state, and an acceptor double circles",
        ),
    }
}

fn guess(message: String, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Guessed, message.replace('\n', "\\n")).label(span, "on this edge")
}

fn taken_as(text: &str, pieces: &[&str], noun: &str, span: Span) -> Diagnostic {
    let message =
        format!("`{text}` is taken as {} {noun}, the first `{}`", pieces.len(), pieces[0]);
    guess(message, span)
}

/// `a,b` is two letters, unless that gives a state some letter twice, as with `0,0` and `0,1`.
fn with_lists_parted<'a>(
    input: &Input<'_>,
    steps: Vec<Step<'a>>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Step<'a>>, Diagnostic> {
    let text = |step: &Step<'a>| step.letter.unwrap_or_default();
    let is_list = |step: &&Step<'a>| {
        text(step).contains([',', '\n', '|']) && label::letters(text(step)).len() > 1
    };
    let Some(first) = steps.iter().find(is_list) else { return Ok(steps) };
    if steps.iter().any(|step| slips::looks_like_a_formula(text(step))) {
        return Ok(steps);
    }
    let alone: FxHashSet<&str> = steps.iter().filter(|step| !is_list(step)).map(text).collect();
    let parts_occur = steps
        .iter()
        .filter(is_list)
        .any(|step| label::letters(text(step)).iter().any(|it| alone.contains(it)));
    let (mut parted, mut seen) = (Vec::new(), FxHashSet::default());
    for step in &steps {
        for letter in label::letters(text(step)) {
            if !seen.insert((step.from, letter)) {
                let message = format!("`{}` is taken as one letter", text(first));
                let hint = format!(
                    "as lists, the labels would give one state two transitions for `{letter}`"
                );
                let are_tuples = alone.is_empty()
                    && label::letters(text(step)).len() == label::letters(text(first)).len();
                warnings.extend(
                    (parts_occur || !are_tuples).then(|| guess(message, first.span).hint(hint)),
                );
                return Ok(steps);
            }
            parted.push(Step { letter: Some(letter), ..*step });
        }
        input.limits.admit(Limit::Nodes, parted.len()).map_err(|limit| input.over_limit(limit))?;
    }
    if !parts_occur {
        let warning = taken_as(text(first), &label::letters(text(first)), "letters", first.span);
        warnings.push(warning.hint("if it is one letter, put it between brackets"));
    }
    Ok(parted)
}

/// A warning for the first text that is taken as a letter, but looks like something else.
fn doubt(steps: &[Step<'_>]) -> Option<Diagnostic> {
    let letters: FxHashSet<&str> = steps.iter().filter_map(|step| step.letter).collect();
    let odd: FxHashMap<&str, &str> =
        letters.iter().filter_map(|&it| Some((it, slips::other_meaning(it, &letters)?))).collect();
    steps.iter().find_map(|step| {
        let hides_transition = |output: &&str| {
            let last_word = |(before, _)| str::trim_end(before).rsplit_once([' ', ',', ';', '\n']);
            output
                .split_once('/')
                .and_then(last_word)
                .is_some_and(|(_, word)| letters.contains(word))
        };
        let (text, meaning) = match step.output.filter(hides_transition) {
            Some(output) => (output, &"a further transition"),
            None => (step.letter?, odd.get(step.letter?)?),
        };
        Some(guess(format!("`{text}` is taken as one letter, and not as {meaning}"), step.span))
    })
}
