// What GCC's and clang's attributes state of a function's values.
import type { Stated, ValueFacts } from './facts';
import type { Attribute, HeaderParameter } from './model';

type Some = Partial<ValueFacts>;

/** Attributes that are about the value that they are written on. */
const OF_VALUE = new Map<string, Some>([
  ['_Nullable', { nullable: true }],
  ['_Nonnull', { nullable: false }],
  ['returns_nonnull', { nullable: false }],
  ['noescape', { scope: 'call' }],
  ['cf_consumed', { transfer: 'full' }],
  ['cf_returns_retained', { transfer: 'full' }],
  ['cf_returns_not_retained', { transfer: 'none' }],
  ['ownership_returns', { transfer: 'full' }],
]);

const ACCESS = new Map<string, ValueFacts['direction']>([
  ['read_only', 'in'],
  ['write_only', 'out'],
  ['read_write', 'inout'],
]);

export function attributeFacts(
  attributes: readonly Attribute[],
  parameters: readonly HeaderParameter[],
): Stated {
  const ofValue = (written: readonly Attribute[]): Some =>
    Object.assign({}, ...written.map((attribute) => valueFacts(attribute, parameters)));
  return {
    result: ofValue(attributes),
    parameters: parameters.map((parameter, index) => {
      const isNonnull = parameter.attributes.some(({ name }) => name === 'nonnull');
      const byPosition = attributes.map((each) => positionFacts(each, parameter, index + 1));
      const own = ofValue(parameter.attributes);
      return Object.assign(isNonnull ? { nullable: false } : {}, ...byPosition, own) as Some;
    }),
  };
}

function valueFacts({ name, args }: Attribute, parameters: readonly HeaderParameter[]): Some {
  if (name === 'malloc') return { freedBy: args.at(0)?.replace(/^__builtin_/, '') };
  if (!/^counted_by(?:_or_null)?$/.test(name)) return OF_VALUE.get(name) ?? {};
  const length = args.length === 1 ? parameters.findIndex((each) => each.name === args[0]) : -1;
  return length < 0 ? {} : { array: { length } };
}

/** A function's attributes name its parameters by position, from 1. */
function positionFacts(
  { name, args }: Attribute,
  { type }: HeaderParameter,
  position: number,
): Some {
  const isListed = args.some((arg) => Number(arg) === position);
  if (name === 'nonnull') {
    return (args.length === 0 ? type.kind === 'pointer' : isListed) ? { nullable: false } : {};
  }
  if (name === 'ownership_takes') return isListed ? { transfer: 'full' } : {};
  if (name !== 'access' || Number(args[1]) !== position) return {};
  const direction = ACCESS.get(args[0].replace(/^__|__$/g, ''));
  return { direction, array: args.length > 2 ? { length: Number(args[2]) - 1 } : undefined };
}
