//! A propagator of the user's own, with state that backtracking restores.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use cp_engine::{
    Bound, Engine, Explanation, Expression, Failure, Inference, Limits, Propagator, Status,
    Trailed, Var,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// An odd number of the binaries is 1.
struct Odd {
    bits: Vec<Var>,
    /// The bits before this index are fixed, and `ones` of them are 1.
    counted: Trailed,
    ones: Trailed,
    /// Shows the test the value of `counted` at the start of the last call.
    resumed_at: Arc<AtomicI64>,
}

fn add_odd(engine: &mut Engine, bits: Vec<Var>) -> Arc<AtomicI64> {
    let (counted, ones, resumed_at) =
        (engine.new_trailed(0), engine.new_trailed(0), Arc::default());
    engine
        .add_propagator(Odd { bits, counted, ones, resumed_at: Arc::clone(&resumed_at) })
        .unwrap();
    resumed_at
}

impl Propagator for Odd {
    fn watches(&self) -> Vec<Var> {
        self.bits.iter().flat_map(|&bit| [bit, -bit]).collect()
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let (mut counted, mut ones) = (inference.get(self.counted), inference.get(self.ones));
        self.resumed_at.store(counted, Ordering::Relaxed);
        while let Some(&bit) = self.bits.get(counted as usize)
            && inference.lower(bit) == inference.upper(bit)
        {
            (counted, ones) = (counted + 1, ones + inference.lower(bit));
        }
        inference.set(self.counted, counted);
        inference.set(self.ones, ones);
        match self.bits[counted as usize..] {
            [] if ones % 2 == 0 => Err(inference.fail()),
            [last] => {
                inference.infer(if ones % 2 == 0 { last.at_least(1) } else { last.at_most(0) })
            }
            _ => Ok(()),
        }
    }

    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        for &bit in &self.bits[..self.bits.len() - usize::from(bound.is_some())] {
            let is_one = explanation.lower(bit) == 1;
            explanation.add(if is_one { bit.at_least(1) } else { bit.at_most(0) });
        }
    }
}

#[test]
fn trailed_state_is_that_of_the_common_ancestor_after_a_switch() {
    let mut engine = Engine::new();
    let [a, b, c, last] = [(); 4].map(|()| engine.new_binary());
    let resumed_at = add_odd(&mut engine, vec![a, b, c, last]);
    engine.switch_to(&[a.at_least(1), b.at_least(1), c.at_least(1)]).unwrap();
    assert_eq!(engine.upper(last), Some(0));
    engine.switch_to(&[a.at_least(1), b.at_most(0)]).unwrap();
    assert_eq!(resumed_at.load(Ordering::Relaxed), 1);
    engine.descend(c.at_least(1)).unwrap();
    assert_eq!(engine.lower(last), Some(1));
}

#[test]
fn systems_of_parity_constraints_have_the_optimum_of_enumeration() {
    const BITS: usize = 12;
    let mut infeasible = 0;
    for seed in 0..60 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let masks: Vec<u32> =
            (0..4 + seed % 10).map(|_| random.random_range(1..1 << BITS)).collect();
        let costs: [i64; BITS] = [(); BITS].map(|()| random.random_range(-9..=20));
        let members = |mask: u32| (0..BITS).filter(move |bit| mask >> bit & 1 == 1);
        let solutions =
            (0..1 << BITS).filter(|x| masks.iter().all(|m| (m & x).count_ones() % 2 == 1));
        let optimum = solutions.map(|x| members(x).map(|bit| costs[bit]).sum()).min();

        let mut engine = Engine::new();
        let terms = costs.map(|cost: i64| (engine.new_binary(), cost));
        for &mask in &masks {
            add_odd(&mut engine, members(mask).map(|bit| terms[bit].0).collect());
        }
        let cost: Expression = terms.iter().map(|&(bit, cost)| cost * bit).sum();
        let outcome =
            engine.solver().limits(Limits::new().conflicts(100_000)).minimize(cost).unwrap();
        assert_eq!(outcome.status, optimum.map_or(Status::Infeasible, |_| Status::Solved));
        assert_eq!(outcome.solution.map(|best| best.objective()), optimum, "seed {seed}");
        infeasible += usize::from(optimum.is_none());
    }
    assert!(infeasible > 0);
}
