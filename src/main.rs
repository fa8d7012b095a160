//! The `aut` command: the only part of the project that does input and output.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
