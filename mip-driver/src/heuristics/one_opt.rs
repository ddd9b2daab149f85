//! 1-opt: moving single integers of the incumbent in their improving direction, as far as every
//! row allows. Heuristics that care only for feasibility often leave such slack behind.

use crate::node::SearchState;
use crate::numerics::tolerance::INTEGRALITY;

pub(super) fn improve(state: &mut SearchState) {
    let (problem, columns) = (state.problem, state.problem.columns());
    let Some(mut point) = state.incumbent.guide.clone() else { return };
    let mut activities: Vec<f64> = problem.rows.lines().map(|row| row.dot(&point)).collect();
    let mut movable: Vec<usize> =
        state.bridge.integers().iter().map(|&(column, _)| column).collect();
    movable.retain(|&column| problem.costs[column] != 0.0);
    movable.sort_by(|&a, &b| problem.costs[b].abs().total_cmp(&problem.costs[a].abs()));
    let mut has_moved = false;
    for column in movable {
        let sign = -problem.costs[column].signum();
        let bound = if sign > 0.0 { problem.upper[column] } else { problem.lower[column] };
        let rooms = columns.line(column).iter().map(|(row, value)| {
            let side =
                if sign * value > 0.0 { problem.row_upper[row] } else { problem.row_lower[row] };
            (side - activities[row]) / (sign * value)
        });
        let distance = (rooms.fold((bound - point[column]).abs(), f64::min) + INTEGRALITY).floor();
        if distance >= 1.0 && distance.is_finite() {
            point[column] += sign * distance;
            columns
                .line(column)
                .iter()
                .for_each(|(row, value)| activities[row] += sign * distance * value);
            has_moved = true;
        }
    }
    state.charge(4 * columns.nonzero_count());
    if has_moved {
        state.offer(&point, "1-opt");
    }
}
