//! What the targets share. Any bytes may be refused, but none may cause a panic or a failed self-check.

use std::path::Path;

use aut::{BuildOptions, Comparison, Design, Effort, Format, MessageFormat, Options, Program, Report, SimulateOptions, Stimulus};

fn accepted<T>(result: Result<T, Report>) -> Option<T> {
    let report = match result {
        Ok(value) => return Some(value),
        Err(report) => report,
    };
    assert!(!report.is_internal(), "{report}");
    for format in [MessageFormat::Pretty { color: false }, MessageFormat::Plain, MessageFormat::Json] {
        assert!(!report.render(format).is_empty());
    }
    None
}

fn small() -> Options {
    let mut options = Options::default();
    let limits = &mut options.limits;
    (limits.states, limits.nodes, limits.gates, limits.depth, limits.conflicts) = (200, 20_000, 5_000, 300, 300);
    options
}

fn load(name: &str, bytes: &[u8]) -> Result<Program, Report> {
    Program::load(Path::new(name), &small(), |path| if path == Path::new(name) { Ok(bytes.to_vec()) } else { Err(std::io::ErrorKind::NotFound.into()) })
}

/// What is written must read back, and do all that its source specifies.
fn assert_comes_back(source: &Design, format: Format, written: &[u8]) {
    match load(&format!("copy.{}", format.extensions()[0]), written).and_then(|copy| source.compare_by_position(&copy.top()?)) {
        Ok(Comparison::Holds(_)) => {}
        Ok(Comparison::Fails(run)) => panic!("{format:?} differs:\n{run}\n{}", String::from_utf8_lossy(written)),
        Err(report) => assert!(report.is_limit(), "{format:?}: {report}\n{}", String::from_utf8_lossy(written)),
    }
}

/// Reads the bytes as a file of this name, and takes a small design on through the pipeline.
pub fn read(name: &str, bytes: &[u8]) {
    let Some(program) = accepted(load(name, bytes)) else { return };
    _ = program.warnings().to_string();
    let Some(design) = accepted(program.top()).filter(|it| it.inputs().iter().chain(it.outputs()).map(|it| it.width()).sum::<usize>() <= 12) else { return };
    if bytes.len() % 2 == 0 {
        let format = [Format::Aut, Format::Kiss2, Format::Csv, Format::Dot][bytes.len() / 2 % 4];
        accepted(design.minimize().and_then(|it| it.emit(format))).inspect(|it| assert_comes_back(&design, format, it.bytes()));
    } else {
        let (mut options, format) = (BuildOptions::default(), [Format::Aut, Format::Blif, Format::Bench, Format::Aiger][bytes.len() / 2 % 4]);
        options.effort = Effort::Low;
        accepted(design.build_with(&options).and_then(|it| it.emit(format))).inspect(|it| assert_comes_back(&design, format, it.bytes()));
    }
    accepted(design.test());
    accepted(design.picture());
}

pub fn lay_out(bytes: &[u8]) {
    if let Some(once) = accepted(aut::format_source("f.aut", bytes)) {
        assert_eq!(aut::format_source("f.aut", once.as_bytes()).unwrap(), once);
    }
    let (text, mut notebook) = (String::from_utf8_lossy(bytes), aut::Notebook::default());
    _ = (aut::Notebook::needs_more(&text), aut::Notebook::highlights(&text));
    accepted(notebook.add(Path::new("f.aut"), bytes));
    accepted(notebook.add_formula("it", &text, &[]));
}

thread_local! {
    static MONITOR: Design = {
        let source = "alphabet Key = { a, b, c }; operator f(x, n: bits[4], key: Key) -> (z, m: bits[4]) { z = x(t - 1); m = if key == a then n else _; }";
        load("f.aut", source.as_bytes()).and_then(|it| it.top()).unwrap()
    };
}

pub fn simulate(stimulus: Stimulus<'_>, reset: Option<&str>) {
    let mut options = SimulateOptions::default();
    (options.format, options.reset) = (Some(Format::Waveform), reset.map(str::to_owned));
    MONITOR.with(|design| accepted(design.simulate(stimulus, &options, &mut std::io::sink())));
}

/// The small texts of options: a periodic input, and an objective.
pub fn ask(text: &str) {
    accepted(load("f.aut", b"operator f(x) -> (z) { z = x(t - 1); }").and_then(|it| it.top()?.minimize()?.respond(text)));
    accepted(load("f.aut", b"function f(x, n) = x | n;").and_then(|it| it.top()?.optimize(&aut::Objective::Minimize(text.to_owned()))));
}

/// Solves the game of a formula's file. A controller that fails its proof is a failed self-check.
pub fn solve_formula(name: &str, bytes: &[u8], part: Option<&[u8]>) {
    let mut options = aut::SolveOptions::default();
    (options.effort, options.moore) = (Effort::Low, part.is_some() && bytes.len() % 2 == 0);
    options.part = part.map(|part| ("f.part".to_owned(), part.to_vec()));
    accepted(load(name, bytes).and_then(|program| program.top()?.solve_with(&options)));
}

/// Reads a file of `--map`, and a dump through it.
pub fn simulate_through_map(mut map: &[u8]) {
    let dump = "$scope module top $end $var reg 1 ! clk $end $var wire 1 b busy $end $var wire 8 d bus [7:0] $end
        $scope module in $end $var wire 4 e n [0:3] $end $var wire 2 k key $end $upscope $end $upscope $end $enddefinitions $end
        #0 0! 1b b0 d b1 e b0 k #5 1! #10 0! 0b b110 d b10 k #15 1!";
    let mut options = SimulateOptions::default();
    if accepted(options.map.read("f.map", &mut map)).is_some() {
        MONITOR.with(|design| accepted(design.simulate(Stimulus::Vcd("run", &mut dump.as_bytes()), &options, &mut std::io::sink())));
    }
}

/// A session of the language server without files or workers. Every request must get its answer.
pub fn edit(text: &str, tail: &[u8]) {
    use serde_json::json;
    let document = json!({ "uri": "untitled:f", "languageId": "aut", "version": 1, "text": text });
    let mut messages = vec![json!({ "id": "first", "method": "initialize" }), json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } })];
    let lines: Vec<&str> = text.split('\n').collect();
    let mut ask = |method: &str, seed: usize| {
        let line = (text.len() + seed) % lines.len();
        let at = json!({ "line": line, "character": (text.len() * 7 + seed * 13) % (lines[line].len() + 1) });
        let (context, options) = (json!({ "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false }), json!({ "tabSize": 4, "insertSpaces": true }));
        let params = json!({ "textDocument": { "uri": "untitled:f" }, "position": at, "range": { "start": at, "end": at }, "newName": "a", "context": context, "options": options });
        messages.push(json!({ "id": "own", "method": format!("textDocument/{method}"), "params": params }));
    };
    ["semanticTokens/full", "documentSymbol", "formatting", "codeAction", "rename", "references", "definition"].into_iter().for_each(|method| ask(method, 0));
    (0..6).for_each(|seed| ["hover", "completion", "signatureHelp"].into_iter().for_each(|method| ask(method, seed)));
    let framed = messages.iter().map(ToString::to_string).flat_map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len()).into_bytes());
    let (input, mut output) = (framed.chain(tail.iter().copied()).collect::<Vec<u8>>(), Vec::new());
    let absent = || std::io::Error::from(std::io::ErrorKind::NotFound);
    let host = aut::lsp::Host { options: small(), read: Box::new(move |_, _| Err(absent())), worker: Box::new(move || Err(absent())) };
    aut::lsp::serve(host, Box::new(std::io::Cursor::new(input)), &mut output);
    assert!(String::from_utf8(output).unwrap().matches("\"id\":\"own\"").count() >= messages.len() - 2);
}
