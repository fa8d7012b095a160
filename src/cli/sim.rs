//! `sim`.

use std::io::{self, Write};

use aut::{Design, Format, Report, SimulateOptions, Simulated};

use super::arguments::{Output, Source, Stimulus};
use super::json::runs::Failure;
use super::listing::{Listing, failure_line, moment};
use super::trace_file::TraceFile;
use super::{Reply, Session, Status, counted, json, output, text};

impl Session {
    pub(super) fn sim(
        &mut self,
        source: &Source,
        stimulus: &Stimulus,
        output: &Output,
    ) -> Result<Reply, Report> {
        let asked = output.format("sim", Simulated::FORMATS)?;
        let mut design = self.design(source)?;
        if design.is_acceptor() && super::words::are_words(&stimulus.rows) {
            return self.read_words(&design, stimulus, output);
        }
        if !stimulus.watch.is_empty() {
            let names: Vec<&str> = design
                .outputs()
                .iter()
                .map(|it| it.name())
                .chain(stimulus.watch.iter().map(String::as_str))
                .collect();
            design = design.at_wires(&names)?;
        }
        let mut options = SimulateOptions::default();
        (options.ticks, options.runs, options.fails_fast) =
            (stimulus.random.or(stimulus.ticks), stimulus.runs, stimulus.fail_fast);
        (options.clock, options.reset, options.scope) =
            (stimulus.clock.clone(), stimulus.reset.clone(), stimulus.scope.clone());
        for path in &stimulus.map_file {
            let bytes = self.read(path).map_err(|cause| text::unreadable(path, &cause))?;
            options.map.read(&path.display().to_string(), &mut &bytes[..])?;
        }
        stimulus.map.iter().try_for_each(|line| options.map.add(line))?;
        let usual = if self.notebook.is_some() { Format::Waveform } else { Format::Csv };
        let is_shown = stimulus.runs.is_none() && !stimulus.quiet;
        options.format = asked.or((is_shown && !self.wants_json).then_some(usual));
        options.keeps_run = is_shown && options.format.is_none();
        options.lists_failures = stimulus.all_failures;

        self.inputs.extend(stimulus.input.clone());
        let (mut text, is_random) = (Vec::new(), stimulus.random.is_some());
        let sides =
            &["outputs", "inputs"][..usize::from(options.keeps_run) * (1 + usize::from(is_random))];
        let mut listing = Listing::new(self, stimulus.runs.is_some(), sides);
        let mut run = |out: &mut dyn Write| {
            let result = self.simulate(&design, stimulus, |source| {
                design.monitor(source, &options, out, &mut |event| listing.take(event))
            });
            output::printed(listing.end_failures())?;
            let result = result?;
            self.tell(&result.grounds.warnings);
            // The file of a failing run is what explains the failure.
            if output.path.is_some() && result.violation.is_none() {
                self.heed_warnings()?;
            }
            Ok(result)
        };
        let mut result = match &output.path {
            Some(path) => output::write_with(path, &self.inputs, |file| run(file)),
            None if self.wants_json => run(&mut text),
            None => run(&mut io::stdout().lock()),
        }?;

        // Whoever asks for nothing but a verdict must not get a pass that has checked nothing.
        if (stimulus.quiet || stimulus.all_failures)
            && !has_checks(&result)
            && !result.grounds.is_vacuous
        {
            result.grounds.is_vacuous = true;
            self.remark(
                "there is no verdict without an assertion, a cover or an expected output\n",
            );
        }
        let checksum = result.checksum.filter(|_| is_random).map(|sum| format!("{sum:016x}"));
        let mut json = json::runs::Simulated {
            unspecified_from: result.unspecified_from,
            failure: result.violation.as_ref().map(Failure::from),
            covers: result.covers.iter().map(Into::into).collect(),
            checksum: checksum.as_deref(),
            text: (!text.is_empty()).then(|| String::from_utf8_lossy(&text).into_owned()),
            output: output.path.as_ref().map(|path| path.display().to_string()),
            stopped_runs: None,
        };
        let mut text = String::new();
        if let (Some(runs), Some(ticks), None) = (stimulus.runs, stimulus.random, options.format) {
            text = format!(
                "{}: {} of {}{}\n",
                design.name(),
                counted(runs as usize, "run"),
                counted(ticks as usize, "tick"),
                checksum.as_ref().map_or(String::new(), |it| format!(", checksum {it}"))
            );
            json.stopped_runs = Some(result.stopped_runs);
        }
        output.path.iter().for_each(|path| text += &format!("wrote {}\n", path.display()));
        self.remark(&remarks(&result, stimulus, listing.failures));
        let status = match (&result.violation, result.grounds.require_substance()) {
            (Some(_), _) => Status::No,
            (None, Ok(())) => Status::Yes,
            (None, Err(refusal)) => {
                self.tell(&refusal);
                Status::BadInput
            }
        };
        // After the remarks, which on a terminal would stand in the middle of it.
        if self.wants_json {
            output::printed(listing.start_json(
                design.name(),
                result.ticks,
                stimulus.all_failures,
            ))?;
        }
        let json = json::of(&json);
        self.grounds = Some(result.grounds);
        Ok(Reply { status, text, json })
    }

    fn simulate(
        &self,
        design: &Design,
        stimulus: &Stimulus,
        run: impl FnOnce(aut::Stimulus<'_>) -> Result<Simulated, Report>,
    ) -> Result<Simulated, Report> {
        match &stimulus.input {
            Some(path) => run(TraceFile::open(path, self.charset)?.stimulus()),
            None if !stimulus.rows.is_empty() => run(aut::Stimulus::Rows(&stimulus.rows.join(" "))),
            None if stimulus.random.is_some()
                || design.inputs().is_empty() && stimulus.ticks.is_some() =>
            {
                run(aut::Stimulus::Random(stimulus.seed.unwrap_or(1)))
            }
            None if design.inputs().is_empty() => Err(Report::usage(
                format!("`{}` has no inputs, so nothing says how long it runs", design.name()),
                Some("add `--ticks N`"),
            )),
            None if design.is_acceptor() && design.read_word("").is_ok() => Err(Report::usage(
                format!("`{}` needs words to read", design.name()),
                Some(
                    "give them after the file, with `\"\"` for the empty one, or give `--input TRACE`",
                ),
            )),
            None => Err(Report::usage(
                format!("`{}` has inputs, so it needs a trace", design.name()),
                Some(&format!(
                    "give `--input TRACE`, `--random TICKS`, or rows such as `{}=0,1`",
                    design.inputs()[0].name()
                )),
            )),
        }
    }
}

fn has_checks(Simulated { grounds, covers, .. }: &Simulated) -> bool {
    !(grounds.properties.is_empty() && grounds.outputs.is_empty() && covers.is_empty())
}

/// `listed` counts the failures that have been listed.
fn remarks(result: &Simulated, stimulus: &Stimulus, listed: u64) -> String {
    let mut text = match (result.unspecified_from, stimulus.runs) {
        (Some(tick), _) => format!(
            "the input is inadmissible at tick {tick}; from there on nothing is specified\n"
        ),
        (None, Some(_)) if result.stopped_runs > 0 => format!(
            "{} came to an input after which nothing is specified\n",
            counted(result.stopped_runs as usize, "run")
        ),
        _ => String::new(),
    };
    let grounds = &result.grounds;
    if (result.violation.is_none() || stimulus.all_failures)
        && (grounds.is_vacuous || has_checks(result))
    {
        text += &grounds.to_string();
    }
    for cover in &result.covers {
        let run = stimulus.runs.and(cover.run);
        text += &match cover.tick {
            Some(tick) => format!(
                "reached at {}: {}\n",
                moment(tick, run, cover.time.as_deref()),
                cover.phrase
            ),
            None => format!("not reached: {}\n", cover.phrase),
        };
    }
    if let Some(violation) = &result.violation {
        text += &match stimulus.all_failures {
            true => format!(
                "FAILED {}, first at tick {}\n",
                counted(listed as usize, "time"),
                violation.tick
            ),
            false => failure_line(violation, false),
        };
        if stimulus.runs.is_some() {
            text += &format!(
                "that is run {}; `--random {} --seed {}` shows it\n",
                violation.run,
                violation.tick,
                stimulus.seed.unwrap_or(1).wrapping_add(violation.run - 1)
            );
        }
    }
    text
}
