//! Barbasova and Gudilin's codes by frequency, their DV flip-flop, and their synthesis from the graph.

use aut::{BuildOptions, Encoding, FlipFlopKind, Format, Method};

use crate::common::{assert_holds, design, for_random_tapes, net, read_design};
use crate::machines::{least_states, random_table, source};
use crate::synthesis::{assert_follows, random_options};

const S18: &str = include_str!("../../examples/s18.aut");

/// Their codes A and B, each with the literals that they reach with JK flip-flops.
#[test]
fn the_two_rules_give_the_codes_of_s18() {
    for (encoding, outputs, codes) in [
        (Encoding::FrequencyOnes, "w1 = 3, w2 = 1, w3 = 2", ["11", "01", "10"]),
        (Encoding::Frequency, "w1, w2, w3", ["00", "01", "10"]),
    ] {
        let mut options = BuildOptions::default();
        (options.encoding, options.method, options.flip_flop) =
            (encoding, Method::Graph, FlipFlopKind::Jk);
        let network = design(&S18.replace("w1, w2, w3", outputs)).build_with(&options).unwrap();
        assert_eq!(Vec::from_iter(network.codes().into_iter().map(|(_, code)| code)), codes);
        assert_eq!(network.literals(), Some(13));
        insta::assert_snapshot!(encoding.name(), network.working().to_string());
    }
}

#[test]
fn a_commoner_state_has_no_more_ones() {
    for_random_tapes(40, 700, |tape| {
        let (mut options, states) = (BuildOptions::default(), 2 + tape.below(11));
        // A ring, with outputs that tell the states apart.
        let mut entry = |state: usize, letter: usize| {
            (
                if letter == 0 { (state + 1) % states } else { tape.below(states) },
                state >> letter & 1,
            )
        };
        let table = Vec::from_iter(
            (0..states).map(|it| Vec::from_iter((0..4).map(|letter| entry(it, letter)))),
        );
        assert_eq!(least_states(&table), states);
        let (encoding, rare) =
            tape.pick(&[(Encoding::Frequency, '1'), (Encoding::FrequencyOnes, '0')]);
        (options.encoding, options.effort) = (encoding, aut::Effort::Low);
        let network = design(&source(&table)).build_with(&options).unwrap();
        let mut found = Vec::from_iter(network.codes().into_iter().map(|(name, code)| {
            let entries = table.iter().flatten().filter(|(next, _)| format!("s{next}") == name);
            (std::cmp::Reverse(entries.count()), code.matches(rare).count())
        }));
        found.sort_unstable();
        let mut fewest =
            Vec::from_iter((0..states.next_power_of_two()).map(|it| it.count_ones() as usize));
        fewest.sort_unstable();
        assert_eq!(Vec::from_iter(found.into_iter().map(|(_, ones)| ones)), fewest[..states]);
        assert_eq!(network.origin(), encoding.name());
    });
}

#[test]
fn the_arcs_give_the_machine() {
    for_random_tapes(60, 700, |tape| {
        let (mut options, table) = (random_options(tape), random_table(tape, 8));
        options.method = Method::Graph;
        match design(&source(&table)).build_with(&options) {
            Ok(network) => assert_follows(&table, &net(&network), tape),
            Err(report) => assert_eq!(least_states(&table), 1, "{report}"),
        }
    });
}

#[test]
fn a_register_with_an_enable_is_dv_flip_flops_alone() {
    let register = design(
        "operator f(load, d: bits[12]) -> (q: bits[12]) { state q = 5; q(t + 1) = if load then d else q; }",
    );
    let mut options = BuildOptions::default();
    options.flip_flop = FlipFlopKind::Dv;
    let network = register.build_with(&options).unwrap();
    assert_eq!((network.gates(), network.flip_flops()), (0, 12));
    for (name, format) in [("f.aut", Format::Aut), ("f.blif", Format::Blif)] {
        assert_holds(&register, &read_design(name, &network.emit(format).unwrap().text), name);
    }
    assert!(network.emit(Format::Svg).unwrap().text.contains(">V<"));
}
