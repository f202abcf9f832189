//! Each `.test` file here is a fragment shader, then its IR before and after the passes. `BLESS=1` writes the IR anew.

use std::path::Path;
use std::rc::Rc;

use compiler::{IncludedFile, Includes, Request, Session, Stage};
use ir::{Form, Module};

const HEADING: &str = "\n--- ";

struct NoIncludes;

impl Includes for NoIncludes {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

/// The variables and functions. The passes leave the interface as it is.
fn section(title: &str, module: &Module, form: Form) -> String {
    assert_eq!(ir::verify(module, form), Ok(()), "{title}");
    let is_interface = |line: &&str| ["resource ", "input ", "output "].iter().any(|word| line.starts_with(word));
    let text = ir::text(module);
    let lines: Vec<&str> = text.lines().filter(|line| !is_interface(line)).collect();
    format!("{HEADING}{title}\n{}\n", lines.join("\n"))
}

fn file_for(source: &str) -> String {
    let request = Request { stage: Some(Stage::Fragment), ..Request::new("test", source.as_bytes()) };
    let mut diagnostics = Vec::new();
    let (module, _) = Session::default().read(&request, &mut NoIncludes, &mut diagnostics);
    let module = module.unwrap_or_else(|| panic!("{diagnostics:?}\n{source}"));
    let mut file = source.to_owned() + &section("before", &module, Form::Any);
    let legal = passes::legalize(module, &mut diagnostics).expect(source);
    file += &section("after", &legal, Form::Legal);
    if let Some(deferred) = passes::defer_discards(&legal, false).expect(source) {
        file += &section("with discards deferred", &deferred, Form::Legal);
    }
    file
}

#[test]
fn files_show_what_the_passes_do() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "test"));
    assert!(!paths.is_empty());
    let mut faults = Vec::new();
    for path in paths {
        let expected = std::fs::read_to_string(&path).unwrap().replace('\r', "");
        let actual = file_for(expected.split(HEADING).next().unwrap());
        if std::env::var_os("BLESS").is_some() {
            std::fs::write(&path, actual).unwrap();
        } else if actual != expected {
            let same = expected.lines().zip(actual.lines()).take_while(|(old, new)| old == new).count();
            let [old, new] = [&expected, &actual].map(|text| text.lines().nth(same).unwrap_or("the end of the file"));
            faults.push(format!("{}:{}\n- {old}\n+ {new}", path.display(), same + 1));
        }
    }
    assert!(faults.is_empty(), "{}\nIf that is right, run again with BLESS=1.", faults.join("\n"));
}
