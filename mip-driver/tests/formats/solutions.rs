//! The solution files of CPLEX, Gurobi and CBC that are more than names and values.

use mip_driver::{Assignment, Format, Loaded, Model, ReadError, Reader};

use crate::{load, written};

const XML: &str = r#"<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header problemName="a > b"
   objectiveValue="5.5"/>
 <linearConstraints>
  <constraint name="b" index="0" slack="7"/>
 </linearConstraints>
 <variables>
  <variable name="a&amp;" index="0" value="1.5"/>
  <!-- <variable name="c" value="9"/> -->
  <variable value='2' index='1'></variable>
 </variables>
</CPLEXSolution>
"#;

const JSON: &str = r#"{ "SolutionInfo": { "Status": 2, "ObjVal": 5.5e+00, "PoolNObjVal": [ 5.5, 9]},
"Vars": [ { "VarName": "a\u0026", "X": 1.5, "PoolNX": [ 1.5, 9]},
{ "X": "2", "VarName": "b"}], "Constrs": [ { "ConstrName": "b", "Slack": 7}]}"#;

fn model() -> Model {
    load("min\n a& + 2 b + c\nst\n b: a& + b >= 1\n r: c <= 4\nend").content
}

fn read(model: &Model, text: &str) -> Result<Loaded<Assignment>, ReadError> {
    Reader::new().read_solution_from(text.as_bytes(), "solution", model)
}

#[test]
fn each_file_gives_the_values_of_the_variables_and_the_objective() {
    let cbc = |lines| format!("Optimal - objective value 5.5\n{lines}");
    let files = [
        XML.into(),
        XML.replace('\n', " "),
        JSON.into(),
        format!("\n{}", JSON.replace("{ ", "{\r\n")),
        cbc(" 0 b 3.5 0\n 1 r 0 0\n 0 a& 1.5 1\n** 1 b 2 2\n 2 c 0 1\n"),
        cbc(" 0 R0 3.5 0\n 1 R1 0 0\n 0 a& 1.5 1\n 1 b 2 2\n"),
    ];
    let model = model();
    for file in files {
        let assignment = read(&model, &file).unwrap().content;
        assert_eq!(assignment.values(), [1.5, 2.0, 0.0], "{file}");
        assert_eq!(model.check(&assignment).violations, []);
        let boastful = read(&model, &file.replace("5.5", "4.5")).unwrap().content;
        assert_eq!(model.check(&boastful).violations.len(), 1, "{file}");
    }
}

#[test]
fn cbcs_rows_end_even_where_the_indices_go_on() {
    let text = "Optimal - objective value 3\n 0 b 0 0\n 1 r 3 0\n 2 c 3 1\n";
    assert_eq!(read(&model(), text).unwrap().content.values(), [0.0, 0.0, 3.0]);
    let text = "Optimal - objective value 3\n 0 b 3 0\n";
    assert_eq!(read(&model(), text).unwrap().content.values(), [0.0, 3.0, 0.0]);
}

#[test]
fn of_several_solutions_the_first_is_read() {
    let one = XML.split_once('\n').unwrap().1;
    let pool = format!("<CPLEXSolutions>{one}{}</CPLEXSolutions>", one.replace("1.5", "8"));
    let loaded = read(&model(), &pool).unwrap();
    assert_eq!(loaded.content.values(), [1.5, 2.0, 0.0]);
    assert!(loaded.warnings[0].contains("line 13"), "{:?}", loaded.warnings);
}

#[test]
fn json_keeps_digits_that_a_double_would_lose() {
    let model = load("min\n x\nst\n r: x - y = 0\ngeneral\n x y\nend").content;
    let text =
        r#"{"Vars":[{"VarName":"x","X":9007199254740993},{"VarName":"y","X":9007199254740992}]}"#;
    assert_eq!(model.check(&read(&model, text).unwrap().content).violations[0].name, "r");
}

#[test]
fn a_bad_file_is_refused_with_its_cause_and_line() {
    let refusals = [
        (XML.replace("a&amp;", "z"), "line 9: `z` is not a variable"),
        (XML.replace("1.5", "1,5"), "line 9: `1,5` has a comma"),
        (XML.replace("index='1'", "index='3'"), "line 11: the model has no variable of index `3`"),
        (XML.replace("</variables>", "</rows>"), "line 12: the XML is malformed"),
        (XML.replace("CPLEXSolution", "osrl"), "only CPLEX's"),
        (JSON.replace("\"b\"}]", "\"z\"}]"), "line 3: `z` is not a variable"),
        (JSON.replace("\"2\"", "null"), "line 3: `null` is not a number"),
        (JSON.replace("1.5,", "1.5;"), "line 2: the JSON is malformed"),
        (JSON.replace("VarName", "VTag"), "line 2: the variables have tags"),
        (r#"{"SolutionInfo": {"Status": 3}}"#.into(), "no solution"),
        (r#"{"x": 1}"#.into(), "only Gurobi's"),
    ];
    for (text, cause) in refusals {
        let error = read(&model(), &text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn no_truncated_file_is_taken_for_a_solution() {
    let model = model();
    for text in [XML.trim_end(), JSON] {
        assert!((0..text.len()).all(|length| read(&model, &text[..length]).is_err()));
    }
}

#[test]
fn a_solution_fits_both_a_model_and_its_written_copy() {
    let model = load("min\n e1 + 2 x[1] + 5\nend").content;
    let copy = load(written(&model, Format::Lp)).content;
    for (model, text) in [(&model, "_e1 1\nx(1) 2\nConstant 1"), (&copy, "e1 1\nx[1] 2")] {
        let loaded = read(model, text).unwrap();
        assert_eq!((loaded.content.values(), loaded.warnings.len()), (vec![1.0, 2.0], 1));
    }
}

#[test]
fn the_constant_of_gurobis_lp_files_need_not_be_listed() {
    let model = load("Minimize\n x + 3 Constant\nBounds\n Constant = 1\nEnd").content;
    assert_eq!(read(&model, "x 2").unwrap().content.values(), [2.0, 1.0]);
}
