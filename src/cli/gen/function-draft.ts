import type { Attribute, HeaderFunction } from '../header/model';
import { BLANK, type Blank, type DeclaratorDraft } from './draft';
import { lineageOf, restOf, type HandleType } from './handle-type';
import { isUnmeasured } from './lengths';
import { isConstantString } from './plain-data';
import { SignatureDraft } from './signature';
import type { TypeTable } from './type-table';
import { COPIES, INITIALIZES } from './vocabulary';

/** A handle that a function gives. */
export interface Given {
  readonly handle: HandleType;
  readonly declarator: DeclaratorDraft;
  /** Undefined while it is a question. */
  readonly ownership: string | undefined;
}

/** A function, while rules give its result and its parameters their words. */
export class FunctionDraft extends SignatureDraft {
  readonly result: DeclaratorDraft;
  /** The words of its name, without the library's prefix. */
  readonly words: readonly string[];
  /** The position of the first handle, preferring the library's own to a `FILE *`; or -1. */
  receiver = -1;
  /** The handles that it gives, but for an error object. */
  readonly given: Given[] = [];
  /** The classes of the others: error objects, and handles that it replaces. */
  readonly alsoGives: HandleType[] = [];
  /** Its result is a view of its receiver's memory. */
  givesView = false;

  constructor(
    readonly source: HeaderFunction,
    types: TypeTable,
  ) {
    super(source.signature, types.subject.header.facts.ofFunction(source), types);
    this.result = { words: [], type: '', name: source.symbol };
    this.words = types.subject.wordsOf(source.name);
    this.findReceiver();
  }

  /** The class of the first handle that it gives. */
  get gives(): HandleType | undefined {
    return this.given.at(0)?.handle;
  }

  /** It gives a handle that is ours. */
  get creates(): boolean {
    return this.given.some(({ ownership }) => ownership === 'owned');
  }

  /** It sets up a new struct as a part of its receiver. */
  get links(): boolean {
    return this.gives?.linkedBy?.includes(this.source) ?? false;
  }

  /** The positions of the handles that it is given. */
  get handles(): number[] {
    return this.positions.filter((index) => this.handleAt(index));
  }

  /** Its class: the one that it makes, if it names that or takes no other; otherwise its receiver's. */
  get owner(): HandleType | undefined {
    const { gives } = this;
    const receiver = this.handleAt(this.receiver);
    if (this.source.isInTable) return this.handleAt(0);
    if (!gives || !receiver) return gives ?? receiver;
    if (this.links)
      return gives.linkedBy!.length === 1 || INITIALIZES.occursIn(this.words) ? gives : receiver;
    const { named } = restOf(this.source, gives, this.types.subject);
    const isAboutReceiver = COPIES.occursIn(this.words);
    const takesItsOwn = this.handles.some((index) =>
      lineageOf(gives).includes(this.handleAt(index)!),
    );
    return this.creates && named && !takesItsOwn && !isAboutReceiver ? gives : receiver;
  }

  /** Chooses the receiver among the handles that go in. */
  findReceiver(): void {
    const { handles } = this;
    this.receiver = handles.find((index) => this.handleAt(index)!.isOwn) ?? handles.at(0) ?? -1;
  }

  /** The class of a handle that goes in. Only the receiver's can be a variant, which the name tells. */
  handleAt(index: number): HandleType | undefined {
    const { classes } = this.types;
    if (this.declarators[index]?.words.includes('out')) return undefined;
    const handle = classes.handleOf(this.parameters[index]?.type);
    return handle && index === this.receiver ? classes.variantIn(handle, this.source) : handle;
  }

  /** The function's attributes of one name. */
  attributes(name: string): Attribute[] {
    return this.source.attributes.filter((attribute) => attribute.name === name);
  }

  /**
   * Asks for a declarator's leading word, and returns it if `--answer` has it. `trial` is a word with
   * which the rest can be checked meanwhile. An answer for many may be one that never `fits` here.
   */
  ask(
    declarator: DeclaratorDraft,
    trial: string,
    blank: Blank,
    fits?: (answer: string) => boolean,
  ): string | undefined {
    const answer = this.#answerTo(blank, fits);
    if (answer === undefined) declarator.trial = trial;
    else if (answer !== 'nothing') declarator.words.unshift(...answer.split(' '));
    return answer;
  }

  /** Deals with a pointer by asking how many elements it must have. */
  askSize(index: number, hint = ''): void {
    const lacks = isUnmeasured(this, index) ? 'size' : undefined;
    const subject = this.nameOf(index);
    // The answer may be a parameter that has no name.
    if (this.isOpenInteger(index + 1)) this.nameOf(index + 1, 'n');
    const question =
      `How many elements must ${subject} have? For ${BLANK} write a number, a constant ` +
      `or a parameter.${hint}`;
    const isString = isConstantString(this.parameters[index].type);
    const size = this.#answerTo(
      { topic: 'size', subject, question, lacks },
      (answer) => answer !== 'nothing' || isString,
    );
    this.settle(index, size === 'nothing' ? {} : { size: size ?? BLANK });
  }

  #answerTo(blank: Blank, fits = (_answer: string) => true): string | undefined {
    const answer = this.types.answers.to(blank, this.source.name)?.value;
    if (answer !== undefined && fits(answer)) return answer;
    this.notes.blanks.push(blank);
    return undefined;
  }
}
