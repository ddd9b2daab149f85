//! Every way to state a constraint and to solve, against trying every point of a small model.
//!
//! `CP_ENGINE_CASES=10000` runs that many cases for each test.

mod constructs;
mod goals;
mod sample;

use sample::Sample;

const QUICK_CASES: u64 = 300;

/// Runs `check` on a fresh sample for each seed, and names the seed if it fails.
fn for_each_sample(check: impl Fn(&mut Sample) + std::panic::RefUnwindSafe) {
    let cases = std::env::var("CP_ENGINE_CASES").map_or(QUICK_CASES, |text| text.parse().unwrap());
    for seed in 0..cases {
        let outcome = std::panic::catch_unwind(|| check(&mut Sample::new(seed)));
        assert!(outcome.is_ok(), "seed {seed}");
    }
}
