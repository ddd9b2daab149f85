//! AMPL's `.nl` files, as text and binary.

use mip_driver::Model;

use crate::round_trip::check_reading;
use crate::{assert_refused, assert_warns, load, meaning};

const SHOP: &str = include_str!("../cases/nl-constants-sets-and-integers.nl");

/// The binary form of a text file. `arithmetic` is 1 for little-endian numbers and 2 for big-endian.
fn binary(text: &str, arithmetic: u8) -> Vec<u8> {
    let lines: Vec<&str> = text.lines().collect();
    let header = lines[..10].join("\n").replacen('g', "b", 1);
    let mut bytes =
        format!("{}\n", header.replace(" 0 0 0 1\t", &format!(" 0 0 {arithmetic} 1\t")))
            .into_bytes();
    let ordered = |mut field: Vec<u8>| {
        if arithmetic == 2 {
            field.reverse();
        }
        field
    };
    let integer = |word: &str| ordered(word.parse::<i32>().unwrap().to_le_bytes().into());
    // The kinds of the fields in the records of the open segment.
    let mut record = "";
    for line in &lines[10..] {
        let (letter, rest) = line.split_at(usize::from(line.starts_with(char::is_alphabetic)));
        let kinds = match letter {
            "" => record,
            "S" => "iiw",
            "n" => "r",
            "s" => "h",
            _ => "ii",
        };
        record = match letter {
            "" => record,
            "r" | "b" => "crr",
            "S" if rest.starts_with('0') => "ii",
            _ => "ir",
        };
        bytes.extend(letter.bytes());
        for (word, kind) in rest.split_whitespace().zip(kinds.chars()) {
            bytes.extend(match kind {
                'i' => integer(word),
                'h' => ordered(word.parse::<i16>().unwrap().to_le_bytes().into()),
                'r' => ordered(word.parse::<f64>().unwrap().to_le_bytes().into()),
                'w' => [integer(&word.len().to_string()), word.into()].concat(),
                _ => word.into(),
            });
        }
    }
    bytes
}

#[test]
fn a_text_file_means_what_its_segments_say() {
    let same = "max\n _sobj(1): 3 _svar(1) + _svar(2) + _svar(3) + _svar(4) + 5 _svar(5) + 10\nst\n \
        _scon(1): 1 <= _svar(1) + _svar(2) + 2 _svar(5) <= 8.5\n _scon(2): 2 _svar(4) + _svar(5) <= 4\n \
        _scon(3): _svar(3) - 0.5 _svar(4) = 0\nbounds\n _svar(1) <= 4\n _svar(3) free\n -inf <= _svar(5) <= 3\n\
        binary\n _svar(4)\ngeneral\n _svar(5)\nsos\n sos1: S1:: _svar(1):0 _svar(2):2.5\nend";
    assert_eq!(meaning(SHOP), meaning(same));
}

#[test]
fn binary_files_and_other_line_ends_give_the_same_model() {
    let windows = format!("\u{feff}{}", SHOP.replace('\n', "\r\n"));
    for file in [binary(SHOP, 1), binary(SHOP, 2), windows.into()] {
        assert_eq!(load(file).content, load(SHOP).content);
    }
}

#[test]
fn the_files_beside_it_give_the_names_if_they_fit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.nl");
    for (extension, text) in
        [("nl", SHOP), ("col", "a\nb\n"), ("row", "wood\nnails\nhalf['x y']\nprofit\n")]
    {
        std::fs::write(path.with_extension(extension), text).unwrap();
    }
    let model = Model::read(&path).unwrap();
    assert_eq!(model.objective_name(), "profit");
    assert!(model.find_row("half['x y']").is_some() && model.find_variable("_svar[1]").is_some());
}

#[test]
fn only_the_first_objective_counts() {
    let two = SHOP.replace(" 5 3 1 1 1", " 5 3 2 1 1").replace(" 7 5\t", " 7 6\t")
        + "O1 0\nn4\nG1 1\n0 9\n";
    assert_warns(&two, "`_sobj[2]` is not the first objective");
    assert_eq!(meaning(two), meaning(SHOP));
}

#[test]
fn what_is_not_linear_is_refused_by_name() {
    let with = |expression: &str| SHOP.replace("C1\ns2", expression);
    let refusals = [
        (with("C1\t#nails\no2\nv0\nv1"), "the row `nails` is not linear: it has a product"),
        (
            with("C1\no54\n3\nn1\no2\nn2\nv1\no16\no43\nv0"),
            "`_scon[2]` is not linear: it has a logarithm",
        ),
        (
            SHOP.replace("n10", "o5\nv0\nn2"),
            "the objective `_sobj[1]` is not linear: it has a power",
        ),
        (with("V5 0 0\no44\nv0"), "the defined variable `v5` is not linear: it has `exp`"),
        (with("L0\no24\nv0\nn1"), "logical constraints"),
        (with("F0 1 -1 gamma"), "imported functions"),
        (SHOP.replace(" 0 0\t# nonlinear con", " 0 0 1 0 0 0\t#"), "complementarity"),
    ];
    for (text, cause) in refusals {
        assert_refused(text, cause);
    }
    assert_refused(
        binary(&with("C1\no2\nv0\nv1"), 1),
        "`_scon[2]` is not linear: it has a product",
    );
}

#[test]
fn a_damaged_file_is_refused_with_its_place() {
    assert_refused(SHOP.replace("\n3 2\n", "\n5 2\n"), "line 50: there is no variable 5");
    assert_refused(SHOP.replace("\n3 2\n", "\n3 2 1\n"), "one field too many");
    assert_refused(SHOP.replace("8.5", "8,5"), "comma");
    assert_refused(SHOP.replace(" 5 3 1", " 900000000 3 1"), "too short");
    for whole in [SHOP.trim_end().into(), binary(SHOP, 1)] {
        (0..whole.len()).for_each(|length| assert_refused(&whole[..length], "model"));
    }
}

#[test]
fn a_file_with_any_one_byte_changed_is_refused_or_survives_both_formats() {
    for whole in [SHOP.into(), binary(SHOP, 1)] {
        for (at, byte) in (0..whole.len())
            .flat_map(|at| [0, b'-', b'9', b'\n', 0x7f, 0xff].map(|byte| (at, byte)))
        {
            let mut changed = whole.clone();
            changed[at] = byte;
            check_reading(&changed, "changed");
        }
    }
}
