//! The cells of Yosys, against a plain evaluator and against their definitions in Icarus.

use std::collections::HashMap;

use super::assert_reads_as;
use crate::common::{Tape, complaints, digit, folder_with, for_random_tapes, read_design, run};
use crate::peers::tool;

type Levels = HashMap<&'static str, bool>;

const GATES: [(&str, &str); 19] = [
    ("BUF", "A"),
    ("NOT", "A"),
    ("AND", "A B"),
    ("NAND", "A B"),
    ("OR", "A B"),
    ("NOR", "A B"),
    ("XOR", "A B"),
    ("XNOR", "A B"),
    ("ANDNOT", "A B"),
    ("ORNOT", "A B"),
    ("AOI3", "A B C"),
    ("OAI3", "A B C"),
    ("AOI4", "A B C D"),
    ("OAI4", "A B C D"),
    ("MUX", "A B S"),
    ("NMUX", "A B S"),
    ("MUX4", "A B C D S T"),
    ("MUX8", "A B C D E F G H S T U"),
    ("MUX16", "A B C D E F G H I J K L M N O P S T U V"),
];

/// Each family, what the letters of its names stand for, and its inputs. `V` is the value after a reset.
const FLIP_FLOPS: [(&str, &str, &str); 11] = [
    ("DFF", "C", "D"),
    ("DFFE", "CE", "D E"),
    ("DFF", "CRV", "D R"),
    ("DFFE", "CRVE", "D R E"),
    ("SDFF", "CRV", "D R"),
    ("SDFFE", "CRVE", "D R E"),
    ("SDFFCE", "CRVE", "D R E"),
    ("ALDFF", "CL", "D AD L"),
    ("ALDFFE", "CLE", "D AD L E"),
    ("DFFSR", "CSR", "D S R"),
    ("DFFSRE", "CSRE", "D S R E"),
];

struct Cell {
    family: &'static str,
    /// Each letter of its name: what it stands for, and whether it is `P` or `1`.
    letters: Vec<(char, bool)>,
    pins: Vec<&'static str>,
}

impl Cell {
    fn all() -> Vec<Self> {
        let cell = |family, letters, pins: &'static str| Self {
            family,
            letters,
            pins: pins.split(' ').collect(),
        };
        let mut all: Vec<Self> = GATES.map(|(name, pins)| cell(name, Vec::new(), pins)).into();
        for (family, roles, pins) in FLIP_FLOPS {
            for code in 0..1 << roles.len() {
                let letters =
                    roles.chars().zip(0..).map(|(role, bit)| (role, code >> bit & 1 == 1));
                all.push(cell(family, letters.collect(), pins));
            }
        }
        all
    }

    fn name(&self) -> String {
        let letter = |&(role, is_high): &(char, bool)| {
            (if role == 'V' { ['0', '1'] } else { ['N', 'P'] })[usize::from(is_high)]
        };
        let letters: String = self.letters.iter().map(letter).collect();
        format!("$_{}_{letters}{}", self.family, if letters.is_empty() { "" } else { "_" })
    }

    fn letter(&self, role: char) -> Option<bool> {
        self.letters.iter().find(|&&(own, _)| own == role).map(|&(_, is_high)| is_high)
    }

    fn stimuli(&self, tape: &mut Tape) -> Vec<Levels> {
        (0..100).map(|_| self.pins.iter().map(|&pin| (pin, tape.flip())).collect()).collect()
    }

    fn as_read(&self, ticks: &[Levels]) -> String {
        let pins: String = self.pins.iter().map(|pin| format!(" {pin}={pin}")).collect();
        let rest = if self.letters.is_empty() { "Y=z" } else { "Q=z C=clk\n.clock clk" };
        let (inputs, name) = (self.pins.join(" "), self.name());
        let text = format!(".inputs {inputs}\n.outputs z\n.subckt {name}{pins} {rest}");
        let row = |levels: &Levels| self.pins.iter().map(|pin| digit(levels[pin])).collect();
        let rows: Vec<Vec<String>> = ticks.iter().map(row).collect();
        run(&read_design("f.blif", &text), &rows).concat().concat()
    }

    fn gate(&self, levels: &Levels) -> bool {
        let level = |pin: &str| levels.get(pin) == Some(&true);
        let [a, b, c, d] = ["A", "B", "C", "D"].map(level);
        let picked =
            ["V", "U", "T", "S"].iter().fold(0, |sum, pin| 2 * sum + usize::from(level(pin)));
        match self.family {
            "BUF" => a,
            "NOT" => !a,
            "AND" => a & b,
            "NAND" => !(a & b),
            "OR" => a | b,
            "NOR" => !(a | b),
            "XOR" => a != b,
            "XNOR" => a == b,
            "ANDNOT" => a & !b,
            "ORNOT" => a | !b,
            "AOI3" => !(a & b | c),
            "OAI3" => !((a | b) & c),
            "AOI4" => !(a & b | c & d),
            "OAI4" => !((a | b) & (c | d)),
            family => level(self.pins[picked]) != (family == "NMUX"),
        }
    }

    /// The output of one tick.
    fn step(&self, state: &mut bool, levels: &Levels) -> bool {
        if self.letters.is_empty() {
            return self.gate(levels);
        }
        let is_active =
            |role: char| self.letter(role).map(|level| levels[&*role.to_string()] == level);
        let (is_enabled, is_reset) = (is_active('E') != Some(false), is_active('R') == Some(true));
        let forced = match () {
            () if is_reset => Some(self.letter('V') == Some(true)),
            () if is_active('S') == Some(true) => Some(true),
            () => (is_active('L') == Some(true)).then(|| levels["AD"]),
        };
        let output = if self.family.starts_with('S') { *state } else { forced.unwrap_or(*state) };
        if is_enabled || forced.is_some() && self.family != "SDFFCE" {
            *state = forced.unwrap_or(levels["D"]);
        }
        output
    }
}

#[test]
fn every_cell_does_what_its_name_says() {
    for_random_tapes(1, 50_000, |tape| {
        for cell in Cell::all() {
            let (ticks, mut state) = (cell.stimuli(tape), false);
            let values: String =
                ticks.iter().map(|levels| digit(cell.step(&mut state, levels))).collect();
            assert_eq!(cell.as_read(&ticks), values, "{}", cell.name());
        }
    });
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn every_cell_runs_as_its_verilog_does() {
    let cells = Cell::all();
    for_random_tapes(1, 50_000, |tape| {
        let (mut bench, mut script, mut expected) = (String::new(), String::new(), String::new());
        for (index, cell) in cells.iter().enumerate() {
            let (ticks, active) = (cell.stimuli(tape), u8::from(cell.letter('C') == Some(true)));
            let pins: String =
                cell.pins.iter().map(|pin| format!(".{pin}({pin}{index}), ")).collect();
            let rest = match cell.letters[..] {
                [] => format!(".Y(z{index})"),
                _ => format!(".Q(z{index}), .C(clk{index})"),
            };
            bench.extend(cell.pins.iter().map(|pin| format!("reg {pin}{index};\n")));
            bench += &format!("reg clk{index} = !{active};\nwire z{index};\n");
            bench += &format!("\\{} cell{index}({pins}{rest});\n", cell.name());
            for (tick, levels) in ticks.iter().enumerate() {
                // The Verilog sees only the edges of its asynchronous controls, where a flip-flop sees
                // levels. So each is released before the data change, and raised anew after.
                let set = |pin: &str, level: bool| format!("{pin}{index} = {}; ", u8::from(level));
                let controls = cell.letters.iter().filter(|(role, _)| "SRL".contains(*role));
                script.extend(controls.map(|&(role, level)| set(&role.to_string(), !level)));
                script += "#1 ";
                if tick == 0 && !cell.letters.is_empty() {
                    script += &format!("cell{index}.Q = 0; ");
                }
                script.extend(cell.pins.iter().map(|pin| set(pin, levels[pin])));
                script += &format!(
                    "#1 $write(z{index}); clk{index} = {active}; #1 clk{index} = !{active};\n"
                );
            }
            script += &format!("$display(\" {}\");\n", cell.name());
            expected += &format!("{} {}\n", cell.as_read(&ticks), cell.name());
        }
        let text = format!("module bench;\n{bench}initial begin\n{script}end\nendmodule\n");
        let folder =
            folder_with(&[("bench.v", &text), ("copy.ys", "write_file cells.v +/simcells.v")]);
        tool(folder.path(), "yosys", &["-q", "copy.ys"]);
        tool(folder.path(), "iverilog", &["-s", "bench", "-o", "bench", "bench.v", "cells.v"]);
        let printed = tool(folder.path(), "vvp", &["bench"]);
        assert_eq!(printed.lines().count(), cells.len());
        printed.lines().zip(expected.lines()).for_each(|(given, wanted)| assert_eq!(given, wanted));
    });
}

#[test]
#[ignore = "needs Yosys"]
fn every_mode_of_write_blif_gives_the_same_design() {
    let verilog = "module late(input c, d, output reg q = 0); always @(posedge c) q <= d; endmodule
        module top(input clk, e, r, input [1:0] a, output reg m = 0, output s, w, one, output [1:0] sum);
            always @(posedge clk) if (r) m <= 0; else if (e) m <= a[1] ^ s;
            assign w = e, one = 1, sum = a + {m, s};
            late inner(clk, e, s);
        endmodule";
    let source = crate::common::design(
        "operator f(e, r, a: bits[2]) -> (m, s, w, one, sum: bits[2]) {
            state q = 0; q(t + 1) = !r & (e & (a[1] ^ s) | !e & q);
            m = q; s = e(t - 1); w = e; one = 1; sum[0] = a[0] ^ s; sum[1] = a[1] ^ m ^ (a[0] & s);
        }",
    );
    let folder = folder_with(&[("top.v", verilog)]);
    for mode in [
        "write_blif",
        "write_blif -icells -gates -conn -impltf -attr -param -cname",
        "write_blif -buf BUF A Y -true VCC V -false GND G -undef GND G -iname -iattr",
        "hierarchy -top top; flatten; abc -lut 4; write_blif -icells -param",
        "abc -sop; dffunmap; write_blif -noalias -top top",
    ] {
        let script = format!("read_verilog top.v; synth; {mode} top.blif");
        tool(folder.path(), "yosys", &["-q", "-p", &script]);
        let text = std::fs::read_to_string(folder.path().join("top.blif")).unwrap();
        crate::common::assert_holds(&source, &read_design("top.blif", &text), &text);
    }
}

#[test]
fn a_table_and_the_global_clock() {
    let text = ".inputs a b\n.outputs z\n.gate $lut A[0]=a A[1]=b Y=n\n.param LUT 0010\n.param WIDTH 10\n\
        .subckt $_FF_ D=n Q=z";
    assert_reads_as("f.blif", text, "operator f(a, b) -> (z) { z = a(t - 1) & !b(t - 1); }", 1);
}

#[test]
fn what_is_guessed_or_refused_is_named() {
    let bodies = [
        "$_DFF_PN1_ C=clk D=a R=a Q=z",
        "$_DFFE_NP_ C=clk D=a E=a Q=z",
        "$_DLATCH_P_ E=clk D=a Q=z",
        "$_TBUF_ A=a E=a Y=z",
        "$_SDFF_PX0_ C=clk D=a R=a Q=z",
        "$add A=a B=a Y=z",
        "$lut A=a Y=z",
        "$lut A=a Y=z\n.param LUT 0110",
        "$_AND_ A=a Y=z",
        "$_NOT_ A=a B=a Y=z",
        "$_NOT_ A=a Y=z\n.param INIT 1",
        "$anyconst Y=z",
        "$check A=a EN=$true\n.subckt $print EN=a\n.conn a z",
    ];
    let texts = bodies.map(|body| format!(".inputs clk a\n.outputs z\n.subckt {body}"));
    insta::assert_snapshot!(complaints("f.blif", &texts));
}
