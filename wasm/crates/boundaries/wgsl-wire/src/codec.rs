//! Plain data as bytes. The macros name every field and variant, so that a change to a type fails to compile here.
//!
//! serde would do, but its derives would put a procedural macro ahead of every crate in the build.

use ir::{Arena, Id};

pub(crate) trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn take(input: &mut &[u8]) -> Self;
}

/// Seven bits a byte, lowest first.
impl Wire for u32 {
    #[inline(never)]
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    #[inline(never)]
    fn take(input: &mut &[u8]) -> Self {
        let length = input.iter().take_while(|&&byte| byte >= 0x80).count() + 1;
        let (bytes, rest) = input.split_at(length);
        *input = rest;
        bytes.iter().rev().fold(0, |number, &byte| number << 7 | u32::from(byte & 0x7f))
    }
}

macro_rules! narrow_numbers {
    ($($ty:ty),*) => {$(
        impl Wire for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                (*self as u32).put(out);
            }

            fn take(input: &mut &[u8]) -> Self {
                u32::take(input) as Self
            }
        }
    )*};
}
narrow_numbers!(u8, u16, usize);

impl Wire for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        (*self as u32, (*self >> 32) as u32).put(out);
    }

    fn take(input: &mut &[u8]) -> Self {
        let (low, high) = <(u32, u32)>::take(input);
        u64::from(high) << 32 | u64::from(low)
    }
}

impl Wire for bool {
    fn put(&self, out: &mut Vec<u8>) {
        u32::from(*self).put(out);
    }

    fn take(input: &mut &[u8]) -> Self {
        u32::take(input) != 0
    }
}

impl Wire for String {
    #[inline(never)]
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        out.extend_from_slice(self.as_bytes());
    }

    #[inline(never)]
    fn take(input: &mut &[u8]) -> Self {
        let length = usize::take(input);
        let (bytes, rest) = input.split_at(length);
        *input = rest;
        String::from_utf8_lossy(bytes).into_owned()
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(input: &mut &[u8]) -> Self {
        (A::take(input), B::take(input))
    }
}

impl<T: Wire, const N: usize> Wire for [T; N] {
    fn put(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut &[u8]) -> Self {
        std::array::from_fn(|_| T::take(input))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        put_slice(self.as_slice(), out);
    }

    fn take(input: &mut &[u8]) -> Self {
        bool::take(input).then(|| T::take(input))
    }
}

impl<T: Wire, E: Wire> Wire for Result<T, E> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_ok().put(out);
        match self {
            Ok(value) => value.put(out),
            Err(error) => error.put(out),
        }
    }

    fn take(input: &mut &[u8]) -> Self {
        if bool::take(input) { Ok(T::take(input)) } else { Err(E::take(input)) }
    }
}

/// It is read as a `Vec`.
#[inline(never)]
pub(crate) fn put_slice<T: Wire>(items: &[T], out: &mut Vec<u8>) {
    items.len().put(out);
    items.iter().for_each(|item| item.put(out));
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        put_slice(self, out);
    }

    fn take(input: &mut &[u8]) -> Self {
        (0..usize::take(input)).map(|_| T::take(input)).collect()
    }
}

impl<I: Id, T: Wire> Wire for Arena<I, T> {
    fn put(&self, out: &mut Vec<u8>) {
        put_slice(self.items(), out);
    }

    fn take(input: &mut &[u8]) -> Self {
        Vec::take(input).into()
    }
}

macro_rules! newtypes {
    ($($ty:ident),* $(,)?) => {$(
        impl Wire for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                self.0.put(out);
            }

            fn take(input: &mut &[u8]) -> Self {
                Self(Wire::take(input))
            }
        }
    )*};
}

macro_rules! structs {
    ($($ty:ty { $($field:ident),* $(,)? })*) => {$(
        impl Wire for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(input: &mut &[u8]) -> Self {
                Self { $($field: Wire::take(input)),* }
            }
        }
    )*};
}

macro_rules! enums {
    ($($ty:ty { $($variant:ident $(($($item:ident),*))? $({ $($field:ident),* })?),* $(,)? })*) => {$(
        const _: () = {
            // The variants have the names of the type's own.
            #[allow(clippy::enum_variant_names)]
            enum Tag { $($variant),* }

            impl Wire for $ty {
                fn put(&self, out: &mut Vec<u8>) {
                    match self { $(Self::$variant { .. } => Tag::$variant as u32),* }.put(out);
                    match self {$(
                        Self::$variant $(($($item),*))? $({ $($field),* })? => {
                            $($($item.put(out);)*)?
                            $($($field.put(out);)*)?
                        }
                    )*}
                }

                fn take(input: &mut &[u8]) -> Self {
                    match [$(Tag::$variant),*][usize::take(input)] {$(
                        Tag::$variant => {
                            $($(let $item = Wire::take(input);)*)?
                            $($(let $field = Wire::take(input);)*)?
                            Self::$variant $(($($item),*))? $({ $($field),* })?
                        }
                    )*}
                }
            }
        };
    )*};
}

pub(crate) use {enums, newtypes, structs};
