//! Excitation equations and unused codes, against the published ones and against runs.

use std::collections::BTreeSet;

use aut::{BuildOptions, Design, Effort, FlipFlopKind, Format, Network};

use super::{cells, evaluate, random_table};
use crate::common::{design, for_random_tapes, load, run};

fn build(source: &Design, codes: &[(String, String)], kind: FlipFlopKind, safe: bool) -> Network {
    let mut options = BuildOptions::default();
    (options.codes, options.flip_flop) = (codes.to_vec(), kind);
    (options.safe, options.effort) = (safe, Effort::Low);
    source.build_with(&options).unwrap()
}

fn equations(network: &Network) -> Vec<(String, String)> {
    let text = network.excitation().unwrap().to_string();
    let lines = text.split_once("Equations").unwrap().1.lines().skip(1);
    let pairs = lines.map_while(|line| line.trim().split_once(" = "));
    pairs.map(|(name, formula)| (name.to_owned(), formula.to_owned())).collect()
}

#[test]
fn s18_has_the_published_equations() {
    let s18 = load("examples", "s18").top().unwrap();
    let codes =
        [("a1", "00"), ("a2", "01"), ("a3", "10")].map(|(a, b)| (a.to_owned(), b.to_owned()));
    let outputs = "y[1] = x[1]; y[0] = !x[1] & !x[0] & q1 | x[0] & !q1 & !q0";
    for (kind, published) in [
        (FlipFlopKind::Jk, "J1 = x[0] & q0; K1 = !x[0]; J0 = !x[1] & !x[0] & !q1; K0 = 1"),
        (FlipFlopKind::D, "D1 = x[0] & q0 | x[0] & q1; D0 = !x[1] & !x[0] & !q1 & !q0"),
        (FlipFlopKind::T, "T1 = !x[0] & q1 | x[0] & q0; T0 = q0 | !x[1] & !x[0] & !q1"),
        (FlipFlopKind::Rs, "S1 = x[0] & q0; R1 = !x[0]; S0 = !x[1] & !x[0] & !q1 & !q0; R0 = q0"),
    ] {
        let terms = |(name, formula): (&str, &str)| {
            let literals = |term: &str| BTreeSet::from_iter(term.split(" & ").map(str::to_owned));
            (name.to_owned(), BTreeSet::from_iter(formula.split(" | ").map(literals)))
        };
        let expected = published.split("; ").chain(outputs.split("; "));
        let expected = Vec::from_iter(expected.map(|it| terms(it.split_once(" = ").unwrap())));
        let found = equations(&build(&s18, &codes, kind, false));
        assert_eq!(Vec::from_iter(found.iter().map(|(a, b)| terms((a, b)))), expected);
    }
    let working = build(&s18, &codes, FlipFlopKind::Jk, false).excitation().unwrap();
    insta::assert_snapshot!(working.to_string());
}

/// What a flip-flop with these pins does, by its characteristic equation.
fn next(own: bool, pin: impl Fn(&str) -> Option<bool>) -> bool {
    match ["D", "V", "T", "S", "R", "J", "K"].map(pin) {
        [Some(d), v, ..] => {
            if v == Some(false) {
                own
            } else {
                d
            }
        }
        [_, _, Some(t), ..] => own != t,
        [_, _, _, Some(s), Some(r), ..] if !(s && r) => s || own && !r,
        [.., Some(j), Some(k)] => {
            if own {
                !k
            } else {
                j
            }
        }
        pins => panic!("{pins:?}"),
    }
}

#[test]
fn the_equations_follow_the_table_and_unused_codes_the_network() {
    let listed = std::cell::Cell::new(0);
    for_random_tapes(16, 100, |tape| {
        let (entries, text) = random_table(tape);
        let mut left = Vec::from_iter(0..8);
        let codes = Vec::from_iter(entries.iter().map(|_| left.remove(tape.below(left.len()))));
        let named = Vec::from_iter(
            codes.iter().enumerate().map(|(state, it)| (state.to_string(), format!("{it:03b}"))),
        );
        let is_safe = tape.flip();
        let network = build(&design(&text), &named, tape.pick(FlipFlopKind::ALL), is_safe);
        let equations = equations(&network);
        for (state, _) in network.codes() {
            let state: usize = state.parse().unwrap();
            for (letter, &[target, output]) in entries[state].iter().enumerate() {
                let value = |name: &str| {
                    let place = name.chars().find_map(|it| it.to_digit(10)).unwrap_or(0);
                    2 * (if name.starts_with('q') { codes[state] } else { letter } >> place & 1)
                        as u8
                };
                let signal = |name: String| {
                    equations.iter().find(|it| it.0 == name).map(|it| evaluate(&it.1, &value) == 2)
                };
                assert!(
                    output.is_none_or(|it| signal("w[0]".to_owned()) == Some(it == 1)),
                    "{text}"
                );
                for (bit, target) in target.into_iter().flat_map(|it| (0..3).zip([it; 3])) {
                    let found =
                        next(codes[state] >> bit & 1 == 1, |pin| signal(format!("{pin}{bit}")));
                    assert_eq!(found, codes[target] >> bit & 1 == 1, "{text}\n{equations:?}");
                }
            }
        }
        let (working, built) =
            (network.excitation().unwrap(), network.emit(Format::Equations).unwrap().text);
        let unused = cells(&working, "Unused codes");
        let bits = Vec::from_iter(unused[0][0].split(' '));
        assert_eq!(unused.len() - 1 + network.codes().len(), 8, "{working}");
        for row in &unused[1..] {
            // The network as it is written out, but started in this code.
            let started =
                bits.iter().zip(row[0].chars()).fold(built.clone(), |text, (bit, digit)| {
                    let own = format!("state {bit} = {digit};");
                    text.replace(&format!("state {bit} = 0;"), &own)
                        .replace(&format!("state {bit} = 1;"), &own)
                });
            let started = design(&started).at_wires(&bits).unwrap();
            for letter in 1..=entries[0].len() {
                let ticks = run(&started, &[vec![format!("z{letter}")], vec!["z1".to_owned()]]);
                assert_eq!(
                    [ticks[0].concat(), ticks[1].concat()],
                    [&row[0][..], &row[letter][..3]]
                );
                assert!(!is_safe || row[letter][..3] == named[0].1);
                listed.set(listed.get() + 1);
            }
        }
    });
    assert!(listed.get() > 100);
}

#[test]
fn flip_flops_and_their_pins_are_named_apart_from_the_ports() {
    let source = design(
        "machine m(D1) -> (q0) {
            state a / 1 { D1 => b; else => a; }
            state b / 0 { else => c; }
            state c / 1 { else => a; }
        }",
    );
    let codes = [("a", "00"), ("b", "01"), ("c", "10")].map(|(a, b)| (a.to_owned(), b.to_owned()));
    let found = equations(&build(&source, &codes, FlipFlopKind::D, false));
    let found = Vec::from_iter(found.iter().map(|(name, formula)| format!("{name} = {formula}")));
    assert_eq!(found, ["D(q1) = q0_", "D(q0_) = !q1 & !q0_ & D1", "q0 = !q0_"]);
}
