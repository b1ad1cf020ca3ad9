//! Four numbers that are compared at once. A comparison gives all ones in each lane where it holds.

#[cfg(target_arch = "x86_64")]
mod lanes {
    use safe_arch as sse;

    #[derive(Clone, Copy)]
    pub struct Four(sse::m128i);

    impl Four {
        #[inline(always)]
        pub fn new(lanes: [u32; 4]) -> Self {
            Self(lanes.into())
        }

        #[inline(always)]
        pub fn lanes(self) -> [u32; 4] {
            self.0.into()
        }

        #[inline(always)]
        pub fn equal(self, other: Self) -> Self {
            Self(sse::cmp_eq_mask_i32_m128i(self.0, other.0))
        }

        #[inline(always)]
        pub fn less(self, other: Self) -> Self {
            let sign = Self::all(1 << 31).0;
            Self(sse::cmp_lt_mask_i32_m128i(self.0 ^ sign, other.0 ^ sign))
        }

        #[inline(always)]
        pub fn or(self, other: Self) -> Self {
            Self(self.0 | other.0)
        }

        #[inline(always)]
        pub fn minus(self, other: Self) -> Self {
            Self(sse::sub_i32_m128i(self.0, other.0))
        }

        /// The highest bit of each lane.
        #[inline(always)]
        pub fn bits(self) -> u32 {
            sse::move_mask_m128(sse::cast_to_m128_from_m128i(self.0)) as u32
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
use portable as lanes;

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    #[derive(Clone, Copy)]
    pub struct Four([u32; 4]);

    impl Four {
        #[inline(always)]
        pub fn new(lanes: [u32; 4]) -> Self {
            Self(lanes)
        }

        #[inline(always)]
        pub fn lanes(self) -> [u32; 4] {
            self.0
        }

        #[inline(always)]
        fn zip(self, other: Self, apply: impl Fn(u32, u32) -> u32) -> Self {
            Self(std::array::from_fn(|lane| apply(self.0[lane], other.0[lane])))
        }

        #[inline(always)]
        pub fn equal(self, other: Self) -> Self {
            self.zip(other, |a, b| u32::from(a == b).wrapping_neg())
        }

        #[inline(always)]
        pub fn less(self, other: Self) -> Self {
            self.zip(other, |a, b| u32::from(a < b).wrapping_neg())
        }

        #[inline(always)]
        pub fn or(self, other: Self) -> Self {
            self.zip(other, |a, b| a | b)
        }

        #[inline(always)]
        pub fn minus(self, other: Self) -> Self {
            self.zip(other, u32::wrapping_sub)
        }

        #[inline(always)]
        pub fn bits(self) -> u32 {
            (0..4).fold(0, |bits, lane| bits | (self.0[lane] >> 31) << lane)
        }
    }
}

pub(crate) use lanes::Four;

impl Four {
    #[inline(always)]
    pub fn all(number: u32) -> Self {
        Self::new([number; 4])
    }
}

#[cfg(test)]
mod tests {
    use super::{Four, portable};

    #[test]
    fn every_processor_gives_the_same() {
        let (a, b) = ([0, 7, 1 << 31, u32::MAX], [1, 7, 5, 1 << 31]);
        macro_rules! results {
            ($four:ty) => {{
                let (a, b) = (<$four>::new(a), <$four>::new(b));
                (
                    a.equal(b).bits(),
                    a.less(b).bits(),
                    b.less(a).or(a.equal(b)).bits(),
                    a.minus(b).lanes(),
                )
            }};
        }
        let expected = (0b10, 0b1, 0b1110, [u32::MAX, 0, (1 << 31) - 5, (1 << 31) - 1]);
        assert_eq!((results!(Four), results!(portable::Four)), (expected, expected));
    }
}
