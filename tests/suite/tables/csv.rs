//! State tables in the layouts of textbooks.

use super::{assert_accepts, sound};
use crate::common::{answers, assert_same, complaints, design, read_design};

#[test]
fn moore_tables() {
    let wanted = design("operator m(x) -> (z) { z = x(t - 1) & x(t - 2); }");
    for text in [
        "state,0,1,z\nA,A,B,0\nB,A,C,0\nC,A,C,1\n",
        "state,z,x=0,x = 1\nA,0,A,B\nB,0,A,C\nC,1,A,C\n",
        "state,0,1,z\n0,0,1,0\n1,0,2,0\n2,0,2,1\n",
        "#,state,0,1,z\n1,A,A,B,0\n2,B,A,C,0\n3,C,A,C,1\n",
        "state,0,1,initial,z\nC,A,C,no,1\nA,A,B,yes,0\nB,A,C,no,0\n",
        "state,0,1,z\nC,A,C,1\n–>A,A,B,0\nB,A,C,0\n",
        "state/z,1,0\nA/0,B,A\nB/0,C,A\nC/1,C,A\n",
        "State\t0\t1\nA/0\tA/0\tB/0\nB/0\tA/0\tC/1\nC/1\tA/0\tC/1\n",
        "δ,0,1,z\nC,A,C,1\n→ A,A,B,0\nB,A,C,0\n",
        ",state,0,1,z\n,C,A,C,1\n->,A,A,B,0\n,B,A,C,0\n",
        "Present state;Next state;;Output\n;x=0;x=1;z\nA;A;B;0\nB;A;C;0\nC;A;C;1\n",
        ",Next state,,\nState,x=0,x=1,z\nA,A,B,0\nB,A,C,0\nC,A,C,1\n",
        "PS,NS (x=0),NS (x=1),z\nA,A,B,0\nB,A,C,0\nC,A,C,1\n",
        "present_state,next_0,next_1,z\nA,A,B,0\nB,A,C,0\nC,A,C,1\n",
        "state,z,x,next state\nA,0,0,A\nA,0,1,B\nB,0,0,A\nB,0,1,C\nC,1,0,A\nC,1,1,C\n",
        "state,x,next\nA/0,0,A\nA/0,1,B\nB/0,0,A\nB/0,1,C\nC/1,0,A\nC/1,1,C\n",
    ] {
        assert_same(&wanted, &sound("m.csv", text), text);
    }
}

#[test]
fn mealy_tables() {
    let wanted = design("operator m(x) -> (z) { z = x & x(t - 1); }");
    for text in [
        "state,x=0,x=1\nA,A/0,B/0\nB,A/0,B/1\n",
        ",0,1\nA,\"A,0\",\"B,0\"\nB,\"A,0\",\"B,1\"\n",
        "state,0,1,0,1\nA,A,B,0,0\nB,A,B,0,1\n",
        "Present state,Next state,,z,\n,x=0,x=1,x=0,x=1\nA,A,B,0,0\nB,A,B,0,1\n",
        "state,next x=0,next x=1,z x=0,z x=1\nA,A,B,0,0\nB,A,B,0,1\n",
        "Present state,,Input,Next state,,Output\nP,Q,x,P,Q,z\n0,0,0,0,0,0\n0,0,1,1,0,0\n1,0,0,0,0,0\n1,0,1,1,0,1\n",
        "state,0,1\n<2,<2/0,>1/0\n>1,<2/0,>1/1\n",
        "state,x,next state,z\nA,TRUE,B,FALSE\nB,TRUE,B,TRUE\n−,FALSE,A,FALSE\nA,X,_,X\n",
        "state,x,next state,z\nA,1.0,B,0E+00\nB,1.0,B,1E+00\n*,0.0,A,0E+00\nA,X,_,X\n",
        "state,x,next state,z\nA,0,A,0\n,1,B,0\nB,0,A,0\n,1,B,1\n",
        "Present state,,Input,Next state,,Output\nP,Q,x,P,Q,z\n0,0,0,0,0,0\n,,1,1,0,0\n1,0,0,0,0,0\n,,1,1,0,1\n",
        "```\nstate,0,1\n-----,-,-\nA,A/0,B/0\n# page 2, top\nstate,0,1\nB,A/0,B/1\n```\n",
        ",state,x,next state,z\n0,A,0,A,0\n1,A,1,B,0\n2,B,0,A,0\n3,B,1,B,1\n",
        "No,state,x,next state,z\n1,A,0,A,0\n2,A,1,B,0\n3,B,0,A,0\n4,B,1,B,1\n",
        "from,to,x,z\nA,A,0,0\nA,B,1,0\nB,A,0,0\nB,B,1,1\n",
        "from,x,to,z\nB,1,B,1\n*,0,A,0\n->A,1,B,0\n",
        "state,x,|,NextState,z\nS,0,|,S,0\nS,1,|,S*,0\nS*,0,|,S,0\nS*,1,|,S*,1\n",
    ] {
        assert_same(&wanted, &sound("m.csv", text), text);
    }
}

#[test]
fn several_inputs() {
    let wanted = design("operator m(a, b) -> (z) { z = a(t - 1); }");
    for text in [
        "state,a=0 b=0,a=0 b=1,a=1 b=0,a=1 b=1,z\nL,L,L,H,H,0\nH,L,L,H,H,1\n",
        "state,a,b,next state,z\nL,0,X,L,0\nL,1,0,H,0\nL,1,1,H,0\nH,0,x,L,1\nH,1,X,H,1\n",
    ] {
        assert_same(&wanted, &sound("m.csv", text), text);
    }
}

#[test]
fn an_output_beside_the_state() {
    let text =
        "state,lamp,press,next state\ndark,0,0,dark\ndark,0,1,lit\nlit,1,0,lit\nlit,1,1,dark\n";
    assert_eq!(answers(&read_design("m.csv", text), "10100"), "01100");
}

#[test]
fn outputs_that_are_numbered_like_the_states() {
    let text = "state,0,1,rest\n0,0,1,0\n1,2,0,1\n2,1,2,2\n";
    assert_eq!(answers(&sound("m.csv", text), "10110"), "01222");
}

#[test]
fn stars_make_an_acceptor() {
    for text in [
        "state,a,b\n->p,q,p\nq,q,r\n*r,q,p\n",
        "state,a,b\n0,1,0\n1,1,2\n*2,1,0\n",
        "state,a,b\n->p,{p, q},{p}\nq,,r\n*r\n",
        "state,b,a\n->p,p,{p,q}\nq,r\n*r\n",
        "state,a,b,start,final\nr,q,p,0,1\np,q,p,1,0\nq,q,r,0,0\n",
        "from,to,symbol\n->p,p,a\np,p,b\np,q,a\nq,r,b\n*r,-,-\n",
        "state,a,b,accepting\np,q,p,no\nq,q,r,\nr,q,p,yes\n",
        ",a,b,ε\n*r,∅,-,\n→s,,,p\np,\"{p,q}\",{p},\nq,{},r,∅\n",
        "state,x,next state\np,a,p\np,b,p\np,a,q\nq,b,r\nr*,-,-\n",
    ] {
        assert_accepts(&sound("m.csv", text), "ab", |word| word.ends_with("ab"));
    }
}

#[test]
fn messages() {
    insta::assert_snapshot!(complaints(
        "t.csv",
        &[
            "state,0,1\nA,A,B\nB,A,B\n",
            "state,x,next state\nA,0,A\nA,1,A\n",
            "state,lamp,x,next state\nA,0,0,A\nA,0,1,B\nB,1,0,B\nB,1,1,A\n",
            "state,lamp,x,next state,z\nA,0,0,A,0\nA,0,1,B,0\nB,1,0,B,0\nB,1,1,A,1\n",
            "state,0,1,z\nidle,idle,busy,0\nbusy,idel,busy,1\n",
            "state,a,b\n*even,odd,even\nodd,evn,odd\n",
            "state,0,1,z\nA,A,B,0\nB,A,B,1\nA,A,B,1\n",
            "state,0,1,z\n->A,A,B,0\n->B,A,B,1\n",
            "state,0,1,z\nA,A,B,0\n*B,A,B,1\n",
            "state,0,1\nA,A/0,B\nB,A/0,B/1\n",
            "state,0,1,z\nA,A,,0\n",
        ]
    ));
}

#[test]
fn a_stray_quote_loses_no_row_unseen() {
    let table = |[one, two]: [&str; 2]| format!("state,0,1,z,note\nA,A,B,0,{one}\nB,A,B,1,{two}\n");
    assert_eq!(answers(&sound("t.csv", &table(["\"two, or\nthree\"", "5\" wide"])), "110"), "011");
    let [open, ditto] = [["\"open", "b"], ["\"", "\""]].map(table);
    insta::assert_snapshot!(complaints("t.csv", &[&open, &ditto]));
}

#[test]
fn a_title_alone_does_not_take_away_an_output() {
    let ports = |text| {
        let design = sound("m.csv", text);
        [design.inputs(), design.outputs()]
            .map(|ports| Vec::from_iter(ports.iter().map(|port| port.name())).join(" "))
    };
    assert_eq!(ports("state,0,1,start\nA,A,B,0\nB,A,B,1\n"), ["x", "start"]);
    assert_eq!(ports("state,next state,symbol\nA,B,dot\nB,A,dash\n"), ["", "symbol"]);
    assert_eq!(ports("state,next state,input,z\nA,B,go,0\nB,A,stop,1\n"), ["input", "z"]);
}

#[test]
fn letters_that_look_like_something_else() {
    let pairs =
        [["0-", "1-"], ["go", "else"], ["go", "!go"], ["a", "\"a,b\""], ["go", "Go"], ["10", "11"]];
    let mut tables = pairs
        .map(|[one, other]| format!("state,k,next state,z\nA,{one},A,0\nA,{other},A,1\n"))
        .to_vec();
    tables.push("state,k,next state\n*A,0-9,A\n".to_owned());
    tables.push("n,a,b,z\n0,0,0,0\n1,0,1,1\n2,1,0,1\n3,1,1,0\n".to_owned());
    let graphs = [
        "digraph { start -> p; p -> p [label=\"X/0\"]; p -> p [label=\"1/0\"] }",
        "digraph { start -> p; p [peripheries=2]; p -> p [label=\"*\"] }",
        "digraph { start -> p; p [peripheries=2]; p -> p [label=“a”] }",
    ];
    let tables = Vec::from_iter(tables.iter().map(String::as_str));
    insta::assert_snapshot!(complaints("t.csv", &tables) + &complaints("t.dot", &graphs));
}
