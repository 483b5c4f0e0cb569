//! Chooses how each abstract object is represented.
//!
//! What unknown code can see has the uniform layout of `modc_abi`. Anything else is as light as the flows allow:
//!
//! - a field, cell or array that only ever holds floats holds them unboxed;
//! - a closure has no code address, and leaves out the captures that are constants;
//! - a closure with nothing left is an immediate;
//! - a closure that no call has to tell from another has no identity, so that clones that differ in nothing else merge.

mod classes;

use modc_abi::value::{self, Class, Header, MAX_RAW_FIELDS};
use modc_cfa::facts::{Escape, Facts, FrameId, NodeId, ObjectId, ObjectKind, Scalars, Value};
use modc_ir::{Encoding, Kind};
use modc_low::{Key, Ty};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use classes::Classes;

/// How deep to look for closures that capture nothing but such closures.
const CONSTANT_DEPTH: usize = 32;
/// The identities of immediate closures start above those of the built-in immediates.
const FIRST_IMMEDIATE: u64 = 256;

/// Where a field is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// It is a constant, or nothing reads it.
    Omitted,
    Word(u32),
    Float(u32),
}

/// The layout of one class of objects.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub slots: SmallVec<[Slot; 4]>,
    /// The words after the header. In a uniform closure the first is for the code's address, and has no slot.
    pub words: usize,
    raw: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Nothing,
    Float,
    Word,
}

impl Fields {
    fn new(reserved: usize, mut needs: Vec<Need>) -> Fields {
        needs.iter_mut().filter(|need| **need == Need::Float).skip(MAX_RAW_FIELDS).for_each(|need| *need = Need::Word);
        let count = |wanted: Need| needs.iter().filter(|need| **need == wanted).count();
        let (boxed, raw) = (reserved + count(Need::Word), count(Need::Float));
        let (mut words, mut floats) = (reserved as u32.., boxed as u32..);
        let slots = needs.iter().map(|need| match need {
            Need::Nothing => Slot::Omitted,
            Need::Word => Slot::Word(words.next().unwrap_or_default()),
            Need::Float => Slot::Float(floats.next().unwrap_or_default()),
        });
        Fields { slots: slots.collect(), words: boxed + raw, raw }
    }
}

/// A value that flows have narrowed down to one.
#[derive(Clone, Copy)]
pub enum Known {
    Word(i64),
    /// A closure without captures that needs a static object.
    Closure(ObjectId),
}

pub struct Layout<'a> {
    facts: &'a Facts,
    classes: Classes,
    /// By class, the nodes that say what each field holds.
    contents: Vec<Vec<&'a [NodeId]>>,
    fields: Vec<Option<Fields>>,
    /// By object, the key that recognises it.
    keys: Vec<Key>,
    /// By class, the header of all its objects; the inner `None` if they differ.
    class_headers: Vec<Option<Option<Header>>>,
}

impl<'a> Layout<'a> {
    pub fn new(facts: &'a Facts) -> Layout<'a> {
        let classes = Classes::new(facts);
        let mut contents = vec![Vec::new(); classes.count()];
        for (id, object) in facts.objects.iter().filter(|(_, object)| !matches!(object.kind, ObjectKind::Closure(_))) {
            contents[classes.of_object(id)].push(&object.fields[..]);
        }
        for (id, frame) in facts.frames.iter() {
            contents[classes.of_frame(id)].push(&frame.captures[..]);
        }
        let mut layout = Layout {
            facts,
            fields: vec![None; classes.count()],
            classes,
            contents,
            keys: Vec::new(),
            class_headers: Vec::new(),
        };
        facts.objects.ids().for_each(|object| layout.lay_out(object, 0));
        for (id, frame) in facts.frames.iter() {
            layout.lay_out_class(layout.classes.of_frame(id), frame.captures.len(), true, 0);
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
        let (count, is_function) = (self.facts.objects[object].fields.len(), self.facts.missing(object).is_some());
        self.lay_out_class(self.classes.of_object(object), count, is_function, depth);
    }

    fn lay_out_class(&mut self, class: usize, count: usize, is_function: bool, depth: usize) {
        if self.fields[class].is_some() {
            return;
        }
        let uniform = self.classes.is_uniform(class);
        // This is final for a uniform class. Otherwise it tells a closure that captures itself that it is no constant.
        self.fields[class] = Some(Fields::new(usize::from(uniform && is_function), vec![Need::Word; count]));
        if uniform {
            return;
        }
        let contents = std::mem::take(&mut self.contents[class]);
        let needs = (0..count).map(|index| {
            let values =
                || contents.iter().map(|nodes| &self.facts.values[nodes[index]]).filter(|value| !value.is_empty());
            let values: Vec<&Value> = values().collect();
            if is_function && values.iter().all(|value| self.is_constant(value, depth)) {
                Need::Nothing
            } else if !values.is_empty() && values.iter().all(|value| is_float(value)) {
                Need::Float
            } else {
                Need::Word
            }
        });
        self.fields[class] = Some(Fields::new(0, needs.collect()));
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
        for callee in facts.calls.values().map(|call| &facts.values[call.callee]) {
            if callee.objects.len() > 1 || !callee.scalars.is_empty() {
                callee.objects.iter().for_each(|object| tested[object.index()] = true);
            }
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
                Encoding::Object(header) => Key::Header(header.with_raw(fields.raw)),
            },
            ObjectKind::Ref => Key::Header(Header::REF.with_raw(fields.raw)),
            // A vector that the runtime compares is uniform, so nothing has to tell a flat one from an array.
            ObjectKind::Array | ObjectKind::Vector if fields.raw > 0 => Key::Class(Class::FloatArray),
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

    pub fn key(&self, object: ObjectId) -> Key {
        self.keys[object.index()]
    }

    /// Whether it is laid out as unknown code expects.
    pub fn is_uniform(&self, object: ObjectId) -> bool {
        self.classes.is_uniform(self.classes.of_object(object))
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
        self.captures(frame).slots.iter().any(|slot| *slot != Slot::Omitted)
    }

    /// The one value that a node can hold, if code can name it.
    pub fn known(&self, node: NodeId) -> Option<Known> {
        let value = &self.facts.values[node];
        match value.objects[..] {
            [] => known_scalar(value.scalars).map(Known::Word),
            [object] if value.scalars.is_empty() && self.has_one_value(object) => Some(match self.key(object) {
                Key::Word(word) => Known::Word(word),
                _ => Known::Closure(object),
            }),
            _ => None,
        }
    }

    pub fn ty(&self, node: NodeId) -> Ty {
        let value = &self.facts.values[node];
        let boxed = value.scalars.may_be(Kind::Float) || value.scalars.may_be(Kind::String);
        if is_float(value) {
            Ty::Float
        } else if boxed || value.objects.iter().any(|object| !matches!(self.key(*object), Key::Word(_))) {
            Ty::Value
        } else {
            Ty::Scalar
        }
    }

    /// The header that all of these objects have.
    fn common_header(&self, objects: &[ObjectId]) -> Option<Header> {
        let Key::Header(header) = self.key(*objects.first()?) else { return None };
        objects.iter().all(|object| self.key(*object) == Key::Header(header)).then_some(header)
    }

    pub fn header(&self, node: NodeId) -> Option<Header> {
        let value = &self.facts.values[node];
        self.common_header(&value.objects).filter(|_| value.scalars.is_empty())
    }
}

fn is_float(value: &Value) -> bool {
    value.scalars == Scalars::FLOAT && value.objects.is_empty()
}

fn known_scalar(scalars: Scalars) -> Option<i64> {
    match (scalars, scalars.ints.constant()) {
        (Scalars::TRUE, _) => Some(value::TRUE),
        (Scalars::FALSE, _) => Some(value::FALSE),
        (Scalars::UNIT, _) => Some(value::UNIT),
        (_, Some(n)) if scalars == Scalars::of_ints(scalars.ints) => Some(value::int(n)),
        _ => None,
    }
}

/// The keys that cover a set of scalars that is not unknown, with floats boxed.
pub fn scalar_keys(scalars: Scalars) -> impl Iterator<Item = Key> {
    let ints = scalars.may_be(Kind::Int).then(|| known_scalar(scalars.restrict(Kind::Int)).map_or(Key::Int, Key::Word));
    let others = [
        (Scalars::TRUE, Key::Word(value::TRUE)),
        (Scalars::FALSE, Key::Word(value::FALSE)),
        (Scalars::UNIT, Key::Word(value::UNIT)),
        (Scalars::FLOAT, Key::Header(Header::FLOAT)),
        (Scalars::STRING, Key::Class(Class::String)),
    ];
    ints.into_iter().chain(others.into_iter().filter(move |(kind, _)| scalars.includes(*kind)).map(|(_, key)| key))
}
