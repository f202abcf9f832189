use crate::{Report, Request, Stage};

#[derive(Clone, Debug)]
pub struct Response {
    /// `None` exactly when a report is an error.
    pub outputs: Option<Outputs>,
    pub reports: Vec<Report>,
}

#[derive(Clone, Debug)]
pub struct Outputs {
    /// That of the first entry point, in a library.
    pub stage: Stage,
    /// Empty for a library.
    pub entry_point: String,
    pub spirv_entry_point: String,
    /// JSON.
    pub metadata: String,
    pub spirv: Option<Vec<u8>>,
    pub dxil: Option<Vec<u8>>,
    pub dxbc: Option<Vec<u8>>,
    pub msl: Option<msl::Output>,
    /// The code, and its entry point's name.
    pub hlsl: Option<(String, String)>,
    pub wgsl: Option<(String, String)>,
}

impl Outputs {
    /// With nothing written yet.
    pub(crate) fn new(stage: Stage, entry_point: &str, request: &Request) -> Self {
        Self {
            stage,
            entry_point: entry_point.into(),
            spirv_entry_point: request.spirv_entry_point.unwrap_or(entry_point).into(),
            metadata: String::new(),
            spirv: None,
            dxil: None,
            dxbc: None,
            msl: None,
            hlsl: None,
            wgsl: None,
        }
    }
}
