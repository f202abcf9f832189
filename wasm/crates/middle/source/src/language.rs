/// The dialect of HLSL in which a source is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language {
    /// 2018 or 2021.
    pub version: u16,
    pub enable_16bit_types: bool,
    /// The defaults of uniforms and `<annotations>` are read, for the metadata, and not ignored.
    pub reflects_source: bool,
}

impl Language {
    pub fn is_2021(self) -> bool {
        self.version >= 2021
    }
}
