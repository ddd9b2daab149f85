//! Compressed files. Input is recognised by its first bytes, never by its name, and output is
//! compressed as its extension says.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::path::Path;
use std::rc::Rc;

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::keyword::keyword;
use super::limits::{FREE_UNPACKED_BYTES, PADDING_BYTES, UNPACKING_RATIO, WINDOW_BYTES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub(super) fn of_path(path: &Path) -> Option<Self> {
        let extensions =
            [("gz", Self::Gzip), ("bz2", Self::Bzip2), ("xz", Self::Xz), ("zst", Self::Zstd)];
        keyword(&extensions, path.extension()?.to_str()?)
    }

    /// Compresses what `content` writes into `output`.
    pub(super) fn pack<T>(
        self,
        output: &mut dyn Write,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        match self {
            Self::Gzip => {
                let mut encoder = flate2::write::GzEncoder::new(output, Default::default());
                content(&mut encoder).and_then(|result| encoder.finish().and(Ok(result)))
            }
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(output, Default::default());
                content(&mut encoder).and_then(|result| encoder.finish().and(Ok(result)))
            }
            Self::Xz => {
                let mut encoder = lzma_rust2::XzWriter::new(output, Default::default())?;
                content(&mut encoder).and_then(|result| encoder.finish().and(Ok(result)))
            }
            // This encoder has no way to report a failed write, so it works in memory.
            Self::Zstd => {
                let mut text = Vec::new();
                let result = content(&mut text)?;
                output.write_all(&compress_to_vec(&text[..], CompressionLevel::Fastest))?;
                Ok(result)
            }
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    fn decoder<'a>(self, packed: impl BufRead + 'a) -> Box<dyn Read + 'a> {
        match self {
            Self::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(packed)))),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => {
                Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, WINDOW_BYTES >> 10))
            }
            Self::Zstd => Box::new(ZstdFrames::new(packed)),
        }
    }
}

/// The first bytes of `input`, enough for any magic number, and the whole of it still unread.
pub(super) fn peek<R: Read>(mut input: R) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    input.by_ref().take(6).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(input)))
}

/// The content of `input`, unpacked if it is compressed.
pub(super) fn unpacked<'a>(input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let (head, input) = peek(input)?;
    if head.starts_with(b"PK\x03\x04") {
        return Err(io::Error::other("it is a zip archive; unpack the model from it first"));
    }
    let Some(compression) = Compression::of_content(&head) else {
        return Ok(Box::new(input));
    };
    let packed_bytes = Rc::new(Cell::new(0));
    let counted = Counted { input, bytes: Rc::clone(&packed_bytes) };
    let decoder = compression.decoder(BufReader::new(counted));
    Ok(Box::new(Unpacker { compression, decoder, packed_bytes, unpacked_bytes: 0 }))
}

struct Counted<R> {
    input: R,
    bytes: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes.set(self.bytes.get() + count as u64);
        Ok(count)
    }
}

/// A decoder that explains its errors and refuses to unpack out of all proportion.
struct Unpacker<'a> {
    compression: Compression,
    decoder: Box<dyn Read + 'a>,
    packed_bytes: Rc<Cell<u64>>,
    unpacked_bytes: u64,
}

impl Read for Unpacker<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.compression.name();
        let count = self.decoder.read(buffer).map_err(|error| {
            let cause = format!("the {name} data is damaged or truncated ({error})");
            io::Error::new(error.kind(), cause)
        })?;
        self.unpacked_bytes += count as u64;
        let allowed = FREE_UNPACKED_BYTES.max(self.packed_bytes.get() * UNPACKING_RATIO);
        if self.unpacked_bytes > allowed {
            return Err(io::Error::other(format!(
                "the {name} data unpacks to more than the limit of {UNPACKING_RATIO} times its \
                 size; if it really is a model, unpack it first"
            )));
        }
        Ok(count)
    }
}

/// A gzip stream of any number of members, each of which may be padded with zeros. It holds the
/// decoder of the current member, or nothing at the end.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}

/// Passes the zeros at the start of `input`, and tells whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    let mut skipped = 0;
    while skipped <= PADDING_BYTES {
        let bytes = input.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        input.consume(zeros);
        skipped += zeros;
    }
    Err(io::Error::other(format!("more than {} MiB of zeros follow it", PADDING_BYTES >> 20)))
}

/// A zstd stream of any number of frames, with their checksums verified.
struct ZstdFrames<R> {
    packed: R,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    fn new(packed: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(WINDOW_BYTES.into());
        Self { packed, decoder, in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        use FrameDecoderError::ReadFrameHeaderError as Header;
        match self.decoder.reset(&mut self.packed) {
            Ok(()) => self.in_frame = true,
            Err(Header(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())?;
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        let stated = self.decoder.get_checksum_from_data();
        if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
            return Err(io::Error::other("wrong checksum"));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.packed.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder
                    .decode_blocks(&mut self.packed, one_block)
                    .map_err(io::Error::other)?;
            }
        }
    }
}
