/// An interned name. Handles are dense, so they can index side tables.
///
/// An interner outlives a compile, so the order of symbols depends on earlier ones and must never reach an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// The symbol plus one; zero in a free slot.
    occupant: u32,
}

/// All names lie in one string, so interning a new one rarely allocates.
#[derive(Clone, Debug)]
pub struct Interner {
    /// Open addressing; the length is a power of two, and at most half is in use.
    slots: Vec<Slot>,
    text: String,
    spans: Vec<(u32, u32)>,
    longest: usize,
}

impl Default for Interner {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); 2048], text: String::new(), spans: Vec::new(), longest: 0 }
    }
}

#[inline]
fn hash(bytes: &[u8]) -> u32 {
    let mix = |state: u64, word: u64| (state.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let length = bytes.len();
    let mut state = length as u64;
    let last = if let Some(last) = bytes.last_chunk::<8>() {
        for chunk in bytes[..length - 1].as_chunks::<8>().0 {
            state = mix(state, u64::from_le_bytes(*chunk));
        }
        u64::from_le_bytes(*last)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
    } else if length > 0 {
        u64::from(bytes[0]) << 16 | u64::from(bytes[length / 2]) << 8 | u64::from(bytes[length - 1])
    } else {
        0
    };
    (mix(mix(state, last), 0) >> 32) as u32
}

impl Interner {
    #[inline]
    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = hash(name.as_bytes());
        self.probe(name, hash).unwrap_or_else(|free| self.insert(name, hash, free))
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.probe(name, hash(name.as_bytes())).ok()
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        let (start, end) = self.spans[symbol.0 as usize];
        &self.text[start as usize..end as usize]
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// Gives a table of numbers a 0 for each name that it lacks.
    #[inline]
    pub fn extend_table<Number: Copy + Default>(&self, table: &mut Vec<Number>) {
        if table.len() < self.count() {
            // Unlike `resize`, this clears the memory in one step. The spare entries serve the next few names.
            let mut longer = vec![Number::default(); self.count() + self.count() / 8];
            longer[..table.len()].copy_from_slice(table);
            *table = longer;
        }
    }

    /// The length of the longest name.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// The length of all names together.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn memory(&self) -> usize {
        self.text.len() + size_of_val(&self.slots[..]) + size_of_val(&self.spans[..])
    }

    /// The name's symbol, or the free slot where it belongs.
    #[inline]
    fn probe(&self, name: &str, hash: u32) -> Result<Symbol, usize> {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        loop {
            let slot = self.slots[index];
            if slot.occupant == 0 {
                return Err(index);
            }
            if slot.hash == hash {
                let (start, end) = self.spans[slot.occupant as usize - 1];
                let held = &self.text.as_bytes()[start as usize..end as usize];
                // Names are short, and a call to memcmp costs more than this loop.
                if held.len() == name.len() && held.iter().zip(name.as_bytes()).all(|(a, b)| a == b) {
                    return Ok(Symbol(slot.occupant - 1));
                }
            }
            index = (index + 1) & mask;
        }
    }

    fn insert(&mut self, name: &str, hash: u32, free: usize) -> Symbol {
        let start = self.text.len() as u32;
        self.text.push_str(name);
        self.longest = self.longest.max(name.len());
        self.spans.push((start, self.text.len() as u32));
        let occupant = self.spans.len() as u32;
        self.slots[free] = Slot { hash, occupant };
        if self.spans.len() * 2 > self.slots.len() {
            self.grow();
        }
        Symbol(occupant - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let mut slots = vec![Slot::default(); self.slots.len() * 2];
        let mask = slots.len() - 1;
        for slot in self.slots.iter().filter(|slot| slot.occupant != 0) {
            let mut index = slot.hash as usize & mask;
            while slots[index].occupant != 0 {
                index = (index + 1) & mask;
            }
            slots[index] = *slot;
        }
        self.slots = slots;
    }
}
