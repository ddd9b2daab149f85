//! The order of decisions that the search annotations ask for.
//!
//! The engine's domains are intervals. The holes that count here are the values whose literals
//! exist and are false.

use std::iter::successors;

use cp_engine::{Bound, Node};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::Error;
use crate::model::{Branching, Model, Operand, Pick, ValueChoice, VariableChoice};
use crate::translate::{Base, Builder, Term};

/// A variable up to this wide gets a literal for each value if a value inside it may be chosen. A
/// wider one is split at the value instead.
const WIDEST_BY_VALUE: i64 = 256;

pub(super) struct Order {
    candidates: Vec<Candidate>,
    stages: Vec<Stage>,
    /// The candidates before this one were fixed at the last call.
    first_open: usize,
    /// The depth and the conflicts at the last call.
    last_node: (usize, u64),
    random: Xoshiro256PlusPlus,
}

/// The part of the candidates that one annotation names.
struct Stage {
    /// The first candidate of the next stage.
    end: usize,
    variable_choice: VariableChoice,
    value_choice: ValueChoice,
}

struct Candidate {
    term: Term,
    /// The values that have a literal, in order.
    literals: Vec<(i64, Bound)>,
    /// In how many constraints it stands.
    degree: u32,
}

impl Order {
    /// The order of a model that has search annotations.
    pub(super) fn new(
        model: &Model,
        builder: &mut Builder,
        seed: u64,
    ) -> Result<Option<Self>, Error> {
        if model.search.branchings.is_empty() {
            return Ok(None);
        }
        let (degrees, mut candidates, mut stages) = (model.degrees(), Vec::new(), Vec::new());
        for &Branching { ref operands, variable_choice, value_choice } in &model.search.branchings {
            for index in operands.iter().filter_map(|operand| operand.variable()) {
                let term = builder.term(Operand::Variable(index));
                let literals = value_literals(builder, term, value_choice)?;
                candidates.push(Candidate { term, literals, degree: degrees[index] });
            }
            stages.push(Stage { end: candidates.len(), variable_choice, value_choice });
        }
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Ok(Some(Self { candidates, stages, first_open: 0, last_node: (0, 0), random }))
    }

    pub(super) fn decide(&mut self, node: &Node<'_>) -> Option<Bound> {
        let (depth, conflicts) =
            std::mem::replace(&mut self.last_node, (node.depth(), node.conflicts()));
        if node.depth() != depth + 1 || node.conflicts() != conflicts {
            self.first_open = 0;
        }
        let is_fixed = |candidate: &&Candidate| candidate.term.width(node) == 0;
        self.first_open += self.candidates[self.first_open..].iter().take_while(is_fixed).count();
        let stage =
            self.stages.get(self.stages.partition_point(|stage| stage.end <= self.first_open))?;
        let mut open = self.candidates[self.first_open..stage.end]
            .iter()
            .filter(|candidate| !is_fixed(candidate));
        let chosen = match stage.variable_choice {
            VariableChoice::InputOrder => open.next()?,
            choice => {
                let ranked = open
                    .map(|candidate| (candidate.rank(choice, node, &mut self.random), candidate));
                ranked.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1
            }
        };
        Some(chosen.decision(stage.value_choice, node, &mut self.random))
    }
}

/// The values of a term that have a literal, after making those that the choice needs.
fn value_literals(
    builder: &mut Builder,
    term: Term,
    choice: ValueChoice,
) -> Result<Vec<(i64, Bound)>, Error> {
    let Base::Var(var) = term.base else { return Ok(Vec::new()) };
    if let ValueChoice::Assign(pick) | ValueChoice::Exclude(pick) = choice
        && !matches!(pick, Pick::Min | Pick::Max)
        && term.width(&builder.engine) <= WIDEST_BY_VALUE
    {
        builder.values(term).try_for_each(|value| builder.equals(term, value).map(drop))?;
    }
    let shifted = |(value, literal): (i64, Bound)| (value.saturating_add(term.offset), literal);
    let mut literals: Vec<_> = builder.engine.value_literals(var).map(shifted).collect();
    literals.sort_unstable_by_key(|entry| entry.0);
    Ok(literals)
}

impl Candidate {
    /// The candidate of the least rank is chosen, and the first of several.
    fn rank(&self, choice: VariableChoice, node: &Node<'_>, random: &mut impl Rng) -> (i64, f64) {
        let (term, degree) = (self.term, f64::from(self.degree));
        match choice {
            VariableChoice::InputOrder => (0, 0.0),
            VariableChoice::FirstFail => (self.size(node), 0.0),
            VariableChoice::AntiFirstFail => (-self.size(node), 0.0),
            VariableChoice::Smallest => (term.lower(node), 0.0),
            VariableChoice::Largest => ((-term).lower(node), 0.0),
            VariableChoice::Occurrence => (0, -degree),
            VariableChoice::MostConstrained => (self.size(node), -degree),
            VariableChoice::MaxRegret => (term.lower(node) - self.nth_value(1, node), 0.0),
            // Activity counts recent conflicts, as the weights of the constraints would.
            VariableChoice::DomWDeg => {
                (0, self.size(node) as f64 / (1.0 + node.activity(term.var())))
            }
            VariableChoice::Impact => (0, -node.activity(term.var())),
            VariableChoice::RandomOrder => (0, random.random()),
        }
    }

    /// The holes strictly between the bounds, in order.
    fn holes(&self, node: &Node<'_>) -> impl Iterator<Item = i64> {
        let (lower, upper) = (self.term.lower(node), self.term.upper(node));
        let above = &self.literals[self.literals.partition_point(|entry| entry.0 <= lower)..];
        let inside = above.iter().take_while(move |entry| entry.0 < upper);
        inside.filter(|entry| node.is_true(!entry.1)).map(|entry| entry.0)
    }

    fn size(&self, node: &Node<'_>) -> i64 {
        self.term.width(node).saturating_add(1) - self.holes(node).count() as i64
    }

    /// The value that has `place` others below it.
    fn nth_value(&self, place: i64, node: &Node<'_>) -> i64 {
        let start = self.term.lower(node) + place;
        self.holes(node).fold(start, |value, hole| value + i64::from(hole <= value))
    }

    fn pick(&self, pick: Pick, node: &Node<'_>, random: &mut impl Rng) -> i64 {
        match pick {
            Pick::Min => self.term.lower(node),
            Pick::Max => self.term.upper(node),
            Pick::Median => self.nth_value((self.size(node) - 1) / 2, node),
            Pick::Random => self.nth_value(random.random_range(0..self.size(node)), node),
            Pick::Middle => {
                let holes: Vec<i64> = self.holes(node).collect();
                let outwards = |from: i64, step: i64| {
                    let mut values = successors(Some(from), |value| Some(value + step));
                    values.find(|value| holes.binary_search(value).is_err()).unwrap_or(from)
                };
                let (below, above) =
                    (outwards(self.middle(node), -1), outwards(self.middle(node) + 1, 1));
                let is_nearer_below =
                    below - self.term.lower(node) >= self.term.upper(node) - above;
                if is_nearer_below { below } else { above }
            }
        }
    }

    /// The last value of the lower half.
    fn middle(&self, node: &Node<'_>) -> i64 {
        self.term.lower(node) + self.term.width(node) / 2
    }

    fn decision(&self, choice: ValueChoice, node: &Node<'_>, random: &mut impl Rng) -> Bound {
        let at_most = |value: i64| !self.term.threshold(value + 1);
        match choice {
            ValueChoice::Assign(pick) => self.towards(self.pick(pick, node, random), node),
            ValueChoice::Exclude(pick) => !self.towards(self.pick(pick, node, random), node),
            ValueChoice::RandomHalf if random.random() => !at_most(self.middle(node)),
            ValueChoice::LowerHalf | ValueChoice::RandomHalf => at_most(self.middle(node)),
            ValueChoice::UpperHalf => !at_most(self.middle(node)),
            ValueChoice::FirstInterval => {
                at_most(self.holes(node).next().map_or(self.middle(node), |hole| hole - 1))
            }
        }
    }

    /// The literal that the term takes a value, or failing that a bound at the value.
    fn towards(&self, value: i64, node: &Node<'_>) -> Bound {
        if value == self.term.upper(node) {
            return self.term.threshold(value);
        }
        match self.literals.binary_search_by_key(&value, |entry| entry.0) {
            Ok(index) if value > self.term.lower(node) => self.literals[index].1,
            _ => !self.term.threshold(value + 1),
        }
    }
}
