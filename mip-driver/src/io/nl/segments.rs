//! The segments of a `.nl` file, which may come in any order, and the model that they state.

use std::collections::BTreeMap;

use super::header::Header;
use super::source::Source;
use super::{NameFiles, Request, operators};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::number::as_bound;
use crate::io::terms::sum;
use crate::io::warnings::Warnings;
use crate::model::{Expression, Model, ModelError, Sense, SosKind, Variable, VariableKind};
use crate::problem::Footprint;

const LATER_OBJECTIVE: &str = "is not the first objective, so it is ignored";

/// The bits of a suffix's kind that say what it belongs to, and the bit that says it is real.
const SUFFIX_OWNER: i32 = 3;
const SUFFIX_IS_REAL: i32 = 4;

type Terms = Vec<(Variable, f64)>;

struct Parser<'a> {
    header: Header,
    /// Those of the rows, and then of the objectives. Either list is complete or empty.
    row_names: Vec<&'a str>,
    variable_names: Vec<&'a str>,
    bounds: Vec<(f64, f64)>,
    sides: Vec<(f64, f64)>,
    /// By row, and for the first objective after them.
    terms: Vec<Terms>,
    constants: Vec<f64>,
    sense: Sense,
    /// The nonzeros so far, of the rows and of the objectives.
    nonzeros: [usize; 2],
    /// The suffixes `sosno` and `ref`: a variable's set, and its weight there.
    sets: BTreeMap<Variable, f64>,
    weights: BTreeMap<Variable, f64>,
    priorities: BTreeMap<Variable, f64>,
    start: BTreeMap<Variable, f64>,
    warnings: Warnings,
}

pub(super) fn read(
    source: &mut Source,
    header: Header,
    names: &NameFiles,
) -> Result<((Model, Request), Warnings), Fault> {
    let Header { variables, rows, objectives, row_nonzeros, .. } = header;
    if variables.max(rows).max(objectives).max(row_nonzeros) > source.len() {
        return Err(Fault::At(
            0,
            "the file is too short for its header's counts, so it may be truncated".into(),
        ));
    }
    source.check_before(2 * Footprint::PROBLEM.of_size(variables, rows, row_nonzeros))?;
    let mut parser = Parser {
        header,
        row_names: listed(&names.rows, rows + objectives),
        variable_names: listed(&names.variables, variables),
        bounds: Vec::new(),
        sides: Vec::new(),
        terms: vec![Vec::new(); rows + 1],
        constants: vec![0.0; rows + 1],
        sense: Sense::Minimize,
        nonzeros: [0; 2],
        sets: BTreeMap::new(),
        weights: BTreeMap::new(),
        priorities: BTreeMap::new(),
        start: BTreeMap::new(),
        warnings: Warnings::default(),
    };
    while source.advance()? {
        parser.read_segment(source)?;
    }
    parser.finish().map_err(|fault| fault.at(0))
}

/// The lines of a file of names, unless it is left over from another model.
fn listed(text: &str, count: usize) -> Vec<&str> {
    Some(text.lines().map(str::trim).collect::<Vec<_>>())
        .filter(|names| names.len() == count)
        .unwrap_or_default()
}

impl Parser<'_> {
    fn read_segment(&mut self, source: &mut Source) -> Result<(), Fault> {
        let Header { variables, rows, objectives, .. } = self.header;
        match source.letter()? {
            b'C' => {
                let row = source.index(rows, "row")?;
                self.constants[row] = self.read_constant(source, row)?;
            }
            b'O' => self.read_objective(source)?,
            b'J' => {
                let row = source.index(rows, "row")?;
                let terms = self.read_values(source, Source::finite)?;
                self.nonzeros[0] += terms.len();
                self.terms[row].extend(terms);
            }
            b'G' => {
                let is_first = source.index(objectives, "objective")? == 0;
                let terms = self.read_values(source, Source::finite)?;
                self.nonzeros[1] += terms.len();
                self.terms[rows].extend(terms.into_iter().filter(|_| is_first));
            }
            b'r' => self.sides = read_intervals(source, rows)?,
            b'b' => self.bounds = read_intervals(source, variables)?,
            b'x' => self.start.extend(self.read_values(source, Source::real)?),
            b'S' => self.read_suffix(source)?,
            // Neither the starting duals nor the lengths of the columns are needed.
            b'd' => (0..source.count()?).try_for_each(|_| {
                source.record()?.index(rows, "row")?;
                source.real().map(drop)
            })?,
            b'k' => (0..source.count()?).try_for_each(|_| source.record()?.count().map(drop))?,
            b'V' => return self.refuse_defined_variable(source),
            b'F' => {
                return refuse!(
                    "imported functions are not supported: this solver reads linear models"
                );
            }
            b'L' => {
                return refuse!(
                    "logical constraints are not supported: this solver reads linear models"
                );
            }
            other => {
                return refuse!(
                    "`{}` does not start a segment of a `.nl` file",
                    other.escape_ascii()
                );
            }
        }
        Ok(())
    }

    /// The name of a row, or of an objective if it is numbered after the rows.
    fn row_name(&self, row: usize) -> String {
        match (self.row_names.get(row), row.checked_sub(self.header.rows)) {
            (Some(&name), _) => name.into(),
            (None, None) => format!("_scon[{}]", row + 1),
            (None, Some(objective)) => format!("_sobj[{}]", objective + 1),
        }
    }

    fn read_constant(&self, source: &mut Source, row: usize) -> Result<f64, Fault> {
        let kind = if row < self.header.rows { "row" } else { "objective" };
        let name = source.comment().unwrap_or_else(|| self.row_name(row));
        operators::constant(source, &format!("the {kind} {}", quoted(&name)))
    }

    fn read_objective(&mut self, source: &mut Source) -> Result<(), Fault> {
        let rows = self.header.rows;
        let objective = source.index(self.header.objectives, "objective")?;
        let sense = if source.integer()? == 0 { Sense::Minimize } else { Sense::Maximize };
        let constant = self.read_constant(source, rows + objective)?;
        if objective == 0 {
            (self.sense, self.constants[rows]) = (sense, constant);
        } else {
            self.warnings.add(0, &self.row_name(rows + objective), LATER_OBJECTIVE);
        }
        Ok(())
    }

    /// Writers define a variable only for an expression that a nonlinear one uses.
    fn refuse_defined_variable(&self, source: &mut Source) -> Result<(), Fault> {
        let (index, terms, _) = (source.count()?, source.count()?, source.count()?);
        let name = source.comment().unwrap_or_else(|| format!("v{index}"));
        let owner = format!("the defined variable {}", quoted(&name));
        for _ in 0..terms {
            source.record()?.count()?;
            source.real()?;
        }
        operators::constant(source, &owner)?;
        refuse!("{owner} is not supported: this solver reads linear models with none")
    }

    /// Reads a count, and as many variables with a number each.
    fn read_values<'s>(
        &self,
        source: &mut Source<'s>,
        number: impl Fn(&mut Source<'s>) -> Result<f64, Fault>,
    ) -> Result<Terms, Fault> {
        let values = (0..source.count()?).map(|_| {
            let variable = source.record()?.index(self.header.variables, "variable")?;
            Ok((Variable::from_index(variable), number(source)?))
        });
        values.collect()
    }

    fn read_suffix(&mut self, source: &mut Source) -> Result<(), Fault> {
        let (kind, count, name) = (source.integer()?, source.count()?, source.name()?);
        let mut values = match name {
            _ if kind & SUFFIX_OWNER != 0 => None,
            b"sosno" => Some(&mut self.sets),
            b"ref" => Some(&mut self.weights),
            b"priority" => Some(&mut self.priorities),
            _ => None,
        };
        let owners = if values.is_some() { self.header.variables } else { usize::MAX };
        for _ in 0..count {
            let index = source.record()?.index(owners, "variable")?;
            let value = if kind & SUFFIX_IS_REAL == 0 {
                source.integer()?.into()
            } else {
                source.real()?
            };
            if let Some(values) = &mut values {
                values.insert(Variable::from_index(index), value);
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<((Model, Request), Warnings), Fault> {
        let Header { variables, rows, row_nonzeros, objective_nonzeros, .. } = self.header;
        if (self.bounds.len(), self.sides.len()) != (variables, rows) {
            return refuse!("the file lacks its bounds or its sides, so it may be truncated");
        }
        if self.nonzeros != [row_nonzeros, objective_nonzeros] {
            let (found, stated) =
                (self.nonzeros[0] + self.nonzeros[1], row_nonzeros + objective_nonzeros);
            return refuse!(
                "the file has {found} coefficients and its header states {stated}, so it may be truncated"
            );
        }
        let mut model = Model::new();
        self.add_variables(&mut model)?;
        for row in 0..rows {
            let moved = |side: f64| sum(side, -self.constants[row]);
            let (lower, upper) = (moved(self.sides[row].0)?, moved(self.sides[row].1)?);
            let terms: Expression = std::mem::take(&mut self.terms[row]).into_iter().collect();
            model.add_row(&self.row_name(row), terms.between(lower, upper))?;
        }
        let costs: Expression = self.terms[rows].iter().copied().collect();
        model.set_objective(self.sense, costs + self.constants[rows])?;
        model.set_objective_name(&self.row_name(rows));
        self.add_sets(&mut model)?;
        let start =
            self.start.into_iter().filter(|&(_, value)| as_bound(value).is_finite()).collect();
        let priorities =
            self.priorities.into_iter().map(|(of, value)| (of, value as i32)).collect();
        Ok(((model, Request { protocol: self.header.protocol, start, priorities }), self.warnings))
    }

    fn add_variables(&self, model: &mut Model) -> Result<(), ModelError> {
        for (index, &(mut lower, mut upper)) in self.bounds.iter().enumerate() {
            let is_integer = self.header.integers.iter().any(|range| range.contains(&index));
            let kind = if is_integer { VariableKind::Integer } else { VariableKind::Continuous };
            if self.header.binaries.contains(&index) {
                (lower, upper) = (lower.max(0.0), upper.min(1.0));
            }
            let name = self.variable_names.get(index).map(|&name| name.into());
            let name = name.unwrap_or_else(|| format!("_svar[{}]", index + 1));
            model.add_variable(&name, kind, lower, upper)?;
        }
        Ok(())
    }

    /// A positive `sosno` stands for a set of the first kind, and a negative one for the second.
    fn add_sets(&self, model: &mut Model) -> Result<(), ModelError> {
        let mut sets = BTreeMap::<i64, Terms>::new();
        for (&variable, &number) in &self.sets {
            let weight = self.weights.get(&variable).copied().unwrap_or(0.0);
            sets.entry(number as i64).or_default().push((variable, weight));
        }
        sets.remove(&0);
        sets.into_iter().enumerate().try_for_each(|(place, (number, members))| {
            let kind = if number > 0 { SosKind::One } else { SosKind::Two };
            model.add_sos(&format!("sos{}", place + 1), kind, members)
        })
    }
}

fn read_intervals(source: &mut Source, count: usize) -> Result<Vec<(f64, f64)>, Fault> {
    let interval = |_| match source.record()?.letter()? {
        b'0' => Ok((source.real()?, source.real()?)),
        b'1' => Ok((f64::NEG_INFINITY, source.real()?)),
        b'2' => Ok((source.real()?, f64::INFINITY)),
        b'3' => Ok((f64::NEG_INFINITY, f64::INFINITY)),
        b'4' => source.real().map(|value| (value, value)),
        other => refuse!("`{}` is not a kind of bound, which is 0 to 4", other.escape_ascii()),
    };
    (0..count).map(interval).collect()
}
