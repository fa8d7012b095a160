//! `build --emit rtl`, which makes no network.

use aut::{Design, EmitOptions, Format, Report};

use super::arguments::{Output, Synthesis};
use super::json::results::BuiltInWords;
use super::make::{Made, Preview};
use super::{Reply, Session, counted, json};

impl Session {
    pub(super) fn build_rtl(
        &self,
        design: &Design,
        synthesis: &Synthesis,
        options: &EmitOptions,
        footing: &str,
        output: &Output,
    ) -> Result<Reply, Report> {
        if let Some(flag) =
            synthesis.given().first().copied().or(output.explain.then_some("--explain"))
        {
            return Err(Report::usage(
                format!("`rtl` is the design as it is written, so `{flag}` has nothing to act on"),
                Some("leave it out, or pick `--emit verilog`"),
            ));
        }
        let rtl = match synthesis.unchecked {
            true => design.unchecked_rtl(options)?,
            false => design.rtl(options)?,
        };
        let (modules, flip_flops) =
            (counted(rtl.modules, "module"), counted(rtl.flip_flops, "flip-flop"));
        let notes: String = rtl.notes.iter().map(|note| format!("{note}\n")).collect();
        let checked = super::build::checked(rtl.proof);
        let summary =
            format!("{}: {modules}, {flip_flops}\n{notes}{checked}{footing}", design.name());
        let json = json::of(&BuiltInWords {
            design: design.name(),
            gates: rtl.gates,
            flip_flops: rtl.flip_flops,
            depth: rtl.depth,
            modules: rtl.modules,
            notes: &rtl.notes,
            proof: rtl.proof.map(|proof| proof.to_string()),
        });
        let (emit, preview) = (&|_| Ok(rtl.emitted.clone()), Preview::Nothing);
        self.deliver(
            Made { summary, json, working: None, emit, preview },
            output,
            Some(Format::Rtl),
        )
    }
}
