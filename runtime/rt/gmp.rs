//! GMP's operations, on numbers whose limbs the caller owns. `modc-gmp` builds the library and names its symbols.
//!
//! A result gets all the room that GMP may ask for, so GMP never resizes or frees it.

use alloc::vec::Vec;
use core::ffi::{c_int, c_long, c_ulong};
use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::limits;
use super::platform::memory;

/// The most limbs that GMP can count.
pub const MAX_LIMBS: usize = c_int::MAX as usize;

/// GMP's `mpz_t`. The sign of `size` is the number's.
#[repr(C)]
pub struct Integer<'a> {
    capacity: c_int,
    size: c_int,
    limbs: *const u64,
    borrowed: PhantomData<&'a [u64]>,
}

impl<'a> Integer<'a> {
    /// The magnitude has no leading zero, and at most [`MAX_LIMBS`].
    #[inline(always)]
    pub fn new(is_negative: bool, magnitude: &'a [u64]) -> Integer<'a> {
        let size = magnitude.len() as c_int;
        let size = if is_negative { -size } else { size };
        Integer { capacity: 0, size, limbs: magnitude.as_ptr(), borrowed: PhantomData }
    }
}

type Binary = unsafe extern "C" fn(&mut Integer<'_>, &Integer<'_>, &Integer<'_>);

unsafe extern "C" {
    fn modc_gmpz_add(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_sub(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_mul(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_tdiv_q(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_tdiv_r(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_fdiv_q(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_fdiv_r(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_gcd(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_and(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_ior(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_xor(result: &mut Integer<'_>, a: &Integer<'_>, b: &Integer<'_>);
    fn modc_gmpz_mul_2exp(result: &mut Integer<'_>, a: &Integer<'_>, count: c_ulong);
    fn modc_gmpz_fdiv_q_2exp(result: &mut Integer<'_>, a: &Integer<'_>, count: c_ulong);
    fn modc_gmpn_get_str(digits: *mut u8, radix: c_int, limbs: *mut u64, count: c_long) -> usize;
    fn modc_gmpn_set_str(limbs: *mut u64, digits: *const u8, count: usize, radix: c_int) -> c_long;
}

/// An operation on two numbers.
#[derive(Clone, Copy)]
pub struct Operation {
    function: Binary,
    /// The limbs that the result needs, given those of the operands.
    pub room: fn(usize, usize) -> usize,
}

pub const ADD: Operation = Operation { function: modc_gmpz_add, room: longer };
pub const SUBTRACT: Operation = Operation { function: modc_gmpz_sub, room: longer };
pub const MULTIPLY: Operation = Operation { function: modc_gmpz_mul, room: |a, b| a + b };
pub const QUOTIENT: Operation = Operation { function: modc_gmpz_tdiv_q, room: |a, b| a.saturating_sub(b) + 1 };
pub const REMAINDER: Operation = Operation { function: modc_gmpz_tdiv_r, room: |_, b| b };
pub const FLOORED_QUOTIENT: Operation = Operation { function: modc_gmpz_fdiv_q, room: |a, b| a.saturating_sub(b) + 2 };
pub const FLOORED_REMAINDER: Operation = Operation { function: modc_gmpz_fdiv_r, room: |_, b| b + 1 };
pub const GCD: Operation = Operation { function: modc_gmpz_gcd, room: longer };
pub const AND: Operation = Operation { function: modc_gmpz_and, room: longer };
pub const OR: Operation = Operation { function: modc_gmpz_ior, room: longer };
pub const XOR: Operation = Operation { function: modc_gmpz_xor, room: longer };

fn longer(a: usize, b: usize) -> usize {
    a.max(b) + 1
}

/// Gives the size of the number that `action` leaves in `room`, negated for a negative one.
#[inline(always)]
fn into(room: &mut [MaybeUninit<u64>], action: impl FnOnce(&mut Integer<'_>)) -> isize {
    let (capacity, limbs) = (room.len() as c_int, room.as_mut_ptr().cast_const().cast());
    let mut result = Integer { capacity, size: 0, limbs, borrowed: PhantomData };
    action(&mut result);
    result.size as isize
}

impl Operation {
    /// Like the functions below, it gives the result's size, with the result's sign. A divisor is not zero.
    #[inline(always)]
    pub fn apply(self, room: &mut [MaybeUninit<u64>], a: &Integer<'_>, b: &Integer<'_>) -> isize {
        // SAFETY: each `Integer` tells the limbs that it has, and GMP stops the program if it needs more.
        into(room, |result| unsafe { (self.function)(result, a, b) })
    }
}

/// To the left, or by a negative count to the right and rounding down. It needs a limb more than the result can have.
pub fn shift(room: &mut [MaybeUninit<u64>], a: &Integer<'_>, count: i64) -> isize {
    let function = if count < 0 { modc_gmpz_fdiv_q_2exp } else { modc_gmpz_mul_2exp };
    // SAFETY: as for an `Operation`.
    into(room, |result| unsafe { function(result, a, count.unsigned_abs()) })
}

/// The values of a magnitude's digits, the most significant first and perhaps after zeros. The radix is from 2 to 16.
pub fn to_digits(magnitude: &[u64], radix: u32) -> Vec<u8> {
    let mut digits = Vec::with_capacity(64 * magnitude.len() / radix.ilog2() as usize + 2);
    let mut limbs = [magnitude, &[0]].concat();
    // SAFETY: there is room for the digits of any number of so many limbs and one digit more, as GMP asks. It destroys
    // the limbs, which are a copy.
    unsafe {
        let count = modc_gmpn_get_str(digits.as_mut_ptr(), radix as c_int, limbs.as_mut_ptr(), magnitude.len() as _);
        digits.set_len(count);
    }
    digits
}

/// The limbs that [`from_digits`] needs.
pub fn room_for_digits(count: usize, radix: u32) -> usize {
    count * radix.next_power_of_two().ilog2() as usize / 64 + 2
}

/// Takes the values of digits, of which the first is not zero.
pub fn from_digits(room: &mut [MaybeUninit<u64>], digits: &[u8], radix: u32) -> isize {
    assert!(room.len() >= room_for_digits(digits.len(), radix) && !digits.is_empty());
    // SAFETY: that is room for any number of so many digits and one limb more, as GMP asks.
    unsafe { modc_gmpn_set_str(room.as_mut_ptr().cast(), digits.as_ptr(), digits.len(), radix as c_int) as isize }
}

/// GMP's scratch space, where that is too large for the stack.
#[unsafe(export_name = "modc_gmp_allocate_func")]
static ALLOCATE: extern "C" fn(usize) -> *mut u8 = {
    extern "C" fn allocate(bytes: usize) -> *mut u8 {
        Some(memory::allocate(bytes)).filter(|block| !block.is_null()).unwrap_or_else(|| limits::out_of_memory())
    }
    allocate
};

#[unsafe(export_name = "modc_gmp_free_func")]
static FREE: unsafe extern "C" fn(*mut u8, usize) = {
    unsafe extern "C" fn free(block: *mut u8, _: usize) {
        // SAFETY: GMP frees only its scratch space.
        unsafe { memory::free(block) }
    }
    free
};

#[unsafe(export_name = "modc_gmpz_realloc")]
extern "C" fn resize() -> ! {
    panic!("a result has too little room")
}
