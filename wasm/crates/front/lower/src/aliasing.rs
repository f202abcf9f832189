//! `out` and `inout` arguments are copied in and out. Passing one by reference is cheaper, and does the same if the
//! callee has no other way to reach it. When in doubt, it has.

use hir::{
    Access, Constant, Direction, Expr, ExprKind, Function, FunctionId, GlobalId, LocalId, Node, ObjectKind, Shape,
    Stmt, Storage,
};
use ir::Space;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// The variable that a place lies in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    /// Or a parameter, which its own caller has kept from aliasing.
    Local(LocalId),
    /// Or the buffer that the global is.
    Global(GlobalId),
    /// A method's object, which is always a reference, or a buffer that a variable holds.
    Unknown,
}

/// The fields and elements that lead from a place's owner to it, innermost first; `None` where that is not constant.
type Path = SmallVec<[Option<i64>; 4]>;

/// Something that a function does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Global(GlobalId),
    /// Names any writable global memory of this kind.
    Memory(Space),
    /// Accesses a writable buffer through a variable.
    UnknownBuffer,
    AtomicOnParameter,
    Call(FunctionId),
}

pub struct Aliasing<'a> {
    program: &'a hir::Program<'a>,
    /// What each function does itself.
    uses: FxHashMap<FunctionId, FxHashSet<Use>>,
    /// Whether a function, or any that it calls, has a use.
    answers: FxHashMap<(FunctionId, Use), bool>,
}

fn locate(program: &hir::Program, mut place: &Expr) -> (Owner, Path) {
    let index_of =
        |index: &Expr| if let ExprKind::Constant(Constant::Integer(at)) = index.kind { Some(at) } else { None };
    let (mut path, mut is_in_buffer) = (Path::new(), false);
    loop {
        let (whole, step) = match place.kind {
            ExprKind::Local(id) if !is_in_buffer => return (Owner::Local(id), path),
            ExprKind::Global(id) if !is_in_buffer || program.globals[id].storage == Storage::Resource => {
                return (Owner::Global(id), path);
            }
            ExprKind::Field(whole, field) => (whole, Some(field.into())),
            ExprKind::Index(whole, index) => (whole, index_of(index)),
            ExprKind::Element { object, index, .. } => {
                is_in_buffer = true;
                (object, index_of(index))
            }
            // What is known of the steps inside these does not count.
            ExprKind::Components(whole, _) => {
                path.clear();
                (whole, None)
            }
            ExprKind::Comma(_, inner) | ExprKind::Assign(inner, _) | ExprKind::Modify { place: inner, .. } => {
                place = inner;
                continue;
            }
            _ => return (Owner::Unknown, path),
        };
        path.push(step);
        place = whole;
    }
}

/// Whether a place lies in a swizzle or inside a matrix. DXC has no pointer to those, and always copies them.
fn is_scattered(program: &hir::Program, place: &Expr) -> bool {
    match place.kind {
        ExprKind::Components(..) => true,
        ExprKind::Index(whole, _) => {
            matches!(program.types.numeric(whole.ty), Some((_, Shape::Matrix(..)))) || is_scattered(program, whole)
        }
        _ => false,
    }
}

/// Whether a function does more with a parameter than assign to it, or to its fields and elements, itself or
/// through calls that are at most `depth` deep.
pub fn may_read(program: &hir::Program, function: &Function, id: LocalId, depth: u32) -> bool {
    fn lies_in(place: &Expr, id: LocalId) -> bool {
        match place.kind {
            ExprKind::Field(whole, _) | ExprKind::Index(whole, _) => lies_in(whole, id),
            ExprKind::Local(other) => other == id,
            _ => false,
        }
    }
    let (mut mentions, mut assignments) = (0, 0);
    for statement in function.body.unwrap_or_default() {
        statement.visit(&mut |node| match node {
            Node::Expr(&Expr { kind: ExprKind::Local(other), .. }) if other == id => mentions += 1,
            Node::Expr(&Expr { kind: ExprKind::Assign(place, _), .. }) if lies_in(place, id) => assignments += 1,
            Node::Expr(&Expr { kind: ExprKind::Call(callee, all), .. }) if depth > 0 => {
                let callee = &program.functions[callee];
                let arguments = &all[usize::from(callee.this.is_some())..];
                for ((parameter, argument), at) in callee.parameters().iter().zip(arguments).zip(0..) {
                    let is_output = parameter.direction == Direction::Out && lies_in(argument, id);
                    assignments += usize::from(is_output && !may_read(program, callee, LocalId(at), depth - 1));
                }
            }
            _ => {}
        });
    }
    mentions > assignments
}

/// Whether a method's argument is not copied even if it is a part of the object. DXC passes the address of the first
/// argument that lies in each of the caller's variables, other than its `in` parameters. But it gives an `out`
/// parameter that is read a variable of its own.
fn stays_with_object(program: &hir::Program, caller: &Function, method: &Function, all: &[Expr], at: usize) -> bool {
    let owner @ Owner::Local(id) = locate(program, &all[at]).0 else { return false };
    let has_address = |(parameter, argument): (&hir::Local, &Expr)| {
        (parameter.direction != Direction::In || program.types.numeric(parameter.ty).is_none())
            && !is_scattered(program, argument)
            && locate(program, argument).0 == owner
    };
    caller.parameters().get(id.0 as usize).is_none_or(|parameter| parameter.direction != Direction::In)
        && method.parameters().iter().zip(&all[1..]).position(has_address) == Some(at - 1)
        && !(method.parameters()[at - 1].direction == Direction::Out
            && may_read(program, method, LocalId(at as u32 - 1), 2))
}

impl<'a> Aliasing<'a> {
    pub fn new(program: &'a hir::Program<'a>) -> Self {
        Self { program, uses: FxHashMap::default(), answers: FxHashMap::default() }
    }

    /// Whether the callee could tell a reference to `arguments[at]`, which lies in `space`, from a copy. Of two
    /// arguments that overlap, the later one is copied, and so is written last.
    pub fn needs_copy(
        &mut self,
        caller: &Function,
        callee: FunctionId,
        arguments: &[Expr],
        at: usize,
        space: Space,
    ) -> bool {
        let (program, function) = (self.program, &self.program.functions[callee]);
        let (owner, path) = locate(program, &arguments[at]);
        let overlaps = |other: &Expr| match (owner, locate(program, other)) {
            (Owner::Unknown, (other, _)) => !matches!(other, Owner::Local(_)),
            (Owner::Global(_), (Owner::Unknown, _)) => true,
            (_, (other, steps)) => {
                let differ = |(a, b): (&Option<i64>, &Option<i64>)| a.zip(*b).is_some_and(|(a, b)| a != b);
                owner == other && !path.iter().rev().zip(steps.iter().rev()).any(differ)
            }
        };
        let object = function
            .this
            .map(|_| overlaps(&arguments[0]) && !stays_with_object(program, caller, function, arguments, at));
        let references = object.into_iter().chain(function.parameters().iter().map(|it| it.direction != Direction::In));
        let is_aliased = references.zip(&arguments[..at]).any(|(is_reference, other)| is_reference && overlaps(other))
            || match owner {
                Owner::Local(_) => false,
                Owner::Global(id) => {
                    self.reaches(callee, Use::Global(id))
                        || space == Space::Storage && self.reaches(callee, Use::UnknownBuffer)
                }
                Owner::Unknown => {
                    self.reaches(callee, Use::Memory(if space.is_shared() { Space::Workgroup } else { space }))
                }
            };
        // No copy can be changed atomically. DXC's DXIL refuses such a call, and its SPIR-V passes a reference.
        is_aliased && (space == Space::Private || !self.reaches(callee, Use::AtomicOnParameter))
    }

    fn reaches(&mut self, start: FunctionId, wanted: Use) -> bool {
        let (program, mut pending, mut seen) = (self.program, vec![start], FxHashSet::default());
        while let Some(id) = pending.pop() {
            let known = self.answers.get(&(id, wanted)).copied();
            if known == Some(false) || !seen.insert(id) {
                continue;
            }
            let uses = self.uses.entry(id).or_insert_with(|| own_uses(program, id));
            if known == Some(true) || uses.contains(&wanted) {
                self.answers.insert((start, wanted), true);
                return true;
            }
            pending.extend(uses.iter().filter_map(|&it| if let Use::Call(callee) = it { Some(callee) } else { None }));
        }
        self.answers.extend(seen.into_iter().map(|id| ((id, wanted), false)));
        false
    }
}

fn own_uses(program: &hir::Program, id: FunctionId) -> FxHashSet<Use> {
    let (mut uses, mut initializers) = (FxHashSet::default(), Vec::<&Expr>::new());
    for statement in program.functions[id].body.unwrap_or_default() {
        statement.visit(&mut |node| match node {
            Node::Stmt(&Stmt::InitializeStatic(id)) => initializers.extend(program.globals[id].initializer),
            node => note_uses(program, node, &mut uses),
        });
    }
    initializers.into_iter().for_each(|value| value.visit(&mut |node| note_uses(program, node, &mut uses)));
    uses
}

fn note_uses(program: &hir::Program, node: Node, uses: &mut FxHashSet<Use>) {
    let Node::Expr(expr) = node else { return };
    let object = match expr.kind {
        ExprKind::Call(callee, _) => return uses.extend([Use::Call(callee)]),
        ExprKind::Global(id) => {
            let space = match program.globals[id].storage {
                Storage::GroupShared => Some(Space::Workgroup),
                _ => program.globals[id].is_written.then_some(Space::Private),
            };
            return uses.extend(space.map(Use::Memory).into_iter().chain([Use::Global(id)]));
        }
        ExprKind::Element { object, .. } | ExprKind::Intrinsic(&hir::IntrinsicCall { object: Some(object), .. }) => {
            object
        }
        ExprKind::Intrinsic(&hir::IntrinsicCall { parameters: [(_, Direction::InOut), ..], arguments, .. }) => {
            let is_parameter = matches!(locate(program, &arguments[0]).0, Owner::Local(_));
            return uses.extend(is_parameter.then_some(Use::AtomicOnParameter));
        }
        _ => return,
    };
    if program
        .types
        .object(object.ty)
        .is_some_and(|it| it.kind == ObjectKind::StructuredBuffer && it.access != Access::Read)
    {
        let is_named =
            matches!(locate(program, object).0, Owner::Global(id) if program.globals[id].storage == Storage::Resource);
        uses.insert(Use::Memory(Space::Storage));
        uses.extend((!is_named).then_some(Use::UnknownBuffer));
    }
}
