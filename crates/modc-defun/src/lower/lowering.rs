//! What the functions of one program share while they are lowered: its symbols, slots and constants.

use std::collections::BTreeSet;

use modc_abi::places::Site;
use modc_cfa::effects::Capturing;
use modc_cfa::facts::{self, CallTarget, Escape, Facts, InstanceId, NodeId, ObjectId, ObjectKind, Signature};
use modc_ir::{Name, Shape};
use modc_low::{
    Derivation, Function, FunctionId, Key, Linkage, Operand, OriginId, Program, Slot, SlotId, Static, Symbol, Ty,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::Options;
use crate::compilation::Compilation;
use crate::edit::{ZERO, new_function};
use crate::layout::{Known, Layout};
use crate::support::{generic_function, partial_symbol};

/// What the functions of one program share while they are made.
pub(super) struct Lowering<'a> {
    pub facts: &'a Facts,
    pub layout: &'a Layout<'a>,
    pub options: &'a Options,
    pub capturing: Capturing<'a>,
    pub compilation: Compilation,
    /// The generic copies that this program defines or imports.
    pub entries: FxHashMap<facts::FunctionId, FunctionId>,
    /// The imported entries that take and give machine values unboxed.
    pub unboxed_entries: FxHashMap<facts::FunctionId, FunctionId>,
    pub helpers: FxHashMap<SmolStr, FunctionId>,
    pub slots: FxHashMap<Name, SlotId>,
    /// The top-level values that some instance reads.
    pub read: FxHashSet<&'a Name>,
    pub shapes: BTreeSet<Shape>,
    /// Whether some instance sets the rounding mode.
    pub sets_rounding: bool,
    pub dispatchers: Dispatchers,
    /// All copies of a statement have one origin, so that copies of a raise are equal and can merge.
    pub origins: FxHashMap<Site, OriginId>,
}

/// Instances come first among the functions, in order.
pub(super) fn function_of(instance: InstanceId) -> FunctionId {
    FunctionId::new(instance.index())
}

/// A name as objects share it. `B.c` of the module `A` must not be taken for `c` of the module `A.B`.
pub(super) fn link_name(name: &Name) -> SmolStr {
    let separator = if name.path().contains('.') { "::" } else { "." };
    format_smolstr!("{}{separator}{}", name.module(), name.path())
}

/// The second entry of a generic copy. Like the first, it takes a closure before its arguments.
pub(super) fn unboxed_function(name: &Name, linkage: Linkage, owner: SmolStr, signature: &Signature) -> Function {
    let symbol = Symbol { name: format_smolstr!("{}$unboxed", link_name(name)), linkage, owner };
    let params = [Ty::Value].into_iter().chain(signature.params.iter().map(|ty| Ty::from(*ty)));
    new_function(symbol, params, vec![signature.result.into()])
}

impl Lowering<'_> {
    pub(super) fn program(&mut self) -> &mut Program {
        &mut self.compilation.program
    }

    pub(super) fn origin(&mut self, site: Site) -> OriginId {
        *self.origins.entry(site).or_insert_with(|| self.compilation.program.origins.add(Derivation::Written(site)))
    }

    fn is_own(&self, name: &Name) -> bool {
        self.facts.modules.len() > 1 || self.facts.modules.iter().any(|module| module.name == *name.module())
    }

    /// What a direct call of an opaque function goes to.
    pub(super) fn direct_entry(&mut self, function: facts::FunctionId) -> FunctionId {
        let info = self.facts.function(function);
        let Some(signature) = &info.unboxed else { return self.entry(function) };
        *self.unboxed_entries.entry(function).or_insert_with(|| {
            let import = unboxed_function(&info.name, Linkage::Import, info.name.module().clone(), signature);
            self.compilation.program.functions.push(import)
        })
    }

    pub(super) fn entry(&mut self, function: facts::FunctionId) -> FunctionId {
        *self.entries.entry(function).or_insert_with(|| {
            let info = self.facts.function(function);
            let (name, owner) = (link_name(&info.name), info.name.module().clone());
            self.compilation
                .program
                .functions
                .push(generic_function(Symbol { name, linkage: Linkage::Import, owner }, info.arity))
        })
    }

    /// One of the functions in [`crate::support`].
    pub(super) fn helper(&mut self, name: SmolStr, arity: usize) -> FunctionId {
        *self.helpers.entry(name.clone()).or_insert_with(|| {
            let symbol = Symbol { name, linkage: Linkage::Import, owner: SmolStr::default() };
            self.compilation.program.functions.push(generic_function(symbol, arity))
        })
    }

    /// What a function object holds in its first word, if it has one for that.
    pub(super) fn code_of(&mut self, id: ObjectId) -> Operand {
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
    pub(super) fn constant(&mut self, node: NodeId) -> Option<Operand> {
        Some(match self.layout.known(node)? {
            Known::Constant(constant) => constant,
            Known::Closure(object) => self.static_closure(object),
        })
    }

    pub(super) fn static_closure(&mut self, object: ObjectId) -> Operand {
        let Key::Header(header) = self.layout.key(object) else { unreachable!("it is not an immediate") };
        let fields = (0..header.fields()).map(|_| self.code_of(object)).collect();
        self.compilation.intern(Static::Object(header, fields))
    }

    pub(super) fn slot(&mut self, name: &Name) -> SlotId {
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
}

#[derive(Default)]
pub(super) struct Dispatchers {
    /// By module.
    pub in_place: FxHashMap<SmolStr, usize>,
    pub made: FxHashMap<Choice, FunctionId>,
}

/// All that a dispatcher's code depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub owner: SmolStr,
    pub targets: Vec<(ObjectId, CallTarget)>,
    pub is_unknown: bool,
    pub params: Vec<Ty>,
    pub result: Ty,
}
