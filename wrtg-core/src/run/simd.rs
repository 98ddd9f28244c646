//! One loop, compiled for each instruction set and chosen at run time.

use core::fmt;

/// The vector instructions that a parser uses. All give the same results.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// for set in InstructionSet::available() {
///     assert_eq!(grammar.parser(Count).instruction_set(set).parse(&["a"; 4]), Ok(5));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// What the compilation target guarantees: SSE2 on x86-64, NEON on AArch64.
    Baseline,
    /// AVX2.
    Avx2,
    /// AVX-512 F, BW, DQ and VL.
    Avx512,
}

/// Whether this processor has a feature; without `std`, whether the target promises it.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! has {
    ($($feature:tt),+) => {{
        #[cfg(feature = "std")]
        let has = $(std::arch::is_x86_feature_detected!($feature))&&+;
        #[cfg(not(feature = "std"))]
        let has = cfg!(all($(target_feature = $feature),+));
        has
    }};
}

impl InstructionSet {
    /// The best that this processor has.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(InstructionSet::available().last(), Some(InstructionSet::detect()));
    /// ```
    #[inline]
    pub fn detect() -> Self {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if has!("avx2") {
            let wide = has!("avx512f", "avx512bw", "avx512dq", "avx512vl");
            return if wide { Self::Avx512 } else { Self::Avx2 };
        }
        Self::Baseline
    }

    /// All that this processor has, from the baseline up.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(InstructionSet::available().next(), Some(InstructionSet::Baseline));
    /// ```
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Baseline, Self::Avx2, Self::Avx512].into_iter().filter(|&set| set <= Self::detect())
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Baseline => "baseline",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

/// Proof that the processor has an instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Simd(InstructionSet);

/// Declares a function that runs a body with these instructions.
macro_rules! version {
    ($name:ident, $inline:meta, $set:ident $(, $features:literal)?) => {
        $(
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            #[target_feature(enable = $features)]
        )?
        #[$inline]
        fn $name<X, Y, A, G, R>(
            first: &mut [X],
            second: &mut [Y],
            algebra: &A,
            grammar: &G,
            body: impl FnOnce(&mut [X], &mut [Y], &A, &G, Simd) -> R,
        ) -> R {
            body(first, second, algebra, grammar, Simd(InstructionSet::$set))
        }
    };
}

impl Simd {
    /// The best instruction set up to `wanted` that the processor has.
    #[inline]
    pub(crate) fn new(wanted: InstructionSet) -> Self {
        Self(wanted.min(InstructionSet::detect()))
    }

    /// The instruction set.
    #[inline]
    pub(crate) fn instructions(self) -> InstructionSet {
        self.0
    }

    /// Runs `body`, compiled for this instruction set, and tells it which that is. It must be an
    /// `#[inline(always)]` closure. Without `WIDE` no version for AVX-512 is compiled, and AVX2
    /// stands in.
    ///
    /// The two slices, the algebra and the grammar go through a real call. That is how the
    /// compiler learns that writing the slices changes nothing else, which it needs to vectorise.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run<const WIDE: bool, X, Y, A, G, R>(
        self,
        first: &mut [X],
        second: &mut [Y],
        algebra: &A,
        grammar: &G,
        body: impl FnOnce(&mut [X], &mut [Y], &A, &G, Simd) -> R,
    ) -> R {
        version!(baseline, inline(never), Baseline);
        version!(avx2, inline(never), Avx2, "avx2");
        version!(avx512, inline(never), Avx512, "avx2,avx512f,avx512bw,avx512dq,avx512vl");

        // A target without SSE2, such as a kernel's, must not touch the vector registers.
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if WIDE && self.0 >= InstructionSet::Avx512 {
            // SAFETY: a `Simd` names no more than `InstructionSet::detect` has found, and this one
            // names AVX-512.
            return unsafe { avx512(first, second, algebra, grammar, body) };
        } else if self.0 >= InstructionSet::Avx2 {
            // SAFETY: a `Simd` names no more than was detected, and this one names at least AVX2.
            return unsafe { avx2(first, second, algebra, grammar, body) };
        }
        baseline(first, second, algebra, grammar, body)
    }

    /// Whether it has AVX-512.
    #[inline]
    pub(crate) fn is_widest(self) -> bool {
        self.0 == InstructionSet::Avx512
    }

    /// The same as [`Self::run`] with only the version for AVX-512, which it must have.
    #[inline(always)]
    pub(crate) fn run_widest<X, A, G, R>(
        self,
        first: &mut [X],
        algebra: &A,
        grammar: &G,
        body: impl FnOnce(&mut [X], &mut [()], &A, &G, Simd) -> R,
    ) -> R {
        version!(avx512, inline(never), Avx512, "avx2,avx512f,avx512bw,avx512dq,avx512vl");
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.is_widest() {
            // SAFETY: `Self::new` has found these features on the processor.
            return unsafe { avx512(first, &mut [], algebra, grammar, body) };
        }
        let _ = (first, algebra, grammar, body);
        unreachable!("the processor has no AVX-512")
    }

    /// The same call without compiling `body` for any instruction set. It gets this token.
    #[inline(never)]
    pub(crate) fn run_as_is<X, Y, A, G, R>(
        self,
        first: &mut [X],
        second: &mut [Y],
        algebra: &A,
        grammar: &G,
        body: impl FnOnce(&mut [X], &mut [Y], &A, &G, Simd) -> R,
    ) -> R {
        body(first, second, algebra, grammar, self)
    }

    /// The same within the body of [`Self::run`], with the token that the body got. The compiler
    /// can then drop the call, and still keep what it has learnt from it.
    #[inline(always)]
    pub(crate) fn run_within<X, Y, A, G, R>(
        self,
        first: &mut [X],
        second: &mut [Y],
        algebra: &A,
        grammar: &G,
        body: impl FnOnce(&mut [X], &mut [Y], &A, &G, Simd) -> R,
    ) -> R {
        version!(baseline, inline(never), Baseline);
        version!(avx2, inline, Avx2, "avx2");
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.0 >= InstructionSet::Avx2 {
            // SAFETY: a `Simd` names no more than was detected, and this one names at least AVX2.
            return unsafe { avx2(first, second, algebra, grammar, body) };
        }
        baseline(first, second, algebra, grammar, body)
    }
}

/// Keeps the optimiser from moving earlier reads of `value` past this point. An assumption that it
/// cannot prove counts as a write, yet costs nothing and does not hinder vectorisation.
#[inline(always)]
pub fn keep_reads_above<T>(value: &T) {
    let address = core::ptr::from_ref(value).addr();
    // SAFETY: no value wraps round the end of the address space.
    unsafe { core::hint::assert_unchecked(address <= usize::MAX - size_of::<T>()) }
}
