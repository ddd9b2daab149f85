//! Exact linear programming over a few variables, by Fourier–Motzkin elimination.
//!
//! It shares no code and no idea with the simplex that it checks.

use num_rational::Ratio;

pub(super) type Fraction = Ratio<i128>;

/// Each elimination squares the size of the numbers, and with three they still fit an `i128`.
pub(super) const MOST_VARIABLES: usize = 3;

/// The objective value is variable 0, and the others follow.
pub(super) type Coefficients = [i128; MOST_VARIABLES + 1];
pub(super) type Point = [Fraction; MOST_VARIABLES + 1];

/// `coefficients · x ≤ limit`.
#[derive(Clone, Copy)]
struct Inequality {
    coefficients: Coefficients,
    limit: i128,
    /// The given inequalities that this one sums, a bit each.
    origins: u128,
}

#[derive(Clone, Default)]
pub(super) struct System(Vec<Inequality>);

pub(super) struct Minimum {
    pub(super) point: Point,
    /// If so, the point is merely feasible.
    pub(super) is_unbounded: bool,
}

impl System {
    pub(super) fn require(&mut self, coefficients: Coefficients, limit: i128) {
        self.0.push(Inequality { coefficients, limit, origins: 1 << self.0.len() });
    }

    /// The point with the least variable 0, or `None` if there is no point.
    pub(super) fn minimise(&self) -> Option<Minimum> {
        let mut projections = vec![self.clone()];
        for variable in (1..=MOST_VARIABLES).rev() {
            projections.insert(0, projections[0].without(variable));
        }
        if projections[0].0.iter().any(|row| row.coefficients[0] == 0 && row.limit < 0) {
            return None;
        }
        let mut point = Point::default();
        let (least, _) = projections[0].range(0, &point);
        point[0] = least.unwrap_or_default();
        for (variable, projection) in projections.iter().enumerate().skip(1) {
            let (lower, upper) = projection.range(variable, &point);
            point[variable] = lower.or(upper).unwrap_or_default();
        }
        Some(Minimum { point, is_unbounded: least.is_none() })
    }

    /// The projection that drops the last variable. By Chernikov's rule, a sum of more than `k + 1`
    /// given inequalities is redundant after `k` eliminations.
    fn without(&self, variable: usize) -> Self {
        let most_origins = (MOST_VARIABLES + 2 - variable) as u32;
        let signed =
            |sign| self.0.iter().filter(move |row| row.coefficients[variable].signum() == sign);
        let mut rows: Vec<Inequality> = signed(0).copied().collect();
        for above in signed(1) {
            for below in signed(-1) {
                let origins = above.origins | below.origins;
                if origins.count_ones() <= most_origins {
                    let sum =
                        |a, b| b * above.coefficients[variable] - a * below.coefficients[variable];
                    let coefficients =
                        std::array::from_fn(|j| sum(above.coefficients[j], below.coefficients[j]));
                    rows.push(Inequality {
                        coefficients,
                        limit: sum(above.limit, below.limit),
                        origins,
                    });
                }
            }
        }
        Self(rows)
    }

    /// The bounds of the last variable when those before it have the point's values.
    fn range(&self, variable: usize, point: &Point) -> (Option<Fraction>, Option<Fraction>) {
        let bounds = |sign| {
            let rows = self.0.iter().filter(move |row| row.coefficients[variable].signum() == sign);
            rows.map(|row| {
                let used: Fraction = (0..variable).map(|j| point[j] * row.coefficients[j]).sum();
                (-used + row.limit) / row.coefficients[variable]
            })
        };
        (bounds(-1).max(), bounds(1).min())
    }
}
