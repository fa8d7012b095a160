//! `build` and `minimize`.

use aut::{Emitted, Format, Machine, Network, Report};
use serde_json::{Value, json};

use super::arguments::{Output, Source};
use super::{Reply, Session, Status, counted, output};

/// Without `-o` or `--emit`, a result is shown only if it has at most this many lines.
const MOST_LINES: usize = 60;

/// A result, ready to be written in any of its formats.
struct Made<'a> {
    summary: String,
    json: Value,
    emit: &'a dyn Fn(Format) -> Result<Emitted, Report>,
    /// The format to show it in unasked, if it may be short enough.
    preview: Option<Format>,
}

impl Session {
    pub(super) fn build(&mut self, source: &Source, output: &Output) -> Result<Reply, Report> {
        let format = output.format("build", Network::FORMATS)?;
        let design = self.design(source)?;
        let network = design.build()?;
        let (gates, flip_flops, depth, proof) =
            (network.gates(), network.flip_flops(), network.depth(), network.proof());
        let origin = network.machine_states().map_or("its equations".to_owned(), |it| {
            format!("a machine of {}", counted(it, "state"))
        });
        let summary = format!(
            "{}: {}, {}, depth {depth}, from {origin}\nchecked against the source {proof}\n",
            design.name(),
            counted(gates, "gate"),
            counted(flip_flops, "flip-flop"),
        );
        let json = json!({ "design": design.name(), "gates": gates, "flip_flops": flip_flops, "depth": depth, "proof": proof.to_string() });
        let preview = (gates + flip_flops <= 4 * MOST_LINES).then_some(Format::Equations);
        self.deliver(
            Made { summary, json, emit: &|format| network.emit(format), preview },
            output,
            format,
        )
    }

    pub(super) fn minimize(&mut self, source: &Source, output: &Output) -> Result<Reply, Report> {
        let format = output.format("minimize", Machine::FORMATS)?;
        let design = self.design(source)?;
        let machine = design.minimize()?;
        let (states, is_exact) = (machine.states(), machine.is_exact());
        let claim = if is_exact { "minimal" } else { "not proved minimal" };
        let summary = format!("{}: {}, {claim}\n", design.name(), counted(states, "state"));
        let json = json!({ "design": design.name(), "states": states, "exact": is_exact });
        let preview = (3 * states <= MOST_LINES).then_some(Format::Aut);
        let reply = self.deliver(
            Made { summary, json, emit: &|format| machine.emit(format), preview },
            output,
            format,
        );
        // The process is about to end, which frees a large machine faster than dropping it would.
        std::mem::forget(machine);
        reply
    }

    fn deliver(
        &self,
        made: Made<'_>,
        output: &Output,
        format: Option<Format>,
    ) -> Result<Reply, Report> {
        let Made { summary, mut json, emit, preview } = made;
        let emitted = format.map(emit).transpose()?;
        emitted.iter().for_each(|it| self.tell(&it.warnings));
        let text = match (emitted, &output.path) {
            (Some(emitted), Some(path)) => {
                output::write_file(path, &emitted.text, &self.inputs)?;
                json["output"] = path.display().to_string().into();
                format!("{summary}wrote {}\n", path.display())
            }
            (Some(emitted), None) if self.wants_json => {
                json["text"] = emitted.text.into();
                summary
            }
            (Some(emitted), None) => {
                self.remark(&summary);
                emitted.text
            }
            (None, _) if self.wants_json => summary,
            (None, _) => match preview.and_then(|format| emit(format).ok()) {
                Some(short) if short.text.lines().count() <= MOST_LINES => {
                    format!("{summary}\n{}", short.text)
                }
                _ => format!("{summary}too long to show; use `-o FILE` or `--emit FORMAT`\n"),
            },
        };
        Ok(Reply { status: Status::Yes, text, json })
    }
}
