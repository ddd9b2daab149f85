//! Deciding whether the members that are on can hold together, by the cheapest means that tells.
//!
//! The relaxation and the engine keep their state from test to test, and say which members their
//! proofs use. A whole solve starts afresh and names none, but has presolve, cuts and heuristics.

use super::cores::Cores;
use super::farkas_lp::FarkasLp;
use super::{Answer, Part};
use crate::control::{Options, Status, Stop};
use crate::model::Model;

/// One unit of effort: enough nodes for a test that is easy.
const NODES_PER_EFFORT: u64 = 200;

/// The relaxation of an integer program gets these iterations for each node that a solve gets, and
/// the engine this work. The three then take times of the same order.
const ITERATIONS_PER_NODE: u64 = 50;
const ENGINE_WORK_PER_NODE: u64 = 200_000;

/// The engine gets no more than this for each node and entry. In a tiny part it may creep along an
/// unbounded integer, where a solve decides at once.
const ENGINE_WORK_PER_ENTRY: u64 = 100;

/// The effort of the relaxation and of the engine before a solve that has no limit.
const OPENING_EFFORT: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// The first test, of the whole model.
    Unlimited,
    Limited(u64),
}

/// The options and the clock that all the solves of one explanation share.
pub(super) struct Context<'a> {
    pub(super) options: &'a Options,
    pub(super) stop: Stop,
}

impl<'a> Context<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, stop: options.start_clock() }
    }

    /// Looks for a solution of a model that has no objective, in the time that is left. Returns the
    /// point, if there is one, and the nodes that it took.
    pub(super) fn solve(
        &self,
        model: &Model,
        node_limit: Option<u64>,
    ) -> Result<(Option<Vec<f64>>, u64), Status> {
        let Options { time_limit, seed, rapid, interrupt, tuning, .. } = self.options.clone();
        let time_limit = time_limit.map(|limit| limit.saturating_sub(self.stop.elapsed()));
        // The many small tests are over before a second thread could help.
        let threads = if node_limit.is_some() { Some(1) } else { self.options.threads };
        let options = Options {
            time_limit,
            node_limit,
            threads,
            seed,
            rapid,
            interrupt,
            tuning,
            ..Options::new()
        };
        let outcome = model.solve(&options).or(Err(Status::NumericalTrouble))?;
        match outcome.solution {
            None if outcome.status != Status::Infeasible => Err(outcome.status),
            found => Ok((found.map(|solution| solution.values), outcome.statistics.nodes)),
        }
    }
}

pub(super) struct Trials {
    pub(super) part: Part,
    relaxation: Option<FarkasLp>,
    cores: Option<Cores>,
    /// One unit of effort. It grows to what the proof for the whole model took.
    nodes: u64,
    /// Whether the whole model's relaxation is infeasible by far less than the tolerances.
    pub(super) is_marginal: bool,
    /// Whether it is infeasible by no more than the tolerances.
    pub(super) is_slight: bool,
}

impl Trials {
    pub(super) fn new(part: Part) -> Self {
        let (relaxation, cores, nodes) = (None, None, NODES_PER_EFFORT);
        Self { part, relaxation, cores, nodes, is_marginal: false, is_slight: false }
    }

    pub(super) fn replace_part(&mut self, part: Part) {
        (self.part, self.relaxation, self.cores) = (part, None, None);
    }

    pub(super) fn run(&mut self, effort: Effort, context: &Context<'_>) -> Answer {
        let units = if let Effort::Limited(units) = effort { units } else { OPENING_EFFORT };
        let nodes = units.saturating_mul(self.nodes);
        let mut answer = self.ask_relaxation(effort, nodes, &context.stop);
        if matches!(answer, Answer::Unknown(_)) && !self.part.is_linear() && !context.stop.is_due()
        {
            let cores =
                match self.cores.take().map_or_else(|| Cores::new(&self.part, &context.stop), Ok) {
                    Ok(cores) => self.cores.insert(cores),
                    Err(status) => return Answer::Unknown(status),
                };
            let entries = self.part.model().nonzero_count() as u64;
            let work =
                nodes.saturating_mul(ENGINE_WORK_PER_NODE.min(ENGINE_WORK_PER_ENTRY * entries));
            answer = cores.test(&self.part, work, &context.stop);
        }
        match (answer, context.stop.reason()) {
            (Answer::Unknown(_), Some(status)) => Answer::Unknown(status),
            (Answer::Unknown(_), None) => {
                self.ask_solver((effort != Effort::Unlimited).then_some(nodes), context)
            }
            (answer, _) => answer,
        }
    }

    fn ask_relaxation(&mut self, effort: Effort, nodes: u64, stop: &Stop) -> Answer {
        let part = &self.part;
        let relaxation = self.relaxation.get_or_insert_with(|| FarkasLp::new(part));
        let iterations =
            if part.is_linear() { u64::MAX } else { nodes.saturating_mul(ITERATIONS_PER_NODE) };
        match relaxation.test(part, iterations, stop) {
            Answer::Infeasible(proof) if effort == Effort::Unlimited => {
                let sturdiest = relaxation.sturdiest_proof(part, stop);
                self.is_marginal = sturdiest.is_none() && part.is_linear() && !stop.is_due();
                let (widening, proof) = sturdiest.unwrap_or((0.0, proof));
                self.is_slight = widening < 1.0 && !stop.is_due();
                Answer::Infeasible(proof)
            }
            answer => answer,
        }
    }

    fn ask_solver(&mut self, node_limit: Option<u64>, context: &Context<'_>) -> Answer {
        match context.solve(self.part.model(), node_limit) {
            Ok((Some(point), _)) => Answer::Feasible(point),
            // It is the same simplex that has just found no strict proof.
            Ok((None, _)) if node_limit.is_some() && self.part.is_linear() => {
                Answer::Unknown(Status::NumericalTrouble)
            }
            Ok((None, nodes)) => {
                if node_limit.is_none() {
                    self.nodes = self.nodes.max(nodes);
                }
                Answer::Infeasible(self.part.on().collect())
            }
            Err(status) => Answer::Unknown(status),
        }
    }
}
