//! Hands shaders to the compiler's driver.

use compiler::files::{Disk, FileSystem, KnownFiles, Search};
use compiler::{Outputs, Problem, Report, Request, SearchDir, Session, Target, Value, WgslWriter};

use crate::files::{Files, Table};
use crate::json::{self, Counts};
use crate::{options, threads};

pub struct Job<'a> {
    pub name: &'a str,
    /// Without one, it is read from `path`.
    pub source: Option<&'a [u8]>,
    /// Includes are looked for beside it.
    pub path: Option<&'a str>,
    pub options: Value<'a>,
}

#[derive(Default)]
pub struct Outcome {
    /// JSON. It is `None` where the shader did not compile.
    pub metadata: Option<String>,
    pub stage: String,
    pub outputs: Vec<Output>,
    /// The errors and warnings as text, and as JSON.
    pub messages: String,
    pub diagnostics: String,
    pub dependencies: Vec<String>,
}

pub struct Output {
    pub target: Target,
    pub code: Vec<u8>,
    pub entry_point: String,
    /// Of MSL.
    pub version: String,
    pub counts: Counts,
}

/// Why a shader never reached the compiler, or never came back: a code and a message.
pub type Fault = (&'static str, String);

pub fn invalid_option(message: impl Into<String>) -> Fault {
    (Problem::InvalidOption.name(), message.into())
}

#[derive(Debug)]
struct Wgsl;

impl WgslWriter for Wgsl {
    fn write(&self, request: &[u8]) -> Vec<u8> {
        wgsl::answer(request)
    }
}

/// In the order of the jobs.
pub fn compile_all(jobs: &[&Job], includes: Table, threads: usize) -> Vec<Outcome> {
    let results = threads::map(jobs.len(), threads, |(session, known): &mut (Session, KnownFiles), index| {
        jobs[index].run(session, known, includes)
    });
    let settle = |(job, result): (&&Job, Result<_, _>)| {
        let result = result.unwrap_or_else(|panic| Err((Problem::Internal.name(), panic)));
        result.unwrap_or_else(|fault| Outcome::failure(job.name, fault))
    };
    jobs.iter().zip(results).map(settle).collect()
}

impl Job<'_> {
    fn run(&self, session: &mut Session, known: &mut KnownFiles, includes: Table) -> Result<Outcome, Fault> {
        let (settings, folders) =
            options::split(&self.options, self.name, self.path.unwrap_or("")).map_err(invalid_option)?;
        let folders: Vec<_> = folders.into_iter().map(|given| (given, Disk::absolute(given))).collect();
        let path = self.path.and_then(Disk::absolute);
        let file;
        let source = match self.source {
            Some(source) => source,
            None => {
                let path = path.as_deref().unwrap_or("");
                let found = Disk.read(path).map_err(|message| ("file-unreadable", message))?;
                file = found.ok_or_else(|| ("file-not-found", format!("there is no file at {path}")))?;
                &file.contents
            }
        };
        let request = Request {
            name: self.name,
            source,
            path: path.as_deref(),
            search_dirs: folders.iter().map(|(given, it)| SearchDir { given, absolute: it.as_deref() }).collect(),
            tables: if includes.is_empty() { Vec::new() } else { vec![0] },
            wgsl_writer: Some(&Wgsl),
            ..Request::from_json(&settings).map_err(invalid_option)?
        };
        let mut files = Files(includes);
        let mut search = Search::new(&request, &mut files, known);
        let response = session.compile(&request, &mut search);
        let lines = response.reports.iter().map(|report| report.rendered.trim_end());
        Ok(Outcome {
            messages: lines.collect::<Vec<_>>().join("\n"),
            diagnostics: Report::to_json(&response.reports),
            dependencies: search.into_included().iter().map(|path| path.to_string()).collect(),
            ..response.outputs.map(Outcome::of).unwrap_or_default()
        })
    }
}

impl Outcome {
    fn of(mut all: Outputs) -> Self {
        let metadata = json::parse(&all.metadata);
        let output = |target| {
            let mut version = String::new();
            let (code, entry_point) = match target {
                Target::Spirv => (all.spirv.take()?, all.spirv_entry_point.clone()),
                Target::Dxil => (all.dxil.take()?, all.entry_point.clone()),
                Target::Dxbc => (all.dxbc.take()?, all.entry_point.clone()),
                Target::Hlsl => all.hlsl.take().map(|(code, entry_point)| (code.into(), entry_point))?,
                Target::Wgsl => all.wgsl.take().map(|(code, entry_point)| (code.into(), entry_point))?,
                Target::Msl => {
                    let msl = all.msl.take()?;
                    version = format!("{}.{}", msl.version.0, msl.version.1);
                    (msl.code.into(), msl.entry_point)
                }
            };
            Some(Output { target, code, entry_point, version, counts: Counts::of(json::view(&metadata, target)) })
        };
        let outputs = Target::ALL.into_iter().filter_map(output).collect();
        let stage = json::text(json::field(&metadata, "stage")).into();
        Self { metadata: Some(all.metadata), stage, outputs, ..Self::default() }
    }

    pub(crate) fn failure(name: &str, (code, message): Fault) -> Self {
        let mut json = metadata::Json::default();
        json.object(|json| {
            for (key, text) in [("severity", "error"), ("code", code), ("message", &message), ("file", name)] {
                json.key(key).string(text);
            }
            json.key("line").number(0);
            json.key("column").number(0);
        });
        let (messages, diagnostics) = (format!("{name}: error: {message} [{code}]"), format!("[{}]", json.finish()));
        Self { messages, diagnostics, ..Self::default() }
    }
}
