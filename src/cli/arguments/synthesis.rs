//! The options of `build`.

use std::sync::LazyLock;

use clap::Args;

use super::{Effort, definition, one_of};

const PROPERTIES: &str = "Properties";
const CODES: &str = "States and memory";
const STUDY: &str = "For study";

#[derive(Args)]
pub(in crate::cli) struct Synthesis {
    /// What to have little of
    #[arg(long, value_name = "MEASURE", default_value = "area", value_parser = one_of(aut::Aim::ALL, aut::Aim::name))]
    pub(in crate::cli) optimize: aut::Aim,
    /// How hard to try
    #[arg(long, default_value = "default")]
    pub(in crate::cli) effort: Effort,
    /// The elements: `nand`, `and,xor,1`, a declared basis, FILE:NAME, contacts, tubes, transistors, diodes, cores or r-cores
    #[arg(long, value_name = "BASIS")]
    pub(in crate::cli) basis: Option<String>,
    /// The most inputs of an and, or, nand or nor [default: 2]
    #[arg(long, value_name = "N")]
    pub(in crate::cli) fan_in: Option<usize>,
    /// The most gates on any path; the smallest network found within them is built
    #[arg(long, value_name = "N", conflicts_with = "compare")]
    pub(in crate::cli) max_levels: Option<usize>,
    /// How to choose the codes of the states
    #[arg(long, default_value = "auto", value_parser = one_of(aut::Encoding::ALL, aut::Encoding::name), help_heading = CODES)]
    pub(in crate::cli) encoding: aut::Encoding,
    /// Your own codes for the states, as in `idle=00,busy=01`
    #[arg(long, value_name = "STATE=CODE", value_delimiter = ',', value_parser = definition, conflicts_with = "encoding", help_heading = CODES)]
    pub(in crate::cli) codes: Vec<(String, String)>,
    /// Send every unused code to the initial state
    #[arg(long, help_heading = CODES)]
    pub(in crate::cli) safe: bool,
    /// The kind of flip-flop
    #[arg(long, value_name = "KIND", default_value = "d", ignore_case = true, value_parser = one_of(aut::FlipFlopKind::ALL, aut::FlipFlopKind::name), help_heading = CODES)]
    pub(in crate::cli) flip_flop: aut::FlipFlopKind,
    /// Also write the assertions, assumptions and covers, in Verilog or AIGER
    #[arg(long, conflicts_with = "compare", help_heading = PROPERTIES)]
    properties: bool,
    /// The same without the outputs, as AIGER for a model checker
    #[arg(long, conflicts_with_all = ["compare", "properties"], help_heading = PROPERTIES)]
    properties_only: bool,
    /// Write Verilog with feedback wires and no clock; implies --method asynchronous
    #[arg(long, conflicts_with_all = ["compare", "clock"], help_heading = CODES)]
    pub(in crate::cli) clockless: bool,
    /// A classical construction, which is then left as it is
    #[arg(long, default_value = "auto", value_parser = one_of(&METHODS, aut::Method::name), help_heading = STUDY)]
    pub(in crate::cli) method: aut::Method,
    /// For Lupanov's methods: the last K inputs number the rows of the table, and a strip has S rows
    #[arg(long, value_name = "K,S", value_parser = strips, conflicts_with = "compare", help_heading = STUDY)]
    pub(in crate::cli) strips: Option<(usize, usize)>,
    /// Build it by every method that applies, and show a table of them
    #[arg(long, conflicts_with_all = ["method", "path", "emit"], help_heading = STUDY)]
    pub(in crate::cli) compare: bool,
    /// Leave out the proof, to time the rest
    #[arg(long, help_heading = STUDY)]
    pub(in crate::cli) unchecked: bool,
}

fn strips(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = |(k, s): (&str, &str)| Some((k.trim().parse().ok()?, s.trim().parse().ok()?));
    text.split_once(',').and_then(numbers).ok_or("write two numbers, such as 2,2")
}

static METHODS: LazyLock<Vec<aut::Method>> = LazyLock::new(|| {
    let [gates, contacts] = [aut::Method::FOR_GATES, aut::Method::FOR_CONTACTS];
    gates.iter().chain(contacts.iter().filter(|it| !gates.contains(it))).copied().collect()
});

impl Synthesis {
    pub(in crate::cli) fn is_for_contacts(&self) -> bool {
        self.basis.as_deref() == Some("contacts") || !aut::Method::FOR_GATES.contains(&self.method)
    }

    /// Those of these options that shape the network, and are not at their defaults.
    pub(in crate::cli) fn given(&self) -> Vec<&'static str> {
        crate::cli::idle::given(&[
            ("--optimize", self.optimize != aut::Aim::Area),
            ("--effort", aut::Effort::from(self.effort) != aut::Effort::Default),
            ("--basis", self.basis.is_some()),
            ("--fan-in", self.fan_in.is_some()),
            ("--max-levels", self.max_levels.is_some()),
            ("--encoding", self.encoding != aut::Encoding::Auto),
            ("--codes", !self.codes.is_empty()),
            ("--flip-flop", self.flip_flop != aut::FlipFlopKind::D),
            ("--safe", self.safe),
            ("--method", self.method != aut::Method::Auto),
            ("--strips", self.strips.is_some()),
            ("--compare", self.compare),
        ])
    }

    /// Those of these options that shape the file, and not the network.
    pub(in crate::cli) fn emit_options(&self) -> aut::EmitOptions {
        let mut options = aut::EmitOptions::default();
        options.clockless = self.clockless;
        options.properties = match (self.properties, self.properties_only) {
            (_, true) => aut::Properties::Only,
            (true, _) => aut::Properties::Included,
            _ => aut::Properties::Omitted,
        };
        options
    }
}
