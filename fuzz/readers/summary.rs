//! The parts of a summary file, as they are decoded once its checksum has passed: the flows, and either interface.
//!
//! What decodes is not then linked. A summary holds code, and is trusted as an object file is.

use std::path::Path;

use modc_cfa::{Analysis, Summary, analyze_with_holes};
use modc_front_sml::Dialect;
use modc_plugin::unstable::into_core;

use super::{dot_mod, sml};

pub fn seeds(repository: &Path) -> Vec<Vec<u8>> {
    let texts = |folder, extension| {
        let files = super::files(&repository.join(folder), extension);
        files.into_iter().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    };
    let (mut seeds, mut modules) = (Vec::new(), Vec::new());
    for lowered in texts("tests/cases/flows", "mod").map(|text| dot_mod::lower(&text)) {
        seeds.push(postcard::to_stdvec(&lowered.interface).unwrap());
        modules.extend(lowered.code);
    }
    for (interface, code) in texts("tests/projects", "sml").map(|text| sml::lower(&text, Dialect::default())) {
        seeds.push(postcard::to_stdvec(&*interface).unwrap());
        modules.extend(code);
    }
    let summaries = modules
        .into_iter()
        .map(|module| analyze_with_holes(&into_core(module).0, Analysis::default()).close().summary());
    seeds.extend(summaries.map(|summary| postcard::to_stdvec(&summary).unwrap()));
    seeds
}

pub fn accepts(bytes: &[u8]) -> bool {
    // Printing decodes each item.
    let flows = postcard::from_bytes::<Summary>(bytes).is_ok_and(|it| !it.to_string().contains("a damaged item"));
    flows
        | postcard::from_bytes::<modc_front_mod::Interface>(bytes).is_ok()
        | postcard::from_bytes::<modc_front_sml::Interface>(bytes).is_ok()
}
