//! The time from a change of a file of 2,000 lines to its diagnostics, beside a whole run of `aut check` on the same text.
//!
//! `cargo bench --bench editor -- [--check] [FILE...]`. A statement is typed key by key in the middle of each file, so
//! most texts are half-written. After every eighth key the typist rests, so that a worker starts if the text is sound, and
//! competes for the processor. After each key the editor asks for colours and completions, as a real one does.
//! With `--check` there are few keys, and only the diagnostics are judged.

#[path = "../tests/suite/editor/client.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod client;
mod common;

use std::io;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use client::Client;
use common::{Random, arguments, aut, aut_path, race, scratch, tally};
use serde_json::json;

const LINES: usize = 2000;
const TARGET: Duration = Duration::from_millis(50);

/// The examples and the standard library again and again, with their declarations renamed.
fn many_designs() -> io::Result<String> {
    let examples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let paths =
        [common::files(&examples.join("hardware"), &["aut"])?, common::files(&examples, &["aut"])?]
            .concat();
    let texts = paths.iter().map(std::fs::read_to_string).collect::<io::Result<Vec<_>>>()?;
    let mut file = "use std;\n".to_owned();
    for (copy, text) in texts
        .iter()
        .filter(|it| !it.contains("use \"") && !it.contains("use physical"))
        .cycle()
        .enumerate()
    {
        let program =
            aut::Program::parse(text, &aut::Options::default()).expect("the examples are sound");
        let is_declared = |name: &&str| {
            program.designs().iter().any(|it| it.name() == *name)
                || program.has_constant(name)
                || text.contains(&format!("alphabet {name} "))
                || text.contains(&format!("basis {name} "))
                || text.contains(&format!("operator {name}["))
        };
        for piece in text
            .replace("use std;\n", "")
            .split_inclusive(|it: char| !it.is_alphanumeric() && it != '_')
        {
            let name = piece.trim_end_matches(|it: char| !it.is_alphanumeric() && it != '_');
            file += &if is_declared(&name) {
                format!("{name}_{copy}{}", &piece[name.len()..])
            } else {
                piece.to_owned()
            };
        }
        if file.lines().count() >= LINES {
            break;
        }
    }
    Ok(file)
}

/// One declaration, with a line for each number.
fn one_design(header: &str, last: &str, line: impl Fn(usize, &mut Random) -> String) -> String {
    let mut random = Random::default();
    let lines: String =
        (1..LINES - 2).map(|it| format!("    {}\n", line(it, &mut random))).collect();
    format!("{header}\n{lines}    {last}\n}}\n")
}

fn shapes() -> io::Result<Vec<(String, String)>> {
    let operator = one_design(
        "operator big(w0: bits[16], go) -> (z: bits[16]) {",
        "z = w1997;",
        |it, random| {
            let [a, b, c] = [(); 3].map(|()| random.below(it));
            format!(
                "let w{it} = if go & w{a}[{}] then w{b}(t - 1) + w{c} else w{a} ^ w{c};",
                random.below(16)
            )
        },
    );
    let machine = one_design(
        "machine big(a, b, w: bits[4]) -> (y, z) {",
        "state s0 { else => s1 / 0, 0; }",
        |it, random| {
            let [p, q, r] = [(); 3].map(|()| random.below(LINES - 2));
            format!(
                "state s{it} {{ a & w == {} => s{p} / 1, b; !a & b => s{q} / 0, 1; else => s{r} / 0, 0; }}",
                random.below(16)
            )
        },
    );
    let net = one_design("net big(w0, x) -> (z) {", "z = not(w1997);", |it, random| {
        format!(
            "w{it} = {}(w{}, delay(w{}));",
            ["and", "xor", "nor"][random.below(3)],
            random.below(it),
            random.below(LINES - 2)
        )
    });
    let monitor = one_design(
        "operator big(r: bits[64], g: bits[64]) -> (z) {",
        "z = 0;",
        |it, random| {
            let [a, b] = [(); 2].map(|()| random.below(64));
            format!(
                "assert p{it}: g[{a}] -> exists t - {} <= s < t: r[{b}](s) & forall s < u < t: !g[{a}](u);",
                2 + random.below(20)
            )
        },
    );
    let named = [
        ("the examples, renamed", many_designs()?),
        ("one operator on words", operator),
        ("one machine", machine),
        ("one net", net),
        ("one monitor", monitor),
    ];
    Ok(named.map(|(name, text)| (name.to_owned(), text)).into())
}

fn milliseconds(times: &mut [Duration]) -> String {
    times.sort();
    [times[times.len() / 2], times[times.len() - 1]]
        .map(|it| format!("{:7.1}", it.as_secs_f64() * 1e3))
        .concat()
}

fn main() -> io::Result<ExitCode> {
    let (flags, paths): (Vec<String>, Vec<String>) =
        arguments().into_iter().partition(|it| it == "--check");
    let given = paths.into_iter().map(|path| Ok((path.clone(), std::fs::read_to_string(path)?)));
    let (files, folder, mut verdicts) =
        ([shapes()?, given.collect::<io::Result<_>>()?].concat(), scratch("editor")?, Vec::new());
    println!(
        "{:24} {:>5} {:>14} {:>14} {:>7} {:>6}",
        "ms: median, worst", "lines", "diagnostics", "completion", "check", "ratio"
    );
    for (name, text) in files {
        let (path, mut command) = (folder.join("file.aut"), Command::new(aut_path()));
        std::fs::write(&path, &text)?;
        command.arg("lsp");
        let (mut client, uri) = (Client::spawn(command), client::uri(&path));
        client.initialize(&folder, json!({}));
        let is_sound = |found: Vec<serde_json::Value>| found.iter().all(|it| it["severity"] != 1);
        let mut is_right = is_sound(client.open(&uri, &text));

        // A line in the middle is typed again, and then a comment after it.
        let is_statement = |&(_, line): &(usize, &str)| {
            line.starts_with("    ")
                && line.ends_with([';', '}'])
                && line.contains('=')
                && line.is_ascii()
        };
        let lines: Vec<&str> = text.lines().collect();
        let (number, line) = lines
            .iter()
            .copied()
            .enumerate()
            .skip(lines.len() / 2)
            .find(is_statement)
            .ok_or(io::Error::other("no statement"))?;
        let (typed, [before, after]) = (
            format!("{line} // and a comment on what it is for"),
            [&lines[..number], &lines[number + 1..]].map(|it| it.join("\n")),
        );
        let (mut diagnostics, mut completions, mut faults) = (Vec::new(), Vec::new(), 0);
        for keys in (5..typed.len() + 1)
            .rev()
            .step_by(if flags.is_empty() { 1 } else { 25 })
            .rev()
            .chain([7])
        {
            let (now, start) = (format!("{before}\n{}\n{after}\n", &typed[..keys]), Instant::now());
            let found = client.retype(&uri, &now);
            diagnostics.push(start.elapsed());
            let is_accepted = is_sound(found);
            (faults, is_right) = (
                faults + usize::from(!is_accepted),
                is_right && (keys < line.len() + 3 || is_accepted),
            );
            let start = Instant::now();
            client.ask("textDocument/completion", json!({ "textDocument": { "uri": uri }, "position": { "line": number, "character": keys } }));
            completions.push(start.elapsed());
            client
                .ask("textDocument/semanticTokens/full", json!({ "textDocument": { "uri": uri } }));
            std::thread::sleep(Duration::from_millis(if keys % 8 == 0 && flags.is_empty() {
                300
            } else {
                0
            }));
        }
        drop(client);
        let mut check = aut();
        check.arg("check").arg(&path);
        let [whole] = race([check], Duration::from_millis(500))?
            .map(|it| it.map_or(f64::NAN, |cost| cost.seconds));
        let (own, others) = (milliseconds(&mut diagnostics), milliseconds(&mut completions));
        let (median, late) = (
            diagnostics[diagnostics.len() / 2].as_secs_f64(),
            diagnostics.iter().filter(|&&it| it > TARGET).count(),
        );
        println!(
            "{name:24} {:5} {own} {others} {:7.1} {:6.2}   {late} of {} later than {TARGET:?}",
            lines.len(),
            whole * 1e3,
            median / whole,
            diagnostics.len()
        );
        verdicts.push(is_right && faults > 0);
    }
    Ok(tally(&verdicts))
}
