//! Small awkward files, each with its right answer and the rule behind it in `cases/expected.tsv`.

use std::path::Path;
use std::time::Duration;

use mip_driver::{Model, Options, Rapid};

/// Only a solver that hangs reaches this.
const PATIENCE: Duration = Duration::from_secs(20);

/// What is wrong with the answer for `path`, if anything. `statuses` are separated by `|`.
fn fault(path: &Path, statuses: &str, objective: Option<f64>, rapid: Rapid) -> Option<String> {
    let allows = |status: &str| statuses.split('|').any(|allowed| allowed == status);
    let model = match Model::read(path) {
        Ok(model) => model,
        Err(error) => return (!allows("error")).then(|| error.to_string()),
    };
    let outcome = model.solve(&Options::new().rapid(rapid).time_limit(PATIENCE)).unwrap();
    let is_near =
        |expected: f64| outcome.objective().is_some_and(|it| (it - expected).abs() < 1e-6);
    if !allows(&outcome.status.to_string()) || !objective.is_none_or(is_near) {
        return Some(format!("{} with the objective {:?}", outcome.status, outcome.objective()));
    }
    let verdict = model.check(&outcome.solution.as_ref()?.into());
    verdict.violations.first().map(ToString::to_string)
}

fn assert_right_answers(rapid: Rapid) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let cases: Vec<_> = include_str!("cases/expected.tsv").lines().skip(1).collect();
    let faults = cases.iter().filter_map(|case| {
        let [file, statuses, objective, rule] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("malformed case: {case}");
        };
        assert!(folder.join(file).is_file(), "{file} is missing");
        let fault = fault(&folder.join(file), statuses, objective.parse().ok(), rapid)?;
        Some(format!("{file}: expected {statuses} {objective}, got {fault}\n    {rule}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(!cases.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_case_gets_its_answer() {
    assert_right_answers(Rapid::Auto);
}

#[test]
fn every_case_gets_its_answer_with_the_papers_rapid_learning() {
    assert_right_answers(Rapid::Paper);
}

#[test]
fn every_case_gets_its_answer_without_rapid_learning() {
    assert_right_answers(Rapid::Off);
}
