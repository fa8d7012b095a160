//! Traces as people and spreadsheets save them.

use crate::common::{aut_in, folder_with};

fn sim(trace: &[u8]) -> Result<String, String> {
    let source = "alphabet Key = { a, b }; operator f(go, word: bits[4], key: Key) -> (z: bits[4], was: Key) { z = if go then word else 0; was = key(t - 1); }";
    let finished = aut_in(folder_with(&[("f.aut", source)]).path(), "sim f.aut --input -", trace);
    assert_eq!(finished.status, if finished.stderr.is_empty() { 0 } else { 2 });
    if finished.status == 0 { Ok(finished.stdout) } else { Err(finished.stderr) }
}

#[test]
fn every_spelling_gives_the_same_result() {
    let plain = "go,word,key\n1,12,b\n0,3,a\n";
    let utf16: Vec<u8> =
        format!("\u{FEFF}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings = [
        plain,
        "\u{FEFF}go,word,key\r\n1,0xC,b\r\n0,0b11,a",
        "go,word,key\r1,12,b\r0,3,a\r",
        "A title\n\nKey;tick;GO; word \nb;1;TRUE;12.0\n;;;\n\"a\";2;false; 3\n",
        "go\tword\tkey\n\n1\t12\tb\t\n0\t3\ta\n\n",
    ];
    for trace in spellings.map(str::as_bytes).into_iter().chain([&utf16[..]]) {
        assert_eq!(
            sim(trace).as_deref(),
            Ok("z,was\n12,a\n0,b\n"),
            "{}",
            String::from_utf8_lossy(trace)
        );
    }
}

#[test]
fn what_is_unclear_is_refused() {
    let traces = [
        "",
        "go,word\n1,2\n",
        "go,word,key,go\n1,2,a,0\n",
        "go,word,key\n1,2,a\n1,,a\n",
        "title\r\ngo,word,key\r\n1,2,a\r\n\r\n1,2\r\n",
        "go,word,key\n1,2,a,5\n",
        "go,word,key\n2,2,a\n",
        "go,word,key\n1,16,a\n",
        "go,word,key\n1,0010,a\n",
        "go,word,key\n1,2,c\n",
    ];
    insta::assert_snapshot!(
        traces.map(|trace| format!("{trace:?}\n{}", sim(trace.as_bytes()).unwrap_err())).concat()
    );
}
