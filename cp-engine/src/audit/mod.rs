//! Soundness checks against enumeration, on small models made from arbitrary bytes.
//!
//! The fuzz targets and the seeded tests run the same checks. Each panics on a fault. They are no
//! part of the crate's API: only `cargo test` and `cargo fuzz` compile them.

mod conflicts;
mod globals;
mod model;
mod propagators;

pub use conflicts::check_conflicts;
pub use globals::check_globals;
pub use propagators::check_propagators;

#[cfg(test)]
mod tests {
    use rand::{RngCore, SeedableRng};

    pub(super) fn seeded_bytes(seed: u64) -> [u8; 1024] {
        let mut bytes = [0; 1024];
        rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut bytes);
        bytes
    }

    pub(super) fn run_seeded(cases: u64, check: fn(&[u8]) -> arbitrary::Result<()>) {
        for seed in 0..cases {
            let outcome = std::panic::catch_unwind(|| check(&seeded_bytes(seed)));
            assert!(matches!(outcome, Ok(Ok(()))), "seed {seed}");
        }
    }

    #[test]
    fn propagators_agree_with_enumeration() {
        run_seeded(6_000, super::check_propagators);
    }

    #[test]
    fn conflicts_and_optima_agree_with_enumeration() {
        run_seeded(3_000, super::check_conflicts);
    }
}
