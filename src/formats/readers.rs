//! Picks the reader for a file.

use std::path::Path;

use super::sniff::{self, Found};
use super::{
    Input, Next, Read, aiger, bench, blif, contest, dot, jflap, kiss2, logisim, ltlf, nfa, pla,
    table, tlsf,
};
use crate::base::diagnostic::{Code, Diagnostic, FileId};
use crate::base::limit::Limits;
use crate::front::syntax::temporal::Anchor;
use crate::ir::logic::ROOT;

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether the file is for [`read_bytes`], and not for [`read`].
pub(crate) fn is_binary(path: &Path) -> bool {
    matches!(extension(path).as_str(), "aig" | "aag")
}

/// Whether the file holds one temporal formula.
pub(crate) fn is_formula(path: &Path) -> bool {
    matches!(extension(path).as_str(), "ltlf" | "ppltl" | "tlsf")
}

pub(crate) fn read_bytes(
    path: &Path,
    file: FileId,
    bytes: Vec<u8>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    aiger::read(&Input { path, file, text: "", limits }, bytes, warnings)
}

/// Reads a file in the format of its extension, or if that says nothing, of its content.
pub(crate) fn read(
    path: &Path,
    file: FileId,
    text: &str,
    limits: &Limits,
    next: Option<Next>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let (input, extension) = (Input { path, file, text, limits }, extension(path));
    if let Some(read) = read_as(&extension, &input, next, warnings) {
        return read;
    }
    let refusal = |what: &str, hint: &str| {
        let start = input.span(sniff::first_words(text)).range().start;
        let error = input.error(
            input.rest_of_line(start),
            &format!("this is {what}"),
            "it cannot be read as source",
        );
        Err(error.hint(hint))
    };
    match sniff::format_of(&input) {
        None => Ok(Read::Unchanged),
        Some(Found::Foreign(what, hint)) => refusal(what, hint),
        // Other commands, such as `fmt`, take a file of this extension to be source.
        Some(Found::Logisim) if extension == "aut" => {
            refusal("a truth table of Logisim's", "give it the extension `.txt`")
        }
        Some(Found::Readable(own)) if extension == "aut" => {
            refusal(&format!("a `.{own}` file"), &format!("give it the extension `.{own}`"))
        }
        Some(Found::Logisim) => logisim::read(&input, warnings),
        Some(Found::Readable(own)) => {
            read_as(own, &input, next, warnings).unwrap_or(Ok(Read::Unchanged))
        }
    }
}

/// Says why a file was parsed as source, if that has failed and its name does not ask for it.
pub(crate) fn unknown_extension(path: &Path, faults: &[Diagnostic]) -> Option<Diagnostic> {
    let is_syntax = |fault: &Diagnostic| {
        matches!(fault.code(), Code::Syntax | Code::Character)
            && fault.span().is_some_and(|span| span.file == ROOT)
    };
    let cause = match extension(path).as_str() {
        _ if !faults.iter().any(is_syntax) => return None,
        "aut" => return None,
        "" => "it has no extension".to_owned(),
        other => format!("`.{other}` is the extension of no format that aut reads"),
    };
    let message = format!("`{}` was parsed as source, since {cause}", path.display());
    Some(Diagnostic::new(Code::Unreadable, message).hint(sniff::READABLE))
}

/// Returns `None` if the extension is that of no format.
fn read_as(
    extension: &str,
    input: &Input<'_>,
    next: Option<Next>,
    warnings: &mut Vec<Diagnostic>,
) -> Option<Result<Read, Diagnostic>> {
    Some(match extension {
        "kiss2" | "kiss" => kiss2::read(input, warnings).map(Read::from),
        "csv" | "tsv" => table::read(input, warnings),
        "pla" => pla::read(input, warnings),
        "truth" => contest::read(input),
        "blif" | "eblif" => blif::read(input, warnings),
        "bench" => bench::read(input, warnings),
        "aag" => read_bytes(input.path, input.file, input.text.into(), input.limits, warnings),
        "dot" | "gv" => dot::read(input, warnings),
        "jff" => jflap::read(input, warnings),
        "re" | "regex" => nfa::read_expression(input, warnings),
        "ltlf" => ltlf::read(input, Anchor::First, next, warnings),
        "ppltl" => ltlf::read(input, Anchor::Last, next, warnings),
        "tlsf" => tlsf::read(input, warnings),
        "v" | "sv" | "vhd" | "vhdl" | "mona" | "hoa" => {
            let error =
                Diagnostic::new(Code::Unreadable, format!("`.{extension}` files cannot be read"));
            Err(error.hint(match extension {
                "v" | "sv" => "Yosys makes a netlist of it, which aut reads: `yosys -p 'synth -flatten -auto-top; async2sync; dffunmap; write_blif OUT.blif' FILE`",
                _ => sniff::READABLE,
            }))
        }
        _ => return None,
    })
}
