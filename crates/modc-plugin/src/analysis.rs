//! The analysis of a module's flows.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use modc_cfa::CallFlow;
use modc_ir::Position;

use crate::summary::{Given, Header, Setting};
use crate::{Error, ErrorKind, Module, Name, Summary};

impl Module {
    /// Analyses the module as far as is possible without its imports, so all modules can do this at once. Each use of
    /// an import is a *hole* in the result, which [`Open::link`] fills.
    pub fn analyze(&self, analysis: Analysis) -> Open {
        Open { module: self.clone(), analysis, state: modc_cfa::analyze_with_holes(&self.0.core, analysis.0) }
    }
}

/// How precise an analysis is. All modules of a program use the same one.
///
/// The default aims at the fastest programs. The others parse from the values of `modc --cfa`.
///
/// ```
/// use modc_plugin::Analysis;
///
/// assert_eq!("auto".parse::<Analysis>()?, Analysis::default());
/// assert_eq!("kcfa:2".parse::<Analysis>()?.to_string(), "kcfa:2");
/// assert!("best".parse::<Analysis>().is_err());
/// # Ok::<(), modc_plugin::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Analysis(pub(crate) modc_cfa::Analysis);

impl FromStr for Analysis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Analysis, Error> {
        text.parse().map(Analysis).map_err(|message| Error::new(ErrorKind::Invalid, message))
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An analysis that waits for the module's imports.
pub struct Open {
    module: Module,
    analysis: Analysis,
    state: modc_cfa::Open,
}

impl Open {
    /// Finishes the analysis with the summaries of the module's imports, direct and indirect. Others do no harm.
    ///
    /// # Errors
    ///
    /// [`Missing`](ErrorKind::Missing) or [`Stale`](ErrorKind::Stale) for a summary that the analysis needs, and
    /// [`Invalid`](ErrorKind::Invalid) if two different ones are of one module, or if one of them imports this module.
    pub fn link<'a>(self, imports: impl IntoIterator<Item = &'a Summary>) -> Result<Flows, Error> {
        let setting = Setting { analysis: self.analysis.0, control: self.module.0.core.control };
        let given = Given::new(imports, self.module.name(), setting)?;
        let solution = self.state.link(&given).map_err(|error| given.explain(error))?;
        let summary = Summary::new(setting, &solution);
        Ok(Flows { module: self.module, solution, summary })
    }
}

impl fmt::Debug for Open {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Open").field("module", &self.module.name()).finish_non_exhaustive()
    }
}

/// What the analysis of one module found.
pub struct Flows {
    pub(crate) module: Module,
    pub(crate) solution: modc_cfa::Solution,
    summary: Summary,
}

impl Flows {
    /// What the module's clients need of it. They can be compiled while its own code is generated.
    pub fn summary(&self) -> Summary {
        self.summary.clone()
    }

    /// The calls that the analysis reached, with those in the module's copies of imported functions.
    pub fn calls(&self) -> Vec<Call> {
        let call = |flow: CallFlow| Call::new(self.module.0.places.site(&flow.site), flow);
        self.solution.calls().into_iter().map(call).collect()
    }

    /// What to tell the user, such as that a budget ran out and the answer is coarser than was asked for.
    pub fn warnings(&self) -> Vec<String> {
        self.solution.warning().into_iter().collect()
    }

    pub(crate) fn header(&self) -> &Arc<Header> {
        &self.summary.header
    }
}

impl fmt::Debug for Flows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Flows").field("module", &self.module.name()).finish_non_exhaustive()
    }
}

/// A call as it was written, and what it may reach.
#[derive(Clone, Debug)]
pub struct Call {
    caller: Name,
    position: Option<(u32, u32)>,
    targets: Vec<Name>,
    unknown: bool,
}

impl Call {
    pub(crate) fn new(position: Option<Position>, flow: CallFlow) -> Call {
        let (caller, targets) = (Name(flow.site.function), flow.targets.into_iter().map(Name).collect());
        Call { caller, position: position.map(Into::into), targets, unknown: flow.unknown }
    }

    /// The function that holds it.
    pub fn caller(&self) -> &Name {
        &self.caller
    }

    /// Its line and column in the caller's module. [`Flows::calls`] knows none in a copy of an imported function.
    pub fn position(&self) -> Option<(u32, u32)> {
        self.position
    }

    /// The known functions that it may call.
    pub fn targets(&self) -> &[Name] {
        &self.targets
    }

    /// Whether it may also call one that this module cannot see.
    pub fn is_unknown(&self) -> bool {
        self.unknown
    }
}
