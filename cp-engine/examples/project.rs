//! Project scheduling: activities share a crew. Finds the shortest plan, and again after the crew
//! shrinks. The second solve starts with all that the first one learned.

use cp_engine::{Engine, Error, Task, Var};

struct Activity {
    name: &'static str,
    days: i64,
    workers: i64,
    /// The activities that must be finished first, by their places in the list.
    after: &'static [usize],
}

const ACTIVITIES: [Activity; 8] = [
    Activity { name: "foundation", days: 4, workers: 4, after: &[] },
    Activity { name: "drains", days: 3, workers: 2, after: &[] },
    Activity { name: "walls", days: 6, workers: 3, after: &[0] },
    Activity { name: "garden", days: 5, workers: 2, after: &[1] },
    Activity { name: "roof", days: 3, workers: 3, after: &[2] },
    Activity { name: "wiring", days: 4, workers: 1, after: &[2] },
    Activity { name: "plumbing", days: 3, workers: 2, after: &[1, 2] },
    Activity { name: "painting", days: 2, workers: 4, after: &[4, 5, 6] },
];

fn main() -> Result<(), Error> {
    let mut engine = Engine::new();
    let starts = engine.new_integers(ACTIVITIES.len(), 0..=60)?;
    let end = engine.new_integer(0..)?;
    for (activity, &start) in ACTIVITIES.iter().zip(&starts) {
        engine.add(end.at_least(start + activity.days))?;
        for &earlier in activity.after {
            engine.add(start.at_least(starts[earlier] + ACTIVITIES[earlier].days))?;
        }
    }

    for crew in [6, 4] {
        engine.add_cumulative(ACTIVITIES.iter().zip(&starts).map(task), crew)?;
        let plan = engine.solver().minimize(end)?.solution.expect("sixty days are enough");
        println!("{crew} workers take {} days", plan.objective());
        for (activity, &start) in ACTIVITIES.iter().zip(&starts) {
            let (wait, work) = (plan.value(start) as usize, activity.days as usize);
            println!("  {:<11}{}{}", activity.name, ".".repeat(wait), "#".repeat(work));
        }
    }
    Ok(())
}

fn task((activity, &start): (&Activity, &Var)) -> Task {
    Task::new(start, activity.days).demand(activity.workers)
}
