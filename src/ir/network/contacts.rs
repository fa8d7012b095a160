//! A relay circuit. Current flows through a contact either way.

use crate::engines::boolean::Truth;
use crate::engines::boolean::word::variable_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Contact {
    pub(crate) ends: [usize; 2],
    pub(crate) variable: usize,
    /// The value at which it is closed.
    pub(crate) value: bool,
}

/// Its poles are vertex 0 and `pole`, which is 1 unless the two are joined for good.
#[derive(Clone, Debug)]
pub(crate) struct Contacts {
    pub(crate) vertices: usize,
    pub(crate) edges: Vec<Contact>,
    pub(crate) pole: usize,
}

impl Default for Contacts {
    fn default() -> Self {
        Self { vertices: 2, edges: Vec::new(), pole: 1 }
    }
}

impl Contacts {
    pub(crate) fn vertex(&mut self) -> usize {
        self.vertices += 1;
        self.vertices - 1
    }

    /// The rows in which closed contacts join the poles, by whatever path.
    pub(crate) fn conduction(&self, variables: usize) -> Truth {
        let mut reached = vec![0; self.vertices];
        let word = |word: usize| {
            reached.fill(0);
            reached[0] = u64::MAX;
            let mut has_spread = true;
            while std::mem::take(&mut has_spread) {
                for &Contact { ends: [one, other], variable, value } in
                    self.edges.iter().chain(self.edges.iter().rev())
                {
                    let closed = variable_word(variable, word) ^ u64::from(value).wrapping_sub(1);
                    let flow = (reached[one] ^ reached[other]) & closed;
                    (reached[one], reached[other], has_spread) =
                        (reached[one] | flow, reached[other] | flow, has_spread | (flow != 0));
                }
            }
            reached[self.pole]
        };
        Truth::of_words(variables, (0..(1usize << variables).div_ceil(64)).map(word).collect())
    }

    /// Without the branches that end nowhere.
    pub(crate) fn pruned(mut self) -> Self {
        loop {
            let (mut degrees, before) = (vec![0; self.vertices], self.edges.len());
            self.edges.iter().flat_map(|it| it.ends).for_each(|it| degrees[it] += 1);
            self.edges.retain(|edge| {
                edge.ends[0] != edge.ends[1]
                    && edge.ends.iter().all(|&it| it < 2 || degrees[it] > 1)
            });
            if self.edges.len() == before {
                return self;
            }
        }
    }
}
