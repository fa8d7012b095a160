//! Designs as `.aut` text that reads back.

mod arcs;
mod equations;
mod guard;
mod net;
mod vocabulary;

pub(super) use arcs::Arcs;
pub(crate) use equations::write_equations;
pub(crate) use net::write_net;

use super::names::Namer;
use super::put;
use crate::limit::{Bounded, Limits};
use crate::machine::Machine;

pub(crate) fn write_machine(machine: &Machine, limits: &Limits) -> Bounded<String> {
    let mut namer = Namer::default();
    let name = |state: usize| match machine.state_name(state) {
        number if number.bytes().all(|it| it.is_ascii_digit()) && !number.is_empty() => number,
        name => namer.like(&name),
    };
    let names: Vec<String> = (0..machine.states()).map(name).collect();
    let mut arcs = Arcs::new(machine, limits)?;
    let mut body = String::new();
    for (state, name) in names.iter().enumerate() {
        put!(body, "    state {name} {{");
        let (listed, is_complete) = arcs.of(state, true)?;
        for arc in listed {
            let slash = if arc.outputs.is_empty() { "" } else { " / " };
            put!(
                body,
                "        {} => {}{slash}{};",
                arc.guard,
                arc.next.map_or("_", |next| &names[next]),
                arc.outputs
            );
        }
        if !is_complete {
            put!(body, "        else => _;");
        }
        put!(body, "    }}");
    }
    Ok(arcs.into_vocabulary().file("machine", &body))
}
