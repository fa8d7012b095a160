//! How each command's help ends: what it writes, and two examples.

pub(super) const CHECK: &str = "\
Examples:
  aut check bus.aut
  aut check fifo.aut -D DEPTH=8 --message-format short";

pub(super) const BUILD: &str = "\
Formats: verilog, rtl, behavioural, testbench, vhdl, blif, bench, aiger, aag, truth, c, rust, aut, equations, svg, parts, kicad, kicad-pcb

Examples:
  aut build bus.aut -o bus.v
  aut build bus.aut --basis nand --flip-flop jk -o bus.svg";

pub(super) const MINIMIZE: &str = "\
Formats: aut, dot, kiss2, csv, moore, moore-dot, matrices, equations, formula, regex, verilog, svg, hoa
With --acceptor: aut, dot, hoa, svg

Examples:
  aut minimize bus.aut --explain
  aut minimize response.ltlf --acceptor -o response.dot";

pub(super) const SIMPLIFY: &str = "\
Formats: aut, pla, pla-f, pla-r, pla-fd, pla-fr, pla-dr, pla-fdr, verilog, blif, karnaugh, svg

Examples:
  aut simplify vote.aut --emit karnaugh
  aut simplify vote.aut --cnf --all";

pub(super) const ANALYZE: &str = "\
Formats: lp, dimacs

Examples:
  aut analyze bus.aut
  aut analyze vote.aut --minimize 3*a+2*b+c";

pub(super) const SIM: &str = "\
Formats: csv, vcd, waveform, svg

To check a simulator's dump against a design's outputs and assertions:
  aut sim FILE --input run.fst --reset rst_n=0 --map ready=top.dut.rdy --quiet --all-failures

Examples:
  aut sim bus.aut req=1000 ack=0011 --emit waveform
  aut sim bus.aut --random 1000 --runs 512";

pub(super) const TEST: &str = "\
Examples:
  aut test bus.aut
  aut test bus.aut --top bus --json";

pub(super) const EQUIV: &str = "\
Examples:
  aut equiv bus.aut mine.aut
  aut equiv bus.aut:bus mine.aut:mine --by-position";

pub(super) const SOLVE: &str = "\
FILE holds a `controller`, or is a .tlsf file, or a .ltlf or .ppltl formula with a .part file,
or an AIGER game whose inputs `controllable_...` are the controller's.
The formats and the other options are those of `build`.
Exit status: 0 a controller exists, 1 none does, 3 undecided.

Examples:
  aut solve arbiter.aut -o arbiter.v
  aut solve arbiter.aut --moore --verdict-only";

pub(super) const RECOVER: &str = "\
PROGRAM reads a line with the names of the inputs, and then a line of values for each tick, as CSV.
It prints its outputs in the same way, and ends. The formats are those of `minimize`.

Examples:
  aut recover --like bus.aut --states 2 -- aut sim bus.aut --input -
  aut recover --inputs req,ack --outputs ok --distinguishability 1 -o found.aut -- aut sim mine.aut -i -";

pub(super) const TABLE: &str = "\
A table may have 4096 rows, one for each state and input.

Examples:
  aut table vote.aut --subformulas
  aut table bus.aut --markup latex";

pub(super) const DRAW: &str = "\
Examples:
  aut draw bus.aut -o bus.svg
  aut draw bus.aut --tree 2 -o tree.svg";

pub(super) const REPORT: &str = "\
Examples:
  aut report bus.aut -o bus.html
  aut report fifo.aut -D DEPTH=2 -o fifo.html";

pub(super) const FMT: &str = "\
Examples:
  aut fmt bus.aut mine.aut
  aut fmt --check bus.aut";

pub(super) const EXPLAIN: &str = "\
Examples:
  aut explain
  aut explain E403";

pub(super) const REPL: &str = "\
Examples:
  aut repl
  aut repl bus.aut";

pub(super) const LSP: &str = "\
An editor starts this. `-D`, `--charset` and the limits hold for every file that it opens.

Examples:
  aut lsp
  aut lsp -D DEPTH=8 --max-memory 1024";

pub(super) const COMPLETIONS: &str = "\
Examples:
  aut completions bash
  aut completions zsh";
