//! Basis reduction after Lenstra, Lenstra and Lovász.
//!
//! Lengths and angles are computed in floating point. The basis and its inverse are exact, and only
//! ever change by a swap or by subtracting a whole multiple of one vector from another.

use crate::model::Stop;

/// Two neighbours are swapped if that shrinks the earlier one's squared length to this share.
const LOVASZ_FACTOR: f64 = 0.99;

/// A projection is reduced only above this, a little over a half, so that rounding cannot undo it.
const LARGEST_PROJECTION: f64 = 0.51;

/// The multiplications that a reduction may take: about a tenth of a second.
const MOST_WORK: usize = 100_000_000;

/// A weighted Euclidean norm in which some directions are free: a vector is as long as the shortest
/// one that differs from it only along them.
pub(super) struct Norm {
    weights: Vec<f64>,
    /// An orthogonal basis of the free directions, weighted.
    free: Vec<Vec<f64>>,
}

/// A basis of the integer points.
pub(super) struct Basis {
    pub(super) vectors: Vec<Vec<i64>>,
    /// Row `k` of the inverse gives a point's coordinate along vector `k`.
    pub(super) inverse: Vec<Vec<i64>>,
    /// For each vector, what the norm measures. These are not weighted, so whole numbers cancel.
    pub(super) images: Vec<Vec<f64>>,
}

impl Norm {
    /// The `free` directions must be independent.
    pub(super) fn new(weights: Vec<f64>, free: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut norm = Self { weights, free: Vec::new() };
        for direction in free {
            norm.free.push(norm.embedded(&direction));
        }
        norm
    }

    pub(super) fn length(&self, image: &[f64]) -> f64 {
        let embedded = self.embedded(image);
        dot(&embedded, &embedded).sqrt()
    }

    /// The vector whose Euclidean length is the norm of `image`.
    fn embedded(&self, image: &[f64]) -> Vec<f64> {
        let weighted = image.iter().zip(&self.weights).map(|(value, weight)| value * weight);
        orthogonal_part(weighted.collect(), &self.free)
    }
}

impl Basis {
    /// A reduced basis, given the images of the unit vectors. There is none if the numbers outgrow
    /// 64 bits, or the work runs out.
    pub(super) fn reduced(images: Vec<Vec<f64>>, norm: &Norm, stop: &Stop) -> Option<Self> {
        let count = images.len();
        let unit = |one: usize| (0..count).map(|index| i64::from(index == one)).collect();
        let vectors: Vec<Vec<i64>> = (0..count).map(unit).collect();
        let mut basis = Self { inverse: vectors.clone(), vectors, images };
        // The Gram-Schmidt vectors of the part of the basis that is reduced.
        let mut orthogonal: Vec<Vec<f64>> = Vec::new();
        let mut work = 0;
        while orthogonal.len() < count {
            let next = orthogonal.len();
            work += 8 * (next + 1 + norm.free.len()) * norm.weights.len();
            if work > MOST_WORK || stop.is_due() {
                return None;
            }
            let embedded = basis.shorten(next, &orthogonal, norm)?;
            let share = orthogonal.last().map_or(0.0, |last| projection(&embedded, last));
            let part = orthogonal_part(embedded, &orthogonal);
            let last_square = orthogonal.last().map_or(0.0, |last| dot(last, last));
            if next > 0 && dot(&part, &part) < (LOVASZ_FACTOR - share * share) * last_square {
                basis.swap(next - 1, next);
                orthogonal.pop();
            } else {
                orthogonal.push(part);
            }
        }
        Some(basis)
    }

    /// Subtracts the nearest multiples of the earlier vectors, and returns the embedded result.
    fn shorten(&mut self, target: usize, orthogonal: &[Vec<f64>], norm: &Norm) -> Option<Vec<f64>> {
        let mut embedded = norm.embedded(&self.images[target]);
        // The second sweep removes what the rounding of large multiples has left.
        for source in (0..target).rev().cycle().take(2 * target) {
            let share = projection(&embedded, &orthogonal[source]);
            if share.abs() > LARGEST_PROJECTION {
                self.subtract(target, share.round() as i64, source)?;
                embedded = norm.embedded(&self.images[target]);
            }
        }
        Some(embedded)
    }

    fn subtract(&mut self, target: usize, factor: i64, source: usize) -> Option<()> {
        for index in 0..self.vectors.len() {
            let taken = factor.checked_mul(self.vectors[source][index])?;
            self.vectors[target][index] = self.vectors[target][index].checked_sub(taken)?;
            let added = factor.checked_mul(self.inverse[target][index])?;
            self.inverse[source][index] = self.inverse[source][index].checked_add(added)?;
        }
        for index in 0..self.images[target].len() {
            self.images[target][index] -= factor as f64 * self.images[source][index];
        }
        Some(())
    }

    fn swap(&mut self, first: usize, second: usize) {
        self.vectors.swap(first, second);
        self.inverse.swap(first, second);
        self.images.swap(first, second);
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// The multiple of `onto` that is nearest to `vector`.
fn projection(vector: &[f64], onto: &[f64]) -> f64 {
    dot(vector, onto) / dot(onto, onto).max(f64::MIN_POSITIVE)
}

/// What is left of `vector` beside some directions that are orthogonal to each other. It takes two
/// sweeps, since one leaves a short remainder at a wrong angle.
fn orthogonal_part(mut vector: Vec<f64>, directions: &[Vec<f64>]) -> Vec<f64> {
    for direction in directions.iter().chain(directions) {
        let share = projection(&vector, direction);
        vector.iter_mut().zip(direction).for_each(|(value, along)| *value -= share * along);
    }
    vector
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernel_of_a_heavy_row_comes_first_and_the_inverse_is_exact() {
        let row = [9001, 9002, 27005, 45011];
        let image = |one: usize| {
            (0..4).map(|index| f64::from(index == one)).chain([row[one] as f64]).collect()
        };
        let norm = Norm::new(vec![1e-6, 1e-6, 1e-6, 1e-6, 1.0], std::iter::empty());
        let basis = Basis::reduced((0..4).map(image).collect(), &norm, &Stop::default()).unwrap();
        let product = |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<i64>();
        for (index, vector) in basis.vectors.iter().enumerate() {
            assert_eq!(product(vector, &row).abs(), i64::from(index == 3));
            for (other, coordinate) in basis.inverse.iter().enumerate() {
                assert_eq!(product(vector, coordinate), i64::from(index == other));
            }
        }
        assert!(basis.vectors[0].iter().all(|value| value.abs() <= 3));
    }
}
