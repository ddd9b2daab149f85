//! Times `cp-engine` and Pumpkin on the same generated models. `docs/cp-engine.md` has the method.

mod engine;
mod families;
mod model;
mod pumpkin;

use std::error::Error;
use std::time::Duration;

use clap::{Parser, ValueEnum};
use cpu_time::ProcessTime;

use families::Family;
use model::Model;

/// The shift of the geometric mean, in seconds. It keeps the shortest times from deciding it.
const SHIFT: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Solver {
    CpEngine,
    Pumpkin,
}

/// Times cp-engine and Pumpkin on the same generated models, and checks their answers.
#[derive(Parser)]
struct Arguments {
    /// The families to run [default: all]
    #[arg(long, value_delimiter = ',')]
    families: Vec<Family>,
    /// Sizes to run in place of each family's own
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<usize>,
    /// The seeds of the models; each size is run with each
    #[arg(long, value_delimiter = ',', default_value = "0")]
    seeds: Vec<u64>,
    /// Runs one solver alone
    #[arg(long)]
    only: Option<Solver>,
    /// Seconds for each solve. One that reaches the limit counts as that long
    #[arg(long, default_value_t = 60)]
    time_limit: u64,
}

/// One solver's time on one model, and the optimum if it proved one.
struct Run {
    seconds: f64,
    optimum: Option<i64>,
}

impl Solver {
    fn run(self, model: &Model, time_limit: Duration) -> Result<Run, Box<dyn Error>> {
        let start = ProcessTime::now();
        let answer = match self {
            Self::CpEngine => engine::solve(model, time_limit)?,
            Self::Pumpkin => pumpkin::solve(model, time_limit)?,
        };
        let seconds = start.elapsed().as_secs_f64();
        let Some(values) = answer else {
            return Ok(Run { seconds: time_limit.as_secs_f64(), optimum: None });
        };
        let optimum = model.evaluate(&values).ok_or(format!("{self:?} violates the model"))?;
        Ok(Run { seconds, optimum: Some(optimum) })
    }
}

/// Runs the solvers on a model, prints its row, and gives their times.
fn compare(name: &str, model: &Model, arguments: &Arguments) -> Result<Vec<f64>, Box<dyn Error>> {
    let solvers = Solver::value_variants().iter();
    let solvers = solvers.filter(|&&solver| arguments.only.is_none_or(|only| only == solver));
    let runs = solvers.map(|solver| solver.run(model, Duration::from_secs(arguments.time_limit)));
    let runs = runs.collect::<Result<Vec<_>, _>>().map_err(|error| format!("{name}: {error}"))?;
    let optima: Vec<i64> = runs.iter().filter_map(|run| run.optimum).collect();
    if optima.iter().any(|&optimum| optimum != optima[0]) {
        return Err(format!("{name}: the optima {optima:?} differ").into());
    }
    let optimum = optima.first().map_or("unknown".into(), i64::to_string);
    let cell = |run: &Run| format!("{:>10.3}{}", run.seconds, run.optimum.map_or('*', |_| ' '));
    println!("{name:<28}{optimum:>8}{}", runs.iter().map(cell).collect::<String>());
    Ok(runs.iter().map(|run| run.seconds).collect())
}

/// Prints each solver's shifted geometric mean, and their ratio if both ran.
fn summarise(name: &str, rows: &[Vec<f64>]) {
    let mean = |solver: usize| {
        let logarithms = rows.iter().map(|row| (row[solver] + SHIFT).ln());
        (logarithms.sum::<f64>() / rows.len() as f64).exp() - SHIFT
    };
    let means: Vec<f64> = (0..rows[0].len()).map(mean).collect();
    let cells: String = means.iter().map(|mean| format!("{mean:>10.3} ")).collect();
    match means[..] {
        [ours, theirs] => println!("{name:<36}{cells}  ratio {:.3}\n", ours / theirs),
        _ => println!("{name:<36}{cells}\n"),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let columns = arguments.only.map_or(" cp-engine    Pumpkin", |_| "   seconds");
    println!("CPU seconds, building included; * marks a solve that reached the time limit.\n");
    println!("{:<28}{:>8}{columns}", "model", "optimum");
    let mut all = Vec::new();
    for &family in or_default(&arguments.families, Family::value_variants()) {
        let mut rows = Vec::new();
        for &size in or_default(&arguments.sizes, family.sizes()) {
            for &seed in &arguments.seeds {
                let name = format!("{family:?} {size}, seed {seed}");
                rows.push(compare(&name, &family.model(size, seed), &arguments)?);
            }
        }
        summarise(&format!("{family:?}, shifted geometric mean"), &rows);
        all.extend(rows);
    }
    summarise("All, shifted geometric mean", &all);
    Ok(())
}

fn or_default<'a, T>(given: &'a [T], default: &'a [T]) -> &'a [T] {
    if given.is_empty() { default } else { given }
}
