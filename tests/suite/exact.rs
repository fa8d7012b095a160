//! Proved minima, against a plain search and Knuth's tables; and the textbook's counts in a basis.

use std::collections::{BTreeMap, BTreeSet};

use aut::{BuildOptions, Effort, Network, Options, Program};

use crate::common::{aut_in, folder_with, transcript_in};

fn built(source: &str, basis: Option<&str>, effort: Effort) -> Network {
    let program = Program::parse(source, &Options::default()).unwrap();
    let mut options = BuildOptions::default();
    (options.basis, options.effort) = (basis.map(|it| program.basis(it).unwrap()), effort);
    program.design("f").unwrap().build_with(&options).unwrap()
}

/// The rows outside `care` are free. Input i is bit i of a row's number.
fn table(inputs: usize, values: &[u16], care: u16) -> String {
    let names = |letter: char, count| Vec::from_iter((0..count).map(|it| format!("{letter}{it}")));
    let row = |row: usize| {
        let given = (0..inputs).map(|it| format!(" {}", row >> it & 1));
        let outputs = values.iter().map(|it| format!(" {}", it >> row & 1));
        format!("{} =>{};\n", String::from_iter(given), String::from_iter(outputs))
    };
    let rows = String::from_iter((0..1 << inputs).filter(|it| care >> it & 1 == 1).map(row));
    let [given, outputs] = [names('x', inputs), names('z', values.len())].map(|it| it.join(", "));
    format!("table f({given}) -> ({outputs}) {{\n{rows}}}\n")
}

fn proved_cost(source: &str, basis: Option<&str>, effort: Effort) -> usize {
    let network = built(source, basis, effort);
    assert!(network.is_minimal() && network.proof().is_some(), "{source} in {basis:?}");
    assert_eq!(network.bound().unwrap().cost(), network.cost());
    network.cost()
}

/// One function of each class under exchanges of the inputs, and perhaps negations, with the size of the class.
fn classes(inputs: usize, negates: bool) -> Vec<(u16, usize)> {
    let (rows, mut seen, mut found) = (1 << inputs, BTreeSet::new(), Vec::new());
    let all = u16::MAX >> (16 - rows);
    for first in 0..=all {
        let (before, mut pending) = (seen.len(), vec![first]);
        while let Some(own) = pending.pop() {
            let moved =
                |to: &dyn Fn(usize) -> usize| (0..rows).map(|it| (own >> to(it) & 1) << it).sum();
            if seen.insert(own) {
                pending.push(moved(&|row| (row << 1 | row >> (inputs - 1)) % rows));
                pending.push(moved(&|row| row & !3 | [0, 2, 1, 3][row & 3]));
                pending.extend([moved(&|row| row ^ 1), own ^ all].into_iter().filter(|_| negates));
            }
        }
        found.extend((seen.len() > before).then(|| (first, seen.len() - before)));
    }
    found
}

const ANY_GATE: &str = "basis any = { and, xor, not = 0, 0 };";

/// How many functions have each cost, where every gate of two inputs costs 1.
fn census(inputs: usize) -> Vec<usize> {
    let mut counts = BTreeMap::new();
    for (function, size) in classes(inputs, true) {
        let source = table(inputs, &[function], u16::MAX) + ANY_GATE;
        let is_easy = inputs < 4 || built(&source, Some("any"), Effort::Default).is_minimal();
        let effort = if is_easy { Effort::Default } else { Effort::High };
        *counts.entry(proved_cost(&source, Some("any"), effort)).or_default() += size;
    }
    counts.into_values().collect()
}

/// The most ANDs are those of the OEIS, A057241.
#[test]
fn all_functions_of_three_inputs_get_their_least_cost() {
    // One of each function and its negation: that which is 0 on row 0.
    let gates: [Gate; 4] = [
        (1, 2, |it| it[0] & it[1]),
        (1, 2, |it| it[0] | it[1]),
        (1, 2, |it| it[0] ^ it[1]),
        (1, 2, |it| it[0] & !it[1]),
    ];
    let (mut seen, mut counts) = (BTreeSet::new(), vec![0; 5]);
    for (cost, known) in all_networks(&[&INPUTS[..], &[0]].concat(), &gates, 4) {
        counts[cost] += 2 * known.into_iter().filter(|&it| seen.insert(it)).count();
    }
    assert_eq!(census(3), counts);
    let ands = |(it, _)| proved_cost(&table(3, &[it], 0xFF), None, Effort::Default);
    assert_eq!(classes(3, true).into_iter().map(ands).max(), Some(6));
}

/// Knuth, The Art of Computer Programming, 7.1.2, table 1.
#[test]
#[ignore = "takes minutes unless it is optimized"]
fn functions_of_four_inputs_have_knuths_costs() {
    assert_eq!(census(4), [10, 60, 456, 2474, 10624, 24184, 25008, 2720]);
}

/// Its cost, its pins and its function.
type Gate = (usize, usize, fn(&[u8]) -> u8);

/// Every set of functions that gates within a cost can compute, with the least cost of each.
fn all_networks(given: &[u8], gates: &[Gate], most: usize) -> Vec<(usize, Vec<u8>)> {
    let mut by_cost = vec![BTreeSet::new(); most + 1];
    by_cost[0].insert(Vec::from_iter(BTreeSet::from_iter(given.iter().copied())));
    for cost in 0..most {
        for known in by_cost[cost].clone() {
            for &(price, pins, function) in gates.iter().filter(|it| cost + it.0 <= most) {
                let operands = |choice: usize| {
                    Vec::from_iter(
                        (0..pins as u32)
                            .map(|it| known[choice / known.len().pow(it) % known.len()]),
                    )
                };
                let choices = 0..known.len().pow(pins as u32);
                for new in BTreeSet::from_iter(choices.map(|it| function(&operands(it)))) {
                    if let Err(place) = known.binary_search(&new) {
                        by_cost[cost + price]
                            .insert([&known[..place], &[new], &known[place..]].concat());
                    }
                }
            }
        }
    }
    (0..).zip(by_cost).flat_map(|(cost, all)| all.into_iter().map(move |it| (cost, it))).collect()
}

/// Holds `build` against all networks within a cost, on some that those can compute, and with free rows.
fn assert_least(basis: &str, declarations: &str, given: &[u8], gates: &[Gate], most: usize) {
    let networks = all_networks(given, gates, most);
    let samples = networks.iter().rev().step_by(networks.len() / 14).zip(0..);
    for ((_, known), turn) in samples {
        let made = known.iter().filter(|it| !given.contains(it));
        let values =
            Vec::from_iter(made.cycle().skip(turn).take(1 + turn % 3).map(|&it| u16::from(it)));
        let care = [0xFF, 0xFF, 0xBE, 0x77][turn % 4];
        let has = |own: &[u8], value: u16| {
            own.iter().chain(&[0, 0xFF]).any(|&it| (u16::from(it) ^ value) & care == 0)
        };
        let least = networks.iter().find(|own| values.iter().all(|&it| has(&own.1, it))).unwrap().0;
        let source = table(3, &values, care) + declarations;
        if !values.is_empty() {
            assert_eq!(proved_cost(&source, Some(basis), Effort::Default), least, "{source}");
        }
    }
}

const INPUTS: [u8; 3] = [0xAA, 0xCC, 0xF0];

#[test]
fn no_network_of_a_plain_search_is_cheaper() {
    let (nand, not): (Gate, Gate) = ((1, 2, |it| !(it[0] & it[1])), (1, 1, |it| !it[0]));
    assert_least("nand", "", &INPUTS, &[nand], 5);
    let gates: [Gate; 2] = [(1, 2, |it| it[0] & it[1]), (1, 2, |it| it[0] ^ it[1])];
    assert_least("and,xor,1", "", &[&INPUTS[..], &[0xFF]].concat(), &gates, 3);
    let cells =
        "function pick(s, a, b) = if s then a else b; basis cells = { pick = 3, nor = 2, not, 0 };";
    let gates: [Gate; 3] =
        [(3, 3, |it| it[0] & it[1] | !it[0] & it[2]), (2, 2, |it| !(it[0] | it[1])), not];
    assert_least("cells", cells, &[&INPUTS[..], &[0]].concat(), &gates, 7);
}

/// On the inputs alone, a stage of four pins with a shorter or a longer term gives nothing new.
#[test]
fn no_net_of_a_plain_search_has_fewer_channels() {
    let rails = [INPUTS, INPUTS.map(|it| !it)].concat();
    let shared: [Gate; 6] = [
        (1, 1, |it| !it[0]),
        (2, 2, |it| !(it[0] & it[1])),
        (2, 2, |it| !(it[0] | it[1])),
        (3, 3, |it| !(it[0] | it[1] | it[2])),
        (3, 3, |it| !(it[0] & it[1] | it[2])),
        (4, 4, |it| !(it[0] & it[1] | it[2] & it[3])),
    ];
    let ors: [Gate; 2] = [(2, 2, |it| it[0] | it[1]), (3, 3, |it| it[0] | it[1] | it[2])];
    let ands: [Gate; 2] = [(2, 2, |it| it[0] & it[1]), (3, 3, |it| it[0] & it[1] & it[2])];
    let series: [Gate; 1] = [(3, 3, |it| !(it[0] & it[1] & it[2]))];
    assert_least("tubes", "", &rails, &[&shared[..], &ors].concat(), 4);
    assert_least("transistors", "", &rails, &[&shared[..], &series].concat(), 4);
    assert_least("diodes", "", &rails, &[&shared[..1], &ors, &ands].concat(), 4);
}

const ADDERS: &str = "\
operator half(a, b) -> (sum, carry) { sum = a ^ b; carry = a & b; }
operator full(a, b, c) -> (sum, carry) { sum = a ^ b ^ c; carry = a & b | a & c | b & c; }
function exactly_one(a, b, c, d) = rows(1, 2, 4, 8);
operator toggle(x) -> (z) { z = x ^ z(t - 1); }
basis wired = { or = 0, not };
";

#[test]
fn the_adders_are_proved_minimal() {
    let folder = folder_with(&[("f.aut", ADDERS)]);
    let cases = [("nand", [5, 9]), ("nor", [5, 9]), ("and,xor,1", [2, 5]), ("and,or,not", [4, 9])];
    for (basis, costs) in cases {
        for (name, cost) in ["half", "full"].into_iter().zip(costs) {
            let command = format!("build f.aut --top {name} --basis {basis} --json");
            let json = aut_in(folder.path(), &command, b"").json();
            assert!(
                json["minimal"] == true && json["cost"] == cost && json["lower_bound"] == cost,
                "{json}"
            );
        }
    }
}

#[test]
fn no_more_is_claimed_than_was_proved() {
    let folder = folder_with(&[("f.aut", ADDERS)]);
    let options = [
        "half",
        "half --basis nand --explain",
        "full --fan-in 3",
        "exactly_one --basis nand",
        "half --basis wired",
        "half --effort low",
        "half --optimize depth",
        "half --unchecked",
        "toggle --basis nand --encoding binary",
        "toggle --basis nand --encoding binary --effort high --flip-flop jk",
        "toggle --encoding binary --effort high --json",
    ];
    let commands = options.map(|it| format!("build f.aut -o f.v --top {it}"));
    insta::assert_snapshot!(transcript_in(folder.path(), &commands.each_ref().map(String::as_str)));
}

#[test]
fn regular_circuits_take_no_more_gates_than_in_the_textbook() {
    let words = "operator f(a: bits[8], b: bits[8], first) ->";
    let adder = format!(
        "{words} (sum: bits[8], last) {{ let c: bits[9]; c[0] = first; last = c[8];
         for i in 0..8 {{ sum[i] = a[i] ^ b[i] ^ c[i]; c[i + 1] = a[i] & b[i] | a[i] & c[i] | b[i] & c[i]; }} }}"
    );
    let bit = |formula: &str| format!("{words} (z) {{ z = {formula}; }}");
    let parity = Vec::from_iter((0..8).map(|it| format!("a[{it}]"))).join(" ^ ");
    let cases = [
        (adder, [72, 72, 40, 72]),
        (
            "operator f(a: bits[8], b: bits[8], c) -> (z: bits[9]) { z = widen(a, 9) + widen(c, 9) + widen(b, 9); }".to_owned(),
            [72, 72, 40, 72],
        ),
        (bit("a < b"), [40, 40, 32, 40]),
        (bit("a[b[2:0]]"), [24, 24, 22, 24]),
        (bit(&parity), [28, 29, 7, 28]),
    ];
    for (source, most) in cases {
        let bases = ["nand", "nor", "and,xor,1", "and,or,not"];
        let gates = bases.map(|it| built(&source, Some(it), Effort::Default).gates());
        assert!(gates.iter().zip(most).all(|it| *it.0 <= it.1), "{gates:?} for {source}");
    }
}

#[test]
fn the_cost_of_a_constant_is_not_dropped_in_silence() {
    let source = "basis b = { and, xor, 0 = 0, 1 = 5 }; function f(x) = !x;";
    let finished = aut_in(folder_with(&[("f.aut", source)]).path(), "check f.aut", b"");
    assert_eq!(finished.stderr.matches("a constant costs nothing").count(), 1, "{finished:?}");
}
