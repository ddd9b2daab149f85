//! Checks each propagator's inferences, explanations and backtracking against enumeration.

#![no_main]

libfuzzer_sys::fuzz_target!(|_bytes: &[u8]| {
    // An error says only that the bytes describe no model. A fault panics.
    #[cfg(fuzzing)]
    let _ = cp_engine::audit::check_propagators(_bytes);
});
