//! Translates the blocks and statements of one instance.

use modc_abi::origins::ExceptionPlace;
use modc_abi::places::{self, SourceId};
use modc_cfa::facts::{Facts, Instance, InstanceId, NodeId, Value};
use modc_ir::{self as core, Constant, Site};
use modc_low::{BlockId, Exit, Function, Op, Operand, Operands, Origin, Static, Ty, Vars};
use rustc_hash::FxHashMap;

use super::application::PendingFunction;
use super::lowering::{Lowering, function_of};
use crate::edit::{Edit, ZERO, int, operands};
use crate::emit::Emitter;
use crate::layout::Layout;

pub(super) struct Body<'a, 'l> {
    pub shared: &'l mut Lowering<'a>,
    pub facts: &'a Facts,
    pub layout: &'a Layout<'a>,
    pub instance: &'a Instance,
    source: SourceId,
    pub out: Emitter,
    /// The running closure, or zero if the function needs none.
    pub closure: Operand,
    /// What each Core variable became.
    values: Vec<Operand>,
    /// Where each Core block starts, once something leads there.
    blocks: Vec<Option<BlockId>>,
    /// For each Core variable: how often it is called, and whether it is used in any other way.
    pub uses: Vec<(u32, bool)>,
    /// The functions that are only called, and so were never made.
    pub pending: FxHashMap<core::Var, PendingFunction>,
}

pub(super) fn lower(shared: &mut Lowering<'_>, id: InstanceId) -> Function {
    let (facts, layout) = (shared.facts, shared.layout);
    let instance = &facts.instances[id];
    let out = Emitter::new(shared.compilation.program.functions[function_of(id)].clone());
    let (values, blocks) = (vec![ZERO; instance.body.vars.len()], vec![None; instance.body.blocks.len()]);
    let (uses, pending) = (count_uses(&instance.body), FxHashMap::default());
    let source = instance.body.source_id();
    let mut body = Body { shared, facts, layout, instance, source, out, closure: ZERO, values, blocks, uses, pending };
    body.enter();
    for (id, block) in instance.body.blocks.iter() {
        if let Some(start) = body.blocks[id.index()] {
            body.block(start, block);
        }
    }
    body.out.function
}

fn count_uses(function: &core::Function) -> Vec<(u32, bool)> {
    let mut uses = vec![(0, false); function.vars.len()];
    for block in function.blocks.values() {
        for stmt in &block.stmts {
            let is_call = matches!(stmt.op, core::Op::Apply(..));
            for (index, var) in stmt.op.operands().enumerate() {
                if is_call && index == 0 { uses[var.index()].0 += 1 } else { uses[var.index()].1 = true }
            }
        }
        block.exit.operands().iter().for_each(|var| uses[var.index()].1 = true);
    }
    uses
}

impl<'a> Body<'a, '_> {
    pub fn node(&self, var: core::Var) -> NodeId {
        self.instance.node(var)
    }

    pub fn is_dispatcher(&self) -> bool {
        self.facts.function(self.instance.function).is_dispatcher
    }

    /// That of an exception which the current statement raises.
    pub fn place(&self) -> Operand {
        self.out.origin.id().map_or(Operand::Word(ExceptionPlace::UNKNOWN.0), Operand::Place)
    }

    pub fn flow(&self, var: core::Var) -> &'a Value {
        &self.facts.values[self.node(var)]
    }

    pub fn ty(&self, var: core::Var) -> Ty {
        self.layout.ty(self.node(var))
    }

    pub fn get(&self, var: core::Var) -> Operand {
        self.values[var.index()]
    }

    pub fn get_as(&mut self, var: core::Var, ty: Ty) -> Operand {
        self.out.coerce(self.get(var), ty)
    }

    pub fn word(&mut self, var: core::Var) -> Operand {
        self.get_as(var, Ty::Value)
    }

    /// Gives a Core variable its value, in the form that its flow calls for.
    fn bind(&mut self, var: core::Var, operand: Operand) {
        let node = self.node(var);
        self.values[var.index()] = match self.shared.constant(node) {
            Some(constant) => constant,
            None => self.out.coerce(operand, self.layout.ty(node)),
        };
        if let Some(new) = self.get(var).as_var().filter(|new| self.out.function.vars[*new].name.is_none()) {
            self.out.function.vars[new].name = self.instance.body.vars[var].name.clone();
        }
    }

    /// Makes a statement whose result is what `node` holds, as a tagged word.
    pub fn read(&mut self, node: NodeId, op: Op, args: impl IntoIterator<Item = Operand>) -> Operand {
        let result = self.out.load_box(op, args, self.layout.ty(node));
        self.out.hint(result, self.layout.header(node));
        result
    }

    /// Emits each case in its block, and goes on with the value that they give, as a `ty`.
    pub fn join_cases<T>(
        &mut self,
        ty: Ty,
        cases: [(BlockId, T); 2],
        emit: impl Fn(&mut Self, T) -> Operand,
    ) -> Operand {
        let (join, joined) = self.out.new_join(ty);
        for (block, case) in cases {
            self.out.block = block;
            let value = emit(self, case);
            let value = self.out.coerce(value, ty);
            self.out.jump(join, value);
        }
        self.out.block = join;
        joined
    }

    fn enter(&mut self) {
        let mut params = operands(&self.out.function.params).into_iter();
        if self.layout.needs_closure(self.instance.frame) {
            self.closure = params.next().expect("the closure is the first parameter");
            self.out.hint(self.closure, self.layout.closure_header(self.instance.frame));
        }
        for (var, param) in self.instance.body.params.iter().zip(params) {
            self.out.hint(param, self.layout.header(self.node(*var)));
            self.bind(*var, param);
        }
        self.blocks[0] = Some(Function::ENTRY);
        self.out.function.blocks[Function::ENTRY].exit_origin = match self.is_dispatcher() {
            true => Origin::CALLER,
            false => self.shared.origin(places::Site { function: self.source, index: 0 }).into(),
        };
    }

    /// The block at which a Core block starts.
    pub fn start_of(&mut self, id: core::BlockId) -> BlockId {
        if let Some(start) = self.blocks[id.index()] {
            return start;
        }
        let block = &self.instance.body.blocks[id];
        let params: Vars = block
            .params
            .iter()
            .map(|var| self.out.function.new_var(self.layout.ty(self.instance.node(*var))))
            .collect();
        let handler = block.handler.map(|handler| self.landing_of(handler));
        let start = self.out.function.add_block(handler, params, Exit::Unreachable);
        // Until its first statement it has this origin, or else inlining could leave it with the caller's.
        self.out.function.blocks[start].exit_origin = self.out.origin;
        self.blocks[id.index()] = Some(start);
        start
    }

    /// A landing block is made right after its handler, and only jumps there.
    fn landing_of(&self, handler: core::BlockId) -> BlockId {
        BlockId::new(self.blocks[handler.index()].expect("a try precedes the blocks that it covers").index() + 1)
    }

    fn block(&mut self, start: BlockId, block: &'a core::Block) {
        let has_text = !self.is_dispatcher();
        (self.out.block, self.out.origin) = (start, self.out.function.blocks[start].exit_origin);
        for (var, param) in block.params.iter().zip(self.out.function.blocks[start].params.clone()) {
            self.out.hint(param.into(), self.layout.header(self.node(*var)));
            self.bind(*var, param.into());
        }
        for (index, stmt) in block.stmts.iter().enumerate() {
            if stmt.op.operands().any(|var| self.flow(var).is_empty()) {
                return;
            }
            self.out.place = Site::place_in(&self.instance.body.name, stmt.var);
            if has_text {
                let site = places::Site { function: self.source, index: stmt.var.index() as u32 + 1 };
                self.out.origin = self.shared.origin(site).into();
            }
            let Some(result) = self.statement(stmt, block.is_tail_call(index)) else { return };
            if self.flow(stmt.var).is_empty() {
                return;
            }
            if !self.pending.contains_key(&stmt.var) {
                self.bind(stmt.var, result);
            }
        }
        if !block.exit.operands().iter().any(|var| self.flow(*var).is_empty()) {
            self.exit(&block.exit);
        }
    }

    /// Gives `None` if the statement ends its block.
    fn statement(&mut self, stmt: &'a core::Stmt, is_tail: bool) -> Option<Operand> {
        let (var, node) = (stmt.var, self.node(stmt.var));
        Some(match &stmt.op {
            core::Op::Constant(constant) => self.constant(constant),
            core::Op::Global(name) => match self.facts.made(node) {
                [function] => self.make(*function, &[]),
                _ => {
                    let slot = self.shared.slot(name);
                    self.read(node, Op::GetSlot(slot), [])
                }
            },
            core::Op::SetGlobal(name, value) => {
                let global = &self.facts.globals[name];
                let is_function = self.facts.is_alias(name);
                if (global.published || self.shared.read.contains(name))
                    && !is_function
                    && self.layout.known(global.node).is_none()
                {
                    let (slot, value) = (self.shared.slot(name), self.word(*value));
                    self.out.effect(Op::SetSlot(slot), [value]);
                }
                ZERO
            }
            core::Op::Closure(_, parts) | core::Op::Make(_, parts) => {
                let parts: Operands = parts.iter().map(|part| self.get(*part)).collect();
                match self.facts.made(node) {
                    [object] => self.make(*object, &parts),
                    _ => self.atom(&stmt.op),
                }
            }
            core::Op::Sibling(_) => self.sibling(var),
            core::Op::Captured(index) => self.captured(*index as usize),
            core::Op::Apply(callee, args) => return self.apply(var, *callee, args, is_tail),
            core::Op::List(items) => self.list(node, items),
            core::Op::Field(holder, shape, index) => self.field(var, *holder, shape, *index as usize),
            core::Op::SetField(holder, shape, index, value) => self.set_field(*holder, shape, *index as usize, *value),
            core::Op::Select(record, name) => self.select(node, *record, name),
            core::Op::Replace(record, name, value) => self.replace(node, *record, name, *value),
            core::Op::Prim(prim, args) => self.prim(var, *prim, args),
            core::Op::Raise(value) | core::Op::Reraise(value, _) => {
                let place = if let core::Op::Reraise(_, place) = stmt.op { self.get(place) } else { self.place() };
                let value = self.word(*value);
                self.out.end(Exit::Raise([value, place]));
                return None;
            }
        })
    }

    pub fn constant(&mut self, constant: &Constant) -> Operand {
        match constant {
            Constant::Int(n) => int(*n),
            Constant::Machine(ty, bits) => Operand::Machine(*ty, *bits),
            Constant::Bool(truth) => Operand::Word(modc_abi::value::boolean(*truth)),
            Constant::String(bytes) => self.shared.compilation.intern(Static::String(bytes.clone())),
        }
    }

    fn exit(&mut self, exit: &'a core::Exit) {
        match exit {
            core::Exit::Return(value) => self.out.give_back(self.get(*value)),
            core::Exit::Jump(target, args) => {
                let params = &self.instance.body.blocks[*target].params;
                let args = args.iter().zip(params).map(|(arg, param)| self.get_as(*arg, self.ty(*param))).collect();
                let target = self.start_of(*target);
                self.out.end(Exit::Jump(target, args));
            }
            core::Exit::Switch { value, cases, default } => self.switch(*value, cases, *default),
            core::Exit::Try { body, handler } => {
                let handler = self.start_of(*handler);
                let params: Vars =
                    [Ty::Value, Ty::Scalar].into_iter().map(|ty| self.out.function.new_var(ty)).collect();
                let forward = Exit::Jump(handler, operands(&params));
                let landing = self.out.function.add_block(self.out.function.blocks[handler].handler, params, forward);
                let body = self.start_of(*body);
                self.out.end(Exit::Try { body, landing });
            }
            core::Exit::Unreachable => {}
        }
    }
}
