//! The search for includes over the native disk. The library's tests cover the rules, over JavaScript's files.

use std::fs;

use compiler::files::{Disk, KnownFiles, Search};
use compiler::{Includes, Request, SearchDir};

#[test]
fn finds_files_on_the_native_disk() {
    let root = concat!(env!("CARGO_TARGET_TMPDIR"), "/includes");
    for name in ["game/Lib/A.h", "game/b.h", "shared/b.h"] {
        let path = std::path::Path::new(root).join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, name).unwrap();
    }
    let [path, shared] = ["game/main.hlsl", "shared"].map(|name| Disk::absolute(&format!("{root}/{name}")));
    let search_dirs = vec![SearchDir { given: "shared", absolute: shared.as_deref() }];
    let request = Request { path: path.as_deref(), search_dirs, ..Request::default() };
    let (mut disk, mut known) = (Disk, KnownFiles::default());
    let mut search = Search::new(&request, &mut disk, &mut known);
    let mut find = |name, angled| Some(search.find(name, angled, &[]).unwrap()?.contents.to_vec());
    assert_eq!(find(r"lib\a.H", false).unwrap(), b"game/Lib/A.h");
    assert_eq!(find("b.h", false).unwrap(), b"game/b.h");
    assert_eq!(find("b.h", true).unwrap(), b"shared/b.h");
    assert_eq!([find("Lib", false), find("b.h/c.h", false)], [None, None]);
}
