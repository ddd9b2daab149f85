//! The comments that give back the names that are respelled for the sake of other solvers.
//!
//! ```text
//! \Original variable name: _e1 "e1"
//! ```
//!
//! The name is a JSON string. A comment changes nothing but one name, and never to one that is
//! taken, so no edit of the file can make it change the model.

use std::borrow::Cow;
use std::io::{self, Write};

use hashbrown::{HashMap, HashSet};

use super::spelling::is_plain;
use super::warnings::Warnings;
use crate::model::{Model, Names};

const IGNORED: &str = "is a comment on an original name that is malformed or no longer fits the \
    model, so it is ignored";

/// The keys for variables, for rows and the objective, and for sets. Each has names of its own.
const KEYS: [&str; 3] = ["Original variable name", "Original row name", "Original set name"];

/// The key of a line that continues the comment on the line before it.
const CONTINUED_KEY: &str = "Name continued";

/// The bytes after a key. Other solvers read the end of a long comment as data.
const PIECE_BYTES: usize = 72;

struct Comment {
    line: u64,
    /// The position of its key in [`KEYS`].
    key: usize,
    text: String,
}

#[derive(Default)]
pub(super) struct Originals {
    comments: Vec<Comment>,
    /// The line that may continue the last comment.
    next_line: u64,
}

/// Writes a comment that starts with `mark` for each of the `names` that differs from its spelling.
/// Both are in the order of [`KEYS`].
pub(super) fn write(
    output: &mut dyn Write,
    mark: &str,
    names: [&[Cow<'_, str>]; 3],
    spellings: [&[Cow<'_, str>]; 3],
) -> io::Result<()> {
    for ((key, names), spellings) in KEYS.into_iter().zip(names).zip(spellings) {
        for (name, spelling) in names.iter().zip(spellings).filter(|(name, it)| name != it) {
            let text = format!("{spelling} {}", serde_json::to_string(name)?);
            // Reading trims each piece, but a name with blanks is short enough for one line.
            let (mut key, mut rest) = (key, &*text);
            while !rest.is_empty() {
                let end = (0..=PIECE_BYTES).rfind(|&end| rest.is_char_boundary(end));
                let (piece, later) = rest.split_at(end.unwrap_or(rest.len()));
                writeln!(output, "{mark}{key}: {piece}")?;
                (key, rest) = (CONTINUED_KEY, later);
            }
        }
    }
    Ok(())
}

impl Comment {
    /// The spelling in the file, and the original name.
    fn parse(&self) -> Option<(&str, String)> {
        let (spelling, name) = self.text.split_at(self.text.find('"')?);
        let name: String = serde_json::from_str(name).ok()?;
        (is_plain(&name) && name.trim() == name).then_some((spelling.trim(), name))
    }
}

impl Originals {
    pub(super) fn len(&self) -> usize {
        self.comments.len()
    }

    pub(super) fn note(&mut self, line: u64, comment: &str) {
        let Some((key, text)) = comment.trim_start_matches(['*', '\\']).split_once(':') else {
            return;
        };
        let (key, text) = (key.trim(), text.trim());
        if let Some(key) = KEYS.iter().position(|&known| known == key) {
            self.comments.push(Comment { line, key, text: text.into() });
        } else if let Some(last) = self.comments.last_mut()
            && (key, line) == (CONTINUED_KEY, self.next_line)
        {
            last.text.push_str(text);
        } else {
            return;
        }
        self.next_line = line + 1;
    }

    /// Gives `model` its original names. The spellings remain as aliases, for solution files.
    pub(super) fn restore(&self, model: &mut Model, warnings: &mut Warnings) {
        let variables = self.renamings(0, model.variable_names(), warnings);
        rename(&mut model.column_names, &variables);
        let mut rows = self.renamings(1, model.row_and_objective_names(), warnings);
        for position in 0..model.objectives.len().max(1) {
            if let Some(name) = rows.remove(&(model.row_count() + position)) {
                model.rename_objective(position, &name);
            }
        }
        rename(&mut model.row_names, &rows);
        for (set, name) in self.renamings(2, model.sets.iter().map(|set| &*set.name), warnings) {
            model.sets[set].name = name;
        }
    }

    /// The original names that the comments with this key give, by their positions in `spellings`.
    fn renamings<'a>(
        &self,
        key: usize,
        spellings: impl Iterator<Item = &'a str>,
        warnings: &mut Warnings,
    ) -> HashMap<usize, String> {
        let mut renamings = HashMap::new();
        let mut comments = self.comments.iter().filter(|comment| comment.key == key).peekable();
        if comments.peek().is_none() {
            return renamings;
        }
        let positions: HashMap<&str, usize> = spellings.zip(0..).collect();
        let mut given = HashSet::new();
        for comment in comments {
            if let Some((spelling, name)) = comment.parse()
                && let Some(&position) = positions.get(spelling)
                && !renamings.contains_key(&position)
                && !positions.contains_key(&*name)
                && given.insert(name.clone())
            {
                renamings.insert(position, name);
            } else {
                warnings.add(comment.line, &comment.text, IGNORED);
            }
        }
        renamings
    }
}

fn rename(names: &mut Names, renamings: &HashMap<usize, String>) {
    if renamings.is_empty() {
        return;
    }
    let mut renamed: Names =
        (0..names.len()).map(|at| renamings.get(&at).map_or(&names[at], |name| name)).collect();
    renamed.aliases = renamings.keys().map(|&at| (names[at].into(), at)).collect();
    *names = renamed;
}
