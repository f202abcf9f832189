//! Takes a request to every target. If `FUZZ_OUTPUTS` names a folder, what is accepted is written there.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::LazyLock;

use compiler::{IncludedFile, Includes, Outputs, Request, Response, Session, Target, WgslWriter};

static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os("FUZZ_OUTPUTS").map(PathBuf::from));

thread_local! {
    /// Kept between inputs, as a worker keeps it.
    static SESSION: RefCell<Session> = RefCell::default();
}

/// Any include is the source itself, which makes for cycles and guards.
struct Itself<'a>(&'a [u8]);

impl Includes for Itself<'_> {
    fn find(&mut self, _: &str, angled: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok((!angled).then(|| IncludedFile { path: "itself.hlsli".into(), contents: self.0.into() }))
    }
}

#[derive(Debug)]
struct Wgsl;

impl WgslWriter for Wgsl {
    fn write(&self, request: &[u8]) -> Vec<u8> {
        let mut warnings = Vec::new();
        let result = wgsl_wire::Request::decode(request).and_then(|request| wgsl::write(request, &mut warnings));
        wgsl_wire::Reply { result, warnings }.encode()
    }
}

/// The bits choose among SPIR-V, DXIL, MSL, DXBC, HLSL and WGSL.
fn compile(request: &Request, bits: u8) -> Response {
    let all = [Target::Spirv, Target::Dxil, Target::Msl, Target::Dxbc, Target::Hlsl, Target::Wgsl];
    let targets = (0..all.len()).filter(|bit| bits >> bit & 1 == 1).map(|bit| all[bit]).collect();
    let request = Request { targets, wgsl_writer: Some(&Wgsl), ..request.clone() };
    // After a panic the next input gets a new session.
    let mut session = SESSION.take();
    let response = session.compile(&request, &mut Itself(request.source));
    SESSION.set(session);
    if let Some(report) = response.reports.iter().find(|report| report.code.name() == "internal") {
        panic!("{}", report.message);
    }
    if let (Some(folder), Some(outputs)) = (&*FOLDER, &response.outputs) {
        keep(folder, request.source, outputs);
    }
    response
}

pub fn compile_all(request: &Request) {
    let response = compile(request, 0b11_1111);
    assert!(response.outputs.is_some() || !response.reports.is_empty(), "refused without a reason");
    // The first target that refuses hides the later ones.
    let may_be_a_targets = |code: &str| code.starts_with("unsupported") || code.contains("limit");
    if response.outputs.is_none()
        && response.reports.last().is_some_and(|report| may_be_a_targets(report.code.name()))
        && compile(request, 0).outputs.is_some()
    {
        for bit in 0..6 {
            compile(request, 1 << bit);
        }
    }
}

fn keep(folder: &Path, source: &[u8], outputs: &Outputs) {
    let mut hasher = DefaultHasher::new();
    source.hash(&mut hasher);
    let stem = folder.join(format!("{:016x}", hasher.finish()));
    let msl = outputs.msl.as_ref();
    let files = [
        ("input".into(), Some(source)),
        ("json".into(), Some(outputs.metadata.as_bytes())),
        ("spirv".into(), outputs.spirv.as_deref()),
        ("dxil".into(), outputs.dxil.as_deref()),
        ("dxbc".into(), outputs.dxbc.as_deref()),
        ("hlsl".into(), outputs.hlsl.as_ref().map(|it| it.0.as_bytes())),
        (
            msl.map_or_else(String::new, |it| format!("{}.{}.msl", it.version.0, it.version.1)),
            msl.map(|it| it.code.as_bytes()),
        ),
    ];
    for (extension, bytes) in files {
        if let Some(bytes) = bytes {
            std::fs::write(stem.with_extension(extension), bytes).unwrap();
        }
    }
}
