//! Warnings about the values of a column.

use fo_check_base::Result;
use fo_check_text::{printable, trimmed};

use crate::column::Column;
use crate::spelling::Spelling;
use crate::value::{Kind, Value};

impl Column {
    /// A cell and its place, in words.
    pub fn cited(&self, row: u32) -> String {
        let text: String = self.cells.text(row, &mut String::new()).chars().take(60).collect();
        let place = self.place(row).map(|place| format!(" at {place}"));
        format!("`{}`{}", printable(&text), place.unwrap_or_default())
    }

    /// The kinds of value that occur, each with a cell, in words.
    pub fn contents(&self) -> Result<String> {
        let example = |&(kind, row): &(Kind, u32)| {
            format!("{}, as {}", ["numbers", "dates", "text"][kind as usize], self.cited(row))
        };
        Ok(Vec::from_iter(self.meaning()?.firsts.iter().map(example)).join(", and "))
    }

    /// If the values are of more than one kind.
    pub fn mixture(&self) -> Result<Option<String>> {
        let (title, is_mixed) =
            (printable(&self.title), self.meaning()?.firsts.len() > 1 && !self.hints.is_varied);
        let kinds = is_mixed.then(|| self.contents()).transpose()?;
        Ok(kinds.map(|kinds| format!("`{title}` holds {kinds}; values of different kinds are in no order, and only numbers add up")))
    }

    /// If a flag has left a cell without a value, or a few odd cells have changed the values of many. `tally` is
    /// that of the whole column, if this is only a sample.
    pub fn respelling(&self, tally: Option<[u64; 2]>) -> Result<Option<String>> {
        let (spelling, title) = (&self.meaning()?.spelling, printable(&self.title));
        let Some(texts) =
            self.cells.texts().filter(|_| !spelling.is_usual() && !self.hints.is_varied)
        else {
            return Ok(None);
        };
        let cited = |test: &dyn Fn(&str) -> bool| {
            Some(self.cited(self.row_of(texts.clone().find(|it| test(it))?)?))
        };
        let is_void =
            |text: &str| !trimmed(text).is_empty() && spelling.read(text) == Ok(Value::None);
        let has_flags = self.hints.decimal_comma.is_some() || self.hints.date_format.is_some();
        if let Some(void) = has_flags.then(|| cited(&is_void)).flatten() {
            return Ok(Some(format!(
                "`{title}` has {void}, which is not spelt as the flags say, and so has no value"
            )));
        }
        let are_few = || tally.unwrap_or_else(|| Spelling::tally(&self.cells));
        if !spelling.has_comma()
            || self.hints.decimal_comma.is_some()
            || matches!(are_few(), [odd, plain] if odd >= plain)
        {
            return Ok(None);
        }
        let [odd, plain] = [0, 1].map(|side| cited(&|text| Spelling::side(text) == Some(side)));
        Ok(odd.zip(plain).map(|(odd, plain)| format!(
            "`{title}` was read with a decimal comma because of {odd}, so {plain} and others like it are thousands; --decimal-point or --decimal-comma settles that"
        )))
    }
}
