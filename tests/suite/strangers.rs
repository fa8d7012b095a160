//! Files as people save them, mistakes from other languages, and inputs past every limit.

mod extensions;

use std::fs;

use aut::Format;

use crate::common::{assert_holds, aut_in, complaints, folder_with, load, read};

#[test]
fn every_text_format_is_read_however_it_is_saved() {
    let (machine, function) =
        (load("examples", "turnstile").top().unwrap(), load("examples", "bridge").top().unwrap());
    let (least, network) = (machine.minimize().unwrap(), machine.build().unwrap());
    let mut files: Vec<_> = [Format::Aut, Format::Kiss2, Format::Csv, Format::Dot]
        .map(|it| (&machine, it, least.emit(it)))
        .into();
    files.extend(
        [Format::Blif, Format::Bench, Format::AigerText].map(|it| (&machine, it, network.emit(it))),
    );
    files.push((
        &function,
        Format::Pla,
        function.simplify(&Default::default()).unwrap().emit(Format::Pla),
    ));
    for (source, format, emitted) in files {
        let text = emitted.unwrap().text;
        let spaced = |space: &str| {
            text.lines()
                .map(|it| {
                    if it.contains("aut") {
                        format!("{it}\n")
                    } else {
                        it.replace(' ', space) + "\n"
                    }
                })
                .collect::<String>()
        };
        let wide = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{FEFF}{}", text.replace('\n', "\r\n"))
                .encode_utf16()
                .flat_map(bytes)
                .collect::<Vec<u8>>()
        };
        let narrow = [
            format!("\u{FEFF}{text}"),
            text.replace('\n', "\r"),
            text.trim_end().to_owned(),
            spaced("\t"),
            spaced("\u{A0}"),
            text.replace('\n', " \n"),
        ];
        for bytes in narrow
            .map(String::into_bytes)
            .into_iter()
            .chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
        {
            let copy = read(
                &format!("моя папка/a file.{}", format.extensions()[0].to_uppercase()),
                &bytes,
            )
            .and_then(|it| it.top());
            assert_holds(source, &copy.unwrap_or_else(|report| panic!("{report}")), &text);
        }
    }
}

#[test]
fn a_code_page_matters_only_outside_comments() {
    let (folder, word) = (folder_with(&[]), b"\xE2\xF5\xEE\xE4".as_slice());
    let files = [
        ("note.aut", [b"function f(a) = !a; // ", word].concat()),
        ("name.aut", [b"function f(", word, b") = !", word, b";"].concat()),
        ("run.csv", [word, b"\n1\n"].concat()),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let said = |arguments: &str| aut_in(folder.path(), arguments, b"");
    assert_eq!(said("check note.aut").status, 0);
    assert!(
        ["check name.aut", "fmt note.aut"].iter().all(|it| said(it).stderr.contains("--charset"))
    );
    assert_eq!(said("sim name.aut --input run.csv --charset windows-1251").stdout, "out\n0\n");
    assert!(said("simplify name.aut --charset cp1251").stdout.contains("!вход"));
}

#[test]
fn what_is_pasted_from_elsewhere_is_told_what_to_type() {
    let formulas = [
        "a && c",
        "a || c",
        "~a",
        "(a = c)",
        "a – c",
        "a & с",
        "ехists s < t: a(s)",
        "a and c",
        "a'",
        "a ? c : a",
    ];
    let sources = formulas.map(|it| format!("operator f(a, c) -> (z) {{ z = {it}; }}"));
    insta::assert_snapshot!(complaints("f.aut", &sources));
}

#[test]
fn past_a_limit_comes_a_refusal_that_names_it() {
    let operator = |formula: &str| format!("operator f(x) -> (z) {{ z = {formula}; }}");
    let cases = [
        (
            "f.aut",
            operator(&format!("{}x{}", "!(".repeat(200_000), ")".repeat(200_000))),
            "check",
            "--max-depth",
        ),
        (
            "f.aut",
            format!(
                "operator f(x) -> (z) {{ z = x; {}{} }}",
                "for i in 0..1 {".repeat(200_000),
                "}".repeat(200_000)
            ),
            "check --max-depth 999",
            "--max-depth",
        ),
        ("f.aut", operator("x(t - 4000000000)"), "build", "--max-gates"),
        ("f.aut", operator("x(t - 60)"), "minimize --max-states 100000", "--max-states"),
        (
            "f.aut",
            "operator f(x: bits[4000000000]) -> (z) { z = 0; }".to_owned(),
            "check",
            "--max-width",
        ),
        ("f.aut", operator("x"), "check --max-file-bytes 20", "--max-file-bytes"),
        ("f.aut", operator("x"), "fmt --max-file-bytes 20", "--max-file-bytes"),
        ("f.aut", "use \"g.aut\";".to_owned(), "check --max-files 1", "--max-files"),
        ("f.aut", "use \"f.aut\";".to_owned(), "check", "uses itself"),
        ("f.pla", ".i 4000000000\n.o 1\n".to_owned(), "simplify", "--max-width"),
        (
            "f.dot",
            format!("digraph {}", "{".repeat(20_000)),
            "check --max-depth 9999",
            "--max-depth",
        ),
        (
            "f.dot",
            "digraph { {a b c} -> {a b c} }".to_owned(),
            "check --max-gates 10",
            "--max-gates",
        ),
        (
            "f.dot",
            "digraph { 4 [peripheries=2]; start -> 0; 0 -> 1 [label=a];
                edge [label=\"a,b\"]; 0 -> 0; 1 -> 2 -> 3 -> 4 }"
                .to_owned(),
            "check --max-states 15",
            "--max-states",
        ),
        ("f.jff", "<a>".repeat(100_000), "check", "not the XML"),
        ("f.kiss2", ".i 4000000000\n.o 1\n".to_owned(), "minimize", "--max-width"),
        #[cfg(target_os = "linux")]
        ("f.aut", operator("x(t - 60)"), "minimize --max-memory 64", "--max-memory"),
        // These need stacks, and not the heap.
        #[cfg(target_os = "linux")]
        (
            "f.aut",
            operator(&format!("{}x(t - 1){}", "!(x & ".repeat(40_000), ")".repeat(40_000))),
            "minimize --max-memory 64",
            "--max-memory",
        ),
        #[cfg(target_os = "linux")]
        (
            "f.aut",
            "operator f(x: bits[30000]) -> (z) { z = x == x(t - 1); }".to_owned(),
            "minimize --max-memory 64",
            "--max-memory",
        ),
    ];
    for (name, text, command, cause) in cases {
        let finished =
            aut_in(folder_with(&[(name, &text)]).path(), &format!("{command} {name} --json"), b"");
        assert!(
            finished.status >= 2
                && finished.stderr.contains(cause)
                && finished.json()["ok"] == false,
            "{command}: {finished:?}"
        );
    }
}

#[test]
fn a_raised_limit_admits_wider_words() {
    let source = "operator f(x: bits[70000]) -> (z) { z = x[69999] & !x[3](t - 1); }";
    let folder = folder_with(&[("f.aut", source)]);
    let run = |command: &str| aut_in(folder.path(), &format!("{command} --json"), b"");
    assert_eq!(run("minimize f.aut").status, 3);
    assert_eq!(run("minimize f.aut --max-width 70000").json()["states"], 2);
    assert_eq!(run("build f.aut -o f.blif --max-width 70000").status, 0);
    assert_eq!(run("equiv f.aut f.blif --max-width 70000").json()["equivalent"], true);
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_the_old_file_and_no_other() {
    let folder = folder_with(&[("f.aut", "function f(a) = a;"), ("out.csv", "old")]);
    let arguments = ["sim", "f.aut", "--input", "-", "-o", "out.csv"];
    let mut child = std::process::Command::new(env!("CARGO_BIN_EXE_aut"))
        .args(arguments)
        .current_dir(&folder)
        .stdin(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let (files, _input) = (|| fs::read_dir(&folder).unwrap().count(), child.stdin.take());
    while files() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    // SAFETY: the child has not been waited for, so the number is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    assert_eq!(
        (
            child.wait().unwrap().code(),
            files(),
            fs::read_to_string(folder.path().join("out.csv")).unwrap()
        ),
        (Some(130), 2, "old".to_owned())
    );
}

#[test]
fn a_state_table_from_a_spreadsheet() {
    let plain =
        crate::common::read_design("f.csv", "state,x,next state,z\np,0,p,0\np,1,q,1\nq,_,p,0\n");
    let saved = "Turnstile\n\nx;;Present State;Note;Next State;z\nFALSE;;p;idle;p;0.0\n;;;;;\nTRUE;;p;;q;1\n-;;q;\"a; b\";p;0\n";
    assert_holds(&plain, &crate::common::read_design("f.csv", saved), saved);
    insta::assert_snapshot!(complaints(
        "f.csv",
        &[
            "state,x,next state,z\np,0,p,0\np,n/a,p,1\n",
            "z,next state,x,state\n0,p,0,p\n",
            "state,x,next state,z\np,,p,1\n"
        ]
    ));
}

/// What the fuzzer has found.
#[test]
fn once_misread() {
    for (name, bytes) in [
        ("f.aag", &b"aag 1 1 0 1 0\n2\n2\ni0 \xFF\n"[..]),
        ("f.aig", b"aig 1 1 0 1 0\n2\ni0 \xA1\xA1\xA1\xA1\n"),
    ] {
        assert!(read(name, bytes).unwrap_err().to_string().contains("not UTF-8"));
    }
    let quoted =
        crate::common::read_design("f.dot", "digraph { __start0 -> a; a -> a [label=\"p,/q\"]; }");
    assert_holds(
        &quoted,
        &crate::common::read_design(
            "f.csv",
            &quoted.minimize().unwrap().emit(Format::Csv).unwrap().text,
        ),
        "a comma before a quote",
    );
    crate::common::read_design(
        "f.bench",
        &crate::common::read_design("f.pla", ".i 1\n.o 0\n")
            .build()
            .unwrap()
            .emit(Format::Bench)
            .unwrap()
            .text,
    );
    let no_letter = "# aut: alphabet W = { a, b, c };\n# aut: machine f(x) -> (z: W)\nINPUT(x)\nOUTPUT(y)\nOUTPUT(w)\ny = BUFF(x)\nw = BUFF(x)\n";
    assert_eq!(
        crate::common::run(
            &crate::common::read_design("f.bench", no_letter),
            &[vec!["0"], vec!["1"]]
        ),
        [["a"], ["_"]]
    );
}
