// Reads the input and output signatures of a DXIL or DXBC container.

export interface SignatureRow {
  /** Such as "TEXCOORD" or "SV_POSITION". */
  semantic: string;
  index: number;
  /** 0 for a semantic of the source's own. */
  systemValue: number;
  /** Direct3D's number for uint, int, float and their kin. */
  componentType: number;
  register: number;
  /** A bit for each component of the register that it takes. */
  mask: number;
}

const PART_COUNT = 28;
const PARTS = { input: ["ISG1", "ISGN"], output: ["OSG1", "OSGN"] };

/** Throws a RangeError where the container is cut short. */
export function readSignature(container: Uint8Array, side: "input" | "output"): SignatureRow[] {
  const view = new DataView(container.buffer, container.byteOffset, container.byteLength);
  const word = (at: number) => view.getUint32(at, true);
  const text = (start: number, end: number) => new TextDecoder().decode(container.subarray(start, end));
  const rows: SignatureRow[] = [];
  for (let part = 0; part < word(PART_COUNT); part++) {
    const header = word(PART_COUNT + 4 + 4 * part);
    const form = PARTS[side].indexOf(text(header, header + 4));
    if (form < 0) continue;
    // The later form's rows start with a stream and end with a precision.
    const [rowSize, firstField] = form === 0 ? [32, 4] : [24, 0];
    const data = header + 8;
    for (let row = 0; row < word(data); row++) {
      const at = data + word(data + 4) + row * rowSize + firstField;
      const name = data + word(at);
      rows.push({
        semantic: text(name, container.indexOf(0, name)).toUpperCase(),
        index: word(at + 4),
        systemValue: word(at + 8),
        componentType: word(at + 12),
        register: word(at + 16),
        mask: word(at + 20) & 15,
      });
    }
    break;
  }
  return rows;
}
