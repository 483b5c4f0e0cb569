//! Defunctionalization: each instance of the analysis becomes a first-order function.
//!
//! A call becomes a direct call for each function that flows to it, chosen by the closure's tag, and a check stays
//! only where a value of the wrong kind flows. Blocks that the analysis never reached are left out. This module
//! makes the program's symbols; [`body`] translates one instance.

mod alike;
mod body;
mod calls;
mod cells;
mod claims;
mod data;
mod dispatcher;
mod equality;
mod integers;
mod kinds;
mod machine;
mod prims;
mod rows;
mod switch;

use std::collections::BTreeSet;

use modc_abi::places::Site;
use modc_abi::value::{self, Header};
use modc_cfa::effects::Capturing;
use modc_cfa::facts::{self, Escape, Facts, InstanceId, NodeId, ObjectId, ObjectKind, Signature};
use modc_ir::{Name, Prim, Shape};
use modc_low::{
    Callee, Derivation, Exit, Function, FunctionId, Key, Linkage, Op, Operand, Operands, Origin, OriginId, Program,
    Slot, SlotId, Static, Symbol, Ty, initializer_symbol,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::edit::{ZERO, new_function, operands};
use crate::emit::Emitter;
use crate::layout::{Known, Layout};
use crate::support::{generic_function, partial_symbol};
use crate::{Options, Unit};

/// What the functions of one program share while they are made.
struct Lowering<'a> {
    facts: &'a Facts,
    layout: &'a Layout<'a>,
    options: &'a Options,
    capturing: Capturing<'a>,
    unit: Unit,
    /// The generic copies that this program defines or imports.
    entries: FxHashMap<facts::FunctionId, FunctionId>,
    /// The imported entries that take and give machine values unboxed.
    unboxed_entries: FxHashMap<facts::FunctionId, FunctionId>,
    helpers: FxHashMap<SmolStr, FunctionId>,
    slots: FxHashMap<Name, SlotId>,
    /// The top-level values that some instance reads.
    read: FxHashSet<&'a Name>,
    shapes: BTreeSet<Shape>,
    /// Whether some instance sets the rounding mode.
    sets_rounding: bool,
    dispatchers: dispatcher::Dispatchers,
    /// All copies of a statement have one origin, so that copies of a raise are equal and can merge.
    origins: FxHashMap<Site, OriginId>,
}

/// Instances come first among the functions, in order.
fn function_of(instance: InstanceId) -> FunctionId {
    FunctionId::new(instance.index())
}

pub fn lower(facts: &Facts, options: &Options) -> Unit {
    let layout = Layout::new(facts);
    let mut lowering = Lowering {
        facts,
        layout: &layout,
        options,
        capturing: Capturing::new(facts),
        unit: Unit { control: facts.control(), ..Unit::default() },
        entries: FxHashMap::default(),
        unboxed_entries: FxHashMap::default(),
        helpers: FxHashMap::default(),
        slots: FxHashMap::default(),
        read: FxHashSet::default(),
        shapes: BTreeSet::new(),
        sets_rounding: false,
        dispatchers: Default::default(),
        origins: FxHashMap::default(),
    };
    lowering.declare_instances();
    facts.entries.iter().for_each(|entry| lowering.define_entry(*entry));
    lowering.export_slots();
    for instance in facts.instances.ids() {
        lowering.unit.program.functions[function_of(instance)] = body::lower(&mut lowering, instance);
    }
    lowering.define_initializers();
    lowering.claim_closures();
    lowering.claim_shapes();
    lowering.unit
}

/// A name as objects share it. `B.c` of the module `A` must not be taken for `c` of the module `A.B`.
fn link_name(name: &Name) -> SmolStr {
    let separator = if name.path().contains('.') { "::" } else { "." };
    format_smolstr!("{}{separator}{}", name.module(), name.path())
}

/// The second entry of a generic copy. Like the first, it takes a closure before its arguments.
fn unboxed_function(name: &Name, linkage: Linkage, owner: SmolStr, signature: &Signature) -> Function {
    let symbol = Symbol { name: format_smolstr!("{}$unboxed", link_name(name)), linkage, owner };
    let params = [Ty::Value].into_iter().chain(signature.params.iter().map(|ty| Ty::from(*ty)));
    new_function(symbol, params, vec![signature.result.into()])
}

impl Lowering<'_> {
    fn program(&mut self) -> &mut Program {
        &mut self.unit.program
    }

    fn origin(&mut self, site: Site) -> OriginId {
        *self.origins.entry(site).or_insert_with(|| self.unit.program.origins.add(Derivation::Written(site)))
    }

    fn is_own(&self, name: &Name) -> bool {
        self.facts.modules.len() > 1 || self.facts.modules.iter().any(|module| module.name == *name.module())
    }

    fn declare_instances(&mut self) {
        let (facts, layout) = (self.facts, self.layout);
        let mut names = FxHashSet::default();
        for instance in facts.instances.values() {
            let short = format_smolstr!("{}${:04x}", instance.body.name, instance.key as u16);
            let name =
                if names.insert(short.clone()) { short } else { format_smolstr!("{short}{:x}", instance.key >> 16) };
            let closure = layout.needs_closure(instance.frame).then_some(Ty::Value);
            let params =
                closure.into_iter().chain(instance.body.params.iter().map(|var| layout.ty(instance.node(*var))));
            let symbol = Symbol { name, linkage: Linkage::Local, owner: instance.owner.clone() };
            self.program().functions.push(new_function(symbol, params, vec![layout.ty(instance.result)]));

            for stmt in instance.statements() {
                if let modc_ir::Op::Global(name) = &stmt.op {
                    self.read.insert(name);
                }
                self.sets_rounding |=
                    matches!(stmt.op, modc_ir::Op::Prim(Prim::Foreign(it), _) if it.sets_rounding_mode());
            }
        }
    }

    /// A generic copy has the signature of all closures' code, and passes its arguments on to the instance. Other
    /// modules that know which function they call can go by a second entry, without boxing machine values.
    fn define_entry(&mut self, id: InstanceId) {
        let instance = &self.facts.instances[id];
        let (name, owner) = (&instance.body.name, instance.owner.clone());
        let is_published = self.facts.is_published(instance.function);
        let mut callee = function_of(id);
        if let Some(signature) = self.facts.unboxed_signature(id).filter(|_| is_published) {
            callee = self.forward(unboxed_function(name, Linkage::Export, owner.clone(), &signature), id, callee);
        }
        let linkage = if is_published { Linkage::Export } else { Linkage::Local };
        let entry = generic_function(Symbol { name: link_name(name), linkage, owner }, instance.body.params.len());
        let entry = self.forward(entry, id, callee);
        self.entries.insert(instance.function, entry);
    }

    /// Defines an entry of an instance as a call of `callee`, which may do without the closure.
    fn forward(&mut self, entry: Function, id: InstanceId, callee: FunctionId) -> FunctionId {
        let (body, mut emitter) = (&self.facts.instances[id].body, Emitter::new(entry));
        let names = body.params.iter().map(|param| body.vars[*param].name.clone());
        for (param, name) in emitter.function.params.iter().zip([Some("closure".into())].into_iter().chain(names)) {
            emitter.function.vars[*param].name = name;
        }
        let target = &self.unit.program.functions[callee];
        let given = operands(&emitter.function.params[emitter.function.params.len() - target.params.len()..]);
        let args = given.iter().zip(&target.params).map(|(arg, param)| emitter.coerce(*arg, target.vars[*param].ty));
        let args = args.collect();
        emitter.tail_call(Callee::Direct(callee), args, target.results[0]);
        self.program().functions.push(emitter.function)
    }

    /// What a direct call of an opaque function goes to.
    fn direct_entry(&mut self, function: facts::FunctionId) -> FunctionId {
        let info = self.facts.function(function);
        let Some(signature) = &info.unboxed else { return self.entry(function) };
        *self.unboxed_entries.entry(function).or_insert_with(|| {
            let import = unboxed_function(&info.name, Linkage::Import, info.name.module().clone(), signature);
            self.unit.program.functions.push(import)
        })
    }

    fn entry(&mut self, function: facts::FunctionId) -> FunctionId {
        *self.entries.entry(function).or_insert_with(|| {
            let info = self.facts.function(function);
            let (name, owner) = (link_name(&info.name), info.name.module().clone());
            self.unit
                .program
                .functions
                .push(generic_function(Symbol { name, linkage: Linkage::Import, owner }, info.arity))
        })
    }

    /// One of the functions in [`crate::support`].
    fn helper(&mut self, name: SmolStr, arity: usize) -> FunctionId {
        *self.helpers.entry(name.clone()).or_insert_with(|| {
            let symbol = Symbol { name, linkage: Linkage::Import, owner: SmolStr::default() };
            self.unit.program.functions.push(generic_function(symbol, arity))
        })
    }

    /// What a function object holds in its first word, if it has one for that.
    fn code_of(&mut self, id: ObjectId) -> Operand {
        let object = &self.facts.objects[id];
        match object.kind {
            ObjectKind::Closure(function) if object.escape != Escape::Never => Operand::Code(self.entry(function)),
            ObjectKind::Partial { missing, .. } if object.escape != Escape::Never => {
                Operand::Code(self.helper(partial_symbol(missing), missing))
            }
            _ => ZERO,
        }
    }

    /// The one value that a node can hold, if there is one.
    fn constant(&mut self, node: NodeId) -> Option<Operand> {
        Some(match self.layout.known(node)? {
            Known::Constant(constant) => constant,
            Known::Closure(object) => self.static_closure(object),
        })
    }

    fn static_closure(&mut self, object: ObjectId) -> Operand {
        let Key::Header(header) = self.layout.key(object) else { unreachable!("it is not an immediate") };
        let fields = (0..header.fields()).map(|_| self.code_of(object)).collect();
        self.unit.intern(Static::Object(header, fields))
    }

    fn slot(&mut self, name: &Name) -> SlotId {
        if let Some(slot) = self.slots.get(name) {
            return *slot;
        }
        let linkage = if self.is_own(name) { Linkage::Local } else { Linkage::Import };
        let symbol =
            Symbol { name: format_smolstr!("{}$slot", link_name(name)), linkage, owner: name.module().clone() };
        let slot = self.program().slots.push(Slot { symbol, constant: None });
        self.slots.insert(name.clone(), slot);
        slot
    }

    /// Every name that other modules may use has a slot, since they may have been compiled without the summary.
    fn export_slots(&mut self) {
        let facts = self.facts;
        let mut values: Vec<_> = facts.globals.iter().filter(|(_, global)| global.published).collect();
        values.sort_by_key(|(name, _)| *name);
        for (name, global) in values {
            let slot = self.slot(name);
            let constant = self.constant(global.node).map(|constant| match constant {
                Operand::Machine(ty, _) if ty.is_boxed() => {
                    self.unit.intern(Static::Object(Header::BOX, vec![constant]))
                }
                Operand::Machine(ty, bits) => Operand::Word(value::narrow(ty.bytes(), bits)),
                word => word,
            });
            self.program().slots[slot].symbol.linkage = Linkage::Export;
            self.program().slots[slot].constant = constant;
        }
        for (name, closure) in &facts.exported_functions {
            let (slot, constant) = (self.slot(name), self.static_closure(*closure));
            self.program().slots[slot].symbol.linkage = Linkage::Export;
            self.program().slots[slot].constant = Some(constant);
        }
    }

    fn define_initializers(&mut self) {
        for (module, instances) in self.facts.modules.iter().zip(&self.facts.initializers) {
            let symbol =
                Symbol { name: initializer_symbol(&module.name), linkage: Linkage::Export, owner: module.name.clone() };
            let mut emitter = Emitter::new(new_function(symbol, [], Vec::new()));
            emitter.origin = Origin::CALLER;
            for instance in instances {
                let ty = self.layout.ty(self.facts.instances[*instance].result);
                emitter.value(ty, Op::Call(Callee::Direct(function_of(*instance))), []);
            }
            emitter.end(Exit::Return(Operands::new()));
            self.program().functions.push(emitter.function);
        }
    }
}
