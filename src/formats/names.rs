//! Names for what the user did not name. They never collide with the user's, or with each other.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ports::Interface;
use crate::ir::machine::Machine;
use crate::ir::network::{Network, Wire};

#[derive(Clone, Default)]
pub(crate) struct Namer {
    taken: FxHashSet<String>,
    last_numbers: FxHashMap<String, usize>,
}

impl Namer {
    pub(crate) fn avoiding<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(str::to_owned).collect(), ..Self::default() }
    }

    /// `wanted` as an identifier, with a number after it if that is taken.
    pub(super) fn like(&mut self, wanted: &str) -> String {
        let keep = |character: char| {
            if unicode_ident::is_xid_continue(character) { character } else { '_' }
        };
        let mut name: String = wanted.chars().filter(|&it| it != ']').map(keep).collect();
        if !crate::front::syntax::is_name(&name) {
            name.insert_str(0, "n_");
        }
        if self.taken.insert(name.clone()) { name } else { self.numbered(&format!("{name}_")) }
    }

    /// `wanted` as it is, with a number after it if that is taken.
    pub(crate) fn exactly(&mut self, wanted: &str) -> String {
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
        for (name, _) in names.iter_mut().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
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
    !name.contains(['#', ' ']) && !name.ends_with('\\')
}

/// A name for Verilog and its dumps, in which even an escaped identifier ends at a blank. Blanks are
/// written as in a URL, so that different names stay different.
pub(super) fn without_blanks(name: &str) -> String {
    name.replace("%25", "%2525").replace("%20", "%2520").replace(' ', "%20")
}

/// The names of the port bits in a netlist. An output that its file named like an input gets that name
/// back, if it is that input.
pub(super) fn netlist_ports(
    network: &Network,
    namer: &mut Namer,
    is_fit: impl Fn(&str) -> bool,
) -> (Vec<String>, Vec<String>) {
    let (inputs, mut outputs) = namer.port_bits(&network.interface, is_fit);
    for port in network.interface.outputs.iter() {
        if let (Some(shared), Wire::Input(bit)) =
            (&port.shared_name, network.outputs[port.bits.start])
            && inputs[bit] == *shared
        {
            outputs[port.bits.start].clone_from(shared);
        }
    }
    (inputs, outputs)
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
        let gates = gates
            .into_iter()
            .enumerate()
            .map(|(index, name)| {
                name.unwrap_or_else(|| match network.paths.get(index) {
                    Some(Some(path))
                        if path.chars().all(|it| it.is_alphanumeric() || "_.[]".contains(it)) =>
                    {
                        spell(&namer.exactly(path))
                    }
                    _ => namer.numbered("w"),
                })
            })
            .collect();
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

/// Gives out the identifiers of a language that takes only ASCII letters, digits and single underscores.
pub(super) struct Identifiers {
    namer: Namer,
    ignores_case: bool,
    /// A line for each name that had to change.
    pub(super) changes: Vec<String>,
}

impl Identifiers {
    pub(super) fn new(reserved: &str, ignores_case: bool) -> Self {
        Self { namer: Namer::avoiding(reserved.split(' ')), ignores_case, changes: Vec::new() }
    }

    fn is_fit(name: &str) -> bool {
        name.starts_with(|it: char| it.is_ascii_alphabetic())
            && name
                .split('_')
                .all(|part| !part.is_empty() && part.bytes().all(|it| it.is_ascii_alphanumeric()))
    }

    fn claim(&mut self, name: &str) -> bool {
        self.namer.taken.insert(if self.ignores_case {
            name.to_ascii_lowercase()
        } else {
            name.to_owned()
        })
    }

    /// For a name of our own making.
    pub(super) fn fresh(&mut self, wanted: &str) -> String {
        let spell = |it: char| {
            if it.is_ascii_alphanumeric() {
                it.to_string()
            } else if it.is_ascii() {
                "_".to_owned()
            } else {
                format!("u{:04x}", u32::from(it))
            }
        };
        let spelled: String = wanted.chars().map(spell).collect();
        let joined = spelled.split('_').filter(|it| !it.is_empty()).collect::<Vec<_>>().join("_");
        let stem = if Self::is_fit(&joined) { joined } else { format!("n{joined}") };
        let mut name = stem.clone();
        while !self.claim(&name) {
            let number = self.namer.last_numbers.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }

    /// For the user's names. Those that can stay as they are come first.
    pub(super) fn of_all<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
        let verdicts: Vec<(&str, bool)> =
            names.into_iter().map(|name| (name, Self::is_fit(name) && self.claim(name))).collect();
        let own = |(name, is_kept): (&str, bool)| {
            let own = if is_kept { name.to_owned() } else { self.fresh(name) };
            self.changes.extend(
                (!is_kept).then(|| format!("{own} stands for \"{}\".", name.escape_default())),
            );
            own
        };
        verdicts.into_iter().map(own).collect()
    }
}

impl WireNames {
    /// Names in such a language. No gate takes the name of an output.
    pub(super) fn plain(
        network: &Network,
        identifiers: &mut Identifiers,
        constants: [&'static str; 2],
        inputs: Vec<String>,
    ) -> Self {
        let mut name = |wanted: Option<&str>, prefix: &str, index: usize| {
            identifiers
                .fresh(&wanted.map_or_else(|| format!("{prefix}{}", index + 1), str::to_owned))
        };
        let flip_flops = network
            .flip_flops
            .iter()
            .enumerate()
            .map(|(index, it)| name(it.name.as_deref(), "q", index))
            .collect();
        let gates = (0..network.gates.len()).map(|index| name(None, "w", index)).collect();
        Self { constants, inputs, flip_flops, gates, is_inner: Vec::new(), aliases: Vec::new() }
    }
}

/// As a string of HOA or KiCad.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
