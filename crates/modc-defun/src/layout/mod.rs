//! Chooses how each abstract object is represented.
//!
//! What unknown code can see has the uniform layout of `modc_abi`. Anything else is as light as the flows allow:
//!
//! - a field, cell or array that only ever holds values of one machine type holds them unboxed;
//! - an array or a constructor that only ever holds tuples of numbers holds their fields;
//! - a closure leaves out the captures that are constants, and has a code address only if unknown code may call it;
//! - a closure with nothing left is an immediate;
//! - a closure that no call has to tell from another has no identity, so that clones that differ in nothing else merge.

mod classes;
mod fields;
mod row;

use modc_abi::value::{self, Class, Header, MAX_UNBOXED_FIELDS};
use modc_cfa::facts::{Escape, Facts, FrameId, NodeId, ObjectId, ObjectKind, Scalars, Value};
use modc_ir::{Encoding, Kind, Machine, Shape};
use modc_low::{Key, Operand, Ty};
use rustc_hash::FxHashSet;

use classes::LayoutClasses;
use fields::Need;
pub use fields::{FieldSlot, Fields};
pub use row::{Row, tuple_size};

/// How deep to look for closures that capture nothing but such closures.
const CONSTANT_DEPTH: usize = 32;
/// How many objects of a node are looked through for what they have in common.
const COMPARED: usize = 256;
/// The identities of immediate closures start above those of the built-in immediates.
const FIRST_IMMEDIATE: u64 = 256;

/// A value that flows have narrowed down to one.
#[derive(Clone, Copy)]
pub enum Known {
    Constant(Operand),
    /// A closure without captures that needs a static object.
    Closure(ObjectId),
}

pub struct Layout<'a> {
    facts: &'a Facts,
    classes: LayoutClasses<'a>,
    fields: Vec<Option<Fields>>,
    /// By object, the key that recognises it.
    keys: Vec<Key>,
    /// By class, the header of all its objects; the inner `None` if they differ.
    class_headers: Vec<Option<Option<Header>>>,
}

impl<'a> Layout<'a> {
    pub fn new(facts: &'a Facts) -> Layout<'a> {
        let classes = LayoutClasses::new(facts);
        let fields = vec![None; classes.count()];
        let mut layout = Layout { facts, fields, classes, keys: Vec::new(), class_headers: Vec::new() };
        facts.objects.ids().for_each(|object| layout.lay_out(object, 0));
        for (id, frame) in facts.frames.iter() {
            layout.lay_out_class(layout.classes.of_frame(id), frame.captures.len(), None, 0);
        }
        layout.keys = layout.choose_keys();
        layout.class_headers = vec![None; layout.classes.count()];
        for object in facts.objects.ids() {
            let header = layout.common_header(&[object]);
            let common = layout.class_headers[layout.classes.of_object(object)].get_or_insert(header);
            *common = header.filter(|_| *common == header);
        }
        layout
    }

    fn lay_out(&mut self, object: ObjectId, depth: usize) {
        let (kind, count) = (&self.facts.objects[object].kind, self.facts.objects[object].fields.len());
        let kind = self.facts.missing(object).is_none().then_some(kind);
        self.lay_out_class(self.classes.of_object(object), count, kind, depth);
    }

    /// `kind` is `None` for functions.
    fn lay_out_class(&mut self, class: usize, count: usize, kind: Option<&ObjectKind>, depth: usize) {
        if self.fields[class].is_some() {
            return;
        }
        let (uniform, is_function) = (self.classes.is_uniform(class), kind.is_none());
        let shape = if let Some(ObjectKind::Data(shape)) = kind { Some(shape) } else { None };
        // This is final for a uniform class. Otherwise it tells a closure that captures itself that it is no constant.
        let reserved = usize::from(is_function && self.classes.has_code(class));
        let plain = || Fields::new(reserved, vec![Need::Word; count]);
        self.fields[class] = Some(shape.map_or_else(plain, Fields::uniform));
        if uniform {
            return;
        }
        let contents = std::mem::take(&mut self.classes.contents[class]);
        let needs = (0..count).map(|index| {
            let values = contents.iter().map(|nodes| &self.facts.values[nodes[index]]);
            let values: Vec<&Value> = values.filter(|value| !value.is_empty()).collect();
            if is_function && values.iter().all(|value| self.is_constant(value, depth)) {
                return Need::Nothing;
            }
            let declared = shape.and_then(|shape| shape.columns(index)).map(Row::from);
            let found =
                || self.classes.rows.get(&(class, index)).copied().or_else(|| Row::of_machines(values.into_iter()));
            declared.or_else(found).map_or(Need::Word, Need::Unboxed)
        });
        self.fields[class] = Some(Fields::new(reserved, needs.collect()));
    }

    /// Whether [`Layout::known`] will give the value.
    fn is_constant(&mut self, value: &Value, depth: usize) -> bool {
        match value.objects[..] {
            [] => known_scalar(value.scalars).is_some(),
            [object] if value.scalars.is_empty() && depth < CONSTANT_DEPTH => {
                self.lay_out(object, depth + 1);
                self.has_one_value(object)
            }
            _ => false,
        }
    }

    fn has_one_value(&self, id: ObjectId) -> bool {
        let object = &self.facts.objects[id];
        match object.kind {
            // Another module may have made a generic copy that only it can name.
            ObjectKind::Closure(function) if object.escape != Escape::Never => {
                object.fields.is_empty()
                    && (object.imported_from.is_none() || self.facts.function(function).has_imported_entry)
            }
            _ => self.fields(id).words == 0,
        }
    }

    fn choose_keys(&self) -> Vec<Key> {
        let facts = self.facts;
        let mut tested: Vec<bool> = facts.objects.values().map(|o| o.published || o.imported_from.is_some()).collect();
        let fixed = tested.clone();
        for callee in
            facts.calls.values().filter(|call| call.dispatcher.is_none()).map(|call| &facts.values[call.callee])
        {
            if callee.objects.len() > 1 || !callee.scalars.is_empty() {
                callee.objects.iter().for_each(|object| tested[object.index()] = true);
            }
        }
        // The runtime may compare the closures that it is shown, as code may.
        for (index, is_tested) in tested.iter_mut().enumerate() {
            *is_tested |= self.classes.inspected[index] || self.classes.compared[index];
        }
        // Other modules derive a published closure's header from its key, so only the rest can give way in a clash.
        let key = |id: ObjectId, attempt: u64| {
            self.key_with(id, tested[id.index()].then(|| facts.objects[id].key.wrapping_add(attempt)))
        };
        let mut taken: FxHashSet<Key> =
            facts.objects.ids().filter(|id| fixed[id.index()]).map(|id| key(id, 0)).collect();
        let keys = facts.objects.ids().map(|id| {
            let is_free = tested[id.index()] && !fixed[id.index()] && facts.missing(id).is_some();
            (0..)
                .map(|attempt| key(id, attempt))
                .find(|key| !is_free || taken.insert(*key))
                .expect("there is a free key")
        });
        keys.collect()
    }

    fn key_with(&self, id: ObjectId, identity: Option<u64>) -> Key {
        let (object, fields) = (&self.facts.objects[id], self.fields(id));
        match &object.kind {
            ObjectKind::Data(shape) => match shape.encoding() {
                Encoding::Immediate(word) => Key::Word(word),
                Encoding::Object(header) => {
                    Key::Header(header.with_fields(fields.words, fields.raw).with_unboxed(self.unboxed_fields(id)))
                }
            },
            ObjectKind::Ref => Key::Header(Header::REF.with_raw(fields.raw)),
            ObjectKind::Array | ObjectKind::Vector if fields.slots[0].row().is_some() => Key::Class(Class::Packed),
            ObjectKind::Array => Key::Class(Class::Array),
            ObjectKind::Vector => Key::Class(Class::Vector),
            _ if fields.words == 0 && !self.classes.inspected[id.index()] => {
                // Small enough for an instruction's immediate operand.
                Key::Word(value::immediate(
                    identity.map_or(FIRST_IMMEDIATE, |bits| FIRST_IMMEDIATE + 1 + bits % (1 << 27)),
                ))
            }
            _ => {
                let arity = self.facts.missing(id).filter(|_| object.escape != Escape::Never).unwrap_or(0);
                Key::Header(Header::closure(identity.unwrap_or(0), arity, fields.words).with_raw(fields.raw))
            }
        }
    }

    /// Whether it is a tuple of a typed language that unknown code may see.
    fn is_typed_tuple(&self, id: ObjectId) -> bool {
        let object = &self.facts.objects[id];
        object.is_typed && matches!(object.kind, ObjectKind::Data(Shape::Tuple(_))) && self.is_uniform(id)
    }

    /// The fields that an object made here has [unboxed in place](Header::with_unboxed).
    fn unboxed_fields(&self, id: ObjectId) -> u32 {
        let fields = self.facts.objects[id].fields.iter().take(MAX_UNBOXED_FIELDS).filter(|_| self.is_typed_tuple(id));
        fields
            .enumerate()
            .map(|(index, node)| u32::from(self.facts.machine(*node) == Some(Machine::F64)) << index)
            .sum()
    }

    /// Whether only its header can say which of a tuple's fields are unboxed. Its key may not be that header: other
    /// code makes it too, and the runtime does for one that it reads from a packed array.
    pub fn may_have_unboxed(&self, id: ObjectId) -> bool {
        let object = &self.facts.objects[id];
        self.is_typed_tuple(id)
            && (object.imported_from.is_some()
                || object.is_external
                || object.is_merged
                || matches!(self.key(id), Key::Header(header) if header.has_unboxed()))
    }

    pub fn key(&self, object: ObjectId) -> Key {
        self.keys[object.index()]
    }

    /// Whether it is laid out as unknown code expects.
    pub fn is_uniform(&self, object: ObjectId) -> bool {
        self.classes.is_uniform(self.classes.of_object(object))
    }

    /// Whether anything may write this field of mutable data, once it is made.
    pub fn may_change(&self, object: ObjectId, field: usize) -> bool {
        self.is_uniform(object) || self.classes.written.contains(&(self.classes.of_object(object), field))
    }

    /// Whether two objects of data have one shape.
    pub fn have_same_shape(&self, a: ObjectId, b: ObjectId) -> bool {
        self.classes.shapes[a.index()] == self.classes.shapes[b.index()]
    }

    pub fn is_copied_by_runtime(&self, copy: ObjectId) -> bool {
        self.classes.copied_by_runtime[copy.index()]
    }

    pub fn fields(&self, object: ObjectId) -> &Fields {
        self.fields[self.classes.of_object(object)].as_ref().expect("every class is laid out")
    }

    pub fn captures(&self, frame: FrameId) -> &Fields {
        self.fields[self.classes.of_frame(frame)].as_ref().expect("every class is laid out")
    }

    /// The header of whatever closure a frame's functions are given. A call of a sibling passes the caller's own
    /// closure on, so it may be any of the class.
    pub fn closure_header(&self, frame: FrameId) -> Option<Header> {
        let class = self.classes.of_frame(frame);
        self.class_headers[class].flatten().filter(|_| !self.classes.is_uniform(class))
    }

    /// Whether the functions of a frame take their closure as a first parameter.
    pub fn needs_closure(&self, frame: FrameId) -> bool {
        self.captures(frame).slots.iter().any(|slot| *slot != FieldSlot::Omitted)
    }

    /// The one value that a node can hold, if code can name it.
    pub fn known(&self, node: NodeId) -> Option<Known> {
        let value = &self.facts.values[node];
        match value.objects[..] {
            [] => known_scalar(value.scalars).map(Known::Constant),
            [object] if value.scalars.is_empty() && self.has_one_value(object) => Some(match self.key(object) {
                Key::Word(word) => Known::Constant(Operand::Word(word)),
                _ => Known::Closure(object),
            }),
            _ => None,
        }
    }

    pub fn ty(&self, node: NodeId) -> Ty {
        let value = &self.facts.values[node];
        let boxed = value.scalars.may_be(Kind::String) || value.scalars.machines().any(Machine::is_boxed);
        if let Some(ty) = value.machine() {
            Ty::Machine(ty)
        } else if boxed
            || value.objects.len() > COMPARED
            || value.objects.iter().any(|object| !matches!(self.key(*object), Key::Word(_)))
        {
            Ty::Value
        } else {
            Ty::Scalar
        }
    }

    /// The header that all of these objects have.
    fn common_header(&self, objects: &[ObjectId]) -> Option<Header> {
        let Key::Header(header) = self.key(*objects.first()?) else { return None };
        let is_sure = |id: ObjectId| {
            let object = &self.facts.objects[id];
            !(self.may_have_unboxed(id) || object.kind == ObjectKind::Ref && object.is_typed && self.is_uniform(id))
        };
        objects.iter().all(|object| self.key(*object) == Key::Header(header) && is_sure(*object)).then_some(header)
    }

    pub fn header(&self, node: NodeId) -> Option<Header> {
        let value = &self.facts.values[node];
        (value.scalars.is_empty() && value.objects.len() <= COMPARED).then(|| self.common_header(&value.objects))?
    }
}

fn known_scalar(scalars: Scalars) -> Option<Operand> {
    scalars.machine_constant().map(|(ty, bits)| Operand::Machine(ty, bits)).or(known_word(scalars).map(Operand::Word))
}

fn known_word(scalars: Scalars) -> Option<i64> {
    match (scalars, scalars.ints.constant()) {
        (Scalars::TRUE, _) => Some(value::TRUE),
        (Scalars::FALSE, _) => Some(value::FALSE),
        (Scalars::UNIT, _) => Some(value::UNIT),
        (_, Some(n)) if scalars == Scalars::of_ints(scalars.ints) => Some(value::int(n)),
        _ => None,
    }
}

/// The keys that cover a set of scalars that is not unknown, with floats boxed. Other machine values have none, since
/// only typed code has them, and it never tells one from a value of another type.
pub fn scalar_keys(scalars: Scalars) -> impl Iterator<Item = Key> {
    let ints = scalars.may_be(Kind::Int).then(|| known_word(scalars.restrict(Kind::Int)).map_or(Key::Int, Key::Word));
    let others = [
        (Scalars::TRUE, Key::Word(value::TRUE)),
        (Scalars::FALSE, Key::Word(value::FALSE)),
        (Scalars::UNIT, Key::Word(value::UNIT)),
        (Scalars::STRING, Key::Class(Class::String)),
    ];
    let others = others.into_iter().filter(move |(kind, _)| scalars.includes(*kind)).map(|(_, key)| key);
    ints.into_iter().chain(scalars.may_be(Kind::FLOAT).then_some(Key::Header(Header::BOX))).chain(others)
}
