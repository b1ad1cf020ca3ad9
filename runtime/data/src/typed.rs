//! The cells for typed values, from whichever source. Each has its type, and the text that DuckDB writes to CSV, so
//! that a table and its export agree. Only a duration differs: it is written as its seconds.

use std::fmt::Write;

use fo_check_base::{Error, Result, memory};
use fo_check_text::quoted;
use fo_check_values::{Cells, Decimal, Form, NULL, Types, dates};
use num_bigint::BigInt;

/// The most bytes of one cell.
const LONGEST: usize = 256 << 20;

/// One value from a source that has a type for each cell.
#[derive(Clone, Copy)]
pub enum Typed<'a> {
    Null,
    Whole(i64),
    Double(f64),
    Single(f32),
    Boolean(bool),
    Text(&'a str),
    /// A value of these types, in its usual spelling.
    Written(Types, &'a str),
}

impl Typed<'_> {
    pub fn add_to(self, cells: &mut Cells) {
        match self {
            Self::Null | Self::Text("") => cells.push(""),
            Self::Whole(number) => {
                cells.expect(Types::NUMBER).push_as(Form::Decimal(0), Some(number))
            }
            Self::Double(number) => cells.push_float(Form::Double, number),
            Self::Single(number) => cells.push_float(Form::Single, number.into()),
            Self::Boolean(holds) => {
                cells.expect(Types::BOOLEAN).push(if holds { "true" } else { "false" })
            }
            Self::Text(text) => cells.expect(Types::TEXT).push(text),
            Self::Written(types, text) => cells.expect(types).push(text),
        }
    }
}

/// What a column's numbers or bytes stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plain,
    Unsigned,
    /// With the digits after the point.
    Decimal(u32),
    Day,
    /// With the digits of a second, and whether it is in UTC.
    Time(u32, bool),
    Instant(u32, bool),
    /// With the digits of a second.
    Duration(u32),
    Text,
    Bytes,
    Uuid,
    Interval,
}

impl Kind {
    pub fn types(self) -> Types {
        match self {
            Self::Plain | Self::Unsigned | Self::Decimal(_) | Self::Duration(_) => Types::NUMBER,
            Self::Day | Self::Instant(..) => Types::DATE,
            Self::Time(..) | Self::Interval => Types::TIME,
            Self::Text | Self::Bytes | Self::Uuid => Types::TEXT,
        }
    }

    /// The form in which a column can keep all these numbers as they are.
    fn form(self, values: &[i64]) -> Option<Form> {
        const MOST: i64 = 10i64.pow(18) - 1;
        let (form, least, most) = match self {
            Self::Plain => (Form::Decimal(0), -MOST, MOST),
            Self::Unsigned => (Form::Decimal(0), 0, MOST),
            Self::Decimal(scale @ ..18) => (Form::Decimal(scale), -MOST, MOST),
            Self::Day => (Form::Day, dates::days(1, 1, 1)?, dates::days(9999, 12, 31)?),
            _ => return None,
        };
        values.iter().fold(true, |all, it| all & (least..=most).contains(it)).then_some(form)
    }

    /// The cells for narrow numbers that are all there.
    pub fn narrow(self, values: Vec<i32>) -> Cells {
        let ends = values.iter().copied().min().zip(values.iter().copied().max());
        match ends.and_then(|(least, most)| {
            self.form(&[least.into(), most.into()]).filter(|_| least > i32::MIN)
        }) {
            Some(form) => Cells::of_narrow(form, values).typed(self.types()),
            None => self.wide(
                values
                    .into_iter()
                    .map(|it| if self == Self::Unsigned { (it as u32).into() } else { it.into() })
                    .collect(),
                None,
            ),
        }
    }

    /// The cells for some numbers, of which those in the rows that `is_null` names mean nothing. They stay
    /// numbers wherever a column can keep them so.
    pub fn cells(
        self,
        values: impl Iterator<Item = i64> + Clone,
        is_null: Option<&dyn Fn(usize) -> bool>,
    ) -> Cells {
        let least = if self == Self::Unsigned { 0 } else { 1 << 31 };
        let is_narrow = || {
            values.clone().fold(0, |all, it| all | it.wrapping_add(least) >> (31 + (least >> 31)))
                == 0
        };
        if is_null.is_none() && is_narrow() {
            self.narrow(values.map(|it| it as i32).collect())
        } else {
            self.wide(values.collect(), is_null)
        }
    }

    fn wide(self, mut values: Vec<i64>, is_null: Option<&dyn Fn(usize) -> bool>) -> Cells {
        let nulls =
            Vec::from_iter(is_null.iter().flat_map(|it| (0..values.len()).filter(|&row| it(row))));
        nulls.iter().for_each(|&row| values[row] = 0);
        let form = match self {
            Self::Instant(digits, is_utc) => {
                let (unit, day) = (10i64.pow(digits), |it: &i64| it.div_euclid(dates::DAY));
                let seconds = Vec::from_iter(values.iter().map(|it| it / unit));
                let fits = values.iter().all(|it| it % unit == 0)
                    && Self::Day.form(&Vec::from_iter(seconds.iter().map(day))).is_some();
                values = if fits { seconds } else { values };
                fits.then_some(Form::Instant(is_utc))
            }
            Self::Duration(digits) if values.iter().all(|it| it % 10i64.pow(digits) == 0) => {
                values.iter_mut().for_each(|it| *it /= 10i64.pow(digits));
                return Self::Plain.wide(values, is_null);
            }
            _ => self.form(&values),
        };
        let Some(form) = form else {
            let value =
                |row: usize| Some(values[row]).filter(|_| !is_null.is_some_and(|it| it(row)));
            return self
                .written((0..values.len()).map(value), |value, text| self.whole(value, text));
        };
        nulls.iter().for_each(|&row| values[row] = NULL);
        Cells::of_numbers(form, values).typed(self.types())
    }

    /// The cell that `write` makes of each value.
    pub fn written<T>(
        self,
        values: impl Iterator<Item = Option<T>>,
        write: impl Fn(T, &mut String),
    ) -> Cells {
        let (mut cells, text) = (Cells::default(), &mut String::new());
        for value in values {
            text.clear();
            value.into_iter().for_each(|value| write(value, text));
            cells.push(text);
        }
        cells.typed(self.types())
    }

    /// The cell for each run of bytes.
    pub fn of_bytes(
        self,
        mut values: impl Iterator<Item = Option<impl AsRef<[u8]>>>,
    ) -> Result<Cells> {
        let (mut cells, text) = (Cells::default(), &mut String::new());
        let afford = |bytes: &[u8], held: usize| {
            // A long text of a dictionary can stand in any number of rows.
            if bytes.len() > 1 << 12 {
                check_length(bytes.len())?;
                memory::afford(8 * held as u64, "its cells")?;
            }
            Ok::<_, Error>(())
        };
        let mut recent = Recent::new(values.size_hint().0);
        while !(cells.is_varied() && matches!(self, Self::Text | Self::Uuid)) {
            let Some(value) = values.next() else { break };
            let bytes = value.as_ref().map_or(&[][..], AsRef::as_ref);
            match recent.row_like(bytes, cells.len()) {
                Some(row) => cells.push_again(row),
                None => afford(bytes, cells.bytes())
                    .and_then(|()| self.push_bytes(bytes, &mut cells, text))?,
            }
        }
        // Texts that all differ are checked and copied many at a time.
        let (mut many, mut ends) = (Vec::new(), Vec::new());
        loop {
            for value in values.by_ref().take(256) {
                let bytes = value.as_ref().map_or(&[][..], AsRef::as_ref);
                afford(bytes, cells.bytes() + many.len())?;
                match (self, bytes.try_into()) {
                    (Self::Uuid, Ok(id)) => many.extend(uuid(id)),
                    _ => many.extend_from_slice(bytes),
                }
                ends.push(many.len());
            }
            if ends.is_empty() {
                return Ok(cells.typed(self.types()));
            } else if !cells.push_ascii(&many, &ends) {
                let starts = std::iter::once(&0).chain(&ends);
                starts.zip(&ends).try_for_each(|(&start, &end)| {
                    utf8(&many[start..end]).map(|it| cells.push(it))
                })?;
            }
            many.clear();
            ends.clear();
        }
    }

    fn push_bytes(self, bytes: &[u8], cells: &mut Cells, spare: &mut String) -> Result<()> {
        match (self, bytes.len()) {
            (Self::Text, _) | (_, 0) => cells.push(utf8(bytes)?),
            (Self::Decimal(scale @ ..18), ..=16) if narrowed(bytes).is_some() => {
                cells.push_as(Form::Decimal(scale), narrowed(bytes))
            }
            _ => {
                spare.clear();
                self.bytes(bytes, spare)?;
                cells.push(spare);
            }
        }
        Ok(())
    }

    pub fn whole(self, value: i64, text: &mut String) {
        match self {
            Self::Unsigned => _ = write!(text, "{}", value as u64),
            Self::Decimal(scale) => Form::Decimal(scale).write(value, text),
            Self::Day if value.unsigned_abs() == i32::MAX as u64 => infinity(value, text),
            Self::Day => day(value, "", text),
            // In nanoseconds, those two are real times of the years 1677 and 2262.
            Self::Instant(..9, _) if value.unsigned_abs() == i64::MAX as u64 => {
                infinity(value, text)
            }
            Self::Instant(digits, is_utc) => {
                let unit = dates::DAY * 10i64.pow(digits);
                instant(value.div_euclid(unit), (value.rem_euclid(unit), digits), is_utc, text);
            }
            Self::Duration(digits) => _ = write!(text, "{}", Decimal::scaled(value, digits)),
            Self::Time(digits, is_utc) => {
                let (seconds, part) = (value / 10i64.pow(digits), value % 10i64.pow(digits));
                let part = format!(".{part:00$}", digits as usize);
                let (part, zone) = (
                    part.trim_end_matches('0').trim_end_matches('.'),
                    if is_utc { "+00" } else { "" },
                );
                _ = write!(
                    text,
                    "{:02}:{:02}:{:02}{part}{zone}",
                    seconds / 3600,
                    seconds / 60 % 60,
                    seconds % 60
                );
            }
            _ => Form::Decimal(0).write(value, text),
        }
    }

    pub fn bytes(self, bytes: &[u8], text: &mut String) -> Result<()> {
        check_length(bytes.len())?;
        match (self, bytes) {
            (Self::Text, _) => text.push_str(utf8(bytes)?),
            (Self::Decimal(_), _) if bytes.len() > 1024 => {
                return Err(Error::input("a decimal is longer than the limit of 1,024 bytes"));
            }
            (Self::Decimal(scale), _) => {
                let number = BigInt::from_signed_bytes_be(bytes);
                let digits = format!("{:0>1$}", number.magnitude().to_string(), scale as usize + 1);
                let (whole, fraction) = digits.split_at(digits.len() - scale as usize);
                text.extend([
                    if number < BigInt::ZERO { "-" } else { "" },
                    whole,
                    if scale > 0 { "." } else { "" },
                    fraction,
                ]);
            }
            (Self::Uuid, _) if bytes.len() == 16 => {
                text.extend(bytes.as_chunks().0.iter().flat_map(|&id| uuid(id)).map(char::from));
            }
            (Self::Interval, _) => {
                if let &[months, days, time] = bytes.as_chunks().0 {
                    interval([months, days, time].map(|it| u32::from_le_bytes(it).into()), 3, text);
                }
            }
            _ => {
                for &byte in bytes {
                    match byte {
                        b' '..=b'~' if !b"\\'\"".contains(&byte) => text.push(byte.into()),
                        _ => _ = write!(text, "\\x{byte:02X}"),
                    }
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn uuid(bytes: [u8; 16]) -> [u8; 36] {
    let digit = |half: u8| half + if half < 10 { b'0' } else { b'a' - 10 };
    let (digits, mut text) = (bytes.map(|byte| [digit(byte >> 4), digit(byte & 15)]), [b'-'; 36]);
    for (dashes, group) in [0..8, 8..12, 12..16, 16..20, 20..32].into_iter().enumerate() {
        text[group.start + dashes..group.end + dashes]
            .copy_from_slice(&digits.as_flattened()[group]);
    }
    text
}

/// A row for each of the last few short values, so that those which repeat are not looked at again.
struct Recent(Vec<([u64; 2], u32, u32)>);

impl Recent {
    fn new(rows: usize) -> Self {
        Self(vec![([0; 2], u32::MAX, 0); (rows / 4).clamp(1, 1 << 12).next_power_of_two()])
    }

    /// An earlier row with the bytes of this one.
    #[inline(always)]
    fn row_like(&mut self, bytes: &[u8], row: usize) -> Option<u32> {
        let words = match (bytes.first_chunk(), bytes.last_chunk()) {
            _ if bytes.len() > 16 => return None,
            (Some(&first), Some(&last)) => [first, last].map(u64::from_le_bytes),
            _ => [bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0],
        };
        let mixed = |word: u64| word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let at = (mixed(mixed(words[0]) ^ words[1] ^ words[1] >> 32) >> 52) as usize
            & (self.0.len() - 1);
        let slot = &mut self.0[at];
        if (slot.0, slot.1) == (words, bytes.len() as u32) {
            return Some(slot.2);
        }
        *slot = (words, bytes.len() as u32, row as u32);
        None
    }
}

/// The number in up to 16 bytes, of which the highest is first, if it fits.
fn narrowed(bytes: &[u8]) -> Option<i64> {
    let sign = i128::from(*bytes.first()? as i8 >> 7);
    bytes.iter().fold(sign, |all, &byte| all << 8 | i128::from(byte)).try_into().ok()
}

pub(crate) fn check_length(bytes: usize) -> Result<()> {
    if bytes <= LONGEST {
        return Ok(());
    }
    Err(Error::input(format!("a cell is longer than the limit of {} MiB", LONGEST >> 20)))
}

/// The text in some bytes.
pub fn utf8(bytes: &[u8]) -> Result<&str> {
    check_length(bytes.len())?;
    str::from_utf8(bytes).map_err(|_| Error::input(format!("{} is not valid UTF-8", quoted(bytes))))
}

pub fn booleans(values: impl Iterator<Item = Option<bool>>) -> Cells {
    let mut cells = Cells::default().typed(Types::BOOLEAN);
    values.for_each(|value| value.map_or(Typed::Null, Typed::Boolean).add_to(&mut cells));
    cells
}

/// NaN is an empty cell.
pub fn doubles(values: impl Iterator<Item = Option<f64>>) -> Cells {
    Cells::of_floats(
        Form::Double,
        Vec::from_iter(values.map(|it| it.unwrap_or(f64::NAN))).iter().copied(),
    )
}

/// The same for numbers of 32 bits or fewer.
pub fn singles(values: impl Iterator<Item = Option<f32>>) -> Cells {
    Cells::of_floats(
        Form::Single,
        Vec::from_iter(values).iter().map(|it| it.map_or(f64::NAN, f64::from)),
    )
}

/// A day since 1970, and a time on it with so many digits of a second.
pub fn instant(days: i64, (time, digits): (i64, u32), is_utc: bool, text: &mut String) {
    let clock = &mut String::from(" ");
    Kind::Time(digits, is_utc).whole(time, clock);
    day(days, clock, text);
}

fn infinity(sign: i64, text: &mut String) {
    text.push_str(if sign < 0 { "-infinity" } else { "infinity" });
}

/// Any day, and then a time.
fn day(days: i64, time: &str, text: &mut String) {
    use dates::CYCLE;
    let within = dates::day_text(days.rem_euclid(CYCLE)).unwrap_or_default();
    let year = within[..4].parse().unwrap_or(0) + 400 * days.div_euclid(CYCLE);
    let (year, era) = if year > 0 { (year, "") } else { (1 - year, " (BC)") };
    _ = write!(text, "{year:04}{}{era}{time}", &within[4..]);
}

/// Months, days, and a time with so many digits of a second.
pub fn interval([months, days, time]: [i64; 3], digits: u32, text: &mut String) {
    let units = [(months / 12, "year"), (months % 12, "month"), (days, "day")]
        .into_iter()
        .filter(|it| it.0 != 0);
    let mut words =
        Vec::from_iter(units.map(|(count, unit)| {
            format!("{count} {unit}{}", if count.abs() == 1 { "" } else { "s" })
        }));
    if time != 0 || words.is_empty() {
        text.extend((time < 0).then_some('-'));
        Kind::Time(digits, false).whole(time.saturating_abs(), text);
        words.push(std::mem::take(text));
    }
    *text = words.join(" ");
}
