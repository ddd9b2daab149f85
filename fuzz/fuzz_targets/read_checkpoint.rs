//! Reads any bytes as a checkpoint. They get the checksum that fits them, or none would pass it.

#![no_main]

#[path = "../../mip-driver/tests/solver/stored_checkpoint.rs"]
pub mod stored_checkpoint;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = stored_checkpoint::resume_from(&stored_checkpoint::resealed(bytes.to_vec()));
});
