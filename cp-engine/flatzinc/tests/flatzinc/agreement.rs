//! Small random models, against enumeration. `FLATZINC_MODELS` sets how many each constraint gets.
//!
//! Beside the constraint under test, a model often has equations and reified comparisons on the
//! same variables, which the translation turns into views and literals.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::meanings::{Meaning, OTHERS, RELATIONS};
use crate::search::{VALUE_CHOICES, VARIABLE_CHOICES};
use crate::{is_complete, run, solutions};

/// The variables before this one are integers, and the rest are Booleans.
const INTEGERS: usize = 3;
const VARIABLES: usize = 6;

/// Constraints that make views and literals.
const COMPANIONS: [(&str, &str); 7] = [
    ("int_eq", ""),
    ("bool2int", ""),
    ("bool_not", ""),
    ("int_plus", ""),
    ("int_lin_eq", ""),
    ("int_le", "_reif"),
    ("int_ne", "_reif"),
];

#[derive(Clone, Copy)]
enum Entry {
    Constant(i64),
    Variable(usize),
}

struct Call {
    meaning: Meaning,
    suffix: &'static str,
    /// Each with its kind. A reified call has its Boolean last.
    arguments: Vec<(char, Vec<Entry>)>,
    wants_domain: bool,
}

fn draw_entry(kind: char, random: &mut Random) -> Entry {
    match kind {
        'i' if random.random_bool(0.65) => Entry::Variable(random.random_range(0..INTEGERS)),
        'b' if random.random_bool(0.85) => {
            Entry::Variable(random.random_range(INTEGERS..VARIABLES))
        }
        'b' | 'n' => Entry::Constant(random.random_range(0..=1)),
        _ => Entry::Constant(*[-2, -1, -1, 0, 1, 1, 2, 3].choose(random).unwrap()),
    }
}

fn draw_argument(kind: char, length: usize, random: &mut Random) -> Vec<Entry> {
    let (entry, length) = match kind {
        'D' => {
            let mut values = [-1, 0, 1, 2].map(Entry::Constant);
            values.shuffle(random);
            return values[..length].to_vec();
        }
        'S' => ('c', random.random_range(0..5)),
        'T' => ('c', 4 * length),
        'A'..='Z' => (kind.to_ascii_lowercase(), length),
        _ => (kind, 1),
    };
    (0..length).map(|_| draw_entry(entry, random)).collect()
}

fn joined(entries: impl Iterator<Item = String>) -> String {
    entries.collect::<Vec<_>>().join(", ")
}

impl Call {
    fn draw(meaning: Meaning, suffix: &'static str, random: &mut Random) -> Self {
        let length = random.random_range(usize::from(meaning.1.contains('T'))..=3);
        let kinds = meaning.1.chars().chain((!suffix.is_empty()).then_some('b'));
        let arguments = kinds.map(|kind| (kind, draw_argument(kind, length, random))).collect();
        Self { meaning, suffix, arguments, wants_domain: random.random() }
    }

    fn holds(&self, point: &[i64]) -> bool {
        let value = |entry: &Entry| match *entry {
            Entry::Constant(value) => value,
            Entry::Variable(index) => point[index],
        };
        let values: Vec<Vec<i64>> =
            self.arguments.iter().map(|argument| argument.1.iter().map(value).collect()).collect();
        let (holds, is_on) = (self.meaning.2(&values), values[values.len() - 1] == [1]);
        match self.suffix {
            "_reif" => holds == is_on,
            "_imp" => holds || !is_on,
            _ => holds,
        }
    }

    fn text(&self) -> String {
        let argument = |(kind, entries): &(char, Vec<Entry>)| {
            let entries = joined(entries.iter().map(|entry| match *entry {
                Entry::Constant(value) if "bB".contains(*kind) => (value == 1).to_string(),
                Entry::Constant(value) => value.to_string(),
                Entry::Variable(index) => format!("x{index}"),
            }));
            match kind {
                'S' => format!("{{{entries}}}"),
                'A'..='Z' => format!("[{entries}]"),
                _ => entries,
            }
        };
        let (name, arguments) = (self.meaning.0, joined(self.arguments.iter().map(argument)));
        let annotation = if self.wants_domain { " :: domain" } else { "" };
        format!("constraint {name}{}({arguments}){annotation};\n", self.suffix)
    }
}

fn draw_domain(index: usize, random: &mut Random) -> Vec<i64> {
    if index >= INTEGERS {
        return vec![0, 1];
    }
    let (least, has_holes) = (random.random_range(-2..=1), random.random_bool(0.3));
    let values = least..=random.random_range(least + 1..=3);
    values.filter(|_| !has_holes || random.random_bool(0.7)).collect()
}

/// Checks all solutions of a random model with the call, and an optimum. Returns how many there are.
fn check(call: Call, random: &mut Random) -> usize {
    let mut calls = vec![call];
    while random.random_bool(0.5) {
        let &(name, suffix) = COMPANIONS.choose(random).unwrap();
        let meaning = RELATIONS.iter().find(|meaning| meaning.0 == name).unwrap();
        calls.push(Call::draw(*meaning, suffix, random));
    }
    calls.shuffle(random);
    let (mut text, mut expected) = (String::new(), vec![Vec::new()]);
    for index in 0..VARIABLES {
        let domain = draw_domain(index, random);
        let kind = if index < INTEGERS {
            format!("{{{}}}", joined(domain.iter().map(i64::to_string)))
        } else {
            "bool".into()
        };
        text += &format!("var {kind}: x{index} :: output_var;\n");
        let extend = |start: &Vec<i64>| -> Vec<_> {
            domain.iter().map(|&value| [start, &[value][..]].concat()).collect()
        };
        expected = expected.iter().flat_map(extend).collect();
    }
    expected.retain(|point| calls.iter().all(|call| call.holds(point)));
    text.extend(calls.iter().map(Call::text));
    let choices = (VARIABLE_CHOICES.choose(random).unwrap(), VALUE_CHOICES.choose(random).unwrap());
    text +=
        &format!("solve :: int_search([x4, x1, x0, x3], {}, {}, complete)", choices.0, choices.1);

    let mut found = solutions(&run(&format!("{text} satisfy;"), "-a"));
    found.sort();
    assert_eq!(found, expected, "{text}");

    let objective = random.random_range(0..VARIABLES);
    let flags = ["", "-f", "-p 2"].choose(random).unwrap();
    let output = run(&format!("{text} maximize x{objective};"), flags);
    let best = solutions(&output).pop();
    assert_eq!(is_complete(&output), best.is_some(), "{text}");
    assert!(best.iter().all(|best| expected.contains(best)), "{text}");
    assert_eq!(
        best.map(|best| best[objective]),
        expected.iter().map(|point| point[objective]).max(),
        "{text}"
    );
    expected.len()
}

fn check_each(meanings: &[Meaning], suffix: &'static str) {
    let models = std::env::var("FLATZINC_MODELS").map_or(40, |count| count.parse().unwrap());
    let mut random = Random::seed_from_u64(0);
    for &meaning in meanings {
        let counts =
            (0..models).map(|_| check(Call::draw(meaning, suffix, &mut random), &mut random));
        assert!(counts.sum::<usize>() > 0, "no model of {}{suffix} has a solution", meaning.0);
    }
}

#[test]
fn relations_agree_with_enumeration() {
    check_each(RELATIONS, "");
}

#[test]
fn reified_relations_agree_with_enumeration() {
    check_each(RELATIONS, "_reif");
}

#[test]
fn half_reified_relations_agree_with_enumeration() {
    check_each(RELATIONS, "_imp");
}

#[test]
fn functions_and_globals_agree_with_enumeration() {
    check_each(OTHERS, "");
}

/// The Booleans are not printed, so a reification may lose the half that no clause relies on.
#[test]
fn hidden_reifications_under_clauses_agree_with_enumeration() {
    let random = &mut Random::seed_from_u64(0);
    let named = |name: &str| *RELATIONS.iter().find(|meaning| meaning.0 == name).unwrap();
    for _ in 0..300 {
        let mut calls = vec![Call::draw(named("bool_clause"), "", random)];
        for boolean in INTEGERS..VARIABLES {
            let name = ["int_eq", "int_ne", "int_lin_le", "bool_clause", "bool_lt"].choose(random);
            let mut call = Call::draw(named(name.unwrap()), "_reif", random);
            *call.arguments.last_mut().unwrap() = ('b', vec![Entry::Variable(boolean)]);
            calls.push(call);
        }
        let mut text: String =
            (0..INTEGERS).map(|i| format!("var 0..2: x{i} :: output_var;\n")).collect();
        text.extend((INTEGERS..VARIABLES).map(|index| format!("var bool: x{index};\n")));
        text.extend(calls.iter().map(Call::text));
        let points =
            (0..27 * 8).map(|n| [n / 72, n / 24 % 3, n / 8 % 3, n / 4 % 2, n / 2 % 2, n % 2]);
        let feasible = points.filter(|point| calls.iter().all(|call| call.holds(point)));
        let mut expected: Vec<_> = feasible.map(|point| point[..INTEGERS].to_vec()).collect();
        expected.dedup();
        let mut found = solutions(&run(&format!("{text}solve satisfy;"), "-a"));
        found.sort();
        assert_eq!(found, expected, "{text}");
    }
}

/// The number of variables that the engine has for a model without its solve item.
fn engine_variables(text: &str) -> usize {
    let output = run(&format!("{text}solve satisfy;"), "-s");
    output.split_once("variables=").unwrap().1.lines().next().unwrap().parse().unwrap()
}

#[test]
fn an_equation_that_only_satisfies_a_clause_needs_no_literals_for_its_values() {
    let model = |annotation: &str| {
        format!(
            "var 0..99: x; var 0..99: y; var bool: other; var bool: same {annotation};
            constraint int_eq_reif(x, y, same); constraint bool_clause([same, other], []);"
        )
    };
    assert!(engine_variables(&model("")) < 10);
    assert!(engine_variables(&model(":: output_var")) > 100);
}

#[test]
fn variables_are_merged_only_if_both_of_their_cases_are_the_same() {
    let copy = |name: &str, otherwise: i64| {
        format!(
            "var 0..3: {name} :: output_var; var bool: {name}1; var bool: {name}0;
            constraint int_eq_reif({name}, x, {name}1); constraint bool_clause([{name}1], [c]);
            constraint int_eq_reif({name}, {otherwise}, {name}0);
            constraint array_bool_or([c, {name}0], true);"
        )
    };
    let model = |otherwise| {
        let head = "var 0..3: x :: output_var; var bool: c; constraint int_le_reif(2, x, c);";
        format!("{head}{}{}", copy("y", 3), copy("z", otherwise))
    };
    for otherwise in [3, 0] {
        let mut found = solutions(&run(&format!("{}solve satisfy;", model(otherwise)), "-a"));
        found.sort();
        assert_eq!(found, [[0, 3, otherwise], [1, 3, otherwise], [2, 2, 2], [3, 3, 3]]);
    }
    assert!(engine_variables(&model(3)) < engine_variables(&model(0)));
}

#[test]
fn an_automaton_accepts_the_words_without_two_sevens_in_a_row() {
    let text = "var 0..9: a :: output_var; var 0..9: b :: output_var; var 0..9: c :: output_var;
        constraint cp_engine_regular([a, b, c], [5, 7], [1, 2, 1, 0], 1, [1, 2]);
        solve satisfy;";
    let mut words = solutions(&run(text, "-a"));
    words.sort();
    assert_eq!(words, [[5, 5, 5], [5, 5, 7], [5, 7, 5], [7, 5, 5], [7, 5, 7]]);
}

#[test]
fn wide_domains_are_constrained_by_their_bounds() {
    let text = "var int: x :: output_var; var 0..1000000000: y :: output_var; var 0..1000000000: z;
        var bool: same; var bool: listed; var 1..2: i;
        constraint set_in_reif(x, {-7, 500, 501, 900000000000}, listed);
        constraint int_eq_reif(x, y, same);
        constraint array_var_int_element(i, [x, z], y);
        constraint int_lt(z, 2);
        constraint bool_clause([listed], []);
        constraint bool_clause([same], [listed]);
        solve satisfy;";
    let mut found = solutions(&run(text, "-a"));
    found.sort();
    assert_eq!(found, [[500, 500], [501, 501]]);
}
