#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| aut_fuzz::simulate_through_map(bytes));
