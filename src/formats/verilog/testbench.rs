//! Runs of a design as a module that drives its Verilog and checks the answers.

use super::head::Reset;
use super::{Head, declared, identifier, range};
use crate::base::ports::{Edge, Port, specified};
use crate::base::support::digit;
use crate::formats::put;
use crate::ir::logic::{Step, Test};

/// Icarus cannot scan a number of many thousand digits.
const MOST_DIGITS: usize = 1024;

/// How long a module without a clock is given to settle, in delays of its feedback wires.
const SETTLING: usize = 10;

/// One run from the initial state.
pub(crate) struct Replay {
    /// A comment of one line.
    pub(crate) title: String,
    /// What starts the message of a wrong value, such as `line 12`.
    pub(crate) place: String,
    /// The input bits of each tick, and its output bits. An open input is driven with 0, and an open
    /// output is not compared.
    pub(crate) ticks: Vec<[Vec<Option<bool>>; 2]>,
}

impl Replay {
    pub(crate) fn new(title: String, place: String, steps: &[Step]) -> Self {
        let ticks = steps.iter().map(|step| [specified(&step.inputs), step.outputs.clone()]);
        Self { title, place, ticks: ticks.collect() }
    }

    pub(crate) fn of_test(test: &Test, line: usize) -> Self {
        Self::new(format!("The test on line {line}."), format!("line {line}"), &test.ticks)
    }
}

/// One instance of the module, by the names of what the bench joins to it alone.
struct Instance {
    name: String,
    clock: Option<String>,
    outputs: Vec<String>,
}

/// Text for a format string. Other bytes go as octal escapes, so that a name is never a directive.
fn quoted(name: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'%' => "%%".to_owned(),
        b'"' | b'\\' | ..b' ' | 0x7F.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    name.bytes().map(escaped).collect()
}

fn literal(port: &Port, value: impl Fn(usize) -> bool) -> String {
    let digits: Vec<char> = port.bits.clone().rev().map(|bit| digit(value(bit))).collect();
    let number = |digits: &[char]| format!("{}'b{}", digits.len(), String::from_iter(digits));
    match &digits.chunks(MOST_DIGITS).map(number).collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        numbers => format!("{{{}}}", numbers.join(", ")),
    }
}

/// A module with memory and no reset cannot start again, so each run then has one of its own.
fn instances(runs: usize, head: &mut Head<'_>) -> Vec<Instance> {
    let outputs = &head.interface.outputs;
    let mut all = vec![Instance {
        name: head.namer.like("dut"),
        clock: head.controls.as_ref().map(|controls| controls.clock.clone()),
        outputs: outputs.iter().map(|port| identifier(&port.name)).collect(),
    }];
    if head.controls.as_ref().is_some_and(|controls| controls.reset.is_none()) {
        all.extend((2..=runs).map(|run| {
            let mut own = |name: &str| identifier(&head.namer.like(&format!("{name}_{run}")));
            let (name, clock) = (own("dut"), Some(own("clk")));
            Instance { name, clock, outputs: outputs.iter().map(|port| own(&port.name)).collect() }
        }));
    }
    all
}

/// Everything before the `initial` block.
fn declarations(head: &Head<'_>, instances: &[Instance], failures: &str, idle: u8) -> String {
    let interface = head.interface;
    let mut text = format!("module {};\n", identifier(&format!("{}_tb", interface.name)));
    for clock in instances.iter().flat_map(|instance| &instance.clock) {
        put!(text, "    reg {clock} = 1'b{idle};");
    }
    let reset = head.reset();
    if let Some(reset) = reset {
        put!(text, "    reg {} = 1'b{};", reset.name, u8::from(!reset.kind.level()));
    }
    head.inputs().for_each(|port| put!(text, "    reg {} = 0;", declared(port)));
    for (port, name) in instances.iter().flat_map(|own| interface.outputs.iter().zip(&own.outputs))
    {
        put!(text, "    wire {}{name};", range(port));
    }
    put!(text, "    integer {failures} = 0;\n");
    let inputs: Vec<String> = head.inputs().map(|port| identifier(&port.name)).collect();
    let ports: Vec<_> = head.control_ports().chain(&inputs).chain(&instances[0].outputs).collect();
    for Instance { name, clock, outputs } in instances {
        let wires = clock.iter().chain(reset.map(|it| &it.name)).chain(&inputs).chain(outputs);
        let pins: Vec<String> =
            ports.iter().zip(wires).map(|(port, wire)| format!(".{port}({wire})")).collect();
        put!(text, "    {} {name} ({});", identifier(&interface.name), pins.join(", "));
    }
    text
}

/// The bench prints `closing` if every value was right, and otherwise ends with `$fatal`.
pub(crate) fn write_testbench(runs: &[Replay], closing: &str, mut head: Head<'_>) -> String {
    let (interface, failures) = (head.interface, head.namer.like("failures"));
    let instances = instances(runs.len(), &mut head);
    let (idle, active) = if interface.inputs.edge == Some(Edge::Falling) { (1, 0) } else { (0, 1) };
    let mut text = declarations(&head, &instances, &failures, idle) + "\n    initial begin\n";
    let reset = head.reset();
    for (Replay { title, place, ticks }, instance) in runs.iter().zip(instances.iter().cycle()) {
        let pulse = instance
            .clock
            .as_ref()
            .map(|clock| format!("{clock} = {active}; #1 {clock} = {idle};"));
        put!(text, "        // {}", title.replace(char::is_control, " "));
        if let Some((Reset { name, kind }, pulse)) = reset.zip(pulse.as_ref()) {
            let level = u8::from(kind.level());
            put!(text, "        {name} = {level}; #1 {pulse} {name} = {};", 1 - level);
        }
        for ([inputs, outputs], tick) in ticks.iter().zip(1..) {
            let inputs = head.inputs().map(|port| {
                let value = literal(port, |bit| inputs[bit] == Some(true));
                format!("{} = {value}; ", identifier(&port.name))
            });
            let wait = match reset.filter(|_| pulse.is_none()) {
                // The reset lasts until the first input has reached the gates.
                Some(Reset { name, kind }) if tick == 1 => {
                    let level = u8::from(kind.level());
                    format!("{name} = {level}; #{SETTLING} {name} = {}; #{SETTLING};", 1 - level)
                }
                Some(_) => format!("#{SETTLING};"),
                None => "#1;".to_owned(),
            };
            put!(text, "        {}{wait}", inputs.collect::<String>());
            for (port, name) in interface.outputs.iter().zip(&instance.outputs) {
                let value = match outputs[port.bits.clone()].iter().flatten().count() {
                    0 => continue,
                    given if given == port.width() => name.clone(),
                    _ => format!("({name} & {})", literal(port, |bit| outputs[bit].is_some())),
                };
                let wanted = literal(port, |bit| outputs[bit] == Some(true));
                put!(
                    text,
                    "        if ({value} !== {wanted}) begin\n            {failures} = {failures} + 1;"
                );
                put!(
                    text,
                    "            $display(\"FAIL: {}, tick {tick}: {} is %0d, not %0d\", {value}, {wanted});\n        end",
                    quoted(place),
                    quoted(&port.name)
                );
            }
            pulse.iter().for_each(|pulse| put!(text, "        {pulse}"));
        }
    }
    put!(text, "        if ({failures} != 0) $fatal(1, \"%0d wrong values\", {failures});");
    put!(text, "        $display(\"{}\");\n        $finish;\n    end", quoted(closing));
    text + "endmodule\n"
}
