//! The written networks in other people's tools: `cargo test -- --ignored`.

use std::path::Path;
use std::process::Command;

use aut::{Design, Format, Port};

use crate::common::{all_designs, design, folder_with, for_random_tapes};
use crate::oracle::{self, Flavour};

fn tool(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap_or_else(|cause| panic!("{program}: {cause}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{program}: {text}");
    text
}

/// Each value that a port can have, as a trace writes it and as a number. A sample, for a wide word.
fn values(port: &Port, verilog: &str) -> Vec<(String, u64)> {
    match verilog
        .lines()
        .find_map(|line| line.strip_prefix(&format!("// Codes on {}: ", port.name())))
    {
        Some(codes) => codes
            .split(", ")
            .map(|it| it.split_once(" = ").unwrap())
            .map(|it| (it.0.to_owned(), it.1.parse().unwrap()))
            .collect(),
        None => (0..8u64)
            .map(|it| it.wrapping_mul(0x2B3D) % (1 << port.width()))
            .map(|it| (it.to_string(), it))
            .collect(),
    }
}

/// Runs the module from its start, resets it, and runs it again, beside our simulator.
fn run_in_icarus(source: &Design, choices: &mut impl FnMut(usize) -> usize) {
    let verilog = source.build().unwrap().emit(Format::Verilog).unwrap().text;
    let ports = || source.inputs().iter().chain(source.outputs());
    let has_clock = verilog.matches("input wire").count() > source.inputs().len();
    let mut bench = "module bench;\nreg clock = 0, reset = 0;\n".to_owned();
    for (index, port) in ports().enumerate() {
        bench += &format!(
            "{} [{}:0] p{index};\n",
            if index < source.inputs().len() { "reg" } else { "wire" },
            port.width() - 1
        );
    }
    let controls = ["clock", "reset"].into_iter().filter(|_| has_clock).map(str::to_owned);
    let wires: Vec<String> =
        controls.chain((0..ports().count()).map(|index| format!("p{index}"))).collect();
    bench += &format!("\\{} device({});\ninitial begin\n", source.name(), wires.join(", "));
    let mut checks = 0;
    for _ in 0..4 {
        let mut simulator = source.simulator().unwrap();
        for tick in 1..=80 {
            let picked: Vec<(String, u64)> = source
                .inputs()
                .iter()
                .map(|port| values(port, &verilog))
                .map(|all| all[choices(all.len())].clone())
                .collect();
            bench.extend(
                picked.iter().enumerate().map(|(index, value)| format!("p{index} = {}; ", value.1)),
            );
            bench += "#1;\n";
            let outputs =
                simulator.step(&picked.iter().map(|it| it.0.as_str()).collect::<Vec<_>>()).unwrap();
            for ((port, text), index) in
                source.outputs().iter().zip(outputs).zip(source.inputs().len()..)
            {
                let letter =
                    values(port, &verilog).into_iter().find(|it| it.0 == text).map(|it| it.1);
                if let Some(value) = letter.or(text.parse().ok()) {
                    bench += &format!(
                        "if (p{index} === {value}) $display(\"ok\"); else $display(\"wrong p{index} at {tick}\");\n"
                    );
                    checks += 1;
                }
            }
            bench += "clock = 1; #1 clock = 0;\n";
        }
        bench += "reset = 1; #1 clock = 1; #1 clock = 0; reset = 0;\n";
    }
    let folder = folder_with(&[("device.v", &verilog), ("bench.v", &(bench + "end\nendmodule\n"))]);
    for standard in ["-g2001", "-g2012"] {
        assert_eq!(
            tool(
                folder.path(),
                "iverilog",
                &[standard, "-Wall", "-o", "bench", "bench.v", "device.v"]
            ),
            ""
        );
    }
    assert!(checks > 0);
    assert_eq!(tool(folder.path(), "vvp", &["bench"]), "ok\n".repeat(checks), "{verilog}");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_runs_the_examples() {
    for_random_tapes(1, 60_000, |tape| {
        all_designs()
            .iter()
            .for_each(|source| run_in_icarus(source, &mut |bound| tape.below(bound)))
    });
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_runs_random_formulas() {
    for_random_tapes(40, 1500, |tape| {
        let text = oracle::design(tape, Flavour::FirstOrder);
        if text.shift == 0 {
            run_in_icarus(&design(&text.to_string()), &mut |bound| tape.below(bound));
        }
    });
}

/// Yosys reads both formats. With the reset tied off, ABC must find its two results equivalent.
#[test]
#[ignore = "needs Yosys and ABC"]
fn yosys_reads_the_verilog_and_the_blif_alike() {
    for source in all_designs() {
        let network = source.build().unwrap();
        let [verilog, blif] =
            [Format::Verilog, Format::Blif].map(|format| network.emit(format).unwrap().text);
        let folder = folder_with(&[("device.v", &verilog), ("device.blif", &blif)]);
        let controls: Vec<&str> = verilog
            .lines()
            .filter_map(|line| line.trim().strip_prefix("input wire "))
            .map(|it| it.trim_end_matches(','))
            .collect();
        let tie = match controls.len() - source.inputs().len() {
            0 => String::new(),
            _ => format!(
                "delete -port i:{1}; setundef -undriven -zero; opt_expr; opt_clean; formalff -clk2ff; delete -port i:{0};",
                controls[0], controls[1]
            ),
        };
        let script = format!(
            "read_verilog -sv device.v; proc; check -assert; {tie} techmap; aigmap; opt_clean; write_aiger -zinit -symbols yosys.aig"
        );
        assert_eq!(tool(folder.path(), "yosys", &["-q", "-p", &script]), "");
        assert_eq!(
            tool(folder.path(), "yosys", &["-q", "-p", "read_blif device.blif; check -assert"]),
            ""
        );
        let command = if network.flip_flops() == 0 { "cec" } else { "dsec" };
        let verdict = tool(
            folder.path(),
            "berkeley-abc",
            &["-c", &format!("{command} yosys.aig device.blif")],
        );
        assert!(verdict.contains("Networks are equivalent"), "{}: {verdict}", source.name());
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_the_state_diagrams() {
    for source in all_designs().iter().filter(|it| it.name() != "long_delay") {
        let machine = source.minimize().unwrap();
        let folder = folder_with(&[("machine.dot", &machine.emit(Format::Dot).unwrap().text)]);
        let layout = tool(folder.path(), "dot", &["-Tplain", "machine.dot"]);
        assert_eq!(
            layout.lines().filter(|line| line.starts_with("node s")).count(),
            machine.states()
        );
    }
}
