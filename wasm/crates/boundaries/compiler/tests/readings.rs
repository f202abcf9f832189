use std::rc::Rc;

use compiler::{IncludedFile, Includes, Request, Session, Value};

/// Counts the searches for an empty header.
struct Searches(u32);

impl Includes for Searches {
    fn find(&mut self, spelled: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        self.0 += 1;
        Ok(Some(IncludedFile { path: spelled.into(), contents: Rc::new([]) }))
    }
}

fn readings(lines: &str) -> u32 {
    let json = r#"{ "convention": "native", "stage": "fragment", "targets": ["spirv", "dxil", "msl", "dxbc"],
        "targetDefines": { "msl": { "METAL": true }, "dxbc": { "OLD": true } } }"#;
    let source =
        format!("#include \"a.h\"\n{lines}\ncbuffer C {{ float a[2], b; }}; float4 main() : SV_Target {{ return b; }}");
    let (value, mut searches) = (Value::parse(json).unwrap(), Searches(0));
    let request = Request { source: source.as_bytes(), ..Request::from_json(&value).unwrap() };
    let outputs = Session::default().compile(&request, &mut searches).outputs.unwrap();
    assert!(outputs.spirv.is_some() && outputs.dxil.is_some() && outputs.msl.is_some() && outputs.dxbc.is_some());
    searches.0
}

#[test]
fn reads_again_only_for_a_macro_that_the_source_asks_for() {
    assert_eq!(readings(""), 1);
    assert_eq!(readings("#if 0\n#ifdef __spirv__\n#endif\n#endif"), 1);
    assert_eq!(readings("#undef METAL\n#if METAL\n#endif"), 1);
    assert_eq!(readings("#ifdef __spirv__\n#endif"), 2);
    assert_eq!(readings("#if METAL\n#endif"), 2);
    assert_eq!(readings("#if METAL + OLD + __spirv__\n#endif"), 4);
}
