//! The solution as a user sees it: in terms of the program's own functions, with all contexts joined.

use std::collections::{BTreeMap, BTreeSet};

use modc_ir::{Name, Role, Site};
use smol_str::SmolStr;

use crate::facts::{Facts, Ints, ObjectId, Value};

/// What may reach a variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    /// Sorted. A partial application counts as its function.
    pub functions: Vec<Name>,
    pub unknown: bool,
    /// The least and the greatest integer, where there is such a bound; `None` if no integer flows.
    pub int: Option<(Option<i64>, Option<i64>)>,
}

/// A call as written, in all the copies that one module makes of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallFlow {
    pub site: Site,
    /// The module that analysed it.
    pub module: SmolStr,
    pub targets: Vec<Name>,
    pub unknown: bool,
}

fn functions<'a>(facts: &'a Facts, objects: &'a [ObjectId]) -> impl Iterator<Item = Name> + 'a {
    objects.iter().filter_map(|object| facts.underlying(*object)).map(|(_, id)| facts.function(id).name.clone())
}

fn flow(facts: &Facts, value: &Value) -> Flow {
    let int = match value.scalars.ints {
        Ints::None => None,
        Ints::Exactly(n) => Some((Some(n), Some(n))),
        Ints::Natural => Some((Some(0), None)),
        Ints::Any => Some((None, None)),
    };
    let functions: BTreeSet<Name> = functions(facts, &value.objects).collect();
    Flow { functions: functions.into_iter().collect(), unknown: value.scalars.is_unknown(), int }
}

pub(crate) fn bindings(facts: &Facts) -> BTreeMap<Name, Flow> {
    let mut bindings = BTreeMap::new();
    for module in &facts.modules {
        for function in module.functions.iter().filter(|function| function.role == Role::TopLevel) {
            bindings.insert(function.name.clone(), Flow { functions: vec![function.name.clone()], ..Flow::default() });
        }
        for name in &module.values {
            let value = facts.globals.get(name).map(|global| flow(facts, &facts.values[global.node]));
            bindings.insert(name.clone(), value.unwrap_or_default());
        }
    }
    bindings
}

pub(crate) fn calls(facts: &Facts) -> Vec<CallFlow> {
    let mut sites = BTreeMap::<(SmolStr, Site), (BTreeSet<Name>, bool)>::new();
    for call in facts.calls.values() {
        let caller = &facts.instances[call.caller];
        let site = Site { function: caller.body.name.clone(), var: call.var };
        let (targets, unknown) = sites.entry((caller.owner.clone(), site)).or_default();
        let callee = &facts.values[call.callee];
        targets.extend(functions(facts, &callee.objects));
        *unknown |= callee.scalars.is_unknown();
    }
    let flows = sites.into_iter().map(|((module, site), (targets, unknown))| CallFlow {
        site,
        module,
        targets: targets.into_iter().collect(),
        unknown,
    });
    flows.collect()
}
