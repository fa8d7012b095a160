//! Equations or a machine to a small network that has been checked against its source.

mod factor;
mod two_level;

pub(crate) use two_level::encode;

use crate::equations::Equations;
use crate::limit::{Bounded, Limits};
use crate::machine::Machine;
use crate::network::Network;
use crate::verify::{self, Answer, Pairing, Proof};

/// The largest machine that is worth encoding as a rival to the equations.
const MOST_STATES: usize = 512;

pub(crate) struct Built {
    pub(crate) network: Network,
    /// The states of the machine that it came from, if it came from one.
    pub(crate) states: Option<usize>,
    /// `None` means that the network is wrong, which is a fault of this program.
    pub(crate) proof: Option<Proof>,
}

/// The limits under which `build` tries to list the states of these equations.
pub(crate) fn limits_for_listing(equations: &Equations, limits: &Limits) -> Limits {
    limits.at_most(((1 << 23) / equations.circuit.nodes().len()).clamp(1, 1 << 14), 1 << 17)
}

/// The limits under which `build` looks for the least machine of a partial design.
pub(crate) fn limits_for_minimizing(limits: &Limits) -> Limits {
    Limits {
        conflicts: limits.conflicts / 50,
        gates: limits.gates.min(1 << 17),
        ..limits.at_most(usize::MAX, 1 << 21)
    }
}

/// Takes the cheaper of two roads: straight from the equations, or through the least machine.
/// `listed` is that machine, with equations of the same design whose states can be listed.
pub(crate) fn build(
    equations: &Equations,
    listed: Option<(&Machine, &Equations)>,
    limits: &Limits,
) -> Bounded<Built> {
    let mut source = equations.flattened(limits)?;
    let direct = verify::merge_delays(&mut source, limits).completed();
    let rival = listed.filter(|(machine, _)| machine.states() <= MOST_STATES).and_then(
        |(machine, source)| {
            let encoded = encode(machine, &limits.at_most(MOST_STATES, 1 << 19)).ok()?;
            (encoded.circuit.cost() < direct.circuit.cost()).then_some((
                encoded,
                source,
                Some(machine.states()),
            ))
        },
    );
    let (chosen, source, states) = rival.unwrap_or((direct, &source, None));
    let network = Network::map(&chosen);
    let pairing =
        Pairing::by_name(&source.interface, &network.interface).expect("a network keeps its ports");
    let proof = match verify::miter(source, &network.equations(), &pairing).answer(limits)? {
        Answer::Never(proof) => Some(proof),
        Answer::Run(_) => None,
    };
    Ok(Built { network, states, proof })
}
