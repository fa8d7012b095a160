//! Names for what the user did not name. They never collide with the user's, or with each other.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::network::{Network, Wire};
use crate::ports::Interface;

#[derive(Clone, Default)]
pub(super) struct Namer {
    taken: FxHashSet<String>,
    last_numbers: FxHashMap<String, usize>,
}

impl Namer {
    pub(super) fn avoiding<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(str::to_owned).collect(), ..Self::default() }
    }

    /// `wanted` as an identifier, with a number after it if that is taken.
    pub(super) fn like(&mut self, wanted: &str) -> String {
        let keep = |character: char| {
            if unicode_ident::is_xid_continue(character) { character } else { '_' }
        };
        let mut name: String = wanted.chars().filter(|&it| it != ']').map(keep).collect();
        if !crate::syntax::is_name(&name) {
            name.insert_str(0, "n_");
        }
        if self.taken.insert(name.clone()) { name } else { self.numbered(&format!("{name}_")) }
    }

    /// `wanted` as it is, with a number after it if that is taken.
    pub(super) fn exactly(&mut self, wanted: &str) -> String {
        if self.taken.insert(wanted.to_owned()) {
            wanted.to_owned()
        } else {
            self.numbered(&format!("{wanted}_"))
        }
    }

    /// A distinct name for each bit of the inputs and of the outputs: its own, where a format can take that.
    pub(super) fn port_bits(
        &mut self,
        interface: &Interface,
        is_fit: impl Fn(&str) -> bool,
    ) -> (Vec<String>, Vec<String>) {
        let mut names = [interface.inputs.bit_names(), interface.outputs.bit_names()].concat();
        let is_kept: Vec<bool> =
            names.iter().map(|name| is_fit(name) && self.taken.insert(name.clone())).collect();
        for (name, _) in names.iter_mut().zip(is_kept).filter(|it| !it.1) {
            let plain: String = name
                .chars()
                .filter(|&it| it != ']')
                .map(|it| if it.is_ascii_alphanumeric() { it } else { '_' })
                .collect();
            let parts: Vec<&str> = plain.split('_').filter(|part| !part.is_empty()).collect();
            *name = self.exactly(
                &Some(parts.join("_"))
                    .filter(|it| !it.is_empty() && is_fit(it))
                    .unwrap_or_else(|| [&["n"], &parts[..]].concat().join("_")),
            );
        }
        let outputs = names.split_off(interface.inputs.width());
        (names, outputs)
    }

    /// `prefix` and the lowest number that is free.
    pub(super) fn numbered(&mut self, prefix: &str) -> String {
        let number = self.last_numbers.entry(prefix.to_owned()).or_default();
        loop {
            *number += 1;
            let name = format!("{prefix}{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// A state's name in the language, which may be a number.
    pub(super) fn state(&mut self, wanted: &str) -> String {
        let is_number = !wanted.is_empty() && wanted.bytes().all(|it| it.is_ascii_digit());
        if is_number && self.taken.insert(wanted.to_owned()) {
            wanted.to_owned()
        } else {
            self.like(wanted)
        }
    }

    pub(super) fn delay(&mut self, name: Option<&str>) -> String {
        match name {
            Some(name) => self.like(name),
            None => self.numbered("q"),
        }
    }
}

/// Whether a name can stand in a format whose words end at spaces, comments and continued lines.
pub(super) fn is_word(name: &str) -> bool {
    !name.contains('#') && !name.ends_with('\\')
}

/// A distinct name for each state: its own, where a format can take that.
pub(super) fn state_names(machine: &Machine, is_fit: impl Fn(&str) -> bool) -> Vec<String> {
    let mut namer = Namer::default();
    let name = |state: usize| match machine.state_name(state) {
        own if !own.is_empty() && is_fit(&own) && namer.taken.insert(own.clone()) => own,
        own => namer.like(&own),
    };
    (0..machine.states()).map(name).collect()
}

/// A name for every wire of a network. A gate that drives an output takes the output's name.
pub(super) struct WireNames {
    constants: [&'static str; 2],
    inputs: Vec<String>,
    pub(super) flip_flops: Vec<String>,
    pub(super) gates: Vec<String>,
    /// Whether each gate has a name of its own, and is no output.
    pub(super) is_inner: Vec<bool>,
    /// The outputs that only repeat another wire.
    pub(super) aliases: Vec<(String, Wire)>,
}

impl WireNames {
    /// `inputs` and `outputs` name the bits of the ports, and `spell` writes a new name.
    pub(super) fn new(
        network: &Network,
        namer: &mut Namer,
        constants: [&'static str; 2],
        (inputs, outputs): (Vec<String>, Vec<String>),
        spell: impl Fn(&str) -> String,
    ) -> Self {
        let flip_flops =
            network.flip_flops.iter().map(|it| spell(&namer.delay(it.name.as_deref()))).collect();
        let (mut gates, mut aliases) = (vec![None; network.gates.len()], Vec::new());
        for (name, &wire) in outputs.into_iter().zip(&network.outputs) {
            match wire {
                Wire::Gate(index) if gates[index].is_none() => gates[index] = Some(name),
                _ => aliases.push((name, wire)),
            }
        }
        let is_inner = gates.iter().map(Option::is_none).collect();
        let gates =
            gates.into_iter().map(|name| name.unwrap_or_else(|| namer.numbered("w"))).collect();
        Self { constants, inputs, flip_flops, gates, is_inner, aliases }
    }

    pub(super) fn of(&self, wire: Wire) -> &str {
        match wire {
            Wire::Constant(value) => self.constants[usize::from(value)],
            Wire::Input(bit) => &self.inputs[bit],
            Wire::FlipFlop(index) => &self.flip_flops[index],
            Wire::Gate(index) => &self.gates[index],
        }
    }

    pub(super) fn of_all(&self, wires: &[Wire]) -> Vec<&str> {
        wires.iter().map(|&wire| self.of(wire)).collect()
    }
}
