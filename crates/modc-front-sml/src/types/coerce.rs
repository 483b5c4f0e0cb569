//! In MLton `string` is `char vector`. Here the two are laid out differently, so they stay two types, and a value of
//! one is copied where the other is wanted. Both are immutable and equal by their contents, so no program can tell.
//!
//! This is tried only where unification has failed, so a program that is valid without it never pays for it.
//!
//! ```text
//! wanted  'a vector list -> int
//! found   string list -> int        'a is char, and each item of the argument is copied on its way in
//! ```

use super::{Base, Clash, Class, Head, Inference, Memo, Sort, Type};
use crate::default_types::{Conversion, Side};

/// A conversion is a tree, however much its type shares.
const MOST_PARTS: usize = 10_000;

impl Inference {
    /// Unifies two types up to that difference. In the result, `found` is on the library's side and `wanted` on the
    /// program's. If it fails it changes nothing.
    pub fn coerce(&mut self, wanted: &Type, found: &Type) -> Option<Conversion> {
        let mut room = MOST_PARTS;
        self.attempt(|this| this.coerce_within(wanted, found, &mut room)).ok()
    }

    fn coerce_within(&mut self, wanted: &Type, found: &Type, room: &mut usize) -> Result<Conversion, Clash> {
        *room = room.checked_sub(1).ok_or(Clash::Different)?;
        let (a, b) = (self.resolve(wanted).clone(), self.resolve(found).clone());
        for (string, vector, side) in [(&a, &b, Side::Program), (&b, &a, Side::Library)] {
            if Base::of(vector) == Some(Base::Vector) && self.may_be_string(string) {
                return Ok(Conversion::Text(self.unify_characters(string, &vector.args()[0])?, side));
            }
        }
        let is_copyable = a.is_record()
            || *a.head() == Head::Function
            || matches!(Base::of(&a), Some(Base::List | Base::Option | Base::Vector));
        if !is_copyable || a.head() != b.head() || a.args().len() != b.args().len() {
            return self.unify_within(wanted, found, &mut Memo::default()).map(|()| Conversion::Same);
        }
        let parts = a.args().iter().zip(b.args()).map(|(a, b)| self.coerce_within(a, b, room));
        Ok(Conversion::of_parts(&a, parts.collect::<Result<_, _>>()?))
    }

    fn may_be_string(&self, ty: &Type) -> bool {
        match self.unsolved(ty).map(|variable| &variable.sort) {
            Some(Sort::Overloaded(class)) => class.contains(Base::String),
            _ => Base::of(ty).is_some_and(|base| Class::STRINGS.contains(base)),
        }
    }

    /// Gives the type of strings, which is the wide one only if either side says so.
    fn unify_characters(&mut self, string: &Type, element: &Type) -> Result<Base, Clash> {
        let is_wide =
            Base::of(string) == Some(Base::WideString) || Base::of(self.resolve(element)) == Some(Base::WideChar);
        let (text, character) = if is_wide { (Base::WideString, Base::WideChar) } else { (Base::String, Base::Char) };
        self.unify_within(string, &text.ty(), &mut Memo::default())?;
        self.unify_within(element, &character.ty(), &mut Memo::default()).map(|()| text)
    }
}
