//! From a point to a basis that is as good: Megiddo's crossover.
//!
//! The variables between their bounds make the first basis, as far as they are independent. Then each
//! basic variable's reduced cost is *pushed* to zero, and each nonbasic value to a bound. A push that
//! is blocked ends in a pivot. No push spoils feasibility or complementarity, so from an optimal point
//! the simplex has only rounding errors left to mend.

use super::pivot::value_at;
use super::{Budget, DUAL_TOLERANCE, Halt, PRIMAL_TOLERANCE, Place, Simplex, Stale};
use crate::lp::sparse::{Entry, NONE};

/// Smaller entries block no push.
const LEAST_PIVOT: f64 = 1e-5;

/// A value this near to a bound, or a reduced cost this near to zero, is there.
const NEAR: f64 = 1e-9;

/// The factorisation's threshold. The first basis is a guess, and must not come out ill-conditioned.
const PIVOT_THRESHOLD: f64 = 0.3;

/// By variable, scaled. It can be paused, and needs the simplex only while it runs.
pub(in crate::lp) struct Crossover {
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// A nonbasic variable between its bounds is `Free`.
    places: Vec<Place>,
    /// By position. One that is still empty has `NONE`.
    basis: Vec<u32>,
    /// The next position and the next variable to push.
    next_position: usize,
    next_variable: usize,
}

impl Crossover {
    /// Where a value is not at a bound, the reduced cost is zero.
    pub(in crate::lp) fn new(simplex: &Simplex, values: Vec<f64>, reduced_costs: Vec<f64>) -> Self {
        let places = vec![Place::Free; values.len()];
        let mut crossover = Self {
            values,
            reduced_costs,
            places,
            basis: Vec::new(),
            next_position: 0,
            next_variable: 0,
        };
        (0..simplex.variable_count()).for_each(|variable| crossover.rest(variable, simplex));
        let room = |&variable: &u32| {
            let (value, bounds) =
                (crossover.values[variable as usize], simplex.state.wanted[variable as usize]);
            (value - bounds.lower).min(bounds.upper - value)
        };
        let mut basis: Vec<u32> = (0..)
            .zip(&crossover.places)
            .filter(|each| *each.1 == Place::Free)
            .map(|each| each.0)
            .collect();
        basis.sort_by(|a, b| room(b).total_cmp(&room(a)));
        basis.resize(simplex.row_count(), NONE);
        Self { basis, ..crossover }
    }

    /// Pushes until the basis is found and set, or until the budget ends.
    pub(in crate::lp) fn run(&mut self, simplex: &mut Simplex, budget: Budget) -> Result<(), Halt> {
        simplex.state.invalidate(Stale::Factors);
        self.factorise(simplex, budget)?;
        simplex.pricing.list_movable(&simplex.matrix, &self.places);
        while self.next_position < self.basis.len() {
            simplex.check_budget(budget)?;
            if self.reduced_costs[self.basis[self.next_position] as usize].abs() <= NEAR
                || self.push_dual(simplex, budget)?
            {
                self.next_position += 1;
            }
        }
        while self.next_variable < self.places.len() {
            simplex.check_budget(budget)?;
            if self.places[self.next_variable] != Place::Free
                || self.push_primal(simplex, budget)?
            {
                self.next_variable += 1;
            }
        }
        simplex.set_places(|variable| self.places[variable]);
        simplex.state.basics.iter_mut().for_each(|basic| basic.weight = 1.0);
        simplex.keeps_basis = true;
        Ok(())
    }

    /// Makes the variable nonbasic where it is.
    fn rest(&mut self, variable: usize, simplex: &Simplex) {
        let (bounds, value) = (simplex.state.wanted[variable], self.values[variable]);
        (self.places[variable], self.values[variable]) = match () {
            () if bounds.lower >= bounds.upper => (Place::Fixed, bounds.lower),
            () if value <= bounds.lower + NEAR => (Place::Lower, bounds.lower),
            () if value >= bounds.upper - NEAR => (Place::Upper, bounds.upper),
            () => (Place::Free, value),
        };
    }

    /// A logical takes the place of each dependent or missing column.
    fn factorise(&mut self, simplex: &mut Simplex, budget: Budget) -> Result<(), Halt> {
        let factorised =
            simplex.factor.factorise(&simplex.matrix, &self.basis, PIVOT_THRESHOLD, budget.stop);
        factorised.map_err(|_| Halt::Stopped)?;
        for &(position, row) in simplex.factor.repairs() {
            let dependent =
                std::mem::replace(&mut self.basis[position], (simplex.column_count() + row) as u32);
            if dependent != NONE {
                self.rest(dependent as usize, simplex);
                simplex.pricing.list(&simplex.matrix, dependent as usize);
            }
        }
        self.basis.iter().for_each(|&variable| self.places[variable as usize] = Place::Basic);
        Ok(())
    }

    /// Moves the duals until the next position's reduced cost is zero, or another would get the wrong
    /// sign. Says whether that is done, or must be tried again with fresh factors.
    fn push_dual(&mut self, simplex: &mut Simplex, budget: Budget) -> Result<bool, Halt> {
        let (position, variable) = (self.next_position, self.basis[self.next_position] as usize);
        let mut step = self.reduced_costs[variable];
        simplex.factor.solve_leaving(position, &mut simplex.inverse_row);
        simplex.pricing.price(
            &simplex.matrix,
            &self.places,
            &simplex.inverse_row,
            &mut simplex.pivot_row,
        );
        simplex.own_work += 6 * simplex.pivot_row.len() + 100;
        let room = |entry: &Entry| {
            let (place, rate) = (self.places[entry.index()], step * entry.value);
            let is_blocking = place == Place::Free || place.direction() * rate > 0.0;
            is_blocking.then(|| (place.direction() * self.reduced_costs[entry.index()]).max(0.0))
        };
        if let Some(blocker) = first_blocker(&simplex.pivot_row, step.abs(), DUAL_TOLERANCE, room) {
            step = room(&blocker).unwrap_or(0.0).copysign(step) / { blocker.value }.abs();
            simplex.compute_pivot_column(blocker.index(), false);
            let pivot = value_at(&simplex.pivot_column, position);
            if !simplex.is_stable(blocker.value, pivot)? {
                return self.factorise(simplex, budget).map(|()| false);
            }
            self.step_duals(variable, step, simplex);
            self.reduced_costs[blocker.index()] = 0.0;
            return self.exchange(position, blocker.index(), pivot, simplex, budget).map(|()| true);
        }
        self.step_duals(variable, step, simplex);
        Ok(true)
    }

    fn step_duals(&mut self, basic: usize, step: f64, simplex: &Simplex) {
        self.reduced_costs[basic] -= step;
        simplex
            .pivot_row
            .iter()
            .for_each(|entry| self.reduced_costs[entry.index()] -= step * entry.value);
    }

    /// Moves the next variable to its nearer bound, or to zero if it has none, or until a basic one
    /// reaches a bound. Says whether that is done, or must be tried again with fresh factors.
    fn push_primal(&mut self, simplex: &mut Simplex, budget: Budget) -> Result<bool, Halt> {
        let (variable, value) = (self.next_variable, self.values[self.next_variable]);
        let bounds = simplex.state.wanted[variable];
        let nearer =
            if value - bounds.lower <= bounds.upper - value { bounds.lower } else { bounds.upper };
        let mut step = if nearer.is_finite() { nearer - value } else { -value };
        simplex.compute_pivot_column(variable, false);
        simplex.own_work += 10 * simplex.pivot_column.len() + 100;
        let bound_of = |entry: &Entry| {
            simplex.state.wanted[self.basis[entry.index()] as usize].minimiser(step * entry.value)
        };
        let room = |entry: &Entry| {
            let distance = self.values[self.basis[entry.index()] as usize] - bound_of(entry);
            Some((distance * (step * entry.value).signum()).max(0.0))
        };
        let blocker = first_blocker(&simplex.pivot_column, step.abs(), PRIMAL_TOLERANCE, room);
        let blocker = blocker.map(|entry| (entry, bound_of(&entry), room(&entry).unwrap_or(0.0)));
        if let Some((entry, _, room)) = blocker {
            step = room.copysign(step) / { entry.value }.abs();
            simplex.factor.solve_leaving(entry.index(), &mut simplex.inverse_row);
            let from_row = simplex.inverse_row_times(variable);
            if !simplex.is_stable(from_row, entry.value)? {
                return self.factorise(simplex, budget).map(|()| false);
            }
        }
        self.values[variable] += step;
        for entry in simplex.pivot_column.iter() {
            self.values[self.basis[entry.index()] as usize] -= step * entry.value;
        }
        if let Some((entry, bound, _)) = blocker {
            self.values[self.basis[entry.index()] as usize] = bound;
            self.exchange(entry.index(), variable, entry.value, simplex, budget)?;
        } else if nearer.is_finite() {
            self.values[variable] = nearer;
            self.rest(variable, simplex);
        }
        Ok(true)
    }

    fn exchange(
        &mut self,
        position: usize,
        entering: usize,
        pivot: f64,
        simplex: &mut Simplex,
        budget: Budget,
    ) -> Result<(), Halt> {
        let leaving = std::mem::replace(&mut self.basis[position], entering as u32) as usize;
        self.places[entering] = Place::Basic;
        self.rest(leaving, simplex);
        simplex.pricing.list(&simplex.matrix, leaving);
        simplex.factor.update(position, pivot);
        simplex.iterations += 1;
        if simplex.is_worn() { self.factorise(simplex, budget) } else { Ok(()) }
    }
}

impl Simplex {
    /// The entry of the pivot row for one variable.
    fn inverse_row_times(&mut self, variable: usize) -> f64 {
        let column = self.matrix.line(variable);
        let product = |entry: &Entry| {
            column
                .binary_search_by_key(&entry.index(), |own| own.index())
                .map_or(0.0, |at| entry.value * column[at].value)
        };
        self.own_work += 4 * self.inverse_row.len();
        self.inverse_row.iter().map(product).sum()
    }
}

/// Harris's ratio test for a step of this `length`: of the entries that run out of `room` before any
/// is more than `tolerance` past it, the largest.
fn first_blocker(
    entries: &[Entry],
    length: f64,
    tolerance: f64,
    room: impl Fn(&Entry) -> Option<f64>,
) -> Option<Entry> {
    let sized = entries
        .iter()
        .map(|entry| (entry, { entry.value }.abs()))
        .filter(|each| each.1 > LEAST_PIVOT);
    let blocking = sized.filter_map(|(entry, size)| Some((entry, size, room(entry)?)));
    let reach =
        blocking.clone().map(|(_, size, room)| (room + tolerance) / size).fold(length, f64::min);
    let first = blocking.filter(|&(_, size, room)| reach < length && room <= reach * size);
    first.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(entry, ..)| *entry)
}
