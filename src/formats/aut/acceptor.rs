//! An acceptor as an `acceptor`, and the labels of its arcs.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::guard::Guards;
use super::vocabulary::Vocabulary;
use crate::base::limit::{Bounded, Limits};
use crate::base::support::{Arrange, inverse, with_stack_for};
use crate::engines::diagram::{Bdd, Level};
use crate::formats::names::Namer;
use crate::formats::put;
use crate::front::syntax::regular::inputs_of;
use crate::front::syntax::{marked, spelled};
use crate::ir::machine::nfa::{Letter, Nfa, is_empty_word};
use crate::ir::machine::valid_inputs;

/// Each state's arcs: the label, and where it leads.
type Arcs = Vec<Vec<(String, usize)>>;

/// One arc for each pair of states, in the order of the letters. `show` writes a letter.
fn lettered_arcs(nfa: &Nfa, letters: &[Letter], show: impl Fn(&str) -> String) -> Arcs {
    let mut joined = vec![BTreeMap::<usize, Vec<usize>>::new(); nfa.states.len()];
    let mut members = FxHashMap::default();
    for &(from, guard, to) in &nfa.arcs {
        // An empty move comes after all the letters.
        let own = members.entry(guard).or_insert_with(|| match guard {
            Some(guard) => {
                (0..letters.len()).filter(|&it| nfa.holds(guard, &letters[it].bits)).collect()
            }
            None => vec![letters.len()],
        });
        if !own.is_empty() {
            joined[from].entry(to).or_default().extend(own.iter());
        }
    }
    let arcs = |mut own: BTreeMap<usize, Vec<usize>>| {
        own.values_mut().for_each(|places| places.sort_unstable());
        let mut own = Vec::from_iter(own);
        own.arrange_by(|(_, places)| places[0]);
        let labelled = own.into_iter().map(|(to, mut places)| {
            places.dedup();
            let text =
                |&place: &usize| letters.get(place).map_or("ε".to_owned(), |it| show(&it.text));
            (Vec::from_iter(places.iter().map(text)).join(", "), to)
        });
        labelled.collect()
    };
    joined.into_iter().map(arcs).collect()
}

/// The arcs as a picture shows them: lists of letters, or formulas.
pub(crate) fn labelled_arcs(nfa: &Nfa, limits: &Limits) -> Bounded<Arcs> {
    if let Some(letters) = nfa.letters() {
        // Bare, these would pass for an empty move or for a list.
        let misleads = |it: &str| is_empty_word(it) || it != "," && it.contains(',');
        let show = |it: &str| if misleads(it) { format!("\"{it}\"") } else { it.to_owned() };
        return Ok(lettered_arcs(nfa, &letters, show));
    }
    with_stack_for(nfa.order.len(), || {
        let mut bdds = nfa.bdds.fork(limits);
        let levels = Vec::from_iter(inverse(&nfa.order).into_iter().map(|it| it as Level));
        let valid = valid_inputs(&nfa.interface, &levels, &mut bdds)?;
        let mut guards = Guards::new(Vocabulary::new(&nfa.interface), bdds, &nfa.order);
        let mut arcs = vec![Vec::new(); nfa.states.len()];
        for &(from, guard, to) in &nfa.arcs {
            let label = guard.map_or(Ok("ε".to_owned()), |it: Bdd| guards.text(it, valid))?;
            arcs[from].push((label, to));
        }
        Ok(arcs)
    })
}

/// Whether its ports are those that an acceptor of these letters has when it declares none.
pub(crate) fn has_evident_ports(nfa: &Nfa, letters: &[Letter]) -> bool {
    let inputs = inputs_of(letters.iter().map(|it| it.text.as_str()));
    nfa.interface.inputs == inputs
        && nfa.interface.outputs[0].name == "accept"
        && letters.iter().all(|it| !it.text.is_empty() && !is_empty_word(&it.text))
}

/// `dfa` is complete, over these letters, and its first state is initial.
pub(crate) fn write_dfa(dfa: &Nfa, letters: &[Letter]) -> String {
    let mut text = match has_evident_ports(dfa, letters) {
        true => format!("acceptor {}", marked(&dfa.interface.name)),
        false => Vocabulary::new(&dfa.interface).head("acceptor"),
    };
    let mut namer = Namer::default();
    let names = Vec::from_iter(dfa.states.iter().map(|state| namer.state(&state.name)));
    let is_number = |it: &str| !it.is_empty() && it.bytes().all(|digit| digit.is_ascii_digit());
    let arcs =
        lettered_arcs(dfa, letters, |it| if is_number(it) { it.to_owned() } else { spelled(it) });
    put!(text, " {{");
    for ((state, name), arcs) in dfa.states.iter().zip(&names).zip(arcs) {
        let moves = arcs.iter().map(|(letters, to)| format!("{letters} => {};", names[*to]));
        let (mark, moves) = (if state.accepts { "final " } else { "" }, Vec::from_iter(moves));
        match moves.join(" ") {
            line if line.len() <= 64 => put!(text, "    {mark}state {name} {{ {line} }}"),
            _ => put!(
                text,
                "    {mark}state {name} {{\n        {}\n    }}",
                moves.join("\n        ")
            ),
        }
    }
    text + "}\n"
}
