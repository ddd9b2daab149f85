//! The checks of the fuzz targets, on seeded input.

use rand::seq::IndexedRandom;
use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::round_trip::{check_arbitrary_model, check_reading};

fn case_files() -> Vec<Vec<u8>> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

#[test]
fn models_with_awkward_names_and_numbers_survive_both_formats() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut bytes = [0; 400];
    for _ in 0..3000 {
        random.fill_bytes(&mut bytes);
        check_arbitrary_model(&bytes);
    }
}

#[test]
fn files_spliced_from_others_are_refused_or_survive_both_formats() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let files = case_files();
    files.iter().for_each(|file| check_reading(file, "whole"));
    for _ in 0..20_000 {
        let mut file = files.choose(&mut random).unwrap().clone();
        let donor = files.choose(&mut random).unwrap();
        let mut stretch = |length: usize| {
            let start = random.random_range(0..=length);
            start..length.min(start + random.random_range(0..12))
        };
        file.splice(stretch(file.len()), donor[stretch(donor.len())].iter().copied());
        check_reading(&file, "spliced");
    }
}
