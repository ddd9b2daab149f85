//! The command `check`.

use std::path::Path;

use crate::Reader;

use super::{Failure, console, files};

/// A badly wrong solution violates thousands of rows; the worst few tell the story.
const SHOWN_VIOLATIONS: usize = 5;

pub(crate) fn run(model: &Path, solution: &Path) -> Result<(), Failure> {
    let model = files::read_model(&Reader::new(), model)?.content;
    let verdict = model.check(&files::read_solution(&Reader::new(), solution, &model)?);
    let Some(worst) = verdict.violations.first() else {
        return console::print(&format!("check      passed\nobjective  {}", verdict.objective));
    };
    let mut lines = vec!["check      failed".into(), format!("objective  {}", verdict.objective)];
    lines.push(format!("violations {}", verdict.violations.len()));
    let shown = verdict.violations.iter().take(SHOWN_VIOLATIONS);
    lines.extend(shown.map(|violation| format!("  {violation}")));
    console::print(&lines.join("\n"))?;
    Err(format!("the check failed: {worst}").into())
}
