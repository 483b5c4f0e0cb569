//! What a traversal of the heap has still to visit.
//!
//! It is a stack, so that the order is near depth first. Items wait in a short queue between the stack and their
//! visit, while their memory is fetched. How many an object adds is hard to predict, so nothing branches on that.

use alloc::vec::Vec;

/// How many items are being fetched while an earlier one is visited.
pub const AHEAD: usize = 12;
const RING: usize = (AHEAD + 1).next_power_of_two();

/// The memory of a [`Worklist`], which one collection after another reuses.
pub struct Storage {
    /// Its length is stale.
    stack: Vec<usize>,
    queue: [usize; RING],
}

impl Storage {
    pub fn new() -> Storage {
        Storage { stack: Vec::new(), queue: [0; RING] }
    }

    /// Gives the stack's new start and end.
    #[cold]
    fn grow(&mut self, depth: usize, more: usize) -> (*mut usize, *mut usize) {
        // SAFETY: a worklist has written so many items.
        unsafe { self.stack.set_len(depth) };
        self.stack.reserve(more);
        (self.stack.as_mut_ptr(), self.stack.as_mut_ptr().wrapping_add(self.stack.capacity()))
    }
}

pub struct Worklist<'a> {
    storage: &'a mut Storage,
    /// The stack has one item that is never taken, so there is always a top to read.
    bottom: *mut usize,
    top: *mut usize,
    end: *mut usize,
    /// How many items have entered the queue, and left it.
    entered: usize,
    left: usize,
}

impl<'a> Worklist<'a> {
    /// An empty one. `idle` is an item that is harmless to fetch.
    pub fn new(storage: &'a mut Storage, idle: usize) -> Self {
        let (bottom, end) = storage.grow(0, 1024);
        // SAFETY: the stack has room.
        unsafe { bottom.write(idle) };
        Worklist { storage, bottom, top: bottom, end, entered: 0, left: 0 }
    }

    /// Lends a copy, which can stay in registers.
    #[inline(always)]
    pub fn lend<T>(&mut self, action: impl FnOnce(&mut Worklist<'_>) -> T) -> T {
        let mut local = Worklist { storage: &mut *self.storage, ..*self };
        let result = action(&mut local);
        let Worklist { bottom, top, end, entered, left, .. } = local;
        (self.bottom, self.top, self.end, self.entered, self.left) = (bottom, top, end, entered, left);
        result
    }

    pub fn depth(&self) -> usize {
        (self.top.addr() - self.bottom.addr()) / size_of::<usize>()
    }

    /// Whether it has too few items to hide the wait for memory, as along a few lists.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.entered - self.left < AHEAD / 3
    }

    /// Makes room for so many calls of [`Worklist::push_if`].
    #[inline(always)]
    pub fn reserve(&mut self, count: usize) {
        if self.top.wrapping_add(count) >= self.end {
            let depth = self.depth();
            (self.bottom, self.end) = self.storage.grow(depth + 1, count);
            self.top = self.bottom.wrapping_add(depth);
        }
    }

    /// # Safety
    /// Room was reserved.
    #[inline(always)]
    pub unsafe fn push_if(&mut self, is_wanted: bool, item: usize) {
        // SAFETY: as the caller promises.
        unsafe {
            self.top.add(1).write(item);
            self.top = self.top.add(is_wanted.into());
        }
    }

    /// The next item to visit. `fetch` is given later ones, and may be given one more than once.
    #[inline(always)]
    pub fn next(&mut self, fetch: impl Fn(usize)) -> Option<usize> {
        // SAFETY: the stack is written from its bottom to its top.
        unsafe {
            if self.entered == self.left && self.top == self.bottom {
                return None;
            }
            for _ in 0..2 {
                let (item, moves) = (*self.top, (self.top != self.bottom) & (self.entered - self.left < AHEAD));
                fetch(item);
                self.storage.queue[self.entered % RING] = item;
                self.entered += usize::from(moves);
                self.top = self.top.sub(moves.into());
            }
        }
        self.left += 1;
        Some(self.storage.queue[(self.left - 1) % RING])
    }
}
