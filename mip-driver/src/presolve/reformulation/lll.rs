//! Basis reduction after Lenstra, Lenstra and Lovász.
//!
//! Lengths and angles are computed in floating point. The basis and its inverse are exact, and only
//! ever change by a swap or by subtracting a whole multiple of one vector from another.

use crate::control::Stop;

/// Two neighbours are swapped if that shrinks the earlier one's squared length to this share.
const LOVASZ_FACTOR: f64 = 0.99;

/// A projection is reduced only above this, a little over a half, so that rounding cannot undo it.
const LARGEST_PROJECTION: f64 = 0.51;

/// The multiplications that a reduction may take: about a tenth of a second.
const MOST_WORK: usize = 100_000_000;

/// A basis of the integer points.
pub(super) struct Basis {
    pub(super) vectors: Vec<Vec<i64>>,
    /// Row `k` of the inverse gives a point's coordinate along vector `k`.
    pub(super) inverse: Vec<Vec<i64>>,
    /// For each vector, what the norm measures. These are not weighted, so whole numbers cancel.
    pub(super) images: Vec<Vec<f64>>,
    /// The norm is the Euclidean length of an image times these.
    weights: Vec<f64>,
    /// The Gram-Schmidt vectors of the weighted images, as far as the basis is reduced.
    orthogonal: Vec<Vec<f64>>,
    /// This many first vectors stay unit vectors, since any fraction of one is a step too.
    real_count: usize,
}

impl Basis {
    /// A reduced basis, given the images of the unit vectors. There is none if the numbers outgrow
    /// 64 bits, or the work runs out.
    pub(super) fn reduced(
        images: Vec<Vec<f64>>,
        weights: Vec<f64>,
        real_count: usize,
        stop: &Stop,
    ) -> Option<Self> {
        let count = images.len();
        let unit = |one: usize| (0..count).map(|index| i64::from(index == one)).collect();
        let vectors: Vec<Vec<i64>> = (0..count).map(unit).collect();
        let (inverse, orthogonal) = (vectors.clone(), Vec::new());
        let mut basis = Self { vectors, inverse, images, weights, orthogonal, real_count };
        let mut work = 0;
        while basis.orthogonal.len() < count {
            let next = basis.orthogonal.len();
            work += 8 * (next + 1) * basis.weights.len();
            if work > MOST_WORK || stop.is_due() {
                return None;
            }
            if next >= real_count {
                basis.shorten(next)?;
            }
            let weighted = basis.weighted(&basis.images[next]);
            let part = orthogonal_part(weighted.clone(), &basis.orthogonal);
            let is_longer = |last: &Vec<f64>| {
                let share = projection(&weighted, last);
                (LOVASZ_FACTOR - share * share) * dot(last, last) > dot(&part, &part)
            };
            if next > real_count && basis.orthogonal.last().is_some_and(is_longer) {
                basis.swap(next - 1, next);
                basis.orthogonal.pop();
            } else {
                basis.orthogonal.push(part);
            }
        }
        Some(basis)
    }

    /// The norm of a step, once the continuous columns have moved so as to make it least.
    pub(super) fn length(&self, image: &[f64]) -> f64 {
        let part = orthogonal_part(self.weighted(image), &self.orthogonal[..self.real_count]);
        dot(&part, &part).sqrt()
    }

    fn weighted(&self, image: &[f64]) -> Vec<f64> {
        image.iter().zip(&self.weights).map(|(value, weight)| value * weight).collect()
    }

    /// Subtracts the nearest multiples of the earlier vectors.
    fn shorten(&mut self, target: usize) -> Option<()> {
        let mut weighted = self.weighted(&self.images[target]);
        // The second sweep removes what the rounding of large multiples has left.
        for source in (0..target).rev().cycle().take(2 * target) {
            let share = projection(&weighted, &self.orthogonal[source]);
            if share.abs() > LARGEST_PROJECTION {
                self.subtract(target, share.round() as i64, source)?;
                weighted = self.weighted(&self.images[target]);
            }
        }
        Some(())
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
        let weights = vec![1e-6, 1e-6, 1e-6, 1e-6, 1.0];
        let basis =
            Basis::reduced((0..4).map(image).collect(), weights, 0, &Stop::default()).unwrap();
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
