//! What the readers of acceptors share, and a file that holds one regular expression.

use super::{Input, Namer, Read, slips};
use crate::base::diagnostic::Diagnostic;
use crate::base::ports::Ports;
use crate::front::syntax::regular::{self, Dialect};
use crate::ir::logic::Design;
use crate::ir::machine::nfa::Notation;
pub(super) use crate::ir::machine::nfa::{Nfa, State, is_empty_word};

impl Input<'_> {
    /// An acceptor without states, named after the file.
    pub(super) fn acceptor(&self, inputs: Ports) -> Nfa {
        Nfa::new(self.design_name(), inputs, self.limits)
    }

    /// The design of a finished acceptor.
    pub(super) fn accepting(
        &self,
        mut nfa: Nfa,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Read, Diagnostic> {
        if !matches!(nfa.notation, Notation::Expression(_)) {
            warnings.extend(slips(&nfa));
        }
        let mut namer = Namer::default();
        nfa.states.iter_mut().for_each(|state| state.name = namer.exactly(&state.name));
        let design = Design::accepting(nfa.into(), self.limits).map_err(|limit| {
            let subject = format!("the deterministic form of `{}`", self.path.display());
            Diagnostic::over_limit(&subject, limit, self.limits)
        })?;
        Ok(Read::Designs(vec![design]))
    }
}

pub(super) fn read_expression(
    input: &Input<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    let is_comment = |line: &str| line.starts_with("# ") || line.starts_with("//");
    let mut lines =
        input.text.lines().map(str::trim).filter(|it| !it.is_empty() && !is_comment(it));
    let text = input.decoded(lines.next().unwrap_or(&input.text[..0]))?;
    if let Some(second) = lines.next() {
        let error = input.error(second, "this file has a second line", "expected only one");
        return Err(error.hint("write one regular expression, and `|` between alternatives"));
    }
    let source = regular::Source { text, span: input.span(text), dialect: Dialect::Textbook };
    let nfa = source.acceptor(input.design_name(), None, input.limits, warnings)?;
    input.accepting(nfa, warnings)
}

fn slips(nfa: &Nfa) -> Vec<Diagnostic> {
    let mut is_left = vec![false; nfa.states.len()];
    let mut is_entered: Vec<bool> = nfa.states.iter().map(|state| state.is_initial).collect();
    for &(from, _, to) in &nfa.arcs {
        is_left[from] = true;
        is_entered[to] |= from != to;
    }
    let names = || nfa.states.iter().map(|state| state.name.as_str());
    let slip = |(number, State { name, accepts, is_declared, place, .. }): (usize, &State)| {
        let is_trap = || {
            let words = ["dead", "trap", "sink", "err", "rej", "fail"];
            words.iter().any(|word| name.to_lowercase().contains(word))
        };
        match (is_entered[number], is_left[number]) {
            (true, false) if !is_declared && !accepts && !is_trap() => {
                Some(slips::dead_end(name, *place, "all that follows is rejected", names()))
            }
            (false, is_left) if if is_left { !is_declared } else { *accepts } => {
                let others = names().take(slips::MOST_TYPED_STATES);
                Some(slips::never_entered(name, *place).suggest(name, others))
            }
            _ => None,
        }
    };
    nfa.states.iter().enumerate().filter_map(slip).take(slips::MOST_WARNINGS).collect()
}
