// A function pointer that C gives is a handle, of a class that only haft sees. JavaScript gets a
// function that calls through it.

const handles = new WeakMap<object, object>();
const functions = new WeakMap<object, object>();

/** `stub` takes the handle as its receiver. */
export function functionFor(handle: object, stub: (...values: unknown[]) => unknown): object {
  let made = functions.get(handle);
  if (made === undefined) {
    made = Object.defineProperty(stub.bind(handle), 'name', { value: stub.name });
    functions.set(handle, made);
    handles.set(made, handle);
  }
  return made;
}

/** Any other value stays as it is. */
export function handleBehind(value: unknown): unknown {
  return handles.get(value as object) ?? value;
}
