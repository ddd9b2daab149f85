//! Solves a small model under arbitrary options in each `Rapid` mode, and compares with enumeration.

#![no_main]

#[path = "../../mip-driver/tests/solver/agreement/mod.rs"]
pub mod agreement;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(report) = agreement::check(bytes).and_then(|_| agreement::check_with_control(bytes))
    {
        panic!("the solver disagrees with enumeration:\n{report}");
    }
});
