//! Debug information. It goes in a second copy of the module, which tools read and drivers do not.

use ir::Location;
use rustc_hash::FxHashMap;
use source::SourceMap;

use crate::llvm::{Meta, Module, SourceLine};
use crate::{PRODUCER, Shader};

const FILE: u32 = 16;
const SUBROUTINE_TYPE: u32 = 19;
const COMPILE_UNIT: u32 = 20;
const SUBPROGRAM: u32 = 21;
const LEXICAL_BLOCK_FILE: u32 = 23;
const C_PLUS_PLUS: u32 = 4;

/// The module's bitcode, with source lines and the text of its files. A hull shader has two of the `functions`.
pub fn write(shaders: &[Shader], llvm: &mut Module, functions: &[Meta], sources: &SourceMap) -> Vec<u32> {
    let metadata = &mut llvm.metadata;
    let [producer, directory] = [PRODUCER, ""].map(|text| metadata.string(text).0);
    let no_types = metadata.node(&[Meta::NULL]).0;
    let ty = metadata.record(SUBROUTINE_TYPE, &[0, 0, no_types]).0;
    let (mut subprograms, mut scopes, mut first_file) = (Vec::new(), FxHashMap::default(), None);
    for (index, (shader, function)) in shaders.iter().cycle().zip(functions).enumerate() {
        let (entry, program) = (&shader.module.entry, &shader.program);
        let start = sources.position(entry.location);
        let (own_file, line) = start.map_or((sources.main_name(), 0), |position| (position.file, position.line));
        let [file_name, name] = [own_file, &entry.name].map(|text| metadata.string(text).0);
        let file = metadata.record(FILE, &[0, file_name, directory]).0;
        first_file.get_or_insert(file);
        let subprogram = metadata
            .record(SUBPROGRAM, &[0, file, name, 0, file, line, ty, 0, 1, line, 0, 0, 0, 0, 1, function.0, 0, 0, 0]);
        subprograms.push(subprogram);
        scopes.insert((index, own_file), subprogram);
        for position in program.order.iter().filter_map(|&id| sources.position(program[id].location)) {
            scopes.entry((index, position.file)).or_insert_with(|| {
                let name = metadata.string(position.file).0;
                let file = metadata.record(FILE, &[0, name, directory]).0;
                metadata.record(LEXICAL_BLOCK_FILE, &[0, subprogram.0, file, 0])
            });
        }
    }
    let (file, subprograms) = (first_file.unwrap_or(0), metadata.node(&subprograms).0);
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

    let lines = |index: usize, location: Location| {
        let position = sources.position(location)?;
        Some(SourceLine { line: position.line, column: position.column, scope: *scopes.get(&(index, position.file))? })
    };
    llvm.write(shaders[0].native_16_bit, Some(&lines))
}
