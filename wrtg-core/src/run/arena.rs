//! Memory that is measured first and then cut into typed arrays.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

with_alloc! {
    use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error};
    use alloc::vec::Vec;
    use core::num::NonZero;
}

/// Every array starts on a cache line.
const LINE: usize = 64;

/// Whether each array of a parser's own memory is an allocation of its own, so that a tool such as
/// valgrind sees a read past its end. It is set when this crate is compiled.
#[cfg(feature = "alloc")]
const SEPARATES: bool = option_env!("WRTG_SEPARATE_ALLOCATIONS").is_some();

/// Hands out arrays one after another. The same calls on [`Arena::measuring`] give their size.
pub struct Arena<'m> {
    start: *mut u8,
    /// `None` while measuring.
    capacity: Option<usize>,
    used: usize,
    /// Where it notes its arrays, if it allocates each.
    #[cfg(feature = "alloc")]
    separate: Option<&'m mut Vec<Allocation>>,
    memory: PhantomData<&'m mut [MaybeUninit<u8>]>,
}

impl<'m> Arena<'m> {
    /// An arena without memory. Its arrays dangle.
    #[inline]
    pub fn measuring() -> Self {
        Self {
            start: core::ptr::null_mut(),
            capacity: None,
            used: 0,
            #[cfg(feature = "alloc")]
            separate: None,
            memory: PhantomData,
        }
    }

    #[inline]
    pub fn new(memory: &'m mut [MaybeUninit<u8>]) -> Self {
        Self {
            start: memory.as_mut_ptr().cast(),
            capacity: Some(memory.len()),
            ..Self::measuring()
        }
    }

    /// The bytes that the arrays so far need, wherever the memory starts.
    #[inline]
    pub fn size(&self) -> usize {
        self.used
    }

    /// An uninitialised array. Panics if the memory is smaller than what was measured.
    #[inline]
    pub fn take<T>(&mut self, count: usize) -> NonNull<T> {
        let (align, offset) = (align_of::<T>().max(LINE), self.used);
        let bytes = count.saturating_mul(size_of::<T>());
        if bytes == 0 {
            return NonNull::dangling();
        }
        self.used = offset.saturating_add(bytes).saturating_add(align);
        let Some(capacity) = self.capacity else { return NonNull::dangling() };
        assert!(self.used <= capacity, "memory is measured before it is used");
        #[cfg(feature = "alloc")]
        if SEPARATES && let Some(allocations) = &mut self.separate {
            return allocations.push_mut(Allocation::new(bytes, align)).start().cast();
        }
        let start = self.start.wrapping_add(offset);
        let aligned = start.wrapping_add(start.addr().wrapping_neg() % align);
        NonNull::new(aligned.cast()).unwrap_or(NonNull::dangling())
    }

    /// Whether it only measures.
    #[inline]
    pub fn is_measuring(&self) -> bool {
        self.capacity.is_none()
    }

    /// An arena of its own for one array of `count` elements, to be made later.
    #[inline]
    pub fn split<T>(&mut self, count: usize) -> Self {
        let mut measured = Self::measuring();
        measured.take::<T>(count);
        let room = self.room::<u8>(measured.used);
        if self.is_measuring() { Self::measuring() } else { Self::new(room) }
    }

    /// What is left of it, for a shorter time.
    #[inline]
    pub fn reborrow(&mut self) -> Arena<'_> {
        Arena {
            #[cfg(feature = "alloc")]
            separate: self.separate.as_deref_mut(),
            memory: PhantomData,
            ..*self
        }
    }

    /// An array of copies of `value`; an empty one while measuring.
    #[inline]
    pub fn filled<T: Copy>(&mut self, count: usize, value: T) -> &'m mut [T] {
        self.made(count, |_| value)
    }

    /// An array of what `make` gives for each index; an empty one while measuring. Nothing drops
    /// its elements.
    #[inline]
    pub fn made<T>(&mut self, count: usize, mut make: impl FnMut(usize) -> T) -> &'m mut [T] {
        let room = self.room(count);
        for (index, element) in room.iter_mut().enumerate() {
            element.write(make(index));
        }
        // SAFETY: the loop has written each element.
        unsafe { room.assume_init_mut() }
    }

    /// An array that is not initialised; an empty one while measuring.
    #[inline]
    pub fn room<T>(&mut self, count: usize) -> &'m mut [MaybeUninit<T>] {
        let start = self.take::<MaybeUninit<T>>(count);
        let count = if self.capacity.is_some() { count } else { 0 };
        // SAFETY: `take` gave aligned room for `count` elements within the memory, and has moved
        // `used` past it, so nothing else has it. While measuring, the pointer dangles and `count`
        // is 0.
        unsafe { core::slice::from_raw_parts_mut(start.as_ptr(), count) }
    }
}

/// Memory that a parser owns and reuses.
#[cfg(feature = "alloc")]
#[derive(Default)]
pub(crate) struct Heap {
    bytes: Vec<u8>,
    separate: Vec<Allocation>,
}

#[cfg(feature = "alloc")]
impl Heap {
    /// An arena of `bytes`. A machine that refuses them gives the same error as the limit.
    #[inline]
    pub fn arena(&mut self, bytes: usize) -> Result<Arena<'_>, crate::Error> {
        if self.bytes.capacity() < bytes {
            let limit = core::mem::take(&mut self.bytes).capacity();
            self.bytes
                .try_reserve_exact(bytes)
                .map_err(|_| crate::Error::TooLarge { needed: bytes, limit })?;
        }
        let separate = SEPARATES.then(|| {
            self.separate.clear();
            &mut self.separate
        });
        Ok(Arena { separate, ..Arena::new(self.bytes.spare_capacity_mut()) })
    }
}

/// The memory of one array, with not a byte to spare.
#[cfg(feature = "alloc")]
struct Allocation {
    address: NonZero<usize>,
    layout: Layout,
}

#[cfg(feature = "alloc")]
impl Allocation {
    fn new(bytes: usize, align: usize) -> Self {
        let layout =
            Layout::from_size_align(bytes.max(1), align).expect("the heap has held as much");
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { alloc(layout) });
        Self {
            address: start.unwrap_or_else(|| handle_alloc_error(layout)).expose_provenance(),
            layout,
        }
    }

    fn start(&self) -> NonNull<u8> {
        NonNull::with_exposed_provenance(self.address)
    }
}

#[cfg(feature = "alloc")]
impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: `new` has allocated it with this layout. Its array borrows the heap, and so is gone.
        unsafe { dealloc(self.start().as_ptr(), self.layout) }
    }
}
