//! A machine as a Graphviz graph, with each edge labelled `guard / outputs`.

use super::aut::Arcs;
use super::put;
use crate::limit::{Bounded, Limits};
use crate::machine::Machine;

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\l"))
}

pub(crate) fn write(machine: &Machine, limits: &Limits) -> Bounded<String> {
    let mut text = String::new();
    put!(text, "digraph {} {{", quoted(&machine.interface.name));
    put!(text, "    rankdir=LR;\n    __start0 [label=\"\", shape=none];");
    for state in 0..machine.states() {
        put!(text, "    s{state} [label={}, shape=circle];", quoted(&machine.state_name(state)));
    }
    put!(text, "    __start0 -> s0;");
    let mut arcs = Arcs::new(machine, limits)?;
    let mut has_open_end = false;
    for state in 0..machine.states() {
        for arc in arcs.of(state, false)?.0 {
            has_open_end |= arc.next.is_none();
            let next = arc.next.map_or("unspecified".to_owned(), |next| format!("s{next}"));
            put!(
                text,
                "    s{state} -> {next} [label={}];",
                quoted(&format!("{} / {}", arc.guard, arc.outputs))
            );
        }
    }
    if has_open_end {
        put!(text, "    unspecified [label=\"_\", shape=none];");
    }
    let helpers = arcs.into_vocabulary().helpers();
    if !helpers.is_empty() {
        put!(text, "    label={};", quoted(&helpers));
    }
    Ok(text + "}\n")
}
