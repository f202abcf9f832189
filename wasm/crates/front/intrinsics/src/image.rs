//! The methods of textures, typed buffers and subpass inputs.

use hir::{Access, Direction, Object, ObjectKind, Scalar, Type, TypeId, Types};
use ir::{BinaryOp, Builder, CompareOp, ImageOp, ImageOperands, Op, Value};
use smallvec::{SmallVec, smallvec};

use crate::numeric::{compare_number, components, vector, with_number};
use crate::signature::{Resolved, invalid, wrong_count};
use crate::{Call, Parameters, Results};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageMethod {
    Sample {
        compare: bool,
        level: Level,
    },
    /// `Gather` and `GatherCmp` name no channel.
    Gather {
        compare: bool,
        channel: Option<u8>,
    },
    GatherRaw,
    Load,
    SubpassLoad,
    Dimensions,
    LevelOfDetail {
        clamped: bool,
    },
    SamplePosition,
}

/// How sampling chooses a mipmap level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Implicit,
    Bias,
    Gradients,
    Explicit,
    Zero,
}

/// What an argument is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Sampler,
    Coordinate,
    /// A coordinate without its array layer.
    Position,
    /// An integer coordinate, then the level if there are mipmaps.
    Texel,
    Compare,
    Bias,
    Level,
    GradientX,
    GradientY,
    Offset,
    MinLevel,
    Sample,
    QueriedLevel,
    Dimension,
    Status,
}

type Roles = SmallVec<[Role; 12]>;

fn is_cube(object: Object) -> bool {
    matches!(object.kind, ObjectKind::TextureCube | ObjectKind::TextureCubeArray)
}

fn has_mipmaps(object: Object) -> bool {
    object.access == Access::Read
        && !object.kind.is_multisampled()
        && !matches!(object.kind, ObjectKind::Buffer | ObjectKind::SubpassInput)
}

impl ImageMethod {
    pub(crate) fn is_of(self, object: Object) -> bool {
        use ObjectKind::*;
        let is_subpass = matches!(object.kind, SubpassInput | SubpassInputMS);
        match self {
            Self::Sample { compare, .. } => has_mipmaps(object) && !(compare && object.kind == Texture3D),
            Self::Gather { .. } => {
                has_mipmaps(object) && !matches!(object.kind, Texture1D | Texture1DArray | Texture3D)
            }
            Self::GatherRaw => has_mipmaps(object) && matches!(object.kind, Texture2D | Texture2DArray),
            Self::Load => !is_subpass && !is_cube(object),
            Self::SubpassLoad => is_subpass,
            Self::Dimensions => !is_subpass,
            Self::LevelOfDetail { .. } => has_mipmaps(object),
            Self::SamplePosition => object.kind.is_multisampled() && !is_subpass,
        }
    }

    pub fn needs_derivatives(self) -> bool {
        matches!(self, Self::Sample { level: Level::Implicit | Level::Bias, .. } | Self::LevelOfDetail { .. })
    }

    /// The longest form of the method that `count` arguments could start, and how many of its arguments are required.
    fn roles(self, object: Object, count: usize) -> (Roles, usize) {
        let mut roles = Roles::new();
        if let Self::Sample { compare, .. } | Self::Gather { compare, .. } = self {
            roles.extend([Role::Sampler, Role::Coordinate]);
            roles.extend(compare.then_some(Role::Compare));
        }
        let sample = object.kind.is_multisampled().then_some(Role::Sample);
        let offset = (!is_cube(object)).then_some(Role::Offset);
        let optional = match self {
            Self::Sample { level, .. } => {
                roles.extend_from_slice(match level {
                    Level::Bias => &[Role::Bias],
                    Level::Gradients => &[Role::GradientX, Role::GradientY],
                    Level::Explicit => &[Role::Level],
                    Level::Implicit | Level::Zero => &[],
                });
                let min_level = (!matches!(level, Level::Explicit | Level::Zero)).then_some(Role::MinLevel);
                [offset, min_level, Some(Role::Status)]
            }
            Self::Gather { channel: Some(_), .. } if offset.is_some() && count >= roles.len() + 4 => {
                roles.extend([Role::Offset; 4]);
                [Some(Role::Status), None, None]
            }
            Self::Gather { .. } => [offset, Some(Role::Status), None],
            Self::GatherRaw => {
                roles.extend([Role::Sampler, Role::Coordinate]);
                [offset, Some(Role::Status), None]
            }
            Self::Load => {
                roles.push(Role::Texel);
                roles.extend(sample);
                let takes_offset = object.access == Access::Read && object.kind != ObjectKind::Buffer;
                [offset.filter(|_| takes_offset), Some(Role::Status), None]
            }
            Self::SubpassLoad | Self::SamplePosition => {
                roles.extend(sample);
                [None; 3]
            }
            Self::LevelOfDetail { .. } => {
                roles.extend([Role::Sampler, Role::Position]);
                [None; 3]
            }
            Self::Dimensions => {
                let size = object.kind.coordinate_size() - u8::from(is_cube(object)) + u8::from(sample.is_some());
                let with_level = has_mipmaps(object) && count > size.into();
                roles.extend(with_level.then_some(Role::QueriedLevel));
                roles.extend((0..size + u8::from(with_level)).map(|_| Role::Dimension));
                [None; 3]
            }
        };
        let required = roles.len();
        roles.extend(optional.into_iter().flatten());
        (roles, required)
    }

    pub(crate) fn resolve(self, object: Object, call: &Call, types: &Types) -> Resolved {
        let (roles, required) = self.roles(object, call.arguments.len());
        if !(required..=roles.len()).contains(&call.arguments.len()) {
            return wrong_count(&(required..=roles.len()).collect::<Vec<_>>(), call.arguments.len());
        }
        let size = object.kind.coordinate_size();
        let axes = size - u8::from(object.kind.is_arrayed());
        let mut parameters = Parameters::new();
        for (&role, &given) in roles.iter().zip(call.arguments) {
            let given_scalar = types.numeric(given).map(|(scalar, _)| scalar);
            let ty = match role {
                Role::Sampler => self.sampler(given, types)?,
                Role::Coordinate => TypeId::vector(Scalar::Float, size),
                Role::Position | Role::GradientX | Role::GradientY => TypeId::vector(Scalar::Float, axes),
                Role::Texel => {
                    let scalar = if given_scalar == Some(Scalar::Uint) { Scalar::Uint } else { Scalar::Int };
                    TypeId::vector(scalar, size + u8::from(has_mipmaps(object)))
                }
                Role::Compare | Role::Bias | Role::Level | Role::MinLevel => TypeId::FLOAT,
                Role::Offset => TypeId::vector(Scalar::Int, axes),
                Role::Sample => TypeId::INT,
                Role::Status if !given_scalar.is_some_and(Scalar::is_integer) => {
                    return invalid("its status must be a 'uint'");
                }
                Role::QueriedLevel | Role::Dimension | Role::Status => TypeId::UINT,
            };
            let is_out = matches!(role, Role::Dimension | Role::Status);
            parameters.push((ty, if is_out { Direction::Out } else { Direction::In }));
        }
        let result = match (self, types.numeric(object.element)) {
            (Self::Sample { compare: true, .. } | Self::LevelOfDetail { .. }, _) => TypeId::FLOAT,
            (Self::Gather { .. }, Some((scalar, _))) => TypeId::vector(scalar, 4),
            (Self::Gather { .. }, None) => return invalid("the texture's elements are structs"),
            (Self::GatherRaw, Some((scalar @ (Scalar::Uint16 | Scalar::Uint | Scalar::Uint64), shape)))
                if shape.count() == 1 =>
            {
                TypeId::vector(scalar, 4)
            }
            (Self::GatherRaw, _) => return invalid("the texture's elements must be 'uint16_t', 'uint' or 'uint64_t'"),
            (Self::Dimensions, _) => TypeId::VOID,
            (Self::SamplePosition, _) => TypeId::vector(Scalar::Float, 2),
            _ => object.element,
        };
        Ok((parameters, result))
    }

    fn sampler(self, given: TypeId, types: &Types) -> Result<TypeId, crate::Mismatch> {
        let compares = matches!(self, Self::Sample { compare: true, .. } | Self::Gather { compare: true, .. });
        let takes_either = matches!(self, Self::LevelOfDetail { .. });
        match types.get(given) {
            Type::Object(Object { kind: ObjectKind::SamplerState, .. }) if !compares => Ok(given),
            Type::Object(Object { kind: ObjectKind::SamplerComparisonState, .. }) if compares || takes_either => {
                Ok(given)
            }
            _ if compares => invalid("its first argument must be a 'SamplerComparisonState'"),
            _ => invalid("its first argument must be a 'SamplerState'"),
        }
    }
}

/// Calls a method with `count` arguments, of which `inputs` are the `in` ones. A texel is given as the image holds it.
pub fn emit_image(
    b: &mut Builder,
    method: ImageMethod,
    object: Object,
    image: Value,
    inputs: &[Value],
    count: usize,
) -> Results {
    let ir::Type::Image(description) = b.module.types[b.ty(image)] else { return Results::new() };
    let (roles, _) = method.roles(object, count);
    let mut operands = ImageOperands::new(image);
    let mut offsets = SmallVec::<[Value; 4]>::new();
    for (role, &value) in roles.iter().zip(inputs) {
        match role {
            Role::Sampler => operands.sampler = Some(value),
            Role::Texel if has_mipmaps(object) => {
                let size = object.kind.coordinate_size();
                operands.coordinate = Some(b.swizzle(value, &[0, 1, 2][..size.into()]));
                operands.level = Some(b.extract(value, size.into()));
            }
            Role::Coordinate | Role::Position | Role::Texel => operands.coordinate = Some(value),
            Role::Compare => operands.compare = Some(value),
            Role::Bias => operands.bias = Some(value),
            Role::Level | Role::QueriedLevel => operands.level = Some(value),
            Role::GradientX => operands.gradient_x = Some(value),
            Role::GradientY => operands.gradient_y = Some(value),
            Role::Offset => offsets.push(value),
            Role::MinLevel => operands.min_level = Some(value),
            Role::Sample => operands.sample = Some(value),
            Role::Dimension | Role::Status => {}
        }
    }
    let texel = ir::TypeId::vector(description.scalar, 4);
    operands.offset = offsets.first().copied().filter(|&offset| offset != b.zero(b.ty(offset)));
    let (value, access) = match method {
        ImageMethod::Sample { compare, level } => {
            if level == Level::Zero {
                operands.level = Some(b.zero(ir::TypeId::F32));
            }
            let value = b.image(ImageOp::Sample, if compare { ir::TypeId::F32 } else { texel }, operands);
            (value, value)
        }
        ImageMethod::Gather { channel, .. } => gather(b, channel.unwrap_or(0), texel, operands, &offsets),
        ImageMethod::GatherRaw => {
            let value = b.image(ImageOp::GatherRaw, texel, operands);
            (value, value)
        }
        ImageMethod::Load | ImageMethod::SubpassLoad => {
            if let (Some(coordinate), Some(offset)) = (operands.coordinate, operands.offset.take()) {
                operands.coordinate = Some(add_offset(b, coordinate, offset));
            }
            let value = b.image(ImageOp::Load, texel, operands);
            (value, value)
        }
        ImageMethod::LevelOfDetail { clamped } => {
            return smallvec![b.image(ImageOp::Lod { clamped }, ir::TypeId::F32, operands)];
        }
        ImageMethod::Dimensions => return dimensions(b, object, description, operands),
        ImageMethod::SamplePosition => return smallvec![sample_position(b, image, inputs[0])],
    };
    let status = (count > inputs.len()).then(|| b.emit(Op::Residency, ir::TypeId::U32, &[access]));
    std::iter::once(value).chain(status).collect()
}

fn add_offset(b: &mut Builder, coordinate: Value, offset: Value) -> Value {
    let (scalar, size) = components(b, coordinate);
    let offset = b.convert(offset, scalar);
    let mut parts = b.children(offset);
    parts.resize(size.into(), b.zero(ir::TypeId::scalar(scalar)));
    let offset = vector(b, &parts);
    b.binary(BinaryOp::Add, coordinate, offset)
}

/// Gives the four values, and an instruction whose residency stands for them.
fn gather(b: &mut Builder, channel: u8, ty: ir::TypeId, operands: ImageOperands, offsets: &[Value]) -> (Value, Value) {
    let op = ImageOp::Gather(if operands.compare.is_some() { 0 } else { channel });
    if offsets.len() < 4 {
        let value = b.image(op, ty, operands);
        return (value, value);
    }
    // Each value is that of a whole gather at its own offset.
    let (mut texels, mut last) = ([operands.image; 4], operands.image);
    for (at, &offset) in offsets.iter().enumerate() {
        last = b.image(op, ty, ImageOperands { offset: Some(offset), ..operands });
        texels[at] = b.extract(last, at as u32);
    }
    (vector(b, &texels), last)
}

fn dimensions(b: &mut Builder, object: Object, image: ir::Image, mut operands: ImageOperands) -> Results {
    let count = match operands.level {
        Some(_) => Some(ImageOp::Levels),
        None => image.multisampled.then_some(ImageOp::Samples),
    };
    if has_mipmaps(object) && operands.level.is_none() {
        operands.level = Some(b.u32(0));
    }
    let size = b.image(ImageOp::Size, ir::TypeId::vector(ir::Scalar::U32, image.size_components()), operands);
    let mut results = b.children(size);
    results.extend(count.map(|op| b.image(op, ir::TypeId::U32, ImageOperands::new(operands.image))));
    results
}

/// The standard sample patterns in sixteenths of a pixel. That of N samples starts at N.
#[rustfmt::skip]
const SAMPLE_POSITIONS: [[i8; 2]; 32] = [
    [0, 0], [0, 0],
    [4, 4], [-4, -4],
    [-2, -6], [6, -2], [-6, 2], [2, 6],
    [1, -3], [-1, 3], [5, 1], [-3, -5], [-5, 5], [-7, -1], [3, 7], [7, -7],
    [1, 1], [-1, -3], [-3, 2], [4, -1], [-5, -2], [2, 5], [5, 3], [3, -5],
    [-2, 6], [0, -7], [-4, -6], [-6, 4], [-8, 0], [7, -4], [6, 7], [-7, -8],
];

fn sample_position(b: &mut Builder, image: Value, index: Value) -> Value {
    let count = b.image(ImageOp::Samples, ir::TypeId::U32, ImageOperands::new(image));
    let index = b.convert(index, ir::Scalar::U32);
    let in_pattern = b.compare(CompareOp::Less, index, count);
    let has_pattern = compare_number(b, CompareOp::LessEqual, count, 16);
    let is_known = b.binary(BinaryOp::And, in_pattern, has_pattern);
    let (entry, zero) = (b.binary(BinaryOp::Add, count, index), b.u32(0));
    let entry = b.select(is_known, entry, zero);
    let entry = with_number(b, BinaryOp::And, entry, 31);

    let positions = SAMPLE_POSITIONS.map(|position| {
        let position = position.map(|sixteenths| b.number(ir::TypeId::F32, f64::from(sixteenths) / 16.0));
        vector(b, &position)
    });
    let ty = b.module.types.array(b.module.code.ty(positions[0]), positions.len() as u32);
    let initializer = Some(b.construct(ty, &positions));
    let (name, location) = ("samplePositions".into(), b.location);
    let table = b.module.variables.push(ir::Variable::new(name, ty, ir::Space::Constant, initializer, location));
    let table = b.variable(table);
    let position = b.access(table, entry);
    b.load(position)
}
