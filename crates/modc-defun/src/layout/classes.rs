//! Finds the objects that must be laid out alike, and those that must be laid out as all other code expects.
//!
//! Objects that one statement looks inside form a class, as do the closures that share a frame, and the objects
//! that the analysis merged. A class is
//! *uniform* if a member escapes, is shown or compared by the runtime, or meets an unknown value at such a statement.
//! Unknown code only calls a closure, so one that escapes is not uniform if all its code is here.
//!
//! Tuples that are stored as [`Row`]s form a class too, since one that is read back is made again as any of them.

use modc_abi::service::{Service, Type};
use modc_cfa::facts::{Escape, Facts, FrameId, Instance, NodeId, ObjectId, ObjectKind, Sort};
use modc_ir::{Kind, Op, Prim, Shape};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::row::{Row, tuple_size};

/// Past this many fields, the runtime copies a record that several statements make. Code for each would be quadratic.
const WIDE_RECORD: usize = 32;

pub struct LayoutClasses<'a> {
    /// Objects come first, then frames.
    sets: UnionFind<usize>,
    objects: usize,
    /// By object of data, the first that has its shape. A wide record's shape is slow to compare.
    pub shapes: Vec<Option<ObjectId>>,
    /// By representative.
    uniform: Vec<bool>,
    /// By representative, whether unknown code may call a member.
    has_code: Vec<bool>,
    /// The objects that the runtime looks at.
    pub inspected: Vec<bool>,
    /// The closures that code may ask to be identical to others.
    pub compared: Vec<bool>,
    /// The fields of mutable data that code in sight writes, each by its class and its index.
    pub written: FxHashSet<(usize, usize)>,
    /// The records that the runtime makes, as copies of others.
    pub copied_by_runtime: Vec<bool>,
    /// By class, the nodes that say what each field holds.
    pub contents: Vec<Vec<&'a [NodeId]>>,
    /// By class and field, the tuples that the flows allow to be stored as rows.
    pub rows: FxHashMap<(usize, usize), Row>,
}

/// The runtime looks into immutable data and vectors, but not into other cells or functions.
fn is_transparent(kind: &ObjectKind) -> bool {
    *kind == ObjectKind::Vector || matches!(kind, ObjectKind::Data(shape) if !shape.is_mutable())
}

impl<'a> LayoutClasses<'a> {
    pub fn new(facts: &'a Facts) -> LayoutClasses<'a> {
        let (objects, count) = (facts.objects.len(), facts.objects.len() + facts.frames.len());
        let mut firsts = FxHashMap::<&Shape, ObjectId>::default();
        let shapes = facts.objects.iter().map(|(id, object)| match &object.kind {
            ObjectKind::Data(shape) => Some(*firsts.entry(shape).or_insert(id)),
            _ => None,
        });
        let mut classes = LayoutClasses {
            shapes: shapes.collect(),
            sets: UnionFind::new(count),
            objects,
            uniform: vec![false; count],
            has_code: vec![false; count],
            inspected: vec![false; objects],
            compared: vec![false; objects],
            written: FxHashSet::default(),
            copied_by_runtime: vec![false; objects],
            contents: vec![Vec::new(); count],
            rows: FxHashMap::default(),
        };
        let mut inspected: Vec<NodeId> = facts.uncaught.into_iter().collect();
        for instance in facts.instances.values() {
            instance.statements().for_each(|stmt| classes.visit(facts, instance, &stmt.op, &mut inspected));
        }
        for (id, frame) in facts.frames.iter().filter(|(_, frame)| !frame.captures.is_empty()) {
            frame.closures.iter().for_each(|closure| _ = classes.sets.union(objects + id.index(), closure.index()));
            classes.uniform[objects + id.index()] = frame.is_generic;
        }
        classes.mark_inspected(facts, inspected);
        classes.mark_copied(facts);
        // The closures whose code pointers lead to a generic copy here that knows them.
        let entered = facts.entries.iter().map(|entry| &facts.instances[*entry]).flat_map(|entry| {
            let is_own = |id: &&ObjectId| facts.objects[**id].kind == ObjectKind::Closure(entry.function);
            facts.frames[entry.frame].closures.iter().filter(is_own)
        });
        let entered: FxHashSet<ObjectId> = entered.copied().collect();
        for (id, object) in facts.objects.iter() {
            object.merged_into.into_iter().for_each(|merged| _ = classes.sets.union(id.index(), merged.index()));
            let is_read = is_transparent(&object.kind);
            let is_only_called = entered.contains(&id) && !object.published && object.imported_from.is_none();
            let has_escaped = object.escape != Escape::Never;
            classes.has_code[id.index()] = has_escaped && is_only_called;
            classes.uniform[id.index()] |= has_escaped && !is_only_called || classes.inspected[id.index()] && is_read;
        }
        classes.written = classes.written.iter().map(|&(object, field)| (classes.sets.find(object), field)).collect();
        for index in 0..count {
            let root = classes.sets.find_mut(index);
            classes.uniform[root] |= classes.uniform[index];
            classes.has_code[root] |= classes.has_code[index];
        }
        for (id, object) in facts.objects.iter().filter(|(_, object)| !matches!(object.kind, ObjectKind::Closure(_))) {
            classes.contents[classes.sets.find(id.index())].push(&object.fields[..]);
        }
        for (id, frame) in facts.frames.iter() {
            classes.contents[classes.sets.find(objects + id.index())].push(&frame.captures[..]);
        }
        // Tuples hold no rows, so joining their classes changes none of those that do.
        for (id, object) in facts.objects.iter() {
            match &object.kind {
                _ if classes.of_object(id) != id.index() => {}
                ObjectKind::Data(shape @ Shape::Constructor(_)) if !shape.is_mutable() => {
                    (0..shape.fields()).for_each(|field| classes.find_rows(facts, id, field));
                }
                ObjectKind::Array | ObjectKind::Vector => classes.find_rows(facts, id, 0),
                _ => {}
            }
        }
        classes
    }

    /// Looks at the tuples in a field of the class that `holder` represents.
    fn find_rows(&mut self, facts: &Facts, holder: ObjectId, field: usize) {
        let (object, class) = (&facts.objects[holder], holder.index());
        let values = || self.contents[class].iter().map(|nodes| &facts.values[nodes[field]]);
        let tuples = || {
            let candidates = values().flat_map(|value| value.objects.candidates(Sort::Tuple));
            candidates.filter(|id| tuple_size(facts, **id).is_some())
        };
        let is_shared = match &object.kind {
            ObjectKind::Data(shape) => shape.columns(field).is_some(),
            _ => object.is_typed && self.uniform[class],
        };
        if !is_shared {
            let Some(row) = (!self.uniform[class]).then(|| Row::of_tuples(facts, values())).flatten() else { return };
            // A tuple that unknown code sees is made again for it at each read, which only an array of boxes repays.
            let is_hidden = tuples().all(|tuple| !self.uniform[self.of_object(*tuple)]);
            if !(is_hidden || object.kind.is_array() && row.machines() > 0) {
                return;
            }
            self.rows.insert((class, field), row);
        }
        let is_uniform = self.uniform[class] || values().any(|value| value.scalars.is_unknown());
        let mut first_of_size = FxHashMap::default();
        for tuple in tuples().copied().collect::<Vec<ObjectId>>() {
            let first =
                if is_uniform { tuple } else { *first_of_size.entry(tuple_size(facts, tuple)).or_insert(tuple) };
            let joined = self.join(first, tuple);
            self.uniform[joined] |= is_uniform;
        }
    }

    /// Makes one class of two, and gives it.
    fn join(&mut self, a: ObjectId, b: ObjectId) -> usize {
        let (a, b) = (self.of_object(a), self.of_object(b));
        if !self.sets.union(a, b) {
            return a;
        }
        let (root, other) = if self.sets.find(a) == a { (a, b) } else { (b, a) };
        self.uniform[root] |= self.uniform[other];
        let moved = std::mem::take(&mut self.contents[other]);
        self.contents[root].extend(moved);
        root
    }

    fn visit(&mut self, facts: &Facts, instance: &Instance, op: &Op, inspected: &mut Vec<NodeId>) {
        let (holder, looks_inside): (_, &dyn Fn(&ObjectKind) -> bool) = match op {
            Op::Field(holder, shape, _) | Op::SetField(holder, shape, ..) => {
                (holder, &move |kind| matches!(kind, ObjectKind::Data(own) if own == shape))
            }
            Op::Select(holder, name) | Op::Replace(holder, name, _) => {
                (holder, &|kind| matches!(kind, ObjectKind::Data(shape) if shape.find_field(name).is_some()))
            }
            Op::Prim(Prim::Expect(Kind::Ref) | Prim::RefGet | Prim::RefSet, args) => {
                (&args[0], &|kind| *kind == ObjectKind::Ref)
            }
            Op::Prim(Prim::Expect(Kind::Array) | Prim::ArrayGet | Prim::ArraySet, args) => {
                (&args[0], &ObjectKind::is_array)
            }
            Op::Prim(Prim::Equal | Prim::Alike, args) => {
                return inspected.extend(args.iter().map(|arg| instance.node(*arg)));
            }
            Op::Prim(Prim::Identical, args) => {
                let sides = [0, 1].map(|side| &facts.values[instance.node(args[side])].objects);
                let functions = sides.map(|side| side.candidates(Sort::Function));
                if functions.iter().all(|side| !side.is_empty()) {
                    functions.into_iter().flatten().for_each(|object| self.compared[object.index()] = true);
                }
                return;
            }
            // It copies only between sequences that are laid out alike.
            Op::Prim(Prim::Service(Service::CopyElements), args) => {
                let sides = [args[0], args[2]].map(|side| &facts.values[instance.node(side)]);
                let candidates = sides.iter().flat_map(|side| side.objects.candidates(Sort::Array));
                let mut first = None;
                for object in candidates.filter(|object| facts.objects[**object].kind.is_array()) {
                    self.sets.union(*first.get_or_insert(object.index()), object.index());
                    self.uniform[object.index()] |= sides.iter().any(|side| side.scalars.is_unknown());
                }
                return;
            }
            Op::Prim(Prim::Service(service), args) => {
                let any = args.iter().zip(service.params()).filter(|(_, param)| **param == Type::Any);
                return inspected.extend(any.map(|(arg, _)| instance.node(*arg)));
            }
            _ => return,
        };
        let value = &facts.values[instance.node(*holder)];
        let mut first_of_shape = FxHashMap::<Option<ObjectId>, usize>::default();
        let candidates = Sort::inspected_by(op).map_or(&[][..], |sort| value.objects.candidates(sort));
        for object in candidates.iter().filter(|object| looks_inside(&facts.objects[**object].kind)) {
            let shape = self.shapes[object.index()];
            self.sets.union(*first_of_shape.entry(shape).or_insert(object.index()), object.index());
            self.uniform[object.index()] |= value.scalars.is_unknown();
            if let Op::SetField(_, _, field, _) = op {
                self.written.insert((object.index(), *field as usize));
            }
        }
    }

    fn mark_inspected(&mut self, facts: &Facts, mut nodes: Vec<NodeId>) {
        let mut seen = FxHashSet::default();
        while let Some(node) = nodes.pop() {
            let objects = &facts.values[node].objects;
            for id in
                objects.class().is_none_or(|class| seen.insert(class.node)).then_some(objects).into_iter().flatten()
            {
                let object = &facts.objects[*id];
                if !std::mem::replace(&mut self.inspected[id.index()], true) && is_transparent(&object.kind) {
                    nodes.extend(&object.fields);
                }
            }
        }
    }

    /// The runtime keeps a record's layout, so the originals and the copy are all uniform.
    fn mark_copied(&mut self, facts: &Facts) {
        let mut updates = Vec::new();
        for instance in facts.instances.values() {
            for stmt in instance.statements() {
                let Op::Replace(record, ..) = stmt.op else { continue };
                let copies = facts.made(instance.node(stmt.var)).iter();
                let wide = copies.filter(|copy| facts.objects[**copy].fields.len() > WIDE_RECORD);
                updates.extend(wide.map(|copy| (*copy, instance.node(record))));
            }
        }
        updates.sort_unstable();
        for &(copy, record) in updates.chunk_by(|a, b| a.0 == b.0).filter(|sites| sites.len() > 1).flatten() {
            (self.copied_by_runtime[copy.index()], self.uniform[copy.index()]) = (true, true);
            for source in facts.values[record].objects.candidates(Sort::Record) {
                self.uniform[source.index()] |= self.shapes[source.index()] == self.shapes[copy.index()];
            }
        }
    }

    pub fn of_object(&self, object: ObjectId) -> usize {
        self.sets.find(object.index())
    }

    pub fn of_frame(&self, frame: FrameId) -> usize {
        self.sets.find(self.objects + frame.index())
    }

    pub fn is_uniform(&self, class: usize) -> bool {
        self.uniform[class]
    }

    /// Whether a class of functions holds the address of their code.
    pub fn has_code(&self, class: usize) -> bool {
        self.uniform[class] || self.has_code[class]
    }

    pub fn count(&self) -> usize {
        self.uniform.len()
    }
}
