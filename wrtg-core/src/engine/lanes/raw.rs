//! All that the engine cannot do in safe code, behind safe types.

use crate::run::simd::Simd;
use crate::weight::Stripe;
use core::ops::Range;

/// A byte for each of `L` lanes, widened to fill 64 bytes. Comparing two such tokens then gives a
/// mask as wide as the values beside them, which saves two instructions in a cell.
#[derive(Clone)]
#[repr(align(64))]
pub struct ByteStripe<const L: usize>(
    /// Each lane is a number below 256 in the target's byte order.
    [u8; 64],
);

impl<const L: usize> ByteStripe<L> {
    const WIDTH: usize = 64 / L;
}

impl<const L: usize> Stripe for ByteStripe<L> {
    type Item = u8;

    #[inline(always)]
    fn splat(item: &u8) -> Self {
        let mut stripe = Self([0; 64]);
        (0..L).for_each(|lane| stripe.set(lane, *item));
        stripe
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> u8 {
        // Each width has a test of its own, as the optimiser learns nothing from a wider one.
        macro_rules! narrowed {
            ($wide:ty) => {{
                let wide = <$wide>::from_ne_bytes(self.0.as_chunks().0[lane]);
                // SAFETY: the field is private. A lane starts as zero, and the methods here write
                // only whole lanes: a widened `u8`, or a copy of another lane.
                unsafe { core::hint::assert_unchecked(wide < 256) };
                wide as u8
            }};
        }
        match Self::WIDTH {
            2 => narrowed!(u16),
            4 => narrowed!(u32),
            _ => self.0[lane],
        }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, item: u8) {
        match Self::WIDTH {
            2 => self.0.as_chunks_mut().0[lane] = u16::from(item).to_ne_bytes(),
            4 => self.0.as_chunks_mut().0[lane] = u32::from(item).to_ne_bytes(),
            _ => self.0[lane] = item,
        }
    }

    #[inline(always)]
    fn shift_from(&mut self, source: &Self, Range { start, end }: Range<usize>) {
        let width = if matches!(Self::WIDTH, 2 | 4) { Self::WIDTH } else { 1 };
        self.0[start * width..end * width]
            .copy_from_slice(&source.0[(start - 1) * width..(end - 1) * width]);
    }

    #[inline(always)]
    fn repeat(&mut self, model: usize, lanes: Range<usize>) {
        let item = self.get(model);
        match Self::WIDTH {
            2 => self.0.as_chunks_mut().0[lanes].fill(u16::from(item).to_ne_bytes()),
            4 => self.0.as_chunks_mut().0[lanes].fill(u32::from(item).to_ne_bytes()),
            _ => self.0[lanes].fill(item),
        }
    }
}

/// A run of numbers for each lane. It starts so many numbers, its offset, after one of some bytes.
pub(super) struct Runs<'r> {
    pub bytes: &'r [u8],
    pub starts: &'r [u32],
    pub offsets: &'r [u32],
}

/// Some `rows` of bytes, each `pitch` after the one before.
pub(super) struct Strided<'b> {
    pub bytes: &'b mut [u8],
    pub pitch: usize,
    pub rows: usize,
}

/// Turns the runs, whose numbers have `width` bytes, into a stripe for each row. Both sides have
/// room for the rows that round the runs up to a multiple of 16 bytes.
#[inline]
pub(super) fn transpose(simd: Simd, width: usize, runs: &Runs<'_>, out: Strided<'_>) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if simd.instructions() >= crate::InstructionSet::Avx2 && runs.starts.len() * width >= 32 {
        // SAFETY: `simd` proves that the processor has AVX2.
        return unsafe {
            match width {
                1 => x86::transpose::<16>(runs, out),
                2 => x86::transpose::<8>(runs, out),
                4 => x86::transpose::<4>(runs, out),
                _ => x86::transpose::<2>(runs, out),
            }
        };
    }
    let _ = simd;
    match width {
        0 => {}
        1 => transpose_plainly::<1>(runs, out),
        2 => transpose_plainly::<2>(runs, out),
        4 => transpose_plainly::<4>(runs, out),
        _ => transpose_plainly::<8>(runs, out),
    }
}

#[inline(never)]
fn transpose_plainly<const WIDTH: usize>(runs: &Runs<'_>, out: Strided<'_>) {
    for lane in 0..runs.starts.len() {
        let start = runs.starts[lane] as usize + runs.offsets[lane] as usize * WIDTH;
        let numbers = &runs.bytes[start..].as_chunks::<WIDTH>().0[..out.rows];
        for (stripe, number) in out.bytes[lane * WIDTH..].chunks_mut(out.pitch).zip(numbers) {
            stripe[..WIDTH].copy_from_slice(number);
        }
    }
}

/// The compiler finds no shuffles for a transposition. It moves bytes, and sees no user's code.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::{Runs, Strided};
    use core::arch::x86_64::*;

    /// Goes by blocks of `2 * E` lanes and `E` rows, where `E` numbers fill 16 bytes.
    #[target_feature(enable = "avx2")]
    pub fn transpose<const E: usize>(runs: &Runs<'_>, out: Strided<'_>) {
        let Strided { bytes, pitch, rows } = out;
        let (blocks, groups) = (rows.div_ceil(E), runs.starts.len() / (2 * E));
        let last_row = blocks.saturating_mul(E).saturating_sub(1).saturating_mul(pitch);
        assert!(bytes.len().saturating_sub(last_row) / 32 >= groups);
        for group in 0..groups {
            let (starts, offsets) =
                (&runs.starts[2 * E * group..][..2 * E], &runs.offsets[2 * E * group..][..2 * E]);
            let mut firsts = [[0; E]; 2];
            for (lane, first) in firsts.as_flattened_mut().iter_mut().enumerate() {
                *first = starts[lane].wrapping_add(offsets[lane].wrapping_mul(16 / E as u32));
            }
            let furthest = firsts.as_flattened().iter().fold(0, |a, &b| b.max(a)) as usize;
            assert!(runs.bytes.len().saturating_sub(furthest) / 16 >= blocks);
            let mut stripe = bytes.as_mut_ptr().wrapping_add(32 * group);
            for block in 0..blocks {
                let source = runs.bytes.as_ptr().wrapping_add(16 * block);
                let half = |first: u32| source.wrapping_add(first as usize).cast();
                let mut vectors = [_mm256_setzero_si256(); E];
                for (lane, vector) in vectors.iter_mut().enumerate() {
                    // SAFETY: by the last assertion, 16 bytes for each block follow each of `firsts`.
                    *vector = unsafe {
                        _mm256_loadu2_m128i(half(firsts[1][lane]), half(firsts[0][lane]))
                    };
                }
                for _ in 0..E.ilog2() {
                    vectors = interleaved(vectors);
                }
                for vector in vectors {
                    // SAFETY: by the first assertion, even the last row has 32 bytes for each group.
                    unsafe { _mm256_storeu_si256(stripe.cast(), vector) };
                    stripe = stripe.wrapping_add(pitch);
                }
            }
        }
    }

    /// A perfect shuffle of the numbers, in each half of the vectors.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn interleaved<const E: usize>(vectors: [__m256i; E]) -> [__m256i; E] {
        let mut out = vectors;
        for at in 0..E / 2 {
            let (a, b) = (vectors[at], vectors[at + E / 2]);
            (out[2 * at], out[2 * at + 1]) = match E {
                16 => (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)),
                8 => (_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)),
                4 => (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)),
                _ => (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)),
            };
        }
        out
    }
}
