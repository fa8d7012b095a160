//! A network in the Berkeley Logic Interchange Format.

use super::names::{Namer, WireNames};
use super::put;
use crate::network::{GateKind, Network, Wire};
use crate::ports::{Port, Ports};

pub(crate) fn write(network: &Network) -> String {
    let interface = &network.interface;
    let bits =
        |ports: &Ports| (0..ports.width()).map(|bit| ports.bit_name(bit)).collect::<Vec<_>>();
    let (inputs, outputs) = (bits(&interface.inputs), bits(&interface.outputs));
    let mut text = super::letter_codes(interface, "#");
    put!(text, ".model {}", interface.name);
    for (keyword, names) in
        [("inputs", &inputs), ("outputs", &outputs)].into_iter().filter(|it| !it.1.is_empty())
    {
        put!(text, ".{keyword} {}", names.join(" "));
    }
    // No name of the language holds a `$`.
    let mut namer = Namer::avoiding(interface.ports().map(Port::name));
    let names =
        WireNames::new(network, &mut namer, ["$false", "$true"], (inputs, outputs), str::to_owned);
    for (name, flip_flop) in names.flip_flops.iter().zip(&network.flip_flops) {
        put!(text, ".latch {} {name} {}", names.of(flip_flop.next), u8::from(flip_flop.initial));
    }
    let constant =
        |name: &str, value: bool| format!(".names {name}\n{}", if value { "1\n" } else { "" });
    for value in [false, true] {
        if network.flip_flops.iter().any(|it| it.next == Wire::Constant(value)) {
            text += &constant(names.of(Wire::Constant(value)), value);
        }
    }
    for (name, gate) in names.gates.iter().zip(&network.gates) {
        let rows = rows(gate.kind, gate.inputs.len());
        put!(text, ".names {} {name}\n{rows}", names.of_all(&gate.inputs).join(" "));
    }
    for (name, wire) in &names.aliases {
        match *wire {
            Wire::Constant(value) => text += &constant(name, value),
            wire => put!(text, ".names {} {name}\n1 1", names.of(wire)),
        }
    }
    text + ".end\n"
}

fn rows(kind: GateKind, inputs: usize) -> String {
    let each = |digit: &str| {
        (0..inputs)
            .map(|it| format!("{}{digit}{} 1", "-".repeat(it), "-".repeat(inputs - it - 1)))
            .collect::<Vec<_>>()
            .join("\n")
    };
    match kind {
        GateKind::And => format!("{} 1", "1".repeat(inputs)),
        GateKind::Not | GateKind::Nor => format!("{} 1", "0".repeat(inputs)),
        GateKind::Or if inputs > 4 => format!("{} 0", "0".repeat(inputs)),
        GateKind::Or => each("1"),
        GateKind::Nand => each("0"),
        GateKind::Xor => "10 1\n01 1".to_owned(),
    }
}
