//! Finds the objects that must be laid out alike, and those that must be laid out as all other code expects.
//!
//! Objects that one statement looks inside form a class, as do the closures that share a frame. A class is
//! *uniform* if a member escapes, is shown or compared by the runtime, or meets an unknown value at such a statement.

use modc_abi::service::Type;
use modc_cfa::facts::{Escape, Facts, FrameId, Instance, NodeId, ObjectId, ObjectKind};
use modc_ir::{Kind, Op, Prim, Role, Shape};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

pub struct Classes {
    /// Objects come first, then frames.
    sets: UnionFind<usize>,
    objects: usize,
    /// By representative.
    uniform: Vec<bool>,
    /// The objects that the runtime looks at.
    pub inspected: Vec<bool>,
}

impl Classes {
    pub fn new(facts: &Facts) -> Classes {
        let (objects, count) = (facts.objects.len(), facts.objects.len() + facts.frames.len());
        let mut classes = Classes {
            sets: UnionFind::new(count),
            objects,
            uniform: vec![false; count],
            inspected: vec![false; objects],
        };
        let mut inspected = Vec::new();
        for instance in facts.instances.values() {
            if instance.body.role == Role::Initializer {
                inspected.push(instance.raises);
            }
            instance.statements().for_each(|stmt| classes.visit(facts, instance, &stmt.op, &mut inspected));
        }
        for (id, frame) in facts.frames.iter().filter(|(_, frame)| !frame.captures.is_empty()) {
            frame.closures.iter().for_each(|closure| _ = classes.sets.union(objects + id.index(), closure.index()));
            classes.uniform[objects + id.index()] = frame.is_generic;
        }
        classes.mark_inspected(facts, inspected);
        for (id, object) in facts.objects.iter() {
            let is_read = matches!(object.kind, ObjectKind::Data(_) | ObjectKind::Vector);
            classes.uniform[id.index()] |= object.escape != Escape::Never || classes.inspected[id.index()] && is_read;
        }
        for index in 0..count {
            let root = classes.sets.find_mut(index);
            classes.uniform[root] |= classes.uniform[index];
        }
        classes
    }

    fn visit(&mut self, facts: &Facts, instance: &Instance, op: &Op, inspected: &mut Vec<NodeId>) {
        let (holder, looks_inside): (_, &dyn Fn(&ObjectKind) -> bool) = match op {
            Op::Field(holder, shape, _) => (holder, &move |kind| matches!(kind, ObjectKind::Data(own) if own == shape)),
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
            Op::Prim(Prim::Service(service), args) => {
                let any = args.iter().zip(service.params()).filter(|(_, param)| **param == Type::Any);
                return inspected.extend(any.map(|(arg, _)| instance.node(*arg)));
            }
            _ => return,
        };
        let value = &facts.values[instance.node(*holder)];
        let mut first_of_shape = FxHashMap::<Option<&Shape>, usize>::default();
        for object in value.objects.iter().filter(|object| looks_inside(&facts.objects[**object].kind)) {
            let shape = if let ObjectKind::Data(shape) = &facts.objects[*object].kind { Some(shape) } else { None };
            self.sets.union(*first_of_shape.entry(shape).or_insert(object.index()), object.index());
            self.uniform[object.index()] |= value.scalars.is_unknown();
        }
    }

    /// The runtime looks into data and vectors, but not into other cells or functions.
    fn mark_inspected(&mut self, facts: &Facts, mut nodes: Vec<NodeId>) {
        while let Some(node) = nodes.pop() {
            for id in &facts.values[node].objects {
                let object = &facts.objects[*id];
                if !std::mem::replace(&mut self.inspected[id.index()], true)
                    && matches!(object.kind, ObjectKind::Data(_) | ObjectKind::Vector)
                {
                    nodes.extend(&object.fields);
                }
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

    pub fn count(&self) -> usize {
        self.uniform.len()
    }
}
