//! The binary: statuses, JSON keys, what it prints, and the files that it writes.

use crate::common::{aut_in, folder_with, transcript};

#[test]
fn results() {
    insta::assert_snapshot!(transcript(&[
        "check examples/ring.aut",
        "build examples/crossing.aut",
        "build examples/long_delay.aut",
        "minimize examples/crossing.aut",
        "minimize examples/ring.aut --top counter --emit equations",
        "test examples/decade.aut",
        "equiv examples/crossing.aut examples/crossing_equations.aut",
        "equiv examples/crossing.aut examples/crossing_short.aut",
        "equiv examples/turnstile.aut:turnstile examples/turnstile.aut:moore_turnstile",
        "sim tests/designs/no_inputs.aut --ticks 4",
    ]));
}

#[test]
fn json() {
    insta::assert_snapshot!(transcript(&[
        "check examples/ring.aut --json",
        "check examples/rejected/loop.aut --json --message-format short",
        "build examples/every_second.aut --json --emit blif",
        "minimize examples/arbiter.aut -D N=5 --json",
        "test examples/decade.aut --json",
        "equiv examples/crossing.aut examples/crossing_short.aut --json",
        "sim tests/designs/no_inputs.aut --ticks 4 --json",
    ]));
}

#[test]
fn refusals() {
    insta::assert_snapshot!(transcript(&[
        "build examples/ring.aut --top addr",
        "build examples/ring.aut -o ring.dot",
        "minimize examples/ring.aut --emit blif",
        "minimize examples/arbiter.aut -D M=5",
        "minimize examples/long_delay.aut --max-states 1000",
        "build examples/every_second.aut --max-states 1",
        "sim examples/ring.aut --ticks 3",
    ]));
}

#[test]
fn failing_tests_show_their_runs() {
    let source = "operator f(x) -> (z) { z = x(t - 1); assert !(z & x); }\ntest f { x = 1 0 1 1; z = 0 _ 1 1; }";
    let finished = aut_in(folder_with(&[("f.aut", source)]).path(), "test f.aut", b"");
    assert_eq!(finished.status, 1);
    insta::assert_snapshot!(finished.stdout);
}

#[test]
fn a_used_file_is_found_beside_its_user_and_read_once() {
    let folder = folder_with(&[
        (
            "top.aut",
            "use \"lib/one.aut\"; use \"lib/../lib/two.aut\"; operator f(x) -> (z) { z = late(x); }",
        ),
        ("lib/one.aut", "use \"two.aut\"; operator late(x) -> (z) { z = x(t - N); }"),
        ("lib/two.aut", "const N = 3; operator f(y) -> (z) { z = y; }"),
    ]);
    assert_eq!(aut_in(folder.path(), "minimize top.aut --json", b"").json()["states"], 8);
    assert_eq!(aut_in(folder.path(), "minimize top.aut --json -D N=4", b"").json()["states"], 16);
}

#[test]
fn nothing_is_overwritten_by_mistake() {
    let source = "use \"lib.aut\"; operator f(x) -> (z) { z = x(t - N); }";
    let files = [("f.aut", source), ("lib.aut", "const N = 30;"), ("old.aut", "kept")];
    let folder = folder_with(&files);
    for (arguments, status) in [
        ("build f.aut -o ./f.aut", 2),
        ("build f.aut -o lib.aut", 2),
        ("minimize f.aut -o old.aut --max-states 9", 3),
    ] {
        assert_eq!(aut_in(folder.path(), arguments, b"").status, status, "{arguments}");
    }
    for (name, text) in files {
        assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
    assert_eq!(aut_in(folder.path(), "build f.aut -o old.aut", b"").status, 0);
    assert_eq!(aut_in(folder.path(), "equiv f.aut old.aut --json", b"").json()["equivalent"], true);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), files.len());
}
