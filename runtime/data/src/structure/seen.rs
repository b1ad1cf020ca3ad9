//! The numbered objects that have been met so far, in any of the inputs.

use std::collections::HashMap;

use fo_check_base::{Result, memory};

/// What is known of an object: its version, and the digests of two things that it may have been given, or 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Met {
    pub version: Option<i32>,
    pub has: [u32; 2],
}

/// Most come in increasing order, and only the others are hashed.
#[derive(Default)]
pub(crate) struct Seen {
    increasing: Vec<(i64, Met)>,
    others: HashMap<i64, Met>,
}

impl Seen {
    /// What is known of an object, and whether it is new.
    pub fn meet(&mut self, id: i64) -> Result<(&mut Met, bool)> {
        let len = self.increasing.len();
        let place = match self.increasing.last() {
            Some(last) if last.0 == id => Ok(len - 1),
            Some(last) if last.0 > id => self.increasing.binary_search_by_key(&id, |it| it.0),
            _ => {
                memory::reserve(&mut self.increasing, 1)?;
                self.increasing.push((id, Met::default()));
                return Ok((&mut self.increasing[len].1, true));
            }
        };
        if let Ok(place) = place {
            return Ok((&mut self.increasing[place].1, false));
        }
        self.others.try_reserve(1).map_err(|_| memory::exhausted())?;
        let is_new = !self.others.contains_key(&id);
        Ok((self.others.entry(id).or_default(), is_new))
    }
}
