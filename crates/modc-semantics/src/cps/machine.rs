//! The abstract machine. A state is a call and an environment, a closure is just its lambda, and the analysis is
//! reachability from `(call, ⊥)`.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{MAX_STATES, State, StateGraph, Transition};
use super::syntax::{Call, CallId, Exp, Program, Var};

/// How many bindings may be looked at or copied in one search.
const MAX_WORK: usize = 20_000_000;

/// `Var → P(Clo)`, as a set of pairs.
type Env = BTreeSet<(Var, Exp)>;

/// `E(e, ρ)`
fn eval(exp: Exp, env: &Env) -> Vec<Exp> {
    match exp {
        Exp::Var(v) => env.range((v, Exp::Lam(0))..(v + 1, Exp::Lam(0))).map(|(_, value)| *value).collect(),
        value => vec![value],
    }
}

/// `(call, ρ) ⇝ (call', ρ ⊔ [vᵢ ↦ Cᵢ])`: gives each `call'` with its `[vᵢ ↦ Cᵢ]`.
fn step(program: &Program, call: CallId, env: &Env) -> Vec<(CallId, Vec<(Var, Exp)>)> {
    let bind = |(v, e): (Var, Exp)| eval(e, env).into_iter().map(move |value| (v, value));
    match &program.calls[call].0 {
        Call::Apply(f, args) => {
            let lams = eval(*f, env).into_iter().filter_map(|f| if let Exp::Lam(lam) = f { Some(lam) } else { None });
            let enter = |lam: usize| {
                let lam = &program.lams[lam];
                (lam.body, lam.params.iter().copied().zip(args.iter().copied()).flat_map(bind).collect())
            };
            lams.map(enter).collect()
        }
        Call::Let(bindings, next) => vec![(*next, bindings.iter().copied().flat_map(bind).collect())],
        Call::Choose(calls) => calls.iter().map(|next| (*next, Vec::new())).collect(),
        Call::Stop(_) => Vec::new(),
    }
}

/// The lecture's machine, in which each state has its own environment.
pub(super) fn separate(program: &Program) -> Option<StateGraph> {
    let mut states = IndexSet::<(CallId, Rc<Env>), FxBuildHasher>::default();
    states.insert((program.start, Rc::default()));
    let (mut transitions, mut from, mut work) = (Vec::new(), 0, MAX_WORK);
    while let Some((call, env)) = states.get_index(from).cloned() {
        for (next, bindings) in step(program, call, &env) {
            let added: Env = bindings.into_iter().filter(|binding| !env.contains(binding)).collect();
            let joined = if added.is_empty() { env.clone() } else { Rc::new(&*env | &added) };
            work = work.checked_sub(joined.len()).filter(|_| states.len() <= MAX_STATES)?;
            let to = states.insert_full((next, joined)).0;
            let added = added.into_iter().map(|(v, value)| (program.show(Exp::Var(v)), program.show(value))).collect();
            transitions.push(Transition { from, to, added });
        }
        from += 1;
    }
    let all: Env = states.iter().flat_map(|(_, env)| env.iter().copied()).collect();
    Some(graph(program, states.iter().map(|(call, env)| (*call, &**env)), transitions, &all))
}

/// The same transitions over the join of all environments, which leaves one state for each call.
pub(super) fn shared(program: &Program) -> Option<StateGraph> {
    let (mut states, mut env, mut work) = (IndexSet::<CallId, FxBuildHasher>::default(), Env::new(), MAX_WORK);
    states.insert(program.start);
    loop {
        let (before, mut transitions, mut from) = (env.len(), Vec::new(), 0);
        while let Some(&call) = states.get_index(from) {
            for (next, bindings) in step(program, call, &env) {
                work = work.checked_sub(1 + bindings.len())?;
                env.extend(bindings);
                transitions.push(Transition { from, to: states.insert_full(next).0, added: Vec::new() });
            }
            from += 1;
        }
        if env.len() == before {
            let graph = graph(program, states.iter().map(|call| (*call, &env)), transitions, &env);
            return Some(StateGraph { shared: true, ..graph });
        }
    }
}

fn graph<'a>(
    program: &Program,
    reached: impl Iterator<Item = (CallId, &'a Env)>,
    transitions: Vec<Transition>,
    all: &Env,
) -> StateGraph {
    let (mut states, mut targets) = (Vec::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for (id, env) in reached {
        let (call, site) = &program.calls[id];
        states.push(State { call: program.show_call(id), site: site.clone() });
        if let (Call::Apply(f, _), Some(site)) = (call, site) {
            let function = |value| if let Exp::Lam(lam) = value { program.lams[lam].function.clone() } else { None };
            targets.entry(site.clone()).or_default().extend(eval(*f, env).into_iter().filter_map(function));
        }
    }
    let mut flows = BTreeMap::<_, Vec<_>>::new();
    all.iter().for_each(|(v, value)| flows.entry(program.qualified(*v)).or_default().push(program.show(*value)));
    StateGraph { states, transitions, flows, targets, shared: false }
}
