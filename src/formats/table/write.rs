//! A machine as its canonical table.

use super::marks::is_marked;
use super::sheet::{NEXT, is_aside, is_input, is_open};
use crate::base::limit::{Bounded, Limits};
use crate::base::ports::{Ports, Type};
use crate::formats::cells::guarded;
use crate::formats::names::state_names;
use crate::formats::rows::{Rows, is_letter};
use crate::formats::signature;
use crate::ir::machine::Machine;

/// With up to this many input bits, every input gets its own row.
const FEW_INPUTS: usize = 6;

pub(crate) fn write(machine: &Machine, limits: &Limits) -> Bounded<String> {
    let (names, interface) = (
        state_names(machine, |name| !is_open(name) && !is_marked(name) && name.trim() == name),
        &machine.interface,
    );
    let mut rows = Rows::new(
        machine,
        |port| is_letter(port) || interface.inputs.width() <= FEW_INPUTS,
        limits,
    )?;
    let are_bits = interface
        .outputs
        .first()
        .is_some_and(|first| !(interface.inputs.is_empty() && is_input(&first.name)))
        && interface.ports().all(|port| {
            port.kind == Type::Bit
                && crate::front::syntax::is_name(&port.name)
                && !is_aside(&port.name)
        });
    let mut csv = csv::Writer::from_writer(if are_bits {
        Vec::new()
    } else {
        signature::write(interface).into_bytes()
    });
    let mut write_row = |from: &str, inputs: Vec<String>, next: &str, outputs: Vec<String>| {
        let cells = [from]
            .into_iter()
            .chain(inputs.iter().map(String::as_str))
            .chain([next])
            .chain(outputs.iter().map(String::as_str));
        csv.write_record(cells.map(|it| guarded(it).into_owned())).expect("memory takes any write");
    };
    let port_names = |ports: &Ports| ports.iter().map(|port| port.name.clone()).collect();
    write_row("state", port_names(&interface.inputs), NEXT, port_names(&interface.outputs));
    let open = |ports: &Ports| vec!["_".to_owned(); ports.len()];
    for (state, name) in names.iter().enumerate() {
        let listed = rows.of(state)?;
        if listed.is_empty() {
            write_row(name, open(&interface.inputs), "_", open(&interface.outputs));
        }
        for row in listed {
            write_row(
                name,
                interface.inputs.show(&row.inputs),
                row.next.map_or("_", |next| &names[next]),
                interface.outputs.show(&row.outputs),
            );
        }
    }
    Ok(String::from_utf8_lossy(&csv.into_inner().expect("memory takes any write")).into_owned())
}
