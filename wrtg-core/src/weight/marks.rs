//! What checked operations leave behind, in place of a branch.
//!
//! An operation saturates, and leaves *marks*: the greatest and the least result so far, for each
//! type. They are looked at once after a loop, and tell of an overflow if one is its type's bound.
//! So the check has no branch, and a vector holds as many marks as it holds answers.
//!
//! Under `Min` and `Max`, the marks of an arm's last operation can go through ⊕ with its answer
//! ([`Marks::select`]). The compiler then shares the work, and few marks are left to join.

/// Declares the marks. Those that `rise` hold a greatest result, and those that `fall` a least.
/// The `flags` are 0 unless an operation has overflowed.
macro_rules! marks {
    (rise { $($rise:ident: $r:ty,)* } fall { $($fall:ident: $f:ty,)* } flags { $($flag:ident: $g:ty,)* }) => {
        /// What checked operations have left behind.
        #[derive(Clone, Copy, Debug)]
        pub struct Marks {
            $(pub(super) $rise: $r,)*
            $(pub(super) $fall: $f,)*
            $(pub(super) $flag: $g,)*
        }

        impl Marks {
            /// Those of no operation.
            pub const NONE: Self = Self { $($rise: <$r>::MIN,)* $($fall: <$f>::MAX,)* $($flag: 0,)* };

            /// Those of the operations of both.
            #[inline(always)]
            pub fn join(self, other: Self) -> Self {
                Self {
                    $($rise: self.$rise.max(other.$rise),)*
                    $($fall: self.$fall.min(other.$fall),)*
                    $($flag: self.$flag | other.$flag,)*
                }
            }

            /// Those of the greater of two answers, or of the less, given those of the operations
            /// that gave them. An answer that has saturated towards the losing side would have lost
            /// anyway, so the winner is exact unless it has saturated itself.
            #[inline(always)]
            pub(crate) fn select(self, other: Self, _is_greatest: bool) -> Self {
                Self {
                    $($rise: if _is_greatest { self.$rise.max(other.$rise) } else { self.$rise.min(other.$rise) },)*
                    $($fall: if _is_greatest { self.$fall.max(other.$fall) } else { self.$fall.min(other.$fall) },)*
                    $($flag: self.$flag | other.$flag,)*
                }
            }

            /// Takes out those of the winning side, which a later [`Self::select`] cannot lose.
            #[inline(always)]
            pub(crate) fn take_winning(&mut self, _is_greatest: bool) -> Self {
                Self {
                    $($rise: if _is_greatest { core::mem::replace(&mut self.$rise, <$r>::MIN) } else { <$r>::MIN },)*
                    $($fall: if _is_greatest { <$f>::MAX } else { core::mem::replace(&mut self.$fall, <$f>::MAX) },)*
                    $($flag: 0,)*
                }
            }

            /// Whether an operation has overflowed, or has reached a bound of a narrow type.
            #[inline(always)]
            pub fn overflowed(self) -> bool {
                $((self.$rise == <$r>::MAX) |)* $((self.$fall == <$f>::MIN) |)* $((self.$flag != 0))|*
            }
        }

        /// [`Marks`] for each of `L` lanes, laid out as vectors.
        #[derive(Clone, Copy, Debug)]
        pub struct LaneMarks<const L: usize> {
            $($rise: [$r; L],)*
            $($fall: [$f; L],)*
            $($flag: [$g; L],)*
        }

        impl<const L: usize> LaneMarks<L> {
            /// Those of no operation.
            pub const NONE: Self =
                Self { $($rise: [<$r>::MIN; L],)* $($fall: [<$f>::MAX; L],)* $($flag: [0; L],)* };

            #[inline(always)]
            fn get(&self, lane: usize) -> Marks {
                Marks { $($rise: self.$rise[lane],)* $($fall: self.$fall[lane],)* $($flag: self.$flag[lane],)* }
            }

            /// Adds to the marks of a lane.
            #[inline(always)]
            pub fn note(&mut self, lane: usize, marks: Marks) {
                // Field by field, so that the compiler drops those that stay as they are.
                $(self.$rise[lane] = self.$rise[lane].max(marks.$rise);)*
                $(self.$fall[lane] = self.$fall[lane].min(marks.$fall);)*
                $(self.$flag[lane] |= marks.$flag;)*
            }

            /// Whether an operation in any lane has overflowed.
            #[inline(always)]
            pub fn any(&self) -> bool {
                (0..L).fold(false, |any, lane| any | self.get(lane).overflowed())
            }
        }
    };
}

#[cfg(not(debug_assertions))]
marks! {
    rise { high_i8: i8, high_i16: i16, high_i32: i32, high_u8: u8, high_u16: u16, high_u32: u32, }
    fall { low_i8: i8, low_i16: i16, low_i32: i32, }
    flags { below_u8: u8, below_u16: u16, below_u32: u32, wide: u64, }
}

// Without optimisation, each field would cost time in each operation.
#[cfg(debug_assertions)]
marks! { rise {} fall {} flags { wide: u64, } }

/// The marks with these fields, each beside the test of it that a debug build makes at once.
macro_rules! marked {
    ($($field:ident: $value:expr => $overflows:expr),+) => {{
        #[cfg(not(debug_assertions))]
        let marks = Marks { $($field: $value,)+ ..Marks::NONE };
        #[cfg(debug_assertions)]
        let marks = Marks { wide: ($($overflows)|+) as u64 };
        marks
    }};
}

pub(super) use marked;
