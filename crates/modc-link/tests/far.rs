//! Calls on aarch64 that cannot reach their targets.

use modc_link::Libraries;
use modc_platform::Platform;
use object::write::{Object, Relocation, Symbol, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind, SymbolScope, elf,
};

/// An object whose function adds `step` to `x0`, or starts that at zero, and jumps to `next`. Zeros follow it.
fn object(name: &str, step: Option<u32>, next: &str, megabytes: usize) -> Vec<u8> {
    let mut code =
        [step.map_or(0xd280_0000, |step| 0x9100_0000 | step << 10), 0x1400_0000].map(u32::to_le_bytes).concat();
    code.extend(vec![0; megabytes << 20]);
    let mut object = Object::new(BinaryFormat::Elf, Architecture::Aarch64, Endianness::Little);
    let text = object.add_section(Vec::new(), b".text".into(), SectionKind::Text);
    object.set_section_data(text, code, 16);
    let [_, symbol] =
        [(name, SymbolSection::Section(text)), (next, SymbolSection::Undefined)].map(|(name, section)| {
            let (kind, scope, flags) = (SymbolKind::Text, SymbolScope::Linkage, SymbolFlags::None);
            object.add_symbol(Symbol { name: name.into(), value: 0, size: 0, kind, scope, weak: false, section, flags })
        });
    let flags = RelocationFlags::Elf { r_type: elf::R_AARCH64_CALL26 };
    object.add_relocation(text, Relocation { offset: 4, symbol, addend: 0, flags }).unwrap();
    object.write().unwrap()
}

#[test]
fn veneers_lead_forward_backward_and_to_the_c_library() {
    let objects = [
        object(modc_low::MAIN_SYMBOL, None, "last", 0),
        object("second", Some(2), "third", 0),
        object("third", Some(4), "exit", 65),
        object("fourth", Some(8), "second", 65),
        object("last", Some(16), "very_last", 0),
        object("very_last", Some(32), "early", 0),
    ];
    let early = object("early", Some(64), "fourth", 0);
    let objects: Vec<&[u8]> = [&early].into_iter().chain(&objects).map(Vec::as_slice).collect();
    let libraries = Libraries { platform: Platform::Aarch64Linux, ..Libraries::default() };
    let folder = tempfile::tempdir().unwrap();
    let program = modc_link::link(&objects, &libraries, folder.path()).unwrap();
    assert_eq!(libraries.launcher(&program).unwrap().status().unwrap().code(), Some(126));
}
