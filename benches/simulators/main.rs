//! Times `aut sim` beside Verilator and Icarus Verilog on the same random inputs, and compares checksums.
//!
//!     cargo bench --bench simulators -- [--check] [FILE]...
//!
//! A monitor of 200 rules always runs, and so does CSV through a small monitor. The peers get the Verilog of
//! `aut build`, and their time to compile it is not counted; aut reads the file itself, and that is counted.
//! `--check` times nothing, and uses 20 rules.

#[path = "../common/mod.rs"]
mod common;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

const MANY_RUNS: u64 = 1024;

/// Independent rules of four kinds, each with two inputs and one output.
fn monitor(rules: usize) -> String {
    let rule = |number: usize| {
        let (a, b, span) = (format!("a[{number}]"), format!("b[{number}]"), 2 + number % 7);
        let formula = match number % 4 {
            0 => format!("{b} -> exists s <= t: {a}(s) & forall s < r < t: !{b}(r)"),
            1 => format!("{a}(t - {span}) -> exists t - {span} <= s <= t: {b}(s)"),
            2 => format!("!forall t - {span} < s <= t: {a}(s) & !{b}(s)"),
            _ => format!("{a} & {a}(t - 1) -> ({b} <-> {b}(t - 1))"),
        };
        format!("    ok[{number}] = {formula};\n")
    };
    format!(
        "operator monitor(a: bits[{rules}], b: bits[{rules}]) -> (ok: bits[{rules}]) {{\n{}}}\n",
        (0..rules).map(rule).collect::<String>()
    )
}

fn printed(command: &mut Command) -> io::Result<String> {
    let output = command.output()?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(io::Error::other(text(&output.stderr)))
    }
}

/// Writes `top.v`. Its inputs are registered, so that the peers evaluate the logic only once a tick.
fn wrap(file: &Path, folder: &Path) -> io::Result<[usize; 2]> {
    let device = printed(
        common::aut().arg("build").arg(file).args(["--emit", "verilog", "--effort", "low"]),
    )?;
    let (mut widths, mut wires) = ([0, 0], Vec::new());
    for line in device.lines().map(str::trim) {
        let Some((side, port)) = line
            .strip_prefix("input wire ")
            .map(|it| (0, it))
            .or(line.strip_prefix("output wire ").map(|it| (1, it)))
        else {
            continue;
        };
        let width = port
            .strip_prefix('[')
            .and_then(|it| it.split_once(':')?.0.parse::<usize>().ok())
            .map_or(1, |it| it + 1);
        wires.push(match port {
            "clk," => "clock".to_owned(),
            "rst," => "first".to_owned(),
            _ => {
                widths[side] += width;
                format!("{}[{}:{}]", ["held", "out"][side], widths[side] - 1, widths[side] - width)
            }
        });
    }
    let name = device
        .lines()
        .find_map(|it| it.strip_prefix("module "))
        .unwrap_or_default()
        .trim_end_matches('(');
    let [inputs, outputs] = widths.map(|it| it - 1);
    let top = format!(
        "module top(input clock, input first, input [{inputs}:0] in, output [{outputs}:0] out);\nreg [{inputs}:0] held;\nalways @(posedge clock) held <= in;\n{name} device({});\nendmodule\n",
        wires.join(", ")
    );
    fs::write(folder.join("top.v"), device + &top).map(|()| widths)
}

fn scrambled(mut word: u64) -> u64 {
    word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ word >> 31
}

fn drawn(key: u64, place: usize) -> u64 {
    scrambled(key.wrapping_add((place as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15)))
}

/// The seconds of a run of Icarus, less those that it takes to start, and its checksum.
fn icarus(folder: &Path, [inputs, outputs]: [usize; 2], ticks: u64) -> io::Result<(f64, String)> {
    let row = |tick: usize| {
        (0..inputs)
            .rev()
            .map(|bit| (drawn(drawn(drawn(1, 0), tick / 64), bit) >> (tick % 64) & 1).to_string())
            .collect::<String>()
            + "\n"
    };
    fs::write(folder.join("inputs.txt"), (0..ticks as usize).map(row).collect::<String>())?;
    let bench = format!("module bench; reg clock = 0, first = 1; reg [{0}:0] rows [0:{2}], in; wire [{1}:0] out; integer tick, ticks; top top(clock, first, in, out);
        initial begin $readmemb(\"inputs.txt\", rows); if ($value$plusargs(\"ticks=%d\", ticks)) for (tick = 0; tick < ticks; tick = tick + 1) begin
        in = rows[tick]; #1 clock = 1; #1 $display(\"%b\", out); clock = 0; first = 0; end end endmodule", inputs - 1, outputs - 1, ticks - 1);
    fs::write(folder.join("bench.v"), bench)?;
    printed(
        Command::new("iverilog").current_dir(folder).args(["-o", "bench", "bench.v", "top.v"]),
    )?;
    let [idle, busy] = [0, ticks].map(|ticks| {
        timed(Command::new("vvp").current_dir(folder).args(["bench", &format!("+ticks={ticks}")]))
    });
    let (seconds, text) = busy?;
    let word = |(word, rows): (u64, &[&str])| {
        let bits = |bit: usize| {
            rows.iter()
                .rev()
                .fold(0, |own, row| own << 1 | u64::from(row.as_bytes()[outputs - 1 - bit] == b'1'))
        };
        (0..outputs).fold(scrambled(word + 1), |own, bit| scrambled(own ^ bits(bit)))
    };
    Ok((
        seconds - idle?.0,
        format!(
            "{:016x}",
            (0..)
                .zip(text.lines().collect::<Vec<_>>().chunks(64))
                .map(word)
                .fold(0, u64::wrapping_add)
        ),
    ))
}

/// The seconds, and what it prints.
fn timed(command: &mut Command) -> io::Result<(f64, String)> {
    let start = Instant::now();
    printed(command).map(|text| (start.elapsed().as_secs_f64(), text.trim_end().to_owned()))
}

type Simulator<'a> = &'a dyn Fn(u64) -> io::Result<(f64, String)>;

/// Ticks a second in a run that is long enough to time, and whether `judge` gives the same checksum for it.
fn rate(
    simulator: Simulator<'_>,
    judge: Simulator<'_>,
    runs: u64,
    least_seconds: f64,
) -> io::Result<(f64, bool)> {
    let mut ticks = 100;
    loop {
        let (seconds, checksum) = simulator(ticks)?;
        if seconds >= least_seconds {
            return Ok((
                (ticks * runs) as f64 / seconds.min(simulator(ticks)?.0),
                judge(ticks)?.1 == checksum,
            ));
        }
        ticks *= if seconds < least_seconds / 10.0 { 8 } else { 2 };
    }
}

fn compare(file: &Path, folder: &Path, least_seconds: f64) -> io::Result<[bool; 3]> {
    let widths = wrap(file, folder)?;
    fs::write(folder.join("harness.cpp"), include_str!("harness.cpp"))?;
    _ = fs::remove_dir_all(folder.join("obj_dir"));
    // With its trees of bit operations, Verilator 5.006 differs from Icarus on s5378, and is no faster.
    let flags = "--cc --exe --build -j 2 -O3 -fno-const-bit-op-tree --x-assign fast --x-initial fast -Wno-fatal --top-module top top.v harness.cpp -MAKEFLAGS OPT_FAST=-O3 -CFLAGS";
    printed(
        Command::new("verilator")
            .current_dir(folder)
            .args(flags.split(' '))
            .arg(format!("-march=native -DINPUTS={} -DOUTPUTS={}", widths[0], widths[1])),
    )?;
    let ours = |runs: u64| {
        move |ticks: u64| {
            let (seconds, text) = timed(common::aut().arg("sim").arg(file).args([
                "--random",
                &ticks.to_string(),
                "--runs",
                &runs.to_string(),
            ]))?;
            Ok((seconds, text.rsplit(' ').next().unwrap_or_default().to_owned()))
        }
    };
    let verilator = |runs: u64| {
        move |ticks: u64| {
            timed(
                Command::new(folder.join("obj_dir/Vtop"))
                    .args([ticks.to_string(), runs.to_string()]),
            )
        }
    };
    let (alone, many) = (
        rate(&ours(1), &ours(1), 1, least_seconds)?.0,
        rate(&ours(MANY_RUNS), &ours(MANY_RUNS), MANY_RUNS, least_seconds)?.0,
    );
    let (compiled, interpreted) = (
        rate(&verilator(1), &ours(1), 1, least_seconds)?,
        rate(&|ticks| icarus(folder, widths, ticks), &ours(1), 1, least_seconds)?,
    );
    let name = file.file_stem().unwrap_or_default().to_string_lossy();
    if least_seconds > 0.0 {
        println!(
            "| {name} | {:.4} | {:.2} | {:.2} | {:.0} | {:.0} | {:.2} | {:.0} |",
            interpreted.0 / 1e6,
            compiled.0 / 1e6,
            alone / 1e6,
            many / 1e6,
            alone / interpreted.0,
            alone / compiled.0,
            many / compiled.0
        );
    }
    let verdicts =
        [compiled.1, interpreted.1, ours(MANY_RUNS)(100)?.1 == verilator(MANY_RUNS)(100)?.1];
    if verdicts.contains(&false) {
        println!(
            "{name}: the checksums agree with Verilator, Icarus, and Verilator on many runs: {verdicts:?}"
        );
    }
    Ok(verdicts)
}

fn csv(folder: &Path) -> io::Result<()> {
    const ROWS: usize = 20_000_000;
    let (mut random, design, trace) =
        (common::Random::default(), folder.join("small.aut"), folder.join("trace.csv"));
    fs::write(
        &design,
        "operator small(req, ack, busy) -> (ok) { ok = (ack -> exists s <= t: req(s) & forall s < r < t: !ack(r)) & !forall t - 8 < s <= t: busy(s); }",
    )?;
    let rows = (0..ROWS).map(|_| {
        ["0,0,0\n", "0,0,1\n", "0,1,0\n", "0,1,1\n", "1,0,0\n", "1,0,1\n", "1,1,0\n", "1,1,1\n"]
            [random.below(8)]
    });
    fs::write(&trace, ["req,ack,busy\n"].into_iter().chain(rows).collect::<String>())?;
    let mut command = common::aut();
    command.arg("sim").arg(design).arg("--input").arg(&trace);
    let [cost] = common::race([command], Duration::ZERO)?;
    cost.iter().for_each(|it| {
        println!("\nCSV in and out: {:.1} million rows a second", ROWS as f64 / it.seconds / 1e6)
    });
    fs::remove_file(trace)
}

fn main() -> io::Result<ExitCode> {
    let (folder, mut arguments) = (common::scratch("simulators")?, common::arguments());
    let only_check = arguments.extract_if(.., |it| it == "--check").count() > 0;
    fs::write(folder.join("monitor.aut"), monitor(if only_check { 20 } else { 200 }))?;
    println!(
        "| million ticks a second | Icarus | Verilator | one run | {MANY_RUNS} runs | one : Icarus | one : Verilator | many : Verilator |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    let mut verdicts = Vec::new();
    for file in arguments.into_iter().map(PathBuf::from).chain([folder.join("monitor.aut")]) {
        verdicts.extend(compare(&file, &folder, if only_check { f64::MIN } else { 0.6 })?);
    }
    if !only_check {
        csv(&folder)?;
    }
    Ok(common::tally(&verdicts))
}
