//! Sets a reader's options by their names, as a rules file gives them.

use fo_check_plan::flags::delimiter;

use super::Reader;

impl Reader {
    /// Keeps a flag as it is, whatever the rules say.
    #[doc(hidden)]
    pub fn overruling(mut self, name: &str) -> Self {
        self.given.push(name.into());
        self
    }

    /// Sets those that have not been set. The compiler has checked their values.
    pub(super) fn with_flags(self, flags: &[(String, String)]) -> Self {
        let open = Vec::from_iter(flags.iter().filter(|flag| !self.given.contains(&flag.0)));
        open.into_iter().fold(self, |reader, (name, value)| {
            let is_on = value == "true";
            match name.as_str() {
                "date_format" => reader.date_format(value),
                "decimal_comma" => reader.decimal_comma(is_on),
                "delimiter" => delimiter(value).into_iter().fold(reader, Self::delimiter),
                "encoding" => reader.encoding(value),
                "escapes" => reader.escapes(is_on),
                "exact" => reader.exact(is_on),
                "format" => reader.format(value),
                "header" => reader.header(is_on),
                "keep_going" => reader.keep_going(is_on),
                "null" => reader.null(value),
                "pad" => reader.pad(is_on),
                "plain_values" => reader.plain_values(is_on),
                "quotes" => reader.quotes(is_on),
                "skip_lines" => value.parse().into_iter().fold(reader, Self::skip_lines),
                "totals" => reader.totals(is_on),
                "undirected" => reader.undirected(is_on),
                _ => reader,
            }
        })
    }
}
