//! A relay circuit as a ladder: each contact runs from the vertex nearer to the first pole to the other.

use std::collections::VecDeque;

use crate::logic::Relays;
use crate::network::{Part, Parts, Shape};
use crate::support::Adjacency;

pub(crate) fn ladder(name: &str, relays: &Relays) -> Parts {
    let count = relays.vertices.len();
    let graph = Adjacency::new(count, |arc| {
        relays
            .contacts
            .iter()
            .flat_map(|&([one, other], _)| [(one, other), (other, one)])
            .for_each(|(from, to)| arc(from, to))
    });
    let distances = |side: usize| {
        let (mut distances, mut queue) = (
            vec![count; count],
            VecDeque::from_iter(relays.outputs.iter().map(|it| (it.0[side], 0))),
        );
        while let Some((vertex, distance)) = queue.pop_front() {
            if distance < distances[vertex] {
                distances[vertex] = distance;
                queue
                    .extend(graph.successors(vertex).iter().map(|&it| (it as usize, distance + 1)));
            }
        }
        distances
    };
    let (near, far) = (distances(0), distances(1));
    let rank = |vertex: usize| {
        (near[vertex] * 1024 / (near[vertex] + far[vertex]).max(1), near[vertex], vertex)
    };

    let mut net = Parts { name: name.to_owned(), ..Parts::default() };
    let wires: Vec<_> = (0..count).map(|_| net.wire(None)).collect();
    let pin = |vertex: usize| vec![(String::new(), wires[vertex])];
    for vertex in (0..count).filter(|&it| near[it] == 0) {
        net.parts.push(Part {
            shape: Shape::Port,
            label: relays.vertices[vertex].clone(),
            inputs: Vec::new(),
            outputs: pin(vertex),
        });
    }
    for (ends, label) in &relays.contacts {
        let mut ends = *ends;
        ends.sort_by_key(|&it| rank(it));
        net.parts.push(Part {
            shape: Shape::Contact,
            label: label.clone(),
            inputs: pin(ends[0]),
            outputs: pin(ends[1]),
        });
    }
    relays.outputs.iter().for_each(|([_, pole], output)| {
        net.output(format!("{} ({output})", relays.vertices[*pole]), wires[*pole])
    });
    net
}
