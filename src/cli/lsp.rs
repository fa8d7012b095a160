//! `lsp`: gives the language server its streams, its files and its workers.

use std::io::{self, BufWriter};
use std::process::Command;

use aut::lsp::{Host, serve, work};

use super::arguments::Common;
use super::{Status, heap, memory, text};

/// Less than a command has, since nobody has asked for this work.
const WORKER_MEGABYTES: u64 = 2048;

pub(super) fn run(common: &Common, is_worker: bool) -> Status {
    let (charset, mut options) = (common.charset, common.options());
    // A `-D` is meant for the files that have its constant.
    options.ignore_unknown_defines = true;
    let worker = || {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(std::env::args_os().skip(1)).arg("--worker");
        Ok(command)
    };
    let read = move |path: &_, limit| text::read_file(path, limit, charset);
    let host = Host { options, read: Box::new(read), worker: Box::new(worker) };
    let output = &mut BufWriter::new(io::stdout());
    let megabytes = common.max_memory.unwrap_or(WORKER_MEGABYTES);
    heap::tune(megabytes);
    if !is_worker {
        return if serve(host, Box::new(io::stdin()), output) { Status::Yes } else { Status::No };
    }
    memory::limit(megabytes, false);
    #[cfg(unix)]
    // SAFETY: it only lowers the priority of this process.
    unsafe {
        libc::nice(10);
    }
    if work(host, &mut io::stdin(), output) { Status::Yes } else { Status::BadInput }
}
