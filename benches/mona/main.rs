//! Times `aut minimize` beside MONA on the same formulas, and checks the state counts.
//!
//!     cargo bench --bench mona -- [--check] [FOLDER | FAMILY | FAMILY=SIZE]...
//!
//! A folder holds pairs `NAME.aut` and `NAME.mona`; the families run too unless some are named.
//! `--check` compares the state counts and times nothing.

#[path = "../common/mod.rs"]
mod common;
mod families;
mod formula;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use common::Cost;

/// The speed-up is averaged over the cases that take MONA at least this many seconds.
const NOTICEABLE: f64 = 0.1;

fn minimize(case: &Path) -> Command {
    let mut command = common::aut();
    command.arg("minimize").arg(case.with_extension("aut")).arg("--json");
    command
}

fn mona(case: &Path, last_flag: &str) -> Command {
    let mut command = common::limited("mona");
    command.args(["-q", "-u", last_flag]).arg(case.with_extension("mona"));
    command
}

fn write_case(
    folder: &Path,
    name: &str,
    size: i64,
    family: families::Family,
) -> io::Result<PathBuf> {
    let case = folder.join(format!("{name}_{size}"));
    let [aut, mona] = family(size).files();
    std::fs::write(case.with_extension("aut"), aut)?;
    std::fs::write(case.with_extension("mona"), mona)?;
    Ok(case)
}

fn cases(arguments: &[String], scratch: &Path) -> io::Result<Vec<PathBuf>> {
    let (folders, named): (Vec<&String>, Vec<&String>) =
        arguments.iter().partition(|it| Path::new(it).is_dir());
    let mut cases = Vec::new();
    for folder in folders {
        let files = std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<io::Result<Vec<_>>>()?;
        cases.extend(
            files
                .iter()
                .filter(|it| it.extension().is_some_and(|it| it == "mona"))
                .map(|it| it.with_extension("")),
        );
    }
    cases.sort();
    for &(name, family, size) in families::FAMILIES.iter().filter(|_| named.is_empty()) {
        cases.push(write_case(scratch, name, size, family)?);
    }
    for argument in named {
        let (name, size) = argument
            .split_once('=')
            .map_or((argument.as_str(), None), |it| (it.0, it.1.parse().ok()));
        let known = families::FAMILIES.iter().find(|it| it.0 == name);
        let &(_, family, usual) = known
            .ok_or_else(|| io::Error::other(format!("`{name}` is no folder and no family")))?;
        cases.push(write_case(scratch, name, size.unwrap_or(usual), family)?);
    }
    Ok(cases)
}

fn compare(cases: &[PathBuf]) -> io::Result<()> {
    println!(
        "| case | states | aut ms | MONA ms | speed-up | aut MB | MONA MB |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let mut pairs: Vec<[Cost; 2]> = Vec::new();
    for case in cases {
        let states = common::json_key(&mut minimize(case), "states")?;
        let costs = common::race([minimize(case), mona(case, "-n")], Duration::from_secs(1))?;
        let [times, sizes] = [|it: Cost| it.seconds * 1e3, |it: Cost| it.megabytes].map(|figure| {
            costs.map(|cost| cost.map_or("fails".to_owned(), |cost| format!("{:.1}", figure(cost))))
        });
        let ratio = costs[0].zip(costs[1]).map_or(String::new(), |(ours, theirs)| {
            format!("{:.1}", theirs.seconds / ours.seconds)
        });
        let name = case.file_name().unwrap_or_default().display();
        println!("| {name} | {states} | {} | {ratio} | {} |", times.join(" | "), sizes.join(" | "));
        pairs.extend(costs[0].zip(costs[1]).map(<[Cost; 2]>::from));
    }
    let speed_up = |[ours, theirs]: &[Cost; 2]| theirs.seconds / ours.seconds;
    let slow: Vec<&[Cost; 2]> = pairs.iter().filter(|pair| pair[1].seconds >= NOTICEABLE).collect();
    let mean = (slow.iter().map(|pair| speed_up(pair).ln()).sum::<f64>() / slow.len() as f64).exp();
    let memory =
        slow.iter().map(|[ours, theirs]| ours.megabytes / theirs.megabytes).fold(0.0, f64::max);
    println!(
        "\nOn the {} cases that take MONA {NOTICEABLE} s or more: {mean:.1} times faster in the geometric mean, and at most {memory:.2} of its memory.",
        slow.len()
    );
    println!(
        "Least speed-up on any case: {:.1}.",
        pairs.iter().map(speed_up).fold(f64::INFINITY, f64::min)
    );
    Ok(())
}

fn scaling(scratch: &Path) -> io::Result<()> {
    println!("\n| echo: states | ms | MB | time for ten times the states |\n|--:|--:|--:|--:|");
    let mut previous: Option<(i64, f64)> = None;
    for delay in [14, 17, 20] {
        let case = write_case(scratch, "echo", delay, families::echo)?;
        let [Some(cost)] = common::race([minimize(&case)], Duration::from_secs(2))? else {
            return Err(io::Error::other("echo fails"));
        };
        let growth =
            previous.replace((delay, cost.seconds)).map_or(String::new(), |(before, seconds)| {
                format!(
                    "{:.1}",
                    (cost.seconds / seconds).powf(10f64.log2() / (delay - before) as f64)
                )
            });
        println!("| 2^{delay} | {:.1} | {:.1} | {growth} |", cost.seconds * 1e3, cost.megabytes);
    }
    Ok(())
}

fn main() -> io::Result<ExitCode> {
    let mut arguments = common::arguments();
    let only_check = arguments.extract_if(.., |it| it == "--check").count() > 0;
    let scratch = common::scratch("mona")?;
    Command::new("mona")
        .output()
        .map_err(|cause| io::Error::other(format!("cannot run `mona`: {cause}")))?;
    let cases = cases(&arguments, &scratch)?;
    if !only_check {
        // Before the counts are read: a child's peak memory starts from that of this process.
        compare(&cases)?;
        scaling(&scratch)?;
    }
    let mut verdicts = Vec::new();
    for case in &cases {
        let (ours, name) = (common::json_key(&mut minimize(case), "states")?, case.display());
        match common::mealy_states(&mut mona(case, "-xw"))? {
            Some(theirs) if ours == theirs => verdicts.push(true),
            Some(theirs) => {
                println!("{name}: aut finds {ours} states, MONA {theirs}");
                verdicts.push(false);
            }
            None => println!("{name}: MONA fails, so the count is not checked"),
        }
    }
    Ok(common::tally(&verdicts))
}
