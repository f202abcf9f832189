//! The types that a setting can have: how each is read from JSON, and what TypeScript calls it.

use super::Value;
use crate::{MslVersion, Stage};

pub trait Setting<'a>: Sized {
    fn read(value: &'a Value<'a>) -> Option<Self>;
    fn typescript() -> String;
}

/// Makes a type a setting with these values, each a JSON literal.
macro_rules! choices {
    ($type:ty { $($json:literal => $value:expr,)* }) => {
        impl<'a> $crate::request::Setting<'a> for $type {
            fn read(value: &'a $crate::request::Value<'a>) -> Option<Self> {
                $(if value.is(stringify!($json)) { return Some($value); })*
                None
            }

            fn typescript() -> String {
                [$(stringify!($json)),*].join(" | ")
            }
        }
    };
}

/// Declares a struct of settings. Each line is `"key" => field: Type = default`. Those after `;` are not in the JSON.
macro_rules! settings {
    (
        $(#[$about:meta])*
        pub struct $name:ident<$a:lifetime> {
            $($(#[doc = $doc:literal])* $key:literal => $field:ident: $type:ty = $default:expr,)*
            $(; $($(#[doc = $other_doc:literal])* $other:ident: $other_type:ty = $other_default:expr,)*)?
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Debug)]
        pub struct $name<$a> {
            $($(#[doc = $doc])* pub $field: $type,)*
            $($($(#[doc = $other_doc])* pub $other: $other_type,)*)?
        }

        impl Default for $name<'_> {
            fn default() -> Self {
                Self { $($field: $default,)* $($($other: $other_default,)*)? }
            }
        }

        /// Of the settings that are in the JSON.
        impl std::hash::Hash for $name<'_> {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                $(self.$field.hash(state);)*
            }
        }

        impl<$a> $name<$a> {
            /// An unknown key or a wrong value is an error.
            pub fn from_json(value: &$a $crate::request::Value<$a>) -> Result<Self, String> {
                let $crate::request::Value::Map(entries) = value else { return Err("settings must be an object".into()) };
                let mut settings = Self::default();
                for (key, value) in entries {
                    let wrong = || format!("the setting {key} has a wrong value");
                    match &**key {
                        $($key => settings.$field = $crate::request::Setting::read(value).ok_or_else(wrong)?,)*
                        _ => return Err(format!("there is no setting {key}")),
                    }
                }
                Ok(settings)
            }
        }

        impl<$a> $crate::request::Setting<$a> for $name<$a> {
            fn read(value: &$a $crate::request::Value<$a>) -> Option<Self> {
                Self::from_json(value).ok()
            }

            fn typescript() -> String {
                let fields = [$(($key, <$type as $crate::request::Setting>::typescript())),*];
                let lines = fields.map(|(key, ty)| format!("  {key}?: {};\n", ty.replace('\n', "\n  ")));
                format!("{{\n{}}}", lines.concat())
            }
        }
    };
}

/// Makes a struct a setting: an object that has each of these fields.
macro_rules! record {
    ($type:ty { $($field:ident: $field_type:ty),* }) => {
        impl<'a> $crate::request::Setting<'a> for $type {
            fn read(value: &'a $crate::request::Value<'a>) -> Option<Self> {
                let $crate::request::Value::Map(entries) = value else { return None };
                let field = |name| entries.iter().find(|(key, _)| key == name).map(|(_, value)| value);
                Some(Self { $($field: <$field_type>::read(field(stringify!($field))?)?),* })
            }

            fn typescript() -> String {
                let fields = [$(format!("{}: {}", stringify!($field), <$field_type>::typescript())),*];
                format!("{{ {} }}", fields.join("; "))
            }
        }
    };
}

pub(super) use {choices, record, settings};

impl<'a> Setting<'a> for bool {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        if let Value::Word(word) = value { word.parse().ok() } else { None }
    }

    fn typescript() -> String {
        "boolean".into()
    }
}

impl<'a> Setting<'a> for u32 {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        if let Value::Word(word) = value { word.parse().ok() } else { None }
    }

    fn typescript() -> String {
        "number".into()
    }
}

impl<'a> Setting<'a> for &'a str {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        if let Value::Text(text) = value { Some(text) } else { None }
    }

    fn typescript() -> String {
        "string".into()
    }
}

/// It is `None` where the key is left out.
impl<'a, T: Setting<'a>> Setting<'a> for Option<T> {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        T::read(value).map(Some)
    }

    fn typescript() -> String {
        T::typescript()
    }
}

impl<'a, T: Setting<'a>> Setting<'a> for Vec<T> {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        if let Value::List(items) = value { items.iter().map(T::read).collect() } else { None }
    }

    fn typescript() -> String {
        format!("ReadonlyArray<{}>", T::typescript())
    }
}

/// An object, in the order of its keys.
impl<'a, T: Setting<'a>> Setting<'a> for Vec<(&'a str, T)> {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        let Value::Map(entries) = value else { return None };
        entries.iter().map(|(key, value)| Some((&**key, T::read(value)?))).collect()
    }

    fn typescript() -> String {
        format!("Readonly<Record<string, {}>>", T::typescript())
    }
}

impl<'a> Setting<'a> for Stage {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        Stage::from_name(Setting::read(value)?)
    }

    fn typescript() -> String {
        Stage::ALL.map(|stage| format!("{:?}", stage.name())).join(" | ")
    }
}

impl<'a> Setting<'a> for MslVersion {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        let ([major, b'.', minor] | [major, b'.', minor, b'.', b'0']) = *<&str>::read(value)?.as_bytes() else {
            return None;
        };
        let exists = matches!((major, minor), (b'1' | b'3', b'0'..=b'2') | (b'2', b'0'..=b'4') | (b'4', b'0'));
        exists.then(|| MslVersion(major - b'0', minor - b'0'))
    }

    fn typescript() -> String {
        <&str>::typescript()
    }
}
