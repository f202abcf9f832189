//! Runs the compiler natively, for debugging and profiling.
//!
//!     native FILE [--stage S] [--entry E] [--hv 2018] [--16bit] [-DNAME=VALUE] [-IFOLDER] [--bindings B] [--debug]
//!                 [--native] [--json SETTINGS]
//!                 [--target T]... [--out FILE] [--raw-ir] [--ir] [--repeat N]
//!     native --batch
//!
//! A batch reads one such command a line, split by tabs, and answers `ok`, the entry point and the MSL version, or
//! `fail` and the first error.

use std::io::Write;

use compiler::files::{Disk, KnownFiles, Search};
use compiler::{Bindings, HlslVersion, Includes, Outputs, Request, SearchDir, Session, Setting, Stage, Target, Value};

fn code_of(outputs: &Outputs) -> &[u8] {
    let binary = [&outputs.spirv, &outputs.dxil, &outputs.dxbc].into_iter().find_map(Option::as_deref);
    let text = outputs.msl.as_ref().map(|msl| &msl.code).or(outputs.hlsl.as_ref().map(|hlsl| &hlsl.0));
    binary.unwrap_or(text.unwrap_or(&outputs.metadata).as_bytes())
}

fn print_ir(session: &mut Session, request: &Request, includes: &mut dyn Includes, legal: bool) {
    let Some(module) = session.read(request, includes, &mut Vec::new()).0 else { return };
    if let Ok(module) = if legal { passes::legalize(module, &mut Vec::new()) } else { Ok(module) } {
        println!("{}", ir::text(&module));
    }
}

fn run(session: &mut Session, words: &[&str], is_batch: bool) -> Result<String, String> {
    let (&name, flags) = words.split_first().ok_or("no file")?;
    let source = std::fs::read(name).map_err(|error| error.to_string())?;
    let json = Value::parse(flags.iter().skip_while(|&&flag| flag != "--json").nth(1).unwrap_or(&"{}"))?;
    let mut request = Request { name, source: &source, bindings: Bindings::Unchecked, ..Request::from_json(&json)? };
    let (mut defines, mut folders, mut out, mut repeat, mut ir) = (Vec::new(), Vec::new(), None, 1, None);
    let mut flags = flags.iter().copied();
    while let Some(flag) = flags.next() {
        let takes_value =
            ["--stage", "--entry", "--hv", "--bindings", "--target", "--out", "--repeat", "--json"].contains(&flag);
        match (flag, if takes_value { flags.next().unwrap_or("") } else { "" }) {
            ("--stage", name) if let Some(stage) = Stage::from_name(name) => request.stage = Some(stage),
            ("--entry", entry) => request.entry_point = Some(entry),
            ("--hv", year) if let Some(year) = HlslVersion::read(&Value::Word(year)) => request.hlsl_version = year,
            ("--16bit", _) => request.enable_16bit_types = true,
            ("--bindings", "sdl") => request.bindings = Bindings::Sdl,
            ("--native", _) => request.convention = compiler::Convention::Native,
            ("--bindings", "auto") => request.bindings = Bindings::Auto,
            ("--debug", _) => request.debug = true,
            ("--target", name) if let Some(it) = Target::read(&Value::Text(name.into())) => request.targets.push(it),
            ("--target", "metadata") | ("--json", _) => {}
            ("--out", path) => out = Some(path),
            ("--repeat", count) => repeat = count.parse().map_err(|_| "bad --repeat")?,
            ("--raw-ir" | "--ir", _) => ir = Some(flag == "--ir"),
            _ if flag.starts_with("-D") => defines.push(flag[2..].split_once('=').unwrap_or((&flag[2..], "1"))),
            _ if flag.starts_with("-I") => folders.push((&flag[2..], Disk::absolute(&flag[2..]))),
            (_, value) => return Err(format!("unknown option {flag} {value}")),
        }
    }
    request.defines.0.extend(defines);
    let (path, mut disk, mut known) = (Disk::absolute(name), Disk, KnownFiles::default());
    request.path = path.as_deref();
    request.search_dirs = folders.iter().map(|(given, it)| SearchDir { given, absolute: it.as_deref() }).collect();
    let includes = &mut Search::new(&request, &mut disk, &mut known);
    if let Some(legal) = ir {
        print_ir(session, &request, includes, legal);
    }
    let response = (0..repeat).map(|_| session.compile(&request, includes)).last().ok_or("bad --repeat")?;
    if !is_batch {
        response.reports.iter().for_each(|report| eprintln!("{}", report.rendered));
    }
    let outputs = response.outputs.ok_or_else(|| {
        let first = response.reports.iter().find(|report| report.severity == source::Severity::Error);
        first.map_or_else(String::new, |it| {
            format!("{}:{}:{}: {} [{}]", it.file, it.line, it.column, it.message, it.code)
        })
    })?;
    match out {
        Some(path) => std::fs::write(path, code_of(&outputs)),
        None if is_batch || ir.is_some() => Ok(()),
        None => std::io::stdout().write_all(code_of(&outputs)),
    }
    .map_err(|error| error.to_string())?;
    Ok(match (outputs.msl, outputs.hlsl) {
        (Some(msl), _) => format!("{}\t{}.{}", msl.entry_point, msl.version.0, msl.version.1),
        (_, Some((_, entry_point))) => entry_point,
        _ => outputs.entry_point,
    })
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut session = Session::default();
    if arguments != ["--batch"] {
        let words: Vec<&str> = arguments.iter().map(String::as_str).collect();
        if let Err(error) = run(&mut session, &words, false) {
            eprintln!("failed: {error}");
            std::process::exit(1);
        }
        return;
    }
    for line in std::io::stdin().lines().map_while(Result::ok) {
        match run(&mut session, &line.split('\t').collect::<Vec<_>>(), true) {
            Ok(answer) => println!("ok\t{answer}"),
            Err(error) => println!("fail\t{}", error.replace('\n', " ")),
        }
    }
}
