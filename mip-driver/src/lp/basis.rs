//! The basis as the tree and the cuts see it: a status for each column and row, and the inverse.

use super::Lp;
use super::simplex::{Place, Stale};
use crate::control::{BasisStatus, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BasicVariable {
    Column(usize),
    Row(usize),
}

/// The statuses of the columns and then of the rows, in two bits each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedBasis {
    bytes: Vec<u8>,
    column_count: usize,
    row_count: usize,
}

impl PackedBasis {
    const PER_BYTE: usize = 4;

    pub(crate) fn new(
        columns: impl IntoIterator<Item = BasisStatus>,
        rows: impl IntoIterator<Item = BasisStatus>,
    ) -> Self {
        let (columns, rows) = (columns.into_iter(), rows.into_iter());
        let expected = columns.size_hint().0 + rows.size_hint().0;
        let mut bytes = Vec::with_capacity(expected.div_ceil(Self::PER_BYTE));
        let (mut count, mut byte, mut column_count) = (0, 0, 0);
        columns.inspect(|_| column_count += 1).chain(rows).for_each(|status| {
            byte |= (status as u8) << (2 * (count % Self::PER_BYTE));
            count += 1;
            if count % Self::PER_BYTE == 0 {
                bytes.push(std::mem::take(&mut byte));
            }
        });
        if count % Self::PER_BYTE != 0 {
            bytes.push(byte);
        }
        Self { bytes, column_count, row_count: count - column_count }
    }

    pub(crate) fn column_count(&self) -> usize {
        self.column_count
    }

    pub(crate) fn column_status(&self, column: usize) -> BasisStatus {
        self.status(column)
    }

    /// A row that the basis does not know is basic.
    pub(crate) fn row_status(&self, row: usize) -> BasisStatus {
        if row < self.row_count { self.status(self.column_count + row) } else { BasisStatus::Basic }
    }

    #[inline]
    fn status(&self, variable: usize) -> BasisStatus {
        use BasisStatus::{AtLower, AtUpper, Basic, Free};
        let bits = self.bytes[variable / Self::PER_BYTE] >> (2 * (variable % Self::PER_BYTE));
        [Basic, AtLower, AtUpper, Free][usize::from(bits & 3)]
    }
}

impl BasisStatus {
    /// A logical is the negative of its row's activity, so their bounds swap.
    fn mirrored(self) -> Self {
        match self {
            Self::AtLower => Self::AtUpper,
            Self::AtUpper => Self::AtLower,
            other => other,
        }
    }

    fn of(place: Place) -> Self {
        match place {
            Place::Basic => Self::Basic,
            Place::Lower | Place::Fixed => Self::AtLower,
            Place::Upper => Self::AtUpper,
            Place::Free => Self::Free,
        }
    }

    fn place(self) -> Place {
        match self {
            Self::Basic => Place::Basic,
            Self::AtLower => Place::Lower,
            Self::AtUpper => Place::Upper,
            Self::Free => Place::Free,
        }
    }
}

impl Lp {
    /// False before the first solve, and if the last one's result is not a basic solution.
    pub(crate) fn has_basis(&self) -> bool {
        self.last_solve.is_basic
    }

    /// A fixed nonbasic column is at its lower bound.
    pub(crate) fn column_status(&self, column: usize) -> BasisStatus {
        BasisStatus::of(self.simplex.state.places[column])
    }

    /// A nonbasic equation is at the side that its dual belongs to.
    pub(crate) fn row_status(&self, row: usize) -> BasisStatus {
        match self.simplex.state.places[self.column_count() + row] {
            Place::Fixed if self.simplex.state.duals[row] >= 0.0 => BasisStatus::AtLower,
            place => BasisStatus::of(place).mirrored(),
        }
    }

    pub(crate) fn basis(&self) -> PackedBasis {
        PackedBasis::new(
            (0..self.column_count()).map(|column| self.column_status(column)),
            (0..self.row_count()).map(|row| self.row_status(row)),
        )
    }

    /// Makes `basis` the start of the next solve, and the last solve's results meaningless. It may
    /// be singular, or have the wrong number of rows or basics. Set the bounds first.
    pub(crate) fn set_basis(&mut self, basis: &PackedBasis) {
        let columns = self.column_count();
        assert_eq!(basis.column_count(), columns);
        self.simplex.set_places(|variable| match variable.checked_sub(columns) {
            None => basis.column_status(variable).place(),
            Some(row) => basis.row_status(row).mirrored().place(),
        });
    }

    /// Has the next solve make the most of the present basis: by the primal simplex if that is
    /// feasible, and otherwise by the dual simplex on costs that are shifted to suit it.
    pub(crate) fn keep_basis(&mut self) {
        self.simplex.keeps_basis = true;
    }

    /// Has the next solve use the dual simplex, also after a change of costs.
    pub(crate) fn prefer_dual(&mut self) {
        self.simplex.keeps_basis = false;
    }

    /// There are as many positions as rows. They hold until the next solve, removal or new basis.
    pub(crate) fn basic_variable(&self, position: usize) -> BasicVariable {
        let variable = self.simplex.state.variables[position] as usize;
        let row = variable.checked_sub(self.column_count());
        row.map_or(BasicVariable::Column(variable), BasicVariable::Row)
    }

    /// The multipliers of the rows that give the tableau row of `position`: their sum has the
    /// coefficient one on that basic column, or they are one on that basic row, and they vanish on
    /// every other basic variable.
    pub(crate) fn basis_inverse_row(&mut self, position: usize, row: &mut Vec<(usize, f64)>) {
        row.clear();
        if self.simplex.state.stale == Stale::Matrix {
            self.simplex.load_matrix(&self.rows);
        }
        if self.simplex.refresh(&Stop::default()).is_err() {
            return;
        }
        row.extend(self.simplex.row_of_inverse(position).iter().map(|e| (e.index(), e.value)));
        let units = &self.simplex.units;
        let own_unit = units[self.simplex.state.variables[position] as usize];
        row.iter_mut().for_each(|(row, value)| *value *= own_unit / units[self.costs.len() + *row]);
    }

    /// An estimate of the squared norm of the position's row of the scaled inverse.
    pub(crate) fn edge_weight(&self, position: usize) -> f64 {
        self.simplex.state.basics[position].weight
    }
}
