//! The Standard ML front end, from text to Core, with the Basis Library in scope.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use modc_front_sml::library::{self, EMBEDDED};
use modc_front_sml::{Dialect, Found, Interface, Lowered, Namespace, Scope, Unit, mlb};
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

/// Half of the inputs may use Successor ML.
pub fn accepts(bytes: &[u8]) -> bool {
    let mut dialect = Dialect::default();
    mlb::annotate(&mut dialect, &format!("allowSuccessorML {}", bytes.len() % 2 == 1)).unwrap();
    lower("Main", &String::from_utf8_lossy(bytes), dialect).code.is_some()
}

pub fn lower(identity: &str, source: &str, dialect: Dialect) -> Lowered {
    let lowered = modc_front_sml::lower(&Unit { identity, file: identity, source, dialect }, &mut Basis { identity });
    super::check_lowered(source, lowered.code.as_ref(), &lowered.diagnostics);
    lowered
}

/// A file of the library is checked when it is first needed.
fn interface_of(index: usize) -> Arc<Interface> {
    static INTERFACES: LazyLock<Vec<OnceLock<Arc<Interface>>>> =
        LazyLock::new(|| vec![OnceLock::new(); EMBEDDED.len()]);
    let check = || {
        Arc::new(
            lower(&identity_of(index), EMBEDDED[index].text, library::dialect(modc_front_sml::Platform::HOST))
                .interface,
        )
    };
    INTERFACES[index].get_or_init(check).clone()
}

fn identity_of(index: usize) -> String {
    format!("Std.B{index}")
}

/// The library, as the file with this identity sees it.
struct Basis<'a> {
    identity: &'a str,
}

impl Scope for Basis<'_> {
    fn find(&mut self, namespace: Namespace, name: &str) -> Option<Found> {
        let &(index, _) = DECLARED.get(&(namespace, name.into()))?;
        let is_hidden = identity_of(index) == self.identity || self.identity == "Main" && EMBEDDED[index].is_internal();
        (!is_hidden).then(|| Found { interface: interface_of(index), name: name.into() })
    }

    fn find_constructor(&mut self, name: &str) -> Option<Found> {
        DECLARED.get(&(Namespace::Value, name.into())).filter(|(_, is_constructor)| *is_constructor)?;
        self.find(Namespace::Value, name)
    }

    fn find_fallback(&mut self, _: Namespace, _: &str) -> Option<Found> {
        None
    }

    fn find_anywhere(&mut self, _: Namespace, _: &str) -> Option<Found> {
        None
    }

    fn library_structure(&mut self, name: &str) -> Option<Found> {
        self.find(Namespace::Structure, name)
    }

    fn interface(&mut self, module: &str) -> Option<Arc<Interface>> {
        module.strip_prefix("Std.B")?.parse().ok().map(interface_of)
    }

    fn names(&mut self, _: Namespace) -> Vec<SmolStr> {
        Vec::new()
    }

    fn may_lack_names(&self) -> bool {
        false
    }
}
