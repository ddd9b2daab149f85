//! Reads any bytes as a `.nl` file. Whatever parses must survive writing and reading again.

#![no_main]

#[path = "../../mip-driver/tests/formats/round_trip.rs"]
pub mod round_trip;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| round_trip::check_reading(bytes, "input.nl"));
