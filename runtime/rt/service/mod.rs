//! The functions of [`modc_abi::service`], exported under their names there.

mod alike;
pub mod buffers;
pub mod datum;
mod decimal;
mod equal;
mod float;
mod input;
mod inspect;
mod integer;
mod packed;
mod record;
mod sequence;
pub mod show;
mod string;

use core::ffi::{CStr, c_char};

use modc_abi::service::Statistic;
use modc_abi::value::{Class, Header};

use super::exception::Outcome;
use super::interrupt::INTERRUPTS;
use super::platform::file::{self, Mode};
use super::platform::{process, processor};
use super::value::Value;
use super::{arguments, callback, end, entry, gmp, heap, output, session};

/// # Safety
/// No service is running.
pub unsafe fn reset() {
    // SAFETY: the caller's promise.
    unsafe { [alike::reset, equal::reset, input::reset, record::reset, show::reset].into_iter().for_each(|it| it()) };
}

/// Exports services that may collect and raise. Their callers pass a place first.
macro_rules! collecting {
    ($($name:ident($($param:ident: $type:ty),*) => $body:expr;)*) => {$(
        const _: () = {
            extern "C" fn $name(place: Value, $($param: $type),*) -> Value {
                let outcome: Outcome = $body;
                // SAFETY: the service has returned, so nothing is left to drop.
                outcome.unwrap_or_else(|exception| unsafe { processor::raise_from_service(exception, place) })
            }
            collecting_entry!($name);
        };
    )*};
}

/// Exports services that are plain C functions.
macro_rules! plain {
    ($($name:ident($($param:ident: $type:ty),*) -> $result:ty => $body:expr;)*) => {$(
        #[unsafe(export_name = concat!("modc_rt_", stringify!($name)))]
        extern "C" fn $name($($param: $type),*) -> $result {
            $body
        }
    )*};
}

collecting! {
    show(value: Value) => Ok(show::to_string(value));
    concat(left: Value, right: Value) => Ok(string::concat(left, right));
    slice(text: Value, from: Value, below: Value) => string::slice(text, from.to_int(), below.to_int());
    join(separator: Value, list: Value) => string::join(separator, list);
    from_byte(byte: Value) => string::from_byte(byte.to_int());
    string_make(length: Value) => string::zeros(Class::String, length.to_int());
    bytes_make(length: Value) => string::zeros(Class::Bytes, length.to_int());
    bytes_copy(source: Value, from: Value, target: Value, to: Value, count: Value) =>
        string::copy(source, from.to_int(), target, to.to_int(), count.to_int());
    constructor_name(value: Value) => Ok(show::constructor_name(value));
    format_float(number: f64, digits: Value) => string::format_float(number, digits.to_int());
    read_line() => input::read_line();
    read_all() => input::read_all();
    read_file(path: Value) => input::read_file(path);
    write_file(path: Value, text: Value) => input::write_file(path, text, Mode::Truncate);
    append_file(path: Value, text: Value) => input::write_file(path, text, Mode::Append);
    remove_file(path: Value) => input::remove_file(path);
    argument(index: Value) =>
        Ok(optional(usize::try_from(index.to_int()).ok().and_then(|index| arguments::get(index + 1))));
    environment(name: Value) => Ok(optional(name.as_c_string().and_then(process::environment)));
    program_name() => Ok(heap::copy_string(arguments::get(0).unwrap_or_default()));
    shortest_float(number: f64, is_single: Value) => Ok(float::shortest(number, is_single.is_true()));
    rounded_float(number: f64, digits: Value, has_exponent: Value) =>
        Ok(float::rounded(number, digits.to_int(), has_exponent.is_true()));
    big_add(a: Value, b: Value) => Ok(integer::add(a, b));
    big_sub(a: Value, b: Value) => Ok(integer::subtract(a, b));
    big_mul(a: Value, b: Value) => Ok(integer::multiply(a, b));
    big_quot(a: Value, b: Value) => integer::divide(a, b, gmp::QUOTIENT);
    big_rem(a: Value, b: Value) => integer::divide(a, b, gmp::REMAINDER);
    big_div(a: Value, b: Value) => integer::divide(a, b, gmp::FLOORED_QUOTIENT);
    big_mod(a: Value, b: Value) => integer::divide(a, b, gmp::FLOORED_REMAINDER);
    big_gcd(a: Value, b: Value) => Ok(integer::apply(a, b, gmp::GCD));
    big_and(a: Value, b: Value) => Ok(integer::apply(a, b, gmp::AND));
    big_or(a: Value, b: Value) => Ok(integer::apply(a, b, gmp::OR));
    big_xor(a: Value, b: Value) => Ok(integer::apply(a, b, gmp::XOR));
    big_shift(a: Value, count: Value) => integer::shift(a, count.to_int());
    big_to_digits(a: Value, radix: Value) => Ok(integer::to_digits(a, radix.to_int()));
    big_from_digits(digits: Value, radix: Value) => Ok(integer::from_digits(digits, radix.to_int()));
    share(value: Value) => Ok(unit(|| heap::share(value)));
    share_all() => Ok(unit(heap::share_all));
    collect_all(packs: Value) => Ok(unit(|| heap::collect_all(packs.is_true())));
    capture() => Ok(heap::continuation::capture());
    unknown_ref() => Ok(heap::object(Header::REF, &mut [], |_, _| Value::UNIT));
    weak_new(reference: Value) => Ok(heap::watch::new_pointer(reference));
    call_out(block: Value, are_floats: Value) => Ok(unit(|| callback::call_out(block, are_floats.to_int())));
    equal(left: Value, right: Value) => equal::equal(left, right);
    typed_array(length: Value, element: Value, is_vector: Value) =>
        Ok(packed::typed_array(length.to_int() as usize, element, is_vector.is_true()));
    packed_get(array: Value, index: Value) => Ok(packed::get(array, index.to_int() as usize));
    replace_field(record: Value, index: Value, value: Value) => Ok(record::replace(record, index.to_int(), value));
}

plain! {
    print(text: Value) -> Value => unit(|| output::print(text.bytes()));
    print_error(text: Value) -> Value => unit(|| output::print_error(&[text.bytes()]));
    flush() -> Value => unit(output::flush);
    file_exists(path: Value) -> Value => Value::boolean(path.as_c_string().is_some_and(file::exists));
    clock() -> f64 => process::seconds();
    exit(status: Value) -> Value => end::exit((status.to_int() & 0xff) as i32);
    at_end(function: Value) -> Value => unit(|| end::set_at_end(function));
    describe_uncaught(function: Value) -> Value => unit(|| end::set_describe(function));
    // SAFETY: the compiler passes the address of an export's variable.
    set_export(cell: Value, function: Value) -> Value =>
        unit(|| unsafe { entry::set_export(cell.to_int() as usize, function) });
    parse_float(text: Value) -> f64 => string::parse_float(text.bytes());
    write_output(text: Value) -> Value =>
        Value::int(output::write_through(text.bytes()).err().map_or(0, |error| error.0.into()));
    before_c() -> Value => unit(output::before_c);
    read_float(text: Value, is_single: Value, wants_nearest: Value) -> f64 =>
        float::read(text, is_single.is_true(), wants_nearest.is_true());
    big_compare(a: Value, b: Value) -> Value => integer::compare(a, b);
    same(left: Value, right: Value) -> Value => Value::boolean(inspect::same(left, right));
    equivalent(left: Value, right: Value) -> Value => Value::boolean(inspect::equivalent(left, right));
    hash(value: Value) -> Value => Value::int(inspect::hash(value).into());
    size(value: Value) -> Value => Value::int(inspect::size(value) as i64);
    heap_statistic(index: Value) -> Value =>
        Value::int(heap::statistics().get(Statistic::ALL[index.to_int() as usize]) as i64);
    announce_collections(is_on: Value) -> Value => unit(|| heap::statistics().is_loud = is_on.is_true());
    summarize_collections(is_on: Value) -> Value => unit(|| heap::statistics().set_summary(is_on.is_true()));
    time_collections(is_on: Value) -> Value => unit(|| heap::statistics().is_timed = is_on.is_true());
    expect_captures() -> Value => unit(callback::expect_captures);
    on_interrupt(function: Value) -> Value => unit(|| heap::set_root(&INTERRUPTS.handler, function));
    after_step(function: Value) -> Value => unit(|| session::set_after_step(function));
    take_interrupt() -> Value => INTERRUPTS.take();
    weak_get(pointer: Value) -> Value => pointer.fields()[0];
    weak_is_alive(pointer: Value) -> Value => Value::boolean(pointer.fields()[0] != Value::UNIT);
    watch(object: Value, number: Value) -> Value => unit(|| heap::watch::watch(object, number));
    take_dead() -> Value => heap::watch::take_dead();
    touch(_value: Value) -> Value => Value::UNIT;
    alike(left: Value, right: Value) -> Value => Value::boolean(alike::alike(left, right));
    compare_strings(left: Value, right: Value) -> Value => Value::int(string::compare(left, right) as i64);
    compare_ranges(a: Value, i: Value, j: Value, b: Value, k: Value, l: Value) -> Value =>
        Value::int(string::between(&a, i, j).cmp(string::between(&b, k, l)) as i64);
    search(pattern: Value, text: Value, from: Value, below: Value) -> Value =>
        string::search(pattern, text, from, below);
    bytes_fill(target: Value, byte: Value) -> Value => unit(|| string::fill(target, byte.to_int() as u8));
    copy_elements(source: Value, from: Value, target: Value, to: Value, count: Value) -> Value =>
        Value::boolean(sequence::copy(source, from.to_int(), target, to.to_int(), count.to_int()));
    find_field(value: Value, hash: Value) -> Value => record::find_field(value, hash.to_int());
    packed_set(array: Value, index: Value, element: Value) -> Value =>
        unit(|| packed::set(array, index.to_int() as usize, element));
}

extern "C" fn abandon(_place: Value, message: Value) -> Value {
    end::abandon(message.bytes())
}
collecting_entry!(abandon);

extern "C" fn restart(_place: Value, function: Value) -> Value {
    end::restart(function)
}
collecting_entry!(restart);

extern "C" fn new_array(length: Value, element: Value) -> Value {
    heap::array(length.to_int() as usize, element)
}
collecting_entry!(new_array);

extern "C" fn new_vector(length: Value, _element: Value) -> Value {
    heap::vector(length.to_int() as usize)
}
collecting_entry!(new_vector);

/// # Safety
/// `columns` has a word for each column of the header's packing.
unsafe extern "C" fn new_packed(length: Value, header: u64, columns: *const u64) -> Value {
    let header = Header(header).with_length(length.to_int() as usize);
    // SAFETY: the caller's promise.
    packed::filled(header, unsafe { core::slice::from_raw_parts(columns, header.packing().count()) })
}
collecting_entry!(new_packed);

/// # Safety
/// `text` is null, or ends in a zero.
unsafe extern "C" fn copy_c_string(text: *const c_char) -> Value {
    // SAFETY: the caller's promise. It may be part of an argument, which a collection would move, so it is set aside.
    let bytes = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes().to_vec());
    optional(bytes.as_deref())
}
collecting_entry!(copy_c_string);

fn unit(action: impl FnOnce()) -> Value {
    action();
    Value::UNIT
}

fn optional(text: Option<&[u8]>) -> Value {
    text.map_or(Value::FALSE, heap::copy_string)
}
