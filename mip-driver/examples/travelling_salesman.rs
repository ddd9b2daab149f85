//! The shortest round trip through some cities, with subtours ruled out lazily.
//!
//! The model says only that two roads meet at each city, which also allows several separate loops.
//! A row against each possible loop would be exponentially many, so a callback adds those that occur.
//!
//! `cargo run --release --example travelling_salesman -- 80` solves a tour of 80 cities.

use std::error::Error;

use mip_driver::{
    Event, Expression, Model, Options, Outcome, Point, Relation, Sense, Solver, Variable,
};

const DEFAULT_CITIES: usize = 60;

/// A road between two cities, and whether the tour takes it.
struct Road {
    ends: [usize; 2],
    is_taken: Variable,
}

/// Cities spread irregularly over a square.
fn place_cities(count: usize) -> Vec<(f64, f64)> {
    let coordinate =
        |city: usize, prime: f64| ((city * city) as f64 * prime.sqrt()).fract() * 1000.0;
    (0..count).map(|city| (coordinate(city, 2.0), coordinate(city, 3.0))).collect()
}

fn distance(from: (f64, f64), to: (f64, f64)) -> f64 {
    (from.0 - to.0).hypot(from.1 - to.1).round()
}

fn shortest_tour(cities: &[(f64, f64)]) -> Result<(Vec<Road>, Outcome), Box<dyn Error>> {
    let (mut model, mut roads, mut length) = (Model::new(), Vec::new(), Expression::default());
    for to in 0..cities.len() {
        for from in 0..to {
            let is_taken = model.add_binary(&format!("road_{from}_{to}"))?;
            length += distance(cities[from], cities[to]) * is_taken;
            roads.push(Road { ends: [from, to], is_taken });
        }
    }
    model.set_objective(Sense::Minimize, length)?;
    for city in 0..cities.len() {
        let meeting = roads.iter().filter(|road| road.ends.contains(&city));
        let taken: Expression = meeting.map(|road| road.is_taken).sum();
        model.add_row(&format!("visit_{city}"), taken.equal_to(2.0))?;
    }

    // The same rows serve twice: they must hold for solutions, and they tighten fractional points.
    let against_subtours = |point: &Point<'_>| subtour_rows(cities.len(), &roads, point);
    let outcome = Solver::new(&model, &Options::new())
        .lazy_rows(against_subtours)
        .user_cuts(against_subtours)
        .on_event(|event| {
            if let Event::Incumbent { solution, finder, .. } = event {
                println!("length {}, found by {finder}", solution.objective());
            }
        })
        .solve()?;
    Ok((roads, outcome))
}

/// If the roads in use split the cities into groups, a row for each group: it has fewer inner roads
/// than cities.
fn subtour_rows(city_count: usize, roads: &[Road], point: &Point<'_>) -> Vec<Relation> {
    let mut group_of: Vec<usize> = (0..city_count).collect();
    for road in roads.iter().filter(|road| point[road.is_taken] > 1e-6) {
        let [kept, merged] = road.ends.map(|city| group_of[city]);
        group_of.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
    }
    let row = |group: usize| {
        let size = group_of.iter().filter(|&&other| other == group).count();
        let inner = roads.iter().filter(|road| road.ends.map(|city| group_of[city]) == [group; 2]);
        (0 < size && size < city_count)
            .then(|| inner.map(|road| road.is_taken).sum::<Expression>().at_most(size as f64 - 1.0))
    };
    (0..city_count).filter_map(row).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let count = std::env::args().nth(1).map_or(Ok(DEFAULT_CITIES), |text| text.parse())?;
    let (roads, outcome) = shortest_tour(&place_cities(count))?;
    println!("{} after {} nodes", outcome.status, outcome.statistics.nodes);
    if let Some(tour) = outcome.solution {
        let taken = roads.iter().filter(|road| tour[road.is_taken] == 1.0);
        println!("roads: {:?}", taken.map(|road| road.ends).collect::<Vec<_>>());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Held and Karp's table of the shortest paths from city 0, by the cities visited and the last.
    fn by_dynamic_programming(cities: &[(f64, f64)]) -> f64 {
        let count = cities.len();
        let mut shortest = vec![vec![f64::INFINITY; count]; 1 << count];
        shortest[0][0] = 0.0;
        for visited in 0..1 << count {
            for next in (0..count).filter(|next| visited >> next & 1 == 0) {
                let via =
                    |last: usize| shortest[visited][last] + distance(cities[last], cities[next]);
                shortest[visited | 1 << next][next] =
                    (0..count).map(via).fold(f64::INFINITY, f64::min);
            }
        }
        shortest[(1 << count) - 1][0]
    }

    #[test]
    fn the_tour_is_as_short_as_dynamic_programming_finds() {
        let mut lazy_rows = 0;
        for cities in place_cities(120).chunks(12) {
            let (_, outcome) = shortest_tour(cities).unwrap();
            assert_eq!(outcome.objective(), Some(by_dynamic_programming(cities)));
            lazy_rows += outcome.statistics.counters.get("lazy.rows").unwrap_or(&0);
        }
        assert!(lazy_rows > 0);
    }
}
