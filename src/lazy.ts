// Properties whose values are made when they are first read, and that otherwise behave as plain ones.

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

type Makers = Record<string, () => unknown>;
interface Holder {
  /** Without it `console.log` would show the accessors, and not their values. */
  [INSPECT]: (() => Holder) & { makers: Makers };
}

/** The property becomes a plain one. On a sealed object it cannot, and the accessor goes on giving the value. */
function settle(holder: Holder, key: string, value: unknown): unknown {
  Reflect.set(holder[INSPECT].makers, key, () => value);
  Reflect.defineProperty(holder, key, { value, writable: true, enumerable: true, configurable: true });
  return value;
}

/** Objects that share their accessors share a shape, and are several times quicker to make. */
const accessors: Record<string, PropertyDescriptor> = {};

const accessorOf = (key: string): PropertyDescriptor =>
  (accessors[key] ??= {
    enumerable: true,
    configurable: true,
    get(this: Holder) {
      return settle(this, key, this[INSPECT].makers[key]?.());
    },
    set(this: Holder, value: unknown) {
      if (Object.isFrozen(this)) throw new TypeError(`Cannot assign to read only property '${key}' of object`);
      settle(this, key, value);
    },
  });

/** Once for an object. */
export function defineLazily(object: object, makers: Makers): void {
  for (const key in makers) Object.defineProperty(object, key, accessorOf(key));
  function inspect(this: Holder): Holder {
    for (const key in makers) Reflect.get(this, key);
    return this;
  }
  inspect.makers = makers;
  Object.defineProperty(object, INSPECT, { value: inspect });
}
