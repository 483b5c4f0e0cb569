//! Lowers and interprets programs that are held in memory.

use std::collections::HashMap;

use modc_front_mod::{FileContext, Interface, LIBRARY, Lowered, PRELUDE, STACK_SIZE, imports, lower, parse};
use modc_ir::Module;
use modc_plugin::unstable::into_core;
use modc_semantics::{Host, Outcome, interpret};

/// Modules that have been lowered, after their imports.
#[derive(Default)]
pub struct Program {
    interfaces: HashMap<String, Interface>,
    modules: Vec<Module>,
}

impl Program {
    /// Lowers a module that may import the earlier ones and the library, and verifies its code.
    pub fn add(&mut self, name: &str, source: &str) -> Lowered {
        self.lower(name, name, source, false)
    }

    fn lower(&mut self, name: &str, identity: &str, source: &str, library: bool) -> Lowered {
        let parsed = parse(source);
        assert_eq!(imports(source), parsed.imports());
        let needed: Vec<String> = parsed.imports().iter().map(|import| import.path.join(".")).collect();
        for needed in needed.iter().map(String::as_str).chain((name != PRELUDE).then_some(PRELUDE)) {
            if let Some((_, source)) = LIBRARY.iter().find(|(name, _)| *name == needed)
                && !self.interfaces.contains_key(needed)
            {
                assert_eq!(self.lower(needed, &format!("Std.{needed}"), source, true).diagnostics, [], "in {needed}");
            }
        }
        let imports: Vec<_> = needed.iter().map(|name| self.interfaces.get(name)).collect();
        let unit = FileContext { identity, imports: &imports, prelude: self.interfaces.get(PRELUDE), library };
        let lowered = lower(&parsed, source, &unit);
        if let Some(module) = &lowered.code {
            module.verify().unwrap();
            self.modules.push(into_core(module.clone()).0);
            self.interfaces.insert(name.to_owned(), lowered.interface.clone());
        }
        lowered
    }

    /// How it ends, and what it prints.
    pub fn run(&self, mut stdin: &[u8], fuel: Option<u64>) -> (Outcome, String) {
        let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
        let mut host = Host { args: Vec::new(), stdin: &mut stdin, stdout: &mut stdout, stderr: &mut stderr, fuel };
        let outcome = interpret(&self.modules.iter().collect::<Vec<_>>(), &mut host);
        (outcome, String::from_utf8_lossy(&stdout).into_owned())
    }
}

/// What a program of one module prints. It must compile and end well.
pub fn output(source: &str) -> String {
    let mut program = Program::default();
    let lowered = program.add("Main", source);
    assert!(lowered.code.is_some(), "{:?}", lowered.diagnostics);
    let (outcome, printed) = program.run(b"", None);
    assert_eq!(outcome, Outcome::Exited(0));
    printed
}

/// Runs `work` with the stack that the front end asks for.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}
