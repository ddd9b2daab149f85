//! What `explain --repair` needs beyond `explain`: weights by patterns of names, and its JSON.

use std::str::FromStr;
use std::time::Duration;

use serde_json::{Value, json};

use super::Failure;
use super::explain::member_as_json;
use crate::{Model, Repair, RepairWeights};

/// A name in which `*` stands for any text. After `rows:` or `bounds:` it matches only those.
#[derive(Clone)]
pub(crate) struct Pattern(String);

/// `PATTERN=WEIGHT`.
#[derive(Clone)]
pub(crate) struct Weighting(Pattern, f64);

const ROWS: &str = "rows:";
const BOUNDS: &str = "bounds:";

impl From<String> for Pattern {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl Pattern {
    /// Whether it matches a name of the kind that has this prefix.
    fn matches(&self, kind: &str, name: &str) -> bool {
        let mut pieces = self.0.strip_prefix(kind).unwrap_or(&self.0).split('*');
        let rest = name.strip_prefix(pieces.next().unwrap_or_default());
        let Some(last) = pieces.next_back() else { return rest == Some("") };
        let rest = rest
            .and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)));
        rest.is_some_and(|rest| rest.ends_with(last))
    }
}

impl FromStr for Weighting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (pattern, weight) = text.rsplit_once('=').ok_or("expected PATTERN=WEIGHT")?;
        let weight = weight.trim().parse().ok().filter(|&weight| weight > 0.0);
        Ok(Self(
            Pattern(pattern.trim().into()),
            weight.ok_or("expected a positive number as the weight")?,
        ))
    }
}

/// A later weighting overrules an earlier one, and what is kept overrules them all.
pub(crate) fn weights(
    model: &Model,
    weightings: &[Weighting],
    kept: &[Pattern],
) -> Result<RepairWeights, Failure> {
    let kept = kept.iter().map(|pattern| (pattern, f64::INFINITY));
    let mut weights = RepairWeights::new();
    for (pattern, weight) in
        weightings.iter().map(|Weighting(pattern, weight)| (pattern, *weight)).chain(kept)
    {
        let mut rows = model.rows().filter(|row| pattern.matches(ROWS, row.name)).peekable();
        let mut variables =
            model.variables().filter(|of| pattern.matches(BOUNDS, of.name)).peekable();
        if rows.peek().is_none() && variables.peek().is_none() {
            return Err(format!("`{}` matches no row and no variable", pattern.0).into());
        }
        weights = rows.fold(weights, |weights, view| weights.row(view.row, weight));
        weights = variables.fold(weights, |weights, view| weights.bounds(view.variable, weight));
    }
    Ok(weights)
}

pub(crate) fn as_json(repair: &Repair, model: &Model, time: Duration) -> Value {
    let changes = repair.changes.iter().map(|change| {
        let mut object = member_as_json(change.member, model);
        (object["from"], object["to"], object["cost"]) =
            (change.from.into(), change.to.into(), change.cost.into());
        object
    });
    json!({
        "status": repair.status.to_string(),
        "cost": repair.cost,
        "changes": changes.collect::<Value>(),
        "seconds": time.as_secs_f64(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_text_and_a_prefix_for_one_kind() {
        let matches = |pattern: &str, name| Pattern(pattern.into()).matches(ROWS, name);
        assert!(
            matches("cover_*", "cover_") && matches("*[*,2]", "x[1,2]") && matches("rows:a", "a")
        );
        assert!(
            !matches("cover", "cover_1") && !matches("ab*ba", "aba") && !matches("bounds:*", "a")
        );
    }
}
