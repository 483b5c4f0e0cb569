//! The runtime's services.

use std::ffi::OsStr;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::rc::Rc;
use std::time::{SystemTime, UNIX_EPOCH};

use modc_abi::fault::Fault;
use modc_abi::value::{MAX_LENGTH, field_hash};
use modc_ir::{Service, Shape};

use crate::prim::{index, repeated};
use crate::show::show;
use crate::value::{ShapeId, Shapes, Stop, Text, Value};
use crate::{Host, big, control, memory};

pub(crate) fn call(service: Service, args: &[&Value], shapes: &Shapes, host: &mut Host<'_>) -> Result<Value, Stop> {
    use Value::{Bool, Data, Float, Int, String};
    let optional = |bytes: Option<Vec<u8>>| bytes.map_or(Bool(false), Value::string);
    Ok(match (service, args) {
        (Service::Show, [value]) => Value::string(show(value, shapes)?),
        (Service::Concat, [String(a), String(b)]) => {
            memory::expect(a.read().len() + b.read().len())?;
            Value::string([&a.read()[..], &b.read()[..]].concat())
        }
        (Service::Slice, [String(bytes), Int(from), Int(below)]) => {
            Value::string(bytes.read().get(index(*from)..index(*below)).ok_or(Fault::OutOfBounds)?)
        }
        (Service::Join, [String(separator), list]) => join(&separator.read(), list)?,
        (Service::FromByte, [Int(byte)]) => Value::string([u8::try_from(*byte).map_err(|_| Fault::OutOfBounds)?]),
        (Service::StringMake | Service::BytesMake, [Int(length)]) => {
            String(Rc::new(Text { bytes: repeated(*length, &0)?.into(), has_identity: service == Service::BytesMake }))
        }
        (Service::BytesCopy, [String(source), Int(from), String(target), Int(to), Int(count)]) => {
            let range = |start: &i64| index(*start)..index(start + count);
            let part = source.read().get(range(from)).ok_or(Fault::OutOfBounds)?.to_vec();
            target.bytes.borrow_mut().get_mut(range(to)).ok_or(Fault::OutOfBounds)?.copy_from_slice(&part);
            Value::UNIT
        }
        (Service::BytesFill, [String(target), Int(byte)]) => {
            target.bytes.borrow_mut().fill(*byte as u8);
            Value::UNIT
        }
        (Service::CopyElements, [source, Int(from), target, Int(to), Int(count)]) => {
            Bool(copy_elements(source, *from, target, *to, *count).is_some())
        }
        (Service::Search, [String(pattern), String(text), Int(from), Int(below)]) => {
            let (pattern, text) = (pattern.read(), text.read());
            let part = between(&text, *from, *below);
            Int((0..part.len()).find(|at| part[*at..].starts_with(&pattern)).map_or(*below, |at| from + at as i64))
        }
        (Service::CompareRanges, [String(a), Int(i), Int(j), String(b), Int(k), Int(l)]) => {
            Int(between(&a.read(), *i, *j).cmp(between(&b.read(), *k, *l)) as i64)
        }
        (Service::Unlikely | Service::OutOfLine, []) => Value::UNIT,
        (Service::ConstructorName, [Value::Atom(shape) | Data(shape, _)])
            if let Shape::Constructor(constructor) = shapes.get(*shape) =>
        {
            Value::string(constructor.name().as_bytes())
        }
        (Service::ParseFloat, [String(text)]) => Float(parse(&text.read()).unwrap_or(f64::NAN)),
        (Service::FormatFloat, [Float(x), Int(digits @ 0..=1000)]) => Value::string(format!("{x:.*}", index(*digits))),
        (Service::FormatFloat, [Float(_), Int(_)]) => return Err(Fault::OutOfBounds.into()),

        (Service::Print, [String(text)]) => written(host.stdout.write_all(&text.read()))?,
        (Service::Flush | Service::BeforeC, []) => written(host.stdout.flush())?,
        (Service::PrintError, [String(text)]) => {
            written(host.stdout.flush())?;
            // There is nowhere to tell of a failure.
            let _ = host.stderr.write_all(&text.read());
            Value::UNIT
        }
        (Service::ReadLine, []) => {
            written(host.stdout.flush())?;
            optional(read_line(host).map_err(|error| failure(b"standard input", &error))?)
        }
        (Service::ReadAll, []) => {
            let mut text = Vec::new();
            written(host.stdout.flush())?;
            host.stdin.read_to_end(&mut text).map_err(|error| failure(b"standard input", &error))?;
            Value::string(text)
        }
        (Service::ReadFile, [String(name)]) => {
            Value::string(fs::read(path(&name.read())).map_err(|error| failure(&name.read(), &error))?)
        }
        (Service::WriteFile | Service::AppendFile, [String(name), String(text)]) => {
            // The path may name standard output.
            written(host.stdout.flush())?;
            let append = service == Service::AppendFile;
            let file =
                OpenOptions::new().create(true).write(true).append(append).truncate(!append).open(path(&name.read()));
            file.and_then(|mut file| file.write_all(&text.read())).map_err(|error| failure(&name.read(), &error))?;
            Value::UNIT
        }
        (Service::RemoveFile, [String(name)]) => {
            std::fs::remove_file(path(&name.read())).map_err(|error| failure(&name.read(), &error))?;
            Value::UNIT
        }
        (Service::FileExists, [String(name)]) => Bool(path(&name.read()).exists()),
        (Service::Argument, [Int(at)]) => optional(host.args.get(index(*at)).cloned()),
        (Service::Environment, [String(name)]) => {
            optional(std::env::var_os(path(&name.read())).map(OsStringExt::into_vec))
        }
        (Service::Clock, []) => Float(SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()),
        (Service::Exit, [Int(status)]) => return Err(Stop::Exit((status & 0xff) as i32)),

        (Service::ShortestFloat, [Float(x), Bool(true)]) => Value::string(format!("{:e}", *x as f32)),
        (Service::ShortestFloat, [Float(x), _]) => Value::string(format!("{x:e}")),
        (Service::RoundedFloat, [Float(x), Int(digits), Bool(true)]) => {
            Value::string(format!("{x:.*e}", index(*digits)))
        }
        (Service::RoundedFloat, [Float(x), Int(digits), _]) => Value::string(format!("{x:.*}", index(*digits))),
        (Service::ReadFloat, [String(text), Bool(true), _]) => Float(parse(&text.read()).unwrap_or(f32::NAN).into()),
        (Service::ReadFloat, [String(text), ..]) => Float(parse(&text.read()).unwrap_or(f64::NAN)),
        (Service::BigShift, [a, Int(count @ 0..=MAX_LENGTH)])
            if !matches!(a, Int(0))
                && let Err(stop) = memory::expect(index(*count) / 2) =>
        {
            return Err(stop);
        }
        (_, [a, b]) if let Some(result) = big::call(service, a, b) => result?,

        (Service::WriteOutput, [String(text)]) => {
            errno(host.stdout.write_all(&text.read()).and_then(|()| host.stdout.flush()))?
        }
        (Service::ProgramName, []) => Value::string(std::env::args_os().next().unwrap_or_default().into_vec()),

        // Nothing that the interpreter can call would call an export.
        (Service::SetExport | Service::ExpectCaptures, _) => Value::UNIT,
        (Service::CallOut, _) => return Err(Stop::unsupported("call a C function that may call back")),
        (Service::Abandon, [String(text)]) => {
            return Err(Stop::Fatal(std::string::String::from_utf8_lossy(&text.read()).into_owned()));
        }
        (Service::Same, [a, b]) => Bool(a.is_identical(b)),
        (Service::Hash, [value]) => Int(value.hash().into()),
        // Objects are freed as soon as they die, and only their sizes would tell whether they are shared.
        (Service::Share | Service::ShareAll | Service::CollectAll, _) => Value::UNIT,
        (Service::AnnounceCollections | Service::SummarizeCollections | Service::TimeCollections, _) => Value::UNIT,
        (Service::HeapStatistic, _) => Int(0),
        (Service::UnknownRef, _) => Value::Ref(Rc::new(std::cell::RefCell::new([Value::UNIT].into_iter().collect()))),
        (Service::WeakNew, [cell]) => Value::clone(cell),
        (Service::WeakGet, [pointer]) => control::weak_target(pointer),
        (Service::WeakIsAlive, [pointer]) => Bool(control::can_be_weak_target(&control::weak_target(pointer))),
        // Nothing is seen to die, and no signal is handled.
        (Service::TakeDead, _) => Int(-1),
        (Service::Watch | Service::Touch | Service::OnInterrupt | Service::Poll | Service::AfterStep, _) => Value::UNIT,
        (Service::NeedsContinuations | Service::NeedsSignals, _) => Value::UNIT,
        (Service::Size, _) => return Err(Stop::Fatal("the interpreter cannot tell sizes; compile the program".into())),

        (Service::Equal, [a, b]) => Bool(a.equal(b)?),
        (Service::CompareStrings, [String(a), String(b)]) => Int(a.read().cmp(&b.read()) as i64),
        (Service::Alike | Service::Equivalent, [a, b]) => Bool(a.is_alike(b)),
        (Service::FindField, [value, Int(hash)]) => Int(find_field(value, *hash, shapes).map_or(-1, |at| at as i64)),
        (Service::ReplaceField, [Data(shape, fields), Int(at), value]) => {
            replaced(*shape, &fields.0, index(*at), value)
        }

        _ => panic!("{} was given the wrong kind of value", service.name()),
    })
}

fn between(bytes: &[u8], from: i64, below: i64) -> &[u8] {
    bytes.get(index(from)..index(below)).unwrap_or_default()
}

fn copy_elements(source: &Value, from: i64, target: &Value, to: i64, count: i64) -> Option<()> {
    let (Value::Array(source) | Value::Vector(source), Value::Array(target) | Value::Vector(target)) = (source, target)
    else {
        return None;
    };
    let part = source.borrow().0.get(index(from)..index(from + count))?.to_vec();
    target.borrow_mut().0.get_mut(index(to)..index(to + count))?.clone_from_slice(&part);
    Some(())
}

fn parse<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}

/// A record with one field changed.
pub(crate) fn replaced(shape: ShapeId, fields: &[Value], at: usize, value: &Value) -> Value {
    Value::data(shape, fields.iter().enumerate().map(|(index, old)| if index == at { value } else { old }).cloned())
}

fn find_field(value: &Value, hash: i64, shapes: &Shapes) -> Option<usize> {
    let Value::Data(shape, _) = value else { return None };
    let Shape::Record(names) = shapes.get(*shape) else { return None };
    names.iter().position(|name| field_hash(name.as_bytes()) == hash)
}

fn join(separator: &[u8], list: &Value) -> Result<Value, Stop> {
    let (items, Value::Atom(ShapeId::NIL)) = list.spine() else { return Err(Fault::NotStringList.into()) };
    let strings = items.into_iter().map(|item| if let Value::String(text) = item { Some(text.read()) } else { None });
    let strings = strings.collect::<Option<Vec<_>>>().ok_or(Fault::NotStringList)?;
    let mut joined: Vec<u8> = Vec::new();
    memory::reserve(&mut joined, strings.iter().map(|string| separator.len() + string.len()).sum())?;
    for (at, string) in strings.iter().enumerate() {
        if at > 0 {
            joined.extend_from_slice(separator);
        }
        joined.extend_from_slice(string.as_slice());
    }
    Ok(Value::string(joined))
}

fn read_line(host: &mut Host<'_>) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    if host.stdin.read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.pop_if(|last| *last == b'\n').is_some() {
        line.pop_if(|last| *last == b'\r');
    }
    Ok(Some(line))
}

/// A program that cannot write to standard output ends.
fn written(result: io::Result<()>) -> Result<Value, Stop> {
    result.map(|()| Value::UNIT).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Stop::ClosedPipe,
        _ => Stop::Fatal(format!("cannot write to standard output: {}", cause(&error))),
    })
}

fn errno(result: io::Result<()>) -> Result<Value, Stop> {
    let failure = result.as_ref().err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
    match failure.and_then(io::Error::raw_os_error) {
        Some(number) => Ok(Value::Int(number.into())),
        None => written(result).map(|_| Value::Int(0)),
    }
}

fn path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

fn failure(path: &[u8], error: &io::Error) -> Stop {
    Stop::Raise(Value::failure([path, b": ", cause(error).as_bytes()].concat()))
}

/// As `strerror` words it.
pub(crate) fn cause(error: &io::Error) -> String {
    // A name with a zero byte in it fails without asking the system.
    let text = if error.kind() == io::ErrorKind::InvalidInput { "Invalid argument" } else { &error.to_string() };
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
