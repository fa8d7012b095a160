//! Depth: as the aim, as a limit, and among networks of one cost.

use aut::{Aim, BuildOptions, Design, Format, Network};

use crate::common::{design, folder_with, for_random_tapes, net, read_design, run, transcript_in};
use crate::machines::{random_table, source};
use crate::synthesis::{assert_follows, random_options};

const ADDER: &str = "operator add(a: bits[8], b: bits[8]) -> (z: bits[8]) { z = a + b; }";

/// A ripple-carry adder of nine gates a bit, in which the carry passes through both half adders.
fn slow_adder(bits: usize) -> Design {
    let cell = |it: usize| {
        format!(
            "INPUT(a{it})\nINPUT(b{it})\nOUTPUT(s{it})\np{it} = XOR(a{it}, c{it})\ns{it} = XOR(p{it}, b{it})\n\
             g{it} = AND(a{it}, c{it})\nh{it} = AND(p{it}, b{it})\nc{} = OR(g{it}, h{it})\n",
            it + 1
        )
    };
    let cells: String = (0..bits).map(cell).collect();
    read_design("adder.bench", &format!("INPUT(c0)\nOUTPUT(c{bits})\n{cells}"))
}

/// The ANDs on the longest path of its AIGER text.
fn and_levels(network: &Network) -> usize {
    let text = network.emit(Format::AigerText).unwrap().text;
    let numbers = |line: &str| line.split(' ').filter_map(|it| it.parse().ok()).collect();
    let lines: Vec<Vec<usize>> = text.lines().map(numbers).collect();
    let [nodes, inputs, latches, outputs, gates] = lines[0][..5].try_into().unwrap();
    let mut levels = vec![0; 1 + nodes];
    for gate in &lines[1 + inputs + latches + outputs..][..gates] {
        levels[gate[0] / 2] = 1 + levels[gate[1] / 2].max(levels[gate[2] / 2]);
    }
    levels.into_iter().max().unwrap()
}

#[test]
fn a_carry_takes_two_levels_a_bit_at_no_cost() {
    let network = slow_adder(8).build().unwrap();
    assert_eq!(network.ands(), 7 * 8);
    assert!(and_levels(&network) <= 2 * 8 + 2, "{}", and_levels(&network));
}

#[test]
fn a_netlist_does_not_grow_for_depth() {
    let mut options = BuildOptions::default();
    options.aim = Aim::Depth;
    let network = slow_adder(8).build_with(&options).unwrap();
    assert!(network.ands() <= 9 * 8 && and_levels(&network) <= 2 * 8 + 2);
}

#[test]
fn a_limit_is_kept_and_the_sums_are_right() {
    let program = aut::Program::parse(ADDER, &aut::Options::default()).unwrap();
    let pairs: Vec<[usize; 2]> = (0..256).map(|it| [it, (it * it + 255) % 256]).collect();
    let ticks: Vec<Vec<String>> =
        pairs.iter().map(|it| it.map(|it| it.to_string()).into()).collect();
    let sums: Vec<Vec<String>> =
        pairs.iter().map(|[a, b]| vec![((a + b) % 256).to_string()]).collect();
    for (basis, most) in [(None, 10), (Some("nand"), 15), (Some("and,xor,1"), 12)] {
        let mut options = BuildOptions::default();
        options.basis = basis.map(|it| program.basis(it).unwrap());
        let free = program.top().unwrap().build_with(&options).unwrap();
        options.max_levels = Some(most);
        let bound = program.top().unwrap().build_with(&options).unwrap();
        assert!(bound.depth() <= most && most < free.depth(), "{basis:?}");
        assert!(basis.is_some() || and_levels(&bound) <= most);
        assert_eq!(run(&net(&bound), &ticks), sums);
    }
}

#[test]
fn every_setting_keeps_the_limit_or_says_what_it_reached() {
    let outcomes = [const { std::sync::atomic::AtomicUsize::new(0) }; 2];
    for_random_tapes(12, 700, |tape| {
        let (mut options, table) = (random_options(tape), random_table(tape, 4));
        let machine = design(&source(&table));
        let most = machine.build_with(&options).unwrap().depth().saturating_sub(1 + tape.below(3));
        options.max_levels = Some(most);
        let built = machine.build_with(&options);
        outcomes[usize::from(built.is_ok())].fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        match built {
            Ok(network) => {
                let is_excused = network.notes().iter().any(|it| it.contains("inverters"));
                assert!(network.depth() <= most + usize::from(is_excused));
                assert_follows(&table, &net(&network), tape);
            }
            Err(report) => assert!(report.to_string().contains("the fewest reached"), "{report}"),
        }
    });
    assert!(outcomes.into_iter().all(|count| count.into_inner() > 0));
}

#[test]
fn what_a_limit_says() {
    let files = [("add.aut", ADDER), ("one.aut", "operator one(a, b) -> (z) { z = a & !b; }")];
    insta::assert_snapshot!(transcript_in(
        folder_with(&files).path(),
        &[
            "build add.aut --max-levels 2 --effort low",
            "build one.aut --max-levels 1",
            "build one.aut --max-levels 0",
            "build one.aut --max-levels 1 --basis nand",
            "build one.aut --max-levels 1 --method as-written",
            "build one.aut --max-levels 1 --basis contacts",
            "build one.aut --max-levels 1 --emit rtl",
            "build one.aut --max-levels many",
        ]
    ));
}
