//! The properties that the fuzz targets and the seeded tests both check: reading never panics, and
//! what is written reads back as the same model.

use arbitrary::{Result, Unstructured};
use mip_driver::{
    Expression, Format, Model, Objective, Reader, Sense, SosKind, Variable, VariableKind,
};

/// Names that look like syntax, in one format or the other.
const AWKWARD_NAMES: &[&str] = &[
    "",
    "x",
    "X",
    "y",
    "e1",
    "E",
    "1",
    "1e5",
    ".5",
    "inf",
    "NaN",
    "free",
    "end",
    "End",
    "st",
    "bin",
    "min",
    "Bounds",
    "subject",
    "to",
    "semi",
    "S1",
    "s2",
    "SOS",
    "RHS",
    "ROWS",
    "ENDATA",
    "NAME",
    "MARKER",
    "'MARKER'",
    "BOUND",
    "UP",
    "N",
    "obj",
    "R1",
    "n1",
    "_",
    "a b",
    "a 1",
    "x y 1",
    " a",
    "a $b",
    "$a",
    "*a",
    "a*b",
    "a-b",
    "x:1",
    "x[1]",
    "x(1,-2)",
    "(a",
    "a!",
    "a\\b",
    "<=",
    "x#upper",
    "café",
    "a\u{a0}b",
    "a−b",
    "a\tb",
    "a\nb",
    "multi",
    "a_name_of_some_length",
];

const AWKWARD_NUMBERS: &[f64] = &[
    0.0,
    1.0,
    1.0,
    -1.0,
    0.1,
    -1.1,
    1.2,
    1e-7,
    1e15,
    1e19,
    1e20,
    -1e30,
    1.0 / 3.0,
    5e-324,
    1e308,
    9_007_199_254_740_994.0,
];

/// Reads `bytes` as a file of this name, and checks the round trip of whatever model that gives.
pub fn check_reading(bytes: &[u8], name: &str) {
    match Reader::new().read_from(bytes, name) {
        Ok(loaded) => check_round_trip(&loaded.content),
        Err(error) => assert!(error.to_string().contains(name), "{error}"),
    }
}

/// Checks the round trip of the model that `bytes` describe.
pub fn check_arbitrary_model(bytes: &[u8]) {
    if let Ok(model) = arbitrary_model(&mut Unstructured::new(bytes)) {
        check_round_trip(&model);
    }
}

/// Checks that each format gives `model` back, with the same names unless there was a warning.
pub fn check_round_trip(model: &Model) {
    for format in [Format::Mps, Format::Lp] {
        let mut text = Vec::new();
        let warnings = match model.write_to(&mut text, format) {
            Ok(warnings) => warnings,
            Err(error) if error.to_string().contains("lower side above its upper side") => continue,
            Err(error) => panic!("{error}"),
        };
        let shown = String::from_utf8_lossy(&text);
        let copy = Reader::new().read_from(&text[..], "copy");
        let copy = copy.unwrap_or_else(|error| panic!("{error}\n{shown}")).content;
        let ((shape, names), (copied_shape, copied_names)) = (dissect(model), dissect(&copy));
        assert_eq!(shape, copied_shape, "{shown}");
        // The first name is the model's own, which is only a title.
        let mut pairs = names.iter().zip(&copied_names).skip(1);
        let are_kept = pairs.all(|(name, copied)| name.is_empty() || name == copied);
        assert!(are_kept == warnings.is_empty(), "{warnings:?} {names:?}\n{shown}");
    }
}

/// Everything in `model` but its names, and the names.
fn dissect(model: &Model) -> (String, Vec<String>) {
    let text = format!("{model:?}").replace("\\\\", "\\u{5c}").replace("\\\"", "\\u{22}");
    let parts = || text.split('"');
    (parts().step_by(2).collect(), parts().skip(1).step_by(2).map(String::from).collect())
}

/// A model with every feature, awkward names and awkward numbers.
fn arbitrary_model(source: &mut Unstructured<'_>) -> Result<Model> {
    use VariableKind::{Continuous, Integer, SemiContinuous, SemiInteger};
    let mut model = Model::new();
    let mut variables = Vec::new();
    for _ in 0..source.int_in_range(0..=5)? {
        let kind = *source.choose(&[Continuous, Integer, Integer, SemiContinuous, SemiInteger])?;
        let (lower, upper) = if source.ratio(1, 4)? { (0.0, 1.0) } else { interval(source)? };
        variables.extend(model.add_variable(name(source)?, kind, lower, upper));
    }
    // What the model refuses is left out: an overflowing sum, a trigger that is not binary.
    for _ in 0..source.int_in_range(0..=4)? {
        let (lower, upper) = interval(source)?;
        let (name, terms) = (name(source)?, Expression::from_iter(terms(source, &variables)?));
        let row = model.add_row(name, terms.between(lower, upper));
        if let (Ok(row), Ok(&trigger)) = (row, source.choose(&variables)) {
            model.add_indicator(row, trigger, source.arbitrary()?).ok();
        }
    }
    for _ in 0..source.int_in_range(0..=2)? {
        let kind = *source.choose(&[SosKind::One, SosKind::Two])?;
        model.add_sos(name(source)?, kind, terms(source, &variables)?).ok();
    }
    let sense = *source.choose(&[Sense::Minimize, Sense::Maximize])?;
    model
        .set_objective(sense, Expression::from_iter(terms(source, &variables)?) + number(source)?)
        .ok();
    if source.ratio(1, 3)? {
        let objectives = (0..source.int_in_range(1..=3)?).map(|_| {
            let name = name(source)?;
            Ok(Objective::new(
                name,
                Expression::from_iter(terms(source, &variables)?) + number(source)?,
            )
            .priority(source.int_in_range(-1..=1)?)
            .weight(number(source)?)
            .absolute_tolerance(number(source)?.abs())
            .relative_tolerance(number(source)?.abs()))
        });
        model.set_objectives(sense, objectives.collect::<Result<Vec<_>>>()?).ok();
    }
    Ok(model)
}

fn name<'a>(source: &mut Unstructured<'a>) -> Result<&'a str> {
    if source.ratio(1, 8)? { source.arbitrary() } else { source.choose(AWKWARD_NAMES).copied() }
}

fn number(source: &mut Unstructured<'_>) -> Result<f64> {
    let any: f64 = if source.ratio(1, 4)? { source.arbitrary()? } else { f64::NAN };
    Ok(if any.is_finite() { any + 0.0 } else { *source.choose(AWKWARD_NUMBERS)? })
}

fn interval(source: &mut Unstructured<'_>) -> Result<(f64, f64)> {
    let (a, b) = (number(source)?, number(source)?);
    let (ordered, infinity) = ((a.min(b), a.max(b)), f64::INFINITY);
    source.choose(&[ordered, ordered, (a, a), (a, b), (a, infinity), (-infinity, a)]).copied()
}

fn terms(source: &mut Unstructured<'_>, variables: &[Variable]) -> Result<Vec<(Variable, f64)>> {
    let mut terms = Vec::new();
    for &variable in variables {
        if source.arbitrary()? {
            terms.push((variable, number(source)?));
        }
    }
    Ok(terms)
}
