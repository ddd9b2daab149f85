//! The fields of a data line, in either layout.
//!
//! Splitting at blanks reads every free file, and every fixed file whose names hold no blanks. So
//! that is tried first, and a line that makes no sense this way is cut at the fixed columns. After
//! one such line the file is known to be fixed, and the columns are tried first.

use smallvec::SmallVec;

use crate::io::error::Fault;
use crate::io::lines::{is_blank, words};

/// Where each field of the fixed layout ends. What lies beyond the last is a card's serial number.
/// A field takes in the gap after it, since writers let long numbers and names spill into that.
const FIELD_ENDS: [usize; 6] = [4, 14, 23, 39, 48, 72];

/// This field may run on for as long as its number does.
const FIRST_NUMBER_FIELD: usize = 3;

const SERIAL_NUMBER_WIDTH: usize = 8;

/// More fields than any valid line has before its comment.
const MOST_FIELDS: usize = 8;

pub(super) type Fields<'a> = SmallVec<[&'a str; MOST_FIELDS]>;

#[derive(Default)]
pub(super) struct Layout {
    is_fixed: bool,
}

impl Layout {
    /// What `interpret` makes of `line`, whose fields in the free layout are `free`. A star may be
    /// part of a name, so it starts a comment only on a line that makes no sense with it.
    pub(super) fn interpret<'a, T>(
        &mut self,
        line: &'a str,
        free: &[&'a str],
        interpret: impl Fn(&[&'a str]) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        match self.interpret_whole(line, free, &interpret) {
            Err(fault) => self.interpret_before_comment(line, fault, &interpret),
            meaning => meaning,
        }
    }

    #[cold]
    fn interpret_before_comment<'a, T>(
        &mut self,
        line: &'a str,
        fault: Fault,
        interpret: &impl Fn(&[&'a str]) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut attempts = before_stars(line)
            .take(MOST_FIELDS)
            .map(|data| self.interpret_whole(data, &free_fields(data), interpret));
        let first = attempts.next().unwrap_or(Err(fault));
        first.or_else(|fault| attempts.find_map(Result::ok).ok_or(fault))
    }

    #[inline(always)]
    fn interpret_whole<'a, T>(
        &mut self,
        line: &'a str,
        free: &[&'a str],
        interpret: &impl Fn(&[&'a str]) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.is_fixed {
            return match fixed_fields(line).map(|fields| interpret(&fields)) {
                Some(Ok(meaning)) => Ok(meaning),
                Some(Err(fault)) => interpret(free).or(Err(fault)),
                None => interpret(free),
            };
        }
        interpret(free).or_else(|fault| {
            let meaning = fixed_fields(line).and_then(|fields| interpret(&fields).ok());
            // A short comment fits a fixed field too.
            self.is_fixed = meaning.is_some() && before_stars(line).next().is_none();
            meaning.ok_or(fault)
        })
    }
}

/// What comes before each word of `text` that starts with a star, other than the first word.
pub(super) fn before_stars(text: &str) -> impl Iterator<Item = &str> {
    let bytes = text.as_bytes();
    let first = bytes.iter().take_while(|&&byte| is_blank(byte)).count();
    let stars = memchr::memchr_iter(b'*', bytes);
    stars.filter(move |&at| at > first && is_blank(bytes[at - 1])).map(|at| text[..at].trim_end())
}

/// `name` without a comment that shares its field.
pub(super) fn before_comment(name: &str) -> &str {
    before_stars(name).next().unwrap_or(name)
}

pub(super) fn free_fields(line: &str) -> Fields<'_> {
    words(line).take(MOST_FIELDS).collect()
}

/// The fields that are not blank, if the line fits the fixed layout. Editors count its columns in
/// characters and programs in bytes.
fn fixed_fields(line: &str) -> Option<Fields<'_>> {
    let by_characters = |end| line.char_indices().nth(end).map_or(line.len(), |(byte, _)| byte);
    cut(line, FIELD_ENDS.map(by_characters))
        .or_else(|| cut(line, FIELD_ENDS.map(|end| end.min(line.len()))))
}

fn cut(line: &str, ends: [usize; 6]) -> Option<Fields<'_>> {
    let (mut fields, mut start) = (Fields::new(), 0);
    for (index, end) in ends.into_iter().enumerate() {
        let mut end = end.max(start);
        if end > start && !line.get(..end)?.ends_with(' ') {
            let overhang = line[end..].bytes().take_while(|&byte| byte != b' ').count();
            if overhang > 0 && index != FIRST_NUMBER_FIELD {
                return None;
            }
            end += overhang;
        }
        let field = Some(&line[start..end]).filter(|field| !field.contains('\t'))?.trim();
        fields.extend(Some(field).filter(|field| !field.is_empty()));
        start = end;
    }
    (!fields.is_empty() && line[start..].trim().len() <= SERIAL_NUMBER_WIDTH).then_some(fields)
}

/// The fields before a comment: one from the `first` on that starts with `$` and names nothing.
pub(super) fn uncommented<'a, 'b>(
    fields: &'b [&'a str],
    first: usize,
    is_name: impl Fn(&str) -> bool,
) -> &'b [&'a str] {
    let starts_comment = |&index: &usize| fields[index].starts_with('$') && !is_name(fields[index]);
    &fields[..(first..fields.len()).find(starts_comment).unwrap_or(fields.len())]
}

/// Of several named vectors of sides, ranges or bounds, the first is the model's.
#[derive(Default)]
pub(super) struct FirstVector(Option<String>);

impl FirstVector {
    pub(super) const RULE: &str = "is not the first set of its section, so it is ignored";

    pub(super) fn includes(&mut self, name: &str) -> bool {
        self.0.get_or_insert_with(|| name.into()) == name
    }
}
