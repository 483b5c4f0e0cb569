//! Large projects, for measuring how builds scale and for testing incremental ones.
//!
//! A project is a chain of modules with one interface. Each passes closures to the one before it, to one of the last
//! few and to one anywhere below. Its text comes from the sections of a template in `layers/`, where:
//!
//! | mark | becomes |
//! | --- | --- |
//! | `$SELF`, `$PREV`, `$NEAR`, `$FAR` | the name of this module, or of one that it uses |
//! | `$N`, `$PARTS` | the number of this part; the sum of all parts' results |
//! | `$K`, `$X` | a random constant; a random sum that holds `x` |
//!
//! The templates draw alike, so a project prints the same in both languages. [`nested`] makes functors of the modules.

mod nested;

use std::path::Path;
use std::{fs, io};

use fastrand::Rng;

use crate::recipe::Language;
use crate::template::{draw, sections};

/// A module has about 150 lines.
const LINES: usize = 150;
const PARTS: std::ops::RangeInclusive<usize> = 5..=9;
const NEAR: usize = 10;

impl Language {
    fn sections(self, name: &str) -> Vec<&'static str> {
        let template = match self {
            Language::Mod => include_str!("../../layers/mod.txt"),
            Language::Sml => include_str!("../../layers/sml.txt"),
            Language::Core => panic!("there are no layers in Core text"),
        };
        sections(template, name)
    }

    /// The one section of this name, or nothing if the language needs none.
    fn section(self, name: &str, seed: u64) -> String {
        draw(&self.sections(name).concat(), &mut Rng::with_seed(seed))
    }
}

/// The seeds from which a module's text is drawn.
#[derive(Clone, Debug)]
struct Layer {
    imports: u64,
    head: u64,
    parts: Vec<u64>,
    blank_lines: usize,
}

impl Layer {
    fn body(&self, language: Language) -> String {
        let mut text = language.section("head", self.head);
        let kinds = language.sections("part");
        for (number, seed) in self.parts.iter().enumerate() {
            let mut rng = Rng::with_seed(*seed);
            text += "\n";
            text += &draw(kinds[rng.usize(..kinds.len())], &mut rng).replace("$N", &number.to_string());
        }
        let calls: Vec<String> = (0..self.parts.len()).map(|number| format!("part{number} n")).collect();
        text + "\n" + &language.section("tail", 0).replace("$PARTS", &calls.join(" + "))
    }
}

#[derive(Clone, Debug)]
pub struct Layers(Vec<Layer>);

fn name(index: usize) -> String {
    format!("Layer{index}")
}

impl Layers {
    /// A project of about this many lines.
    pub fn new(seed: u64, lines: usize) -> Layers {
        let mut rng = Rng::with_seed(seed);
        let layer = |_| {
            let parts = (0..rng.usize(PARTS)).map(|_| rng.u64(..)).collect();
            Layer { imports: rng.u64(..), head: rng.u64(..), parts, blank_lines: 0 }
        };
        Layers((0..=lines.div_ceil(LINES)).map(layer).collect())
    }

    /// Changes one module: the functions that others use, its own, its imports or only its lines.
    pub fn edit(&mut self, seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let index = rng.usize(..self.0.len());
        let layer = &mut self.0[index];
        let part = rng.usize(..layer.parts.len());
        match rng.u8(..7) {
            0 => layer.blank_lines += 1,
            1 => layer.imports = rng.u64(..),
            2 => layer.parts[part] = rng.u64(..),
            3 => layer.parts.insert(part, rng.u64(..)),
            _ => layer.head = rng.u64(..),
        }
    }

    pub fn write(&self, language: Language, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let extension = language.extension();
        let mut listed = String::from("$(SML_LIB)/basis/basis.mlb\n");
        for index in 0..=self.0.len() {
            let stem = if index == self.0.len() { "main".to_owned() } else { name(index).to_lowercase() };
            fs::write(folder.join(format!("{stem}.{extension}")), self.text(language, index))?;
            listed += &format!("{stem}.{extension}\n");
        }
        if language == Language::Sml { fs::write(folder.join(language.main_file()), listed) } else { Ok(()) }
    }

    /// The main module follows the last layer.
    fn text(&self, language: Language, index: usize) -> String {
        let section = |name: &str, seed: u64| language.section(name, seed);
        let text = match self.0.get(index) {
            None => section("main", 0),
            Some(layer) if index == 0 => {
                section("signature", 0) + &section("base-start", 0) + &section("base", layer.head)
            }
            Some(layer) => {
                let text = "\n".repeat(layer.blank_lines) + &section("start", 0) + &layer.body(language);
                let mut rng = Rng::with_seed(layer.imports);
                let (near, far) = (rng.usize(index.saturating_sub(NEAR)..index), rng.usize(..index));
                text.replace("$NEAR", &name(near)).replace("$FAR", &name(far))
            }
        };
        text.replace("$SELF", &name(index)).replace("$PREV", &name(index.saturating_sub(1)))
    }
}
