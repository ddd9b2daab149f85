//! A job shop: each job visits the machines in its own order. Finds the shortest schedule and
//! prints its Gantt chart.

use std::ops::ControlFlow;

use cp_engine::{Engine, Error, Task};

const MACHINES: usize = 4;

/// Each job's letter, and its operations in order, as machine and duration.
const JOBS: [(char, [(usize, i64); MACHINES]); 5] = [
    ('A', [(0, 5), (1, 3), (2, 7), (3, 2)]),
    ('B', [(1, 6), (0, 4), (3, 5), (2, 3)]),
    ('C', [(2, 4), (3, 6), (1, 2), (0, 7)]),
    ('D', [(3, 3), (2, 5), (0, 6), (1, 4)]),
    ('E', [(0, 2), (3, 4), (1, 8), (2, 5)]),
];

fn main() -> Result<(), Error> {
    let mut engine = Engine::new();
    let makespan = engine.new_integer(0..)?;
    let mut machines = vec![Vec::new(); MACHINES];
    for (letter, operations) in JOBS {
        let starts = engine.new_integers(MACHINES, 0..)?;
        for (step, (machine, duration)) in operations.into_iter().enumerate() {
            let next = starts.get(step + 1).unwrap_or(&makespan);
            engine.add(next.at_least(starts[step] + duration))?;
            machines[machine].push((letter, starts[step], duration));
        }
    }
    for operations in &machines {
        engine.add_no_overlap(operations.iter().map(|&(_, start, time)| Task::new(start, time)))?;
    }

    let solver = engine.solver().on_solution(|schedule| {
        println!("found a schedule of length {}", schedule.objective());
        ControlFlow::Continue(())
    });
    let best = solver.minimize(makespan)?.solution.expect("the jobs can run one after another");

    for (machine, operations) in machines.iter().enumerate() {
        let mut line = vec!['.'; best.objective() as usize];
        for &(letter, start, duration) in operations {
            line[best.value(start) as usize..][..duration as usize].fill(letter);
        }
        println!("machine {machine}  {}", String::from_iter(line));
    }
    Ok(())
}
