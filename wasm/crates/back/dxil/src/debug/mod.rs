//! Debug information. It goes in a second copy of the module, which tools read and drivers do not.

mod scopes;
mod types;
mod variables;

use ir::Location;
use source::SourceMap;

use self::scopes::Symbols;
pub use self::variables::Recording;
use crate::PRODUCER;
use crate::llvm::{Meta, Module};

const COMPILE_UNIT: u32 = 20;
const C_PLUS_PLUS: u32 = 4;

/// The module's bitcode, with its source's text, lines, scopes and variables. Each body has a recording and a function.
pub fn write(
    recordings: &[Recording],
    llvm: &mut Module,
    functions: &[Meta],
    sources: &SourceMap,
    native_16_bit: bool,
) -> Vec<u32> {
    let (mut subprograms, mut lines, mut first_file) = (Vec::new(), Vec::new(), None);
    for (body, (recording, &function)) in recordings.iter().zip(functions).enumerate() {
        let mut symbols = Symbols::new(recording, llvm, sources, function);
        first_file.get_or_insert(symbols.root.file);
        lines.push(recording.sites.iter().map(|&site| symbols.line(site)).collect::<Vec<_>>());
        symbols.complete_calls(body);
        subprograms.append(&mut symbols.subprograms);
    }
    let metadata = &mut llvm.metadata;
    let (file, subprograms) = (first_file.unwrap_or(Meta::NULL).0, metadata.node(&subprograms).0);
    let producer = metadata.string(PRODUCER).0;
    let unit =
        metadata.record(COMPILE_UNIT, &[1, C_PLUS_PLUS, file, producer, 1, 0, 0, 0, 1, 0, 0, subprograms, 0, 0, 0]);
    metadata.name("llvm.dbg.cu", &[unit]);

    let contents = sources.files().map(|file| {
        let pair = [sources.file_name(file), sources.file_text(file)].map(|text| metadata.string(text));
        metadata.node(&pair)
    });
    let contents: Vec<Meta> = contents.collect();
    let main_name = metadata.string(sources.main_name());
    let [main_name, nothing] = [&[main_name][..], &[]].map(|operands| metadata.node(operands));
    metadata.name("dx.source.contents", &contents);
    metadata.name("dx.source.defines", &[nothing]);
    metadata.name("dx.source.mainFileName", &[main_name]);
    metadata.name("dx.source.args", &[nothing]);

    const WARN_ON_MISMATCH: u32 = 2;
    let flags = [("Dwarf Version", 4), ("Debug Info Version", 3)].map(|(name, version)| {
        let operands = [llvm.meta_int(WARN_ON_MISMATCH), llvm.metadata.string(name), llvm.meta_int(version)];
        llvm.metadata.node(&operands)
    });
    llvm.metadata.name("llvm.module.flags", &flags);

    // In this copy an instruction's location counts the sites of its recording, from 1.
    let line = |body: usize, location: Location| *lines[body][..location.0 as usize].last()?;
    llvm.write(native_16_bit, Some(&line))
}
