//! The texts in the data, each under a number. A symbol is an element while a tuple holds it or its file
//! declared it, and its number is used again once nothing does.

use std::hash::BuildHasher;

use fo_check_base::{Error, Result};
use fo_check_text::composed;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::mark::{MOST, When};

/// The symbol of an empty cell, which is never an element.
pub(crate) const BLANK: u32 = 0;

/// Up to seven bytes and their number, or else a place among the long texts and [`LONG`].
type Packed = [u8; 8];
const LONG: u8 = u8::MAX;

const IN_USE: u8 = 1;
const WAS_ELEMENT: u8 = 2;
const DECLARED: u8 = 4;
/// A rule names it.
const PINNED: u8 = 8;

#[derive(Default)]
struct Texts {
    packed: Vec<Packed>,
    long: Vec<Box<str>>,
    spare: Vec<u32>,
}

pub(crate) struct Symbols {
    texts: Texts,
    finder: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// The cells that hold each symbol after the batch, and one more if it is declared.
    uses: Vec<u32>,
    flags: Vec<u8>,
    spare: Vec<u32>,
    /// Those that may have become elements in this batch, or ceased to be.
    pub changes: Vec<u32>,
}

impl Texts {
    #[inline]
    fn bytes(&self, symbol: u32) -> &[u8] {
        match &self.packed[symbol as usize] {
            &[a, b, c, d, .., LONG] => {
                self.long[u32::from_le_bytes([a, b, c, d]) as usize].as_bytes()
            }
            packed => &packed[..packed[7].into()],
        }
    }

    fn pack(&mut self, text: &str) -> Packed {
        let mut packed = Packed::default();
        if text.len() < 8 {
            packed[..text.len()].copy_from_slice(text.as_bytes());
            packed[7] = text.len() as u8;
            return packed;
        }
        let place = self.spare.pop().unwrap_or_else(|| {
            self.long.push(Box::default());
            self.long.len() as u32 - 1
        });
        self.long[place as usize] = text.into();
        packed[..4].copy_from_slice(&place.to_le_bytes());
        packed[7] = LONG;
        packed
    }

    fn forget(&mut self, symbol: u32) {
        if let [a, b, c, d, .., LONG] = std::mem::take(&mut self.packed[symbol as usize]) {
            let place = u32::from_le_bytes([a, b, c, d]);
            self.long[place as usize] = Box::default();
            self.spare.push(place);
        }
    }
}

impl Symbols {
    /// Only [`BLANK`], with room for so many more.
    pub fn with_room(len: usize) -> Self {
        let (texts, hasher, uses, flags, spare, changes) = Default::default();
        let mut symbols = Self {
            texts,
            finder: HashTable::with_capacity(len),
            hasher,
            uses,
            flags,
            spare,
            changes,
        };
        symbols.texts.packed.push(Packed::default());
        (symbols.uses, symbols.flags) = (vec![0], vec![IN_USE | PINNED]);
        symbols
    }

    /// More than any symbol's number.
    pub fn span(&self) -> usize {
        self.flags.len()
    }

    /// The symbols in use.
    pub fn len(&self) -> usize {
        self.span() - self.spare.len()
    }

    pub fn text(&self, symbol: u32) -> &str {
        std::str::from_utf8(self.texts.bytes(symbol)).expect("a symbol is packed from a whole text")
    }

    /// The empty text is [`BLANK`], unless facts have made it an element.
    pub fn find(&self, text: &str) -> Option<u32> {
        let text = composed(text);
        let found = self.finder.find(self.hasher.hash_one(text.as_bytes()), |&it| {
            self.texts.bytes(it) == text.as_bytes()
        });
        found.copied().or(text.is_empty().then_some(BLANK))
    }

    /// A symbol for a text that has none.
    pub fn add(&mut self, text: &str) -> Result<u32> {
        if self.spare.is_empty() && self.span() >= MOST as usize {
            return Err(Error::input(format!(
                "live data has more different texts than the limit of {MOST}"
            )));
        }
        let (packed, symbol) =
            (self.texts.pack(&composed(text)), self.spare.pop().unwrap_or(self.span() as u32));
        if symbol as usize == self.span() {
            self.texts.packed.push(packed);
            self.uses.push(0);
            self.flags.push(IN_USE);
        }
        (self.texts.packed[symbol as usize], self.flags[symbol as usize]) = (packed, IN_USE);
        let hash = |&it: &u32| self.hasher.hash_one(self.texts.bytes(it));
        self.finder.insert_unique(hash(&symbol), symbol, hash);
        self.changes.push(symbol);
        Ok(symbol)
    }

    pub fn pin(&mut self, symbol: u32) {
        self.flags[symbol as usize] |= PINNED;
    }

    pub fn declare(&mut self, symbol: u32) {
        if !self.is_declared(symbol) {
            self.flags[symbol as usize] |= DECLARED;
            self.count(symbol, true);
        }
    }

    /// Counts one more cell that holds the symbol, or one fewer.
    #[inline]
    pub fn count(&mut self, symbol: u32, is_added: bool) {
        if symbol != BLANK {
            let uses = &mut self.uses[symbol as usize];
            *uses = if is_added { *uses + 1 } else { *uses - 1 };
            if *uses == u32::from(is_added) {
                self.changes.push(symbol);
            }
        }
    }

    #[inline]
    pub fn is_element(&self, symbol: u32, when: When) -> bool {
        match when {
            When::Before => self.flags[symbol as usize] & WAS_ELEMENT != 0,
            When::After => self.uses[symbol as usize] > 0,
        }
    }

    pub fn is_in_use(&self, symbol: u32) -> bool {
        self.flags.get(symbol as usize).is_some_and(|flags| flags & IN_USE != 0)
    }

    pub fn is_declared(&self, symbol: u32) -> bool {
        self.flags[symbol as usize] & DECLARED != 0
    }

    pub fn is_pinned(&self, symbol: u32) -> bool {
        self.flags[symbol as usize] & PINNED != 0
    }

    /// Ends the batch. `freeing` sees each symbol that is given up, while it still has its text.
    pub fn settle(&mut self, freeing: &mut dyn FnMut(&Self, u32)) {
        while let Some(symbol) = self.changes.pop() {
            let flags = &mut self.flags[symbol as usize];
            *flags = *flags & !WAS_ELEMENT
                | if self.uses[symbol as usize] > 0 { WAS_ELEMENT } else { 0 };
            if *flags == IN_USE {
                freeing(self, symbol);
                if let Ok(found) = self
                    .finder
                    .find_entry(self.hasher.hash_one(self.texts.bytes(symbol)), |&it| it == symbol)
                {
                    found.remove();
                }
                self.texts.forget(symbol);
                self.flags[symbol as usize] = 0;
                self.spare.push(symbol);
            }
        }
        self.changes.shrink_to(super::ROOM);
    }
}
