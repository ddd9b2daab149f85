//! The model of `format-1.checkpoint`, and the check that the fuzz target `read_checkpoint` shares.

use mip_driver::{Expression, Model, Options, Outcome, Sense, SolveError, VariableKind};
use tempfile::NamedTempFile;
use twox_hash::XxHash64;

/// How many there are to choose from.
pub const ITEMS: u32 = 16;
/// That of each knapsack.
pub const CAPACITY: f64 = 2300.0;

/// The first three rows are knapsacks, and all four add up to an item's revenue.
pub fn weights() -> [Vec<f64>; 4] {
    [31, 57, 73, 11].map(|factor| {
        (0..ITEMS).map(|item| f64::from(100 + (item + 3) * (item + 5) * factor % 397)).collect()
    })
}

/// Knapsacks as equations, whose slacks presolve removes. The profit is `(revenue - 10) / 4`.
pub fn model() -> Model {
    let real = |model: &mut Model| {
        model.add_variable("", VariableKind::Continuous, 0.0, f64::INFINITY).unwrap()
    };
    let (mut model, weights) = (Model::new(), weights());
    let profit = real(&mut model);
    let items: Vec<_> = (0..ITEMS).map(|_| model.add_binary("").unwrap()).collect();
    let load = |row: &Vec<f64>| items.iter().copied().zip(row.clone()).collect::<Expression>();
    for row in &weights[..3] {
        let slack = real(&mut model);
        model.add_row("", (load(row) + slack).equal_to(CAPACITY)).unwrap();
    }
    let revenue: Expression = weights.iter().map(load).sum();
    model.add_row("", (revenue - 4.0 * profit).equal_to(10.0)).unwrap();
    model.set_objective(Sense::Maximize, profit).unwrap();
    model
}

/// Reads the bytes as a checkpoint of the model, and loads its search.
pub fn resume_from(bytes: &[u8]) -> Result<Outcome, SolveError> {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    model().solve(&Options::new().threads(1).node_limit(0).resume(file.path()))
}

/// The bytes with the checksum that fits them in place of their own.
pub fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    if let Some((checked, checksum)) = bytes.split_last_chunk_mut() {
        *checksum = XxHash64::oneshot(0, checked).to_le_bytes();
    }
    bytes
}
