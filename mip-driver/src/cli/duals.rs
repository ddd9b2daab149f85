//! The duals, the basis, the ranging and the Farkas ray, as one table of rows and one of variables.
//! Several objectives get a table too.

use crate::{BasisStatus, Model, Outcome, Solution};
use serde::Serialize;
use serde_json::{Value, json};

use super::report::number;

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum Cell<'a> {
    Text(&'a str),
    Integer(i32),
    Number(f64),
}

/// Each column has a heading and a cell for each row or variable.
pub(crate) struct Table<'a> {
    key: &'static str,
    columns: Vec<(&'static str, Vec<Cell<'a>>)>,
}

/// JSON has no infinite number, so one is the text `inf` or `-inf`.
fn cell(value: f64) -> Cell<'static> {
    match value {
        f64::INFINITY => Cell::Text("inf"),
        f64::NEG_INFINITY => Cell::Text("-inf"),
        _ if value.is_nan() => Cell::Text("NaN"),
        _ => Cell::Number(value + 0.0),
    }
}

/// A number as the tables write it.
pub(crate) fn json_number(value: f64) -> Value {
    json!(cell(value))
}

impl Cell<'_> {
    fn as_text(&self) -> String {
        match *self {
            Self::Text(text) => text.into(),
            Self::Integer(value) => value.to_string(),
            Self::Number(value) => number(value),
        }
    }
}

impl<'a> Table<'a> {
    fn new(key: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        Self { key, columns: vec![("name", names.map(Cell::Text).collect())] }
    }

    fn numbers(mut self, heading: &'static str, values: Option<&[f64]>) -> Self {
        self.columns
            .extend(values.map(|values| (heading, values.iter().copied().map(cell).collect())));
        self
    }

    fn statuses(mut self, statuses: Option<&[BasisStatus]>) -> Self {
        let cells = |statuses: &[BasisStatus]| {
            statuses.iter().map(|status| Cell::Text(status.name())).collect()
        };
        self.columns.extend(statuses.map(|statuses| ("status", cells(statuses))));
        self
    }

    fn ranges(self, headings: [&'static str; 2], ranges: Option<&[(f64, f64)]>) -> Self {
        let (least, most): (Option<Vec<_>>, Option<Vec<_>>) =
            ranges.map(|ranges| ranges.iter().copied().unzip()).unzip();
        self.numbers(headings[0], least.as_deref()).numbers(headings[1], most.as_deref())
    }

    /// Writes the table as a member of a JSON object: a list with an object for each line. To build
    /// those objects first would take longer than to compute the duals.
    pub(crate) fn write_json(&self, json: &mut Vec<u8>) {
        json.extend(format!("\"{}\":[", self.key).bytes());
        for line in 0..self.columns[0].1.len() {
            json.extend((line > 0).then_some(b','));
            for (place, (heading, cells)) in self.columns.iter().enumerate() {
                let opening = if place == 0 { "{\"" } else { ",\"" };
                [opening, heading, "\":"].iter().for_each(|part| json.extend(part.as_bytes()));
                // A vector takes every write.
                _ = serde_json::to_writer(&mut *json, &cells[line]);
            }
            json.push(b'}');
        }
        json.push(b']');
    }

    pub(crate) fn as_text(&self) -> String {
        let mut lines = vec![String::new(); self.columns[0].1.len() + 1];
        for (place, (heading, cells)) in self.columns.iter().enumerate() {
            let heading = if place == 0 { self.key } else { heading };
            let texts: Vec<String> =
                [heading.into()].into_iter().chain(cells.iter().map(Cell::as_text)).collect();
            let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
            for (line, text) in lines.iter_mut().zip(texts) {
                *line += &if place == 0 {
                    format!("{text:width$}")
                } else {
                    format!("  {text:>width$}")
                };
            }
        }
        lines.join("\n")
    }
}

/// The value of each objective, if the model has several.
pub(crate) fn objectives<'a>(model: &'a Model, solution: &Solution) -> Option<Table<'a>> {
    let objectives = model.objectives().iter();
    let mut table = Table::new("objectives", objectives.clone().map(|of| &*of.name));
    table.columns.extend([
        ("priority", objectives.clone().map(|of| Cell::Integer(of.priority)).collect()),
        ("weight", objectives.clone().map(|of| cell(of.weight)).collect()),
        ("value", objectives.map(|of| cell(of.value(solution))).collect()),
    ]);
    (!model.objectives().is_empty()).then_some(table)
}

/// The tables that have more than names.
pub(crate) fn tables<'a>(model: &'a Model, outcome: &Outcome) -> Vec<Table<'a>> {
    let (duals, basis, ranging) =
        (outcome.duals.as_ref(), outcome.basis.as_ref(), outcome.ranging.as_ref());
    let solution = duals.and(outcome.solution.as_ref());
    let activities = solution.map(|solution| {
        let terms =
            model.rows().map(|row| row.terms().map(|(variable, value)| value * solution[variable]));
        terms.map(Iterator::sum).collect::<Vec<f64>>()
    });
    let rows = Table::new("rows", model.rows().map(|row| row.name))
        .numbers("activity", activities.as_deref())
        .numbers("dual", duals.map(|duals| &*duals.rows))
        .numbers("farkas", outcome.farkas_ray.as_deref())
        .statuses(basis.map(|basis| &*basis.rows))
        .ranges(["side_from", "side_to"], ranging.map(|ranging| &*ranging.sides));
    let variables = Table::new("variables", model.variables().map(|variable| variable.name))
        .numbers("value", solution.map(|solution| solution.values()))
        .numbers("reduced_cost", duals.map(|duals| &*duals.reduced_costs))
        .statuses(basis.map(|basis| &*basis.variables))
        .ranges(["cost_from", "cost_to"], ranging.map(|ranging| &*ranging.costs));
    [rows, variables].into_iter().filter(|table| table.columns.len() > 1).collect()
}
