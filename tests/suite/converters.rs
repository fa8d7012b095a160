//! The serial code converters of Barbasova and Gudilin's course work, as partial machines.

use std::collections::BTreeMap;

/// The code words of the digits 0 to 9 under each set of weights, one hex digit each.
pub const CODES: [(&str, &str); 17] = [
    ("2421", "018945CDEF"),
    ("3321", "01289ACDEF"),
    ("4221", "014589CDEF"),
    ("4231", "014289CABE"),
    ("4311", "02348ABCEF"),
    ("4421", "012389ABCD"),
    ("5211", "024678ACEF"),
    ("5221", "0145689CDE"),
    ("532-1", "032498BACF"),
    ("5321", "0124589ACD"),
    ("5421", "0123489ABC"),
    ("631-1", "0254698ADC"),
    ("6311", "0234678ABC"),
    ("6412", "0213468A9B"),
    ("6421", "01234589AB"),
    ("7321", "012456789A"),
    ("7421", "012345689A"),
];

/// From, to, the ticks by which the output must trail, and the least number of states.
pub const CONVERTERS: [(&str, &str, usize, usize); 27] = [
    ("7421", "5321", 3, 22),
    ("7421", "5421", 3, 23),
    ("7421", "631-1", 3, 23),
    ("7321", "4311", 3, 23),
    ("7421", "5211", 3, 22),
    ("5421", "4311", 2, 17),
    ("5421", "5211", 1, 9),
    ("6421", "7421", 3, 24),
    ("6421", "2421", 2, 15),
    ("6421", "5321", 3, 21),
    ("6421", "5211", 3, 21),
    ("6421", "4311", 2, 14),
    ("6421", "3321", 3, 24),
    ("6421", "6412", 1, 9),
    ("532-1", "5221", 3, 20),
    ("532-1", "4311", 2, 14),
    ("532-1", "4231", 2, 15),
    ("631-1", "5421", 2, 15),
    ("631-1", "4311", 2, 14),
    ("6311", "7421", 2, 17),
    ("6311", "5421", 3, 25),
    ("4311", "5421", 2, 16),
    ("5421", "7421", 2, 17),
    ("4221", "4421", 1, 9),
    ("4221", "7421", 3, 19),
    ("4221", "5421", 3, 19),
    ("3321", "4221", 3, 24),
];

/// The tree of the code words, whose last arcs return to its root.
pub fn source(from: &str, to: &str, delay: usize) -> String {
    let words = |code: &str| {
        CODES.iter().find(|it| it.0 == code).unwrap().1.chars().map(|it| it.to_digit(16).unwrap())
    };
    let mut states: BTreeMap<String, String> = BTreeMap::new();
    for (input, output) in words(from).zip(words(to)) {
        let (input, output) = (
            format!("{input:04b}{}", "0".repeat(delay)),
            format!("{}{output:04b}", "0".repeat(delay)),
        );
        for tick in 0..input.len() {
            let next = if tick + 1 == input.len() { "" } else { &input[..=tick] };
            let arc =
                format!("x == {} => s{next} / {}; ", &input[tick..=tick], &output[tick..=tick]);
            *states.entry(input[..tick].to_owned()).or_default() += &arc;
        }
    }
    let states: String = states
        .iter()
        .map(|(name, arcs)| format!("state s{name} {{ {arcs}else => _; }}\n"))
        .collect();
    format!("machine converter(x) -> (z) {{\n{states}}}\n")
}
