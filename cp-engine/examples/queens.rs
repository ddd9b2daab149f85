//! Places eight queens so that none attacks another, and counts the ways to do it.

use cp_engine::{Engine, Error};

const SIZE: usize = 8;

fn main() -> Result<(), Error> {
    let mut engine = Engine::new();
    let columns = engine.new_integers(SIZE, 0..SIZE as i64)?;
    engine.add_all_different(&columns)?;
    engine.add_all_different(columns.iter().zip(0..).map(|(column, row)| column + row))?;
    engine.add_all_different(columns.iter().zip(0..).map(|(column, row)| column - row))?;

    let outcome = engine.solver().enumerate()?;
    println!("{} solutions, such as", outcome.solution_count);
    let board = outcome.solution.expect("eight queens fit");
    for &column in &columns {
        let before = board.value(column) as usize;
        println!("{}Q{}", ". ".repeat(before), " .".repeat(SIZE - 1 - before));
    }
    assert_eq!(outcome.solution_count, 92);
    Ok(())
}
