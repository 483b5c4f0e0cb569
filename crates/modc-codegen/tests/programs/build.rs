//! A small builder of programs, and a way to run them.

use std::path::PathBuf;
use std::process::Output;

use modc_abi::service::Service;
use modc_abi::value;
use modc_codegen::{Options, Target};
use modc_link::Libraries;
use modc_low::*;
use tempfile::TempDir;

pub const fn int(n: i64) -> Operand {
    Operand::Word(value::int(n))
}

#[derive(Default)]
pub struct Build(pub Program);

impl Build {
    pub fn declare(&mut self, name: &str, params: &[Ty], results: &[Ty]) -> FunctionId {
        let mut function = Function {
            symbol: Symbol { name: name.into(), linkage: Linkage::Export, owner: "Test".into() },
            is_initializer: name == MAIN_SYMBOL,
            params: Vec::new(),
            results: results.to_vec(),
            vars: Default::default(),
            blocks: [Block::default()].into_iter().collect(),
            calls: CallCounts::default(),
            is_library: false,
        };
        function.params = params.iter().map(|&ty| function.new_var(ty)).collect();
        self.0.functions.push(function)
    }

    pub fn body(&mut self, id: FunctionId) -> Body<'_> {
        Body { program: &mut self.0, id, block: Function::ENTRY }
    }

    /// The body of `main`, which returns at its end.
    pub fn main(&mut self, fill: impl FnOnce(&mut Body<'_>)) {
        let main = self.declare(MAIN_SYMBOL, &[], &[]);
        let mut body = self.body(main);
        fill(&mut body);
        body.give(&[]);
    }

    pub fn link(&self, options: Options<'_>) -> Executable {
        self.link_with(options, &[])
    }

    /// `flags` go to the C compiler.
    pub fn link_with(&self, options: Options<'_>, flags: &[&str]) -> Executable {
        assert_eq!(verify(&self.0), Ok(()));
        let object = modc_codegen::emit_object(&self.0, &Options { verify: true, ..options }).unwrap();
        let folder = TempDir::new().unwrap();
        let link_options = flags.iter().chain(&["-Wl,--fatal-warnings"]).map(Into::into).collect();
        let libraries = Libraries { platform: options.target.platform(), link_options, ..Default::default() };
        let linked = modc_link::link(&[&object], &libraries, folder.path()).unwrap();
        std::fs::rename(linked, folder.path().join("a.out")).unwrap();
        Executable(folder, libraries)
    }

    /// Checks the lines that the program prints on each target, also when it collects at every allocation.
    pub fn expect(&self, lines: &[String]) {
        Target::ALL.into_iter().for_each(|target| self.expect_on(target, lines));
    }

    pub fn expect_on(&self, target: Target, lines: &[String]) {
        let executable = self.link(Options { target, ..Options::default() });
        for stress in ["0", "1"] {
            let output = executable.run(&[("MODC_GC_STRESS", stress)]);
            assert!(
                output.status.success(),
                "{target}: {}: {}",
                output.status,
                String::from_utf8_lossy(&output.stderr)
            );
            let printed = String::from_utf8(output.stdout).unwrap();
            for (number, (found, wanted)) in printed.lines().zip(lines).enumerate() {
                assert_eq!(found, wanted, "line {number} on {target}");
            }
            assert_eq!(printed.lines().count(), lines.len());
        }
    }
}

pub struct Executable(TempDir, Libraries);

impl Executable {
    pub fn path(&self) -> PathBuf {
        self.0.path().join("a.out")
    }

    pub fn run(&self, environment: &[(&str, &str)]) -> Output {
        self.1.launcher(&self.path()).unwrap().envs(environment.iter().copied()).output().unwrap()
    }
}

pub struct Body<'a> {
    pub program: &'a mut Program,
    id: FunctionId,
    pub block: BlockId,
}

impl Body<'_> {
    fn function(&mut self) -> &mut Function {
        &mut self.program.functions[self.id]
    }

    pub fn param(&mut self, index: usize) -> Operand {
        self.function().params[index].into()
    }

    /// A block under the current one's handler, and its parameters.
    pub fn new_block(&mut self, params: &[Ty]) -> (BlockId, Vec<Operand>) {
        let (current, function) = (self.block, self.function());
        let params: Vars = params.iter().map(|&ty| function.new_var(ty)).collect();
        let operands = params.iter().map(|&param| param.into()).collect();
        let handler = function.blocks[current].handler;
        (function.blocks.push(Block { params, handler, ..Block::default() }), operands)
    }

    pub fn stmt(&mut self, results: &[Ty], op: Op, args: &[Operand]) -> Vec<Operand> {
        let (current, function) = (self.block, self.function());
        let results: Vars = results.iter().map(|&ty| function.new_var(ty)).collect();
        let operands = results.iter().map(|&result| result.into()).collect();
        function.blocks[current].stmts.push(Stmt {
            results,
            op,
            args: args.into(),
            place: 7,
            origin: Default::default(),
        });
        operands
    }

    pub fn value(&mut self, op: Op, args: &[Operand]) -> Operand {
        self.stmt(&[Ty::Value], op, args)[0]
    }

    pub fn scalar(&mut self, op: Op, args: &[Operand]) -> Operand {
        self.stmt(&[Ty::Scalar], op, args)[0]
    }

    pub fn tuple(&mut self, fields: &[Operand]) -> Operand {
        self.value(Op::Alloc(value::Header::tuple(fields.len())), fields)
    }

    pub fn call(&mut self, callee: FunctionId, args: &[Operand]) -> Vec<Operand> {
        let results = self.program.functions[callee].results.clone();
        self.stmt(&results, Op::Call(Callee::Direct(callee)), args)
    }

    pub fn println(&mut self, value: Operand) {
        let newline = Operand::Static(self.program.statics.push(Static::String(b"\n"[..].into())));
        let text = self.value(Op::Service(Service::Show), &[value]);
        for text in [text, newline] {
            self.scalar(Op::Service(Service::Print), &[text]);
        }
    }

    pub fn exit(&mut self, exit: Exit) {
        let current = self.block;
        self.function().blocks[current].exit = exit;
    }

    pub fn give(&mut self, results: &[Operand]) {
        self.exit(Exit::Return(results.into()));
    }

    /// Fills the arm for a condition that holds with `yes`, and goes on in the other.
    pub fn when(&mut self, cond: Cond, args: &[Operand], yes: impl FnOnce(&mut Self)) {
        let (first, second) = (self.new_block(&[]).0, self.new_block(&[]).0);
        self.exit(Exit::Branch { cond, args: args.into(), yes: first, no: second });
        self.block = first;
        yes(self);
        self.block = second;
    }

    /// What `body` gives, or else what it raises.
    pub fn catch(&mut self, body: impl FnOnce(&mut Self) -> Operand) -> Operand {
        let (start, (landing, raised)) = (self.new_block(&[]).0, self.new_block(&[Ty::Value, Ty::Scalar]));
        let (join, result) = self.new_block(&[Ty::Value]);
        self.exit(Exit::Try { body: start, landing });
        self.function().blocks[start].handler = Some(landing);
        self.block = start;
        let given = body(self);
        for (block, value) in [(self.block, given), (landing, raised[0])] {
            self.block = block;
            self.exit(Exit::Jump(join, [value][..].into()));
        }
        self.block = join;
        result[0]
    }
}
