//! `build`.

use std::path::Path;

use aut::{
    Basis, Bound, BuildOptions, ContactCircuit, Design, EmitOptions, FlipFlopKind, Format, Method,
    MinimizeOptions, Network, Program, Report,
};

use super::arguments::{Controls, Output, Source, Synthesis};
use super::json::Named;
use super::json::results::{Built, Trial};
use super::make::{Made, Preview};
use super::verdict::split_name;
use super::{Reply, Session, counted, json};

/// A longer code table is left to the JSON.
const MOST_CODES: usize = 32;

/// What is to be made of a design. It is checked before the work starts.
pub(super) struct Order<'a> {
    synthesis: &'a Synthesis,
    output: &'a Output,
    format: Option<Format>,
    controls: EmitOptions,
    is_contacts: bool,
}

impl<'a> Order<'a> {
    pub(super) fn new(
        command: &str,
        synthesis: &'a Synthesis,
        controls: &Controls,
        output: &'a Output,
    ) -> Result<Self, Report> {
        let is_contacts = synthesis.is_for_contacts();
        let formats = [Network::FORMATS, &[Format::Rtl, Format::Truth]].concat();
        let format =
            output.format(command, if is_contacts { ContactCircuit::FORMATS } else { &formats })?;
        let controls = controls.options(format, synthesis.emit_options())?;
        Ok(Self { synthesis, output, format, controls, is_contacts })
    }

    /// Whether the result goes to standard output.
    pub(super) fn is_printed(&self) -> bool {
        self.format.is_some() && self.output.path.is_none()
    }
}

impl Session {
    pub(super) fn build(
        &mut self,
        source: &Source,
        synthesis: &Synthesis,
        controls: &Controls,
        output: &Output,
    ) -> Result<Reply, Report> {
        let order = Order::new("build", synthesis, controls, output)?;
        let program = self.load(&source.file.path)?;
        let design = source.pick(&program)?;
        let mut grounds = design.grounds_with(&order.controls);
        if synthesis.unchecked && !order.is_contacts {
            (grounds.outputs, grounds.ticks) = (Vec::new(), Some(0));
        }
        let footing = self.footing(grounds)?;
        self.build_design(&program, &design, &order, &footing)
    }

    /// `footing` goes into the summary.
    pub(super) fn build_design(
        &mut self,
        program: &Program,
        design: &Design,
        order: &Order<'_>,
        footing: &str,
    ) -> Result<Reply, Report> {
        let &Order { synthesis, output, format, ref controls, is_contacts } = order;
        if is_contacts {
            return self.build_contacts(design, synthesis, footing, output, format);
        } else if format == Some(Format::Rtl) {
            return self.build_rtl(design, synthesis, controls, footing, output);
        }
        let mut options = BuildOptions::default();
        options.method = match synthesis.method {
            Method::Auto if synthesis.clockless => Method::Asynchronous,
            Method::Auto if synthesis.strips.is_some() => Method::Lupanov,
            method => method,
        };
        (options.encoding, options.codes, options.safe, options.flip_flop) =
            (synthesis.encoding, synthesis.codes.clone(), synthesis.safe, synthesis.flip_flop);
        (options.aim, options.effort, options.fan_in, options.unchecked) =
            (synthesis.optimize, synthesis.effort.into(), synthesis.fan_in, synthesis.unchecked);
        options.max_levels = synthesis.max_levels;
        options.strips = synthesis.strips;
        options.basis =
            synthesis.basis.as_deref().map(|names| self.basis(program, names)).transpose()?;
        if synthesis.compare {
            return super::methods::compare(design, Some(options), footing);
        }
        let network = design.build_with(&options)?;
        let mut summary = format!("{}: {}{footing}", design.name(), summary(&network, &options));
        summary += &super::minimize::dropped(&design.unreachable_states());
        if format.is_none() || output.path.is_some() {
            summary += &coding(&network);
        }
        summary += &super::acceptor::verdict(design, network.satisfiability());
        let json = json::of(&built(design.name(), &network));
        let is_plain = options.basis.is_none()
            && options.method == Method::Auto
            && options.flip_flop == FlipFlopKind::D;
        let preview = Preview::of(
            if is_plain { Format::Equations } else { Format::Aut },
            (network.gates() + network.flip_flops()) / 4,
        );
        let steps = || match format {
            Some(Format::KicadPcb) => network.explain_placement(),
            _ => working(design, &network),
        };
        let working = output.explain.then(steps).transpose()?;
        let emit = &|format| network.emit_with(format, controls);
        let made = Made { summary, json, working, emit, preview };
        self.deliver(super::studies::with_strips(made, design, synthesis.strips)?, output, format)
    }

    fn basis(&mut self, program: &Program, names: &str) -> Result<Basis, Report> {
        let (path, name) = split_name(Path::new(names));
        if !path.extension().is_some_and(|it| it.eq_ignore_ascii_case("aut")) {
            return program.basis(names);
        }
        self.options.ignore_unknown_defines = true;
        let library = self.load(path)?;
        let lacking = || {
            Report::usage(
                format!("`{}` declares no basis", path.display()),
                Some("write `basis NAME = { nand = 2, not = 1 };`"),
            )
        };
        library.basis(name.or(library.bases().pop()).ok_or_else(lacking)?)
    }
}

fn working(design: &Design, network: &Network) -> Result<aut::Working, Report> {
    let minimization = design.minimization(&MinimizeOptions::default())?;
    let mut working = super::words::after_subsets(design, minimization);
    working.append(network.working().clone());
    working.append(network.excitation()?);
    working.append(network.bound().map(Bound::working).unwrap_or_default());
    Ok(working)
}

fn built<'a>(design: &'a str, network: &'a Network) -> Built<'a> {
    let trial =
        |own: &aut::Trial| Trial { name: own.name, flip_flops: own.flip_flops, cost: own.cost };
    let bound =
        |of_logic: bool| network.bound().filter(|it| it.is_of_logic() == of_logic).map(Bound::cost);
    Built {
        design,
        gates: network.gates(),
        flip_flops: network.flip_flops(),
        depth: network.depth(),
        ands: network.ands(),
        cost: network.cost(),
        minimal: network.is_minimal(),
        lower_bound: bound(false),
        logic_bound: bound(true),
        literals: network.literals(),
        channels: network.channels(),
        estimate: network.estimate(),
        shift: network.shift(),
        time_scale: network.time_scale(),
        notes: network.notes(),
        elements: Named(network.gates_by_kind()),
        flip_flop: network.flip_flop_kind().name(),
        origin: network.origin(),
        codes: Named(network.codes()),
        trials: network.trials().iter().map(trial).collect(),
        proof: network.proof().map(|proof| proof.to_string()),
        satisfiability: network.satisfiability().map(Into::into),
    }
}

fn summary(network: &Network, options: &BuildOptions) -> String {
    let memory = match network.flip_flop_kind() {
        FlipFlopKind::D => "flip-flop".to_owned(),
        kind => format!("{} flip-flop", kind.name().to_uppercase()),
    };
    let cost = network
        .literals()
        .map_or_else(|| format!("cost {}", network.cost()), |it| counted(it, "literal"));
    let origin = match network.codes().len() {
        0 | 1 => String::new(),
        states => format!(", from a machine of {states} states"),
    };
    let mut text = format!(
        "{}, {}, depth {}, {cost}{origin}\n",
        counted(network.gates(), "gate"),
        counted(network.flip_flops(), &memory),
        network.depth()
    );
    if options.basis.is_some() && network.gates() > 0 {
        text += &format!(
            "elements: {}\n",
            network
                .gates_by_kind()
                .iter()
                .map(|(name, count)| format!("{count} {name}"))
                .collect::<Vec<_>>()
                .join(", ")
        );
    }
    text.extend(network.bound().map(|bound| format!("{bound}\n")));
    text.extend(network.notes().iter().map(|note| format!("{note}\n")));
    text.extend(
        network
            .estimate()
            .map(|it| format!("estimate: {it}, which is ρ·2^n/n and holds only as n grows\n")),
    );
    text + &checked(network.proof())
}

pub(super) fn checked(proof: Option<aut::Proof>) -> String {
    proof.map_or("NOT checked against the source\n".to_owned(), |proof| {
        format!("checked against the source {proof}\n")
    })
}

fn coding(network: &Network) -> String {
    let (mut text, codes) = (String::new(), network.codes());
    if network.trials().len() > 1 && network.trials().iter().any(|it| it.flip_flops > 0) {
        text += &format!(
            "\n  tried       flip-flops  {}\n",
            if network.literals().is_some() { "literals" } else { "    cost" }
        );
        for trial in network.trials() {
            text += &format!(
                "  {:<12}{:>10}{:>10}{}\n",
                trial.name,
                trial.flip_flops,
                trial.cost,
                if trial.name == network.origin() { "  chosen" } else { "" }
            );
        }
    }
    if (2..=MOST_CODES).contains(&codes.len()) {
        let width = codes.iter().map(|(state, _)| state.chars().count()).max().unwrap_or(0).max(5);
        text += &format!("\n  {:width$}  code\n", "state");
        text.extend(codes.iter().map(|(state, code)| format!("  {state:width$}  {code}\n")));
    }
    text
}
