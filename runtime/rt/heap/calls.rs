//! A hash table over [`modc_abi::layout::FRAMES_SECTION`], which gives the roots of a frame by its return address.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::super::global::Global;
use super::super::tables;

pub struct CallTable {
    section: &'static [u32],
    /// The low half of a return address, which is enough as all code lies within 2 GB, and the index of its
    /// description. That is zero in an empty bucket.
    buckets: Vec<(u32, u32)>,
}

globals! {
    static CALLS: OnceCell<CallTable> = OnceCell::new();
}

/// Visits each call's return address and the index of its description.
fn each_call(section: &[u32], mut visit: impl FnMut(usize, usize)) {
    let mut at = 0;
    while let [distance, calls, ..] = section[at..] {
        let function = (&raw const section[at]).addr().wrapping_add_signed(distance as i32 as isize);
        at += 2;
        for _ in 0..calls {
            visit(function + section[at] as usize, at);
            at += 3 + 2 * section[at + 2] as usize;
        }
    }
}

impl CallTable {
    /// It is built at the first use.
    pub fn get() -> &'static CallTable {
        CALLS.get_or_init(CallTable::new)
    }

    #[cold]
    fn new() -> CallTable {
        let (section, mut count) = (tables::frames(), 0_usize);
        each_call(section, |_, _| count += 1);
        let mut calls = CallTable { section, buckets: vec![(0, 0); (count + count / 2 + 1).next_power_of_two()] };
        each_call(section, |return_address, at| {
            let bucket = calls.bucket(return_address);
            calls.buckets[bucket] = (return_address as u32, at as u32);
        });
        calls
    }

    /// The bucket that holds an address, or else the empty one where it would go.
    #[inline(always)]
    fn bucket(&self, address: usize) -> usize {
        let mask = self.buckets.len() - 1;
        let mut index = ((address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.buckets[index].0 != address as u32 && self.buckets[index].1 != 0 {
            index = (index + 1) & mask;
        }
        index
    }

    /// The bytes that a call asks for, and its runs of roots.
    #[inline(always)]
    pub fn find(&self, return_address: usize) -> (usize, &'static [[u32; 2]]) {
        match self.buckets[self.bucket(return_address)] {
            (_, 0) => (0, &[]),
            (_, at) => {
                let call = &self.section[at as usize..];
                (call[1] as usize, &call[3..].as_chunks().0[..call[2] as usize])
            }
        }
    }
}
