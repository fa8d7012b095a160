//! `sim`.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

use aut::{Port, Report};
use serde_json::json;

use super::arguments::Source;
use super::{Reply, Session, Status, json_rows, output};

impl Session {
    pub(super) fn sim(
        &mut self,
        source: &Source,
        trace: Option<&Path>,
        most_ticks: Option<usize>,
    ) -> Result<Reply, Report> {
        let design = self.design(source)?;
        let mut simulator = design.simulator()?;
        let names = || design.outputs().iter().map(Port::name);
        let mut rows: Vec<(String, Vec<String>)> =
            names().map(|name| (name.to_owned(), Vec::new())).collect();
        let mut csv = csv::Writer::from_writer(io::stdout().lock());
        let (mut ticks, mut written) = (0, Ok(()));
        let mut each_tick = |values: Vec<String>| {
            if Some(ticks) == most_ticks {
                return ControlFlow::Break(());
            } else if self.wants_json {
                rows.iter_mut().zip(values).for_each(|(row, value)| row.1.push(value));
            } else {
                // The header waits for the first row, so that a trace that cannot be read prints nothing.
                written = if ticks == 0 { csv.write_record(names()) } else { Ok(()) }
                    .and_then(|()| csv.write_record(values));
            }
            ticks += 1;
            if written.is_ok() && Some(ticks) != most_ticks {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        match trace {
            Some(path) => {
                let (name, reader) = open(path)?;
                simulator.run(&name, reader, each_tick)?;
            }
            None if design.inputs().is_empty() => {
                while each_tick(simulator.step(&[])?).is_continue() {}
            }
            None => {
                return Err(Report::usage(
                    format!("`{}` has inputs, so it needs a trace", design.name()),
                    Some("give one with `--input TRACE`"),
                ));
            }
        }
        if ticks == 0 && !self.wants_json {
            written = csv.write_record(names());
        }
        let cause = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(cause) => cause,
            other => io::Error::other(format!("{other:?}")),
        };
        output::printed(written.map_err(cause).and_then(|()| csv.flush()))?;
        let unspecified_from = simulator.unspecified_from();
        if let Some(tick) = unspecified_from {
            self.remark(&format!(
                "the input is inadmissible at tick {tick}; from there on nothing is specified\n"
            ));
        }
        let json = json!({ "design": design.name(), "ticks": ticks, "outputs": json_rows(&rows), "unspecified_from": unspecified_from });
        Ok(Reply { status: Status::Yes, text: String::new(), json })
    }
}

fn open(path: &Path) -> Result<(String, Box<dyn Read>), Report> {
    if path == Path::new("-") {
        return Ok(("standard input".to_owned(), Box::new(io::stdin().lock())));
    }
    let file = File::open(path).map_err(|cause| {
        Report::usage(format!("cannot read `{}`: {cause}", path.display()), None)
    })?;
    Ok((path.display().to_string(), Box::new(file)))
}
