//! Whether the best network of a small design is the least: what it must do on each row, a search for
//! a cheaper one, and the words for what that proves.

use std::fmt;

use rustc_hash::FxHashSet;

use super::{BuildOptions, Design, Prover};
use crate::automata::explain::titles;
use crate::base::limit::{Effort, Work};
use crate::base::support::{counted, number_of, spread};
use crate::base::working::Working;
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::{Equations, Values};
use crate::ir::logic::Form;
use crate::ir::network::{FlipFlopKind, Gates, Network};
use crate::synth::classical::tubes::{self, Family};
use crate::synth::exact::{
    self, Budget, Chain, Demand, Library, MOST_INPUTS, Problem, Question, stages,
};
use crate::synth::{Aim, Candidate, FLIP_FLOP_COST, Route, Settings};

/// The gates that may be evaluated to find out what a design specifies.
const MOST_EVALUATED: usize = 1 << 20;

/// What has been proved of the least cost of a design's networks.
///
/// The bound holds for every network without flip-flops that does all that the design specifies, in the same
/// basis and with the same fan-in. For a network with flip-flops it is a bound on [the logic](Self::is_of_logic) only.
///
/// ```
/// use aut::{BuildOptions, Options, Program};
///
/// let program = Program::parse("function f(a, b) = a ^ b;", &Options::default())?;
/// let mut options = BuildOptions::default();
/// options.basis = Some(program.basis("nand")?);
/// let network = program.top()?.build_with(&options)?;
/// assert!(network.bound().is_some_and(|it| it.is_reached() && it.cost() == 4));
/// # Ok::<(), aut::Report>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bound {
    least: usize,
    /// The network's own, in the same measure.
    reached: usize,
    measure: Measure,
    is_of_logic: bool,
    /// The rows on which something is specified, and all of them.
    rows: [usize; 2],
    questions: Vec<Question>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Measure {
    Ands,
    /// For a fan-in without a basis.
    Gates,
    Basis,
}

impl Bound {
    fn new<T>(least: exact::Least<T>, reached: usize, measure: Measure, problem: &Problem) -> Self {
        let rows = problem.outputs.iter().fold(0, |rows, it| rows | it.care).count_ones() as usize;
        Self {
            least: least.bound,
            reached,
            measure,
            is_of_logic: false,
            rows: [rows >> (MOST_INPUTS - problem.inputs), 1 << problem.inputs],
            questions: least.questions,
        }
    }

    /// No network has a lower [cost](crate::Network::cost). With a fan-in and no basis, none has fewer gates.
    pub fn cost(&self) -> usize {
        self.least
    }

    /// Whether the network meets the bound. Without flip-flops, it is then minimal.
    pub fn is_reached(&self) -> bool {
        self.least == self.reached
    }

    /// Whether it holds only for networks that take the same flip-flops through the same states.
    /// Other codes may cost less.
    pub fn is_of_logic(&self) -> bool {
        self.is_of_logic
    }

    /// The questions that the search asked, with their answers.
    pub fn working(&self) -> Working {
        let ([specified, all], mut working) = (self.rows, Working::default());
        let rows = self.questions.iter().map(|Question { cost, method, answer }| {
            let answer = answer.map_or("left open", |it| if it { "one is found" } else { "none" });
            titles(&[&cost.to_string(), answer, method])
        });
        let built = titles(&[&self.reached.to_string(), "the network that was built"]);
        let rows_specified = counted(specified, "row");
        working
            .heading(format!(
                "The least network, for the {rows_specified} of {all} that the design specifies"
            ))
            .table(titles(&["cost at most", "answer", "by"]), rows.chain([built]));
        working
    }

    /// [`Self::working`], as text.
    pub fn explain(&self) -> String {
        self.working().to_string()
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = match (self.is_of_logic, self.is_reached()) {
            (true, _) => "for these flip-flops and states",
            (false, true) => "minimal",
            (false, false) => "lower bound",
        };
        let claim = match (self.measure, self.is_reached()) {
            (Measure::Gates, true) => "with this fan-in has fewer gates".to_owned(),
            (Measure::Gates, false) => {
                format!("with this fan-in has fewer than {}", counted(self.least, "gate"))
            }
            (measure, is_reached) => format!(
                "{}costs less{}",
                if measure == Measure::Basis { "in this basis " } else { "" },
                if is_reached { String::new() } else { format!(" than {}", self.least) }
            ),
        };
        write!(out, "{label}: no network {claim}")
    }
}

impl Design {
    /// What the logic of a network must give, on the states and inputs that it meets beside the design.
    /// `None` if the options want something else than the least cost, or if it is too large.
    fn logic_problem(
        &self,
        network: &Network,
        options: &BuildOptions,
        prover: &Prover<'_>,
    ) -> Option<Problem> {
        let inputs = network.interface.inputs.width() + network.flip_flops.len();
        // These ask something of unused codes too, and what one pin of a DV flip-flop needs depends on the other.
        let guards = options.safe || matches!(network.memory, FlipFlopKind::Rs | FlipFlopKind::Dv);
        let is_wanted = match network.flip_flops.len() {
            0 => options.effort > Effort::Low,
            _ => options.effort == Effort::High && !guards,
        };
        // A controller is only one of those that win, so its least network need not be the least of all.
        let is_game = matches!(self.checked().form, Form::Controller | Form::ClosedLoop);
        if !is_wanted || is_game || options.aim != Aim::Area || !(1..=MOST_INPUTS).contains(&inputs)
        {
            return None;
        }
        Some(Problem { inputs, outputs: demands(prover.written()?, network)? })
    }

    /// As [`Self::tighten`], in tubes, transistors or diodes, without flip-flops.
    pub(super) fn tighten_stages(
        &self,
        network: &mut Network,
        family: Family,
        options: &BuildOptions,
    ) -> Option<Bound> {
        if !network.flip_flops.is_empty() || network.interface.inputs.width() > stages::MOST_INPUTS
        {
            return None;
        }
        let problem = self.logic_problem(network, options, &Prover::new(self))?;
        let mut work = Work(Budget::of(&problem, options.effort, false).enumeration);
        let fan_in = options.fan_in.unwrap_or(tubes::FAN_IN);
        let mut least =
            stages::least(&problem, family, fan_in, tubes::channels(network), &mut work);
        let fits = |gates: &Gates| options.max_levels.is_none_or(|most| gates.depth() <= most);
        if let Some(gates) = least.better.take().filter(fits) {
            *network = Network::around(gates, &network.interface, network.memory, Vec::new());
        }
        Some(Bound::new(least, tubes::channels(network), Measure::Basis, &problem))
    }

    /// Replaces a network by the cheapest that a search finds.
    pub(super) fn tighten(
        &self,
        (candidate, network): &mut (Candidate, Network),
        options: &BuildOptions,
        settings: &Settings<'_>,
        prover: &Prover<'_>,
    ) -> Option<Bound> {
        let problem = self.logic_problem(network, options, prover)?;
        let library = settings.basis.map_or_else(|| Some(Library::of_ands()), Library::new)?;
        let flip_flops = network.flip_flops.len();
        let (start, measure, fixed) = match settings.basis {
            None => {
                let start = Chain::of_aig(&library, &candidate.logic.aig);
                (start, Measure::Ands, FLIP_FLOP_COST * flip_flops)
            }
            Some(_) => {
                let measure = if options.basis.is_some() { Measure::Basis } else { Measure::Gates };
                (Chain::of_network(&library, network)?, measure, 0)
            }
        };
        let cost =
            |own: &Network| settings.basis.map_or_else(|| own.ands(), |it| it.cost(&own.gates));
        let budget = Budget::of(&problem, options.effort, flip_flops > 0);
        let mut least = exact::least(&library, &problem, &start, budget);
        if let Some(chain) = least.better.take() {
            let aig = chain.aig(&library);
            let gates =
                settings.basis.map_or_else(|| Gates::plain(&aig), |_| chain.gates(&library));
            let own = Network::around(
                gates,
                &network.interface,
                network.memory,
                network.flip_flops.clone(),
            );
            let excess = candidate.excess(network, settings);
            let former = std::mem::replace(&mut candidate.logic.aig, aig);
            if cost(&own) >= cost(network) || candidate.excess(&own, settings) > excess {
                candidate.logic.aig = former;
            } else {
                *network = own;
                // It may differ from the source wherever that is free.
                if candidate.route == Route::Gates {
                    candidate.route = Route::Delays;
                }
                let own = candidate.trials.iter_mut().filter(|it| it.name == candidate.name);
                own.for_each(|it| it.cost = it.cost.min(candidate.logic.cost()));
            }
        }
        least.bound += fixed;
        least.questions.iter_mut().for_each(|it| it.cost += fixed);
        let bound = Bound::new(least, cost(network) + fixed, measure, &problem);
        library.has_true_costs().then_some(Bound { is_of_logic: flip_flops > 0, ..bound })
    }
}

/// Runs the source and a network side by side, on all inputs at once, from each pair of states that they reach.
fn demands(source: &Equations, network: &Network) -> Option<Vec<Demand>> {
    let (built, behaviour) = (network.equations(), &source.behaviour);
    let (width, pins) = (source.circuit.input_count(), network.memory.pins().len());
    let (outputs, circuits) = (behaviour.values.len(), [&source.circuit, &built.circuit]);
    let mut demands = vec![Demand::default(); outputs + pins * network.flip_flops.len()];
    let start = circuits.map(|it| Vec::from_iter(it.delays.iter().map(|it| it.initial)));
    let (mut seen, mut pending) = (FxHashSet::from_iter([start.clone()]), vec![start]);
    let mut values = circuits.map(Values::new);
    while let Some(states) = pending.pop() {
        if seen.len() * (source.circuit.nodes().len() + (1 << width)) > MOST_EVALUATED {
            return None;
        }
        for ((circuit, values), state) in circuits.iter().zip(&mut values).zip(&states) {
            circuit.inputs().into_iter().zip(VARIABLES).for_each(|(it, word)| values.set(it, word));
            for (delay, &bit) in circuit.delays.iter().zip(state) {
                values.set(delay.output, spread(bit));
            }
            values.settle();
        }
        let code = number_of(&states[1]);
        for letter in 0..1 << width {
            let holds = |side: usize, literal| values[side].get(literal) >> letter & 1 == 1;
            let copies = (code << width | letter..64).step_by(1 << (width + states[1].len()));
            let rows = copies.fold(0, |rows, it| rows | 1 << it);
            let mut demand = |place: usize, value: bool| {
                demands[place].care |= rows;
                demands[place].value |= if value { rows } else { 0 };
            };
            for output in (0..outputs).filter(|&it| holds(0, behaviour.cares[it])) {
                demand(output, holds(0, behaviour.values[output]));
            }
            if holds(0, behaviour.continues) {
                let next = [0, 1].map(|side| {
                    Vec::from_iter(circuits[side].delays.iter().map(|it| holds(side, it.next)))
                });
                for place in 0..pins * next[1].len() {
                    let [from, to] = [&states[1], &next[1]].map(|it| it[place / pins]);
                    let value = network.memory.excitation(place % pins, from, to);
                    value.into_iter().for_each(|it| demand(outputs + place, it));
                }
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    Some(demands)
}
