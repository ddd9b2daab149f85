//! The commands other than `solve`, and the call from AMPL.

use serde_json::Value;

use crate::{ENDLESS, Folder, NONE, json, printed};

#[test]
fn ampl_gets_its_answer_in_the_solution_file() {
    let folder = Folder::new();
    folder.write("shop.nl", include_str!("../cases/nl-constants-sets-and-integers.nl"));
    let version = folder.run("-v", 0).0;
    let message = format!("{}: optimal; objective 33.5\n", version.trim());
    assert_eq!(folder.run("shop -AMPL timelim=60 cuts=off", 0), (message.clone(), String::new()));
    let answer = "Options 3 1 1 0 3 0 5 5 4.0 0.0 0.5 1.0 2.0".replace(' ', "\n");
    assert_eq!(folder.read("shop.sol"), format!("{message}\n{answer}\nobjno 0 0\n"));

    // The relaxation has duals. An argument overrules the environment.
    let mut command = folder.command("shop.nl -AMPL rc=1");
    printed(command.env("mip-driver_options", "relax 1 rc=0").output().unwrap(), 0);
    let answer = folder.read("shop.sol");
    assert!(
        answer.contains("\n3\n3\n5\n5\n2.125\n0.75\n1.0\n") && answer.contains("\nrc\n0 0.875\n"),
        "{answer}"
    );

    folder.run("shop -AMPL cutoff=34", 0);
    assert!(folder.read("shop.sol").ends_with("\n3\n0\n5\n0\nobjno 0 477\n"));
    assert!(folder.run("shop -AMPL colour=red", 2).1.contains("no option `colour`"));
    assert!(folder.run("absent -AMPL", 1).1.contains("absent.nl"));
}

#[test]
fn a_repair_follows_its_weights_and_is_written() {
    let folder = Folder::new();
    folder.write("none.lp", NONE);
    let change = |flags: &str| {
        let result = json(folder.spawn(&format!("explain none.lp --repair --json {flags}")));
        (
            result["status"].clone(),
            result["changes"][0]["name"].clone(),
            result["changes"][0]["to"].as_f64(),
        )
    };
    assert_eq!(change(""), ("optimal".into(), "x".into(), Some(2.0)));
    assert_eq!(change("--weight bounds:*=9"), ("optimal".into(), "need".into(), Some(2.0)));
    assert_eq!(change("--keep x --keep n*d"), ("infeasible".into(), Value::Null, None));
    assert!(
        folder
            .run("explain none.lp --repair --write mended.lp", 0)
            .0
            .contains("<= 1.7 becomes <= 2")
    );
    assert_eq!(folder.solve("mended.lp")["objective"], 2.0);
    assert!(
        folder.run("explain none.lp --repair --keep ned", 1).1.contains("`ned` matches no row")
    );
    let summary = json(folder.spawn("explain none.lp --json"))["summary"].clone();
    assert_eq!(summary, "1 row `need`, with 1 upper bound `x`");
}

#[test]
fn the_check_prints_json_whether_it_passes_or_not() {
    let folder = Folder::new();
    for (chairs, code) in [(3, 0), (4, 1)] {
        folder.write("guess.sol", &format!("chair {chairs}"));
        let result: Value =
            serde_json::from_str(&folder.run("check shop.lp guess.sol --json", code).0).unwrap();
        assert_eq!(
            (&result["passed"], &result["objective"]),
            (&(code == 0).into(), &f64::from(5 * chairs).into())
        );
        assert_eq!(result["violations"][0]["name"].as_str(), (code == 1).then_some("chair"));
    }
}

#[test]
fn a_failed_check_names_the_worst_violation() {
    let folder = Folder::new();
    folder.write("greedy.sol", "chair 4\nstool 4\n");
    let (result, log) = folder.run("check shop.lp greedy.sol", 1);
    assert!(result.contains("violations 2") && log.contains("row `wood` is 20"), "{result}{log}");
}

#[test]
fn converting_there_and_back_changes_nothing() {
    let folder = Folder::new();
    folder.run("convert shop.lp shop.MPS.gz", 0);
    folder.run("convert shop.MPS.gz back.lp", 0);
    assert_eq!(folder.read("back.lp"), folder.run("convert shop.lp - --format lp", 0).0);
    assert!(folder.run("convert shop.lp shop.opb", 1).1.contains("`.mps` or `.lp`"));
}

#[test]
fn an_explanation_lists_its_members_and_writes_them_as_a_model() {
    let folder = Folder::new();
    folder.write("none.lp", NONE);
    let result = json(folder.spawn("explain none.lp --json --write part.lp"));
    assert_eq!((&result["status"], &result["irreducible"]), (&"infeasible".into(), &true.into()));
    let expected = serde_json::json!([
        {"kind": "row", "name": "need", "index": 1, "side": "lower", "formula": "2 x >= 3", "necessary": true},
        {"kind": "bound", "name": "x", "index": 0, "side": "upper", "formula": "x <= 1.7", "necessary": true},
    ]);
    assert_eq!(result["members"], expected);
    assert_eq!(folder.solve("part.lp")["status"], "infeasible");
    assert!(!folder.read("part.lp").contains("spare"));
    assert_eq!(json(folder.spawn("explain none.lp --json --relax"))["status"], "feasible");
}

#[test]
fn a_model_that_is_not_infeasible_is_explained_too() {
    let folder = Folder::new();
    folder.write("endless.lp", ENDLESS);
    let text = folder.run("explain endless.lp", 0).0;
    assert!(text.contains("x up 1\n  y down 0.5\n") && text.contains("rises by 3"), "{text}");
    let (text, log) = folder.run("explain shop.lp --write part.lp", 0);
    assert!(text.contains("is feasible") && log.contains("no model is written"), "{text}{log}");
    assert!(folder.run("explain shop.lp --write part.txt", 2).1.contains(".mps or .lp"));
    let mut child = folder.spawn("explain - --json --time-limit 0.05");
    let _open_input = child.stdin.take();
    assert_eq!(json(child)["status"], "time_limit");
}

#[test]
fn the_json_of_a_set_has_the_kinds_that_it_rests_on() {
    let folder = Folder::new();
    let rows = "x + n >= 1\n x + n <= 2\n n = 0";
    folder.write(
        "gap.lp",
        &format!("min\n x\nst\n {rows}\nbounds\n 3 <= x <= 5\ngeneral\n n\nsemi\n x\nend"),
    );
    let expected = serde_json::json!([
        {"name": "x", "kind": "semi_continuous", "range": [3.0, 5.0]},
        {"name": "n", "kind": "integer", "range": null},
    ]);
    assert_eq!(json(folder.spawn("explain gap.lp --json --memory-limit 900"))["given"], expected);
}
