//! Writes a model with awkward names and numbers in each format, and reads it back.

#![no_main]

#[path = "../../mip-driver/tests/formats/round_trip.rs"]
pub mod round_trip;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| round_trip::check_arbitrary_model(bytes));
