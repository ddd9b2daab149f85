//! The command `check`.

use std::path::Path;

use serde_json::{Value, json};

use crate::{Reader, Verdict};

use super::duals::json_number;
use super::{Failure, console, files};

/// A badly wrong solution violates thousands of rows; the worst few tell the story.
const SHOWN_VIOLATIONS: usize = 5;

pub(crate) fn run(model: &Path, solution: &Path, is_json: bool) -> Result<(), Failure> {
    let model = files::read_model(&Reader::new(), model)?.content;
    let verdict = model.check(&files::read_solution(&Reader::new(), solution, &model)?);
    console::print(&if is_json { as_json(&verdict).to_string() } else { as_text(&verdict) })?;
    verdict
        .violations
        .first()
        .map_or(Ok(()), |worst| Err(format!("the check failed: {worst}").into()))
}

fn as_text(verdict: &Verdict) -> String {
    if verdict.violations.is_empty() {
        return format!("check      passed\nobjective  {}", verdict.objective);
    }
    let mut lines = vec!["check      failed".into(), format!("objective  {}", verdict.objective)];
    lines.push(format!("violations {}", verdict.violations.len()));
    let shown = verdict.violations.iter().take(SHOWN_VIOLATIONS);
    lines.extend(shown.map(|violation| format!("  {violation}")));
    lines.join("\n")
}

fn as_json(verdict: &Verdict) -> Value {
    let violations = verdict.violations.iter().map(|violation| {
        json!({ "name": violation.name, "amount": json_number(violation.amount), "description": violation.to_string() })
    });
    json!({
        "passed": verdict.violations.is_empty(),
        "objective": json_number(verdict.objective),
        "violations": violations.collect::<Value>(),
    })
}
