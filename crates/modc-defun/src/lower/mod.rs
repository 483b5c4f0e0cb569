//! Defunctionalization: each instance of the analysis becomes a first-order function.
//!
//! A call becomes a direct call for each function that flows to it, chosen by the closure's tag, and a check stays
//! only where a value of the wrong kind flows. Blocks that the analysis never reached are left out. This file
//! declares the program's functions and their entries, and [`body`] translates one instance.
//!
//! Knowledge goes one way. The layout is finished before this starts, and is only read. The emitter is given operands
//! and types, and knows neither the flows nor the layout.

mod alike;
mod application;
mod body;
mod calls;
mod cells;
mod data;
mod dispatcher;
mod equality;
mod identities;
mod integers;
mod kinds;
mod lowering;
mod machine;
mod prims;
mod rows;
mod switch;

use std::collections::BTreeSet;

use modc_abi::value::{self, Header};
use modc_cfa::effects::Capturing;
use modc_cfa::facts::{Facts, InstanceId};
use modc_ir::Prim;
use modc_low::{
    Callee, Exit, Function, FunctionId, Linkage, Op, Operand, Operands, Origin, Static, Symbol, Ty, initializer_symbol,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use crate::Options;
use crate::compilation::Compilation;
use crate::edit::{new_function, operands};
use crate::emit::Emitter;
use crate::layout::Layout;
use crate::support::generic_function;
use lowering::{Lowering, function_of, link_name, unboxed_function};

pub fn lower(facts: &Facts, options: &Options) -> Compilation {
    let layout = Layout::new(facts);
    let mut lowering = Lowering {
        facts,
        layout: &layout,
        options,
        capturing: Capturing::new(facts),
        compilation: Compilation { control: facts.control(), ..Compilation::default() },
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
        lowering.compilation.program.functions[function_of(instance)] = body::lower(&mut lowering, instance);
    }
    lowering.define_initializers();
    lowering.list_closure_identities();
    lowering.list_shape_identities();
    lowering.compilation
}

impl Lowering<'_> {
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
            let function = new_function(symbol, params, vec![layout.ty(instance.result)]);
            self.program().functions.push(Function { is_library: instance.body.is_library, ..function });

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
        let body = &self.facts.instances[id].body;
        let mut emitter = Emitter::new(Function { is_library: body.is_library, ..entry });
        let names = body.params.iter().map(|param| body.vars[*param].name.clone());
        for (param, name) in emitter.function.params.iter().zip([Some("closure".into())].into_iter().chain(names)) {
            emitter.function.vars[*param].name = name;
        }
        let target = &self.compilation.program.functions[callee];
        let given = operands(&emitter.function.params[emitter.function.params.len() - target.params.len()..]);
        let args = given.iter().zip(&target.params).map(|(arg, param)| emitter.coerce(*arg, target.vars[*param].ty));
        let args = args.collect();
        emitter.tail_call(Callee::Direct(callee), args, target.results[0]);
        self.program().functions.push(emitter.function)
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
                    self.compilation.intern(Static::Object(Header::BOX, vec![constant]))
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
            (emitter.function.is_initializer, emitter.origin) = (true, Origin::CALLER);
            for instance in instances {
                let ty = self.layout.ty(self.facts.instances[*instance].result);
                emitter.value(ty, Op::Call(Callee::Direct(function_of(*instance))), []);
            }
            emitter.end(Exit::Return(Operands::new()));
            self.program().functions.push(emitter.function);
        }
    }
}
