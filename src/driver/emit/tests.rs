//! A fault in a text that is printed is refused.

use super::*;
use crate::driver::BuildOptions;
use crate::driver::tests::design;
use crate::ir::network::FlipFlopKind;

/// `z` is 1 after two ones and a zero. `first` needs a flip-flop that starts at 1.
const DESIGN: &str = "operator f(a, b) -> (z, y) {
    state first: bit = 1;
    first(t + 1) = first & !b;
    z = a(t - 2) & a(t - 1) & !a;
    y = first & a | b;
}";

/// The text with one place changed, for each place after `start` that one of the faults fits.
/// Each fault must fit somewhere.
fn mutants(text: &str, start: &str, faults: &[(&str, &str)]) -> Vec<String> {
    let (start, mut all) = (text.find(start).unwrap(), Vec::new());
    for &(right, wrong) in faults {
        let (places, before) = (text.match_indices(right), all.len());
        for (place, _) in places.filter(|&(place, _)| place >= start) {
            all.push(format!("{}{wrong}{}", &text[..place], &text[place + right.len()..]));
        }
        assert!(all.len() > before, "no `{right}` in\n{text}");
    }
    all
}

#[test]
fn a_fault_in_a_bench_file_is_refused() {
    let design = design(DESIGN);
    for flip_flop in [FlipFlopKind::D, FlipFlopKind::Jk] {
        let options = BuildOptions { flip_flop, ..BuildOptions::default() };
        let network = design.build_with(&options).unwrap().network;
        let text = bench::write(&network);
        design.check_bench(&network, &text).unwrap();
        let faults = [
            ("= NOT(", "= BUFF("),
            ("= DFF(", "= BUFF("),
            ("= DFF(", "= DFF(no_"),
            ("INPUT(a)\nINPUT(b)", "INPUT(b)\nINPUT(a)"),
            ("OUTPUT(y)\n", ""),
        ];
        for mutant in mutants(&text, "INPUT", &faults) {
            assert!(design.check_bench(&network, &mutant).unwrap_err().is_internal(), "{mutant}");
        }
    }
}

/// Whether the module of a design's least machine is refused with each fault, and proved without.
fn assert_refuses(source: &str, faults: &[(&str, &str)]) {
    let design = design(source);
    let (least, limits) = (design.minimize().unwrap(), design.limits());
    let machine = &least.least.machine;
    let head = Head::new(&machine.interface, true, &EmitOptions::default(), &mut Vec::new());
    let mut module = verilog::write_behavioural(machine, None, head, limits).unwrap();
    let prover = Prover::new(&design);
    prover.insist_on_module(module.read_back(machine, limits)).unwrap();
    for mutant in mutants(&module.text, "\n);\n", faults) {
        module.text = mutant;
        let proof = prover.insist_on_module(module.read_back(machine, limits));
        assert!(proof.is_err_and(|report| report.is_internal()), "{}", module.text);
    }
}

#[test]
fn a_fault_in_a_behavioural_module_is_refused() {
    let rows = [("~a", "a"), ("~b", "b"), ("<= S_s1", "<= S_s2"), ("== S_s0", "== S_s3")];
    let codes = [("3'b001", "3'b000"), ("3'b101", "2'b01"), ("reg [2:0]", "reg [1:0]")];
    let start = [("state = S_s0", "state = S_s1"), ("(rst) state <= S_s0", "(rst) state <= S_s1")];
    let syntax = [("else case", "case"), ("S_s2:", "S_s1:"), ("endmodule", "")];
    assert_refuses(DESIGN, &[&rows[..], &codes, &start, &syntax].concat());
}

#[test]
fn a_fault_in_a_wire_of_a_behavioural_module_is_refused() {
    let parity = "function f(a, b, c, d, e, g) = a ^ b ^ c ^ d ^ e ^ g;";
    assert_refuses(parity, &[("? 1'b1", "? 1'b0"), (" ? w", " ? ~w"), ("wire w2 ", "wire w1 ")]);
}
