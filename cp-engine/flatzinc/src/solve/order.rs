//! The order of decisions that the search annotations ask for.
//!
//! The engine's domains are intervals. The holes that count here are those of the declared domain,
//! and the values whose literals exist and are false.

use cp_engine::{Bound, Node};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::Error;
use crate::model::{Branching, Model, Operand, Pick, ValueChoice, VariableChoice};
use crate::set::IntSet;
use crate::translate::{Base, Builder, Term};

/// A variable with up to this many values gets a literal for each, if a value between its bounds may
/// be chosen. A larger domain is split at the value instead.
const MOST_LITERALS: usize = 256;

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
    /// Disjoint, and in order.
    stretches: Vec<Stretch>,
    /// In how many constraints it stands.
    degree: u32,
}

/// Values that may be a hole.
struct Stretch {
    first: i64,
    last: i64,
    /// The literal of a single value. A hole of the declared domain has none.
    literal: Option<Bound>,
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
                let domain = &model.variables[index].domain;
                let stretches = stretches(builder, term, domain, value_choice)?;
                candidates.push(Candidate { term, stretches, degree: degrees[index] });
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

/// The stretches of a term, after making the literals that the choice needs.
fn stretches(
    builder: &mut Builder,
    term: Term,
    domain: &IntSet,
    choice: ValueChoice,
) -> Result<Vec<Stretch>, Error> {
    let Base::Var(var) = term.base else { return Ok(Vec::new()) };
    let (lower, upper) = builder.values(term).into_inner();
    let domain = domain.within(lower, upper);
    if let ValueChoice::Assign(pick) | ValueChoice::Exclude(pick) = choice
        && !matches!(pick, Pick::Min | Pick::Max)
        && domain.runs().flatten().nth(MOST_LITERALS).is_none()
    {
        domain.runs().flatten().try_for_each(|value| builder.equals(term, value).map(drop))?;
    }
    let values = builder.engine.value_literals(var).filter_map(|(value, literal)| {
        let value = value.saturating_add(term.offset);
        domain.contains(value).then_some(Stretch {
            first: value,
            last: value,
            literal: Some(literal),
        })
    });
    let gaps = domain.complement().within(lower, upper);
    let gaps =
        gaps.runs().map(|gap| Stretch { first: *gap.start(), last: *gap.end(), literal: None });
    let mut stretches: Vec<_> = values.chain(gaps).collect();
    stretches.sort_unstable_by_key(|stretch| stretch.first);
    Ok(stretches)
}

impl Stretch {
    fn size(&self) -> i64 {
        self.last - self.first + 1
    }

    /// The value itself, or `beyond` if the stretch has it.
    fn avoid(&self, value: i64, beyond: i64) -> i64 {
        if (self.first..=self.last).contains(&value) { beyond } else { value }
    }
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
    fn holes(&self, node: &Node<'_>) -> impl DoubleEndedIterator<Item = &Stretch> {
        let (lower, upper) = (self.term.lower(node), self.term.upper(node));
        let above =
            &self.stretches[self.stretches.partition_point(|stretch| stretch.first <= lower)..];
        let inside = &above[..above.partition_point(|stretch| stretch.last < upper)];
        inside.iter().filter(|stretch| stretch.literal.is_none_or(|literal| node.is_true(!literal)))
    }

    fn size(&self, node: &Node<'_>) -> i64 {
        self.term.width(node).saturating_add(1) - self.holes(node).map(Stretch::size).sum::<i64>()
    }

    /// The value that has `place` others below it.
    fn nth_value(&self, place: i64, node: &Node<'_>) -> i64 {
        let skip =
            |value, hole: &Stretch| if hole.first <= value { value + hole.size() } else { value };
        self.holes(node).fold(self.term.lower(node) + place, skip)
    }

    fn pick(&self, pick: Pick, node: &Node<'_>, random: &mut impl Rng) -> i64 {
        match pick {
            Pick::Min => self.term.lower(node),
            Pick::Max => self.term.upper(node),
            Pick::Median => self.nth_value((self.size(node) - 1) / 2, node),
            Pick::Random => self.nth_value(random.random_range(0..self.size(node)), node),
            Pick::Middle => {
                let middle = self.middle(node);
                let below =
                    self.holes(node).rfold(middle, |value, hole| hole.avoid(value, hole.first - 1));
                let above = self
                    .holes(node)
                    .fold(middle + 1, |value, hole| hole.avoid(value, hole.last + 1));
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
                at_most(self.holes(node).next().map_or(self.middle(node), |hole| hole.first - 1))
            }
        }
    }

    /// The literal that the term takes a value, or failing that a bound at the value.
    fn towards(&self, value: i64, node: &Node<'_>) -> Bound {
        if value == self.term.upper(node) {
            return self.term.threshold(value);
        }
        let found = self.stretches.binary_search_by_key(&value, |stretch| stretch.first).ok();
        let literal = found.and_then(|index| self.stretches[index].literal);
        literal.filter(|_| value > self.term.lower(node)).unwrap_or(!self.term.threshold(value + 1))
    }
}
