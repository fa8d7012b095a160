//! The sizes above designs, and the verdicts beside tests and assertions.

use serde_json::{Value, json};

use super::{Editor, list, offset, words};
use crate::common::{aut_in, folder_with};

const CHECKS: &str = "\
use std;
operator twice(x) -> (z) {
    z = x & x(t - 1); /* 😀 */ assert z -> x;
    assert calm: !z;
    cover z;
    cover z & !x;
    assert often !z;
    for i in 0..3 { assert z -> x(t - i); }
    if false { assert z; }
}
test twice {
    x = 1 1;
    z = 0 1;
}
test twice { x = 1 0; z = 0 1; }
operator polite(x) -> (z) { assume !x; z = x; assert !z; }
operator never(x) -> (z) { assume x & !x; z = x; assert z; }
operator brief(x) -> (z) { assume t < 3; z = x; assert t < 5; }
operator rash(x) -> (z) { z = polite(x); assert !z; }
operator low(x) -> (z) { z = x; assert !z; }
operator blind(x) -> (z) { z = exists s <= t: low(x(s)); assert x -> z; }
operator used[N](x) -> (z) { z = x(t - N); assert !z; }
operator unused[N](x) -> (z) { z = x(t - N); assert !z; }
operator caller(x) -> (z) { z = used[2](x); }
controller echo(r) -> (g) { assert g <-> r(t - 1); }
controller seer(r) -> (g) { assert g(t - 1) <-> r; }
acceptor ends = \"(a|b)*abb\";
test ends { accepts = \"abb\" \"ab\"; rejects = \"\"; }
function both(a, b) = a & b;
operator long(x) -> (z) { z = x(t - 40); }
";

impl Editor {
    /// Asks until the worker has finished, which a lens for the last design shows.
    fn lenses(&mut self) -> Vec<(u64, String)> {
        loop {
            let found = self.ask("codeLens", json!({}));
            let lens = |it: &Value| {
                (
                    it["range"]["start"]["line"].as_u64().unwrap(),
                    words(&it["command"]["title"]).to_owned(),
                )
            };
            let lenses: Vec<_> = list(&found).iter().map(lens).collect();
            if lenses.iter().all(|(_, title)| title != "…") {
                return lenses;
            }
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }
}

#[test]
fn each_design_has_its_size_and_each_check_its_verdict() {
    let mut editor =
        Editor::with(&[], &[], json!({ "textDocument": { "codeLens": {}, "inlayHint": {} } }));
    assert!(editor.retype(CHECKS).is_empty());
    let (lenses, mut text) = (editor.lenses(), CHECKS.to_owned());
    for hint in
        list(&editor.ask("inlayHint", json!({ "range": editor.whole_range() }))).iter().rev()
    {
        text.insert_str(
            offset(CHECKS, &hint["position"]),
            &format!(" ‹{}›", words(&hint["label"])),
        );
    }
    let above =
        |line: u64| lenses.iter().filter(move |it| it.0 == line).map(|it| format!("‹{}›\n", it.1));
    let text: String = text
        .lines()
        .zip(0..)
        .flat_map(|(own, line)| above(line).chain([format!("{own}\n")]))
        .collect();
    let hovers = [
        "¦assert calm",
        "¦test twice { x",
        "z = x; as¦sert !z",
        "¦assert often",
        "operator ¦twice",
        "¦assert g(t - 1)",
    ]
    .map(|it| format!("\n--- {it}\n{}\n", editor.hover(it)));
    insta::assert_snapshot!(text + &hovers.concat());
}

#[test]
fn the_sizes_are_those_of_the_commands() {
    let mut editor = Editor::new("");
    for name in ["crossing", "decade", "turnstile", "comparator"] {
        let text = std::fs::read_to_string(format!("examples/{name}.aut")).unwrap();
        editor.retype(&text);
        let folder = folder_with(&[("f.aut", &text)]);
        let [states, gates] = [("minimize", "states"), ("build", "gates")].map(|(command, key)| {
            aut_in(folder.path(), &format!("{command} f.aut --json"), b"").json()[key].take()
        });
        let lenses = editor.lenses();
        let (_, last) = lenses.iter().rfind(|it| it.1.contains('·')).unwrap();
        assert!(
            last.starts_with(&format!("{states} state"))
                && last.contains(&format!("· {gates} gate")),
            "{name}: {last}"
        );
    }
}

#[test]
fn a_change_drops_the_remarks_of_all_files_that_it_concerns() {
    let refreshes = json!({ "workspace": { "codeLens": { "refreshSupport": true } } });
    let mut editor = Editor::with(&[("lib.aut", "function f(a) = a;")], &[], refreshes);
    editor.retype("use \"lib.aut\";\noperator g(x) -> (z) {\n z = f(x);\n assert z == x;\n}");
    assert_eq!(editor.lenses(), [(1, "1 state · 0 gates".to_owned()), (3, "✓ proved".to_owned())]);
    editor.client.next(|it| it["method"] == "workspace/codeLens/refresh");

    let library = editor.uri_of("lib.aut");
    editor.client.open(&library, "function f(a) = !a;");
    assert!(
        !editor.ask("codeLens", json!({})).to_string().contains("proved")
            && !editor.hover("¦assert").contains("proved")
    );
    assert_eq!(editor.lenses()[1].1, "✗ FAILED at tick 1");
    editor.client.retype(&library, "function f(a) = ");
    assert_eq!(editor.lenses(), []);
}

#[test]
fn a_hard_design_holds_up_nothing() {
    let hard = "operator f(a: bits[24], b: bits[24], c: bits[24]) -> (z) { z = 0; assert a * (b + c) == a * b + a * c; }";
    let mut editor = Editor::new(hard);
    let waiting = editor
        .client
        .start_asking("textDocument/codeLens", json!({ "textDocument": { "uri": editor.uri } }));
    assert!(editor.hover("¦a * b").contains("input a: bits[24]"));
    assert_eq!(editor.retype("function f(a) = b;").len(), 1);
    assert!(!editor.client.next(|it| it["id"] == waiting)["result"].to_string().contains("proved"));

    let mut editor =
        Editor::with(&[], &["--max-conflicts", "50", "--max-nodes", "5000"], json!({}));
    editor.retype(hard);
    assert!(editor.lenses().contains(&(0, "? undecided within the editor's budget".to_owned())));
}
