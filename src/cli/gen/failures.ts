// How a library reports failure: by a status, an error object or `errno`.
import { isCountable } from '../header/lengths';
import { plainNumberOf, pointee, pointsToConst, recordOf } from '../header/model';
import type { HeaderEnum, HeaderFunction, HeaderType } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import { refusal, type Answer } from './answers';
import { pointerTo } from './draft';
import type { FunctionDraft } from './function-draft';
import { messageIn, Messages } from './messages';
import { isBoolean } from './plain-data';
import { saysErrno, successIn, type Success } from './prose';
import { plainPrototype } from './results';
import { exactly, objectOf, type Expression } from './syntax';
import type { TypeTable } from './type-table';
import { ERRORS, Vocabulary } from './vocabulary';

/** The one good result, or a range of them. */
type Good = bigint | 'nonzero' | 'nonnegative' | 'nonpositive';

const SUCCESS = /(?:^|_)(?:ok|okay|success|no_?error|zero_error|error_none)$/i;
const GOOD: Record<Success, Good> = {
  zero: 0n,
  one: 1n,
  nonzero: 'nonzero',
  nonnegative: 'nonnegative',
};
const RANGES: Record<string, Expression> = {
  nonzero: { items: [objectOf({ max: -1 }), objectOf({ min: 1 })] },
  nonnegative: objectOf({ min: 0 }),
  nonpositive: objectOf({ max: 0 }),
};
/** Names a function whose integer is an answer, and no status. */
const QUERIES = new Vocabulary(
  'is has can cmp compare equal equals count size len length bytes version type errno error',
  'errcode status code changes number index contains exists int step next',
);

/** The conventions of failure that a header and the answers give away. */
export class Failures {
  /** For each integer type, how many results an answer would make a status. */
  readonly undecided = new Map<string, number>();
  readonly #types: TypeTable;
  readonly #messages: Messages;
  readonly #isError: HeaderFunction | undefined;
  /** The value of a constant such as `SQLITE_OK`. */
  readonly #success: bigint | undefined;

  constructor(types: TypeTable) {
    const { subject } = types;
    this.#types = types;
    this.#messages = new Messages(types);
    const isError = subject.functionNamed(['is', 'error']);
    const [code, ...others] = isError?.signature.parameters ?? [];
    if (isCountable(code?.type) && others.length === 0 && isCountable(isError?.signature.result)) {
      this.#isError = isError;
    }
    const { macros, enums } = subject.header;
    for (const { name, value } of subject.own([
      ...macros.values(),
      ...enums.flatMap(({ members }) => members),
    ])) {
      if (wordsOf(name).length === 2 && SUCCESS.test(name) && typeof value === 'bigint') {
        this.#success ??= value;
      }
    }
  }

  /** Deals with a last parameter that reports failure: `GError **error`, `UErrorCode *status`. */
  settleParameter(draft: FunctionDraft): void {
    const index = draft.parameters.length - 1;
    if (!draft.isOpen(index)) return;
    const { type, name } = draft.parameters[index];
    const target = pointee(type);
    const words = wordsOf(name);
    if (!target || pointsToConst(type)) return;
    const isError = ERRORS.occursIn(words) || name === undefined;
    const isStatus = isError || /^(?:status|ec|success)$/.test(words.at(-1) ?? '');
    const status =
      target.kind === 'number'
        ? isStatus && this.#codeType(draft, target)
        : isError && this.#objectType(target);
    if (status) draft.settle(index, { words: ['out'], type: pointerTo(status) });
  }

  /** Turns a result that reports failure into a status. */
  settleResult(draft: FunctionDraft): void {
    const { source, result, notes, manual } = draft;
    const type = source.signature.result;
    const isError = this.#isError;
    const setsErrno = [...manual.own(), ...manual.body].some(saysErrno);
    if (type.kind !== 'number' || type.scalar.kind !== 'integer') {
      if (setsErrno && draft.creates && !result.words.includes('nullable'))
        result.words.unshift('errno');
      return;
    }
    const good = this.#goodOf(draft);
    if (
      isError &&
      source !== isError &&
      spell(type) === spell(isError.signature.parameters[0].type)
    ) {
      result.type = this.#checkedType(isError);
    } else if (setsErrno && /-1\b/.test(manual.of().text) && type.scalar.signed) {
      result.words.unshift('errno');
    } else if (good !== undefined) {
      const message = this.#messageFor(draft, type);
      result.type = this.#statusType(type, good, message);
      notes.guesses.push('the result says whether the call failed.');
      // Some leave a freed pointer there. One whose handle explains the failure must be made anyway.
      const explainer = this.#types.classes.handleOf(message?.signature.parameters.at(0)?.type);
      for (const { declarator, handle, ownership } of draft.given) {
        if (ownership === 'owned' && handle !== explainer && !handle.allocated)
          declarator.words.push('onsuccess');
      }
    }
  }

  /** Defines the status of plain `int` results, for the module's owner to use on more functions. */
  defineGeneralStatus(): void {
    const { subject, entries, handles } = this.#types;
    const type = subject.functions
      .map(({ signature }) => signature.result)
      .find((each) => spell(each) === 'int');
    if (this.#success === undefined || !type || entries.has('status')) return;
    this.#statusType(type, this.#success, this.#messages.find(type, '', [...handles.keys()]));
  }

  #goodOf(draft: FunctionDraft): Good | undefined {
    const { source, manual, words, declarators } = draft;
    const type = source.signature.result as HeaderType & { kind: 'number' };
    const subject = spell(type);
    const described = manual.of().text;
    const hasOutput = declarators.some((each) => each.words.includes('out'));
    const isQuery = (QUERIES.occursIn(words) || words.includes('get')) && !hasOutput;
    const said = successIn(described);
    const mayBeStatus = !isQuery && (described === '' || /succe|error|fail/i.test(described));

    const { answers } = this.#types;
    const answer = answers.to({ topic: 'status', subject }, source.name);
    const isGeneral = answer?.functions === '*';
    const fitsType = answer?.subject !== '*' || subject === 'int';
    if (answer && (!isGeneral || (fitsType && mayBeStatus && !said))) return this.#answered(answer);
    if (said && (type.scalar.signed || said !== 'nonnegative') && type.scalar.size >= 4)
      return GOOD[said];
    if (
      draft.given.some(
        ({ declarator, ownership }) => ownership === 'owned' && declarator !== draft.result,
      )
    ) {
      if (type.names) return successOf(type.names);
      if (plainNumberOf(type)?.name === 'int' && !isBoolean(type) && this.#success !== undefined)
        return this.#success;
    }
    // An initializer may refuse its arguments, and must not leave a struct of zeros to be used.
    const setsUp = draft.links
      ? draft.owner === draft.gives
      : draft.gives?.allocated && draft.gives.close && declarators.length > 1;
    if (setsUp && subject === 'int' && described === '') return this.#success ?? 0n;
    if (mayBeStatus && (subject === 'int' || /err|status|res|ret|code/i.test(subject))) {
      this.undecided.set(subject, (this.undecided.get(subject) ?? 0) + 1);
    }
    return undefined;
  }

  #answered(answer: Answer): Good | undefined {
    const { value } = answer;
    if (value === 'none') return undefined;
    if (value === 'nonzero' || value === 'nonnegative') return value;
    if (/^-?\d+$/.test(value)) return BigInt(value);
    const { macros, enums } = this.#types.subject.header;
    const constant =
      macros.get(value)?.value ??
      enums.flatMap(({ members }) => members).find(({ name }) => name === value)?.value;
    if (typeof constant !== 'bigint')
      throw refusal(answer, 'the header has no such integer constant');
    return constant;
  }

  #messageFor(draft: FunctionDraft, code: HeaderType): HeaderFunction | undefined {
    const handles = [
      ...draft.given.map(({ handle }) => handle),
      ...draft.handles.map((at) => draft.handleAt(at)!),
    ];
    const roots = handles.flatMap((handle) =>
      handle.isVariant ? [handle, handle.parent!] : handle,
    );
    return this.#messages.find(code, draft.source.name, roots);
  }

  #statusType(type: HeaderType, good: Good, message: HeaderFunction | undefined): string {
    const types = this.#types;
    const cType = types.write(type);
    const kind = good === 'nonnegative' ? 'count' : 'status';
    const name = cType === 'int' ? kind : `${cType.replaceAll(' ', '_')}_${kind}`;
    const longer = `${name}_${message ? types.subject.wordsOf(message.name).join('_') : good}`;
    return types.define(`status ${cType} ${good} ${message?.name}`, [name, longer], () => {
      const options = objectOf({
        ok: typeof good === 'bigint' ? exactly(good) : RANGES[good],
        message: message && this.#messages.write(message),
        returns: good === 'nonnegative' || undefined,
      });
      return {
        value: { call: 'status', args: [cType, options] },
        doc: [`Write this for the \`${cType}\` result of a function, and it throws when it fails.`],
      };
    });
  }

  #checkedType(isError: HeaderFunction): string {
    const types = this.#types;
    const [{ type }] = isError.signature.parameters;
    const message = this.#messages.find(type, isError.name, []);
    return types.define(isError, ['checked'], () => {
      const options = objectOf({
        ok: objectOf({ unless: plainPrototype(isError, types) }),
        message: message && this.#messages.write(message),
        returns: true,
      });
      const guesses = [`any ${spell(type)} result is a failure if ${isError.name} says so.`];
      return { value: { call: 'status', args: [types.write(type), options] }, guesses };
    });
  }

  /** An enum of errors that starts at zero, as an `out` parameter does. Below zero may lie warnings. */
  #codeType(draft: FunctionDraft, type: HeaderType & { kind: 'number' }): string | undefined {
    const { names } = type;
    if (
      !names ||
      successOf(names) !== 0n ||
      draft.words.includes('status') ||
      !/err/i.test(names.typeName)
    )
      return undefined;
    const warns = names.members.some(
      ({ name, value }) => /warning/i.test(name) && Number(value) < 0,
    );
    draft.notes.guesses.push('the last parameter says whether the call failed.');
    return this.#statusType(type, warns ? 'nonpositive' : 0n, this.#messageFor(draft, type));
  }

  #objectType(type: HeaderType): string | undefined {
    const types = this.#types;
    const record = recordOf(pointee(type));
    const message = messageIn(record);
    const close = types.classes.handleOf(type)?.close;
    if (
      !record ||
      !message ||
      !close ||
      !types.classes.handleOf(close.signature.parameters[0].type)
    )
      return undefined;
    const code = record.members.find((each) => each.name === 'code' && isCountable(each.type));
    return types.define(message, ['failure'], () => {
      const pointer = pointerTo(types.layout(record));
      const options = objectOf({
        ok: null,
        message: `->${message.name}`,
        code: code && '->code',
        free: `${types.write(close.signature.result)} ${close.symbol}(${pointer})`,
      });
      const guesses = [`it is set only on failure, and ${close.name} frees it.`];
      return { value: { call: 'status', args: [pointer, options] }, guesses };
    });
  }
}

function successOf({ members }: HeaderEnum): bigint | undefined {
  const value = members.find(({ name }) => SUCCESS.test(name))?.value;
  return typeof value === 'bigint' ? value : undefined;
}
