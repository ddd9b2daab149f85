//! The order of the modules in `docs/architecture.md`: each uses only those of the layers before it.

use std::fs;
use std::path::Path;

const LAYERS: &[&[&str]] = &[
    &["numerics"],
    &["model"],
    &["control"],
    &["problem"],
    &["io", "lp", "bridge"],
    &["presolve", "cuts", "checkpoint"],
    &["pools"],
    &["node"],
    &["heuristics", "rapid"],
    &["tree"],
    &["schedule"],
    &["solve"],
    &["solver"],
    &["explain"],
    &["cli"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|modules| modules.contains(&module))
}

/// The text of a file, or of all the Rust files in a folder.
fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap_or_default(),
    }
}

#[test]
fn a_module_uses_only_the_layers_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = source(&root.join("lib")).replace("pub mod ", "mod ");
    for module in lib.lines().filter_map(|line| line.strip_prefix("mod ")) {
        let module = module.trim_end_matches(';');
        let own = layer(module).unwrap_or_else(|| panic!("`{module}` has no layer"));
        let text = source(&root.join(module));
        assert!(!text.is_empty(), "`{module}` has no source");
        for path in text.split("crate::").skip(1) {
            let used = path.split(|letter: char| !letter.is_alphabetic()).next().unwrap();
            let is_allowed = used == module || layer(used).is_none_or(|other| other < own);
            assert!(is_allowed, "`{module}` uses `{used}`");
        }
    }
}
