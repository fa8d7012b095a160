//! A diagram with accepting states, in each tool's dialect, to an automaton.

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagram::{Diagram, Transition, fail};
use super::graph::Key;
use super::machine::{self, Outputs};
use super::{formula, label};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limit::Bounded;
use crate::base::ports::{Ports, Type};
use crate::base::support::{counted, with_stack_for};
use crate::engines::diagram::{Bdd, Level};
use crate::formats::lettered::Side;
use crate::formats::nfa::{Nfa, State, is_empty_word};
use crate::formats::{Input, Read, slips};
use crate::ir::machine::nfa::Notation;

pub(super) fn read(
    input: &Input<'_>,
    diagram: Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let labels = || diagram.transitions.iter().map(|transition| &*transition.label);
    let has_connective = |label: &str| label.contains(['&', '!', '~', '¬', '∧', '∨']);
    if labels().any(has_connective) && labels().all(|label| formula::atoms(label).is_some()) {
        with_formulas(input, diagram, warnings)
    } else {
        with_letters(input, diagram, warnings)
    }
}

/// `add` puts in the arcs of one transition, given the numbers of its ends.
fn automaton(
    input: &Input<'_>,
    diagram: &Diagram<'_>,
    (inputs, notation): (Ports, Notation),
    warnings: &mut Vec<Diagnostic>,
    mut add: impl FnMut(&mut Nfa, [usize; 2], &str) -> Bounded<()>,
) -> Result<Read, Diagnostic> {
    let width = input.admit_width(inputs.width(), diagram.graph.span)?;
    let (mut nfa, places) = (input.acceptor(inputs), diagram.places());
    nfa.notation = notation;
    let names = diagram.names(diagram.states.iter().map(|&state| diagram.label(state)).collect());
    nfa.states.extend(diagram.states.iter().zip(names).map(|(&node, name)| State {
        name: name.into_owned(),
        is_initial: false,
        accepts: diagram.accepts[node],
        is_declared: diagram.graph.nodes[node].is_declared,
        place: diagram.graph.nodes[node].span,
    }));
    for state in diagram.initial.iter().filter_map(|&(node, _)| places[node]) {
        nfa.states[state].is_initial = true;
    }
    with_stack_for(width, || {
        diagram.transitions.iter().try_for_each(|it| match it.ends.map(|node| places[node]) {
            [Some(from), Some(to)] => add(&mut nfa, [from, to], &it.label),
            _ => Ok(()),
        })
    })
    .map_err(|limit| input.over_limit(limit))?;
    input.accepting(nfa, warnings)
}

/// The first node of an acceptor is often a final one, since those are declared together.
fn guess_initial(
    diagram: &mut Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let first = diagram.transitions.first().ok_or_else(|| diagram.lacks_transitions())?.ends[0];
    diagram.guess_initial(first, "that of the first edge", warnings);
    Ok(())
}

fn with_letters(
    input: &Input<'_>,
    mut diagram: Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    diagram.require_labels("give it a letter, or `ε` for an empty move")?;
    guess_initial(&mut diagram, warnings)?;
    let all = || {
        let listed = diagram.transitions.iter().flat_map(|transition| {
            label::letters(&transition.label).into_iter().map(|letter| (letter, transition.span))
        });
        listed.filter(|&(letter, _)| !is_empty_word(letter))
    };
    let letters: FxHashSet<&str> = all().map(|(letter, _)| letter).collect();
    let is_odd = |letter: &str| {
        let parts = || letter.split([' ', '+', ';', '，']).filter(|part| !part.is_empty());
        slips::other_meaning(letter, &letters).is_some()
            || letter.chars().count() > 2 && letter.starts_with('“')
            || letter.len() > 1 && letter.starts_with(['!', '~', '{', '['])
            || parts().count() > 1 && parts().all(|part| part == "or" || part.chars().count() == 1)
    };
    all().next().ok_or_else(|| diagram.lacks_transitions())?;
    let odd: FxHashSet<&str> = letters.iter().copied().filter(|it| is_odd(it)).collect();
    if let Some((letter, span)) = all().find(|(letter, _)| odd.contains(letter)) {
        let warning = Diagnostic::new(Code::Guessed, format!("`{letter}` is taken as one letter"));
        warnings
            .push(warning.label(span, "on this edge").hint("list several letters as `a, b, c`"));
    }
    let inputs = Side::Input.of_values(all().map(|(letter, _)| letter));
    automaton(input, &diagram, (inputs, Notation::Letters), warnings, |nfa, [from, to], label| {
        label::letters(label).into_iter().try_for_each(|letter| {
            let guard = (!is_empty_word(letter)).then(|| nfa.letter(letter)).transpose()?;
            nfa.add_arc(from, guard, to)
        })
    })
}

fn with_formulas(
    input: &Input<'_>,
    mut diagram: Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    guess_initial(&mut diagram, warnings)?;
    let (mut inputs, mut levels) = (Ports::default(), FxHashMap::<&str, Level>::default());
    for Transition { label, span, .. } in
        diagram.transitions.iter().filter(|it| !is_empty_word(&it.label))
    {
        let hint = "expected names, `true`, `false`, `!`, `&`, `|` and brackets";
        let atoms =
            formula::atoms(label).ok_or_else(|| fail(*span, "this label is no formula", hint))?;
        for atom in atoms {
            levels.entry(atom).or_insert_with(|| {
                inputs.push(atom, Type::Bit);
                inputs.len() as Level - 1
            });
        }
    }
    automaton(input, &diagram, (inputs, Notation::Formulas), warnings, |nfa, [from, to], label| {
        let guard = (!is_empty_word(label))
            .then(|| formula::guard(label, &levels, &mut nfa.bdds, input.limits));
        nfa.add_arc(from, guard.transpose()?, to)
    })
}

/// MONA's labels have a line for each track and a column for each pattern. LTLf2DFA keeps the name of the
/// graph, but writes formulas.
pub(super) fn of_mona(
    input: &Input<'_>,
    mut diagram: Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let labels = || diagram.transitions.iter().map(|transition| &*transition.label);
    if !labels().all(|label| label.chars().all(|it| "01X, \n".contains(it))) {
        return match labels().all(|label| formula::atoms(label).is_some()) {
            true => with_formulas(input, diagram, warnings),
            false => with_letters(input, diagram, warnings),
        };
    }
    guess_initial(&mut diagram, warnings)?;
    let tracks = diagram.transitions[0].label.lines().count();
    let columns = |line: &str| line.bytes().filter(|it| !b", ".contains(it)).collect::<Vec<u8>>();
    let is_ragged = |label: &str| {
        let mut widths = label.lines().map(|line| columns(line).len());
        let first = widths.next();
        label.lines().count() != tracks || widths.any(|width| Some(width) != first)
    };
    if let Some(ragged) = diagram.transitions.iter().find(|it| is_ragged(&it.label)) {
        let hint = format!("expected {} of one length", counted(tracks, "line"));
        return Err(fail(ragged.span, "this label is not one of MONA's", &hint));
    }
    let (start, _) = diagram.initial[0];
    let leaving: Vec<&Transition<'_>> =
        diagram.transitions.iter().filter(|it| it.ends[0] == start).collect();
    let (first, span) = match leaving[..] {
        [only] if !only.label.contains(['0', '1']) => (only.ends[1], only.span),
        _ => {
            let message = "MONA's first step reads Boolean variables, which no tick can hold";
            return Err(fail(
                diagram.initial[0].1,
                message,
                "declare them with `var2` instead of `var0`",
            ));
        }
    };
    diagram.initial = vec![(first, span)];
    if diagram.transitions.iter().all(|transition| transition.ends[1] != start) {
        diagram.states.retain(|&state| state != start);
    }
    let message = "MONA's first step, which reads no position, is left out";
    let hint =
        "the inputs `x0`, `x1`, ... are the free variables, in the order of their declaration";
    warnings.push(Diagnostic::new(Code::Skipped, message).label(span, "this one").hint(hint));
    let is_open = |it: &&Transition<'_>| {
        diagram.attribute(it.ends[1], Key::Shape) == "box" && it.ends[0] != start
    };
    if let Some(open) = diagram.transitions.iter().find(is_open) {
        let message = "MONA's don't-care states, drawn as boxes, are taken to reject";
        warnings
            .push(Diagnostic::new(Code::Guessed, message).label(open.span, "this leads to one"));
    }
    let mut inputs = Ports::default();
    (0..tracks).for_each(|track| inputs.push(&format!("x{track}"), Type::Bit));
    automaton(input, &diagram, (inputs, Notation::Formulas), warnings, |nfa, [from, to], label| {
        let (lines, mut guard) = (label.lines().map(columns).collect::<Vec<_>>(), Bdd::FALSE);
        for column in 0..lines.first().map_or(1, Vec::len) {
            let bits =
                lines.iter().map(|line| (line[column] != b'X').then_some(line[column] == b'1'));
            let cube = nfa.bdds.cube(&bits.collect::<Vec<_>>())?;
            guard = nfa.bdds.or(guard, cube)?;
        }
        nfa.add_arc(from, Some(guard), to)
    })
}

/// Whether a graph that starts as Spot's do also has its title or its formulas.
pub(super) fn has_spot_condition(diagram: &Diagram<'_>) -> bool {
    let title = diagram.graph.text(diagram.graph.attributes, Key::Label);
    ["Büchi", "Inf(", "Fin(", "[all]"].iter().any(|word| title.contains(word))
        || diagram.transitions.iter().any(|it| it.label.contains(['&', '!']))
}

pub(super) fn of_spot(
    input: &Input<'_>,
    diagram: Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let graph = diagram.graph;
    let title = graph.text(graph.attributes, Key::Label);
    if let Some(edge) = diagram.transitions.iter().find(|it| label::has_output(&it.label)) {
        let message = "Spot's Mealy machines, with a formula for the outputs, cannot be read";
        return Err(fail(edge.span, message, "have it write AIGER, with `--aiger`"));
    } else if !diagram.accepts.contains(&true)
        || title.contains("Fin(")
        || title.contains("co-Büchi")
    {
        let message = "this automaton of Spot's accepts infinite words, by a condition that no output can show";
        return Err(fail(
            graph.span,
            message,
            "only double circles are read, as the ends of finite words",
        ));
    }
    let message = "Spot's double circles are taken as the ends of finite words";
    let warning = Diagnostic::new(Code::Guessed, message);
    warnings.push(warning.label(graph.span, "as a Büchi automaton, this means something else"));
    with_formulas(input, diagram, warnings)
}

/// `fstdraw` writes `input:output/weight`, or less of it, and draws the initial state bold.
pub(super) fn of_openfst(
    input: &Input<'_>,
    mut diagram: Diagram<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let graph = diagram.graph;
    diagram.initial.extend(diagram.bold_state().map(|state| (state, graph.nodes[state].span)));
    let unweighted = |label: &str| {
        let (rest, weight) = label.rsplit_once('/')?;
        weight.parse::<f64>().is_ok().then(|| rest.to_owned())
    };
    let weighted_state =
        diagram.states.iter().find(|&&state| unweighted(&diagram.label(state)).is_some());
    let (mut weighted, mut pairs) =
        (weighted_state.map(|&state| graph.nodes[state].span), Vec::new());
    for transition in &diagram.transitions {
        let plain =
            unweighted(&transition.label).inspect(|_| _ = weighted.get_or_insert(transition.span));
        let text = plain.as_deref().unwrap_or(&transition.label);
        pairs.push(
            <[&str; 2]>::from(text.split_once(':').unwrap_or((text, text))).map(str::to_owned),
        );
    }
    let note = |code: Code, message: &str, span| Diagnostic::new(code, message).label(span, "here");
    warnings.extend(
        weighted.map(|span| note(Code::Skipped, "OpenFst's weights are passed over", span)),
    );
    // Without a table of symbols, labels are numbers and 0 is the empty word.
    let are_numbers = pairs.iter().all(|[letter, _]| letter.parse::<u64>().is_ok());
    let is_empty = |letter: &str| is_empty_word(letter) || are_numbers && letter == "0";
    let empty_move = pairs
        .iter()
        .position(|[letter, _]| is_empty(letter))
        .map(|it| diagram.transitions[it].span);
    if pairs.iter().all(|[letter, output]| letter == output) {
        let message = "`0` is taken as an empty move, as it is in OpenFst without symbols";
        warnings.extend(
            empty_move.filter(|_| are_numbers).map(|span| note(Code::Guessed, message, span)),
        );
        for (transition, [letter, _]) in diagram.transitions.iter_mut().zip(&pairs) {
            transition.label = if is_empty(letter) { "ε" } else { letter }.to_owned().into();
        }
        return with_letters(input, diagram, warnings);
    } else if let Some(span) = empty_move {
        let hint = "a machine with outputs reads one letter at each tick";
        return Err(fail(span, "this transition of a transducer reads nothing", hint));
    }
    for (transition, [letter, output]) in diagram.transitions.iter_mut().zip(pairs) {
        transition.label = format!("{letter} / {output}").into();
    }
    machine::read(input, diagram, Outputs::default(), None, warnings).map(Read::from)
}
