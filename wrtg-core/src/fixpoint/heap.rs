//! A binary heap whose order comes from an algebra, which `BinaryHeap` has no way to consult.

use alloc::vec::Vec;

/// Adds an element. `before` says whether its first argument comes out sooner.
#[inline]
pub(crate) fn push<T>(heap: &mut Vec<T>, element: T, before: impl Fn(&T, &T) -> bool) {
    let mut at = heap.len();
    heap.push(element);
    while at > 0 && before(&heap[at], &heap[(at - 1) / 2]) {
        heap.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
}

/// Removes the first element.
#[inline]
pub(crate) fn pop<T>(heap: &mut Vec<T>, before: impl Fn(&T, &T) -> bool) -> Option<T> {
    let first = (!heap.is_empty()).then(|| heap.swap_remove(0))?;
    let mut at = 0;
    while 2 * at + 1 < heap.len() {
        let left = 2 * at + 1;
        let child =
            left + usize::from(left + 1 < heap.len() && before(&heap[left + 1], &heap[left]));
        if !before(&heap[child], &heap[at]) {
            break;
        }
        heap.swap(at, child);
        at = child;
    }
    Some(first)
}
