//! One loop, compiled for each instruction set and chosen at run time.

use core::fmt;
use core::mem::MaybeUninit;

/// The vector instructions that a parser uses. All give the same results.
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
    #[inline(always)]
    pub(crate) fn run<const WIDE: bool, X, Y, A, G, R>(
        self,
        first: &mut [X],
        second: &mut [Y],
        algebra: &A,
        grammar: &G,
        body: impl FnOnce(&mut [X], &mut [Y], &A, &G, InstructionSet) -> R,
    ) -> R {
        macro_rules! version {
            ($name:ident, $set:ident $(, $features:literal)?) => {
                $(
                    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                    #[target_feature(enable = $features)]
                )?
                #[inline(never)]
                fn $name<X, Y, A, G, R>(
                    first: &mut [X],
                    second: &mut [Y],
                    algebra: &A,
                    grammar: &G,
                    body: impl FnOnce(&mut [X], &mut [Y], &A, &G, InstructionSet) -> R,
                ) -> R {
                    body(first, second, algebra, grammar, InstructionSet::$set)
                }
            };
        }
        version!(baseline, Baseline);
        version!(avx2, Avx2, "avx2");
        version!(avx512, Avx512, "avx2,avx512f,avx512bw,avx512dq,avx512vl");

        // A target without SSE2, such as a kernel's, must not touch the vector registers.
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if WIDE && self.0 >= InstructionSet::Avx512 {
            // SAFETY: `Self::new` has found these features on the processor.
            return unsafe { avx512(first, second, algebra, grammar, body) };
        } else if self.0 >= InstructionSet::Avx2 {
            // SAFETY: `Self::new` has found these features on the processor.
            return unsafe { avx2(first, second, algebra, grammar, body) };
        }
        baseline(first, second, algebra, grammar, body)
    }
}

/// A loop that is worth compiling for each instruction set.
///
/// The algebra and the values in `out` are parameters of a real call. So the compiler knows that it
/// may read the one early, and that nothing else touches the others.
pub(crate) trait Kernel<V, A> {
    /// Runs the loop. Implementations are `#[inline(always)]`.
    ///
    /// # Safety
    /// As each implementation says.
    unsafe fn run(&self, out: &mut [MaybeUninit<V>], algebra: &A);
}

/// Runs `kernel` with the instructions of `set`.
///
/// # Safety
/// The processor has `set`, and the kernel's own conditions hold.
#[inline(always)]
pub(crate) unsafe fn run<V, A>(
    set: InstructionSet,
    kernel: &impl Kernel<V, A>,
    out: &mut [MaybeUninit<V>],
    algebra: &A,
) {
    macro_rules! version {
        ($name:ident $(, $features:literal)?) => {
            $(#[target_feature(enable = $features)])?
            #[inline(never)]
            unsafe fn $name<V, A>(kernel: &impl Kernel<V, A>, out: &mut [MaybeUninit<V>], algebra: &A) {
                // SAFETY: the caller's.
                unsafe { kernel.run(out, algebra) }
            }
        };
    }
    version!(baseline);
    #[cfg(target_arch = "x86_64")]
    version!(avx2, "avx2");
    #[cfg(target_arch = "x86_64")]
    version!(avx512, "avx2,avx512f,avx512bw,avx512dq,avx512vl");
    // SAFETY: the caller's.
    unsafe {
        // Values that own memory gain nothing from vectors, so they are compiled once.
        if const { core::mem::needs_drop::<V>() } {
            return baseline(kernel, out, algebra);
        }
        match set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => avx512(kernel, out, algebra),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => avx2(kernel, out, algebra),
            _ => baseline(kernel, out, algebra),
        }
    }
}
