//! Says why each call has the targets that it has, as plain data.
//!
//! The solver notes where each object, and `unknown`, first came to a node from. `path` walks those notes back to
//! where a value began, and `escape` forward to where the analysis lost sight of it. A walk that reaches a summary
//! goes on in the solution of the module that wrote it.

mod escape;
mod index;
mod path;

use modc_ir::{Name, Role, Site};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::facts::{Call, Facts, InstanceId, NodeId, ObjectId, Target};
use crate::{Analysis, Solution};
use index::Index;

/// Explains the solutions of one program: one for each module, or one for all.
pub struct Explainer<'a> {
    analysis: Analysis,
    solutions: Vec<Index<'a>>,
    /// The solution that analysed each module.
    owners: FxHashMap<&'a SmolStr, usize>,
}

/// A call as one copy of its function has it.
#[derive(Clone, Debug)]
pub struct CallCopy {
    /// The index of its solution.
    pub solution: usize,
    pub instance: InstanceId,
    pub site: Site,
    /// The module whose object holds the copy.
    pub module: SmolStr,
    pub is_tail: bool,
    /// Whether it has to choose between known targets.
    pub dispatches: bool,
    pub is_unknown: bool,
    pub callees: Vec<Callee>,
}

impl CallCopy {
    /// Whether all that it does is to give functions some of their arguments.
    pub fn only_collects(&self) -> bool {
        let is_partial = |callee: &Callee| matches!(callee.target, Target::Partial(_));
        !self.is_unknown && !self.callees.is_empty() && self.callees.iter().all(is_partial)
    }
}

/// A function that a call may reach.
#[derive(Clone, Debug)]
pub struct Callee {
    pub function: Name,
    pub target: Target,
    node: NodeId,
    object: ObjectId,
}

/// One link of a chain through the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Defined(Name),
    /// A statement or a parameter, with the name that it binds.
    At(Site, Event, Option<SmolStr>),
    /// The value is known through this module's summary.
    Summary(SmolStr),
    /// A long chain leaves out its middle.
    Omitted,
}

/// What happens to a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The top-level name is given it.
    Bound(Name),
    /// It is read by its top-level name.
    Named(Name),
    Passed(Name),
    Parameter,
    /// A call gives it.
    Returned,
    PartlyApplied,
    Captured(Name),
    /// It is put in a tuple, a record, a list, or a constructor, which is described.
    Packed(String),
    Unpacked(String),
    Stored,
    Loaded,
    Caught,
    /// The branches of a condition or a match meet.
    Joined,
    /// A cell is made.
    Allocated,
}

/// Why a call may reach code that the analysis does not see.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub origin: Origin,
    /// From the origin to the call.
    pub path: Vec<Step>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// A name of another module, whose summary was not read.
    Hole(Name),
    /// A cell that unseen code may write. It has a name if a variable is bound to it where it is made.
    Cell {
        name: Option<SmolStr>,
        is_array: bool,
        escape: Escape,
    },
    /// An input of the generic copy of a function. If clients have no copies of their own, they all call that one.
    Generic {
        function: Name,
        escape: Escape,
        opaque: Option<Opacity>,
    },
    /// What a function gives or raises, whose body is not in its module's summary.
    Opaque(Name, Opacity),
    /// The analysis does not follow functions this far.
    Untracked,
    Budget,
}

/// How an object gets to code that the analysis does not see.
#[derive(Clone, Debug)]
pub struct Escape {
    pub path: Vec<Step>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub enum Exit {
    Exported(Name),
    /// The name is private, but clients copy these functions, which use it.
    Through(Vec<Name>),
    /// It is passed to unknown code, or to this function, whose body is not in its module's summary.
    Argument(Site, Option<Name>),
    /// It is stored in something unknown.
    Stored,
    /// The generic copy of this function returns or raises it.
    Output(Name),
    /// The analysis stopped following it.
    Lost,
}

/// Why a client does not see a function's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opacity {
    /// The analysis copies no functions.
    NeverCopied,
    /// A copy would bring this much code into each client, which is more than it is likely to gain.
    TooLarge(u32),
    /// The summary has it, but too many modules or too much code lie between it and the caller.
    TooFar,
}

/// Whom one copy of a function serves.
#[derive(Clone, Debug)]
pub struct Clients {
    /// The function of which it is, or is nested in, a copy.
    pub function: Name,
    /// The calls of that copy, but for its own.
    pub calls: Vec<Site>,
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
    /// `analysis` is the one that gave the solutions.
    pub fn new(solutions: &'a [Solution], analysis: Analysis) -> Explainer<'a> {
        let modules = |index: usize| solutions[index].facts.modules.iter().map(move |module| (&module.name, index));
        let owners = (0..solutions.len()).flat_map(modules).collect();
        Explainer { analysis, solutions: solutions.iter().map(|it| Index::new(&it.facts)).collect(), owners }
    }

    /// Every copy of every call that the analysis reached.
    pub fn calls(&self) -> Vec<CallCopy> {
        let of_solution = |solution: usize| {
            let facts = self.solutions[solution].facts;
            facts.calls.values().filter(|call| call.offset == 0).map(move |call| copy_of(facts, solution, call))
        };
        (0..self.solutions.len()).flat_map(of_solution).collect()
    }

    /// Whom an instance serves. For a local function, that is whom the function around it serves.
    pub fn clients(&self, solution: usize, mut id: InstanceId) -> Clients {
        let index = &self.solutions[solution];
        let facts = index.facts;
        let encloses = |outer: &Name, inner: &Name| {
            outer.module() == inner.module()
                && inner.path().strip_prefix(outer.path().as_str()).is_some_and(|rest| rest.starts_with('/'))
        };
        while let [(caller, _)] = index.callers(id)
            && facts.instances[*caller].body.role != Role::Initializer
            && encloses(&facts.instances[*caller].body.name, &facts.instances[id].body.name)
        {
            id = *caller;
        }
        let instance = &facts.instances[id];
        let calls: Vec<Site> = index.callers(id).iter().map(|(caller, var)| index.site(*caller, *var)).collect();
        let profile = self.profile(&instance.body.name);
        let sharing = match profile {
            _ if index.is_entry(id) => Sharing::Generic,
            _ if calls.len() <= 1 => Sharing::Alone,
            _ if self.analysis != Analysis::Auto => Sharing::Context,
            Some(profile) if !profile.split => Sharing::TooLarge { size: profile.weight, limit: profile.split_limit },
            _ if instance.body.role == Role::TopLevel && instance.context.owner.is_none() => Sharing::Budget,
            _ => Sharing::OneValue,
        };
        Clients { function: instance.body.name.clone(), calls, sharing }
    }

    /// Why clients cannot copy a function; `None` if they can.
    pub fn opacity(&self, function: &Name) -> Option<Opacity> {
        let profile = self.profile(function).filter(|profile| !profile.cloned)?;
        Some(if self.analysis == Analysis::None { Opacity::NeverCopied } else { Opacity::TooLarge(profile.load) })
    }

    /// Why a call goes to the generic copy of a function.
    pub fn why_opaque(&self, function: &Name) -> Opacity {
        self.opacity(function).unwrap_or(Opacity::TooFar)
    }

    /// As the function's own module has it, since a summary leaves out the reasons.
    fn profile(&self, function: &Name) -> Option<&'a crate::profile::Profile> {
        let facts = self.solutions[*self.owners.get(function.module())?].facts;
        Some(&facts.function(facts.code.function_named(function)?).profile)
    }
}

fn copy_of(facts: &Facts, solution: usize, first: &Call) -> CallCopy {
    let instance = &facts.instances[first.caller];
    let steps = || facts.steps(instance.node(first.var));
    let mut seen = rustc_hash::FxHashSet::default();
    let mut callees = Vec::new();
    for call in steps() {
        for (object, target) in call.targets.iter().filter(|(_, target)| seen.insert(*target)) {
            let function = facts.underlying(*object).map(|(_, id)| facts.function(id).name.clone());
            callees.extend(function.map(|function| Callee {
                function,
                target: *target,
                node: call.callee,
                object: *object,
            }));
        }
    }
    callees.sort_by(|a, b| a.function.cmp(&b.function));
    let ends_in_it = |block: &modc_ir::Block| {
        block.stmts.last().is_some_and(|last| last.var == first.var) && block.is_tail_call(block.stmts.len() - 1)
    };
    CallCopy {
        solution,
        instance: first.caller,
        site: Site { function: instance.body.name.clone(), var: first.var },
        module: instance.owner.clone(),
        is_tail: instance.body.blocks.values().any(ends_in_it),
        dispatches: steps().any(Call::dispatches),
        is_unknown: steps().any(|call| facts.values[call.callee].scalars.is_unknown()),
        callees,
    }
}
