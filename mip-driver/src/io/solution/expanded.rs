//! The values of the variables that general constraints expand into, which Gurobi's solutions lack.
//!
//! They are known by their names, so they are still found after the model is written and read. Each
//! gets the value that fits best, and the check then says whether that is good enough.

use bigdecimal::BigDecimal;
use fixedbitset::FixedBitSet;

use crate::io::general::COST_PREFIX;
use crate::model::{Model, Row, Sos, expanded_part};
use crate::numerics::decimal::{exact, nearest};

struct Completion<'a> {
    model: &'a Model,
    values: &'a mut [Option<BigDecimal>],
    implied: &'a mut FixedBitSet,
}

/// Fills in those of the added variables that `values` lacks, and notes them as `implied`.
pub(super) fn work_out(
    model: &Model,
    values: &mut [Option<BigDecimal>],
    implied: &mut FixedBitSet,
) {
    let mut completion = Completion { model, values, implied };
    let mut tight_rows = Vec::new();
    for (row, name) in model.row_names.iter().enumerate() {
        match expanded_part(name).map(|part| part.trim_end_matches(|c: char| c.is_ascii_digit())) {
            Some("bound") => completion.raise_size(row),
            Some("tight") => tight_rows.push(row),
            Some("one") => completion.pick(&std::mem::take(&mut tight_rows)),
            _ => {}
        }
    }
    for set in model.sets.iter().filter(|set| expanded_part(&set.name) == Some("piece")) {
        completion.weigh(set);
    }
}

impl Completion<'_> {
    fn set(&mut self, variable: usize, value: f64) {
        if value.is_finite() {
            self.values[variable] = Some(exact(value));
            self.implied.grow_and_insert(variable);
        }
    }

    fn value(&self, variable: usize) -> f64 {
        self.values[variable].as_ref().map_or(0.0, nearest)
    }

    fn activity(&self, row: usize) -> f64 {
        self.model.rows.line(row).iter().map(|(at, factor)| factor * self.value(at)).sum()
    }

    /// The absolute value of an operand of a norm is the least that its rows allow.
    fn raise_size(&mut self, row: usize) {
        let is_size = |&(at, _): &(usize, f64)| {
            expanded_part(&self.model.column_names[at]).is_some_and(|part| part.starts_with("size"))
                && (self.values[at].is_none() || self.implied.contains(at))
        };
        if let Some((size, _)) = self.model.rows.line(row).iter().find(is_size) {
            self.set(
                size,
                self.value(size) + (self.model.row_lower[row] - self.activity(row)).max(0.0),
            );
        }
    }

    /// Switches on that one of these rows which is nearest to holding.
    fn pick(&mut self, rows: &[usize]) {
        let choices = rows.iter().filter_map(|&row| {
            let trigger = self.model.indicators.get(&Row::from_index(row))?.trigger.index();
            Some((trigger, self.activity(row) - self.model.row_upper[row]))
        });
        if choices.clone().all(|(trigger, _)| self.values[trigger].is_none())
            && let Some((trigger, _)) = choices.min_by(|a, b| a.1.total_cmp(&b.1))
        {
            self.set(trigger, 1.0);
        }
    }

    /// Finds the piece of a piecewise-linear function that is nearest to its argument and result.
    fn weigh(&mut self, set: &Sos) -> Option<()> {
        let members: Vec<usize> = set.members.iter().map(|member| member.0.index()).collect();
        members.iter().all(|&member| self.values[member].is_none()).then_some(())?;
        let row = |part| {
            Some(
                self.model.find_row(&format!("{}{part}", set.name.strip_suffix("piece")?))?.index(),
            )
        };
        let rows = [row("argument")?, row("result")?];
        let target = rows.map(|row| self.activity(row) - self.model.row_lower[row]);
        let point = |member: usize| {
            rows.map(|row| {
                let line = self.model.rows.line(row);
                line.indices.binary_search(&(member as u32)).map_or(0.0, |at| -line.values[at])
            })
        };
        // A piecewise-linear cost has no variable of its own in Gurobi.
        let mut results = self.model.rows.line(rows[1]).iter().map(|entry| entry.0);
        let cost = results.find(|&at| {
            self.values[at].is_none()
                && self.model.column_names[at].starts_with(COST_PREFIX)
                && !members.contains(&at)
        });
        let is_ray = |member: usize| {
            matches!(expanded_part(&self.model.column_names[member]), Some("before" | "after"))
        };
        let pieces = members
            .iter()
            .zip(members.iter().skip(1).chain(members.last().filter(|_| members.len() == 1)));
        let fits = pieces.map(|(&first, &second)| {
            let (corner, other) = if is_ray(first) { (second, first) } else { (first, second) };
            let (from, to) = (point(corner), point(other));
            let (step, most) = if is_ray(other) {
                (to, f64::INFINITY)
            } else {
                ([to[0] - from[0], to[1] - from[1]], 1.0)
            };
            let axis = usize::from(step[0] == 0.0);
            let share = if step[axis] == 0.0 {
                0.0
            } else {
                ((target[axis] - from[axis]) / step[axis]).clamp(0.0, most)
            };
            let miss: f64 = (0..2 - usize::from(cost.is_some()))
                .map(|at| (from[at] + share * step[at] - target[at]).abs())
                .sum();
            (miss, [(other, share), (corner, if is_ray(other) { 1.0 } else { 1.0 - share })])
        });
        let (_, weights) = fits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        weights.into_iter().for_each(|(member, weight)| self.set(member, weight));
        self.set(cost?, -self.activity(rows[1]));
        Some(())
    }
}
