//! Finds a byte among 64 at once.

/// A bit for each byte of the block that is `byte`.
#[inline(always)]
pub fn mask(block: &[u8; 64], byte: u8) -> u64 {
    let part = |at: usize| u64::from(of_sixteen(block.as_chunks().0[at], byte)) << (16 * at);
    part(0) | part(1) | part(2) | part(3)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn of_sixteen(bytes: [u8; 16], byte: u8) -> u16 {
    let same = safe_arch::cmp_eq_mask_i8_m128i(bytes.into(), [byte; 16].into());
    safe_arch::move_mask_i8_m128i(same) as u16
}

#[cfg(not(target_arch = "x86_64"))]
use by_words as of_sixteen;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn by_words(bytes: [u8; 16], byte: u8) -> u16 {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    let of_eight = |at: usize| {
        let differs = u64::from_le_bytes(bytes.as_chunks().0[at]) ^ u64::from_le_bytes([byte; 8]);
        let is_zero = !(((differs & LOW) + LOW) | differs | LOW);
        // The product gathers the highest bit of each byte in the highest byte.
        ((is_zero >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u16
    };
    of_eight(0) | of_eight(1) << 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_find_just_the_equal_bytes() {
        for byte in 0..=u8::MAX {
            let block = std::array::from_fn(|at| byte ^ [0, 1, 0, 0x80, 0, 0, 0xff][at * at % 7]);
            let expected = (0..64).fold(0, |bits, at| bits | u64::from(block[at] == byte) << at);
            assert_eq!(mask(&block, byte), expected);
            assert_eq!(by_words(block.as_chunks().0[1], byte), (expected >> 16) as u16);
        }
    }
}
