//! Notices times that go back, as in a log that has its newest row first, or in two runs joined.

use super::cell;
use super::plain::Times;

#[derive(Default)]
pub(super) struct Order {
    /// The last time of the block before.
    last: Vec<u8>,
    /// The first tick, counted from 1, whose time lies before that of the tick before it, with both times.
    pub(super) fault: Option<(u64, [String; 2])>,
}

impl Order {
    /// Takes a block of `ticks` ticks, of which the last is tick `end` of the trace.
    pub(super) fn follow(&mut self, times: &Times, ticks: usize, end: u64) {
        let mut before = &self.last[..];
        for (tick, time) in (0..ticks).map_while(|tick| times.get(tick)).enumerate() {
            if self.fault.is_none() && goes_back(before, time) {
                let shown = [before, time].map(|it| cell(it).escape_debug().take(40).collect());
                self.fault = Some((end + 1 - (ticks - tick) as u64, shown));
            }
            before = time;
        }
        self.last = before.to_vec();
    }
}

/// Only numbers, and dates that start with the year, are compared.
fn goes_back(before: &[u8], time: &[u8]) -> bool {
    // Nearly all rows end here, and reading their numbers would take as long as all else.
    if before.len() == time.len() && before <= time && before.first() != Some(&b'-') {
        return false;
    }
    let [before, time] = [before, time].map(cell);
    let number = |text: &str| text.replace(',', ".").parse::<f64>().ok();
    let is_date = |text: &str| {
        text.split_once('-').is_some_and(|(year, _)| year.len() == 4 && year.parse::<u16>().is_ok())
    };
    match number(&before).zip(number(&time)) {
        Some((before, time)) => time < before,
        None => is_date(&before) && is_date(&time) && before.len() == time.len() && time < before,
    }
}
