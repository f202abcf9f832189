//! Writes a long chain of `else if` as one block that each arm leaves, so that its length is not a depth.

use ir::*;

use super::Rewriter;

/// A chain with fewer links keeps its shape.
const LONG_CHAIN: usize = 24;

impl Rewriter<'_> {
    /// The `If` that ends the second arm of this one, and whose results are that arm's.
    fn next_link(&self, id: IfId) -> Option<(Value, IfId)> {
        let code = &self.out.module.code;
        let If { otherwise, merge, .. } = code.ifs[id];
        let &[.., link, end] = &code[otherwise] else { return None };
        let Op::If(next) = code[link].op else { return None };
        (code[end].op == Op::Jump(merge) && code.args(end) == code.params(code.ifs[next].merge)).then_some((link, next))
    }

    #[inline(never)]
    pub(super) fn starts_long_chain(&self, id: IfId) -> bool {
        std::iter::successors(Some(id), |&id| Some(self.next_link(id)?.1)).nth(LONG_CHAIN).is_some()
            && !self.must_flatten(id)
    }

    #[inline(never)]
    pub(super) fn chain(&mut self, mut source: Value, mut id: IfId) -> bool {
        let end = self.out.module.code.ifs[id].merge;
        self.open_label(end);
        loop {
            let If { then, otherwise, merge, hint } = self.out.module.code.ifs[id];
            self.trace_instruction(source);
            let condition = self.first_argument(source);
            self.targets[merge] = self.targets[end];
            match self.out.bits(condition) {
                Some(0) => {}
                Some(_) => break self.region(then),
                None => {
                    let then = self.alternative(then);
                    self.out.location = self.out.module.code[source].location;
                    self.trace_construct(source);
                    self.out.push_guard(condition, true, then, hint);
                }
            }
            let Some(link) = self.next_link(id) else { break self.region(otherwise) };
            if !self.run(otherwise, self.out.module.code[otherwise].len() - 2) {
                break;
            }
            (source, id) = link;
        }
        let passes = self.close_block();
        if passes {
            self.read_parameters(end);
        }
        passes
    }
}
