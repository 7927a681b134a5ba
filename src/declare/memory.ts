// What a class with `memory` has that others lack: its `view`, and for blocks that haft allocates,
// a constructor and a destructor.

import { makeStub, type Stub } from '../call/stub';
import { pointerTo, VOID } from '../ctype/queries';
import { SCALARS } from '../ctype/scalars';
import type { Source } from '../ctype/signature';
import type { CType } from '../ctype/type';
import type { ClassInfo } from '../library/class-info';
import { DEFAULT_FREE } from '../prototype/helpers';
import { ALLOCATED, checkMemory, extentOfParameter } from '../prototype/memory';
import type { Plan } from '../prototype/plan';
import { declarationError } from '../prototype/source';
import type { Spec } from './class-spec';
import { handleOf, madeUpPlan, onlyOutput } from './made-up';

const SIZE = SCALARS.get('size_t')!;

/** Fills in `memory`, and what follows from it. The class's `typedef` has been checked. */
export function checkMemoryOf(info: ClassInfo, spec: Spec): void {
  const { cName, declarer, parent } = info;
  const refuse = (keys: readonly string[], what: string) => {
    const key = keys.find((each) => spec[each] !== undefined);
    if (key !== undefined) throw declarationError(cName, `${what} has no '${key}'`);
  };
  if (spec.memory !== undefined && parent !== undefined)
    throw declarationError(cName, "'memory' is inherited, and cannot be added or changed");
  refuse(['fields', 'ref', 'table'], "a class with 'memory'");
  if (info.memory === ALLOCATED || (spec.memory === true && spec.allocate === true)) {
    refuse(['new', 'close'], 'a block that haft allocates');
    info.memory = ALLOCATED;
    const value = { helper: DEFAULT_FREE, verdict: undefined, errno: false, mayRefuse: false };
    info.close = { declarer, value };
  } else if (info.allocate) {
    throw declarationError(cName, "with 'allocate', the size is given to new; say memory: true");
  } else if (parent === undefined) {
    info.memory = checkMemory(cName, spec.memory, declarer.namespace);
  }
  // To the rest of haft that word means a struct which C fills.
  info.allocate = false;
  info.typedef ??= pointerTo(VOID);
  if (info.typedef.kind !== 'pointer')
    throw declarationError(
      cName,
      "a class with 'memory' is a pointer, so its 'typedef' needs a '*'",
    );
}

/** `new Block(size)`, if haft allocates the class's blocks. */
export function allocatingBlock(info: ClassInfo, source: Source): Plan | undefined {
  if (info.memory !== ALLOCATED) return undefined;
  const type = { ...handleOf(info, source), ownership: 'owned' } as const;
  const plan = madeUpPlan(source, [{ kind: 'argument', type: { kind: 'number', scalar: SIZE } }], {
    symbol: 'calloc',
    inputs: [0],
    outputs: onlyOutput(1, type),
    errno: true,
    sizeOfResult: extentOfParameter(0),
  });
  return { ...plan, parameters: [{ ...plan.parameters[0], name: 'size' }] };
}

export function defineView(prototype: object, info: ClassInfo): void {
  const source = { label: `${info.cName}.view`, text: '' };
  const view: CType = { kind: 'view', length: extentOfParameter(1) };
  const plan = madeUpPlan(
    source,
    [
      { kind: 'argument', type: handleOf(info, source) },
      { kind: 'length', scalar: SIZE, of: 0, formula: undefined, ofEach: false },
    ],
    // Looking does nothing to the block, so it matters not who is using it.
    { receiver: 0, outputs: onlyOutput(2, view), reentrant: true, threadsafe: true },
  );
  let stub: Stub | undefined;
  Object.defineProperty(prototype, 'view', {
    get(this: unknown) {
      return (stub ??= makeStub('view', plan, info.declarer)).call(this);
    },
    configurable: true,
  });
}
