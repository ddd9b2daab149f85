//! The `mip-driver` command, as a user runs it.

#![cfg(feature = "cli")]

use std::fs;
use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/warehouses.lp");

/// As HiGHS finds it.
const EXAMPLE_OPTIMUM: f64 = 2204.0;

/// The best point is 3 chairs and 2 stools, worth 23. The relaxation's is 5/3 and 4, worth 24 1/3.
const SHOP: &str = "Maximize\n 5 chair + 4 stool\nSubject To\n wood: 3 chair + 2 stool <= 13\n\
    Bounds\n chair <= 3\n stool <= 4\nGeneral\n chair stool\nEnd\n";

/// Twice a whole number cannot be from 3 to 3.4.
const NONE: &str =
    "min\n x\nst\n spare: x + y <= 9\n need: 2 x >= 3\nbounds\n x <= 1.7\ngeneral\n x\nend";

const ENDLESS: &str = "max\n 3 x\nst\n x + 2 y = 1\nbounds\n y free\nend";

/// A scratch folder that holds `shop.lp`, in which commands run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("shop.lp", SHOP);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mip-driver"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    #[track_caller]
    fn run(&self, arguments: &str, code: i32) -> (String, String) {
        printed(self.spawn(arguments).wait_with_output().unwrap(), code)
    }

    #[track_caller]
    fn solve(&self, arguments: &str) -> Value {
        json(self.spawn(&format!("solve --json {arguments}")))
    }
}

/// Standard output and standard error of a run that must have ended with `code`.
#[track_caller]
fn printed(output: Output, code: i32) -> (String, String) {
    let [result, log] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert_eq!(output.status.code(), Some(code), "{result}{log}");
    (result, log)
}

#[track_caller]
fn json(child: Child) -> Value {
    serde_json::from_str(&printed(child.wait_with_output().unwrap(), 0).0).unwrap()
}

#[test]
fn the_example_is_solved_and_its_solution_passes_the_check() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    let result = folder.solve("example.lp --solution best.sol");
    assert_eq!(
        (&result["status"], &result["objective"]),
        (&"optimal".into(), &EXAMPLE_OPTIMUM.into())
    );
    assert!(folder.run("check example.lp best.sol", 0).0.contains("passed"));
}

#[test]
fn each_control_has_its_flag() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    folder.write("shop.ord", "# The dear ones first.\nchair 5\nstool -1\n");
    folder.write("tight.lp", "min\n x\nst\n x >= 1.0001\nbounds\n x <= 1\nend");
    let runs = [
        ("shop.lp --cutoff 24", "cutoff"),
        ("shop.lp --cutoff -1e3 --priorities shop.ord --integrality-tolerance 0.01", "optimal"),
        ("example.lp --target 1e6", "target_reached"),
        ("example.lp --solution-limit 1", "solution_limit"),
        ("example.lp --absolute-gap 1e6 --rapid off", "gap_limit"),
        ("tight.lp", "infeasible"),
        ("tight.lp --feasibility-tolerance 1e-3", "optimal"),
    ];
    for (arguments, status) in runs {
        assert_eq!(folder.solve(arguments)["status"], status, "{arguments}");
    }
    assert!(
        folder.run("solve shop.lp --feasibility-tolerance 1", 2).1.contains("from 1e-9 to 1e-2")
    );
    folder.write("shop.ord", "chair 5\ntable 1\n");
    assert!(folder.run("solve shop.lp --priorities shop.ord", 1).1.contains("line 2: `table`"));
}

#[test]
fn several_objectives_each_get_their_value() {
    let folder = Folder::new();
    folder.write("goals.lp", include_str!("cases/lp-several-objectives.lp"));
    let cost = serde_json::json!({"name": "cost", "priority": -1, "weight": -1.5, "value": 12.0});
    assert_eq!(folder.solve("goals.lp")["objectives"][2], cost);
    folder.run("solve goals.lp --solution best.sol", 0);
    folder.run("check goals.lp best.sol", 0);
}

#[test]
fn ampl_gets_its_answer_in_the_solution_file() {
    let folder = Folder::new();
    folder.write("shop.nl", include_str!("cases/nl-constants-sets-and-integers.nl"));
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
fn the_json_object_has_every_key() {
    let result = Folder::new().solve("shop.lp --threads 4 --seed 7 --rapid paper");
    for key in ["objective", "bound", "gap", "nodes", "lp_iterations", "seconds", "switch_seconds"]
    {
        assert!(result[key].is_number(), "{key}");
    }
    for key in ["calls", "seconds", "conflicts", "bounds", "solutions", "solved_nodes"] {
        assert!(result["rapid"][key].is_number(), "{key}");
    }
    assert!(result["counters"].is_object());
}

#[test]
fn the_log_shows_each_solution_unless_it_is_quiet() {
    let folder = Folder::new();
    let (result, log) = folder.run("solve shop.lp", 0);
    assert!(result.starts_with("status     optimal\nobjective  23\n"), "{result}");
    assert!(log.contains("found by") && log.contains(" 23 "), "{log}");
    assert_eq!(folder.run("solve shop.lp --quiet", 0).1, "");
}

#[test]
fn relaxing_drops_integrality() {
    let objective = Folder::new().solve("shop.lp --relax")["objective"].as_f64().unwrap();
    assert!((objective - 73.0 / 3.0).abs() < 1e-6);
}

#[test]
fn solution_files_have_miplibs_layout() {
    let folder = Folder::new();
    folder.solve("shop.lp --solution best.sol");
    assert_eq!(folder.read("best.sol"), "=obj= 23\nchair 3\nstool 2\n");
    folder.write("none.lp", "min\n x\nst\n x <= -1\nend");
    assert!(folder.solve("none.lp --solution best.sol")["objective"].is_null());
    assert_eq!(folder.read("best.sol"), "=infeas=\n");
}

#[test]
fn a_start_is_the_first_incumbent() {
    let folder = Folder::new();
    folder.write("start.sol", "chair 3\nstool 2\n");
    assert_eq!(folder.solve("shop.lp --start start.sol --node-limit 0")["objective"], 23.0);
}

#[test]
fn a_model_may_come_from_standard_input() {
    let folder = Folder::new();
    let mut child = folder.spawn("solve - --json");
    child.stdin.take().unwrap().write_all(SHOP.as_bytes()).unwrap();
    assert_eq!(json(child)["objective"], 23.0);
}

#[test]
fn limits_hold_while_reading_and_while_waiting_for_input() {
    let folder = Folder::new();
    assert_eq!(folder.solve("shop.lp --time-limit 0")["status"], "time_limit");
    assert_eq!(folder.solve("shop.lp --memory-limit 1")["status"], "memory_limit");
    let mut child = folder.spawn("solve - --json --time-limit 0.05");
    let _open_input = child.stdin.take();
    assert_eq!(json(child)["status"], "time_limit");
}

#[test]
fn only_the_threads_that_fit_under_the_memory_limit_start() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    let started = |mebibytes: u32| {
        let threads = "--threads 32 --set threads.lag=1";
        let result = folder.solve(&format!("example.lp {threads} --memory-limit {mebibytes}"));
        assert_eq!(result["status"], "optimal");
        assert_eq!(result["objective"], EXAMPLE_OPTIMUM);
        result["counters"]["threads.started"].as_u64().unwrap()
    };
    let all = started(100_000);
    assert!(all >= 31, "{all}");
    assert!((1..all).contains(&started(60)));
}

#[test]
fn a_memory_limit_that_is_far_away_changes_nothing() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    let [free, limited] = [0, 100_000].map(|mebibytes| {
        folder.solve(&format!("example.lp --threads 2 --memory-limit {mebibytes}"))
    });
    for key in ["status", "objective", "nodes", "lp_iterations", "counters"] {
        assert_eq!(free[key], limited[key], "{key}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_a_status() {
    let folder = Folder::new();
    for signal in ["INT", "TERM"] {
        let mut child = folder.spawn("solve - --json");
        let mut input = child.stdin.take().unwrap();
        // This is more than a pipe holds, so the child is reading by the time it is written.
        input.write_all(&vec![b'\n'; 2 << 20]).unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(json(child)["status"], "interrupted");
    }
}

/// Four knapsacks, whose tree has thousands of nodes.
fn knapsacks() -> String {
    let sum = |factor: usize| -> String {
        (0..36).map(|item| format!(" + {} x{item}", 100 + item * item * factor % 97)).collect()
    };
    let rows = [3, 5, 7, 11].map(|factor| format!("{} <= 2700\n", sum(factor))).concat();
    let names: String = (0..36).map(|item| format!(" x{item}")).collect();
    format!("max\n{}\nst\n{rows}binary\n{names}\nend\n", sum(13))
}

#[test]
fn a_solve_that_is_killed_is_resumed_from_its_checkpoint() {
    let folder = Folder::new();
    folder.write("packing.lp", &knapsacks());
    let mut child = folder.spawn(
        "solve packing.lp --quiet --threads 2 --rapid off --set heuristics=off --set cuts=off \
         --checkpoint run.ckpt.gz --checkpoint-interval 0.01",
    );
    let file = folder.0.path().join("run.ckpt.gz");
    while !file.exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();

    let resumed = folder.solve("packing.lp --resume run.ckpt.gz --solution best.sol");
    assert_eq!(resumed["status"], "optimal");
    assert_eq!(resumed["objective"], folder.solve("packing.lp")["objective"]);
    assert!(folder.run("check packing.lp best.sol", 0).0.contains("passed"));

    let (_, log) = folder.run("solve shop.lp --resume run.ckpt.gz", 1);
    assert!(log.contains("checkpoint run.ckpt.gz: it was written for another model"), "{log}");
    let (_, log) = folder.run("solve packing.lp --resume run.ckpt.gz --solution run.ckpt.gz", 1);
    assert!(log.contains("it is the checkpoint's file"), "{log}");
}

#[test]
fn a_path_that_cannot_be_written_is_reported_before_the_solve() {
    let folder = Folder::new();
    for command in ["solve shop.lp --solution", "solve shop.lp --report", "explain shop.lp --write"]
    {
        for path in ["missing/best", ".", "shop.lp"] {
            let (result, log) = folder.run(&format!("{command} {path}"), 1);
            let is_told = log.starts_with(&format!("error: cannot write {path}"));
            assert!(result.is_empty() && is_told, "{log}");
        }
    }
    assert_eq!(folder.read("shop.lp"), SHOP);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_does_not_lose_the_result() {
    let folder = Folder::new();
    for flag in ["--solution", "--report"] {
        let (result, log) = folder.run(&format!("solve shop.lp {flag} /dev/full"), 1);
        assert!(result.contains("23") && log.contains("cannot write /dev/full"));
    }
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output = folder.command("solve shop.lp").stdout(full).output().unwrap();
    assert!(printed(output, 1).1.contains("cannot write to standard output"));
}

#[test]
fn closed_pipes_do_not_stop_the_solution_from_being_written() {
    let folder = Folder::new();
    let mut child = folder.spawn("solve - --solution best.sol");
    drop((child.stdout.take(), child.stderr.take()));
    child.stdin.take().unwrap().write_all(SHOP.as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(folder.read("best.sol").starts_with("=obj= 23"));
}

#[test]
fn an_unreadable_file_gets_its_name_line_and_cause() {
    let folder = Folder::new();
    folder.write("comma.lp", &SHOP.replace("13", "13,5"));
    let log = folder.run("solve comma.lp", 1).1;
    assert!(log.contains("comma.lp, line 4: `13,5` has a comma") && log.contains("wood:"), "{log}");
    assert!(folder.run("solve absent.lp", 1).1.contains("cannot read absent.lp"));
}

#[test]
fn wrong_usage_is_explained() {
    let folder = Folder::new();
    for flag in
        ["--threads 0", "--gap -1", "--time-limit nan", "--rapid on", "--set memory_limit=x"]
    {
        let name = flag.split(' ').next().unwrap();
        assert!(folder.run(&format!("solve shop.lp {flag}"), 2).1.contains(name));
    }
    assert!(folder.run("solve shop.lp --set memry_limit=9", 2).1.contains("mean `memory_limit`"));
    assert!(folder.run("options", 0).0.contains("memory_limit=0"));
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
fn every_option_is_listed_with_its_default_and_every_command_has_examples() {
    let folder = Folder::new();
    let (list, help) = (folder.run("options", 0).0, folder.run("solve --help", 0).0);
    let flags = help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help");
    for flag in flags {
        assert!(list.contains(&format!("\n{flag} ")), "{flag}");
    }
    assert!(list.contains("\n--rapid auto ") && list.contains("\n--relax (off) "), "{list}");
    for command in ["", "solve", "explain", "check", "convert", "options"] {
        assert!(folder.run(&format!("{command} --help"), 0).0.contains("Example"), "{command}");
    }
}

#[test]
fn a_piped_log_has_a_summary_and_no_control_codes() {
    let folder = Folder::new();
    let output = folder.command("solve shop.lp").env("TERM", "xterm").output().unwrap();
    let log = printed(output, 0).1;
    assert!(log.contains("where the time went") && log.contains("Rapid Learning"), "{log}");
    assert!(!log.contains(['\r', '\x1b']), "{log}");
}

#[test]
fn a_report_shows_the_run_and_keeps_names_as_text() {
    let (folder, name) = (Folder::new(), "</td><script>alert('&\"')</script>");
    let rows =
        format!("ROWS\n N cost\n G need\nCOLUMNS\n {name} cost 2 need 1\nRHS\n rhs need 7\n");
    folder.write("a&b.mps", &format!("NAME <img/src=x>\n{rows}ENDATA\n"));
    folder.solve("a&b.mps --report run.html");
    let page = folder.read("run.html");
    let shown = "&lt;/td&gt;&lt;script&gt;alert(&#39;&amp;&quot;&#39;)&lt;/script&gt;</td><td>7<";
    for text in [shown, "<h1>a&amp;b.mps</h1>", "&lt;img/src=x&gt;", "<title>14 by simplex after"] {
        assert!(page.contains(text), "{text}\n{page}");
    }
    for text in ["<script", "<img", "http:", "https:", "href", "NaN"] {
        assert!(!page.contains(text), "{text}");
    }
}

#[test]
fn a_report_is_written_however_the_run_ends() {
    let folder = Folder::new();
    folder.write("none.lp", NONE);
    folder.write("endless.lp", ENDLESS);
    for (arguments, text) in [
        ("none.lp", "There is no solution"),
        ("endless.lp", "improve without end"),
        ("shop.lp --relax", "linear relaxation"),
        ("shop.lp --time-limit 0", "had not been read"),
    ] {
        let status = &folder.solve(&format!("{arguments} --report run.html"))["status"];
        let (page, title) =
            (folder.read("run.html"), format!("{}</title>", status.as_str().unwrap()));
        assert!(page.contains(text) && page.contains(&title) && !page.contains("NaN"), "{page}");
    }
}

#[test]
fn a_report_never_replaces_another_file_of_the_run() {
    let folder = Folder::new();
    for flags in ["--solution ./new --report new", "--start old --report old"] {
        folder.write("old", "chair 1\n");
        assert!(folder.run(&format!("solve shop.lp {flags}"), 1).1.contains("'s file"));
        assert_eq!(folder.read("old"), "chair 1\n");
    }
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

/// A block with a file name after its language is saved. In a `console` block each command must
/// print what follows it, up to any `...`.
#[test]
fn the_tutorial_runs_as_it_is_written() {
    let (folder, mut commands) = (Folder::new(), 0);
    let tutorial = include_str!("../../docs/tutorial-command-line.md").replace('\r', "");
    for block in tutorial.split("```").skip(1).step_by(2) {
        let (heading, body) = block.split_once('\n').unwrap();
        if let Some((_, name)) = heading.split_once(' ') {
            folder.write(name, body);
            continue;
        }
        for step in body.split("$ ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap();
            let output = match command.split_once(' ').unwrap() {
                ("cat", name) => folder.read(name),
                (_, arguments) => folder.run(arguments, expected.contains("failed").into()).0,
            };
            match expected.split_once("...") {
                Some((start, _)) => assert!(output.starts_with(start), "{command}\n{output}"),
                None => assert_eq!(output, expected, "{command}"),
            }
            commands += 1;
        }
    }
    assert_eq!(commands, tutorial.matches("\n$ ").count());
}

#[test]
fn a_file_on_standard_output_has_it_to_itself() {
    let folder = Folder::new();
    folder.write("none.lp", NONE);
    let (solution, result) = folder.run("solve shop.lp -q --solution -", 0);
    assert_eq!(solution, "=obj= 23\nchair 3\nstool 2\n");
    assert!(result.starts_with("status     optimal"), "{result}");
    folder.write("part.mps", &folder.run("explain none.lp --write -", 0).0);
    assert_eq!(folder.solve("part.mps")["status"], "infeasible");
    assert!(folder.run("solve shop.lp --solution - --report -", 1).1.contains("cannot both"));
}

#[test]
fn no_model_is_replaced_by_a_solution_or_a_report() {
    let folder = Folder::new();
    folder.write("other.lp", NONE);
    for flag in ["--solution", "--report"] {
        assert!(
            folder.run(&format!("solve {flag} other.lp shop.lp"), 1).1.contains("like a model")
        );
    }
    assert_eq!(folder.read("other.lp"), NONE);
}

#[cfg(target_os = "linux")]
#[test]
fn the_file_on_standard_input_is_not_replaced() {
    let folder = Folder::new();
    folder.write("model", NONE);
    for command in ["solve - --solution model", "solve - --report model", "explain - --write model"]
    {
        let input = fs::File::open(folder.0.path().join("model")).unwrap();
        let (_, log) = printed(folder.command(command).stdin(input).output().unwrap(), 1);
        assert!(log.contains("it is the model's file"), "{log}");
    }
    assert_eq!(folder.read("model"), NONE);
}

#[test]
fn a_start_is_replaced_only_by_a_solution() {
    let (folder, files) = (Folder::new(), "--start plan.sol --solution plan.sol");
    folder.write("plan.sol", "chair 1\n");
    folder.write("edited.lp", &SHOP.replace("<= 13", "<= -13"));
    assert!(folder.run(&format!("solve edited.lp {files}"), 0).1.contains("is not written"));
    assert!(folder.run(&format!("solve shop.lp --relax {files}"), 1).1.contains("the start's"));
    assert_eq!(folder.read("plan.sol"), "chair 1\n");
    folder.run(&format!("solve shop.lp {files}"), 0);
    assert!(folder.read("plan.sol").starts_with("=obj= 23"));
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

#[test]
fn likely_slips_in_options_are_pointed_out() {
    let folder = Folder::new();
    assert!(folder.run("solve shop.lp --gap 5", 0).1.contains("is a fraction"));
    assert!(folder.run("solve shop.lp --set gomory=off", 2).1.contains("`cuts.gomory`"));
    assert!(folder.run("solve shop.lp --memory-limit 4G", 2).1.contains("plain digits"));
}

#[cfg(unix)]
#[test]
fn a_solution_on_standard_output_survives_when_that_is_a_file() {
    let folder = Folder::new();
    let output = fs::File::create(folder.0.path().join("out.txt")).unwrap();
    assert!(
        folder
            .command("solve shop.lp --solution /dev/stdout -q")
            .stdout(output)
            .status()
            .unwrap()
            .success()
    );
    let text = folder.read("out.txt");
    assert!(text.starts_with("=obj=") && text.contains("\nstatus     optimal"), "{text}");
}

#[cfg(unix)]
#[test]
fn a_dash_is_standard_output_even_where_no_path_opens_that() {
    use std::io::Read;

    // A socket cannot be opened again through `/dev/stdout`.
    for (option, start) in [("--solution", "=obj="), ("--report", "<!")] {
        let (folder, mut text) = (Folder::new(), String::new());
        let (mut ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
        let mut command = folder.command(&format!("solve shop.lp -q {option} -"));
        let mut child = command.stdout(std::os::fd::OwnedFd::from(theirs)).spawn().unwrap();
        drop(command);
        ours.read_to_string(&mut text).unwrap();
        assert!(child.wait().unwrap().success() && text.starts_with(start), "{text}");
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_stays_a_link() {
    let folder = Folder::new();
    let link =
        |name, target| std::os::unix::fs::symlink(target, folder.0.path().join(name)).unwrap();
    fs::create_dir(folder.0.path().join("runs")).unwrap();
    link("latest", "runs/next");
    link("runs/next", "best.sol");
    link("page", "runs/page.html");
    assert!(
        folder
            .run("solve shop.lp --solution latest --report runs/best.sol", 1)
            .1
            .contains("solution's")
    );
    folder.run("solve shop.lp --solution latest --report page", 0);
    assert!(
        ["latest", "runs/next", "page"].iter().all(|name| folder.0.path().join(name).is_symlink())
    );
    assert!(folder.read("runs/best.sol").starts_with("=obj="));
    assert!(folder.read("runs/page.html").contains("<html"));
    link("loop", "loop");
    link("astray", "missing/best.sol");
    for name in ["loop", "astray"] {
        assert!(
            folder.run(&format!("solve shop.lp --solution {name}"), 1).1.contains("cannot write")
        );
    }
}

#[test]
fn a_flag_given_to_set_is_named() {
    assert!(
        Folder::new().run("solve shop.lp --set time_limit=3", 2).1.contains("`--time-limit 3`")
    );
}

#[test]
fn duals_and_ranges_are_printed_as_tables_and_as_json() {
    let folder = Folder::new();
    let result = folder.solve("shop.lp --relax --ranging --lp-method barrier");
    let (wood, stool) = (&result["rows"][0], &result["variables"][1]);
    assert_eq!(
        (&wood["name"], &wood["status"], &stool["cost_to"]),
        (&"wood".into(), &"at_upper".into(), &"inf".into())
    );
    for (found, expected) in [
        (&wood["dual"], 5.0 / 3.0),
        (&wood["side_from"], 8.0),
        (&wood["side_to"], 17.0),
        (&stool["cost_from"], 10.0 / 3.0),
    ] {
        assert!((found.as_f64().unwrap() - expected).abs() < 1e-9, "{result}");
    }
    let text = folder.run("solve shop.lp --relax --duals", 0).0;
    assert!(text.contains("wood        13  1.66666666667  at_upper"), "{text}");
    folder.write("none.lp", &NONE.replace("1.7", "1"));
    assert!(folder.solve("none.lp --relax --duals")["rows"][1]["farkas"].as_f64().unwrap() > 0.0);
    assert_eq!(folder.solve("shop.lp --relax").get("rows"), None);
}

#[test]
fn a_written_basis_starts_the_next_solve_and_a_bad_one_is_refused_by_its_line() {
    let folder = Folder::new();
    folder.solve("shop.lp --relax --write-basis shop.bas");
    let written = folder.read("shop.bas");
    assert!(written.starts_with("* mip-driver basis format 1\n"), "{written}");
    assert!(written.ends_with(" XU chair     wood\n UL stool\nENDATA\n"), "{written}");
    assert_eq!(
        folder.solve("shop.lp --relax --basis shop.bas --write-basis shop.bas")["lp_iterations"],
        0
    );
    for (old, new, message) in [
        ("stool", "bench", "bad.bas, line 4: `bench` is not a variable"),
        ("XU", "XX", "bad.bas, line 3: expected"),
        ("format 1", "format 2", "this release reads format 1"),
        ("ENDATA", "", "truncated"),
    ] {
        folder.write("bad.bas", &written.replace(old, new));
        let log = folder.run("solve shop.lp --relax --basis bad.bas", 1).1;
        assert!(log.contains(message), "{log}");
    }
    assert!(folder.run("solve shop.lp --write-basis shop.bas", 0).1.contains("not written"));
    assert_eq!(folder.read("shop.bas"), written);
}
