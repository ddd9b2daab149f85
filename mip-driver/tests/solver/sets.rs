//! Branching on long rows of which one binary is chosen, and on sets that overlap.

use mip_driver::{Expression, Model, Rapid, Sense, SosKind, VariableKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{Known, bare, counter, options, sum};

/// Each plant runs at one level, or at none if `may_rest`. Together they must make an amount, at costs
/// that grow with the square of the level. Dynamic programming gives the optimum.
fn plants(seed: u64, may_rest: bool) -> Known {
    const AMOUNT: usize = 1_001;
    let (random, mut model) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let (mut made, mut cost) = (Expression::default(), Expression::default());
    let mut least = [f64::INFINITY; AMOUNT + 1];
    least[0] = 0.0;
    for _ in 0..5 {
        let (size, price): (usize, u32) = (random.random_range(9..30), random.random_range(5..9));
        let mut next = if may_rest { least } else { [f64::INFINITY; AMOUNT + 1] };
        let mut chosen = Expression::default();
        for level in 1..25 {
            let (choice, amount) = (model.add_binary("").unwrap(), size * level as usize);
            let paid = f64::from(price * level * level + random.random_range(0..100));
            chosen += choice;
            made += amount as f64 * choice;
            cost += paid * choice;
            (amount..=AMOUNT).for_each(|to| next[to] = next[to].min(least[to - amount] + paid));
        }
        model.add_row("", chosen.between(f64::from(!may_rest), 1.0)).unwrap();
        least = next;
    }
    model.add_row("", made.equal_to(AMOUNT as f64)).unwrap();
    model.set_objective(Sense::Minimize, cost).unwrap();
    Known { model, optimum: Some(least[AMOUNT]).filter(|cost| cost.is_finite()) }
}

#[test]
fn branching_on_sets_finds_the_optimum_of_dynamic_programming() {
    for may_rest in [false, true] {
        let outcomes =
            (0..25).map(|seed| plants(seed, may_rest).prove(&bare(&[]).rapid(Rapid::Off)));
        assert!(outcomes.map(|outcome| counter(&outcome, "branching.sets")).sum::<u64>() > 0);
    }
}

/// The pairs are the edges of a graph, so the optimum is its heaviest independent set. Every other
/// amount is semi-continuous as well.
#[test]
fn pairs_that_share_their_members_give_the_optimum_of_enumeration() {
    for seed in 0..20 {
        let (random, mut model) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
        let kinds = [(VariableKind::Continuous, 0.0), (VariableKind::SemiContinuous, 0.5)];
        let add = |(kind, lower)| model.add_variable("", kind, lower, 1.0).unwrap();
        let amounts: Vec<_> = kinds.into_iter().cycle().take(12).map(add).collect();
        let prices = [(); 12].map(|()| f64::from(random.random_range(1..50)));
        let pairs = (0..12).flat_map(|second| (0..second).map(move |first| (first, second)));
        let pairs: Vec<_> = pairs.filter(|_| random.random_bool(0.4)).collect();
        for &(first, second) in &pairs {
            let members = [(amounts[first], 1.0), (amounts[second], 2.0)];
            model.add_sos("", SosKind::One, members).unwrap();
        }
        model.set_objective(Sense::Maximize, sum(amounts.into_iter().zip(prices))).unwrap();
        let is_allowed = |set: &u32| pairs.iter().all(|&(a, b)| set >> a & set >> b & 1 == 0);
        let worth = |set: u32| (0..12).map(|at| prices[at] * f64::from(set >> at & 1)).sum();
        let optimum = (0..1 << 12).filter(is_allowed).map(worth).reduce(f64::max);
        let known = Known { model, optimum };
        [options(&[]), bare(&[])].iter().for_each(|options| _ = known.prove(options));
    }
}
