//! FST as simulators write it. The files in `tests/dumps` come from `bench.v`, with `GAPS` and 300 cycles, through
//! `vvp -fst` or through VCD and `vcd2fst`, and from `bench.vhd` through GHDL.

use std::io::Cursor;
use std::path::Path;

use aut::{Design, Event, Format, Report, SimulateOptions, Stimulus};

use crate::common::{aut_in, folder_with, for_random_tapes, load};
use crate::peers::tool;

const FROM_VERILOG: [&str; 4] = ["icarus.fst", "lz4.fst", "fastlz.fst", "packed.fst"];

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new("tests/dumps").join(name)).unwrap()
}

fn accumulator() -> Design {
    load("tests/dumps", "accumulator").top().unwrap()
}

/// The time and the message of each failure.
fn failures(design: &Design, dump: &[u8]) -> Result<Vec<String>, Report> {
    let (mut options, mut found) = (SimulateOptions::default(), Vec::new());
    (options.reset, options.lists_failures) = (Some("!rst_n".to_owned()), true);
    options.format = Some(Format::Csv);
    let stimulus = Stimulus::Fst("run.fst", &mut Cursor::new(dump));
    design.monitor(stimulus, &options, &mut std::io::sink(), &mut |event| {
        if let Event::Failure(it) = event {
            found.push(format!("{}: {}", it.time.as_ref().unwrap(), it.message));
        }
        Ok(())
    })?;
    Ok(found)
}

/// The failures of the benches' device, given `go` and `data` at each cycle and the time of those that are checked.
fn expected(
    mut inputs: impl FnMut(u64) -> (bool, u8),
    time: impl Fn(u64) -> Option<String>,
) -> Vec<String> {
    let (mut right, mut wrong, mut found) = (0u8, 0u8, Vec::new());
    for cycle in 0..300 {
        let (go, data) = inputs(cycle);
        if cycle % 50 < 2 {
            (right, wrong) = (0, 0);
            continue;
        }
        let time = time(cycle).filter(|_| right != wrong);
        found.extend(
            time.map(|time| format!("{time}: `sum` is {right}, but the trace expects {wrong}")),
        );
        if go {
            (right, wrong) =
                (right.wrapping_add(data), wrong.wrapping_add(data + u8::from(data == 13)));
        }
    }
    assert!(found.len() > 20);
    found
}

#[test]
fn every_packing_gives_the_failures_that_the_device_has() {
    let mut noise = 1u16;
    let inputs = |_| {
        noise = noise.wrapping_mul(25173).wrapping_add(13849);
        (noise >> 9 & 1 == 1, (noise >> 12) as u8)
    };
    // After the dump is turned off, nothing is known until the next reset.
    let verilog =
        expected(inputs, |cycle| (cycle % 100 < 70).then(|| format!("{} s", 10 * cycle + 5)));
    let design = accumulator();
    for name in FROM_VERILOG {
        assert_eq!(failures(&design, &sample(name)).unwrap(), verilog, "{name}");
    }
    let inputs = |cycle: u64| (!cycle.is_multiple_of(3), (cycle * 7 % 16) as u8);
    let vhdl = expected(inputs, |cycle| Some(format!("{}000000 fs", 10 * cycle + 5)));
    assert_eq!(failures(&design, &sample("ghdl.fst")).unwrap(), vhdl);
}

#[test]
fn a_dump_that_is_cut_is_refused_and_damage_is_no_crash() {
    let (design, refusals) = (accumulator(), std::cell::Cell::new(0));
    for_random_tapes(150, 12, |tape| {
        let mut dump = sample(FROM_VERILOG[tape.below(4)]);
        let refusal = failures(&design, &dump[..tape.below(dump.len())]).unwrap_err().to_string();
        assert!(refusal.contains("run.fst: this FST dump is cut short"), "{refusal}");
        for _ in 0..=tape.below(3) {
            let place = tape.below(dump.len());
            dump[place] ^= 1 + tape.below(255) as u8;
        }
        refusals.set(refusals.get() + usize::from(failures(&design, &dump).is_err()));
    });
    assert!(refusals.get() > 50);
}

#[test]
fn a_dump_is_known_by_its_bytes_and_may_be_piped() {
    let run = |input: &str, stdin: &[u8]| {
        let arguments = format!("sim accumulator.aut --reset rst_n=0 --json --input {input}");
        aut_in(Path::new("tests/dumps"), &arguments, stdin).json()
    };
    let direct = run("icarus.fst", b"");
    assert_eq!(direct["failure"]["time"], "455 s");
    for name in FROM_VERILOG {
        assert_eq!(run("-", &sample(name)), direct, "{name}");
    }
}

const PACKINGS: [&str; 4] = ["--fourpack", "--fastpack", "--zlibpack", "--compress"];

/// `simulate` writes `run.vcd` and `run.fst` beside the sources. The first is also converted with each of `packings`.
fn assert_as_from_vcd(packings: &[&str], simulate: impl Fn(&Path)) {
    let folder = folder_with(&[]);
    let folder = folder.path();
    for name in ["accumulator.aut", "bench.v", "bench.vhd"] {
        std::fs::write(folder.join(name), sample(name)).unwrap();
    }
    simulate(folder);
    let account = |dump: &str| {
        let arguments =
            format!("sim accumulator.aut --reset rst_n=0 --all-failures --json --input {dump}");
        aut_in(folder, &arguments, b"").json()
    };
    let from_vcd = account("run.vcd");
    assert!(from_vcd["failures"].as_array().unwrap().len() > 20);
    assert!(account("run.fst") == from_vcd);
    for packing in packings {
        tool(folder, "vcd2fst", &[packing, "run.vcd", "copy.fst"]);
        assert!(account("copy.fst") == from_vcd, "{packing}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog and GTKWave"]
fn icarus_writes_the_same_run_in_both_formats() {
    // The long run has chains that outgrow the window of their packing.
    for defines in [["-DCYCLES=900", "-DGAPS"], ["-DCYCLES=80000", "-DWHOLE"]] {
        assert_as_from_vcd(&PACKINGS, |folder| {
            for format in ["vcd", "fst"] {
                let name = format!("-DDUMP=\"run.{format}\"");
                tool(folder, "iverilog", &[defines[0], defines[1], &name, "bench.v"]);
                tool(folder, "vvp", &["-n", "a.out", &format!("-{format}")]);
            }
        });
    }
}

#[test]
#[ignore = "needs Verilator and GTKWave"]
fn verilator_writes_the_same_run_in_both_formats() {
    assert_as_from_vcd(&PACKINGS, |folder| {
        for (format, trace) in [("vcd", "--trace"), ("fst", "--trace-fst")] {
            let name = format!("-DDUMP=\"run.{format}\"");
            let quick = "OPT_FAST=-O0 OPT_GLOBAL=-O0";
            let options =
                ["--binary", "-Wno-fatal", "-MAKEFLAGS", quick, "-DCYCLES=900", "--Mdir", format];
            tool(folder, "verilator", &[&options[..], &[trace, &name, "bench.v"]].concat());
            tool(folder, folder.join(format).join("Vbench").to_str().unwrap(), &[]);
        }
    });
}

#[test]
#[ignore = "needs GHDL"]
fn ghdl_writes_the_same_run_in_both_formats() {
    // `vcd2fst` drops the changes of a bit to `L`.
    assert_as_from_vcd(&[], |folder| {
        tool(folder, "ghdl", &["-a", "--std=08", "bench.vhd"]);
        tool(
            folder,
            "ghdl",
            &["--elab-run", "--std=08", "bench", "--vcd=run.vcd", "--fst=run.fst"],
        );
    });
}

#[test]
fn a_trace_may_be_packed_by_gzip() {
    let packed = |bytes: &[u8]| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut packer, bytes).and_then(|()| packer.finish()).unwrap()
    };
    let folder = folder_with(&[("f.aut", "operator f(x) -> (z) { z = !x; }")]);
    let run = |bytes: &[u8]| aut_in(folder.path(), "sim f.aut --input -", bytes);
    let dump = "$var wire 1 ! clk $end $var wire 1 x x $end $enddefinitions $end #0 0! 1x #1 1! #2 0! 0x #3 1!";
    for trace in ["x\n1\n0\n", dump] {
        let whole = packed(trace.as_bytes());
        assert_eq!(run(&whole).stdout, "z\n0\n1\n");
        assert_eq!(run(&whole[..whole.len() - 6]).status, 2);
    }
}
