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
                // SAFETY: a lane is zero, written by `set`, or a copy of a whole lane.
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
}

/// Turns a run of numbers for each lane into a stripe for each row. The numbers have `width`
/// bytes, and the run of lane `l` starts at `source[starts[l]]`. Both sides have room for the rows
/// that round the runs up to a multiple of 16 bytes.
pub(super) fn transpose(simd: Simd, width: usize, source: &[u8], starts: &[u32], out: Strided<'_>) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if simd.instructions() >= crate::InstructionSet::Avx2 && starts.len() * width >= 32 {
        // SAFETY: `simd` proves that the processor has AVX2.
        return unsafe {
            match width {
                1 => x86::transpose::<16>(source, starts, out),
                2 => x86::transpose::<8>(source, starts, out),
                4 => x86::transpose::<4>(source, starts, out),
                _ => x86::transpose::<2>(source, starts, out),
            }
        };
    }
    let _ = simd;
    match width {
        1 => transpose_plainly::<1>(source, starts, out),
        2 => transpose_plainly::<2>(source, starts, out),
        4 => transpose_plainly::<4>(source, starts, out),
        _ => transpose_plainly::<8>(source, starts, out),
    }
}

/// Some `rows` of bytes, each `pitch` after the one before.
pub(super) struct Strided<'b> {
    pub bytes: &'b mut [u8],
    pub pitch: usize,
    pub rows: usize,
}

fn transpose_plainly<const WIDTH: usize>(source: &[u8], starts: &[u32], out: Strided<'_>) {
    for (row, stripe) in out.bytes.chunks_mut(out.pitch).take(out.rows).enumerate() {
        let source = &source[row * WIDTH..];
        for (number, &start) in stripe.as_chunks_mut::<WIDTH>().0.iter_mut().zip(starts) {
            number.copy_from_slice(&source[start as usize..][..WIDTH]);
        }
    }
}

/// The compiler finds no shuffles for a transposition. It moves bytes, and sees no user's code.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::Strided;
    use core::arch::x86_64::*;

    /// Goes by blocks of `2 * E` lanes and `E` rows, where `E` numbers fill 16 bytes.
    #[target_feature(enable = "avx2")]
    pub fn transpose<const E: usize>(source: &[u8], starts: &[u32], out: Strided<'_>) {
        let Strided { bytes, pitch, rows } = out;
        let (blocks, furthest) = (rows.div_ceil(E), starts.iter().fold(0, |a, &b| b.max(a)));
        assert!(source.len().saturating_sub(furthest as usize) / 16 >= blocks);
        for (group, starts) in starts.chunks_exact(2 * E).enumerate() {
            for block in 0..blocks {
                let mut vectors = [_mm256_setzero_si256(); E];
                for (lane, vector) in vectors.iter_mut().enumerate() {
                    let half = |lane: usize| {
                        source.as_ptr().wrapping_add(starts[lane] as usize + 16 * block)
                    };
                    // SAFETY: by the assertion, 16 bytes for each block follow each start.
                    *vector =
                        unsafe { _mm256_loadu2_m128i(half(lane + E).cast(), half(lane).cast()) };
                }
                for _ in 0..E.ilog2() {
                    vectors = interleaved(vectors);
                }
                let stripes = &mut bytes[block * E * pitch + 32 * group..][..(E - 1) * pitch + 32];
                for (row, vector) in vectors.into_iter().enumerate() {
                    let stripe = &mut stripes[row * pitch..][..32];
                    // SAFETY: the slice has 32 bytes.
                    unsafe { _mm256_storeu_si256(stripe.as_mut_ptr().cast(), vector) };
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
