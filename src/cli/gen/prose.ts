// What the English of a documentation comment says. Each test looks at one sentence, and errs
// towards doubt: a false alarm costs a question, and a false assurance a crash.

/** Any of some alternatives, as whole words. */
function anyOf(...alternatives: string[]): RegExp {
  return new RegExp(String.raw`\b(?:${alternatives.join('|')})(?![a-z])`, 'i');
}

/** At most `count` words, and the spaces around them. */
function gap(count: number): string {
  return String.raw`(?: [^ ]+){0,${count}}? `;
}

const NOT = String.raw`(?:not|never|cannot|no need|\w+n't)`;
const CALLER = '(?:the )?(?:caller|user|application|client|you)';
const RELEASE =
  String.raw`(?:\w*free(?:d|'e?d|ing)?|\w*(?:releas|dispos|delet|clos|deallocat)(?:e|ed|ing)|` +
  String.raw`\w*destroy(?:ed|ing)?|\w*unref\w*)`;
const GONE = "(?:freed|free'd|destroyed|deallocated|consumed|released|disposed|deleted|closed)";

const OURS = anyOf(
  `(?:must|should|needs? to|has to|have to|responsib\\w+|up to ${CALLER}|remember to)${gap(7)}${RELEASE}`,
  `${RELEASE}${gap(4)}(?:with|using|via|by calling) \\w+_\\w+`,
  `(?:use|call) \\w+ to ${RELEASE}`,
  `${CALLER} (?:owns|takes ownership|assumes ownership)`,
  `owned by ${CALLER}`,
  'new reference',
  'newly[- ]allocated',
);
const NOT_OURS = anyOf(
  `${NOT}(?! forget)${gap(5)}${RELEASE}`,
  `(?:owned|managed) by (?!${CALLER})\\w+`,
  '(?:retains?|keeps?) (?:the )?ownership',
  `ownership${gap(6)}(?:remains|stays|is not)`,
  'static(?:ally)?(?! analy)',
  'internal (?:pointer|buffer|storage|string|data|memory)',
  'borrowed',
  'belongs to',
  `${GONE} automatically`,
  `automatically ${GONE}`,
  `${NOT}${gap(2)}increment\\w*`,
);
const LIMITED = anyOf('valid (?:only )?(?:until|as long as|while|for the life\\w*)');
const UNTIL_NEXT = anyOf(`(?:until|by|on)${gap(2)}(?:next|subsequent|another)${gap(2)}calls?`);

const HANDS_OVER = anyOf(
  '(?:takes?|assumes?|taking) (?:over )?(?:the )?ownership',
  `ownership${gap(7)}(?:transferr?ed|passe[sd]|pass to|taken)`,
  'takes (?:the )?responsibility',
  'steals?|stolen|adopts',
);
const MAY_END = anyOf(
  `(?:is|are|be|gets?|and)(?: also| then| automatically| always)? ${GONE}`,
  'frees?|destroys?|deallocates?|consumes|releases?|disposes?',
  'no longer (?:be )?(?:valid|used|usable)',
  `${NOT} be (?:used|valid|accessed) (?:again|after\\w*|any ?more)`,
  '(?:becomes?|is) invalid(?:ated)? after',
  'decre(?:ments?|ases?) (?:the |its )?ref\\w*',
  'ownership',
);
const FOREIGN_MEMORY = anyOf(
  `(?:allocated|obtained|returned) (?:by|with|from|using|via) (?!${CALLER})\\w*(?:alloc|dup|new)\\w*`,
  "\\w*alloc'?ed",
  `owned by (?!${CALLER})\\w+`,
  'ownership',
  `(?:is|are|will be|gets?)(?: also| then| automatically)? (?:freed|free'd|deallocated|reallocated)`,
);
const RETAINS = anyOf(
  `(?:must|should|needs? to|has to)${gap(2)}(?:remain|stay|be kept|persist|outlive|continue to exist)`,
  'outlives?',
  `(?:${NOT}|no|without)${gap(2)}(?:cop(?:y|ied|ying)|duplicated?)`,
  '(?:keeps?|stores?|holds?|retains?|saves?) (?:a|the|this) (?:pointer|reference|address)',
  '(?:is|are) (?:only |just )?(?:referenced|retained)',
  '(?:valid|alive|available|accessible) (?:for the|until|as long|throughout|while)',
  `${NOT}${gap(3)}${RELEASE}${gap(4)}(?:until|before|while|as long)`,
  'lifetime',
);
const COPIES = anyOf(
  'copied|copies|(?:makes?|takes?|keeps?|stores?) (?:a|its own) copy|duplicated',
);
const NEGATION = anyOf(NOT, 'no', 'without');
const DESTROYS_DATA = anyOf(
  `(?:delet|remov|destroy|eras|drop|unlink)\\w*${gap(8)}(?:disk|file ?system|repository|database|server|storage)`,
  'permanent(?:ly)?',
  `(?:delete|remove)s? an existing`,
  `${NOT}${gap(3)}(?:freed?|deallocated?) (?:the )?(?:object|handle)`,
);
const MAY_BE_NULL = anyOf(
  '(?:may|can|could) (?:also )?be (?:set to |a )?null',
  'or null',
  'null (?:for|to|if|means|is (?:allowed|ok))',
  'pass null',
  '(?:if|is) (?:not |non-?)null',
);
const MANY = anyOf(
  'arrays?|vectors?|lists?|tables?|buffers?|matrix|elements|entries|values|at least|each',
  '(?:two|three|four|\\d+)[- ](?!if|on|for|to|or|and|when|means|otherwise|bit)[a-z]+',
);
const OTHER_UNIT = anyOf('bits|frames|samples|pixels|per channel|pairs|words|blocks|rows|sectors');
const ARITHMETIC = /\bpadding\b|\btimes\b|\btwice\b|\w ?\+ ?\w|\w \* \w|\w\*\w/i;
const CAPACITY = anyOf(
  '(?:on|upon|as) (?:entry|input)',
  'in/out|input/output',
  'initially|before (?:the )?call\\w*',
  `(?:size|length|capacity) of${gap(3)}buffer`,
  'buffer (?:size|length|capacity)',
  'holds the (?:max\\w* )?(?:size|length)',
);
const WRITTEN = anyOf(
  'out(?:put)?(?! of)|receives?|returned|filled|stored?|written|will (?:be set|contain|hold|point)',
  'is set to|on (?:return|exit|success)',
);
const TERMINATED = anyOf(
  '(?:null?|zero|0)[- ]?(?:terminated|ended)',
  'terminated (?:by|with)',
  `end of the (?:array|list) is \\w+ by a null`,
);
const UNTERMINATED = anyOf(`${NOT}${gap(3)}(?:null?|zero|0)?[- ]?terminated`, 'binary');

/** The sentences of a text, without the marks of Doxygen and Markdown. */
export function sentencesOf(text: string): string[] {
  return text
    .split(/\n\s*\n|(?<=[.;!])\s+/)
    .map((sentence) =>
      sentence
        .replace(/[\\@](?:[abcep]|ref|em)\s|<\/?\w+>|\(\)|\*\*|[`"#%[\]]/g, '')
        .replace(/\s+/g, ' ')
        .trim(),
    )
    .filter((sentence) => sentence !== '');
}

/** The caller must free what the sentence is about. */
export function saysOurs(sentence: string): boolean {
  const found = OURS.exec(sentence);
  if (!found || NOT_OURS.test(sentence)) return false;
  // Whatever its verb, a clause that denies something is no evidence.
  const clause = sentence
    .slice(0, found.index)
    .split(/[,:(]|\b(?:and|but|so)\b/)
    .at(-1)!;
  return !NEGATION.test(clause.replace(/(?:not|n't) forget|no longer|not null/gi, ''));
}

/** The caller must not free it. */
export function saysNotOurs(sentence: string): boolean {
  return NOT_OURS.test(sentence) || (LIMITED.test(sentence) && !OURS.test(sentence));
}

/** It lasts only until the next call. */
export function saysUntilNextCall(sentence: string): boolean {
  return UNTIL_NEXT.test(sentence);
}

/** C takes it over, in so many words. */
export function saysHandedOver(sentence: string): boolean {
  return HANDS_OVER.test(sentence) && !NEGATION.test(sentence) && !OURS.test(sentence);
}

/** C may free it or take it over. */
export function hintsAtEnd(sentence: string): boolean {
  return (MAY_END.test(sentence) && !OURS.test(sentence)) || HANDS_OVER.test(sentence);
}

/** It cannot be used once the call has returned. */
export function saysInvalidAfter(sentence: string): boolean {
  return (
    /\bno longer (?:be )?(?:valid|used|usable)\b/i.test(sentence) && /\bafter\b/i.test(sentence)
  );
}

/** The memory must come from an allocator, or passes to C. */
export function hintsAtForeignMemory(sentence: string): boolean {
  return FOREIGN_MEMORY.test(sentence) || HANDS_OVER.test(sentence);
}

/** C goes on using it after the call. */
export function saysRetained(sentence: string): boolean {
  return RETAINS.test(sentence);
}

/** The function sets something up, which may go on using its arguments. */
export function opensWithSetUp(sentence: string): boolean {
  return /^(?:@brief |\\brief )?(?:initiali[sz]e|set|start|begin|attach|register|associate|install)s?\b/i.test(
    sentence,
  );
}

/** C makes a copy of it. */
export function saysCopied(sentence: string): boolean {
  return COPIES.test(sentence) && !NEGATION.test(sentence);
}

/** The function destroys something that outlasts the process, or leaves the object in memory. */
export function deniesDestructor(sentence: string): boolean {
  return DESTROYS_DATA.test(sentence);
}

export function saysNullable(sentence: string): boolean {
  return (
    MAY_BE_NULL.test(sentence) && !/\b(?:not|never|cannot) be null|null[- ]term/i.test(sentence)
  );
}

/** It may be more than one value. */
export function hintsAtMany(sentence: string): boolean {
  return MANY.test(sentence.replace(/\b(?:size|length|number|count) of\b.*/i, ''));
}

/** A length counts something other than a buffer's elements, or is not all that the buffer needs. */
export function hintsAtOtherMeasure(sentence: string): boolean {
  if (/\b(?:each|per|single) /i.test(sentence)) return true;
  return ARITHMETIC.test(sentence) || (OTHER_UNIT.test(sentence) && !/\bbytes\b/i.test(sentence));
}

/** A buffer needs more room than its length says. */
export function hintsAtExtraRoom(sentence: string): boolean {
  return ARITHMETIC.test(sentence);
}

/** C reads a buffer's capacity through this pointer. */
export function saysCapacity(sentence: string): boolean {
  return CAPACITY.test(sentence);
}

/** C writes a result through this pointer. */
export function saysWritten(sentence: string): boolean {
  return WRITTEN.test(sentence) && !CAPACITY.test(sentence) && !/\bupdated\b/i.test(sentence);
}

/** It ends at a NUL or a NULL. */
export function saysTerminated(sentence: string): boolean {
  return TERMINATED.test(sentence) && !UNTERMINATED.test(sentence);
}

/** It need not end at a NUL. */
export function saysUnterminated(sentence: string): boolean {
  return UNTERMINATED.test(sentence);
}

/** Which results of a function are good. */
export type Success = 'zero' | 'one' | 'nonzero' | 'nonnegative';

const WORKED = String.raw`,? (?:on|for|upon|in case of|if|when|indicates|means)${gap(3)}(?:succe\w+|ok)\b`;
const FAILED = /\b(?:errors?|fail\w*|otherwise)\b|\w(?:error|_err)/i;
const NEGATIVE_FAILS =
  /(?:negative|< ?0|-1|less than (?:0|zero))(?: [^ ]+){0,5}? \w*(?:error|fail)/i;

/** What the description of an integer result says of success, if it speaks of nothing else. */
export function successIn(text: string): Success | undefined {
  const plain = sentencesOf(text).join(' ');
  const says = (value: string): boolean =>
    new RegExp(`(?<![-\\w]|[>=] |non )(?:${value})${WORKED}`, 'i').test(plain);
  if (!FAILED.test(plain)) return undefined;
  const hasPositive = /(?<![-\w.])[1-9]\d*\b|positive|> ?=? ?0|number of|\btrue\b/i.test(plain);
  const isZero =
    says('0|zero') || /^(?:0|zero)(?:, [A-Z_]+)*,? or (?:an? )?(?:error|-1)/i.test(plain);
  if (isZero && !hasPositive && !/[>=]0/.test(plain)) return 'zero';
  if (says('1') && !/(?<![-\w.])[2-9]/.test(plain)) return 'one';
  if (says('true|non-?zero') && !/-1|negative/.test(plain)) return 'nonzero';
  return NEGATIVE_FAILS.test(plain) ? 'nonnegative' : undefined;
}

/** A failure sets `errno`. */
export function saysErrno(sentence: string): boolean {
  return /\berrno (?:is|will be) set|\bsets? errno|\berrno set\b/i.test(sentence);
}
