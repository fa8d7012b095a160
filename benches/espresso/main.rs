//! Counts and times `aut simplify` beside Espresso, on a folder of PLAs.
//!
//!     cargo bench --bench espresso -- [--check] FOLDER [low | default | high]...
//!
//! Espresso is `$ESPRESSO`, or else `espresso` on the path; `benches/espresso/build` makes one. A
//! `reference.tsv` in the folder may give true minima, in the column `exact_cubes`. `--check` takes
//! random functions in place of a folder, and has the `judge` that is built beside Espresso verify
//! each result and confirm each minimum.

#[path = "../common/mod.rs"]
mod common;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use serde_json::Value;

fn espresso_path() -> PathBuf {
    std::env::var_os("ESPRESSO").unwrap_or("espresso".into()).into()
}

fn espresso(file: &Path) -> Command {
    let mut command = common::limited(espresso_path());
    command.arg(file);
    command
}

/// The fewest terms of a function, or `None` if `cover` does not realise it.
fn judge(function: &Path, cover: &Path) -> io::Result<Option<u64>> {
    rows(common::limited(espresso_path().with_file_name("judge")).args([function, cover]))
}

/// The terms of the cover that a command prints, or `None` if it fails.
fn rows(command: &mut Command) -> io::Result<Option<u64>> {
    let output = command.output()?;
    Ok(String::from_utf8_lossy(&output.stdout)
        .lines()
        .find_map(|line| line.strip_prefix(".p ")?.parse().ok())
        .filter(|_| output.status.success()))
}

fn simplify(file: &Path, effort: &str, result: &Path) -> Command {
    let mut command = Command::new(common::aut_path());
    command.arg("simplify").arg(file).args(["--json", "--effort", effort, "-o"]).arg(result);
    command
}

fn folder(folder: &Path, effort: &str, result: &Path) -> io::Result<Vec<bool>> {
    let minima = common::reference(folder, "exact_cubes");
    println!(
        "\n| {effort} | terms | Espresso | minimum | proved | s | Espresso s |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let (mut verdicts, mut terms, mut seconds, mut above, mut proved, mut known) =
        (Vec::new(), [0; 2], [0.0; 2], 0, 0, 0);
    for file in common::files(folder, &["pla"])? {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let start = Instant::now();
        let ours: Value =
            serde_json::from_slice(&simplify(&file, effort, result).output()?.stdout)?;
        let mut times = [start.elapsed().as_secs_f64(), f64::NAN];
        let (found, minimum) =
            (ours["terms"].as_u64().unwrap_or(u64::MAX / 1024), minima.get(name.as_ref()).copied());
        let start = Instant::now();
        let theirs = rows(&mut espresso(&file))?;
        times[1] = start.elapsed().as_secs_f64();
        if let Some(theirs) = theirs {
            if effort == "low" {
                let costs = common::race(
                    [simplify(&file, effort, result), espresso(&file)],
                    Duration::ZERO,
                )?;
                times = costs.map(|cost| cost.map_or(f64::NAN, |it| it.seconds));
            }
            (terms, seconds) = (
                [terms[0] + found, terms[1] + theirs],
                [seconds[0] + times[0], seconds[1] + times[1]],
            );
            above += usize::from(found > theirs + 1 && found * 50 > theirs * 51);
        }
        let is_exact = ours["exact"] == true;
        (proved, known) = (
            proved + usize::from(is_exact && minimum.is_some()),
            known + usize::from(minimum.is_some()),
        );
        verdicts.push(
            ours["terms"].is_u64()
                && minimum.is_none_or(|least| {
                    least <= found && ours["lower_bound"].as_u64() <= Some(least)
                }),
        );
        let shown = |count: Option<u64>| count.map_or("-".to_owned(), |it| it.to_string());
        println!(
            "| {name} | {found} | {} | {} | {} | {:.3} | {:.3} |",
            shown(theirs),
            shown(minimum),
            ours["lower_bound"],
            times[0],
            times[1]
        );
    }
    println!(
        "\nwhere Espresso ends: {} terms to its {}, in {:.2} s to its {:.2} s",
        terms[0], terms[1], seconds[0], seconds[1]
    );
    println!(
        "{above} files are more than 2% and one term above it; {proved} of {known} known minima are proved"
    );
    Ok(verdicts)
}

fn check(scratch: &Path, result: &Path) -> io::Result<Vec<bool>> {
    let (mut random, file) = (common::Random::default(), scratch.join("random.pla"));
    let case = |_| {
        let (inputs, outputs) = (3 + random.below(6), 1 + random.below(3));
        let mut text = format!(".i {inputs}\n.o {outputs}\n");
        for _ in 0..4 + random.below(30) {
            text.extend(
                (0..inputs).map(|_| ['0', '1', '0', '1', '-'][random.below(5)]).chain([' ']),
            );
            text.extend(
                (0..outputs).map(|_| ['1', '1', '0', '0', '-'][random.below(5)]).chain(['\n']),
            );
        }
        std::fs::write(&file, text)?;
        let terms = common::json_key(&mut simplify(&file, "default", result), "terms")?;
        let is_least = terms.is_u64() && terms.as_u64() == judge(&file, result)?;
        // Without its last term a least cover must be wrong, which shows that the judge can say no.
        let written = std::fs::read_to_string(result)?;
        let mut lines: Vec<&str> = written.lines().collect();
        let Some(last) = lines.iter().rposition(|line| line.starts_with(['0', '1', '-'])) else {
            return Ok(is_least);
        };
        lines.remove(last);
        std::fs::write(result, lines.join("\n") + "\n")?;
        Ok(is_least && judge(&file, result)?.is_none())
    };
    (0..100).map(case).collect()
}

fn main() -> io::Result<ExitCode> {
    let scratch = common::scratch("espresso")?;
    let (result, arguments) = (scratch.join("result.pla"), common::arguments());
    let verdicts = match arguments.split_first() {
        Some((first, _)) if first == "--check" => check(&scratch, &result)?,
        Some((path, efforts)) => {
            let efforts = if efforts.is_empty() {
                &["low".to_owned(), "default".to_owned()]
            } else {
                efforts
            };
            efforts
                .iter()
                .map(|effort| folder(&PathBuf::from(path), effort, &result))
                .collect::<io::Result<Vec<_>>>()?
                .concat()
        }
        None => Vec::new(),
    };
    Ok(common::tally(&verdicts))
}
