//! Acceptors and regular expressions, against direct matching on all short words.

use std::collections::BTreeSet;

use aut::{Design, Format, Languages};

use crate::common::{
    Tape, complaints, design, folder_with, for_random_tapes, read_design, run, transcript_in,
};

/// All words up to a length, the shorter ones first and then in the order of the letters.
fn words(letters: &str, length: usize) -> Vec<String> {
    let (mut all, mut done) = (vec![String::new()], 0);
    while all[done].len() < length {
        let word = all[done].clone();
        all.extend(letters.chars().map(|letter| format!("{word}{letter}")));
        done += 1;
    }
    all
}

enum Expression {
    Letter(char),
    Nothing,
    Sequence(Vec<Expression>),
    Union(Vec<Expression>),
    Repeat(Box<Expression>, usize, Option<usize>),
}

impl Expression {
    fn random(tape: &mut Tape, depth: usize) -> Self {
        let two =
            |tape: &mut Tape| vec![Self::random(tape, depth - 1), Self::random(tape, depth - 1)];
        match if depth == 0 { 0 } else { tape.below(7) } {
            0 => match tape.below(12) {
                10 => Self::Nothing,
                11 => Self::Sequence(Vec::new()),
                letter => Self::Letter(['a', 'b', 'a', 'b', 'c'][letter % 5]),
            },
            1 | 2 => Self::Sequence(two(tape)),
            3 | 4 => Self::Union(two(tape)),
            _ => {
                let counts =
                    [(0, None), (0, None), (1, None), (0, Some(1)), (2, None), (1, Some(3))];
                let (least, most) = tape.pick(&counts);
                Self::Repeat(Box::new(Self::random(tape, depth - 1)), least, most)
            }
        }
    }

    /// With only the brackets that `binding` calls for: 0 in a union, 1 in a sequence, 2 in a repetition.
    fn text(&self, union: &str, binding: usize) -> String {
        let joined = |parts: &[Self], sign: &str, own: usize| {
            let text = Vec::from_iter(parts.iter().map(|it| it.text(union, own))).join(sign);
            if binding > own { format!("({text})") } else { text }
        };
        match self {
            Self::Letter(letter) => letter.to_string(),
            Self::Nothing => "∅".to_owned(),
            Self::Sequence(parts) if parts.is_empty() => "ε".to_owned(),
            Self::Sequence(parts) => joined(parts, "", 1),
            Self::Union(parts) => joined(parts, union, 0),
            // Beside `?`, a `+` could be a repetition.
            Self::Repeat(inner, 0, Some(1)) if union == "+" => {
                format!("({}+λ)", inner.text(union, 0))
            }
            Self::Repeat(inner, least, most) => {
                inner.text(union, 2)
                    + &match (least, most) {
                        (0, None) => "*".to_owned(),
                        (1, None) => "^+".to_owned(),
                        (0, Some(1)) => "?".to_owned(),
                        (_, None) => format!("{{{least},}}"),
                        (_, Some(most)) => format!("{{{least},{most}}}"),
                    }
            }
        }
    }

    /// The places at which a match can end, if it starts at one of these.
    fn ends(&self, word: &[u8], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Self::Letter(letter) => {
                let fitting = starts.iter().filter(|&&at| word.get(at) == Some(&(*letter as u8)));
                fitting.map(|at| at + 1).collect()
            }
            Self::Nothing => BTreeSet::new(),
            Self::Sequence(parts) => parts.iter().fold(starts.clone(), |at, it| it.ends(word, &at)),
            Self::Union(parts) => parts.iter().flat_map(|it| it.ends(word, starts)).collect(),
            Self::Repeat(inner, least, most) => {
                let turns =
                    std::iter::successors(Some(starts.clone()), |at| Some(inner.ends(word, at)));
                turns.take(most.unwrap_or(least + word.len()) + 1).skip(*least).flatten().collect()
            }
        }
    }

    fn matches(&self, word: &str) -> bool {
        self.ends(word.as_bytes(), &BTreeSet::from([0])).contains(&word.len())
    }
}

/// A letter of `None` is an empty move.
struct Automaton {
    initial: Vec<bool>,
    accepting: Vec<bool>,
    arcs: Vec<(usize, Option<char>, usize)>,
}

impl Automaton {
    fn random(tape: &mut Tape) -> Self {
        let states = 1 + tape.below(4);
        let mut marks = |one_in| {
            let sure = tape.below(states);
            Vec::from_iter((0..states).map(|state| state == sure || tape.below(one_in) == 1))
        };
        let (initial, accepting) = (marks(8), marks(5));
        let mut arcs =
            vec![(0, Some('a'), tape.below(states)), (states - 1, Some('b'), tape.below(states))];
        for _ in 0..tape.below(7) {
            arcs.push((
                tape.below(states),
                tape.pick(&[Some('a'), Some('b'), None]),
                tape.below(states),
            ));
        }
        Self { initial, accepting, arcs }
    }

    /// A search for a path, which builds no subsets.
    fn accepts(&self, word: &str) -> bool {
        let mut pending = Vec::from_iter(
            (0..self.initial.len()).filter(|&it| self.initial[it]).map(|it| (it, 0)),
        );
        let mut seen = BTreeSet::new();
        while let Some((state, at)) = pending.pop() {
            if at == word.len() && self.accepting[state] {
                return true;
            } else if seen.insert((state, at)) {
                let fitting = self.arcs.iter().filter(|&&(from, letter, _)| {
                    from == state && letter.is_none_or(|it| word[at..].starts_with(it))
                });
                pending.extend(
                    fitting.map(|&(_, letter, to)| (to, at + usize::from(letter.is_some()))),
                );
            }
        }
        false
    }

    /// As a declaration, in DOT and as JFLAP saves it.
    fn files(&self) -> [(&'static str, String); 3] {
        let [mut source, mut dot, mut jflap] = [String::new(), String::new(), String::new()];
        for (state, (&is_initial, &accepts)) in self.initial.iter().zip(&self.accepting).enumerate()
        {
            let [start, end] = [is_initial, accepts].map(usize::from);
            source +=
                &format!("{}{}state q{state} {{", "start ".repeat(start), "final ".repeat(end));
            dot += &format!("q{state} [shape={}circle];", "double".repeat(end));
            dot += &format!("i{state} [shape=point]; i{state} -> q{state};").repeat(start);
            let marks = "<initial/>".repeat(start) + &"<final/>".repeat(end);
            jflap += &format!("<state id=\"{state}\" name=\"q{state}\">{marks}</state>");
            for (_, letter, to) in self.arcs.iter().filter(|arc| arc.0 == state) {
                let (shown, read) = (letter.unwrap_or('ε'), String::from_iter(letter));
                source += &format!("{shown} => q{to};");
                dot += &format!("q{state} -> q{to} [label=\"{shown}\"];");
                jflap += &format!(
                    "<transition><from>{state}</from><to>{to}</to><read>{read}</read></transition>"
                );
            }
            source += "}";
        }
        [
            ("f.aut", format!("acceptor f {{ {source} }}")),
            ("f.dot", format!("digraph f {{ {dot} }}")),
            (
                "f.jff",
                format!("<structure><type>fa</type><automaton>{jflap}</automaton></structure>"),
            ),
        ]
    }
}

/// Holds the NFA, the table of its subsets, and the minimal DFA as it is written, to a language.
fn assert_language(source: &Design, letters: &str, accepts: impl Fn(&str) -> bool, context: &str) {
    let least = source.acceptor().unwrap();
    let copies = [("f.aut", Format::Aut), ("f.dot", Format::Dot)]
        .map(|(name, format)| read_design(name, &least.emit(format).unwrap().text));
    let drawn = read_design("f.dot", &source.graph().unwrap());
    for word in words(letters, 4) {
        let expected = accepts(&word);
        for design in copies.iter().chain([source, &drawn]) {
            assert_eq!(design.read_word(&word).unwrap().is_accepted, expected, "{context}: {word}");
        }
    }
    let steps = least.explain().unwrap().to_string();
    assert!(steps.contains(&format!("The minimal DFA: {} state", least.states())), "{context}");
}

/// `equiv` must give a shortest word on which the languages differ.
fn assert_compared(sides: [&Design; 2], letters: &str, accepts: impl Fn(&str) -> [bool; 2]) {
    let first = words(letters, 5).into_iter().find(|word| accepts(word)[0] != accepts(word)[1]);
    match sides[0].compare_words(sides[1], false).unwrap().unwrap() {
        Languages::Same(_) => assert_eq!(first, None),
        Languages::Differ(found) => {
            let word = found.word.replace('ε', "");
            assert_eq!(accepts(&word), [found.first_accepts, !found.first_accepts], "{word}");
            assert_eq!(first.map(|it| it.len()), Some(word.len()).filter(|&it| it <= 5), "{word}");
        }
    }
}

#[test]
fn random_expressions_match_what_they_should() {
    for_random_tapes(60, 120, |tape| {
        let expressions = [Expression::random(tape, 3), Expression::random(tape, 3)];
        let texts = [expressions[0].text("|", 0), expressions[1].text("+", 0)];
        // A count with a comma and a star after it looks like a set of letters.
        let texts = texts.map(|it| it.replace("}*", "} *").replace("}^", "} ^"));
        let designs = texts.each_ref().map(|text| read_design("f.re", text));
        assert_compared(designs.each_ref(), "abc", |word| {
            expressions.each_ref().map(|it| it.matches(word))
        });
        let source = format!("alphabet L = {{ a, b, c }}; acceptor f(x: L) = \"{}\";", texts[1]);
        let declared = design(&source);
        let ticks = Vec::from_iter((0..6).map(|_| vec![tape.pick(&["a", "b", "c"])]));
        for (tick, outputs) in run(&declared, &ticks).iter().enumerate() {
            let word = ticks[..=tick].concat().concat();
            assert_eq!(outputs[0] == "1", expressions[1].matches(&word), "{source}: {word}");
        }
        let written = design(&declared.acceptor().unwrap().emit(Format::Aut).unwrap().text);
        assert_compared([&written, &designs[1]], "abc", |word| [expressions[1].matches(word); 2]);
    });
}

#[test]
fn random_automata_are_the_same_in_each_format() {
    for_random_tapes(30, 100, |tape| {
        let (one, other) = (Automaton::random(tape), Automaton::random(tape));
        let rival = design(&other.files()[0].1);
        for (name, text) in one.files() {
            let source = read_design(name, &text);
            // A graph without double circles is no acceptor.
            if words("ab", 4).iter().any(|word| one.accepts(word)) {
                assert_language(&source, "ab", |word| one.accepts(word), &text);
            }
            assert_compared([&source, &rival], "ab", |word| {
                [one.accepts(word), other.accepts(word)]
            });
        }
    });
}

/// Aho, Lam, Sethi and Ullman, *Compilers*, examples 3.34 and 3.40.
#[test]
fn the_dragon_books_example() {
    let least = read_design("f.re", "(a|b)*abb").acceptor().unwrap();
    let steps = least.explain().unwrap().to_string();
    let lines =
        Vec::from_iter(steps.lines().map(|it| Vec::from_iter(it.split_whitespace()).join(" ")));
    for row in [
        "-> A {0, 1, 2, 4, 7} B C",
        "B {1, 2, 3, 4, 6, 7, 8} B D",
        "C {1, 2, 4, 5, 6, 7} B C",
        "D {1, 2, 4, 5, 6, 7, 9} B E",
        "* E {1, 2, 4, 5, 6, 7, 10} B C",
        "2 {A, C} {B} {D} {E}",
    ] {
        assert!(lines.iter().any(|line| line == row), "{row}\n{steps}");
    }
    assert_eq!((least.states(), least.accepting_states()), (4, 1));
}

#[test]
fn known_languages_have_their_known_sizes() {
    for (text, states) in [
        ("(a|b)*a(a|b){5}", 64),
        ("(0+1)*", 1),
        ("(0+1)(0+1)*", 2),
        ("∅", 1),
        ("λ", 2),
        ("(aaa)*", 3),
        ("(a+)b+", 4),
        ("[0-9]+", 2),
        ("a{2,}", 3),
    ] {
        assert_eq!(read_design("f.re", text).acceptor().unwrap().states(), states, "{text}");
    }
}

#[test]
fn acceptor_is_no_reserved_word_and_is_laid_out() {
    design(
        "const acceptor = 1; operator f(final) -> (start) { let acceptor_ = acceptor == 1; start = final; }",
    );
    design("function acceptor(a) = a; operator f(x) -> (z) { z = acceptor(x); }");
    let text = "acceptor f(x:bit)->(z){start  final state t{0,1=>t,ltl;ε=>ltl;}\nstate ltl ;}acceptor g=\"a *\";";
    let laid_out = "acceptor f(x: bit) -> (z) {\n    start final state t { 0, 1 => t, ltl; ε => ltl; }\n    state ltl;\n}\nacceptor g = \"a *\";\n";
    assert_eq!(aut::format_source("f.aut", text.as_bytes()).unwrap(), laid_out);
    design(laid_out);
}

#[test]
fn slips_are_named() {
    let declarations = [
        "acceptor f { state p { a => q; } }",
        "acceptor f { finall state p { a => p; } }",
        "acceptor f { state p { a => p; } }",
        "acceptor f { final state p { a -> p; } }",
        "acceptor f { final state p { a => {p}; } }",
        "acceptor f(x) { final state p { a => p; } }",
        "acceptor f = (a|b)*;",
        "acceptor f(x: bits[9]) = \"0\";",
        "acceptor f = \"a\"; test f { accepts = \"a\"; input = a; }",
        "acceptor f = \"a\"; test f { rejects = \"ab\"; }",
        "function f(a) = a; test f { accepts = \"1\"; }",
    ];
    let expressions = [
        "", "a|", "(a", "a)", "*a", "a+b|c", "(a+b)+", "a.b", "1{0,1}", "Σ*a", "a|eps", "a{3,2}",
        "a\nb",
    ];
    insta::assert_snapshot!(complaints("f.aut", &declarations) + &complaints("f.re", &expressions));
}

#[test]
fn commands() {
    let folder = folder_with(&[
        (
            "d.aut",
            "acceptor d { final state p { 0 => q; } state q { 0 => r; } final state r { 0 => q; } state u; }",
        ),
        ("n.aut", "acceptor n { state p { a => p; ε => q; } final state q { b => q; } }"),
        ("k.aut", "alphabet K = { push, coin }; acceptor k(key: K) -> (ok) = \"(coin push)* Σ\";"),
        ("e.jff", "<structure><type>re</type><expression>(a+!)b*</expression></structure>"),
        ("t.aut", "use \"e.jff\"; test e { accepts = \"\" abb \"ba\"; rejects = ε \"aa\"; }"),
        (
            "r.aut",
            "test n { input = a b a; accept = 1 1 0; } use \"n.aut\";\nacceptor d = \"2t\"; test d { input = 2 t; accept = 0 1; }",
        ),
        ("m.aut", "operator m(input) -> (accept) { accept = matches { [!input]* }; }"),
        ("z.aut", "acceptor z(input) = \"0*\";"),
        (
            "g.dot",
            "digraph { i [shape=point]; i -> p; p [shape=doublecircle]; p -> p [label=\"a & !b\"]; }",
        ),
    ]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &[
            "minimize d.aut --acceptor --explain",
            "minimize n.aut --acceptor --explain",
            "minimize n.aut",
            "minimize k.aut --acceptor",
            "minimize g.dot --acceptor",
            "minimize g.dot --acceptor --emit aut",
            "minimize regex:ε --acceptor",
            "minimize regex:(a|b)*a(a|b){12} --acceptor --max-states 1000",
            "minimize regex:a{99999999999}",
            "minimize (a|b)*",
            "draw n.aut --emit dot",
            "equiv n.aut e.jff",
            "equiv regex:a* n.aut --json",
            "equiv regex:a* n.aut",
            "equiv regex:a*b* n.aut --json",
            "equiv k.aut regex:∅",
            "equiv z.aut m.aut",
            "sim k.aut coin,push,coin coinpush kick --json",
            "sim n.aut input=aba",
            "sim n.aut",
            "test t.aut",
            "test r.aut",
        ]
    ));
}

#[test]
fn a_picture_tells_a_letter_from_an_empty_move_and_from_a_list() {
    let source = r#"acceptor d { state p { "eps", "a,b", c, ε => q; } final state q; }"#;
    let graph = design(source).graph().unwrap();
    assert!(graph.contains(r#"[label="\"a,b\", c, \"eps\", ε"]"#), "{graph}");
}

#[test]
fn expressions_as_they_are_copied_and_typed() {
    let copied = read_design("f.re", "# Exercise 1\n\n(𝑎 ∪ 𝜖 ∪ ⌀)𝐛ᐩ𝟙\n// from the slides\n");
    let accepts = |word: &str| {
        let middle = word.strip_prefix('a').unwrap_or(word).strip_suffix('1');
        middle.is_some_and(|it| !it.is_empty() && it.chars().all(|letter| letter == 'b'))
    };
    assert_language(&copied, "ab1", accepts, "");
    let typed = ["(0U1)*", "(a|e)b", "a*b # ends in b", "aᵏ", "# nothing", "(d|e)f", "a* # b*"];
    insta::assert_snapshot!(complaints("f.re", &typed));
}

#[test]
fn a_written_expression_says_that_it_lacks_the_empty_word() {
    let warnings = |expression: &str| {
        let design = crate::common::read_design("f.re", expression);
        design.minimize().unwrap().emit(aut::Format::Regex).unwrap().warnings.warnings()
    };
    assert_eq!([warnings("(ab)*"), warnings("(ab)*a")], [1, 0]);
}
