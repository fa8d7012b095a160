//! Relay circuits, against their tables, a plain search for paths, and the published counts.

use aut::{Format, Method};

use crate::classical::{assert_gives, noise, of_column, random_column};
use crate::common::{design, digit, for_random_tapes, load};

#[test]
fn contacts_conduct_just_on_the_true_rows() {
    for_random_tapes(200, 300, |tape| {
        let (inputs, method) = (1 + tape.below(6), tape.pick(Method::FOR_CONTACTS));
        let column = random_column(
            tape,
            if matches!(method, Method::Hanko | Method::Auto) { inputs.min(4) } else { inputs },
        );
        assert_gives(
            &design(
                &of_column(&column).build_contacts(method).unwrap().emit(Format::Aut).unwrap().text,
            ),
            &column,
        );
    });
}

#[test]
fn a_declared_circuit_conducts_along_any_path() {
    for_random_tapes(100, 100, |tape| {
        let edges: Vec<[usize; 4]> =
            (0..1 + tape.below(14)).map(|_| [7, 7, 5, 2].map(|it| tape.below(it))).collect();
        let body: String = edges
            .iter()
            .map(|[one, other, bit, value]| {
                format!("{one} - {other}: {}x[{bit}]; ", ["!", ""][*value])
            })
            .collect();
        let conducts = |row: usize| {
            let closed = || edges.iter().filter(move |it| row >> it[2] & 1 == it[3]);
            digit(
                (0..7).fold(1, |reached, _| {
                    closed()
                        .map(|it| 1 << it[0] | 1 << it[1])
                        .filter(|ends| ends & reached != 0)
                        .fold(reached, |all, ends| all | ends)
                }) & 2
                    != 0,
            )
        };
        let circuit = design(&format!(
            "contacts f(x: bits[5]) -> (z, y) {{ {body} z = 0 - 1; y = 2 -- 3; }}"
        ));
        assert_gives(
            &circuit.at_wires(&["z"]).unwrap(),
            &(0..32).map(conducts).collect::<String>(),
        );
        assert_eq!(circuit.picture().unwrap().matches("v18m10").count(), edges.len());
    });
}

#[test]
fn the_published_numbers_of_contacts() {
    let contacts = |inputs: &str, formula: &str, method| {
        design(&format!("function f({inputs}) = {formula};"))
            .build_contacts(method)
            .unwrap()
            .contacts()
    };
    let hanko = |formula| contacts("a, b, c, d, e", formula, Method::Hanko);
    assert_eq!(
        [
            "a & d | b & e | a & c & e | b & c & d",
            "a & b | b & c | c & d",
            "a + b + c >= 2",
            "a ^ b ^ c"
        ]
        .map(hanko),
        [5, 5, 5, 8]
    );
    assert!(
        contacts(
            "x, y, z, s, u, v, w",
            "!z & s | x & y & !w | x & y & !z & (u | v) | u & !v & s & (!x | !w)",
            Method::Hanko
        ) <= 12
    );
    assert_eq!(
        contacts(
            "x: bits[16]",
            "x == 0xFFFF | x == 0x07F0 | x == 0xF800 | x == 0x000F",
            Method::Finikov
        ),
        44
    );
    let selector =
        |method| contacts("d: bits[8], a: bits[3]", "exists i in 0..8: a == i & d[i]", method);
    assert_eq!([Method::Cascade, Method::LupanovCascade].map(selector), [979, 22]);
    let most_load =
        |method| noise(10).build_contacts(method).unwrap().load().iter().map(|it| it.1).max();
    assert!(most_load(Method::EvenLoad) < most_load(Method::Lupanov));
    assert_eq!(
        load("examples", "bridge")
            .top()
            .unwrap()
            .minimize()
            .unwrap()
            .functions::<&str>(&[])
            .unwrap()[0]
            .models,
        "16"
    );
}
