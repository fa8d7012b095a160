//! `.part` files and TLSF.

use aut::{Design, Report, SolveOptions};

use crate::common::{assert_holds, complaints, design, read_design};

fn with_part(part: &str) -> Result<Design, Report> {
    let mut options = SolveOptions::default();
    options.part = Some(("f.part".to_owned(), part.into()));
    let formula = read_design("f.ltlf", "G (request & \"a b\" -> grant)");
    Ok(formula.solve_with(&options)?.design.unwrap())
}

fn tlsf(main: &str) -> String {
    format!(
        "INFO {{ SEMANTICS: Finite,Mealy }}\nMAIN {{ INPUTS {{ a; w[2]; }} OUTPUTS {{ b; }}\n{main} }}"
    )
}

#[test]
fn the_forms_of_part_files() {
    for part in [
        ".inputs: request \"a b\"\n.outputs: grant",
        ".inputs request \"a b\"\r\n.outputs grant\r\n\r\n",
        "\u{FEFF}# mine\n.outputs : grant # here\n.inputs:request,\n\t\"a b\"; request",
        ".INPUTS: REQUEST \"A B\" .OUTPUTS: GRANT",
        ".inputs request \"a b\"\noutputs grant",
        "inputs: request\noutputs: grant\ninputs: \"a b\"",
    ] {
        let controller = with_part(part).unwrap_or_else(|report| panic!("{report}"));
        let names = [controller.inputs(), controller.outputs()]
            .map(|ports| Vec::from_iter(ports.iter().map(|port| port.name())));
        assert_eq!(names, [["request", "a b"], ["grant", "done"]], "{part}");
    }
}

#[test]
fn messages_about_part_files() {
    let parts = [
        "",
        "request grant",
        ".inputs: reqest \"a b\"\n.outputs: grant",
        ".inputs: request\n.outputs:",
        ".inputs: request \"a b\" grant\n.outputs: grant",
        ".inputs: request\n.ouputs: grant",
        ".inputs: request\n.unobservables: \"a b\"",
        ".inputs: \"a b\n.outputs: grant",
        ".inputs: `a`",
    ];
    let said = parts.map(|part| format!("--- {part:?}\n{}\n", with_part(part).unwrap_err()));
    insta::assert_snapshot!(said.concat());
}

#[test]
fn tlsf_means_what_its_definition_says() {
    for (main, meant) in [
        ("", "true"),
        (
            "INITIALLY { a; } PRESET { b; } REQUIRE { w[0] -> X w[1]; } ASSUME { F w[1]; }
             ASSERT { b -> X[!] !b; a || b; } GUARANTEE { F !a; }",
            "a -> b & (G (w[0] -> WX w[1]) & F w[1] -> G ((b -> X !b) & (a | b)) & F !a)",
        ),
        (
            "GUARANTEES { F b } /* a /* b */ ; */ INVARIANTS { a; ; } // }\n ASSUMPTIONS { w[0] } GUARANTEES { X b }",
            "w[0] -> F b & G a & WX b",
        ),
        ("GUARANTEE { a -> b U w[0] && w[1]; }", "(a -> b) U (w[0] & w[1])"),
        ("GUARANTEE { a R b U w[0] W w[1] R a; }", "(a R (b U (w[0] W w[1]))) R a"),
        (
            "GUARANTEE { NOT a AND b OR G(a&b) IMPLIES a EQUIV X [!] false; }",
            "!a & b | G (a & b) -> (a <-> false)",
        ),
    ] {
        let twin =
            format!("operator f(a, w: bits[2], b) -> (accept) {{ accept = ltl {{ {meant} }}; }}");
        assert_holds(&design(&twin), &read_design("f.tlsf", &tlsf(main)), main);
    }
}

#[test]
fn messages_about_tlsf() {
    let infos = [
        "SEMANTICS: Mealy TARGET: Mealy",
        "SEMANTICS: Finite,Moore,Strict",
        "SEMANTICS: Finite",
        "SEMANTICS: Finite,Mealy TARGET: Moore",
        "TITLE: \"t\"",
        "SEMANTIC: Finite,Mealy",
        "TITLE: \"t",
        "SEMANTICS: Moore,Finite } GLOBAL { PARAMETERS { n = 2; }",
    ];
    let mains = [
        "INPUTS { v[n]; }",
        "INPUTS { v[0]; }",
        "INPUTS { v[99999999999999999999]; }",
        "INPUTS { v u; }",
        "INPUTS { G; }",
        "OUTPUTS { a; }",
        "GARANTEE { a; }",
        "GUARANTEE { a",
        "GUARANTEE { a\n b; }",
        "GUARANTEE { a && ; }",
        "GUARANTEE { a $ b; }",
        "GUARANTEE { c; }",
        "GUARANTEE { w; }",
        "GUARANTEE { w[2]; }",
        "GUARANTEE { a[0]; }",
        "GUARANTEE { w == 1; }",
        "GUARANTEE { &&[0 <= i < 2] w[i]; }",
        "GUARANTEE { X[2] a; }",
        "GUARANTEE { mutex(w); }",
        "GUARANTEE { a -> b U a; }",
        "/* GUARANTEE { a; }",
    ];
    let infos = infos.map(|info| format!("INFO {{ {info} }} MAIN {{ }}"));
    let texts = Vec::from_iter(infos.into_iter().chain(mains.map(tlsf)).chain([String::new()]));
    insta::assert_snapshot!(complaints(
        "f.tlsf",
        &Vec::from_iter(texts.iter().map(String::as_str))
    ));
}
