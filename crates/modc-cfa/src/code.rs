//! The functions that an analysis knows: those of its own modules, and those that it has read from summaries.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use modc_ir::{Function, Id, Machine, Module, Name, Op, Promise, Role, Table, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::behaviour::Behaviour;
use crate::copying::CopyInfo;

pub type FunctionId = Id<FunctionInfo>;

/// The machine types, where they have any, of a function's parameters and of its result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signature {
    pub params: Vec<Option<Machine>>,
    pub result: Option<Machine>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct FunctionInfo {
    pub name: Name,
    pub arity: usize,
    /// `None` for an opaque import.
    #[serde(skip)]
    pub body: Option<Arc<Function>>,
    /// Whether another module's object holds its generic copy.
    pub has_imported_entry: bool,
    /// That of an opaque import's second entry, which takes and gives machine values unboxed.
    pub unboxed: Option<Signature>,
    /// Whether the solver made it, to call the members of a class. It has no place in the source.
    pub is_dispatcher: bool,
    /// What an opaque import does.
    pub(crate) behaviour: Option<Arc<Behaviour>>,
    pub(crate) copy_info: CopyInfo,
    /// Whether its `CopyInfo` depends on a hole. Until linking it then has only its component and its local calls.
    pub(crate) waits: bool,
}

impl FunctionInfo {
    pub(crate) fn takes_only_scalars(&self) -> bool {
        let is_scalar = |body: &Function, param: Var| matches!(body.vars[param].promise, Some(Promise::Kind(_)));
        self.body.as_ref().is_some_and(|body| body.params.iter().all(|param| is_scalar(body, *param)))
    }

    pub(crate) fn is_nested(&self) -> bool {
        self.body.as_ref().is_some_and(|body| matches!(body.role, Role::Nested { .. }))
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct KnownCode {
    /// Those of the modules under analysis come first.
    pub functions: Table<FunctionInfo>,
    own: usize,
    /// How many imported functions have their [`CopyInfo`].
    decided: usize,
    /// Aliases are here too.
    by_name: FxHashMap<Name, FunctionId>,
    /// Until linking, the names that may be functions or values: those of imports, and their aliases.
    pub holes: FxHashSet<Name>,
}

impl KnownCode {
    pub fn new(modules: &[Module]) -> KnownCode {
        let mut code = KnownCode::default();
        for function in modules.iter().flat_map(|module| &module.functions) {
            code.add_body(function.clone(), CopyInfo::default(), false);
        }
        code.own = code.functions.len();
        code.functions.values_mut().for_each(|function| function.waits = true);
        code
    }

    pub fn add_body(&mut self, body: Arc<Function>, copy_info: CopyInfo, has_imported_entry: bool) -> FunctionId {
        let id = self.add(body.name.clone(), body.params.len());
        let info = &mut self.functions[id];
        (info.body, info.copy_info, info.has_imported_entry) = (Some(body), copy_info, has_imported_entry);
        id
    }

    pub fn add_opaque(&mut self, name: Name, arity: usize, behaviour: Behaviour, unboxed: Option<Signature>) {
        let id = self.add(name, arity);
        (self.functions[id].behaviour, self.functions[id].unboxed) = (Some(behaviour.into()), unboxed);
    }

    pub fn add_dispatcher(&mut self, body: Function) -> FunctionId {
        let id = self.add_body(body.into(), CopyInfo::default(), false);
        self.functions[id].is_dispatcher = true;
        id
    }

    fn add(&mut self, name: Name, arity: usize) -> FunctionId {
        let id = self.functions.push(FunctionInfo {
            name: name.clone(),
            arity,
            body: None,
            has_imported_entry: true,
            unboxed: None,
            is_dispatcher: false,
            behaviour: None,
            copy_info: CopyInfo::default(),
            waits: false,
        });
        self.by_name.insert(name, id);
        id
    }

    pub fn add_alias(&mut self, name: Name, function: FunctionId) {
        self.by_name.insert(name, function);
    }

    pub fn function_named(&self, name: &Name) -> Option<FunctionId> {
        self.by_name.get(name).copied()
    }

    /// The body of a function that is not opaque.
    pub fn body(&self, id: FunctionId) -> &Arc<Function> {
        self.functions[id].body.as_ref().expect("opaque functions are not analysed")
    }

    pub fn is_own(&self, id: FunctionId) -> bool {
        id.index() < self.own
    }

    pub fn own_functions(&self) -> Vec<FunctionId> {
        self.functions.ids().take(self.own).collect()
    }

    /// The functions that have no `CopyInfo` yet.
    pub fn waiting(&self) -> Vec<FunctionId> {
        self.functions.ids().take(self.own).filter(|id| self.functions[*id].waits).collect()
    }

    /// The indices of the functions that were imported since this was last asked.
    pub fn newly_imported(&mut self) -> Range<usize> {
        self.own + std::mem::replace(&mut self.decided, self.functions.len() - self.own)..self.functions.len()
    }

    /// Makes `val f = g` another name for the top-level function `g`, so that each use of `f` can be split.
    pub fn resolve_aliases(&mut self) {
        for id in self.waiting() {
            let body = self.body(id).clone();
            if body.role != Role::Initializer || body.blocks.len() != 1 {
                continue;
            }
            let mut ops = body.ops();
            if let (Some(Op::Global(target)), Some(Op::SetGlobal(name, var))) = (ops.next(), ops.next())
                && body.blocks.values().all(|block| block.stmts[0].var == *var)
            {
                if let Some(function) = self.function_named(target) {
                    self.add_alias(name.clone(), function);
                } else if self.holes.contains(target) {
                    self.holes.insert(name.clone());
                }
            }
        }
    }
}

/// What an instance has between being decoded and getting its function's body.
pub(crate) fn no_body() -> Arc<Function> {
    static NONE: LazyLock<Arc<Function>> = LazyLock::new(|| {
        let (name, role, vars, blocks) = (Name::new("", ""), Role::TopLevel, Table::default(), Table::default());
        Function {
            name,
            role,
            captures: 0,
            params: Vec::new(),
            type_digest: None,
            is_typed: false,
            is_stand_in: false,
            is_anonymous: false,
            is_library: false,
            vars,
            blocks,
        }
        .into()
    });
    NONE.clone()
}
