//! Work that is shared between sources whose preprocessed tokens start alike.
//!
//! The key is the tokens themselves, so it cannot miss a macro, a file or an edit. Recent sources form a tree. Its
//! leaves are the sources' ends, and where two sources have parted there is a snapshot of the parser and the checker.

mod fingerprint;
mod progress;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use parse::Stop;
use preprocess::{Output, Token};
use source::Interner;

use crate::write::Written;
pub use fingerprint::fingerprint;
pub use progress::{Progress, Setting, Snapshot};

/// Fewer tokens are read faster than a snapshot is taken.
const TOKENS_WORTH_SHARING: usize = 2000;
/// A snapshot also copies the tables of the one before, which takes as long as reading one in so many of their tokens.
const COPY_SPEED: usize = 16;
/// The snapshot of more would not be kept.
const MAX_TOKENS: usize = 400_000;
const KEPT_LEAVES: usize = 32;
const KEPT_SNAPSHOTS: usize = 64;
const KEPT_BYTES: usize = 64 << 20;

/// A snapshot, and where it was taken. The default is the start of a source.
#[derive(Clone, Default)]
pub struct Base {
    pub snapshot: Option<Rc<Snapshot>>,
    stop: Stop,
}

impl Base {
    fn is(&self, other: &Self) -> bool {
        self.snapshot.as_ref().map(Rc::as_ptr) == other.snapshot.as_ref().map(Rc::as_ptr)
    }
}

enum End {
    Snapshot(Base),
    /// The end of a source: the fingerprint of what was asked of it, and the answer, where that can be used again.
    Leaf(Vec<u8>, Option<Vec<Written>>),
}

/// The tokens from one snapshot's horizon to that of the next, or to the end of a source.
struct Branch {
    from: Base,
    setting: Rc<Setting>,
    tokens: Vec<Token>,
    stops: Vec<Stop>,
    end: End,
    bytes: usize,
    /// Never later than that of the branch before it.
    last_used: u64,
}

impl Branch {
    fn is_leaf(&self) -> bool {
        matches!(self.end, End::Leaf(..))
    }
}

pub enum Found {
    /// The same was asked of the same tokens before.
    Written(Vec<Written>),
    Base(Base),
}

#[derive(Default)]
pub struct Shared {
    branches: Vec<Branch>,
    /// Counts the sources.
    now: u64,
    /// That of the names which the tokens have.
    generation: u32,
}

pub fn is_worth_sharing(input: &Output) -> bool {
    (TOKENS_WORTH_SHARING..=MAX_TOKENS).contains(&input.tokens.len())
}

fn common_length(one: &[Token], other: &[Token]) -> usize {
    one.iter().zip(other).position(|(one, other)| !one.is_like(*other)).unwrap_or(one.len().min(other.len()))
}

impl Shared {
    /// Must come before each source's other calls.
    pub fn begin(&mut self, generation: u32) {
        self.now += 1;
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.branches.clear();
        }
    }

    /// The most that is known of a source. Where it parts from an earlier one, it takes a snapshot.
    pub fn find(&mut self, input: &Output, setting: &Rc<Setting>, request: &[u8], names: &mut Interner) -> Found {
        let mut base = Base::default();
        loop {
            let rest = &input.tokens[base.stop.horizon..];
            // The branches from here, each with the index of the first token in which it differs.
            let mut matches = Vec::new();
            for (index, branch) in self.branches.iter().enumerate() {
                if branch.from.is(&base) && branch.setting == *setting {
                    matches.push((index, base.stop.horizon + common_length(&branch.tokens, rest)));
                }
            }
            let (mut next, mut parting) = (None, base.stop);
            for &(index, common) in &matches {
                let branch = &mut self.branches[index];
                let is_whole = common == base.stop.horizon + branch.tokens.len();
                match &branch.end {
                    End::Snapshot(end) if is_whole => next = Some((index, end.clone())),
                    End::Leaf(asked, Some(written)) if is_whole && asked == request => {
                        branch.last_used = self.now;
                        return Found::Written(written.clone());
                    }
                    _ => {}
                }
                let last = branch.stops[..branch.stops.partition_point(|stop| stop.horizon <= common)].last();
                parting = last.copied().filter(|last| last.position > parting.position).unwrap_or(parting);
            }
            if let Some((index, end)) = next {
                self.branches[index].last_used = self.now;
                base = end;
            } else if parting.position >= base.stop.position + base.stop.position / COPY_SPEED + TOKENS_WORTH_SHARING {
                let snapshot = Snapshot::take(base.snapshot.clone(), parting, names, input, setting);
                return Found::Base(self.fork(base, snapshot, parting, input, setting, &matches));
            } else {
                return Found::Base(base);
            }
        }
    }

    /// Puts a snapshot into the tree, before the branches that pass it.
    fn fork(
        &mut self,
        from: Base,
        snapshot: Snapshot,
        stop: Stop,
        input: &Output,
        setting: &Rc<Setting>,
        matches: &[(usize, usize)],
    ) -> Base {
        let (bytes, tokens) = (snapshot.bytes(stop), &input.tokens[from.stop.horizon..stop.horizon]);
        let base = Base { snapshot: Some(Rc::new(snapshot)), stop };
        let mut stops = Vec::new();
        for &(index, _) in matches.iter().filter(|&&(_, common)| common >= stop.horizon) {
            let branch = &mut self.branches[index];
            let later = branch.stops.split_off(branch.stops.partition_point(|it| it.position <= stop.position));
            stops = std::mem::replace(&mut branch.stops, later);
            branch.tokens = branch.tokens[tokens.len()..].to_vec();
            branch.bytes -= size_of_val(tokens);
            branch.from = base.clone();
        }
        self.add(from, setting, tokens, stops, End::Snapshot(base.clone()), bytes);
        base
    }

    /// Notes the rest of a source that was read from `from`.
    pub fn add_leaf(&mut self, from: Base, input: &Output, setting: &Rc<Setting>, stops: Vec<Stop>, request: Vec<u8>) {
        let tokens = &input.tokens[from.stop.horizon..];
        self.add(from, setting, tokens, stops, End::Leaf(request, None), 0);
        self.trim();
    }

    /// Keeps what was made of the latest source, if that has a leaf.
    pub fn remember(&mut self, written: &[Written]) {
        if let Some(Branch { end: End::Leaf(_, answer @ None), last_used, bytes, .. }) = self.branches.last_mut()
            && *last_used == self.now
        {
            *bytes += written.iter().map(Written::bytes).sum::<usize>();
            *answer = Some(written.to_vec());
            self.trim();
        }
    }

    fn add(&mut self, from: Base, setting: &Rc<Setting>, tokens: &[Token], stops: Vec<Stop>, end: End, bytes: usize) {
        let bytes = bytes + size_of_val(tokens) + size_of_val(&stops[..]);
        let (setting, tokens, last_used) = (setting.clone(), tokens.to_vec(), self.now);
        self.branches.push(Branch { from, setting, tokens, stops, end, bytes, last_used });
    }

    /// Drops what has gone unused for longest, until the rest is within the bounds.
    fn trim(&mut self) {
        loop {
            let leaves = self.branches.iter().filter(|it| it.is_leaf()).count();
            let is_full = self.branches.len() - leaves > KEPT_SNAPSHOTS
                || self.branches.iter().map(|it| it.bytes).sum::<usize>() > KEPT_BYTES;
            let may_go = |it: &Branch| is_full || leaves > KEPT_LEAVES && it.is_leaf();
            let Some(oldest) = self.branches.iter().filter(|it| may_go(it)).map(|it| it.last_used).min() else {
                return;
            };
            self.branches.retain(|it| it.last_used != oldest || !may_go(it));
        }
    }
}
