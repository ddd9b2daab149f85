//! Sketches from arbitrary bytes.
//!
//! Rows are laid around a planted point, so that most models are feasible and tight. Open columns,
//! real or wide, get small coefficients only, which keeps the oracle's numbers within 128 bits.

use arbitrary::{Result, Unstructured};
use mip_driver::{Sense, SosKind};

use super::elimination::MOST_VARIABLES;
use super::sketch::{Column, Domain, INFINITE, Row, Sketch, Terms};

#[derive(Clone, Copy)]
enum RowKind {
    Sparse,
    /// Dense, with weights that the costs follow: the LP bound is weak.
    Knapsack,
    /// A dense equation or narrow range, as in market split.
    Split,
    /// A clique, cover or partition of literals.
    Logical,
    /// A row that a large coefficient on a binary switches off.
    BigM,
    /// Large coefficients that differ in their last digit.
    Huge,
    Indicator,
}

/// How many columns of each kind a sketch may have, and which rows.
struct Family {
    binaries: (usize, usize),
    generals: (usize, usize),
    open: (usize, usize),
    rows: (usize, usize),
    row_kinds: &'static [RowKind],
    /// Whether there are ordered sets and semi-continuous columns.
    has_special: bool,
}

/// The first three have every feature. The others have enough columns to need a tree.
#[rustfmt::skip]
const FAMILIES: [Family; 8] = {
    use RowKind::*;
    const fn family(
        binaries: (usize, usize), generals: (usize, usize), open: (usize, usize),
        rows: (usize, usize), row_kinds: &'static [RowKind], has_special: bool,
    ) -> Family {
        Family { binaries, generals, open, rows, row_kinds, has_special }
    }
    [
        family((0, 3), (0, 3), (0, MOST_VARIABLES), (0, 5), &[Sparse, Sparse, Split, Indicator], true),
        family((2, 5), (0, 2), (1, MOST_VARIABLES), (2, 7), &[Sparse, Logical, BigM, Indicator], true),
        family((2, 7), (0, 3), (0, 1), (1, 5), &[Sparse, Knapsack, BigM, Huge], true),
        family((12, 17), (0, 0), (0, 0), (2, 6), &[Knapsack, Knapsack, Knapsack, Logical], false),
        family((10, 16), (0, 0), (0, 1), (1, 3), &[Split, Split, Knapsack], false),
        family((12, 18), (0, 0), (0, 0), (10, 30), &[Logical], false),
        family((0, 2), (4, 6), (0, 1), (2, 5), &[Sparse, Knapsack, Split], false),
        family((6, 9), (0, 1), (1, MOST_VARIABLES), (3, 6), &[Sparse, Knapsack, Split, BigM], false),
    ]
};

struct Generator<'a, 'data> {
    data: &'a mut Unstructured<'data>,
    columns: Vec<Column>,
    planted: Vec<i128>,
}

pub(super) fn sketch(data: &mut Unstructured<'_>) -> Result<Sketch> {
    let family = data.choose(&FAMILIES)?;
    let mut generator = Generator { data, columns: Vec::new(), planted: Vec::new() };
    generator.add_columns(family)?;
    let mut rows = Vec::new();
    for _ in 0..generator.count(family.rows)? {
        let kind = *generator.data.choose(family.row_kinds)?;
        rows.push(generator.row(kind)?);
    }
    let sets = if family.has_special { generator.sets()? } else { Vec::new() };
    let Generator { mut columns, .. } = generator;
    vary_costs(&mut columns, data)?;
    Ok(Sketch {
        columns,
        rows,
        sets,
        sense: *data.choose(&[Sense::Minimize, Sense::Maximize])?,
        cost_divisor: *data.choose(&[1, 1, 1, 4, 7, 10, 1000])?,
        constant: *data.choose(&[0, 0, 0, 0, 13, -100_001, 10_i128.pow(10), 10_i128.pow(17)])?,
    })
}

/// Now and then drops the objective, or makes costs huge with their last digits still mattering.
fn vary_costs(columns: &mut [Column], data: &mut Unstructured<'_>) -> Result<()> {
    match data.int_in_range(0..=9)? {
        8 => columns.iter_mut().for_each(|column| column.cost = 0),
        9 => {
            let unit = *data.choose(&[1_000_000, 10_000_000_000])?;
            for column in columns.iter_mut().filter(|column| column.domain == Domain::Narrow) {
                column.cost += column.cost.signum() * unit;
            }
        }
        _ => {}
    }
    Ok(())
}

impl Generator<'_, '_> {
    fn count(&mut self, (fewest, most): (usize, usize)) -> Result<usize> {
        self.data.int_in_range(fewest..=most)
    }

    fn number(&mut self, least: i32, most: i32) -> Result<i128> {
        self.data.int_in_range(least..=most).map(i128::from)
    }

    fn signed(&mut self, most: i32) -> Result<i128> {
        Ok(self.number(1, most)? * self.data.choose(&[1, -1])?)
    }

    fn add_columns(&mut self, family: &Family) -> Result<()> {
        for _ in 0..self.count(family.binaries)? {
            let planted = self.number(0, 1)?;
            self.add_column(Domain::Narrow, (0, planted, 1), false)?;
        }
        for _ in 0..self.count(family.generals)? {
            let planted = self.number(-3, 5)? + if self.data.ratio(1, 20)? { 1000 } else { 0 };
            let bounds = (planted - self.number(0, 3)?, planted, planted + self.number(0, 3)?);
            self.add_column(Domain::Narrow, bounds, family.has_special)?;
        }
        for place in 0..self.count(family.open)? {
            let is_wide = place == 0 && self.data.ratio(1, 3)?;
            let divisor = *self.data.choose(&[1, 1, 1, 2, 10, 1000])?;
            let planted = self.number(0, 9)? + self.data.choose(&[0, 0, 0, 0, -20, 1_000_000])?;
            let below =
                *self.data.choose(&[planted.abs(), planted.abs(), 1, 20, 100_000, INFINITE])?;
            let above = *self.data.choose(&[0, 3, 20, 1000, 1_000_000_000, INFINITE])?;
            let bounds = (shifted(planted, -below), planted, shifted(planted, above));
            let domain = if is_wide { Domain::Wide } else { Domain::Real { divisor } };
            self.add_column(domain, bounds, family.has_special)?;
        }
        Ok(())
    }

    fn add_column(
        &mut self,
        domain: Domain,
        (lower, planted, upper): (i128, i128, i128),
        may_be_semi: bool,
    ) -> Result<()> {
        let cost = if self.data.ratio(1, 5)? { 0 } else { self.signed(9)? };
        let is_semi = may_be_semi && self.data.ratio(1, 4)?;
        self.columns.push(Column { domain, lower, upper, is_semi, cost });
        self.planted.push(planted);
        Ok(())
    }

    /// Up to `count` distinct columns of a kind.
    fn pick(&mut self, count: usize, is_wanted: fn(&Column) -> bool) -> Result<Vec<usize>> {
        let mut pool: Vec<_> =
            (0..self.columns.len()).filter(|&j| is_wanted(&self.columns[j])).collect();
        (0..count.min(pool.len()))
            .map(|_| Ok(pool.swap_remove(self.data.choose_index(pool.len())?)))
            .collect()
    }

    fn terms(
        &mut self,
        count: (usize, usize),
        is_wanted: fn(&Column) -> bool,
        coefficient: impl Fn(&mut Self) -> Result<i128>,
    ) -> Result<Terms> {
        let count = self.count(count)?;
        self.pick(count, is_wanted)?.into_iter().map(|j| Ok((j, coefficient(self)?))).collect()
    }

    fn row(&mut self, kind: RowKind) -> Result<Row> {
        match kind {
            RowKind::Sparse => self.sparse(),
            RowKind::Knapsack => self.knapsack(),
            RowKind::Split => {
                let terms = self.terms((8, 20), |_| true, |this| this.number(1, 30))?;
                let (below, above) = *self.data.choose(&[(0, 0), (0, 0), (1, 0), (2, 2)])?;
                self.around_planted(terms, below, above)
            }
            RowKind::Logical => self.logical(),
            RowKind::BigM => self.big_m(),
            RowKind::Huge => self.huge(),
            RowKind::Indicator => {
                let trigger = self.pick(1, Column::is_binary)?.pop();
                Ok(Row { indicator: trigger.zip(Some(self.data.arbitrary()?)), ..self.sparse()? })
            }
        }
    }

    /// The row whose sides are this far from the planted point, or now and then from a near miss.
    fn around_planted(&mut self, terms: Terms, below: i128, above: i128) -> Result<Row> {
        let miss = if self.data.ratio(1, 6)? { self.signed(5)? } else { 0 };
        let centre = miss + terms.iter().map(|&(j, value)| value * self.planted[j]).sum::<i128>();
        let (lower, upper) = (shifted(centre, -below), shifted(centre, above));
        let divisor = *self.data.choose(&[1, 1, 1, 1, 3, 8, 10, 100])?;
        Ok(Row { lower, terms, upper, divisor, indicator: None })
    }

    fn with_any_sides(&mut self, terms: Terms) -> Result<Row> {
        let slack = self.number(0, 6)?;
        let sides = [
            (INFINITE, slack),
            (slack, INFINITE),
            (INFINITE, 0),
            (0, INFINITE),
            (0, 0),
            (slack, 2),
        ];
        let (below, above) = *self.data.choose(&sides)?;
        self.around_planted(terms, below, above)
    }

    fn sparse(&mut self) -> Result<Row> {
        let largest = *self.data.choose(&[1, 3, 9, 30])?;
        let terms = self.terms((1, 6), |_| true, |this| this.signed(largest))?;
        self.with_any_sides(terms)
    }

    fn knapsack(&mut self) -> Result<Row> {
        let terms = self.terms((8, 20), |_| true, |this| this.number(3, 30))?;
        for &(column, weight) in &terms {
            if self.columns[column].domain == Domain::Narrow {
                self.columns[column].cost -= weight;
            }
        }
        let slack = self.number(0, 9)?;
        self.around_planted(terms, INFINITE, slack)
    }

    /// The costs are moved so that they push against the row.
    fn logical(&mut self) -> Result<Row> {
        let terms = self
            .terms((2, 4), Column::is_binary, |this| this.data.choose(&[1, 1, 1, -1]).copied())?;
        let one = 1 - terms.iter().filter(|term| term.1 < 0).count() as i128;
        let planted: i128 = terms.iter().map(|&(j, sign)| sign * self.planted[j]).sum();
        let (lower, upper, push) = match planted.cmp(&one) {
            std::cmp::Ordering::Less => (-INFINITE, one, -4),
            std::cmp::Ordering::Greater => (one, INFINITE, 4),
            std::cmp::Ordering::Equal => {
                *self.data.choose(&[(-INFINITE, one, -4), (one, INFINITE, 4), (one, one, 0)])?
            }
        };
        terms.iter().for_each(|&(column, sign)| self.columns[column].cost += push * sign);
        Ok(Row { lower, terms, upper, divisor: 1, indicator: None })
    }

    fn big_m(&mut self) -> Result<Row> {
        let terms = self.terms((1, 3), |column| !column.is_binary(), |this| this.signed(3))?;
        let slack = self.number(-6, 2)?;
        let mut row = self.around_planted(terms, INFINITE, slack)?;
        let big = *self.data.choose(&[10, 1000, 100_000, 10_000_000, 1_000_000_000])?;
        if let Some(switch) = self.pick(1, Column::is_binary)?.pop() {
            let sign = *self.data.choose(&[-1, 1])?;
            row.terms.push((switch, sign * big));
            row.upper += (sign * big).max(0);
        }
        Ok(row)
    }

    fn huge(&mut self) -> Result<Row> {
        let unit: i128 = *self.data.choose(&[100_000, 1_000_000_000, 1_000_000_000_000])?;
        let coefficient = |this: &mut Self| Ok(this.signed(2)? * unit + this.number(-2, 2)?);
        let is_small = |column: &Column| column.domain == Domain::Narrow && column.upper < 100;
        let terms = self.terms((2, 6), is_small, coefficient)?;
        Ok(Row { divisor: 1, ..self.with_any_sides(terms)? })
    }

    fn sets(&mut self) -> Result<Vec<(SosKind, Vec<usize>)>> {
        let mut sets = Vec::new();
        while sets.len() < 2 && self.columns.len() > 1 && self.data.ratio(1, 4)? {
            let (kind, size) =
                (*self.data.choose(&[SosKind::One, SosKind::Two])?, self.count((2, 4))?);
            sets.push((kind, self.pick(size, |_| true)?));
        }
        Ok(sets)
    }
}

/// `value + distance`, where an infinite distance gives exactly the infinite bound.
fn shifted(value: i128, distance: i128) -> i128 {
    if distance.abs() == INFINITE { distance } else { value + distance }
}
