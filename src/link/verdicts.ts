// How native code tells that a call has failed.

import { contentOf, isNullable, numberOf } from '../ctype/queries';
import { codeOf } from '../ctype/scalars';
import type { Declarer } from '../library/declarer';
import type { Plan } from '../prototype/plan';
import type { Signature } from '../ctype/signature';
import type * as wire from '../wire/plan';
import { classIdOf } from './classes';
import { describeHelper } from './functions';

type Judged = Signature & Pick<Plan, 'verdicts' | 'errno' | 'outputs'>;

export function describeVerdicts(
  { parameters, result, verdicts, errno, outputs }: Judged,
  declarer: Declarer,
): wire.Verdict[] {
  const last = parameters.length;
  const outputAt = (source: number) => outputs.find((output) => output.source === source)?.type;
  const about = (source: number, test: wire.Test): wire.Verdict => {
    const output = outputAt(source);
    const number = numberOf(source === last ? result : contentOf(parameters[source].type));
    return {
      source,
      test,
      scalar: number ? codeOf(number.scalar) : 'void',
      handleClass: output?.kind === 'handle' ? classIdOf(output.use, declarer) : undefined,
      ranges: [],
      predicate: undefined,
      message: [],
    };
  };
  const described = verdicts.map(({ source, test, message }): wire.Verdict => {
    const ofPointer = errno && source === last ? 'invalidOrMinusOne' : 'invalid';
    const ranges = 'ranges' in test ? test.ranges : [];
    return {
      ...about(source, test.kind === 'pointer' ? ofPointer : test.kind),
      ranges: ranges.map(([least, greatest]) => ({ least, distance: greatest - least })),
      predicate: 'predicate' in test ? describeHelper(test.predicate, declarer) : undefined,
      message: message.map((step) => describeHelper(step, declarer)),
    };
  });
  if (errno && !verdicts.some(({ source }) => source === last)) {
    const output = outputAt(last);
    const ofPointer = output && isNullable(output) ? 'invalidWithErrno' : 'invalidOrMinusOne';
    described.unshift(about(last, result.kind === 'number' ? 'minusOne' : ofPointer));
  }
  return described;
}
