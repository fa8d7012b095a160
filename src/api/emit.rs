//! Machines and networks as text.

use super::{Design, Machine, Network};
use crate::diagnostic::Report;
use crate::formats::{aut, blif, dot, kiss2, table, verilog};
use crate::ports::Type;
use crate::support::listed;
use crate::{network, synth};

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The language itself: a `machine` or a `net`.
    Aut,
    /// Canonical equations, as an `operator` of the language.
    Equations,
    /// One synthesizable Verilog module.
    Verilog,
    /// The Berkeley Logic Interchange Format.
    Blif,
    /// A Graphviz state diagram.
    Dot,
    /// A KISS2 state table.
    Kiss2,
    /// The canonical table, as CSV.
    Csv,
    /// A `machine` of the language with the outputs on its states.
    Moore,
    /// A Graphviz state diagram with the outputs on its states.
    MooreDot,
    /// The transition and reaction matrices, as an `operator` of the language.
    Matrices,
    /// Formulas with predicate quantifiers, as an `operator` of the language.
    Formula,
    /// A regular expression for a one-bit output, as an `operator` of the language.
    Regex,
    /// A PLA that lists the terms of the result and nothing else.
    Pla,
    /// A PLA of type `r`: the false rows.
    PlaR,
    /// A PLA of type `fd`: the true rows and the free ones.
    PlaFd,
    /// A PLA of type `fr`: the true rows and the false ones.
    PlaFr,
    /// A PLA of type `dr`: the free rows and the false ones.
    PlaDr,
    /// A PLA of type `fdr`: all three.
    PlaFdr,
    /// A PLA of type `f`: the true rows.
    PlaF,
    /// Karnaugh maps, as text.
    Karnaugh,
    /// A picture.
    Svg,
    /// Inequalities over 0/1 variables.
    Lp,
    /// Clauses for a SAT solver.
    Dimacs,
}

/// Each format's name, and the extensions that pick it.
const FORMATS: &[(Format, &str, &[&str])] = &[
    (Format::Aut, "aut", &["aut"]),
    (Format::Equations, "equations", &[]),
    (Format::Verilog, "verilog", &["v", "sv"]),
    (Format::Blif, "blif", &["blif"]),
    (Format::Dot, "dot", &["dot", "gv"]),
    (Format::Kiss2, "kiss2", &["kiss2", "kiss"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Moore, "moore", &[]),
    (Format::MooreDot, "moore-dot", &[]),
    (Format::Matrices, "matrices", &[]),
    (Format::Formula, "formula", &[]),
    (Format::Regex, "regex", &[]),
    (Format::Pla, "pla", &["pla"]),
    (Format::PlaF, "pla-f", &[]),
    (Format::PlaR, "pla-r", &[]),
    (Format::PlaFd, "pla-fd", &[]),
    (Format::PlaFr, "pla-fr", &[]),
    (Format::PlaDr, "pla-dr", &[]),
    (Format::PlaFdr, "pla-fdr", &[]),
    (Format::Karnaugh, "karnaugh", &[]),
    (Format::Svg, "svg", &["svg"]),
    (Format::Lp, "lp", &["lp"]),
    (Format::Dimacs, "dimacs", &["cnf", "dimacs"]),
];

impl Format {
    /// The name by which the command line knows it.
    pub fn name(self) -> &'static str {
        FORMATS.iter().find(|it| it.0 == self).expect("every format is listed").1
    }

    /// The file extensions that stand for it, without their dots.
    pub fn extensions(self) -> &'static [&'static str] {
        FORMATS.iter().find(|it| it.0 == self).expect("every format is listed").2
    }

    /// The format with this name or extension, in either case.
    pub fn named(name: &str) -> Option<Self> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(name);
        FORMATS.iter().find(|it| is_it(&it.1) || it.2.iter().any(is_it)).map(|it| it.0)
    }

    pub(super) fn refused(self, what: &str, possible: &[Self]) -> Report {
        let names: Vec<String> = possible.iter().map(|it| format!("`{}`", it.name())).collect();
        Report::usage(
            format!("{what} cannot be written as `{}`", self.name()),
            Some(&format!("pick {}", listed(&names, "or"))),
        )
    }
}

/// Text in some [`Format`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    /// The whole file.
    pub text: String,
    /// What had to be changed to fit the format.
    pub warnings: Report,
}

impl Machine {
    /// The formats that [`Self::emit`] takes.
    pub const FORMATS: &[Format] = &[
        Format::Aut,
        Format::Equations,
        Format::Dot,
        Format::Kiss2,
        Format::Csv,
        Format::Moore,
        Format::MooreDot,
        Format::Matrices,
        Format::Formula,
        Format::Regex,
    ];

    /// Writes the machine.
    pub fn emit(&self, format: Format) -> Result<Emitted, Report> {
        let (machine, limits) = (&self.least.machine, self.design.limits());
        let text = match format {
            Format::Aut | Format::Moore => {
                aut::write_machine(machine, format == Format::Moore, limits)
            }
            Format::Dot | Format::MooreDot => {
                dot::write(machine, format == Format::MooreDot, limits)
            }
            Format::Kiss2 => kiss2::write(machine, limits),
            Format::Csv => table::write(machine, limits),
            Format::Matrices => {
                machine.completed(false, limits).and_then(|it| aut::write_matrices(&it, limits))
            }
            Format::Formula => {
                synth::encode(machine, limits).and_then(|it| aut::write_formula(&it, limits))
            }
            Format::Regex
                if machine.interface.outputs.width() != 1
                    || matches!(machine.interface.outputs[0].kind, Type::Letter(_)) =>
            {
                let hint = "pick a single bit with `--wires NAME`, or with an operator that calls the design";
                return Err(Report::usage(
                    "a regular expression needs a design whose one output is a bit",
                    Some(hint),
                ));
            }
            Format::Regex => {
                machine.completed(false, limits).and_then(|it| aut::write_regex(&it, limits))
            }
            Format::Equations => synth::encode(machine, limits).map(|it| aut::write_equations(&it)),
            _ => return Err(format.refused("a machine", Self::FORMATS)),
        };
        let text = text.map_err(|limit| self.design.over_limit("writing the machine of", limit))?;
        Ok(Emitted { text, warnings: Report::default() })
    }
}

impl Network {
    /// The formats that [`Self::emit`] takes.
    pub const FORMATS: &[Format] = &[Format::Verilog, Format::Blif, Format::Aut, Format::Equations];

    /// Writes the network.
    pub fn emit(&self, format: Format) -> Result<Emitted, Report> {
        self.design.emit_network(&self.network, format)
    }
}

impl Design {
    pub(super) fn emit_network(
        &self,
        network: &network::Network,
        format: Format,
    ) -> Result<Emitted, Report> {
        let mut warnings = Vec::new();
        let text = match format {
            Format::Verilog => verilog::write(network, self.checked().has_memory, &mut warnings),
            Format::Blif => blif::write(network),
            Format::Aut => aut::write_net(network),
            Format::Equations => aut::write_equations(&network.equations()),
            _ => return Err(format.refused("a network", Network::FORMATS)),
        };
        Ok(Emitted { text, warnings: self.loaded.report(warnings) })
    }
}
