//! The languages that modc compiles, as the driver sees them.

mod installed;
pub mod sml;
pub mod sml_names;

use std::path::Path;

use modc_driver::{Message, has_extension};
use modc_front_mod::Mod;
use modc_front_sml::mlb::SOURCE_EXTENSIONS;
use modc_ir::Severity;
use modc_plugin::unstable::Adapter;

/// Whether its name says that a file is a source in one of the languages, or an ML Basis file.
pub fn has_known_extension(path: &Path) -> bool {
    has_extension(path, &SOURCE_EXTENSIONS) || has_extension(path, &["mlb", "mod", "core"])
}

/// Standard ML in a file with an unknown extension gets errors that make no sense without this.
pub fn note_on_extension(messages: &[Message]) -> Option<Message> {
    messages.iter().find_map(|message| {
        let Message::Located(file, diagnostic, _) = message else { return None };
        (diagnostic.severity == Severity::Error && !has_known_extension(&file.path)).then(|| {
            let path = file.path.display();
            Message::Note(format!(
                "{path} was read as the `.mod` language; for Standard ML, a name ends in .sml, .sig, .fun or .mlb"
            ))
        })
    })
}

/// The language of every file that is not Standard ML. A script may have any extension, or none.
pub const MOD: Adapter<Mod> = Adapter(Mod);
