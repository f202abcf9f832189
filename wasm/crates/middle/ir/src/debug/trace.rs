//! The record of the walk that inlined the calls and promoted the variables.
//!
//! It is one list of events, and each instruction has a place in it. The events before that place give the values of the
//! variables at that instruction, wherever later passes move it and whatever they drop.

use super::{LocalId, ScopeId};
use crate::{Arena, Id, List, Location, Space, Value, VariableId};

crate::ids! { CallId }

/// A longer trace would take too much memory.
const MAX_EVENTS: usize = 2_000_000;

impl CallId {
    pub const ENTRY: CallId = CallId(0);
}

/// One inlining of a function. The entry point's `caller` means nothing.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub function: ScopeId,
    pub caller: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub call: CallId,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub site: Site,
    /// How many events come before it.
    pub events: u32,
}

/// Where a variable's value is found.
#[derive(Clone, Copy, Debug)]
pub enum Home {
    /// In this many slots from the first: one for each member of a struct that is no struct.
    Slots(u32, u32),
    /// At these indices within a slot.
    Part(u32, List),
    /// This value, or what it points to.
    Value(Value),
    /// In the variable that a ray shader is given.
    Record(Space),
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A slot gets a value, or else one that only its memory knows.
    Set(u32, Option<Value>),
    Start(LocalId, CallId, Home),
    /// A pointer to memory that does not change, and the value that was loaded from it.
    Load(Value, Value),
    /// An assignment has ended. A debugger stops there even if it left no instruction.
    Stop(Site),
    /// Control may reach what follows without having passed what comes before.
    Cut,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub calls: Arena<CallId, Call>,
    pub events: Vec<Event>,
    /// Later walks only move what the first one recorded.
    pub is_complete: bool,
    /// For each slot, the variable that is also given all that the slot is.
    pub memories: Vec<Option<VariableId>>,
    /// What the latest walk made of each variable that it promoted.
    pub moved_memories: Vec<(VariableId, Option<VariableId>)>,
    /// What later walks made of each value: another one, or nothing if they made several.
    pub successors: Vec<Option<Value>>,
    /// The point of the values from each one on.
    points: Vec<(Value, Option<Point>)>,
}

impl Trace {
    pub fn is_full(&self) -> bool {
        self.events.len() >= MAX_EVENTS
    }

    pub fn record(&mut self, event: Event) {
        if !self.is_full() {
            self.events.push(event);
        }
    }

    /// Gives the point of the instructions that are made from now on. `next` is the first of them.
    pub fn mark(&mut self, next: Value, point: Option<Point>) {
        self.points.pop_if(|last| last.0 == next);
        if self.points.last().is_none_or(|last| last.1 != point) {
            self.points.push((next, point));
        }
    }

    /// Nothing for an instruction that the source has no place for.
    pub fn point_of(&self, value: Value) -> Option<Point> {
        self.points[..self.points.partition_point(|point| point.0 <= value)].last()?.1
    }

    /// `kept` gives the new number of each variable that is still there.
    pub fn renumber_memories(&mut self, kept: &dyn Fn(usize) -> Option<VariableId>) {
        let moved = std::mem::take(&mut self.moved_memories);
        for memory in &mut self.memories {
            let after_move = |id| match moved.get(moved.partition_point(|it| it.0 < id)) {
                Some(&(old, new)) if old == id => new,
                _ => Some(id),
            };
            *memory = memory.and_then(after_move).and_then(|id| kept(id.index()));
        }
        self.is_complete = true;
    }
}
