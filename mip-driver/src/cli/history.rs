//! The course of a solve, as its events told it. Times are seconds since the command began.

use crate::Event;

pub(crate) struct Find {
    pub(crate) seconds: f64,
    pub(crate) objective: f64,
    pub(crate) nodes: u64,
    pub(crate) finder: String,
}

#[derive(Default)]
pub(crate) struct History {
    /// Each better solution.
    pub(crate) finds: Vec<Find>,
    /// Each new bound, after its time.
    pub(crate) bounds: Vec<(f64, f64)>,
    pub(crate) warnings: Vec<String>,
}

impl History {
    pub(crate) fn record(&mut self, event: &Event<'_>, seconds: f64) {
        match event {
            Event::Warning(text) => self.warnings.push((*text).into()),
            Event::Progress(progress) => self.record_bound(progress.bound, seconds),
            Event::Incumbent { solution, finder, progress, .. } => {
                let (objective, nodes) = (solution.objective(), progress.nodes);
                self.finds.push(Find { seconds, objective, nodes, finder: (*finder).into() });
                self.record_bound(progress.bound, seconds);
            }
            _ => {}
        }
    }

    pub(crate) fn record_bound(&mut self, bound: Option<f64>, seconds: f64) {
        let last = self.bounds.last().map(|&(_, bound)| bound);
        self.bounds.extend(bound.filter(|_| bound != last).map(|bound| (seconds, bound)));
    }

    /// Each finder with its number of solutions, the busiest first.
    pub(crate) fn finders(&self) -> Vec<(&str, usize)> {
        let mut finders: Vec<(&str, usize)> = Vec::new();
        for find in &self.finds {
            match finders.iter_mut().find(|finder| finder.0 == find.finder) {
                Some(finder) => finder.1 += 1,
                None => finders.push((&find.finder, 1)),
            }
        }
        finders.sort_by_key(|finder| std::cmp::Reverse(finder.1));
        finders
    }
}
