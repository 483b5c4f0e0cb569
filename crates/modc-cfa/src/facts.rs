//! The solution in full, as defunctionalization reads it.
//!
//! An *instance* is a function analysed in one context, and becomes one function of the output. Each of its
//! variables is a *node*, which holds an abstract value: some scalars, and a set of *objects*, each standing for
//! all that one statement of one instance allocates.

use std::sync::Arc;

use modc_ir::{BlockId, Function, Id, Machine, Module, Name, Shape, Stmt, Table, Var};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::behaviour::Behaviour;
use crate::code::KnownCode;
pub use crate::code::{FunctionId, FunctionInfo, Signature};
use crate::context::Context;
pub use crate::ints::Ints;
pub use crate::objects::{Objects, Sort};
pub use crate::scalars::{LENGTHS, Scalars, range_of};
use crate::values::Leak;
pub use crate::values::{NodeId, Value, Values};

pub type ObjectId = Id<Object>;

#[derive(Debug, Serialize, Deserialize)]
pub struct Object {
    pub kind: ObjectKind,
    /// Names it in every run, and in other modules.
    pub key: u64,
    /// A closure's captures, the parts of data, or a cell's contents and then an array's length. Those of an
    /// imported object are filled in only once something reads them.
    pub fields: SmallVec<[NodeId; 4]>,
    pub escape: Escape,
    /// Whether a [typed](Function::is_typed) function makes it.
    pub is_typed: bool,
    /// Whether it stands for what code out of sight makes: packed arrays, their elements, or opaque results.
    pub is_external: bool,
    /// Whether it stands for all the objects of its shape in a class.
    pub is_merged: bool,
    /// The object that stands for this one wherever its class is held. The two must be laid out alike.
    pub merged_into: Option<ObjectId>,
    /// The module whose summary it came from.
    pub imported_from: Option<SmolStr>,
    /// For an imported one, how many more borders between modules lay on the way to it.
    pub(crate) distance: u8,
    /// Whether it is in this module's summary.
    pub published: bool,
    /// Whether it is there without its captures, which no other module has the code to read.
    pub(crate) is_sealed: bool,
}

impl Object {
    pub fn is_atom(&self) -> bool {
        matches!(self.kind, ObjectKind::Data(_)) && self.fields.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ObjectKind {
    Closure(FunctionId),
    /// `callee` applied to one more argument, still short of `missing`. Its fields are the two.
    Partial {
        callee: ObjectId,
        missing: usize,
    },
    /// Without fields, it is an atom: one object for all sites.
    Data(Shape),
    Ref,
    Array,
    /// An array to all but equality.
    Vector,
}

impl ObjectKind {
    pub fn is_array(&self) -> bool {
        matches!(self, ObjectKind::Array | ObjectKind::Vector)
    }

    pub fn is_cell(&self) -> bool {
        self.mutable_fields() > 0
    }

    /// How many of its first fields may change.
    pub fn mutable_fields(&self) -> usize {
        match self {
            ObjectKind::Ref | ObjectKind::Array | ObjectKind::Vector => 1,
            ObjectKind::Data(shape) if shape.is_mutable() => shape.fields(),
            _ => 0,
        }
    }
}

/// What code that the analysis does not see may do with an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Escape {
    Never,
    /// It may look at this object, but the analysis knows all that it changes or hands back.
    Shown,
    /// It may read this cell, but neither write it nor pass it on.
    ReadOnly,
    Fully,
}

pub type InstanceId = Id<Instance>;

#[derive(Debug, Serialize, Deserialize)]
pub struct Instance {
    pub function: FunctionId,
    #[serde(skip, default = "crate::code::no_body")]
    pub body: Arc<Function>,
    /// Names it in every run.
    pub key: u64,
    /// The module that analysed it, and whose object holds its code.
    pub owner: SmolStr,
    pub frame: FrameId,
    pub result: NodeId,
    pub raises: NodeId,
    pub(crate) context: Context,
    pub(crate) first_node: usize,
    pub(crate) reached: Vec<bool>,
}

impl Instance {
    pub fn node(&self, var: Var) -> NodeId {
        NodeId::new(self.first_node + var.index())
    }

    pub fn reaches(&self, block: BlockId) -> bool {
        self.reached[block.index()]
    }

    /// The statements of the blocks that it reaches.
    pub fn statements(&self) -> impl Iterator<Item = &Stmt> {
        self.body.blocks.iter().filter(|(id, _)| self.reaches(*id)).flat_map(|(_, block)| &block.stmts)
    }
}

pub type FrameId = Id<CaptureFrame>;

/// The captures of one recursive group in one context.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct CaptureFrame {
    pub captures: Vec<NodeId>,
    /// The closures that are called, or made by `Op::Sibling`, in this frame. They must all be laid out alike.
    pub closures: Vec<ObjectId>,
    /// Whether unknown closures are among them.
    pub is_generic: bool,
}

pub type CallId = Id<Call>;

/// One step of an `Op::Apply`: the application of a value to the arguments from `offset` on.
#[derive(Debug, Serialize, Deserialize)]
pub struct Call {
    pub caller: InstanceId,
    pub var: Var,
    pub offset: usize,
    pub callee: NodeId,
    pub args: SmallVec<[NodeId; 4]>,
    /// None if it has a dispatcher.
    pub targets: Vec<(ObjectId, CallTarget)>,
    /// If the callee is a class, the instance that applies it to as many of the arguments as it takes.
    pub dispatcher: Option<InstanceId>,
    pub(crate) raises: NodeId,
}

/// What a call does with one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CallTarget {
    Enter(InstanceId),
    /// Calls an opaque function's generic copy.
    Opaque(FunctionId),
    /// The arguments are too few, and give this object.
    Partial(ObjectId),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Global {
    pub node: NodeId,
    /// Whether other modules may read its slot.
    pub published: bool,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Facts {
    /// The modules that were analysed.
    #[serde(skip)]
    pub modules: Vec<Module>,
    pub values: Values,
    pub objects: Table<Object>,
    pub instances: Table<Instance>,
    pub frames: Table<CaptureFrame>,
    pub calls: Table<Call>,
    /// The top-level values that were read or set, imported ones included.
    pub globals: FxHashMap<Name, Global>,
    /// The initializers of each module, in order.
    pub initializers: Vec<Vec<InstanceId>>,
    /// The generic copies: instances that accept any arguments, in the order in which they were needed.
    pub entries: Vec<InstanceId>,
    /// The exported functions, and aliases of functions, each with its closure.
    pub exported_functions: Vec<(Name, ObjectId)>,
    /// The node of the exceptions that end the program.
    pub uncaught: Option<NodeId>,
    pub(crate) code: KnownCode,
    pub(crate) calls_by_site: FxHashMap<(NodeId, usize), CallId>,
    pub(crate) made: FxHashMap<NodeId, SmallVec<[ObjectId; 1]>>,
    pub(crate) published_functions: Vec<bool>,
    /// What the generic copies of the opaque functions do.
    #[serde(skip)]
    pub(crate) described: FxHashMap<InstanceId, Described>,
    /// The nodes whose values escape, each with the first reason.
    pub(crate) leaks: FxHashMap<NodeId, Leak>,
    /// The node that they all flow into.
    pub(crate) escaped: Option<NodeId>,
}

impl Facts {
    pub fn function(&self, id: FunctionId) -> &FunctionInfo {
        &self.code.functions[id]
    }

    pub fn control(&self) -> modc_ir::Control {
        self.modules.iter().fold(modc_ir::Control::NONE, |all, module| all | module.control)
    }

    /// The machine type of all that a node holds.
    pub fn machine(&self, node: NodeId) -> Option<Machine> {
        self.values[node].machine()
    }

    /// How other modules can call a generic copy without boxing, unless they would have nothing to box.
    pub fn unboxed_signature(&self, entry: InstanceId) -> Option<Signature> {
        let instance = &self.instances[entry];
        let params = instance.body.params.iter().map(|param| self.machine(instance.node(*param))).collect();
        let signature = Signature { params, result: self.machine(instance.result) };
        Some(signature).filter(|it| it.result.is_some() || it.params.iter().any(Option::is_some))
    }

    /// The kinds that a generic copy gives, or unknown if it may give an object.
    pub(crate) fn plain_result(&self, entry: InstanceId) -> Scalars {
        let result = &self.values[self.instances[entry].result];
        if result.objects.is_empty() { result.scalars.widened() } else { Scalars::UNKNOWN }
    }

    /// Whether the summary names this function, so that other objects may call its generic copy.
    pub fn is_published(&self, id: FunctionId) -> bool {
        self.published_functions.get(id.index()).is_some_and(|published| *published)
    }

    /// Whether a top-level value is only another name for a function, so that nothing reads its slot.
    pub fn is_alias(&self, name: &Name) -> bool {
        self.code.function_named(name).is_some()
    }

    /// The step, at `offset`, of the application that defines `result`, if any function gets that far.
    pub fn call(&self, result: NodeId, offset: usize) -> Option<&Call> {
        self.calls_by_site.get(&(result, offset)).map(|id| &self.calls[*id])
    }

    /// The steps of the application that defines `result`: one for each number of arguments after which a function is
    /// left to call.
    pub fn steps(&self, result: NodeId) -> impl Iterator<Item = &Call> {
        let count = self.call(result, 0).map_or(0, |first| first.args.len());
        (0..count).filter_map(move |offset| self.call(result, offset))
    }

    pub fn is_dispatcher(&self, instance: InstanceId) -> bool {
        self.function(self.instances[instance].function).is_dispatcher
    }

    /// The one call in a dispatcher.
    pub fn dispatched(&self, dispatcher: InstanceId) -> &Call {
        let instance = &self.instances[dispatcher];
        self.call(instance.node(Var::new(instance.body.params.len())), 0).expect("a dispatcher makes a call")
    }

    /// The targets of a call, or of its dispatcher.
    pub fn targets<'a>(&'a self, call: &'a Call) -> &'a [(ObjectId, CallTarget)] {
        &call.dispatcher.map_or(call, |dispatcher| self.dispatched(dispatcher)).targets
    }

    /// Whether a call has to choose between known targets.
    pub fn dispatches(&self, call: &Call) -> bool {
        self.targets(call).windows(2).any(|pair| pair[0].1 != pair[1].1)
    }

    /// The objects that the statement defining `result` makes: one, or one for each shape that it replaces in.
    pub fn made(&self, result: NodeId) -> &[ObjectId] {
        self.made.get(&result).map_or(&[], |objects| objects)
    }

    /// How many more arguments an object takes before its body runs, if it is a function.
    pub fn missing(&self, object: ObjectId) -> Option<usize> {
        match self.objects[object].kind {
            ObjectKind::Closure(function) => Some(self.function(function).arity),
            ObjectKind::Partial { missing, .. } => Some(missing),
            _ => None,
        }
    }

    /// The closure, and its function, that a function object will call in the end.
    pub fn underlying(&self, mut object: ObjectId) -> Option<(ObjectId, FunctionId)> {
        loop {
            match self.objects[object].kind {
                ObjectKind::Closure(function) => return Some((object, function)),
                ObjectKind::Partial { callee, .. } => object = callee,
                _ => return None,
            }
        }
    }
}

/// A result, with the nodes whose objects belong in each set once they are published.
#[derive(Debug)]
pub(crate) struct Described {
    pub behaviour: Behaviour,
    pub nodes: Vec<(usize, NodeId)>,
}
