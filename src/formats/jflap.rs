//! JFLAP's finite automata, regular expressions, Mealy machines and Moore machines.

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::lettered::{self, Side, Step};
use super::nfa::{Nfa, State, is_empty_word};
use super::{Input, Namer, Read};
use crate::base::diagnostic::{Code, Diagnostic, Span};
use crate::base::limit::{Bounded, Limit};
use crate::base::ports::Interface;
use crate::base::support::Arrange;
use crate::front::syntax::regular::{Dialect, Source};

/// The letter for an output of nothing.
const SILENCE: &str = "λ";

struct Transition<'a> {
    ends: [usize; 2],
    read: &'a str,
    output: &'a str,
    span: Span,
}

#[derive(Default)]
struct Automaton<'a> {
    states: Vec<State>,
    /// Of each state, for a Moore machine.
    outputs: Vec<&'a str>,
    numbers: FxHashMap<&'a str, usize>,
    transitions: Vec<Transition<'a>>,
    /// Only JFLAP 8 declares letters, and they may be words.
    alphabet: Vec<&'a str>,
}

type Element<'a> = Node<'a, 'a>;

fn child<'a>(element: Element<'a>, tag: &str) -> Option<Element<'a>> {
    element.children().find(|child| child.has_tag_name(tag))
}

/// The text in a child. A blank is a letter, but a line break is only layout.
fn text<'a>(element: Element<'a>, tag: &str) -> &'a str {
    let text = child(element, tag).and_then(|child| child.text()).unwrap_or_default();
    if text.contains(['\n', '\r']) { text.trim() } else { text }
}

fn first_line<'a>(input: &Input<'a>, element: Element<'_>) -> &'a str {
    let whole = &input.text[element.range()];
    whole.lines().next().unwrap_or(whole)
}

pub(super) fn read(input: &Input<'_>, warnings: &mut Vec<Diagnostic>) -> Result<Read, Diagnostic> {
    let document = Document::parse(input.text).map_err(|cause| {
        let line = input.text.lines().take(cause.pos().row as usize).last().unwrap_or(input.text);
        input.error(line, "this is not the XML of a JFLAP file", &cause.to_string())
    })?;
    let root = document.root_element();
    // JFLAP 8 wraps the automaton in the structures of its editor.
    let is_wrapper = |kind: &str| matches!(kind, "editor_panel" | "transition_graph");
    let typed = root.descendants().find_map(|element| {
        let kind = element.attribute("type").filter(|_| element.has_tag_name("structure"));
        Some((element, kind.filter(|kind| !is_wrapper(kind))?))
    });
    let older = child(root, "type").map(|element| (element, text(root, "type").trim()));
    let Some((place, kind)) = older.or(typed).filter(|_| root.has_tag_name("structure")) else {
        let expected = "expected a `<structure>` with a `<type>`";
        return Err(input.error(first_line(input, root), "this is not a JFLAP file", expected));
    };
    let automaton = match (kind, older) {
        ("re", Some(_)) => return read_expression(input, root, warnings),
        ("fa" | "mealy" | "moore", Some(_)) => Automaton::of(input, root)?,
        ("fsa", None) => Automaton::of_version_8(input, place)?,
        _ => return Err(refusal(input, place, kind)),
    };
    let place = first_line(input, place);
    if !automaton.states.iter().any(|state| state.is_initial) {
        let error = input.error(place, "no state is marked as initial", "in this automaton");
        return Err(error.hint("in JFLAP, right-click a state and tick `Initial`"));
    } else if automaton.transitions.iter().all(|transition| transition.read.is_empty()) {
        return Err(input.error(place, "no transition reads a letter", "in this automaton"));
    } else if matches!(kind, "mealy" | "moore") {
        return automaton.into_machine(input, kind == "moore", warnings);
    } else if !automaton.states.iter().any(|state| state.accepts) {
        let message = "no state is marked as final, so nothing is accepted";
        warnings.push(input.warning(Code::Guessed, place, message, "in this automaton"));
    }
    automaton.into_acceptor(input, warnings)
}

fn read_expression(
    input: &Input<'_>,
    root: Element<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let element = child(root, "expression").unwrap_or(root);
    input.decoded(&input.text[element.range()])?;
    let written = element.first_child().unwrap_or(element).range();
    let (text, span) = (text(root, "expression"), Span::new(input.file, written));
    let source = Source { text, span, dialect: Dialect::Jflap };
    let nfa = source.acceptor(input.design_name(), None, input.limits, warnings)?;
    input.accepting(nfa, warnings)
}

fn refusal(input: &Input<'_>, place: Element<'_>, kind: &str) -> Diagnostic {
    let what = match kind {
        "pda" => "a pushdown automaton",
        "turing" | "turingbb" | "block_tm" => "a Turing machine",
        "grammar" => "a grammar",
        "re" | "regex" => "a regular expression",
        "lsystem" => "an L-system",
        "mealy_machine" | "moore_machine" => "in the layout of JFLAP 8",
        _ => "no finite automaton",
    };
    let message = format!("a JFLAP file of the type `{kind}` cannot be read");
    input.error(first_line(input, place), &message, &format!("this is {what}")).hint(
        "aut reads the types `fa`, `re`, `mealy` and `moore` of JFLAP 7, and `fsa` of JFLAP 8",
    )
}

impl<'a> Automaton<'a> {
    /// Up to version 7. Before version 6 there is no `<automaton>` around the states.
    fn of(input: &Input<'_>, root: Element<'a>) -> Result<Self, Diagnostic> {
        let (mut automaton, body) = (Self::default(), child(root, "automaton").unwrap_or(root));
        for element in
            body.children().filter(|it| matches!(it.tag_name().name(), "state" | "block"))
        {
            let [id, name] = ["id", "name"].map(|key| element.attribute(key).unwrap_or_default());
            let state = automaton.add_state(input, element, id, name)?;
            state.is_initial = child(element, "initial").is_some();
            state.accepts = child(element, "final").is_some();
        }
        for element in body.children().filter(|it| it.has_tag_name("transition")) {
            let [from, to] = ["from", "to"].map(|tag| {
                automaton.number(input, child(element, tag).unwrap_or(element), text(element, tag))
            });
            automaton.add_transition(input, element, [from?, to?], "read")?;
        }
        Ok(automaton)
    }

    fn of_version_8(input: &Input<'_>, body: Element<'a>) -> Result<Self, Diagnostic> {
        let members = |kind: &'static str| {
            let parts = body.children().filter(move |part| part.attribute("type") == Some(kind));
            parts.flat_map(|part| part.children()).filter(Node::is_element)
        };
        let mut automaton = Self::default();
        for element in members("state_set") {
            automaton.add_state(input, element, text(element, "id"), text(element, "name"))?;
        }
        for element in members("start_state") {
            let state = automaton.number(input, element, text(element, "id"))?;
            automaton.states[state].is_initial = true;
        }
        for element in members("final_states") {
            let state = automaton.number(input, element, text(element, "id"))?;
            automaton.states[state].accepts = true;
        }
        for element in members("transition_set") {
            let [from, to] = ["from", "to"].map(|tag| {
                let end = child(element, tag).unwrap_or(element);
                automaton.number(input, end, text(end, "id"))
            });
            automaton.add_transition(input, element, [from?, to?], "input")?;
        }
        members("input_alph")
            .try_for_each(|it| input.decoded(&input.text[it.range()]).map(drop))?;
        automaton.alphabet = members("input_alph").filter_map(|symbol| symbol.text()).collect();
        Ok(automaton)
    }

    fn add_state(
        &mut self,
        input: &Input<'_>,
        element: Element<'a>,
        id: &'a str,
        name: &str,
    ) -> Result<&mut State, Diagnostic> {
        let (id, line, output) = (id.trim(), first_line(input, element), text(element, "output"));
        if self.numbers.insert(id, self.states.len()).is_some() {
            return Err(input.error(line, &format!("two states have the id `{id}`"), "the second"));
        } else if [id, name, output].iter().any(|it| it.contains('\u{FFFD}')) {
            input.decoded(&input.text[element.range()])?;
        }
        self.outputs.push(output);
        let name = if name.is_empty() { format!("q{id}") } else { name.to_owned() };
        let place = input.span(line);
        Ok(self.states.push_mut(State::plain(name, place)))
    }

    fn number(&self, input: &Input<'_>, place: Element<'_>, id: &str) -> Result<usize, Diagnostic> {
        self.numbers.get(id.trim()).copied().ok_or_else(|| {
            let message = format!("no state has the id `{}`", id.trim());
            input.error(first_line(input, place), &message, "named here")
        })
    }

    fn add_transition(
        &mut self,
        input: &Input<'_>,
        element: Element<'a>,
        ends: [usize; 2],
        tag: &str,
    ) -> Result<(), Diagnostic> {
        input.decoded(&input.text[element.range()])?;
        let span = input.span(first_line(input, child(element, tag).unwrap_or(element)));
        let (read, output) = (text(element, tag), text(element, "transout"));
        self.transitions.push(Transition { ends, read, output, span });
        Ok(())
    }

    fn into_machine(
        self,
        input: &Input<'_>,
        is_moore: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Read, Diagnostic> {
        let fail = |span, message: &str| Diagnostic::new(Code::Table, message).label(span, "here");
        if let Some(second) = self.states.iter().filter(|state| state.is_initial).nth(1) {
            return Err(fail(second.place, "this machine has two initial states"));
        } else if let Some(empty) = self.transitions.iter().find(|it| it.read.is_empty()) {
            let error = fail(empty.span, "this transition reads nothing");
            return Err(error.hint("a machine with outputs reads one letter at each tick"));
        } else if let Some(long) = self.transitions.iter().find(|it| it.read.chars().count() > 1) {
            let warning =
                Diagnostic::new(Code::Guessed, format!("`{}` is taken as one letter", long.read));
            warnings.push(warning.label(long.span, "JFLAP reads it as several, one after another"));
        }
        let mut order: Vec<usize> = (0..self.states.len()).collect();
        order.arrange_by(|&state| !self.states[state].is_initial);
        let places = crate::base::support::inverse(&order);
        let shown = |output: &'a str| Some(if output.is_empty() { SILENCE } else { output });
        let transitions = self.transitions.iter().map(|it| Step {
            from: places[it.ends[0]],
            letter: Some(it.read),
            next: Some(places[it.ends[1]]),
            output: shown(it.output).filter(|_| !is_moore),
            span: it.span,
        });
        let outputs = order.iter().filter(|_| is_moore).map(|&state| Step {
            from: places[state],
            letter: None,
            next: None,
            output: shown(self.outputs[state]),
            span: self.states[state].place,
        });
        let (steps, mut namer) = (transitions.chain(outputs).collect::<Vec<_>>(), Namer::default());
        let interface = Interface {
            name: input.design_name(),
            inputs: Side::Input.of_values(steps.iter().filter_map(|step| step.letter)),
            outputs: Side::Output.of_values(steps.iter().filter_map(|step| step.output)),
        };
        let names: Vec<String> =
            order.iter().map(|&it| namer.exactly(&self.states[it].name)).collect();
        let states: Vec<(&str, bool)> = names.iter().map(|name| (name.as_str(), true)).collect();
        lettered::machine(input, interface, &states, &steps, warnings).map(Read::from)
    }

    fn into_acceptor(
        self,
        input: &Input<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Read, Diagnostic> {
        let stopped = |limit| input.over_limit(limit);
        let declared: rustc_hash::FxHashSet<&str> = self.alphabet.iter().copied().collect();
        let (mut words, mut letters) = (Vec::new(), 0);
        for transition in &self.transitions {
            let word = word(transition.read, |text| declared.contains(text));
            letters += word.iter().map(Vec::len).sum::<usize>();
            input.limits.admit(Limit::States, letters).map_err(stopped)?;
            words.push(word);
        }
        warnings.extend(self.transitions.iter().find_map(doubt));
        let used = words.iter().flatten().flatten().map(String::as_str);
        let mut nfa = input.acceptor(Side::Input.of_values(used.chain(self.alphabet)));
        nfa.states = self.states;
        for (transition, word) in self.transitions.iter().zip(&words) {
            add_path(&mut nfa, transition, word).map_err(stopped)?;
        }
        input.accepting(nfa, warnings)
    }
}

/// What a transition reads: for each tick, the letters that will do. `[0-9]` is any one digit.
fn word(read: &str, is_letter: impl Fn(&str) -> bool) -> Vec<Vec<String>> {
    match read.chars().collect::<Vec<char>>()[..] {
        [] => Vec::new(),
        _ if read.split(' ').all(is_letter) => {
            read.split(' ').map(|it| vec![it.to_owned()]).collect()
        }
        ['[', first, '-', last, ']'] if first <= last => {
            vec![(first..=last).map(String::from).collect()]
        }
        ref letters => letters.iter().map(|letter| vec![letter.to_string()]).collect(),
    }
}

/// A warning for text that JFLAP takes letter by letter, though it was hardly meant so.
fn doubt(&Transition { read, span, .. }: &Transition<'_>) -> Option<Diagnostic> {
    let is_inside = |(place, _): (usize, &str)| place > 0 && place + 1 < read.len();
    let (taken, hint) = match read {
        _ if is_empty_word(read) => ("as it is spelt", "for an empty move, leave the field empty"),
        _ if read.match_indices([',', '|', '+']).any(is_inside) => {
            ("as a string, sign by sign", "for a choice, draw a transition for each letter")
        }
        _ if matches!(read.as_bytes(), [first, b'-', last] if first < last) => {
            ("as a string, sign by sign", "a range stands in brackets, as in `[0-9]`")
        }
        // A drawing does not show these.
        _ if read.trim() != read => {
            ("with each blank as a letter", "remove the blanks; an empty field is an empty move")
        }
        _ => return None,
    };
    let warning = Diagnostic::new(Code::Guessed, format!("`{read}` is read {taken}"));
    Some(warning.label(span, "JFLAP does the same").hint(hint))
}

fn add_path(nfa: &mut Nfa, transition: &Transition<'_>, word: &[Vec<String>]) -> Bounded<()> {
    let ([mut from, end], place) = (transition.ends, transition.span);
    if word.is_empty() {
        return nfa.add_arc(from, None, end);
    }
    for (tick, letters) in (1..).zip(word) {
        let to = if tick == word.len() { end } else { nfa.states.len() };
        if to != end {
            let name = format!("{}_{tick}", nfa.states[transition.ends[0]].name);
            nfa.states.push(State::plain(name, place));
        }
        for letter in letters {
            let guard = nfa.letter(letter)?;
            nfa.add_arc(from, Some(guard), to)?;
        }
        from = to;
    }
    Ok(())
}
