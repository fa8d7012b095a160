//! One design, and the machine and network that are made from it.

use std::sync::Arc;

use super::program::Loaded;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::equations::Equations;
use crate::limit::{Limit, Limits};
use crate::logic::{self, Body, DesignId};
use crate::lower::{self, Goal};
use crate::ports::Port;
use crate::verify::Proof;
use crate::{explore, minimize, network, synth};

/// A function, operator, machine, net or set of examples of a [`super::Program`].
#[derive(Clone, Debug)]
pub struct Design {
    pub(super) loaded: Arc<Loaded>,
    pub(super) id: DesignId,
}

/// Gates and flip-flops that have been proved to do all that a [`Design`] specifies.
#[derive(Clone, Debug)]
pub struct Network {
    pub(super) design: Design,
    pub(super) network: network::Network,
    states: Option<usize>,
    proof: Proof,
}

impl Design {
    pub(super) fn checked(&self) -> &logic::Design {
        &self.loaded.program.designs[self.id.index()]
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.loaded.limits
    }

    /// The name, as declared.
    pub fn name(&self) -> &str {
        &self.checked().interface.name
    }

    /// The inputs, in order.
    pub fn inputs(&self) -> &[Port] {
        &self.checked().interface.inputs
    }

    /// The outputs, in order.
    pub fn outputs(&self) -> &[Port] {
        &self.checked().interface.outputs
    }

    /// `work` is what stopped, in words that can be followed by the design's name.
    pub(super) fn over_limit(&self, work: &str, limit: Limit) -> Report {
        let error =
            Diagnostic::over_limit(&format!("{work} `{}`", self.name()), limit, self.limits());
        let span = self.checked().span;
        self.loaded.report([if span.range().is_empty() {
            error
        } else {
            error.label(span, "the limit is reached here")
        }])
    }

    pub(super) fn internal_error(&self, what: &str) -> Report {
        let error =
            Diagnostic::new(Code::Internal, format!("internal error in `{}`: {what}", self.name()));
        error.hint("this is a fault of aut, not of the file; please report it with the file").into()
    }

    pub(super) fn equations(&self, goal: Goal) -> Result<Equations, Report> {
        self.equations_within(goal, self.limits())
    }

    pub(super) fn equations_within(
        &self,
        goal: Goal,
        limits: &Limits,
    ) -> Result<Equations, Report> {
        lower::equations(&self.loaded.program, &self.loaded.sources, self.id, goal, limits)
            .map_err(|it| self.loaded.report([it]))
    }

    /// A small network, checked against the design.
    pub fn build(&self) -> Result<Network, Report> {
        let equations = self.equations(Goal::Circuit)?;
        let tight = synth::limits_for_listing(&equations, self.limits());
        let listable =
            self.equations_within(Goal::Machine, &self.limits().at_most(1 << 14, 1 << 19)).ok();
        let machine = listable.as_ref().and_then(|equations| {
            let listed = match &self.checked().body {
                Body::Table(table) => table.restricted([0]),
                _ => explore::reduced_machine(equations, &tight).ok()?,
            };
            Some(
                minimize::least(listed, &synth::limits_for_minimizing(self.limits())).ok()?.machine,
            )
        });
        let built =
            synth::build(&equations, machine.as_ref().zip(listable.as_ref()), self.limits())
                .map_err(|limit| self.over_limit("building and checking", limit))?;
        let proof = built.proof.ok_or_else(|| {
            self.internal_error("the network failed its check, and was not written")
        })?;
        Ok(Network { design: self.clone(), network: built.network, states: built.states, proof })
    }
}

impl Network {
    /// The number of gates. Each has two inputs, or is an inverter.
    pub fn gates(&self) -> usize {
        self.network.gates.len()
    }

    /// The number of flip-flops.
    pub fn flip_flops(&self) -> usize {
        self.network.flip_flops.len()
    }

    /// The most gates on any path within one tick.
    pub fn depth(&self) -> usize {
        self.network.depth()
    }

    /// The states of the machine that it was encoded from, or `None` if it came straight from the
    /// design's equations.
    pub fn machine_states(&self) -> Option<usize> {
        self.states
    }

    /// How it was checked against the design.
    pub fn proof(&self) -> Proof {
        self.proof
    }
}
