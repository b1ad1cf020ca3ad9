//! Finds the elements with equal sets. Each set is the tuples that go with its element in some entries.
//!
//! The result pairs an element with its *leader*: the first element that has the same set in `leading`.

#[cfg(feature = "run")]
use fo_check_base::Rows;
#[cfg(feature = "run")]
use fo_check_groups::Partition;

use super::prelude::*;

record! {
    pub struct Alike {
        /// Tuples, each with the element that it belongs to in its last column.
        pub entries: Id<kind::Entries>,
        pub leading: Id<kind::Entries>,
    }
}

impl Method for Alike {
    type Gives = kind::Index;

    fn explain(&self) -> String {
        format!("match the sets in {} with those in {}", self.entries, self.leading)
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Index> {
        let (len, leading) = (run.data().len(), run.get(self.leading)?.distinct()?);
        let own = (self.entries != self.leading).then(|| run.get(self.entries)?.distinct());
        let own = own.transpose()?;
        let mut partition = Partition::new(len + own.as_ref().map_or(0, |_| len))?;
        let sides = Vec::from_iter([&leading].into_iter().chain(&own));
        let (mut next, mut set) = (vec![0; sides.len()], Vec::new());
        // Each member in turn, with the elements of either side that have it.
        let open = |side: usize, at: usize| (at < sides[side].len).then(|| member(sides[side], at));
        while let Some(least) = (0..sides.len())
            .filter_map(|side| open(side, next[side]))
            .min_by(|a, b| a.clone().cmp(b.clone()))
        {
            for (side, at) in next.iter_mut().enumerate() {
                while open(side, *at).is_some_and(|it| it.eq(least.clone())) {
                    let owners = &sides[side].columns[sides[side].columns.len() - 1];
                    set.push(owners[*at] + (side * len) as u32);
                    *at += 1;
                }
            }
            partition.refine(set.drain(..));
        }
        Ok(Self::leaders(&partition, (sides.len() - 1) * len, len))
    }
}

#[cfg(feature = "run")]
fn member(frame: &Frame, at: usize) -> impl Iterator<Item = u32> + Clone {
    frame.columns[..frame.columns.len() - 1].iter().map(move |column| column[at])
}

#[cfg(feature = "run")]
impl Alike {
    /// [`Partition::leaders`], as a relation.
    pub(super) fn leaders(partition: &Partition, from: usize, len: usize) -> Index {
        let cells = Vec::from_iter(partition.leaders(from, len).flatten());
        Index::new(len, &Rows::unsorted(2, cells.len() / 2, cells), 1)
    }
}
