//! ML Basis files: the parser, path variables, annotations and evaluation.

use std::ops::Range;
use std::path::Path;

use modc_front_sml::library::BasisPart;
use modc_front_sml::mlb::{self, Host, Settings};
use modc_front_sml::{Dialect, Namespace};
use modc_ir::{Diagnostic, Severity};

/// The forms that the tests' projects lack.
const RARE_FORMS: &str = r#"(* a (* b *) *) basis A = bas a.sml end and B = let "b\110\u00e9\^A\ \.sig" in A end;
    open A B ann "allowOrPats true" "nonexhaustiveMatch error" in $(LIB)/c.fun 1.mlb end
    | local $(SML_LIB)/basis/basis.mlb in structure S = T and U signature V functor F = G end"#;

pub fn seeds(repository: &Path) -> Vec<Vec<u8>> {
    [super::files(&repository.join("tests"), "mlb"), vec![RARE_FORMS.into()]].concat()
}

/// The input is a project, with `|` between its files. `1.mlb` names the second of them.
pub fn accepts(bytes: &[u8]) -> bool {
    let (text, mut settings) = (String::from_utf8_lossy(bytes), Settings::default());
    for definition in ["LIB $(TARGET_OS)/lib", "LOOP $(LOOP)"] {
        settings.variables.define(definition).unwrap();
    }
    settings.dialect.line_comments = bytes.len() % 2 == 1;
    let mut project = Project { files: text.split('|').collect(), has_errors: false };
    mlb::evaluate(&mut project, 0, &settings);
    !project.has_errors
}

struct Project<'a> {
    files: Vec<&'a str>,
    has_errors: bool,
}

type Place = (usize, Range<usize>);

impl Project<'_> {
    fn check(&self, (file, span): Place) {
        assert!(self.files[file].get(span).is_some(), "a place is outside its file");
    }
}

impl Host for Project<'_> {
    type File = usize;
    type Env = ();

    fn open(&mut self, path: &Path, at: Place) -> Option<usize> {
        self.check(at);
        path.file_stem()?.to_str()?.parse().ok().filter(|&index| index < self.files.len())
    }

    fn contents(&self, file: usize) -> (&Path, &str) {
        (Path::new("any.mlb"), self.files[file])
    }

    fn source(&mut self, _: &Path, at: Place, _: Dialect, (): ()) {
        self.check(at);
    }

    fn exists(&self, path: &Path, _: usize) -> bool {
        path.as_os_str().len().is_multiple_of(2)
    }

    fn found_library(&mut self, _: &Path, _: &Path, _: usize) {}

    fn library(&mut self, _: BasisPart) {}

    fn fallback(&mut self, (): ()) {}

    fn join(&mut self, (): (), (): ()) {}

    fn rename(&mut self, (): (), _: Namespace, _: [&str; 2], at: Place) {
        self.check(at);
    }

    fn report(&mut self, file: usize, diagnostic: Diagnostic) {
        super::check_spans(self.files[file], &diagnostic);
        self.has_errors |= diagnostic.severity == Severity::Error;
    }
}
