//! Copies out the part of a program that one object file needs, and drops the rest.

use modc_ir::{Encoding, Id, Shape};
use modc_low::{
    Exit, Function, FunctionId, Key, Linkage, Op, Operand, OriginId, Program, Slot, SlotId, Static, StaticId, Symbol,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::edit::{Edit, new_function};

/// The header or the word by which code knows a shape.
pub fn identity(shape: &Shape) -> u64 {
    match shape.encoding() {
        Encoding::Immediate(word) => word as u64,
        Encoding::Object(header) => header.0,
    }
}

/// What the exported symbols reach.
pub fn reachable(program: &Program) -> Program {
    let exported = |symbol: &Symbol| symbol.linkage == Linkage::Export;
    let functions = program.functions.ids().filter(|id| exported(&program.functions[*id].symbol));
    let slots = program.slots.ids().filter(|id| exported(&program.slots[*id].symbol));
    Extractor::new(program, &|symbol| symbol.linkage).run(
        functions.collect(),
        slots.collect(),
        &Identities::new(program),
    )
}

/// Splits a whole program into one program for each of `modules`, in that order.
pub fn split(program: &Program, modules: &[SmolStr]) -> Vec<Program> {
    let mut owned = FxHashMap::<&SmolStr, (Vec<FunctionId>, Vec<SlotId>)>::default();
    for (id, function) in program.functions.iter().filter(|(_, function)| !function.blocks.is_empty()) {
        owned.entry(&function.symbol.owner).or_default().0.push(id);
    }
    program.slots.iter().for_each(|(id, slot)| owned.entry(&slot.symbol.owner).or_default().1.push(id));
    let identities = Identities::new(program);
    let parts = modules.iter().map(|module| {
        // Sorted, and all exported, so that a part does not change with what other modules need from it.
        let (mut functions, mut slots) = owned.remove(module).unwrap_or_default();
        functions.sort_by_key(|id| &program.functions[*id].symbol.name);
        slots.sort_by_key(|id| &program.slots[*id].symbol.name);
        let linkage = |symbol: &Symbol| match symbol.linkage {
            Linkage::Local | Linkage::Export if symbol.owner == *module => Linkage::Export,
            _ => Linkage::Import,
        };
        Extractor { origins: Some(FxHashMap::default()), ..Extractor::new(program, &linkage) }.run(
            functions,
            slots,
            &identities,
        )
    });
    parts.collect()
}

/// A program's shapes and uses of identities, by identity.
struct Identities(FxHashMap<u64, (Vec<usize>, Vec<usize>)>);

impl Identities {
    fn new(program: &Program) -> Identities {
        let mut all = FxHashMap::<u64, (Vec<usize>, Vec<usize>)>::default();
        program
            .shapes
            .iter()
            .enumerate()
            .for_each(|(index, shape)| all.entry(identity(shape)).or_default().0.push(index));
        program
            .identity_uses
            .iter()
            .enumerate()
            .for_each(|(index, used)| all.entry(used.identity).or_default().1.push(index));
        Identities(all)
    }
}

/// Numbers the items of a table in the order in which they are first asked for.
struct Renumbering<T> {
    new: FxHashMap<Id<T>, Id<T>>,
    old: Vec<Id<T>>,
}

impl<T> Renumbering<T> {
    fn new() -> Renumbering<T> {
        Renumbering { new: FxHashMap::default(), old: Vec::new() }
    }

    fn get(&mut self, old: Id<T>) -> Id<T> {
        *self.new.entry(old).or_insert_with(|| {
            self.old.push(old);
            Id::new(self.old.len() - 1)
        })
    }
}

struct Extractor<'a> {
    from: &'a Program,
    linkage: &'a dyn Fn(&Symbol) -> Linkage,
    to: Program,
    functions: Renumbering<Function>,
    slots: Renumbering<Slot>,
    statics: FxHashMap<StaticId, StaticId>,
    /// Without it, the copy has all origins under their old numbers.
    origins: Option<FxHashMap<OriginId, OriginId>>,
    /// The headers and words that the copy holds.
    mentioned: FxHashSet<u64>,
}

impl<'a> Extractor<'a> {
    fn new(from: &'a Program, linkage: &'a dyn Fn(&Symbol) -> Linkage) -> Extractor<'a> {
        let (functions, slots) = (Renumbering::new(), Renumbering::new());
        Extractor {
            from,
            linkage,
            to: Program::default(),
            functions,
            slots,
            statics: FxHashMap::default(),
            origins: None,
            mentioned: FxHashSet::default(),
        }
    }

    fn run(mut self, functions: Vec<FunctionId>, slots: Vec<SlotId>, identities: &Identities) -> Program {
        functions.into_iter().for_each(|id| _ = self.functions.get(id));
        slots.into_iter().for_each(|id| _ = self.slots.get(id));
        loop {
            if let Some(old) = self.functions.old.get(self.to.functions.len()) {
                let function = self.function(&self.from.functions[*old]);
                self.to.functions.push(function);
            } else if let Some(old) = self.slots.old.get(self.to.slots.len()) {
                let slot = &self.from.slots[*old];
                let symbol = self.symbol(&slot.symbol);
                let constant =
                    slot.constant.filter(|_| symbol.linkage != Linkage::Import).map(|value| self.operand(value));
                self.to.slots.push(Slot { symbol, constant });
            } else {
                break;
            }
        }
        for (shapes, uses) in self.mentioned.iter().filter_map(|identity| identities.0.get(identity)) {
            self.to.shapes.extend(shapes.iter().map(|index| self.from.shapes[*index].clone()));
            self.to.identity_uses.extend(uses.iter().map(|index| self.from.identity_uses[*index]));
        }
        if self.origins.is_none() {
            self.to.origins.clone_from(&self.from.origins);
        }
        self.to.shapes.sort();
        self.to.identity_uses.sort();
        self.to
    }

    fn symbol(&self, symbol: &Symbol) -> Symbol {
        Symbol { linkage: (self.linkage)(symbol), ..symbol.clone() }
    }

    fn function(&mut self, old: &Function) -> Function {
        let symbol = self.symbol(&old.symbol);
        if symbol.linkage == Linkage::Import {
            return new_function(symbol, old.params.iter().map(|param| old.vars[*param].ty), old.results.clone());
        }
        let mut function = Function { symbol, ..old.clone() };
        function.each_callee_mut(|callee| *callee = self.functions.get(*callee));
        function.each_operand_mut(|operand| *operand = self.operand(*operand));
        for block in function.blocks.values_mut() {
            block.origins_mut().for_each(|origin| *origin = origin.id().map_or(*origin, |id| self.origin(id).into()));
            for stmt in &mut block.stmts {
                match &mut stmt.op {
                    Op::GetSlot(slot) | Op::SetSlot(slot) => *slot = self.slots.get(*slot),
                    Op::Alloc(header) | Op::AllocMutable(header) => _ = self.mentioned.insert(header.with_raw(0).0),
                    _ => {}
                }
            }
            if let Exit::Match { cases, .. } = &block.exit {
                self.mentioned.extend(cases.iter().filter_map(|(key, _)| match key {
                    Key::Word(word) => Some(*word as u64),
                    Key::Header(header) => Some(header.with_raw(0).0),
                    _ => None,
                }));
            }
        }
        function
    }

    fn origin(&mut self, id: OriginId) -> OriginId {
        self.origins.as_mut().map_or(id, |copies| self.to.origins.copy(&self.from.origins, id, copies))
    }

    fn operand(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Code(function) => Operand::Code(self.functions.get(function)),
            Operand::Place(id) => Operand::Place(self.origin(id)),
            Operand::Static(id) => Operand::Static(self.static_object(id)),
            Operand::Word(word) => {
                self.mentioned.insert(word as u64);
                operand
            }
            Operand::Var(_) | Operand::Machine(..) => operand,
        }
    }

    /// Copies a static after those that it names, without recursion, since a constant list is a long chain.
    fn static_object(&mut self, root: StaticId) -> StaticId {
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            if self.statics.contains_key(&id) {
                stack.pop();
                continue;
            }
            let copy = match &self.from.statics[id] {
                Static::Object(header, fields) => {
                    let before = stack.len();
                    stack.extend(fields.iter().filter_map(|field| match field {
                        Operand::Static(inner) if !self.statics.contains_key(inner) => Some(*inner),
                        _ => None,
                    }));
                    if stack.len() > before {
                        continue;
                    }
                    self.mentioned.insert(header.with_raw(0).0);
                    Static::Object(*header, fields.iter().map(|field| self.operand(*field)).collect())
                }
                string => string.clone(),
            };
            self.statics.insert(id, self.to.statics.push(copy));
        }
        self.statics[&root]
    }
}
