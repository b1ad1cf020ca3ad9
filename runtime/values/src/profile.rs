//! What is settled about a column when it is loaded: its types, and the way in which it writes its values.

use fo_check_base::Result;
use fo_check_text::trimmed;

use crate::cells::Cells;
use crate::decimal::Decimal;
use crate::form::Form;
use crate::spelling::Spelling;
use crate::types::Types;
use crate::value::Value;
use crate::{dates, floats};

/// Stands for [`Form::Short`] of any scale, as the scale does not show in a text.
const SHORT: Form = Form::Short(1);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Profile {
    pub types: Types,
    /// The form of all filled cells, if they have one.
    pub form: Option<Form>,
    pub is_filled: bool,
}

impl Profile {
    pub fn of(cells: &Cells) -> Self {
        let form = cells.form().map(|form| match form {
            Form::Short(_) => SHORT,
            Form::Bare(_) => Form::Bare(1),
            _ => form,
        });
        Self { types: cells.types(), form, is_filled: cells.is_filled() }
    }

    /// That of a column with the cells of both.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let form = match [self, other].map(|it| it.is_filled.then_some(it.form)) {
            [Some(Some(SHORT | Form::Double)), Some(Some(Form::Double))]
            | [Some(Some(Form::Double)), Some(Some(SHORT))] => Some(Form::Double),
            [Some(a), Some(b)] => a.filter(|_| a == b),
            [a, b] => a.or(b).flatten(),
        };
        Self { types: self.types | other.types, form, is_filled: self.is_filled || other.is_filled }
    }

    /// The form in which the column has one text for each value. Other floats have two for zero.
    fn key_form(self) -> Option<Form> {
        match self.types {
            Types::NUMBER if !self.is_filled => Some(Form::Decimal(0)),
            Types::DATE if !self.is_filled => Some(Form::Day),
            _ => self.form.filter(|form| !form.is_float()),
        }
    }

    /// Whether `=` compares the cells of the two columns by value.
    pub fn meets_by_value(self, other: Self) -> bool {
        self.types == other.types && self.types.is_by_value()
    }

    /// Whether equal values have equal texts in the two.
    pub fn writes_like(self, other: Self) -> bool {
        self.key_form().is_some() && self.key_form() == other.key_form()
    }

    /// Whether `=` must compare the two columns' [canonical](Cells::canonical) texts in place of their own.
    pub fn needs_canonical(self, other: Self) -> bool {
        self.meets_by_value(other) && !self.writes_like(other)
    }

    /// The text of a new cell, if a column of typed numbers or dates writes its value in another way.
    pub fn adopted(self, text: &str) -> Result<Option<String>> {
        let Some(form) = self.key_form().or(self.form).filter(|_| self.types.is_by_value()) else {
            return Ok(None);
        };
        let mut written = String::new();
        match (self.types.read(trimmed(text))?, form) {
            (None, _) => return Ok(None),
            (Some(Value::Number(number)), Form::Decimal(scale)) if !number.is_infinite() => {
                written = number.to_string();
                let own = written.split_once('.').map_or(0, |it| it.1.len());
                written.extend((own == 0 && scale > 0).then_some('.'));
                written.extend(std::iter::repeat_n('0', (scale as usize).saturating_sub(own)));
            }
            (Some(Value::Number(number)), Form::Bare(_)) => written = number.to_string(),
            (Some(Value::Number(number)), _) => {
                let (form, plain) =
                    (if form == Form::Single { form } else { Form::Double }, number.to_string());
                match floats::nearest(form, &plain)
                    .filter(|&key| floats::value(form, key) == number)
                {
                    Some(key) => form.write(key, &mut written),
                    None => written = plain,
                }
            }
            (Some(Value::Date(instant)), _) if !instant.is_infinite() => {
                let seconds = instant.floor_at(0).0;
                let Some(day) = dates::day_text(seconds.div_euclid(dates::DAY)) else {
                    return Ok(None);
                };
                written = day;
                if form != Form::Day || instant.modulo(&dates::DAY.into())?.sign().is_ne() {
                    written.push(' ');
                    Form::Clock.write(seconds.rem_euclid(dates::DAY), &mut written);
                    written += &instant.modulo(&Decimal::from(1))?.to_string()[1..];
                    written += if form == Form::Instant(true) { "+00" } else { "" };
                }
            }
            _ => return Ok(None),
        }
        Ok((written != text).then_some(written))
    }
}

impl Cells {
    /// Cells whose texts are equal just where these, which have some types, are equal by value.
    pub fn canonical(&self, types: Types) -> Result<Self> {
        if self.form() == Some(Form::Decimal(0)) {
            return Ok(self.clone());
        }
        fo_check_base::memory::afford(40 * self.len() as u64, "the keys of a column")?;
        let (mut cells, spelling, spare) =
            (Self::default(), Spelling::of_types(types), &mut String::new());
        for row in 0..self.len() as u32 {
            match (self.form(), self.raw(row)) {
                (Some(_), crate::NULL) => cells.push(""),
                (Some(Form::Decimal(scale) | Form::Short(scale) | Form::Bare(scale)), raw)
                    if raw % 10i64.pow(scale) == 0 =>
                {
                    cells.push_as(Form::Decimal(0), Some(raw / 10i64.pow(scale)));
                }
                _ => match spelling.read(self.text(row, spare))? {
                    // Only two columns of dates meet, so these need no tag, and stay numbers.
                    Value::Date(instant) => cells.push(&instant.to_string()),
                    Value::Number(_) if types == Types::DATE => {
                        cells.push(&format!("'{}", self.text(row, spare)))
                    }
                    value => cells.push(&value.tagged()),
                },
            }
        }
        cells.close();
        Ok(cells)
    }
}
