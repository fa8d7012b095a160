//! The truth tables of the IWLS programming contests: a line of 2^n digits for each output. The first
//! digit is the row of all ones, and the first input is the lowest bit of a row's number.

use super::{Input, Read};
use crate::base::diagnostic::Diagnostic;
use crate::base::limit::Limit;
use crate::base::support::digit;
use crate::engines::boolean::Truth;
use crate::ir::equations::{Behaviour, Circuit, Literal};
use crate::ir::logic::Netlist;

/// Shannon's expansion of a function of the lowest inputs, given with its last row first. Structural
/// hashing makes equal parts one.
fn expansion(circuit: &mut Circuit, digits: &[u8]) -> Literal {
    if let [digit] = digits {
        return Literal::constant(*digit == b'1');
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let input = Literal::input(high.len().ilog2() as usize);
    let (high, low) = (expansion(circuit, high), expansion(circuit, low));
    let [yes, no] = [high, low].map(|it| it.negate_if(low.is_negated()));
    circuit.choose(input, yes, no).negate_if(low.is_negated())
}

pub(super) fn read(input: &Input<'_>) -> Result<Read, Diagnostic> {
    let lines = Vec::from_iter(
        input.text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()),
    );
    let Some(first) = lines.first() else {
        return Err(input.error(
            input.text,
            "this truth table is empty",
            "it needs a line of digits for each output",
        ));
    };
    for line in &lines {
        if let Some((place, other)) = line.char_indices().find(|(_, it)| !matches!(it, '0' | '1')) {
            let error = input.error(
                &line[place..place + other.len_utf8()],
                "a truth table has only the digits 0 and 1",
                "this is neither",
            );
            return Err(error
                .hint("for hexadecimal digits or open values, write a `.pla` or a `.csv` file"));
        } else if !line.len().is_power_of_two() {
            return Err(input.error(
                &line[..1],
                &format!("this line has {} digits", line.len()),
                "n inputs need 2^n",
            ));
        } else if line.len() != first.len() {
            let message =
                format!("this line has {} digits, and the first has {}", line.len(), first.len());
            return Err(input.error(&line[..1], &message, "all outputs have the same inputs"));
        }
    }
    let counts = [
        ("x", first.len().ilog2() as usize),
        ("z", input.admit_width(lines.len(), input.span(&first[..1]))?),
    ];
    let [inputs, outputs] =
        counts.map(|(prefix, count)| Vec::from_iter((0..count).map(|it| format!("{prefix}{it}"))));
    let interface = input.interface(input.design_name(), [&inputs, &outputs], &first[..0])?;
    let (mut circuit, mut values) = (Circuit::new(inputs.len()), Vec::new());
    for line in lines {
        values.push(expansion(&mut circuit, line.as_bytes()));
        input
            .limits
            .admit(Limit::Gates, circuit.nodes().len())
            .map_err(|limit| input.over_limit(limit))?;
    }
    let netlist = Netlist { circuit, behaviour: Behaviour::total(values), wires: Vec::new() };
    Ok(Read::Rows(interface, Box::new(netlist)))
}

pub(crate) fn write(truths: &[Truth]) -> String {
    let line = |truth: &Truth| {
        let digits = (0..1 << truth.variables()).rev().map(|row| digit(truth.get(row)));
        String::from_iter(digits.chain(['\n']))
    };
    truths.iter().map(line).collect()
}
