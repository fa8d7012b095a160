//! Times the minimization of large total machines beside OpenFst, and checks the state counts.
//!
//!     cargo bench --bench openfst -- [--check]
//!
//! Reading counts on both sides, and favours OpenFst: aut reads KISS2 text, and `fstminimize` its
//! own binary form of the acceptor over (input, output) pairs. `--check` times nothing, and uses
//! small machines.

mod common;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;

/// Gives the next state and the output of a state on a letter.
type Shape = fn(usize, usize, usize) -> (usize, usize);

const SHAPES: [(&str, Shape); 4] = [
    ("random", |states, state, letter| {
        let mut random = common::Random::at(2 * state + letter);
        (
            if letter == state % 2 { (state + 1) % states } else { random.below(states) },
            random.below(2),
        )
    }),
    ("random, each state twice", |states, state, letter| {
        let (next, output) = SHAPES[0].1(states / 2, state % (states / 2), letter);
        (next + states / 2 * common::Random::at(state + states * (2 + letter)).below(2), output)
    }),
    ("ring", |states, state, letter| ((state + letter) % states, usize::from(state + 1 == states))),
    // The letter that leads on varies, so that no constant word runs along the chain.
    ("chain with resets", |states, state, letter| {
        let leads_on = letter == common::Random::at(state).below(2);
        (if leads_on { (state + 1).min(states - 1) } else { 0 }, usize::from(state + 1 == states))
    }),
];

fn write_machine(folder: &Path, states: usize, shape: Shape) -> io::Result<()> {
    let [mut table, mut acceptor] =
        [File::create(folder.join("machine.kiss2"))?, File::create(folder.join("machine.txt"))?]
            .map(BufWriter::new);
    writeln!(table, ".i 1\n.o 1")?;
    for (state, letter) in (0..states).flat_map(|state| [(state, 0), (state, 1)]) {
        let (next, output) = shape(states, state, letter);
        writeln!(table, "{letter} s{state} s{next} {output}")?;
        writeln!(acceptor, "{state} {next} {}", 1 + 2 * letter + output)?;
    }
    (0..states).try_for_each(|state| writeln!(acceptor, "{state}"))?;
    table.flush().and(acceptor.flush())?;
    let status = Command::new("fstcompile")
        .args(["--acceptor", "machine.txt", "machine.fst"])
        .current_dir(folder)
        .status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other("fstcompile failed")) }
}

fn main() -> io::Result<ExitCode> {
    let only_check = common::arguments().iter().any(|it| it == "--check");
    let folder = common::scratch("openfst")?;
    let ours = || {
        let mut command = common::aut();
        command.arg("minimize").arg(folder.join("machine.kiss2")).arg("--json");
        command
    };
    let theirs = |output: &Path| {
        let mut command = common::limited("fstminimize");
        command.arg(folder.join("machine.fst")).arg(output);
        command
    };
    println!(
        "| machine | states | least | aut s | OpenFst s | speed-up | aut MB | OpenFst MB |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    let mut verdicts = Vec::new();
    for (states, (name, shape)) in if only_check { [1000, 20_000] } else { [100_000, 1_000_000] }
        .into_iter()
        .flat_map(|it| SHAPES.map(|shape| (it, shape)))
    {
        write_machine(&folder, states, shape)?;
        let least = common::json_key(&mut ours(), "states")?;
        theirs(&folder.join("least.fst")).status()?;
        let info = Command::new("fstinfo").arg(folder.join("least.fst")).output()?.stdout;
        let count = String::from_utf8_lossy(&info)
            .lines()
            .find_map(|line| line.strip_prefix("# of states")?.trim().parse::<u64>().ok());
        verdicts.push(count.is_some() && least.as_u64() == count);
        if !only_check
            && let [Some(ours), Some(theirs)] =
                common::race([ours(), theirs(Path::new("/dev/null"))], Duration::ZERO)?
        {
            let ratio = theirs.seconds / ours.seconds;
            println!(
                "| {name} | {states} | {least} | {:.3} | {:.3} | {ratio:.1} | {:.0} | {:.0} |",
                ours.seconds, theirs.seconds, ours.megabytes, theirs.megabytes
            );
        }
    }
    Ok(common::tally(&verdicts))
}
