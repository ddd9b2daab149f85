//! A short tour to start from: nearest neighbours, improved by 2-opt and Or-opt moves. It knows the
//! costs alone, so the search takes it as a hint and repairs it where other constraints object.

/// Each round is quadratic, and few tours need more.
const MOST_ROUNDS: usize = 30;

/// The most nodes that one Or-opt move takes elsewhere.
const LONGEST_MOVE: usize = 3;

/// The nodes in the order of a short tour, with node 0 at both ends.
pub(super) fn short_tour(count: usize, cost: impl Fn(usize, usize) -> i64) -> Vec<usize> {
    let mut tour: Vec<usize> = (0..count).chain([0]).collect();
    for place in 1..count {
        let nearest = (place..count).min_by_key(|&other| cost(tour[place - 1], tour[other]));
        tour.swap(place, nearest.unwrap_or(place));
    }
    for _ in 0..MOST_ROUNDS {
        let mut has_improved = false;
        for first in 1..count {
            has_improved |= reverse(&mut tour, first, &cost) || relocate(&mut tour, first, &cost);
        }
        if !has_improved {
            break;
        }
    }
    tour
}

/// Reverses a stretch from `first` on, if that shortens the tour. Costs may differ by direction.
fn reverse(tour: &mut [usize], first: usize, cost: impl Fn(usize, usize) -> i64) -> bool {
    let arc = |from: usize, to: usize| cost(tour[from], tour[to]);
    let mut inner_change = 0;
    let last = (first + 1..tour.len() - 1).find(|&last| {
        inner_change += arc(last, last - 1) - arc(last - 1, last);
        let added = arc(first - 1, last) + arc(first, last + 1);
        added + inner_change < arc(first - 1, first) + arc(last, last + 1)
    });
    last.map(|last| tour[first..=last].reverse()).is_some()
}

/// Moves a few nodes from `first` on to between two others, if that shortens the tour.
fn relocate(tour: &mut [usize], first: usize, cost: impl Fn(usize, usize) -> i64) -> bool {
    let (arc, end) = (|from: usize, to: usize| cost(tour[from], tour[to]), tour.len() - 1);
    let found = (first..end.min(first + LONGEST_MOVE)).find_map(|last| {
        let saved = arc(first - 1, first) + arc(last, last + 1) - arc(first - 1, last + 1);
        let is_shorter =
            |&gap: &usize| arc(gap, first) + arc(last, gap + 1) - arc(gap, gap + 1) < saved;
        (0..first - 1).chain(last + 1..end).find(is_shorter).map(|gap| (last, gap))
    });
    match found {
        Some((last, gap)) if gap < first => tour[gap + 1..=last].rotate_right(last + 1 - first),
        Some((last, gap)) => tour[first..=gap].rotate_left(last + 1 - first),
        None => {}
    }
    found.is_some()
}

#[cfg(test)]
mod tests {
    #[test]
    fn points_on_a_line_are_visited_out_and_back() {
        let points: [i64; 7] = [0, 1, -2, 5, -10, 21, -42];
        let distance = |from: usize, to: usize| (points[from] - points[to]).abs();
        let tour = super::short_tour(points.len(), distance);
        assert!((0..points.len()).all(|node| tour[1..].contains(&node)), "{tour:?}");
        assert_eq!(tour.windows(2).map(|arc| distance(arc[0], arc[1])).sum::<i64>(), 2 * (21 + 42));
    }
}
