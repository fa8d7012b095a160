//! What a design's assumptions come to: whether they admit endless runs, and whether its calls keep
//! those of its callees.

use rustc_hash::FxHashMap;

use super::wording::{marked, traced};
use super::{Breach, DeadEnd, Grounds, MOST_SHOWN, extend_distinct};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limit::Limits;
use crate::base::portfolio::Budget;
use crate::base::support::some_of;
use crate::driver::{Design, Run};
use crate::ir::equations::{Behaviour, Condition, Equations, Literal, Origin, Statement, Values};
use crate::verify::{self, Answer, Inputs, Lifespan, Question, Witness};

/// For the proof that calls keep their assumptions, where that is not what the user asked for:
const PASSING_SEARCH: Budget = Budget { states: 1 << 16, nodes: 1 << 19 };
/// and the fraction of the gates and of the conflicts that it gets.
const PASSING_SHARE: usize = 16;
/// The most broken assumptions that are shown with a run.
const MOST_BREACHES: usize = 8;
/// The longest text of a run that a hint shows.
const LONGEST_RUN: usize = 400;

/// How much work the calls of a design get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::driver) enum Thoroughness {
    Full,
    InPassing,
}

/// The places of the calls that lead to a statement.
fn path(origin: &Origin) -> Vec<usize> {
    origin.calls().map(|call| call.number).collect()
}

impl Design {
    /// The assumptions of the equations, with what is wrong with them.
    pub(in crate::driver) fn examine(
        &self,
        equations: &Equations,
        thoroughness: Thoroughness,
    ) -> Grounds {
        let mut grounds = self.assuming(equations);
        self.find_dead_end(equations, &mut grounds);
        self.find_breaches(equations, thoroughness, &mut grounds);
        grounds
    }

    /// Their list, and what is known of them without a search.
    pub(in crate::driver) fn assuming(&self, equations: &Equations) -> Grounds {
        let mut grounds = self.listing_assumptions(equations);
        self.note_sabotage(&mut grounds);
        grounds
    }

    pub(in crate::driver) fn listing_assumptions(&self, equations: &Equations) -> Grounds {
        let mut grounds = Grounds::default();
        let origins = equations.behaviour.assumptions.iter().map(|(_, origin)| origin);
        let named = origins.filter(|origin| origin.statement != Statement::Letters);
        extend_distinct(&mut grounds.assumptions, named.map(|origin| self.assumption(origin)));
        grounds
    }

    pub(in crate::driver) fn find_dead_end(&self, equations: &Equations, grounds: &mut Grounds) {
        let (circuit, limits) = (&equations.circuit, self.limits());
        let (given, named): (Vec<&Condition>, Vec<_>) = (equations.behaviour.assumptions.iter())
            .partition(|(_, origin)| origin.statement == Statement::Letters);
        let [own, given]: [Vec<Literal>; 2] =
            [&named, &given].map(|side| side.iter().map(|&&(holds, _)| holds).collect());
        // That example runs come to an end is no news.
        if named.iter().all(|(_, it)| it.statement == Statement::Covered && !it.is_inherited()) {
            return;
        }
        let ticks = match verify::lifespan(circuit, &[&own[..], &given].concat(), limits) {
            Lifespan::Endless => return,
            Lifespan::Exactly(ticks) => ticks,
            Lifespan::AtLeast(ticks) => {
                let what = format!("whether `{}` admits runs of over {ticks} ticks", self.name());
                return grounds.leave_out(what, "a limit was reached");
            }
        };
        let conflict = verify::least_conflict(circuit, [&own, &given], ticks, limits);
        let members: Vec<&Origin> = conflict.members.iter().map(|&it| &named[it].1).collect();
        // One that looks ahead speaks of an earlier tick than that at which it is seen to fail.
        let wait = members.iter().map(|origin| origin.lag).min().unwrap_or(0).min(ticks);
        // A table may give outputs at the tick after which it has no state.
        let has_table = members.iter().any(|origin| origin.statement == Statement::Covered);
        let has_last_tick = has_table
            && !matches!(Question::lasts(equations, ticks).answer(limits), Ok(Answer::Never(_)));
        let checked = ticks - wait + usize::from(has_last_tick);
        let mut end = DeadEnd {
            design: self.name().to_owned(),
            tick: (ticks - wait + 1) as u64,
            conflict: Vec::new(),
            is_least: conflict.is_least,
        };
        extend_distinct(&mut end.conflict, members.iter().map(|origin| self.assumption(origin)));
        let warning = members
            .iter()
            .take(MOST_SHOWN)
            .fold(dead_end_warning(&end, checked), |warning, origin| {
                marked(warning, origin.span, "assumed here")
            });
        grounds.warnings.append(self.loaded.report([warning]));
        grounds.ticks = Some(checked as u64);
        grounds.is_vacuous |= checked == 0;
        if checked == 0 {
            grounds.assumptions.clone_from(&end.conflict);
        } else {
            let what = format!("all of `{}` after tick {checked}", self.name());
            grounds.leave_out(what, "no run keeps its assumptions");
        }
        grounds.dead_ends.push(end);
    }

    pub(in crate::driver) fn find_breaches(
        &self,
        equations: &Equations,
        effort: Thoroughness,
        grounds: &mut Grounds,
    ) {
        let mut equations = equations.clone();
        let mut suspects = breaches(&mut equations);
        let limits = match (effort, *self.limits()) {
            (Thoroughness::Full, all) => all,
            (Thoroughness::InPassing, all) => Limits {
                gates: all.gates.div_ceil(PASSING_SHARE).max(2 * equations.circuit.nodes().len()),
                conflicts: all.conflicts.div_ceil(PASSING_SHARE),
                ..PASSING_SEARCH.within(&all)
            },
        };
        while !suspects.is_empty() {
            let literals: Vec<Literal> = suspects.iter().map(|&(breaks, _)| breaks).collect();
            let any = equations.circuit.any(&literals);
            let answer = Question::whether_next(&equations, any).answer(&limits);
            let found = match answer {
                Ok(Answer::Never(_)) => return,
                Ok(Answer::Run(Witness { inputs, is_shortest }))
                    if grounds.breaches.len() < MOST_BREACHES =>
                {
                    self.first_to_hold(&equations, &literals, &inputs)
                        .map(|it| (it, inputs, is_shortest))
                }
                _ => None,
            };
            let Some((place, inputs, is_shortest)) = found else {
                let others = if grounds.breaches.is_empty() { "the" } else { "the other" };
                let what =
                    format!("whether `{}` keeps {others} assumptions of its calls", self.name());
                return grounds.leave_out(what, "a limit was reached");
            };
            let origin = suspects[place].1.clone();
            // The turns of a loop would all tell the same story.
            let spans = |it: &Origin| (it.span, it.calls().next().map(|call| call.span));
            suspects.retain(|(_, other)| spans(other) != spans(&origin));
            let run = Run {
                may_be_shorter: !is_shortest,
                ..Run::of_inputs(&equations.interface.inputs, &inputs)
            };
            self.note_breach(&origin, run, grounds);
        }
    }

    fn note_breach(&self, origin: &Origin, run: Run, grounds: &mut Grounds) {
        let assumption = self.assumption(origin);
        let message = format!(
            "`{}` can break an assumption of `{}` at tick {}, and nothing is checked from there on",
            self.name(),
            assumption.design,
            run.ticks
        );
        let rows = run.inputs.iter().map(|(name, values)| format!("{name}={}", values.join(",")));
        let shown = match rows.collect::<Vec<_>>().join(" ") {
            rows if rows.is_empty() => "every run does it".to_owned(),
            rows if rows.len() > LONGEST_RUN => "`--json` has a run that does it".to_owned(),
            rows => format!("the input `{rows}` does it"),
        };
        let hint = format!("{shown}; if that cannot occur, `assume` so in `{}`", self.name());
        let label = match origin.statement {
            Statement::Covered => "this table then has no next state",
            _ => "assumed here",
        };
        let warning = traced(Diagnostic::new(Code::Unguarded, message), origin, label).hint(hint);
        grounds.warnings.append(self.loaded.report([warning]));
        grounds.breaches.push(Breach { design: self.name().to_owned(), assumption, run });
    }

    /// Replays a run, and finds a literal that holds at its last tick.
    fn first_to_hold(
        &self,
        equations: &Equations,
        literals: &[Literal],
        inputs: &Inputs,
    ) -> Option<usize> {
        let mut probes = equations.clone();
        probes.behaviour = Behaviour::total(literals.to_vec());
        let Equations { circuit, behaviour, .. } = probes.flattened(self.limits()).ok()?;
        let mut values = Values::new(&circuit);
        for (tick, bits) in inputs.iter().enumerate() {
            if tick > 0 {
                values.advance(&circuit);
            }
            values.set_inputs(bits);
            values.settle();
        }
        behaviour.values.iter().position(|&literal| values.holds(literal))
    }
}

/// For each assumption of a callee, a literal that says that it fails although those of all its callers hold.
fn breaches(equations: &mut Equations) -> Vec<Condition> {
    let Equations { circuit, behaviour, .. } = equations;
    let mut of_design: FxHashMap<Vec<usize>, Literal> = FxHashMap::default();
    for (holds, origin) in &behaviour.assumptions {
        let all = of_design.entry(path(origin)).or_insert(Literal::TRUE);
        *all = circuit.and(*all, *holds);
    }
    let inherited = behaviour.assumptions.iter().filter(|(_, origin)| origin.is_inherited());
    let breach = |(holds, origin): &Condition| {
        let path = path(origin);
        let callers = (0..path.len()).filter_map(|depth| of_design.get(&path[..depth]));
        (callers.fold(!*holds, |breaks, &all| circuit.and(breaks, all)), origin.clone())
    };
    inherited.map(breach).filter(|&(breaks, _)| breaks != Literal::FALSE).collect()
}

fn dead_end_warning(end: &DeadEnd, checked: usize) -> Diagnostic {
    let texts: Vec<&str> = end.conflict.iter().map(|member| member.text.as_str()).collect();
    let cause = format!(
        "{} cannot {}hold",
        some_of(&texts, "and"),
        if texts.len() > 1 { "all " } else { "" }
    );
    let (design, tick) = (&end.design, end.tick);
    let (message, hint) = match (checked, tick) {
        (0, _) => (
            format!("`{design}` admits no input at all: {cause} at tick 1"),
            "every assertion would hold, and prove nothing; remember that signals are 0 before tick 1",
        ),
        _ => (
            format!("`{design}` admits only runs that end: {cause} up to tick {tick}"),
            "an assumption should restrict the inputs; what the design itself must keep is an `assert`",
        ),
    };
    Diagnostic::new(Code::Vacuous, message).hint(hint)
}
