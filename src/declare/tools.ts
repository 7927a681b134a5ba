// Free functions about handles and classes.

import { addon } from '../addon';
import { describeValue, haftError } from '../errors';
import { parseDeclarator } from '../prototype/parse';
import { mistake } from '../prototype/source';
import type { ClassDeclaration, StructLayout } from '../reflection';
import { cellOf } from '../handle/cell-holder';
import { Cell } from '../handle/cells';
import { ClassInfo, traceOf } from '../library/class-info';
import type { Handle } from '../handle/handle';
import { declarers } from './library';

/** The info of a class that a free function was given. */
export function requireClass(label: string, Class: unknown): ClassInfo {
  const info = ClassInfo.of(Class);
  if (info !== undefined) return info;
  throw haftError(
    'ERR_HAFT_TYPE',
    `${label}: expected a handle class, got ${describeValue(Class)}`,
  );
}

export function downcast(handle: unknown, Class: unknown): unknown {
  requireClass('downcast', Class);
  const { is, name } = Class as typeof Handle;
  if (is(handle)) return handle;
  const actual = cellOf(handle) === undefined ? 'something that is no handle: ' : '';
  throw haftError(
    'ERR_HAFT_TYPE',
    `downcast: expected a ${name}, got ${actual}${describeValue(handle)}`,
  );
}

export function declarationOf(Class: unknown): ClassDeclaration {
  const { declaration } = requireClass('declarationOf', Class);
  const { methods, statics, fields } = declaration;
  return {
    ...declaration,
    methods: { ...methods },
    statics: { ...statics },
    fields: { ...fields },
  };
}

export function liveHandles(): Record<string, number> {
  const counts = new Map<string, number>();
  for (const open of addon.openHandles()) {
    const name =
      open instanceof Cell
        ? open.wrapper?.constructor.name || open.info.name
        : traceOf(open as number).name;
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return Object.fromEntries(counts);
}

export function layoutOf(lib: object, name: string): StructLayout {
  const declarer = declarers.get(lib);
  if (declarer === undefined)
    throw haftError('ERR_HAFT_TYPE', `layoutOf: expected a library, got ${describeValue(lib)}`);
  const { namespace } = declarer;
  const declarator = parseDeclarator({ label: 'layoutOf', text: name }, namespace);
  let record = declarer.classRecord(name);
  if (record === undefined) {
    const type = namespace.typeOf(declarator);
    if (type.kind !== 'record')
      throw mistake(declarator, 'this is not a struct, a union or a class with fields');
    ({ record } = type);
  }
  const { size, alignment, members } = record;
  return {
    size,
    alignment,
    offsets: Object.fromEntries(members.map((member) => [member.name, member.offset])),
  };
}
