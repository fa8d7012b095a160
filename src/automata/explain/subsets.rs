//! The working of the subset construction, and of the minimization of its DFA.

use crate::base::support::{Interner, counted};
use crate::base::working::Working;
use crate::ir::machine::nfa::{Letter, Nfa, Notation};
use crate::ir::machine::{Moves, Subsets};

const LEGEND: &str = "-> marks an initial state, and * one that accepts.";

/// Some states of an acceptor, as `{p, q}`.
pub(crate) fn set_of(nfa: &Nfa, members: &[u32]) -> String {
    braced(members.iter().map(|&state| nfa.states[state as usize].name.clone()))
}

fn braced(names: impl Iterator<Item = String>) -> String {
    match &Vec::from_iter(names)[..] {
        [] => "∅".to_owned(),
        names => format!("{{{}}}", names.join(", ")),
    }
}

fn marks(is_initial: bool, accepts: bool) -> String {
    format!("{}{}", if is_initial { "->" } else { "" }, if accepts { "*" } else { "" })
}

fn header(first: &[&str], letters: &[Letter]) -> Vec<String> {
    let letters = letters.iter().map(|it| it.text.clone());
    first.iter().map(|&it| it.to_owned()).chain(letters).collect()
}

/// The steps from the acceptor as it is written to a DFA, and those from there to the least one. `letters`
/// are all the values of its input.
pub(crate) fn subset_construction(
    nfa: &Nfa,
    subsets: &Subsets,
    letters: &[Letter],
) -> [Working; 2] {
    let (steps, mut working) = (Steps::new(nfa, subsets, letters), Working::default());
    steps.written(&mut working);
    if nfa.is_written_as_dfa(steps.sets()) {
        steps.completion(working.heading("It is deterministic, and needs no subset construction"));
    } else {
        steps.closures(&mut working);
        steps.construction(&mut working);
    }
    let mut minimization = Working::default();
    let class_of = steps.partitions(&mut minimization);
    steps.least(&class_of, &mut minimization);
    [working, minimization]
}

/// The table of the DFA that the subset construction gives.
pub(crate) fn dfa_table(nfa: &Nfa, subsets: &Subsets, letters: &[Letter]) -> Working {
    let (steps, mut working) = (Steps::new(nfa, subsets, letters), Working::default());
    let is_dfa = nfa.is_written_as_dfa(steps.sets());
    let is_expression = matches!(nfa.notation, Notation::Expression(_));
    match is_dfa {
        true => steps.completion(&mut working),
        false => _ = working.line("The states are those of the subset construction."),
    }
    steps.dfa(!is_dfa && !is_expression, working.line(LEGEND));
    working
}

struct Steps<'a> {
    nfa: &'a Nfa,
    subsets: &'a Subsets,
    letters: &'a [Letter],
    /// For each subset and each letter.
    next: Vec<Vec<usize>>,
}

impl<'a> Steps<'a> {
    fn new(nfa: &'a Nfa, subsets: &'a Subsets, letters: &'a [Letter]) -> Self {
        let machine = &subsets.machine;
        let next = |state: usize| {
            let step = |it: &Letter| machine.step(state, &it.bits).1.expect("the DFA is complete");
            letters.iter().map(step).collect()
        };
        Self { nfa, subsets, letters, next: (0..machine.states()).map(next).collect() }
    }

    fn sets(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.next.len()).map(|set| self.subsets.members.get(set))
    }

    fn name(&self, subset: usize) -> String {
        self.subsets.machine.state_name(subset)
    }

    fn has_empty_moves(&self) -> bool {
        self.nfa.arcs.iter().any(|(_, guard, _)| guard.is_none())
    }

    fn written(&self, working: &mut Working) {
        let (nfa, moves) = (self.nfa, Moves::new(self.nfa));
        match &nfa.notation {
            Notation::Expression(text) => working.heading(format!("Thompson's NFA of {text}")),
            _ => working.heading("The acceptor as it is written"),
        };
        let mut header = header(&["", "state"], self.letters);
        header.extend(self.has_empty_moves().then(|| "ε".to_owned()));
        let inputs = self.letters.iter().map(|it| Some(&it.bits[..]));
        let inputs = Vec::from_iter(inputs.chain(self.has_empty_moves().then_some(None)));
        let rows = (0..).zip(&nfa.states).map(|(number, state)| {
            let cells = inputs.iter().map(|&input| set_of(nfa, &moves.moved(&[number], input)));
            let first = [marks(state.is_initial, state.accepts), state.name.clone()];
            first.into_iter().chain(cells).collect()
        });
        working.line(LEGEND).table(header, rows);
    }

    fn completion(&self, working: &mut Working) {
        let mut is_reached = vec![false; self.nfa.states.len()];
        self.sets().flatten().for_each(|&state| is_reached[state as usize] = true);
        let unreached = Vec::from_iter((0..).zip(is_reached).filter(|it| !it.1).map(|it| it.0));
        working.line(match &unreached[..] {
            [] => "Every state is reached.".to_owned(),
            states => format!("No word reaches {}, which is left out.", set_of(self.nfa, states)),
        });
        if let Some(dead) = self.sets().position(<[u32]>::is_empty) {
            working.line(format!("The missing moves lead to a new state, {}.", self.name(dead)));
        }
    }

    fn closures(&self, working: &mut Working) {
        if self.has_empty_moves() {
            let mut moves = Moves::new(self.nfa);
            let rows = (0..).zip(&self.nfa.states).map(|(number, state)| {
                vec![state.name.clone(), set_of(self.nfa, &moves.closure(vec![number]))]
            });
            working.heading("Closures: the states that empty moves reach");
            working.table(header(&["state", "ε-closure"], &[]), rows);
        }
    }

    fn construction(&self, working: &mut Working) {
        let (nfa, moves, members) = (self.nfa, Moves::new(self.nfa), &self.subsets.members);
        let has_closures = self.has_empty_moves();
        let (mut rows, mut known) = (Vec::new(), 1);
        for (from, set) in self.sets().enumerate() {
            for (letter, &to) in self.letters.iter().zip(&self.next[from]) {
                let moved = set_of(nfa, &moves.moved(set, Some(&letter.bits)));
                let mut row = vec![self.name(from), letter.text.clone(), moved];
                row.extend(has_closures.then(|| set_of(nfa, members.get(to))));
                row.push(self.name(to) + if to >= known { " (new)" } else { "" });
                known = known.max(to + 1);
                rows.push(row);
            }
        }
        let mut titles = header(&["from", "on", "moves to"], &[]);
        titles.extend(has_closures.then(|| "ε-closure".to_owned()));
        titles.push("subset".to_owned());
        let (start, what) =
            (set_of(nfa, members.get(0)), if has_closures { "closure" } else { "set" });
        working.heading("The subset construction");
        working.line(format!(
            "It starts at {} = {start}, the {what} of the initial states.",
            self.name(0)
        ));
        working.table(titles, rows);
        working.heading(format!("The DFA of the subsets: {}", counted(self.next.len(), "state")));
        self.dfa(true, working);
    }

    fn dfa(&self, shows_subsets: bool, working: &mut Working) {
        let rows = self.sets().enumerate().map(|(own, set)| {
            let mut row = vec![marks(own == 0, self.subsets.accept[own]), self.name(own)];
            row.extend(shows_subsets.then(|| set_of(self.nfa, set)));
            row.extend(self.next[own].iter().map(|&to| self.name(to)));
            row
        });
        let first = &["", "state", "subset"][..2 + usize::from(shows_subsets)];
        working.table(header(first, self.letters), rows);
    }

    fn class(&self, class_of: &[usize], class: usize) -> String {
        braced((0..class_of.len()).filter(|&it| class_of[it] == class).map(|it| self.name(it)))
    }

    /// Moore's rounds. Returns the class of each subset, numbered in the order of their first members.
    fn partitions(&self, working: &mut Working) -> Vec<usize> {
        let mut signatures =
            Vec::from_iter(self.subsets.accept.iter().map(|&it| vec![usize::from(it)]));
        let (mut rows, mut classes) = (Vec::new(), 0);
        loop {
            let (mut numbers, length) = (Interner::default(), rows.len().to_string());
            let class_of = Vec::from_iter(signatures.iter().map(|it| numbers.intern(it)));
            if numbers.len() == std::mem::replace(&mut classes, numbers.len()) {
                rows.push(vec![
                    length,
                    "the same, so no longer word splits them either".to_owned(),
                ]);
                working
                    .heading("Partitions: the states that no word up to each length tells apart");
                working.table(header(&["length", "classes"], &[]), rows);
                return class_of;
            }
            let shown = Vec::from_iter((0..classes).map(|class| self.class(&class_of, class)));
            rows.push(vec![length, shown.join(" ")]);
            let signature = |(own, next): (usize, &Vec<usize>)| {
                [own].iter().chain(next).map(|&it| class_of[it]).collect()
            };
            signatures = self.next.iter().enumerate().map(signature).collect();
        }
    }

    fn least(&self, class_of: &[usize], working: &mut Working) {
        let mut firsts = Vec::new();
        for (subset, &class) in class_of.iter().enumerate() {
            firsts.extend((class == firsts.len()).then_some(subset));
        }
        let rows = firsts.iter().enumerate().map(|(class, &own)| {
            let marks = marks(own == 0, self.subsets.accept[own]);
            let next = self.next[own].iter().map(|&to| self.name(firsts[class_of[to]]));
            [marks, self.name(own), self.class(class_of, class)].into_iter().chain(next).collect()
        });
        working.heading(format!("The minimal DFA: {}", counted(firsts.len(), "state")));
        working.table(header(&["", "state", "class"], self.letters), rows);
    }
}
