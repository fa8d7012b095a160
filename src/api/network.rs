//! What `build` makes.

use super::{BuildOptions, Design, Emitted, Format, Satisfiability};
use crate::base::diagnostic::Report;
use crate::base::working::Working;
use crate::driver::{Bound, Built};
use crate::formats::EmitOptions;
use crate::ir::network::FlipFlopKind;
use crate::synth::classical::tubes;
use crate::synth::{FLIP_FLOP_COST, Trial};
use crate::verify::Proof;

/// Gates and flip-flops that do all that a [`Design`] specifies.
#[derive(Clone, Debug)]
pub struct Network(Built);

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
        self.0.build_with(options).map(Network)
    }
}

impl Network {
    /// The formats that [`Self::emit`] takes.
    /// A network without memory can also be written as [`Format::Truth`].
    pub const FORMATS: &[Format] = Built::FORMATS;

    /// The inputs of all its gates, but for wired cells and the inverters of the design's inputs.
    pub fn channels(&self) -> usize {
        tubes::channels(&self.0.network)
    }

    /// For a construction from a truth table: Lupanov's estimate ρ·2^n/n for the cost of almost any logic with
    /// so many inputs and outputs. It is a limit as n grows, and no bound.
    pub fn estimate(&self) -> Option<usize> {
        self.0.estimate
    }

    /// The parameters of its method, and what else a reader should know, in words.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The steps of its method, and of its encoding. Empty if they have none to show.
    pub fn working(&self) -> &Working {
        &self.0.working
    }

    /// The ticks by which its outputs come late: 0, unless every element delays.
    pub fn shift(&self) -> usize {
        self.0.shift
    }

    /// The ticks that it takes for each tick of the design: 1, unless every element delays.
    pub fn time_scale(&self) -> usize {
        self.0.time_scale
    }

    /// The number of gates, inverters included.
    pub fn gates(&self) -> usize {
        self.0.network.gates.len()
    }

    /// Each kind of gate in it, with their number.
    pub fn gates_by_kind(&self) -> Vec<(String, usize)> {
        let mut counts = std::collections::BTreeMap::new();
        self.0.network.gates.iter().for_each(|gate| {
            *counts.entry(gate.kind.name(&self.0.network.elements)).or_default() += 1
        });
        counts.into_iter().map(|(name, count)| (name.to_owned(), count)).collect()
    }

    /// The number of flip-flops.
    pub fn flip_flops(&self) -> usize {
        self.0.network.flip_flops.len()
    }

    /// Their kind.
    pub fn flip_flop_kind(&self) -> FlipFlopKind {
        self.0.network.memory
    }

    /// The most gates on any path within one tick.
    pub fn depth(&self) -> usize {
        self.0.network.depth()
    }

    /// The two-input "and" gates that its gates come to, when inverters are free.
    pub fn ands(&self) -> usize {
        self.0.network.ands()
    }

    /// In a basis, the cost of its elements. Otherwise [`Self::ands`], plus four for each flip-flop.
    pub fn cost(&self) -> usize {
        self.0.basis_cost.unwrap_or_else(|| self.ands() + FLIP_FLOP_COST * self.flip_flops())
    }

    /// What is proved of the least cost. Only a design of at most six inputs and flip-flops gets one.
    pub fn bound(&self) -> Option<&Bound> {
        self.0.bound.as_ref()
    }

    /// Whether it has no flip-flops, and it is proved that no other such network costs less.
    pub fn is_minimal(&self) -> bool {
        self.bound().is_some_and(|it| it.is_reached() && !it.is_of_logic())
    }

    /// Its literals, if it was built for the fewest.
    pub fn literals(&self) -> Option<usize> {
        self.0.literals
    }

    /// The name of the trial that won.
    pub fn origin(&self) -> &'static str {
        self.0.origin
    }

    /// The ways of building it that were tried. The more promising ones got more work.
    pub fn trials(&self) -> &[Trial] {
        &self.0.trials
    }

    /// The states of the machine that it was made from, each with its code, the last flip-flop first.
    /// Empty if it came straight from the design's equations.
    pub fn codes(&self) -> Vec<(String, String)> {
        let Some((machine, codes)) = self.0.coding.as_deref() else { return Vec::new() };
        (0..machine.states())
            .map(|state| (machine.state_name(state), codes.digits(state)))
            .collect()
    }

    /// The coded transition table, the excitation table, a map and an equation for each input of each flip-flop,
    /// and where this network's unused codes lead. It is empty without flip-flops, and takes up to 10 of them and input bits.
    pub fn excitation(&self) -> Result<crate::base::working::Working, Report> {
        self.0.excitation()
    }

    /// How it was checked against the design. `None` only if the check was turned off.
    pub fn proof(&self) -> Option<Proof> {
        self.0.proof
    }

    /// As [`Machine::satisfiability`](crate::Machine::satisfiability), but only where it costs nothing: if the design leaves nothing
    /// open, and is proved equal to a constant.
    pub fn satisfiability(&self) -> Option<Satisfiability> {
        self.0.satisfiability()
    }

    /// The steps by which its packages get their places in [`Format::KicadPcb`].
    pub fn explain_placement(&self) -> Result<Working, Report> {
        self.0.explain_placement()
    }

    /// Writes the network.
    pub fn emit(&self, format: Format) -> Result<Emitted, Report> {
        self.emit_with(format, &EmitOptions::default())
    }

    /// As [`Self::emit`], with the user's clock and reset.
    ///
    /// ```
    /// use aut::{EmitOptions, Format, Options, Program, ResetKind};
    ///
    /// let program = Program::parse("operator f(a) -> (z) { z = a(t - 1); }", &Options::default())?;
    /// let mut options = EmitOptions::default();
    /// options.reset_kind = ResetKind::AsyncLow;
    /// let module = program.top()?.build()?.emit_with(Format::Verilog, &options)?;
    /// assert!(module.text.contains("always @(posedge clk or negedge rst_n)"));
    /// # Ok::<(), aut::Report>(())
    /// ```
    pub fn emit_with(&self, format: Format, options: &EmitOptions) -> Result<Emitted, Report> {
        self.0.emit(format, options)
    }
}
