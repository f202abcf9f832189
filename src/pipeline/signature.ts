// Reads the signatures of a DXIL or DXBC container.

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
  /** Of a geometry shader's output. */
  stream: number;
}

const PART_COUNT = 28;
/** "group" is what there is once for each patch, or for each primitive of a mesh shader. */
const PARTS = { input: ["ISG1", "ISGN"], output: ["OSG1", "OSGN", "OSG5"], group: ["PSG1", "PCSG"] };
/** The later forms' rows start with a stream, and the latest ends with a precision. */
const ROW_SIZES = [32, 24, 28];

export type Side = keyof typeof PARTS;

/** Throws a RangeError where the container is cut short. */
export function readSignature(container: Uint8Array, side: Side): SignatureRow[] {
  const view = new DataView(container.buffer, container.byteOffset, container.byteLength);
  const word = (at: number) => view.getUint32(at, true);
  const text = (start: number, end: number) => new TextDecoder().decode(container.subarray(start, end));
  const rows: SignatureRow[] = [];
  for (let part = 0; part < word(PART_COUNT); part++) {
    const header = word(PART_COUNT + 4 + 4 * part);
    const form = PARTS[side].indexOf(text(header, header + 4));
    if (form < 0) continue;
    const rowSize = ROW_SIZES[form] as number;
    const firstField = rowSize > 24 ? 4 : 0;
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
        stream: firstField > 0 ? word(at - firstField) : 0,
      });
    }
    break;
  }
  return rows;
}
