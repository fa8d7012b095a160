//! What the writers write.

use aut::Format;

use crate::common::{all_designs, assert_implements, design, load};

#[test]
fn every_written_design_reads_back_and_does_what_its_source_does() {
    for source in all_designs() {
        let network = source.build().unwrap();
        let mut texts = vec![network.emit(Format::Aut), network.emit(Format::Equations)];
        if source.name() != "long_delay" {
            let machine = source.minimize().unwrap();
            texts.extend([machine.emit(Format::Aut), machine.emit(Format::Equations)]);
        }
        for text in texts.into_iter().map(|it| it.unwrap().text) {
            assert_implements(&source, &text);
            let copy = design(&text);
            assert_eq!(
                (copy.name(), copy.inputs(), copy.outputs()),
                (source.name(), source.inputs(), source.outputs())
            );
        }
    }
}

#[test]
fn networks() {
    for (folder, name) in [("examples", "crossing"), ("tests/designs", "awkward_names")] {
        let network = load(folder, name).top().unwrap().build().unwrap();
        let texts = aut::Network::FORMATS.iter().map(|&format| network.emit(format).unwrap());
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
fn the_clock_stays_when_the_memory_is_optimized_away() {
    let verilog = |source| design(source).build().unwrap().emit(Format::Verilog).unwrap().text;
    assert!(
        verilog("operator f(x) -> (z) { state q = 0; q(t + 1) = q; z = x | q; }")
            .contains("input wire clk")
    );
    assert!(!verilog("operator f(x) -> (z) { z(t) = !x(t); }").contains("clk"));
}
