//! Makes programs that end, that read nothing before they write it, and that use all the freedom of the IR's control
//! flow, aggregates and handles.

use ir::*;

const UINT2: TypeId = TypeId::vector(Scalar::U32, 2);
const UINT4: TypeId = TypeId::vector(Scalar::U32, 4);

struct Generator {
    b: Builder,
    state: u64,
    /// The types that variables and parameters may have.
    types: Vec<TypeId>,
    /// Values and pointers in scope.
    scope: Vec<Value>,
    /// Labels in scope. The first parameter of a loop's `header` and `next` counts iterations, and takes this value.
    labels: Vec<(Label, Option<Value>)>,
    result: TypeId,
    depth: u32,
}

pub fn program(seed: u64) -> Module {
    let b = Builder::new(Module::new(Stage::Vertex, "main".into(), Location::UNKNOWN));
    let (types, scope, labels) = Default::default();
    let mut generator = Generator { b, state: seed, types, scope, labels, result: TypeId::VOID, depth: 0 };
    generator.declarations();
    for _ in 0..generator.below(4) {
        generator.function(false);
    }
    generator.b.module.entry.function = generator.function(true);
    generator.b.module
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn any_type(&mut self) -> TypeId {
        self.pick(&self.types.clone())
    }

    fn declarations(&mut self) {
        let with_long_array = self.below(8) == 0;
        let Module { types, resources, inputs, outputs, .. } = &mut self.b.module;
        let structure = |types: &mut Types, members: &[TypeId], is_laid_out: bool| {
            let member = |(&ty, index): (&TypeId, u32)| Member {
                name: format!("m{index}"),
                ty,
                offset: is_laid_out.then_some(index * 64),
            };
            types.structure(Struct { name: "S".into(), members: members.iter().zip(0..).map(member).collect() })
        };
        let stored = types.intern(Type::Array { element: TypeId::U32, length: 3, stride: Some(4) });
        let contents = structure(types, &[TypeId::U32, stored], true);
        let [readable, writable] =
            [Space::ReadOnlyStorage, Space::Storage].map(|space| types.intern(Type::Buffer { contents, space }));
        for (ty, count) in
            [readable, writable].into_iter().flat_map(|ty| [(ty, ResourceCount::One), (ty, ResourceCount::Array(2))])
        {
            resources.push(Resource { count, ..Resource::new(format!("r{}", resources.len()), ty, Location::UNKNOWN) });
        }
        let (words, record) = (types.logical(stored), types.logical(contents));
        let (records, handles) = (types.array(record, 2), types.array(writable, 2));
        let holder = structure(types, &[readable, UINT2, words], false);
        let holders = types.array(holder, 2);
        self.types = vec![TypeId::U32, TypeId::U32, TypeId::BOOL, UINT2, UINT4, words, words, record, records];
        self.types.extend([readable, writable, handles, holder, holders]);
        self.types.extend(with_long_array.then(|| [types.array(TypeId::U32, 260); 4]).into_iter().flatten());
        let varying = |location| Varying {
            rate: Rate::Invocation,
            name: format!("v{location}"),
            semantic: None,
            ty: TypeId::U32,
            binding: Binding::Location { written: Some(location), component: 0, blend_index: 0 },
            interpolation: Interpolation::Flat,
            sampling: Sampling::Center,
            invariant: false,
            declared: Default::default(),
            location: Location::UNKNOWN,
        };
        inputs.items_mut().extend((0..4).map(varying));
        outputs.push(varying(0));
        for ty in [TypeId::U32, words] {
            let initializer = Some(self.b.zero(ty));
            let variable = Variable::new("g".into(), ty, Space::Private, initializer, Location::UNKNOWN);
            let id = self.b.module.variables.push(variable);
            self.scope.push(self.b.variable(id));
        }
    }

    fn function(&mut self, is_entry: bool) -> FunctionId {
        let globals = self.scope.len();
        for _ in 0..if is_entry { 0 } else { self.below(4) } {
            let ty = self.any_type();
            let ty = if self.below(2) == 0 { self.b.module.types.pointer(ty, Space::Private) } else { ty };
            self.scope.push(self.b.module.code.param(ty));
        }
        self.result = if is_entry || self.below(3) == 0 { TypeId::VOID } else { self.any_type() };
        let params = self.b.module.code.list(&self.scope[globals..]);
        let body = self.region(|this| this.statements(6), None);
        self.scope.truncate(globals);
        self.b.module.code.functions.push(Function { params, result: self.result, body })
    }

    /// It ends with a jump to `usual`, or now and then to any label; without one it returns.
    fn region(&mut self, start: impl FnOnce(&mut Self), usual: Option<Label>) -> Region {
        let visible = self.scope.len();
        self.depth += 1;
        self.b.begin_region();
        start(self);
        self.statements(3);
        let usual = self.labels.iter().position(|&(label, _)| Some(label) == usual);
        let target = if self.below(3) == 0 { self.below(self.labels.len() + 1) } else { usual.unwrap_or(usize::MAX) };
        if let Some(&(label, counter)) = self.labels.get(target) {
            let params = self.b.module.code.params(label).to_vec();
            let mut args: Vec<_> = params.iter().map(|&param| self.value(self.b.ty(param), 2)).collect();
            if let Some(counter) = counter {
                let one = self.b.u32(1);
                args[0] = self.b.binary(BinaryOp::Add, counter, one);
            }
            self.b.jump(label, &args);
        } else {
            let result = (self.result != TypeId::VOID).then(|| self.value(self.result, 2));
            self.b.emit(Op::Return, TypeId::VOID, result.as_slice());
        }
        self.depth -= 1;
        self.scope.truncate(visible);
        self.b.end_region()
    }

    fn label(&mut self, first: &[TypeId]) -> Label {
        let mut types = first.to_vec();
        types.extend((self.below(3) == 0).then(|| self.any_type()));
        self.b.label(&types)
    }

    fn statements(&mut self, most: usize) {
        for _ in 0..self.below(most + 1) {
            match self.below(if self.depth < 4 { 14 } else { 9 }) {
                0 | 1 => {
                    let ty = self.any_type();
                    let local = self.local(ty);
                    self.scope.push(local);
                }
                2..=4 => {
                    let pointer = self.pointer(true);
                    let ty = self.b.module.types.logical(self.b.pointee(pointer).0);
                    let value = self.value(ty, 2);
                    self.b.store(pointer, value);
                }
                5 | 6 => {
                    let value = self.value(TypeId::U32, 3);
                    self.b.emit(Op::StoreOutput { output: OutputId(0), slot: 0 }, TypeId::VOID, &[value]);
                }
                7 => {
                    let pointer = self.pointer(false);
                    self.scope.push(self.b.load(pointer));
                }
                8 => self.call(),
                kind => self.construct(kind),
            }
        }
    }

    fn local(&mut self, ty: TypeId) -> Value {
        let (value, local) = (self.value(ty, 2), self.b.local(ty));
        self.b.store(local, value);
        local
    }

    fn call(&mut self) {
        let count = self.b.module.code.functions.len();
        let id = FunctionId::from_index(self.below(count.max(1)));
        let Some(&Function { params, result, .. }) = self.b.module.code.functions.items().get(id.index()) else {
            return;
        };
        let mut args = Vec::new();
        let types: Vec<_> = self.b.module.code[params].iter().map(|&param| self.b.ty(param)).collect();
        for ty in types {
            args.push(match self.b.module.types.pointee(ty) {
                Some((pointee, _)) => self.find(ty, |this| this.pointer(true)).unwrap_or_else(|| self.local(pointee)),
                None => self.value(ty, 2),
            });
        }
        let value = self.b.emit(Op::Call(id), result, &args);
        self.scope.extend((result != TypeId::VOID).then_some(value));
    }

    fn construct(&mut self, kind: usize) {
        let (merge, hint) = (self.label(&[]), self.pick(&[Hint::None, Hint::Remove]));
        let arm = |this: &mut Self| this.region(|_| {}, Some(merge));
        self.labels.push((merge, None));
        match kind {
            9 | 10 => {
                let (condition, then, otherwise) = (self.value(TypeId::BOOL, 2), arm(self), arm(self));
                self.b.emit_if(condition, If { then, otherwise, merge, hint });
            }
            11 => {
                let (selector, count) = (self.index(4), self.below(3) as u32);
                let cases = (0..count).map(|value| Case { values: [value][..].into(), body: arm(self) }).collect();
                let default = arm(self);
                self.b.emit_switch(selector, Switch { cases, default, merge });
            }
            _ => self.repeat(merge, hint),
        }
        self.labels.pop();
        self.scope.extend(self.b.module.code.params(merge));
    }

    fn repeat(&mut self, merge: Label, hint: Hint) {
        let (header, next, visible) = (self.label(&[TypeId::U32]), self.label(&[TypeId::U32]), self.scope.len());
        let params = self.b.module.code.params(header).to_vec();
        let mut initial: Vec<_> = params.iter().map(|&param| self.value(self.b.ty(param), 1)).collect();
        initial[0] = self.b.u32(0);
        let count = self.index(4);
        let labels = self.labels.clone();
        self.scope.extend(&params);
        let test = |this: &mut Self| {
            let (is_done, stay) = (this.b.compare(CompareOp::Greater, params[0], count), this.b.label(&[]));
            let results = this.b.module.code.params(merge).to_vec();
            let results: Vec<_> = results.iter().map(|&param| this.value(this.b.ty(param), 1)).collect();
            let (then, otherwise) = (this.b.jump_region(merge, &results), this.b.jump_region(stay, &[]));
            this.b.emit_if(is_done, If { then, otherwise, merge: stay, hint: Hint::None });
        };
        self.labels.extend([(header, Some(params[0])), (next, Some(params[0]))]);
        let body = self.region(test, Some(next));
        self.labels.pop();
        self.scope.extend(self.b.module.code.params(next));
        let continuing = self.region(|_| {}, Some(header));
        self.labels = labels;
        self.scope.truncate(visible);
        self.b.emit_loop(&initial, Loop { header, body, next, continuing, merge, hint });
    }

    fn index(&mut self, count: u32) -> Value {
        let constant = self.below(count as usize) as u32;
        if self.below(2) == 0 {
            return self.b.u32(constant);
        }
        let (value, count) = (self.value(TypeId::U32, 0), self.b.u32(count));
        self.b.binary(BinaryOp::Remainder, value, count)
    }

    fn find(&mut self, ty: TypeId, mut make: impl FnMut(&mut Self) -> Value) -> Option<Value> {
        (0..4).find_map(|_| Some(make(self)).filter(|&value| self.b.ty(value) == ty))
    }

    fn pointer(&mut self, is_written: bool) -> Value {
        let mut roots = self.scope.clone();
        roots.retain(|&value| match self.b.module.types[self.b.ty(value)] {
            Type::Pointer(_, space) | Type::Buffer { space, .. } => !(is_written && space.is_read_only()),
            _ => false,
        });
        let mut pointer = self.pick(&roots);
        loop {
            if self.b.module.types.is_handle(self.b.ty(pointer)) {
                pointer = self.b.contents(pointer);
            }
            let (ty, _) = self.b.pointee(pointer);
            let count = self.b.module.types.child_count(ty);
            let kind = self.b.module.types[ty];
            pointer = match kind {
                _ if self.below(3) == 0 => return pointer,
                Type::Buffer { space, .. } if !(is_written && space.is_read_only()) => self.b.load(pointer),
                _ if count == 0 => return pointer,
                Type::Struct(_) => {
                    let member = self.below(count as usize);
                    self.b.access_at(pointer, member as u32)
                }
                _ => {
                    let index = self.index(count);
                    self.b.access(pointer, index)
                }
            };
        }
    }

    fn value(&mut self, ty: TypeId, depth: u32) -> Value {
        let known: Vec<_> = self.scope.iter().copied().filter(|&value| self.b.ty(value) == ty).collect();
        let count = self.b.module.types.child_count(ty);
        let load = |this: &mut Self| {
            let pointer = this.pointer(false);
            this.b.load(pointer)
        };
        match self.below(8) {
            0..=2 if !known.is_empty() => self.pick(&known),
            0..=4
                if depth > 0
                    && let Some(value) = self.find(ty, load) =>
            {
                value
            }
            5 if depth > 0 && count < 8 => {
                let [condition, a, b] = [TypeId::BOOL, ty, ty].map(|ty| self.value(ty, depth - 1));
                self.b.select(condition, a, b)
            }
            6 if depth > 0 && count > 0 => {
                let index = self.below(count as usize) as u32;
                let [whole, child] = [ty, self.b.module.types.child(ty, index)].map(|ty| self.value(ty, depth - 1));
                self.b.insert(whole, index, child)
            }
            _ => self.new_value(ty, depth),
        }
    }

    fn new_value(&mut self, ty: TypeId, depth: u32) -> Value {
        use BinaryOp::*;
        let (less, count, number) =
            (depth.saturating_sub(1), self.b.module.types.child_count(ty), self.below(4) as u32);
        let kind = self.b.module.types[ty];
        match kind {
            Type::Buffer { space, .. } => {
                let index = (number > 1).then(|| self.index(2));
                self.b.handle(ResourceId(u32::from(space == Space::Storage) * 2 + u32::from(number > 1)), index)
            }
            Type::Scalar(Scalar::Bool) if depth > 0 && number == 0 => {
                let flag = self.value(ty, less);
                self.b.unary(UnaryOp::Not, flag)
            }
            Type::Scalar(Scalar::Bool) if self.below(8) == 0 => self.b.bool(number < 2),
            Type::Scalar(Scalar::Bool) => {
                let op = self.pick(&[CompareOp::Equal, CompareOp::NotEqual, CompareOp::Less, CompareOp::GreaterEqual]);
                let (left, right) = (self.index(3), self.index(2));
                self.b.compare(op, left, right)
            }
            Type::Scalar(_) | Type::Vector(..) if depth > 0 && number < 2 => {
                let (op, left, right) =
                    (self.pick(&[Add, Subtract, Multiply, And, Or, Xor]), self.value(ty, less), self.value(ty, less));
                self.b.binary(op, left, right)
            }
            Type::Scalar(_) | Type::Vector(..) if depth > 0 && number == 2 => {
                let components: Vec<u8> = (0..count.max(1)).map(|_| self.below(4) as u8).collect();
                let vector = self.value(UINT4, less);
                self.b.swizzle(vector, &components)
            }
            Type::Scalar(_) if self.below(3) == 0 => self.b.u32(number),
            Type::Scalar(_) => self.b.emit(Op::LoadInput { input: InputId(number), slot: 0 }, ty, &[]),
            Type::Vector(_, 4) if number == 3 => {
                let parts = [TypeId::U32, UINT2, TypeId::U32].map(|ty| self.value(ty, less));
                self.b.construct(ty, &parts)
            }
            _ if count > 8 && number > 0 => self.b.zero(ty),
            _ if count > 8 => {
                let children: Vec<_> = (0..count).map(|index| self.b.u32(index * 3)).collect();
                self.b.construct(ty, &children)
            }
            _ => {
                let children: Vec<_> =
                    (0..count).map(|index| self.value(self.b.module.types.child(ty, index), less)).collect();
                self.b.construct(ty, &children)
            }
        }
    }
}
