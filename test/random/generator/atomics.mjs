// Atomics on memory that belongs to one thread. together.mjs has those that threads contend for.
import { byteAddress, expression } from "./expressions.mjs";
import { unsuffixed } from "./literals.mjs";
import { findPlace } from "./places.mjs";
import { BYTES_PER_THREAD } from "./sizes.mjs";
import { watched } from "./statements.mjs";
import { code, joined, optional } from "./tree.mjs";
import { INT, UINT } from "./types.mjs";

/** Their result is the same in any order. */
export const COMMUTING = ["Add", "Min", "Max", "Min", "Max", "And", "Or", "Xor"];

/** The text of a call, which leaves the old value in `name` or else does not ask for it. `current` reads that value. */
function atomicCall(scope, type, name, current) {
  const { dice } = scope,
    operation = dice.pick([...COMMUTING, "Exchange", "CompareExchange", "CompareStore"]);
  const operand = () => (dice.chance(0.3) ? unsuffixed(dice) : expression(scope, type, 1));
  const expected = operation.startsWith("Compare") ? [code`${current} ^ ${type.name}(id & 1u)`] : [];
  const gives = operation.endsWith("Exchange") || (operation !== "CompareStore" && dice.chance(0.7));
  return { called: `Interlocked${operation}`, args: joined([...expected, operand(), ...(gives ? [name] : [])]) };
}

function onPlace(scope, type, name) {
  const place = findPlace(scope, { wanted: type, isWritten: true, depth: -1, allows: ({ isShared }) => isShared });
  if (!place || place.bits || place.isPartial) return undefined;
  const { called, args } = atomicCall(scope, type, name, place.parts);
  scope.write(place.variable.keys);
  return watched(scope, place, code`${called}(${place.parts}, ${args});\n`);
}

function onBytes(scope, type, name) {
  const buffer = scope.byteBuffers.find(({ keys }) => keys.length);
  scope.read(buffer.keys);
  const address = byteAddress(scope, 0),
    { called, args } = atomicCall(scope, type, name, `${type.name}(${buffer.name}.Load(id * ${BYTES_PER_THREAD}u))`);
  scope.write(buffer.keys);
  return code`${buffer.name}.${called}(${address}, ${args});\n`;
}

export function atomic(scope) {
  const { dice } = scope,
    type = dice.pick([INT, UINT]),
    name = scope.name("v");
  const text = (dice.chance(0.6) && onPlace(scope, type, name)) || onBytes(scope, type, name);
  scope.declare(name, type, { isLocal: true });
  return optional(code`${type.name} ${name} = 0;\n${text}`, name);
}
