//! Random formulas through every route, against the direct evaluator.

use std::cell::Cell;

use crate::common::for_random_tapes;
use crate::oracle::{Flavour, check};

fn check_many(cases: u32, flavour: Flavour, ticks: usize, least_share: f64) {
    let (all, checked) = (Cell::new(0), Cell::new(0));
    for_random_tapes(cases, 900, |tape| {
        all.set(all.get() + 1);
        checked.set(checked.get() + u32::from(check(tape, flavour, ticks)));
    });
    assert!(
        f64::from(checked.get()) >= least_share * f64::from(all.get()),
        "only {checked:?} of {all:?} were checked"
    );
}

#[test]
fn first_order_formulas() {
    check_many(600, Flavour::FirstOrder, 12, 0.9);
}

#[test]
fn second_order_formulas() {
    check_many(600, Flavour::SecondOrder, 7, 0.9);
}

#[test]
fn whatever_the_checker_accepts_is_causal() {
    check_many(600, Flavour::Reckless, 8, 0.3);
}
