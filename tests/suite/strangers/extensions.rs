//! Files whose extension does not tell their format.

use aut::Format;

use crate::common::{assert_same, complaints, design};
use crate::tables::sound;

#[test]
fn what_we_write_is_known_by_its_content() {
    let (machine, function) = (
        design("operator m(a, b) -> (z) { z = a & b(t - 1); }"),
        design("function f(a, b) = a ^ b;"),
    );
    let (least, network) = (machine.minimize().unwrap(), machine.build().unwrap());
    let mut files: Vec<_> = [Format::Aut, Format::Kiss2, Format::Csv, Format::Dot]
        .map(|it| (&machine, least.emit(it)))
        .into();
    files.extend(
        [Format::Blif, Format::Bench, Format::AigerText].map(|it| (&machine, network.emit(it))),
    );
    files.push((&function, function.simplify(&Default::default()).unwrap().emit(Format::Pla)));
    for (source, emitted) in files {
        let text = emitted.unwrap().text;
        ["copy", "copy.txt"]
            .iter()
            .for_each(|name| assert_same(source, &sound(name, &text), &text));
    }
}

#[test]
fn source_is_source_under_any_extension() {
    for text in [
        "// a, b\n// 0, 1\nfunction f(a) = !a;",
        "/* digraph { */ function f(a) = !a;",
        "const A = 1 | 2\n| 4;\nfunction f(a) = !a;",
        "function\tf\n(\na,state\n) = !a;",
    ] {
        for name in ["f", "f.txt", "f.fsm", "f.json"] {
            assert_eq!(sound(name, text).name(), "f");
        }
    }
}

#[test]
fn other_formats_are_named() {
    let texts = [
        "// a remark\nmodule m(input a);\nendmodule\n",
        "library ieee;\narchitecture a of e is\n",
        "$date today $end\n",
        "{ \"creator\": \"Yosys\" }",
        "aig 1 1 0 1 0\n2\n",
        "HOA: v1\n",
        "<?xml version=\"1.0\"?>\n<fsm>\n",
        "<?xml version=\"1.0\"?>\n<circuit>\n",
        "<project source=\"2.7.1\">\n<lib name=\"0\"/>\n",
    ];
    insta::assert_snapshot!(
        complaints("f.txt", &texts) + &complaints("f.aut", &[".i 1\n.o 1\n1 1\n"])
    );
}
