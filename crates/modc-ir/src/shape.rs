//! The shapes of data.

use std::sync::Arc;

use modc_abi::value::{self, Builtin, Header};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Columns, Machine, Name};

/// What a piece of data looks like. Two values match the same patterns only if their shapes are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Shape {
    /// `()` is the tuple without fields.
    Tuple(u32),
    Constructor(Constructor),
    /// The names of the fields, sorted by bytes and distinct. There is at least one.
    Record(Arc<[SmolStr]>),
}

/// How values of a shape are represented wherever unknown code may see them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Encoding {
    Immediate(i64),
    Object(#[serde(with = "HeaderBits")] Header),
}

/// Stands in for [`Header`], whose crate is part of the runtime and has no dependencies.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Header")]
struct HeaderBits(u64);

impl Shape {
    pub const UNIT: Shape = Shape::Tuple(0);

    pub fn fields(&self) -> usize {
        match self {
            Shape::Tuple(fields) => *fields as usize,
            Shape::Constructor(constructor) => constructor.fields(),
            Shape::Record(names) => names.len(),
        }
    }

    /// Whether its fields may change. Such data is equal only to itself.
    pub fn is_mutable(&self) -> bool {
        matches!(self, Shape::Constructor(constructor) if constructor.is_mutable())
    }

    /// The index of a record's field.
    pub fn find_field(&self, name: &SmolStr) -> Option<usize> {
        match self {
            Shape::Record(names) => names.binary_search(name).ok(),
            _ => None,
        }
    }

    /// What its declaration says of a field, if that is stored without a box.
    pub fn columns(&self, field: usize) -> Option<Columns> {
        if let Shape::Constructor(constructor) = self { *constructor.0.columns.get(field)? } else { None }
    }

    /// A header here counts the words that the fields take, but none as raw.
    pub fn encoding(&self) -> Encoding {
        match self {
            Shape::Tuple(0) => Encoding::Immediate(value::UNIT),
            Shape::Tuple(fields) => Encoding::Object(Header::tuple(*fields as usize)),
            Shape::Constructor(constructor) => match constructor.fields() {
                0 => Encoding::Immediate(value::immediate(constructor.0.identity)),
                _ if constructor.0.identity == Builtin::Cons.identity() => Encoding::Object(Header::CONS),
                fields if constructor.is_mutable() => Encoding::Object(Header::mutable(constructor.0.identity, fields)),
                fields => {
                    let more: usize = constructor.0.columns.iter().flatten().map(|it| it.types().len() - 1).sum();
                    Encoding::Object(Header::constructor(constructor.0.identity, fields + more))
                }
            },
            Shape::Record(names) => {
                let identity = names.iter().fold(0, |seed, name| xxh3_64_with_seed(name.as_bytes(), seed));
                Encoding::Object(Header::record(identity, names.len()))
            }
        }
    }
}

impl From<Builtin> for Shape {
    fn from(builtin: Builtin) -> Shape {
        Shape::Constructor(builtin.into())
    }
}

/// One constructor of one data declaration.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Constructor(Arc<Declared>);

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
struct Declared {
    identity: u64,
    name: SmolStr,
    fields: u32,
    /// By field. Empty if none has any.
    columns: Box<[Option<Columns>]>,
    is_mutable: bool,
}

impl Constructor {
    /// The constructor at `index` in the declaration `data`. `name` is how it is shown.
    pub fn new(data: &Name, index: u32, name: impl Into<SmolStr>, fields: u32) -> Constructor {
        let identity = Constructor::identity_of(data, index);
        Constructor(Arc::new(Declared {
            identity,
            name: name.into(),
            fields,
            columns: Box::default(),
            is_mutable: false,
        }))
    }

    /// The same, with boxed fields that [`Op::SetField`](crate::Op::SetField) may change, if it has any.
    pub fn into_mutable(self) -> Constructor {
        let Declared { identity, ref name, fields, .. } = *self.0;
        let (name, columns) = (name.clone(), Box::default());
        Constructor(Arc::new(Declared { identity, name, fields, columns, is_mutable: fields > 0 }))
    }

    /// Like `new`, in a typed language. Each field that is given columns holds them unboxed in every module, as far as
    /// an object has room for raw fields.
    pub fn typed(data: &Name, index: u32, name: impl Into<SmolStr>, fields: &[Option<Columns>]) -> Constructor {
        Constructor::with_identity(Constructor::identity_of(data, index), name, fields)
    }

    /// Like [`Constructor::typed`], for one whose [identity](Constructor::identity) is known.
    pub fn with_identity(identity: u64, name: impl Into<SmolStr>, fields: &[Option<Columns>]) -> Constructor {
        let mut room = value::MAX_RAW_FIELDS;
        let mut fits = |columns: &Columns| room.checked_sub(columns.types().len()).map(|left| room = left).is_some();
        let columns: Box<[_]> = fields.iter().map(|columns| columns.filter(&mut fits)).collect();
        let columns = if columns.iter().any(Option::is_some) { columns } else { Box::default() };
        Constructor(Arc::new(Declared {
            identity,
            name: name.into(),
            fields: fields.len() as u32,
            columns,
            is_mutable: false,
        }))
    }

    fn identity_of(data: &Name, index: u32) -> u64 {
        // Bit 59 keeps clear of the built-in identities. Bits 30 and 31 leave room for the index within the tag.
        let base = (data.digest() >> 5 | 1 << 59) & !(3 << 30);
        base + u64::from(index)
    }

    /// The number of 60 bits by which compiled code knows it.
    pub fn identity(&self) -> u64 {
        self.0.identity
    }

    pub fn name(&self) -> &SmolStr {
        &self.0.name
    }

    pub fn fields(&self) -> usize {
        self.0.fields as usize
    }

    pub fn is_mutable(&self) -> bool {
        self.0.is_mutable
    }

    pub fn as_builtin(&self) -> Option<Builtin> {
        Builtin::ALL.into_iter().chain(Builtin::SEALED).find(|builtin| builtin.identity() == self.0.identity)
    }
}

impl From<Builtin> for Constructor {
    fn from(builtin: Builtin) -> Constructor {
        let (name, fields) = (SmolStr::new_static(builtin.name()), builtin.fields() as u32);
        let columns = (builtin == Builtin::Int64).then_some(Some(Columns::single(Machine::I64))).into_iter().collect();
        Constructor(Arc::new(Declared { identity: builtin.identity(), name, fields, columns, is_mutable: false }))
    }
}
