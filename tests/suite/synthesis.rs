//! Codes, flip-flops and bases. Each network is run beside the table that it came from, which does not
//! lean on the proof that `build` makes itself.

use aut::{
    Aim, BuildOptions, Design, Effort, Encoding, FlipFlopKind, Format, Network, Options, Program,
};

use crate::common::{
    Tape, assert_holds, complaints, design, for_random_tapes, load, net, run, transcript,
};
use crate::machines::{Table, random_table, source};

const BASES: &str = "function maj(a, b, c) = a & b | a & c | b & c; function mux(s, a, b) = if s then a else b; \
    function implies(a, b) = a -> b; function aoi(a, b, c, d) = !(a & b | c & d); basis cells = { aoi = 3, nand = 2, nor = 2, not = 1 };";

pub fn random_options(tape: &mut Tape) -> BuildOptions {
    let mut options = BuildOptions::default();
    (options.encoding, options.flip_flop, options.aim) =
        (tape.pick(Encoding::ALL), tape.pick(FlipFlopKind::ALL), tape.pick(Aim::ALL));
    (options.safe, options.effort, options.fan_in) =
        (tape.below(4) == 3, Effort::Low, tape.pick(&[None, None, Some(3), Some(8)]));
    let names = tape.pick(&[
        "",
        "",
        "nand",
        "nor",
        "and,or,not",
        "and,xor,1",
        "or,xnor,0",
        "maj,not,0",
        "mux,0,1",
        "implies,0",
        "cells",
    ]);
    options.basis = (!names.is_empty())
        .then(|| Program::parse(BASES, &Options::default()).unwrap().basis(names).unwrap());
    options
}

pub fn assert_follows(table: &Table, built: &Design, tape: &mut Tape) {
    let letters: Vec<usize> = (0..60).map(|_| tape.below(4)).collect();
    let expected = letters.iter().scan(0, |state, &letter| {
        Some(vec![table[std::mem::replace(state, table[*state][letter].0)][letter].1.to_string()])
    });
    assert_eq!(
        run(built, &letters.iter().map(|it| vec![it.to_string()]).collect::<Vec<_>>()),
        expected.collect::<Vec<_>>()
    );
}

#[test]
fn every_setting_keeps_the_behaviour() {
    for_random_tapes(250, 700, |tape| {
        let (options, table) = (random_options(tape), random_table(tape, 12));
        let network = design(&source(&table)).build_with(&options).unwrap();
        assert_follows(&table, &net(&network), tape);
        assert!(
            network
                .emit(Format::Aut)
                .unwrap()
                .text
                .lines()
                .filter(|it| it.starts_with("    "))
                .all(|line| line.matches(',').count() < options.fan_in.unwrap_or(2).max(4)
                    || options.aim == Aim::Literals)
        );
    });
}

/// The logic of a net, with each flip-flop cut out: its value becomes an input `q0`, `q1`, ...
fn opened(network: &Network, claim: impl Fn(&[Vec<String>]) -> String) -> Design {
    let text = network.emit(Format::Aut).unwrap().text;
    let lines = text.lines().filter(|it| it.starts_with("    ") && it.contains(" = "));
    let (memory, gates): (Vec<&str>, Vec<&str>) = lines.partition(|it| it.starts_with("    q"));
    let pins: Vec<Vec<String>> = memory
        .iter()
        .map(|it| {
            it.split_once('(')
                .unwrap()
                .1
                .trim_end_matches(");")
                .split(", ")
                .map(str::to_owned)
                .collect()
        })
        .collect();
    let state: String = (0..pins.len()).map(|bit| format!(", q{bit}")).collect();
    let gates: String = gates
        .iter()
        .map(|it| if it.starts_with("    z") { it.to_string() } else { format!("let {it}") })
        .collect();
    design(&format!(
        "operator logic(x: bits[2]{state}) -> (z: bits[2]) {{ {gates} assert {}; }}",
        claim(&pins)
    ))
}

fn is_proved(design: &Design) -> bool {
    matches!(design.test().unwrap()[0].outcome, aut::Outcome::Proved(_))
}

#[test]
fn rs_never_gets_two_ones_and_unused_codes_lead_home() {
    for_random_tapes(60, 700, |tape| {
        let (mut options, source) =
            (random_options(tape), design(&source(&random_table(tape, 14))));
        (options.basis, options.flip_flop, options.safe) = (None, FlipFlopKind::Rs, true);
        let network = source.build_with(&options).unwrap();
        let codes = network.codes();
        let is = |code: &str, bit: &dyn Fn(usize) -> String| {
            code.chars()
                .rev()
                .enumerate()
                .map(|(place, digit)| format!("({} == {digit}) & ", bit(place)))
                .collect::<String>()
                + "true"
        };
        assert!(is_proved(&opened(&network, |pins| {
            let apart: String =
                pins.iter().map(|it| format!("!(true & {} & {}) & ", it[0], it[1])).collect();
            let used: String =
                codes.iter().map(|it| is(&it.1, &|bit| format!("q{bit}")) + " | ").collect();
            format!(
                "{apart}({used}{})",
                is(&codes[0].1, &|bit| format!("({} | q{bit} & !{})", pins[bit][0], pins[bit][1]))
            )
        })));
    });
}

#[test]
fn a_basis_is_kept_to() {
    let program = load("examples", "mouse");
    for (names, fan_in) in [("nand", 2), ("nor", 3), ("and,not,or", 4), ("and,xor,1", 2)] {
        let mut options = BuildOptions::default();
        (options.basis, options.fan_in) = (Some(program.basis(names).unwrap()), Some(fan_in));
        let network = program.top().unwrap().build_with(&options).unwrap();
        assert!(
            network.gates_by_kind().iter().all(|it| names.split(',').any(|name| name == it.0)),
            "{names}"
        );
        let widest = network
            .emit(Format::Bench)
            .unwrap()
            .text
            .lines()
            .filter(|it| !it.starts_with('#'))
            .map(|line| line.matches(',').count() + 1)
            .max();
        assert!((2..=fan_in).contains(&widest.unwrap()));
    }
}

/// Barbasova and Gudilin's two codes, and the best of all.
#[test]
fn the_literals_of_s18() {
    let literals = |outputs: &str, codes: &[&str], kind: FlipFlopKind| {
        let mut options = BuildOptions::default();
        (options.aim, options.flip_flop) = (Aim::Literals, kind);
        options.codes = codes
            .iter()
            .zip(1..)
            .map(|(code, state)| (format!("a{state}"), code.to_string()))
            .collect();
        design(&include_str!("../../examples/s18.aut").replace("w1, w2, w3", outputs))
            .build_with(&options)
            .unwrap()
            .literals()
            .unwrap()
    };
    let kinds = [FlipFlopKind::D, FlipFlopKind::T, FlipFlopKind::Jk];
    assert_eq!(
        kinds.map(|kind| literals("w1 = 3, w2 = 1, w3 = 2", &["11", "01", "10"], kind)),
        [14, 15, 13]
    );
    assert_eq!(kinds.map(|kind| literals("w1, w2, w3", &["00", "01", "10"], kind)), [15, 15, 13]);
    assert_eq!(literals("w1, w2, w3", &[], FlipFlopKind::Jk), 12);
}

#[test]
fn gavrilovs_function_takes_three_elements() {
    let (program, mut options) = (load("examples", "own_element"), BuildOptions::default());
    options.basis = Some(program.basis("gavrilov").unwrap());
    let network = program.top().unwrap().build_with(&options).unwrap();
    assert_eq!((network.cost(), &network.gates_by_kind()[0]), (3, &("E".to_owned(), 3)));
}

#[test]
fn depth_can_be_bought() {
    let adder = design("operator f(a: bits[32], b: bits[32]) -> (z: bits[32]) { z = a + b; }");
    let mut options = BuildOptions::default();
    options.aim = Aim::Depth;
    let (small, shallow) = (adder.build().unwrap(), adder.build_with(&options).unwrap());
    assert!(
        2 * shallow.depth() < small.depth() && small.cost() <= shallow.cost(),
        "{} {}",
        shallow.depth(),
        small.depth()
    );
    assert_holds(&adder, &net(&shallow), "the shallow adder");
}

#[test]
fn the_threads_do_not_matter() {
    let built = |threads: &str| {
        std::process::Command::new(env!("CARGO_BIN_EXE_aut"))
            .args(["build", "examples/mouse.aut", "--emit", "blif"])
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert!(built("1").starts_with(b"# aut:") && built("1") == built("5"));
}

#[test]
fn parameters() {
    let counter = "operator counter[N, STEP = 1](x) -> (n: bits[N]) { state n = 0; n(t + 1) = if x then n + STEP else n; }";
    let states = |call: &str| {
        design(&format!("{counter} operator f(x) -> (z) {{ z = {call} == 0; }}"))
            .minimize()
            .unwrap()
            .states()
    };
    assert_eq!(["counter[3](x)", "counter[5](x)", "counter[5, 4](x)"].map(states), [8, 32, 8]);
    let calls = ["counter(x)", "counter[1, 2, 3](x)", "counter[0](x)", "f[2](x)"]
        .map(|call| format!("{counter}\noperator f(x) -> (z) {{ z = {call} == 0; }}"));
    insta::assert_snapshot!(complaints("f.aut", &calls));
}

#[test]
fn reports_and_refusals() {
    insta::assert_snapshot!(transcript(&[
        "build examples/s18.aut --flip-flop jk --optimize literals",
        "build examples/flow_table.aut --codes off=00,lighting=01,on=11,fading=10 --safe --emit behavioural",
        "build examples/own_element.aut --basis gavrilov",
        "build examples/every_second.aut --basis examples/own_element.aut --json",
        "build examples/s18.aut --basis and,xor",
        "build examples/s18.aut --basis and,or,1",
        "build examples/s18.aut --basis nadn",
        "build examples/s18.aut --codes a1=00,a2=01",
        "build examples/s18.aut --codes a1=00,a2=01,a3=01",
        "build examples/long_delay.aut --encoding gray --max-states 1000",
        "equiv examples/crossing.aut examples/adder.aut --by-position",
    ]));
}

/// The counts are those of any course in logic design.
#[test]
fn adders_and_multiplexers_take_no_more_gates_than_in_the_textbook() {
    let source = "operator half(a, b) -> (sum, carry) { sum = a ^ b; carry = a & b; }
        operator full(a, b, c) -> (sum, carry) { sum = a ^ b ^ c; carry = a & b | a & c | b & c; }
        function mux(s, a, b) = if s then a else b;";
    let folder = crate::common::folder_with(&[("f.aut", source)]);
    let cases = [
        ("half", "nand", 5),
        ("full", "nand", 9),
        ("full", "nor", 9),
        ("mux", "nor", 4),
        ("full", "and,xor,1", 5),
        ("mux", "and,xor,1", 3),
    ];
    let gates = cases.map(|(name, basis, _)| {
        let command = format!("build f.aut --top {name} --basis {basis} --json");
        crate::common::aut_in(folder.path(), &command, b"").json()["gates"].as_u64().unwrap()
    });
    assert!(gates.iter().zip(cases).all(|(&gates, (.., most))| gates <= most), "{gates:?}");
}
