//! Small models with every kind of constraint, and their solutions by enumeration.
//!
//! All real data are multiples of a quarter, so the enumeration is exact. Reals are enumerated in
//! halves, which finds some of their solutions, and that is enough to catch a wrong inference.

use arbitrary::{Result, Unstructured};

use crate::search::DebugSolution;
use crate::{AnyVar, Bound, Engine, Var};

/// The most points that a model may have.
const MOST_POINTS: usize = 2_000;

/// A value for each of the model's variables, by its index.
pub(super) type Point = Vec<f64>;

enum Constraint {
    Linear { terms: Vec<(Var, i64)>, lower: i64, upper: i64 },
    Real { terms: Vec<(AnyVar, f64)>, limit: f64 },
    Disjunction(Vec<Bound>),
    Implication { condition: Bound, var: AnyVar, lower: f64 },
}

pub(super) fn value(var: impl Into<AnyVar>, point: &Point) -> f64 {
    let var = var.into().untyped();
    if var.is_negated() { -point[var.index()] } else { point[var.index()] }
}

fn holds(bound: Bound, point: &Point) -> bool {
    value(bound.var, point) >= bound.value as f64
}

pub(super) fn activity(terms: &[(Var, i64)], point: &Point) -> i128 {
    terms.iter().map(|&(var, c)| i128::from(c) * value(var, point) as i128).sum()
}

pub(super) fn real_activity(terms: &[(AnyVar, f64)], point: &Point) -> f64 {
    terms.iter().map(|&(var, coefficient)| coefficient * value(var, point)).sum()
}

impl Constraint {
    fn holds(&self, point: &Point) -> bool {
        match self {
            Self::Linear { terms, lower, upper } => {
                (i128::from(*lower)..=i128::from(*upper)).contains(&activity(terms, point))
            }
            Self::Real { terms, limit } => real_activity(terms, point) <= *limit,
            Self::Disjunction(bounds) => bounds.iter().any(|&bound| holds(bound, point)),
            Self::Implication { condition, var, lower } => {
                !holds(*condition, point) || value(*var, point) >= *lower
            }
        }
    }

    fn add_to(&self, engine: &mut Engine) {
        let added = match *self {
            Self::Linear { ref terms, lower, upper } => engine.add_linear(terms, lower..=upper),
            Self::Real { ref terms, limit } => engine.add_real_linear(terms, limit),
            Self::Disjunction(ref bounds) => engine.add_disjunction(bounds),
            Self::Implication { condition, var: AnyVar::Real(var), lower } => {
                engine.add_implication(condition, var, lower)
            }
            Self::Implication { condition, var: AnyVar::Integer(var), lower } => {
                engine.add_disjunction(&[!condition, var.at_least(lower.ceil() as i64)])
            }
        };
        assert_eq!(added, Ok(()));
    }
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) engine: Engine,
    pub(super) vars: Vec<AnyVar>,
    pub(super) integers: Vec<Var>,
    binaries: Vec<Var>,
    /// The values that each variable is enumerated over.
    ranges: Vec<Vec<f64>>,
    /// The points that satisfy every constraint so far.
    pub(super) solutions: Vec<Point>,
}

impl Model {
    pub(super) fn new(data: &mut Unstructured<'_>, most_constraints: usize) -> Result<Self> {
        let mut model = Self { solutions: vec![Vec::new()], ..Self::default() };
        let highest_kind = data.int_in_range(4..=8)?;
        for _ in 0..data.int_in_range(3..=11)? {
            model.add_var(data, highest_kind)?;
        }
        for _ in 0..data.int_in_range(1..=most_constraints)? {
            let constraint = model.constraint(data)?;
            // Mostly skip a constraint that leaves nothing, so that searches have work to do.
            if model.solutions.iter().any(|point| constraint.holds(point)) || data.ratio(1, 8)? {
                constraint.add_to(&mut model.engine);
                model.solutions.retain(|point| constraint.holds(point));
            }
        }
        Ok(model)
    }

    pub(super) fn has_reals(&self) -> bool {
        self.integers.len() < self.vars.len()
    }

    /// Each solution, extended to the variables that the engine added.
    pub(super) fn debug_solutions(&self) -> Vec<DebugSolution> {
        let kernel = &self.engine.kernel;
        let solution = |point: &Point| {
            let given = self.vars.iter().map(|&var| (var.untyped(), value(var, point)));
            DebugSolution::new(given, &kernel.propagators.groups.definitions, &kernel.domains)
        };
        self.solutions.iter().map(solution).collect()
    }

    fn add_var(&mut self, data: &mut Unstructured<'_>, highest_kind: u8) -> Result<()> {
        let kind = if self.vars.is_empty() { 0 } else { data.int_in_range(0..=highest_kind)? };
        let (lower, count) = match kind {
            0..=4 => (0, 2),
            _ => (data.int_in_range(-3..=2)?, data.int_in_range(2..=5)?),
        };
        if self.solutions.len() * count as usize > MOST_POINTS {
            return Ok(());
        }
        let step = if kind == 8 { 0.5 } else { 1.0 };
        let range: Vec<f64> = (lower..lower + count).map(|value| value as f64 * step).collect();
        let (least, greatest) = (range[0], range[range.len() - 1]);
        let var = match kind {
            8 => self.engine.new_real(least, greatest).map(AnyVar::Real),
            7 => self.engine.new_integer(..).map(AnyVar::Integer),
            _ => self.engine.new_integer(lower..lower + count).map(AnyVar::Integer),
        };
        let var = var.expect("the domain is valid");
        if let AnyVar::Integer(var) = var {
            assert_eq!(self.engine.add_linear(&[(var, 1)], lower..lower + count), Ok(()));
            self.integers.push(var);
            self.binaries.extend((kind <= 4).then_some(var));
        }
        let extended =
            |point: &Point| range.iter().map(|&v| [point, &[v][..]].concat()).collect::<Vec<_>>();
        self.solutions = self.solutions.iter().flat_map(extended).collect();
        self.vars.push(var);
        self.ranges.push(range);
        Ok(())
    }

    pub(super) fn bound(&self, data: &mut Unstructured<'_>) -> Result<Bound> {
        let var = *data.choose(&self.integers)?;
        let bound = var.at_least(*data.choose(&self.ranges[var.index()][1..])? as i64);
        Ok(if data.arbitrary()? { bound } else { !bound })
    }

    pub(super) fn terms(&self, data: &mut Unstructured<'_>) -> Result<Vec<(Var, i64)>> {
        let vars = if data.arbitrary()? { &self.binaries } else { &self.integers };
        let scale = *data.choose(&[1, 1, 1, 1, 1 << 52])?;
        let largest = *data.choose(&[1, 3, 9])?;
        let mut terms = Vec::new();
        for &var in vars {
            if data.ratio(3, 4)? {
                let offset = if scale > 1 { data.int_in_range(0..=1)? } else { 0 };
                terms.push((var, data.int_in_range(-largest..=largest)? * scale + offset));
            }
        }
        Ok(terms)
    }

    pub(super) fn real_terms(&self, data: &mut Unstructured<'_>) -> Result<Vec<(AnyVar, f64)>> {
        let quarter = |&var| Ok((var, f64::from(data.int_in_range(-9..=9)?) / 4.0));
        self.vars.iter().map(quarter).collect()
    }

    /// A constraint that is tight near one of the present solutions.
    fn constraint(&self, data: &mut Unstructured<'_>) -> Result<Constraint> {
        let origin = vec![0.0; self.vars.len()];
        let point = data.choose(&self.solutions).unwrap_or(&origin);
        Ok(match data.int_in_range(0..=7)? {
            0 | 1 => self.clique(data)?,
            2..=4 => {
                let terms = self.terms(data)?;
                let upper = activity(&terms, point) as i64 + data.int_in_range(-1..=2)?;
                Constraint::Linear {
                    terms,
                    lower: upper - data.choose(&[0, 3, 1 << 60, 1 << 60])?,
                    upper,
                }
            }
            5 => {
                let terms = self.real_terms(data)?;
                Constraint::Real { limit: real_activity(&terms, point), terms }
            }
            6 => {
                let length = data.int_in_range(2..=4)?;
                Constraint::Disjunction(
                    (0..length).map(|_| self.bound(data)).collect::<Result<_>>()?,
                )
            }
            _ => {
                let var = *data.choose(&self.vars)?;
                let lower = *data.choose(&self.ranges[var.index()])?;
                Constraint::Implication { condition: self.bound(data)?, var, lower }
            }
        })
    }

    /// At most one, or exactly one, of some literals.
    fn clique(&self, data: &mut Unstructured<'_>) -> Result<Constraint> {
        let (mut terms, mut upper) = (Vec::new(), 1);
        for &var in &self.binaries {
            match data.int_in_range(0..=7)? {
                0..=3 => terms.push((var, 1)),
                4 => {
                    terms.push((var, -1));
                    upper -= 1;
                }
                _ => {}
            }
        }
        Ok(Constraint::Linear { terms, lower: upper - data.int_in_range(0..=1)?, upper })
    }
}
