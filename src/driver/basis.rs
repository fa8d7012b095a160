//! The elements that a network may be built from.

use std::sync::Arc;

use super::{Design, Loaded};
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::support::listed;
use crate::engines::boolean::PostClass;
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::Values;
use crate::ir::logic::Member;
use crate::ir::network::{Element, GateKind};
use crate::synth::classical::cores::Cores;
use crate::synth::classical::tubes::Family;
use crate::synth::mapping::{self, Cell};

const MOST_ELEMENTS: usize = 256;

/// A complete set of gates or other functions, each with a cost.
#[derive(Clone, Debug)]
pub struct Basis(pub(super) mapping::Basis, pub(super) Option<Physical>);

#[derive(Clone, Copy, Debug)]
pub(super) enum Physical {
    Tubes(Family),
    Cores(Cores),
}

const BUNDLED: [(&str, Physical); 5] = [
    ("tubes", Physical::Tubes(Family::Tubes)),
    ("transistors", Physical::Tubes(Family::Transistors)),
    ("diodes", Physical::Tubes(Family::Diodes)),
    ("cores", Physical::Cores(Cores::Transformer)),
    ("r-cores", Physical::Cores(Cores::Choke)),
];

impl Loaded {
    pub(crate) fn basis(self: &Arc<Self>, names: &str) -> Result<Basis, Report> {
        let bases = &self.program.bases;
        if let Some(&(_, kind)) = BUNDLED
            .iter()
            .find(|&&(name, _)| name == names && bases.iter().all(|own| own.name != names))
        {
            return Ok(Basis(mapping::Basis::of_gates(&GateKind::USUAL), Some(kind)));
        }
        let member = |name: &str| match self.design(name) {
            Ok(design)
                if design.checked().form == crate::ir::logic::Form::Function
                    || !Member::BUILT_IN.contains(&name) =>
            {
                Ok((Member::Design(design.id), 1))
            }
            _ if Member::BUILT_IN.contains(&name.to_ascii_lowercase().as_str()) => {
                Ok((Member::BuiltIn(name.to_ascii_lowercase()), 1))
            }
            _ => {
                let error = Diagnostic::new(
                    Code::UnknownName,
                    format!("`{name}` is no gate, function or basis"),
                )
                .hint(format!("the gates are {}", Member::BUILT_IN.join(", ")));
                Err(error.suggest(
                    name,
                    bases
                        .iter()
                        .map(|it| it.name.as_str())
                        .chain(Member::BUILT_IN)
                        .chain(BUNDLED.map(|(name, _)| name)),
                ))
            }
        };
        let members = match bases.iter().find(|it| it.name == names) {
            Some(declared) => declared.members.clone(),
            None => names.split(',').map(|name| member(name.trim())).collect::<Result<_, _>>()?,
        };
        if members.len() > MOST_ELEMENTS {
            return Err(Diagnostic::new(
                Code::Limit,
                format!("a basis has at most {MOST_ELEMENTS} elements"),
            )
            .into());
        }
        let mut basis = mapping::Basis::of_gates(&[]);
        for (member, cost) in members {
            let kind = match member {
                Member::BuiltIn(name) => GateKind::named(&name).ok_or(name == "1"),
                Member::Design(id) => match (Design { loaded: self.clone(), id }).element()? {
                    element if element.pins == 0 => Err(element.table != 0),
                    element => {
                        basis.elements.push(element);
                        Ok(GateKind::Element(basis.elements.len() - 1))
                    }
                },
            };
            kind.map_or_else(
                |value| basis.constants[usize::from(value)] = true,
                |kind| basis.cells.push(Cell { kind, cost }),
            );
        }
        let classes: Vec<String> = basis.classes().iter().map(PostClass::to_string).collect();
        if !classes.is_empty() {
            let message = format!(
                "the basis `{names}` is not complete: all of it lies in {}",
                listed(&classes, "and in")
            );
            return Err(Report::usage(
                message,
                Some(
                    "add an element from outside each class; `aut analyze FILE --complete NAMES` shows the classes",
                ),
            ));
        }
        Ok(Basis(basis, None))
    }
}

impl Design {
    pub(super) fn element(&self) -> Result<Element, Report> {
        let equations = self.flat_equations("the element")?;
        let (circuit, pins) = (&equations.circuit, equations.circuit.input_count());
        let (&[value], true) = (
            &equations.behaviour.values[..],
            circuit.delays.is_empty() && pins <= Element::MOST_PINS,
        ) else {
            let hint = format!(
                "an element has one output bit, at most {} input bits, and no memory",
                Element::MOST_PINS
            );
            return Err(Report::usage(
                format!("`{}` cannot be an element of a basis", self.name()),
                Some(&hint),
            ));
        };
        let mut values = Values::new(circuit);
        circuit
            .inputs()
            .into_iter()
            .zip(VARIABLES)
            .for_each(|(input, table)| values.set(input, table));
        values.settle();
        if values.get(equations.behaviour.cares[0]) != u64::MAX {
            return Err(Report::usage(
                format!("`{}` has free rows, so it cannot be an element of a basis", self.name()),
                None,
            ));
        }
        Ok(Element::new(self.name(), pins, |row| values.get(value) >> row & 1 == 1))
    }
}
