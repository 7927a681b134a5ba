// What comes out of a call: its result, its `out` parameters and its message.

import { flexibleMemberOf } from '../ctype/layout';
import {
  integerOf,
  isPointer,
  isString,
  numberOf,
  pointsToText,
  scalarOf,
  VOID,
} from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { CType, Extent } from '../ctype/type';
import { namedAs, pointeeOf } from './declared';
import { requireByValue } from './directions';
import { libraryFreeOfError } from './messages';
import type { Circumstances } from './places';
import type { Role, Verdict } from './plan';
import type { Position } from './position';
import { mistake } from './source';
import type { Fixed, Word } from './syntax';
import { isErrorObject, judgementOf, type Judgement } from './verdicts';
import { allowWords, caretAt, DIRECTIONS, keepIn } from './words';

const FUNCTION_WORDS: readonly Word[] = ['errno', 'async', 'reentrant', 'threadsafe', 'optional'];

export class Outputs {
  readonly shown: Output[] = [];
  readonly verdicts: Verdict[] = [];
  message: Output | undefined;

  checkResult(position: Position): void {
    const { declarator, type } = position;
    checkReported(position);
    const canFail =
      isPointer(type) || type.kind === 'class' || type.kind === 'void' || integerOf(type);
    if (position.says('errno') && !canFail && !namedAs(type, 'status', 'cases')) {
      const problem = "'errno' needs a result that is an integer or a pointer, or none";
      throw mistake(caretAt(declarator, 'errno'), problem);
    }
    if (this.#judgeErrorObject(position, type, FUNCTION_WORDS)) return;
    if (type.kind === 'void') {
      allowWords(declarator, FUNCTION_WORDS, 'a function without a result');
    } else if (position.says('ignored')) {
      allowWords(declarator, [...FUNCTION_WORDS, 'ignored'], "an 'ignored' result");
      if (type.kind === 'record') requireByValue(type, declarator);
      if (position.says('errno')) this.#judge(position, type);
    } else {
      this.add(position, type, {
        otherWords: [...FUNCTION_WORDS, 'onsuccess'],
        length: reportedLength(position),
      });
    }
  }

  checkMessage(position: Position, fixed: Fixed): Role {
    const { type } = position;
    const count = position.brackets();
    const inPlace = count !== undefined && isString(type);
    const text = inPlace ? type : (pointeeOf(type) ?? VOID);
    if (this.message !== undefined || !isString(text)) {
      throw mistake(fixed, "'= message' needs one parameter of type 'char **' or 'char name[N]'");
    }
    const keep = keepIn(position.declarator);
    if (keep && !inPlace)
      throw mistake(fixed, "a 'kept' message needs a buffer with a size, such as char text[256]");
    const otherWords = ['out', 'kept', 'latest'] as const;
    this.message = position.output(position.meaning('result', text, { otherWords, inPlace }));
    return inPlace
      ? { kind: 'allocation', element: VOID, count, keep }
      : { kind: 'out', type: text };
  }

  checkOut(position: Position): Role {
    const { declarator, type, namespace } = position;
    checkReported(position);
    const value = pointeeOf(type)!;
    if (this.#judgeErrorObject(position, value, ['out'])) return { kind: 'out', type: value };
    const count = position.brackets();
    const reported = reportedLength(position);
    const ignored = position.says('ignored');
    if (ignored) allowWords(declarator, ['out', 'ignored'], "an 'ignored' parameter");
    const add = (shown: CType, length: Extent | undefined, inPlace: boolean) =>
      ignored
        ? undefined
        : this.add(position, shown, { otherWords: ['out', 'onsuccess'], length, inPlace });

    if (count !== undefined) {
      const endsAtNul =
        pointsToText(type) && !position.factorsOf(count).some((each) => each.says('inout'));
      add(type, reported ?? (endsAtNul ? undefined : count), true);
      if (ignored && value.kind === 'class') namespace.useClass(declarator, { ...value, stars: 0 });
      return { kind: 'allocation', element: value, count };
    }
    const isRun =
      pointsToText(type) || declarator.dimensions.length > 0 || (reported && !isPointer(value));
    if (value.kind === 'void' || isRun || flexibleMemberOf(value)) {
      throw mistake(declarator, "'out' here needs a size in brackets, such as name[64] or name[n]");
    }
    if (numberOf(value)?.scalar.name.endsWith(' char')) {
      const problem = "'out' on a character type needs a size in brackets, such as name[64]";
      throw mistake(declarator, `${problem}; for one number, write int8_t or uint8_t`);
    }
    const shown = add(value, reported, value.kind === 'record');
    if (value.kind === 'record')
      return { kind: 'allocation', element: value, count: { constant: 1 } };
    if (shown?.kind === 'handle') return { kind: 'out', type: shown };
    if (scalarOf(value) !== undefined) return { kind: 'out', type: value };
    throw mistake(declarator, "haft cannot tell how much room this 'ignored' handle needs");
  }

  /** Judges a value if it is a status, and lets JavaScript see it unless it is only that, or a length. */
  add(position: Position, declared: CType, circumstances: Circumstances): CType {
    const integerNames = () => position.all.map(nameIfInteger);
    const judgement = circumstances.inPlace ? undefined : this.#judge(position, declared);
    let type = position.meaning('result', declared, { ...circumstances, integerNames });
    if (judgement?.cases && type.kind === 'number') type = { ...type, cases: judgement.cases };
    const onlyLength = position.declarator.fixed !== undefined && !position.says('inout');
    if (!onlyLength && judgement?.returns !== false) this.shown.push(position.output(type));
    return type;
  }

  /** False unless the value is an error object, which JavaScript never sees. */
  #judgeErrorObject(position: Position, type: CType, words: readonly Word[]): boolean {
    const { declarator, index, namespace } = position;
    if (!isErrorObject(type)) return false;
    const judgement = judgementOf(type, namespace)!;
    if (position.says('ignored')) {
      const instead = position.isResult ? "leave out 'ignored'" : "fix it with '= NULL'";
      throw mistake(caretAt(declarator, 'ignored'), `an error object is always judged; ${instead}`);
    }
    allowWords(declarator, [...words, 'owned'], 'an error object');
    if (declarator.dimensions.length > 0 || declarator.fixed || position.ties().length > 0)
      throw mistake(declarator, 'an error object is one pointer, and has no length');
    if (this.verdicts[0]?.test.kind === 'null')
      throw mistake(declarator, "a function has one error object; fix this one with '= NULL'");
    const owned = position.says('owned');
    const free = judgement.free ?? (owned ? libraryFreeOfError(namespace) : undefined);
    // First, since it knows more of the failure than a status beside it, and has to be freed.
    this.verdicts.unshift({ ...judgement, free, source: index });
    return true;
  }

  #judge({ declarator, index, namespace }: Position, type: CType): Judgement | undefined {
    const judgement = judgementOf(type, namespace);
    if (judgement === undefined) return undefined;
    if (declarator.words.has('nullable') && judgement.test.kind === 'pointer') {
      const problem = `'${namedAs(type, 'status')!.name}' fails on NULL, so it cannot be 'nullable'`;
      throw mistake(caretAt(declarator, 'nullable'), problem);
    }
    this.verdicts.push({ ...judgement, source: index });
    return judgement;
  }
}

/** The name of a parameter that holds one integer once the call has returned. */
function nameIfInteger(position: Position): string | undefined {
  const { declarator, type, isResult } = position;
  const isBehind = DIRECTIONS.some((word) => position.says(word)) && !position.isMemory();
  return !isResult && integerOf(isBehind ? pointeeOf(type) : type) ? declarator.name : undefined;
}

/** A length that C reports must belong to something that comes out. */
function checkReported(position: Position): void {
  const { fixed } = position.declarator;
  if (fixed === undefined) return;
  if (fixed.kind !== 'length')
    throw mistake(fixed, "a result can only be tied with '= length(...)'");
  const target = position.targetOf(fixed);
  const comesOut = target.isResult ? target.type.kind !== 'void' : target.says('out');
  if (target !== position && comesOut && !target.says('ignored')) return;
  const problem = `C reports this length, so '${fixed.of}' must be 'out' or the result`;
  throw mistake(fixed, `${problem}; to tell C a length, say 'inout'`);
}

/** The length that C reports for a position, through an `out` parameter or the result. */
function reportedLength(position: Position): Extent | undefined {
  return position.reportedLength(position.ties().filter((tie) => tie.isResult || tie.says('out')));
}
