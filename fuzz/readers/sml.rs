//! The Standard ML front end, from text to Core, with the Basis Library in scope.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use modc_front_sml::library::{self, EMBEDDED};
use modc_front_sml::{
    CheckedFiles, Cuts, Dialect, FoundExport, InputFile, Interface, Namespace, Planner, Scope, Terms, mlb,
};
use modc_plugin::Module;
use smol_str::SmolStr;

/// The index of the library's file that declares each name, and whether that is a constructor.
static DECLARED: LazyLock<HashMap<(Namespace, SmolStr), (usize, bool)>> = LazyLock::new(|| {
    let declarations = EMBEDDED.iter().enumerate().flat_map(|(index, file)| {
        file.declarations().map(move |(space, name, is_constructor)| ((space, name.into()), (index, is_constructor)))
    });
    declarations.collect()
});

pub fn seeds(repository: &Path) -> Vec<Vec<u8>> {
    ["tests", "crates/modc-front-sml/tests"].iter().flat_map(|it| super::files(&repository.join(it), "sml")).collect()
}

pub fn accepts(bytes: &[u8]) -> bool {
    lower(&String::from_utf8_lossy(bytes), dialect_for(bytes)).1.is_some()
}

/// Half of the inputs may use Successor ML.
pub fn dialect_for(bytes: &[u8]) -> Dialect {
    let mut dialect = Dialect::default();
    mlb::annotate(&mut dialect, &format!("allowSuccessorML {}", bytes.len() % 2 == 1)).unwrap();
    dialect
}

/// The interface of a file `Main`, and its code unless it has errors.
pub fn lower(source: &str, dialect: Dialect) -> (Arc<Interface>, Option<Module>) {
    let (main, mut diagnostics) = check("Main", source, dialect);
    let code = main.terms.as_ref().and_then(|_| {
        let lowered = Planner::new(Cuts::None).lower(&"Main".into(), 0, false, &mut Program(&main));
        let (code, more) = lowered.expect("a checked file can be lowered").pieces.remove(0);
        diagnostics.extend(more);
        code
    });
    super::check_lowered(source, code.as_ref(), &diagnostics);
    (main.interface, code)
}

struct File {
    interface: Arc<Interface>,
    terms: Option<[Arc<Terms>; 2]>,
}

fn check(identity: &str, source: &str, dialect: Dialect) -> (File, Vec<modc_ir::Diagnostic>) {
    let checked =
        modc_front_sml::check(&InputFile { identity, label: identity, source, dialect }, &mut Basis { identity });
    let terms = checked.terms.map(|both| both.map(Arc::new));
    (File { interface: Arc::new(checked.interface), terms }, checked.diagnostics)
}

/// A file of the library is checked when it is first needed.
fn library_file(index: usize) -> &'static File {
    static FILES: LazyLock<Vec<OnceLock<File>>> = LazyLock::new(|| EMBEDDED.iter().map(|_| OnceLock::new()).collect());
    let dialect = library::dialect(modc_front_sml::Platform::HOST);
    FILES[index].get_or_init(|| check(&identity_of(index), EMBEDDED[index].text, dialect).0)
}

fn named(identity: &str) -> Option<&'static File> {
    identity.strip_prefix("Std.B")?.parse().ok().map(library_file)
}

/// The library and one more file.
struct Program<'a>(&'a File);

impl CheckedFiles for Program<'_> {
    fn interface(&mut self, file: &str) -> Option<Arc<Interface>> {
        Some(named(file).unwrap_or(self.0).interface.clone())
    }

    fn terms(&mut self, file: &str, of_top_level: bool) -> Option<Arc<Terms>> {
        Some(named(file).unwrap_or(self.0).terms.as_ref()?[usize::from(!of_top_level)].clone())
    }

    fn library_structure(&mut self, name: &str) -> Option<FoundExport> {
        Basis { identity: "" }.library_structure(name)
    }
}

fn identity_of(index: usize) -> String {
    format!("Std.B{index}")
}

/// The library, as the file with this identity sees it.
pub struct Basis<'a> {
    pub identity: &'a str,
}

impl Scope for Basis<'_> {
    fn find(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport> {
        let &(index, _) = DECLARED.get(&(namespace, name.into()))?;
        let is_hidden = identity_of(index) == self.identity || self.identity == "Main" && EMBEDDED[index].is_internal();
        (!is_hidden).then(|| FoundExport { interface: library_file(index).interface.clone(), name: name.into() })
    }

    fn find_constructor(&mut self, name: &str) -> Option<FoundExport> {
        DECLARED.get(&(Namespace::Value, name.into())).filter(|(_, is_constructor)| *is_constructor)?;
        self.find(Namespace::Value, name)
    }

    fn find_fallback(&mut self, _: Namespace, _: &str) -> Option<FoundExport> {
        None
    }

    fn find_anywhere(&mut self, _: Namespace, _: &str) -> Option<FoundExport> {
        None
    }

    fn library_structure(&mut self, name: &str) -> Option<FoundExport> {
        self.find(Namespace::Structure, name)
    }

    fn interface(&mut self, module: &str) -> Option<Arc<Interface>> {
        Some(named(module)?.interface.clone())
    }

    fn names(&mut self, _: Namespace) -> Vec<SmolStr> {
        Vec::new()
    }

    fn may_lack_names(&self) -> bool {
        false
    }
}
