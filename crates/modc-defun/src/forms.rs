//! Infers what parameters and results always are, from all that is passed to them.

use modc_abi::value::Header;
use modc_ir::Table;
use modc_low::{Exit, Function, Operand, Static, Ty, Var};

/// What all the values of a variable have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub constant: Option<Operand>,
    pub is_scalar: bool,
    pub header: Option<Header>,
}

impl Form {
    /// What a variable's own declaration says, or what a constant is.
    pub fn of(operand: Operand, function: &Function, statics: &Table<Static>) -> Form {
        let header = match operand {
            Operand::Var(var) => function.vars[var].header,
            Operand::Static(id) => Some(statics[id].header()),
            _ => None,
        };
        let constant = operand.as_var().is_none().then_some(operand);
        Form { constant, is_scalar: function.type_of(operand) == Ty::Scalar, header }
    }

    fn join(self, other: Form) -> Form {
        Form {
            constant: self.constant.filter(|_| self.constant == other.constant),
            is_scalar: self.is_scalar && other.is_scalar,
            header: self.header.filter(|_| self.header == other.header),
        }
    }

    /// Adds what is known for other reasons.
    fn with(self, declared: Form) -> Form {
        Form { is_scalar: self.is_scalar || declared.is_scalar, header: declared.header.or(self.header), ..self }
    }

    /// Writes this into a variable's declaration. Gives whether that changed.
    pub fn declare(self, function: &mut Function, var: Var) -> bool {
        let info = &mut function.vars[var];
        let ty = if self.is_scalar && info.ty == Ty::Value { Ty::Scalar } else { info.ty };
        let changed = (ty, self.header) != (info.ty, info.header);
        (info.ty, info.header) = (ty, self.header);
        changed
    }
}

/// Nodes that take their values from constants, other variables and each other.
pub struct Inference {
    /// `None` while nothing has arrived.
    pub forms: Vec<Option<Form>>,
    /// Set for the nodes that are inferred.
    declared: Vec<Option<Form>>,
    edges: Vec<(usize, usize)>,
}

impl Inference {
    pub fn new(nodes: usize) -> Inference {
        Inference { forms: vec![None; nodes], declared: vec![None; nodes], edges: Vec::new() }
    }

    /// Makes a node one that is inferred. Do this for all of them before passing any values.
    pub fn open(&mut self, node: usize, declared: Form) {
        self.declared[node] = Some(declared);
    }

    pub fn add(&mut self, to: usize, form: Form) -> bool {
        let Some(declared) = self.declared[to] else { return false };
        let joined = Some(self.forms[to].map_or(form, |known| known.join(form)).with(declared));
        std::mem::replace(&mut self.forms[to], joined) != joined
    }

    pub fn connect(&mut self, from: usize, to: usize) {
        self.edges.push((from, to));
    }

    /// Passes an operand of a function whose variables are the nodes from `base` on.
    pub fn pass(&mut self, (function, base): (&Function, usize), operand: Operand, to: usize, statics: &Table<Static>) {
        match operand.as_var().map(|var| base + var.index()) {
            Some(from) if self.declared[from].is_some() => self.connect(from, to),
            _ => _ = self.add(to, Form::of(operand, function, statics)),
        }
    }

    /// Opens the parameters of a function's blocks, other than those of its landing blocks.
    pub fn open_blocks(&mut self, (function, base): (&Function, usize), statics: &Table<Static>) {
        for block in function.blocks.values() {
            if let Exit::Jump(target, _) = block.exit {
                for param in &function.blocks[target].params {
                    self.open(base + param.index(), Form::of((*param).into(), function, statics));
                }
            }
        }
    }

    pub fn pass_jumps(&mut self, (function, base): (&Function, usize), statics: &Table<Static>) {
        for block in function.blocks.values() {
            if let Exit::Jump(target, args) = &block.exit {
                for (arg, param) in args.iter().zip(&function.blocks[*target].params) {
                    self.pass((function, base), *arg, base + param.index(), statics);
                }
            }
        }
    }

    pub fn solve(&mut self) {
        let mut edges = std::mem::take(&mut self.edges);
        edges.sort_unstable();
        let mut work: Vec<usize> = edges.iter().map(|(from, _)| *from).collect();
        work.dedup();
        while let Some(from) = work.pop() {
            let Some(form) = self.forms[from] else { continue };
            let start = edges.partition_point(|edge| edge.0 < from);
            for (_, to) in edges[start..].iter().take_while(|edge| edge.0 == from) {
                if self.add(*to, form) {
                    work.push(*to);
                }
            }
        }
    }
}
