//! That work is shared, and that what is kept is bounded. `test/sharing.test.js` holds that no result changes.

use std::rc::Rc;

use super::*;
use crate::{IncludedFile, Includes, Request, Session};

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

/// Compiles a source whose start depends on `start`, and gives the numbers of snapshots and leaves after that.
fn compile(session: &mut Session, start: usize, end: &str) -> (usize, usize) {
    let table = format!("static int table[] = {{ {start} {} }};", ", 1".repeat(TOKENS_WORTH_SHARING / 2));
    let source = format!("{table} [numthreads(1, 1, 1)] void main() {{ {end} }}");
    assert!(session.compile(&Request::new("a.hlsl", source.as_bytes()), &mut NoFiles).outputs.is_some());
    let branches = &session.hlsl.shared.branches;
    let leaves = branches.iter().filter(|it| it.is_leaf()).count();
    (branches.len() - leaves, leaves)
}

#[test]
fn takes_a_snapshot_where_sources_part_and_compiles_equal_tokens_once() {
    let session = &mut Session::default();
    assert_eq!(compile(session, 0, "1;"), (0, 1));
    assert_eq!(compile(session, 0, "/* the same */ 1;"), (0, 1));
    assert_eq!(compile(session, 0, "2;"), (1, 2));
    assert_eq!(compile(session, 0, "3;"), (1, 3));
    assert_eq!(compile(session, 0, "1;"), (1, 3));
    assert_eq!(compile(session, 1, "1;"), (1, 4));
}

#[test]
fn keeps_a_bounded_number() {
    let session = &mut Session::default();
    for start in 0..KEPT_SNAPSHOTS + 2 {
        compile(session, start, "1;");
        let expected = ((start + 1).min(KEPT_SNAPSHOTS), (2 * start + 2).min(KEPT_LEAVES));
        assert_eq!(compile(session, start, "2;"), expected);
    }
}
