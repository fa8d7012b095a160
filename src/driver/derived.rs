//! Designs that are made from others: in series, side by side, unrolled, or on another time scale.

use std::sync::Arc;

use super::program::Loaded;
use super::{Comparison, Design};
use crate::base::diagnostic::{Code, Diagnostic, Report, Span};
use crate::base::limit::Limit;
use crate::base::ports::{Interface, Ports, Type};
use crate::formats::Namer;
use crate::ir::equations::{Aig, Behaviour, Circuit, Equations, Literal, Statement};
use crate::ir::logic::{self, Body, DesignId, Form, Netlist, ROOT};

/// Copies the logic of one tick into another circuit, again and again.
struct Ticks {
    aig: Aig,
    outputs: usize,
    state: Vec<Literal>,
    /// Whether all is specified so far.
    is_alive: Literal,
}

impl Ticks {
    fn new(Equations { circuit, behaviour, .. }: &Equations, state: Vec<Literal>) -> Self {
        let nexts = circuit.delays.iter().map(|it| it.next);
        let mut roots = [&behaviour.values[..], &behaviour.cares, &[behaviour.continues]].concat();
        roots.extend(nexts);
        Self {
            aig: Aig::of(circuit, &roots),
            outputs: behaviour.values.len(),
            state,
            is_alive: Literal::TRUE,
        }
    }

    /// The values and the cares of one more tick.
    fn next(&mut self, circuit: &mut Circuit, inputs: &[Literal]) -> (Vec<Literal>, Vec<Literal>) {
        let mut values = self.aig.copy_into(circuit, &[inputs, &self.state].concat());
        self.state = values.split_off(2 * self.outputs + 1);
        let cares = values[self.outputs..2 * self.outputs]
            .iter()
            .map(|&it| circuit.and(it, self.is_alive))
            .collect();
        self.is_alive = circuit.and(self.is_alive, values[2 * self.outputs]);
        values.truncate(self.outputs);
        (values, cares)
    }
}

fn delays_like(circuit: &mut Circuit, source: &Circuit) -> Vec<Literal> {
    source
        .delays
        .iter()
        .map(|it| circuit.latch((!it.is_unset).then_some(it.initial), it.name.clone()))
        .collect()
}

impl Design {
    /// Another design of the same program.
    pub(super) fn sibling(&self, design: logic::Design) -> Design {
        let mut program = self.loaded.program.clone();
        program.designs.push(design);
        self.in_program(DesignId::new(program.designs.len() - 1), program)
    }

    /// A design of a changed copy of the program.
    pub(super) fn in_program(&self, id: DesignId, program: logic::Program) -> Design {
        let Loaded { sources, limits, strategies, .. } = &*self.loaded;
        let (sources, strategies, warnings) =
            (sources.clone(), strategies.clone(), Report::default());
        let loaded = Loaded { program, sources, limits: *limits, warnings, strategies };
        Design { loaded: Arc::new(loaded), id }
    }

    pub(super) fn derived(&self, name: &str, equations: Equations) -> Design {
        self.sibling(self.derivation(name, equations))
    }

    fn derivation(
        &self,
        name: &str,
        Equations { interface, circuit, behaviour }: Equations,
    ) -> logic::Design {
        let has_memory = !circuit.delays.is_empty();
        let body = Body::Circuit(Netlist { circuit, behaviour, wires: Vec::new() });
        logic::Design {
            interface: Interface { name: name.to_owned(), ..interface },
            span: self.checked().span,
            form: Form::Operator,
            has_memory,
            body,
            unwatched: Vec::new(),
            acceptor: None,
        }
    }

    fn ticks_of(&self, count: usize) -> Result<Equations, Report> {
        let equations = self.flat_equations("unrolling")?;
        let size = equations.circuit.nodes().len() + equations.behaviour.values.len();
        self.limits()
            .admit(Limit::Gates, size.saturating_mul(count))
            .map_err(|it| self.over_limit("unrolling", it))
            .map(|()| equations)
    }

    pub(crate) fn unrolled(&self, ticks: usize) -> Result<Design, Report> {
        let old = &self.checked().interface;
        if ticks == 0 {
            return Err(Report::usage(
                format!("`{}` can be unrolled for 1 tick or more", old.name),
                None,
            ));
        }
        let width = old.inputs.width().max(old.outputs.width()).max(1).saturating_mul(ticks);
        self.limits().admit(Limit::Width, width).map_err(|it| self.over_limit("unrolling", it))?;
        let (equations, mut namer) =
            (self.ticks_of(ticks)?, Namer::avoiding(old.ports().map(|it| it.name())));
        let [inputs, outputs] = [&old.inputs, &old.outputs].map(|side| {
            let mut ports = Ports::default();
            for port in side.iter() {
                match port.kind {
                    Type::Bit => ports.push(&port.name, Type::Word(ticks)),
                    _ => (1..=ticks).for_each(|tick| {
                        ports.push(
                            &namer.exactly(&format!("{}_{tick}", port.name)),
                            port.kind.clone(),
                        )
                    }),
                }
            }
            ports
        });
        let places = |side: &Ports, tick: usize| {
            side.iter()
                .flat_map(|port| {
                    port.bits
                        .clone()
                        .map(move |bit| bit + port.bits.start * (ticks - 1) + tick * port.width())
                })
                .collect::<Vec<_>>()
        };
        let (mut circuit, mut behaviour) =
            (Circuit::new(inputs.width()), Behaviour::total(vec![Literal::FALSE; outputs.width()]));
        let mut copies = Ticks::new(
            &equations,
            equations.circuit.delays.iter().map(|it| Literal::constant(it.initial)).collect(),
        );
        for tick in 0..ticks {
            let (values, cares) = copies.next(
                &mut circuit,
                &places(&old.inputs, tick).into_iter().map(Literal::input).collect::<Vec<_>>(),
            );
            for (place, own) in
                places(&old.outputs, tick).into_iter().zip(values.into_iter().zip(cares))
            {
                (behaviour.values[place], behaviour.cares[place]) = own;
            }
        }
        let interface = Interface { name: String::new(), inputs, outputs };
        let mut design =
            self.derivation(&old.name, Equations::new(interface, &circuit, &behaviour));
        let reason = "the design is unrolled";
        let properties =
            self.written_properties().into_iter().chain(self.unwatched().map(|(it, _)| it));
        design.unwatched = properties.map(|origin| (origin.clone(), reason)).collect();
        Ok(self.sibling(design))
    }

    /// The equations of a design that is to be joined to this one, as its callee number `place`.
    fn operand(&self, side: &Design, place: usize) -> Result<Equations, Report> {
        let mut equations = side.flat_watched_equations("composing")?;
        let (name, nowhere) = (side.name().into(), Span::new(ROOT, 0..0));
        for (_, origin) in equations.behaviour.conditions_mut() {
            // The places of another program mean nothing in this one.
            if !Arc::ptr_eq(&self.loaded.sources, &side.loaded.sources) {
                let words = Statement::Described(side.text_of(origin).into());
                *origin = origin.described(words, nowhere);
            }
            if place > 0 && origin.statement != Statement::Letters {
                *origin = origin.through(&name, "", nowhere, usize::MAX - place);
            }
        }
        Ok(equations)
    }

    fn joined(&self, other: &Design, name: &str, equations: Equations) -> Design {
        let mut design = self.derivation(name, equations);
        let others =
            other.unwatched().filter(|_| Arc::ptr_eq(&self.loaded.sources, &other.loaded.sources));
        design.unwatched = self.unwatched().chain(others).cloned().collect();
        self.sibling(design)
    }

    pub(crate) fn then(&self, next: &Design) -> Result<Design, Report> {
        let (first, second) = (self.operand(self, 0)?, self.operand(next, 1)?);
        let (given, taken) = (&first.interface.outputs, &second.interface.inputs);
        if given.iter().map(|port| &port.kind).ne(taken.iter().map(|port| &port.kind)) {
            let kinds = |ports: &Ports| {
                ports.iter().map(|it| it.kind.to_string()).collect::<Vec<_>>().join(", ")
            };
            let message = format!(
                "`{}` gives ({}), but `{}` takes ({})",
                self.name(),
                kinds(given),
                next.name(),
                kinds(taken)
            );
            return Err(Diagnostic::new(Code::PortsDiffer, message).into());
        }
        let mut circuit = first.circuit.clone();
        let own = second.behaviour.moved(&circuit.import(
            &second.circuit,
            &first.behaviour.values,
            &second.behaviour.roots(),
        ));
        let is_given =
            circuit.all(&[&first.behaviour.cares[..], &[first.behaviour.admissible]].concat());
        let mut behaviour = Behaviour {
            values: own.values.clone(),
            cares: own.cares.iter().map(|&it| circuit.and(it, is_given)).collect(),
            admissible: circuit.and(own.admissible, is_given),
            continues: circuit.all(&[own.continues, first.behaviour.continues, is_given]),
            ..first.behaviour
        };
        behaviour.inherit(&own);
        let interface = Interface {
            outputs: appended(&first.interface.inputs, Ports::default(), &second.interface.outputs),
            ..first.interface
        };
        Ok(self.joined(
            next,
            &format!("{}_then_{}", self.name(), next.name()),
            Equations::new(interface, &circuit, &behaviour),
        ))
    }

    pub(crate) fn beside(&self, other: &Design) -> Result<Design, Report> {
        let sides = [self.operand(self, 0)?, self.operand(other, 0)?];
        let (mut inputs, mut read) = (Ports::default(), [Vec::new(), Vec::new()]);
        for (side, read) in sides.iter().zip(&mut read) {
            for port in side.interface.inputs.iter() {
                let place =
                    inputs.iter().position(|it| it.name == port.name).unwrap_or(inputs.len());
                if place == inputs.len() {
                    inputs.push(&port.name, port.kind.clone());
                } else if inputs[place].kind != port.kind {
                    return Err(Diagnostic::new(
                        Code::PortsDiffer,
                        format!("the input `{}` has two types", port.name),
                    )
                    .into());
                }
                read.extend(inputs[place].bits.clone().map(Literal::input));
            }
        }
        let mut circuit = Circuit::new(inputs.width());
        let [one, two] = [0, 1].map(|side| {
            let Equations { circuit: own, behaviour, .. } = &sides[side];
            behaviour.moved(&circuit.import(own, &read[side], &behaviour.roots()))
        });
        let admissible = circuit.and(one.admissible, two.admissible);
        let cares =
            one.cares.iter().chain(&two.cares).map(|&it| circuit.and(it, admissible)).collect();
        let mut behaviour = Behaviour {
            values: [&one.values[..], &two.values].concat(),
            cares,
            admissible,
            continues: circuit.and(one.continues, two.continues),
            ..one
        };
        behaviour.inherit(&two);
        let outputs = sides.iter().fold(Ports::default(), |ports, side| {
            appended(&inputs, ports, &side.interface.outputs)
        });
        let name = format!("{}_beside_{}", self.name(), other.name());
        let interface = Interface { name: String::new(), inputs, outputs };
        Ok(self.joined(other, &name, Equations::new(interface, &circuit, &behaviour)))
    }

    pub(crate) fn compare_in_time(
        &self,
        implementation: &Design,
        shift: usize,
        time_scale: usize,
        by_position: bool,
    ) -> Result<Comparison, Report> {
        match (shift, time_scale) {
            (_, 0) => Err(Report::usage("a time scale is 1 or more", None)),
            (0, 1) => self.compare(implementation, by_position),
            _ => self
                .late(shift / time_scale)?
                .compare(&implementation.sampled(time_scale, shift % time_scale)?, by_position),
        }
    }

    /// `ticks` ticks in one, with the outputs of one of them.
    fn sampled(&self, ticks: usize, shown: usize) -> Result<Design, Report> {
        let equations = self.ticks_of(ticks)?;
        let mut circuit = Circuit::new(equations.circuit.input_count());
        let (delays, given) = (delays_like(&mut circuit, &equations.circuit), circuit.inputs());
        let resting =
            Vec::from_iter(equations.interface.inputs.resting_bits().map(Literal::constant));
        let mut copies = Ticks::new(&equations, delays.clone());
        let (values, cares) = (0..ticks)
            .map(|tick| copies.next(&mut circuit, if tick == 0 { &given } else { &resting }))
            .collect::<Vec<_>>()
            .swap_remove(shown);
        delays
            .into_iter()
            .zip(copies.state)
            .for_each(|(delay, next)| circuit.set_next(delay, next));
        let behaviour = Behaviour { cares, continues: copies.is_alive, ..Behaviour::total(values) };
        Ok(self.derived(self.name(), Equations::new(equations.interface, &circuit, &behaviour)))
    }

    /// What is due from earlier ticks stays due, whatever is assumed of the later inputs.
    fn late(&self, ticks: usize) -> Result<Design, Report> {
        let Equations { interface, mut circuit, behaviour } = self.ticks_of(ticks)?;
        let [has_stopped, _] = circuit.ever(!behaviour.continues);
        let mut is_valid = Literal::TRUE;
        for port in interface.inputs.iter() {
            if let Type::Letter(alphabet) = &port.kind {
                let bits: Vec<Literal> = port.bits.clone().map(Literal::input).collect();
                let cases: Vec<Literal> =
                    alphabet.codes.iter().map(|&code| circuit.equals(&bits, code)).collect();
                let is_letter = circuit.any(&cases);
                is_valid = circuit.and(is_valid, is_letter);
            }
        }
        let values = behaviour
            .values
            .iter()
            .map(|&value| (0..ticks).fold(value, |it, _| circuit.delayed(false, it)))
            .collect();
        let mut late_cares = rustc_hash::FxHashMap::default();
        let mut care = |own: Literal| {
            let own = circuit.and(own, !has_stopped);
            let own = (0..ticks).fold(own, |it, _| circuit.delayed(false, it));
            circuit.and(own, is_valid)
        };
        let cares = behaviour
            .cares
            .iter()
            .map(|&own| *late_cares.entry(own).or_insert_with(|| care(own)))
            .collect();
        let (admissible, continues) = (is_valid, is_valid);
        let behaviour = Behaviour { cares, admissible, continues, ..Behaviour::total(values) };
        Ok(self.derived(self.name(), Equations::new(interface, &circuit, &behaviour)))
    }
}

/// More outputs, with a number after any name that is taken.
fn appended(inputs: &Ports, mut outputs: Ports, more: &Ports) -> Ports {
    let mut namer = Namer::avoiding(inputs.iter().chain(outputs.iter()).map(|it| it.name()));
    more.iter().for_each(|port| outputs.push(&namer.exactly(&port.name), port.kind.clone()));
    outputs
}
