// What a callback returns, on its way to C.

import { evaluate } from '../ctype/formula';
import { holdsPointers, isFlat, VOID } from '../ctype/queries';
import { POINTER } from '../ctype/scalars';
import type { Answer, Callback as CallbackPlan } from '../ctype/signature';
import type { Formula, Of } from '../ctype/type';
import { haftError } from '../errors';
import { answersByPlan } from '../link/callbacks';
import { numberEncoder } from '../marshal/encoders';
import { wrongKind, type Subject } from '../marshal/numbers';
import type { Plan, Role } from '../prototype/plan';
import type { Maker, Stub } from './maker';

/** The plan by which native code takes what a callback returned, with every check of an argument. */
function answerPlan({ source, parameters, answers, told }: CallbackPlan): Plan {
  const roleAt = (position: number): Role => {
    const answer = answers.find((each) => each.position === position);
    const length = told.find((each) => each.position === position);
    if (length !== undefined) return { kind: 'length', ...length, ofEach: false };
    if (answer === undefined) return { kind: 'constant', scalar: POINTER, value: 0n };
    const { type, owned, latest } = answer;
    const isKept = holdsPointers(type) && !(owned && isFlat(type));
    return {
      kind: 'argument',
      type,
      consume: owned ? 'always' : undefined,
      keep: isKept ? (latest ? 'latest' : 'always') : undefined,
    };
  };
  return {
    source,
    symbol: '',
    result: VOID,
    parameters: Array.from({ length: parameters.length + 1 }, (_, i) => ({
      type: VOID,
      role: roleAt(i),
      indirect: false,
      key: false,
    })),
    inputs: answers.map(({ position }) => position),
    outputs: [],
    verdicts: [],
    // Giving C a handle does nothing to its object, so it matters not who is inside that.
    reentrant: true,
    threadsafe: true,
    access: { action: 'answer', offset: 0 },
  };
}

/** Writes what a callback returned: its result, then its `out` and `inout` parameters. */
export function resultWriter(
  plan: CallbackPlan,
  maker: Maker,
  subject: Subject,
): (returned: unknown) => void {
  const types = plan.answers.map(({ type }) => type as Of<'number'>);
  if (types.length === 0) return () => {};
  const returned = () => `${subject()} is a callback whose result`;
  const asTuple = (tuple: unknown): unknown[] => {
    if (Array.isArray(tuple)) return tuple;
    throw wrongKind(returned, `an array of ${types.length}`, tuple);
  };
  if (answersByPlan(plan)) {
    let give: Stub | undefined;
    return (value) => {
      give ??= maker.stub(subject(), answerPlan(plan));
      give(...(types.length === 1 ? [value] : types.map((_, i) => asTuple(value)[i])));
    };
  }
  const encoders = types.map((type, index) =>
    numberEncoder(
      type,
      index,
      types.length === 1 ? returned : () => `${returned()}, element ${index},`,
    ),
  );
  if (encoders.length === 1) {
    const [{ prepare, write }] = encoders;
    return prepare === undefined ? write : (value) => write(prepare(value, undefined));
  }
  return (value) => {
    const tuple = asTuple(value);
    const values = encoders.map(({ prepare }, i): unknown =>
      prepare ? prepare(tuple[i], undefined) : tuple[i],
    );
    encoders.forEach(({ write }, i) => write(values[i]));
  };
}

/**
 * Makes a function refuse to say that it has used more of a buffer than there is, which C would
 * believe. Undefined if the callback has no such count.
 */
export function countChecker(
  { answers, outputs }: CallbackPlan,
  subject: Subject,
): ((callback: Callback) => Callback) | undefined {
  if (answers.every(({ counts }) => counts === undefined)) return undefined;
  const indexOf = (position: number) => outputs.findIndex(({ source }) => source === position);
  const greatestOf = ({ position, formula }: NonNullable<Answer['counts']>, values: unknown[]) => {
    const given = values[indexOf(position)] as readonly unknown[] | null;
    const valueOf = (operand: Formula) =>
      operand.kind === 'parameter'
        ? (values[indexOf(operand.position)] as number)
        : (given?.length ?? 0);
    return evaluate(formula, (operand) => BigInt(valueOf(operand))) ?? 0n;
  };
  return (callback) =>
    (...values) => {
      const limits = answers.map(({ counts }) => counts && greatestOf(counts, values));
      const returned = callback(...values);
      if (answers.length > 1 && !Array.isArray(returned)) return returned;
      const given =
        answers.length === 1 ? [returned] : answers.map((_, i) => (returned as unknown[])[i]);
      limits.forEach((most, i) => {
        const { names } = answers[i].type as Of<'number'>;
        const count = names?.values.get(given[i] as string) ?? given[i];
        if (
          most === undefined ||
          (typeof count !== 'number' && typeof count !== 'bigint') ||
          count <= most
        )
          return;
        const { label } = outputs[indexOf(answers[i].counts!.position)];
        throw haftError(
          'ERR_HAFT_RANGE',
          `${subject()} is a callback that returned ${count}, but the length of ${label} allows at most ${most}`,
        );
      });
      return answers.length === 1 ? returned : given;
    };
}

export type Callback = (...values: unknown[]) => unknown;
