//! Lays out the folder of results, which CMake and pkg-config can use where it is.

use std::fs;
use std::path::Path;

use crate::platform::Platform;
use crate::{Result, root};

pub fn is_newer(file: &Path, than: &Path) -> bool {
    let time = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
    time(file) >= time(than)
}

/// A file that is the same keeps its time, so that nothing is built again. A program that has the old one loaded keeps it.
fn replace(path: &Path, contents: &[u8]) -> Result {
    if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(());
    }
    let temporary = path.with_extension("new");
    let written = fs::write(&temporary, contents).and_then(|()| fs::rename(&temporary, path));
    Ok(written.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

pub fn copy(from: &Path, to: &Path) -> Result {
    replace(to, &fs::read(from).map_err(|error| format!("cannot read {}: {error}", from.display()))?)
}

fn copy_headers(from: &Path, to: &Path) -> Result {
    fs::create_dir_all(to)?;
    let mut headers =
        fs::read_dir(from)?.flatten().filter(|entry| entry.path().extension().is_some_and(|it| it == "h"));
    headers.try_for_each(|header| copy(&header.path(), &to.join(header.file_name())))
}

/// All but the libraries.
pub fn write(out: &Path, platform: Platform) -> Result {
    let (native, headers) = (root().join("native"), out.join("include/SDL3_shadercross"));
    copy_headers(&native.join("include/SDL3_shadercross"), &headers)?;
    copy_headers(&root().join("src/codegen"), &headers.join("pack"))?;
    for name in ["LICENSE", "THIRD-PARTY-NOTICES.md"] {
        copy(&root().join(name), &out.join(name))?;
    }
    for name in ["targets.cmake", "SDL3_shadercrossConfigVersion.cmake"] {
        copy(&native.join("cmake").join(name), &out.join(name))?;
    }
    let libraries: Vec<_> = platform.system_libraries().iter().map(|name| format!("-l{name}")).collect();
    let values = [("@TO_LIB@", "."), ("@TO_BIN@", "."), ("@TO_INCLUDE@", "include"), ("@LIBS@", &libraries.join(" "))];
    for name in ["SDL3_shadercrossConfig.cmake", "sdl3-shadercross.pc"] {
        let template = fs::read_to_string(native.join(format!("cmake/{name}.in")))?;
        replace(&out.join(name), values.iter().fold(template, |text, (key, it)| text.replace(key, it)).as_bytes())?;
    }
    Ok(())
}
