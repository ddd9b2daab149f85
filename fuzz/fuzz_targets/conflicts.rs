//! Checks that each learned disjunction holds in every solution, and that searches find the optimum.

#![no_main]

libfuzzer_sys::fuzz_target!(|_bytes: &[u8]| {
    // An error says only that the bytes describe no model. A fault panics.
    #[cfg(fuzzing)]
    let _ = cp_engine::audit::check_conflicts(_bytes);
});
