//! Recovering an operator by queries, and the completeness of elements with memory.

use aut::{Design, OperatorCompleteness, RecoverOptions, Recovered, Report};

use crate::common::{
    Tape, assert_holds, assert_implements, design, folder_with, for_random_tapes, transcript_in,
};

const TABLE_V_3: &str = "machine v3(x) -> (z) {
    state q0 { !x => q0 / 0; x => q1 / 0; }
    state q1 { !x => q2 / 1; x => q1 / 0; }
    state q2 { !x => q0 / 1; x => q3 / 1; }
    state q3 { !x => q1 / 0; x => q3 / 1; }
}";

fn recover(
    hidden: &Design,
    states: Option<usize>,
    degree: Option<usize>,
) -> Result<Recovered, Report> {
    let mut options = RecoverOptions::default();
    (options.states, options.distinguishability) = (states, degree);
    let initial = hidden.simulator().unwrap();
    hidden.recover(&options, |ticks| {
        let mut simulator = initial.clone();
        let step =
            |tick: &Vec<String>| simulator.step(&Vec::from_iter(tick.iter().map(String::as_str)));
        ticks.iter().map(step).collect::<Result<_, _>>().map_err(|it| it.to_string())
    })
}

/// A machine `m` of two inputs. With `is_moore` its output ignores them.
fn random_machine(tape: &mut Tape, states: usize, is_moore: bool) -> String {
    let state = |state: usize| {
        let shown = tape.below(2);
        let arcs = ["!a & !b", "!a & b", "a & !b", "a & b"].map(|guard| {
            let output = if is_moore { shown } else { tape.below(4) / 3 };
            format!("{guard} => s{} / {output}; ", tape.below(states))
        });
        format!("state s{state} {{ {} }}\n", arcs.concat())
    };
    format!("machine m(a, b) -> (z) {{\n{}}}\n", String::from_iter((0..states).map(state)))
}

#[test]
fn table_v_3_comes_from_a_tree_of_18_edges() {
    let hidden = design(TABLE_V_3);
    for found in [recover(&hidden, None, Some(1)), recover(&hidden, Some(4), None)] {
        let found = found.unwrap();
        assert_eq!((found.states, found.edges), (4, 18));
        assert_holds(&hidden, &found.design, TABLE_V_3);
    }
}

#[test]
fn a_true_bound_gives_the_box() {
    for_random_tapes(30, 60, |tape| {
        let (states, is_moore) = (1 + tape.below(4), tape.flip());
        let source = random_machine(tape, states, is_moore);
        let hidden = design(&source);
        let least = hidden.minimize().unwrap();
        let degree = least.analyze().unwrap().distinguishability;
        for found in [recover(&hidden, Some(states), None), recover(&hidden, None, degree)] {
            let found = found.unwrap();
            assert_eq!(found.states, least.states());
            assert_holds(&hidden, &found.design, &source);
        }
    });
}

/// Only one word of 7 letters opens it, so all lower branches look alike.
#[test]
fn a_lock_is_found_under_its_own_weight() {
    let hidden = design(
        "operator lock(x) -> (z) { z = x & x(t-1) & x(t-2) & x(t-3) & x(t-4) & x(t-5) & x(t-6); }",
    );
    assert_holds(&hidden, &recover(&hidden, Some(7), None).unwrap().design, "the lock");
}

/// What the manual warns of: the result rests on the bound.
#[test]
fn a_long_lock_passes_for_a_constant_under_a_false_bound() {
    let hidden = design("operator lock(x) -> (z) { z = t > 30 & x; }");
    assert_eq!(recover(&hidden, Some(2), None).unwrap().states, 1);
}

#[test]
fn letters_and_words_are_asked_and_answered() {
    let hidden = design(
        "alphabet Key = { a, b, c };
        operator echo(key: Key, n: bits[2]) -> (last: Key, m: bits[2]) { last = key(t - 1); m = n; }",
    );
    let found = recover(&hidden, Some(3), None).unwrap();
    assert_eq!(found.states, 3);
    assert_holds(&hidden, &found.design, "echo");
}

#[cfg(unix)]
#[test]
fn programs_as_boxes() {
    let folder = folder_with(&[
        ("v3.aut", TABLE_V_3),
        ("late.aut", "operator late(x) -> (z) { z = x(t - 3); }"),
        ("dies.sh", "echo 'no licence' >&2; exit 7"),
        ("hangs.sh", "exec sleep 60"),
        ("short.sh", "echo z; echo 0"),
        ("nonsense.sh", "echo z; sed '1d; s/./maybe/'"),
        ("ragged.sh", "echo z; sed '1d; s/./0,1/'"),
        (
            "fickle.sh",
            "echo z; if [ -e seen ]; then v=1; else v=0; fi; : > seen; sed \"1d; s/./$v/\"",
        ),
    ]);
    let boxes = [
        "sh dies.sh",
        "sh short.sh",
        "sh nonsense.sh",
        "sh ragged.sh",
        "sh fickle.sh",
        "cat",
        "true",
        "yes",
        "./absent",
    ];
    let mut commands = [
        "recover --like v3.aut --distinguishability 1 --explain -- aut sim v3.aut -i -",
        "recover --like v3.aut --states 3 -- aut sim v3.aut -i -",
        "recover --like late.aut --distinguishability 1 -- aut sim late.aut -i -",
        "recover --inputs x --outputs z --states 2 --explain --emit csv -- sed s/x/z/",
        "recover --inputs x --outputs z --states 2 --json -- sed s/x/z/",
        "recover --inputs x --outputs z --states 0 -- cat",
        "recover --inputs x:bits[11] --outputs z --states 1 -- cat",
        "recover --inputs x: --outputs z --states 1 -- cat",
        "recover --inputs x --outputs z --distinguishability 99 -- cat",
        "recover --inputs x --outputs z --states 2 --timeout 1 -- sh hangs.sh",
    ]
    .map(str::to_owned)
    .to_vec();
    commands.extend(boxes.map(|it| format!("recover --inputs x --outputs z --states 2 -- {it}")));
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &Vec::from_iter(commands.iter().map(String::as_str))
    ));
}

/// The box starts a child that holds a pipe open for a minute, so the pipe's reader ends early only if that is ended.
#[cfg(unix)]
#[test]
fn a_box_is_ended_with_its_children() {
    use std::io::Read;

    let folder = folder_with(&[
        ("late.sh", "(sleep 60; echo survived) > pipe & wait"),
        ("stops.sh", "exec > pipe; sleep 1; (sleep 60; echo survived) & kill $PPID; wait"),
    ]);
    crate::peers::tool(folder.path(), "mkfifo", &["pipe"]);
    for (script, seconds) in [("late.sh", 1), ("stops.sh", 30)] {
        let mut aut = std::process::Command::new(env!("CARGO_BIN_EXE_aut"))
            .args(
                format!("recover --inputs x --outputs z --states 1 --timeout {seconds}").split(' '),
            )
            .args(["--", "sh", script])
            .current_dir(folder.path())
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap();
        let mut said = String::new();
        std::fs::File::open(folder.path().join("pipe")).unwrap().read_to_string(&mut said).unwrap();
        assert_eq!((said.as_str(), aut.wait().unwrap().success()), ("", false), "{script}");
    }
}

/// The verdict "complete" promises a net that is a delay, and this builds it.
#[test]
fn a_steered_element_is_a_delay() {
    let (nand, delay) = (
        design("function stroke(a, b) = !(a & b);"),
        design("operator d(x) -> (y) { y = x(t - 1); }"),
    );
    let built = std::cell::Cell::new(0);
    for_random_tapes(120, 40, |tape| {
        let (states, is_moore) = (2 + tape.below(2), tape.below(4) > 0);
        let source = random_machine(tape, states, is_moore);
        let Some(found) = OperatorCompleteness::of(&[nand.clone(), design(&source)]).unwrap()
        else {
            return assert_eq!(design(&source).minimize().unwrap().states(), 1);
        };
        assert_eq!(found.is_complete, found.delay.as_ref().map(|_| true));
        let Some(steering) = found.delay else { return };
        let flip = u8::from(steering.initial);
        let pin = |pin: usize| {
            let case = |it: usize| {
                format!(
                    "q == {} & (x ^ {flip}) == {} & {}",
                    it / 2,
                    it % 2,
                    steering.inputs[it / 2][it % 2][pin]
                )
            };
            Vec::from_iter((0..4).map(|it| format!("({})", case(it)))).join(" | ")
        };
        let (a, b) = (pin(0), pin(1));
        let gates = format!(
            "function pa(q, x) = {a}; function pb(q, x) = {b}; function out(q) = q ^ {flip};"
        );
        let net = "net d(x) -> (y) { a = pa(q, x); b = pb(q, x); q = m(a, b); y = out(q); }";
        assert_implements(&delay, &format!("{source}{gates}{net}"));
        built.set(built.get() + 1);
    });
    assert!(built.get() > 10);
}

#[test]
fn sets_of_elements_with_memory() {
    let source = "use std;
        operator jk(j, k) -> (q) { q = jk_flip_flop(j, k); }
        operator rs(s, r) -> (q) { q = rs_flip_flop(s, r); }
        operator twice(x) -> (z) { z = x(t - 2); }
        operator change(x) -> (z) { z = x ^ x(t - 1); }
        operator core(x, y) -> (z) { z = x(t - 1) & !y(t - 1); }
        machine once(x, y) -> (z) { state s { x & y => _ / 0; else => s / 1; } }";
    let folder = folder_with(&[("set.aut", source)]);
    let sets = [
        "nand,delay",
        "and,or,not,jk --explain",
        "nor,rs --json",
        "and,or,delay",
        "xor,1,delay",
        "core,1",
        "nand,twice",
        "nand,change --json",
        "implies,delay",
        "once,delay",
    ];
    let commands = sets.map(|it| format!("analyze set.aut --complete {it}"));
    insta::assert_snapshot!(transcript_in(folder.path(), &commands.each_ref().map(String::as_str)));
}
