// What a library does throughout: how it frees memory, and how it reports failure.
import { isCountable } from '../header/lengths';
import { plainNumberOf, signatureOf, type HeaderFunction, type HeaderType } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import type { FunctionDraft } from './function-draft';
import { isConstantString, isVoidPointer } from './plain-data';
import { plainPrototype } from './results';
import { exactly, objectOf } from './syntax';
import type { TypeTable } from './type-table';

const MESSAGE =
  /^(?:get)?(?:last)?(?:errmsg|errstr|strerror|error(?:string|message|name|str|msg)?)$/;
const SUCCESS = /^(?:ok|success)$/;

/** The conventions that a header's names give away. */
export class Conventions {
  /** The library's own `free`: a function, or a variable that points to one. */
  readonly free: { readonly name: string; readonly prototype: string } | undefined;
  readonly #types: TypeTable;
  readonly #messages: HeaderFunction[];
  readonly #isError: HeaderFunction | undefined;
  readonly #success: { name: string; value: bigint } | undefined;

  constructor(types: TypeTable) {
    const { subject } = types;
    this.#types = types;
    this.free = findFree(types);
    this.#messages = subject.functions.filter(
      ({ name, signature }) =>
        MESSAGE.test(subject.wordsOf(name).join('')) &&
        isConstantString(signature.result) &&
        signature.parameters.length === 1,
    );
    const isError = subject.functionNamed(['is', 'error']);
    const [code, ...others] = isError?.signature.parameters ?? [];
    if (isCountable(code?.type) && others.length === 0 && isCountable(isError?.signature.result)) {
      this.#isError = isError;
    }
    for (const { name, value } of subject.own(subject.header.macros.values())) {
      const words = wordsOf(name);
      if (words.length === 2 && SUCCESS.test(words[1]) && typeof value === 'bigint') {
        this.#success ??= { name, value };
      }
    }
  }

  /** Turns a result that evidently reports failure into a status. */
  applyStatus(draft: FunctionDraft): void {
    const { source, result, notes } = draft;
    const type = source.signature.result;
    const isError = this.#isError;
    if (
      isError &&
      source !== isError &&
      spell(type) === spell(isError.signature.parameters[0].type)
    ) {
      result.type = this.#checkedType(isError);
    } else if (draft.creates && draft.declarators.some(({ words }) => words.includes('owned'))) {
      const status = this.#statusType(draft);
      if (status === undefined) return;
      result.type = status;
      notes.guesses.push('the result says whether the call failed.');
    }
  }

  /** Defines the status of plain `int` results, for the module's owner to use on more functions. */
  defineGeneralStatus(): void {
    if (this.#success) this.#intStatus(this.#messages[0]);
  }

  #checkedType(isError: HeaderFunction): string {
    const types = this.#types;
    const [{ type }] = isError.signature.parameters;
    const message = this.#messages.find(
      ({ signature }) => spell(signature.parameters[0].type) === spell(type),
    );
    return types.define(isError, ['checked'], () => {
      const options = objectOf({
        ok: objectOf({ unless: plainPrototype(isError, types) }),
        message: message && plainPrototype(message, types),
        returns: true,
      });
      const guesses = [`any ${spell(type)} result is a failure if ${isError.name} says so.`];
      return { value: { call: 'status', args: [types.write(type), options] }, guesses };
    });
  }

  #statusType(draft: FunctionDraft): string | undefined {
    const types = this.#types;
    const type = draft.source.signature.result;
    if (type.kind === 'number' && type.names) {
      const enumeration = type.names;
      const good = enumeration.members.find(({ name }) => SUCCESS.test(wordsOf(name).at(-1) ?? ''));
      if (typeof good?.value !== 'bigint' || type.scalar.size !== 4) return undefined;
      const options = objectOf({ ok: exactly(good.value) });
      return types.define(good, [`${types.write(type)}_status`], () => ({
        value: { call: 'status', args: [types.write(type), options] },
        guesses: [`every result but ${good.name} is a failure.`],
      }));
    }
    if (!this.#success || plainNumberOf(type)?.name !== 'int') return undefined;
    const handles = [draft.gives, ...draft.parameters.map((_, index) => draft.handleAt(index))];
    const message = this.#messages.find(({ signature }) => {
      const [{ type }] = signature.parameters;
      const handle = types.classes.handleOf(type);
      return handle ? handles.includes(handle) : plainNumberOf(type)?.name === 'int';
    });
    return this.#intStatus(message);
  }

  #intStatus(message: HeaderFunction | undefined): string {
    const types = this.#types;
    const { name, value } = this.#success!;
    return types.define(`status ${message?.name}`, ['status'], () => {
      const options = objectOf({
        ok: exactly(value),
        message: message && plainPrototype(message, types),
      });
      return {
        value: { call: 'status', args: ['int', options] },
        doc: ['Write this for the `int` result of a function, and it throws when it fails.'],
        guesses: [`every result but ${name} is a failure.`],
      };
    });
  }
}

/** It may be declared in another of the library's headers, as `xmlFree` is. */
function findFree({ subject }: TypeTable): Conventions['free'] {
  const { header, prefix } = subject;
  if (prefix.length === 0) return undefined;
  const wanted = [...prefix, 'free'].join();
  const free = [...header.functions.values(), ...header.variables.values()].find(
    (each) =>
      wordsOf(each.name).join() === wanted && isLikeFree(each.type) && subject.exports(each),
  );
  if (!free) return undefined;
  const declarator = header.functions.has(free.name) ? free.symbol : `(*${free.symbol})`;
  return { name: free.name, prototype: `void ${declarator}(void *)` };
}

function isLikeFree(type: HeaderType): boolean {
  const signature = signatureOf(type);
  if (signature?.parameters.length !== 1) return false;
  return isVoidPointer(signature.parameters[0].type) && signature.result.kind === 'void';
}
