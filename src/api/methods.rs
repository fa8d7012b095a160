//! `build` by a classical method, or in physical elements.

use std::sync::Arc;

use super::basis::Physical;
use super::{BuildOptions, Design, Network};
use crate::boolean::Truth;
use crate::classical::asynchronous::{self, FlowTable};
use crate::classical::{self, Method, Refusal, Tables, cores, tubes};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::equations::{Aig, Equations};
use crate::limit::{Effort, Limit};
use crate::logic::Body;
use crate::machine::Machine;
use crate::mapping::{Basis, Mapper};
use crate::network::{self, FlipFlop, FlipFlopKind, GateKind, Gates, Wire};
use crate::ports::specified;
use crate::support::counted;
use crate::synth::{self, Candidate, Codes, Encoding, Logic, Settings};
use crate::{analyze, sim};

/// The most rows of all the tables together for which `build` tries the constructions unasked.
const MOST_ROWS_UNASKED: usize = 1 << 21;

/// Under this input, one transition can run into another, and end in the wrong state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Race {
    /// The value of each input.
    pub input: Vec<String>,
    /// Each of the two transitions, as the states at its ends.
    pub transitions: [[String; 2]; 2],
}

impl std::fmt::Display for Race {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [[from, to], [other, end]] = &self.transitions;
        let rival = if other == end {
            format!("the stable state {end}")
        } else {
            format!("{other} -> {end}")
        };
        write!(out, "on {}, {from} -> {to} can run into {rival}", self.input.join(", "))
    }
}

fn plain_basis() -> Basis {
    Basis::of_gates(&[GateKind::Not, GateKind::And, GateKind::Or])
}

impl Design {
    pub(super) fn refuses(&self, method: &str, needs: &str) -> Report {
        Report::usage(
            format!("`{}` cannot be built by `{method}`, which needs {needs}", self.name()),
            None,
        )
    }

    pub(super) fn too_many_variables(&self, method: &str, count: usize, most: usize) -> Report {
        let message = format!(
            "`{method}` works on a truth table of at most {most} bits of input and state, and `{}` has {count}",
            self.name()
        );
        Diagnostic::new(Code::Limit, message)
            .hint("pick some outputs with `--wires`, or use the default method")
            .into()
    }

    /// For a design without memory: the input bit of each variable, from the last column, and for each output
    /// bit where it must be 1 and where it is specified.
    pub(super) fn truths(&self) -> Result<(Vec<usize>, Vec<[Truth; 2]>), Report> {
        let (mut equations, mut order) =
            (self.flat_equations("building")?, self.checked().interface.inputs.columns());
        order.reverse();
        if !equations.circuit.delays.is_empty() {
            let machine = &self.without_memory()?.least.machine;
            equations = synth::encode(machine, self.limits())
                .map_err(|it| self.over_limit("building", it))?;
        }
        let Equations { circuit, behaviour, .. } = equations;
        let cost = sim::cost_of_truths(order.len(), circuit.nodes().len(), behaviour.values.len());
        self.limits()
            .admit(
                Limit::Gates,
                cost.ok_or_else(|| {
                    self.too_many_variables("this method", order.len(), Truth::MOST_VARIABLES)
                })? / 1024,
            )
            .map_err(|it| self.over_limit("the truth table of", it))?;
        let roots: Vec<_> = behaviour
            .values
            .iter()
            .zip(&behaviour.cares)
            .flat_map(|(&value, &care)| [value, care])
            .collect();
        let truths = sim::truths(Aig::of(&circuit, &roots), &order);
        Ok((
            order,
            truths
                .chunks(2)
                .map(|pair| {
                    [pair[0].combined(&pair[1], |value, care| value & care), pair[1].clone()]
                })
                .collect(),
        ))
    }

    fn tables(
        &self,
        coding: Option<&(Machine, Codes)>,
        memory: FlipFlopKind,
        is_safe: bool,
    ) -> Result<Tables, Report> {
        let Some((machine, codes)) = coding else {
            let (order, truths) = self.truths()?;
            return Ok(Tables {
                wires: order.into_iter().map(Wire::Input).collect(),
                state_bits: 0,
                outputs: truths.len(),
                truths: truths.into_iter().map(|[on, _]| on).collect(),
            });
        };
        match machine.order.len() + codes.bits() {
            variables @ 21.. => Err(self.too_many_variables("this method", variables, 20)),
            _ => Ok(Tables::of_machine(machine, &codes.0, memory, is_safe)),
        }
    }

    fn around(
        &self,
        gates: Gates,
        codes: Option<&Codes>,
        memory: FlipFlopKind,
    ) -> network::Network {
        network::Network::around(
            gates,
            &self.checked().interface,
            memory,
            codes.map_or(Vec::new(), |it| FlipFlop::for_code(&it.0[0])),
        )
    }

    /// The constructions that could beat `cost` "and" gates, each as it is built.
    pub(super) fn classical_rivals(
        &self,
        machine: Option<&Machine>,
        cost: usize,
        settings: &Settings<'_>,
    ) -> Vec<(Candidate, network::Network)> {
        let (basis, interface) =
            (settings.basis.cloned().unwrap_or_else(plain_basis), &self.checked().interface);
        let coding = machine
            .filter(|it| it.states() > 1)
            .map(|it| (it.clone(), Codes::by_cycles(&on_zero(it))));
        let state_bits = coding.as_ref().map_or(0, |it| it.1.bits());
        let (variables, columns) =
            (interface.inputs.width() + state_bits, interface.outputs.width() + state_bits);
        let is_affordable = variables <= 20
            && columns << variables <= MOST_ROWS_UNASKED >> if coding.is_some() { 6 } else { 0 };
        let is_worthwhile = is_affordable
            && cost > 2 * variables
            && settings.effort > Effort::Low
            && (coding.is_some() || !self.checked().has_memory);
        let Some(tables) = is_worthwhile
            .then(|| self.tables(coding.as_ref(), settings.memory, false).ok())
            .flatten()
        else {
            return Vec::new();
        };
        let (mapper, codes) = (Mapper::new(&basis), coding.map(|it| it.1));
        let build = |method: Method| {
            let (gates, _) =
                classical::construct(method, &tables, &mapper, false, 64 + 8 * cost).ok()?;
            let network = self.around(gates, codes.as_ref(), settings.memory);
            Some((Candidate::of_network(&network, method.name(), codes.clone()), network))
        };
        [Method::Cascade, Method::Lupanov, Method::Shannon, Method::Monotone, Method::FewStates]
            .into_iter()
            .filter_map(build)
            .collect()
    }

    pub(super) fn build_by_method(&self, options: &BuildOptions) -> Result<Network, Report> {
        let (method, basis) = (options.method, options.mapping()?);
        let built = |network: network::Network| Network {
            basis_cost: basis
                .as_ref()
                .filter(|_| options.basis.is_some())
                .map(|it| it.cost(&network.gates)),
            ..Network::of(self, network, method.name())
        };
        let mut result = match method {
            Method::AsWritten | Method::Asynchronous
                if basis.is_some()
                    || options.flip_flop != FlipFlopKind::D
                    || options.safe
                    || method == Method::AsWritten && options.needs_machine() =>
            {
                return Err(self.refuses(method.name(), "its own gates, codes and flip-flops"));
            }
            Method::AsWritten => built(self.as_written()?),
            Method::Asynchronous => self.build_asynchronous(options)?,
            _ => {
                let coding = if self.checked().has_memory {
                    Some(self.coding(options)?).filter(|it| it.0.states() > 1)
                } else {
                    None
                };
                let (tables, own) = (
                    self.tables(coding.as_ref(), options.flip_flop, options.safe)?,
                    basis.clone().unwrap_or_else(plain_basis),
                );
                let mapper = Mapper::new(&own);
                let (gates, parameters) = classical::construct(
                    method,
                    &tables,
                    &mapper,
                    basis.is_none(),
                    self.limits().get(Limit::Gates),
                )
                .map_err(|refusal| match refusal {
                    Refusal::Needs(needs) => self.refuses(method.name(), needs),
                    Refusal::TooLarge => self.over_limit("building", Limit::Gates),
                })?;
                let network =
                    self.around(gates, coding.as_ref().map(|it| &it.1), options.flip_flop);
                Network {
                    estimate: Some(tables.estimate(&mapper)),
                    notes: Vec::from_iter(Some(parameters).filter(|it| !it.is_empty())),
                    coding: coding.map(Arc::new),
                    ..built(network)
                }
            }
        };
        result.proof =
            (!options.unchecked).then(|| self.prove_network(&result.network, None)).transpose()?;
        Ok(result)
    }

    /// Unless another code is asked for, the book's own.
    fn coding(&self, options: &BuildOptions) -> Result<(Machine, Codes), Report> {
        let (machine, given) = self.machine_to_code(options)?;
        let codes = match (given, options.encoding) {
            (Some(codes), _) => codes,
            (None, Encoding::Auto | Encoding::CycleRank) => Codes::by_cycles(&on_zero(&machine)),
            (None, Encoding::OneHot | Encoding::Johnson) if machine.states() > 40 => {
                return Err(self.too_many_variables(
                    options.method.name(),
                    machine.states() / 2,
                    20,
                ));
            }
            (None, encoding) => match Codes::fixed(encoding, machine.states()) {
                Some(codes) => codes,
                None => {
                    return self
                        .build_with(&BuildOptions {
                            method: Method::Auto,
                            unchecked: true,
                            ..options.clone()
                        })
                        .map(|it| {
                            Arc::unwrap_or_clone(it.coding.expect("an encoding was asked for"))
                        });
                }
            },
        };
        Ok((machine, codes))
    }

    /// The table as it is written, since merging the states of a partial one may make it unstable.
    fn flow_table(
        &self,
        options: &BuildOptions,
    ) -> Result<(Machine, FlowTable, Option<Codes>), Report> {
        let (machine, codes) = match &self.checked().body {
            Body::Table(table) if options.codes.is_empty() => (table.restricted([0]), None),
            _ => self.machine_to_code(options)?,
        };
        if machine.states() > asynchronous::MOST_STATES
            || machine.order.len() > asynchronous::MOST_INPUTS
        {
            let message = format!(
                "a flow table has at most {} states and {} input bits",
                asynchronous::MOST_STATES,
                asynchronous::MOST_INPUTS
            );
            return Err(Diagnostic::new(Code::Limit, message).into());
        } else if !analyze::is_stable(&machine, self.limits())
            .map_err(|it| self.over_limit("analyzing", it))?
        {
            return Err(Report::usage(
                format!("`{}` is no normal flow table", self.name()),
                Some("an input that leads to a state must keep the machine there"),
            ));
        }
        let table = FlowTable::of(&machine);
        Ok((machine, table, codes))
    }

    /// The critical races of a normal flow table under a code, given as (state, binary digits).
    pub fn races(&self, codes: &[(String, String)]) -> Result<Vec<Race>, Report> {
        let (machine, table, codes) =
            self.flow_table(&BuildOptions { codes: codes.to_vec(), ..BuildOptions::default() })?;
        let named = |race: asynchronous::Race| Race {
            input: machine.interface.inputs.show(&specified(&race.letter)),
            transitions: race.transitions.map(|ends| ends.map(|it| machine.state_name(it))),
        };
        Ok(table
            .races(&codes.ok_or_else(|| Report::usage("races need a code for each state", None))?.0)
            .into_iter()
            .map(named)
            .collect())
    }

    fn build_asynchronous(&self, options: &BuildOptions) -> Result<Network, Report> {
        if options.encoding != Encoding::Auto {
            return Err(self.refuses("asynchronous", "its own code, or one from `--codes`"));
        }
        let (machine, table, given) = self.flow_table(options)?;
        let (codes, is_least) = given.map_or_else(|| table.code(self.limits()), |it| (it.0, false));
        if !table.races(&codes).is_empty() {
            let race = self
                .races(&options.codes)
                .map_err(|_| self.internal_error("the code has a race"))?
                .remove(0);
            return Err(Report::usage(
                format!("the code has a critical race: {race}"),
                Some(
                    "`aut analyze --codes` lists them all; without `--codes`, a code that has none is found",
                ),
            ));
        }
        let (bits, interface) = (codes[0].len(), &machine.interface);
        let gates = Gates::two_level(
            [interface.inputs.width() + bits, interface.outputs.width() + bits],
            &table.equations(&codes, self.limits()),
            false,
        );
        let codes = Codes(codes);
        let notes = vec![
            format!(
                "the code has no critical race, and {}{}",
                counted(bits, "bit"),
                if is_least { ", the fewest" } else { "" }
            ),
            "each flip-flop stands for the delay of a feedback wire".to_owned(),
        ];
        Ok(Network {
            notes,
            coding: Some(Arc::new((machine, codes.clone()))),
            ..Network::of(self, self.around(gates, Some(&codes), FlipFlopKind::D), "asynchronous")
        })
    }

    /// Maps the logic of an ordinary build, and the equations as written, each in several forms.
    pub(super) fn build_physical(
        &self,
        kind: Physical,
        options: &BuildOptions,
    ) -> Result<Network, Report> {
        if options.flip_flop != FlipFlopKind::D {
            return Err(Report::usage(
                "physical elements hold their state in delays, and not in this kind of flip-flop",
                None,
            ));
        }
        let ordinary = self.build_with(&BuildOptions {
            basis: None,
            fan_in: None,
            unchecked: true,
            ..options.clone()
        })?;
        let written = (options.method == Method::Auto && !options.needs_machine())
            .then(|| self.flat_equations("building"))
            .transpose()?;
        let (interface, limits) = (&self.checked().interface, self.limits());
        let logics = [(ordinary.network.equations(), ordinary.coding)]
            .into_iter()
            .chain(written.map(|it| (it.completed(), None)));
        let map = |(equations, coding): (Equations, Option<Arc<(Machine, Codes)>>)| {
            let Logic { aig, flip_flops, .. } = Logic::of(&equations);
            let network = match kind {
                Physical::Cores(cores) => cores::build(
                    &synth::terms_from_zero(&equations, limits).ok()?,
                    interface,
                    flip_flops.len(),
                    cores,
                ),
                Physical::Tubes(family) => {
                    let forms = if options.method == Method::Auto {
                        synth::forms(&aig, limits)
                    } else {
                        vec![aig]
                    };
                    let covers = forms.iter().map(|it| {
                        tubes::cover(
                            it,
                            interface.inputs.width(),
                            family,
                            options.fan_in.unwrap_or(4),
                        )
                    });
                    covers
                        .map(|it| {
                            network::Network::around(
                                it,
                                interface,
                                FlipFlopKind::D,
                                flip_flops.clone(),
                            )
                        })
                        .min_by_key(tubes::channels)?
                }
            };
            let is_cores = matches!(kind, Physical::Cores(_));
            Some((
                if is_cores { network.flip_flops.len() } else { tubes::channels(&network) },
                network,
                coding.filter(|_| !is_cores),
            ))
        };
        let (cost, network, coding) = logics
            .filter_map(map)
            .min_by_key(|it| it.0)
            .ok_or_else(|| self.over_limit("the sums of products of", Limit::Nodes))?;
        let mut result = Network {
            basis_cost: Some(cost),
            coding,
            ..Network::of(self, network, ordinary.origin)
        };
        if let Physical::Cores(_) = kind {
            (result.shift, result.time_scale) = (cores::STAGES, cores::STAGES);
            result.notes.push(format!(
                "{}; it takes its input every second tick, and answers two ticks later",
                counted(cost, "core")
            ));
            let mixed = cores::mixed_signals(&result.network);
            result.notes.extend((mixed > 0).then(|| {
                format!(
                    "{} set windings and inhibit windings alike, which needs separate drivers",
                    if mixed == 1 {
                        "1 signal feeds".to_owned()
                    } else {
                        format!("{mixed} signals feed")
                    }
                )
            }));
            let net = self.derived(self.name(), result.network.equations());
            result.proof = (!options.unchecked)
                .then(|| {
                    self.compare_in_time(&net, cores::STAGES, cores::STAGES, false)
                        .and_then(|it| self.must_hold(it))
                })
                .transpose()?;
        } else if tubes::faults(&result.network, |_| String::new()).is_empty() {
            result.notes.push(format!("{}; the wiring rules hold", counted(cost, "input channel")));
            result.proof = (!options.unchecked)
                .then(|| self.prove_network(&result.network, None))
                .transpose()?;
        } else {
            return Err(self.internal_error("the net broke a wiring rule, and was not written"));
        }
        Ok(result)
    }

    fn must_hold(&self, comparison: super::Comparison) -> Result<crate::Proof, Report> {
        match comparison {
            super::Comparison::Holds(proof) => Ok(proof),
            super::Comparison::Fails(_) => {
                Err(self.internal_error("the network failed its check, and was not written"))
            }
        }
    }
}

/// Where each state leads on the input 0. One that leads nowhere stays.
fn on_zero(machine: &Machine) -> Vec<usize> {
    (0..machine.states())
        .map(|state| machine.step(state, &vec![false; machine.order.len()]).1.unwrap_or(state))
        .collect()
}
