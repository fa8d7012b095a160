//! Copies the part of one circuit that some literals depend on into another.

use super::{Circuit, Delay, Literal, Node, Table};

/// The wires of a circuit close a loop within the tick.
#[derive(Debug)]
pub(crate) struct Loop;

/// Where each node of the original went.
pub(crate) struct Images(Vec<Option<Literal>>);

impl Images {
    /// `literal` must be one of the roots, or something that they depend on.
    pub(crate) fn of(&self, literal: Literal) -> Literal {
        self.0[literal.node()].expect("it was copied").negate_if(literal.is_negated())
    }

    pub(crate) fn of_all(&self, literals: &[Literal]) -> Vec<Literal> {
        literals.iter().map(|&literal| self.of(literal)).collect()
    }
}

/// Where each node of a flat circuit went, when all its gates were built again over other operands.
pub(crate) struct Replica(Vec<Literal>);

impl Replica {
    /// Adds the gates to `circuit`. A node for which `given` has a literal is replaced by that, and
    /// any other input or delay keeps its number.
    pub(crate) fn new(
        source: &Circuit,
        circuit: &mut Circuit,
        given: impl Fn(usize, Node) -> Option<Literal>,
    ) -> Self {
        let mut copy = Self(Vec::with_capacity(source.nodes.len()));
        for (node, &kind) in source.nodes.iter().enumerate() {
            let image = given(node, kind).unwrap_or_else(|| match kind {
                Node::And(left, right) => circuit.and(copy.of(left), copy.of(right)),
                _ => Literal::of_node(node),
            });
            copy.0.push(image);
        }
        copy
    }

    pub(crate) fn of(&self, literal: Literal) -> Literal {
        literal.image(&self.0)
    }
}

impl Circuit {
    /// Adds a copy of what `roots` need of `source`, reading `inputs`. Delays keep their order.
    pub(crate) fn try_import(
        &mut self,
        source: &Self,
        inputs: &[Literal],
        roots: &[Literal],
    ) -> Result<Images, Loop> {
        let is_needed = source.cone(roots);
        let mut images = Images(vec![None; source.nodes.len()]);
        for (node, &image) in [Literal::FALSE].iter().chain(inputs).enumerate() {
            images.0[node] = Some(image);
        }
        let is_kept = |literal: Literal| {
            is_needed[literal.node()] && matches!(source.node(literal), Node::Delay(_))
        };
        let delays: Vec<_> = source.delays.iter().filter(|delay| is_kept(delay.output)).collect();
        let first_delay = self.delays.len();
        for delay in &delays {
            images.0[delay.output.node()] = Some(self.delay(delay.initial, delay.name.clone()));
        }
        let mut tables: Vec<Option<usize>> = vec![None; source.tables.len()];
        let mut is_open = vec![false; source.nodes.len()];
        let mut pending = Vec::new();
        for start in (0..source.nodes.len()).filter(|&node| is_needed[node]) {
            pending.push((start, false));
            while let Some((node, is_ready)) = pending.pop() {
                if images.0[node].is_some() {
                    continue;
                } else if !is_ready {
                    if std::mem::replace(&mut is_open[node], true) {
                        return Err(Loop);
                    }
                    pending.push((node, true));
                    source.operands(node, |operand| pending.push((operand.node(), false)));
                    continue;
                }
                images.0[node] = Some(match source.nodes[node] {
                    Node::And(left, right) => self.and(images.of(left), images.of(right)),
                    Node::Wire(literal) => images.of(literal),
                    Node::TableOutput { table, output } => {
                        let table = *tables[table as usize].get_or_insert_with(|| {
                            self.tables.push(source.tables[table as usize].clone());
                            self.tables.len() - 1
                        });
                        self.push(Node::TableOutput { table: table as u32, output })
                    }
                    Node::False | Node::Input(_) | Node::Delay(_) => {
                        unreachable!("these have images")
                    }
                });
                self.set_label(images.of(Literal::of_node(node)), source.label(node));
            }
        }
        for (copy, delay) in self.delays[first_delay..].iter_mut().zip(delays) {
            *copy = Delay { output: copy.output, next: images.of(delay.next), ..delay.clone() };
        }
        for table in tables.into_iter().flatten() {
            let Table { tracks, .. } = &mut self.tables[table];
            *tracks = images.of_all(tracks);
        }
        let hinted = source.order_hint.iter().filter(|signal| is_needed[signal.node()]);
        self.order_hint.extend(hinted.map(|&signal| images.of(signal)));
        Ok(images)
    }

    /// As [`Self::try_import`], for a circuit that is known to have no loop.
    pub(crate) fn import(
        &mut self,
        source: &Self,
        inputs: &[Literal],
        roots: &[Literal],
    ) -> Images {
        self.try_import(source, inputs, roots).expect("the circuit has no loop")
    }

    /// A circuit with the same inputs, no wires, and only what `roots` need.
    pub(crate) fn extract(&self, roots: &[Literal]) -> (Self, Images) {
        let mut part = Self::new(self.input_count());
        let images = part.import(self, &self.inputs(), roots);
        (part, images)
    }
}
