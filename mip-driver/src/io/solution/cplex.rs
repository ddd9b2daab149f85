//! CPLEX's XML files: solutions, solution pools and MIP starts.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Document;
use super::values::{Values, value};
use crate::io::error::{Fault, excerpt, quoted, refuse};
use crate::io::lines::Lines;

const FURTHER_SOLUTION: &str = "starts a further solution, which is ignored: the first is read";

const SOLUTION: &str = "CPLEXSolution";

pub(super) fn starts_solution(line: &str) -> bool {
    ["<?xml", "<!--", "<CPLEXSolution"].iter().any(|start| line.starts_with(start))
}

/// Reads from the current line on.
pub(super) fn read(lines: &mut Lines, values: &mut Values<'_>) -> Result<(), Fault> {
    let document = Document::read(lines)?;
    let mut reader = Reader::from_str(&document.text);
    let (mut depth, mut solution_count) = (0_usize, 0_usize);
    loop {
        lines.count_token()?;
        let line = document.line_at(reader.buffer_position() as usize);
        let event = reader.read_event().map_err(|error| malformed(error).at(line))?;
        depth += usize::from(matches!(event, Event::Start(_)));
        match event {
            Event::Start(element) | Event::Empty(element) => {
                if element.local_name().as_ref() == SOLUTION {
                    solution_count += 1;
                    if solution_count > 1 {
                        values.warnings.add(line, SOLUTION, FURTHER_SOLUTION);
                    }
                } else if solution_count == 1 {
                    read_element(line, &element, values).map_err(|fault| fault.at(line))?;
                }
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => {
                return refuse!("the XML ends within an element, so the file may be truncated");
            }
            Event::Eof if solution_count == 0 => {
                return refuse!("the XML has no element `{SOLUTION}`, and only CPLEX's is read");
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn read_element(line: u64, element: &BytesStart<'_>, values: &mut Values<'_>) -> Result<(), Fault> {
    match element.local_name().as_ref() {
        "header" => {
            let objective = attribute(element, "objectiveValue")?;
            values.objective = objective.map(|text| value(text.trim())).transpose()?;
        }
        "variable" => {
            let Some(text) = attribute(element, "value")? else {
                return refuse!("the variable has no attribute `value`");
            };
            let model = values.model;
            let name = match (attribute(element, "name")?, attribute(element, "index")?) {
                (Some(name), _) => name,
                (None, Some(index)) => match index.parse::<usize>() {
                    Ok(index) if index < model.variable_count() => model.column_names[index].into(),
                    _ => return refuse!("the model has no variable of index {}", quoted(&index)),
                },
                (None, None) => return refuse!("the variable has neither `name` nor `index`"),
            };
            values.assign(line, &name, text.trim())?;
        }
        _ => {}
    }
    Ok(())
}

fn attribute<'a>(element: &'a BytesStart<'_>, key: &str) -> Result<Option<Cow<'a, str>>, Fault> {
    let found = element.try_get_attribute(key).map_err(malformed)?;
    found.map(|it| it.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)).transpose()
}

fn malformed(error: impl ToString) -> Fault {
    Fault::Here(format!("the XML is malformed or truncated: {}", excerpt(&error.to_string())))
}
