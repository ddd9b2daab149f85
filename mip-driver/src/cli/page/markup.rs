//! Pieces of HTML. Whatever comes from a model, a file name or the solver goes through [`escaped`].

/// The style sheet has the classes `c0` to `c7`, and `c8` for all the rest.
const COLOURS: usize = 8;

/// The text as markup that shows it, in an element or an attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut markup = String::new();
    for character in text.chars() {
        match character {
            '&' => markup += "&amp;",
            '<' => markup += "&lt;",
            '>' => markup += "&gt;",
            '"' => markup += "&quot;",
            '\'' => markup += "&#39;",
            _ if character.is_control() => markup.push(char::REPLACEMENT_CHARACTER),
            _ => markup.push(character),
        }
    }
    markup
}

/// The finders, in the order in which they take the colours.
pub(super) struct Palette<'a>(pub(super) Vec<(&'a str, usize)>);

impl Palette<'_> {
    pub(super) fn class(&self, finder: &str) -> String {
        let place = self.0.iter().position(|entry| entry.0 == finder);
        format!("c{}", place.unwrap_or(COLOURS).min(COLOURS))
    }

    /// The finder's name after a dot of its colour.
    pub(super) fn badge(&self, finder: &str) -> String {
        format!("<b class=\"dot {}\"></b>{}", self.class(finder), escaped(finder))
    }
}

pub(super) fn section(title: &str, body: &str) -> String {
    format!("<section><h2>{title}</h2>\n{body}</section>\n")
}

pub(super) fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escaped(text))
}

/// A table whose cells are markup. The first column is text, and the others are numbers.
pub(super) fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows = rows.into_iter().map(|row| format!("<tr><td>{}</td></tr>\n", row.join("</td><td>")));
    format!(
        "<div class=\"scroll\"><table><thead><tr><th>{}</th></tr></thead><tbody>\n{}</tbody></table></div>\n",
        headings.join("</th><th>"),
        rows.collect::<String>(),
    )
}

/// A bar that fills this share of its cell.
pub(super) fn bar(share: f64) -> String {
    format!("<span class=\"bar\"><span style=\"width:{:.1}%\"></span></span>", 100.0 * share)
}
