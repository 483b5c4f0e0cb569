//! Continuations and weak pointers.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::value::{Text, Value};

/// Captured stacks. The program holds each as a string without contents, which is known by its address.
pub(crate) struct Stacks<T> {
    by_address: FxHashMap<usize, (Weak<Text>, T)>,
    /// How many were still held at the last look.
    held: usize,
}

impl<T> Default for Stacks<T> {
    fn default() -> Self {
        Stacks { by_address: FxHashMap::default(), held: 0 }
    }
}

impl<T> Stacks<T> {
    pub fn add(&mut self, stack: T) -> Value {
        if self.by_address.len() > 2 * self.held + 16 {
            self.by_address.retain(|_, (handle, _)| handle.strong_count() > 0);
            self.held = self.by_address.len();
        }
        let handle = Rc::new(Text { bytes: RefCell::default(), has_identity: true });
        self.by_address.insert(Rc::as_ptr(&handle).addr(), (Rc::downgrade(&handle), stack));
        Value::String(handle)
    }

    pub fn get(&self, handle: &Value) -> &T {
        let Value::String(handle) = handle else { panic!("only what was captured is resumed") };
        &self.by_address[&Rc::as_ptr(handle).addr()].1
    }
}

/// A weak pointer is the reference that it was made from, and keeps its target.
pub(crate) fn weak_target(pointer: &Value) -> Value {
    let Value::Ref(cell) = pointer else { panic!("a weak pointer is made from a reference") };
    cell.borrow().0[0].clone()
}

/// As compiled code has it, which holds these in no object.
pub(crate) fn can_be_weak_target(value: &Value) -> bool {
    match value {
        Value::Bool(_) | Value::Atom(_) => false,
        Value::Machine(ty, _) => ty.is_boxed(),
        _ => true,
    }
}
