// Who owns a string, bytes or an array that a function gives, and what frees it.
import { pointee, type HeaderFunction, type HeaderType } from '../header/model';
import { BLANK, pointerTo } from './draft';
import type { FunctionDraft } from './function-draft';
import { freersIn, saidOfGiven } from './given';
import { camelCase } from './names';
import { isByte, isCharacter } from './plain-data';
import { saysNotOurs, saysOurs } from './prose';
import { objectOf } from './syntax';

/** Words memory that is the result, or comes through the parameter `index`. */
export function settleGivenMemory(draft: FunctionDraft, index?: number): void {
  const { types, manual, source, notes } = draft;
  const declarator = index === undefined ? draft.result : draft.declarators[index];
  const type =
    index === undefined ? source.signature.result : pointee(draft.parameters[index].type)!;
  const what = index === undefined ? 'the result' : (declarator.name ?? 'what it gives');
  const usual = types.free?.name ?? 'free';
  const said = saidOfGiven(draft, index);
  const { transfer } = manual.of(index);
  const isOurs = said.some(saysOurs);
  if (transfer === 'none' || (!transfer && !isOurs && said.some(saysNotOurs))) {
    if (!transfer)
      notes.guesses.push(`${what} is only copied: its comment says that it is not ours.`);
    return void declarator.words.push('borrowed');
  }

  const { freer, isStated } = freerOf(draft, index, type, said);
  const named =
    freer === usual || freer === undefined || !declarator.type.endsWith('*')
      ? undefined
      : typeFreedBy(draft, freer, type);
  // One `free` would leave what the elements point to.
  const isFlat = isByte(pointee(type)) || pointee(type)!.kind === 'number';
  if (named !== undefined || (freer === usual && isFlat)) {
    if (named !== undefined) declarator.type = index === undefined ? named : pointerTo(named);
    if (!isStated) notes.guesses.push(`${what} is owned: ${freer} frees it.`);
    return void declarator.words.push('owned');
  }
  const choices = `owned (${usual} must free it) or borrowed (it is only copied)`;
  const other =
    freer === undefined || freer === usual
      ? ''
      : ` It seems that ${freer} frees it, which needs a type with that "free".`;
  draft.ask(
    declarator,
    'borrowed',
    {
      topic: index === undefined ? 'result' : 'out',
      subject: isCharacter(pointee(type)) ? 'char' : 'memory',
      question: `Who owns ${what}? For ${BLANK} write ${choices}.${other}`,
      lacks: other !== '' || (isOurs && !isFlat) ? 'definition' : undefined,
    },
    (word) => word === 'owned' || word === 'borrowed',
  );
}

/** The function that frees it. Which allocator it came from is never assumed. */
function freerOf(
  draft: FunctionDraft,
  index: number | undefined,
  type: HeaderType,
  said: readonly string[],
): { freer?: string | undefined; isStated?: boolean } {
  const { types, manual } = draft;
  const { transfer, freedBy } = manual.of(index);
  if (freedBy) return { freer: freedBy, isStated: true };
  if (transfer === 'full' && types.free?.name === 'g_free') {
    return { freer: isCharacter(pointee(pointee(type))) ? 'g_strfreev' : 'g_free', isStated: true };
  }
  if (said.some(saysNotOurs)) return {};
  const [told, ...others] = freersIn(said, draft).filter(({ name }) => name !== 'free');
  if (told) return { freer: others.length === 0 ? told.name : undefined };
  // "Must free it" names no function, but "with free()" does.
  const namesFree = said.some(
    (each) =>
      saysOurs(each) &&
      /\b(?:with|using|calling|to|via|by) (?:the )?free\b(?! (?:it|the|this))/.test(each),
  );
  if (namesFree) return { freer: 'free' };
  const isMarked = index === undefined && draft.attributes('malloc').length > 0;
  return { freer: isMarked ? (types.free?.name ?? 'free') : undefined };
}

/** A named type for memory that another function than the library's `free` frees. */
function typeFreedBy({ types }: FunctionDraft, name: string, type: HeaderType): string | undefined {
  const { header, exports } = types.subject;
  const freer = header.functions.get(name);
  const target = pointee(type)!;
  const call = isCharacter(target) ? 'text' : isByte(target) ? 'bytes' : 'array';
  if (!freer || !exports(freer) || !canFree(freer, type)) return undefined;
  const element = call === 'array' ? [types.write(target)] : [];
  const [parameter] = freer.signature.parameters;
  const free = `void ${freer.symbol}(${types.write(parameter.type)})`;
  const key = camelCase([call, 'for', ...types.subject.wordsOf(name)]);
  return types.define(`${call} ${element.join()} ${name}`, [key], () => ({
    value: { call, args: [...element, objectOf({ free })] },
  }));
}

function canFree({ name, signature }: HeaderFunction, type: HeaderType): boolean {
  const taken = pointee(signature.parameters[0].type);
  const given = pointee(type)!;
  const fits =
    isByte(given) || given.kind === 'number' ? isByte(taken) : taken?.kind === given.kind;
  // A `freep` takes the address of the pointer, although it says `void *`.
  return signature.result.kind === 'void' && fits && !name.endsWith('freep');
}
