// The `symbols` of a library: the tables and the resolvers through which its functions are found.

import { makeStub } from '../call/stub';
import { isPointer, isString } from '../ctype/queries';
import { POINTER, SCALARS } from '../ctype/scalars';
import type { Source } from '../ctype/signature';
import type { CRecord, CType } from '../ctype/type';
import { haftError } from '../errors';
import type { Declarer, Directory } from '../library/declarer';
import { observed } from '../library/registry';
import { checkPrototype } from '../prototype/check';
import { namedAs, parameterType, pointeeOf } from '../prototype/declared';
import type { Namespace } from '../prototype/namespace';
import { parsePrototype } from '../prototype/parse';
import type { Plan } from '../prototype/plan';
import { mistake } from '../prototype/source';
import type { Declarator, Prototype } from '../prototype/syntax';
import { caretAt } from '../prototype/words';
import { madeUpPlan, onlyOutput } from './made-up';

const ADDRESS: CType = { kind: 'number', scalar: SCALARS.get('uint64_t')! };
/** What `haft check` is told that every address is, since it must not call the library. */
const PRETENDED = 1n;

const STEPS =
  "a step of 'symbols' either gives a pointer to a struct() of 'types', as its result or as 'out T **', " +
  "or takes a name, as 'const char *', and returns its address; fix every other parameter with '='";

/** The place where a step gives an address, and the table there unless the step is a resolver. */
interface Answer {
  readonly declarator: Declarator;
  readonly position: number;
  readonly table?: CRecord | undefined;
}

function tableBehind(type: CType | undefined): CRecord | undefined {
  const pointee = pointeeOf(type);
  return pointee?.kind === 'record' && !pointee.record.isUnion ? pointee.record : undefined;
}

function answerOf({ result, parameters }: Prototype, namespace: Namespace): Answer {
  const returned = namespace.typeOf(result);
  const last = { declarator: result, position: parameters.length, table: tableBehind(returned) };
  const open = parameters.filter(({ fixed }) => fixed === undefined);
  if (open.length === 0 && last.table !== undefined) return last;
  if (open.length !== 1) throw mistake(open[1] ?? result, STEPS);

  const [declarator] = open;
  const type = parameterType(declarator, namespace);
  if (isString(type) && pointeeOf(type)!.isConst && isPointer(returned))
    return { ...last, table: undefined };
  const table = declarator.words.has('out') ? tableBehind(pointeeOf(type)) : undefined;
  if (table === undefined) throw mistake(declarator, STEPS);
  return { declarator, position: parameters.indexOf(declarator), table };
}

/** The plan of a step, whose only output is the address. */
function planStep(source: Source, declarer: Declarer): { plan: Plan; table?: CRecord | undefined } {
  const { namespace, library } = declarer;
  const prototype = parsePrototype(source, namespace);
  const { declarator, position, table } = answerOf(prototype, namespace);
  for (const word of ['async', 'optional'] as const) {
    if (prototype.result.words.has(word))
      throw mistake(caretAt(prototype.result, word), `a step of 'symbols' cannot be '${word}'`);
  }
  if (position === prototype.parameters.length && namedAs(namespace.typeOf(declarator), 'status'))
    throw mistake(declarator, 'haft judges this address itself, so write its C type');

  // JavaScript never gets what is there, so it is checked as an `ignored` pointer is.
  const words = new Map(declarator.words).set('ignored', declarator.at);
  words.delete('static');
  words.delete('nullable');
  const hide = (each: Declarator) => (each === declarator ? { ...each, words } : each);
  const plan = checkPrototype(source, namespace, 'function', {
    ...prototype,
    result: hide(prototype.result),
    parameters: prototype.parameters.map(hide),
  });
  if (plan.outputs.length > 0) {
    const problem = "nothing would look at this result; give it a status() type, or say 'ignored'";
    throw mistake(prototype.result, problem);
  }
  const found = library.require(plan) !== 0n;
  observed()?.({ kind: 'function', namespace, plan, found });
  return { plan: { ...plan, outputs: onlyOutput(position, ADDRESS) }, table };
}

function tableDirectory(plan: Plan, table: CRecord, declarer: Declarer): Directory {
  const { source, symbol } = plan;
  const entries = table.members.filter(({ type, declared = type }) => isPointer(declared));
  const offsets = new Map(entries.map(({ name, offset }) => [name, BigInt(offset)]));
  if (offsets.size === 0) {
    const problem = `'${table.name}' has no functions; write each as a member 'ignored void *'`;
    throw mistake({ source, at: 0 }, problem);
  }
  const base = observed() ? PRETENDED : (makeStub(symbol, plan, declarer)() as bigint);
  if (base === 0n) {
    const problem = `${symbol} of ${declarer.library.path} gave NULL for its table`;
    throw haftError('ERR_HAFT_LIBRARY', `${source.label}: ${problem}`);
  }
  const load = makeStub(
    symbol,
    madeUpPlan(source, [{ kind: 'argument', type: ADDRESS }], {
      result: { kind: 'number', scalar: POINTER },
      inputs: [0],
      outputs: onlyOutput(1, ADDRESS),
      access: { action: 'load', offset: 0, lengths: [] },
    }),
    declarer,
  );
  return {
    origin: { kind: 'table', name: table.name, record: table },
    find(name) {
      const offset = offsets.get(name);
      if (offset === undefined) return undefined;
      return base === PRETENDED ? base : (load(base + offset) as bigint);
    },
  };
}

function resolverDirectory(plan: Plan, declarer: Declarer): Directory {
  const resolve = observed() ? () => PRETENDED : makeStub(plan.symbol, plan, declarer);
  return { origin: { kind: 'resolver' }, find: (name) => (resolve(name) as bigint) || undefined };
}

/** Takes one step, which is itself found through those before it. */
export function addSymbols(declarer: Declarer, text: string): void {
  const { plan, table } = planStep({ label: 'symbols', text }, declarer);
  declarer.library.addDirectory(
    table ? tableDirectory(plan, table, declarer) : resolverDirectory(plan, declarer),
  );
}
