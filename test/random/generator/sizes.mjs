// The sizes that the programs and their inputs agree on.

export const THREADS = 16,
  ITEMS_PER_THREAD = 2,
  BYTES_PER_THREAD = 32;
/** A sampled texture's width and height, its depth or number of layers, and its levels. */
export const TEXTURE = { side: 8, depth: 4, levels: 3 };
/** A writable one has a texel for each thread. */
export const STORAGE_SIDE = 4;
