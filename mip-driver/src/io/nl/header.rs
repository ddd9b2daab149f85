//! The ten lines that a `.nl` file starts with. They are text in a binary file too.

use std::ops::Range;

use super::source::{Encoding, Source};
use crate::io::error::{Fault, refuse};
use crate::io::names::check_count;

/// With this as the second option, the options are followed by a tolerance.
const HAS_TOLERANCE: i32 = 3;

/// The numbers on the first line, which the solution file must give back.
#[derive(Clone, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line answers AMPL"))]
pub(crate) struct Protocol {
    pub(crate) options: Vec<i32>,
    pub(crate) tolerance: Option<f64>,
}

pub(super) struct Header {
    pub(super) protocol: Protocol,
    pub(super) variables: usize,
    pub(super) rows: usize,
    pub(super) objectives: usize,
    pub(super) row_nonzeros: usize,
    pub(super) objective_nonzeros: usize,
    /// Variables are sorted by how they are used, and the integers come last in each group.
    pub(super) integers: [Range<usize>; 4],
    pub(super) binaries: Range<usize>,
}

impl Header {
    /// Leaves the source in the encoding of the segments.
    pub(super) fn read(source: &mut Source) -> Result<Self, Fault> {
        let is_binary = match source.record()?.letter()? {
            b'g' => false,
            b'b' => true,
            _ => return refuse!("this is not a `.nl` file, which starts with `g` or `b`"),
        };
        let protocol = read_protocol(source)?;
        let [variables, rows, objectives] = counts(source, 3)?;
        check_count(variables.max(rows))?;
        let [_, _, complementarities] = counts(source, 2)?;
        if complementarities > 0 {
            return refuse!(
                "complementarity constraints are not supported: this solver reads linear models"
            );
        }
        let [_, _] = counts(source, 2)?;
        let [in_rows, in_objectives, in_both] = counts(source, 2)?;
        let [_, _, arithmetic] = counts(source, 2)?;
        let encoding = match arithmetic {
            _ if !is_binary => Encoding::Text,
            0 if cfg!(target_endian = "big") => Encoding::BigEndian,
            0 | 1 => Encoding::LittleEndian,
            2 => Encoding::BigEndian,
            _ => return refuse!("the numbers of this binary file are not in the IEEE format"),
        };
        let [binaries, generals, of_both, of_rows, of_objectives] = counts(source, 2)?;
        let last = |count: usize, end: usize| match end.checked_sub(count) {
            Some(start) if end <= variables => Ok(start..end),
            _ => refuse!("the counts of integers do not fit the {variables} variables"),
        };
        let integers = [
            last(of_both, in_both)?,
            last(of_rows, in_rows)?,
            last(of_objectives, in_objectives.max(in_rows))?,
            last(binaries + generals, variables)?,
        ];
        let binaries = last(binaries, variables - generals)?;
        let [row_nonzeros, objective_nonzeros] = counts(source, 2)?;
        let ([], []) = (counts(source, 0)?, counts(source, 0)?);
        source.encoding = encoding;
        Ok(Self {
            protocol,
            variables,
            rows,
            objectives,
            row_nonzeros,
            objective_nonzeros,
            integers,
            binaries,
        })
    }

    pub(super) fn item_count(&self) -> u64 {
        [self.variables, self.rows, self.row_nonzeros, self.objective_nonzeros]
            .map(|count| count as u64)
            .iter()
            .sum()
    }
}

fn read_protocol(source: &mut Source) -> Result<Protocol, Fault> {
    let options = (0..source.count()?).map(|_| source.integer()).collect::<Result<Vec<_>, _>>()?;
    let has_tolerance = options.get(1) == Some(&HAS_TOLERANCE) && source.has_field();
    let tolerance = has_tolerance.then(|| source.finite()).transpose()?;
    while source.has_field() {
        source.real()?;
    }
    Ok(Protocol { options, tolerance })
}

/// The first counts on the next line. Those after the `needed` ones are zero if they are left out.
fn counts<const N: usize>(source: &mut Source, needed: usize) -> Result<[usize; N], Fault> {
    source.record()?;
    let mut counts = [0; N];
    for (place, count) in counts.iter_mut().enumerate() {
        if place < needed || source.has_field() {
            *count = source.count()?;
        }
    }
    while source.has_field() {
        source.count()?;
    }
    Ok(counts)
}
