//! Reads the data of a generated file back into the parts of a plan.
//!
//! The data is a list of entries, each a [`Tree`](crate::Tree) as text:
//!
//! | text | tree |
//! |---|---|
//! | `_` | absent |
//! | `12`, `@12` | a number, and a step |
//! | `'Road'` | a text, in which `%25`, `%27` and `%3B` stand for `%`, `'` and `;` |
//! | `[1 2]` | a list |
//! | `Pair(@0 1 2)`, `Less` | a node |
//! | `{count 2 pairs @0}` | a record |
//! | `#1z` | the same as the entry with this number, in base 36 |
//! | `$z` | the name that the entry with this number spells. Only large files have these |
//!
//! All is named, so data of one version can be turned into that of the next without its old types.

use crate::body::Native;
use crate::id::{Id, StepId};
use crate::kind::{self, Kind};
use crate::tree::{Field, Tree};

/// The characters that a text cannot hold, and what stands for each.
pub const ESCAPES: [(&str, &str); 3] = [("%", "%25"), ("'", "%27"), (";", "%3B")];

pub struct Reader<'a> {
    entries: &'a [&'a str],
    rest: &'a str,
    /// The functions that the data names by their places here.
    pub code: &'a [Native],
    /// The steps so far.
    pub steps: Vec<StepId>,
    /// The numbers of the steps that have been named.
    pub named: Vec<u32>,
}

// A plan is read once, and inlining these makes the readers of its types twice as large.
impl<'a> Reader<'a> {
    /// A reader at the start of one of the entries.
    pub fn new(entries: &'a [&'a str], entry: usize, code: &'a [Native]) -> Option<Self> {
        let (steps, named) = Default::default();
        Some(Self { entries, rest: entries.get(entry)?, code, steps, named })
    }

    #[inline(never)]
    pub fn value<T: Field>(&mut self) -> Option<T> {
        self.inside(T::read)
    }

    /// Reads the next tree, wherever it is spelt out.
    pub fn inside<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let outer = self.follow();
        let value = read(self);
        self.rest = outer.unwrap_or(self.rest);
        value
    }

    /// Goes to another entry if that is named next, and gives the text to return to.
    #[inline(never)]
    fn follow(&mut self) -> Option<&'a str> {
        self.take('#')?;
        let entry = self.numbered()?;
        Some(std::mem::replace(&mut self.rest, entry))
    }

    /// The entry whose number comes next.
    fn numbered(&mut self) -> Option<&'a str> {
        self.entries.get(usize::from_str_radix(self.word()?, 36).ok()?).copied()
    }

    #[inline(never)]
    pub fn take(&mut self, mark: char) -> Option<()> {
        self.rest = self.rest.trim_ascii_start().strip_prefix(mark)?;
        Some(())
    }

    /// A name or a number.
    #[inline(never)]
    pub fn word(&mut self) -> Option<&'a str> {
        if self.take('$').is_some() {
            return self.numbered();
        }
        let rest = self.rest.trim_ascii_start();
        let len = rest.bytes().take_while(|&c| c.is_ascii_alphanumeric() || c == b'_').count();
        self.rest = &rest[len..];
        (len > 0).then(|| &rest[..len])
    }

    /// Reads each item of a list.
    #[inline(never)]
    pub fn each(&mut self, item: &mut dyn FnMut(&mut Self) -> Option<()>) -> Option<()> {
        if self.take('_').is_none() {
            self.take('[')?;
            while self.take(']').is_none() {
                item(self)?;
            }
        }
        Some(())
    }

    /// Takes the kind of the next step, and gives its id.
    pub fn next_step(&mut self) -> Option<StepId> {
        let name = self.word()?;
        let kind = kind::NAMES.iter().find(|&&known| known == name)?;
        let id = StepId { number: self.steps.len() as u32, kind };
        self.steps.push(id);
        Some(id)
    }

    #[inline(never)]
    fn step(&mut self) -> Option<u32> {
        self.take('@')?;
        u32::read(self).inspect(|&number| self.named.push(number))
    }
}

impl Field for u32 {
    #[inline]
    fn visit_steps(&self, _: &mut dyn FnMut(StepId)) {}

    fn tree(&self) -> Tree<'_> {
        Tree::Number((*self).into())
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.word()?.parse().ok()
    }
}

impl Field for usize {
    #[inline]
    fn visit_steps(&self, _: &mut dyn FnMut(StepId)) {}

    fn tree(&self) -> Tree<'_> {
        Tree::Number(*self as u64)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.word()?.parse().ok()
    }
}

impl Field for bool {
    #[inline]
    fn visit_steps(&self, _: &mut dyn FnMut(StepId)) {}

    fn tree(&self) -> Tree<'_> {
        if *self { Tree::Number(1) } else { Tree::Absent }
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Some(reader.word()? == "1")
    }
}

impl Field for String {
    #[inline]
    fn visit_steps(&self, _: &mut dyn FnMut(StepId)) {}

    fn tree(&self) -> Tree<'_> {
        Tree::Text(self)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.take('\'')?;
        let (text, rest) = reader.rest.split_once('\'')?;
        reader.rest = rest;
        let mut parts = text.split('%');
        let mut plain = Self::from(parts.next()?);
        for part in parts {
            let (character, escape) = ESCAPES.iter().find(|it| part.starts_with(&it.1[1..]))?;
            plain.extend([character, &part[escape.len() - 1..]]);
        }
        Some(plain)
    }
}

impl<K: Kind> Field for Id<K> {
    #[inline]
    fn visit_steps(&self, visit: &mut dyn FnMut(StepId)) {
        visit(self.id());
    }

    fn tree(&self) -> Tree<'_> {
        Tree::Step(self.id())
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.step().map(Self::new)
    }
}

impl Field for StepId {
    fn tree(&self) -> Tree<'_> {
        Tree::Step(*self)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let number = reader.step()?;
        reader.steps.get(number as usize).copied()
    }
}

impl<T: Field> Field for Box<T> {
    #[inline]
    fn visit_steps(&self, visit: &mut dyn FnMut(StepId)) {
        T::visit_steps(self, visit);
    }

    fn tree(&self) -> Tree<'_> {
        T::tree(self)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        T::read(reader).map(Self::new)
    }
}

impl<T: Field> Field for Option<T> {
    #[inline]
    fn visit_steps(&self, visit: &mut dyn FnMut(StepId)) {
        self.iter().for_each(|it| it.visit_steps(visit));
    }

    fn tree(&self) -> Tree<'_> {
        self.as_ref().map_or(Tree::Absent, T::tree)
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        if reader.take('_').is_some() { Some(None) } else { T::read(reader).map(Some) }
    }
}

impl<T: Field> Field for Vec<T> {
    #[inline]
    fn visit_steps(&self, visit: &mut dyn FnMut(StepId)) {
        self.iter().for_each(|it| it.visit_steps(visit));
    }

    fn tree(&self) -> Tree<'_> {
        if self.is_empty() { Tree::Absent } else { Tree::List(self.iter().map(T::tree).collect()) }
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let mut items = Self::new();
        reader.each(&mut |reader| reader.value().map(|item| items.push(item)))?;
        Some(items)
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    #[inline]
    fn visit_steps(&self, visit: &mut dyn FnMut(StepId)) {
        self.0.visit_steps(visit);
        self.1.visit_steps(visit);
    }

    fn tree(&self) -> Tree<'_> {
        match [self.0.tree(), self.1.tree()] {
            [Tree::Absent, Tree::Absent] => Tree::Absent,
            both => Tree::List(both.into()),
        }
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        if reader.take('_').is_some() {
            let mut absent = Reader::new(&["_ _"], 0, &[])?;
            return Some((absent.value()?, absent.value()?));
        }
        reader.take('[')?;
        let pair = (reader.value()?, reader.value()?);
        reader.take(']').map(|()| pair)
    }
}
