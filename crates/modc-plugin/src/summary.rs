//! Summaries, and the check that a module still fits its imports.

use std::cell::OnceCell;
use std::fmt;
use std::sync::Arc;

use modc_cfa::{Analysis, Imports, LinkError, Solution, Use};
use modc_ir::Control;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::seal::{seal, unseal};
use crate::{Error, ErrorKind};

/// What a module tells its clients: the flows of its exports, and the code that they may specialise.
///
/// It holds no source places, and the same module always gives the same bytes. So clients need to be compiled again
/// only when the bytes change. It displays as text, and is cheap to clone.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(crate) header: Arc<Header>,
    items: Arc<modc_cfa::Summary>,
}

impl Summary {
    pub(crate) fn new(setting: Setting, solution: &Solution) -> Summary {
        let items = solution.summary();
        let header =
            Header { module: items.module().clone(), setting, offers: items.fingerprints(), uses: solution.uses() };
        Summary { header: Arc::new(header), items: Arc::new(items) }
    }

    /// The name of its module.
    pub fn module(&self) -> &str {
        &self.header.module
    }

    /// Bytes to save, with this release's version and a checksum.
    pub fn to_bytes(&self) -> Vec<u8> {
        seal("summary", &(&self.header, &self.items))
    }

    /// Reads what [`to_bytes`](Summary::to_bytes) gave.
    ///
    /// # Errors
    ///
    /// [`Damaged`](ErrorKind::Damaged) or [`OtherVersion`](ErrorKind::OtherVersion). The checksum finds accidents, not
    /// forgeries: a summary holds code, so trust it as you would an object file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Summary, Error> {
        unseal("summary", bytes).map(|(header, items)| Summary { header, items })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.fmt(f)
    }
}

/// What all modules of a program agree on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Setting {
    pub analysis: Analysis,
    pub control: Control,
}

/// What a compiled module offers and relies on. Its summary and its object both have it.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    pub module: SmolStr,
    pub setting: Setting,
    /// The summary's items with their fingerprints, sorted.
    offers: Vec<(u64, u64)>,
    pub uses: Vec<Use>,
}

impl Header {
    /// Refuses a module of another setting, or one that read something which `find` no longer offers.
    pub fn check<'a>(&self, setting: Setting, find: impl Fn(&str) -> Option<&'a Header>) -> Result<(), Error> {
        let stale = |why: String| Err(Error::new(ErrorKind::Stale, format!("{} was compiled {why}", self.module)));
        let Setting { analysis, control } = self.setting;
        if analysis != setting.analysis {
            return stale(format!("with the analysis `{analysis}`, not `{}`", setting.analysis));
        } else if control != setting.control {
            return stale(format!("with the control `{control}`, not `{}`", setting.control));
        }
        let changed = |used: &&Use| {
            find(&used.module).is_some_and(|now| now.offers.binary_search(&(used.item, used.fingerprint)).is_err())
        };
        match self.uses.iter().find(changed) {
            Some(used) => stale(format!("against another version of {}", used.module)),
            None => Ok(()),
        }
    }
}

/// The summaries given to one analysis. Each is checked when it is first needed.
pub(crate) struct Given<'a> {
    summaries: FxHashMap<&'a str, &'a Summary>,
    client: SmolStr,
    setting: Setting,
    refusal: OnceCell<Error>,
}

impl<'a> Given<'a> {
    pub fn new(given: impl IntoIterator<Item = &'a Summary>, client: &str, setting: Setting) -> Result<Self, Error> {
        let mut summaries = FxHashMap::default();
        for summary in given {
            if summaries.insert(summary.module(), summary).is_some_and(|other| other.items != summary.items) {
                let message = format!("two different summaries of {} were given", summary.module());
                return Err(Error::new(ErrorKind::Invalid, message));
            }
        }
        Ok(Given { summaries, client: client.into(), setting, refusal: OnceCell::new() })
    }

    pub fn explain(&self, error: LinkError) -> Error {
        let missing = || Error::new(ErrorKind::Missing, format!("cannot analyse {}: {}", self.client, error.message));
        self.refusal.get().cloned().unwrap_or_else(missing)
    }

    fn check(&self, header: &Header) -> Result<(), Error> {
        if header.uses.iter().any(|used| used.module == self.client) {
            let message = format!("{} and {} import each other", self.client, header.module);
            return Err(Error::new(ErrorKind::Invalid, message));
        }
        header.check(self.setting, |module| Some(&self.summaries.get(module)?.header))
    }
}

impl Imports for Given<'_> {
    fn summary(&self, module: &str) -> Option<Arc<modc_cfa::Summary>> {
        let summary = self.summaries.get(module)?;
        self.check(&summary.header).map_err(|error| self.refusal.set(error)).ok()?;
        Some(summary.items.clone())
    }
}
