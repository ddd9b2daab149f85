//! Names that are respelled for other solvers come back from our reader, as they did in 0.1.0.

use mip_driver::{Expression, Format, Model, Reader, Sense, SosKind, VariableKind};

use crate::{load, written};

/// A model with a variable, a row and a set of each name. The rows have two sides.
fn model(names: &[&str]) -> Model {
    let mut model = Model::new();
    for (name, value) in names.iter().zip(1..) {
        let x = model.add_variable(name, VariableKind::Continuous, 0.0, 99.0).unwrap();
        let (sum, value) = (Expression::from_iter([(x, 1.0)]), f64::from(value));
        model.add_row(name, sum.clone().between(value, value + 0.5)).unwrap();
        model.add_sos(name, SosKind::One, [(x, 1.0)]).unwrap();
        model.set_objective(Sense::Minimize, sum + 5.0).unwrap();
    }
    model
}

fn variables(model: &Model) -> Vec<&str> {
    model.variables().map(|variable| variable.name).collect()
}

fn rows(model: &Model) -> Vec<&str> {
    model.rows().map(|row| row.name).collect()
}

#[test]
fn respelled_names_come_back_and_solutions_may_use_their_spellings() {
    let long = ["x".repeat(255), "x".repeat(256), "é".repeat(200), "x\"%".repeat(20_000)];
    let long: Vec<&str> = long.iter().map(|name| &**name).collect();
    let cases: [(Format, &[&str]); 5] = [
        (Format::Lp, &["e", "e1", "_e1", "a/b", "a|b", "a_b", "é/\"", "_/a", "$a"]),
        (Format::Mps, &["NAME", "_NAME", "S1", "S2", "objsense"]),
        (Format::Lp, &long),
        (Format::Mps, &long),
        (Format::Mps, &[&"a:\\*".repeat(99)]),
    ];
    for (format, names) in cases {
        let mut text = Vec::new();
        assert_eq!(model(names).write_to(&mut text, format).unwrap(), [""; 0]);
        let text = String::from_utf8(text).unwrap();
        let mut comments = text.lines().filter(|line| line.starts_with(['*', '\\']));
        assert!(comments.all(|line| line.len() <= 100));
        let copy = load(&text);
        assert_eq!(copy.warnings, [""; 0]);
        assert_eq!([variables(&copy.content), rows(&copy.content)], [names; 2]);
        assert_eq!(written(&copy.content, format), text);

        let seen_by_others = load(text.replace("Original", "")).content;
        let spellings = variables(&seen_by_others);
        assert_ne!(spellings, names);
        let solution: String =
            spellings.iter().zip(1..).map(|(name, value)| format!("{name} {value}\n")).collect();
        let read = |model| Reader::new().read_solution_from(solution.as_bytes(), "s", model);
        let (ours, theirs) = (read(&copy.content).unwrap(), read(&seen_by_others).unwrap());
        assert_eq!(ours.warnings, [""; 0]);
        assert_eq!(format!("{:?}", ours.content), format!("{:?}", theirs.content));
    }
}

#[test]
fn blanks_and_dollars_come_back_from_mps() {
    for (variable, row, objective) in [("my var", "my  row", "my cost"), ("$x", "$r", "$c")] {
        let source = format!(
            "NAME\nROWS\n N  {objective}\n G  {row}\nCOLUMNS\n    {variable:8}  {row:8}  1\nENDATA"
        );
        let model = load(source).content;
        let copy = load(written(&model, Format::Mps)).content;
        assert_eq!([variables(&copy), rows(&copy)], [[variable], [row]]);
        assert_eq!(copy, model);
    }
}

#[test]
fn replaced_names_come_back_as_their_replacements_with_a_warning() {
    let cases: [(Format, &[&str], &[&str]); 3] = [
        (Format::Lp, &["x[1]", "e1", "e[1]", "a/b"], &["x(1)", "e1", "e(1)", "a/b"]),
        (Format::Lp, &["a/b", "a b", "a/b"], &["a/b", "a_b", "a_b_3"]),
        (Format::Mps, &["a long name", "NAME", "NAME"], &["a_long_name", "NAME", "NAME_3"]),
    ];
    for (format, names, expected) in cases {
        let mut text = Vec::new();
        let warnings = model(names).write_to(&mut text, format).unwrap();
        assert!(warnings[0].ends_with("so it is replaced (5 more like it)"), "{warnings:?}");
        let copy = load(text).content;
        assert_eq!([variables(&copy), rows(&copy)], [expected; 2]);
    }
}

#[test]
fn a_stale_or_malformed_comment_is_ignored_with_a_warning() {
    let text = written(&model(&["e1", "e2", "y"]), Format::Lp);
    let edits = [
        "gone \"e2\"",
        "_e2 \"y\"",
        "_e2 \"e1\"",
        "_e2 \"_e1\"",
        "_e1 \"e2\"",
        "_e2 \"\"",
        "_e2 \" \"",
        "_e2 \"a\\nb\"",
        "_e2 \"\\ud800\"",
        "_e2 \"e2",
        "_e2 e2",
        "",
    ];
    for edit in edits {
        let copy = load(text.replace("_e2 \"e2\"", edit));
        assert_eq!(variables(&copy.content), ["e1", "_e2", "y"], "{edit}");
        assert_eq!(rows(&copy.content), ["e1", "e2", "y"], "{edit}");
        assert!(copy.warnings[0].contains("no longer fits"), "{edit}");
    }
}

#[test]
fn a_solution_by_cbc_may_list_respelled_rows() {
    let model = load("min\n x + e1\nst\n a/b: e1 >= 1\nend").content;
    let copy = load(written(&model, Format::Lp)).content;
    let solution = "Optimal - objective value 1\n0 a_b 1 0\n1 _e1 1 0\n";
    Reader::new().read_solution_from(solution.as_bytes(), "s", &copy).unwrap();
}
