//! The mouse of `examples/`, and its least machine, in mazes of triangular cells.

use aut::{Format, Simulator};

use crate::common::{design, for_random_tapes, load};

/// A wall: a cell, and one of its three sides, counted to the left.
type Wall = (usize, usize);

/// Doors between walls, and the cell with the food, if there is any.
struct Maze {
    doors: Vec<[Wall; 2]>,
    food: Option<usize>,
}

/// The first letters of the actions, and the cell in which the mouse stops.
fn walk(mut mouse: Simulator, maze: &Maze, (mut cell, mut side): Wall) -> (String, usize) {
    let (mut crossings, mut actions) = (vec![0; maze.doors.len()], String::new());
    while !actions.ends_with('S') {
        assert!(actions.len() < 1000, "the mouse never stops");
        let door = maze.doors.iter().position(|door| door.contains(&(cell, side)));
        let colour = door.map_or("red", |door| ["green", "yellow", "red"][crossings[door]]);
        let action =
            mouse.step(&[if maze.food == Some(cell) { "food" } else { colour }]).unwrap().remove(0);
        match action.as_str() {
            "left" => side = (side + 1) % 3,
            "right" => side = (side + 2) % 3,
            "forward" => {
                assert_ne!(colour, "red", "the mouse walks into a wall");
                let door = door.unwrap();
                crossings[door] += 1;
                let entry = maze.doors[door][usize::from(maze.doors[door][0] == (cell, side))];
                (cell, side) = (entry.0, (entry.1 + 1) % 3);
            }
            other => assert_eq!(other, "stop"),
        }
        actions += &action[..1].to_uppercase();
    }
    (actions, cell)
}

fn mice() -> [Simulator; 2] {
    let written = load("examples", "mouse").top().unwrap();
    let least = design(&written.minimize().unwrap().emit(Format::Aut).unwrap().text);
    [written, least].map(|it| it.simulator().unwrap())
}

#[test]
fn two_cells() {
    for mouse in mice() {
        let walks = |food| {
            [0, 2, 1].map(|side| {
                walk(mouse.clone(), &Maze { doors: vec![[(0, 0), (1, 0)]], food }, (0, side)).0
            })
        };
        assert_eq!(walks(Some(1)), ["LRFS", "LFS", "LLFS"]);
        assert_eq!(walks(None), ["LRFLLFLS", "LFLLFLS", "LLFLLFLS"]);
        assert_eq!(walk(mouse, &Maze { doors: Vec::new(), food: None }, (0, 0)).0, "LLS");
    }
}

#[test]
fn it_finds_the_food_or_comes_home() {
    const ROW: usize = 5;
    const CELLS: usize = 3 * ROW;
    let mice = mice();
    for_random_tapes(1500, 40, |tape| {
        // Cells point up and down by turns. Side 0 is the level one.
        let points_up = |cell: usize| cell.is_multiple_of(2);
        let beside = (0..CELLS)
            .filter(|cell| cell % ROW < ROW - 1)
            .map(|cell| [cell, cell + 1].map(|it| (it, if points_up(cell) { 1 } else { 2 })));
        let below = (0..CELLS - ROW)
            .filter(|&cell| points_up(cell))
            .map(|cell| [(cell, 0), (cell + ROW, 0)]);
        let doors: Vec<[Wall; 2]> = beside.chain(below).filter(|_| tape.below(5) > 0).collect();
        let maze = Maze { doors, food: Some(tape.below(CELLS + 4)).filter(|&cell| cell < CELLS) };
        let start = (tape.below(CELLS), tape.below(3));
        let mut reached = vec![start.0];
        while let Some(door) = maze
            .doors
            .iter()
            .find(|door| reached.contains(&door[0].0) != reached.contains(&door[1].0))
        {
            reached.extend(door.map(|wall| wall.0));
        }
        for mouse in &mice {
            assert_eq!(
                walk(mouse.clone(), &maze, start).1,
                maze.food.filter(|it| reached.contains(it)).unwrap_or(start.0)
            );
        }
    });
}
