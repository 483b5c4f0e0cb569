//! A precise generational collector.
//!
//! Objects start in the [`nursery`]. A minor collection [copies](copy) the live young ones: the newest to a survivor
//! space, and the others to the end of the [`old`] space. Its roots are the frames above the [`stack`]'s watermark and
//! the [`remembered`] fields. When the old space has doubled, a major collection [marks](mark) it and
//! [compacts](compact) it in place. Static objects are never read. [`policy`] chooses the sizes.

pub mod callers;
pub mod calls;
mod collector;
mod compact;
pub mod continuation;
mod copy;
mod deadlines;
mod mark;
mod marks;
mod nursery;
mod object;
mod old;
mod policy;
pub mod remembered;
pub mod segment;
mod share;
pub mod stack;
mod statistics;
pub mod watch;
mod weak;
mod worklist;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell, RefMut};
use core::mem::MaybeUninit;
use core::ops::Range;

use modc_abi::value::{Class, Header};

use super::context::CONTEXT;
use super::global::Global;
use super::limits::{self, Limits};
use super::value::{Value, words};
use super::{backtrace, profile};
use collector::{Collector, Exhausted};
use statistics::Statistics;

/// A smaller object always starts in the nursery.
const LARGE: usize = 32 << 10;

globals! {
    static COLLECTOR: RefCell<Option<Collector>> = RefCell::new(None);
}

fn collector() -> RefMut<'static, Collector> {
    RefMut::map(COLLECTOR.borrow_mut(), |collector| collector.as_mut().expect("the heap has started"))
}

/// Reports a failure only once the collector is free again, so that the program's last function can allocate.
#[inline(never)]
fn or_stop<T>(action: impl FnOnce(&mut Collector) -> Result<T, Exhausted>) -> T {
    let result =
        if stack::has_room() { profile::collecting(|| action(&mut collector())) } else { Err(Exhausted::Stack) };
    result.unwrap_or_else(|exhausted| match exhausted {
        Exhausted::Stack => limits::stack_exhausted(backtrace::of_caller()),
        Exhausted::Heap => limits::heap_exhausted(),
        Exhausted::System => limits::out_of_memory(),
    })
}

/// Forgets every frame, so that compiled code can start again on an empty stack. It cannot if the collector was
/// interrupted.
pub fn abandon_stack() -> bool {
    let Ok(mut collector) = COLLECTOR.try_borrow_mut() else { return false };
    collector.as_mut().map(Collector::abandon_stack).is_some() && remembered::is_intact()
}

pub fn start(limits: &Limits, stack: Range<usize>) {
    COLLECTOR.replace(Some(Collector::new(limits, stack)));
}

/// [`modc_abi::layout::Routine::Collect`]
pub extern "C" fn collect_for_caller() {
    or_stop(|collector| {
        let bytes = collector.stack.bytes_wanted();
        CONTEXT.next.update(|next| next - bytes);
        collector.collect(bytes, &mut [])?;
        CONTEXT.next.update(|next| next + bytes);
        Ok(())
    });
}

/// [`modc_abi::service::Service::CollectAll`]
pub fn collect_all(packs: bool) {
    or_stop(|collector| collector.collect_all(&mut []));
    if packs {
        collector().release_unused();
    }
}

/// [`modc_abi::service::Service::Share`]
pub fn share(value: Value) {
    let mut roots = [value];
    or_stop(|collector| collector.promote_all(&mut roots));
    share::share(roots.into_iter());
}

/// [`modc_abi::service::Service::ShareAll`]
pub fn share_all() {
    or_stop(|collector| collector.promote_all(&mut []));
    // SAFETY: each slot holds a value.
    share::share(collector().slots.iter().map(|slot| unsafe { *slot.cast::<Value>() }));
    collect_all(false);
}

pub fn statistics() -> RefMut<'static, Statistics> {
    RefMut::map(collector(), |collector| &mut collector.statistics)
}

/// The report of the collector's work, if that was asked for. There is none in the midst of a collection.
pub fn summary() -> Vec<u8> {
    let collector = COLLECTOR.try_borrow();
    collector.ok().and_then(|collector| Some(collector.as_ref()?.summary())).unwrap_or_default()
}

/// Makes the nursery, which is still empty, as small as a profile wants it.
pub fn shorten_nursery() {
    collector().reset_nursery(0);
}

/// [`modc_abi::layout::Routine::AddRoot`]
pub extern "C" fn add_root(slot: *mut u64) {
    // A continuation may set a slot again.
    if !(CONTEXT.frames.rest.is_in_use.get() && collector().slots.contains(&slot)) {
        collector().slots.push(slot);
    }
    remembered::add(slot);
}

/// Sets a root that holds zero until its first time. `value` is not zero.
pub fn set_root(root: &'static Cell<Value>, value: Value) {
    let is_new = root.replace(value) == Value::int(0);
    if is_new { add_root(root.as_ptr().cast()) } else { remembered::add(root.as_ptr().cast()) }
}

/// Room for an object, with its header written. The caller fills it before anything else is allocated. `roots` are
/// the values that the caller still needs, and are updated. `may_point` says that it may get young fields.
#[inline(always)]
fn allocate(header: Header, may_point: bool, roots: &mut [Value]) -> *mut u64 {
    let bytes = 8 * words(header.0);
    let object = if bytes >= LARGE {
        or_stop(|collector| collector.allocate_large(bytes, may_point, roots))
    } else {
        loop {
            match nursery::take(bytes) {
                Some(object) => break object,
                None => or_stop(|collector| collector.collect(bytes, roots)),
            }
        }
    };
    // SAFETY: the room was just taken.
    unsafe { object.write(header.0) };
    object
}

/// A string that `fill` writes, given the updated roots. It must not allocate. It may write a word of zeros past the
/// end, since free room follows the newest object of either generation.
#[inline(always)]
pub fn string(length: usize, roots: &mut [Value], fill: impl FnOnce(&[Value], &mut [u8])) -> Value {
    bytes(Class::String, length, roots, fill)
}

/// Like [`string`], for either class that holds bytes.
#[inline(always)]
pub fn bytes(class: Class, length: usize, roots: &mut [Value], fill: impl FnOnce(&[Value], &mut [u8])) -> Value {
    let object = allocate(Header::sequence(class, length), false, roots);
    // SAFETY: the object has room for the bytes, and for zeros to the end of the word after them.
    unsafe {
        object.add(1 + length / 8).write(0);
        fill(roots, core::slice::from_raw_parts_mut(object.add(1).cast(), length));
        Value::object(object)
    }
}

/// A string of at most `room` words, which `fill` writes, given the updated roots. That tells how many of them to keep,
/// or gives the string up. It must not allocate.
#[inline(always)]
pub fn words_at_most<E>(
    room: usize,
    roots: &mut [Value],
    fill: impl FnOnce(&[Value], &mut [MaybeUninit<u64>]) -> Result<usize, E>,
) -> Result<Value, E> {
    let object = allocate(Header::sequence(Class::String, 8 * room), false, roots);
    // SAFETY: the object has room for the words, and for one of zeros after them.
    let kept = fill(roots, unsafe { core::slice::from_raw_parts_mut(object.add(1).cast(), room) });
    if nursery::block().contains(&(object as usize)) {
        // It is the nursery's last object. What an old one leaves over is garbage like any other.
        let unused = kept.as_ref().map_or(room + 2, |kept| room - kept);
        CONTEXT.next.update(|next| next - 8 * unused);
    }
    let kept = kept?;
    // SAFETY: the string only gets shorter.
    unsafe {
        object.write(Header::sequence(Class::String, 8 * kept).0);
        object.add(1 + kept).write(0);
        Ok(Value::object(object))
    }
}

/// The bytes must be outside the heap.
pub fn copy_string(bytes: &[u8]) -> Value {
    string(bytes.len(), &mut [], |_, text| text.copy_from_slice(bytes))
}

/// An object whose fields come from `field`, given the updated roots and an index. It must not allocate.
#[inline(always)]
pub fn object(header: Header, roots: &mut [Value], field: impl Fn(&[Value], usize) -> Value) -> Value {
    let object = allocate(header, true, roots);
    // SAFETY: the object has room for the fields that its header counts.
    unsafe {
        (0..header.fields()).for_each(|index| object.add(1 + index).write(field(roots, index).word() as u64));
        Value::object(object)
    }
}

pub fn array(length: usize, element: Value) -> Value {
    if element == Value::int(0) {
        return zeros(Class::Array, length);
    }
    let (is_young, mut roots) = (nursery::block().contains(&(element.word() as usize)), [element]);
    let array = allocate(Header::sequence(Class::Array, length), is_young, &mut roots);
    // SAFETY: the array has room for the elements.
    unsafe {
        core::slice::from_raw_parts_mut(array.add(1).cast(), length).fill(roots[0]);
        Value::object(array)
    }
}

/// One whose elements are yet to be set.
pub fn vector(length: usize) -> Value {
    zeros(Class::Vector, length)
}

#[inline(always)]
fn zeros(class: Class, length: usize) -> Value {
    let array = allocate(Header::sequence(class, length), false, &mut []);
    // SAFETY: the array has room for the elements.
    unsafe {
        array.add(1).write_bytes(0, length);
        Value::object(array)
    }
}

/// A machine value of 64 bits.
#[inline(always)]
pub fn boxed(bits: u64, roots: &mut [Value]) -> Value {
    let object = allocate(Header::BOX, false, roots);
    // SAFETY: the box has one raw field.
    unsafe {
        object.add(1).write(bits);
        Value::object(object)
    }
}

/// A packed array, whose words `fill` writes. It must not allocate.
#[inline(always)]
pub fn packed(header: Header, fill: impl FnOnce(&mut [u64])) -> Value {
    let (count, array) = (words(header.0) - 1, allocate(header, false, &mut []));
    // SAFETY: the array has room for these words, which nothing else can reach yet.
    unsafe {
        fill(core::slice::from_raw_parts_mut(array.add(1), count));
        Value::object(array)
    }
}
