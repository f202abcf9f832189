//! A shader's metadata, as the JSON of the TypeScript `Metadata` type.

pub fn write(_module: &ir::Module, _plan: &plan::Plan) -> String {
    String::new()
}
