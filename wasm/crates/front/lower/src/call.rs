//! Calls and functions. A function is lowered once for each way in which its arguments are passed.

use hir::{Direction, Expr, FunctionId, LocalId, TypeId};
use ir::{Op, ResourceId, Space, Value};
use smallvec::SmallVec;

use crate::place::{Place, Root};
use crate::statement::Frame;
use crate::{Job, Lowerer, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    Value(ir::TypeId),
    /// Of this pointer type.
    Pointer(ir::TypeId),
    /// A global's array or struct of objects, with the type of the index that finds it, if there is one.
    Resources(ResourceId, Option<ir::TypeId>, TypeId),
    /// As `Root::Vertices`, with the type of the element's index.
    Vertices(u8, Option<ir::TypeId>, u32),
    /// A string.
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    function: FunctionId,
    /// The object of a method, then the parameters.
    passing: SmallVec<[Passing; 4]>,
}

#[derive(Default)]
struct Arguments {
    passing: SmallVec<[Passing; 4]>,
    values: SmallVec<[Value; 8]>,
    /// Temporaries, and the places that they are copied to after the call.
    copies: Vec<(Place, Place)>,
}

impl<'a> Lowerer<'a> {
    pub fn call(&mut self, expr: &Expr, id: FunctionId, all: &[Expr]) -> Result<Value> {
        let function = &self.program.functions[id];
        let mut passed = Arguments::default();
        let (object, arguments) = all.split_at(usize::from(function.this.is_some()));
        if let (Some(ty), [object]) = (function.this, object) {
            let place = self.place(object)?;
            match place.root {
                _ if function.writes_this => self.pass_writable(place, ty, &mut passed)?,
                Root::Pointer(_) | Root::Resources { .. } if place.ty == ty => self.pass(place, &mut passed)?,
                _ => self.pass_value(place, ty, &mut passed)?,
            }
        }
        for (at, (parameter, argument)) in function.parameters().iter().zip(arguments).enumerate() {
            if parameter.ty == TypeId::STRING {
                passed.passing.push(Passing::Nothing);
                continue;
            }
            let place = self.place(argument)?;
            match parameter.direction {
                Direction::In if !parameter.is_written && self.can_borrow(place, id, &arguments[at + 1..])? => {
                    self.pass(place, &mut passed)?;
                }
                Direction::In => self.pass_value(place, parameter.ty, &mut passed)?,
                // As in DXC, a function cannot rebind a global resource.
                _ if matches!(place.root, Root::Resources { .. }) && !parameter.is_written => {
                    self.pass(place, &mut passed)?;
                }
                Direction::Out if self.needs_output_copy(place, function, LocalId(at as u32)) => {
                    let temporary =
                        Place::pointer(self.ir_type(parameter.ty).map(|ty| self.b.local(ty))?, parameter.ty);
                    passed.copies.push((temporary, place));
                    self.pass(temporary, &mut passed)?;
                }
                _ if let Root::Pointer(pointer) = place.root
                    && self.aliasing.needs_copy(
                        self.frame.function,
                        id,
                        all,
                        object.len() + at,
                        self.b.pointee(pointer).1,
                    ) =>
                {
                    self.pass_copy(place, parameter.ty, &mut passed)?;
                }
                _ => self.pass_writable(place, parameter.ty, &mut passed)?,
            }
        }
        self.b.location = expr.location;
        let (callee, ty) = (self.instance(id, passed.passing), self.ir_type(function.result)?);
        let result = self.b.emit(Op::Call(callee), ty, &passed.values);
        for (temporary, place) in passed.copies {
            let value = self.load(temporary)?;
            let value = self.convert(value, temporary.ty, place.ty)?;
            self.store(place, value)?;
        }
        Ok(result)
    }

    /// A mesh's output cannot be read, so no copy starts with its value. It is passed by reference where it can be.
    fn needs_output_copy(&self, place: Place, callee: &hir::Function, parameter: LocalId) -> bool {
        self.is_mesh_output(place)
            && match place.root {
                Root::Vertices { element, .. } if self.is_stored_alike(place.ty, callee.locals[parameter].ty) => {
                    element.is_some() && crate::aliasing::may_read(self.program, callee, parameter, 2)
                }
                _ => true,
            }
    }

    /// Whether an `in` argument is worth passing by reference, and cannot change before the call returns.
    fn can_borrow(&mut self, place: Place, callee: FunctionId, later: &[Expr]) -> Result<bool> {
        let pointer = match place.root {
            Root::Resources { .. } => return Ok(self.types.object(place.ty).is_none()),
            Root::Vertices { .. } => return Ok(true),
            Root::Pointer(pointer) if self.types.numeric(place.ty).is_none() => pointer,
            _ => return Ok(false),
        };
        let space = self.b.pointee(pointer).1;
        if space.is_read_only() {
            return Ok(true);
        }
        let function = &self.program.functions[callee];
        let writes_arguments =
            function.writes_this || function.parameters().iter().any(|parameter| parameter.direction != Direction::In);
        let root = self.b.module.code.access_path(pointer).0;
        let is_own = space == Space::Private && self.b.module.code[root].op == Op::Local;
        Ok(self.info(place.ty)?.has_array
            && !writes_arguments
            && later.iter().all(|argument| self.effects.is_pure(argument))
            && (is_own || !self.effects.of_function(callee)))
    }

    fn pass(&mut self, place: Place, passed: &mut Arguments) -> Result<()> {
        let (passing, value) = match place.root {
            Root::Pointer(pointer) => (Passing::Pointer(self.b.ty(pointer)), Some(pointer)),
            Root::Resources { first, index } => {
                (Passing::Resources(first, index.map(|index| self.b.ty(index)), place.ty), index)
            }
            Root::Vertices { array, element, first } => {
                (Passing::Vertices(array, element.map(|it| self.b.ty(it)), first), element)
            }
            _ => return self.pass_value(place, place.ty, passed),
        };
        passed.passing.push(passing);
        passed.values.extend(value);
        Ok(())
    }

    fn pass_value(&mut self, place: Place, ty: TypeId, passed: &mut Arguments) -> Result<()> {
        let value = self.load(place)?;
        let value = self.convert(value, place.ty, ty)?;
        if self.b.module.code[value].op.is_constant() && self.info(ty)?.has_array {
            let table = self.table(value, "");
            return self.pass(Place::pointer(table, ty), passed);
        }
        passed.passing.push(Passing::Value(self.b.ty(value)));
        passed.values.push(value);
        Ok(())
    }

    /// By reference where the types agree, else through a temporary.
    fn pass_writable(&mut self, place: Place, ty: TypeId, passed: &mut Arguments) -> Result<()> {
        if self.is_writable(place)
            && matches!(place.root, Root::Pointer(_) | Root::Vertices { .. })
            && self.is_stored_alike(place.ty, ty)
        {
            return self.pass(place, passed);
        }
        self.pass_copy(place, ty, passed)
    }

    fn pass_copy(&mut self, place: Place, ty: TypeId, passed: &mut Arguments) -> Result<()> {
        let value = self.load(place)?;
        let widens = self.info(place.ty)?.leaves > 1 && self.info(place.ty)?.leaves < self.info(ty)?.leaves;
        let pointer = if widens {
            let ty = self.ir_type(ty)?;
            self.b.local(ty)
        } else {
            let value = self.convert(value, place.ty, ty)?;
            self.spill(value)
        };
        let temporary = Place::pointer(pointer, ty);
        if self.is_writable(place) {
            passed.copies.push((temporary, place));
        }
        self.pass(temporary, passed)
    }

    fn is_stored_alike(&self, left: TypeId, right: TypeId) -> bool {
        let parts = |ty| self.types.numeric(ty).map(|(scalar, shape): (hir::Scalar, _)| (scalar.machine(), shape));
        left == right || (parts(left).is_some() && parts(left) == parts(right))
    }

    pub fn instance(&mut self, function: FunctionId, passing: SmallVec<[Passing; 4]>) -> ir::FunctionId {
        let instance = Instance { function, passing };
        if let Some(&known) = self.instances.get(&instance) {
            return known;
        }
        let empty = ir::List::default();
        let id =
            self.b.module.code.functions.push(ir::Function { params: empty, result: ir::TypeId::VOID, body: empty });
        self.instances.insert(instance.clone(), id);
        self.jobs.push_back(Job::Function(instance, id));
        id
    }

    /// A ray shader works on its caller's data in place, as it may end in any function that it calls.
    pub fn ray_instance(&mut self, parameters: &[Value]) -> ir::FunctionId {
        let passing = parameters.iter().map(|&pointer| Passing::Pointer(self.b.ty(pointer))).collect();
        self.instance(self.program.entry.function, passing)
    }

    pub fn function(&mut self, instance: &Instance, id: ir::FunctionId) -> Result<()> {
        let function = &self.program.functions[instance.function];
        // Each instance costs as much as the first, and their number can grow with each level of calls.
        self.b.location = function.location;
        self.spend(16)?;
        self.frame = Frame::new(function);
        self.describe_function(instance.function, id);
        self.b.begin_region();
        let mut params = SmallVec::<[Value; 8]>::new();
        let mut passing = instance.passing.iter().copied();
        if let Some((ty, passing)) = function.this.and_then(|ty| Some((ty, passing.next()?))) {
            self.frame.this = self.receive(passing, ty, &mut params);
            self.describe_this();
        }
        for (at, (parameter, passing)) in function.parameters().iter().zip(passing).enumerate() {
            self.b.location = parameter.location;
            let mut place = self.receive(passing, parameter.ty, &mut params);
            let is_copy = parameter.direction == Direction::In;
            if is_copy && parameter.is_written {
                let value = self.load(place)?;
                place = Place::pointer(self.spill(value), parameter.ty);
            } else if matches!(passing, Passing::Value(_)) {
                place = self.snapshot(place)?;
            }
            self.name_place(place, parameter.name);
            self.note_modifiers(place, parameter.decorations)?;
            self.frame.locals[LocalId(at as u32)] = Some(place);
            self.describe_local(LocalId(at as u32), place);
        }
        self.block(function.body.unwrap_or_default())?;
        self.finish(None)?;
        let result = self.ir_type(function.result)?;
        self.finish_description(result);
        let (body, params) = (self.b.end_region(), self.b.module.code.list(&params));
        self.b.module.code.functions[id] = ir::Function { params, result, body };
        Ok(())
    }

    fn receive(&mut self, passing: Passing, ty: TypeId, params: &mut SmallVec<[Value; 8]>) -> Place {
        let mut param = |ty| {
            params.push(self.b.module.code.param(ty));
            params[params.len() - 1]
        };
        match passing {
            Passing::Value(value) => Place::value(param(value), ty),
            Passing::Pointer(pointer) => Place::pointer(param(pointer), ty),
            Passing::Resources(first, index, ty) => {
                Place { root: Root::Resources { first, index: index.map(param) }, ty }
            }
            Passing::Vertices(array, element, first) => {
                Place { root: Root::Vertices { array, element: element.map(param), first }, ty }
            }
            Passing::Nothing => Place::value(self.nothing(), ty),
        }
    }
}
