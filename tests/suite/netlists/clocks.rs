//! The clock of a netlist: which input it is, and which edge.

use aut::{Comparison, Design, Format};

use super::assert_reads_as;
use crate::common::{assert_holds, complaints, design, read_design};

fn stage(inputs: &str, body: &str) -> String {
    format!(".model f\n.inputs {inputs}\n.outputs z\n{body}\n.names a q z\n10 1\n")
}

fn clocked(inputs: &str, control: &str) -> Design {
    read_design("f.blif", &stage(inputs, &format!(".latch b q {control} 0")))
}

const SOURCE: &str = "operator f(a, b) -> (z) { z = a & !b(t - 1); }";

#[test]
fn the_other_design_need_not_have_the_clock() {
    let holds = |answer| matches!(answer, Ok(Comparison::Holds(_)));
    let fails = |answer| matches!(answer, Ok(Comparison::Fails(_)));
    let wrong = design("operator f(a, b) -> (z) { z = b & !a(t - 1); }");
    for inputs in ["clk a b", "a clk b", "a b clk"] {
        let netlist = clocked(inputs, "re clk");
        for compare in [Design::compare, Design::compare_by_position] {
            for other in [design(SOURCE), clocked("a CK b", "re CK")] {
                assert!(holds(compare(&netlist, &other)) && holds(compare(&other, &netlist)));
            }
            assert!(fails(compare(&netlist, &wrong)) && fails(compare(&wrong, &netlist)));
        }
    }
    let (netlist, with_port) = (clocked("a clk b", "re clk"), SOURCE.replace("a, b", "a, clk, b"));
    assert!(holds(design(&with_port).compare(&netlist)));
    assert!(holds(design(&with_port).compare_by_position(&netlist)));
    assert!(fails(netlist.compare(&design(&with_port.replace("z = ", "z = clk & ")))));
}

#[test]
fn a_clock_may_stand_among_the_bits_of_a_word() {
    let text = ".inputs x[0] clk x[1]\n.outputs z\n.latch x[1] q re clk 0\n.names x[0] q z\n10 1";
    let source = design("operator f(x: bits[2]) -> (z) { z = x[0] & !x[1](t - 1); }");
    assert_holds(&source, &read_design("f.blif", text), text);
    let by_position = read_design("f.blif", text).compare_by_position(&source);
    assert!(matches!(by_position, Ok(Comparison::Holds(_))));
}

#[test]
fn a_clock_is_followed_through_buffers_inverters_and_models() {
    let inner = ".model g\n.inputs c d\n.outputs q\n.conn c k\n.latch d q re k 0";
    for text in [
        stage(
            "clk a b",
            ".conn clk idle\n.names clk n\n0 1\n.latch b q fe n 0\n.latch a p re clk 0",
        ),
        stage("clk a b", ".subckt g c=clk d=b q=q\n.latch a p re clk 0") + inner,
        stage("a b", ".clock clk\n.subckt g c=clk d=b q=q") + inner,
        stage("a b", ".subckt g d=b q=q\n.subckt g d=a") + &inner.replace("c d", "d\n.clock c"),
        stage("clk a b", ".clock clk\n.latch b q 0"),
    ] {
        assert_reads_as("f.blif", &text, SOURCE, 0);
    }
}

#[test]
fn opposite_edges_are_never_equal() {
    let inverted = stage("clk a b", ".names clk n\n0 1\n.latch b q re n 0");
    let declared = stage("a b", ".clock clk\n.latch b q fe clk 0");
    let (rising, falling) = (clocked("clk a b", "re clk"), clocked("clk a b", "fe clk"));
    for other in [&inverted, &declared].map(|text| read_design("f.blif", text)) {
        assert_holds(&falling, &other, "");
        for compare in [Design::compare, Design::compare_by_position] {
            assert!(compare(&rising, &other).unwrap_err().to_string().contains("falling edge"));
        }
    }
}

#[test]
fn the_clock_is_written_as_the_clock_with_its_edge() {
    let network = clocked("a CK b", "fe CK").build().unwrap();
    let texts = [Format::Verilog, Format::Behavioural, Format::Vhdl, Format::Blif].map(|format| {
        let emitted = network.emit(format).unwrap();
        format!("{}{}\n", emitted.warnings, emitted.text)
    });
    insta::assert_snapshot!(texts.concat());
    let network = clocked("a CK b", "re CK").build().unwrap();
    assert_reads_as("f.blif", &network.emit(Format::Blif).unwrap().text, SOURCE, 0);
    let board = network.emit(Format::Kicad).unwrap().text;
    let clock = board.split("(net ").find(|net| net.contains("\"CK\"")).unwrap();
    assert!(clock.contains("\"J1\"") && clock.contains("(ref \"U") && !board.contains("clk"));
}

#[test]
fn what_is_beyond_one_clock_is_named() {
    let bodies = [
        ".latch b q fe clk 0",
        ".latch b q fe NIL 0",
        ".latch b p re clk 0\n.latch p q fe clk 0",
        ".names clk n\n0 1\n.latch b p re clk 0\n.latch p q re n 0",
        ".latch b p re clk 0\n.latch p q re b 0",
        ".latch b p re clk 0\n.latch p q",
        ".names clk b gated\n11 1\n.latch b q re gated 0",
        ".clock half\n.latch b half re clk 0\n.latch b q re half 0",
        ".latch b q re ckl 0",
        ".latch clk q re clk 0",
        ".clock k\n.latch k q re k 0",
    ];
    insta::assert_snapshot!(complaints("f.blif", &bodies.map(|body| stage("clk a b", body))));
}
