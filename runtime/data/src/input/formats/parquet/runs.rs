//! Parquet's encoding of small numbers, in which runs of one number take turns with runs of packed bits. The library
//! keeps its own decoder to itself, and has no way to hand out a dictionary's codes.

use bytes::{Buf, Bytes};
use fo_check_base::Result;

use super::damaged;

pub(super) struct Runs {
    bytes: Bytes,
    width: usize,
    /// What is left of the present run, and its number unless it is packed.
    left: usize,
    repeated: Option<u32>,
    /// Packed numbers come in eights. These are what is left of the last eight, backwards.
    spare: Vec<u32>,
}

/// Unpacks eights of numbers from bytes that go on for at least eight more.
fn unpack<const WIDTH: usize>(bytes: &[u8], eights: &mut [[u32; 8]]) {
    for (at, eight) in eights.iter_mut().enumerate() {
        let own = &bytes[at * WIDTH..][..WIDTH + 8];
        for (place, number) in eight.iter_mut().enumerate() {
            let word =
                u64::from_le_bytes(std::array::from_fn(|byte| own[place * WIDTH / 8 + byte]));
            *number = (word >> (place * WIDTH % 8) & ((1 << WIDTH) - 1)) as u32;
        }
    }
}

type Unpack = fn(&[u8], &mut [[u32; 8]]);

macro_rules! widths {
    ($($width:literal)*) => { [$(unpack::<$width>),*] };
}

const UNPACK: [Unpack; 33] = widths!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);

fn cut_off() -> fo_check_base::Error {
    damaged("it has fewer cells than rows")
}

impl Runs {
    pub fn new(bytes: Bytes, width: usize) -> Result<Self> {
        let runs = Self { bytes, width, left: 0, repeated: None, spare: Vec::new() };
        if width < UNPACK.len() {
            Ok(runs)
        } else {
            Err(damaged("its codes have more than 32 bits"))
        }
    }

    fn start_run(&mut self) -> Result<()> {
        let len = self.bytes.iter().take(5).position(|&byte| byte < 0x80).ok_or_else(cut_off)? + 1;
        let header =
            self.bytes[..len].iter().rev().fold(0, |all, &byte| all << 7 | u64::from(byte & 0x7f));
        self.bytes.advance(len);
        let count = (header >> 1).min(u64::from(u32::MAX >> 3)) as usize;
        if header & 1 == 1 {
            (self.left, self.repeated) = (8 * count, None);
            return Ok(());
        }
        let own = self.bytes.get(..self.width.div_ceil(8)).ok_or_else(cut_off)?;
        (self.left, self.repeated) =
            (count, Some(own.iter().rev().fold(0, |all, &byte| all << 8 | u32::from(byte))));
        self.bytes.advance(own.len());
        Ok(())
    }

    /// Passes over so many numbers, if a run shows that they are all this one.
    pub fn skips(&mut self, number: u32, len: usize) -> Result<bool> {
        if self.left == 0 && self.spare.is_empty() {
            self.start_run()?;
        }
        let is_run = self.spare.is_empty() && self.repeated == Some(number) && self.left >= len;
        self.left -= if is_run { len } else { 0 };
        Ok(is_run)
    }

    pub fn next(&mut self, len: usize) -> Result<Vec<u32>> {
        let mut all = vec![0; len];
        let mut rest = &mut all[..];
        while !rest.is_empty() {
            let len = self.left.min(rest.len());
            let done = match self.repeated {
                _ if !self.spare.is_empty() => self.spare.pop().map_or(0, |number| {
                    rest[0] = number;
                    1
                }),
                _ if len == 0 => self.start_run().map(|()| 0)?,
                Some(number) => {
                    rest[..len].fill(number);
                    self.left -= len;
                    len
                }
                None if len >= 8 && self.bytes.len() >= self.width + 8 => {
                    let eights = (len / 8).min((self.bytes.len() - 8) / self.width.max(1)).max(1);
                    UNPACK[self.width](&self.bytes, &mut rest.as_chunks_mut().0[..eights]);
                    self.bytes.advance(eights * self.width);
                    self.left -= 8 * eights;
                    8 * eights
                }
                None => self.unpack_spare().map(|()| 0)?,
            };
            rest = &mut rest[done..];
        }
        Ok(all)
    }

    /// Some writers leave out the bytes of the numbers that only fill up the last eight.
    fn unpack_spare(&mut self) -> Result<()> {
        let (mut padded, mut eight, len) = ([0; 40], [[0; 8]], self.width.min(self.bytes.len()));
        self.bytes.copy_to_slice(&mut padded[..len]);
        UNPACK[self.width](&padded, &mut eight);
        self.spare.extend(eight[0][..(8 * len).checked_div(self.width).unwrap_or(8)].iter().rev());
        self.left -= 8;
        if self.spare.is_empty() { Err(cut_off()) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::Runs;

    #[test]
    fn numbers_come_back_at_every_width_and_in_any_steps() {
        for (width, step) in
            (0..=32usize).flat_map(|width| [1, 7, 64, 203].map(|step| (width, step)))
        {
            let mask = ((1u64 << width) - 1) as u32;
            let packed = Vec::from_iter((0..200u32).map(|it| it.wrapping_mul(0x9e37_79b9) & mask));
            let mut bytes =
                [&[3 << 1], &mask.to_le_bytes()[..width.div_ceil(8)], &[25 << 1 | 1]].concat();
            let bit = |at: usize| (packed[at / width] >> (at % width) & 1) as u8;
            bytes.extend(
                (0..25 * width)
                    .map(|byte| (0..8).fold(0, |all, at| all | bit(8 * byte + at) << at)),
            );
            let mut runs = Runs::new(bytes.into(), width).unwrap();
            for wanted in [&[mask; 3][..], &packed].concat().chunks(step) {
                assert_eq!(runs.next(wanted.len()).unwrap(), wanted, "{width} bits");
            }
            assert!(runs.next(1).is_err());
        }
    }
}
