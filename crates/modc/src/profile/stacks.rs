//! From a file of [samples] to stacks of the source's statements.

use std::collections::HashMap;

use modc_abi::origins::OriginTables;
use modc_abi::places::{self, Role, Site, SourceId, Table};
use modc_abi::samples::{self, Activity, Sample};
use modc_driver::DryRun;
use modc_ir::{Name, Var};

use crate::place::SourceLocation;

/// A place as a backtrace gives it.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub path: String,
    pub line: u32,
    pub column: u32,
}

/// A function of the source, all of a module's top level, or something outside the source.
pub struct Function {
    pub name: String,
    /// Only one of the user's has it.
    pub at: Option<Location>,
    pub is_library: bool,
}

/// A statement on a stack.
pub struct Step {
    /// An index of [`Stacks::functions`].
    pub function: usize,
    pub at: Option<Location>,
    /// It is a stand-in's, or the library's and inlined, so that its work counts as its caller's.
    is_hidden: bool,
    /// Its function's name, and its [`Site::index`].
    source: Option<(Name, u32)>,
}

pub struct Stack {
    /// Indices of [`Stacks::steps`], the outermost first.
    pub steps: Vec<usize>,
    pub weight: u64,
}

pub struct Stacks {
    pub unit: Measure,
    pub samples: usize,
    pub functions: Vec<Function>,
    pub steps: Vec<Step>,
    pub all: Vec<Stack>,
}

impl Stacks {
    /// Gives `None` unless the file has a whole start.
    pub fn read(file: &[u8], unit: Measure) -> Option<Stacks> {
        let (places, origins, samples) = samples::read(file)?;
        let mut reader = Reader {
            code: OriginTables::new(origins),
            tables: places::tables(places).collect(),
            stacks: Stacks { unit, samples: 0, functions: Vec::new(), steps: Vec::new(), all: Vec::new() },
            functions: HashMap::new(),
            sources: HashMap::new(),
            steps: HashMap::new(),
            addresses: HashMap::new(),
        };
        let mut weights = HashMap::<_, u64>::new();
        for Sample { weight, count, activity, is_cut, addresses } in samples {
            reader.stacks.samples += count as usize;
            *weights.entry((addresses, activity, is_cut)).or_default() += weight;
        }
        let mut distinct: Vec<_> = weights.into_iter().collect();
        distinct.sort_unstable_by(|a, b| (&a.0.0, a.1).cmp(&(&b.0.0, b.1)));
        for ((addresses, activity, is_cut), weight) in distinct {
            reader.add(&Sample { weight, count: 1, activity, is_cut, addresses });
        }
        Some(reader.stacks)
    }

    pub fn total(&self) -> u64 {
        self.all.iter().map(|stack| stack.weight).sum()
    }

    /// The steps that a report shows, each with its index in the stack. Of the library's functions in a row that is the
    /// one which the user called.
    pub fn shown<'a>(&'a self, stack: &'a Stack) -> impl Iterator<Item = (usize, &'a Step)> {
        let mut is_in_library = false;
        let steps = stack.steps.iter().map(|&step| &self.steps[step]).enumerate().filter(|(_, step)| !step.is_hidden);
        steps.filter(move |(_, step)| {
            let is_library = self.functions[step.function].is_library;
            !(std::mem::replace(&mut is_in_library, is_library) && is_library)
        })
    }

    /// By step, where `modc explain` and the page have it.
    pub fn places<'a>(&self, dry_run: &'a DryRun) -> Vec<Option<SourceLocation<'a>>> {
        let place = |step: &Step| match step.source.clone()? {
            (function, 0) => SourceLocation::of_function(dry_run, &function),
            (function, index) => {
                SourceLocation::of_site(dry_run, &modc_ir::Site { function, var: Var::new(index as usize - 1) })
            }
        };
        self.steps.iter().map(place).collect()
    }
}

struct Reader<'a> {
    code: OriginTables<'a>,
    tables: Vec<Table<'a>>,
    stacks: Stacks,
    /// What has been looked up: by name, by id, by site and whether that is hidden, and by address.
    functions: HashMap<String, usize>,
    sources: HashMap<SourceId, Option<places::Function<'a>>>,
    steps: HashMap<Result<(Site, bool), &'static str>, usize>,
    addresses: HashMap<i32, Vec<usize>>,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

impl Reader<'_> {
    fn add(&mut self, Sample { weight, activity, is_cut, addresses, .. }: &Sample) {
        let mut outer = Vec::from_iter(is_cut.then(|| self.outside("(deeper calls)")));
        let objects =
            addresses.first().filter(|_| self.stacks.unit == Measure::Bytes).and_then(|&it| self.objects_at(it));
        for &address in addresses[usize::from(objects.is_some())..].iter().rev() {
            if !self.addresses.contains_key(&address) {
                let steps = self.chain(&self.code.sites_at(address));
                self.addresses.insert(address, steps);
            }
            outer.extend(&self.addresses[&address]);
        }
        let last = match activity {
            Activity::Collecting => Some("(collector)"),
            Activity::Outside => Some("(runtime or C)"),
            Activity::Compiled => None,
        };
        let last = last.map(|name| self.outside(name));
        let objects = objects.unwrap_or_else(|| vec![(Vec::new(), 1)]);
        let (mut weight, mut bytes) = (*weight, objects.iter().map(|(_, size)| u64::from(*size)).sum::<u64>());
        for (inner, size) in objects {
            let share = (u128::from(weight) * u128::from(size) / u128::from(bytes.max(1))) as u64;
            (weight, bytes) = (weight - share, bytes - u64::from(size));
            let mut steps: Vec<usize> = outer.iter().copied().chain(inner).chain(last).collect();
            if steps.iter().all(|&step| self.stacks.steps[step].is_hidden) {
                steps.push(self.outside("(runtime or C)"));
            }
            self.stacks.all.push(Stack { steps, weight: share });
        }
    }

    /// The steps and the bytes of each object, if this is a call of the collector that makes room for several.
    fn objects_at(&mut self, address: i32) -> Option<Vec<(Vec<usize>, u32)>> {
        let (origins, offset) = self.code.at(address)?;
        let node = origins.node_at(offset)?;
        let objects = &origins.reservations.iter().find(|it| it.node == node)?.objects;
        Some(objects.iter().map(|&(node, size)| (self.chain(&origins.chain(node).collect::<Vec<_>>()), size)).collect())
    }

    /// The sites of one instruction come with the innermost first, and its steps with the outermost.
    fn chain(&mut self, sites: &[Site]) -> Vec<usize> {
        sites.iter().rev().enumerate().filter_map(|(depth, &site)| self.step(site, depth > 0)).collect()
    }

    fn step(&mut self, site: Site, is_inlined: bool) -> Option<usize> {
        let (id, tables) = (site.function, &self.tables);
        let source = (*self.sources.entry(id).or_insert_with(|| tables.iter().find_map(|table| table.find(id))))?;
        let is_hidden = id.is_stand_in() || is_inlined && id.is_library();
        if let Some(&known) = self.steps.get(&Ok((site, is_hidden))) {
            return Some(known);
        }
        let location = |index: u32| {
            let at = source.positions().nth(index as usize).filter(|_| !id.is_library())?;
            Some(Location { path: text(source.file(at.file)?), line: at.line, column: at.column })
        };
        let start = location(0).filter(|_| source.role != Role::Initializer);
        let function = self.function(Function { name: text(&source.name()), at: start, is_library: id.is_library() });
        let name = Name::new(text(source.module), text(source.path));
        let step = Step { function, at: location(site.index), is_hidden, source: Some((name, site.index)) };
        Some(self.add_step(Ok((site, is_hidden)), step))
    }

    fn outside(&mut self, name: &'static str) -> usize {
        self.steps.get(&Err(name)).copied().unwrap_or_else(|| {
            let function = self.function(Function { name: name.to_owned(), at: None, is_library: false });
            self.add_step(Err(name), Step { function, at: None, is_hidden: false, source: None })
        })
    }

    fn add_step(&mut self, key: Result<(Site, bool), &'static str>, step: Step) -> usize {
        self.stacks.steps.push(step);
        *self.steps.entry(key).or_insert(self.stacks.steps.len() - 1)
    }

    fn function(&mut self, function: Function) -> usize {
        *self.functions.entry(function.name.clone()).or_insert_with(|| {
            self.stacks.functions.push(function);
            self.stacks.functions.len() - 1
        })
    }
}

/// What the weight of a sample counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Nanoseconds,
    Bytes,
}
