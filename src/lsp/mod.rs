//! The language server.
//!
//! One thread reads messages, and the `server` answers them in order. All that it computes itself is under
//! tight limits. Sizes, verdicts and the check of a very large file come from a `worker`, a new process of
//! the same program, which a change of the text kills. So nothing slow holds up typing, and nothing that a
//! design does can end the server.

mod answers;
mod background;
mod colours;
mod completion;
mod files;
mod lines;
mod problems;
mod references;
mod remarks;
mod server;
mod transport;
mod worker;

use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::process::Command;
use std::sync::mpsc;

use crate::driver::Options;
use server::{Event, Server};

/// What the server needs from the program around it.
pub struct Host {
    /// The settings of every check.
    pub options: Options,
    /// The bytes of a file on disk, of which no more than one past the limit are needed.
    pub read: Box<Reader>,
    /// A process that calls [`work`].
    pub worker: Box<dyn Fn() -> io::Result<Command>>,
}

/// As in [`Host::read`].
pub type Reader = dyn Fn(&Path, usize) -> io::Result<Vec<u8>>;

/// Serves an editor until it leaves. Returns `false` if it says `exit` without `shutdown`.
pub fn serve(host: Host, input: Box<dyn Read + Send>, output: &mut dyn Write) -> bool {
    let (sender, events) = mpsc::channel();
    let messages = sender.clone();
    std::thread::spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(message) = transport::receive(&mut input) {
            _ = messages.send(Event::Message(message));
        }
        _ = messages.send(Event::Left);
    });
    Server::new(host, output, sender).run(&events)
}

/// Does one job for a server. Returns whether there was one.
pub fn work(host: Host, input: &mut dyn Read, output: &mut dyn Write) -> bool {
    worker::work(host, input, output).is_some()
}
