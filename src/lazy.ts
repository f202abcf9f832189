// Properties whose values are made when they are first read, and that otherwise behave as plain ones.

const MAKERS = Symbol("makers");
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

type Makers = Record<string, () => unknown>;
interface Holder {
  [MAKERS]: Makers;
}

/** The property becomes a plain one. On a sealed object it cannot, and the accessor goes on giving the value. */
function settle(holder: Holder, key: string, value: unknown): unknown {
  Reflect.set(holder[MAKERS], key, () => value);
  Reflect.defineProperty(holder, key, { value, writable: true, enumerable: true });
  return value;
}

/** Objects that share their accessors share a shape, and are several times quicker to make. */
const accessors: Record<string, PropertyDescriptor> = {};

const accessorOf = (key: string): PropertyDescriptor =>
  (accessors[key] ??= {
    enumerable: true,
    configurable: true,
    get(this: Holder) {
      return settle(this, key, this[MAKERS][key]?.());
    },
    set(this: Holder, value: unknown) {
      if (Object.isFrozen(this)) throw new TypeError(`Cannot assign to read only property '${key}' of object`);
      settle(this, key, value);
    },
  });

/** `console.log` would show the accessors, and not their values. */
const inspection: PropertyDescriptor = {
  value(this: Holder) {
    for (const key in this[MAKERS]) Reflect.get(this, key);
    return this;
  },
};

/** Once for an object. */
export function defineLazily(object: object, makers: Makers): void {
  for (const key in makers) Object.defineProperty(object, key, accessorOf(key));
  Object.defineProperty(object, MAKERS, { value: makers });
  Object.defineProperty(object, INSPECT, inspection);
}
