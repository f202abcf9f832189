const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Adds a property whose value is made when it is first read. It then becomes a plain one, unless the object is sealed. */
export function defineLazily<Value>(object: object, key: string, make: () => Value): void {
  let read = () => settle(make());
  const settle = (value: Value): Value => {
    read = () => value;
    Reflect.defineProperty(object, key, { value, writable: true });
    Reflect.deleteProperty(object, INSPECT);
    return value;
  };
  Object.defineProperty(object, key, {
    enumerable: true,
    configurable: true,
    get: () => read(),
    set(value: Value) {
      if (Object.isFrozen(object)) throw new TypeError(`Cannot assign to read only property '${key}' of object`);
      settle(value);
    },
  });
  // `console.log` would show the accessor, and not its value.
  Object.defineProperty(object, INSPECT, { configurable: true, value: () => (read(), object) });
}
