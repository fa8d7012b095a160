//! The constructions of the classical texts, one file each. They are built as the books describe them, with
//! constants folded, equal gates shared and unused ones dropped, and nothing else.

pub(crate) mod asynchronous;
mod builder;
mod cascade;
pub(crate) mod coefficients;
pub(crate) mod contacts;
pub(crate) mod cores;
mod decoder;
pub(crate) mod expansion;
mod few_states;
pub(crate) mod gavrilov;
pub(crate) mod kogst;
pub(crate) mod kolenicka;
mod lupanov;
mod method;
mod monotone;
mod outer;
pub(crate) mod packages;
pub(crate) mod placement;
mod shannon;
mod signals;
pub(crate) mod strips;
pub(crate) mod tubes;

pub use method::Method;

use crate::base::support::number_of;
use crate::engines::boolean::Truth;
use crate::ir::machine::Machine;
use crate::ir::network::{FlipFlopKind, Gates, Wire};
use crate::synth::mapping::Mapper;
use builder::Builder;
use decoder::Decoder;

/// The logic of one tick as truth tables. A row's number is a state's code and then the inputs, as a
/// book would print them.
pub(crate) struct Tables {
    /// What each variable is, from the lowest.
    pub(crate) wires: Vec<Wire>,
    pub(crate) state_bits: usize,
    /// The outputs, and then the pins of the flip-flops.
    pub(crate) truths: Vec<Truth>,
    pub(crate) outputs: usize,
}

impl Tables {
    /// Whatever is unspecified is 0, unless unused codes are to lead to the initial state.
    pub(crate) fn of_machine(
        machine: &Machine,
        codes: &[Vec<bool>],
        memory: FlipFlopKind,
        is_safe: bool,
    ) -> Self {
        let mut order = machine.interface.inputs.columns();
        order.reverse();
        let (inputs, state_bits, outputs, pins) =
            (order.len(), codes[0].len(), machine.interface.outputs.width(), memory.pins().len());
        let mut states = vec![None; 1 << state_bits];
        codes.iter().enumerate().for_each(|(state, code)| states[number_of(code)] = Some(state));
        let (mut words, places) = (
            vec![
                vec![0; (1usize << (inputs + state_bits)).div_ceil(64)];
                outputs + state_bits * pins
            ],
            crate::base::support::inverse(&order),
        );
        for row in 0..1usize << (inputs + state_bits) {
            let letter: Vec<bool> = places.iter().map(|place| row >> place & 1 == 1).collect();
            let (values, next) = states[row >> inputs]
                .map_or((vec![None; outputs], is_safe.then_some(0)), |state| {
                    machine.step(state, &letter)
                });
            let pin = |place: usize| {
                memory.excitation(
                    place % pins,
                    row >> (inputs + place / pins) & 1 == 1,
                    codes[next?][place / pins],
                )
            };
            for (own, value) in
                words.iter_mut().zip(values.into_iter().chain((0..state_bits * pins).map(pin)))
            {
                own[row / 64] |= u64::from(value == Some(true)) << (row % 64);
            }
        }
        let wires = order.into_iter().chain(inputs..inputs + state_bits).map(Wire::Input).collect();
        Self {
            wires,
            state_bits,
            truths: words.into_iter().map(|it| Truth::of_words(inputs + state_bits, it)).collect(),
            outputs,
        }
    }

    /// What almost all logic of these sizes costs as they grow, for the least cost `rho` of an element's
    /// further input (Kobrinskii and Trakhtenbrot, chapter VII, section 1).
    pub(crate) fn estimate(&self, mapper: &Mapper<'_>) -> usize {
        let (variables, rho) = (
            self.wires.len(),
            outer::Outer::cheapest(mapper.basis())
                .first()
                .map_or((1, 1), outer::Outer::reduced_weight),
        );
        let rows = (self.outputs << variables)
            + self.state_bits * ((1 << variables) - (1 << self.state_bits));
        (rho.0 * rows).div_ceil(rho.1 * variables.max(1))
    }
}

/// Why a construction gives nothing.
pub(crate) enum Refusal {
    /// What the method needs, in words that can follow "needs".
    Needs(&'static str),
    TooLarge,
}

/// The gates of a method, and its parameters in words. With `keeps_wide`, a matrix has gates of any width.
pub(crate) fn construct(
    method: Method,
    tables: &Tables,
    mapper: &Mapper<'_>,
    keeps_wide: bool,
    most_gates: usize,
) -> Result<(Gates, String), Refusal> {
    let mut builder = Builder::new(mapper, keeps_wide, most_gates);
    let each = |builder: &mut Builder<'_>,
                build: &mut dyn FnMut(&mut Builder<'_>, &Truth, &[Wire]) -> Wire|
     -> Vec<Wire> {
        tables
            .truths
            .iter()
            .map(|it| it.essential(&tables.wires))
            .map(|(truth, wires)| build(builder, &truth, &wires))
            .collect()
    };
    let by_decoder = |builder: &mut Builder<'_>, kind: Decoder| {
        let minterms = kind.minterms(builder, &tables.wires);
        tables
            .truths
            .iter()
            .map(|truth| builder.sum(truth.ones().map(|row| minterms[row])))
            .collect()
    };
    let (outputs, parameters) = match method {
        Method::Dnf => (each(&mut builder, &mut decoder::perfect_dnf), String::new()),
        Method::Matrix => (by_decoder(&mut builder, Decoder::Matrix), String::new()),
        Method::Pyramid => (by_decoder(&mut builder, Decoder::Pyramid), String::new()),
        Method::Rectangular => (by_decoder(&mut builder, Decoder::Rectangular), String::new()),
        Method::Decoder => (by_decoder(&mut builder, Decoder::Halves), String::new()),
        Method::Cascade => (each(&mut builder, &mut cascade::build), String::new()),
        Method::Shannon => (
            each(&mut builder, &mut shannon::build),
            format!("k = {}", shannon::best_k(tables.wires.len())),
        ),
        Method::Lupanov => {
            let (outputs, parameters) =
                lupanov::build_all(&mut builder, &tables.truths, &tables.wires);
            (outputs, parameters.map_or(String::new(), |it| it.describe(mapper.basis())))
        }
        Method::Monotone => monotone::build(&mut builder, tables)?,
        Method::FewStates => few_states::build(&mut builder, tables)?,
        _ => return Err(Refusal::Needs("`--basis contacts`")),
    };
    builder.finish(outputs).map(|gates| (gates, parameters)).ok_or(Refusal::TooLarge)
}

/// Lupanov's blocks on all the variables, for a (k, s) that the user gives.
pub(crate) fn construct_in_strips(
    (k, s): (usize, usize),
    tables: &Tables,
    mapper: &Mapper<'_>,
    most_gates: usize,
) -> Result<(Gates, String), Refusal> {
    let (mut builder, way) =
        (Builder::new(mapper, false, most_gates), lupanov::Parameters::plain(k, s));
    let outputs =
        tables.truths.iter().map(|it| way.build(&mut builder, it, &tables.wires)).collect();
    builder
        .finish(outputs)
        .map(|gates| (gates, way.describe(mapper.basis())))
        .ok_or(Refusal::TooLarge)
}
