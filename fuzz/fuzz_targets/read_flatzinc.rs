//! Reads any bytes as FlatZinc. They give a model, or an error that names a line of the input.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = 1..=bytes.split(|&byte| byte == b'\n').count();
    match fzn_cp_engine::read(bytes) {
        Ok(_) => {}
        Err(fzn_cp_engine::Error::Item { line, .. }) => assert!(lines.contains(&line)),
        Err(error) => panic!("an error without a line: {error}"),
    }
});
