// The functions that explain a library's failures.
import { isCountable } from '../header/lengths';
import { pointee, pointsToConst, recordOf } from '../header/model';
import type { HeaderFunction, HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import { refusal } from './answers';
import type { HandleType } from './handle-type';
import { isCharacter, isString } from './plain-data';
import { plainPrototype } from './results';
import type { Expression } from './syntax';
import type { TypeTable } from './type-table';

const MESSAGE =
  /(?:errmsg|errstr|strerror|lasterror|errorlast|(?:error|status)(?:to)?(?:string|message|name|str|msg))$|^(?:get)?error$/;
const MESSAGE_BYTES = 256;

/** The member of an error object that is its message. */
export function messageIn(record: HeaderRecord | undefined): HeaderMember | undefined {
  return record?.members.find(
    (each) => /^(?:message|msg)$/.test(each.name) && isString(record, each),
  );
}

/** Chooses a message function for each status. */
export class Messages {
  readonly #types: TypeTable;
  readonly #candidates: HeaderFunction[];

  constructor(types: TypeTable) {
    const { subject } = types;
    this.#types = types;
    this.#candidates = [...subject.header.functions.values()].filter(
      (each) =>
        (subject.header.ownFiles.has(each.place.file) ||
          wordsOf(each.name)[0] === subject.prefix[0]) &&
        MESSAGE.test(subject.wordsOf(each.name).join('')) &&
        // What is not `const` may be ours to free.
        (pointsToConst(each.signature.result) || each.name.endsWith('strerror')) &&
        this.#canExplain(each),
    );
  }

  /** The function that explains a code of some type, from a call of `caller` that has these handles. */
  find(
    code: HeaderType,
    caller: string,
    handles: readonly HandleType[],
  ): HeaderFunction | undefined {
    const { answers, subject, classes } = this.#types;
    const fits = ({ signature }: HeaderFunction): boolean => {
      const type = signature.parameters.at(0)?.type;
      const handle = classes.handleOf(type);
      return !type || (handle ? handles.includes(handle) : spell(type) === spell(code));
    };
    const answer = answers.to({ topic: 'message', subject: spell(code) }, caller);
    const answered = answer && subject.header.functions.get(answer.value);
    if (answer && !(answered && this.#canExplain(answered))) {
      throw refusal(
        answer,
        'the library has no such function that gives the text for a code or a handle',
      );
    }
    if (answered && fits(answered)) return answered;
    // A handle knows more than a code does, and a neighbour is more likely to be meant.
    const words = wordsOf(caller);
    const rankOf = (each: HeaderFunction): number =>
      Number(classes.handleOf(each.signature.parameters.at(0)?.type) !== undefined) * words.length +
      wordsOf(each.name).findIndex((word, at) => word !== words[at]) -
      wordsOf(each.name).length / 2;
    return this.#candidates
      .filter(fits)
      .sort((a, b) => rankOf(b) - rankOf(a))
      .at(0);
  }

  /** The `message` option of a status. */
  write(source: HeaderFunction): Expression {
    const types = this.#types;
    const { result, parameters } = source.signature;
    const record = recordOf(pointee(result));
    if (record) {
      const getter = `const ${types.layout(record)} *${source.symbol}(void)`;
      return { items: [getter, `->${messageIn(record)!.name}`] };
    }
    if (parameters.length <= 1) return plainPrototype(source, types);
    const [code, , size] = parameters.map(({ type }) => types.write(type));
    const room = `out char text[${MESSAGE_BYTES}], ${size} = ${MESSAGE_BYTES}`;
    return `${types.write(result)} ${source.symbol}(${code}, ${room})`;
  }

  #canExplain(each: HeaderFunction): boolean {
    const { result, parameters, variadicFrom } = each.signature;
    const [first, text, size] = parameters.map(({ type }) => type);
    if (variadicFrom !== undefined || !this.#types.subject.exports(each)) return false;
    if (parameters.length === 3) {
      return (
        first.kind === 'number' &&
        isCharacter(pointee(text)) &&
        isCountable(size) &&
        /void|number/.test(result.kind)
      );
    }
    if (parameters.length === 0 && messageIn(recordOf(pointee(result)))) return true;
    return parameters.length <= 1 && isCharacter(pointee(result));
  }
}
