//! The server's end of a worker. There is at most one at a time.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Sender;

use super::server::Event;
use super::worker::Job;

/// It is killed when this is dropped.
pub(super) struct Running {
    /// What its events carry, since those of an earlier worker may still be on their way.
    pub(super) number: u64,
    pub(super) path: PathBuf,
    child: Option<Child>,
}

impl Running {
    pub(super) fn start(
        mut command: Command,
        job: Job,
        path: PathBuf,
        number: u64,
        events: Sender<Event>,
    ) -> io::Result<Self> {
        let job = serde_json::to_vec(&job)?;
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let running = Self { number, path, child: Some(child) };
        std::thread::Builder::new().spawn(move || {
            if let Some((mut input, output)) = pipes {
                _ = input.write_all(&job);
                drop(input);
                let lines = BufReader::new(output).lines().map_while(Result::ok);
                for news in lines.filter_map(|line| serde_json::from_str(&line).ok()) {
                    _ = events.send(Event::News(number, news));
                }
            }
            _ = events.send(Event::Ended(number));
        })?;
        Ok(running)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            _ = child.kill();
            // A large process takes a while to go.
            _ = std::thread::Builder::new().spawn(move || child.wait());
        }
    }
}
