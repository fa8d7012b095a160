//! A network as one model, followed by a model for each of the user's elements.

use crate::base::ports::Edge;
use crate::base::support::digit;
use crate::formats::names::{Namer, WireNames, is_word, netlist_ports};
use crate::formats::{put, signature};
use crate::ir::network::{Element, FlipFlopKind, GateKind, Network, Wire};

/// Yosys refuses a wider `.names`.
const MOST_INPUTS: usize = 12;

pub(crate) fn write(network: &Network) -> String {
    let (network, mut namer) = (&*network.narrowed(MOST_INPUTS), Namer::default());
    let ports = netlist_ports(network, &mut namer, |name| {
        is_word(name) && !name.contains('=') && !name.starts_with('$')
    });
    let mut models = Namer::default();
    let mut model =
        |name: &str| if is_word(name) { models.exactly(name) } else { models.like(name) };
    let (top, elements): (_, Vec<String>) = (
        model(&network.interface.name),
        network.elements.iter().map(|it| model(&it.name)).collect(),
    );
    let mut text = signature::write_unless(&network.interface, &ports);
    put!(text, ".model {top}");
    for (keyword, names) in [("inputs", &ports.0), ("outputs", &ports.1)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty())
    {
        put!(text, ".{keyword} {}", names.join(" "));
    }
    let clock = network.interface.inputs.clock().map(|port| &ports.0[port.bits.start]);
    let control = match (network.interface.inputs.edge, clock) {
        (Some(Edge::Falling), _) => format!("fe {} ", clock.map_or("NIL", String::as_str)),
        (_, Some(clock)) => format!("re {clock} "),
        (_, None) => String::new(),
    };
    // To VTR this name says that a pin has no wire.
    namer.exactly("unconn");
    let names = WireNames::new(network, &mut namer, ["$false", "$true"], ports, str::to_owned);
    for (name, flip_flop) in names.flip_flops.iter().zip(&network.flip_flops) {
        let pins = names.of_all(&flip_flop.inputs);
        let next = if network.memory == FlipFlopKind::D {
            pins[0].to_owned()
        } else {
            namer.exactly(&format!("{name}_next"))
        };
        put!(text, ".latch {next} {name} {control}{}", u8::from(flip_flop.initial));
        let rows: &[&str] = match network.memory {
            FlipFlopKind::D => continue,
            FlipFlopKind::T => &["01", "10"],
            FlipFlopKind::Rs => &["-1-", "1-0"],
            FlipFlopKind::Jk => &["01-", "1-0"],
            FlipFlopKind::Dv => &["-11", "1-0"],
        };
        text += &cover(
            &[&[name.as_str()], &pins[..]].concat(),
            &next,
            rows.iter().map(|&it| it.to_owned()),
            true,
        );
    }
    for value in [false, true] {
        let pins = network
            .flip_flops
            .iter()
            .map(|it| &it.inputs)
            .chain(network.gates.iter().map(|it| &it.inputs));
        if pins.flatten().any(|&it| it == Wire::Constant(value)) {
            text += &cover(&[], names.of(Wire::Constant(value)), value.then(String::new), true);
        }
    }
    for (name, gate) in names.gates.iter().zip(&network.gates) {
        let (inputs, width) = (names.of_all(&gate.inputs), gate.inputs.len());
        let each = |digit: &str| {
            (0..width)
                .map(|it| format!("{}{digit}{}", "-".repeat(it), "-".repeat(width - it - 1)))
                .collect()
        };
        let (rows, value): (Vec<String>, _) = match gate.kind {
            GateKind::And => (vec!["1".repeat(width)], true),
            GateKind::Not | GateKind::Nor => (vec!["0".repeat(width)], true),
            GateKind::Or if width > 4 => (vec!["0".repeat(width)], false),
            GateKind::Nand if width > 4 => (vec!["1".repeat(width)], false),
            GateKind::Or => (each("1"), true),
            GateKind::Nand => (each("0"), true),
            GateKind::Xor => (vec!["10".into(), "01".into()], true),
            GateKind::Xnor => (vec!["00".into(), "11".into()], true),
            GateKind::Element(index) => {
                put!(
                    text,
                    ".subckt {} {}z={name}",
                    elements[index],
                    inputs
                        .iter()
                        .enumerate()
                        .map(|(pin, wire)| format!("x{pin}={wire} "))
                        .collect::<String>()
                );
                continue;
            }
        };
        text += &cover(&inputs, name, rows, value);
    }
    for (name, wire) in names.aliases.iter().filter(|(name, aliased)| *name != names.of(*aliased)) {
        text += &match *wire {
            Wire::Constant(value) => cover(&[], name, value.then(String::new), true),
            wire => cover(&[names.of(wire)], name, ["1".to_owned()], true),
        };
    }
    put!(text, ".end");
    text.extend(
        network.used_elements().map(|(index, element)| element_model(&elements[index], element)),
    );
    text
}

/// Other readers refuse a wire that stands twice in one `.names`, so such columns are merged.
fn cover(
    inputs: &[&str],
    output: &str,
    rows: impl IntoIterator<Item = String>,
    value: bool,
) -> String {
    let firsts: Vec<usize> = (0..inputs.len())
        .map(|pin| inputs[..pin].iter().position(|it| *it == inputs[pin]).unwrap_or(pin))
        .collect();
    let kept = || (0..inputs.len()).filter(|&pin| firsts[pin] == pin);
    let merged = |row: String| {
        let mut digits = row.into_bytes();
        for (pin, &first) in firsts.iter().enumerate() {
            digits[first] = match (digits[first], digits[pin]) {
                (b'0', b'1') | (b'1', b'0') => return None,
                (one, other) => one.max(other),
            };
        }
        Some(format!(
            "{}{}{}\n",
            kept().map(|pin| char::from(digits[pin])).collect::<String>(),
            if inputs.is_empty() { "" } else { " " },
            u8::from(value)
        ))
    };
    let mut rows: Vec<String> = rows.into_iter().filter_map(merged).collect();
    rows.dedup();
    format!(
        ".names {}{output}\n{}",
        kept()
            .filter(|_| !rows.is_empty())
            .map(|pin| format!("{} ", inputs[pin]))
            .collect::<String>(),
        rows.concat()
    )
}

fn element_model(name: &str, element: &Element) -> String {
    let pins: Vec<String> = (0..element.pins).map(|pin| format!("x{pin}")).collect();
    let digit = |cube: &[(u32, bool)], pin: u32| {
        cube.iter().find(|&&(variable, _)| variable == pin).map_or('-', |&(_, value)| digit(value))
    };
    let rows = element
        .products
        .iter()
        .map(|cube| (0..element.pins as u32).map(|pin| digit(cube, pin)).collect());
    format!(
        "\n.model {name}\n.inputs {}\n.outputs z\n{}.end\n",
        pins.join(" "),
        cover(&pins.iter().map(String::as_str).collect::<Vec<_>>(), "z", rows, true)
    )
}
