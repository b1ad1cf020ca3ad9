//! Turns the values or texts of a term into `i64` keys that sort as they do, and finds where the
//! values of another term fall among those keys.

use std::ops::Range;
use std::sync::Arc;

use fo_check_base::{Result, memory, parallel};
use fo_check_values::{Column, Decimal, Form, Kind, NULL, Texts, Value, Vector};

/// What a term gives for a batch, to be compared by value or by text.
pub enum Operand<'a> {
    Values(Vector),
    /// The values of some cells that are [floats](Column::float_form), which sort without being worked out.
    Floats(&'a Column, &'a [u32]),
    Texts(Texts<'a>),
}

impl Operand<'_> {
    /// A text counts as a value of that kind, whatever it looks like.
    pub fn into_vector(self) -> Vector {
        match self {
            Self::Values(values) => values,
            Self::Floats(column, rows) => {
                column.values(rows).expect("the meaning of floats is known")
            }
            Self::Texts(Texts::Each(texts)) => Vector::Mixed(
                texts.into_iter().map(|it| it.map_or(Value::None, Value::Text)).collect(),
            ),
            Self::Texts(texts) => {
                Vector::Mixed(texts.map(|it| it.map_or(Value::None, |it| Value::Text(it.into()))))
            }
        }
    }
}

/// A key for each entry, and what the keys mean.
pub struct Coded {
    pub(crate) keys: Vec<i64>,
    pub(crate) coder: Coder,
}

pub(crate) enum Coder {
    /// A key is a scaled number.
    Fixed(Kind, u32),
    /// A key is that of a float.
    Float(Form),
    /// A key is a place in this sorted list.
    Ranked(Vec<Value>),
    /// A key is one of this column's. Their order means nothing.
    Column(Arc<Column>),
}

/// The keys of one kind that are less than, equal to and greater than some value: three ranges, each
/// ending where the next starts. All are empty for a value that compares with none.
pub(crate) type Spot = [i64; 4];

const NOWHERE: Spot = [0; 4];

impl Coded {
    pub fn of_values(values: Vector) -> Result<Self> {
        let values = match values {
            Vector::Fixed(it) => {
                return Ok(Self { keys: it.numbers, coder: Coder::Fixed(it.kind, it.scale) });
            }
            values => values,
        };
        memory::afford((values.len() * (2 * size_of::<Value>() + 12)) as u64, "sorted values")?;
        let values = match values {
            Vector::Mixed(values) => values,
            wide => (0..wide.len()).map(|at| wide.get(at)).collect(),
        };
        let mut order = Vec::from_iter(
            (0..values.len() as u32).filter(|&at| values[at as usize] != Value::None),
        );
        order.sort_unstable_by_key(|&at| &values[at as usize]);
        let (mut keys, mut sorted) = (vec![NULL; values.len()], Vec::new());
        for at in order.into_iter().map(|at| at as usize) {
            if sorted.last() != Some(&values[at]) {
                sorted.push(values[at].clone());
            }
            keys[at] = sorted.len() as i64 - 1;
        }
        Ok(Self { keys, coder: Coder::Ranked(sorted) })
    }

    /// Each sorts as its value does, or is [`NULL`].
    pub fn keys(&self) -> &[i64] {
        &self.keys
    }

    /// The values of some rows, if they are floats.
    pub fn of_floats(column: &Column, rows: &[u32], threads: usize) -> Result<Option<Self>> {
        let Some(form) = column.float_form() else { return Ok(None) };
        memory::afford(8 * rows.len() as u64, "the keys of a column")?;
        Ok(Some(Self {
            keys: parallel::mapped(threads, rows, |rows| column.float_keys(rows)),
            coder: Coder::Float(form),
        }))
    }

    /// The texts of some rows.
    pub fn of_cells(column: &Arc<Column>, rows: &[u32], threads: usize) -> Result<Self> {
        memory::afford(8 * rows.len() as u64, "the keys of a column")?;
        Ok(Self { keys: column.keys(rows, threads), coder: Coder::Column(Arc::clone(column)) })
    }
}

impl Coder {
    /// What `note` makes of each value's spot.
    #[inline(always)]
    pub fn spots<T: Clone>(&self, operand: Operand<'_>, note: impl Fn(Spot) -> T) -> Vec<T> {
        let at = |key: i64| note([NULL + 1, key, key + 1, i64::MAX]);
        let filled = |key: i64| if key == NULL { note(NOWHERE) } else { at(key) };
        match (self, operand) {
            (Self::Column(own), Operand::Texts(Texts::Cells(column, rows)))
                if own.shares_keys(column) =>
            {
                column.keys(rows, 1).into_iter().map(at).collect()
            }
            (Self::Column(own), Operand::Texts(texts)) => {
                let spot = |key: Option<i64>| key.map_or_else(|| note(NOWHERE), at);
                let many = if let Texts::Cells(column, rows) = texts {
                    own.keys_of(column, rows)
                } else {
                    None
                };
                match many {
                    Some(keys) => keys.into_iter().map(|key| spot(key.map(i64::from))).collect(),
                    None => texts.map(|text| spot(text.and_then(|it| own.key_of(it)))),
                }
            }
            (&Self::Float(form), Operand::Floats(column, rows))
                if column.float_form() == Some(form) =>
            {
                column.float_keys(rows).into_iter().map(filled).collect()
            }
            (&Self::Fixed(kind, scale), Operand::Values(Vector::Fixed(it)))
                if (it.kind, it.scale) == (kind, scale) =>
            {
                it.numbers.into_iter().map(filled).collect()
            }
            (_, operand) => {
                let values = operand.into_vector();
                (0..values.len()).map(|at| note(self.spot(&values.get(at)))).collect()
            }
        }
    }

    fn spot(&self, value: &Value) -> Spot {
        match (self, value.size()) {
            (&Self::Fixed(kind, scale), Some(size)) if value.kind() == Some(kind) => {
                let (floor, exact) = size.floor_at(scale);
                let above = floor.saturating_add(1);
                [NULL + 1, if exact { floor.max(NULL + 1) } else { above }, above, i64::MAX]
            }
            (&Self::Float(form), Some(size)) if value.kind() == Some(Kind::Number) => {
                let [equal, greater] = form.keys_from(size);
                [NULL + 1, equal, greater, i64::MAX]
            }
            (Self::Ranked(sorted), _) if value.kind().is_some() => [
                sorted.partition_point(|it| it.kind() < value.kind()),
                sorted.partition_point(|it| it < value),
                sorted.partition_point(|it| it <= value),
                sorted.partition_point(|it| it.kind() <= value.kind()),
            ]
            .map(|place| place as i64),
            _ => NOWHERE,
        }
    }

    /// The keys of infinite values.
    pub fn infinities(&self) -> Vec<i64> {
        let sorted = match self {
            Self::Ranked(sorted) => sorted,
            Self::Float(form) => {
                return [true, false].map(|it| form.keys_from(&Decimal::infinity(it))[0]).into();
            }
            _ => return Vec::new(),
        };
        let all = [Kind::Number, Kind::Date]
            .map(|kind| [true, false].map(|it| Value::of(kind, Decimal::infinity(it))));
        all.iter().flatten().filter_map(|it| Some(sorted.binary_search(it).ok()? as i64)).collect()
    }

    /// The keys for no value, and those of each kind.
    pub fn classes(&self) -> Vec<Range<i64>> {
        let mut ends = vec![NULL, NULL + 1];
        if let Self::Ranked(sorted) = self {
            let start = |kind| sorted.partition_point(|it| it.kind() < Some(kind)) as i64;
            ends.extend([start(Kind::Date), start(Kind::Text)]);
        }
        ends.push(i64::MAX);
        ends.windows(2).map(|ends| ends[0]..ends[1]).collect()
    }

    /// The value that has this key.
    pub fn value(&self, key: i64) -> Value {
        match self {
            &Self::Fixed(kind, scale) => Value::of(kind, Decimal::scaled(key, scale)),
            Self::Float(form) => Value::Number(form.value_of_key(key)),
            Self::Ranked(sorted) => sorted[key as usize].clone(),
            Self::Column(_) => Value::None,
        }
    }
}
