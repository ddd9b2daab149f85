//! Solves a sudoku, and proves that it has no other solution.

use cp_engine::{Engine, Error};

#[rustfmt::skip]
const PUZZLE: [&str; 9] = [
    "3.....48.",
    "....7...1",
    "2.19...6.",
    ".56....2.",
    "..8..6...",
    "42.......",
    "...1....2",
    ".8.3..5..",
    "1.46....3",
];

fn main() -> Result<(), Error> {
    let mut engine = Engine::new();
    let cells = engine.new_integers(81, 1..=9)?;
    for unit in 0..9 {
        let corner = 27 * (unit / 3) + 3 * (unit % 3);
        engine.add_all_different((0..9).map(|i| cells[9 * unit + i]))?;
        engine.add_all_different((0..9).map(|i| cells[9 * i + unit]))?;
        engine.add_all_different((0..9).map(|i| cells[corner + 9 * (i / 3) + i % 3]))?;
    }
    for (cell, clue) in cells.iter().zip(PUZZLE.concat().chars()) {
        if let Some(digit) = clue.to_digit(10) {
            engine.add(cell.equal_to(i64::from(digit)))?;
        }
    }

    let outcome = engine.solver().enumerate()?;
    assert_eq!(outcome.solution_count, 1, "a proper sudoku has one solution");
    let grid = outcome.solution.expect("one was counted");
    for row in cells.chunks(9) {
        let digits: Vec<_> = row.iter().map(|&cell| grid.value(cell).to_string()).collect();
        println!("{}", digits.join(" "));
    }
    Ok(())
}
