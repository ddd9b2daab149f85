//! Encodings, compressions and limits, which all formats share.

use std::io::{self, Read, Write};
use std::time::Duration;

use mip_driver::{Interrupt, Model, ReadError, Reader, Status};

use crate::{assert_refused, load};

const SAMPLES: [&str; 3] = [
    "NAME\nROWS\n N prix\n G café\nCOLUMNS\n thé prix 2 café 1\nRHS\n r café 3\nENDATA\n",
    "Minimize\n prix: 2 thé\nSubject To\n café: thé >= 3\nEnd\n",
    "* thé\nmin: +2 x1 ;\n+1 x1 >= 1 ;\n",
];

#[test]
fn each_way_of_saving_a_file_gives_the_same_model() {
    for text in SAMPLES {
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 11] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r").into(),
            (text.replace('\n', " \r\n\r\n") + "\x1a").into(),
            text.replace(' ', "\t").into(),
            text.replace(' ', "\u{a0}").into(),
            text.replace('\n', "\x0c\x10\n").into(),
            text.trim_end().into(),
        ];
        for variant in variants {
            let loaded = load(variant);
            assert_eq!((loaded.content, loaded.warnings), (load(text).content, vec![]));
        }
    }
}

#[test]
fn each_compression_is_recognised_without_its_name_and_damage_is_noticed() {
    let (folder, model) = (tempfile::tempdir().unwrap(), load(SAMPLES[0]).content);
    for name in ["a.mps.gz", "a.LP.BZ2", "a.lp.xz", "a.zst"] {
        model.write(folder.path().join(name)).unwrap();
        let packed = std::fs::read(folder.path().join(name)).unwrap();
        assert!(!packed.is_ascii());
        assert_eq!(load(&packed).content, model);
        assert_refused(&packed[..packed.len() - 3], "damaged or truncated");
    }
}

#[test]
fn an_archive_may_have_several_members() {
    let (start, end) = SAMPLES[1].split_at(12);
    let level = ruzstd::encoding::CompressionLevel::Fastest;
    let zstd = |part: &str| ruzstd::encoding::compress_to_vec(part.as_bytes(), level);
    for packed in [[gzip(start), gzip(end)], [zstd(start), zstd(end)]] {
        assert_eq!(load(packed.concat()).content, load(SAMPLES[1]).content);
    }
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn refusal_of_endless(start: &str, byte: u8) -> String {
    let input = start.as_bytes().chain(io::repeat(byte));
    Reader::new().read_from(input, "endless").unwrap_err().to_string()
}

#[test]
fn input_beyond_a_limit_is_refused_with_the_limit() {
    assert!(refusal_of_endless("ROWS\n", b'x').contains("line 2: the line is longer than"));
    assert!(refusal_of_endless("ROWS\n", 0).contains("line 2"));
    assert_refused(format!("ROWS\n N {}\nENDATA", "x".repeat(70_000)), "limit of 65536 bytes");
    assert_refused(gzip(&format!("*{}\n", " ".repeat(1 << 20))).repeat(4000), "400 times its size");
    let comment = format!("*{}\n", " ".repeat(1 << 20));
    assert_refused(comment.repeat(130), "limit of 128 MiB");
}

#[test]
fn reading_ends_at_a_limit_or_an_interrupt() {
    let interrupt = Interrupt::new();
    interrupt.trigger();
    let readers = [
        (Reader::new().time_limit(Duration::ZERO), Status::TimeLimit),
        (Reader::new().memory_limit(1), Status::MemoryLimit),
        (Reader::new().interrupt(interrupt), Status::Interrupted),
    ];
    for (reader, expected) in readers {
        let result = reader.read_from(SAMPLES[0].as_bytes(), "model");
        assert!(matches!(result, Err(ReadError::Stopped(status)) if status == expected));
    }
}

#[test]
fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.mps");
    std::fs::write(&path, "earlier").unwrap();
    let crossed: Model = load("min\n x\nst\n c: 5 <= x <= 3\nend").content;
    assert!(crossed.write(&path).unwrap_err().to_string().contains("`c`"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn gzip_may_be_padded_with_zeros_but_not_with_other_bytes() {
    let pack = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let (head, tail) = SAMPLES[0].split_at(10);
    for padding in [0, 1, 511, 20_000].map(|length| vec![0; length]) {
        let packed = [pack(head), padding.clone(), pack(tail), padding].concat();
        assert_eq!(load(&packed).content, load(SAMPLES[0]).content);
        assert_refused([&packed[..], b"not an archive"].concat(), "damaged or truncated");
    }
    let endless = io::Cursor::new(pack(SAMPLES[0])).chain(io::repeat(0));
    assert!(Reader::new().read_from(endless, "model").unwrap_err().to_string().contains("zeros"));
}
