//! DXC's way to steer warnings: `-W` flags and `#pragma dxc diagnostic`. Both reach only the warnings that DXC has too.

use source::{Location, Problem, SourceMap};

use crate::WarningLevel;

/// Our warnings that DXC has, with the names of its groups for them.
const GROUPS: [(Problem, &[&str]); 12] = [
    (Problem::EffectSyntax, &["effects-syntax"]),
    (Problem::EmptyDeclaration, &["missing-declarations"]),
    (Problem::IgnoredAttribute, &["unknown-attributes", "ignored-attributes", "attributes"]),
    (Problem::ImplicitTruncation, &["conversion"]),
    (Problem::InvalidInterpolation, &["specifier-override"]),
    (Problem::LoopVariableRedefined, &["for-redefinition"]),
    (Problem::MacroRedefined, &["macro-redefined"]),
    (Problem::MissingReturn, &["return-type"]),
    (Problem::OverriddenSemantic, &["inline-asm"]),
    (Problem::PragmaMessage, &["#pragma-messages"]),
    (Problem::UnterminatedString, &["invalid-pp-token"]),
    (Problem::WarningDirective, &["#warnings", "cpp"]),
];

/// For each of `GROUPS`, what has been said of it by name.
type Levels = [Option<WarningLevel>; GROUPS.len()];

fn set(levels: &mut Levels, group: &str, change: impl Fn(Option<WarningLevel>) -> Option<WarningLevel>) {
    for (level, (_, names)) in levels.iter_mut().zip(GROUPS) {
        if group == "everything" || names.contains(&group) {
            *level = change(*level);
        }
    }
}

#[derive(Default)]
pub struct DxcWarnings {
    is_silent: bool,
    are_errors: bool,
    by_flags: Levels,
    /// What holds from each pragma on, in the order of reading.
    by_pragmas: Vec<(Vec<Location>, Levels)>,
}

impl DxcWarnings {
    pub fn new(flags: &[&str], sources: &SourceMap) -> Self {
        let mut this = Self::default();
        flags.iter().for_each(|flag| this.read_flag(flag));
        let (mut levels, mut pushed) = (this.by_flags, Vec::new());
        for pragma in sources.pragmas() {
            let mut words = pragma.text.split([' ', '"']).filter(|word| !word.is_empty());
            if !words.by_ref().take(2).eq(["dxc", "diagnostic"]) {
                continue;
            }
            match (words.next(), words.next().and_then(|word| word.strip_prefix("-W"))) {
                (Some("push"), _) => pushed.push(levels),
                (Some("pop"), _) => levels = pushed.pop().unwrap_or(levels),
                (Some("ignored"), Some(group)) => set(&mut levels, group, |_| Some(WarningLevel::Off)),
                (Some("warning"), Some(group)) => set(&mut levels, group, |_| Some(WarningLevel::Warn)),
                (Some("error" | "fatal"), Some(group)) => set(&mut levels, group, |_| Some(WarningLevel::Error)),
                _ => continue,
            }
            this.by_pragmas.push((sources.reading_order(pragma.location), levels));
        }
        this
    }

    /// As in DXC, a group that does not exist is no fault.
    fn read_flag(&mut self, flag: &str) {
        let unless_off = |new| move |old| if matches!(old, Some(WarningLevel::Off)) { old } else { new };
        let levels = &mut self.by_flags;
        if flag == "-w" || flag == "-Wno-everything" {
            self.is_silent = true;
        } else if flag == "-Werror" || flag == "-Wno-error" {
            self.are_errors = flag == "-Werror";
        } else if let Some(group) = flag.strip_prefix("-Werror=") {
            set(levels, group, |_| Some(WarningLevel::Error));
        } else if let Some(group) = flag.strip_prefix("-Wno-error=") {
            set(levels, group, unless_off(Some(WarningLevel::Warn)));
        } else if let Some(group) = flag.strip_prefix("-Wno-") {
            set(levels, group, |_| Some(WarningLevel::Off));
        } else if let Some(group) = flag.strip_prefix("-W").filter(|&group| group != "everything") {
            set(levels, group, |old| old.filter(|level| !matches!(level, WarningLevel::Off)));
        }
    }

    /// `None` where neither a flag nor a pragma has a say.
    pub fn level_of(&self, warning: Problem, location: Location, sources: &SourceMap) -> Option<WarningLevel> {
        if self.is_silent {
            return Some(WarningLevel::Off);
        }
        let index = GROUPS.iter().position(|&(problem, _)| problem == warning)?;
        let order = sources.reading_order(location);
        let earlier = &self.by_pragmas[..self.by_pragmas.partition_point(|(at, _)| *at <= order)];
        let levels = earlier.last().map_or(&self.by_flags, |(_, levels)| levels);
        levels[index].or((self.are_errors && warning != Problem::PragmaMessage).then_some(WarningLevel::Error))
    }
}
