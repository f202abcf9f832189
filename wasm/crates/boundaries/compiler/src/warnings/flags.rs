//! What dxc's `-W` flags say of one warning.

use super::names::Names;
use crate::WarningLevel;

#[derive(Default)]
pub struct Flags {
    /// `-w`
    pub is_silent: bool,
    /// `-WX`
    pub are_errors: bool,
    /// What was said of it by name.
    pub level: Option<WarningLevel>,
}

impl Flags {
    /// As in DXC, a group that does not exist is no fault.
    pub fn read(flags: &[&str], names: Names) -> Self {
        let mut this = Self::default();
        for &flag in flags {
            let is = |start, silences| flag.strip_prefix(start).is_some_and(|it| names.has_group(it, silences));
            let is_off = matches!(this.level, Some(WarningLevel::Off));
            match flag {
                "-w" | "-Wno-everything" => this.is_silent = true,
                "-Werror" | "-Wno-error" => this.are_errors = flag == "-Werror",
                "-Weverything" => {}
                _ if is("-Werror=", false) => this.level = Some(WarningLevel::Error),
                _ if is("-Wno-error=", false) && !is_off => this.level = Some(WarningLevel::Warn),
                _ if is("-Wno-", true) => this.level = Some(WarningLevel::Off),
                _ if is("-W", false) && is_off => this.level = None,
                _ => {}
            }
        }
        this
    }
}
