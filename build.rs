//! Generates the parser, and has the linker put the code of a typical job in one piece.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const HOT_FUNCTIONS: &str = "link/hot-functions.txt";

fn main() -> io::Result<()> {
    lalrpop::Configuration::new()
        .set_in_dir("grammar")
        .emit_rerun_directives(true)
        .process()
        .expect("the grammar is free of conflicts");
    if setting("PROFILE") == "release" && setting("CARGO_CFG_TARGET_OS") == "linux" {
        gather_hot_code(&PathBuf::from(setting("OUT_DIR")))?;
    }
    Ok(())
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Linux maps code in runs of pages, so a small job would hold most of the program, which is more
/// than all its data. A name that has gone stale costs only a little of the gain.
fn gather_hot_code(folder: &Path) -> io::Result<()> {
    println!("cargo::rerun-if-changed={HOT_FUNCTIONS}");
    let sections: String = fs::read_to_string(HOT_FUNCTIONS)?
        .lines()
        .map(|name| format!("*(.text*.{name}*)\n"))
        .collect();
    let script = folder.join("hot.ld");
    fs::write(
        &script,
        format!("SECTIONS {{ .text.hot : {{ *(.text) {sections} }} }} INSERT BEFORE .text;"),
    )?;
    let argument = format!("-T{}", script.display());
    if links_with(&argument, folder)? {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    Ok(())
}

/// Some linkers, such as mold and gold, take no such script.
fn links_with(argument: &str, folder: &Path) -> io::Result<bool> {
    fs::write(folder.join("probe.rs"), "fn main() {}")?;
    let probe = Command::new(setting("RUSTC"))
        .arg(folder.join("probe.rs"))
        .arg("--out-dir")
        .arg(folder)
        .args(["--target", &setting("TARGET"), &format!("-Clink-arg={argument}")])
        .args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")))
        .args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()))
        .output();
    Ok(probe.is_ok_and(|output| output.status.success()))
}
