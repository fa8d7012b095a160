//! BLIF, bench and AIGER, read and written, and the optimizer on random nets.

mod bench;
mod blif;
mod cells;
mod clocks;
mod hierarchy;

use aut::{Comparison, Design, Format};

use crate::common::{
    Tape, all_designs, assert_holds, assert_same, complaints, design, digit, for_random_tapes,
    read, read_design, run,
};
use crate::synthesis::random_options;

const FORMATS: [Format; 4] = [Format::Blif, Format::Bench, Format::Aiger, Format::AigerText];

/// Wires are numbered: the inputs, the flip-flops, and then the gates.
#[derive(Clone)]
pub struct Net {
    inputs: usize,
    nexts: Vec<usize>,
    gates: Vec<(&'static str, Vec<usize>)>,
    outputs: Vec<usize>,
}

impl Net {
    pub fn random(tape: &mut Tape) -> Self {
        let (inputs, flip_flops, gates) = (1 + tape.below(16), tape.below(6), 1 + tape.below(90));
        let first = inputs + flip_flops;
        let gate = |own: usize| {
            let kind = tape.pick(&["AND", "NAND", "OR", "NOR", "XOR", "NOT"]);
            (
                kind,
                (0..if kind == "NOT" {
                    1
                } else if kind == "XOR" {
                    2
                } else {
                    2 + tape.below(5) / 3
                })
                    .map(|_| own - 1 - tape.below(own).min(tape.below(own)))
                    .collect(),
            )
        };
        let (wires, gates) = (first + gates, (first..first + gates).map(gate).collect());
        Self {
            inputs,
            nexts: (0..flip_flops).map(|_| tape.below(wires)).collect(),
            gates,
            outputs: (first..wires).rev().step_by(7).collect(),
        }
    }

    pub fn text(&self) -> String {
        let inputs = (0..self.inputs).map(|wire| format!("INPUT({wire})\n"));
        let outputs = self.outputs.iter().map(|wire| format!("OUTPUT({wire})\n"));
        let flip_flops = self.nexts.iter().map(|&next| ("DFF", vec![next]));
        let gates =
            flip_flops.chain(self.gates.clone()).zip(self.inputs..).map(|((kind, pins), wire)| {
                format!(
                    "{wire} = {kind}({})\n",
                    pins.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
                )
            });
        inputs.chain(outputs).chain(gates).collect()
    }

    pub fn design(&self) -> Design {
        read_design("random.bench", &self.text())
    }

    pub fn mutated(&self, tape: &mut Tape) -> Self {
        let mut mutant = self.clone();
        let gate = &mut mutant.gates[tape.below(self.gates.len())];
        *gate = (if gate.0 == "AND" { "OR" } else { "AND" }, gate.1.clone());
        mutant
    }

    pub fn stimuli(&self, tape: &mut Tape, ticks: usize) -> Vec<Vec<String>> {
        (0..ticks).map(|_| (0..self.inputs).map(|_| digit(tape.flip())).collect()).collect()
    }

    pub fn run(&self, ticks: &[Vec<String>]) -> Vec<Vec<String>> {
        let mut state = vec![false; self.nexts.len()];
        let tick = |inputs: &Vec<String>| {
            let mut wires: Vec<bool> =
                inputs.iter().map(|it| it == "1").chain(state.clone()).collect();
            for (kind, pins) in &self.gates {
                let ones = pins.iter().filter(|&&pin| wires[pin]).count();
                wires.push(
                    kind.starts_with('N')
                        != if kind.ends_with("AND") {
                            ones == pins.len()
                        } else if *kind == "XOR" {
                            ones % 2 == 1
                        } else {
                            ones > 0
                        },
                );
            }
            state = self.nexts.iter().map(|&next| wires[next]).collect();
            self.outputs.iter().map(|&wire| digit(wires[wire])).collect()
        };
        ticks.iter().map(tick).collect()
    }
}

/// The top of a file and the source each do all that the other specifies.
#[track_caller]
fn assert_reads_as(name: &str, text: &str, source: &str, warnings: usize) {
    let program = read(name, text).unwrap_or_else(|report| panic!("{report}\n{text}"));
    assert_eq!(program.warnings().warnings(), warnings, "{}\n{text}", program.warnings());
    assert_same(&design(source), &program.top().unwrap(), text);
}

fn read_back(network: &aut::Network, format: Format) -> Design {
    let emitted = network.emit(format).unwrap();
    read(&format!("copy.{}", format.extensions()[0]), emitted.bytes())
        .and_then(|it| it.top())
        .unwrap_or_else(|report| panic!("{report}\n{}", emitted.text))
}

#[test]
fn random_nets_survive_building_and_every_format() {
    for_random_tapes(200, 1600, |tape| {
        let (mut options, net) = (random_options(tape), Net::random(tape));
        (options.encoding, options.safe, options.aim) =
            (aut::Encoding::Auto, false, tape.pick(&aut::Aim::ALL[..2]));
        options.effort = tape.pick(&[aut::Effort::Default, aut::Effort::Low]);
        let (network, ticks) = (net.design().build_with(&options).unwrap(), net.stimuli(tape, 40));
        for format in FORMATS.into_iter().chain([Format::Aut]) {
            assert_eq!(
                run(&read_back(&network, format), &ticks),
                net.run(&ticks),
                "{format:?}\n{}",
                net.text()
            );
        }
    });
}

#[test]
fn a_mutant_is_caught_unless_it_behaves_alike() {
    for_random_tapes(150, 1600, |tape| {
        let net = Net::random(tape);
        let mutant = net.mutated(tape);
        let built = read_back(&mutant.design().build().unwrap(), Format::Blif);
        match net.design().compare(&built).unwrap() {
            Comparison::Holds(_) => assert!(
                [net.stimuli(tape, 60)].iter().all(|ticks| net.run(ticks) == mutant.run(ticks))
            ),
            Comparison::Fails(found) => {
                let ticks: Vec<Vec<String>> = (0..found.ticks)
                    .map(|tick| found.inputs.iter().map(|row| row.1[tick].clone()).collect())
                    .collect();
                assert_ne!(net.run(&ticks), mutant.run(&ticks));
            }
        }
    });
}

#[test]
fn types_names_and_initial_values_come_back() {
    for source in all_designs() {
        let network = source.build().unwrap();
        for copy in FORMATS.map(|format| read_back(&network, format)) {
            assert_eq!((copy.inputs(), copy.outputs()), (source.inputs(), source.outputs()));
            assert_holds(&source, &copy, source.name());
        }
    }
}

/// Fidrich's full adder, in "LIDI-72".
#[test]
fn a_hierarchy_is_flattened() {
    let blif = ".model fad\n.inputs a b \\\n c\n.outputs s\n.outputs carry\n.subckt exor x=a y=b z=h\n.subckt exor x=h y=c z=s\n\
        .names a b c carry\n00- 0\n0-0 0\n-00 0\n.end\n\
        .model exor\n.inputs x y\n.outputs z\n.names x y n\n00 1\n.names x n p\n00 1\n.names y n q\n00 1\n.names p q z\n1- 1\n-1 1\n";
    let adder =
        design("operator f(a, b, c) -> (s, carry) { s = a ^ b ^ c; carry = a + b + c >= 2; }");
    assert_holds(&adder, &read_design("fad.blif", blif), blif);
}

#[test]
fn what_the_formats_leave_open() {
    let free = read_design(
        "f.blif",
        ".inputs a b\n.outputs z\n.names a b z\n11 1\n.exdc\n.names a b z\n10 1\n.end",
    );
    assert_eq!(
        run(&free, &[vec!["1", "1"], vec!["1", "0"], vec!["0", "1"]]),
        [["1"], ["_"], ["0"]]
    );
    let toggle = read_design("f.aag", "aag 2 1 1 1 0 0 1\r\n2\r\n4 5 1\r\n4\r\n3\r\ni0 stop now");
    assert_eq!(
        (toggle.inputs()[0].name(), run(&toggle, &[vec!["0"], vec!["0"], vec!["1"]]).concat()),
        ("stop_now", ["1", "0", "_"].map(String::from).into())
    );
    let shared = read_design("f.bench", "INPUT(a)\nOUTPUT(a)\n");
    assert_eq!(shared.build().unwrap().emit(Format::Bench).unwrap().text, "INPUT(a)\nOUTPUT(a)\n");
}

#[test]
fn ports_can_be_matched_by_position() {
    let (one, other) = (design("function f(a, b) = a & !b;"), |text| read_design("g.aag", text));
    assert!(one.compare(&other("aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n")).is_err());
    assert!(matches!(
        one.compare_by_position(&other("aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n")),
        Ok(Comparison::Holds(_))
    ));
    assert!(matches!(
        one.compare_by_position(&other("aag 3 2 0 1 1\n2\n4\n6\n6 3 4\n")),
        Ok(Comparison::Fails(_))
    ));
}

#[test]
fn faults() {
    let blif = [
        ".names a y z\n11 1",
        ".names a z\n1 1\n0 0",
        ".names a z\n11 1",
        ".names z z\n1 1",
        ".gate nand2 a=a O=z",
        ".latch a z",
        ".latch a z ah a 0",
        ".subckt m x=a",
        ".subckt f a=a z=z",
        ".names a z\n1 1\n.names z\n.end\n.names q",
    ];
    let blif = blif.map(|body| format!(".model f\n.inputs a\n.outputs z\n{body}\n"));
    let bench = [
        "z = MAJ(a, a, a)",
        "z = NOT(a, a)",
        "z = AND(a\n",
        "z = NOT(a)\nz = BUFF(a)",
        "z = NOT(a)\ny = NOT(w)",
    ]
    .map(|body| format!("INPUT(a)\nOUTPUT(z)\n{body}\n"));
    let aiger = [
        "",
        "aag 4000000000 4000000000 0 0 0\n",
        "aag 9 0 0 0 900\n",
        "aag 1 1 0 1 0\n2\n4\n",
        "aag 2 1 0 1 0\n2\n4\n",
        "aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n",
        "aag 1 1 0 1 0\n2\n2\n2\n",
        "aag 1 1 0 0 0 2\n2\n2\n3\nb1 low\n",
        "aag 1 1 0 0 0 1\n2\n2\nb1 none\n",
        "aag 1 1 0 0 0 0 0 1\n2\n4000000000\n2\n",
        "aig 1 1 0 0 0 0 0 1 1\n18446744073709551615\n2\n",
    ];
    insta::assert_snapshot!(
        complaints("f.blif", &blif) + &complaints("f.bench", &bench) + &complaints("f.aag", &aiger)
    );
}
