//! The OPB format of pseudo-Boolean problems.
//!
//! A negated literal `~x` is `1 - x`. A product of literals becomes a new binary variable, which
//! rows tie to its factors, and a `!=` gets one that chooses its side. Numbers are integers of any size in the format; one that an `f64`
//! cannot hold exactly is refused, never rounded.

use hashbrown::HashMap;

use super::draft::Draft;
use super::error::{Fault, quoted, refuse};
use super::foreign::{LP_SOLVE, SEVERAL_OBJECTIVES};
use super::keyword::keyword;
use super::lines::{Lines, is_blank, words};
use super::relation::Relation;
use super::remarks::Remarks;
use super::terms::{Terms, sum};
use crate::model::Sense;
use crate::numerics::decimal::{exact, nearest};
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;

const RESCALED: &str = "is a comment in which SCIP states the objective's scale and constant, and \
    they are applied; other solvers ignore them";

const SENSES: &[(&str, Sense)] = &[("min", Sense::Minimize), ("max", Sense::Maximize)];

/// The start of the name of a product's variable. No name in an OPB file has a `#`.
pub(super) const PRODUCT_PREFIX: &str = "and#";

/// The same for the variable that is 1 when the sum of a `!=` is above its side, and 0 when below.
pub(super) const ABOVE_PREFIX: &str = "above#";

#[derive(Clone, Copy)]
enum Comparison {
    /// A relation, and what is added to its side: among integers, `> 3` is `>= 4`.
    Linear(Relation, i128),
    NotEqual,
}

const COMPARISONS: &[(&str, Comparison)] = &[
    (">=", Comparison::Linear(Relation::AtLeast, 0)),
    ("=", Comparison::Linear(Relation::Equal, 0)),
    ("<=", Comparison::Linear(Relation::AtMost, 0)),
    (">", Comparison::Linear(Relation::AtLeast, 1)),
    ("<", Comparison::Linear(Relation::AtMost, -1)),
    ("!=", Comparison::NotEqual),
    ("≥", Comparison::Linear(Relation::AtLeast, 0)),
    ("≤", Comparison::Linear(Relation::AtMost, 0)),
    ("≠", Comparison::NotEqual),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Literal {
    variable: usize,
    is_negated: bool,
}

struct Parser<'l, 'a> {
    lines: &'l mut Lines<'a>,
    /// The current token's bytes in its line. It is empty at the end of the file.
    token: std::ops::Range<usize>,
    /// The statement read last, as exact integers.
    literals: Vec<(Literal, i128)>,
    terms: Terms,
    /// The variable of each product, by its sorted factors.
    products: HashMap<Vec<Literal>, usize>,
    /// The second rows of the `!=` so far: their terms and lower sides. They follow the file's
    /// own rows, which so keep their numbers.
    rows_for_above: Vec<(Vec<(usize, f64)>, f64)>,
    draft: Draft,
}

/// Whether `line` can start an OPB file.
pub(super) fn starts_model(line: &str) -> bool {
    let line = line.trim_start();
    let label = line.split_once(':').map(|(label, _)| label.trim());
    line.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-'))
        || label.is_some_and(|label| keyword(SENSES, label).is_some() || label == "soft")
}

/// Whether `line` is a whole statement over the format's own names, `x1`, `x2` and so on.
pub(super) fn is_standard(line: &str) -> bool {
    let terms = line.split_once(':').map_or(line, |(_, terms)| terms);
    let mut pairs = terms.as_bytes().windows(2).filter(|pair| pair[0].is_ascii_alphabetic());
    terms.contains(';') && pairs.all(|pair| pair[0] == b'x' && pair[1].is_ascii_digit())
}

/// Reads from the current line on. `remarks` are those of the comments before it.
pub(super) fn read(lines: &mut Lines, remarks: &Remarks) -> Result<Draft, Fault> {
    let mut parser = Parser {
        lines,
        token: 0..0,
        literals: Vec::new(),
        terms: Terms::default(),
        products: HashMap::new(),
        rows_for_above: Vec::new(),
        draft: Draft::default(),
    };
    parser.advance()?;
    let objective = keyword(SENSES, parser.text());
    if let Some(sense) = objective {
        parser.read_objective(sense)?;
        parser.rescale_objective(remarks)?;
    }
    while !parser.token.is_empty() {
        match (parser.is_at_objective(), objective) {
            (true, Some(_)) => return refuse!("{SEVERAL_OBJECTIVES}"),
            (true, None) => return refuse!("the objective must come before the constraints"),
            (false, _) => parser.read_constraint()?,
        }
    }
    let count = parser.draft.model.row_count();
    if let Some(stated) = remarks.constraint_count.filter(|&stated| stated > count) {
        return refuse!(
            "the header states {stated} constraints and the file has {count}, so it may be truncated"
        );
    }
    for (terms, side) in &parser.rows_for_above {
        parser.draft.add_row("", Relation::AtLeast.interval(*side), terms)?;
    }
    parser.define_products()?;
    Ok(parser.draft)
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_.,[]()".contains(&byte)
}

fn is_declaration_by_lp_solve(word: &str) -> bool {
    matches!(word, "int" | "bin" | "sec" | "sin" | "free")
}

/// Whether `text` starts with `≠`, `≤` or `≥`.
fn starts_with_sign(text: &[u8]) -> bool {
    matches!(text, [0xe2, 0x89, 0xa0 | 0xa4 | 0xa5, ..])
}

fn word_length(text: &[u8]) -> usize {
    let ends_word = |&at: &usize| {
        !text[at].is_ascii_alphanumeric()
            && (!is_name_byte(text[at]) || starts_with_sign(&text[at..]))
    };
    (0..text.len()).find(ends_word).unwrap_or(text.len())
}

fn exactly(value: i128) -> Result<f64, Fault> {
    if value.unsigned_abs() > LARGEST_EXACT_INTEGER as u128 {
        return too_large(&value.to_string());
    }
    Ok(value as i64 as f64)
}

fn too_large<T>(digits: &str) -> Result<T, Fault> {
    let (digits, limit) = (quoted(digits), LARGEST_EXACT_INTEGER);
    refuse!("the integer {digits} is too large: the size limit is 2^53 = {limit}")
}

impl Parser<'_, '_> {
    fn text(&self) -> &str {
        &self.lines.text()[self.token.clone()]
    }

    fn advance(&mut self) -> Result<(), Fault> {
        self.lines.count_token()?;
        loop {
            let (line, from) = (self.lines.text().as_bytes(), self.token.end);
            let start = from + line[from..].iter().take_while(|&&byte| is_blank(byte)).count();
            let may_be_comment = from == 0 || line[from - 1] == b';';
            let length = match line[start..] {
                [] => 0,
                [b'*', ..] if may_be_comment => 0,
                [b'<' | b'>' | b'!', b'=', ..] => 2,
                _ if starts_with_sign(&line[start..]) => '≥'.len_utf8(),
                _ => word_length(&line[start..]).max(1),
            };
            if length > 0 {
                self.token = start..start + length;
                return Ok(());
            }
            self.token = 0..0;
            if !self.lines.advance()? {
                return Ok(());
            }
        }
    }

    fn accept(&mut self, text: &str) -> Result<bool, Fault> {
        let is_there = self.text() == text;
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.accept(text)? { Ok(()) } else { self.unexpected(&quoted(text)) }
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T, Fault> {
        match self.text() {
            "" => refuse!("the file ends where {expected} should be, so it may be truncated"),
            text if text.starts_with('[') || self.lines.text().trim_start().starts_with("soft") => {
                refuse!("soft constraints are not supported in OPB")
            }
            ":" => refuse!("OPB has no labels, so {LP_SOLVE}"),
            "/" => refuse!("{LP_SOLVE}"),
            ";" if words(self.lines.text()).next().is_some_and(is_declaration_by_lp_solve) => {
                refuse!("{LP_SOLVE}")
            }
            text => refuse!("expected {expected}, not {}", quoted(text)),
        }
    }

    fn is_at_objective(&self) -> bool {
        keyword(SENSES, self.text()).is_some()
            && self.lines.text()[self.token.end..].trim_start().starts_with(':')
    }

    fn read_objective(&mut self, sense: Sense) -> Result<(), Fault> {
        self.advance()?;
        self.expect(":")?;
        self.draft.model.sense = sense;
        self.draft.model.objective_constant = exactly(self.read_sum()?)?;
        for &(variable, cost) in self.terms.sorted() {
            self.draft.model.columns[variable].cost = cost;
        }
        self.expect(";")
    }

    fn rescale_objective(&mut self, remarks: &Remarks) -> Result<(), Fault> {
        let scale = remarks.objective_scale.unwrap_or(1.0);
        let offset = remarks.objective_offset.unwrap_or(0.0);
        if (scale, offset) == (1.0, 0.0) {
            return Ok(());
        }
        let scaled = |value| match nearest(&(exact(value) * exact(scale))) {
            product if product.is_finite() => Ok(product + 0.0),
            _ => refuse!("the objective's scale {scale:e} is too large"),
        };
        let model = &mut self.draft.model;
        for column in &mut model.columns {
            column.cost = scaled(column.cost)?;
        }
        model.objective_constant = scaled(sum(model.objective_constant, offset)?)?;
        if scale < 0.0 && model.sense == Sense::Minimize {
            model.sense = Sense::Maximize;
        }
        self.draft.warnings.add(0, "Obj. scale", RESCALED);
        Ok(())
    }

    fn read_constraint(&mut self) -> Result<(), Fault> {
        let constant = self.read_sum()?;
        let Some(comparison) = keyword(COMPARISONS, self.text()) else {
            return self.unexpected("a term, or a relation such as `>=`");
        };
        self.advance()?;
        let sign = self.read_sign()?.unwrap_or(1);
        let Some(side) = self.read_integer()? else { return self.unexpected("an integer") };
        let side = sign * side - constant;
        match comparison {
            Comparison::Linear(relation, step) => self.add_row(relation, side + step)?,
            Comparison::NotEqual => self.exclude(side)?,
        }
        self.expect(";")
    }

    /// Adds the row of `terms`.
    fn add_row(&mut self, relation: Relation, side: i128) -> Result<(), Fault> {
        self.draft.add_row("", relation.interval(exactly(side)?), self.terms.sorted()).map(drop)
    }

    /// Adds the rows that keep the sum of `terms` off `value`.
    fn exclude(&mut self, value: i128) -> Result<(), Fault> {
        let terms = self.terms.sorted();
        let coefficients = terms.iter().map(|&(_, coefficient)| coefficient as i128);
        let least: i128 = coefficients.clone().filter(|&it| it < 0).sum();
        let greatest: i128 = coefficients.filter(|&it| it > 0).sum();
        if value <= least {
            return self.add_row(Relation::AtLeast, value + 1);
        }
        if value >= greatest {
            return self.add_row(Relation::AtMost, value - 1);
        }
        let name = format!("{ABOVE_PREFIX}{}", self.rows_for_above.len() + 1);
        let above = binary(&mut self.draft, &name)?;
        let with_above = |coefficient| -> Result<Vec<_>, Fault> {
            Ok([terms, &[(above, exactly(coefficient)?)]].concat())
        };
        let below = Relation::AtMost.interval(exactly(value - 1)?);
        self.draft.add_row("", below, &with_above(value - 1 - greatest)?)?;
        self.rows_for_above.push((with_above(least - value - 1)?, exactly(least)?));
        Ok(())
    }

    /// Reads a sum into `terms`, and returns its constant.
    fn read_sum(&mut self) -> Result<i128, Fault> {
        let mut constant = 0;
        loop {
            let (sign, magnitude) = (self.read_sign()?, self.read_integer()?);
            let coefficient = sign.unwrap_or(1) * magnitude.unwrap_or(1);
            match self.read_product()? {
                Some(literal) => self.literals.push((literal, coefficient)),
                None if magnitude.is_some() && sign.is_some() => constant += coefficient,
                None if magnitude == Some(0) => {}
                None if magnitude.or(sign).is_some() => return self.unexpected("a variable"),
                None => break,
            }
            self.lines.justify(self.draft.item_count() + self.literals.len());
            self.lines.check_before(self.draft.variables.next_growth())?;
        }
        self.terms.clear();
        self.literals.sort_unstable();
        for same in self.literals.chunk_by(|a, b| a.0.variable == b.0.variable) {
            let part = |is_negated| -> i128 {
                same.iter().filter(|term| term.0.is_negated == is_negated).map(|term| term.1).sum()
            };
            constant += part(true);
            self.terms.add(same[0].0.variable, exactly(part(false) - part(true))?)?;
        }
        self.literals.clear();
        Ok(constant)
    }

    fn read_sign(&mut self) -> Result<Option<i128>, Fault> {
        let has_plus = self.accept("+")?;
        Ok(if self.accept("-")? { Some(-1) } else { has_plus.then_some(1) })
    }

    fn read_integer(&mut self) -> Result<Option<i128>, Fault> {
        let text = self.text();
        if !text.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(None);
        }
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return refuse!("{} is not an integer, as every number in OPB must be", quoted(text));
        }
        let value = text.parse().or_else(|_| too_large(text))?;
        exactly(value)?;
        self.advance()?;
        Ok(Some(value))
    }

    /// Reads adjacent literals, and returns the one that stands for their product.
    fn read_product(&mut self) -> Result<Option<Literal>, Fault> {
        let mut factors = smallvec::SmallVec::<[Literal; 4]>::new();
        loop {
            let (has_star, is_negated) = (self.accept("*")?, self.accept("~")?);
            let name = &self.lines.text()[self.token.clone()];
            if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                if has_star || is_negated {
                    return self.unexpected("a variable");
                }
                break;
            }
            factors.push(Literal { variable: binary(&mut self.draft, name)?, is_negated });
            self.advance()?;
        }
        factors.sort_unstable();
        factors.dedup();
        if factors.len() <= 1 {
            return Ok(factors.first().copied());
        }
        let variable = match self.products.get(&factors[..]) {
            Some(&variable) => variable,
            None => {
                binary(&mut self.draft, &format!("{PRODUCT_PREFIX}{}", self.products.len() + 1))?
            }
        };
        self.products.insert(factors.into_vec(), variable);
        Ok(Some(Literal { variable, is_negated: false }))
    }

    /// Adds the rows that make each product's variable 1 just when all of its factors are.
    fn define_products(&mut self) -> Result<(), Fault> {
        let mut products: Vec<_> = self.products.drain().collect();
        products.sort_unstable_by_key(|&(_, variable)| variable);
        for (factors, variable) in products {
            for factor in factors.chunks(1) {
                self.bound_excess(variable, factor, Relation::AtLeast, 0.0)?;
            }
            self.bound_excess(variable, &factors, Relation::AtMost, factors.len() as f64 - 1.0)?;
        }
        Ok(())
    }

    /// Adds the row `Σ factors - product`, in `relation` to `side`.
    fn bound_excess(
        &mut self,
        product: usize,
        factors: &[Literal],
        relation: Relation,
        mut side: f64,
    ) -> Result<(), Fault> {
        self.terms.clear();
        self.terms.add(product, -1.0)?;
        for &Literal { variable, is_negated } in factors {
            self.terms.add(variable, if is_negated { -1.0 } else { 1.0 })?;
            side -= f64::from(is_negated);
        }
        self.draft.add_row("", relation.interval(side), self.terms.sorted()).map(drop)
    }
}

fn binary(draft: &mut Draft, name: &str) -> Result<usize, Fault> {
    let variable = draft.variable(name)?;
    draft.make_integer(variable);
    draft.model.columns[variable].upper = 1.0;
    Ok(variable)
}
