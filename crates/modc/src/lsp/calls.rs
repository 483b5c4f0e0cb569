//! The requests about calls: where one may go, the call hierarchy, and the hints on those that stay indirect.
//!
//! The dry runs may be of an earlier text, as while the program has errors. Their places follow the edits since.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use lsp_types::{
    CallHierarchyItem, InlayHint, InlayHintTooltip, Location, MarkupContent, MarkupKind, Range, SymbolKind,
};
use modc_ir::index::{self, Symbol};
use modc_ir::report::{enumerate, quote};

use super::file::File;
use super::flows::{Call, Flows, Spot};
use super::languages::ProgramQuery;
use super::names::sorted;
use super::text::Shift;
use crate::explain::Kind;

/// How many targets a hover names.
const MOST_NAMED: usize = 8;

/// One dry run, with its places in the editor's texts.
struct Chart {
    flows: Rc<Flows>,
    files: HashMap<usize, Option<(File, Shift)>>,
}

/// The function at the other end of some calls, and where those are.
pub type Edge = (CallHierarchyItem, Vec<Range>);

impl Chart {
    fn place(&mut self, analysis: &ProgramQuery<'_, '_>, (file, offset): Spot) -> Option<(File, usize)> {
        let (identity, analysed) = &self.flows.files[file];
        let find = || analysis.file(identity).map(|file| (file.clone(), Shift::new(&analysed.text, &file.text.text)));
        let (file, shift) = self.files.entry(file).or_insert_with(find).as_ref()?;
        Some((file.clone(), shift.apply(offset)?))
    }

    /// The indices and the offsets of those `spots` that are in a file.
    fn within(
        &mut self,
        analysis: &ProgramQuery<'_, '_>,
        file: &File,
        spots: impl Iterator<Item = Spot>,
    ) -> Vec<(usize, usize)> {
        let own = self.flows.files.iter().position(|(_, source)| source.path == file.source.path);
        let spots = spots.enumerate().filter(|(_, spot)| Some(spot.0) == own);
        spots.filter_map(|(index, spot)| Some((index, self.place(analysis, spot)?.1))).collect()
    }

    fn calls_in(&mut self, analysis: &ProgramQuery<'_, '_>, file: &File) -> Vec<(usize, usize)> {
        self.within(analysis, file, self.flows.clone().calls.iter().map(|call| call.at))
    }

    /// Those that were written, without the top level.
    fn functions_in(&mut self, analysis: &ProgramQuery<'_, '_>, file: &File) -> Vec<(usize, usize)> {
        let mut found = self.within(analysis, file, self.flows.clone().functions.iter().map(|function| function.at));
        found.retain(|(index, _)| !self.flows.functions[*index].is_top_level);
        found
    }

    /// The call whose first word is at an offset. Failing that, unless it must be `exact`, the last before it on its line.
    fn call_at(&mut self, analysis: &ProgramQuery<'_, '_>, file: &File, offset: usize, exact: bool) -> Option<usize> {
        let (line, calls) = (file.text.line_start(offset)..=offset, self.calls_in(analysis, file));
        let (index, start) =
            calls.into_iter().filter(|(_, start)| line.contains(start)).max_by_key(|(_, start)| *start)?;
        (!exact || offset < file.text.word_at(start).end).then_some(index)
    }

    fn item(&mut self, analysis: &mut ProgramQuery<'_, '_>, index: usize) -> Option<CallHierarchyItem> {
        let flows = self.flows.clone();
        let function = &flows.functions[index];
        let (file, span, kind) = match function.is_top_level {
            true => (analysis.file(&flows.files[function.at.0].0)?, 0..0, SymbolKind::FILE),
            false => {
                let (file, offset) = self.place(analysis, function.at)?;
                (file.clone(), file.text.word_at(offset), SymbolKind::FUNCTION)
            }
        };
        let Location { uri, range } = analysis.location(&file, &span)?;
        let (name, detail) =
            (function.name.clone(), Some(format!("{}:{}", file.source.relative, range.start.line + 1)));
        Some(CallHierarchyItem { name, kind, tags: None, detail, uri, range, selection_range: range, data: None })
    }

    fn function_of(&mut self, analysis: &ProgramQuery<'_, '_>, file: &File, item: &CallHierarchyItem) -> Option<usize> {
        if item.kind == SymbolKind::FILE {
            let (functions, files) = (&self.flows.functions, &self.flows.files);
            return functions.iter().position(|it| it.is_top_level && files[it.at.0].1.path == file.source.path);
        }
        let offset = file.text.offset(item.selection_range.start);
        self.functions_in(analysis, file).into_iter().find(|(_, start)| *start == offset).map(|(index, _)| index)
    }
}

impl ProgramQuery<'_, '_> {
    /// The first is what a build does.
    fn charts(&self) -> Vec<Chart> {
        let dry_runs = self.program.dry_runs.flows.iter().flatten();
        dry_runs.map(|flows| Chart { flows: flows.clone(), files: HashMap::new() }).collect()
    }

    fn target_items(&mut self, file: &File, offset: usize, exact: bool) -> Vec<CallHierarchyItem> {
        let mut items = Vec::new();
        for mut chart in self.charts() {
            let (call, flows) = (chart.call_at(self, file, offset, exact), chart.flows.clone());
            items.extend(
                call.into_iter().flat_map(|it| &flows.calls[it].targets).filter_map(|it| chart.item(self, *it)),
            );
        }
        items.sort_by_key(key);
        items.dedup_by_key(|item| key(item));
        items
    }

    /// The functions that can arrive at a call.
    pub fn targets(&mut self, file: &File, offset: usize) -> Vec<Location> {
        sorted(self.target_items(file, offset, false).into_iter().map(|it| Location::new(it.uri, it.range)).collect())
    }

    /// The function that is defined or named at an offset, or else those that the call there may go to.
    pub fn prepare_hierarchy(&mut self, file: &File, offset: usize) -> Vec<CallHierarchyItem> {
        let mut places = vec![(file.clone(), offset..offset + 1)];
        if let Some(place) = self.index(file).mention_at(offset).and_then(|it| it.definition.clone())
            && let Some(file) = self.file(&place.file)
        {
            // The function of `val f = fn` is at the `fn`.
            let extent = function_extent(&self.index(&file).symbols, &place.span);
            places.push((file, extent.unwrap_or(place.span)));
        }
        for mut chart in self.charts() {
            for (file, span) in &places {
                let touches =
                    |(_, start): &(usize, usize)| *start < span.end && span.start < file.text.word_at(*start).end;
                let first = chart.functions_in(self, file).into_iter().filter(touches).min_by_key(|(_, start)| *start);
                if let Some((function, _)) = first {
                    return chart.item(self, function).into_iter().collect();
                }
            }
        }
        self.target_items(file, offset, true)
    }

    /// The callers of a function, or else its callees.
    pub fn edges(&mut self, file: &File, item: &CallHierarchyItem, are_incoming: bool) -> Vec<Edge> {
        let mut edges = BTreeMap::<_, Edge>::new();
        for mut chart in self.charts() {
            let (Some(function), flows) = (chart.function_of(self, file, item), chart.flows.clone()) else { continue };
            for Call { at, caller, targets, .. } in &flows.calls {
                let others = match are_incoming {
                    true if targets.contains(&function) => std::slice::from_ref(caller),
                    false if *caller == function => targets,
                    _ => continue,
                };
                let Some((file, offset)) = chart.place(self, *at) else { continue };
                for other in others.iter().filter_map(|other| chart.item(self, *other)) {
                    let (ranges, range) = (
                        &mut edges.entry(key(&other)).or_insert((other, Vec::new())).1,
                        file.text.range(&file.text.word_at(offset)),
                    );
                    ranges.extend((!ranges.contains(&range)).then_some(range));
                }
            }
        }
        edges.into_values().collect()
    }

    /// The first word of each call of a file that a build leaves indirect, and why it does.
    pub fn indirect_calls(&mut self, file: &File) -> Vec<(Range, String)> {
        let Some(mut chart) = self.charts().into_iter().next() else { return Vec::new() };
        let calls = chart.calls_in(self, file).into_iter().map(|(index, offset)| (&chart.flows.calls[index], offset));
        let indirect = calls.filter(|(call, _)| call.kind == Kind::Indirect);
        indirect.map(|(call, offset)| (file.text.range(&file.text.word_at(offset)), verdict(call))).collect()
    }

    pub fn inlay_hints(&mut self, file: &File, shown: Range) -> Vec<InlayHint> {
        let hint = |(range, value): (Range, String)| InlayHint {
            position: range.start,
            label: "indirect".to_owned().into(),
            kind: None,
            text_edits: None,
            tooltip: Some(InlayHintTooltip::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value })),
            padding_left: None,
            padding_right: Some(true),
            data: None,
        };
        let calls = self.indirect_calls(file).into_iter();
        calls.filter(|(range, _)| shown.start <= range.start && range.start <= shown.end).map(hint).collect()
    }

    /// What is known so far of a call that has not just one target.
    pub fn describe_call(&mut self, file: &File, offset: usize) -> Option<String> {
        let mut chart = self.charts().into_iter().next()?;
        let call = chart.call_at(self, file, offset, true).map(|index| &chart.flows.calls[index])?;
        let targets = self.target_items(file, offset, true);
        let title = |item: &CallHierarchyItem| {
            format!("{} ({})", quote(&item.name), item.detail.as_deref().unwrap_or_default())
        };
        let titles = enumerate(&targets.iter().map(title).collect::<Vec<_>>(), MOST_NAMED);
        match (call.kind, targets.len()) {
            (Kind::Indirect, 0) => Some(verdict(call)),
            (Kind::Unused, _) | (Kind::Inlined | Kind::Direct, 0 | 1) => None,
            _ => Some(format!("{} It may go to {titles}.", verdict(call))),
        }
    }
}

fn verdict(call: &Call) -> String {
    match &call.reasons[..] {
        [] => format!("This call is {}.", call.kind),
        reasons => {
            format!("This call stays indirect: {}.", reasons[..reasons.len().min(3)].join(". In another copy, "))
        }
    }
}

fn key(item: &CallHierarchyItem) -> (String, lsp_types::Position, bool) {
    (item.uri.as_str().to_owned(), item.range.start, item.kind == SymbolKind::FILE)
}

fn function_extent(symbols: &[Symbol], name: &std::ops::Range<usize>) -> Option<std::ops::Range<usize>> {
    symbols.iter().filter(|it| it.extent.contains(&name.start)).find_map(|symbol| match symbol.span == *name {
        true => (symbol.kind == index::Kind::Function).then(|| symbol.extent.clone()),
        false => function_extent(&symbol.children, name),
    })
}
