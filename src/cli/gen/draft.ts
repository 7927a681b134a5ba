// A declaration in the making, and what had to be guessed or asked on the way.
import { VOID } from '../../ctype/queries';
import type { CType } from '../../ctype/type';
import type { Named } from '../../prototype/declared';
import type { Definition } from '../../prototype/named';
import type { Asked } from './answers';
import { Obstacle } from './obstacles';

/** Stands where a person has to write something. */
export const BLANK = '???';

/** A question that one word answers. */
export interface Blank extends Asked {
  readonly question: string;
  /** The key of another `--answer` that would settle it, such as `close:zip_t`. */
  readonly settles?: string | undefined;
  /** What the true answer may need besides, so that the summary promises no more than a word can do. */
  readonly lacks?: Lack | undefined;
}

/** A destructor for the class, a size that no parameter gives, or a named type for the memory. */
export type Lack = 'destructor' | 'size' | 'definition';

/** The doubts about one declaration. */
export class Notes {
  readonly guesses: string[] = [];
  readonly blanks: Blank[] = [];
  readonly obstacles: Obstacle[] = [];

  /** All that keeps the declaration inactive. */
  get questions(): string[] {
    return [
      ...this.obstacles.map(({ message }) => message),
      ...this.blanks.map(({ question }) => question),
    ];
  }

  /** Runs a rule, and notes the obstacle that it meets. */
  attempt<Result>(rule: () => Result): Result | undefined {
    try {
      return rule();
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      this.obstacles.push(error);
      return undefined;
    }
  }
}

/** Stands for a definition that haft is to check before it gets an entry in `types`. */
export function onTrial(name: string, definition: Definition): CType {
  const typedef: Named = { name, target: VOID, definition };
  return { ...VOID, typedef };
}

/** A parameter or a result, as it will be written. */
export interface DeclaratorDraft {
  words: string[];
  /** Such as `const char *`. Empty until a rule has dealt with the declarator. */
  type: string;
  name: string | undefined;
  /** What goes in brackets, which then stand for the last star of `type`. */
  size?: string;
  fixed?: string | undefined;
  /** A word that could fill the blank, with which the rest can be checked. */
  trial?: string;
  /** It is the first of a variadic function's extra arguments. */
  isExtra?: boolean;
  /** The declarator as C spells it, for one that no rule could deal with. */
  verbatim?: string;
}

/** Adds a star to a type's text. */
export function pointerTo(type: string): string {
  return type.endsWith('*') ? `${type}*` : `${type} *`;
}

/** Writes a declarator; with `trial`, its blank is filled. */
export function writeDeclarator(declarator: DeclaratorDraft, trial = false): string {
  const { type, name = '', fixed } = declarator;
  const size = trial && declarator.size === BLANK ? '1' : declarator.size;
  if (declarator.verbatim !== undefined) return `${BLANK} ${declarator.verbatim}`;
  const blank = declarator.trial === undefined ? [] : [trial ? declarator.trial : BLANK];
  const base = size === undefined ? type : type.replace(/ ?\*$/, '');
  const declared = `${base}${base.endsWith('*') || name === '' ? '' : ' '}${name}`;
  const suffix =
    (size === undefined ? '' : `[${size}]`) + (fixed === undefined ? '' : ` = ${fixed}`);
  const lead = declarator.isExtra ? ['...'] : [];
  return [...lead, ...blank, ...declarator.words, declared + suffix].filter(Boolean).join(' ');
}

/** Writes a prototype, whose name is that of its result. */
export function writePrototype(
  result: DeclaratorDraft,
  parameters: readonly DeclaratorDraft[],
  trial = false,
): string {
  const list =
    parameters.map((declarator) => writeDeclarator(declarator, trial)).join(', ') || 'void';
  const head = writeDeclarator({ ...result, fixed: undefined }, trial);
  const tie = result.fixed === undefined ? '' : ` = ${result.fixed}`;
  return `${head}${result.name === undefined ? ' ' : ''}(${list})${tie}`;
}
