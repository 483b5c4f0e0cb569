//! The functions of [`modc_abi::service`], exported under their names there.

mod alike;
mod equal;
mod input;
mod record;
pub mod show;
mod string;

use core::ffi::{CStr, c_char};

use modc_abi::value::Class;

use super::value::Value;
use super::{end, heap, output, start, sys, x64};

/// A value, or an exception to raise.
type Outcome = Result<Value, Value>;

/// Exports services that may collect and raise. Their callers pass a place first.
macro_rules! collecting {
    ($($name:ident($($param:ident: $type:ty),*) => $body:expr;)*) => {$(
        const _: () = {
            extern "C" fn $name(place: Value, $($param: $type),*) -> Value {
                let outcome: Outcome = $body;
                // SAFETY: the service has returned, so nothing is left to drop.
                outcome.unwrap_or_else(|exception| unsafe { x64::raise_from_service(exception, place) })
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

/// Exports functions of the C library.
macro_rules! mathematics {
    ($($name:ident($($param:ident),*))*) => {
        mod libm {
            unsafe extern "C" {
                $(pub safe fn $name($($param: f64),*) -> f64;)*
            }
        }
        plain! { $($name($($param: f64),*) -> f64 => libm::$name($($param),*);)* }
    };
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
    write_file(path: Value, text: Value) => input::write_file(path, text, sys::O_TRUNC);
    append_file(path: Value, text: Value) => input::write_file(path, text, sys::O_APPEND);
    argument(index: Value) => Ok(optional(usize::try_from(index.to_int()).ok().and_then(start::argument)));
    environment(name: Value) => Ok(optional(name.as_c_string().and_then(sys::environment)));
    equal(left: Value, right: Value) => equal::equal(left, right);
    replace_field(record: Value, index: Value, value: Value) => Ok(record::replace(record, index.to_int(), value));
}

plain! {
    print(text: Value) -> Value => unit(|| output::print(text.bytes()));
    print_error(text: Value) -> Value => unit(|| output::print_error(&[text.bytes()]));
    flush() -> Value => unit(output::flush);
    file_exists(path: Value) -> Value => Value::boolean(path.as_c_string().is_some_and(sys::exists));
    clock() -> f64 => seconds();
    exit(status: Value) -> Value => output::finish((status.to_int() & 0xff) as i32);
    at_end(function: Value) -> Value => unit(|| end::AT_END.set(function));
    describe_uncaught(function: Value) -> Value => unit(|| end::DESCRIBE.set(function));
    parse_float(text: Value) -> f64 => string::parse_float(text.bytes());
    alike(left: Value, right: Value) -> Value => Value::boolean(alike::alike(left, right));
    compare_strings(left: Value, right: Value) -> Value => Value::int(string::compare(left, right) as i64);
    find_field(value: Value, hash: Value) -> Value => record::find_field(value, hash.to_int());
}

mathematics! {
    floor(x) ceil(x) round(x) sin(x) cos(x) tan(x) asin(x) acos(x) atan(x) atan2(y, x) exp(x) log(x) pow(x, y)
}

extern "C" fn new_array(length: Value, element: Value) -> Value {
    heap::array(Class::Array, length.to_int() as usize, element)
}
collecting_entry!(new_array);

extern "C" fn new_vector(length: Value, element: Value) -> Value {
    heap::array(Class::Vector, length.to_int() as usize, element)
}
collecting_entry!(new_vector);

extern "C" fn new_float_array(length: Value, element: f64) -> Value {
    heap::float_array(length.to_int() as usize, element)
}
collecting_entry!(new_float_array);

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

fn seconds() -> f64 {
    const REAL_TIME: i32 = 0;
    let mut time = [0; 2];
    sys::clock_gettime(REAL_TIME, &mut time);
    time[0] as f64 + time[1] as f64 / 1e9
}
