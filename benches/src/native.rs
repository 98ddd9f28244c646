//! The peers that are no crates: parasail, edlib, and a hand-written folding loop.

use std::ffi::{CString, c_char, c_int, c_void};

type Aligner = unsafe extern "C" fn(
    *const u8,
    c_int,
    *const u8,
    c_int,
    c_int,
    c_int,
    *const c_void,
) -> *mut c_void;
type Profiled = unsafe extern "C" fn(*const c_void, *const u8, c_int, c_int, c_int) -> *mut c_void;
type Profiler = unsafe extern "C" fn(*const u8, c_int, *const c_void) -> *mut c_void;

#[link(name = "parasail")]
unsafe extern "C" {
    fn parasail_lookup_function(name: *const c_char) -> Option<Aligner>;
    fn parasail_lookup_pfunction(name: *const c_char) -> Option<Profiled>;
    fn parasail_lookup_pcreator(name: *const c_char) -> Option<Profiler>;
    fn parasail_matrix_create(alphabet: *const c_char, hit: c_int, miss: c_int) -> *const c_void;
    fn parasail_matrix_lookup(name: *const c_char) -> *const c_void;
    fn parasail_result_get_score(result: *const c_void) -> c_int;
    fn parasail_result_free(result: *mut c_void);
    fn parasail_profile_free(profile: *mut c_void);
}

/// One of parasail's kernels, with its scores.
#[derive(Clone)]
pub struct Parasail {
    /// The kernel's name.
    pub name: String,
    matrix: *const c_void,
    gaps: [c_int; 2],
}

impl Parasail {
    /// All vectorised kernels for `nw` or `sw` on DNA: +2, −3, open 5, extend 2.
    pub fn for_dna(mode: &str) -> Vec<Self> {
        // SAFETY: the alphabet is a C string.
        Self::all(mode, unsafe { parasail_matrix_create(c"ACGTN".as_ptr(), 2, -3) }, [5, 2])
    }

    /// All vectorised global kernels with BLOSUM62: open 11, extend 1.
    pub fn for_proteins() -> Vec<Self> {
        // SAFETY: the name is a C string.
        Self::all("nw", unsafe { parasail_matrix_lookup(c"blosum62".as_ptr()) }, [11, 1])
    }

    fn all(mode: &str, matrix: *const c_void, gaps: [c_int; 2]) -> Vec<Self> {
        let names = ["striped", "scan", "diag"]
            .into_iter()
            .flat_map(|kind| [8, 16, 32].map(|bits| format!("{mode}_{kind}_{bits}")));
        names.map(|name| Self { name, matrix, gaps }).collect()
    }

    /// The same kernel, with the first sequence prepared once for all others, if it has that form.
    pub fn profiled(&self) -> Option<Self> {
        let (kind, bits) = self.name.rsplit_once('_').filter(|_| !self.name.contains("diag"))?;
        Some(Self { name: format!("{kind}_profile_{bits}"), ..*self })
    }

    /// The sum of the scores of `query` against each of `others`.
    pub fn score(&self, query: &[u8], others: &[Vec<u8>]) -> i32 {
        let (name, [open, extend]) =
            (CString::new(&*self.name).expect("a name has no zero"), self.gaps);
        // SAFETY: the pointers and lengths are those of live slices, and each result is freed once.
        unsafe {
            let take = |result: *mut c_void| match result.is_null() {
                true => 0,
                false => (parasail_result_get_score(result), parasail_result_free(result)).0,
            };
            if self.name.contains("profile") {
                let (Some(create), Some(align)) = (
                    parasail_lookup_pcreator(name.as_ptr()),
                    parasail_lookup_pfunction(name.as_ptr()),
                ) else {
                    return 0;
                };
                let profile = create(query.as_ptr(), query.len() as c_int, self.matrix);
                let scores = others
                    .iter()
                    .map(|b| take(align(profile, b.as_ptr(), b.len() as c_int, open, extend)));
                return (scores.fold(0, i32::wrapping_add), parasail_profile_free(profile)).0;
            }
            let Some(align) = parasail_lookup_function(name.as_ptr()) else { return 0 };
            let one = |b: &Vec<u8>| {
                align(
                    query.as_ptr(),
                    query.len() as c_int,
                    b.as_ptr(),
                    b.len() as c_int,
                    open,
                    extend,
                    self.matrix,
                )
            };
            others.iter().map(one).map(take).fold(0, i32::wrapping_add)
        }
    }

    /// The fastest of `kernels` for which `job` gives the `expected` answer.
    pub fn fastest(kernels: Vec<Self>, expected: i32, job: impl Fn(&Self) -> i32) -> Self {
        let time = |kernel: &Self| {
            Some(crate::timing::timed(|| job(kernel)))
                .filter(|run| run.0 == expected)
                .map(|run| run.1)
        };
        let right = kernels.into_iter().filter_map(|kernel| {
            Some((time(&kernel)?.min(time(&kernel)?).min(time(&kernel)?), kernel))
        });
        right.min_by(|a, b| a.0.total_cmp(&b.0)).expect("some kernel is right").1
    }
}

#[repr(C)]
struct EdlibConfig(c_int, c_int, c_int, *const c_void, c_int);

#[repr(C)]
struct EdlibResult(c_int, c_int, *mut c_int, *mut c_int, c_int, *mut u8, c_int, c_int);

#[link(name = "edlib")]
unsafe extern "C" {
    safe fn edlibDefaultAlignConfig() -> EdlibConfig;
    fn edlibAlign(
        a: *const u8,
        a_len: c_int,
        b: *const u8,
        b_len: c_int,
        config: EdlibConfig,
    ) -> EdlibResult;
    fn edlibFreeAlignResult(result: EdlibResult);
}

/// The edit distance by edlib, which is bit-parallel and banded.
pub fn edlib(a: &[u8], b: &[u8]) -> usize {
    // SAFETY: the pointers and lengths are those of live slices, and the result is freed once.
    unsafe {
        let result = edlibAlign(
            a.as_ptr(),
            a.len() as c_int,
            b.as_ptr(),
            b.len() as c_int,
            edlibDefaultAlignConfig(),
        );
        (result.1 as usize, edlibFreeAlignResult(result)).0
    }
}

/// The most base pairs, by a column sweep in AVX2 that skips bases which cannot pair. `table` is
/// its memory, so that it too can run warm.
#[cfg(target_arch = "x86_64")]
pub fn fold_by_hand(rna: &[u8], table: &mut Vec<i32>) -> i32 {
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2")]
    fn sweep(rna: &[u8], table: &mut Vec<i32>) -> i32 {
        // Column `j` holds the spans `i..j`, padded to whole vectors with a value that never wins.
        let column = |j: usize| 8 * (j / 8 + 1) * (4 * (j / 8) + j % 8);
        table.resize(column(rna.len() + 1), 0);
        table[..8].copy_from_slice(&[
            0,
            i32::MIN,
            i32::MIN,
            i32::MIN,
            i32::MIN,
            i32::MIN,
            i32::MIN,
            i32::MIN,
        ]);
        for j in 1..=rna.len() {
            let (done, own) = table[..column(j + 1)].split_at_mut(column(j));
            let last = &done[column(j - 1)..];
            own[..j].copy_from_slice(&last[..j]);
            own[j..].fill(i32::MIN);
            own[j] = 0;
            for k in
                (0..j.saturating_sub(4)).filter(|&k| crate::grammars::can_pair(rna[k], rna[j - 1]))
            {
                let closed = _mm256_set1_epi32(last[k + 1] + 1);
                let (sums, lefts) =
                    (own.as_chunks_mut::<8>().0, done[column(k)..column(k + 1)].as_chunks::<8>().0);
                for (sum, left) in sums.iter_mut().zip(lefts) {
                    // SAFETY: both are arrays of eight `i32`.
                    unsafe {
                        let term =
                            _mm256_add_epi32(_mm256_loadu_si256(left.as_ptr().cast()), closed);
                        _mm256_storeu_si256(
                            sum.as_mut_ptr().cast(),
                            _mm256_max_epi32(_mm256_loadu_si256(sum.as_ptr().cast()), term),
                        );
                    }
                }
            }
        }
        table[column(rna.len())]
    }

    assert!(is_x86_feature_detected!("avx2"), "this peer needs AVX2");
    // SAFETY: the processor has AVX2.
    unsafe { sweep(rna, table) }
}
