// Functions that C calls.

import { parametersIn } from '../ctype/formula';
import { reached } from '../ctype/parts';
import {
  contentOf,
  handleIn,
  integerOf,
  isPointer,
  numberOf,
  scalarOf,
  VOID,
} from '../ctype/queries';
import { isWideCharacter } from '../ctype/scalars';
import type { Answer, Callback, Output } from '../ctype/signature';
import type { CType, Extent } from '../ctype/type';
import { namedAs, pointeeOf } from './declared';
import { requireByValue } from './directions';
import type { Namespace } from './namespace';
import { checkOnError } from './on-error';
import { parsePrototype, refuseFallback } from './parse';
import type { Place } from './places';
import { positionsOf, type Position } from './position';
import { NO_OPERANDS, toldBy } from './sizes';
import { mistake } from './source';
import { MAX_PARAMETERS, type LengthTie, type Word } from './syntax';
import { allowWords, caretAt, oneWord, OWNERSHIP_WORDS, wordWith } from './words';

/** Checks the `callback()` that a declared type names. */
export function checkCallback(declared: CType, namespace: Namespace): Callback {
  const { name, definition } = namedAs(declared, 'callback')!;
  return namespace.once(definition, name, () => {
    const source = { label: `callback ${name}`, text: definition.prototype };
    const prototype = parsePrototype(source, namespace, true);
    const { result: head } = prototype;
    if (prototype.variadicFrom !== undefined) throw mistake(head, 'a callback cannot be variadic');
    const { fixed: tie } = head;
    if (tie !== undefined && tie.kind !== 'length')
      throw mistake(tie, "a callback's result cannot be tied but by '= length(...)'");

    const positions = positionsOf(prototype, namespace);
    const outputs: Output[] = [];
    const answers = new Answers();
    const parameters = positions.slice(0, -1).map((position) => {
      checkParameter(position, outputs, answers);
      return { name: position.declarator.name, type: position.type };
    });

    const last = positions.at(-1)!;
    const result = last.type;
    if (last.says('ignored') && result.kind !== 'void' && !scalarOf(result)) {
      throw mistake(
        caretAt(head, 'ignored'),
        "an 'ignored' result is a number or a pointer; write its C type",
      );
    }
    const silent = result.kind === 'void' || (last.says('ignored') && scalarOf(result));
    if (tie !== undefined) answers.tell(last, tie);
    else if (silent) allowWords(head, HEAD_WORDS, 'a callback');
    else answers.add(last, 'callbackResult', result, HEAD_WORDS);
    answers.requireTargets(positions, outputs);
    const { jumps = false, keepAlive = false } = definition;
    if (jumps && (answers.all.length > 0 || tie || definition.onError !== undefined)) {
      throw mistake(
        head,
        "a callback that jumps gives C nothing: it has no onError, and its result is 'void' or 'ignored'",
      );
    }
    const failing = checkOnError(
      source.label,
      definition.onError,
      positions,
      tie ? result : silent ? undefined : answers.all[0].type,
    );
    return {
      source,
      result,
      parameters,
      outputs,
      answers: answers.all,
      told: answers.told,
      jumps,
      keepAlive,
      ...failing,
      reentrant: head.words.has('reentrant'),
    };
  });
}

const HEAD_WORDS = ['ignored', 'reentrant'] as const;

/** What a callback gives C. */
class Answers {
  readonly all: Answer[] = [];
  readonly told: Callback['told'][number][] = [];

  add(
    position: Position,
    place: Place,
    declared: CType,
    otherWords: readonly Word[],
    counts?: Answer['counts'],
  ): CType {
    const { declarator, index, namespace } = position;
    const counted = position.ties().some(isAnswered);
    const type = position.meaning(place, declared, { otherWords, counted });
    const owned = oneWord(declarator, OWNERSHIP_WORDS) === 'owned';
    if (owned) oneWord(declarator, ['owned', 'kept']);
    if (
      owned &&
      type.kind === 'pointer' &&
      !handleIn(type) &&
      namespace.surroundings.free !== undefined
    ) {
      throw mistake(
        caretAt(declarator, 'owned'),
        "haft would allocate this with malloc, but the library has a 'free' of its own; return a handle that the library made",
      );
    }
    if (type.kind !== 'number' && position.all.length > MAX_PARAMETERS) {
      throw mistake(
        declarator,
        `a callback that gives this has at most ${MAX_PARAMETERS - 1} parameters`,
      );
    }
    if (reached(type, 'callback').length > 0)
      throw mistake(declarator, 'a callback cannot give C another callback');
    const latest = wordWith(declarator, 'kept', 'latest') === true && position.says('latest');
    this.all.splice(position.isResult ? 0 : this.all.length, 0, {
      position: index,
      type,
      owned,
      latest,
      counts,
    });
    return type;
  }

  /** A length is haft's to give if it is that of an answer. That of an argument is the function's. */
  tell(position: Position, tie: LengthTie): void {
    const { declarator, isResult, index, namespace } = position;
    const otherWords = isResult ? (['reentrant'] as const) : (['out'] as const);
    allowWords(declarator, otherWords, 'a length');
    const declared = isResult ? position.type : pointeeOf(position.type);
    const scalar = integerOf(declared);
    if (scalar === undefined || tie.ofEach)
      throw mistake(
        tie,
        "a callback's result cannot be tied, nor an 'out' parameter, unless it is an integer",
      );
    const target = position.targetOf(tie);
    if (isAnswered(target) || target.says('inout')) {
      const formula = tie.arithmetic && toldBy(tie, NO_OPERANDS, namespace);
      this.told.push({ position: index, of: target.index, scalar, formula });
    } else {
      const counts = { position: target.index, formula: toldBy(tie, position, namespace) };
      this.add(
        position,
        isResult ? 'callbackResult' : 'callbackOut',
        declared!,
        otherWords,
        counts,
      );
    }
  }

  requireTargets(positions: readonly Position[], outputs: readonly Output[]): void {
    const tieAt = (position: number) => positions[position].declarator.fixed!;
    for (const { position, of } of this.told) {
      if (this.all.some((answer) => answer.position === of && answer.type.kind === 'pointer'))
        continue;
      throw mistake(tieAt(position), 'this length must be that of a string, a buffer or an array');
    }
    const typeAt = (position: number) =>
      outputs.find(({ source }) => source === position)?.type ?? VOID;
    for (const { position, counts } of this.all) {
      if (counts === undefined) continue;
      if (!['bytes', 'array'].includes(contentOf(typeAt(counts.position)).kind)) {
        throw mistake(
          tieAt(position),
          "this must count a buffer or an array that the function gets; for text, write 'void *'",
        );
      }
      if (parametersIn(counts.formula).every((other) => typeAt(other).kind === 'number')) continue;
      throw mistake(
        tieAt(position),
        'this length can depend only on numbers that the function gets',
      );
    }
  }
}

function isAnswered(position: Position): boolean {
  return position.isResult || position.says('out');
}

function checkParameter(position: Position, outputs: Output[], answers: Answers): void {
  const { declarator, type } = position;
  const { fixed } = declarator;
  refuseFallback(declarator);
  if (fixed?.kind === 'length' && position.says('out')) return answers.tell(position, fixed);
  if (fixed !== undefined || position.says('ignored')) {
    allowWords(declarator, ['ignored'], 'a hidden parameter');
    if (fixed?.kind === 'length') {
      position.reports();
      if (isAnswered(position.targetOf(fixed)) || position.targetOf(fixed).says('inout'))
        throw mistake(
          fixed,
          "a callback returns no buffer with this length; to tell C one, say 'out'",
        );
    } else if (fixed !== undefined && (fixed.kind !== 'context' || !isPointer(type))) {
      const ways = "'= context' (a pointer) or '= length(...)'";
      throw mistake(fixed, `a callback's parameter can only be ${ways}`);
    }
    if (type.kind === 'record') requireByValue(type, declarator);
    return;
  }

  const direction = oneWord(declarator, ['out', 'inout']);
  const pointee = pointeeOf(type) ?? VOID;
  if (direction !== undefined) {
    const answered = answers.add(position, 'callbackOut', pointee, [direction]);
    if (direction === 'out') return;
    const otherWords = ['inout', 'kept', 'latest'] as const;
    const given =
      answered.kind === 'number'
        ? answered
        : position.meaning('callbackArgument', pointee, { otherWords });
    outputs.push(position.output(given));
    return;
  }
  const isValue = type.kind === 'class' && position.says('borrowed');
  const otherWords: Word[] = isValue ? ['in', 'sibling'] : ['in'];
  const writable = !position.says('in') && !pointee.isConst;
  const circumstances = { otherWords, length: lengthOf(position), writable };
  outputs.push(position.output(position.meaning('callbackArgument', type, circumstances)));
}

function lengthOf(position: Position): Extent | undefined {
  const { declarator, type } = position;
  const length =
    position.reportedLength(position.ties().filter((tie) => !isAnswered(tie))) ??
    position.brackets();
  const behind = position.factorsOf(length).find((other) => other.says('in'));
  if (behind)
    throw mistake(behind.declarator, "in a callback, a size behind a pointer must say 'inout'");
  const element = pointeeOf(type);
  const number = numberOf(element)?.scalar;
  const isRun = number
    ? number.size > 1 && number.name !== 'wchar_t' && !isWideCharacter(number)
    : element?.kind === 'record';
  if (length === undefined && declarator.dimensions.length > 0 && isRun) {
    const ways = "give its size in the brackets, tie it with '= length(...)', or write '*' for one";
    throw mistake(declarator, `haft cannot tell how long this array is: ${ways}`);
  }
  return length;
}
