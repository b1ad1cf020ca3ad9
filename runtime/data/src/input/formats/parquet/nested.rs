//! Takes a field of lists, records or maps, and the columns of its leaves, and gives a cell of JSON for each row.

use std::ops::Range;
use std::sync::Arc;

use fo_check_base::{Result, memory};
use fo_check_values::{Cells, Types, nested};
use parquet::basic::{ConvertedType, Repetition};
use parquet::schema::types::Type;

use super::damaged;
use super::values::Values;

/// A field of the schema.
pub(super) struct Node {
    /// The level of definition from which on it is not null.
    level: i16,
    pub leaves: Range<usize>,
    pub shape: Shape,
}

pub(super) enum Shape {
    Leaf,
    Record(Vec<(String, Arc<Node>)>),
    /// With the level at which it repeats, and whether its items are each a key and a value.
    List(Box<Node>, i16, bool),
}

impl Node {
    /// For a field within others that have these levels of definition and repetition. `leaf` counts the leaves.
    pub fn of(field: &Type, (level, repeats): (i16, i16), leaf: &mut usize) -> Self {
        match field.get_basic_info().repetition() {
            Repetition::REQUIRED => Self::present(field, (level, repeats), leaf),
            Repetition::OPTIONAL => Self::present(field, (level + 1, repeats), leaf),
            Repetition::REPEATED => Self::list(
                Self::present(field, (level + 1, repeats + 1), leaf),
                (level, repeats),
                false,
            ),
        }
    }

    fn list(item: Self, (level, repeats): (i16, i16), is_map: bool) -> Self {
        Self {
            level,
            leaves: item.leaves.clone(),
            shape: Shape::List(Box::new(item), repeats + 1, is_map),
        }
    }

    /// The same where the field's own levels have been counted.
    fn present(field: &Type, levels @ (level, repeats): (i16, i16), leaf: &mut usize) -> Self {
        let (first, inner) = (*leaf, (level + 1, repeats + 1));
        if field.is_primitive() {
            *leaf += 1;
            return Self { level, leaves: first..*leaf, shape: Shape::Leaf };
        }
        let kind = field.get_basic_info().converted_type();
        if let [only] = field.get_fields()
            && only.get_basic_info().repetition() == Repetition::REPEATED
            && matches!(
                kind,
                ConvertedType::LIST | ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE
            )
        {
            // In older files, the repeated field is itself the item.
            let is_item =
                only.name() == "array" || only.name() == format!("{}_tuple", field.name());
            return match if only.is_group() { only.get_fields() } else { &[] } {
                [item]
                    if !is_item && item.get_basic_info().repetition() != Repetition::REPEATED =>
                {
                    Self::list(Self::of(item, inner, leaf), levels, false)
                }
                both => Self::list(
                    Self::present(only, inner, leaf),
                    levels,
                    kind != ConvertedType::LIST && both.len() == 2,
                ),
            };
        }
        let members = field
            .get_fields()
            .iter()
            .map(|it| (it.name().into(), Self::of(it, levels, leaf).into()))
            .collect();
        Self { level, leaves: first..*leaf, shape: Shape::Record(members) }
    }
}

pub(super) struct Assembler<'a> {
    node: &'a Node,
    /// For each of its leaves, the values, those of the present batch, and the next of these.
    leaves: Vec<(Values, Cells, usize)>,
}

impl<'a> Assembler<'a> {
    pub fn new(node: &'a Node, leaves: Vec<Values>) -> Self {
        Self { node, leaves: leaves.into_iter().map(|it| (it, Cells::default(), 0)).collect() }
    }

    pub fn next(&mut self, rows: usize) -> Result<Cells> {
        for (values, cells, next) in &mut self.leaves {
            (*cells, *next) = (values.next(rows)?, 0);
        }
        let (mut cells, json) = (Cells::default().typed(Types::NESTED), &mut String::new());
        for _ in 0..rows {
            json.clear();
            self.write(self.node, json)?;
            memory::afford(
                if json.len() > 1 << 12 { 4 * cells.bytes() as u64 } else { 0 },
                "its cells",
            )?;
            cells.push(if json == "null" { "" } else { json });
        }
        Ok(cells)
    }

    fn own(&mut self, node: &Node) -> &mut [(Values, Cells, usize)] {
        let first = self.node.leaves.start;
        &mut self.leaves[node.leaves.start - first..node.leaves.end - first]
    }

    fn write(&mut self, node: &Node, json: &mut String) -> Result<()> {
        let Some((values, cells, next)) = self.own(node).first() else {
            json.push_str("{}");
            return Ok(());
        };
        let level = values.levels.defined.get(*next).copied().unwrap_or(0);
        crate::typed::check_length(json.len())?;
        match &node.shape {
            _ if *next >= cells.len() => {
                return Err(damaged("the parts of a nested column do not fit together"));
            }
            _ if level < node.level => json.push_str("null"),
            Shape::Leaf => cells.write_json(*next as u32, json),
            Shape::List(.., is_map) if level == node.level => {
                json.push_str(if *is_map { "{}" } else { "[]" })
            }
            Shape::List(item, repeats, is_map) => {
                return self.write_items((item, *repeats, *is_map), json);
            }
            Shape::Record(members) => {
                for (at, (name, member)) in members.iter().enumerate() {
                    json.push(if at == 0 { '{' } else { ',' });
                    nested::write_text(name, json);
                    json.push(':');
                    self.write(member, json)?;
                }
                json.push('}');
                return Ok(());
            }
        }
        self.own(node).iter_mut().for_each(|leaf| leaf.2 += 1);
        Ok(())
    }

    fn write_items(
        &mut self,
        (item, repeats, is_map): (&Node, i16, bool),
        json: &mut String,
    ) -> Result<()> {
        json.push(if is_map { '{' } else { '[' });
        loop {
            match &item.shape {
                Shape::Record(both) if is_map => {
                    let key = &mut String::new();
                    self.write(&both[0].1, key)?;
                    nested::write_text(&nested::text(key), json);
                    json.push(':');
                    self.write(&both[1].1, json)?;
                }
                _ => self.write(item, json)?,
            }
            let (values, _, next) = &self.own(item)[0];
            if values.levels.repeated.get(*next) != Some(&repeats) {
                json.push(if is_map { '}' } else { ']' });
                return Ok(());
            }
            json.push(',');
        }
    }
}
