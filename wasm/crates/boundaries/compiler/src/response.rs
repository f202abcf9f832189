use crate::{Report, Stage};

#[derive(Clone, Debug)]
pub struct Response {
    /// `None` exactly when a report is an error.
    pub outputs: Option<Outputs>,
    pub reports: Vec<Report>,
}

#[derive(Clone, Debug)]
pub struct Outputs {
    pub stage: Stage,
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
