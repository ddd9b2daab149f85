//! Help, the tutorial, and what is said of a wrong command line.

use crate::Folder;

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

/// A block with a file name after its language is saved. In a `console` block each command must
/// print what follows it, up to any `...`.
#[test]
fn the_tutorial_runs_as_it_is_written() {
    let (folder, mut commands) = (Folder::new(), 0);
    let tutorial = include_str!("../../../docs/tutorial-command-line.md").replace('\r', "");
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
fn likely_slips_in_options_are_pointed_out() {
    let folder = Folder::new();
    assert!(folder.run("solve shop.lp --gap 5", 0).1.contains("is a fraction"));
    assert!(folder.run("solve shop.lp --set gomory=off", 2).1.contains("`cuts.gomory`"));
    assert!(folder.run("solve shop.lp --memory-limit 4G", 2).1.contains("plain digits"));
}

#[test]
fn a_flag_given_to_set_is_named() {
    assert!(
        Folder::new().run("solve shop.lp --set time_limit=3", 2).1.contains("`--time-limit 3`")
    );
}
