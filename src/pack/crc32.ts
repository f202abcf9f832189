// CRC-32 as in zlib and PNG, four bytes a step. Its tables are built on first use, to keep imports cheap.
let tables: Int32Array | undefined;

function buildTables(): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let index = 0; index < table.length; index++) {
    let crc = index < 256 ? index : (table[index - 256] as number);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    table[index] = crc;
  }
  return table;
}

export function crc32(bytes: Uint8Array): number {
  const table = (tables ??= buildTables());
  let crc = -1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      table[768 + ((crc ^ bytes[at]!) & 255)]! ^
      table[512 + (((crc >>> 8) ^ bytes[at + 1]!) & 255)]! ^
      table[256 + (((crc >>> 16) ^ bytes[at + 2]!) & 255)]! ^
      table[(crc >>> 24) ^ bytes[at + 3]!]!;
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]!) & 255]!;
  return ~crc >>> 0;
}
