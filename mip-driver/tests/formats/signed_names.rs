//! Words such as `van-big`, which are one name in some LP files and a difference in others.

use crate::{assert_means, assert_refused, assert_warns, load};

const GUROBI: &str =
    "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n";

/// Asserts the variables of the model in `text`, and that it gets no warning.
#[track_caller]
fn assert_variables(text: &str, names: &[&str]) {
    let loaded = load(text);
    let found: Vec<_> = loaded.content.variables().map(|variable| variable.name).collect();
    assert_eq!((&found[..], &loaded.warnings[..]), (names, &[][..]), "{text}");
}

#[test]
fn with_gurobis_header_every_word_is_one_name() {
    let names = [
        "van-big", "dev+[0]", "dev-", "a*b", "x^2", "2nd", "1-2", "[k]", "(a", "a\\b", "a->b",
        "f[a<=b]", "a–b",
    ];
    for name in names {
        let text = format!(
            "{GUROBI}Minimize\n  - {name} + 2 z\nSubject To\n r+1<=[2]: 3 {name} - z >= -1e-06\n \
             -2: on-off = 1 -> {name} <= 3\nBounds\n -infinity <= z <= 4\nBinaries\n on-off\n\
             SOS\n s-0:  S1 :: z:-2 {name}:1\nEnd\n"
        );
        assert_variables(&text, &[name, "z", "on-off"]);
        let model = load(text).content;
        assert!(model.rows().map(|row| row.name).eq(["r+1<=[2]", "-2"]));
        assert!(model.rows().next().unwrap().terms().map(|term| term.1).eq([3.0, -1.0]));
    }
}

#[test]
fn with_gurobis_header_a_leading_sign_or_a_relation_needs_a_declaration() {
    let text = format!("{GUROBI}Minimize\n -neg + a<=b\nBounds\n -neg <= 1\nGenerals\n a<=b\nEnd");
    assert_variables(&text, &["-neg", "a<=b"]);
    let edited = |row| format!("{GUROBI}Minimize\n x + y\nSubject To\n c: {row}\nEnd");
    assert_means(&edited("x-y>=1"), "c: + 1 x - 1 y >= 1");
    assert_means(&edited("-x +3*y >=1"), "c: - 1 x + 3 y >= 1");
    assert_means(&edited("2x + y >= 1"), "c: + 2 x + 1 y >= 1");
    assert_warns(&edited("x-y >= 1"), "line 5: `x-y` is read as one name");
    assert_refused(edited("x + [ x ^2 ] >= 1"), "quadratic");
    assert_refused(edited("x + 2 7 >= 1"), "a variable's name");
    assert_refused(edited("2,5 x >= 1"), "comma");
}

#[test]
fn a_word_that_a_declaration_lists_is_one_name() {
    let declarations = [
        "Bounds\n a-b <= 4",
        "Bounds\n -1 <= a-b <= 4 \\ a comment",
        "Bounds\n a-b free",
        "Generals\n z a-b",
        "BINARY a-b",
        "Semi Continuous\n a-b > 2",
        "SOS\n s: S1:: z:1 a-b:2",
        " s: S1:: z : 1 a-b : 2",
    ];
    for declaration in declarations {
        let text = format!("Minimize\n 2 a-b + z\nSubject To\n c: z-a-b>=1\n{declaration}\nEnd");
        assert_variables(&text, &["a-b", "z"]);
    }
}

#[test]
fn a_declaration_counts_however_far_down_it_is() {
    let rows = " z + a-b >= 1\r\n".repeat(20_000);
    let text = |rest| format!("Minimize\r\n a-b\r\nSubject To\r\n{rows}Generals\r\n a-b\r\n{rest}");
    assert_variables(&text("End"), &["a-b", "z"]);
    assert_refused(text("\0"), "line 20006: the file holds a zero byte");
}

#[test]
fn a_word_with_no_other_reading_is_one_name() {
    let text = "Minimize\n dev+[0] + s-[a,-1][2]\nSubject To\n goal+[0]: up+ - up- = 8\nEnd";
    assert_variables(text, &["dev+[0]", "s-[a,-1][2]", "up+", "up-"]);
    assert_refused("Minimize\n x+[y^2]/2\nEnd", "quadratic");
    assert_refused("Minimize\n x+[y*z]/2\nEnd", "quadratic");
}

#[test]
fn a_compact_difference_stays_one() {
    assert_variables("Minimize\n x + y\nSubject To\n c: x-y >= 1\nEnd", &["x", "y"]);
    assert_variables("Minimize\n x-y\nSubject To\n c: x+y>=1\nEnd", &["x", "y"]);
    assert_variables("Minimize\n x-y + a-b\nBinaries\n x y a-b\nEnd", &["x", "y", "a-b"]);
    let keyword_in_row = "min\n x + y + bound\nst\n c:\n bound\n >= 1\n x-y <= 3\nend";
    assert_variables(keyword_in_row, &["x", "y", "bound"]);
    assert_refused("Minimize\n x + y\nBounds\n x-y <= 3\nEnd", "line 4: expected a variable");
}

#[test]
fn an_unclear_word_is_a_difference_with_a_warning() {
    let text = "Minimize\n 3 van-big + z\nSubject To\n c: van-big + z >= 1\nEnd";
    assert_means(text, "obj: + 3 van - 1 big + 1 z");
    assert_warns(text, "line 2: `van-big` is read as an expression");
}
