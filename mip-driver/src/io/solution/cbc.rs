//! CBC's lines of `index name value cost`.
//!
//! With `printingOptions all` or `rows`, the rows come first in the same form, and nothing marks
//! where they end. A row may even have a variable's name.

use super::values::Values;
use crate::io::error::{Fault, refuse};
use crate::io::lines::{Lines, words};

struct Entry {
    line: u64,
    index: usize,
    name: Box<str>,
    value: Box<str>,
}

/// Reads the lines after the current one, which is the header.
pub(super) fn read(lines: &mut Lines, values: &mut Values<'_>) -> Result<(), Fault> {
    let mut entries = Vec::new();
    while lines.advance()? {
        // Stars mark a value that is out of its bounds.
        let fields: Vec<_> = words(lines.text().trim().trim_start_matches('*')).take(5).collect();
        match (fields.first().map(|index| index.parse()), &fields[..]) {
            (None, _) => {}
            (Some(Ok(index)), &[_, name, value, _]) => {
                let (line, name, value) = (lines.number(), name.into(), value.into());
                entries.push(Entry { line, index, name, value });
            }
            _ => return refuse!("expected an index, a name, a value and a cost"),
        }
    }
    let columns = &entries[row_count(&entries, values)..];
    columns.iter().try_for_each(|entry| values.assign(entry.line, &entry.name, &entry.value))
}

/// How many of the first entries are rows.
fn row_count(entries: &[Entry], values: &Values<'_>) -> usize {
    let model = values.model;
    let is_row = |entry: &&Entry| {
        (entry.index < model.row_count() && model.row_names[entry.index] == *entry.name)
            || model.row_names.aliases.get(&entry.name) == Some(&entry.index)
    };
    let is_variable = |entry: &Entry| values.is_variable(&entry.name);
    // The indices start again at the columns, unless the first columns are zero and left out.
    let restart = entries.windows(2).position(|pair| pair[1].index <= pair[0].index);
    let count = restart.map_or_else(|| entries.iter().take_while(is_row).count(), |at| at + 1);
    let are_columns = entries[..count].iter().all(is_variable)
        && (restart.is_none() || !entries[..count].iter().all(|entry| is_row(&entry)));
    if are_columns { 0 } else { count }
}
