// Keeps float arithmetic exact, so that no order of operations and no fused multiply-add can change a bit.
// A range { max, bits } holds the multiples of 2^-bits from -max to max.
import { code, value } from "./tree.mjs";

/** What every variable, buffer, parameter and result holds. */
export const STORED = { max: 64, bits: 2 };
export const FACTOR = { max: 256, bits: 2 };
export const TERM = { max: 2 ** 16, bits: 5 };
export const UNIT = { max: 1, bits: 0 };

export const within = (inner, outer) => inner.max <= outer.max && inner.bits <= outer.bits;
export const either = (...ranges) => ({
  max: Math.max(...ranges.map(({ max }) => max)),
  bits: Math.max(...ranges.map(({ bits }) => bits)),
});
export const sum = (...ranges) =>
  exact({ ...either(...ranges), max: ranges.reduce((total, { max }) => total + max, 0) });
export const product = (one, other, terms = 1) =>
  exact({ max: one.max * other.max * terms, bits: one.bits + other.bits });

function exact(range) {
  if (range.max * 2 ** range.bits > 2 ** 24) throw new Error("the generator made a float that may be rounded");
  return range;
}

export const floatText = (number) => `${Number.isInteger(number) ? number.toFixed(1) : number}f`;

/** Brings a float expression into a range, whose `max` is a power of two. Other expressions pass as they are. */
export function fit(dice, node, { max, bits }) {
  if (node.type.scalar !== "float") return node;
  if (node.range.bits > bits) {
    const round = dice.pick(["floor", "ceil", "trunc", "round"]),
      scale = floatText(2 ** bits);
    const rounded = dice.chance(0.5) ? code`${round}(${node})` : code`(${round}(${node} * ${scale}) / ${scale})`;
    node = value(node.type, rounded, { max: Math.ceil(node.range.max), bits });
  }
  if (node.range.max <= max) return node;
  const [limit, span] = [max, 2 * max].map(floatText);
  const forms = [
    code`clamp(${node}, -${limit}, ${limit})`,
    code`fmod(${node}, ${limit})`,
    code`(frac(${node} / ${span}) * ${span} - ${limit})`,
  ];
  return value(node.type, dice.pick(forms), { max, bits: node.range.bits });
}
