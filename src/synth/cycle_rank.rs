//! State codes under which one input acts almost like counting (Kobrinskii and Trakhtenbrot, chapter VII,
//! section 4).

use super::Codes;
use crate::support::{Adjacency, bits_for, inverse, strong_components};

/// The states in the order of their numbers, given where each leads.
fn order(next: &[usize]) -> Vec<usize> {
    let mut cycles = Vec::new();
    strong_components(
        &Adjacency::new(next.len(), |arc| {
            next.iter().enumerate().for_each(|(from, &to)| arc(from, to))
        }),
        0..next.len(),
        |members| {
            cycles.extend(
                (members.len() > 1 || next[members[0]] == members[0])
                    .then(|| (members.len(), members.iter().copied().min())),
            );
        },
    );
    cycles.sort_unstable();
    let mut order: Vec<usize> = cycles
        .into_iter()
        .flat_map(|(length, first)| std::iter::successors(first, |&it| Some(next[it])).take(length))
        .collect();
    let mut is_on_cycle = vec![false; next.len()];
    order.iter().for_each(|&it| is_on_cycle[it] = true);
    let earlier = Adjacency::new(next.len(), |arc| {
        (0..next.len()).filter(|&it| !is_on_cycle[it]).for_each(|it| arc(next[it], it))
    });
    for place in 0..next.len() {
        let start = order.len();
        order.extend(earlier.successors(order[place]).iter().map(|&it| it as usize));
        order[start..].sort_unstable();
    }
    order
}

impl Codes {
    pub(crate) fn by_cycles(next: &[usize]) -> Self {
        Self::of_numbers(inverse(&order(next)), bits_for(next.len()))
    }
}

#[cfg(test)]
mod tests {
    /// Tables VII.3 and VII.4, the second with its misprint mended.
    #[test]
    fn the_books_numberings() {
        for (map, order) in
            [("cabefghdijpklmno", "ijacbdefghkponml"), ("kabgdgkllmblompo", "lopakbhimgcjndfe")]
        {
            let next: Vec<usize> = map.bytes().map(|it| usize::from(it - b'a')).collect();
            assert_eq!(
                super::order(&next)
                    .into_iter()
                    .map(|it| char::from(b'a' + it as u8))
                    .collect::<String>(),
                order
            );
        }
    }
}
