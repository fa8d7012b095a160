//! The command line.

mod controls;
mod recovery;
mod solving;
mod stimulus;
mod synthesis;
mod table;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::help;
pub(super) use controls::Controls;
pub(super) use recovery::Recovery;
pub(super) use solving::Solving;
pub(super) use stimulus::Stimulus;
pub(super) use synthesis::Synthesis;
pub(super) use table::Tabulating;

const PICKING: &str = "Deriving a design";
const LIMITS: &str = "Limits";

/// From logic to circuits: check, minimize, simulate and build finite automata.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 yes, 1 no (a test fails, designs differ), 2 bad input or usage, 3 a limit was reached."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Parse and check a file
    #[command(after_help = help::CHECK)]
    Check(File),
    /// Make a small network of gates and flip-flops, and prove it against the source
    #[command(after_help = help::BUILD)]
    Build {
        #[command(flatten)]
        synthesis: Synthesis,
        #[command(flatten)]
        controls: Controls,
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
    },
    /// Find the Mealy machine with the fewest states
    #[command(after_help = help::MINIMIZE)]
    Minimize {
        #[command(flatten)]
        source: Source,
        /// Keep the states of a table that its initial state does not reach
        #[arg(long)]
        all_states: bool,
        /// Find the least complete DFA of the words at whose last tick the one output is 1
        #[arg(long, conflicts_with_all = ["all_states", "Controls"])]
        acceptor: bool,
        #[command(flatten)]
        controls: Controls,
        #[command(flatten)]
        output: Output,
    },
    /// Find the shortest DNF of a design without memory
    #[command(after_help = help::SIMPLIFY)]
    Simplify {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        form: Form,
        #[command(flatten)]
        output: Output,
    },
    /// Report the weight and the other properties of a design
    #[command(after_help = help::ANALYZE)]
    Analyze {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        questions: Questions,
        #[command(flatten)]
        output: Output,
    },
    /// Run a design, and watch its assertions and the outputs that a trace expects
    #[command(after_help = help::SIM)]
    Sim {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        stimulus: Stimulus,
        #[command(flatten)]
        output: Output,
    },
    /// Run the tests, prove the assertions and reach the covers
    #[command(after_help = help::TEST)]
    Test(Testing),
    /// Decide whether IMPL does all that SPEC specifies
    #[command(after_help = help::EQUIV)]
    Equiv {
        /// FILE, FILE:NAME to pick a design, or regex:EXPRESSION
        #[arg(value_name = "SPEC")]
        specification: PathBuf,
        /// FILE, FILE:NAME to pick a design, or regex:EXPRESSION
        #[arg(value_name = "IMPL")]
        implementation: PathBuf,
        /// The design to take from a file that is given without a name
        #[arg(long, value_name = "NAME")]
        top: Option<String>,
        /// Match the ports in order, whatever their names
        #[arg(long)]
        by_position: bool,
        /// IMPL answers this many of its ticks late
        #[arg(long, value_name = "TICKS", default_value = "0")]
        shift: usize,
        /// IMPL gets an input only every so many ticks, with zeros between
        #[arg(long, value_name = "TICKS", default_value = "1")]
        time_scale: usize,
    },
    /// Find a controller that meets the requirements, or show that none exists
    #[command(after_help = help::SOLVE)]
    Solve(Solving),
    /// Find the machine of a program by asking it, under a bound on its states
    #[command(after_help = help::RECOVER)]
    Recover(Recovery),
    /// Print the truth table or the state table of a small design
    #[command(after_help = help::TABLE)]
    Table(Tabulating),
    /// Draw a table or a net as it is written, or the tree of a design, as SVG or DOT
    #[command(after_help = help::DRAW)]
    Draw {
        #[command(flatten)]
        source: Source,
        /// Draw the tree of all runs of this many ticks
        #[arg(long, value_name = "DEPTH")]
        tree: Option<usize>,
        #[command(flatten)]
        output: Output,
    },
    /// Put all that is known of a design on one HTML page
    #[command(after_help = help::REPORT)]
    Report {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
    },
    /// Lay out source files in place; `-` is from standard input to standard output
    #[command(after_help = help::FMT)]
    Fmt {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Change nothing, and exit with 1 if a file would change
        #[arg(long)]
        check: bool,
    },
    /// Explain an error or a warning, or list them all
    #[command(after_help = help::EXPLAIN)]
    Explain {
        /// Such as E403
        code: Option<String>,
    },
    /// Experiment, line by line
    #[command(after_help = help::REPL)]
    Repl {
        /// Files to load first
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        #[arg(long, hide = true)]
        worker: bool,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = help::LSP)]
    Lsp {
        /// Changes nothing; some editors pass it to every server
        #[arg(long)]
        stdio: bool,
        #[arg(long, hide = true)]
        worker: bool,
    },
    /// Print a script that completes aut's arguments in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct File {
    /// A source file, a design in another format, or `regex:EXPRESSION`
    #[arg(value_name = "FILE", id = "file")]
    pub(super) path: PathBuf,
    /// The design to work on [default: the file's last one, and a function or a table only if it has nothing else]
    #[arg(long, value_name = "NAME")]
    pub(super) top: Option<String>,
}

#[derive(Args)]
pub(super) struct Testing {
    #[command(flatten)]
    pub(super) source: File,
    /// Check only the properties of this name; may be given more than once
    #[arg(long = "property", value_name = "NAME")]
    pub(super) properties: Vec<String>,
    /// Write the first failure's run, or else the first cover's, in the format of the extension
    #[arg(long = "output", short = 'o', value_name = "OUT")]
    pub(super) path: Option<PathBuf>,
    /// Print that run as vcd, csv, testbench or witness; with -o, write it in that format
    #[arg(long, value_name = "FORMAT")]
    pub(super) emit: Option<String>,
    #[command(flatten)]
    pub(super) controls: Controls,
}

#[derive(Args)]
pub(super) struct Source {
    #[command(flatten)]
    pub(super) file: File,
    /// Take these wires, locals or outputs of the design as its outputs
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = PICKING)]
    pub(super) wires: Vec<String>,
    /// Run these designs of the file beside it; inputs of the same name are one
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = PICKING)]
    pub(super) beside: Vec<String>,
    /// Feed its outputs, in order, through these designs of the file
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = PICKING)]
    pub(super) then: Vec<String>,
    /// Take its first N ticks at once, as a design without memory
    #[arg(long, value_name = "N", help_heading = PICKING)]
    pub(super) unroll: Option<usize>,
}

#[derive(Args)]
pub(super) struct Questions {
    /// Find the critical races of a flow table under this code, as in `idle=00,busy=01`
    #[arg(long, value_name = "STATE=CODE", value_delimiter = ',', value_parser = definition)]
    pub(super) codes: Vec<(String, String)>,
    /// Find a shortest input that tells two states apart
    #[arg(long, num_args = 2, value_names = ["STATE", "STATE"])]
    pub(super) distinguish: Option<Vec<String>>,
    /// Find the response to an input that repeats, such as `01[110]` or `a [b c]` or `[1,0 0,1]`
    #[arg(long, value_name = "INPUT")]
    pub(super) periodic: Option<String>,
    /// Give Shannon's expansion over these inputs
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub(super) expand: Vec<String>,
    /// Expand through this outer function instead: a design of the file, or a gate
    #[arg(long, value_name = "NAME", requires = "expand", conflicts_with_all = ["path", "emit", "codes", "distinguish", "periodic", "complete", "minimize", "maximize"])]
    pub(super) through: Option<String>,
    /// Decide whether a set of elements is complete: designs of the file, gates, delay, 0 and 1 [default: the file's designs]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', num_args = 0..=1)]
    pub(super) complete: Option<Vec<String>>,
    /// Find the input that makes the output 1 and this sum least, such as `3*a + 2*b*c`
    #[arg(long, value_name = "SUM", allow_hyphen_values = true)]
    pub(super) minimize: Option<String>,
    /// Likewise, greatest
    #[arg(long, value_name = "SUM", allow_hyphen_values = true, conflicts_with = "minimize")]
    pub(super) maximize: Option<String>,
}

fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&it| name(it))).map(move |text| {
        *all.iter().find(|&&it| name(it).eq_ignore_ascii_case(&text)).expect("it is one of them")
    })
}

#[derive(Args)]
pub(super) struct Form {
    /// Find a product of sums
    #[arg(long)]
    pub(super) cnf: bool,
    /// Find each output's sum by the method of undetermined coefficients
    #[arg(long, conflicts_with_all = ["cnf", "by", "all", "effort", "path", "emit"])]
    pub(super) coefficients: bool,
    /// What counts first
    #[arg(long, value_name = "MEASURE", default_value = "terms")]
    pub(super) by: Measure,
    /// Simplify each output on its own, and share no terms
    #[arg(long)]
    pub(super) separate: bool,
    /// List every minimal and every irredundant form of a small function
    #[arg(long)]
    pub(super) all: bool,
    /// List the static hazards of the source's formula and of the result, and remove them
    #[arg(long)]
    pub(super) hazards: bool,
    /// How hard to try
    #[arg(long, default_value = "default")]
    pub(super) effort: Effort,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Measure {
    Terms,
    Literals,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Effort {
    Low,
    Default,
    High,
}

impl From<Effort> for aut::Effort {
    fn from(effort: Effort) -> Self {
        [Self::Low, Self::Default, Self::High][effort as usize]
    }
}

#[derive(Args)]
pub(super) struct Output {
    /// Write the result to a file, in the format of its extension
    #[arg(long = "output", short = 'o', value_name = "OUT", display_order = 0)]
    pub(super) path: Option<PathBuf>,
    /// Print the result in a format; with -o, write it in that format
    #[arg(long, value_name = "FORMAT", display_order = 0)]
    pub(super) emit: Option<String>,
    /// Show the working
    #[arg(long)]
    pub(super) explain: bool,
    /// How to write the working
    #[arg(long, default_value = "text", requires = "explain", value_parser = one_of(aut::Markup::ALL, aut::Markup::name))]
    pub(super) markup: aut::Markup,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub(super) struct Common {
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    pub(super) json: bool,
    /// Log each method that is tried, its work and its outcome
    #[arg(long, short, global = true)]
    pub(super) verbose: bool,
    /// Fail on any warning, with status 2
    #[arg(long, global = true)]
    pub(super) strict: bool,
    /// Override a constant
    #[arg(long = "define", short = 'D', global = true, value_name = "NAME=VALUE", value_parser = definition)]
    pub(super) defines: Vec<(String, String)>,
    /// How to write errors and warnings [default: pretty on a terminal, else plain]
    #[arg(long, global = true, value_name = "FORMAT")]
    pub(super) message_format: Option<Messages>,
    /// The code page of files that are not Unicode, such as windows-1251
    #[arg(long, global = true, value_name = "NAME", value_parser = charset)]
    pub(super) charset: Option<&'static encoding_rs::Encoding>,
    /// What a bare X means in a .ltlf or .ppltl file [default: weak beside an X[!], else strong]
    #[arg(long, global = true, value_name = "KIND")]
    pub(super) next: Option<Next>,
    /// The most states of one automaton [default: 4194304]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_states: Option<usize>,
    /// The most decision-diagram nodes of one construction [default: 16777216]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_nodes: Option<usize>,
    /// The most gates, delays and unrolled statements of one design [default: 4194304]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_gates: Option<usize>,
    /// The deepest nesting of expressions [default: 100000]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_depth: Option<usize>,
    /// The most SAT conflicts of one proof or search [default: 200000]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_conflicts: Option<usize>,
    /// The most bits of a word, and of each side of a design [default: 65536]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_width: Option<usize>,
    /// The largest file, other than a trace [default: 268435456]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_file_bytes: Option<usize>,
    /// The most files of one program [default: 1000]
    #[arg(long, global = true, value_name = "N", help_heading = LIMITS)]
    pub(super) max_files: Option<usize>,
    /// The most memory, on Linux [default: 8192]
    #[arg(long, global = true, value_name = "MB", value_parser = clap::value_parser!(u64).range(64..), help_heading = LIMITS)]
    pub(super) max_memory: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Messages {
    Pretty,
    Plain,
    Short,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Next {
    Strong,
    Weak,
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn charset(name: &str) -> Result<&'static encoding_rs::Encoding, &'static str> {
    encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("expected a name such as windows-1251, koi8-r, cp866, latin1 or shift_jis")
}

impl Common {
    /// These options, with those of `outer` where they give none.
    pub(super) fn or(self, outer: &Self) -> Self {
        Self {
            json: self.json || outer.json,
            strict: self.strict || outer.strict,
            verbose: self.verbose || outer.verbose,
            defines: [outer.defines.clone(), self.defines].concat(),
            message_format: self.message_format.or(outer.message_format),
            charset: self.charset.or(outer.charset),
            next: self.next.or(outer.next),
            max_states: self.max_states.or(outer.max_states),
            max_nodes: self.max_nodes.or(outer.max_nodes),
            max_gates: self.max_gates.or(outer.max_gates),
            max_depth: self.max_depth.or(outer.max_depth),
            max_conflicts: self.max_conflicts.or(outer.max_conflicts),
            max_width: self.max_width.or(outer.max_width),
            max_file_bytes: self.max_file_bytes.or(outer.max_file_bytes),
            max_files: self.max_files.or(outer.max_files),
            max_memory: self.max_memory.or(outer.max_memory),
        }
    }

    pub(super) fn options(&self) -> aut::Options {
        let mut options = aut::Options::default();
        options.defines.clone_from(&self.defines);
        options.next = self.next.map(|next| match next {
            Next::Strong => aut::Next::Strong,
            Next::Weak => aut::Next::Weak,
        });
        let limits = &mut options.limits;
        limits.states = self.max_states.unwrap_or(limits.states);
        limits.nodes = self.max_nodes.unwrap_or(limits.nodes);
        limits.gates = self.max_gates.unwrap_or(limits.gates);
        limits.depth = self.max_depth.unwrap_or(limits.depth);
        limits.conflicts = self.max_conflicts.unwrap_or(limits.conflicts);
        limits.width = self.max_width.unwrap_or(limits.width);
        limits.file_bytes = self.max_file_bytes.unwrap_or(limits.file_bytes);
        limits.files = self.max_files.unwrap_or(limits.files);
        options
    }
}
