//! What `modc lsp` does with a file in either language: the tolerant parser, the index of names, hover and completion.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use modc_front_mod::index::{Members, Surroundings};
use modc_front_sml::{Indexer, InputFile, Interface, Project, Scope};
use modc_source::index::{Index, Symbol};

use super::sml::Basis;
use super::{dot_mod, sml};

pub fn seeds(repository: &Path) -> Vec<Vec<u8>> {
    [dot_mod::seeds(repository), sml::seeds(repository)].concat()
}

/// Reads the input as each language, with the cursor at a place that the input decides. Accepts it if it has a name there.
pub fn accepts(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let sum: usize = bytes.iter().map(|&byte| usize::from(byte)).sum();
    let cursor = text.floor_char_boundary(sum % (text.len() + 1));

    let surroundings = Surroundings { identity: "Main", imports: &BTreeMap::new(), prelude: Members::default() };
    let as_mod = modc_front_mod::index::index(&text, &surroundings).index;
    modc_front_mod::index::complete(&text, &surroundings, cursor);

    let file = Lone(InputFile { identity: "Main", label: "Main", source: &text, dialect: sml::dialect_for(bytes) });
    let as_sml = Indexer::default().index(&file, "Main", &text);
    modc_front_sml::complete(&file.0, &mut Basis { identity: "Main" }, cursor);
    if let Some((span, _)) = modc_front_sml::describe(&file.0, &mut Basis { identity: "Main" }, cursor) {
        check(&text, &span.range());
    }

    [&as_mod, &as_sml].into_iter().for_each(|index| check_index(&text, index));
    as_mod.mention_at(cursor).or(as_sml.mention_at(cursor)).is_some()
}

/// A project of one file, which sees the library's names but not their places.
struct Lone<'a>(InputFile<'a>);

impl Project for Lone<'_> {
    fn open(&self, file: &str) -> Option<(InputFile<'_>, Box<dyn Scope + '_>)> {
        (file == "Main").then(|| (InputFile { ..self.0 }, Box::new(Basis { identity: "Main" }) as _))
    }

    fn interfaces(&self) -> Vec<Arc<Interface>> {
        Vec::new()
    }
}

fn check(text: &str, span: &Range<usize>) {
    assert!(text.get(span.clone()).is_some(), "{span:?} is outside the text");
}

fn check_index(text: &str, index: &Index) {
    for mention in &index.mentions {
        check(text, &mention.span);
        mention.target().filter(|place| place.file == "Main").inspect(|place| check(text, &place.span));
    }
    index.symbols.iter().for_each(|symbol| check_symbol(text, symbol));
}

/// Editors refuse an outline in which a name is not within its declaration.
fn check_symbol(text: &str, symbol: &Symbol) {
    check(text, &symbol.extent);
    assert!(symbol.extent.start <= symbol.span.start && symbol.span.end <= symbol.extent.end, "{symbol:?}");
    symbol.children.iter().for_each(|child| check_symbol(text, child));
}
