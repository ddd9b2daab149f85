//! An explanation as text, in the model's own names.

use hashbrown::{HashMap, HashSet};

use super::families::{families, listed};
use super::part::value;
use super::{Explanation, Member, Ray, Repair, Subsystem};
use crate::control::Status;
use crate::model::{Column, Model, Row, Sense, SosKind, Variable, VariableKind};

/// Longer lines are broken between two terms.
const LINE_WIDTH: usize = 100;

/// Names are aligned up to this length, so that one long name does not push all the formulas away.
const WIDEST_LABEL: usize = 30;

/// A row or a list shows this many of its terms. Nobody reads more; the written model has them all.
const SHOWN_TERMS: usize = 60;

/// A larger set opens with a summary. It shows so many members of each family, and terms of a row.
const LARGEST_PLAIN_SET: usize = 20;
const SHOWN_OF_FAMILY: usize = 3;
const SHOWN_TERMS_OF_SAMPLE: usize = 8;

/// Steps of a ray are computed, so their last digits are noise.
const STEP_DIGITS: usize = 9;

/// The fewest digits that read back as the same number.
fn number(value: f64) -> String {
    format!("{:?}", value + 0.0).trim_end_matches(".0").into()
}

fn rounded(value: f64) -> String {
    number(format!("{value:.*e}", STEP_DIGITS - 1).parse().unwrap_or(value))
}

fn name(model: &Model, variable: Variable) -> &str {
    model.variable(variable).map_or("?", |view| view.name)
}

fn row_terms(model: &Model, row: Row) -> Vec<String> {
    let indicator = model.indicators.get(&row).into_iter();
    let condition =
        indicator.map(|i| format!("{} = {} ->", name(model, i.trigger), u8::from(i.when)));
    let entries = model.rows.line(row.index());
    let terms = entries.iter().enumerate().map(|(place, (column, coefficient))| {
        let sign =
            [["", "-"], ["+ ", "- "]][usize::from(place > 0)][usize::from(coefficient < 0.0)];
        let size = coefficient.abs();
        let factor = if size == 1.0 { String::new() } else { number(size) + " " };
        format!("{sign}{factor}{}", name(model, Variable::from_index(column)))
    });
    condition.chain(terms).chain((entries.len() == 0).then(|| "0".into())).collect()
}

impl Member {
    /// The requirement as a formula, such as `2 x + y <= 4`, or `None` if `model` does not have it.
    pub fn formula(self, model: &Model) -> Option<String> {
        self.name(model).map(|_| self.pieces(model).join(" "))
    }

    /// The formula in the pieces between which a line may break. The last one is the relation.
    fn pieces(self, model: &Model) -> Vec<String> {
        let mut pieces = match self {
            Self::RowLower(row) | Self::RowUpper(row) => row_terms(model, row),
            Self::LowerBound(of) | Self::UpperBound(of) => vec![name(model, of).into()],
            Self::Sos(set) => {
                let members = model.sets[set].members.iter();
                members.map(|member| name(model, member.0).into()).collect()
            }
        };
        let side = value(model, self).map(number).unwrap_or_default();
        pieces.push(match self {
            Self::RowLower(_) | Self::LowerBound(_) => format!(">= {side}"),
            Self::RowUpper(_) | Self::UpperBound(_) => format!("<= {side}"),
            Self::Sos(set) if model.sets[set].kind == SosKind::One => {
                "(at most one nonzero)".into()
            }
            Self::Sos(_) => "(at most two neighbours nonzero)".into(),
        });
        pieces
    }
}

impl Explanation {
    /// The explanation as people read it, in the names of the explained model.
    ///
    /// A large set opens with its [summary](Subsystem::summary), and shows a few members of each family.
    pub fn describe(&self, model: &Model) -> String {
        self.to_text(model, false)
    }

    pub(crate) fn to_text(&self, model: &Model, shows_all: bool) -> String {
        let lines = match self {
            Self::Infeasible(subsystem) => describe_subsystem(subsystem, model, shows_all),
            Self::Unbounded(ray) => describe_ray(ray, model),
            Self::Feasible | Self::FeasibleRelaxation => {
                let subject = subject(*self == Self::FeasibleRelaxation);
                vec![format!("The {subject} is feasible, and its objective is bounded.")]
            }
            Self::Undecided(status) => {
                vec![format!("Nothing is known yet: {}.", cause(Some(*status)))]
            }
        };
        joined(&lines)
    }
}

impl Repair {
    /// The repair as people read it, in the names of the model as it was before.
    pub fn describe(&self, model: &Model) -> String {
        let Some(cost) = self.cost else {
            return match self.status {
                Status::Infeasible => {
                    "There is no repair: what may not move has no solution.".into()
                }
                Status::Cutoff => "There is no repair within the cutoff.".into(),
                status => format!("No repair is known yet: {}.", cause(Some(status))),
            };
        };
        let members: Vec<Member> = self.changes.iter().map(|change| change.member).collect();
        let Some(moved) = listed(families(&members, model)) else {
            return "The model is feasible as it is.".into();
        };
        let mut lines = vec![format!("The model is feasible after a change of {moved}:")];
        let sections: [Section; 2] = [
            ("rows", |member| member.row().is_some()),
            ("bounds", |member| member.row().is_none()),
        ];
        for (title, belongs) in sections {
            let entries =
                self.changes.iter().filter(|change| belongs(change.member)).filter_map(|change| {
                    let relation = if change.member.is_lower() { ">=" } else { "<=" };
                    let (from, to, cost) =
                        (number(change.from), rounded(change.to), rounded(change.cost));
                    let text =
                        format!("{relation} {from} becomes {relation} {to}, at a cost of {cost}");
                    Some((format!("  {}:", change.member.name(model)?), vec![text]))
                });
            add_section(&mut lines, title, entries.collect(), SHOWN_TERMS);
        }
        let verdict = match self.status {
            Status::Optimal => "No repair is cheaper.".into(),
            status => format!("There may be a cheaper one: {}.", cause(Some(status))),
        };
        lines.extend([String::new(), format!("The repair costs {}. {verdict}", rounded(cost))]);
        joined(&lines)
    }
}

fn joined(lines: &[String]) -> String {
    // A name must not be able to drive the terminal.
    let plain = |line: &String| line.trim_end().replace(char::is_control, "\u{fffd}");
    lines.iter().map(plain).collect::<Vec<_>>().join("\n")
}

fn subject(is_relaxed: bool) -> &'static str {
    if is_relaxed { "relaxation" } else { "model" }
}

fn cause(status: Option<Status>) -> &'static str {
    match status {
        Some(Status::TimeLimit) => "the time ran out",
        Some(Status::MemoryLimit) => "the memory limit was reached",
        Some(Status::Interrupted) => "the run was interrupted",
        Some(Status::NodeLimit) => "some tests were too hard to finish",
        Some(Status::GapLimit | Status::TargetReached | Status::SolutionLimit) => {
            "the search has found what was asked for"
        }
        Some(_) => "floating point could not decide some tests",
        None => "the search was cut short",
    }
}

/// A title, and the test of whether a member stands under it.
type Section = (&'static str, fn(Member) -> bool);

fn describe_subsystem(subsystem: &Subsystem, model: &Model, shows_all: bool) -> Vec<String> {
    let subject = subject(subsystem.is_relaxed);
    let mut lines = vec![format!("The {subject} is infeasible. No point satisfies all of these:")];
    let is_large = subsystem.members.len() > LARGEST_PLAIN_SET;
    if is_large {
        lines[0] = format!("The {subject} is infeasible: {}.", subsystem.summary(model));
        lines.push("No point satisfies all of these:".into());
    }
    let is_abridged = is_large && !shows_all;
    let left_out = if is_abridged { left_out(subsystem, model) } else { HashMap::new() };
    let shown_terms = if is_abridged { SHOWN_TERMS_OF_SAMPLE } else { SHOWN_TERMS };
    let undecided: HashSet<_> = subsystem.undecided.iter().collect();
    let sections: [Section; 3] = [
        ("rows", |member| member.row().is_some()),
        ("special ordered sets", |member| matches!(member, Member::Sos(_))),
        ("bounds", |member| member.bounded_variable().is_some()),
    ];
    for (title, belongs) in sections {
        let members = subsystem.members.iter().filter(|&&member| belongs(member));
        let entries = members.filter_map(|&member| {
            if let Some(remark) = left_out.get(&member) {
                return Some((String::new(), vec![remark.clone()?]));
            }
            let name = member.name(model)?;
            let label =
                if member.bounded_variable().is_some() { "".into() } else { format!("{name}:") };
            let mark = if undecided.contains(&member) { '?' } else { ' ' };
            Some((format!("{mark} {label}"), member.pieces(model)))
        });
        add_section(&mut lines, title, entries.collect(), shown_terms);
    }
    let kinds = kinds(&subsystem.to_model(model));
    add_section(&mut lines, "given that these variables are", kinds, shown_terms);
    lines.push(String::new());
    lines.extend(verdict(subsystem));
    if subsystem.is_slight {
        lines.push("The conflict is within the tolerance, so a solve may accept a point.".into());
    }
    lines
}

/// The members beyond the first few of each family. One of each family has a remark in its place.
fn left_out(subsystem: &Subsystem, model: &Model) -> HashMap<Member, Option<String>> {
    let mut left_out = HashMap::new();
    for family in families(&subsystem.members, model) {
        if let Some(rest @ [first, _, ..]) = family.members.get(SHOWN_OF_FAMILY..) {
            left_out.extend(rest.iter().map(|&member| (member, None)));
            left_out.insert(*first, Some(format!("... {} more of {}", rest.len(), family.pattern)));
        }
    }
    left_out
}

fn verdict(subsystem: &Subsystem) -> Vec<String> {
    let (count, undecided) = (subsystem.members.len(), subsystem.undecided.len());
    match (count, undecided) {
        (1, 0) => vec!["The set is irreducible: it has one member.".into()],
        (_, 0) => vec![format!(
            "The set is irreducible: drop any one of its {count} members, and the others can hold."
        )],
        _ => vec![
            format!("This is the smallest set so far: {}.", cause(subsystem.shortfall)),
            format!(
                "It may not be irreducible. Marked ? and perhaps not needed: {undecided} of {count}."
            ),
        ],
    }
}

/// The variables that are not continuous, by kind.
fn kinds(model: &Model) -> Vec<(String, Vec<String>)> {
    let kind = |column: &Column| match column.kind {
        VariableKind::Continuous => "",
        VariableKind::Integer if column.lower >= 0.0 && column.upper <= 1.0 => "binary",
        VariableKind::Integer => "integer",
        VariableKind::SemiContinuous => "semi-continuous",
        VariableKind::SemiInteger => "semi-integer",
    };
    let entry = |(column, name): (&Column, &str)| match column.kind.is_semi() {
        true => format!("{name} (0, or {} to {})", number(column.lower), number(column.upper)),
        false => name.into(),
    };
    let lists = ["binary", "integer", "semi-continuous", "semi-integer"].map(|title| {
        let columns = model.columns.iter().zip(model.variable_names());
        let entries: Vec<_> = columns.filter(|entry| kind(entry.0) == title).map(entry).collect();
        (format!("  {title}:"), entries)
    });
    lists.into_iter().filter(|list| !list.1.is_empty()).collect()
}

fn describe_ray(ray: &Ray, model: &Model) -> Vec<String> {
    let subject = subject(ray.is_relaxed);
    let mut lines =
        vec![format!("The {subject} is unbounded. These moves can be repeated without end:")];
    let entries = ray.steps.iter().map(|&(variable, step)| {
        let direction = if step > 0.0 { "up" } else { "down" };
        (
            format!("  {}", name(model, variable)),
            vec![format!("{direction} {}", rounded(step.abs()))],
        )
    });
    add_section(&mut lines, "variables", entries.collect(), SHOWN_TERMS);
    let change = if model.sense == Sense::Minimize { "falls" } else { "rises" };
    let amount = rounded(ray.slope.abs());
    lines.extend([String::new(), format!("Each time, the objective {change} by {amount}.")]);
    if ray.is_relaxed {
        return lines;
    }
    let is_integer = |of: Variable| model.variable(of).is_some_and(|view| view.kind.is_integer());
    if ray.steps.iter().any(|&(of, step)| is_integer(of) && step.fract() != 0.0) {
        lines.push("Take as many at once as keeps the integers whole.".into());
    }
    if !model.indicators.is_empty() || !model.sets.is_empty() {
        lines.push("They start from a solution whose indicator rows and sets allow them.".into());
    }
    lines
}

/// Adds a title and, for each entry, its label and its pieces in aligned and broken lines.
fn add_section(
    lines: &mut Vec<String>,
    title: &str,
    entries: Vec<(String, Vec<String>)>,
    shown_terms: usize,
) {
    let widths = entries.iter().map(|entry| entry.0.trim_end().chars().count());
    let Some(widest) = widths.max() else { return };
    let width = widest.clamp(1, WIDEST_LABEL);
    lines.extend([String::new(), title.into()]);
    for (label, mut pieces) in entries {
        if pieces.len() > shown_terms + 2 {
            let hidden = shown_terms..pieces.len() - 1;
            pieces.splice(hidden.clone(), [format!("... {} more ...", hidden.len())]);
        }
        let mut line = format!("{:width$}", label.trim_end());
        for (place, piece) in pieces.iter().enumerate() {
            if place > 0 && line.len() + 1 + piece.len() > LINE_WIDTH {
                lines.push(std::mem::replace(&mut line, " ".repeat(width + 2)));
            }
            line = line + " " + piece;
        }
        lines.push(line);
    }
}
