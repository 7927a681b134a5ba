// Generated code, where the runtime allows it. Its source is made of fixed text and numbers: names and
// all else that a declaration holds reach it as values.

import { evaluateWithCells } from '../handle/cell-holder';

let allowed = true;
let serial = 0;

/**
 * Runs `body` with the `parts` as its constants, and gives what it returns; undefined if code cannot
 * be generated. Each closure so made has type feedback of its own, which is the point.
 */
export function generate<T>(parts: object, body: string): T | undefined {
  if (!allowed) return undefined;
  try {
    // The serial number keeps V8 from sharing one compiled function among equal sources.
    // Parameters are as constant to it as a `const` is, and need no check for a use that is too early.
    const source = `/* ${serial++} */ (${Object.keys(parts).join()}) => { ${body} }`;
    return (evaluateWithCells(source) as (...given: unknown[]) => T)(...Object.values(parts));
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    allowed = false;
    return undefined;
  }
}

/** Some properties of each item as parts: for the key `name`, they are `name0`, `name1` and so on. */
export function numbered<T>(items: readonly T[], ...keys: (keyof T & string)[]): object {
  return Object.fromEntries(
    keys.flatMap((key) => items.map((item, index) => [`${key}${index}`, item[key]])),
  );
}
