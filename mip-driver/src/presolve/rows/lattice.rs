//! Systems of equations without an integer solution.
//!
//! Branching never ends on `n - 2a = 0, n - 2b = 1` over unbounded integers. Without the bounds
//! such a system can be decided: subtracting a whole multiple of one column from another keeps the
//! set of integer solutions, and Euclid's algorithm on the columns leaves one entry in an equation.
//! That entry divides the side or it does not. The work is done on a copy and only proves
//! infeasibility.

use hashbrown::HashMap;

use crate::presolve::workspace::{Infeasible, PresolveResult, Workspace};

/// Equations whose columns all have narrower domains are left to the search, which ends on them.
const WIDE_DOMAIN: f64 = 100.0;

/// The copy is dense, and its elimination takes the number of equations times this many steps.
const LARGEST_COPY: usize = 20_000;

pub(in crate::presolve) fn check(workspace: &mut Workspace) -> PresolveResult {
    let Some(system) = System::copy(workspace) else { return Ok(()) };
    if system.decide() == Some(false) {
        workspace.count("presolve.unsolvable_lattices");
        return Err(Infeasible);
    }
    Ok(())
}

struct System {
    /// Dense columns, with one value for each equation.
    columns: Vec<Vec<i128>>,
    sides: Vec<i128>,
}

impl System {
    /// As many integer equations with a wide column as fit, the shortest first.
    fn copy(workspace: &Workspace) -> Option<Self> {
        let is_wide = |(column, _): (usize, f64)| workspace.bounds(column).width() >= WIDE_DOMAIN;
        let mut equations: Vec<usize> = workspace
            .live_rows()
            .filter(|&row| workspace.is_equation(row) && workspace.is_integral(row))
            .filter(|&row| workspace.row(row).any(is_wide))
            .collect();
        equations.sort_by_key(|&row| workspace.row_length(row));
        let mut numbers = HashMap::new();
        let mut system = Self { columns: Vec::new(), sides: Vec::new() };
        for (equation, &row) in equations.iter().enumerate() {
            if (equation + 1) * (numbers.len() + workspace.row_length(row)) > LARGEST_COPY {
                break;
            }
            system.sides.push(workspace.sides(row).lower as i128);
            system.columns.iter_mut().for_each(|column| column.push(0));
            for (column, value) in workspace.row(row) {
                let number = *numbers.entry(column).or_insert_with(|| {
                    system.columns.push(vec![0; equation + 1]);
                    system.columns.len() - 1
                });
                system.columns[number][equation] = value as i128;
            }
        }
        (system.sides.len() > 1).then_some(system)
    }

    /// Whether there is an integer solution, or `None` if the numbers outgrow 128 bits.
    fn decide(mut self) -> Option<bool> {
        for equation in 0..self.sides.len() {
            if let Some(pivot) = self.isolate_pivot(equation)? {
                let value = self.sides[equation].checked_div(pivot[equation])?;
                subtract_multiple(&mut self.sides, value, &pivot)?;
            }
            if self.sides[equation] != 0 {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Combines columns until at most one is in the equation, and takes that one out.
    fn isolate_pivot(&mut self, equation: usize) -> Option<Option<Vec<i128>>> {
        let mut pivot: Option<Vec<i128>> = None;
        for column in self.columns.iter_mut().filter(|column| column[equation] != 0) {
            let Some(pivot) = &mut pivot else {
                pivot = Some(std::mem::replace(column, vec![0; self.sides.len()]));
                continue;
            };
            while column[equation] != 0 {
                let quotient = pivot[equation].checked_div(column[equation])?;
                subtract_multiple(pivot, quotient, column)?;
                std::mem::swap(pivot, column);
            }
        }
        Some(pivot)
    }
}

fn subtract_multiple(target: &mut [i128], factor: i128, source: &[i128]) -> Option<()> {
    for (value, &other) in target.iter_mut().zip(source).filter(|&(_, &other)| other != 0) {
        *value = value.checked_sub(factor.checked_mul(other)?)?;
    }
    Some(())
}
