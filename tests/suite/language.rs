//! The parts of the language that the random formulas leave out: syntax, words, letters, scopes.

use aut::{Comparison, Options, Program};

use crate::common::{assert_holds, assert_implements, design, for_random_tapes, run};

/// The output of a design with one input and one output, both as lists of values.
fn response(source: &str, inputs: &str) -> String {
    let ticks: Vec<Vec<&str>> = inputs.split(' ').map(|tick| tick.split(',').collect()).collect();
    run(&design(source), &ticks).iter().map(|tick| tick.join(",")).collect::<Vec<_>>().join(" ")
}

#[test]
fn precedence_and_reach() {
    let operator = |formula: &str| format!("operator f(a, b, c, d) -> (z) {{ z = {formula}; }}");
    for (bare, bracketed, misread) in [
        ("a | b ^ c & d", "a | (b ^ (c & d))", "((a | b) ^ c) & d"),
        ("!a == b & c", "((!a) == b) & c", "!a == (b & c)"),
        ("a -> b -> c", "a -> (b -> c)", "(a -> b) -> c"),
        ("a <-> b -> c | d", "a <-> (b -> (c | d))", "(a <-> b) -> (c | d)"),
        (
            "a & if b then c else d | c",
            "a & (if b then c else (d | c))",
            "(a & (if b then c else d)) | c",
        ),
        (
            "a & exists s < t: b(s) | c(t)",
            "a & (exists s < t: (b(s) | c(t)))",
            "a & ((exists s < t: b(s)) | c(t))",
        ),
        (
            "¬a ∧ b ∨ c ⊕ d → a ↔ ∀ s ≤ t: s ≠ 2 ∨ ∃ r < s: r ≥ 1 ∧ b(r)",
            "!a & b | c ^ d -> a <-> t < 2 | b(1)",
            "a",
        ),
        ("a & /* | */ b // | c\n", "a & b", "a & b | c"),
    ] {
        let bare = design(&operator(bare));
        assert_implements(&bare, &operator(bracketed));
        assert!(
            matches!(bare.compare(&design(&operator(misread))).unwrap(), Comparison::Fails(_)),
            "{misread}"
        );
    }
}

#[test]
fn words_compute_as_integers_do() {
    for_random_tapes(40, 200, |tape| {
        let width = tape.pick(&[1, 2, 3, 8, 64, 100]);
        let mask = (1u128 << width) - 1;
        let mut value = || {
            (0..7).fold(0, |value, _| {
                value << 16 | tape.pick(&[0, 0xFFFF, 0x5A3C, 1, 0x8000]) as u128
            }) & mask
        };
        let constant = value();
        let source = format!(
            "operator f(a: bits[{width}], b: bits[{width}]) -> (s: bits[{width}], d: bits[{width}], m: bits[{width}], l, e, g, top) {{
                s = a + b + {constant:#x}; d = {constant:#b} - a - b(t - 1); m = !a & b ^ (a | {constant:#o});
                l = a < b; e = a == {constant}; g = a >= b(t - 1); top = a[{width} - 1](t - 1);
            }}"
        );
        let ticks: Vec<[u128; 2]> =
            (0..10).map(|_| [value(), value()]).chain([[constant; 2]]).collect();
        let inputs: Vec<Vec<String>> =
            ticks.iter().map(|tick| tick.map(|it| it.to_string()).into()).collect();
        let earlier = [[0; 2]].into_iter().chain(ticks.iter().copied());
        for ((given, &[a, b]), [old_a, old_b]) in
            run(&design(&source), &inputs).iter().zip(&ticks).zip(earlier)
        {
            let words = [
                a + b + constant,
                constant.wrapping_sub(a).wrapping_sub(old_b),
                !a & b ^ (a | constant),
            ];
            let bits =
                [a < b, a == constant, a >= old_b, old_a >> (width - 1) == 1].map(u128::from);
            let expected: Vec<String> =
                words.iter().chain(&bits).map(|it| (it & mask).to_string()).collect();
            assert_eq!(given, &expected, "{source}\na = {a}, b = {b}");
        }
    });
}

#[test]
fn timers_agree_with_counting() {
    for_random_tapes(60, 200, |tape| {
        let (near, span) = (tape.below(12), tape.below(20));
        let source = format!(
            "operator f(x) -> (recent, old, late, run) {{
                recent = exists t - {near} - {span} <= s <= t - {near}: x(s);
                old = exists {near} <= s <= t - {span}: x(s);
                late = t > {span};
                run = forall i in 0..{near}: !x(t - i - 1);
            }}"
        );
        let inputs: Vec<bool> = (0..70).map(|_| tape.below(14) == 13).collect();
        let trace: Vec<Vec<String>> =
            inputs.iter().map(|&it| vec![u8::from(it).to_string()]).collect();
        let any = |from: i64, to: i64| (from.max(1)..=to).any(|tick| inputs[tick as usize - 1]);
        let (near, span) = (near as i64, span as i64);
        let expected = (1..=70).map(|t| {
            [any(t - near - span, t - near), any(near, t - span), t > span, !any(t - near, t - 1)]
        });
        let expected: Vec<Vec<String>> =
            expected.map(|tick| tick.map(crate::common::digit).into()).collect();
        assert_eq!(run(&design(&source), &trace), expected, "{source}");
        if near < 6 {
            let machine = design(&source).minimize().unwrap().emit(aut::Format::Aut).unwrap().text;
            assert_eq!(run(&design(&machine), &trace), expected, "{source}");
        }
    });
}

#[test]
fn a_ripple_through_the_bits_of_a_word_is_no_loop() {
    let ripple = "const N = 6;
        function full(a, b, c) = a & b | c & (a ^ b);
        operator f(a: bits[N], b: bits[N]) -> (sum: bits[N]) {
            let carry: bits[N];
            for i in 0..N {
                let half = a[i] ^ b[i];
                carry[i] = if i == 0 then 0 else full(a[i - 1], b[i - 1], carry[i - 1]);
                sum[i] = half ^ carry[i];
            }
        }";
    assert_implements(
        &design("operator f(a: bits[6], b: bits[6]) -> (sum: bits[6]) { sum = a + b; }"),
        ripple,
    );
}

#[test]
fn a_loop_may_run_through_any_element_that_delays() {
    let elements = "machine moore(x) -> (z) { state a / 0 { x => b; else => a; } state b / 1 { x => b; else => a; } }
        machine mealy(x) -> (z) { state a { x => b / 0; !x => a / 0; } state b { x => b / 1; !x => a / 1; } }
        operator formula(x) -> (z) { z = exists t - 2 < s < t: x(s); }
        operator two(x, y) -> (z, w) { z = x(t - 1); w = y; }";
    for element in ["d = moore(z)", "d = mealy(z)", "d = formula(z)", "(d, e) = two(z, d)"] {
        let source = format!("{elements} net f(x) -> (z) {{ z = xor(x, d); {element}; }}");
        assert_eq!(response(&source, "1 0 1 1 0"), "1 1 0 1 1", "{element}");
    }
}

#[test]
fn wires_and_locals_take_the_type_of_their_values() {
    let source = "operator add(a: bits[3], b: bits[3]) -> (sum: bits[3], odd) { sum = a + b; odd = sum[0]; }
        net f(x: bits[3]) -> (z: bits[3]) { older = delay(old); old = delay(sum); (sum, odd) = add(x, older); z = sum; }";
    assert_eq!(response(source, "1 2 3 4 5"), "1 2 4 6 1");
}

#[test]
fn a_design_without_memory_takes_quantified_arguments() {
    let source = "operator both(a, b) -> (z, w) { z = a & b; w = a; }
        net agree(a, b) -> (z) { z = not(xor(a, b)); }
        operator f(x) -> (z) { z = exists s < t: agree(x(s), x(t)) & exists pred P: and(P, x)(s + 1); }";
    assert_eq!(response(source, "0 1 1 0 1"), "0 0 1 1 1");
}

#[test]
fn a_signal_rests_at_the_first_letter() {
    let source = "alphabet Key = { b = 2, a = 1 }; operator f(a: Key) -> (z: Key, w) { z = delay(a); w = a(t - 2) == Key::b; }";
    assert_eq!(response(source, "a b a"), "b,1 a,1 b,0");
}

#[test]
fn nothing_is_specified_after_an_assumption_fails() {
    let source = "operator inner(x) -> (z) { assume !(x & x(t - 1)); z = x; } operator f(x) -> (z, w) { z = inner(x); w = 1; }";
    assert_eq!(response(source, "1 0 1 1 0"), "1,1 0,1 1,1 _,_ _,_");
}

#[test]
fn an_unspecified_value_is_free_only_if_nothing_else_reads_it() {
    let source = |second: &str| {
        format!("operator f(x) -> (z, w) {{ z = if x then _ else 1; w = {second}; }}")
    };
    assert_eq!(response(&source("x"), "0 1"), "1,0 _,1");
    assert_eq!(response(&source("!z"), "0 1"), "1,0 0,1");
}

#[test]
fn defines_override_constants() {
    let mut options = Options::default();
    options.defines.push(("N".to_owned(), "0x5".to_owned()));
    let source = "const M = N * 2 - 7 / 2 % 2; const N = 1; operator f(x) -> (z) { z = x(t - M); }";
    assert_eq!(
        Program::parse(source, &options).unwrap().top().unwrap().build().unwrap().flip_flops(),
        9
    );
}

#[test]
fn the_top_is_the_last_design_that_is_not_a_function() {
    assert_eq!(
        design(
            "operator a(x) -> (z) { z = c(x); } net b(x) -> (z) { z = a(x); } function c(x) = x;"
        )
        .name(),
        "b"
    );
    assert_eq!(design("function a(x) = b(x); function b(x) = x;").name(), "b");
}

#[test]
fn a_letter_between_backticks_is_the_one_in_quotes() {
    let with = |letters: [&str; 2]| {
        let (alphabet, [one, other]) = ("alphabet K = { a, `a b`, `1` };", letters);
        design(&format!("{alphabet} function f(k: K) -> K = if k == {one} then {other} else a;"))
    };
    assert_holds(&with(["\"a b\"", "\"1\""]), &with(["`a b`", "`1`"]), "in backticks");
}
