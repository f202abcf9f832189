//! Choosing among overloads.

use std::cmp::Ordering::{Equal, Greater, Less};

use hir::{Direction, Expr, FunctionId, Scalar, Type, TypeId};
use smallvec::SmallVec;
use source::{Diagnostic, Location, Problem};

use crate::candidates::Candidates;
use crate::checker::Checker;
use crate::scope::{Callable, OverloadsId};

const MAX_CANDIDATE_NOTES: usize = 8;

/// What a conversion does to its argument, from the most harmless on. A call's cost counts each kind in a field of
/// its own, so one worse conversion outweighs any number of better ones.
#[derive(Clone, Copy)]
enum Change {
    /// DXC sees no difference, and calls a choice that rests on this alone ambiguous.
    Slight,
    Splat,
    Widen,
    ToSigned,
    ToUnsigned,
    /// To a narrower type, or down the order of float, integer and bool.
    Down,
    /// Up that order, or out of an enum.
    Up,
    Truncate,
}

type Cost = u128;

fn cost_of(change: Change) -> Cost {
    1 << (15 * change as u32)
}

fn scalar_cost(from: Scalar, to: Scalar) -> Cost {
    use Change::*;
    let kind = |scalar: Scalar| u8::from(scalar != Scalar::Bool) + u8::from(scalar.is_float());
    let width = |scalar: Scalar| match scalar {
        Scalar::Min10Float | Scalar::Min12Int => 12,
        Scalar::Min16Float | Scalar::Min16Int | Scalar::Min16Uint | Scalar::Half => 16,
        _ => scalar.machine().bits(),
    };
    let changes: &[Change] = match (kind(from).cmp(&kind(to)), width(from).cmp(&width(to))) {
        _ if from == to => &[],
        (Less, _) => &[Up],
        (Greater, _) => &[Down],
        _ if from.is_literal() && to != Scalar::Half && width(to) < to.machine().bits() => &[Up],
        _ if from.is_literal() => &[],
        (_, Less) if from.is_unsigned() && !to.is_unsigned() => &[Widen, ToSigned],
        (_, Less) => &[Widen],
        (_, Greater) if !from.is_unsigned() && to.is_unsigned() => &[Down, ToUnsigned],
        (_, Equal) if from.is_integer() => &[if to.is_unsigned() { ToUnsigned } else { ToSigned }],
        _ => &[Down],
    };
    changes.iter().copied().map(cost_of).sum()
}

/// The candidates of a call.
pub struct Overloads<'a> {
    pub name: &'a str,
    pub sets: SmallVec<[OverloadsId; 2]>,
    pub template_arguments: Option<&'a [ast::TemplateArgument<'a>]>,
    /// The object of a method call is read-only.
    pub is_const: bool,
    pub location: Location,
}

/// The best candidates, which all have this cost.
struct Best {
    functions: SmallVec<[FunctionId; 2]>,
    cost: Cost,
}

impl<'a> Checker<'a> {
    fn conversion_cost(&self, from: TypeId, to: TypeId) -> Option<Cost> {
        if from == to {
            return Some(0);
        }
        if !self.converts(from, to, false) {
            return None;
        }
        let (Some((from_scalar, from_shape)), Some((to_scalar, to_shape))) =
            (self.types.numeric(from), to.as_numeric())
        else {
            return Some(
                self.distance_to_base(from, to)
                    .map_or(cost_of(Change::Up), |steps| steps as Cost * cost_of(Change::Slight)),
            );
        };
        let shape = match from_shape.count().cmp(&to_shape.count()) {
            Less => Some(Change::Splat),
            Greater => Some(Change::Truncate),
            _ => (from_shape != to_shape).then_some(Change::Slight),
        };
        let scalar = match self.types.get(from) {
            Type::Enum(..) => cost_of(Change::Up) + Cost::from(from_scalar != to_scalar),
            _ => scalar_cost(from_scalar, to_scalar),
        };
        Some(shape.map_or(0, cost_of) + scalar)
    }

    fn argument_cost(&self, argument: TypeId, parameter: TypeId, direction: Direction) -> Option<Cost> {
        match direction {
            Direction::In => self.conversion_cost(argument, parameter),
            Direction::Out => self.conversion_cost(parameter, argument),
            Direction::InOut => {
                Some(self.conversion_cost(argument, parameter)? + self.conversion_cost(parameter, argument)?)
            }
        }
    }

    /// The cost of a call, or the argument that does not convert; `None` if their number is wrong.
    fn call_cost(&self, id: FunctionId, arguments: &[Expr<'a>]) -> Result<Cost, Option<usize>> {
        let (parameters, count) = (self.functions[id].parameters(), arguments.len());
        if count > parameters.len()
            || count < parameters.len() && self.function_info[id].default_argument(count).is_none()
        {
            return Err(None);
        }
        let costs =
            arguments.iter().zip(parameters).map(|(argument, to)| self.argument_cost(argument.ty, to.ty, to.direction));
        costs.enumerate().map(|(index, cost)| cost.ok_or(Some(index))).sum()
    }

    fn candidate(
        &mut self,
        callable: Callable,
        overloads: &Overloads<'a>,
        arguments: &[Expr<'a>],
    ) -> Option<FunctionId> {
        match callable {
            Callable::Function(id) => overloads.template_arguments.is_none().then_some(id),
            Callable::Template(id) => {
                let types: SmallVec<[TypeId; 6]> = arguments.iter().map(|argument| argument.ty).collect();
                self.deduce_function(id, overloads.template_arguments.unwrap_or(&[]), &types)
            }
        }
    }

    fn all_candidates(&self, overloads: &Overloads<'a>) -> Candidates {
        overloads.sets.iter().flat_map(|&set| &self.scopes.overloads[set].all).copied().collect()
    }

    fn best_overloads(&mut self, overloads: &Overloads<'a>, arguments: &[Expr<'a>]) -> Option<Best> {
        let types = || arguments.iter().map(|argument| argument.ty);
        let likely: Candidates = overloads.sets.iter().flat_map(|&set| self.likely_overloads(set, types())).collect();
        let best = self.best_of(&likely, overloads, arguments);
        // Those that were left out could only convert a struct field by field, at this cost.
        let is_final = self.language.is_2021() || best.as_ref().is_some_and(|best| best.cost < cost_of(Change::Up));
        let total: usize = overloads.sets.iter().map(|&set| self.scopes.overloads[set].all.len()).sum();
        if is_final || likely.len() == total {
            best
        } else {
            self.best_of(&self.all_candidates(overloads), overloads, arguments)
        }
    }

    fn best_of(&mut self, candidates: &[Callable], overloads: &Overloads<'a>, arguments: &[Expr<'a>]) -> Option<Best> {
        let mut best: Option<(Best, (bool, u32))> = None;
        for &callable in candidates {
            let Some(id) = self.candidate(callable, overloads, arguments) else { continue };
            let Ok(cost) = self.call_cost(id, arguments) else { continue };
            // Ties go to the method of the object's constness, then to plain functions and narrower templates.
            let generality = if let Callable::Template(template) = callable { self.generality(template) } else { 0 };
            let rank = (self.function_info[id].declaration.is_const != overloads.is_const, generality);
            match &mut best {
                // `using` puts one function in two sets.
                Some((best, _)) if best.functions[0] == id => {}
                Some((best, best_rank)) if (best.cost, *best_rank) == (cost, rank) => best.functions.push(id),
                Some((best, best_rank)) if (best.cost, *best_rank) < (cost, rank) => {}
                _ => best = Some((Best { functions: smallvec::smallvec![id], cost }, rank)),
            }
        }
        best.map(|(best, _)| best)
    }

    /// The one best overload; anything else is reported.
    pub fn choose(&mut self, overloads: &Overloads<'a>, arguments: &[Expr<'a>]) -> Option<FunctionId> {
        let best = self.best_overloads(overloads, arguments);
        if let Some(&[only]) = best.as_ref().map(|best| &best.functions[..]) {
            return Some(only);
        }
        let call = self.show_call(overloads.name, arguments);
        let error = if let Some(best) = best {
            let error = Diagnostic::error(
                Problem::AmbiguousCall,
                overloads.location,
                format!("the call to '{call}' is ambiguous"),
            );
            best.functions.iter().take(MAX_CANDIDATE_NOTES).fold(error, |error, &id| {
                error.with_note(self.functions[id].location, format!("candidate: {}", self.show_signature(id)))
            })
        } else {
            let error =
                Diagnostic::error(Problem::NoMatchingCall, overloads.location, format!("no matching call to '{call}'"));
            self.all_candidates(overloads).into_iter().take(MAX_CANDIDATE_NOTES).fold(error, |error, callable| {
                let (location, reason) = self.rejection(callable, overloads, arguments);
                error.with_note(location, reason)
            })
        };
        self.report(error);
        None
    }

    #[cold]
    pub fn show_call(&self, name: &str, arguments: &[Expr<'a>]) -> String {
        let types: Vec<String> = arguments.iter().map(|argument| self.show(self.concrete(*argument).ty)).collect();
        format!("{name}({})", types.join(", "))
    }

    #[cold]
    fn rejection(
        &mut self,
        callable: Callable,
        overloads: &Overloads<'a>,
        arguments: &[Expr<'a>],
    ) -> (Location, String) {
        let id = match (self.candidate(callable, overloads, arguments), callable) {
            (Some(id), _) => id,
            (None, Callable::Function(id)) => {
                return (self.functions[id].location, "this candidate is no template".into());
            }
            (None, Callable::Template(id)) => {
                return (
                    self.template_location(id),
                    "this template's arguments cannot be deduced or substituted".into(),
                );
            }
        };
        let reason = match self.call_cost(id, arguments) {
            Err(Some(index)) => format!("argument {} cannot be '{}'", index + 1, self.show(arguments[index].ty)),
            _ => format!("it does not take {} argument(s)", arguments.len()),
        };
        (self.functions[id].location, format!("candidate {}: {reason}", self.show_signature(id)))
    }
}
