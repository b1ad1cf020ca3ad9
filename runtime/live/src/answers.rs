//! A query's present answers.

use rustc_hash::FxHashSet;

use crate::bits::Bits;
use crate::store::Tuple;

/// An answer of one variable is a bit.
#[derive(Default)]
pub(crate) struct Answers {
    single: Bits,
    wider: FxHashSet<Tuple>,
}

impl Answers {
    pub fn len(&self) -> usize {
        self.single.len() + self.wider.len()
    }

    pub fn has(&self, answer: &[u32]) -> bool {
        if let &[only] = answer { self.single.has(only) } else { self.wider.contains(answer) }
    }

    pub fn set(&mut self, answer: &[u32], is_answer: bool) {
        match answer {
            &[only] => self.single.set(only, is_answer),
            _ if is_answer => _ = self.wider.insert(answer.into()),
            _ => {
                self.wider.remove(answer);
                if self.wider.len() < self.wider.capacity() / 8 {
                    self.wider.shrink_to_fit();
                }
            }
        }
    }

    /// The answers of one variable.
    pub fn single(numbers: impl Iterator<Item = u32>) -> Self {
        let mut answers = Self::default();
        answers.single.set_all(numbers.map(|number| (number, true)));
        answers
    }

    /// Those that are not among some others.
    pub fn without(&self, others: &Self) -> Vec<Tuple> {
        let single = self.single.without(&others.single).map(|it| Tuple::from_slice(&[it]));
        single.chain(self.wider.difference(&others.wider).cloned()).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = Tuple> + '_ {
        self.single.iter().map(|it| Tuple::from_slice(&[it])).chain(self.wider.iter().cloned())
    }
}
