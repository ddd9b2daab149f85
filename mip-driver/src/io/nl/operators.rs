//! The expressions of a `.nl` file. A linear model has only constants there, so any other is read
//! just far enough to name what it has.

use super::source::Source;
use crate::io::error::{Fault, refuse};

/// Sums and negations are passed over, to reach the operator that is the cause.
const SUMS: [i32; 3] = [0, 1, 16];
const LONG_SUM: i32 = 54;
const PRODUCT: i32 = 2;

const NAMES: &[(&[i32], &str)] = &[
    (&[3, 55], "a division"),
    (&[4], "a remainder"),
    (&[5, 76, 77, 78], "a power"),
    (&[11], "`min`"),
    (&[12], "`max`"),
    (&[13], "`floor`"),
    (&[14], "`ceil`"),
    (&[15], "`abs`"),
    (&[35], "`if`"),
    (&[37, 40, 45, 47, 50, 52], "a hyperbolic function"),
    (&[38, 41, 46, 48, 49, 51, 53], "a trigonometric function"),
    (&[39], "`sqrt`"),
    (&[42, 43], "a logarithm"),
    (&[44], "`exp`"),
    (&[64], "a piecewise-linear term"),
];

/// The value of the expression that comes next. `owner` names its row or objective.
pub(super) fn constant(source: &mut Source, owner: &str) -> Result<f64, Fault> {
    let letter = source.record()?.letter()?;
    if let Some(value) = number(source, letter)? {
        return Ok(value);
    }
    let cause = cause(source, letter)?;
    refuse!("{owner} is not linear: it has {cause}, and this solver reads linear models")
}

fn number(source: &mut Source, letter: u8) -> Result<Option<f64>, Fault> {
    Ok(Some(match letter {
        b'n' => source.finite()?,
        b'l' => source.integer()?.into(),
        b's' => source.short()?.into(),
        _ => return Ok(None),
    }))
}

/// Names the first thing that is not linear in the expression whose first letter has been read.
fn cause(source: &mut Source, mut letter: u8) -> Result<&'static str, Fault> {
    const UNNAMED: &str = "an expression of variables";
    let (mut operands, mut follows_product) = (1_usize, false);
    loop {
        let is_factor = std::mem::take(&mut follows_product);
        match letter {
            b'o' => match source.integer()? {
                LONG_SUM | 0 | 1 if is_factor => return Ok("a product"),
                LONG_SUM => operands = operands.saturating_add(source.record()?.count()?),
                PRODUCT => (operands, follows_product) = (operands + 2, true),
                code if SUMS.contains(&code) => operands += if code == SUMS[2] { 1 } else { 2 },
                code => {
                    let named = NAMES.iter().find(|(codes, _)| codes.contains(&code));
                    return Ok(named.map_or("a logical or other operator", |entry| entry.1));
                }
            },
            b'v' if is_factor => return Ok("a product"),
            b'v' => _ = source.integer()?,
            b'f' => return Ok("an imported function"),
            _ if number(source, letter)?.is_some() => {}
            _ => return refuse!("an expression cannot start with `{}`", letter.escape_ascii()),
        }
        operands -= 1;
        if operands == 0 {
            return Ok(UNNAMED);
        }
        letter = source.record()?.letter()?;
    }
}
