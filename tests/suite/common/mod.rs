//! What the tests share.

mod designs;

use std::path::Path;
use std::process::{Command, Stdio};

pub use designs::{Tape, assert_holds, assert_implements, design, digit, run};

use aut::{Design, Format, Network, Options, Program};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs a property on seeded tapes. `AUT_SEED` and `AUT_CASES` (a multiplier) give other runs.
pub fn for_random_tapes(cases: u32, length: usize, property: impl Fn(&mut Tape)) {
    let setting = |name: &str| std::env::var(name).ok().and_then(|it| it.parse::<u32>().ok());
    let config = Config {
        cases: cases * setting("AUT_CASES").unwrap_or(1),
        rng_seed: RngSeed::Fixed(setting("AUT_SEED").unwrap_or(1962).into()),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        max_shrink_time: 5_000,
        ..Config::default()
    };
    let outcome =
        TestRunner::new(config).run(&prop::collection::vec(any::<u16>(), length), |choices| {
            property(&mut Tape::new(choices));
            Ok(())
        });
    if let Err(
        proptest::test_runner::TestError::Fail(reason, _)
        | proptest::test_runner::TestError::Abort(reason),
    ) = outcome
    {
        panic!("{reason}");
    }
}

/// Loads a text as if it were the file `name`, whose extension picks the reader.
pub fn read(name: &str, text: impl AsRef<[u8]>) -> Result<Program, aut::Report> {
    Program::load(Path::new(name), &Options::default(), |path| {
        if path == Path::new(name) {
            Ok(text.as_ref().to_vec())
        } else {
            Err(std::io::ErrorKind::NotFound.into())
        }
    })
}

#[track_caller]
pub fn read_design(name: &str, text: &str) -> Design {
    read(name, text).and_then(|it| it.top()).unwrap_or_else(|report| panic!("{report}\n{text}"))
}

/// A network as the design that its source text describes.
#[track_caller]
pub fn net(network: &Network) -> Design {
    design(&network.emit(Format::Aut).unwrap().text)
}

/// Both specify the same, and answer alike.
#[track_caller]
pub fn assert_same(one: &Design, other: &Design, context: &str) {
    assert_holds(one, other, context);
    assert_holds(other, one, context);
}

/// The outputs of a design that has one input, given a character for each tick.
pub fn answers(design: &Design, word: &str) -> String {
    run(design, &Vec::from_iter(word.chars().map(|it| vec![it.to_string()]))).concat().concat()
}

/// What a reader says of each text: its errors or its warnings.
pub fn complaints(name: &str, texts: &[impl AsRef<str>]) -> String {
    let said = |text: &str| read(name, text).map_or_else(|it| it, |it| it.warnings().clone());
    texts.iter().map(AsRef::as_ref).map(|text| format!("--- {text:?}\n{}\n", said(text))).collect()
}

pub fn load(folder: &str, name: &str) -> Program {
    let path = Path::new(folder).join(name).with_extension("aut");
    Program::load(&path, &Options::default(), |path| std::fs::read(path)).unwrap()
}

/// The examples, and the designs that are there to be hard on the writers.
pub fn all_designs() -> Vec<Design> {
    // The widest ones are refused by some writers, which at the usual limits takes seconds.
    let mut options = Options::default();
    (options.limits.states, options.limits.nodes) = (1 << 13, 1 << 18);
    let files = ["examples", "tests/designs"].into_iter().flat_map(|folder| {
        stems(folder)
            .into_iter()
            .map(move |name| Path::new(folder).join(name).with_extension("aut"))
    });
    let load = |path: &Path| Program::load(path, &options, |path| std::fs::read(path));
    files.map(|path| load(&path).unwrap().top().unwrap()).collect()
}

/// The names of the `.aut` files in a folder, without the extension.
pub fn stems(folder: &str) -> Vec<String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut stems: Vec<String> = paths
        .filter(|it| it.extension().is_some_and(|it| it == "aut"))
        .map(|it| it.file_stem().unwrap().to_str().unwrap().to_owned())
        .collect();
    stems.sort();
    assert!(!stems.is_empty(), "{folder} is empty");
    stems
}

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"))
    }
}

/// For scripts that run `aut`, and for `aut` as its own black box.
pub fn path_with_aut() -> std::ffi::OsString {
    let own = Path::new(env!("CARGO_BIN_EXE_aut")).parent().map(Path::to_owned);
    let others = std::env::var_os("PATH").unwrap_or_default();
    std::env::join_paths(own.into_iter().chain(std::env::split_paths(&others))).unwrap()
}

/// Runs the real binary in a folder. The arguments are split at spaces.
pub fn aut_in(folder: &Path, arguments: &str, stdin: &[u8]) -> Finished {
    let mut input = tempfile::tempfile().unwrap();
    std::io::Write::write_all(&mut input, stdin).unwrap();
    std::io::Seek::rewind(&mut input).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_aut"));
    let output = command
        .args(arguments.split(' '))
        .env("PATH", path_with_aut())
        .current_dir(folder)
        .stdin(Stdio::from(input))
        .output()
        .unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Finished {
        status: output.status.code().expect("it was not killed"),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

pub fn aut(arguments: &str) -> Finished {
    aut_in(Path::new("."), arguments, b"")
}

/// Each command, with all that it prints and its status.
pub fn transcript_in(folder: &Path, commands: &[&str]) -> String {
    let shown = commands.iter().map(|command| {
        let Finished { status, stdout, stderr } = aut_in(folder, command, b"");
        format!("$ aut {command}\n{stderr}{stdout}[status {status}]\n\n")
    });
    shown.collect()
}

pub fn transcript(commands: &[&str]) -> String {
    transcript_in(Path::new("."), commands)
}

/// A new folder that holds these files.
pub fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}
