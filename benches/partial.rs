//! Times the exact minimization of partial machines, and checks the state counts.
//!
//!     cargo bench --bench partial -- [FOLDER]
//!
//! The folder holds KISS2 tables and a `reference.tsv` with the columns `file`, `min_states` and
//! `min_states_all`. The code converters and the hidden machines need no folder.

mod common;
#[path = "../tests/suite/converters.rs"]
mod converters;

use std::io;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use serde_json::Value;

/// The result of one whole process, and its seconds.
fn minimize(file: &Path, flags: &[&str]) -> io::Result<(Value, f64)> {
    let start = Instant::now();
    let output = Command::new(common::aut_path())
        .arg("minimize")
        .arg(file)
        .arg("--json")
        .args(flags)
        .output()?;
    Ok((serde_json::from_slice(&output.stdout)?, start.elapsed().as_secs_f64()))
}

fn is_right(name: &str, result: &Value, least: usize) -> bool {
    let is_right = result["states"] == least && result["exact"] == true;
    if !is_right {
        println!("{name}: expected {least} states, proved, but got {result}");
    }
    is_right
}

fn tables(folder: &Path) -> io::Result<Vec<bool>> {
    let reference = std::fs::read_to_string(folder.join("reference.tsv"))?;
    let mut rows = reference.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let (mut verdicts, mut seconds) = (Vec::new(), 0.0);
    for row in rows {
        for (column, flags) in [("min_states", &[][..]), ("min_states_all", &["--all-states"])] {
            let Some(column) = header.iter().position(|it| *it == column) else { continue };
            let (result, time) = minimize(&folder.join(row[0]), flags)?;
            verdicts.push(is_right(
                row[0],
                &result,
                row[column].parse().map_err(io::Error::other)?,
            ));
            seconds += if flags.is_empty() { time } else { 0.0 };
        }
    }
    println!("{}: {:.3} s for all the tables", folder.display(), seconds);
    Ok(verdicts)
}

fn code_converters(scratch: &Path) -> io::Result<Vec<bool>> {
    let (mut verdicts, mut times) = (Vec::new(), Vec::new());
    for (from, to, delay, least) in converters::CONVERTERS {
        let file = scratch.join(format!("{from}_to_{to}.aut"));
        std::fs::write(&file, converters::source(from, to, delay))?;
        let (result, seconds) = minimize(&file, &[])?;
        verdicts.push(is_right(&format!("{from} to {to}"), &result, least));
        times.push(seconds);
    }
    let slowest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "code converters: {:.2} s for all, {slowest:.2} s for the slowest",
        times.iter().sum::<f64>()
    );
    Ok(verdicts)
}

/// Runs of a random machine with one input bit and one output bit. A cycle through all its states
/// keeps them reachable.
fn hidden(states: usize, ticks: usize, length: usize, random: &mut common::Random) -> String {
    let onward: Vec<usize> = (0..states).map(|_| random.below(2)).collect();
    let mut entry = |state: usize, letter: usize| {
        (
            if letter == onward[state] { (state + 1) % states } else { random.below(states) },
            random.below(2),
        )
    };
    let table: Vec<[(usize, usize); 2]> =
        (0..states).map(|state| [entry(state, 0), entry(state, 1)]).collect();
    let mut text = "examples hidden(x) -> (z) {\n".to_owned();
    for _ in 0..ticks / length {
        let (mut state, mut inputs, mut outputs) = (0, String::new(), String::new());
        for _ in 0..length {
            let letter = random.below(2);
            let output;
            (state, output) = table[state][letter];
            inputs += &format!(" {letter}");
            outputs += &format!(" {output}");
        }
        text += &format!("    trace {{ x ={inputs}; z ={outputs}; }}\n");
    }
    text + "}\n"
}

fn hidden_machines(scratch: &Path) -> io::Result<Vec<bool>> {
    println!(
        "\n| hidden states | runs × ticks | found | proved at least | s |\n|--:|--:|--:|--:|--:|"
    );
    let mut verdicts = Vec::new();
    for (states, length) in
        [(10, 20), (20, 20), (30, 20), (40, 20), (60, 20), (10, 200), (15, 200), (30, 200)]
    {
        let file = scratch.join(format!("hidden_{states}_{length}.aut"));
        std::fs::write(&file, hidden(states, 2000, length, &mut common::Random::default()))?;
        let (result, seconds) = minimize(&file, &[])?;
        println!(
            "| {states} | {} × {length} | {} | {} | {seconds:.2} |",
            2000 / length,
            result["states"],
            result["lower_bound"]
        );
        // The hidden machine itself gives the runs, so no true bound can be above it.
        verdicts.push(result["lower_bound"].as_u64().is_some_and(|bound| bound <= states as u64));
    }
    Ok(verdicts)
}

fn main() -> io::Result<ExitCode> {
    let scratch = common::scratch("partial")?;
    let mut verdicts = Vec::new();
    for folder in common::arguments() {
        verdicts.extend(tables(Path::new(&folder))?);
    }
    verdicts.extend(code_converters(&scratch)?);
    verdicts.extend(hidden_machines(&scratch)?);
    Ok(common::tally(&verdicts))
}
