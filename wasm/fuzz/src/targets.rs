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

pub fn in_session<T>(source: &[u8], work: impl FnOnce(&mut Session, &mut dyn Includes) -> T) -> T {
    // After a panic the next input gets a new session.
    let mut session = SESSION.take();
    let result = work(&mut session, &mut Itself(source));
    SESSION.set(session);
    result
}

/// Targets that cannot hold the stage are left out.
fn compile(request: &Request, targets: &[Target]) -> Response {
    let request =
        Request { targets: targets.to_vec(), has_default_targets: true, wgsl_writer: Some(&Wgsl), ..request.clone() };
    let response = in_session(request.source, |session, includes| session.compile(&request, includes));
    if let Some(report) = response.reports.iter().find(|report| report.code.name() == "internal") {
        panic!("{}", report.message);
    }
    // No target may be left once those that cannot hold the stage are gone.
    let is_explained = response.outputs.is_some() || !response.reports.is_empty();
    assert!(is_explained || !targets.contains(&Target::Spirv), "refused without a reason");
    if let (Some(folder), Some(outputs)) = (&*FOLDER, &response.outputs) {
        keep(folder, request.source, outputs);
    }
    response
}

/// To the request's targets, or else to all.
pub fn compile_all(request: &Request) {
    let targets: &[Target] = if request.targets.is_empty() { &Target::ALL } else { &request.targets };
    let response = compile(request, targets);
    // The first target that refuses hides the later ones.
    let may_be_a_targets = |code: &str| ["unsupported", "limit", "needs", "msl"].iter().any(|it| code.contains(it));
    if response.outputs.is_none()
        && response.reports.iter().any(|report| may_be_a_targets(report.code.name()))
        && compile(request, &[]).outputs.is_some()
    {
        for &target in targets {
            compile(request, &[target]);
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
