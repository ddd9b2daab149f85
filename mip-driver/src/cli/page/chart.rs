//! The incumbent and the bound over time, as inline SVG.

use super::axis::Axis;
use super::markup::{Palette, escaped};
use crate::cli::console;
use crate::cli::history::{Find, History};

const WIDTH: f64 = 920.0;
const HEIGHT: f64 = 360.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 44.0;
const RIGHT: f64 = WIDTH - 16.0;

/// The left margin grows by this for each character of the longest label.
const CHARACTER_WIDTH: f64 = 7.5;

/// A mark nearer than this to the next one would be hidden by it.
const MARK_DISTANCE: f64 = 1.5;

/// Enough to tell ticks apart at the axis's resolution, and too few to show rounding error.
const LABEL_DIGITS: usize = 12;

struct Chart {
    time: Axis,
    value: Axis,
    left: f64,
    /// The time at which the run ended.
    end: f64,
}

fn label(value: f64) -> String {
    console::number(value, LABEL_DIGITS)
}

/// `None` if the run had neither a solution nor a bound.
pub(super) fn figure(history: &History, end: f64, palette: &Palette<'_>) -> Option<String> {
    let incumbents: Vec<_> =
        history.finds.iter().map(|find| (find.seconds, find.objective)).collect();
    let (times, values): (Vec<_>, Vec<_>) =
        incumbents.iter().chain(&history.bounds).copied().unzip();
    let last = incumbents.last().into_iter().chain(history.bounds.last()).map(|point| point.1);
    let value =
        (!values.is_empty()).then(|| Axis::of_values(&values, &last.collect::<Vec<_>>()))?;
    let widest = value.ticks().into_iter().map(|tick| label(tick).len()).max().unwrap_or(0);
    let left = CHARACTER_WIDTH * (widest + 2) as f64;
    let chart = Chart { time: Axis::of_time(times, end), value, left, end };

    let hidden = values.iter().filter(|&&value| !chart.value.shows(value)).count() as u64;
    let remark = match hidden {
        0 => String::new(),
        _ => format!("<span>off the scale: {}</span>", console::count(hidden, "early value")),
    };
    Some(format!(
        "<figure><svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" \
         aria-label=\"The incumbent and the bound over time\">\n{grid}\
         <clipPath id=\"plot\"><rect y=\"{TOP}\" width=\"{WIDTH}\" height=\"{height}\"/></clipPath>\n\
         <g clip-path=\"url(#plot)\">{gap}<path class=\"bound\" d=\"{bound}\"/>\
         <path class=\"incumbent\" d=\"{incumbent}\"/></g>\n{marks}</svg>\n\
         <figcaption><span><i class=\"incumbent\"></i>incumbent</span>\
         <span><i class=\"bound\"></i>bound</span>{remark}</figcaption></figure>\n",
        grid = chart.grid(),
        height = BOTTOM - TOP,
        gap = chart.gap(&incumbents, &history.bounds).unwrap_or_default(),
        bound = path(&chart.corners(&history.bounds, 0.0)),
        incumbent = path(&chart.corners(&incumbents, 0.0)),
        marks = chart.marks(&history.finds, palette),
    ))
}

fn path(corners: &[(f64, f64)]) -> String {
    let mut points: Vec<_> = corners.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
    points.dedup();
    if points.is_empty() { String::new() } else { format!("M{}", points.join("L")) }
}

impl Chart {
    fn x(&self, seconds: f64) -> f64 {
        self.left + (RIGHT - self.left) * self.time.share(seconds)
    }

    /// A value that is off the scale lies just outside the plot, which clips it.
    fn y(&self, value: f64) -> f64 {
        (BOTTOM - (BOTTOM - TOP) * self.value.share(value)).clamp(0.0, HEIGHT)
    }

    fn grid(&self) -> String {
        let (left, middle) = (self.left, self.left.midpoint(RIGHT));
        let levels = self.value.ticks().into_iter().map(|tick| {
            let (x, y, text) = (left - 8.0, self.y(tick), label(tick));
            format!(
                "<path class=\"grid\" d=\"M{left} {y:.1}H{RIGHT}\"/>\
                 <text x=\"{x}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"end\">{text}</text>\n"
            )
        });
        let moments = self.time.ticks().into_iter().map(|tick| {
            let (x, text) = (self.x(tick), label(tick));
            format!(
                "<path class=\"grid\" d=\"M{x:.1} {TOP}V{BOTTOM}\"/>\
                 <text x=\"{x:.1}\" y=\"{BOTTOM}\" dy=\"18\" text-anchor=\"middle\">{text}</text>\n"
            )
        });
        let unit = if self.time.is_logarithmic { "seconds, logarithmic" } else { "seconds" };
        let frame = format!(
            "<path class=\"axis\" d=\"M{left} {TOP}V{BOTTOM}H{RIGHT}\"/>\
             <text x=\"{middle}\" y=\"{HEIGHT}\" dy=\"-5\" text-anchor=\"middle\">{unit}</text>\n"
        );
        levels.chain(moments).chain([frame]).collect()
    }

    /// The corners of the staircase that holds each value until the next, from the time `since`.
    fn corners(&self, series: &[(f64, f64)], since: f64) -> Vec<(f64, f64)> {
        let ends = series.iter().skip(1).map(|next| next.0).chain([self.end]);
        let stairs = series.iter().zip(ends).filter(|&(_, end)| end >= since);
        let corners =
            stairs.flat_map(|(&(start, value), end)| [(start.max(since), value), (end, value)]);
        corners.map(|(seconds, value)| (self.x(seconds), self.y(value))).collect()
    }

    /// The area between the two staircases, while there are both.
    fn gap(&self, incumbents: &[(f64, f64)], bounds: &[(f64, f64)]) -> Option<String> {
        let since = incumbents.first()?.0.max(bounds.first()?.0);
        let mut outline = self.corners(incumbents, since);
        outline.extend(self.corners(bounds, since).into_iter().rev());
        Some(format!("<path class=\"gap\" d=\"{}Z\"/>", path(&outline)))
    }

    /// A dot for each solution in its finder's colour. Of those that coincide, the last is drawn.
    fn marks(&self, finds: &[Find], palette: &Palette<'_>) -> String {
        let shown = finds.iter().rev().filter(|find| self.value.shows(find.objective));
        let mut marks: Vec<_> =
            shown.map(|f| (self.x(f.seconds), self.y(f.objective), f)).collect();
        marks.dedup_by(|a, b| (a.0 - b.0).hypot(a.1 - b.1) < MARK_DISTANCE);
        let circle = |(x, y, find): (f64, f64, &Find)| {
            format!(
                "<circle class=\"{}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\">\
                 <title>{} by {} after {:.3} s</title></circle>\n",
                palette.class(&find.finder),
                label(find.objective),
                escaped(&find.finder),
                find.seconds,
            )
        };
        marks.into_iter().rev().map(circle).collect()
    }
}
