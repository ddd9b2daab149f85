//! The global constraints that `mznlib/redefinitions.mzn` declares, by their names less the prefix
//! `cp_engine_`. FlatZinc arrays have lost their index sets, so some take the first index too.

use cp_engine::Expression;

use super::builder::Builder;
use crate::error::Fault;
use crate::model::{Value, exactly};

impl Builder {
    pub(super) fn global(&mut self, name: &str, arguments: &[Value]) -> Result<(), Fault> {
        match name {
            "all_different" => {
                let [terms] = exactly(arguments)?;
                self.engine.add_all_different(self.list(terms)?)
            }
            "all_different_except" => {
                let [terms, values] = exactly(arguments)?;
                self.engine.add_all_different_except(self.list(terms)?, &values.constants()?)
            }
            "circuit" => {
                let [successors, first] = exactly(arguments)?;
                self.engine.add_circuit(self.indices(successors, first)?)
            }
            "subcircuit" => {
                let [successors, first] = exactly(arguments)?;
                self.engine.add_subcircuit(self.indices(successors, first)?)
            }
            "inverse" => {
                let [forward, forward_first, backward, backward_first] = exactly(arguments)?;
                let forward = self.indices(forward, backward_first)?;
                self.engine.add_inverse(forward, self.indices(backward, forward_first)?)
            }
            "count" => {
                let [terms, value, count] = exactly(arguments)?;
                let [value, count] =
                    [self.scalar(value)?, self.scalar(count)?].map(|term| self.expression(term));
                self.engine.add_count(self.list(terms)?, value, count)
            }
            "global_cardinality" => {
                let [terms, values, counts] = exactly(arguments)?;
                let counts = paired(values.constants()?, self.list(counts)?)?;
                self.engine.add_global_cardinality(self.list(terms)?, counts)
            }
            "value_precede_chain" => {
                let [values, terms] = exactly(arguments)?;
                self.engine.add_value_precedence(self.list(terms)?, &values.constants()?)
            }
            "increasing" => {
                let [terms] = exactly(arguments)?;
                self.engine.add_increasing(self.list(terms)?)
            }
            "strictly_increasing" => {
                let [terms] = exactly(arguments)?;
                self.engine.add_strictly_increasing(self.list(terms)?)
            }
            "lex_lesseq" => {
                let [left, right] = exactly(arguments)?;
                self.engine.add_lexicographic(self.list(left)?, self.list(right)?)
            }
            "lex_less" => {
                let [left, right] = exactly(arguments)?;
                self.engine.add_strictly_lexicographic(self.list(left)?, self.list(right)?)
            }
            "bin_packing_load" => {
                let [loads, first, bins, sizes] = exactly(arguments)?;
                let items = paired(self.indices(bins, first)?, sizes.constants()?)?;
                self.engine.add_bin_packing(items, self.list(loads)?)
            }
            "global_cardinality_low_up" => return self.cardinality_bounds(arguments),
            "table" => return self.table(arguments),
            "regular" => return self.regular(arguments),
            "cumulative" => return self.cumulative(arguments),
            "disjunctive" => return self.disjunctive(arguments),
            "diffn" => return self.diffn(arguments),
            _ => return Err(Fault::UnknownConstraint),
        }
        .map_err(Fault::Engine)
    }

    fn list(&self, array: &Value) -> Result<Vec<Expression>, Fault> {
        Ok(self.expressions(&self.array(array)?))
    }

    /// Indices that count from `first`, as the engine's, which count from 0.
    fn indices(&self, array: &Value, first: &Value) -> Result<Vec<Expression>, Fault> {
        let first = first.constant()?;
        Ok(self.array(array)?.into_iter().map(|term| self.expression(term.plus(-first))).collect())
    }

    /// Constant bounds on counts need no variables, so each is a row of literals alone.
    fn cardinality_bounds(&mut self, arguments: &[Value]) -> Result<(), Fault> {
        let [terms, values, least, most] = exactly(arguments)?;
        let (terms, ranges) = (self.array(terms)?, paired(least.constants()?, most.constants()?)?);
        for (value, (least, most)) in paired(values.constants()?, ranges)? {
            let literals = terms.iter().map(|&term| self.equals(term, value));
            let count: Expression = literals.sum::<Result<_, _>>()?;
            self.engine.add(count.within(least..=most))?;
        }
        Ok(())
    }

    fn table(&mut self, arguments: &[Value]) -> Result<(), Fault> {
        let [terms, cells] = exactly(arguments)?;
        let (terms, cells) = (self.list(terms)?, cells.constants()?);
        let rows = rows(&cells, terms.len())?;
        Ok(self.engine.add_table(terms, rows)?)
    }

    /// States count from 1, and each has a row of targets, one for each symbol. A target of 0 fails.
    fn regular(&mut self, arguments: &[Value]) -> Result<(), Fault> {
        let [terms, symbols, targets, start, accepting] = exactly(arguments)?;
        let (symbols, targets) = (symbols.constants()?, targets.constants()?);
        let rows = rows(&targets, symbols.len())?;
        let states = 1..=rows.len();
        let state = |number: i64| {
            let state = usize::try_from(number).ok().filter(|state| states.contains(state));
            state.ok_or(Fault::Expected("a state that has a row of transitions"))
        };
        let mut transitions = Vec::new();
        for (from, row) in states.clone().zip(rows) {
            for (&symbol, &target) in symbols.iter().zip(row).filter(|pair| *pair.1 != 0) {
                transitions.push((from, symbol, state(target)?));
            }
        }
        let accepting =
            accepting.constants()?.into_iter().map(state).collect::<Result<Vec<_>, _>>()?;
        Ok(self.engine.add_regular(
            self.list(terms)?,
            state(start.constant()?)?,
            transitions,
            &accepting,
        )?)
    }
}

/// The entries of two arrays that must be equally long, side by side.
pub(super) fn paired<A, B>(first: Vec<A>, second: Vec<B>) -> Result<Vec<(A, B)>, Fault> {
    Fault::check_count("entries in each array", first.len(), second.len())?;
    Ok(first.into_iter().zip(second).collect())
}

/// The rows of a matrix that is given as one array.
fn rows(cells: &[i64], width: usize) -> Result<std::slice::Chunks<'_, i64>, Fault> {
    if width == 0 || !cells.len().is_multiple_of(width) {
        return Err(Fault::Expected("a matrix with at least one column, and whole rows"));
    }
    Ok(cells.chunks(width))
}
