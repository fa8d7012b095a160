//! Jobs that a method of the wrong order could not finish at all. Nothing here is timed.

use aut::{Format, Options, Program};

use crate::common::{assert_implements, design, for_random_tapes, run};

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

/// Past a few hundred states, only the gates that a change reaches are evaluated.
#[test]
fn a_long_listing_agrees_with_the_gates() {
    for_random_tapes(6, 3200, |tape| {
        let [first, second, third, fourth] = [(); 4].map(|()| tape.below(9));
        let (modulus, mark) = (300 + tape.below(200), tape.below(300));
        let source = design(&format!(
            "machine turn(x) -> (z) {{ state off {{ x => on / 0; else => off / 0; }} state on {{ x => off / 1; else => on / 1; }} }}
            operator f(x: bits[2]) -> (z, w) {{
                state n: bits[9] = 0;
                state idle: bits[40] = 0;
                n(t + 1) = if x == 0 then n else if n == {modulus} then 0 else n + 1;
                idle(t + 1) = if n == {modulus} then 0 else if x != 0 & n[0] & n[1] & n[2] then idle + 1 else idle;
                z = n[{first}] & x[0] ^ n[{second}] | idle == 20;
                w = turn(n == {mark} & x[1]) ^ n[{third}] & !n[{fourth}];
            }}"
        ));
        let listed = design(&source.minimize().unwrap().emit(Format::Aut).unwrap().text);
        let ticks = Vec::from_iter((0..3000).map(|_| vec![(3 - tape.below(4)).to_string()]));
        assert_eq!(run(&listed, &ticks), run(&source, &ticks));
    });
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
