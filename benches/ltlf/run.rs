//! One formula through every tool.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{self, Cost};
use crate::{encode, formula};

/// The limits of one process.
pub const SECONDS: u32 = 10;
const BYTES: u64 = 6 << 30;
/// A run that takes less than this many seconds is made `ROUNDS` times.
pub const BRIEF: f64 = 1.0;
pub const ROUNDS: usize = 3;

/// The two ways to give `aut` a formula.
#[derive(Clone, Copy)]
pub enum Form {
    Temporal,
    Quantifiers,
}

/// A formula's file, and its translations.
pub struct Case {
    pub name: String,
    file: PathBuf,
    next: &'static str,
    quantifiers: PathBuf,
    mona: PathBuf,
    spot: Option<PathBuf>,
    output: PathBuf,
}

/// A run that finished within the limits.
#[derive(Clone, Copy)]
pub struct Finished {
    pub cost: Cost,
    pub states: Option<u64>,
}

pub struct Runs {
    /// By [`Form`].
    pub ours: [Option<Finished>; 2],
    pub mona: Option<Finished>,
    pub spot: Option<Finished>,
    /// Whether Spot was run at all.
    pub has_spot: bool,
}

pub fn confined(program: impl AsRef<OsStr>) -> Command {
    common::confined(program, SECONDS, BYTES)
}

impl Case {
    /// Writes the translations to `scratch`. `next` is what a bare `X` means, if that is known.
    pub fn new(file: &Path, next: Option<&str>, scratch: &Path) -> io::Result<Self> {
        let invalid = |cause: String| io::Error::other(format!("{}: {cause}", file.display()));
        let text = fs::read_to_string(file).map_err(|cause| invalid(cause.to_string()))?;
        let next = match next {
            Some("strong") => "strong",
            Some("weak") => "weak",
            _ if text.contains("X[!]") => "weak",
            _ => "strong",
        };
        let parsed = formula::parse(&text, next == "strong").map_err(invalid)?;
        let is_judged_last = file.extension() == Some("ppltl".as_ref());
        let name = file.file_name().unwrap_or_default().display().to_string();
        let write = |extension: &str, text: String| {
            let path = scratch.join(format!("{name}.{extension}"));
            fs::write(&path, text).map(|()| path)
        };
        let spot = encode::spot(&parsed.formula, &parsed.atoms).filter(|_| !is_judged_last);
        Ok(Self {
            file: file.to_owned(),
            next,
            quantifiers: write("aut", encode::quantifiers(&parsed, is_judged_last))?,
            mona: write("mona", encode::mona(&parsed, is_judged_last))?,
            spot: spot.map(|text| write("spot", text + "\n")).transpose()?,
            output: scratch.join("output"),
            name,
        })
    }

    fn aut(&self, job: &str, form: Form) -> Command {
        let mut command = confined(common::aut_path());
        match form {
            Form::Temporal => command.arg(job).arg(&self.file).args(["--next", self.next]),
            Form::Quantifiers => command.arg(job).arg(&self.quantifiers),
        };
        command.arg("--json");
        command
    }

    /// The cost of a run that succeeds, and what it prints.
    fn run(&self, command: &mut Command) -> io::Result<Option<(Cost, String)>> {
        let cost = common::measure_into(command, File::create(&self.output)?.into())?;
        cost.map(|cost| Ok((cost, fs::read_to_string(&self.output)?))).transpose()
    }

    /// The tools take turns, so that a busy moment hits all alike. Without `is_timed` each runs once.
    pub fn minimize(&self, spot: Option<&Path>, is_timed: bool) -> io::Result<Runs> {
        let mut mona = confined("mona");
        mona.args(["-q", "-u", "-n"]).arg(&self.mona);
        let mut commands = vec![
            self.aut("minimize", Form::Temporal),
            self.aut("minimize", Form::Quantifiers),
            mona,
        ];
        if let Some((program, file)) = spot.zip(self.spot.as_ref()) {
            commands.push(confined(program));
            commands[3].arg(file);
        }
        let mut costs: [Vec<Cost>; 4] = Default::default();
        let mut printed: [String; 4] = Default::default();
        for round in 0..if is_timed { ROUNDS } else { 1 } {
            for (tool, command) in commands.iter_mut().enumerate() {
                let is_brief = costs[tool].first().is_some_and(|cost| cost.seconds < BRIEF);
                if (round == 0 || is_brief)
                    && let Some((cost, text)) = self.run(command)?
                {
                    costs[tool].push(cost);
                    printed[tool] = text;
                }
            }
        }
        let counts = [
            json(&printed[0])["states"].as_u64(),
            json(&printed[1])["states"].as_u64(),
            if costs[2].is_empty() { None } else { self.mona_states()? },
            printed[3].trim().parse().ok(),
        ];
        let [temporal, quantifiers, mona, spot] = std::array::from_fn(|tool| {
            typical(&mut costs[tool]).map(|cost| Finished { cost, states: counts[tool] })
        });
        Ok(Runs { ours: [temporal, quantifiers], mona, spot, has_spot: commands.len() == 4 })
    }

    /// The seconds to a proved network.
    pub fn build(&self, form: Form) -> io::Result<Option<f64>> {
        let proved = self.run(&mut self.aut("build", form))?;
        Ok(proved.filter(|(_, text)| json(text)["proof"].is_string()).map(|(cost, _)| cost.seconds))
    }

    /// Writing the automaton is no part of MONA's time, so this is a run of its own.
    fn mona_states(&self) -> io::Result<Option<u64>> {
        let mut command = common::confined("mona", 6 * SECONDS, BYTES);
        command.args(["-q", "-u", "-xw"]).arg(&self.mona);
        Ok(common::mealy_states(&mut command)?.map(|it| it as u64))
    }
}

pub fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap_or_default()
}

/// The median time and the highest memory.
pub fn typical(costs: &mut [Cost]) -> Option<Cost> {
    costs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
    let megabytes = costs.iter().map(|cost| cost.megabytes).fold(0.0, f64::max);
    costs.get(costs.len() / 2).map(|median| Cost { seconds: median.seconds, megabytes })
}
