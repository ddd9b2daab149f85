//! The page of `--report`: one HTML file that needs no network and no script.

mod axis;
mod chart;
mod markup;

use std::time::Duration;

use crate::{Model, Sense, Solution, Status};

use self::markup::{Palette, bar, escaped, paragraph, section, table};
use crate::cli::report::{Report, number};
use crate::cli::{console, log, summary};

const STYLE: &str = include_str!("style.css");

/// A table has at most this many rows, so that the page stays small for any model.
const MOST_ROWS: usize = 1000;

pub(crate) struct Page<'a> {
    /// The name of the model's file.
    pub(crate) title: &'a str,
    /// `None` if the run ended while the model was being read.
    pub(crate) model: Option<&'a Model>,
    pub(crate) is_relaxed: bool,
    pub(crate) status: Status,
    pub(crate) time: Duration,
    pub(crate) report: &'a Report,
}

impl Page<'_> {
    pub(crate) fn as_html(&self) -> String {
        let palette = Palette(self.report.history.finders());
        let values = self.model.zip(self.report.solution.as_ref());
        let details = [
            self.solutions(&palette),
            self.phases(),
            values.map(|(model, solution)| nonzeros(model, solution)),
            self.warnings(),
        ];
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}: {status}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             {header}{course}<div class=\"columns\">\n{details}</div>\n\
             <footer>mip-driver {version}</footer>\n</body>\n</html>\n",
            title = escaped(self.title),
            status = self.status,
            header = self.header(),
            course = self.course(&palette),
            details = details.into_iter().flatten().collect::<String>(),
            version = env!("CARGO_PKG_VERSION"),
        )
    }

    fn header(&self) -> String {
        let (tone, meaning) = meaning(self.status, self.report.solution.is_some());
        let fields = self.report.fields(self.time).into_iter();
        let tiles = fields.filter_map(|(key, value)| {
            Some(format!("<div><dt>{key}</dt><dd>{}</dd></div>\n", value?))
        });
        format!(
            "<header><h1>{}</h1><span class=\"status {tone}\">{}</span></header>\n{}<dl>\n{}</dl>\n",
            escaped(self.title),
            self.status.to_string().replace('_', " "),
            paragraph(&format!("{} {meaning}", self.subject())),
            tiles.collect::<String>(),
        )
    }

    fn subject(&self) -> String {
        let Some(model) = self.model else { return "The model had not been read yet.".into() };
        let goal = if model.sense() == Sense::Maximize { "maximised" } else { "minimised" };
        let name = if model.name().is_empty() { "The model" } else { model.name() };
        let subject = if self.is_relaxed { "Its linear relaxation" } else { "It" };
        format!("{name} has {}. {subject} is {goal}.", log::size(model))
    }

    fn course(&self, palette: &Palette<'_>) -> String {
        let figure = chart::figure(&self.report.history, self.time.as_secs_f64(), palette);
        let finders = palette.0.iter().map(|&(finder, count)| {
            format!("<li>{} <small>{count}</small></li>", palette.badge(finder))
        });
        let body = match figure {
            Some(figure) => {
                format!("{figure}<ul class=\"finders\">{}</ul>\n", finders.collect::<String>())
            }
            None => paragraph("The run had neither a solution nor a finite bound to show."),
        };
        section("Incumbent and bound", &body)
    }

    fn solutions(&self, palette: &Palette<'_>) -> Option<String> {
        let finds = &self.report.history.finds;
        let rows = finds.iter().rev().take(MOST_ROWS).map(|find| {
            let (seconds, nodes) = (format!("{:.3}", find.seconds), find.nodes.to_string());
            [palette.badge(&find.finder), number(find.objective), seconds, nodes]
        });
        let table = table(["found by", "objective", "seconds", "nodes"], rows);
        (!finds.is_empty())
            .then(|| section("Solutions, best first", &(table + &remainder(finds.len()))))
    }

    fn phases(&self) -> Option<String> {
        let (reading, statistics) = (self.report.reading?, &self.report.statistics);
        let rows = summary::phases(reading, statistics).into_iter().map(|phase| {
            let (seconds, share) = (format!("{:.3}", phase.seconds), 100.0 * phase.share);
            [phase.name.into(), bar(phase.share), seconds, format!("{share:.0}%")]
        });
        let rapid = paragraph(&summary::rapid_learning(&statistics.rapid));
        Some(section(
            "Where the time went",
            &(table(["part", "", "seconds", "share"], rows) + &rapid),
        ))
    }

    fn warnings(&self) -> Option<String> {
        let warnings = &self.report.history.warnings;
        let body: String = warnings.iter().take(MOST_ROWS).map(|text| paragraph(text)).collect();
        (!warnings.is_empty()).then(|| section("Warnings", &(body + &remainder(warnings.len()))))
    }
}

/// The class that colours the status, and a sentence on what it means.
fn meaning(status: Status, has_solution: bool) -> (&'static str, &'static str) {
    match status {
        Status::Optimal => ("good", "The solution is proved optimal."),
        Status::GapLimit => ("good", "The solution is within the gap that was asked for."),
        Status::TargetReached => ("good", "The solution is as good as the target."),
        Status::Cutoff => ("bad", "No solution is as good as the cutoff."),
        Status::Infeasible => ("bad", "There is no solution; “mip-driver explain” says why."),
        Status::Unbounded => {
            ("bad", "Solutions improve without end; “mip-driver explain” says how.")
        }
        _ if has_solution => ("open", "The best solution is not proved optimal."),
        _ => ("open", "No solution was found, but there may be one."),
    }
}

fn nonzeros(model: &Model, solution: &Solution) -> String {
    let values = model.variables().zip(solution.values()).filter(|entry| *entry.1 != 0.0);
    let count = values.clone().count();
    let rows = values.take(MOST_ROWS).map(|(view, &value)| [escaped(view.name), number(value)]);
    let body = match count {
        0 => paragraph("Every variable is zero."),
        _ => table(["variable", "value"], rows) + &remainder(count),
    };
    section("Nonzero values of the best solution", &body)
}

/// What a table with this many rows leaves out.
fn remainder(count: usize) -> String {
    match count.saturating_sub(MOST_ROWS) {
        0 => String::new(),
        left_out => {
            paragraph(&format!("Not shown: {}.", console::count(left_out as u64, "more row")))
        }
    }
}
