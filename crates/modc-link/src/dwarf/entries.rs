//! A unit's tree of entries: its functions, and in each the calls that were inlined, with the code that each covers.

use std::ops::Range;

use gimli::constants::{self as dw, DwAt, DwForm, DwTag};
use modc_abi::origins::{NodeId, OriginNode};
use modc_abi::places::{Role, SourceId};
use rustc_hash::FxHashMap;

use super::section::DebugSection;
use super::sources::{LinkedFunction, Sources};
use crate::area::Area;

/// The index of an abbreviation, from one.
#[derive(Clone, Copy)]
enum EntryKind {
    Unit = 1,
    /// A function of the source that was inlined somewhere.
    Abstract,
    Function,
    Inlined,
}

/// The tag of each entry, whether it has children, and its attributes.
type Abbreviation = (DwTag, bool, &'static [(DwAt, DwForm)]);

const NAME: (DwAt, DwForm) = (dw::DW_AT_name, dw::DW_FORM_string);
const START: (DwAt, DwForm) = (dw::DW_AT_low_pc, dw::DW_FORM_addr);
const SIZE: (DwAt, DwForm) = (dw::DW_AT_high_pc, dw::DW_FORM_udata);
const ABBREVIATIONS: [Abbreviation; 4] = [
    (
        dw::DW_TAG_compile_unit,
        true,
        &[
            NAME,
            (dw::DW_AT_producer, dw::DW_FORM_string),
            (dw::DW_AT_comp_dir, dw::DW_FORM_string),
            (dw::DW_AT_language, dw::DW_FORM_udata),
            START,
            SIZE,
            (dw::DW_AT_stmt_list, dw::DW_FORM_sec_offset),
        ],
    ),
    (dw::DW_TAG_subprogram, false, &[NAME, (dw::DW_AT_inline, dw::DW_FORM_udata)]),
    (dw::DW_TAG_subprogram, true, &[NAME, START, SIZE]),
    (
        dw::DW_TAG_inlined_subroutine,
        true,
        &[
            (dw::DW_AT_abstract_origin, dw::DW_FORM_ref_udata),
            (dw::DW_AT_ranges, dw::DW_FORM_sec_offset),
            (dw::DW_AT_call_file, dw::DW_FORM_udata),
            (dw::DW_AT_call_line, dw::DW_FORM_udata),
        ],
    ),
];

/// All units share them.
pub fn abbreviations() -> Vec<u8> {
    let mut out = DebugSection::default();
    for ((tag, has_children, attributes), code) in ABBREVIATIONS.into_iter().zip(1..) {
        let attributes = attributes.iter().flat_map(|(name, form)| [name.0, form.0]);
        [code, tag.0, has_children.into()]
            .into_iter()
            .chain(attributes)
            .chain([0, 0])
            .for_each(|it| out.number(it.into()));
    }
    out.number(0);
    out.bytes.into_vec()
}

/// The code of one inlined call. The first of a function's stands for the function itself.
#[derive(Default)]
struct Scope {
    /// The call and the callee.
    call: Option<(NodeId, SourceId)>,
    parent: usize,
    children: Vec<usize>,
    ranges: Vec<Range<u32>>,
}

fn scopes(LinkedFunction { offset: start, size, origins, .. }: &LinkedFunction<'_>) -> Vec<Scope> {
    let (mut scopes, mut known) = (vec![Scope::default()], FxHashMap::default());
    let mut by_node: Vec<usize> = Vec::with_capacity(origins.nodes.len());
    for &OriginNode { site, caller } in &origins.nodes {
        let scope = caller.map_or(0, |caller| {
            *known.entry((caller, site.function)).or_insert_with(|| {
                let (call, parent) = (Some((caller, site.function)), by_node[caller as usize]);
                scopes.push(Scope { call, parent, ..Scope::default() });
                scopes.len() - 1
            })
        });
        by_node.push(scope);
    }
    let ends = origins.rows.iter().skip(1).map(|row| row.0).chain([*size]);
    for (&(offset, node), end) in origins.rows.iter().zip(ends).filter(|(row, end)| row.0 < *end) {
        let mut index = node.map_or(0, |node| by_node[node as usize]);
        while index != 0 {
            let parent = scopes[index].parent;
            if scopes[index].ranges.is_empty() {
                scopes[parent].children.push(index);
            }
            match scopes[index].ranges.last_mut() {
                Some(last) if last.end == start + offset => last.end = start + end,
                _ => scopes[index].ranges.push(start + offset..start + end),
            }
            index = parent;
        }
    }
    scopes
}

/// That of the source function, unless it holds top-level declarations or has no text.
fn name_of<'a>(function: &'a LinkedFunction<'_>, sources: &'a Sources<'_>) -> &'a [u8] {
    let source = function.origins.start().and_then(|start| sources.get(start.function));
    source.filter(|source| source.role != Role::Initializer).map_or(function.symbol, |source| &source.name)
}

/// Gives the entries and the lists of ranges.
pub fn write(name: &[u8], functions: &[LinkedFunction<'_>], sources: &Sources<'_>) -> (DebugSection, DebugSection) {
    let (mut info, mut ranges) = (DebugSection::new(), DebugSection::new());
    // The sizes of an address and of a segment's selector, and an empty index.
    ranges.put(&[8, 0, 0, 0, 0, 0]);
    info.put(&[dw::DW_UT_compile.0, 8]);
    info.link(Area::DebugAbbrev, 0);
    info.number(EntryKind::Unit as u32);
    [name, b"modc", b"."].iter().for_each(|text| info.text(text));
    // Debuggers know no closer language, and this one lets them take names as they are.
    info.number(dw::DW_LANG_C99.0.into());
    info.link(Area::Code, 0);
    info.number(functions.last().map_or(0, |last| last.offset + last.size));
    info.link(Area::DebugLine, 0);

    let mut abstracts = FxHashMap::default();
    for function in functions {
        let scopes = scopes(function);
        for (_, callee) in scopes.iter().filter(|scope| !scope.ranges.is_empty()).filter_map(|scope| scope.call) {
            abstracts.entry(callee).or_insert_with(|| {
                let offset = info.offset();
                info.number(EntryKind::Abstract as u32);
                info.text(sources.get(callee).map_or(b"?", |source| &source.name));
                info.number(dw::DW_INL_inlined.0.into());
                offset
            });
        }
        info.number(EntryKind::Function as u32);
        info.text(name_of(function, sources));
        info.link(Area::Code, function.offset);
        info.number(function.size);
        let mut open = vec![scopes[0].children.iter()];
        while let Some(children) = open.last_mut() {
            let Some(scope) = children.next().map(|&child| &scopes[child]) else {
                info.number(0);
                open.pop();
                continue;
            };
            let (call, callee) = scope.call.expect("only the first has none");
            let at = sources.position(function.origins.nodes[call as usize].site);
            [EntryKind::Inlined as u32, abstracts[&callee]].into_iter().for_each(|number| info.number(number));
            info.link(Area::DebugRanges, ranges.offset());
            [at.file.max(1), at.line].into_iter().for_each(|number| info.number(number));
            for range in &scope.ranges {
                [dw::DW_RLE_offset_pair.0.into(), range.start, range.end].into_iter().for_each(|it| ranges.number(it));
            }
            ranges.put(&[dw::DW_RLE_end_of_list.0]);
            open.push(scope.children.iter());
        }
    }
    info.number(0);
    (info.finish(), if abstracts.is_empty() { DebugSection::default() } else { ranges.finish() })
}
