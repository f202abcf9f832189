//! Records for debuggers what the walk does to variables and calls. Nothing here changes what the walk writes.
//!
//! The first walk records the events. Later ones only tell what has become of each value.

use ir::debug::{Call, CallId, Event, Home, Point, Role, Site, Trace};
use ir::*;

use super::slots::IN_MEMORY;
use super::{Bound, Rewriter};
use crate::constructs::{any_within, labels};

/// The members of a larger struct are not all followed.
const MAX_SLOTS: u32 = 1024;

pub struct Tracer {
    /// It is the first walk.
    records: bool,
    /// That of the instruction being rewritten.
    site: Site,
    is_assigning: bool,
    /// What the trace says that each slot holds.
    recorded: Vec<Option<Value>>,
    /// The point at which each instruction of the source was last reached.
    reached: Arena<Value, Option<Point>>,
    /// The loops that a later walk has unrolled, whose values each have several successors.
    unrolled: Vec<Value>,
}

impl Tracer {
    pub fn new(module: &mut Module, source_size: usize) -> Option<Box<Self>> {
        let info = module.debug.as_deref_mut()?;
        let site = Site { call: CallId::ENTRY, location: module.entry.location };
        let records = !info.trace.is_complete;
        if records {
            info.trace = Trace::default();
            info.trace.calls.push(Call { function: info.entry?, caller: site });
        }
        let reached = Arena::filled(None, source_size);
        Some(Box::new(Self { records, site, is_assigning: false, recorded: Vec::new(), reached, unrolled: Vec::new() }))
    }
}

/// Each of these does nothing without debug information, at the cost of one test.
impl Rewriter<'_> {
    /// Comes before each instruction of the source.
    #[inline]
    pub(super) fn trace_instruction(&mut self, source: Value) {
        if self.tracer.is_some() {
            self.reach(source);
        }
    }

    /// Comes before a construct is written, after its contents.
    #[inline]
    pub(super) fn trace_construct(&mut self, source: Value) {
        if let Some(tracer) = &self.tracer {
            self.out.mark(tracer.reached[source]);
            self.record(Event::Cut);
        }
    }

    #[inline]
    pub(super) fn trace_slot(&mut self, slot: u32) {
        if self.tracer.is_some() {
            self.record_slot(slot);
        }
    }

    /// The slots that changed in a frame have been given other values. `cuts` says that control flow parts or joins.
    #[inline]
    pub(super) fn trace_frame(&mut self, frame: usize, cuts: bool) {
        if self.tracer.is_some() {
            (0..self.frames[frame].changed.len()).for_each(|at| self.record_slot(self.frames[frame].changed[at].0));
            if cuts {
                self.record(Event::Cut);
            }
        }
    }

    #[inline]
    pub(super) fn trace_load(&mut self, pointer: Value, value: Value) {
        if self.tracer.is_some() && self.out.pointee(pointer).1.is_read_only() {
            self.record(Event::Load(pointer, value));
        }
    }

    #[inline]
    pub(super) fn trace_unrolled(&mut self, source: Value) {
        if let Some(tracer) = self.tracer.as_mut().filter(|tracer| !tracer.records) {
            tracer.unrolled.push(source);
        }
    }

    #[inline]
    pub(super) fn trace_call(&mut self, function: FunctionId) {
        if let (Some(tracer), Some(info)) = (&mut self.tracer, &mut self.out.module.debug)
            && let Some(&Some(function)) = info.functions.items().get(function.index())
            && (tracer.site.call != CallId::ENTRY || Some(function) != info.entry)
        {
            tracer.site.call = info.trace.calls.push(Call { function, caller: tracer.site });
        }
    }

    #[inline]
    pub(super) fn trace_return(&mut self, call: Value) {
        if let Some(tracer) = &mut self.tracer {
            tracer.site = tracer.reached[call].map_or(tracer.site, |point| point.site);
        }
    }
}

impl Rewriter<'_> {
    #[inline(never)]
    fn record(&mut self, event: Event) {
        if let Some(info) = self.out.module.debug.as_mut().filter(|info| !info.trace.is_complete) {
            info.trace.record(event);
        }
    }

    #[inline(never)]
    fn record_slot(&mut self, slot: u32) {
        let (Some(tracer), value) = (&mut self.tracer, self.slots[slot as usize].value) else { return };
        tracer.recorded.resize(self.slots.len(), None);
        if tracer.recorded[slot as usize].replace(value) != Some(value) {
            self.record(Event::Set(slot, (value != IN_MEMORY).then_some(value)));
        }
    }

    #[inline(never)]
    fn reach(&mut self, source: Value) {
        let (Some(tracer), Some(info)) = (&mut self.tracer, &mut self.out.module.debug) else { return };
        if !tracer.records {
            tracer.reached[source] = info.trace.point_of(source);
            return self.out.mark(tracer.reached[source]);
        }
        let Inst { op, location, .. } = self.out.module.code[source];
        if std::mem::replace(&mut tracer.is_assigning, op == Op::Store) {
            info.trace.record(Event::Stop(tracer.site));
        }
        if location != Location::UNKNOWN {
            tracer.site.location = location;
        }
        let site = tracer.site;
        let mut next = info.starts.partition_point(|start| start.before < source);
        while self.start(next, source, site.call).is_some() {
            next += 1;
        }
        let (Some(tracer), Some(info)) = (&mut self.tracer, &self.out.module.debug) else { return };
        tracer.reached[source] = Some(Point { site, events: info.trace.events.len() as u32 });
        self.out.mark(tracer.reached[source]);
    }

    /// Records one of the front end's starts of variables, if it is before this instruction.
    fn start(&mut self, index: usize, source: Value, call: CallId) -> Option<()> {
        let info = self.out.module.debug.as_deref().filter(|info| !info.trace.is_full())?;
        let start = *info.starts.get(index).filter(|start| start.before == source)?;
        let debug::Local { ty, location, role, .. } = info.locals[start.local];
        let home = match self.bound[start.value] {
            Bound::Place(place) if place.is_partial() => {
                self.record_slot(place.slot);
                let path = self.path(place);
                Home::Part(place.slot, self.out.module.code.list(&path))
            }
            Bound::Place(place) => {
                let declared = (self.slots.len() as u32).saturating_sub(place.slot);
                let count = self.out.shape(ty).slots.min(MAX_SLOTS).min(declared);
                (place.slot..place.slot + count).for_each(|slot| self.record_slot(slot));
                Home::Slots(place.slot, count)
            }
            Bound::Value(value) => match self.out.op(value) {
                Op::Variable(_)
                    if self.out.module.entry.stage.ray_parameters().contains(&self.out.pointee(value).1) =>
                {
                    Home::Record(self.out.pointee(value).1)
                }
                _ => Home::Value(value),
            },
        };
        self.record(Event::Start(start.local, call, home));
        if !matches!(role, Role::Static) {
            self.record(Event::Stop(Site { call, location }));
        }
        Some(())
    }

    pub(super) fn finish_trace(&mut self) {
        let (Some(tracer), Some(info)) = (&self.tracer, &mut self.out.module.debug) else { return };
        let (code, trace) = (&self.out.module.code, &mut info.trace);
        let variable = |memory: Option<Value>| if let Op::Variable(id) = code[memory?].op { Some(id) } else { None };
        if tracer.records {
            trace.memories = self.slots.iter().map(|slot| variable(slot.memory)).collect();
            return;
        }
        trace.moved_memories =
            self.slots.iter().filter_map(|slot| Some((slot.named_after?, variable(slot.memory)))).collect();
        for (source, &bound) in self.bound.iter() {
            if source.index() == trace.successors.len() {
                trace.successors.push(Some(source));
            }
            match bound {
                Bound::Value(value) if value != source => trace.successors[source.index()] = Some(value),
                _ => {}
            }
        }
        for &unrolled in &tracer.unrolled {
            any_within(code, unrolled, &mut |value, op| {
                let params = labels(code, op).skip(usize::from(value == unrolled)).flat_map(|label| code.params(label));
                params.chain([&value]).for_each(|value| trace.successors[value.index()] = None);
                false
            });
        }
    }
}
