//! Says why each call has the targets that it has, as plain data.
//!
//! The solver notes where each object, and `unknown`, first came to a node from. `record` follows those notes from
//! every call and writes a [`Ledger`], which outlives the solution. An [`Explainer`] reads the ledgers of a program:
//! a chain that begins at a summary goes on in the ledger of the module that wrote it.

mod ledger;
mod record;

use std::sync::OnceLock;

use modc_ir::{Id, Name, Site};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::Analysis;
use crate::facts::InstanceId;
pub use ledger::{
    Binding, Call, Callee, Container, Definition, EscapeRoute, Event, Ledger, Opacity, Reach, UnknownOrigin,
};
use ledger::{Chain, Hop, Link, Then};

/// How many steps are told at each end of a long chain.
const ENDS: usize = 16;
/// How many objects, each inside the next, are described.
const HOLDERS: usize = 8;

/// Explains one program from its ledgers: one for each module, or one for all.
pub struct Explainer<'a> {
    analysis: Analysis,
    ledgers: Vec<&'a Ledger>,
    /// The ledger of each module.
    owners: FxHashMap<&'a SmolStr, usize>,
    /// By ledger, on first use.
    definitions: Vec<OnceLock<FxHashMap<&'a Name, &'a Definition>>>,
}

/// A call as one copy of its function has it.
#[derive(Clone, Copy)]
pub struct CallCopy<'a> {
    /// The index of its ledger.
    pub part: usize,
    pub ledger: &'a Ledger,
    call: &'a Call,
}

impl std::ops::Deref for CallCopy<'_> {
    type Target = Call;

    fn deref(&self) -> &Call {
        self.call
    }
}

impl<'a> CallCopy<'a> {
    /// The function that it is written in.
    pub fn function(&self) -> &'a Name {
        &self.ledger.names[self.ledger.copies[self.instance.index()].function]
    }

    pub fn site(&self) -> Site {
        Site { function: self.function().clone(), var: self.var }
    }

    /// The module whose object holds the copy.
    pub fn module(&self) -> &'a SmolStr {
        &self.ledger.words[self.ledger.copies[self.instance.index()].owner]
    }

    pub fn is_unknown(&self) -> bool {
        self.unknown.is_some()
    }

    /// In the order in which the analysis found them.
    pub fn callees(&self) -> &'a [Callee] {
        &self.ledger.callees[self.call.callees.start as usize..self.call.callees.end as usize]
    }

    /// Whether all that it does is to give functions some of their arguments.
    pub fn only_collects(&self) -> bool {
        let callees = self.callees();
        !self.is_unknown() && !callees.is_empty() && callees.iter().all(|callee| callee.reach == Reach::Partial)
    }
}

/// One link of a chain through the source.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    Defined(&'a Name),
    /// The mark's names are those of this ledger.
    At(&'a Ledger, Binding),
    /// The value is known through this module's summary.
    Summary(&'a SmolStr),
    /// Some steps are left out.
    Omitted,
}

/// Why a call may reach code that the analysis does not see.
#[derive(Clone, Copy)]
pub struct Unknown<'a> {
    /// The index of the origin's ledger.
    part: usize,
    pub origin: &'a UnknownOrigin,
}

/// Whom one copy of a function serves.
#[derive(Clone, Debug)]
pub struct Clients<'a> {
    /// The function of which it is, or is nested in, a copy.
    pub function: &'a Name,
    /// How many calls that copy has, but for its own, and the first of them.
    pub calls: u32,
    pub first: Option<Site>,
    pub sharing: Sharing,
}

/// Why one copy of a function serves several calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// It does not.
    Alone,
    /// It serves unknown callers.
    Generic,
    /// The analysis gives the calls one context.
    Context,
    /// They call one value, and only naming or making a function gives a new copy.
    OneValue,
    TooLarge {
        size: u32,
        limit: u32,
    },
    Budget,
}

impl<'a> Explainer<'a> {
    /// `analysis` is the one that the ledgers are of.
    pub fn new(ledgers: impl IntoIterator<Item = &'a Ledger>, analysis: Analysis) -> Explainer<'a> {
        let ledgers: Vec<&Ledger> = ledgers.into_iter().collect();
        let modules = |part: usize| ledgers[part].modules.iter().map(move |module| (module, part));
        let owners = (0..ledgers.len()).flat_map(modules).collect();
        Explainer { analysis, definitions: ledgers.iter().map(|_| OnceLock::new()).collect(), ledgers, owners }
    }

    /// Every copy of every call that the analysis reached.
    pub fn calls(&self) -> impl Iterator<Item = CallCopy<'a>> {
        let ledgers = self.ledgers.iter().copied().enumerate();
        ledgers.flat_map(|(part, ledger)| ledger.calls.iter().map(move |call| CallCopy { part, ledger, call }))
    }

    /// The function that an instance of a call's ledger is a copy of.
    pub fn function_of(&self, call: &CallCopy<'a>, instance: InstanceId) -> &'a Name {
        &call.ledger.names[call.ledger.copies[instance.index()].function]
    }

    /// Whom an instance of a call's ledger serves. For a local function, that is whom the function around it serves.
    pub fn clients(&self, call: &CallCopy<'a>, mut id: InstanceId) -> Clients<'a> {
        let (copies, name) = (&call.ledger.copies, |id| self.function_of(call, id));
        let encloses = |outer: &Name, inner: &Name| {
            inner.within(outer).is_some() && !self.definition(outer).is_some_and(|outer| outer.is_initializer)
        };
        while let ledger::InstanceRecord { callers: 1, caller: Some((caller, _)), .. } = copies[id.index()]
            && encloses(name(caller), name(id))
        {
            id = caller;
        }
        let copy = &copies[id.index()];
        let sharing = match self.definition(name(id)).and_then(|definition| definition.unsplit) {
            _ if copy.is_generic => Sharing::Generic,
            _ if copy.callers <= 1 => Sharing::Alone,
            _ if !self.analysis.splits() => Sharing::Context,
            Some((size, limit)) => Sharing::TooLarge { size, limit },
            None if copy.is_shared => Sharing::Budget,
            None => Sharing::OneValue,
        };
        let first = copy.caller.map(|(caller, var)| Site { function: name(caller).clone(), var });
        Clients { function: name(id), calls: copy.callers, first, sharing }
    }

    /// As the function's own module has it, since a summary leaves out the reasons.
    pub fn definition(&self, function: &Name) -> Option<&'a Definition> {
        let part = *self.owners.get(function.module())?;
        self.definitions[part].get_or_init(|| self.ledgers[part].definitions().collect()).get(function).copied()
    }

    /// Why clients cannot copy a function; `None` if they can.
    pub fn opacity(&self, function: &Name) -> Option<Opacity> {
        self.definition(function)?.opacity
    }

    /// Why a call goes to the generic copy of a function.
    pub fn why_opaque(&self, function: &Name) -> Opacity {
        self.opacity(function).unwrap_or(Opacity::TooFar)
    }

    /// How the callee with this index gets from its definition to a call.
    pub fn path(&self, call: &CallCopy<'a>, callee: usize) -> Vec<Step<'a>> {
        let defined = Step::Defined(&call.ledger.names[call.callees()[callee].function]);
        match call.chains.get(callee) {
            Some(chain) => [vec![defined], self.steps(call.part, *chain)].concat(),
            None => vec![defined, Step::Omitted],
        }
    }

    /// Why a call may reach unknown code; `None` if it cannot.
    pub fn unknown(&self, call: &CallCopy<'a>) -> Option<Unknown<'a>> {
        let untracked = Unknown { part: call.part, origin: &UnknownOrigin::Untracked };
        Some(self.walk(call.part, call.unknown?, |_| ()).unwrap_or(untracked))
    }

    /// How the unknown value gets from its origin to a call.
    pub fn unknown_path(&self, call: &CallCopy<'a>) -> Vec<Step<'a>> {
        self.steps(call.part, call.unknown.flatten())
    }

    /// Where the cell or the function of an origin gets out of the analysis's sight.
    pub fn exit(&self, unknown: Unknown<'a>) -> &'a EscapeRoute {
        match self.hops(unknown).last().map(|hop| &hop.then) {
            Some(Then::Leaves(exit)) => exit,
            _ => &EscapeRoute::Lost,
        }
    }

    /// How it gets there.
    pub fn escape_path(&self, unknown: Unknown<'a>) -> Vec<Step<'a>> {
        let mut hops = self.hops(unknown);
        let mut path: Vec<_> = hops.by_ref().take(HOLDERS).flat_map(|it| self.steps(unknown.part, it.chain)).collect();
        path.extend(hops.next().map(|_| Step::Omitted));
        if let (UnknownOrigin::Generic { function, .. }, false) = (unknown.origin, path.is_empty()) {
            path.insert(0, Step::Defined(function));
        }
        path
    }

    fn hops(&self, Unknown { part, origin }: Unknown<'a>) -> impl Iterator<Item = &'a Hop> + use<'a> {
        let hops = &self.ledgers[part].hops;
        let first = match origin {
            UnknownOrigin::Cell { escape, .. } | UnknownOrigin::Generic { escape, .. } => Some(&hops[*escape]),
            _ => None,
        };
        let holder = move |hop: &&Hop| if let Then::Held(next) = hop.then { Some(&hops[next]) } else { None };
        // Merged nodes can make objects seem to hold each other.
        std::iter::successors(first, holder).take(hops.len())
    }

    /// A chain in the order of the flow, without the middle of a long one.
    fn steps(&self, part: usize, chain: Chain) -> Vec<Step<'a>> {
        let mut steps = Vec::new();
        self.walk(part, chain, |step| steps.push(step));
        steps.reverse();
        if steps.len() > 3 * ENDS {
            steps.splice(ENDS..steps.len() - ENDS, [Step::Omitted]);
        }
        steps
    }

    /// Visits the steps of a chain, the last first, and gives its origin if it is that of an unknown value.
    fn walk(&self, mut part: usize, mut chain: Chain, mut visit: impl FnMut(Step<'a>)) -> Option<Unknown<'a>> {
        loop {
            let (ledger, link): (&'a Ledger, Id<Link>) = (self.ledgers[part], chain?);
            match ledger.links[link] {
                Link::After(before, mark) => {
                    visit(Step::At(ledger, mark));
                    chain = before;
                }
                Link::Port(module, key) => {
                    visit(Step::Summary(&ledger.words[module]));
                    part = *self.owners.get(&ledger.words[module])?;
                    let ports = &self.ledgers[part].ports;
                    chain = ports[ports.binary_search_by_key(&key, |(key, _)| *key).ok()?].1;
                }
                Link::Origin(origin) => return Some(Unknown { part, origin: &ledger.origins[origin] }),
            }
        }
    }
}
