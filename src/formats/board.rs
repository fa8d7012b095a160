//! Packages, as a parts list, and as a netlist or a board for KiCad. The ports are on pin headers.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{Namer, WireNames, quoted};
use super::put;
use crate::base::support::counted;
use crate::ir::network::{Board, Component, Footprint, Net, Network, Spot, Wire, millimetres};
use crate::synth::classical::placement::Placement;

/// From the corner of the drawing sheet to that of the board.
const SHEET_MARGIN: i32 = 10;
const LAYERS: [(u8, &str); 9] = [
    (0, "F.Cu"),
    (31, "B.Cu"),
    (36, "B.SilkS"),
    (37, "F.SilkS"),
    (38, "B.Mask"),
    (39, "F.Mask"),
    (44, "Edge.Cuts"),
    (46, "B.CrtYd"),
    (47, "F.CrtYd"),
];

pub(crate) fn write_parts(board: &Board) -> String {
    let mut kinds = BTreeMap::<_, (Vec<String>, usize)>::new();
    for (package, number) in board.packages.iter().zip(1..) {
        let own = kinds.entry((package.name, &package.holds)).or_default();
        own.0.push(format!("U{number}"));
        own.1 += package.used;
    }
    let mut text = "count  part      holds              in use  references\n".to_owned();
    kinds.iter().for_each(|((name, holds), (references, used))| {
        put!(
            text,
            "{:>5}  {name:<10}{holds:<19}{used:>6}  {}",
            references.len(),
            references.join(" ")
        )
    });
    text + &counted(board.packages.len(), "package") + "\n"
}

/// The quoted name of each net that has a pin, and its number in KiCad.
fn nets(network: &Network, components: &[Component]) -> BTreeMap<Net, (String, usize)> {
    let mut namer = Namer::avoiding(["GND", "VCC"]);
    let ports = namer.port_bits(&network.interface, |it| !["GND", "VCC"].contains(&it));
    let is_clocked = !network.flip_flops.is_empty();
    let own_clock =
        network.interface.inputs.clock().filter(|_| is_clocked).map(|port| port.bits.start);
    let clock = own_clock.map_or_else(|| namer.exactly("clk"), |bit| ports.0[bit].clone());
    let reset = namer.exactly("rst_n");
    let names = WireNames::new(network, &mut namer, ["GND", "VCC"], ports, str::to_owned);
    let name = |net: Net| -> &str {
        match net {
            Net::Wire(wire @ Wire::FlipFlop(_))
                if let Some(alias) =
                    names.aliases.iter().find(|&&(_, aliased)| aliased == wire) =>
            {
                &alias.0
            }
            Net::Wire(wire) => names.of(wire),
            Net::Clock => &clock,
            Net::Reset => &reset,
        }
    };
    let used: BTreeSet<Net> = components.iter().flat_map(|it| &it.pins).map(|it| it.1).collect();
    used.into_iter().zip(1..).map(|(net, code)| (net, (quoted(name(net)), code))).collect()
}

fn library_name(footprint: Footprint) -> String {
    match footprint {
        Footprint::Header(pins) => {
            format!("Connector_PinHeader_2.54mm:PinHeader_1x{pins:02}_P2.54mm_Vertical")
        }
        Footprint::Dip(pins) => format!("Package_DIP:DIP-{pins}_W7.62mm"),
    }
}

/// What KiCad knows a component by, in the netlist and on the board alike.
fn stamp(place: usize) -> String {
    format!("00000000-0000-4000-8000-{:012x}", place + 1)
}

pub(crate) fn write_kicad(network: &Network, components: &[Component]) -> String {
    let (mut text, mut nodes) = (String::new(), BTreeMap::<Net, Vec<(&str, usize)>>::new());
    put!(
        text,
        "(export (version \"E\")\n  (design (source {}) (tool \"aut\"))\n  (components",
        quoted(&network.interface.name)
    );
    for (place, Component { reference, value, footprint, pins }) in components.iter().enumerate() {
        let (footprint, stamp) = (library_name(*footprint), stamp(place));
        put!(
            text,
            "    (comp (ref \"{reference}\") (value \"{value}\") (footprint \"{footprint}\") (tstamps \"{stamp}\"))"
        );
        pins.iter().for_each(|&(pin, net)| nodes.entry(net).or_default().push((reference, pin)));
    }
    put!(text, "  )\n  (nets");
    for (net, (name, code)) in nets(network, components) {
        put!(text, "    (net (code \"{code}\") (name {name})");
        for (reference, pin) in &nodes[&net] {
            put!(text, "      (node (ref \"{reference}\") (pin \"{pin}\"))");
        }
        put!(text, "    )");
    }
    text + "  )\n)\n"
}

/// A board in the format of KiCad 6, which later versions read. It holds its own footprints, and no tracks.
pub(crate) fn write_pcb(
    network: &Network,
    components: &[Component],
    placement: &Placement,
) -> String {
    let (nets, mut text) = (nets(network, components), String::new());
    let at = |(x, y): Spot| format!("{} {}", millimetres(x), millimetres(y));
    let on_sheet = |(x, y): Spot| at((x + SHEET_MARGIN, y + SHEET_MARGIN));
    put!(text, "(kicad_pcb (version 20211014) (generator aut)");
    put!(text, "  (general (thickness 1.6))\n  (paper \"A4\")");
    put!(text, "  (title_block (title {}))\n  (layers", quoted(&network.interface.name));
    for (number, name) in LAYERS {
        put!(text, "    ({number} \"{name}\" {})", if number < 32 { "signal" } else { "user" });
    }
    put!(text, "  )\n  (setup (pad_to_mask_clearance 0))\n  (net 0 \"\")");
    nets.values().for_each(|(name, code)| put!(text, "  (net {code} {name})"));
    for (place, Component { reference, value, footprint, pins }) in components.iter().enumerate() {
        let (name, origin) = (library_name(*footprint), on_sheet(placement.origins[place]));
        put!(text, "  (footprint \"{name}\" (layer \"F.Cu\") (at {origin})");
        put!(text, "    (tstamp {0}) (path \"/{0}\") (attr through_hole)", stamp(place));
        let (right, bottom) = footprint.extent();
        let (middle, drill) = if right == 0 { ("0", "1") } else { ("3.81", "0.8") };
        let texts = [
            ("reference", &reference[..], "-2.54".to_owned()),
            ("value", *value, millimetres(bottom + 1)),
        ];
        for (kind, words, y) in texts {
            put!(
                text,
                "    (fp_text {kind} \"{words}\" (at {middle} {y}) (layer \"F.SilkS\") (effects (font (size 1 1) (thickness 0.15))))"
            );
        }
        let [right, bottom] = [right, bottom].map(|it| f64::from(it) * 2.54 + 1.3);
        for (layer, width) in [("F.SilkS", "0.12"), ("F.CrtYd", "0.05")] {
            put!(
                text,
                "    (fp_rect (start -1.3 -1.3) (end {right:.2} {bottom:.2}) (layer \"{layer}\") (width {width}) (fill none))"
            );
        }
        for pin in 1..=footprint.pins() {
            let net = pins.iter().find(|it| it.0 == pin).map(|it| &nets[&it.1]);
            put!(
                text,
                "    (pad \"{pin}\" thru_hole {} (at {}) (size 1.6 1.6) (drill {drill}) (layers *.Cu *.Mask){})",
                if pin == 1 { "rect" } else { "oval" },
                at(footprint.pad(pin)),
                net.map_or(String::new(), |(name, code)| format!(" (net {code} {name})"))
            );
        }
        put!(text, "  )");
    }
    let [start, end] = [(0, 0), placement.size].map(on_sheet);
    put!(
        text,
        "  (gr_rect (start {start}) (end {end}) (layer \"Edge.Cuts\") (width 0.1) (fill none))"
    );
    text + ")\n"
}
