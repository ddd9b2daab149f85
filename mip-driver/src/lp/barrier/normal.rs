//! The normal equations `A Θ Aᵀ y = r` of the barrier method, by a sparse Cholesky factorisation.
//!
//! One long column would fill the whole product. So such columns `D` border the matrix instead:
//! `[S Θ Sᵀ, D; Dᵀ, −Θ⁻¹]` is quasi-definite, and has a factorisation `L D Lᵀ` in any order.
//!
//! The matrix is scaled to a unit diagonal. A pivot that rounding has wiped out marks a dependent row,
//! and is replaced by a huge one, which leaves that row out of the solve.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::perm::PermRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::band::Band;
use crate::control::Stop;
use crate::lp::sparse::Lines;

/// A column is dense if it is longer than this, and this many times as long as the next shorter one
/// or as the mean. Only so many are split off.
const SHORTEST_DENSE: usize = 40;
const DENSE_FACTOR: usize = 10;
const MOST_DENSE: usize = 2_000;

/// What is added to the unit diagonal, without and with dense columns.
const REGULARISATION: f64 = 1e-14;
const BORDERED_REGULARISATION: f64 = 1e-11;

/// A smaller pivot is replaced by the huge one.
const LEAST_PIVOT: f64 = 1e-16;
const HUGE_PIVOT: f64 = 1e40;

/// The multiplications of a factorisation that count as one unit of work.
const MULTIPLICATIONS_PER_WORK: f64 = 16.0;

/// A band has more entries for its multiplications, so it must need less than this share of them.
const BAND_SHARE: f64 = 0.5;

/// The bytes for an entry of the product while it is ordered.
const BYTES_PER_ENTRY: usize = 40;

pub(super) struct NormalEquations {
    /// The sparse columns, by rows.
    rows: Lines,
    dense: Vec<usize>,
    /// The upper triangle, by columns. The dense columns come last.
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
    scales: Vec<f64>,
    signs: Vec<i8>,
    symbolic: SymbolicCholesky<u32>,
    factors: Vec<f64>,
    scratch: Option<MemBuffer>,
    buffer: Vec<f64>,
    /// The work of one factorisation, and of one solve.
    pub(super) factor_work: u64,
    pub(super) solve_work: u64,
}

/// The long columns, down to the last wide gap between the lengths.
fn dense_columns(columns: &Lines) -> Vec<usize> {
    let length = |column: usize| columns.line(column).len();
    let least = SHORTEST_DENSE.max(DENSE_FACTOR * columns.nonzeros() / columns.count().max(1));
    let mut dense: Vec<usize> =
        (0..columns.count()).filter(|&column| length(column) > least).collect();
    dense.sort_by_key(|&column| std::cmp::Reverse(length(column)));
    if let Some(&first_sparse) = dense.get(MOST_DENSE) {
        dense.retain(|&column| length(column) > DENSE_FACTOR * length(first_sparse));
    }
    dense
}

impl NormalEquations {
    /// About the work of [`Self::new`].
    pub(super) fn analysis_work(columns: &Lines) -> u64 {
        let square = |column: usize| (columns.line(column).len() as u64).pow(2);
        let dense: u64 = dense_columns(columns).into_iter().map(square).sum();
        4 * ((0..columns.count()).map(square).sum::<u64>() - dense) + 30 * columns.nonzeros() as u64
    }

    /// Orders the rows and finds the pattern of the factors. Gives up if the run must end, or if there
    /// is no memory for them. Each column is sorted by row.
    pub(super) fn new(columns: &Lines, row_count: usize, stop: &Stop) -> Option<Self> {
        let (dense, mut sparse, mut rows) =
            (dense_columns(columns), Lines::default(), Lines::default());
        let mut is_dense = vec![false; columns.count()];
        dense.iter().for_each(|&column| is_dense[column] = true);
        for (column, is_dense) in is_dense.into_iter().enumerate() {
            let entries = columns.line(column).iter().filter(|_| !is_dense);
            entries.for_each(|entry| sparse.push(entry.index(), entry.value));
            sparse.close();
        }
        rows.transpose_from(&sparse, row_count);
        let (starts, indices, products) = pattern(columns, &rows, &dense, stop)?;

        let size = row_count + dense.len();
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &indices);
        let (mut order, mut places) = (vec![0; size], vec![0; size]);
        let mut scratch =
            MemBuffer::try_new(amd::order_scratch::<u32>(size, indices.len())).ok()?;
        let flops = amd::order(
            &mut order,
            &mut places,
            pattern,
            amd::Control::default(),
            MemStack::new(&mut scratch),
        )
        .ok()?;
        let (mut entries, mut multiplications) = (flops.n_div, flops.n_mult_subs_ldl);
        let band = Band::new(columns, &rows);
        let widths = band.widths.iter().map(|&width| f64::from(width) + dense.len() as f64);
        let in_band = widths.clone().map(|width| width * width / 2.0).sum::<f64>()
            + (dense.len() as f64).powi(3) / 6.0;
        if in_band < BAND_SHARE * multiplications {
            (entries, multiplications) = (widths.sum(), in_band);
            order = band.order.into_iter().chain(row_count as u32..size as u32).collect();
            (0..).zip(&order).for_each(|(place, &row)| places[row as usize] = place);
        }
        if stop.is_due()
            || entries > f64::from(u32::MAX / 4)
            || !stop.has_room(16 * entries as usize)
        {
            return None;
        }
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&order, &places, size));
        let symbolic =
            factorize_symbolic_cholesky(pattern, Side::Upper, ordering, Default::default()).ok()?;
        stop.clock.charge(2 * products + 100 * indices.len() as u64);
        let entries = entries as u64;
        Some(Self {
            factor_work: (multiplications / MULTIPLICATIONS_PER_WORK) as u64
                + 12 * entries
                + products
                + 8 * indices.len() as u64
                + 60 * size as u64,
            solve_work: entries + 20 * size as u64,
            signs: (0..size).map(|at| if at < row_count { 1 } else { -1 }).collect(),
            values: vec![0.0; indices.len()],
            scales: vec![0.0; size],
            buffer: vec![0.0; size],
            factors: Vec::new(),
            scratch: None,
            rows,
            dense,
            starts,
            indices,
            symbolic,
        })
    }

    /// Factorises the matrix for these weights of the columns.
    pub(super) fn factorise(&mut self, columns: &Lines, weights: &[f64]) -> Option<()> {
        self.assemble(columns, weights);
        if self.scratch.is_none() {
            let needed =
                self.symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
            let needed = needed.or(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
            self.scratch = MemBuffer::try_new(needed).ok();
            self.factors.try_reserve_exact(self.symbolic.len_val()).ok()?;
            self.factors.resize(self.symbolic.len_val(), 0.0);
        }
        let size = self.scales.len();
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.indices);
        let regularisation = LdltRegularization {
            dynamic_regularization_signs: Some(&self.signs),
            dynamic_regularization_delta: HUGE_PIVOT,
            dynamic_regularization_epsilon: LEAST_PIVOT,
        };
        let (matrix, stack) =
            (SparseColMatRef::new(pattern, &self.values), MemStack::new(self.scratch.as_mut()?));
        self.symbolic
            .factorize_numeric_ldlt(
                &mut self.factors,
                matrix,
                Side::Upper,
                regularisation,
                Par::Seq,
                stack,
                Default::default(),
            )
            .map(drop)
            .ok()
    }

    /// Replaces the right-hand side, which is by row, by the solution.
    pub(super) fn solve(&mut self, rhs: &mut [f64]) {
        let Some(scratch) = &mut self.scratch else { return };
        self.buffer.fill(0.0);
        for ((scaled, value), scale) in self.buffer.iter_mut().zip(&*rhs).zip(&self.scales) {
            *scaled = value * scale;
        }
        let column = MatMut::from_column_major_slice_mut(&mut self.buffer, self.scales.len(), 1);
        let factors = LdltRef::new(&self.symbolic, &self.factors);
        factors.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(scratch));
        for ((value, scaled), scale) in rhs.iter_mut().zip(&self.buffer).zip(&self.scales) {
            *value = scaled * scale;
        }
    }

    fn assemble(&mut self, columns: &Lines, weights: &[f64]) {
        let (row_count, sums) = (self.rows.count(), &mut self.buffer);
        self.scales.fill(0.0);
        sums.fill(0.0);
        for (column, weight) in weights.iter().enumerate() {
            columns
                .line(column)
                .iter()
                .for_each(|entry| self.scales[entry.index()] += weight * entry.value * entry.value);
        }
        self.scales
            .iter_mut()
            .for_each(|scale| *scale = if *scale > 0.0 { scale.sqrt().recip() } else { 0.0 });
        let regularisation =
            if self.dense.is_empty() { REGULARISATION } else { BORDERED_REGULARISATION };
        for (at, ends) in self.starts.windows(2).enumerate() {
            let shift = if let Some(place) = at.checked_sub(row_count) {
                let column = self.dense[place];
                self.scales[at] = weights[column].sqrt();
                columns.line(column).iter().for_each(|entry| sums[entry.index()] = entry.value);
                -1.0
            } else {
                for entry in self.rows.line(at) {
                    let factor = weights[entry.index()] * entry.value;
                    for other in
                        columns.line(entry.index()).iter().take_while(|other| other.index() <= at)
                    {
                        sums[other.index()] += factor * other.value;
                    }
                }
                regularisation
            };
            let span = ends[0] as usize..ends[1] as usize;
            for (value, &row) in
                self.values[span.clone()].iter_mut().zip(&self.indices[span.clone()])
            {
                *value = std::mem::take(&mut sums[row as usize])
                    * self.scales[row as usize]
                    * self.scales[at];
            }
            self.values[span.end - 1] += shift;
        }
    }
}

/// The upper triangle's starts and indices, and the number of products that make it up.
fn pattern(
    columns: &Lines,
    rows: &Lines,
    dense: &[usize],
    stop: &Stop,
) -> Option<(Vec<u32>, Vec<u32>, u64)> {
    let (mut starts, mut indices, mut products) = (vec![0], Vec::new(), 0);
    let mut last_seen = vec![usize::MAX; rows.count()];
    for at in 0..rows.count() + dense.len() {
        let start = indices.len();
        if let Some(place) = at.checked_sub(rows.count()) {
            indices.extend(columns.line(dense[place]).iter().map(|entry| entry.index));
        } else {
            for entry in rows.line(at) {
                for other in
                    columns.line(entry.index()).iter().take_while(|other| other.index() < at)
                {
                    products += 1;
                    if std::mem::replace(&mut last_seen[other.index()], at) != at {
                        indices.push(other.index);
                    }
                }
            }
            indices[start..].sort_unstable();
        }
        indices.push(at as u32);
        starts.push(u32::try_from(4 * indices.len()).ok()? / 4);
        if at % 64 == 0 && (stop.is_due() || !stop.has_room(BYTES_PER_ENTRY * indices.len())) {
            return None;
        }
    }
    Some((starts, indices, products))
}
