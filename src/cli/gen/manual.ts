// Finds, in the documentation of one function, the sentences that are about each of its values.
import type { FunctionFacts, ValueFacts } from '../header/facts';
import type { HeaderParameter } from '../header/model';
import { sentencesOf } from './prose';

/** A paragraph that describes one value, which `ValueFacts.text` already has. */
const TAGGED = /^\s*(?:[@\\](?:param|returns?|retval|result|see|sa)\b|@\w+:|Returns?(?: value)?:)/;
const ABOUT_RESULT =
  /\b(?:return\w*|result\w*|new|newly|created|generated|allocated|caller|user)\b|^(?:it|this|you|free|use|call|must|the \w+ (?:must|should|is))\b/i;
const MAX_CHARACTERS = 20_000;

const NOTHING: ValueFacts = { text: '' };

/** The facts of what nothing documents. */
export const UNDOCUMENTED: FunctionFacts = {
  text: '',
  shared: '',
  result: NOTHING,
  parameters: [],
  introspected: false,
};

/** What is documented of a function or a callback. */
export class Manual {
  /** The sentences of its own comment, outside those of its parameters and its result. */
  readonly body: readonly string[];
  readonly #names: readonly (string | undefined)[];

  constructor(
    readonly facts: FunctionFacts,
    parameters: readonly HeaderParameter[],
  ) {
    this.#names = parameters.map(({ name }) => name);
    this.body = facts.text
      .slice(0, MAX_CHARACTERS)
      .split(/\n(?=[ \t]*(?:\n|[@\\]\w\w|@\w+:|Returns?:))/)
      .filter((paragraph) => !TAGGED.test(paragraph))
      .flatMap(sentencesOf);
  }

  /** Whether it describes the parameters, and so is more than a title. */
  get isThorough(): boolean {
    return this.body.length > 0 && this.facts.parameters.some(({ text }) => text !== '');
  }

  /** The stated facts of a parameter, or without an index those of the result. */
  of(index?: number): ValueFacts {
    return index === undefined ? this.facts.result : (this.facts.parameters[index] ?? NOTHING);
  }

  /** The sentences that describe only that value. */
  own(index?: number): string[] {
    return sentencesOf(this.of(index).text.slice(0, MAX_CHARACTERS));
  }

  /** Those, and the others that name the parameter. */
  about(index: number): string[] {
    return [...this.own(index), ...this.body.filter((each) => this.names(each, index))];
  }

  /** The sentences about what a function gives, leaving out those that name one of its `inputs`. */
  aboutGiven(index: number | undefined, inputs: readonly number[]): string[] {
    const general = this.body.filter(
      (each) =>
        (index !== undefined && this.names(each, index)) ||
        (ABOUT_RESULT.test(each) && !inputs.some((at) => this.#isSubject(each, at))),
    );
    return [...this.own(index), ...general];
  }

  /** Whether a sentence has a parameter's name in it. */
  names(sentence: string, index: number): boolean {
    const name = this.#names[index];
    return (
      name !== undefined && !/^(?:a|in|to)$/.test(name) && sentence.split(/\W+/).includes(name)
    );
  }

  #isSubject(sentence: string, index: number): boolean {
    const [opening] = sentence.split(/\b(?:must|should|is|are|will|needs?|has)\b/);
    return !/return|result/i.test(opening) && this.names(opening, index);
  }
}
