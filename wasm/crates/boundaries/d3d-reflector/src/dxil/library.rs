//! The RDAT part, which says what each function of a library is called and what it uses.

use crate::container::Part;
use crate::{Result, check_listed};

const STRINGS: usize = 1;
const LISTS: usize = 2;
const RESOURCES: usize = 3;
const FUNCTIONS: usize = 4;
const NONE: u32 = u32::MAX;

pub struct Function<'a> {
    /// As it is in the bitcode.
    pub symbol: &'a str,
    pub name: &'a str,
    /// The count of its resources, and the row of each in `table`.
    list: Option<Part<'a>>,
    table: Part<'a>,
}

impl Function<'_> {
    /// The class and the id of each, sorted.
    pub fn resources(&self) -> Result<Vec<[u32; 2]>> {
        let Some(list) = self.list else { return Ok(Vec::new()) };
        let (count, size) = (list.word(0)?, self.table.word(4)? as usize);
        check_listed(count as usize, "resources")?;
        let mut resources = Vec::new();
        for row in list.table(4, count, 4)? {
            let [class, _, id] = self.table.rest(8)?.rest(size.saturating_mul(row.word(0)? as usize))?.words()?;
            resources.push([class, id]);
        }
        ir::sort(&mut resources);
        Ok(resources)
    }
}

/// Those that are entry points.
pub fn read(part: Part) -> Result<Vec<Function>> {
    let mut pools = [part.slice(0, 0)?; FUNCTIONS + 1];
    for offset in part.table(8, part.word(4)?, 4)? {
        let header = part.rest(offset.word(0)? as usize)?;
        let [kind, size] = header.words()?;
        if let Some(pool) = pools.get_mut(kind as usize) {
            *pool = header.slice(8, size as usize)?;
        }
    }
    let mut functions = Vec::new();
    let [count, size] = if pools[FUNCTIONS].bytes.is_empty() { [0, 0] } else { pools[FUNCTIONS].words()? };
    for row in pools[FUNCTIONS].table(8, count, size as usize)? {
        let [symbol, name, list, _, kind] = row.words()?;
        if kind != super::LIBRARY {
            let list = (list != NONE).then(|| pools[LISTS].rest((list as usize).saturating_mul(4))).transpose()?;
            let (symbol, name) = (pools[STRINGS].text(symbol)?, pools[STRINGS].text(name)?);
            functions.push(Function { symbol, name, list, table: pools[RESOURCES] });
            check_listed(functions.len(), "entry points")?;
        }
    }
    Ok(functions)
}
