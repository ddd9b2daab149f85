//! The tuning options that `--set KEY=VALUE` reaches: one line each, with its meaning and default.

/// A type that a tuning option can have.
trait Value: Sized {
    /// What a valid value looks like, for an error message.
    const EXPECTED: &'static str;

    fn parse(text: &str) -> Option<Self>;
}

impl Value for bool {
    const EXPECTED: &'static str = "`true` or `false`";

    fn parse(text: &str) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "on" | "yes" | "1" => Some(true),
            "false" | "off" | "no" | "0" => Some(false),
            _ => None,
        }
    }
}

impl Value for u64 {
    const EXPECTED: &'static str = "a whole number, zero or more";

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl Value for f64 {
    const EXPECTED: &'static str = "a finite number, zero or more";

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0)
    }
}

macro_rules! tuning {
    ($(#[doc = $doc:literal] $key:literal $field:ident: $kind:ty = $default:expr,)*) => {
        #[derive(Clone, Debug)]
        pub(crate) struct Tuning {
            $(#[doc = $doc] pub(crate) $field: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl Tuning {
            /// Each option's key, value and meaning.
            pub(crate) fn entries(&self) -> Vec<(&'static str, String, &'static str)> {
                vec![$(($key, self.$field.to_string(), $doc.trim()),)*]
            }

            /// `None` for an unknown key, and what was expected for a bad value.
            pub(crate) fn set(&mut self, key: &str, text: &str) -> Option<Result<(), &'static str>> {
                match key {
                    $($key => Some(
                        <$kind as Value>::parse(text)
                            .map(|value| self.$field = value)
                            .ok_or(<$kind as Value>::EXPECTED),
                    ),)*
                    _ => None,
                }
            }
        }
    };
}

tuning! {
    /// End the run when the process holds this many MiB; 0 is no limit.
    "memory_limit" memory_limit: u64 = 0,
}
