//! Tells a writer, at each instruction that it writes, what has changed in the variables that are in scope.
//!
//! Some debuggers apply the changes as the shader runs, and others in the order of the text. To be right for both, a
//! change holds only to the end of its region, and one from before a loop does not stand for an assignment in it.

use super::contents::{Contents, Span};
use super::{DebugInfo, Event, Held, Home, LocalId, Piece, Point, Site};
use crate::{Arena, Diagnostic, Module, Op, Problem, Scalar, Type, TypeId, Value};

/// A shader that needs more than either keeps its lines and scopes, but has no variables.
const MAX_WORK: u64 = 40_000_000;
const MAX_CHANGED_LANES: u64 = 500_000;

pub struct Change {
    pub site: Site,
    pub local: LocalId,
    pub piece: Piece,
    /// A bit for each lane that the debugger does not know already.
    pub lanes: u16,
}

/// A member of a struct. Its offset and size are in bytes.
pub struct Field<'a> {
    pub name: &'a str,
    pub ty: TypeId,
    pub offset: u32,
    pub size: u32,
}

/// What the debugger has been told of a variable.
#[derive(Clone, Default)]
struct Told {
    /// The event that started it, counted from 1.
    start: u32,
    /// Sums up the events that it was described after.
    version: u64,
    /// `Tracker::loads` at that time, if it depends on them.
    loads: Option<u32>,
    /// The instructions at which all the pieces hold.
    holds: [u32; 2],
    pieces: Vec<(Piece, Span)>,
}

pub struct Tracker<'a> {
    module: &'a Module,
    pub info: &'a DebugInfo,
    contents: Contents<'a>,
    /// For each event that has been applied, the one that it took the place of.
    replaced: Vec<u32>,
    /// The event that last started each variable, counted from 1.
    starts: Arena<LocalId, u32>,
    loads: u32,
    told: Arena<LocalId, Told>,
    changes: Vec<Change>,
    /// Where the latest look was taken.
    latest: Option<(Point, Span)>,
    changed_lanes: u64,
    /// It only finds out whether the limits are kept.
    is_trial: bool,
    has_variables: bool,
}

impl<'a> Tracker<'a> {
    /// Nothing if the module has no debug information. It must be in legal form.
    pub fn new(module: &'a Module, warnings: &mut Vec<Diagnostic>) -> Option<Self> {
        let info = module.debug.as_deref()?;
        // To give up halfway would leave stale values on show.
        let mut trial = Self { is_trial: true, ..Self::fresh(module, info, !info.trace.is_full()) };
        module.code.walk(module.body(), &mut |value, _| _ = trial.advance(value));
        let message = "the shader is too large for its variables to be described: a debugger shows lines and calls";
        let warning = Diagnostic::warning(Problem::DebugVariablesOmitted, module.entry.location, message);
        if !trial.has_variables && !warnings.contains(&warning) {
            warnings.push(warning);
        }
        Some(Self::fresh(module, info, trial.has_variables))
    }

    fn fresh(module: &'a Module, info: &'a DebugInfo, has_variables: bool) -> Self {
        Self {
            module,
            info,
            contents: Contents::new(module, &info.trace),
            replaced: Vec::new(),
            starts: Arena::filled(0, info.locals.len()),
            loads: 0,
            told: Arena::filled(Told::default(), info.locals.len()),
            changes: Vec::new(),
            latest: None,
            changed_lanes: 0,
            is_trial: false,
            has_variables,
        }
    }

    /// In bytes, as [`crate::Types::packed`] gives them.
    pub fn size_and_alignment(&self, ty: TypeId) -> (u32, u32) {
        self.contents.layouts[ty]
    }

    /// Those of a buffer are where it has them, and others are packed.
    pub fn members(&self, ty: TypeId) -> Vec<Field<'a>> {
        let (mut fields, mut end) = (Vec::new(), 0u32);
        for (index, member) in (0..).zip(self.module.types.members(ty)) {
            let shared = self.info.shared_members.iter().find(|shared| (shared.0, shared.1) == (ty, index));
            let (name, (size, alignment)) = (shared.map_or(&member.name, |it| &it.2), self.contents.layouts[member.ty]);
            let offset = member.offset.or(end.checked_next_multiple_of(alignment)).unwrap_or(u32::MAX);
            fields.push(Field { name, ty: member.ty, offset, size });
            end = offset.saturating_add(size);
        }
        fields
    }

    pub fn computes_with(&self, scalar: Scalar) -> bool {
        self.contents.scalars >> scalar as u32 & 1 != 0
    }

    /// Nothing if the instruction belongs with the one before.
    pub fn site_of(&self, instruction: Value) -> Option<Site> {
        // A block that is left early is made after its contents, and so has the point of its end.
        let code = &self.module.code;
        let is_block = matches!(code[instruction].op, Op::Switch(id) if code.switches[id].cases.is_empty());
        self.info.trace.point_of(instruction).filter(|_| !is_block).map(|point| point.site)
    }

    /// The changes to write before an instruction. Any instruction may be left out.
    pub fn advance(&mut self, instruction: Value) -> Vec<Change> {
        let (events, span) = (&self.info.trace.events, self.contents.spans[instruction]);
        let point = self.site_of(instruction).and(self.info.trace.point_of(instruction));
        let Some(point) = point.filter(|_| self.has_variables && !span.is_lone) else { return Vec::new() };
        let view = |point: Point| (point.events, point.site.call, self.info.scope_at(point.site));
        if self.latest.is_some_and(|(last, at)| view(last) == view(point) && at.reaches(span.start)) {
            return Vec::new();
        }
        self.latest = Some((point, span));
        let end = point.events as usize;
        self.contents.now = span.start;
        self.contents.work += self.replaced.len().abs_diff(end) as u64;
        while let Some(replaced) = self.replaced.get(end..).and_then(|later| later.last().copied()) {
            self.replaced.pop();
            self.replace(events[self.replaced.len()], replaced);
        }
        let first = self.replaced.len();
        let cut = first + events[first..end].iter().rposition(|event| matches!(event, Event::Cut)).unwrap_or(0);
        for (at, &event) in (first..).zip(&events[first..end]) {
            match event {
                Event::Load(pointer, value) => self.loads += u32::from(self.contents.note_load(pointer, value)),
                Event::Stop(site) if at >= cut => self.look(site, span),
                _ => {}
            }
            let replaced = self.replace(event, at as u32 + 1);
            self.replaced.push(replaced);
        }
        self.look(point.site, span);
        std::mem::take(&mut self.changes)
    }

    /// Makes `latest` the event for the slot or variable that `event` is about, and gives the one before.
    fn replace(&mut self, event: Event, latest: u32) -> u32 {
        match event {
            Event::Set(slot, _) => std::mem::replace(&mut self.contents.slots[slot as usize], latest),
            Event::Start(local, ..) => std::mem::replace(&mut self.starts[local], latest),
            Event::Load(..) | Event::Stop(_) | Event::Cut => 0,
        }
    }

    fn look(&mut self, site: Site, span: Span) {
        let mut scope = self.has_variables.then_some(self.info.scope_at(site));
        while let Some(id) = scope {
            self.info.scopes[id].locals.iter().for_each(|&local| self.look_at(local, site, span));
            scope = self.info.scopes[id].parent;
        }
        self.has_variables &=
            !self.is_trial || self.contents.work <= MAX_WORK && self.changed_lanes <= MAX_CHANGED_LANES;
    }

    fn look_at(&mut self, local: LocalId, site: Site, span: Span) {
        self.contents.work += 1;
        let start = self.starts[local];
        let home = match self.info.trace.events[..start as usize].last() {
            Some(&Event::Start(_, call, home)) if call == site.call => home,
            _ => return,
        };
        let slots = match home {
            Home::Slots(first, count) => first..first + count,
            Home::Part(slot, _) => slot..slot + 1,
            Home::Value(_) | Home::Record(_) => 0..0,
        };
        self.contents.work += slots.len() as u64 / 4;
        let mix =
            |sum: u64, slot: u32| (sum ^ u64::from(self.contents.slots[slot as usize])).wrapping_mul(0x100_0000_01b3);
        let (version, now, told) = (slots.fold(1, mix), span.start, &mut self.told[local]);
        if told.start != start {
            told.pieces.clear();
        } else if told.version == version
            && told.loads.is_none_or(|loads| loads == self.loads)
            && (told.holds[0]..=told.holds[1]).contains(&now)
        {
            return;
        }
        let pieces = self.contents.pieces(self.info.locals[local].ty, home);
        let mut earlier = std::mem::take(&mut told.pieces).into_iter();
        let loads = self.contents.reads_memory.then_some(self.loads);
        *told = Told { start, version, loads, holds: [0, u32::MAX], pieces: Vec::with_capacity(pieces.len()) };
        for piece in pieces {
            let known = earlier
                .next()
                .filter(|(old, at)| at.reaches(now) && (old.event == piece.event || at.start > span.loop_start));
            let lanes = match (&piece.held, known.as_ref().map(|(old, _)| &old.held)) {
                (Held::Lanes(new), Some(Held::Lanes(old))) => {
                    new.iter().zip(old).rev().fold(0, |lanes, (new, old)| lanes << 1 | u16::from(new != old))
                }
                (Held::Lanes(new), _) => u16::MAX >> (16 - new.len()),
                (Held::Memory(..), old) => old.is_none().into(),
            };
            let at = known.filter(|_| lanes == 0).map_or(span, |(_, at)| at);
            if lanes != 0 {
                // DXIL describes memory by each member of its elements.
                let mut element = piece.ty;
                while let Type::Array { element: inner, .. } = self.module.types[element] {
                    element = inner;
                }
                self.changed_lanes += u64::from(self.contents.layouts[element].0.div_ceil(4));
                self.changes.push(Change { site, local, piece: piece.clone(), lanes });
            }
            told.holds = [told.holds[0].max(at.start), told.holds[1].min(at.end)];
            told.pieces.push((piece, at));
        }
    }
}
