// The answers of `--answer`, each of which settles every question of one kind.
import { Failure } from '../failure';
import { matches } from './names';

const MIN_SETTLED = 8;
const MAX_SUGGESTED = 6;

const FATES = /^(?:kept|kept latest|parent|consumed|consumed always|nothing)$/;
const NAME = /^[A-Za-z_]\w*$/;

/** For each kind of question: the answers that it takes, and how to say so. */
const TOPICS = {
  result: [/^(?:owned|borrowed|static|view)$/, 'owned, borrowed, static or view'],
  out: [/^(?:owned|borrowed|static)$/, 'owned, borrowed or static'],
  takes: [FATES, 'kept, kept latest, parent, consumed, consumed always or nothing'],
  frees: [/^(?:consumed|consumed always|nothing)$/, 'consumed, consumed always or nothing'],
  pointer: [/^(?:in|out|inout|out owned|nothing)$/, 'in, out, inout, out owned or nothing'],
  size: [
    /^[\w(][\w +*/()-]*$/,
    'a number, a constant, a parameter, arithmetic on them, or nothing',
  ],
  status: [/^(?:-?\d+|[A-Za-z_]\w*)$/, 'a number, a constant, nonzero, nonnegative or none'],
  message: [NAME, "a function's name"],
  free: [NAME, "a function's name"],
  close: [NAME, "a function's name"],
} as const;

/** A kind of question. */
export type Topic = keyof typeof TOPICS;

/** What a question is about: a type's name, or for `size` and `pointer` a parameter's. */
export interface Asked {
  readonly topic: Topic;
  readonly subject: string;
}

/** One `--answer TOPIC[:SUBJECT[:FUNCTIONS]]=VALUE`. */
export interface Answer extends Asked {
  readonly functions: string;
  readonly value: string;
  readonly written: string;
}

/** The answers that were given. Of several that fit a question, the last holds. */
export class Answers {
  readonly all: readonly Answer[];
  readonly #used = new Set<Answer>();

  constructor(written: readonly string[]) {
    this.all = written.map(parseAnswer);
  }

  /** The answer to a question about a function, or about the whole library. */
  to(asked: Asked, functionName = ''): Answer | undefined {
    const fitting = this.#fitting(asked, functionName);
    for (const each of fitting) this.#used.add(each);
    return fitting.at(-1);
  }

  #fitting({ topic, subject }: Asked, functionName: string): Answer[] {
    return this.all.filter(
      (each) =>
        each.topic === topic &&
        matches(each.subject, subject) &&
        matches(each.functions, functionName),
    );
  }

  /** Whether the bytes that a function returns are to be a view. That is no blank, so other answers stay unused. */
  wantsView(functionName: string): boolean {
    const asked = { topic: 'result', subject: 'memory' } as const;
    return (
      this.#fitting(asked, functionName).at(-1)?.value === 'view' && !!this.to(asked, functionName)
    );
  }

  /** An answer that nothing asked for has a mistake in it. */
  refuseUnused(): void {
    const unused = this.all.find((each) => !this.#used.has(each));
    if (unused) throw refusal(unused, 'it fits no question');
  }
}

/** The error for an answer that cannot be used. */
export function refusal({ written }: Pick<Answer, 'written'>, why: string): Failure {
  return new Failure(`--answer ${written}: ${why}.`);
}

function isTopic(name: string): name is Topic {
  return Object.hasOwn(TOPICS, name);
}

function parseAnswer(written: string): Answer {
  const [, key, value] = /^([^=]*)=(.*)$/s.exec(written) ?? [];
  const [topic, subject, functions, ...excess] = key?.split(':') ?? [];
  if (key === undefined || excess.length > 0) {
    throw refusal({ written }, 'write TOPIC[:SUBJECT[:FUNCTIONS]]=VALUE, such as out=owned');
  }
  if (!isTopic(topic)) {
    throw refusal({ written }, `the topic must be one of ${Object.keys(TOPICS).join(', ')}`);
  }
  const [pattern, described] = TOPICS[topic];
  if (!pattern.test(value)) throw refusal({ written }, `the value must be ${described}`);
  return { topic, subject: subject || '*', functions: functions || '*', value, written };
}

/** The key of the `--answer` for a question. Handles that come through parameters follow one rule. */
export function ruleKeyOf({ topic, subject }: Asked): string {
  return topic === 'out' && !/^(?:char|memory)$/.test(subject) ? topic : `${topic}:${subject}`;
}

/** The answers that would settle the most, as lines of the summary. */
export function suggestAnswers(
  questions: readonly (readonly Asked[])[],
  statuses: ReadonlyMap<string, number>,
): string[] {
  const counts = new Map([...statuses].map(([type, count]) => [`status:${type}`, count]));
  for (const asked of questions) {
    const keys = asked.flatMap((each) => (each.subject ? ruleKeyOf(each) : []));
    for (const key of new Set(keys)) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const lines = [...counts]
    .filter(([, count]) => count >= MIN_SETTLED)
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_SUGGESTED)
    .map(([key, count]) => `  --answer ${key}=... is about ${count} functions`);
  return lines.length > 0 ? ['If the manual has one rule for them all:', ...lines] : [];
}
