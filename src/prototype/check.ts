// From the text of a function's prototype to its plan.

import type { Source } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { namedAs, pointeeOf, pointsToConst } from './declared';
import { checkArgument, checkFixed, pointsToBuffer } from './inputs';
import { checkKey } from './keys';
import { checkOnSuccess } from './moves';
import type { Namespace } from './namespace';
import { Outputs } from './outputs';
import { parseDeclarator, parsePrototype, refuseFallback } from './parse';
import type { Parameter, Plan, Role } from './plan';
import { positionsOf, type Position } from './position';
import { checkRelations } from './relations';
import { mistake } from './source';
import { isErrorObject } from './verdicts';
import { MAX_PARAMETERS, type Prototype } from './syntax';
import { caretAt, DIRECTIONS, oneWord } from './words';

/** Whether a handle of the namespace's own class is the receiver, or an argument like any other. */
export type Purpose = 'method' | 'function';

/** Parses and checks the prototype of a function that JavaScript calls. */
export function checkPrototype(
  source: Source,
  namespace: Namespace,
  purpose: Purpose,
  prototype = parsePrototype(source, namespace),
): Plan {
  return checkParsed(prototype, namespace, purpose);
}

/** The plan of a `callable()`. The function pointer is one more parameter, which `this` fills. */
export function checkCallable(name: string, text: string, namespace: Namespace): Plan {
  const label = `callable ${name}`;
  const { result, parameters, variadicFrom } = parsePrototype({ label, text }, namespace, true);
  if (parameters.length === MAX_PARAMETERS)
    throw mistake(result, `a callable has at most ${MAX_PARAMETERS - 1} parameters`);
  const callee = parseDeclarator({ label, text: name }, namespace);
  const prototype = {
    result: { ...result, name },
    parameters: [...parameters, callee],
    variadicFrom,
    viaPointer: false,
  };
  return checkParsed(prototype, namespace, 'function', true);
}

function checkParsed(
  prototype: Prototype,
  namespace: Namespace,
  purpose: Purpose,
  endsInCallee = false,
): Plan {
  const positions = positionsOf(prototype, namespace);
  const result = positions.at(-1)!;
  positions.forEach(refuseMisplacedError);
  const outputs = new Outputs();
  outputs.checkResult(result);
  const unkeyed = positions.slice(0, -1).map((position) => checkParameter(position, outputs));

  const inputs: number[] = [];
  let receiver: number | undefined;
  unkeyed.forEach(({ role }, index) => {
    if (role.kind !== 'argument' || (endsInCallee && index === unkeyed.length - 1)) return;
    const ownHandle = role.type.kind === 'handle' && role.type.use.name === namespace.classNames[0];
    if (ownHandle && purpose === 'method' && receiver === undefined) receiver = index;
    else inputs.push(index);
  });
  const parameters = unkeyed.map((parameter, index) => ({
    ...parameter,
    ...checkKey(positions[index], parameter, receiver !== undefined),
  }));

  const plan: Plan = {
    source: result.declarator.source,
    endsInCallee,
    symbol: result.declarator.name!,
    viaPointer: prototype.viaPointer,
    result: result.type,
    parameters,
    variadicFrom: prototype.variadicFrom,
    receiver,
    inputs,
    outputs: outputs.shown,
    message: outputs.message,
    verdicts: outputs.verdicts,
    setOnSuccess: checkOnSuccess(
      { verdicts: outputs.verdicts, errno: result.says('errno') },
      positions,
    ),
    errno: result.says('errno'),
    async: result.says('async'),
    reentrant: result.says('reentrant'),
    threadsafe: result.says('threadsafe'),
    optional: result.says('optional'),
  };
  checkJudgedHandles(plan, positions);
  checkRelations(plan, positions);
  return plan;
}

/** An error object anywhere but in its two places would be neither judged nor freed. */
function refuseMisplacedError(position: Position): void {
  const { declarator, isResult } = position;
  if (declarator.fixed !== undefined && !isResult && !position.says('out')) return;
  let type: CType | undefined = position.type;
  let depth = 0;
  for (; type !== undefined && !isErrorObject(type); type = pointeeOf(type)) depth++;
  if (type === undefined || (isResult ? depth === 0 : depth === 1 && position.says('out'))) return;
  const { name } = namedAs(type, 'status')!;
  const wanted = isResult ? name : `out ${name} *`;
  throw mistake(declarator, `C gives an error object, so write '${wanted}'`);
}

/** A handle that tells a failure does so by being NULL, which not every class can be. */
function checkJudgedHandles({ outputs, verdicts, errno }: Plan, positions: readonly Position[]) {
  for (const { source, type } of outputs) {
    if (type.kind !== 'handle' || type.use.stars > 0) continue;
    const { declarator, namespace, isResult } = positions[source];
    const tells =
      verdicts.length === 0 ? errno && isResult : verdicts.some((each) => each.source === source);
    if (tells) namespace.useClass(declarator, { ...type.use, nullable: true });
  }
}

function checkParameter(position: Position, outputs: Outputs): Omit<Parameter, 'key'> {
  const { declarator, type } = position;
  const { name, fixed } = declarator;
  const direction = oneWord(declarator, DIRECTIONS);
  if (direction !== undefined && pointeeOf(type) === undefined) {
    throw mistake(caretAt(declarator, direction), `'${direction}' needs a pointer`);
  }
  if (direction !== undefined && direction !== 'in' && pointsToConst(type)) {
    const problem = `C cannot write through a pointer to const, so it is not '${direction}'`;
    throw mistake(caretAt(declarator, direction), problem);
  }
  let role: Role;
  if (fixed?.kind === 'message') role = outputs.checkMessage(position, fixed);
  else if (direction === 'out' && (!fixed || fixed.kind === 'length'))
    role = outputs.checkOut(position);
  else if (fixed) role = checkFixed(position, fixed, direction, outputs);
  else role = checkArgument(position, direction, outputs);
  if (role.kind !== 'argument') refuseFallback(declarator);
  const isScalar =
    role.kind === 'argument'
      ? role.type.kind === 'number' || role.type.kind === 'handle'
      : 'scalar' in role && !(role.kind === 'length' && role.ofEach);
  const indirect =
    role.kind === 'out' || (isScalar ? direction !== undefined : pointsToBuffer(position));
  return { name, type, role, indirect };
}
