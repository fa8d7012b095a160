//! What happens when: the life of a session, the checks after a change, and the turns of the workers.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, PublishDiagnosticsParams, Uri,
};
use serde_json::{Value, from_value, json};

use super::Host;
use super::answers::{Abilities, Refusal, capabilities};
use super::background::Running;
use super::files::{Files, Stamp, local_path};
use super::problems::{Checked, Problem, check, problems};
use super::transport::Malformed;
use super::worker::{Job, News};
use crate::base::diagnostic::Code;
use crate::base::support::Arrange;
use crate::driver::Options;
use crate::driver::editor::{Document, Remark, Topic, in_haste};
use crate::front::check::{bundled, identity};

/// A worker starts once the text has rested this long.
const PAUSE: Duration = Duration::from_millis(150);
/// An editor that cannot be told to ask again waits at most this long for its remarks.
const PATIENCE: Duration = Duration::from_secs(5);
/// The least time between two requests to ask again.
const BETWEEN_REFRESHES: Duration = Duration::from_millis(200);
/// How often the clock and the disk are looked at: while there is work, and otherwise.
const BUSY_TICK: Duration = Duration::from_millis(25);
const IDLE_TICK: Duration = Duration::from_millis(500);
const PUBLISH: &str = "textDocument/publishDiagnostics";

pub(super) enum Event {
    Message(Result<Message, Malformed>),
    /// The editor's output has ended.
    Left,
    News(u64, News),
    Ended(u64),
}

/// What is known of an open file. It is replaced whole when that or a file that it uses changes.
pub(super) struct Knowledge {
    stamps: Vec<(PathBuf, Stamp)>,
    pub(super) problems: Vec<Problem>,
    /// Whether the quick check has reached a limit, so that the problems are to come from a worker.
    is_cut_short: bool,
    pub(super) document: OnceCell<Option<Document>>,
    pub(super) remarks: BTreeMap<(Topic, usize), Remark>,
    /// When a worker may start, unless none is needed any more.
    pub(super) due: Option<Instant>,
}

#[derive(PartialEq, Eq)]
enum Phase {
    New,
    Serving,
    ShutDown,
}

pub(super) struct Server<'a> {
    pub(super) options: Options,
    pub(super) files: Files,
    pub(super) known: BTreeMap<PathBuf, Knowledge>,
    pub(super) abilities: Abilities,
    pub(super) folders: Vec<PathBuf>,
    output: &'a mut dyn Write,
    phase: Phase,
    worker: Box<dyn Fn() -> io::Result<Command>>,
    running: Option<Running>,
    events: Sender<Event>,
    /// Numbers the workers and the server's own requests.
    serial: u64,
    /// The requests for remarks that wait for a worker, each with its file and the time when it came.
    held: Vec<(Request, PathBuf, Instant)>,
    /// What has been published for files that are used, but not open.
    foreign: BTreeMap<PathBuf, Vec<Problem>>,
    has_new_remarks: bool,
    refreshed: Instant,
}

impl<'a> Server<'a> {
    pub(super) fn new(
        Host { options, read, worker }: Host,
        output: &'a mut dyn Write,
        events: Sender<Event>,
    ) -> Self {
        Self {
            options,
            files: Files::new(read),
            known: BTreeMap::new(),
            abilities: Abilities::default(),
            folders: Vec::new(),
            output,
            phase: Phase::New,
            worker,
            running: None,
            events,
            serial: 0,
            held: Vec::new(),
            foreign: BTreeMap::new(),
            has_new_remarks: false,
            refreshed: Instant::now(),
        }
    }

    pub(super) fn run(mut self, events: &Receiver<Event>) -> bool {
        loop {
            let is_busy = self.has_new_remarks || self.known.values().any(|it| it.due.is_some());
            let first = events.recv_timeout(if is_busy { BUSY_TICK } else { IDLE_TICK }).ok();
            // Changes that have piled up are checked once.
            for event in first.into_iter().chain(events.try_iter()) {
                match event {
                    Event::Message(Ok(Message::Notification(it))) if it.method == "exit" => {
                        return self.phase == Phase::ShutDown;
                    }
                    Event::Message(Ok(Message::Notification(it))) => self.note(it),
                    Event::Message(Ok(Message::Request(it))) => self.request(it),
                    Event::Message(Ok(Message::Response(_))) => {}
                    Event::Message(Err(malformed)) => _ = malformed.answer(self.output),
                    Event::News(number, news) => self.hear(number, Some(news)),
                    Event::Ended(number) => self.hear(number, None),
                    Event::Left => {
                        self.catch_up();
                        return true;
                    }
                }
            }
            self.catch_up();
            self.employ_worker();
            self.release_remarks();
        }
    }

    /// An editor that no longer listens will close the input too.
    fn send(&mut self, message: impl Into<Message>) {
        _ = message.into().write(&mut self.output);
    }

    fn log(&mut self, message: String) {
        self.send(Notification::new(
            "window/logMessage".to_owned(),
            json!({ "type": 2, "message": message }),
        ));
    }

    fn reply(&mut self, id: RequestId, answer: Result<Value, Refusal>) {
        self.send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn request(&mut self, request: Request) {
        let answer = match (&self.phase, request.method.as_str()) {
            (Phase::New, "initialize") => Ok(self.initialize(&request.params)),
            (Phase::New, _) => {
                Err(Refusal(ErrorCode::ServerNotInitialized, "expected `initialize`".to_owned()))
            }
            (Phase::ShutDown, _) | (_, "initialize") => Err(Refusal(
                ErrorCode::InvalidRequest,
                format!("it is too late for `{}`", request.method),
            )),
            (_, "shutdown") => {
                self.catch_up();
                self.abandon(|_, _| true);
                (self.phase, self.running, self.has_new_remarks) = (Phase::ShutDown, None, false);
                self.files.open.clear();
                self.known.clear();
                Ok(Value::Null)
            }
            (_, method) => {
                self.catch_up();
                let uri = request
                    .params
                    .pointer("/textDocument/uri")
                    .and_then(|it| it.as_str()?.parse::<Uri>().ok());
                let awaited = uri
                    .map(|it| self.files.path(&it))
                    .filter(|path| self.known.get(path).is_some_and(|it| it.due.is_some()));
                match awaited {
                    Some(path) if self.abilities.must_wait(method) => {
                        return self.held.push((request, path, Instant::now()));
                    }
                    _ => self.answer(method, request.params),
                }
            }
        };
        self.reply(request.id, answer);
    }

    /// Only a few of the parameters matter, so no other is allowed to be an error.
    fn initialize(&mut self, params: &Value) -> Value {
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        self.folders =
            folders.chain([&params["rootUri"]]).filter_map(|it| local_path(it.as_str()?)).collect();
        (self.abilities, self.phase) = (Abilities::of(&params["capabilities"]), Phase::Serving);
        json!({ "capabilities": capabilities(), "serverInfo": { "name": "aut", "version": env!("CARGO_PKG_VERSION") } })
    }

    fn note(&mut self, Notification { method, params }: Notification) {
        let done = match method.as_str() {
            _ if self.phase != Phase::Serving => Ok(()),
            "textDocument/didOpen" => {
                from_value(params).map(|DidOpenTextDocumentParams { text_document: it }| {
                    self.files.set(it.uri, it.version, &it.text)
                })
            }
            "textDocument/didChange" => {
                from_value(params).map(|it: DidChangeTextDocumentParams| {
                    self.files.change(
                        &it.text_document.uri,
                        it.text_document.version,
                        it.content_changes,
                    );
                })
            }
            "textDocument/didClose" => from_value(params)
                .map(|it: DidCloseTextDocumentParams| self.close(it.text_document.uri)),
            "workspace/didChangeWorkspaceFolders" => {
                from_value(params).map(|DidChangeWorkspaceFoldersParams { event }| {
                    let [removed, added] = [event.removed, event.added].map(|all| {
                        Vec::from_iter(all.iter().filter_map(|it| local_path(it.uri.as_str())))
                    });
                    self.folders.retain(|it| !removed.contains(it));
                    self.folders.extend(added);
                })
            }
            "$/cancelRequest" => from_value(params.get("id").cloned().unwrap_or_default())
                .map(|id: RequestId| self.abandon(|request, _| request.id == id)),
            _ => Ok(()),
        };
        if let Err(cause) = done {
            self.log(format!("`{method}` is passed over: {cause}"));
        }
    }

    fn close(&mut self, uri: Uri) {
        let path = self.files.path(&uri);
        self.files.open.remove(&path);
        self.forget(&path);
        self.send(Notification::new(
            PUBLISH.to_owned(),
            PublishDiagnosticsParams::new(uri, Vec::new(), None),
        ));
        self.publish_foreign();
    }

    /// Ends all work on a file, and removes what is known of it. Freeing that can wait, so it is returned.
    fn forget(&mut self, path: &Path) -> Option<Knowledge> {
        self.running.take_if(|it| it.path == path);
        self.abandon(|_, own| own == path);
        let old = self.known.remove(path);
        self.has_new_remarks |= old.as_ref().is_some_and(|it| !it.remarks.is_empty());
        old
    }

    /// The answer is that there are no remarks. After an error, some editors never ask again.
    fn abandon(&mut self, is_meant: impl Fn(&Request, &Path) -> bool) {
        let dropped: Vec<_> =
            self.held.extract_if(.., |(request, path, _)| is_meant(request, path)).collect();
        dropped.into_iter().for_each(|(request, ..)| self.reply(request.id, Ok(json!([]))));
    }

    /// Checks each open file that has changed, or that uses one which has; the latest first.
    fn catch_up(&mut self) {
        let is_current =
            |it: &Knowledge| it.stamps.iter().all(|(path, stamp)| self.files.stamp(path) == *stamp);
        let mut stale: Vec<PathBuf> = self
            .files
            .open
            .keys()
            .filter(|&path| !self.known.get(path).is_some_and(is_current))
            .cloned()
            .collect();
        stale.arrange_by(|path| std::cmp::Reverse(self.files.open[path].revision));
        for path in &stale {
            let old = self.forget(path);
            let Checked { loaded, report, stamps } =
                check(&self.files, path, &in_haste(&self.options));
            let is_cut_short = report.parts().0.iter().any(|it| it.code() == Code::Limit);
            let has_work =
                (is_cut_short || loaded.is_some()) && path.to_str().and_then(bundled).is_none();
            let problems = problems(&report.without(Code::Limit), path);
            // Until the worker has finished the check, an empty list would be a pass that checked nothing.
            let is_news = !is_cut_short || problems.iter().any(|it| it.is_error);
            let pause = if old.is_some() && is_news { PAUSE } else { Duration::ZERO };
            let (document, remarks, due) =
                (OnceCell::new(), BTreeMap::new(), has_work.then(|| Instant::now() + pause));
            self.known.insert(
                path.clone(),
                Knowledge { stamps, problems, is_cut_short, document, remarks, due },
            );
            if is_news {
                self.publish(path);
            }
        }
        if !stale.is_empty() {
            self.publish_foreign();
        }
    }

    fn publish(&mut self, path: &Path) {
        let (text, own) = (
            &self.files.open[path],
            self.known[path].problems.iter().filter(|it| it.place.file == path),
        );
        let params = PublishDiagnosticsParams::new(
            text.uri.clone(),
            own.map(|it| it.diagnostic(&self.files)).collect(),
            Some(text.version),
        );
        self.send(Notification::new(PUBLISH.to_owned(), params));
    }

    fn publish_foreign(&mut self) {
        let mut now: BTreeMap<PathBuf, Vec<Problem>> = BTreeMap::new();
        let is_closed = |path: &Path| {
            !self.files.open.contains_key(&self.files.key(path))
                && path.to_str().and_then(bundled).is_none()
        };
        for problem in
            self.known.values().flat_map(|it| &it.problems).filter(|it| is_closed(&it.place.file))
        {
            let own = now.entry(identity(&problem.place.file)).or_default();
            if !own
                .iter()
                .any(|it| (it.place.range, &it.code) == (problem.place.range, &problem.code))
            {
                own.push(problem.clone());
            }
        }
        let gone = self
            .foreign
            .keys()
            .filter(|&path| !now.contains_key(path) && is_closed(path))
            .map(|path| (path, &[][..]));
        let changed = now
            .iter()
            .filter(|&(path, own)| self.foreign.get(path) != Some(own))
            .map(|(path, own)| (path, &own[..]));
        let news = gone.chain(changed).filter_map(|(path, own)| {
            Some(PublishDiagnosticsParams::new(
                self.files.uri(path)?,
                own.iter().map(|it| it.diagnostic(&self.files)).collect(),
                None,
            ))
        });
        news.collect::<Vec<_>>()
            .into_iter()
            .for_each(|params| self.send(Notification::new(PUBLISH.to_owned(), params)));
        self.foreign = now;
    }

    /// The file that was changed last goes first, and puts off the work on any other.
    fn employ_worker(&mut self) {
        let waiting = self.known.iter().filter_map(|(path, it)| Some((path, it, it.due?)));
        let Some((path, knowledge, due)) =
            waiting.max_by_key(|(path, ..)| self.files.open[*path].revision)
        else {
            return;
        };
        if due > Instant::now() || self.running.as_ref().is_some_and(|it| it.path == *path) {
            return;
        }
        // A check that was cut short may not have got to all the files.
        let is_needed = |own: &PathBuf| {
            knowledge.is_cut_short
                || knowledge.stamps.iter().any(|(used, _)| self.files.key(used) == *own)
        };
        let texts = self
            .files
            .open
            .iter()
            .filter(|(own, _)| is_needed(own))
            .map(|(_, it)| (it.uri.clone(), it.text.clone()));
        let (own, path) = (&self.files.open[path], path.clone());
        let job = Job { uri: own.uri.clone(), texts: texts.collect(), focus: own.focus };
        (self.serial, self.running) = (self.serial + 1, None);
        match (self.worker)().and_then(|command| {
            Running::start(command, job, path.clone(), self.serial, self.events.clone())
        }) {
            Ok(running) => self.running = Some(running),
            Err(cause) => {
                self.log(format!("cannot start the work in the background: {cause}"));
                self.conclude(&path);
            }
        }
    }

    /// `None` says that the worker has ended, in whatever way.
    fn hear(&mut self, number: u64, news: Option<News>) {
        let Some(path) =
            self.running.as_ref().filter(|it| it.number == number).map(|it| it.path.clone())
        else {
            return;
        };
        let Some(knowledge) = self.known.get_mut(&path) else { return };
        let is_current =
            knowledge.stamps.first().is_some_and(|(own, stamp)| self.files.stamp(own) == *stamp);
        match news {
            _ if !is_current => {}
            Some(News::Problems(problems)) if knowledge.is_cut_short => {
                (knowledge.problems, knowledge.is_cut_short) = (problems, false);
                self.publish(&path);
                self.publish_foreign();
            }
            Some(News::Problems(_)) => {}
            Some(News::Remark(remark)) => {
                knowledge.remarks.insert((remark.topic, remark.range.start), remark);
                self.has_new_remarks = true;
            }
            None => self.conclude(&path),
        }
    }

    fn conclude(&mut self, path: &Path) {
        (self.running, self.has_new_remarks) = (None, true);
        let Some(knowledge) = self.known.get_mut(path) else { return };
        knowledge.due = None;
        if std::mem::take(&mut knowledge.is_cut_short) {
            knowledge.problems.push(Problem::unfinished(path));
            self.publish(path);
        }
    }

    /// Answers those who have waited, and tells the other editors to ask again.
    fn release_remarks(&mut self) {
        let is_ready = |path: &PathBuf, since: &Instant| {
            since.elapsed() > PATIENCE || self.known.get(path).is_none_or(|it| it.due.is_none())
        };
        let ready: Vec<_> =
            self.held.extract_if(.., |(_, path, since)| is_ready(path, since)).collect();
        for (Request { id, method, params }, ..) in ready {
            let answer = self.answer(&method, params);
            self.reply(id, answer);
        }
        if self.has_new_remarks
            && (self.running.is_none() || self.refreshed.elapsed() > BETWEEN_REFRESHES)
        {
            (self.has_new_remarks, self.refreshed) = (false, Instant::now());
            for method in self.abilities.refreshes() {
                self.serial += 1;
                self.send(Request::new(
                    format!("refresh {}", self.serial).into(),
                    method.to_owned(),
                    Value::Null,
                ));
            }
        }
    }
}
