//! Operations on textures, typed buffers and constant buffers.

use d3d::{Class, Id, Intrinsic, Op, Shape};
use ir::AtomicOp;

use crate::opcode::CONTROL_SHIFT;
use crate::opcode::Opcode::{self, *};
use crate::operand::{File, Operand, Select, XYZW};
use crate::select::{Refusal, Selector};

const STATUS: u8 = 1 << 4;
const COUNT_AS_INTEGER: u32 = 1 << CONTROL_SHIFT;
const OFFSET_TOKEN: u32 = 1;

impl Selector<'_> {
    pub fn resource_operation(&mut self, id: Id, intrinsic: Intrinsic, args: &[Id]) -> Result<Operand, Refusal> {
        let constant = |index: usize| self.program.constant(args[index]).expect("a constant picks the variant") as u32;
        Ok(match intrinsic {
            Intrinsic::CBufferLoad => self.load_row(id, args),
            Intrinsic::SampleCmpLevel => return Err("a comparison at a mipmap level other than 0"),
            Intrinsic::SampleCmpBias | Intrinsic::SampleCmpGrad => return Err("a comparison with a bias or gradients"),
            _ if intrinsic.is_sample() => self.sample(id, intrinsic, args)?,
            Intrinsic::Gather | Intrinsic::GatherCmp => self.gather_texels(id, args),
            Intrinsic::BufferLoad | Intrinsic::TextureLoad => self.load_texel(id, args),
            Intrinsic::BufferStore | Intrinsic::TextureStore => {
                let (coordinate, texel) = args[1..args.len() - 1].split_at(args.len() - 6);
                let operands =
                    [self.value(args[0]).with(Select::Mask(15)), self.gather(coordinate), self.gather(texel)];
                self.out.emit(StoreUavTyped, &operands);
                Operand::NULL
            }
            Intrinsic::BufferUpdateCounter => self
                .out
                .scalar(if constant(1) == 1 { ImmAtomicAlloc } else { ImmAtomicConsume }, &[self.value(args[0])]),
            Intrinsic::GetDimensions => self.dimensions(id, args),
            Intrinsic::CalculateLod if self.program.range_of(args[1]).compares => {
                return Err("a level of detail with a comparison sampler");
            }
            Intrinsic::CalculateLod => {
                let texture = self.value(args[0]).with(Select::Component(u8::from(constant(5) == 0)));
                let sources = [self.gather(&args[2..5]), texture, self.value(args[1])];
                self.out.scalar(Lod, &sources)
            }
            Intrinsic::TargetSamplePosition => {
                let rasterizer = Operand::new(File::Rasterizer, &[], Select::Swizzle([0, 1, 0, 1]));
                self.out.compute(2, SamplePos, &[rasterizer, self.value(args[0])])
            }
            Intrinsic::TargetSampleCount => {
                let count = self.out.scalar(SampleInfo, &[Operand::new(File::Rasterizer, &[], Select::Component(0))]);
                self.out.last().controls = COUNT_AS_INTEGER;
                count
            }
            Intrinsic::GatherRaw => return Err("GatherRaw"),
            Intrinsic::Atomic => {
                use AtomicOp as A;
                let code = constant(1) as usize;
                let op = [A::Add, A::And, A::Or, A::Xor, A::Min, A::Max, A::Min, A::Max, A::Exchange][code];
                let address = self.address(&args[2..5]);
                self.atomic(id, (op, code < 6), self.value(args[0]), address, &args[5..])
            }
            Intrinsic::AtomicCompareExchange => {
                let address = self.address(&args[1..4]);
                self.atomic(id, (AtomicOp::CompareExchange, false), self.value(args[0]), address, &args[4..])
            }
            Intrinsic::Barrier => {
                // DXIL's flags are wait, device, group and shared. These are wait, shared, group and device.
                let flags = constant(0);
                self.out.emit(Sync, &[]).controls = (flags & 5 | (flags & 2) << 2 | (flags & 8) >> 2) << CONTROL_SHIFT;
                Operand::NULL
            }
            _ => return Err("a writable multisampled texture"),
        })
    }

    fn address(&mut self, coordinate: &[Id]) -> Operand {
        if self.is_absent(coordinate[1]) { self.value(coordinate[0]) } else { self.gather(coordinate) }
    }

    /// A row at a fixed place is read where it is used.
    fn load_row(&mut self, id: Id, args: &[Id]) -> Operand {
        let (handle, row) = (self.value(args[0]), self.index(args[1], 0));
        let mut source = Operand::new(File::ConstantBuffer, &[handle.indices()[0], handle.indices()[1], row], XYZW);
        source.non_uniform = handle.non_uniform;
        if source.temporaries().next().is_none() {
            return source;
        }
        if let Op::Handle { range, .. } = self.program[args[0]].op {
            self.needs.indexed_rows[range as usize] = true;
        }
        let result = self.out.temporary(4);
        self.out.emit(Mov, &[result.with(Select::Mask(self.program[id].extracted)), source]);
        result
    }

    /// Emits the plain opcode, or the one that also gives a status where that is wanted or `forced`.
    pub fn fetch(&mut self, id: Id, [plain, with_status]: [Opcode; 2], forced: bool, sources: &[Operand]) -> Operand {
        let extracted = self.program[id].extracted;
        let result = self.out.temporary(4);
        let written = result.with(Select::Mask((extracted & 15).max(1)));
        if extracted & STATUS != 0 {
            let status = self.out.temporary(1);
            self.statuses.insert(id, status);
            self.out.emit(with_status, &[written, status.written()]);
        } else if forced {
            self.out.emit(with_status, &[written, Operand::NULL]);
        } else {
            self.out.emit(plain, &[written]);
        }
        self.out.append(sources);
        result
    }

    /// The token for offsets that are constants from -8 to 7. It is zero if they all are.
    fn immediate_offsets(&self, offsets: &[Id]) -> Option<u32> {
        let mut token = 0;
        for (axis, &offset) in offsets.iter().enumerate().filter(|&(_, &offset)| !self.is_absent(offset)) {
            let offset = self.program.constant(offset).filter(|&bits| (-8..8).contains(&(bits as i32)))?;
            token |= (offset as u32 & 15) << (9 + 4 * axis);
        }
        Some(if token == 0 { 0 } else { token | OFFSET_TOKEN })
    }

    fn sample(&mut self, id: Id, intrinsic: Intrinsic, args: &[Id]) -> Result<Operand, Refusal> {
        if !self.program[id].ty.is_float() {
            return Err("sampling a texture of integers");
        }
        let offsets = self.immediate_offsets(&args[6..9]).ok_or("a texel offset that is not constant")?;
        let (opcodes, takes_clamp) = match intrinsic {
            Intrinsic::SampleBias => ([SampleB, SampleBClampStatus], true),
            Intrinsic::SampleGrad => ([SampleD, SampleDClampStatus], true),
            Intrinsic::SampleLevel => ([SampleL, SampleLStatus], false),
            Intrinsic::SampleCmp => ([SampleC, SampleCClampStatus], true),
            Intrinsic::SampleCmpLevelZero => ([SampleCLz, SampleCLzStatus], false),
            _ => ([Sample, SampleClampStatus], true),
        };
        let compares = matches!(opcodes[0], SampleC | SampleCLz);
        let texture = self.value(args[0]).with(if compares { Select::Swizzle([0; 4]) } else { XYZW });
        let mut sources = vec![self.gather(&args[2..6]), texture, self.value(args[1])];
        let (rest, clamp) = args[9..].split_at(args.len() - 9 - usize::from(takes_clamp));
        if intrinsic == Intrinsic::SampleGrad {
            sources.extend(rest.chunks(3).map(|gradient| self.gather(gradient)));
        } else {
            sources.extend(rest.iter().map(|&arg| self.value(arg)));
        }
        let clamp = clamp.first().map(|&clamp| self.value(clamp));
        let result = self.fetch(id, opcodes, clamp.is_some_and(|clamp| clamp != Operand::int(0)), &sources);
        if self.out.last().opcode == opcodes[1] {
            self.out.append(clamp.as_slice());
        }
        self.out.last().extension = offsets;
        Ok(result)
    }

    fn gather_texels(&mut self, id: Id, args: &[Id]) -> Operand {
        let offsets = self.immediate_offsets(&args[6..8]);
        let mut sources = vec![self.gather(&args[2..6])];
        if offsets.is_none() {
            sources.push(self.gather(&args[6..8]));
        }
        let channel = Select::Component(self.program.constant(args[8]).expect("a constant picks the channel") as u8);
        sources.extend([self.value(args[0]).with(XYZW), self.value(args[1]).with(channel)]);
        sources.extend(args.get(9).map(|&reference| self.value(reference)));
        let opcodes = match (offsets, args.get(9)) {
            (Some(_), None) => [Gather, GatherStatus],
            (Some(_), Some(_)) => [GatherC, GatherCStatus],
            (None, None) => [GatherPo, GatherPoStatus],
            (None, Some(_)) => [GatherPoC, GatherPoCStatus],
        };
        let result = self.fetch(id, opcodes, false, &sources);
        self.out.last().extension = offsets.unwrap_or(0);
        result
    }

    fn load_texel(&mut self, id: Id, args: &[Id]) -> Operand {
        let range = self.program.range_of(args[0]);
        let resource = self.value(args[0]).with(XYZW);
        let address = match range.shape {
            Shape::TypedBuffer | Shape::TextureBuffer => self.gather(&args[1..2]),
            shape if shape.is_multisampled() => {
                let sources = [self.gather(&args[2..5]), resource, self.value(args[1])];
                return self.fetch(id, [LdMs, LdMsStatus], false, &sources);
            }
            // The mipmap level goes last.
            _ => self.gather(&[args[2], args[3], args[4], args[1]]),
        };
        let opcodes = if range.class == Class::ReadWrite { [LdUavTyped, LdUavTypedStatus] } else { [Ld, LdStatus] };
        self.fetch(id, opcodes, false, &[address, resource])
    }

    fn dimensions(&mut self, id: Id, args: &[Id]) -> Operand {
        const SIZES_AS_INTEGERS: u32 = 2 << CONTROL_SHIFT;
        const SAMPLE_COUNT: u8 = 1 << 3;
        let (shape, resource) = (self.program.range_of(args[0]).shape, self.value(args[0]));
        if shape == Shape::TypedBuffer || shape.is_untyped_buffer() {
            return self.out.scalar(BufInfo, &[resource.with(Select::Swizzle([0; 4]))]);
        }
        let result = self.out.temporary(4);
        let mut wanted = self.program[id].extracted;
        if shape.is_multisampled() && wanted & SAMPLE_COUNT != 0 {
            wanted &= !SAMPLE_COUNT;
            let operands = [result.with(Select::Mask(SAMPLE_COUNT)), resource.with(Select::Component(0))];
            self.out.emit(SampleInfo, &operands).controls = COUNT_AS_INTEGER;
        }
        if wanted != 0 {
            let operands = [result.with(Select::Mask(wanted)), self.value(args[1]), resource.with(XYZW)];
            self.out.emit(ResInfo, &operands).controls = SIZES_AS_INTEGERS;
        }
        result
    }
}
