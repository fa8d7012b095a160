//! A network as a `net`.

use super::vocabulary::Vocabulary;
use crate::formats::names::WireNames;
use crate::formats::put;
use crate::network::Network;

pub(crate) fn write_net(network: &Network) -> String {
    let mut vocabulary = Vocabulary::new(&network.interface);
    let inputs =
        (0..network.interface.inputs.width()).map(|bit| vocabulary.input_bit(bit, "")).collect();
    let (outputs, _, joins) = vocabulary.output_bits();
    let names = WireNames::new(
        network,
        &mut vocabulary.namer,
        ["0", "1"],
        (inputs, outputs),
        str::to_owned,
    );
    let mut body = String::new();
    for (name, gate) in names.gates.iter().zip(&network.gates) {
        put!(body, "    {name} = {}({});", gate.kind.name(), names.of_all(&gate.inputs).join(", "));
    }
    for (name, flip_flop) in names.flip_flops.iter().zip(&network.flip_flops) {
        let element = match flip_flop.initial {
            false => "delay".to_owned(),
            true => vocabulary.helper("delay_from_1", |_, name| {
                format!("operator {name}(x) -> (z) {{ state z = 1; z(t + 1) = x; }}")
            }),
        };
        put!(body, "    {name} = {element}({});", names.of(flip_flop.next));
    }
    for (name, wire) in &names.aliases {
        put!(body, "    {name} = {};", names.of(*wire));
    }
    vocabulary.file("net", &(body + &joins))
}
