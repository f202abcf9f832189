use crate::Module;

pub fn text(module: &Module) -> String {
    format!("{module:#?}")
}
