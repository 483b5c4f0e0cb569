//! The requests about names.

use std::collections::BTreeSet;
use std::ops::Range;

use lsp_types::{
    CompletionItem, CompletionItemKind, DocumentHighlight, DocumentSymbol, DocumentSymbolResponse, Hover,
    HoverContents, Location, MarkupContent, MarkupKind, SymbolInformation, SymbolKind, TextEdit,
};
use modc_ir::index::{Completion, FileSpan, Index, Kind, Mention, Symbol};

use super::file::{File, Language};
use super::languages::ProgramQuery;
use super::text::is_in_name;
use super::workspace::all_files;

/// How many symbols of a workspace answer one query.
pub const MOST_SYMBOLS: usize = 500;
/// How many bytes a comment may have to be shown with the name after it.
const LONGEST_COMMENT: usize = 2000;

impl ProgramQuery<'_, '_> {
    pub fn definition(&mut self, file: &File, offset: usize) -> Option<Location> {
        let index = self.index(file);
        self.locate(index.mention_at(offset)?.target()?)
    }

    /// The specification of a name. From a definition, those that its file matches it against.
    pub fn declarations(&mut self, file: &File, offset: usize) -> Vec<Location> {
        let index = self.index(file);
        let Some(mention) = index.mention_at(offset) else { return Vec::new() };
        let mut places = specifications(&index, mention);
        places.extend(mention.definition.iter().filter(|_| places.is_empty()).collect::<Vec<_>>());
        places.into_iter().filter_map(|place| self.locate(place)).collect()
    }

    /// The definitions that meet a specification, if the offset is in one.
    pub fn implementations(&mut self, file: &File, offset: usize) -> Option<Vec<Location>> {
        let mention = self.index(file).mention_at(offset)?.clone();
        let own = mention.specification.filter(|it| it.file == file.identity && it.span == mention.span)?;
        // A file may match a structure against it without spelling the name.
        let indexes = self.indexes_with("");
        let matches =
            indexes.iter().flat_map(|(_, index)| &index.matches).filter(|[specification, _]| *specification == own);
        Some(sorted(matches.filter_map(|[_, definition]| self.locate(definition)).collect()))
    }

    /// The index of each of the program's files that has this text.
    fn indexes_with(&mut self, text: &str) -> Vec<(File, Index)> {
        let snapshot = self.snapshot.clone();
        let files = all_files(&snapshot).filter(|it| it.real.is_some() && it.source.text.contains(text));
        let files: Vec<File> = files.filter_map(|it| self.file(&it.identity)).collect();
        files.into_iter().map(|file| (file.clone(), self.index(&file))).collect()
    }

    /// Those of a definition include its specifications, and those of a specification all its definitions and their uses.
    pub fn references(&mut self, file: &File, offset: usize, with_declarations: bool) -> Vec<Location> {
        let Some(asked) = self.index(file).mention_at(offset).cloned() else { return Vec::new() };
        let Some(target) = asked.target() else { return Vec::new() };
        let has_other_names = target.span.is_empty() || self.is_renamed(target);
        let name = if has_other_names { "" } else { &file.text.text[asked.span.clone()] };
        let mut indexes = self.indexes_with(name);
        if indexes.iter().all(|(other, _)| other.identity != file.identity) {
            indexes.push((file.clone(), self.index(file)));
        }
        let matches = indexes.iter().flat_map(|(_, index)| &index.matches).filter(|pair| pair.contains(target));
        let kin: Vec<&FileSpan> = matches.flatten().chain([target]).chain(&asked.specification).collect();
        let mut found = Vec::new();
        for (file, index) in &indexes {
            for mention in &index.mentions {
                let declares = mention.target().is_some_and(|it| it.file == file.identity && it.span == mention.span);
                let is_kin = mention.target().is_some_and(|it| kin.contains(&it));
                let is_meant = match &asked.definition {
                    Some(_) => mention.definition == asked.definition || declares && is_kin,
                    None => mention.specification == asked.specification || is_kin,
                };
                if is_meant && (with_declarations || !declares) {
                    found.extend(self.location(file, &mention.span));
                }
            }
        }
        found.extend(self.locate(target).filter(|_| with_declarations && !target.span.is_empty()));
        sorted(found)
    }

    pub fn highlights(&mut self, file: &File, offset: usize) -> Vec<DocumentHighlight> {
        let index = self.index(file);
        let Some(target) = index.mention_at(offset).and_then(Mention::target) else { return Vec::new() };
        let same = index.mentions.iter().filter(|it| it.target() == Some(target));
        let spans: BTreeSet<_> = same.map(|it| (it.span.start, it.span.end)).collect();
        spans
            .into_iter()
            .map(|(start, end)| DocumentHighlight { range: file.text.range(&(start..end)), kind: None })
            .collect()
    }

    pub fn hover(&mut self, file: &File, offset: usize) -> Option<Hover> {
        let (described, index) = (self.describe(file, offset), self.index(file));
        let language = if file.language == Language::Mod { "mod" } else { "sml" };
        let mut parts: Vec<String> = described.iter().map(|(_, text)| format!("```{language}\n{text}\n```")).collect();
        if let Some(mention) = index.mention_at(offset).filter(|it| it.span.contains(&offset)) {
            let mut places = specifications(&index, mention).into_iter().chain(&mention.definition);
            parts.extend(places.find_map(|place| comment_before(&self.file(&place.file)?, place.span.start)));
        }
        parts.extend(self.describe_call(file, offset));
        let range = described.map(|(span, _)| file.text.range(&span));
        let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value: parts.join("\n\n") });
        (!parts.is_empty()).then_some(Hover { contents, range })
    }

    pub fn completions(&mut self, file: &File, offset: usize) -> Vec<CompletionItem> {
        let is_typed = |c: char| match file.language {
            Language::Mlb => !c.is_whitespace() && !"/\"=".contains(c),
            _ => is_in_name(c),
        };
        let range = file.text.range(&(file.text.text[..offset].trim_end_matches(is_typed).len()..offset));
        let mut all = self.complete(file, offset);
        all.sort_by(|a, b| a.name.cmp(&b.name));
        all.dedup_by(|a, b| a.name == b.name && a.kind == b.kind);
        let item = |Completion { name, kind, detail }| CompletionItem {
            label: name.to_string(),
            kind: Some(kinds(kind).1),
            detail,
            text_edit: Some(TextEdit::new(range, name.into()).into()),
            ..CompletionItem::default()
        };
        all.into_iter().map(item).collect()
    }

    pub fn symbols(&mut self, file: &File, are_nested: bool) -> DocumentSymbolResponse {
        let symbols = self.index(file).symbols;
        if are_nested {
            return symbols.iter().map(|symbol| nested(file, symbol, 0)).collect::<Vec<_>>().into();
        }
        let mut found = Vec::new();
        self.flatten(file, &symbols, None, &|_| true, &mut found);
        found.into()
    }

    /// Those whose names hold the query, in any letter case.
    pub fn find_symbols(&mut self, query: &str, found: &mut Vec<SymbolInformation>) {
        let (snapshot, query) = (self.snapshot.clone(), query.to_lowercase());
        for file in
            snapshot.files.iter().filter(|it| it.real.is_some() && it.source.text.to_lowercase().contains(&query))
        {
            let Some(file) = self.file(&file.identity).filter(|_| found.len() < MOST_SYMBOLS) else { continue };
            let symbols = self.index(&file).symbols;
            self.flatten(&file, &symbols, None, &|name| name.to_lowercase().contains(&query), found);
        }
    }

    #[expect(deprecated, reason = "the protocol's type has a deprecated field")]
    fn flatten(
        &mut self,
        file: &File,
        symbols: &[Symbol],
        container: Option<&str>,
        is_wanted: &dyn Fn(&str) -> bool,
        found: &mut Vec<SymbolInformation>,
    ) {
        for Symbol { name, kind, span, children, .. } in symbols {
            if let Some(location) = is_wanted(name).then(|| self.location(file, span)).flatten() {
                let (name, kind, container_name) = (name.to_string(), kinds(*kind).0, container.map(str::to_owned));
                found.push(SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name });
            }
            self.flatten(file, children, Some(name), is_wanted, found);
        }
    }
}

#[expect(deprecated, reason = "the protocol's type has a deprecated field")]
fn nested(file: &File, symbol: &Symbol, depth: usize) -> DocumentSymbol {
    /// Editors refuse JSON that is nested much more deeply.
    const DEEPEST: usize = 30;
    let children = symbol.children.iter().filter(|_| depth < DEEPEST).map(|child| nested(file, child, depth + 1));
    DocumentSymbol {
        name: symbol.name.to_string(),
        detail: None,
        kind: kinds(symbol.kind).0,
        tags: None,
        deprecated: None,
        range: file.text.range(&symbol.extent),
        selection_range: file.text.range(&symbol.span),
        children: Some(children.collect()),
    }
}

fn specifications<'i>(index: &'i Index, mention: &'i Mention) -> Vec<&'i FileSpan> {
    let matched = index.matches.iter().filter(|[_, definition]| Some(definition) == mention.definition.as_ref());
    mention
        .specification
        .as_ref()
        .map_or_else(|| matched.map(|[specification, _]| specification).collect(), |it| vec![it])
}

pub fn sorted(mut locations: Vec<Location>) -> Vec<Location> {
    locations.sort_by(|a, b| (a.uri.as_str(), a.range.start).cmp(&(b.uri.as_str(), b.range.start)));
    locations.dedup();
    locations
}

fn kinds(kind: Kind) -> (SymbolKind, CompletionItemKind) {
    match kind {
        Kind::Variable => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
        Kind::Function => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        Kind::Constructor => (SymbolKind::ENUM_MEMBER, CompletionItemKind::ENUM_MEMBER),
        Kind::Exception => (SymbolKind::CONSTRUCTOR, CompletionItemKind::CONSTRUCTOR),
        Kind::Field => (SymbolKind::FIELD, CompletionItemKind::FIELD),
        Kind::Type => (SymbolKind::STRUCT, CompletionItemKind::STRUCT),
        Kind::Module => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        Kind::Signature => (SymbolKind::INTERFACE, CompletionItemKind::INTERFACE),
        Kind::Functor => (SymbolKind::CLASS, CompletionItemKind::CLASS),
        Kind::File => (SymbolKind::FILE, CompletionItemKind::FILE),
    }
}

/// The comment that ends on the line above a declaration, if the name at `offset` is the first that the line declares.
fn comment_before(file: &File, offset: usize) -> Option<String> {
    let (text, start) = (&*file.text.text, file.text.line_start(offset));
    let leads_to_name = |word: &str| {
        let keywords =
            "val rec fun and op type eqtype datatype exception structure signature functor data mod let foreign | =";
        keywords.split(' ').any(|keyword| keyword == word) || word.trim_start_matches('(').starts_with('\'')
    };
    if !text.get(start..offset)?.split_whitespace().all(leads_to_name) {
        return None;
    }
    let lines: Vec<&str> = match file.language {
        Language::Mod => {
            let above = text[..start].lines().rev().map_while(|line| line.trim_start().strip_prefix('#'));
            above.collect::<Vec<_>>().into_iter().rev().collect()
        }
        _ => text[comment_ending(text, start)?].lines().map(|line| line.trim_start().trim_start_matches('*')).collect(),
    };
    let comment = lines.into_iter().map(str::trim).collect::<Vec<_>>().join("\n");
    Some(comment.trim().to_owned()).filter(|it| !it.is_empty() && it.len() <= LONGEST_COMMENT)
}

/// The inside of the Standard ML comment that has its lines to itself and ends just above the line at `start`.
fn comment_ending(text: &str, start: usize) -> Option<Range<usize>> {
    let before = text[..start].strip_suffix('\n')?.trim_end_matches([' ', '\t']).strip_suffix("*)")?;
    let is_whole = |open: &usize| before[open + 2..].matches("(*").count() == before[open + 2..].matches("*)").count();
    let near =
        before.rmatch_indices("(*").map(|(open, _)| open).take_while(|open| before.len() - open <= LONGEST_COMMENT);
    let open = near.into_iter().find(is_whole)?;
    before[..open].rsplit('\n').next()?.trim().is_empty().then_some(open + 2..before.len())
}
