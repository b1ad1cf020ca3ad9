//! Sorts items into classes by the sets that they are in, in time linear in those sets.

use fo_check_base::{Result, memory};

/// The items `0..len`, in classes that no set so far has told apart.
pub struct Partition {
    class: Vec<u32>,
    classes: Vec<Class>,
    /// The classes that the present set has met, and those that are empty.
    met: Vec<u32>,
    unused: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Class {
    size: u32,
    /// Where its items in the present set go; 0 if there were none yet.
    heir: u32,
}

impl Partition {
    /// All the items in one class.
    pub fn new(len: usize) -> Result<Self> {
        memory::afford(24 * len as u64, "the classes of equal sets")?;
        let classes = vec![Class { size: len as u32, heir: 0 }];
        Ok(Self { class: vec![0; len], classes, met: Vec::new(), unused: Vec::new() })
    }

    /// Tells the items of a set, each given once, from all others.
    pub fn refine(&mut self, set: impl IntoIterator<Item = u32>) {
        for item in set {
            let old = self.class[item as usize] as usize;
            if self.classes[old].heir == 0 {
                self.classes[old].heir = self.unused.pop().unwrap_or_else(|| {
                    self.classes.push(Class::default());
                    self.classes.len() as u32 - 1
                });
                self.met.push(old as u32);
            }
            let new = self.classes[old].heir;
            self.class[item as usize] = new;
            self.classes[old].size -= 1;
            self.classes[new as usize].size += 1;
        }
        for old in self.met.drain(..) {
            self.classes[old as usize].heir = 0;
            self.unused.extend((self.classes[old as usize].size == 0 && old != 0).then_some(old));
        }
    }

    /// Pairs each of the items `from..from + len` with the first of the items `0..len` in its class,
    /// if there is one. The former are counted from 0 too.
    pub fn leaders(&self, from: usize, len: usize) -> impl Iterator<Item = [u32; 2]> {
        let mut first = vec![None; self.classes.len()];
        (0..len).rev().for_each(|item| first[self.class[item] as usize] = Some(item as u32));
        let own = self.class[from..from + len].iter().zip(0..);
        own.filter_map(move |(&class, item)| Some([item, first[class as usize]?]))
    }
}
