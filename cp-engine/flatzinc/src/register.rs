//! Telling MiniZinc about the solver: its configuration, and its library of constraints.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Error;

/// The name and the text of each file of the folder `mznlib`.
macro_rules! library {
    ($($name:literal,)*) => {
        &[$((concat!($name, ".mzn"), include_str!(concat!("../mznlib/", $name, ".mzn"))),)*]
    };
}

const LIBRARY: &[(&str, &str)] = library![
    "cp_engine_half_reified",
    "fzn_all_different_int",
    "fzn_alldifferent_except",
    "fzn_alldifferent_except_0",
    "fzn_bin_packing_load",
    "fzn_circuit",
    "fzn_count_eq",
    "fzn_cumulative",
    "fzn_cumulative_opt",
    "fzn_diffn",
    "fzn_diffn_nonstrict",
    "fzn_disjunctive",
    "fzn_disjunctive_opt",
    "fzn_disjunctive_strict",
    "fzn_disjunctive_strict_opt",
    "fzn_global_cardinality",
    "fzn_global_cardinality_low_up",
    "fzn_increasing_int",
    "fzn_inverse",
    "fzn_lex_less_bool",
    "fzn_lex_less_int",
    "fzn_lex_lesseq_bool",
    "fzn_lex_lesseq_int",
    "fzn_regular",
    "fzn_regular_set",
    "fzn_seq_precede_chain_int",
    "fzn_strictly_increasing_int",
    "fzn_subcircuit",
    "fzn_table_bool",
    "fzn_table_int",
    "fzn_value_precede_chain_int",
    "fzn_value_precede_int",
    "redefinitions",
    "redefinitions-2.0",
];

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Writes the configuration and the library into a folder, and returns the configuration's path.
pub fn register(folder: &Path, executable: &Path) -> Result<PathBuf, Error> {
    // MiniZinc would use a file that an older version left behind, so each has its own folder.
    let library = format!("cp-engine-{VERSION}");
    let library_path = folder.join(&library);
    fs::create_dir_all(&library_path)
        .map_err(|source| Error::Register { path: library_path.clone(), source })?;
    for (name, text) in LIBRARY {
        write(library_path.join(name), text)?;
    }
    let configuration = serde_json::json!({
        "id": "cp-engine",
        "name": "cp-engine",
        "description": "A clause-learning constraint solver",
        "version": VERSION,
        "executable": executable.to_string_lossy(),
        "mznlib": library,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    write(folder.join("cp-engine.msc"), &format!("{configuration:#}\n"))
}

fn write(path: PathBuf, text: &str) -> Result<PathBuf, Error> {
    match fs::write(&path, text) {
        Ok(()) => Ok(path),
        Err(source) => Err(Error::Register { path, source }),
    }
}
