//! Mixing cuts along a path of aggregated rows, after Günlük and Pochet.
//!
//! Let row `k` say that a demand `d[k]` is met by continuous stock unless one of a set `Z[k]` of
//! integers is positive, with `0 < d[1] < d[2] < …`. Then `stock ≥ Σ (d[k] − d[k−1]) · (1 − Σ Z[k])`:
//! at any solution the sum is at most the demand of the last row whose integers are all zero.
//! Rounding takes one row at a time and misses these cuts. In lot sizing they are the `(l, S)`
//! inequalities, which describe the convex hull.

use hashbrown::HashMap;

use super::base_row::{BaseRow, Term};
use super::cut::AT_BOUND;

/// What the rows so far ask of one variable. It may count as stock or as a member of the sets.
struct Need {
    term: Term,
    /// Its largest coefficient in a row.
    as_stock: f64,
    /// The steps in demand of the rows that hold it.
    as_member: f64,
}

/// The most efficacious mixing cut over a prefix of the rows, each read as `−Σ terms ≥ −rhs`.
pub(super) fn mix(path: &[BaseRow]) -> Option<BaseRow> {
    let mut needs: Vec<Need> = Vec::new();
    let mut places = HashMap::new();
    let (mut demand, mut mixed_rows) = (0.0, 0);
    let mut best: Option<BaseRow> = None;
    for row in path.iter().map(with_fractional_supplies) {
        let step = -row.rhs - demand;
        if step <= AT_BOUND {
            continue;
        }
        for &term in row.terms.iter().filter(|term| term.coefficient < 0.0) {
            let place = *places.entry((term.variable, term.anchor)).or_insert_with(|| {
                needs.push(Need { term, as_stock: 0.0, as_member: 0.0 });
                needs.len() - 1
            });
            let need = &mut needs[place];
            need.as_stock = need.as_stock.max(-term.coefficient);
            need.as_member += if term.is_integer { step } else { f64::INFINITY };
        }
        (demand, mixed_rows) = (-row.rhs, mixed_rows + 1);
        if mixed_rows > 1 {
            let term =
                |need: &Need| Term { coefficient: -need.as_stock.min(need.as_member), ..need.term };
            let cut = BaseRow { terms: needs.iter().map(term).collect(), rhs: -demand };
            if cut.efficacy() > best.as_ref().map_or(0.0, BaseRow::efficacy) {
                best = Some(cut);
            }
        }
    }
    best
}

/// A positive term is dropped, which is a loss unless it is zero, so such integers are complemented.
fn with_fractional_supplies(row: &BaseRow) -> BaseRow {
    let mut row = row.clone();
    for position in 0..row.terms.len() {
        let term = row.terms[position];
        if term.coefficient > 0.0 && term.value > AT_BOUND && term.range.is_finite() {
            row.complement(position);
        }
    }
    row
}
