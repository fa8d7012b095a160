//! Requirements with their names, as a game.

use crate::base::diagnostic::Report;
use crate::base::ports::Interface;
use crate::driver::Design;
use crate::front::lower::valid_inputs;
use crate::games::Game;
use crate::ir::equations::{
    Behaviour, Circuit, Condition, Equations, Images, Kind, Literal, Statement,
};
use crate::ir::logic::Form;

pub(super) struct Arena<'a> {
    pub(super) design: &'a Design,
    /// The controller's.
    pub(super) interface: Interface,
    /// Flat, with the signals of both players as inputs.
    pub(super) stated: Equations,
    pub(super) is_controlled: Vec<bool>,
    pub(super) is_moore: bool,
    /// Each `assert`, with `often` or without, in the order of the source.
    pub(super) requirements: Vec<Condition>,
    pub(super) assumed: Literal,
    /// Whether the controller's move is one that its ports can show.
    pub(super) is_legal: Literal,
}

/// The game for some of the requirements.
pub(super) struct Round {
    pub(super) game: Game,
    /// Where the literals of the arena are in it.
    pub(super) images: Images,
}

/// The assumptions that must hold for a tick to count. A table that lacks a next state still gives the
/// outputs of that tick.
pub(super) fn due_at_once(behaviour: &Behaviour) -> Vec<Literal> {
    let due = behaviour.assumptions.iter().filter(|(_, it)| it.statement != Statement::Covered);
    due.map(|&(holds, _)| holds).collect()
}

/// Whether no assumption fails at this tick, if none has before.
fn assumed(circuit: &mut Circuit, behaviour: &Behaviour) -> Literal {
    let mut conditions = due_at_once(behaviour);
    let tables = behaviour.assumptions.iter().filter(|(_, it)| it.statement == Statement::Covered);
    let goes_on = circuit.all(&Vec::from_iter(tables.map(|&(holds, _)| holds)));
    if goes_on != Literal::TRUE {
        conditions.push(circuit.delayed(true, goes_on));
    }
    circuit.all(&[&conditions[..], &[behaviour.admissible]].concat())
}

impl<'a> Arena<'a> {
    /// `is_own` says for each input port of `stated` whether it is the controller's.
    pub(super) fn new(
        design: &'a Design,
        mut stated: Equations,
        is_own: &[bool],
        is_moore: bool,
    ) -> Self {
        let Equations { interface: both, circuit, behaviour } = &mut stated;
        let mut interface = Interface { name: design.name().to_owned(), ..Interface::default() };
        interface.inputs.edge = both.inputs.edge;
        let (mut is_controlled, mut clock) = (Vec::new(), None);
        for (port, &is_own) in both.inputs.iter().zip(is_own) {
            clock = clock.or((port.is_clock && !is_own).then(|| interface.inputs.width()));
            let side = if is_own { &mut interface.outputs } else { &mut interface.inputs };
            side.push(&port.name, port.kind.clone());
            is_controlled.resize(port.bits.end, is_own);
        }
        clock.into_iter().for_each(|bit| interface.inputs.set_clock(bit));
        let [is_given, mut is_legal] = [false, true].map(|side| {
            let ports = both.inputs.iter().zip(is_own).filter(|&(_, &is_own)| is_own == side);
            valid_inputs(circuit, ports.map(|(port, _)| port))
        });
        if design.checked().form == Form::Controller {
            // Until a shift has passed, the ports rest whatever is chosen.
            let chosen = (interface.inputs.width()..is_controlled.len()).map(Literal::input);
            for (chosen, &shown) in chosen.zip(&behaviour.values) {
                let differs = circuit.xor(chosen, shown);
                is_legal = circuit.and(is_legal, !differs);
            }
        }
        // No assumption can be broken by a move that does not exist.
        let holds = assumed(circuit, behaviour);
        let counts = circuit.or(holds, !is_legal);
        let assumed = circuit.and(is_given, counts);
        let mut requirements = [&behaviour.assertions[..], &behaviour.recurrences].concat();
        requirements.sort_by_key(|(_, it)| it.calls().next().map_or(it.span, |call| call.span));
        Self { design, interface, stated, is_controlled, is_moore, requirements, assumed, is_legal }
    }

    pub(super) fn of_controller(design: &'a Design, is_moore: bool) -> Result<Self, Report> {
        let stated = design.stated()?;
        let is_own = (0..stated.interface.inputs.len()).map(|port| port >= design.inputs().len());
        let is_own: Vec<bool> = is_own.collect();
        Ok(Self::new(design, stated, &is_own, is_moore))
    }

    /// Whether it is a `controller`, and no netlist.
    pub(super) fn is_declared(&self) -> bool {
        self.design.checked().form == Form::Controller
    }

    /// The places of all the requirements.
    pub(super) fn all(&self) -> Vec<usize> {
        (0..self.requirements.len()).collect()
    }

    /// The game for the requirements at these places. Unless it `keeps_delays`, it has only those that it needs.
    pub(super) fn round(&self, places: &[usize], keeps_delays: bool) -> Round {
        let of_kind = |kind: Kind| -> Vec<Literal> {
            let chosen = places.iter().map(|&place| &self.requirements[place]);
            chosen.filter(|(_, origin)| origin.kind == kind).map(|&(holds, _)| holds).collect()
        };
        let (mut always, recurrences) = (of_kind(Kind::Always), of_kind(Kind::Recurrence));
        // Fairness excuses nothing but an `often`.
        let fairness = self.stated.behaviour.fairness.iter().filter(|_| !recurrences.is_empty());
        let fairness: Vec<Literal> = fairness.map(|&(holds, _)| holds).collect();
        let mut whole = self.stated.circuit.clone();
        always.push(self.is_legal);
        let safe = whole.all(&always);
        let mut roots = [&always[..], &recurrences, &fairness, &[self.assumed, safe]].concat();
        roots.extend(whole.delays.iter().filter(|_| keeps_delays).map(|delay| delay.output));
        let (circuit, images) = whole.extract(&roots);
        let game = Game {
            circuit,
            is_controlled: self.is_controlled.clone(),
            is_moore: self.is_moore,
            assumed: images.of(self.assumed),
            safe: images.of(safe),
            fairness: images.of_all(&fairness),
            recurrences: images.of_all(&recurrences),
        };
        Round { game, images }
    }
}
