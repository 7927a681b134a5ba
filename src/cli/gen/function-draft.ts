import type { Attribute, HeaderFunction } from '../header/model';
import type { DeclaratorDraft } from './draft';
import type { HandleType } from './handle-type';
import { SignatureDraft } from './signature';
import type { TypeTable } from './type-table';

/** A function, while rules give its result and its parameters their words. */
export class FunctionDraft extends SignatureDraft {
  readonly result: DeclaratorDraft;
  /** The words of its name, without the library's prefix. */
  readonly words: readonly string[];
  /** The position of the first handle, preferring the library's own to a `FILE *`; or -1. */
  readonly receiver: number;
  /** The class of the handle that it gives, if it gives one. */
  gives: HandleType | undefined;
  /** That handle is taken to be new, and ours. */
  creates = false;

  constructor(
    readonly source: HeaderFunction,
    types: TypeTable,
  ) {
    super(source.signature, types);
    this.result = { words: [], type: '', name: source.symbol };
    this.words = types.subject.wordsOf(source.name);
    const handles = this.parameters.map(({ type }) => types.classes.handleOf(type));
    const own = handles.findIndex((each) => each?.isOwn);
    this.receiver = own >= 0 ? own : handles.findIndex(Boolean);
  }

  /** The class of a parameter. Only the receiver's can be a variant, which the name tells. */
  handleAt(index: number): HandleType | undefined {
    const { classes } = this.types;
    const handle = classes.handleOf(this.parameters[index]?.type);
    return handle && index === this.receiver ? classes.variantIn(handle, this.source) : handle;
  }

  /** The function's attributes of one name. */
  attributes(name: string): Attribute[] {
    return this.source.attributes.filter((attribute) => attribute.name === name);
  }

  /** Leaves an ownership word to the module's owner. */
  ask(declarator: DeclaratorDraft, trial: string, question: string): void {
    declarator.trial = trial;
    this.notes.ownership.push(question);
  }
}
