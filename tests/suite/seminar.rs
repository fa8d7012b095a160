//! The methods of the Budapest seminar of 1973: their published examples, and brute force.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

use aut::{BuildOptions, Design, Encoding, Format, Method, Network, Options, Program};

use crate::classical::{assert_gives, of_column, random_column};
use crate::common::{design, folder_with, for_random_tapes, net, transcript_in};
use crate::functions::names;
use crate::machines::{Table, least_states, random_table, source};
use crate::synthesis::{assert_follows, random_options};

const NOVANSKY: &str = "machine f(x) -> (z) {
    state s1 { !x => s1 / 1; x => s2 / 0; }
    state s2 { !x => s3 / 1; x => s5 / 0; }
    state s3 { !x => s4 / 0; x => s3 / 0; }
    state s4 { !x => s2 / 1; x => s5 / 1; }
    state s5 { !x => s5 / 0; x => s2 / 1; }
}";

fn by(design: &Design, method: Method, change: impl FnOnce(&mut BuildOptions)) -> Network {
    let mut options = BuildOptions::default();
    options.method = method;
    change(&mut options);
    design.build_with(&options).unwrap()
}

/// Each wire of a network, with its element and what that reads.
fn wires(network: &Network) -> HashMap<String, (String, Vec<String>)> {
    let text = network.emit(Format::Aut).unwrap().text;
    let wire = |line: &str| {
        let (name, call) = line.strip_prefix("    ")?.split_once(" = ")?;
        let (element, pins) = call.strip_suffix(");")?.split_once('(')?;
        Some((name.to_owned(), (element.to_owned(), pins.split(", ").map(String::from).collect())))
    };
    text.lines().filter_map(wire).collect()
}

/// How often gates lead from one flip-flop to another.
fn dependence(network: &Network) -> usize {
    let wires = wires(network);
    let is_memory =
        |name: &str| wires[name].0.contains("delay") || wires[name].0.contains("flip_flop");
    let others = |own: &String| {
        let (mut found, mut pending) = (BTreeSet::new(), wires[own].1.clone());
        while let Some(name) = pending.pop() {
            match wires.get(&name) {
                Some(_) if is_memory(&name) => found.extend((name != *own).then_some(name)),
                gate => pending.extend(gate.into_iter().flat_map(|(_, pins)| pins.clone())),
            }
        }
        found.len()
    };
    wires.keys().filter(|name| is_memory(name)).map(others).sum()
}

/// The least dependence of all codes of three bits, without split states and with them.
fn least_dependence(table: &Table) -> [usize; 2] {
    let states = table.len();
    let pairs = Vec::from_iter((0..states).flat_map(|one| (0..one).map(move |other| [one, other])));
    let set = |holds: &dyn Fn([usize; 2]) -> bool| {
        pairs.iter().fold(0u32, |set, &it| set << 1 | u32::from(holds(it)))
    };
    // A digit 2 stands for both values.
    let bits = (0..3usize.pow(states as u32)).map(|number| {
        let digit = |state: usize| number / 3usize.pow(state as u32) % 3;
        let parts = |[one, other]: [usize; 2]| digit(one) + digit(other) == 1;
        let leads =
            |pair: [usize; 2]| (0..4).any(|letter| parts(pair.map(|it| table[it][letter].0)));
        (set(&parts), set(&leads), (0..states).any(|it| digit(it) == 2))
    });
    let (bits, all, mut least) =
        (Vec::from_iter(BTreeSet::from_iter(bits)), set(&|_| true), [usize::MAX; 2]);
    for (place, &a) in bits.iter().enumerate() {
        for (later, &b) in bits[..place].iter().enumerate() {
            for &c in bits[..later].iter().filter(|c| a.0 | b.0 | c.0 == all) {
                let reads = [[a, b, c], [b, c, a], [c, a, b]].map(|[own, one, other]| {
                    let suffices = |more: u32| own.1 & !(own.0 | more) == 0;
                    2 - usize::from(suffices(0)) - usize::from(suffices(one.0) || suffices(other.0))
                });
                for own in &mut least[usize::from(a.2 || b.2 || c.2)..] {
                    *own = reads.iter().sum::<usize>().min(*own);
                }
            }
        }
    }
    least
}

/// The paper splits two states and reaches 4.
#[test]
fn novanskys_machine_has_dependence_2() {
    let network = by(&design(NOVANSKY), Method::Novansky, |_| {});
    assert_eq!((dependence(&network), network.codes().len()), (2, 5));
    assert_eq!(network.notes(), ["dependence 2, the least in 3 bits"]);
}

#[test]
fn the_dependence_is_the_least_of_all_codes() {
    let splits = Cell::new(0);
    for_random_tapes(40, 200, |tape| {
        let row = |state: usize| {
            let nexts = [(state + 1 + usize::from(state > 2) * tape.below(5)) % 5, tape.below(5)];
            Vec::from_iter((0..4).map(|letter| (nexts[letter % 2], state >> letter & 1)))
        };
        let table: Table = (0..5).map(row).collect();
        if least_states(&table) == 5 {
            let kind = tape.pick(aut::FlipFlopKind::ALL);
            let network = by(&design(&source(&table)), Method::Novansky, |it| it.flip_flop = kind);
            let [whole, split] = least_dependence(&table);
            assert_eq!(network.notes()[0], format!("dependence {split}, the least in 3 bits"));
            assert_eq!((dependence(&network), network.codes().is_empty()), (split, split < whole));
            assert_follows(&table, &net(&network), tape);
            splits.set(splits.get() + usize::from(split < whole));
        }
    });
    assert!(splits.get() > 0);
}

/// Without the factor, each term takes two gates and an inverter.
#[test]
fn kolenickas_two_terms_take_five_gates_for_seven() {
    let gates = |formula: &str| {
        let function = design(&format!("function f({}) = {formula} | !x13;", names(13)));
        by(&function, Method::Kolenicka, |it| it.fan_in = Some(4)).gates()
    };
    let first = "x1 & x2 & x3 & x4 & x5 & x6";
    let seconds = ["x1 & x2 & x3 & x4 & x7 & x8", "x7 & x8 & x9 & x10 & x11 & x12"];
    assert_eq!(seconds.map(|second| gates(&format!("{first} | {second}"))), [5, 7]);
}

#[test]
fn gavrilovs_two_functions() {
    let second = "function H(a, b, c, d) = a & b | !a & !b & !c | b & c & !d; basis gavrilov = { H = 1, not = 0, 0, 1 }; \
        function G(x1, x2, x3, x4) = x1 & x2 | !x1 & x2 & x3 | !x2 & !x3 & !x4;";
    let first = include_str!("../../examples/own_element.aut");
    let partial = first.replace("x11) =\n", "x11) = if x3 & x4 | !x8 & !x9 then _ else");
    for (text, elements) in [(first, 3), (second, 2), (&partial, 1)] {
        let program = Program::parse(text, &Options::default()).unwrap();
        for method in [Method::Gavrilov, Method::Kogst] {
            let basis = program.basis("gavrilov").ok();
            let network = by(&program.top().unwrap(), method, |it| it.basis = basis);
            assert_eq!(network.cost(), elements, "{}", network.working());
        }
    }
}

/// Only an element that stands for two variables finds this.
#[test]
fn koegst_finds_a_tree() {
    let function =
        design(&format!("function f({}) = (x1 & x5 ^ x3) & (x2 ^ x6 ^ x4) ^ x7;", names(7)));
    let basis = Program::parse("", &Options::default()).unwrap().basis("and,xor,1").ok();
    let network = by(&function, Method::Kogst, |it| it.basis = basis);
    assert_eq!(network.ands(), 14, "{}", network.working());
}

#[test]
fn each_gives_the_table_in_every_basis() {
    for_random_tapes(90, 300, |tape| {
        let (inputs, mut options) = (1 + tape.below(6), random_options(tape));
        let column = random_column(tape, inputs);
        options.method = tape.pick(&[Method::Gavrilov, Method::Kogst, Method::Kolenicka]);
        let is_factored = options.method == Method::Kolenicka;
        options.basis = options.basis.filter(|_| !is_factored);
        let network = of_column(&column).build_with(&options).unwrap();
        assert_gives(&net(&network), &column);
        for (element, pins) in wires(&network).values().filter(|_| is_factored) {
            assert!(
                ["nand", "not"].contains(&element.as_str())
                    && pins.len() <= options.fan_in.unwrap_or(2)
            );
        }
    });
}

#[test]
fn each_gives_the_machine() {
    for_random_tapes(60, 700, |tape| {
        let (mut options, table) = (random_options(tape), random_table(tape, 7));
        options.method =
            tape.pick(&[Method::Gavrilov, Method::Kogst, Method::Kolenicka, Method::Novansky]);
        match options.method {
            Method::Kolenicka => options.basis = None,
            Method::Novansky => (options.encoding, options.safe) = (Encoding::Auto, false),
            _ => {}
        }
        match design(&source(&table)).build_with(&options) {
            Ok(network) => assert_follows(&table, &net(&network), tape),
            Err(report) => assert_eq!(
                (options.method, least_states(&table)),
                (Method::Novansky, 1),
                "{report}"
            ),
        }
    });
}

#[test]
fn refusals() {
    let wide = format!("function f({}) = {};", names(17), names(17).replace(',', " ^"));
    let folder = folder_with(&[("m.aut", NOVANSKY), ("wide.aut", &wide)]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &[
            "build m.aut --method novansky --safe",
            "build m.aut --method kolenicka --basis nor",
            "build wide.aut --method novansky",
            "build wide.aut --method graph",
            "build wide.aut --method gavrilov",
            "build wide.aut --method kolenicka",
        ]
    ));
}
