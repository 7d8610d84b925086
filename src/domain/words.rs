//! Closed sets of words, each with one spelling that is written and several that are read.

/// Declares an enum whose variants are written as their first word and read from any of them.
macro_rules! words {
    ($(#[$meta:meta])* $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal $(| $other:literal)*),+ $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $($(#[$variant_meta])* #[serde(rename = $word)] $variant),+
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> std::result::Result<Self, String> {
                match text.trim().trim_end_matches('.').to_lowercase().replace(['_', '-'], " ").as_str() {
                    $($word $(| $other)* => Ok(Self::$variant),)+
                    _ => {
                        let choices: Vec<_> = Self::ALL.iter().map(|word| word.as_str()).collect();
                        Err(format!("\"{text}\" is not one of: {}", choices.join(", ")))
                    }
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}
pub(crate) use words;

/// "1 failure", "1,082 failures".
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = super::quantity::with_commas(count);
    match (count.as_str(), noun) {
        ("1", _) | (_, "aircraft") => format!("{count} {noun}"),
        (_, "life") => format!("{count} lives"),
        (_, "category") => format!("{count} categories"),
        _ => format!("{count} {noun}s"),
    }
}
