#![no_main]

// A text, a zero byte, and what follows the requests about it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut halves = bytes.splitn(2, |&byte| byte == 0);
    aut_fuzz::edit(&String::from_utf8_lossy(halves.next().unwrap_or_default()), halves.next().unwrap_or_default())
});
