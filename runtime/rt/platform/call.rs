//! Calls a C function whose type is known only at run time.
//!
//! On Linux, integers and floats each fill their own registers, and whatever is left goes on the stack in order, a word
//! for each. The caller removes those words. So one prototype with enough of both kinds can stand for any other.

use core::ffi::c_void;
use core::mem;

use modc_abi::value::MAX_ARITY;

use super::processor::{self, INTEGER_REGISTERS};

const FLOAT_REGISTERS: usize = 8;

#[derive(Default)]
pub struct DynamicCall {
    function: usize,
    floats: [f64; FLOAT_REGISTERS],
    /// Those for the registers, and then those for the stack.
    words: [u64; MAX_ARITY],
    gives_float: bool,
    result: u64,
}

#[rustfmt::skip]
type Widest<Result> = unsafe extern "C" fn(
    f64, f64, f64, f64, f64, f64, f64, f64,
    u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64,
) -> Result;

impl DynamicCall {
    /// Takes what [`modc_abi::service::Service::CallOut`] does.
    pub fn new(block: &[u8], are_floats: i64) -> DynamicCall {
        let mut words = block.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
        let function = words.next().unwrap_or(0) as usize;
        let mut call = DynamicCall { function, gives_float: are_floats & 1 != 0, ..DynamicCall::default() };
        let (mut floats, mut integers, mut stack) = (0..FLOAT_REGISTERS, 0..INTEGER_REGISTERS, INTEGER_REGISTERS..);
        for (word, bit) in words.zip(1..) {
            let is_float = are_floats >> bit & 1 != 0;
            match if is_float { floats.next() } else { integers.next() } {
                Some(register) if is_float => call.floats[register] = f64::from_bits(word),
                register => call.words[register.or_else(|| stack.next()).unwrap_or(0)] = word,
            }
        }
        call
    }

    /// Makes the call on another stack, and gives the bits of its result. `left` gets the end of what is free of this.
    ///
    /// # Safety
    /// The function has the type that was given, and `stack` is the aligned end of a free stack.
    pub unsafe fn make_on(mut self, stack: usize, left: *mut usize) -> u64 {
        unsafe extern "C" fn make(call: *mut c_void) {
            // SAFETY: this is the call that was passed below, and its caller has vouched for the type.
            unsafe {
                let call = &mut *call.cast::<DynamicCall>();
                call.result = if call.gives_float { call.apply::<f64>().to_bits() } else { call.apply() };
            }
        }
        // SAFETY: the caller's promise.
        unsafe { processor::call_c(stack, left, make, (&raw mut self).cast()) };
        self.result
    }

    unsafe fn apply<Result>(&self) -> Result {
        let ([a, b, c, d, e, f, g, h], [i, j, k, l, m, n, o, p, q, r, s, t, u, v, w]) = (self.floats, self.words);
        // SAFETY: the function finds each argument where it expects it, and ignores the others.
        unsafe {
            let function = mem::transmute::<usize, Widest<Result>>(self.function);
            function(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w)
        }
    }
}
