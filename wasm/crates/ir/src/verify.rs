use crate::Module;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Any,
    Legal,
}

pub fn verify(_module: &Module, _form: Form) -> Result<(), String> {
    Ok(())
}
