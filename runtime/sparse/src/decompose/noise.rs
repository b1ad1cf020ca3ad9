//! Pseudo-random numbers from a fixed seed, so that every run repeats exactly.

/// A linear congruential generator.
pub struct Noise(pub u64);

impl Noise {
    /// A number below `bound`, which must be positive. At most 31 bits of it are random.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    /// `count` distinct numbers below `bound`, in random order.
    pub fn sample(&mut self, count: usize, bound: usize) -> Vec<u32> {
        let mut all: Vec<u32> = (0..bound as u32).collect();
        (0..count).for_each(|at| all.swap(at, at + self.below(bound - at)));
        all.truncate(count);
        all
    }
}
