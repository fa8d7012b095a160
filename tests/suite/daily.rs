//! `fmt`, `explain`, the bundled library, and the commands that the docs show.

use std::fs;

use aut::format_source;

use crate::common::{
    aut, aut_in, design, digit, folder_with, for_random_tapes, read, run, stems, transcript_in,
};

fn tidy(text: &str) -> String {
    format_source("f.aut", text.as_bytes()).unwrap()
}

#[test]
fn layout() {
    insta::assert_snapshot!(tidy(
        "

use std ;const N=-3*(2- -1) ;alphabet K={a=1,b=2}
/* kept
   as it is */


operator  f [M=2]( x:bits[4] ,state)->(z)shift 1{ // why
state q=0;q(t+1)=!q^x [0](t-1);   // aligned
  for i in 0 .. M{assert(x[i]|!x[i]);}

z=∃s≤t:`a+b`(s)&
 matches{.* ([q]|[!q]){2,3}[x[0]&q]+};

}
machine m(x)->(z){state a{x=>b/1;else=>a/0;}
state b/1{else=>_;
}}
table g(a,b)->(z){
0 -=>1;
else=>0;}
test f[2]{
x  =10  2;
state=1  0 ;}"
    ));
}

#[test]
fn layout_keeps_comments_and_is_idempotent() {
    let mut texts: Vec<String> = stems("examples")
        .iter()
        .map(|name| fs::read_to_string(format!("examples/{name}.aut")).unwrap())
        .collect();
    texts.push(include_str!("../../library/std.aut").to_owned());
    let solid = |text: &str| text.split_whitespace().collect::<String>();
    for_random_tapes(150, 3000, |tape| {
        let line = |line: &str, tape: &mut crate::common::Tape| {
            let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
            let gaps =
                [" ", " ", " ", " ", " ", "  ", "\n", "\n\n\n", "\t", " /* c */ ", " // c\n"];
            code.split(' ').map(|word| word.to_owned() + tape.pick(&gaps)).collect::<String>()
                + comment
                + "\n"
        };
        let text: String =
            texts[tape.below(texts.len())].lines().map(|it| line(it, tape)).collect();
        let once = tidy(&text);
        assert_eq!((solid(&once), tidy(&once)), (solid(&text), once));
    });
}

#[test]
fn fmt_changes_only_what_it_can_parse() {
    let folder = folder_with(&[("a.aut", "const N=1;\r\n"), ("broken.aut", "const  N=;")]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &["fmt --check a.aut", "fmt broken.aut a.aut", "fmt --check a.aut"]
    ));
    assert_eq!(
        ["a.aut", "broken.aut"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap()),
        ["const N = 1;\r\n", "const  N=;"]
    );
}

#[test]
fn each_explanation_shows_its_own_fault() {
    let mut shown = 0;
    for section in include_str!("../../docs/diagnostics.md").split("\n### ").skip(1) {
        assert!(
            aut(&format!("explain {}", section[..4].to_lowercase()))
                .stdout
                .starts_with(&section[..4])
        );
        for (place, example) in
            section.split("```aut\n").skip(1).map(|it| it.split("```").next().unwrap()).enumerate()
        {
            let said = read("f.aut", example)
                .map_or_else(|it| it.to_string(), |it| it.warnings().to_string());
            assert!(
                if place == 0 { said.contains(&section[..4]) } else { said.is_empty() },
                "{section}\n{said}"
            );
            shown += 1;
        }
    }
    assert!(
        shown > 20
            && aut("explain E000").status == 2
            && aut("completions bash").stdout.contains("--max-states")
    );
}

/// Each `console` block prints what it shows. A block that starts with the name of a file, in a comment,
/// is that file.
#[test]
fn the_examples_of_the_docs_run() {
    for page in [
        include_str!("../../docs/tutorial.md"),
        include_str!("../../docs/editors.md"),
        include_str!("../../docs/temporal.md"),
        include_str!("../../docs/acceptors.md"),
        include_str!("../../docs/building.md"),
        include_str!("../../docs/black-boxes.md"),
        include_str!("../../docs/by-hand.md"),
        include_str!("../../docs/commands.md"),
        include_str!("../../docs/controllers.md"),
        include_str!("../../docs/formats.md"),
        include_str!("../../docs/language.md"),
        include_str!("../../docs/methods.md"),
        include_str!("../../docs/netlists.md"),
        include_str!("../../docs/proving.md"),
        include_str!("../../docs/rtl.md"),
        include_str!("../../docs/seminar.md"),
        include_str!("../../docs/simulating.md"),
        include_str!("../../docs/smallest.md"),
        include_str!("../../docs/tables.md"),
        include_str!("../../docs/teaching.md"),
        include_str!("../../docs/verdicts.md"),
        include_str!("../../docs/working.md"),
        include_str!("../../README.md"),
    ] {
        run_page(page);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn the_way_from_verilog_to_a_proof_is_as_the_manual_shows_it() {
    run_page(include_str!("../../docs/checking.md"));
}

/// A page may leave text out, and put `…` in its place.
fn assert_shown(printed: &str, shown: &str, command: &str) {
    if !shown.contains('…') {
        return assert_eq!(printed, shown, "{command}");
    }
    shown.split('…').map(str::trim).fold(printed, |rest, piece| {
        rest.split_once(piece).unwrap_or_else(|| panic!("{command}: no `{piece}` in\n{printed}")).1
    });
}

/// Takes away the quotes that a shell needs around an argument without blanks.
fn unquoted(arguments: &str) -> String {
    let bare = |it| str::strip_prefix(it, '\'').and_then(|it| it.strip_suffix('\'')).unwrap_or(it);
    Vec::from_iter(arguments.split(' ').map(bare)).join(" ")
}

/// Saves each block that starts with the name of a file, and runs the commands of each console block.
fn run_page(page: &str) {
    let (folder, mut commands) = (folder_with(&[]), 0);
    for block in page.split("```").skip(1).step_by(2) {
        let (_, text) = block.split_once('\n').unwrap();
        let comment = text.strip_prefix("// ").or(text.strip_prefix("# "));
        if let Some(name) = comment.and_then(|rest| rest.lines().next()) {
            fs::write(folder.path().join(name), text).unwrap();
        }
        for entry in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
            let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
            let printed = match command.strip_prefix("aut ") {
                Some(arguments) => match aut_in(folder.path(), &unquoted(arguments), b"") {
                    finished if arguments.starts_with("sim") => finished.stdout + &finished.stderr,
                    finished => finished.stderr + &finished.stdout,
                },
                None => crate::peers::tool(folder.path(), "sh", &["-c", command]),
            };
            assert_shown(printed.trim_end(), shown.trim_end(), command);
            commands += 1;
        }
    }
    assert!(commands > 0);
}

#[test]
fn the_help_of_each_command_ends_in_two_examples_that_run() {
    let folder = folder_with(&[
        ("bus.aut", "operator bus(req, ack) -> (ok) { ok = ack -> req(t - 1); }"),
        ("mine.aut", "operator mine(req, ack) -> (ok) { ok = !ack | req(t - 1); }"),
        ("fifo.aut", "const DEPTH = 4; operator fifo(x) -> (z) { z = x(t - DEPTH); }"),
        ("vote.aut", "function vote(a, b, c) = a & b | a & c | b & c;"),
        ("response.ltlf", "G (req -> F ack)"),
        ("arbiter.aut", "controller arbiter(r) -> (g) { assert r(t - 1) -> g; }"),
    ]);
    let help = aut("--help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() > 10);
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = aut(&format!("{command} --help")).stdout;
        let (_, examples) = help.split_once("Examples:\n").expect(command);
        assert_eq!(examples.lines().count(), 2);
        for example in examples.lines() {
            let finished = aut_in(folder.path(), example.strip_prefix("  aut ").unwrap(), b"");
            assert_eq!(finished.status, 0, "{example}: {finished:?}");
        }
    }
    insta::assert_snapshot!("help_of_build", aut("build --help").stdout);
}

#[test]
fn the_library_does_what_its_comments_say() {
    type Meaning = fn(&[bool], &[bool]) -> bool;
    fn back(signal: &[bool], ticks: usize) -> bool {
        signal.iter().rev().nth(ticks) == Some(&true)
    }
    fn ones(signal: &[bool]) -> usize {
        signal.iter().filter(|&&it| it).count()
    }
    fn earlier<'a>(a: &'a [bool], b: &'a [bool]) -> impl Iterator<Item = (bool, bool)> + 'a {
        a.iter().copied().zip(b.iter().copied()).take(a.len() - 1)
    }
    let cases: [(&str, Meaning); 23] = [
        ("previously(a)", |a, _| back(a, 1)),
        ("delayed[3](a)", |a, _| back(a, 3)),
        ("first()", |a, _| a.len() == 1),
        ("once(a)", |a, _| ones(a) > 0),
        ("historically(a)", |a, _| ones(a) == a.len()),
        ("since(a, b)", |a, b| {
            b.iter().rposition(|&it| it).is_some_and(|it| !a[it + 1..].contains(&false))
        }),
        ("weak_since(a, b)", |a, b| {
            !a[b.iter().rposition(|&it| it).map_or(0, |it| it + 1)..].contains(&false)
        }),
        ("rose(a)", |a, _| back(a, 0) && !back(a, 1)),
        ("fell(a)", |a, _| !back(a, 0) && back(a, 1)),
        ("changed(a)", |a, _| back(a, 0) != back(a, 1)),
        ("stable(a)", |a, _| back(a, 0) == back(a, 1)),
        ("within[3](a)", |a, _| (0..3).any(|it| back(a, it))),
        ("held[3](a)", |a, _| (0..3).all(|it| back(a, it))),
        ("debounced[3](a)", |a, _| {
            a.windows(3).rfind(|it| ones(it).is_multiple_of(3)).is_some_and(|it| it[0])
        }),
        ("overdue[2](a, b)", |a, b| back(a, 2) && !(0..3).any(|it| back(b, it))),
        ("counter[2](a) == 3", |a, _| ones(&a[..a.len() - 1]) % 4 == 3),
        ("saturating_counter[2](a, b) == 3", |a, b| {
            earlier(a, b).fold(0, |n, (up, clear)| if clear { 0 } else { n + usize::from(up) }) >= 3
        }),
        ("up_down_counter[2](a, b) == 3", |a, b| {
            earlier(a, b).map(|(up, down)| usize::from(up) + 3 * usize::from(down)).sum::<usize>()
                % 4
                == 3
        }),
        ("every[2, 3](a)", |a, _| back(a, 0) && ones(a).is_multiple_of(3)),
        ("d_flip_flop(a) ^ t_flip_flop(b)", |a, b| back(a, 1) ^ (ones(&b[..b.len() - 1]) % 2 == 1)),
        ("jk_flip_flop(a, b)", |a, b| {
            earlier(a, b).fold(false, |q, (j, k)| if j && k { !q } else { j || q && !k })
        }),
        ("rs_flip_flop(a & !b, b)", |a, b| {
            earlier(a, b).fold(false, |q, (set, reset)| (q || set) && !reset)
        }),
        ("register[2](a, if b then 2 else 1) == 2", |a, b| {
            earlier(a, b).fold(false, |q, (load, d)| if load { d } else { q })
        }),
    ];
    let designs = cases.map(|(call, meaning)| {
        (design(&format!("use std; operator f(a, b) -> (z) {{ z = {call}; }}")), call, meaning)
    });
    for_random_tapes(30, 60, |tape| {
        let [a, b] = [(); 2].map(|()| (0..25).map(|_| tape.flip()).collect::<Vec<_>>());
        let ticks: Vec<Vec<String>> =
            a.iter().zip(&b).map(|it| vec![digit(*it.0), digit(*it.1)]).collect();
        for (design, call, meaning) in &designs {
            assert_eq!(
                run(design, &ticks).concat(),
                (1..=25).map(|tick| digit(meaning(&a[..tick], &b[..tick]))).collect::<Vec<_>>(),
                "{call}"
            );
        }
    });
}
