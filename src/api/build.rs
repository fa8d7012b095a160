//! From a design to a checked network: which roads to take, and the proof at their end.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Basis, Design, Network};
use crate::boolean;
use crate::classical::Method;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::equations::Equations;
use crate::limit::{Effort, Limit, Limits};
use crate::logic::Body;
use crate::lower::Goal;
use crate::machine::Machine;
use crate::network::{self, FlipFlopKind, GateKind};
use crate::synth::{self, Aim, Candidate, Codes, Encoding, Settings};
use crate::verify::{self, Answer, Pairing, Proof};
use crate::{explore, mapping, minimize};

/// Settings for [`Design::build_with`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// A construction of the classical texts, if not the best that is found.
    pub method: Method,
    /// How to choose the codes of the states.
    pub encoding: Encoding,
    /// A code for each state instead, as (name, binary digits).
    pub codes: Vec<(String, String)>,
    /// Whether every unused code must lead to the initial state.
    pub safe: bool,
    /// The kind of flip-flop.
    pub flip_flop: FlipFlopKind,
    /// What to have little of.
    pub aim: Aim,
    /// How hard to try.
    pub effort: Effort,
    /// The elements to build from, if not the usual gates.
    pub basis: Option<Basis>,
    /// The most inputs of an `and`, `or`, `nand` or `nor`, if not 2.
    pub fan_in: Option<usize>,
    /// Whether to leave out the proof, so that the rest can be timed.
    pub unchecked: bool,
}

impl BuildOptions {
    pub(super) fn needs_machine(&self) -> bool {
        self.encoding != Encoding::Auto
            || !self.codes.is_empty()
            || self.safe
            || self.aim == Aim::Literals
    }

    pub(super) fn mapping(&self) -> Result<Option<mapping::Basis>, Report> {
        if self.fan_in.is_some_and(|it| !(2..=256).contains(&it)) {
            return Err(Report::usage("a fan-in is between 2 and 256", None));
        }
        let basis = self
            .basis
            .clone()
            .map(|it| it.0)
            .or(self.fan_in.map(|_| mapping::Basis::of_gates(&GateKind::USUAL)));
        Ok(basis.map(|basis| mapping::Basis { fan_in: self.fan_in.unwrap_or(2), ..basis }))
    }
}

impl Design {
    /// A small network, checked against the design.
    pub fn build(&self) -> Result<Network, Report> {
        self.build_with(&BuildOptions::default())
    }

    /// As [`Self::build`], with settings.
    ///
    /// ```
    /// use aut::{BuildOptions, Options, Program};
    ///
    /// let program = Program::parse("function f(a, b) = a ^ b;", &Options::default())?;
    /// let mut options = BuildOptions::default();
    /// options.basis = Some(program.basis("nand")?);
    /// let network = program.top()?.build_with(&options)?;
    /// assert!(network.gates_by_kind().iter().all(|(kind, _)| kind == "nand") && network.proof().is_some());
    /// # Ok::<(), aut::Report>(())
    /// ```
    pub fn build_with(&self, options: &BuildOptions) -> Result<Network, Report> {
        let (limits, basis, checked) = (self.limits(), options.mapping()?, self.checked());
        if let Some(Basis(_, Some(kind))) = options.basis {
            return self.build_physical(kind, options);
        } else if options.method != Method::Auto {
            return self.build_by_method(options);
        }
        let settings = Settings {
            encoding: options.encoding,
            memory: options.flip_flop,
            aim: options.aim,
            effort: options.effort,
            is_safe: options.safe,
            has_equations: !matches!(checked.body, Body::Table(_)) && !options.needs_machine(),
            basis: basis.as_ref(),
        };
        let stopped = |limit| self.over_limit("building", limit);
        let mut source = self.equations(Goal::Circuit)?.flattened(limits).map_err(stopped)?;
        // Someone has given a netlist its structure already, and it is often large.
        let may_restructure =
            !matches!(checked.body, Body::Circuit(_)) || options.effort == Effort::High;
        let (machine, codes) = match () {
            () if options.needs_machine() => {
                self.machine_to_code(options).map(|(machine, codes)| (Some(machine), codes))?
            }
            () => (may_restructure.then(|| self.small_machine(&source)).flatten(), None),
        };
        let is_table = matches!(checked.body, Body::Table(_));
        let (written, coded) = rayon::join(
            || {
                source.circuit.label_all();
                let is_wanted = !options.needs_machine()
                    && (!is_table || machine.is_none() || source.circuit.nodes().len() < 200);
                is_wanted.then(|| {
                    Candidate::of_equations(
                        &verify::merge_delays(&mut source, limits).completed(),
                        may_restructure && !is_table,
                        &settings,
                    )
                })
            },
            || {
                machine.as_ref().map(|machine| {
                    Candidate::of_machine(machine, codes.as_ref(), &settings, limits)
                })
            },
        );
        let mut candidates = Vec::from_iter(written);
        match coded {
            Some(Err(_)) if options.needs_machine() => return Err(self.too_large_to_code()),
            coded => candidates.extend(coded.and_then(Result::ok)),
        }
        candidates.extend(self.two_level(&settings).filter(|_| !options.needs_machine()));
        if candidates.is_empty() {
            candidates.push(Candidate::of_equations(
                &verify::merge_delays(&mut source, limits).completed(),
                false,
                &settings,
            ));
        }
        let cost = candidates.iter().map(|it| it.logic.cost()).min().unwrap_or(0);
        let rivals = if options.needs_machine() {
            Vec::new()
        } else {
            self.classical_rivals(machine.as_ref(), cost, &settings)
        };
        candidates.extend(
            rivals
                .iter()
                .map(|it| &it.0)
                .min_by_key(|it| it.logic.cost())
                .filter(|it| 2 * it.logic.cost() <= 3 * cost)
                .map(|it| it.optimized(&settings)),
        );
        let (chosen, network) = synth::best(candidates, rivals, &checked.interface, &settings);
        let proof = (!options.unchecked)
            .then(|| self.prove_network(&network, (!chosen.needs_states).then_some(&source)))
            .transpose()?;
        Ok(Network {
            basis_cost: basis.filter(|_| options.basis.is_some()).map(|it| it.cost(&network.gates)),
            literals: chosen.literals(),
            coding: machine.zip(chosen.codes).map(Arc::new),
            trials: chosen.trials,
            proof,
            ..Network::of(self, network, chosen.name)
        })
    }

    /// `labelled` are the equations that the network was made from gate by gate, if there are any.
    pub(super) fn prove_network(
        &self,
        network: &network::Network,
        labelled: Option<&Equations>,
    ) -> Result<Proof, Report> {
        let pairing = Pairing::same(&network.interface);
        let answer = match labelled {
            Some(source) => {
                verify::miter(source, &network.equations(), &pairing).answer(self.limits())
            }
            None => {
                let source = self
                    .equations_within(Goal::Machine, &self.limits().at_most(1 << 14, 1 << 19))
                    .or_else(|_| self.equations(Goal::Circuit))?;
                verify::miter(&source, &network.equations().without_hints(), &pairing)
                    .answer(self.limits())
            }
        };
        match answer.map_err(|limit| self.over_limit("checking the network of", limit))? {
            Answer::Never(proof) => Ok(proof),
            Answer::Run(_) => {
                Err(self.internal_error("the network failed its check, and was not written"))
            }
        }
    }

    /// The least machine, if it is quickly found and worth coding.
    fn small_machine(&self, flat: &Equations) -> Option<Machine> {
        let limits = self.limits();
        let listed = match &self.checked().body {
            Body::Table(table) => {
                Some(table.restricted([0])).filter(|it| it.states() <= 1 << 14)?
            }
            _ => {
                let equations =
                    self.equations_within(Goal::Machine, &limits.at_most(1 << 14, 1 << 19)).ok()?;
                explore::reduced_machine(
                    &equations,
                    &limits.at_most(
                        ((1 << 22) / flat.circuit.nodes().len()).clamp(1, 1 << 12),
                        1 << 17,
                    ),
                )
                .ok()?
            }
        };
        let quick = Limits {
            conflicts: limits.conflicts / 50,
            gates: limits.gates.min(1 << 17),
            ..limits.at_most(usize::MAX, 1 << 21)
        };
        // Where the equations are far smaller than a table of the machine, no code will win.
        let is_promising = |it: &Machine| {
            it.states() <= synth::MOST_STATES.min(8 + 2 * flat.circuit.nodes().len())
        };
        Some(minimize::least(listed, &quick).ok()?.machine).filter(is_promising)
    }

    fn too_large_to_code(&self) -> Report {
        let message = format!(
            "`{}` is too large for state codes: at most {} states and {} rows of cubes",
            self.name(),
            synth::MOST_STATES,
            synth::MOST_ROWS
        );
        Diagnostic::new(Code::Limit, message).hint("`build` without `--encoding`, `--codes`, `--safe` or `--optimize literals` lists no states").into()
    }

    /// The least machine, or the table as written if the user's codes name its states.
    pub(super) fn machine_to_code(
        &self,
        options: &BuildOptions,
    ) -> Result<(Machine, Option<Codes>), Report> {
        let given: FxHashMap<&str, &str> =
            options.codes.iter().map(|(name, code)| (name.as_str(), code.as_str())).collect();
        let lacking = |machine: &Machine| {
            (0..machine.states())
                .map(|it| machine.state_name(it))
                .find(|name| !given.contains_key(name.as_str()))
        };
        let table = if let Body::Table(table) = &self.checked().body { Some(table) } else { None };
        let machine = match table.map(|it| it.restricted([0])).filter(|it| lacking(it).is_none()) {
            Some(written) => written,
            None => self.minimize()?.least.machine.clone(),
        };
        if machine.states() > synth::MOST_STATES && options.method == Method::Auto {
            return Err(self.too_large_to_code());
        } else if given.is_empty() {
            return Ok((machine, None));
        }
        let known: Vec<String> = table
            .into_iter()
            .chain([&machine])
            .flat_map(|own| (0..own.states()).map(|it| own.state_name(it)))
            .collect();
        let refuse = |message: String| {
            Err(Diagnostic::new(Code::Usage, message)
                .hint("write `--codes idle=00,busy=01`; `aut minimize` shows the states")
                .into())
        };
        for (place, (name, code)) in options.codes.iter().enumerate() {
            if !known.contains(name) {
                return Err(Diagnostic::new(
                    Code::UnknownName,
                    format!("`{}` has no state `{name}`", self.name()),
                )
                .suggest(name, known.iter().map(String::as_str))
                .into());
            } else if code.len() != options.codes[0].1.len()
                || code.len() > synth::MOST_STATES
                || code.bytes().any(|it| !matches!(it, b'0' | b'1'))
            {
                return refuse(format!(
                    "the code `{code}` of `{name}` must be binary digits, as many as in the first code"
                ));
            } else if let Some((other, _)) =
                options.codes[..place].iter().find(|it| it.0 == *name || it.1 == *code)
            {
                return refuse(if other == name {
                    format!("`{name}` is given two codes")
                } else {
                    format!("`{other}` and `{name}` have the same code")
                });
            }
        }
        if let Some(name) = lacking(&machine) {
            return refuse(format!("the state `{name}` has no code"));
        }
        let codes = (0..machine.states())
            .map(|it| {
                given[machine.state_name(it).as_str()]
                    .bytes()
                    .rev()
                    .map(|digit| digit == b'1')
                    .collect()
            })
            .collect();
        Ok((machine, Some(Codes(codes))))
    }

    /// A PLA is too large for a table more often than not, but its terms can still be made fewer first.
    fn two_level(&self, settings: &Settings<'_>) -> Option<Candidate> {
        let Body::Cover(function) = &self.checked().body else { return None };
        let is_possible =
            function.inputs <= boolean::MOST_INPUTS && function.outputs <= boolean::MOST_OUTPUTS;
        let limits = self.limits().at_most(usize::MAX, self.limits().get(Limit::Nodes) / 4);
        let shortest = is_possible
            .then(|| {
                boolean::shortest(
                    function,
                    boolean::Goal { effort: Effort::Low, by_literals: false, shares: 1 },
                    &limits,
                )
            })?
            .ok()?;
        Some(Candidate::of_terms(shortest.terms, &self.checked().interface, settings))
    }
}
