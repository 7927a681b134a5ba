import type { FunctionFacts } from '../header/facts';
import { isCountable } from '../header/lengths';
import { pointee, type HeaderParameter, type HeaderSignature } from '../header/model';
import { spell } from '../header/spell';
import { Notes, type DeclaratorDraft } from './draft';
import { Manual } from './manual';
import { isPlainName, Namer } from './names';
import type { TypeTable } from './type-table';

/** The parameters of a function or a callback, while rules give each its words. */
export class SignatureDraft {
  readonly notes = new Notes();
  readonly parameters: readonly HeaderParameter[];
  readonly declarators: DeclaratorDraft[];
  readonly manual: Manual;
  readonly #namer: Namer;

  constructor(
    signature: HeaderSignature,
    facts: FunctionFacts,
    readonly types: TypeTable,
  ) {
    // A .gir names the class behind a `gconstpointer`.
    this.parameters = signature.parameters.map((parameter, at) => {
      const target = pointee(parameter.type);
      const { typeName, direction, array } = facts.parameters[at] ?? {};
      const isOne =
        target?.kind === 'void' && direction !== 'out' && direction !== 'inout' && !array;
      const record = isOne ? types.classes.named(typeName)?.record : undefined;
      if (!record || !target) return parameter;
      return {
        ...parameter,
        type: { kind: 'pointer', to: { kind: 'record', record, isConst: target.isConst } },
      };
    });
    this.manual = new Manual(facts, this.parameters);
    this.declarators = this.parameters.map(({ name }) => ({
      words: [],
      type: '',
      name: name !== undefined && isPlainName(name) ? name : undefined,
    }));
    this.#namer = new Namer(this.declarators.flatMap(({ name }) => name ?? []));
  }

  /** The positions of all the parameters. */
  get positions(): number[] {
    return [...this.parameters.keys()];
  }

  /** Whether there is such a parameter, and no rule has dealt with it. */
  isOpen(index: number): boolean {
    const declarator: DeclaratorDraft | undefined = this.declarators[index];
    return declarator?.type === '' && declarator.verbatim === undefined;
  }

  /** Whether a parameter is an integer that is free to be a length. */
  isOpenInteger(index: number): boolean {
    return this.isOpen(index) && isCountable(this.parameters[index].type);
  }

  /** Deals with a parameter. Its type is the header's, unless `declarator` gives another. */
  settle(index: number, declarator: Partial<DeclaratorDraft> = {}): void {
    const type = declarator.type ?? this.types.write(this.parameters[index].type);
    Object.assign(this.declarators[index], declarator, { type });
  }

  /** Applies a rule to each parameter that is still open. */
  forEachOpen(rule: (parameter: HeaderParameter, index: number) => void): void {
    this.parameters.forEach((parameter, index) => {
      const met = this.notes.obstacles.length;
      if (this.isOpen(index)) this.notes.attempt(() => rule(parameter, index));
      if (this.notes.obstacles.length > met) {
        this.declarators[index].verbatim = spell(parameter.type, parameter.name);
      }
    });
  }

  /** A parameter's name, which it is given if it has none. */
  nameOf(index: number, fallback = 'data'): string {
    return (this.declarators[index].name ??= this.#namer.claim(fallback));
  }

  /** How a comment refers to a parameter. */
  label(index: number): string {
    return this.declarators[index].name ?? `parameter ${index + 1}`;
  }

  /** Makes one parameter the length of another. That is a guess, unless the header states it. */
  tie(length: number, buffer: number, words: string[] = []): void {
    const name = this.nameOf(buffer);
    if (this.manual.of(buffer).array?.length !== length) {
      this.notes.guesses.push(`${this.label(length)} is the length of ${name}.`);
    }
    this.settle(length, { words, fixed: `length(${name})` });
  }
}
