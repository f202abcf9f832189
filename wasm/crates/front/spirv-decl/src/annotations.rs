//! Names and decorations.

use spirv::{Decoration, Op};

use crate::*;

/// What is named or decorated: made from an id, or from a struct's id and a member's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target(Id, u32);

const WHOLE: u32 = u32::MAX;
/// Stands among the decorations for a name.
const NAME: u32 = u32::MAX;
const MAX_FROM_GROUPS: usize = 1 << 20;

impl From<Id> for Target {
    fn from(id: Id) -> Self {
        Target(id, WHOLE)
    }
}

impl From<(Id, u32)> for Target {
    fn from((id, member): (Id, u32)) -> Self {
        Target(id, member)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Annotations {
    /// A target, a decoration, and its first operand or the index of its string.
    entries: Vec<(Target, u32, u32)>,
    strings: Vec<String>,
    /// A target, the group that decorates it, and the instruction's offset.
    groups: Vec<(Target, Id, usize)>,
}

impl Annotations {
    /// Ignores instructions that are not annotations.
    pub fn add(&mut self, inst: &Instruction) -> Result<()> {
        let (target, at) = match inst.op {
            Op::Name | Op::Decorate | Op::DecorateId | Op::DecorateString => (inst.word(0)?.into(), 1),
            Op::MemberName | Op::MemberDecorate | Op::MemberDecorateString => (Target(inst.word(0)?, inst.word(1)?), 2),
            Op::GroupDecorate | Op::GroupMemberDecorate => {
                let group = inst.word(0)?;
                for target in inst.rest(1).chunks_exact(if inst.op == Op::GroupDecorate { 1 } else { 2 }) {
                    self.groups.push((Target(target[0], target.get(1).copied().unwrap_or(WHOLE)), group, inst.offset));
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        let (kind, at) =
            if matches!(inst.op, Op::Name | Op::MemberName) { (NAME, at) } else { (inst.word(at)?, at + 1) };
        let value = if kind == NAME || kind == Decoration::UserSemantic as u32 {
            self.strings.push(inst.string(at)?.0);
            self.strings.len() as u32 - 1
        } else {
            inst.operands.get(at).copied().unwrap_or(0)
        };
        self.entries.push((target, kind, value));
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.entries.sort_unstable();
        let direct = self.entries.len();
        for &(target, group, offset) in &self.groups {
            let [start, end] =
                [0, NAME].map(|kind| self.entries[..direct].partition_point(|it| (it.0, it.1) < (group.into(), kind)));
            for at in start..end {
                self.entries.push((target, self.entries[at].1, self.entries[at].2));
            }
            if self.entries.len() - direct > MAX_FROM_GROUPS {
                return Err(too_large(offset, "decoration groups give more than 1,048,576 decorations"));
            }
        }
        self.entries.sort_unstable();
        Ok(())
    }

    pub fn find(&self, target: Target, kind: u32) -> Option<u32> {
        let entry = self.entries.get(self.entries.partition_point(|it| (it.0, it.1) < (target, kind)))?;
        ((entry.0, entry.1) == (target, kind)).then_some(entry.2)
    }

    fn string(&self, target: Target, kind: u32) -> Option<&str> {
        self.strings.get(self.find(target, kind)? as usize).map(String::as_str)
    }
}

impl Module {
    /// Empty if it has none.
    pub fn name(&self, target: impl Into<Target>) -> &str {
        self.annotations.string(target.into(), NAME).unwrap_or("")
    }

    /// The decoration's first operand, or 0 if it takes none.
    pub fn decoration(&self, target: impl Into<Target>, decoration: Decoration) -> Option<u32> {
        self.annotations.find(target.into(), decoration as u32)
    }

    pub fn has(&self, target: impl Into<Target>, decoration: Decoration) -> bool {
        self.decoration(target, decoration).is_some()
    }

    /// An HLSL semantic: from its decoration, or else from the name that DXC gives a varying.
    pub fn semantic(&self, target: impl Into<Target>) -> Option<&str> {
        let target = target.into();
        let name = self.name(target);
        let decorated = self.annotations.string(target, Decoration::UserSemantic as u32);
        decorated.or(name.strip_prefix("in.var.")).or(name.strip_prefix("out.var."))
    }

    /// A struct's name, without the prefix that DXC gives to those of buffers.
    pub fn type_name(&self, ty: Id) -> &str {
        let name = self.name(ty);
        name.strip_prefix("type.").unwrap_or(name)
    }
}
