//! Builds a module from lexically scoped code.

mod callback;
mod checked;
mod close;
mod draft;
mod number;
mod relay;
mod tidy;

use modc_abi::value::{MAX_ARITY, MAX_FIELDS};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use crate::{
    Block, BlockId, Constant, Exit, Module, Name, Op, Position, Promise, Role, Shape, SourceMap, Stmt, Test, Var,
};
pub use callback::Callback;
pub(crate) use close::MAX_CAPTURES;
pub use close::TooLarge;
use draft::{Draft, DraftOrigin, Drafts, Variable};

/// Functions nested deeper than this take their paths from an ancestor, so that paths stay short.
const MAX_PATH_DEPTH: u32 = 16;

/// Builds one [`Module`].
///
/// Code goes to the end of the *current block* of the innermost open function. A nested function simply uses the
/// variables of those around it. [`finish`](Builder::finish) works out the captures, finds the tail calls, drops
/// what cannot be reached and numbers everything afresh, so a [`Var`] from here means nothing in the result.
///
/// Misuse, such as emitting while no function is open, panics or gives a module that [`verify`](crate::verify)
/// refuses.
///
/// ```
/// use modc_ir::{Arith, Builder, Op, Operands, Prim};
///
/// // fun adder n = fn x => x + n
/// let mut b = Builder::new("Main");
/// let adder = b.fresh_name("adder");
/// let n = b.begin_top_level(adder.clone(), 1)[0];
/// let (lambda, params) = b.begin_lambda(None, 1);
/// let sum = b.emit(Op::Prim(Prim::Arith(Arith::Add, Operands::Any), vec![params[0], n]));
/// b.end(sum);
/// b.end(lambda);
/// b.export(adder);
///
/// let (module, _places) = b.finish()?;
/// assert_eq!(module.functions[1].name.path(), "adder/fn1");
/// assert_eq!(module.functions[1].captures, 1);
/// # Ok::<(), modc_ir::TooLarge>(())
/// ```
pub struct Builder {
    module: Module,
    drafts: Drafts,
    /// The functions that have begun and not ended, innermost last.
    open: Vec<Open>,
    position: Position,
    written: Option<(Name, Position)>,
    /// Of the functions that are not nested.
    is_typed: bool,
    /// How often each path was asked for.
    paths: FxHashMap<SmolStr, u32>,
    too_large: Option<TooLarge>,
}

struct Open {
    draft: usize,
    /// There is none after an exit.
    block: Option<BlockId>,
    handler: Option<BlockId>,
    /// If this function only takes the parameters that the one around it has no room for: its closure.
    overflow: Option<Var>,
}

/// A block of the function that was open when it was made. Jumps must not form a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(BlockId);

/// Where control goes when the body of a [`try`](Builder::begin_try) raises.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    pub label: Label,
    /// What was raised.
    pub value: Var,
    /// Where it was raised, for [`Op::Reraise`].
    pub place: Var,
}

/// The module.
impl Builder {
    pub fn new(module: impl Into<SmolStr>) -> Builder {
        Builder {
            module: Module {
                name: module.into(),
                functions: Vec::new(),
                values: Vec::new(),
                exports: Vec::new(),
                control: crate::Control::NONE,
                is_library: false,
            },
            drafts: Drafts::default(),
            open: Vec::new(),
            position: Position { line: 1, column: 1 },
            written: None,
            is_typed: false,
            paths: FxHashMap::default(),
            too_large: None,
        }
    }

    /// For a module whose functions [are typed](crate::Function::is_typed).
    pub fn typed(mut self) -> Builder {
        self.is_typed = true;
        self
    }

    /// Has [`finish`](Builder::finish) neither merge blocks nor thread jumps, so that Core which is built again stays as
    /// it was.
    pub fn keep_blocks(&mut self) {
        self.drafts.keeps_blocks = true;
    }

    /// Says whether the innermost open function is typed, before it has any code. Those nested in it follow it.
    pub fn set_typed(&mut self, is_typed: bool) {
        let draft = self.innermost().draft;
        self.drafts.functions[draft].is_typed = is_typed;
    }

    /// Sets the source position of the functions and statements that follow.
    pub fn at(&mut self, position: Position) {
        self.position = position;
    }

    /// Says that what follows is written in another file, and where. The name has that file's module and its path.
    pub fn written_at(&mut self, place: Option<(Name, Position)>) {
        self.written = place;
    }

    /// A new name for a function, a value or a data type. Its path is `label`, after the path of the open function
    /// if there is one, and with an ordinal if that is taken.
    pub fn fresh_name(&mut self, label: &str) -> Name {
        let wanted = match self.open.last() {
            Some(open) => format_smolstr!("{}/{label}", self.drafts.stem(open.draft).name.path()),
            None => label.into(),
        };
        let mut path = wanted.clone();
        while self.paths.contains_key(&path) {
            let count = self.paths.entry(wanted.clone()).or_default();
            *count += 1;
            path = format_smolstr!("{wanted}#{count}");
        }
        self.paths.insert(path.clone(), 1);
        Name::new(self.module.name.clone(), path)
    }

    /// Takes a name of this module as it is, unless it has been given out.
    pub fn reserve(&mut self, name: &Name) -> bool {
        let is_new = !self.paths.contains_key(name.path());
        self.paths.entry(name.path().clone()).or_insert(1);
        is_new
    }

    /// Lets other modules name a top-level function or value.
    pub fn export(&mut self, name: Name) {
        self.module.exports.push(name);
    }

    /// Converts closures, and gives the module with the places of its code.
    pub fn finish(mut self) -> Result<(Module, SourceMap), TooLarge> {
        assert!(self.open.is_empty(), "every function must end before the module does");
        if let Some(error) = self.too_large {
            return Err(error);
        }
        self.module.exports.sort();
        self.module.exports.dedup();
        let (functions, places) = close::convert(self.drafts)?;
        Ok((Module { functions, ..self.module }, places))
    }
}

/// Functions. Each `begin_` opens one, until the matching [`end`](Builder::end), and gives its parameters.
/// There may be any number of those from one up: past [`MAX_ARITY`] the function is curried.
impl Builder {
    /// Begins code that runs once, after the initializers begun before it.
    pub fn begin_initializer(&mut self, name: Name) {
        let draft = self.add_draft(name, Role::Initializer);
        self.open_draft(draft, 0, None);
    }

    /// Begins a function that [`Op::Global`] reaches from anywhere. It sees no variable but its own.
    pub fn begin_top_level(&mut self, name: Name, arity: usize) -> Vec<Var> {
        let draft = self.add_draft(name, Role::TopLevel);
        self.begin(draft, arity)
    }

    /// Begins a nested function, and also gives the variable that holds it.
    pub fn begin_lambda(&mut self, label: Option<&str>, arity: usize) -> (Var, Vec<Var>) {
        let text = label.map_or_else(|| self.anonymous_label(), SmolStr::new);
        let (draft, function) = (self.drafts.functions.len(), self.declare_group([text.as_str()])[0]);
        self.drafts.functions[draft].is_anonymous = label.is_none();
        (function, self.begin_member(function, arity))
    }

    /// Declares nested functions that may call each other, and gives the variables that hold them.
    /// Define each with [`begin_member`](Builder::begin_member), from the variables that exist now.
    pub fn declare_group<'a>(&mut self, labels: impl IntoIterator<Item = &'a str>) -> Vec<Var> {
        let first = self.drafts.functions.len();
        let mut vars = Vec::new();
        for label in labels {
            let name = self.fresh_name(label);
            let draft = self.add_draft(name.clone(), Role::Nested { group: name });
            let var = self.add_var(DraftOrigin::Function(draft));
            self.drafts.functions[draft].var = Some(var);
            vars.push(var);
        }
        if let Some(&var) = vars.first() {
            let leader = &mut self.drafts.functions[first];
            leader.group_size = vars.len();
            let op = Op::Closure(leader.name.clone(), Vec::new());
            self.current().stmts.push(Stmt { var, op });
        }
        vars
    }

    /// Begins a function that [`declare_group`](Builder::declare_group) gave.
    pub fn begin_member(&mut self, function: Var, arity: usize) -> Vec<Var> {
        let DraftOrigin::Function(draft) = self.drafts.vars[function.index()].origin else {
            panic!("the variable does not come from `declare_group`");
        };
        self.begin(draft, arity)
    }

    /// Gives the innermost open function a hash of its type.
    pub fn set_type(&mut self, digest: u32) {
        let draft = self.innermost().draft;
        self.drafts.functions[draft].type_digest = Some(digest);
    }

    /// Says that nobody wrote the innermost open function, which only lets a name be passed as a value. It gets no
    /// lines for debuggers, so a clone that inlines it can still be shared between modules.
    pub fn set_stand_in(&mut self) {
        let draft = self.innermost().draft;
        self.drafts.functions[draft].is_stand_in = true;
    }

    /// Says that the innermost open function [is anonymous](crate::Function::is_anonymous), whatever its label.
    pub fn set_anonymous(&mut self) {
        let draft = self.innermost().draft;
        self.drafts.functions[draft].is_anonymous = true;
    }

    /// Returns `result` from the innermost open function, and ends it.
    pub fn end(&mut self, mut result: Var) {
        loop {
            self.exit(Exit::Return(result));
            match self.open.pop().and_then(|open| open.overflow) {
                Some(closure) => result = closure,
                None => return,
            }
        }
    }

    fn begin(&mut self, draft: usize, arity: usize) -> Vec<Var> {
        assert!(arity > 0, "a function has at least one parameter");
        let mut params = self.open_draft(draft, arity.min(MAX_ARITY), None);
        while params.len() < arity {
            let (draft, closure) = (self.drafts.functions.len(), self.declare_group(["rest"])[0]);
            params.extend(self.open_draft(draft, (arity - params.len()).min(MAX_ARITY), Some(closure)));
        }
        params
    }

    fn open_draft(&mut self, draft: usize, arity: usize, overflow: Option<Var>) -> Vec<Var> {
        self.open.push(Open { draft, block: None, handler: None, overflow });
        let entry = self.label();
        self.enter(entry);
        let params: Vec<Var> = (0..arity).map(|_| self.add_var(DraftOrigin::Computed)).collect();
        let draft = &mut self.drafts.functions[draft];
        (draft.start, draft.written, draft.params) = (self.position, self.written.clone(), params.clone());
        params
    }

    fn add_draft(&mut self, name: Name, role: Role) -> usize {
        let index = self.drafts.functions.len();
        let mut draft = Draft::new(name, role, index, self.is_typed);
        if let (Some(open), Role::Nested { .. }) = (self.open.last(), &draft.role) {
            let parent = &self.drafts.functions[open.draft];
            (draft.depth, draft.is_typed) = (parent.depth + 1, parent.is_typed);
            if draft.depth > MAX_PATH_DEPTH {
                draft.stem = parent.stem;
            }
        }
        self.drafts.functions.push(draft);
        index
    }

    fn anonymous_label(&mut self) -> SmolStr {
        let draft = self.innermost().draft;
        let stem = self.drafts.functions[draft].stem;
        let count = &mut self.drafts.functions[stem].lambdas;
        *count += 1;
        format_smolstr!("fn{count}")
    }

    fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("no function is open")
    }
}

/// Statements.
impl Builder {
    /// Appends an operation, and gives its result. [`Op::SetGlobal`] also declares its value, and a raise ends the
    /// block. The builder itself makes [`Op::Closure`], [`Op::Sibling`] and [`Op::Captured`].
    pub fn emit(&mut self, op: Op) -> Var {
        let origin = match &op {
            Op::Closure(..) | Op::Sibling(_) | Op::Captured(_) => panic!("closures are made by the builder"),
            Op::Constant(_) | Op::Global(_) => DraftOrigin::Constant(op.clone()),
            Op::Make(_, fields) if fields.is_empty() => DraftOrigin::Constant(op.clone()),
            _ => DraftOrigin::Computed,
        };
        match &op {
            Op::SetGlobal(name, _) => self.module.values.push(name.clone()),
            Op::Make(shape, _) => self.check_size(shape),
            Op::Field(holder, shape, _) => self.note_use(*holder, Some(shape)),
            Op::Apply(callee, _) => self.note_use(*callee, None),
            _ => {}
        }
        op.operands().for_each(|var| self.drafts.vars[var.index()].uses += 1);
        let (var, raises) = (self.add_var(origin), matches!(op, Op::Raise(_) | Op::Reraise(..)));
        self.drafts.vars[var.index()].machine = match op {
            Op::Constant(Constant::Machine(ty, _)) => Some(ty),
            Op::Prim(prim, _) => prim.machine_result(),
            _ => None,
        };
        self.current().stmts.push(Stmt { var, op });
        if raises {
            self.exit(Exit::Unreachable);
        }
        var
    }

    pub fn constant(&mut self, constant: Constant) -> Var {
        self.emit(Op::Constant(constant))
    }

    pub fn unit(&mut self) -> Var {
        self.emit(Op::Make(Shape::UNIT, Vec::new()))
    }

    /// Gives a variable the name that it has in the source, unless it has one already.
    pub fn name(&mut self, var: Var, name: &SmolStr) {
        self.drafts.vars[var.index()].name.get_or_insert_with(|| name.clone());
    }

    /// Makes a promise that holds wherever the variable is in scope. Of two, the one that says more stays.
    pub fn promise(&mut self, var: Var, promise: Promise) {
        let held = &mut self.drafts.vars[var.index()].promise;
        *held = (*held).max(Some(promise));
    }

    /// A typed variable has one type on every path, so a use as anything but a machine value says that it is none.
    fn note_use(&mut self, var: Var, shape: Option<&Shape>) {
        let draft = self.innermost().draft;
        if self.drafts.functions[draft].is_typed {
            self.promise(var, if matches!(shape, Some(Shape::Tuple(_))) { Promise::Tuple } else { Promise::Other });
        }
    }

    fn add_var(&mut self, origin: DraftOrigin) -> Var {
        let owner = self.innermost().draft;
        let written = self.written.as_ref().map_or(self.position, |(_, position)| *position);
        self.drafts.vars.push(Variable::new(owner, origin, self.position, written));
        Var::new(self.drafts.vars.len() - 1)
    }

    fn check_size(&mut self, shape: &Shape) {
        if shape.fields() > MAX_FIELDS && self.too_large.is_none() {
            let message = format!("this has {} fields, but the limit is {MAX_FIELDS}", shape.fields());
            self.too_large = Some(TooLarge { position: self.position, message });
        }
    }
}

/// Control flow. What is emitted after an exit and before the next [`enter`](Builder::enter) is dropped.
impl Builder {
    /// A new block without parameters, inside the same `try` as the current one.
    pub fn label(&mut self) -> Label {
        self.join(0).0
    }

    /// Like [`label`](Builder::label), with parameters.
    pub fn join(&mut self, params: usize) -> (Label, Vec<Var>) {
        let params: Vec<Var> = (0..params).map(|_| self.add_var(DraftOrigin::Computed)).collect();
        let Open { draft, handler, .. } = *self.innermost();
        let block = Block { params: params.clone(), stmts: Vec::new(), exit: Exit::Unreachable, handler };
        (Label(self.drafts.functions[draft].blocks.push(block)), params)
    }

    /// Makes a block the current one.
    pub fn enter(&mut self, label: Label) {
        let draft = self.innermost().draft;
        let handler = self.drafts.functions[draft].blocks[label.0].handler;
        let open = self.innermost();
        (open.block, open.handler) = (Some(label.0), handler);
    }

    pub fn jump(&mut self, target: Label, args: &[Var]) {
        self.exit(Exit::Jump(target.0, args.to_vec()));
    }

    /// Returns from the innermost open function, which may have more blocks.
    pub fn give(&mut self, result: Var) {
        self.exit(Exit::Return(result));
    }

    /// Promises that control never comes to the end of the current block.
    pub fn unreachable(&mut self) {
        self.exit(Exit::Unreachable);
    }

    /// Branches on a value that is known to be a boolean.
    pub fn branch(&mut self, condition: Var, yes: Label, no: Label) {
        let case = |truth, label| (Test::Constant(Constant::Bool(truth)), label);
        self.switch(condition, vec![case(true, yes), case(false, no)], None);
    }

    /// Ends the block with an [`Exit::Switch`]. The targets have no parameters, but may be shared.
    pub fn switch(&mut self, value: Var, cases: Vec<(Test, Label)>, default: Option<Label>) {
        for (test, _) in &cases {
            match test {
                Test::Shape(shape) => {
                    self.check_size(shape);
                    self.note_use(value, Some(shape));
                }
                Test::Constant(Constant::Machine(..)) | Test::Kind(_) | Test::HasField(_) => {}
                Test::Constant(_) => self.note_use(value, None),
            }
        }
        let cases = cases.into_iter().map(|(test, label)| (test, label.0)).collect();
        self.exit(Exit::Switch { value, cases, default: default.map(|label| label.0) });
    }

    /// Enters the body of a `try`. It lasts until a jump to a label that was made before this call.
    pub fn begin_try(&mut self) -> Handler {
        let (label, params) = self.join(2);
        let body = self.label();
        let draft = self.innermost().draft;
        self.drafts.functions[draft].blocks[body.0].handler = Some(label.0);
        self.exit(Exit::Try { body: body.0, handler: label.0 });
        self.enter(body);
        Handler { label, value: params[0], place: params[1] }
    }

    fn exit(&mut self, exit: Exit) {
        exit.operands().iter().for_each(|var| self.drafts.vars[var.index()].uses += 1);
        self.current().exit = exit;
        self.innermost().block = None;
    }

    fn current(&mut self) -> &mut Block {
        let block = self.innermost().block.unwrap_or_else(|| self.label().0);
        let open = self.innermost();
        open.block = Some(block);
        let draft = open.draft;
        &mut self.drafts.functions[draft].blocks[block]
    }
}
