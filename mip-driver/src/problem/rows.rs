//! A problem's matrix, stored once. Copies of the problem share it until one of them adds to it.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use crate::numerics::SparseMatrix;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    rows: Arc<SparseMatrix>,
    /// The same by columns, made when it is first asked for.
    pub(super) columns: Arc<OnceLock<SparseMatrix>>,
}

impl Rows {
    pub(super) fn forget_columns(&mut self) {
        if Arc::get_mut(&mut self.columns).map(OnceLock::take).is_none() {
            self.columns = Arc::default();
        }
    }
}

impl Deref for Rows {
    type Target = SparseMatrix;

    fn deref(&self) -> &SparseMatrix {
        &self.rows
    }
}

impl DerefMut for Rows {
    fn deref_mut(&mut self) -> &mut SparseMatrix {
        self.forget_columns();
        Arc::make_mut(&mut self.rows)
    }
}
