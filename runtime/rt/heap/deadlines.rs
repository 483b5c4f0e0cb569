//! Empties the slots of the top-level values that nothing reads again, as linking has listed them.

use modc_abi::layout::Deadline;

use super::super::context::CONTEXT;
use super::super::platform::image;
use super::weak::Weak;

pub struct Deadlines {
    /// Those that the program was not yet seen to pass.
    ahead: &'static [Deadline],
    /// The stage at the last look.
    seen: [u64; 2],
}

impl Deadlines {
    pub fn new() -> Deadlines {
        // SAFETY: that table consists of deadlines.
        Deadlines { ahead: unsafe { image::table(image::directory().deadlines) }, seen: [0; 2] }
    }

    /// A value stays if a weak pointer leads to it, as the constants of other compilers do.
    pub fn expire(&mut self, weak: &Weak) {
        // A continuation may go on in code that linking has taken to be over.
        if CONTEXT.frames.rest.is_in_use.get() {
            return;
        }
        // SAFETY: compiled code is not running.
        let stage = unsafe { (*CONTEXT.shared.get()).stage };
        if core::mem::replace(&mut self.seen, stage) == stage {
            return;
        }
        let is_current = |it: &Deadline| [image::address(it.function) as u64, it.stage.into()] == stage;
        // A function has no entries if linking found that it may run more than once.
        let Some(first) = self.ahead.iter().position(is_current) else { return };
        let passed;
        (passed, self.ahead) =
            self.ahead.split_at(first + self.ahead[first..].iter().take_while(|it| is_current(it)).count());
        for deadline in passed.iter().filter(|deadline| deadline.slot != 0) {
            // SAFETY: a slot is a writable word, and zero is a value.
            let slot = unsafe { &mut *(image::address(deadline.slot) as *mut u64) };
            if !weak.points_to(*slot) {
                *slot = 0;
            }
        }
    }
}
