//! Questions whose answers the IR's rules guarantee. Where one has none, the compiler has a fault, and it stops with an
//! internal error: a stand-in would become wrong code.

use crate::{Code, Image, Member, Module, Op, ResourceId, Scalar, Space, Type, TypeId, Value};

impl TypeId {
    /// The component type and count of what must be a scalar or vector.
    #[inline]
    #[track_caller]
    pub fn shape(self) -> (Scalar, u8) {
        self.components().expect("a scalar or vector is needed")
    }
}

impl Member {
    /// The offset of what must be a member of a laid-out struct.
    #[track_caller]
    pub fn placed_at(&self) -> u32 {
        self.offset.expect("a buffer's member has an offset")
    }
}

impl Code {
    /// The bits of what must be a scalar constant.
    #[inline]
    #[track_caller]
    pub fn bits_of(&self, constant: Value) -> u64 {
        self.constant_bits(constant).expect("a constant is needed")
    }

    /// The resource of a handle, or of a pointer into a buffer, in legal form.
    #[track_caller]
    pub fn resource_of(&self, mut value: Value) -> ResourceId {
        loop {
            match self[value].op {
                Op::Access | Op::Contents => value = self.args(value)[0],
                Op::Handle { resource, .. } => return resource,
                other => unreachable!("{other:?} names no resource"),
            }
        }
    }
}

impl Module {
    #[inline]
    #[track_caller]
    pub fn pointee(&self, pointer: Value) -> (TypeId, Space) {
        self.types.pointee(self.code.ty(pointer)).expect("a pointer is needed")
    }

    #[track_caller]
    pub fn image_of(&self, handle: Value) -> Image {
        let Type::Image(image) = self.types[self.code.ty(handle)] else { unreachable!("an image is needed") };
        image
    }

    /// The component type of what must be a scalar, vector or matrix.
    #[inline]
    #[track_caller]
    pub fn scalar_of(&self, ty: TypeId) -> Scalar {
        self.types.scalar_of(ty).expect("a number is needed")
    }
}
