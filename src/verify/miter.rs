//! Two designs side by side, with a signal that says that one fails the other.

use super::Question;
use crate::diagnostic::{Code, Diagnostic};
use crate::equations::{Behaviour, Circuit, Equations, Literal};
use crate::ports::{Interface, Port, Ports, Type};

/// For each port of an implementation, the specification's port of the same name.
pub(crate) struct Pairing {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

impl Pairing {
    /// Each port with itself.
    pub(crate) fn same(interface: &Interface) -> Self {
        Self { inputs: interface.inputs.to_vec(), outputs: interface.outputs.to_vec() }
    }

    pub(crate) fn by_name(
        specification: &Interface,
        implementation: &Interface,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut errors = Vec::new();
        let inputs = pair("input", &specification.inputs, &implementation.inputs, &mut errors);
        let outputs = pair("output", &specification.outputs, &implementation.outputs, &mut errors);
        if errors.is_empty() { Ok(Self { inputs, outputs }) } else { Err(errors) }
    }
}

fn pair(side: &str, wanted: &Ports, given: &Ports, errors: &mut Vec<Diagnostic>) -> Vec<Port> {
    let (wanted_names, given_names) = (wanted.by_name(), given.by_name());
    let lacks = |who: &str, port: &Port| {
        Diagnostic::new(Code::PortsDiffer, format!("the {who} has no {side} `{}`", port.name))
            .hint("ports are matched by name")
    };
    let missing = wanted.iter().filter(|port| !given_names.contains_key(port.name()));
    errors.extend(missing.map(|port| lacks("implementation", port)));
    let partner = |port: &Port| {
        match wanted_names.get(port.name()) {
            Some(&partner) if are_alike(&partner.kind, &port.kind) => return Some(partner.clone()),
            Some(partner) => errors.push(Diagnostic::new(
                Code::PortsDiffer,
                format!("the {side} `{}` is a `{}` in the specification, but a different `{}` in the implementation", port.name, partner.kind, port.kind),
            )),
            None => errors.push(lacks("specification", port)),
        }
        None
    };
    given.iter().filter_map(partner).collect()
}

/// Alphabets need the same letters, but not the same codes.
fn are_alike(one: &Type, other: &Type) -> bool {
    match (one, other) {
        (Type::Letter(one), Type::Letter(other)) => {
            one.letters.len() == other.letters.len()
                && one.letters.iter().all(|it| other.code(it).is_some())
        }
        (Type::Letter(_), _) | (_, Type::Letter(_)) => false,
        _ => one.width() == other.width(),
    }
}

/// The codes of each letter in two alphabets, if they differ.
fn recoding(from: &Type, to: &Type) -> Option<Vec<(u64, u64)>> {
    let (Type::Letter(from), Type::Letter(to)) = (from, to) else { return None };
    let codes: Vec<(u64, u64)> =
        from.letters.iter().filter_map(|it| from.code(it).zip(to.code(it))).collect();
    codes.iter().any(|(from, to)| from != to).then_some(codes)
}

fn recode(circuit: &mut Circuit, bits: &[Literal], from: &Type, to: &Type) -> Vec<Literal> {
    let Some(codes) = recoding(from, to) else { return bits.to_vec() };
    let bit = |place: usize| {
        let ones = codes.iter().filter(|code| code.1 >> place & 1 == 1);
        let cases: Vec<Literal> = ones.map(|code| circuit.equals(bits, code.0)).collect();
        circuit.any(&cases)
    };
    (0..to.width()).map(bit).collect()
}

impl Pairing {
    /// An input of the specification, as the implementation takes it.
    pub(crate) fn translate(&self, implementation: &Interface, inputs: &[bool]) -> Vec<bool> {
        let constants: Vec<Literal> = inputs.iter().copied().map(Literal::constant).collect();
        self.inputs_of(&mut Circuit::new(0), implementation, &constants)
            .into_iter()
            .map(Literal::is_negated)
            .collect()
    }

    fn inputs_of(
        &self,
        circuit: &mut Circuit,
        implementation: &Interface,
        inputs: &[Literal],
    ) -> Vec<Literal> {
        let ports = self.inputs.iter().zip(implementation.inputs.iter());
        ports
            .flat_map(|(from, to)| {
                recode(circuit, &inputs[from.bits.clone()], &from.kind, &to.kind)
            })
            .collect()
    }
}

/// Does the implementation ever differ, or leave open, where the specification says something?
pub(crate) fn miter(
    specification: &Equations,
    implementation: &Equations,
    pairing: &Pairing,
) -> Question {
    let mut circuit = Circuit::new(specification.circuit.input_count());
    let inputs = circuit.inputs();
    let translated = pairing.inputs_of(&mut circuit, &implementation.interface, &inputs);
    let [wanted, given] =
        [(specification, inputs), (implementation, translated)].map(|(side, inputs)| {
            let behaviour = Behaviour { assertions: Vec::new(), ..side.behaviour.clone() };
            behaviour.moved(&circuit.import(&side.circuit, &inputs, &behaviour.roots()))
        });
    let mut has_stopped = Literal::FALSE;
    if given.continues != Literal::TRUE {
        has_stopped = circuit.delay(false, None);
        let next = circuit.or(has_stopped, !given.continues);
        circuit.set_next(has_stopped, next);
    }
    let mut faults = Vec::new();
    for (to, from) in pairing.outputs.iter().zip(implementation.interface.outputs.iter()) {
        let values = recode(&mut circuit, &given.values[from.bits.clone()], &from.kind, &to.kind);
        let is_recoded = recoding(&from.kind, &to.kind).is_some();
        for (place, (bit, value)) in to.bits.clone().zip(values).enumerate() {
            let cares = &given.cares[from.bits.clone()];
            let care = if is_recoded { circuit.all(cares) } else { cares[place] };
            let ways = [circuit.xor(wanted.values[bit], value), !care, has_stopped];
            let fails = circuit.any(&ways);
            faults.push(circuit.and(wanted.cares[bit], fails));
        }
    }
    let bad = circuit.any(&faults);
    Question::new(&circuit, bad, wanted.continues)
}
