//! What the writers write.

use aut::{Design, Format};

use crate::common::{all_designs, assert_holds, design, load, read_design};

#[test]
fn every_written_design_reads_back_and_does_what_its_source_does() {
    for source in all_designs() {
        let network = source.build().unwrap();
        let mut texts: Vec<_> =
            [Format::Aut, Format::Equations].map(|it| (it, network.emit(it))).into();
        if source.name() != "long_delay" {
            let machine = source.minimize().unwrap();
            texts.extend(readable_formats().map(|it| (it, machine.emit(it))));
        }
        for (format, emitted) in texts {
            let is_wide = source.inputs().iter().any(|port| port.width() > 8);
            let text = match emitted {
                Ok(emitted) => emitted.text,
                Err(report) if report.is_limit() && is_wide => continue,
                // It needs a single bit, and can be exponentially long.
                Err(_) if format == Format::Regex => continue,
                Err(report) => panic!("{} as {format:?}: {report}", source.name()),
            };
            let copy = read_back(source.name(), format, &text);
            assert_holds(&source, &copy, &text);
            assert_eq!(
                (copy.name(), copy.inputs(), copy.outputs()),
                (source.name(), source.inputs(), source.outputs()),
                "{text}"
            );
        }
    }
}

/// The formats of a machine that are read as well as written.
pub fn readable_formats() -> impl Iterator<Item = Format> {
    aut::Machine::FORMATS
        .iter()
        .copied()
        .filter(|it| ![Format::Verilog, Format::Behavioural, Format::Svg].contains(it))
}

pub fn read_back(name: &str, format: Format, text: &str) -> Design {
    let format = if format == Format::MooreDot { Format::Dot } else { format };
    read_design(&format!("{name}.{}", format.extensions().first().unwrap_or(&"aut")), text)
}

#[test]
fn networks() {
    for (folder, name) in [("examples", "crossing"), ("tests/designs", "awkward_names")] {
        let network = load(folder, name).top().unwrap().build().unwrap();
        let texts = aut::Network::FORMATS
            .iter()
            .filter(|&&it| {
                name == "crossing" || ![Format::Behavioural, Format::Testbench].contains(&it)
            })
            .map(|&format| network.emit(format).unwrap());
        insta::assert_snapshot!(
            name,
            texts.map(|it| format!("{}{}\n", it.warnings, it.text)).collect::<String>()
        );
    }
}

#[test]
fn machines() {
    for (folder, name) in
        [("examples", "turnstile"), ("examples", "event"), ("tests/designs", "open_outputs")]
    {
        let machine = load(folder, name).top().unwrap().minimize().unwrap();
        let texts = [Format::Aut, Format::Dot, Format::Equations]
            .map(|format| machine.emit(format).unwrap().text);
        insta::assert_snapshot!(name, texts.join("\n"));
    }
}

#[test]
fn every_form_of_a_machine() {
    for name in ["crossing_short", "partial"] {
        let machine = load("examples", name).top().unwrap().minimize().unwrap();
        let text = |&format: &Format| {
            format!("--- {}\n{}", format.name(), machine.emit(format).unwrap().text)
        };
        insta::assert_snapshot!(
            format!("forms_{name}"),
            aut::Machine::FORMATS.iter().map(text).collect::<String>()
        );
    }
}

#[test]
fn the_clock_stays_when_the_memory_is_optimized_away() {
    let verilog = |source| design(source).build().unwrap().emit(Format::Verilog).unwrap().text;
    assert!(
        verilog("operator f(x) -> (z) { state q = 0; q(t + 1) = q; z = x | q; }")
            .contains("input wire clk")
    );
    assert!(!verilog("operator f(x) -> (z) { z(t) = !x(t); }").contains("clk"));
}
