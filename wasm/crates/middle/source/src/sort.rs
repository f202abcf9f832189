//! Stable sorts that all element types share. Each use of the standard ones adds some 5 kB to a wasm module.

use std::cmp::Ordering;

pub fn sort<T: Ord>(items: &mut [T]) {
    if let Some(order) = order_of(items.len(), &|one, other| items[one].cmp(&items[other])) {
        arrange(order, &mut |one, other| items.swap(one, other));
    }
}

pub fn sort_by_key<T, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    if let Some(order) = order_of(items.len(), &|one, other| key(&items[one]).cmp(&key(&items[other]))) {
        arrange(order, &mut |one, other| items.swap(one, other));
    }
}

/// The index of the item that belongs in each place; `None` if all are in place.
#[inline(never)]
fn order_of(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Option<Vec<usize>> {
    (1..count).any(|at| compare(at - 1, at).is_gt()).then(|| {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_unstable_by(|&one, &other| compare(one, other).then(one.cmp(&other)));
        order
    })
}

/// Follows each cycle of the order.
#[inline(never)]
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            let from = std::mem::replace(&mut order[at], at);
            swap(at, from);
            at = from;
        }
        order[at] = at;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for count in 0..100u32 {
            let mut ours: Vec<_> = (0..count).map(|at| (at.wrapping_mul(2_654_435_761 + count) >> 28, at)).collect();
            let mut expected = ours.clone();
            expected.sort_by_key(|item| item.0);
            super::sort_by_key(&mut ours, |item| item.0);
            assert_eq!(ours, expected);
        }
    }
}
