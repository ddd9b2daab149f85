//! A FlatZinc model with its names resolved. A Boolean is an integer that is 0 or 1.
//!
//! The many built-ins that can be reified come down to five relations. Every other constraint
//! stays a call until it is translated.

use std::sync::Arc;

use crate::error::Fault;
use crate::set::IntSet;

/// A model that has been read.
#[derive(Debug, Default)]
pub struct Model {
    pub(crate) variables: Vec<Variable>,
    pub(crate) statements: Vec<Statement>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) objective: Option<Objective>,
    pub(crate) search: Search,
    /// What was passed over in reading, one sentence each.
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub(crate) domain: IntSet,
    /// Whether MiniZinc introduced it, or a constraint defines it from others.
    pub(crate) is_dependent: bool,
    pub(crate) line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Constant(i64),
    /// An index into the model's variables.
    Variable(usize),
}

/// What a name or an argument stands for.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Scalar(Operand),
    Array(Arc<[Operand]>),
    Set(Arc<IntSet>),
    /// Constants that may be declared, but that no constraint takes.
    Floats,
    Sets,
}

/// A constraint, and the line that it starts on.
#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) constraint: Constraint,
    pub(crate) line: usize,
}

#[derive(Debug)]
pub(crate) enum Constraint {
    Relation(Relation, Control),
    Call(Call),
}

/// When a relation holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Control {
    Always,
    /// If the Boolean is true: half reification.
    If(Operand),
    /// Exactly if the Boolean is true: reification.
    Iff(Operand),
}

#[derive(Debug)]
pub(crate) enum Relation {
    Linear(Linear),
    /// At least one of the literals holds.
    Any(Vec<Literal>),
    All(Vec<Literal>),
    /// An odd number of the literals hold.
    Odd(Vec<Literal>),
    Member(Operand, Arc<IntSet>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    pub(crate) boolean: Operand,
    pub(crate) is_positive: bool,
}

/// `Σ coefficient · operand`, compared with `side`.
#[derive(Debug)]
pub(crate) struct Linear {
    pub(crate) terms: Vec<(i64, Operand)>,
    pub(crate) comparison: Comparison,
    pub(crate) side: i64,
    /// Whether an annotation asks for domain consistency.
    pub(crate) wants_domain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    AtMost,
    Above,
    Equal,
    Different,
}

#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) name: String,
    pub(crate) arguments: Vec<Value>,
}

/// A variable or an array to print with each solution.
#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) name: String,
    /// The first and the last index of each dimension. A lone variable has none.
    pub(crate) dimensions: Vec<(i64, i64)>,
    pub(crate) operands: Arc<[Operand]>,
    pub(crate) is_boolean: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub(crate) operand: Operand,
    pub(crate) is_maximised: bool,
}

/// What the annotations of the solve item ask for.
#[derive(Debug, Default)]
pub(crate) struct Search {
    /// Each is finished before the next begins.
    pub(crate) branchings: Vec<Branching>,
    pub(crate) warm_start: Vec<(Operand, i64)>,
    /// The variables that `relax_and_reconstruct` names.
    pub(crate) relaxed: Vec<Operand>,
}

#[derive(Debug)]
pub(crate) struct Branching {
    pub(crate) operands: Arc<[Operand]>,
    pub(crate) variable_choice: VariableChoice,
    pub(crate) value_choice: ValueChoice,
}

/// MiniZinc's variable choices, by their own names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VariableChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    Occurrence,
    MostConstrained,
    MaxRegret,
    DomWDeg,
    Impact,
    RandomOrder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueChoice {
    Assign(Pick),
    Exclude(Pick),
    LowerHalf,
    UpperHalf,
    RandomHalf,
    /// The values before the first hole, or else the lower half.
    FirstInterval,
}

/// One of the values that a variable has left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pick {
    Min,
    Max,
    /// The nearest to the mean of the bounds.
    Middle,
    Median,
    Random,
}

impl Operand {
    pub(crate) fn constant(self) -> Result<i64, Fault> {
        match self {
            Self::Constant(value) => Ok(value),
            Self::Variable(_) => Err(Fault::Expected("a constant, not a variable")),
        }
    }

    pub(crate) fn variable(self) -> Option<usize> {
        match self {
            Self::Constant(_) => None,
            Self::Variable(index) => Some(index),
        }
    }
}

impl Value {
    pub(crate) fn scalar(&self) -> Result<Operand, Fault> {
        match self {
            Self::Scalar(operand) => Ok(*operand),
            _ => Err(self.mismatch("an integer or a Boolean")),
        }
    }

    pub(crate) fn array(&self) -> Result<&Arc<[Operand]>, Fault> {
        match self {
            Self::Array(operands) => Ok(operands),
            _ => Err(self.mismatch("an array of integers or Booleans")),
        }
    }

    pub(crate) fn set(&self) -> Result<&Arc<IntSet>, Fault> {
        match self {
            Self::Set(set) => Ok(set),
            _ => Err(self.mismatch("a constant set of integers")),
        }
    }

    pub(crate) fn constant(&self) -> Result<i64, Fault> {
        self.scalar()?.constant()
    }

    pub(crate) fn constants(&self) -> Result<Vec<i64>, Fault> {
        self.array()?.iter().map(|operand| operand.constant()).collect()
    }

    fn mismatch(&self, expected: &'static str) -> Fault {
        if matches!(self, Self::Floats) { Fault::Float } else { Fault::Expected(expected) }
    }
}

/// The arguments of a call that takes `N`.
pub(crate) fn exactly<const N: usize, T>(arguments: &[T]) -> Result<&[T; N], Fault> {
    let found = arguments.len();
    arguments.try_into().map_err(|_| Fault::Count { what: "arguments", expected: N, found })
}

impl Control {
    /// Whether the relation holds in every solution.
    pub(crate) fn is_required(self) -> bool {
        matches!(
            self,
            Self::Always | Self::If(Operand::Constant(1)) | Self::Iff(Operand::Constant(1))
        )
    }
}

impl Comparison {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::AtMost => Self::Above,
            Self::Above => Self::AtMost,
            Self::Equal => Self::Different,
            Self::Different => Self::Equal,
        }
    }
}

impl Linear {
    /// `left - right`, compared with `side`.
    pub(crate) fn difference(
        left: Operand,
        right: Operand,
        comparison: Comparison,
        side: i64,
    ) -> Self {
        Self { terms: vec![(1, left), (-1, right)], comparison, side, wants_domain: false }
    }

    /// The terms that have a variable, as its coefficient and its index.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (i64, usize)> {
        self.terms.iter().filter_map(|&(weight, operand)| Some((weight, operand.variable()?)))
    }
}

impl Model {
    /// The operand, if it can only be 0 or 1.
    pub(crate) fn boolean(&self, operand: Operand) -> Result<Operand, Fault> {
        let ends = match operand {
            Operand::Constant(value) => Some((value, value)),
            Operand::Variable(index) => self.variables[index].domain.ends(),
        };
        let is_boolean = ends.is_none_or(|(least, greatest)| least >= 0 && greatest <= 1);
        if is_boolean { Ok(operand) } else { Err(Fault::Expected("a Boolean")) }
    }

    /// The operands that are printed, optimised or named by a search annotation.
    pub(crate) fn visible_operands(&self) -> impl Iterator<Item = Operand> {
        let printed = self.outputs.iter().map(|output| &output.operands);
        let searched = self.search.branchings.iter().map(|branching| &branching.operands);
        let listed = printed.chain(searched).flat_map(|operands| operands.iter().copied());
        listed.chain(self.objective.map(|objective| objective.operand))
    }

    /// By variable, how often it stands in a constraint.
    pub(crate) fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0_u32; self.variables.len()];
        for statement in &self.statements {
            statement.constraint.for_each_operand(|operand| {
                if let Some(index) = operand.variable() {
                    degrees[index] = degrees[index].saturating_add(1);
                }
            });
        }
        degrees
    }
}

impl Relation {
    pub(crate) fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Self::Linear(linear) => linear.terms.iter().for_each(|term| visit(term.1)),
            Self::Any(literals) | Self::All(literals) | Self::Odd(literals) => {
                literals.iter().for_each(|literal| visit(literal.boolean));
            }
            Self::Member(operand, _) => visit(*operand),
        }
    }
}

impl Constraint {
    pub(crate) fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Self::Relation(relation, control) => {
                if let Control::If(boolean) | Control::Iff(boolean) = *control {
                    visit(boolean);
                }
                relation.for_each_operand(visit);
            }
            Self::Call(call) => {
                for argument in &call.arguments {
                    match argument {
                        Value::Scalar(operand) => visit(*operand),
                        Value::Array(operands) => operands.iter().copied().for_each(&mut visit),
                        Value::Set(_) | Value::Floats | Value::Sets => {}
                    }
                }
            }
        }
    }
}
