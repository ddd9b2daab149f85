//! Looking a word up in a table, in any letter case.

/// What `word`, in any letter case, stands for in `table`.
pub(super) fn keyword<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning)
}
