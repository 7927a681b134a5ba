// Parameters whose values JavaScript gives.

import { checkCallback } from './callbacks';
import { checkStruct, stringOffsets } from './layout';
import { adviceIfNoBuffer, contentOf } from './outputs';
import type { Consuming, Content, CType, Keeping, Role } from './plan';
import type { Signature } from './sizes';
import { mistake } from './source';
import type { Declarator, Word } from './syntax';
import { allowWords, oneWord, placeOfWord, pointeeOf, wordWith } from './types';

const KEPT: readonly Word[] = ['nullable', 'kept', 'latest'];
const ON_HANDLES: readonly Word[] = [
  ...KEPT,
  'parent',
  'sibling',
  'consumed',
  'always',
  'invalidates',
  'key',
];

function keepingOf(declarator: Declarator): Keeping | undefined {
  const kept = wordWith(declarator, 'kept', 'latest');
  return kept && (kept === 'modified' ? 'latest' : 'always');
}

function consumingOf(declarator: Declarator): Consuming | undefined {
  oneWord(declarator, ['kept', 'consumed']);
  const consumed = wordWith(declarator, 'consumed', 'always');
  return consumed && (consumed === 'modified' ? 'always' : 'success');
}

/** Checks a parameter that is neither fixed, nor `out`, nor one number behind a pointer. */
export function checkInput(signature: Signature, index: number): Role {
  const { scope } = signature;
  const declarator = signature.declarators[index];
  const { base, stars } = signature.types[index];
  const nullable = declarator.words.has('nullable');

  if (base.kind === 'class' && (stars === 0 || (stars === 1 && !isSized(signature, index)))) {
    return checkHandle(declarator, base.name, stars, signature);
  }
  if (stars > 0 && base.kind !== 'callback' && base.kind !== 'userData')
    return checkMemory(signature, index);
  if (stars > 0)
    throw mistake(
      declarator,
      `'${declarator.base}' stands for the whole pointer; leave out the '*'`,
    );
  switch (base.kind) {
    case 'number':
      if (base.scalar.kind === 'integer') allowWords(declarator, ['key'], 'a number');
      else
        allowWords(
          declarator,
          [],
          declarator.words.has('key') ? `a ${base.scalar.name}` : 'a number',
        );
      return base;
    case 'struct': {
      allowWords(declarator, [], 'a struct that is passed by value');
      const content: Content = { kind: 'struct', layout: checkStruct(base, scope) };
      return {
        kind: 'memory',
        content,
        nullable,
        writable: false,
        minimum: undefined,
        counted: false,
        keep: undefined,
      };
    }
    case 'callback':
      allowWords(declarator, KEPT, 'a callback');
      return {
        kind: 'callback',
        signature: checkCallback(base, scope),
        nullable,
        keep: keepingOf(declarator),
      };
    case 'userData':
      allowWords(declarator, KEPT, 'user data');
      return { kind: 'userData', nullable, keep: keepingOf(declarator) };
    case 'sequence':
      throw mistake(
        declarator,
        `'${base.name}' is for results; going in, write the C type and tie its length`,
      );
    default:
      throw mistake(
        declarator,
        "name this function pointer with callback() in the library's types, or fix it with '='",
      );
  }
}

function isSized(signature: Signature, index: number): boolean {
  return signature.declarators[index].dimensions.length > 0 || signature.tiesTo(index).length > 0;
}

function checkHandle(
  declarator: Declarator,
  name: string,
  stars: number,
  { scope }: Signature,
): Role {
  allowWords(declarator, ON_HANDLES, 'a handle going in');
  const relation = oneWord(declarator, ['parent', 'sibling']);
  oneWord(declarator, ['parent', 'consumed']);
  oneWord(declarator, ['key', 'consumed']);
  return {
    kind: 'handle',
    use: scope.useClass(declarator, { name, stars, mayAllocate: false, owned: false }),
    nullable: declarator.words.has('nullable'),
    relation,
    keep: keepingOf(declarator),
    consume: consumingOf(declarator),
    invalidates: declarator.words.has('invalidates'),
  };
}

/** Whether C gets the address of a pointer to the buffer, as `iconv` wants. */
export function pointsToBuffer({ words }: Declarator, { base, stars }: CType): boolean {
  return stars === 2 && words.has('in') && (base.kind === 'void' || base.kind === 'number');
}

function checkMemory(signature: Signature, index: number): Role {
  const declarator = signature.declarators[index];
  const declared = signature.types[index];
  const type = pointsToBuffer(declarator, declared) ? pointeeOf(declared) : declared;
  const { words } = declarator;
  const minimum = signature.bracketsOf(index);
  const counted = signature.tiesTo(index).length > 0;
  const sized = counted || minimum !== undefined || words.has('unchecked');
  const readOnly = type.isConst || (words.has('in') && type === declared);

  if (counted) signature.refuseTiedRows(index);

  let content = contentOf(pointeeOf(type), declarator, signature.scope);
  if (content.kind === 'text' && !readOnly) content = { kind: 'bytes' };
  if (content.kind === 'structs' && !sized) content = { ...content, kind: 'struct' };

  switch (content.kind) {
    case 'text':
      allowWords(declarator, [...KEPT, 'in', 'unchecked', 'key'], 'a string');
      break;
    case 'bytes':
    case 'numbers':
      if (words.has('inout')) {
        throw mistake(
          placeOfWord(declarator, 'inout'),
          "C writes into the caller's buffer; leave out 'inout'",
        );
      }
      allowWords(declarator, [...KEPT, 'in', 'unchecked'], 'a buffer');
      if (!sized) throw mistake(declarator, untied(content) + adviceIfNoBuffer(type));
      break;
    case 'struct':
    case 'structs':
      allowWords(
        declarator,
        words.has('inout') ? ['inout', 'nullable'] : [...KEPT, 'in', 'unchecked'],
        'a struct',
      );
      if (!readOnly && !words.has('inout')) {
        throw mistake(
          declarator,
          "say what C does with this struct: 'const' or 'in' (reads it), 'out' or 'inout'",
        );
      }
      if (
        words.has('inout') &&
        content.kind === 'structs' &&
        stringOffsets({ ...content, kind: 'struct' }).length > 0
      ) {
        throw mistake(declarator, "an array of structs with strings cannot be 'inout'");
      }
      break;
    case 'texts':
      allowWords(declarator, KEPT, 'an array of strings');
      break;
    case 'handles':
      allowWords(declarator, [...KEPT, 'in', 'consumed', 'always'], 'an array of handles');
      break;
  }
  const ofPointers = content.kind === 'texts' || content.kind === 'handles';
  return {
    kind: 'memory',
    content,
    nullable: words.has('nullable') && !ofPointers,
    writable: !readOnly && (content.kind === 'bytes' || content.kind === 'numbers'),
    minimum,
    counted,
    keep: keepingOf(declarator),
    consume: consumingOf(declarator),
  };
}

function untied(content: Content): string {
  const one = content.kind === 'numbers' ? "say 'in', 'out' or 'inout' for one value, " : '';
  return `this buffer's size is tied to nothing: add '= length(name)' to its length, give it a size in brackets, ${one}or say 'unchecked'`;
}
