//! The scales of the chart, with round numbers for their ticks.

/// About this many ticks fit on an axis.
const TICKS: f64 = 6.0;

/// The room beyond the extreme values, as a share of their distance.
const PADDING: f64 = 0.06;

/// A value further from the end result than this many times the median distance is left off the
/// scale. One wild first solution would otherwise flatten all that follows.
const OUTLIER_FACTOR: f64 = 12.0;

/// Values that differ by less than this share of their size are drawn as one.
const RESOLUTION: f64 = 1e-9;

/// Time is logarithmic if half of the events fall into this first share of it.
const EARLY_SHARE: f64 = 0.05;

pub(super) struct Axis {
    low: f64,
    high: f64,
    pub(super) is_logarithmic: bool,
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl Axis {
    pub(super) fn of_time(events: Vec<f64>, end: f64) -> Self {
        let first = events.iter().copied().fold(end, f64::min);
        let is_early = median(events).is_some_and(|median| median < EARLY_SHARE * end);
        let is_logarithmic = is_early && first > 0.0;
        let low = if is_logarithmic { 10_f64.powf(first.log10().floor()) } else { 0.0 };
        Self { low, high: end.max(f64::MIN_POSITIVE), is_logarithmic }
    }

    /// A scale that shows the `last` values, and those of the others that are not far out.
    pub(super) fn of_values(values: &[f64], last: &[f64]) -> Self {
        let distance = |value: f64| last.iter().map(|end| (value - end).abs()).fold(0.0, f64::max);
        let distances = values.iter().map(|&value| distance(value)).filter(|&far| far > 0.0);
        let reach = OUTLIER_FACTOR * median(distances.collect()).unwrap_or(0.0);
        let shown = values.iter().filter(|&&value| distance(value) <= reach).chain(last);
        let (low, high) =
            shown.fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        let size = low.abs().max(high.abs());
        let span = if high - low > RESOLUTION * size { high - low } else { size.max(1.0) };
        Self { low: low - PADDING * span, high: high + PADDING * span, is_logarithmic: false }
    }

    /// Where a value lies: 0 at the low end and 1 at the high one.
    pub(super) fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        (scaled(value) - scaled(self.low)) / (scaled(self.high) - scaled(self.low))
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(super) fn ticks(&self) -> Vec<f64> {
        let least_step = (self.high - self.low) / TICKS;
        let power = 10_f64.powf(least_step.log10().floor());
        let steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
        let step = steps.clone().find(|&step| step >= least_step).unwrap_or(10.0 * power);
        let tick = |index: i32| match self.is_logarithmic {
            true => self.low * 10_f64.powi(index),
            false => ((self.low / step).ceil() + f64::from(index)) * step,
        };
        (0..2 * TICKS as i32).map(tick).filter(|&tick| self.shows(tick)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_a_wild_value_is_left_off() {
        let axis = Axis::of_values(&[1e9, 130.0, 120.0, 104.0, 90.0, 100.0], &[104.0, 100.0]);
        assert_eq!(axis.ticks(), [90.0, 100.0, 110.0, 120.0, 130.0]);
        assert!(!axis.shows(1e9));
    }

    #[test]
    fn a_single_value_lies_in_the_middle() {
        for value in [0.0, -7.5, 1e300] {
            let axis = Axis::of_values(&[value], &[value]);
            assert!((axis.share(value) - 0.5).abs() < 1e-9 && axis.ticks().len() > 1);
        }
    }

    #[test]
    fn time_is_logarithmic_only_when_most_happens_early() {
        assert_eq!(Axis::of_time(vec![0.02, 0.3, 50.0], 60.0).ticks(), [0.01, 0.1, 1.0, 10.0]);
        assert_eq!(Axis::of_time(vec![0.02, 2.0, 2.5], 3.0).ticks()[..3], [0.0, 0.5, 1.0]);
    }
}
