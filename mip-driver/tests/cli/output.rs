//! The log, the JSON object and the HTML report of a solve.

use crate::{ENDLESS, Folder, NONE, printed};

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
