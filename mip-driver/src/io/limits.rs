//! The limits on input. They lie above what MIPLIB's largest files need, and they make sure that
//! a small file cannot claim much time or memory before it is refused.

/// Bytes in a name or a number. Other solvers stop at 255 or 1024.
pub(super) const WORD_BYTES: usize = 1 << 16;

/// Bytes in a line. LP and OPB writers may put a row of a million terms on one.
pub(super) const LINE_BYTES: usize = 64 << 20;

/// Variables in a model, and rows too. Twice as many still fit a 32-bit index.
pub(super) const NAMES: usize = 1_000_000_000;

/// Nonzeros in a model: ten times what MIPLIB's largest has.
pub(super) const NONZEROS: usize = 2_000_000_000;

/// Text that any file may hold, however small its model: room for a longest line and as much again.
pub(super) const FREE_TEXT_BYTES: u64 = 2 * LINE_BYTES as u64;

/// Further text allowed for each variable, row and nonzero. Real files take under a hundred bytes.
pub(super) const TEXT_BYTES_PER_ITEM: u64 = 4096;

/// An archive may unpack to this size whatever its own size is.
pub(super) const FREE_UNPACKED_BYTES: u64 = 32 << 20;

/// Beyond that, it may unpack to this many times its size. Real models shrink by 5 to 100 times.
pub(super) const UNPACKING_RATIO: u64 = 400;

/// Memory for a decompressor's window. The strongest presets of xz and zstd need 64 and 128 MiB.
pub(super) const WINDOW_BYTES: u32 = 256 << 20;

/// Text that is read ahead to find an LP file's declarations. It is within what any file may hold.
pub(super) const LOOKAHEAD_BYTES: usize = LINE_BYTES;

/// Zeros after gzip data. Tapes and block devices pad a file to a block of a few megabytes at most.
pub(super) const PADDING_BYTES: usize = 64 << 20;
