//! Jobs that a method of the wrong order could not finish at all. Nothing here is timed.

use aut::{Format, Options, Program};

use crate::common::{assert_implements, design, run};

fn states(source: &str) -> usize {
    design(source).minimize().unwrap().states()
}

#[test]
fn a_monitor_of_200_rules_needs_no_states_listed() {
    let source = design(
        "operator f(req: bits[200], ack: bits[200]) -> (ok) {
            ok = forall i in 0..200: ack[i] -> exists s < t: req[i](s) & forall s < r < t: !ack[i](r);
        }",
    );
    let network = source.build().unwrap();
    assert_eq!(network.flip_flops(), 200);
    assert_implements(&source, &network.emit(Format::Aut).unwrap().text);
    assert_eq!(
        run(&source, &[vec!["6", "0"], vec!["0", "2"], vec!["0", "6"]]).concat(),
        ["1", "1", "0"]
    );
}

#[test]
fn a_counter_of_100_000_states() {
    // It counts on a letter that is neither all zeros nor all ones, and has each state twice.
    let source = "operator f(up, down) -> (z) {
        state n: bits[18] = 0;
        n(t + 1) = if !up | down then n else if n == 199999 then 0 else n + 1;
        z = n == 99999 | n == 199999;
    }";
    assert_eq!(states(source), 100_000);
}

#[test]
fn wide_inputs_cost_nothing() {
    assert_eq!(
        states(
            "operator f(x: bits[64]) -> (z: bits[64], w) { z = !x; w = x[3](t - 1) & x[60](t - 2); }"
        ),
        4
    );
    assert_eq!(
        states(
            "operator f(a: bits[64], b: bits[64]) -> (z) { z = a != 0 & exists s < t: a(s) < b(s); }"
        ),
        2
    );
}

#[test]
fn long_waits_take_counters() {
    let deadline = "operator f(req, ack) -> (z) { z = forall s <= t - 300: req(s) -> exists s < r <= s + 300: ack(r); }";
    assert_eq!(states(deadline), 302);
    assert_eq!(states("operator f(x) -> (z) { z = forall i in 0..101: x(t - i); }"), 101);
    let window = design("operator f(x) -> (z) { z = exists t - 1000000 <= s <= t: x(s); }");
    assert_eq!(window.build().unwrap().flip_flops(), 20);
}

#[test]
fn reads_at_other_ticks_come_out_by_cases() {
    let source = "operator f(x: bits[7]) -> (z) { z = forall s < t: x(s) < x(t); }";
    assert_eq!(states(source), 129);
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let formula = |text: String| {
        Program::parse(&format!("operator f(x, y) -> (z) {{ z = {text}; }}"), &Options::default())
    };
    let chain = formula("x ^ (y & (".repeat(20_000) + "x(t - 1)" + &"))".repeat(20_000)).unwrap();
    assert_eq!(chain.top().unwrap().minimize().unwrap().states(), 2);
    assert!(formula("(".repeat(200_000) + "x" + &")".repeat(200_000)).is_ok());
    assert!(formula("!".repeat(200_000) + "x").unwrap_err().is_limit());
}
