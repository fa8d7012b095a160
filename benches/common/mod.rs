//! What the benchmarks share: they all time whole processes.

#![allow(dead_code, reason = "each benchmark uses its own part of this")]

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::str::FromStr;
use std::time::{Duration, Instant};

/// The binary under test: `$AUT`, or else the one that Cargo has just built.
pub fn aut_path() -> OsString {
    std::env::var_os("AUT").unwrap_or(env!("CARGO_BIN_EXE_aut").into())
}

pub fn aut() -> Command {
    limited(aut_path())
}

/// A folder for the files that a benchmark makes.
pub fn scratch(name: &str) -> io::Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).map(|()| folder)
}

/// Prints how many checks passed, and fails unless there were some and all did.
pub fn tally(verdicts: &[bool]) -> ExitCode {
    let failed = verdicts.iter().filter(|&&passed| !passed).count();
    println!("\ncounts: {} passed, {failed} failed", verdicts.len() - failed);
    ExitCode::from(u8::from(failed > 0 || verdicts.is_empty()))
}

/// Numbers that are the same on every run.
#[derive(Default)]
pub struct Random(u64);

impl Random {
    pub fn at(seed: usize) -> Self {
        Self((seed as u64).wrapping_mul(0xD134_2543_DE82_EF95))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xE703_7ED1_A0B4_28DB);
        ((product ^ product >> 64) as u64 % bound as u64) as usize
    }
}

/// A program that is stopped once it has used 20 s of processor time.
pub fn limited(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    let limit = libc::rlimit { rlim_cur: 20, rlim_max: 20 };
    // SAFETY: `setrlimit` is safe to call between `fork` and `exec`.
    unsafe { command.pre_exec(move || Ok(_ = libc::setrlimit(libc::RLIMIT_CPU, &limit))) };
    command
}

/// A program that is stopped after `seconds` on the clock, however many threads it has.
pub fn alarmed(program: impl AsRef<OsStr>, seconds: u32) -> Command {
    let mut command = Command::new(program);
    // SAFETY: `alarm` is safe to call between `fork` and `exec`, and outlives the `exec`.
    unsafe { command.pre_exec(move || Ok(_ = libc::alarm(seconds))) };
    command
}

/// A program that is stopped after `seconds` on the clock, and gets no more memory than `bytes`.
pub fn confined(program: impl AsRef<OsStr>, seconds: u32, bytes: u64) -> Command {
    let mut command = Command::new(program);
    let limit = libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    // MONA catches the alarm, and so is stopped by its processor time.
    let time = libc::rlimit { rlim_cur: seconds.into(), rlim_max: seconds.into() };
    // SAFETY: all are safe to call between `fork` and `exec`. The alarm outlives the `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_AS, &limit);
            libc::setrlimit(libc::RLIMIT_CPU, &time);
            libc::alarm(seconds);
            Ok(())
        })
    };
    command
}

/// The arguments, without the flag that `cargo bench` adds.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

/// One key of what `aut ... --json` prints.
pub fn json_key(command: &mut Command, key: &str) -> io::Result<serde_json::Value> {
    let output = command.output()?;
    let mut object: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    Ok(object[key].take())
}

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// The wall-clock time and peak resident memory of one run, or `None` if it fails.
pub fn measure(command: &mut Command) -> io::Result<Option<Cost>> {
    measure_into(command, Stdio::null())
}

/// As [`measure`], and keeps what the command prints.
pub fn measure_into(command: &mut Command, stdout: Stdio) -> io::Result<Option<Cost>> {
    finish(command, stdout).map(|(cost, status)| (status == Some(0)).then_some(cost))
}

/// The cost of a run, and its exit status unless it was killed.
pub fn finish(command: &mut Command, stdout: Stdio) -> io::Result<(Cost, Option<i32>)> {
    let start = Instant::now();
    let child = command.stdout(stdout).stderr(Stdio::null()).spawn()?;
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and both pointers outlive the call. Nothing else waits
    // for this child.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        if libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) < 0 {
            return Err(io::Error::last_os_error());
        }
        usage
    };
    let cost =
        Cost { seconds: start.elapsed().as_secs_f64(), megabytes: usage.ru_maxrss as f64 / 1024.0 };
    Ok((cost, libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status))))
}

/// The median time and the highest memory of each command. The commands take turns, so that a
/// busy moment hits all alike. There are at least 3 rounds, and more while `budget` lasts.
pub fn race<const N: usize>(
    mut commands: [Command; N],
    budget: Duration,
) -> io::Result<[Option<Cost>; N]> {
    let start = Instant::now();
    let mut runs: [Option<Vec<Cost>>; N] = std::array::from_fn(|_| Some(Vec::new()));
    for _ in (0..51).take_while(|&round| round < 3 || start.elapsed() < budget) {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            if let Some(costs) = runs {
                match measure(command)? {
                    Some(cost) => costs.push(cost),
                    None => *runs = None,
                }
            }
        }
    }
    Ok(runs.map(|runs| {
        let mut costs = runs?;
        costs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        let megabytes = costs.iter().map(|cost| cost.megabytes).fold(0.0, f64::max);
        Some(Cost { seconds: costs[costs.len() / 2].seconds, megabytes })
    }))
}

/// The states of the least Mealy machine, from a command that has MONA export its automaton.
pub fn mealy_states(mona: &mut Command) -> io::Result<Option<usize>> {
    let mut child = mona.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let (mut roots, mut reenters_start) = (Vec::new(), false);
    for line in BufReader::new(child.stdout.take().expect("it is piped")).lines() {
        let line = line?;
        if let Some(listed) = line.strip_prefix("behaviour:") {
            roots = listed.split_whitespace().filter_map(|root| root.parse::<u32>().ok()).collect();
        }
        reenters_start |= line.trim() == "-1 0 0";
    }
    // MONA's states are those of a Moore machine, after a start state that reads no letter. Two
    // of them are one Mealy state just if they have the same transitions, and so the same root.
    let distinct: HashSet<&u32> = roots.iter().skip(usize::from(!reenters_start)).collect();
    Ok((child.wait()?.success() && !distinct.is_empty()).then_some(distinct.len()))
}

/// The files of a folder that have one of these extensions, in order.
pub fn files(folder: &Path, extensions: &[&str]) -> io::Result<Vec<PathBuf>> {
    let mut files = std::fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| extensions.iter().any(|&it| file.extension() == Some(it.as_ref())));
    files.sort();
    Ok(files)
}

/// The numbers in one column of a folder's `reference.tsv`, by file name. Empty if there is none.
pub fn reference(folder: &Path, column: &str) -> HashMap<String, u64> {
    reference_as(folder, column)
}

/// As [`reference`], for a column of any type.
pub fn reference_as<T: FromStr>(folder: &Path, column: &str) -> HashMap<String, T> {
    let text = std::fs::read_to_string(folder.join("reference.tsv")).unwrap_or_default();
    let mut rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let column = rows.next().and_then(|header| header.iter().position(|it| *it == column));
    rows.filter_map(|row| Some((row[0].to_owned(), row.get(column?)?.parse().ok()?))).collect()
}
