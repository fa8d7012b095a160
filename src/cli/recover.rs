//! `recover`: a program as a black box. Each query is one run of it, with CSV on its standard input and output.

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use aut::{Design, Format, Machine, Port, Program, RecoverOptions, Report};

use super::arguments::Recovery;
use super::json::studies::Recovered;
use super::make::{Made, Preview};
use super::verdict::split_name;
use super::{Reply, Session, counted, group, json, pick};

/// The most bytes of one answer.
const MOST_BYTES: u64 = 1 << 24;
/// The most characters of the program's own text that an error quotes.
const MOST_QUOTED: usize = 200;

impl Session {
    pub(super) fn recover(&mut self, recovery: &Recovery) -> Result<Reply, Report> {
        let output = &recovery.output;
        let format = output.format("recover", Machine::FORMATS)?;
        let ports = match &recovery.like {
            Some(file) => {
                let (path, name) = split_name(file);
                pick(&self.load(path)?, name)?
            }
            None => {
                let [inputs, outputs] =
                    [&recovery.inputs, &recovery.outputs].map(|it| it.as_deref().unwrap_or(""));
                let source =
                    format!("machine box({inputs}) -> ({outputs}) {{ state s {{ else => _; }} }}");
                Program::load("ports.aut".as_ref(), &self.options, |_| Ok(source.clone().into()))?
                    .top()?
            }
        };
        // The box's own files must not be overwritten either.
        self.inputs.extend(recovery.program.iter().map(Into::into));
        let mut options = RecoverOptions::default();
        (options.states, options.distinguishability) =
            (recovery.states, recovery.distinguishability);
        options.queries = recovery.max_queries.unwrap_or(options.queries);
        let found = ports.recover(&options, |ticks| query(recovery, &ports, ticks))?;
        let machine = found.design.minimize()?;
        let summary = format!(
            "{}: {}, from {} queries\nthis machine gives every answer; it is the box if the box {}, which no query can prove\n",
            ports.name(),
            counted(found.states, "state"),
            found.queries,
            options.assumption()
        );
        let json = json::of(&Recovered {
            design: ports.name(),
            states: found.states,
            queries: found.queries,
            edges: found.edges,
            assumed_states: options.states,
            assumed_distinguishability: options.distinguishability,
        });
        let (working, preview) =
            (output.explain.then_some(found.working), Preview::of(Format::Aut, 3 * found.states));
        self.deliver(
            Made { summary, json, working, emit: &|format| machine.emit(format), preview },
            output,
            format,
        )
    }
}

fn query(
    recovery: &Recovery,
    ports: &Design,
    ticks: &[Vec<String>],
) -> Result<Vec<Vec<String>>, String> {
    let name = recovery.program[0].to_string_lossy();
    let mut child =
        start(&recovery.program, ports.inputs(), ticks).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound if name.contains(' ') => {
                format!("there is no program `{name}`; no shell is used, so leave out the quotes")
            }
            io::ErrorKind::NotFound => format!("there is no program `{name}`"),
            kind => format!("cannot run `{name}`: {kind}"),
        })?;
    let printed = finish(&mut child, recovery.timeout).map_err(|cause| {
        group::end(&mut child);
        format!("`{name}` {cause}")
    })?;
    group::release();
    columns(&printed, ports.outputs())
}

fn start(program: &[OsString], inputs: &[Port], ticks: &[Vec<String>]) -> io::Result<Child> {
    // From a file, so that a program that never reads cannot block us.
    let mut file = tempfile::tempfile()?;
    let mut writer = csv::Writer::from_writer(&mut file);
    writer.write_record(inputs.iter().map(Port::name))?;
    ticks.iter().try_for_each(|tick| writer.write_record(tick))?;
    writer.flush()?;
    drop(writer);
    file.rewind()?;
    let mut command = Command::new(&program[0]);
    group::spawn(
        command.args(&program[1..]).stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped()),
    )
}

/// The first bytes of a stream, as soon as they are there. The rest is read and dropped.
fn first_bytes(mut stream: impl Read + Send + 'static, most: u64) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        _ = stream.by_ref().take(most).read_to_end(&mut bytes);
        _ = sender.send(bytes);
        _ = io::copy(&mut stream, &mut io::sink());
    });
    receiver
}

fn quoted(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let line = text.trim().lines().next().unwrap_or("");
    line.chars().filter(|it| !it.is_control()).take(MOST_QUOTED).collect()
}

/// What the program prints. The error can follow its name.
fn finish(child: &mut Child, seconds: u32) -> Result<Vec<u8>, String> {
    let deadline = Instant::now() + Duration::from_secs(seconds.into());
    let left = || deadline.saturating_duration_since(Instant::now());
    let late = || {
        format!(
            "has not ended after {seconds} s; it must end with its input, and `--timeout` allows more"
        )
    };
    let printed = first_bytes(child.stdout.take().expect("it is piped"), MOST_BYTES);
    let complaint = first_bytes(child.stderr.take().expect("it is piped"), 4096);
    let printed = printed.recv_timeout(left()).map_err(|_| late())?;
    if printed.len() as u64 == MOST_BYTES {
        return Err(format!("prints {MOST_BYTES} bytes or more"));
    }
    let mut pause = Duration::from_micros(50);
    loop {
        match child.try_wait().map_err(|cause| format!("is lost: {cause}"))? {
            Some(status) if status.success() => return Ok(printed),
            Some(status) => {
                let said = quoted(&complaint.recv_timeout(left()).unwrap_or_default());
                let said = if said.is_empty() { said } else { format!(", and says: {said}") };
                return Err(format!("ends with {status}{said}"));
            }
            None if left().is_zero() => return Err(late()),
            None => std::thread::sleep(pause),
        }
        pause = (2 * pause).min(Duration::from_millis(20));
    }
}

/// The values of the outputs in each row. Other columns are passed over.
fn columns(printed: &[u8], outputs: &[Port]) -> Result<Vec<Vec<String>>, String> {
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(printed);
    let malformed = |cause: csv::Error| format!("its answer is malformed: {cause}");
    let header = reader.headers().map_err(malformed)?.clone();
    let place = |port: &Port| {
        let mut places = (0..header.len()).filter(|&it| &header[it] == port.name());
        places.next().filter(|_| places.next().is_none()).ok_or_else(|| match quoted(printed) {
            line if line.is_empty() => "it prints nothing".to_owned(),
            line => format!(
                "its first line must name the output `{}` once, and is `{line}`",
                port.name()
            ),
        })
    };
    let places: Vec<usize> = outputs.iter().map(place).collect::<Result<_, _>>()?;
    let values = |row: csv::StringRecord| places.iter().map(|&it| row[it].to_owned()).collect();
    reader.records().map(|row| row.map(values).map_err(malformed)).collect()
}
