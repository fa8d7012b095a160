//! Families of formulas, each at a size that takes MONA a noticeable time.

use super::formula::{Formula, Tick, all, any, at, at_most, exists, exists_predicates, forall, on};

const NOW: Tick<'static> = ("t", 0);
const BEFORE: Tick<'static> = ("t", -1);

pub type Family = fn(i64) -> Formula;

pub const FAMILIES: &[(&str, Family, i64)] = &[
    ("all_since", all_since, 6),
    ("alternation", alternation, 4),
    ("bounded_until", bounded_until, 12),
    ("bursts", bursts, 13),
    ("deadlines", deadlines, 4),
    ("delayed_echo", delayed_echo, 12),
    ("divisible", divisible, 7),
    ("fresh_value", fresh_value, 4),
    ("forward_counter", forward_counter, 8),
    ("lanes", lanes, 7),
    ("late_deadline", late_deadline, 12),
    ("one_pending", one_pending, 3),
    ("ordered", ordered, 16),
    ("palindrome", palindrome, 14),
    ("parities", parities, 12),
    ("record", record, 4),
    ("repeats", repeats, 11),
    ("rules", rules, 16),
    ("safety_rules", safety_rules, 22),
    ("stable", stable, 12),
    ("streak", streak, 14),
    ("watchdogs", watchdogs, 4),
    ("window", window, 14),
];

fn bit(word: &str, place: i64) -> String {
    format!("{word}{place}")
}

fn between(body: Formula) -> Formula {
    forall(Some(("s", 1)), "r", NOW, body)
}

pub fn echo(delay: i64) -> Formula {
    on("x", "t") ^ at("x", ("t", -delay))
}

/// Since some `go`, each input has come and `stop` has not.
fn all_since(inputs: i64) -> Formula {
    let each = all((0..inputs).map(|it| exists(Some(("s", 1)), "r", NOW, on(bit("x", it), "r"))));
    exists(None, "s", BEFORE, on("go", "s") & between(!on("stop", "r")) & each)
}

/// Whichever ticks with `x` are picked, some of those with `y` can be added to make 0 modulo 2^n.
fn alternation(bits: i64) -> Formula {
    let part_of =
        |part: &str, whole: &str| forall(None, "s", NOW, on(part, "s").implies(on(whole, "s")));
    let counted =
        counter(bits, on("A", "s") | on("B", "s"), all((0..bits).map(|it| !on(bit("C", it), "t"))));
    let answer = exists_predicates(&["B".to_owned()], part_of("B", "y") & counted);
    !exists_predicates(&["A".to_owned()], part_of("A", "x") & !answer)
}

fn counter(bits: i64, step: Formula, result: Formula) -> Formula {
    let old = |place| at(bit("C", place), ("s", -1));
    let rule = |place| {
        on(bit("C", place), "s")
            .iff(old(place) ^ all([step.clone()].into_iter().chain((0..place).map(old))))
    };
    let names: Vec<String> = (0..bits).map(|it| bit("C", it)).collect();
    exists_predicates(&names, forall(None, "s", NOW, all((0..bits).map(rule))) & result)
}

/// Every `a` is followed by `b` until a `c`, within the bound.
fn bounded_until(bound: i64) -> Formula {
    let until = exists(
        Some(("s", 1)),
        "r",
        ("s", bound),
        on("c", "r") & forall(Some(("s", 1)), "u", ("r", -1), on("b", "u")),
    );
    forall(None, "s", ("t", -bound), on("a", "s").implies(until))
}

/// At least four events in the window.
fn bursts(window: i64) -> Formula {
    let event = |name: &str, from: Tick<'_>, rest: Option<Formula>| {
        exists(Some(from), name, NOW, all([on("x", name)].into_iter().chain(rest)))
    };
    event(
        "s",
        ("t", -window),
        Some(event("r", ("s", 1), Some(event("u", ("r", 1), Some(event("v", ("u", 1), None)))))),
    )
}

/// Several channels, each with its own deadline.
fn deadlines(channels: i64) -> Formula {
    all((0..channels).map(|it| {
        let answered = exists(Some(("s", 1)), "r", ("s", 6 + it), on(bit("ack", it), "r"));
        forall(None, "s", ("t", -6 - it), on(bit("req", it), "s").implies(answered))
    }))
}

/// `y` has always been `x`, delayed.
fn delayed_echo(delay: i64) -> Formula {
    forall(None, "s", NOW, on("y", "s").iff(at("x", ("s", -delay))))
}

/// The counts of three inputs are multiples of three moduli, each kept in a ring of predicates.
fn divisible(modulus: i64) -> Formula {
    all([("a", modulus), ("b", modulus + 4), ("c", modulus + 6)].map(|(input, modulus)| {
        // Position 0 is kept negated, since every predicate starts at 0.
        let is = |place: i64, tick| {
            if place == 0 { !at(bit("R", 0), tick) } else { at(bit("R", place), tick) }
        };
        let rule = |place: i64| {
            let moved = on(input, "s") & is((place + modulus - 1) % modulus, ("s", -1));
            is(place, ("s", 0)).iff(moved | !on(input, "s") & is(place, ("s", -1)))
        };
        let names: Vec<String> = (0..modulus).map(|it| bit("R", it)).collect();
        exists_predicates(&names, forall(None, "s", NOW, all((0..modulus).map(rule))) & is(0, NOW))
    }))
}

fn same_word(bits: i64, one: &str, other: &str) -> Formula {
    all((0..bits).map(|it| on(bit("x", it), one).iff(on(bit("x", it), other))))
}

/// The word has not been seen since the last `clear`.
fn fresh_value(bits: i64) -> Formula {
    !exists(
        None,
        "s",
        BEFORE,
        same_word(bits, "s", "t")
            & between(!on("clear", "r"))
            & !all((0..2).map(|it| on(bit("x", it), "s"))),
    )
}

/// A counter whose predicates are defined at `s + 1`.
fn forward_counter(bits: i64) -> Formula {
    let value = |place, variable| on(bit("C", place), variable);
    let rule = |place| {
        at(bit("C", place), ("s", 1)).iff(
            value(place, "s")
                ^ all([on("x", "s")].into_iter().chain((0..place).map(|it| value(it, "s")))),
        )
    };
    let is_later = exists(None, "r", ("s", -1), at_most(("r", 0), ("s", 0)));
    let start = forall(None, "s", NOW, is_later | all((0..bits).map(|it| !value(it, "s"))));
    let names: Vec<String> = (0..bits).map(|it| bit("C", it)).collect();
    exists_predicates(
        &names,
        start
            & forall(None, "s", BEFORE, all((0..bits).map(rule)))
            & all((0..bits).map(|it| value(it, "t"))),
    )
}

/// A fixed pattern on three inputs.
fn lanes(length: i64) -> Formula {
    let wanted = |lane: i64, age: i64| {
        if (age * age + lane) % 3 == 0 {
            !at(bit("x", lane), ("t", -age))
        } else {
            at(bit("x", lane), ("t", -age))
        }
    };
    all((1..=length).flat_map(|age| (0..3).map(move |lane| wanted(lane, age))))
}

/// A deadline, said by looking back.
fn late_deadline(bound: i64) -> Formula {
    forall(
        None,
        "s",
        NOW,
        at("req", ("s", -bound)).implies(exists(
            Some(("s", 1 - bound)),
            "r",
            ("s", 0),
            on("ack", "r"),
        )),
    )
}

/// No channel has ever had two requests without an answer between them.
fn one_pending(channels: i64) -> Formula {
    let rule = |it| {
        let answered = exists(Some(("s", 1)), "u", ("r", 0), on(bit("ack", it), "u"));
        (on(bit("req", it), "s") & on(bit("req", it), "r")).implies(answered)
    };
    forall(None, "r", NOW, forall(None, "s", ("r", -1), all((0..channels).map(rule))))
}

/// A long word over four letters occurs scattered.
fn ordered(length: i64) -> Formula {
    let name = |place: i64| bit("s", place);
    (0..length)
        .rev()
        .fold(None, |rest: Option<Formula>, place| {
            let (own, previous) = (name(place), name(place - 1));
            let literal =
                |input: &str, wanted: bool| if wanted { on(input, &own) } else { !on(input, &own) };
            let letter = literal("a", place * place % 3 == 0) & literal("b", place % 5 < 2);
            Some(exists(
                (place > 0).then_some((&previous, 1)),
                &own,
                NOW,
                all([letter].into_iter().chain(rest)),
            ))
        })
        .expect("the word is not empty")
}

fn palindrome(length: i64) -> Formula {
    all((0..length / 2).map(|it| at("x", ("t", -it)).iff(at("x", ("t", it - length)))))
}

/// Each input has come an even number of times.
fn parities(inputs: i64) -> Formula {
    all((0..inputs).map(|it| {
        let rule = on("P", "s").iff(at("P", ("s", -1)) ^ on(bit("x", it), "s"));
        exists_predicates(&["P".to_owned()], forall(None, "s", NOW, rule) & !on("P", "t"))
    }))
}

/// The word is larger than all before it.
fn record(bits: i64) -> Formula {
    let wins = |place| !on(bit("x", place), "s") & on(bit("x", place), "t");
    let less = (1..bits).fold(wins(0), |below, place| {
        wins(place) | on(bit("x", place), "s").iff(on(bit("x", place), "t")) & below
    });
    forall(None, "s", BEFORE, less)
}

/// The word at the last `store` is here again.
fn repeats(bits: i64) -> Formula {
    exists(
        None,
        "s",
        BEFORE,
        on("store", "s")
            & forall(Some(("s", 1)), "r", BEFORE, !on("store", "r"))
            & same_word(bits, "s", "t"),
    )
}

/// A rule of one of four kinds about three of nine inputs, which holds or fails at `now`.
fn rule(number: i64, now: &str) -> Formula {
    let pick =
        |salt: i64| bit("x", (number * number * 7 + number * (3 + 2 * salt) + salt * 4) % 11 % 9);
    let (a, b, c) = (pick(0), pick(1), pick(2));
    let (present, before) = ((now, 0), (now, -1));
    on(a, now).implies(match number % 4 {
        0 => exists(
            None,
            "s",
            present,
            on(b, "s") & forall(Some(("s", 1)), "r", present, !on(c, "r")),
        ),
        1 => forall(
            None,
            "s",
            before,
            on(b, "s").implies(exists(Some(("s", 1)), "r", present, on(c, "r"))),
        ),
        2 => exists(Some((now, -2)), "s", before, on(b, "s") | on(c, "s")),
        _ => exists(None, "s", before, on(b, "s") & at(c, ("s", -1))),
    })
}

fn rules(count: i64) -> Formula {
    all((0..count).map(|it| rule(it, "t")))
}

/// No rule has ever failed.
fn safety_rules(count: i64) -> Formula {
    all((0..count).map(|it| forall(None, "v", NOW, rule(it, "v"))))
}

/// The word has not changed since some `start`.
fn stable(bits: i64) -> Formula {
    exists(None, "s", BEFORE, on("start", "s") & between(same_word(bits, "s", "r")))
}

/// A run of ones, said one tick at a time.
fn streak(length: i64) -> Formula {
    all((0..=length).map(|age| at("x", ("t", -age))))
}

/// Some input has been silent for too long.
fn watchdogs(inputs: i64) -> Formula {
    any((0..inputs).map(|it| forall(Some(("t", -5 - it)), "s", NOW, !on(bit("x", it), "s"))))
}

fn window(length: i64) -> Formula {
    on("y", "t").implies(exists(Some(("t", -length)), "s", BEFORE, on("x", "s")))
}
