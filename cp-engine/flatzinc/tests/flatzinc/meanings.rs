//! What each constraint means, as a test of plain numbers.

/// The values of each argument. A lone one is a list of one, and a set lists its members.
pub(crate) type Arguments<'a> = &'a [Vec<i64>];

/// A constraint's name, the kinds of its arguments, and when it holds.
///
/// The kinds are `i` for an integer, `b` for a Boolean, `c` for a constant, `n` for a constant that
/// is 0 or 1, and their capitals for arrays, which are equally long. `S` is a set, `D` an array of
/// distinct constants, and `T` a table of four rows.
pub(crate) type Meaning = (&'static str, &'static str, fn(Arguments) -> bool);

/// Each of these also has the forms `_reif` and `_imp`.
pub(crate) const RELATIONS: &[Meaning] = &[
    ("int_eq", "ii", |a| a[0] == a[1]),
    ("int_ne", "ii", |a| a[0] != a[1]),
    ("int_le", "ii", |a| a[0] <= a[1]),
    ("int_lt", "ii", |a| a[0] < a[1]),
    ("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    ("int_lin_eq", "CIc", |a| dot(a) == a[2][0]),
    ("int_lin_ne", "CIc", |a| dot(a) != a[2][0]),
    ("int_lin_le", "CIc", |a| dot(a) <= a[2][0]),
    ("bool2int", "bi", |a| a[0] == a[1]),
    ("bool_eq", "bb", |a| a[0] == a[1]),
    ("bool_not", "bb", |a| a[0] != a[1]),
    ("bool_xor", "bb", |a| a[0] != a[1]),
    ("bool_le", "bb", |a| a[0] <= a[1]),
    ("bool_lt", "bb", |a| a[0] < a[1]),
    ("bool_and", "bb", |a| a[0][0] + a[1][0] == 2),
    ("bool_or", "bb", |a| a[0][0] + a[1][0] >= 1),
    ("bool_lin_eq", "CBi", |a| dot(a) == a[2][0]),
    ("bool_lin_le", "CBc", |a| dot(a) <= a[2][0]),
    ("bool_clause", "BB", |a| a[0].contains(&1) || a[1].contains(&0)),
    ("array_bool_and", "B", |a| !a[0].contains(&0)),
    ("array_bool_or", "B", |a| a[0].contains(&1)),
    ("array_bool_xor", "B", |a| count(&a[0], 1) % 2 == 1),
    ("set_in", "iS", |a| a[1].contains(&a[0][0])),
];

pub(crate) const OTHERS: &[Meaning] = &[
    ("bool_and", "bbb", |a| a[0][0] & a[1][0] == a[2][0]),
    ("bool_or", "bbb", |a| a[0][0] | a[1][0] == a[2][0]),
    ("bool_xor", "bbb", |a| a[0][0] ^ a[1][0] == a[2][0]),
    ("array_bool_and", "Bb", |a| a[0].contains(&0) == (a[1][0] == 0)),
    ("array_bool_or", "Bb", |a| a[0].contains(&1) == (a[1][0] == 1)),
    ("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    ("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    ("int_times", "bii", |a| a[0][0] * a[1][0] == a[2][0]),
    ("int_div", "iii", |a| a[0][0].checked_div(a[1][0]) == Some(a[2][0])),
    ("int_mod", "iii", |a| a[0][0].checked_rem(a[1][0]) == Some(a[2][0])),
    ("int_pow", "iii", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    ("int_pow_fixed", "ici", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    ("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    ("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    ("array_int_minimum", "iI", |a| a[1].iter().min() == a[0].first()),
    ("array_int_maximum", "iI", |a| a[1].iter().max() == a[0].first()),
    ("array_int_element", "iCi", element),
    ("array_bool_element", "iNb", element),
    ("array_var_int_element", "iIi", element),
    ("array_var_bool_element", "iBb", element),
    ("cp_engine_all_different", "I", |a| a[0].iter().all(|&x| count(&a[0], x) == 1)),
    ("cp_engine_all_different_except", "IC", |a| {
        a[0].iter().all(|x| a[1].contains(x) || count(&a[0], *x) == 1)
    }),
    ("cp_engine_bin_packing_load", "InIN", |a| {
        let load = |bin| {
            a[2].iter().zip(&a[3]).filter(|item| *item.0 == bin).map(|item| item.1).sum::<i64>()
        };
        a[2].iter().all(|bin| entry(&a[0], bin - a[1][0]).is_some())
            && a[0].iter().zip(a[1][0]..).all(|(&stated, bin)| stated == load(bin))
    }),
    ("cp_engine_circuit", "In", |a| has_one_cycle(&a[0], a[1][0], false)),
    ("cp_engine_subcircuit", "In", |a| has_one_cycle(&a[0], a[1][0], true)),
    ("cp_engine_count", "Iii", |a| count(&a[0], a[1][0]) == a[2][0]),
    ("cp_engine_cumulative", "IIIBi", |a| fits(&a[0], &a[1], &a[2], &a[3], a[4][0])),
    ("cp_engine_disjunctive", "IIB", |a| fits(&a[0], &a[1], &vec![1; a[0].len()], &a[2], 1)),
    ("cp_engine_diffn", "IIII", |a| {
        let meet = |axis: usize, i: usize, j: usize| {
            let (start, size) = (&a[axis], &a[axis + 2]);
            start[i].max(start[j]) < (start[i] + size[i]).min(start[j] + size[j])
        };
        a[2..].iter().flatten().all(|&size| size >= 0)
            && (0..a[0].len()).all(|i| (0..i).all(|j| !meet(0, i, j) || !meet(1, i, j)))
    }),
    ("cp_engine_global_cardinality", "IDI", |a| {
        a[1].iter().zip(&a[2]).all(|(&value, &stated)| count(&a[0], value) == stated)
    }),
    ("cp_engine_global_cardinality_low_up", "IDNC", |a| {
        (0..a[1].len()).all(|k| (a[2][k]..=a[3][k]).contains(&count(&a[0], a[1][k])))
    }),
    ("cp_engine_increasing", "I", |a| a[0].is_sorted()),
    ("cp_engine_strictly_increasing", "I", |a| a[0].is_sorted_by(|x, y| x < y)),
    ("cp_engine_inverse", "InIn", |a| {
        a[0].iter().zip(a[1][0]..).all(|(to, from)| entry(&a[2], to - a[3][0]) == Some(from))
    }),
    ("cp_engine_lex_less", "II", |a| a[0] < a[1]),
    ("cp_engine_lex_lesseq", "II", |a| a[0] <= a[1]),
    ("cp_engine_table", "IT", |a| a[1].chunks(a[0].len()).any(|row| row == a[0])),
    ("cp_engine_value_precede_chain", "DI", |a| {
        let first = |value| a[1].iter().position(|x| x == value).unwrap_or(usize::MAX);
        a[0].iter().map(first).is_sorted()
    }),
];

fn dot(arguments: Arguments) -> i64 {
    arguments[0].iter().zip(&arguments[1]).map(|(weight, value)| weight * value).sum()
}

fn count(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&other| other == value).count() as i64
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let power = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { 1_i64.checked_div(power) } else { Some(power) }
}

fn entry(array: &[i64], index: i64) -> Option<i64> {
    array.get(usize::try_from(index).ok()?).copied()
}

fn element(arguments: Arguments) -> bool {
    entry(&arguments[1], arguments[0][0] - 1) == Some(arguments[2][0])
}

fn has_one_cycle(successors: &[i64], first: i64, may_skip: bool) -> bool {
    let next = |&node: &i64| entry(successors, node - first);
    let nodes = (first..).take(successors.len());
    let members: Vec<i64> = nodes.filter(|node| !may_skip || next(node) != Some(*node)).collect();
    members.iter().all(|start| {
        let reached: Vec<i64> =
            std::iter::successors(next(start), next).take(members.len()).collect();
        members.iter().all(|member| reached.contains(member))
    })
}

fn fits(
    starts: &[i64],
    durations: &[i64],
    demands: &[i64],
    present: &[i64],
    capacity: i64,
) -> bool {
    let runs = |task: usize, time| (starts[task]..starts[task] + durations[task]).contains(&time);
    let usage = |time| {
        (0..starts.len()).filter(|&k| runs(k, time)).map(|k| demands[k] * present[k]).sum::<i64>()
    };
    durations.iter().chain(demands).all(|&amount| amount >= 0)
        && (-9..9).all(|time| usage(time) <= capacity)
}
