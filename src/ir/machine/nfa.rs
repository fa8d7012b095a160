//! An acceptor as it is written: any number of initial states and of moves on one letter, and empty moves.

use super::{Acceptor, Machine};
use crate::base::diagnostic::Span;
use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::ports::{Interface, Ports, Type, specified};
use crate::base::support::with_stack_for;
use crate::engines::diagram::{Bdd, Bdds};

/// The values of a wider word are too many to be listed as letters.
pub(crate) const WIDEST_LETTER: usize = 8;

/// The ways to write the empty word.
pub(crate) fn is_empty_word(text: &str) -> bool {
    let spellings = [
        "ε",
        "ϵ",
        "ɛ",
        "𝜀",
        "𝜖",
        "ℇ",
        "λ",
        "𝜆",
        "Λ",
        "eps",
        "<eps>",
        "epsilon",
        "<epsilon>",
        "varepsilon",
        "lambda",
    ];
    // TeX has `$\epsilon$`.
    let text = text.strip_prefix("$\\").and_then(|it| it.strip_suffix('$')).unwrap_or(text);
    spellings.iter().any(|it| it.eq_ignore_ascii_case(text.trim_start_matches('\\')))
}

/// A word as textbooks print it. Letters stand apart only if one of `alphabet` has several characters.
pub(crate) fn word_text(word: &[&str], alphabet: &[Letter]) -> String {
    let mut all = alphabet.iter().map(|it| it.text.as_str()).chain(word.iter().copied());
    match word {
        [] => "ε".to_owned(),
        // A letter that only looks like the empty word.
        [only] if is_empty_word(only) => format!("\"{only}\""),
        _ => word.join(if all.all(|it| it.chars().count() == 1) { "" } else { " " }),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) name: String,
    pub(crate) is_initial: bool,
    pub(crate) accepts: bool,
    /// Whether the file names it apart from its transitions, so that the name is no slip.
    pub(crate) is_declared: bool,
    pub(crate) place: Span,
}

impl State {
    /// One that is neither initial nor accepting.
    pub(crate) fn plain(name: String, place: Span) -> Self {
        Self { name, is_initial: false, accepts: false, is_declared: true, place }
    }
}

/// A value of the input, as text and as bits.
#[derive(Clone, Debug)]
pub(crate) struct Letter {
    pub(crate) text: String,
    pub(crate) bits: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Letters,
    /// The names of the inputs matter, so it has no words of plain letters.
    Formulas,
    /// It was made from this regular expression.
    Expression(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    pub(crate) interface: Interface,
    /// The input bit that each level of the guards tests.
    pub(crate) order: Vec<usize>,
    pub(crate) bdds: Bdds,
    /// Their names differ.
    pub(crate) states: Vec<State>,
    /// An arc without a guard reads nothing.
    pub(crate) arcs: Vec<(usize, Option<Bdd>, usize)>,
    pub(crate) notation: Notation,
    limits: Limits,
}

impl Nfa {
    /// One without states, whose output is `accept`.
    pub(crate) fn new(name: String, inputs: Ports, limits: &Limits) -> Self {
        let (mut outputs, mut output) = (Ports::default(), "accept".to_owned());
        while inputs.iter().any(|port| port.name == output) {
            output += "_1";
        }
        outputs.push(&output, Type::Bit);
        Self {
            order: (0..inputs.width()).collect(),
            interface: Interface { name, inputs, outputs },
            bdds: Bdds::new(limits),
            states: Vec::new(),
            arcs: Vec::new(),
            notation: Notation::Letters,
            limits: *limits,
        }
    }

    /// A DFA over the inputs of `machine`. `arcs` gives the guards of a state, in a fork of its diagrams.
    pub(crate) fn over(
        machine: &Machine,
        states: Vec<State>,
        limits: &Limits,
        mut arcs: impl FnMut(usize, &mut Bdds) -> Bounded<Vec<(Bdd, usize)>>,
    ) -> Bounded<Self> {
        let has_letters =
            matches!(&machine.interface.inputs[..], [port] if matches!(port.kind, Type::Letter(_)));
        let mut nfa = Self {
            interface: machine.interface.clone(),
            order: machine.order.clone(),
            bdds: machine.transducer.bdds.fork(limits),
            states,
            arcs: Vec::new(),
            notation: if has_letters { Notation::Letters } else { Notation::Formulas },
            limits: *limits,
        };
        nfa.states[0].is_initial = true;
        with_stack_for(machine.order.len(), || {
            (0..nfa.states.len()).try_for_each(|from| {
                let own = arcs(from, &mut nfa.bdds)?;
                own.into_iter().try_for_each(|(guard, to)| nfa.add_arc(from, Some(guard), to))
            })
        })?;
        Ok(nfa)
    }

    /// The least DFA, given as the `pairs` of `least`. If its `source` is an acceptor with letters, each state is
    /// named after the first state of that one's deterministic form that it stands for.
    pub(crate) fn least(
        least: &Machine,
        pairs: &Acceptor,
        source: Option<(&Self, &Machine)>,
        place: Span,
        limits: &Limits,
    ) -> Bounded<Self> {
        let state = |(number, pair): (usize, &super::acceptor::Pair)| State {
            accepts: pair.accepts,
            ..State::plain(format!("s{number}"), place)
        };
        let states = pairs.states.iter().enumerate().map(state).collect();
        let mut dfa =
            Self::over(least, states, limits, |state, bdds| pairs.arcs(least, state, bdds))?;
        let Some((letters, table)) = source.and_then(|(nfa, table)| Some((nfa.letters()?, table)))
        else {
            return Ok(dfa);
        };
        let (mut queue, mut places) = (vec![(0, Some(0))], vec![None; dfa.states.len()]);
        let mut names = rustc_hash::FxHashSet::default();
        let mut states = Vec::new();
        places[0] = Some(0);
        while let Some(&(own, twin)) = queue.get(states.len()) {
            let mut name = twin.map_or("dead".to_owned(), |twin| table.state_name(twin));
            while !names.insert(name.clone()) {
                name += "_1";
            }
            states.push(State { name, ..dfa.states[own].clone() });
            for Letter { bits, .. } in &letters {
                let next = pairs.step(least, own, bits);
                if places[next].is_none() {
                    places[next] = Some(queue.len());
                    queue.push((next, twin.and_then(|twin| table.step(twin, bits).1)));
                }
            }
        }
        let moved = |state: usize| places[state].expect("the first state reaches all");
        dfa.arcs.iter_mut().for_each(|arc| *arc = (moved(arc.0), arc.1, moved(arc.2)));
        Ok(Self { states, notation: Notation::Letters, ..dfa })
    }

    pub(crate) fn add_arc(&mut self, from: usize, guard: Option<Bdd>, to: usize) -> Bounded<()> {
        self.arcs.push((from, guard, to));
        self.limits.admit(Limit::Nodes, self.arcs.len())
    }

    /// The bits of a letter of the one input.
    pub(crate) fn bits_of(&self, letter: &str) -> Option<Vec<bool>> {
        let kind = &self.interface.inputs[0].kind;
        let mut bits = vec![false; kind.width()];
        kind.read(letter, &mut bits).ok()?;
        (kind.show(&specified(&bits)) == letter).then_some(bits)
    }

    /// Where the one input has this value. It is for an acceptor that [`Self::new`] has made.
    pub(crate) fn letter(&mut self, letter: &str) -> Bounded<Bdd> {
        self.bits_of(letter).map_or(Ok(Bdd::FALSE), |bits| self.bdds.cube(&specified(&bits)))
    }

    /// Its alphabet, unless its arcs carry formulas or several inputs.
    pub(crate) fn letters(&self) -> Option<Vec<Letter>> {
        let ([input], [output]) = (&self.interface.inputs[..], &self.interface.outputs[..]) else {
            return None;
        };
        let is_plain = self.notation != Notation::Formulas && output.kind == Type::Bit;
        let letter = |text: String| Some(Letter { bits: self.bits_of(&text)?, text });
        is_plain.then(|| letters_of(&input.kind))??.into_iter().map(letter).collect()
    }

    pub(crate) fn holds(&self, guard: Bdd, inputs: &[bool]) -> bool {
        self.bdds.holds(guard, &Vec::from_iter(self.order.iter().map(|&input| inputs[input])))
    }

    pub(crate) fn takes_empty_word(&self) -> bool {
        let mut moves = super::Moves::new(self);
        let start = moves.start();
        moves.accept(&start)
    }
}

/// The values of a type as letters, unless they are too many.
pub(crate) fn letters_of(kind: &Type) -> Option<Vec<String>> {
    match kind {
        Type::Letter(alphabet) => Some(alphabet.letters.clone()),
        _ if kind.width() > WIDEST_LETTER => None,
        _ => Some((0..1 << kind.width()).map(|it: usize| it.to_string()).collect()),
    }
}

/// Parts a typed word into letters, the longest first. Blanks and commas only separate. What is no letter
/// becomes a piece of its own, without bits.
pub(crate) fn spell<'a>(
    text: &'a str,
    alphabet: &'a [Letter],
) -> Vec<(&'a str, Option<&'a [bool]>)> {
    let separates = |sign: char| sign.is_whitespace() || sign == ',';
    let are_signs = alphabet.iter().all(|it| it.text.chars().count() == 1);
    let (mut rest, mut pieces) = (text, Vec::new());
    while let Some(first) = rest.chars().next() {
        let fitting =
            alphabet.iter().filter(|it| !it.text.is_empty() && rest.starts_with(&it.text));
        let letter = fitting.max_by_key(|it| it.text.len());
        let length = match letter {
            Some(letter) => letter.text.len(),
            None if are_signs || separates(first) => first.len_utf8(),
            None => rest.find(separates).unwrap_or(rest.len()),
        };
        let (piece, after) = rest.split_at(length);
        if letter.is_some() || !(separates(first) || is_empty_word(piece)) {
            pieces.push((piece, letter.map(|it| &it.bits[..])));
        }
        rest = after;
    }
    pieces
}
