//! The container's digest: MD5's rounds under a padding of Microsoft's own, which MD5 libraries do not offer.

const INITIAL: [u32; 4] = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476];

/// `floor(2^32 * abs(sin(i + 1)))`, from RFC 1321.
const SINES: [u32; 64] = [
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501, 0x698098d8,
    0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821, 0xf61e2562, 0xc040b340,
    0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8, 0x21e1cde6, 0xc33707d6, 0xf4d50d87,
    0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a, 0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c,
    0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70, 0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039,
    0xe6db99e5, 0x1fa27cf8, 0xc4ac5665, 0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92,
    0xffeff47d, 0x85845dd1, 0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb,
    0xeb86d391,
];

/// Sixteen steps, written out so that every index and rotation is a constant.
macro_rules! round {
    ($state:ident, $words:ident, $round:literal, $first:literal, $step:literal, $rotations:expr, $mix:expr) => {
        round!(@steps $state, $words, $round, $first, $step, $rotations, $mix, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (@steps $state:ident, $words:ident, $round:literal, $first:literal, $step:literal, $rotations:expr, $mix:expr,
        $($index:literal)*) => {$({
        const INDEX: usize = $index;
        let [a, b, c, d] = $state;
        let input = $words[($first + $step * INDEX) % 16].wrapping_add(SINES[$round * 16 + INDEX]);
        let sum = a.wrapping_add(input).wrapping_add($mix(b, c, d));
        $state = [d, b.wrapping_add(sum.rotate_left($rotations[INDEX % 4])), b, c];
    })*};
}

fn absorb(total: &mut [u32; 4], block: &[u8; 64]) {
    let mut words = [0; 16];
    for (word, bytes) in words.iter_mut().zip(block.as_chunks::<4>().0) {
        *word = u32::from_le_bytes(*bytes);
    }
    let mut state = *total;
    round!(state, words, 0, 0, 1, [7, 12, 17, 22], |b: u32, c: u32, d: u32| d ^ (b & (c ^ d)));
    round!(state, words, 1, 1, 5, [5, 9, 14, 20], |b: u32, c: u32, d: u32| (b & d).wrapping_add(c & !d));
    round!(state, words, 2, 5, 3, [4, 11, 16, 23], |b: u32, c: u32, d: u32| b ^ (c ^ d));
    round!(state, words, 3, 0, 7, [6, 10, 15, 21], |b: u32, c: u32, d: u32| c ^ (b | !d));
    for (total, part) in total.iter_mut().zip(state) {
        *total = total.wrapping_add(part);
    }
}

/// The last block starts with the length in bits, and ends with twice the length plus one.
pub fn digest(bytes: &[u8]) -> [u32; 4] {
    let mut state = INITIAL;
    let (blocks, rest) = bytes.as_chunks::<64>();
    for block in blocks {
        absorb(&mut state, block);
    }
    let mut last = [0; 64];
    let fits = rest.len() < 56;
    let start = if fits { 4 } else { 0 };
    last[start..start + rest.len()].copy_from_slice(rest);
    last[start + rest.len()] = 0x80;
    if !fits {
        absorb(&mut state, &last);
        last = [0; 64];
    }
    let length = bytes.len() as u32;
    last[..4].copy_from_slice(&(length << 3).to_le_bytes());
    last[60..].copy_from_slice(&(length << 1 | 1).to_le_bytes());
    absorb(&mut state, &last);
    state
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_are_md5s() {
        let mut block = [0; 64];
        block[..4].copy_from_slice(b"abc\x80");
        block[56] = 24;
        let mut state = INITIAL;
        absorb(&mut state, &block);
        assert_eq!(state.map(u32::swap_bytes), [0x9001_5098, 0x3cd2_4fb0, 0xd696_3f7d, 0x28e1_7f72]);
    }

    #[test]
    fn every_byte_counts_at_every_length() {
        for length in 1..200 {
            let mut bytes = vec![7; length];
            let before = digest(&bytes);
            bytes[length - 1] = 8;
            assert_ne!(digest(&bytes), before, "{length}");
        }
    }
}
