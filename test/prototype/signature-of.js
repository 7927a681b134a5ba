// Says in TypeScript what a checked plan takes and gives, so that it can be held against the types
// that the compiler infers. The capitalised names are the aliases of vocabulary.js.

const { shownMembers } = require('../../build/modules/ctype/queries');

const capitalised = (name) => name[0].toUpperCase() + name.slice(1);
const orNull = (type, nullable) => (nullable ? `${type} | null` : type);
const arrayOf = (type) => (/\||^readonly/.test(type) ? `(${type})[]` : `${type}[]`);
const isWide = ({ kind, size, name }) =>
  kind === 'integer' && (size === 8 || /long|off_t/.test(name));

function numberIn({ scalar, names }) {
  if (names) return capitalised(names.typeName) + (names.kind === 'flags' ? 'In' : '');
  if (scalar.kind === 'bool') return 'boolean';
  return isWide(scalar) ? 'Integer' : 'number';
}

function numberOut({ scalar, names, cases }) {
  if (cases) return [...cases.values()].join(' | ').replace('true | false', 'boolean');
  if (names) return capitalised(names.typeName);
  if (scalar.kind === 'bool') return 'boolean';
  return scalar.big ? 'bigint' : 'number';
}

function typedArray({ kind, size, signed }) {
  if (kind === 'float') return `Float${size * 8}Array`;
  return `${size === 8 ? 'Big' : ''}${signed ? 'Int' : 'Uint'}${size * 8}Array`;
}

/** The records that vocabulary.js has an alias for. */
const hasAlias = ({ name }) => name === 'point' || name === 'number';

/** `isPartial` says that an `init` around it fills in what is left out. */
function recordIn(record, isPartial) {
  if (hasAlias(record) && !(isPartial && !record.isUnion)) return `${capitalised(record.name)}In`;
  const mayOmit = isPartial || record.init !== undefined;
  const members = shownMembers(record).map(({ name, type, optional, fallback }) => {
    const value = type.kind === 'record' ? recordIn(type.record, mayOmit) : input(type);
    const isOptional = mayOmit || optional || fallback !== undefined;
    return isOptional ? `${name}?: ${value} | undefined` : `${name}: ${value}`;
  });
  return `{ ${members.join('; ')} }`;
}

function recordOut(record) {
  if (hasAlias(record)) return capitalised(record.name);
  return `{ ${shownMembers(record)
    .map(({ name, type }) => `${name}: ${output(type)}`)
    .join('; ')} }`;
}

function input(type) {
  switch (type.kind) {
    case 'number':
      return numberIn(type);
    case 'record':
      return recordIn(type.record, false);
    case 'text':
      return 'string';
    case 'bytes':
    case 'view':
      return orNull('Memory', type.nullable);
    case 'array':
      return `readonly ${arrayOf(input(type.of))}`;
    case 'pointer': {
      const { to, writable, nullable } = type;
      if (to.of?.kind !== 'number') return orNull(input(to), nullable);
      const list = writable ? '' : ` | readonly ${numberIn(to.of)}[]`;
      return orNull(typedArray(to.of.scalar) + list, nullable);
    }
    case 'callback':
      return orNull(`Fn<${callbackSignatureOf(type.callback).join(', ')}>`, type.nullable);
    default:
      return output(type);
  }
}

/** As a whole argument, wide text may be its typed array too, and `wchar_t` a plain array. */
function argument(type) {
  const unit = type.to?.unit;
  if (unit === undefined || unit.size === 1) return input(type);
  const list = unit.name === 'wchar_t' ? ' | readonly number[]' : '';
  return `${input(type)} | ${typedArray(unit)}${list}`;
}

function output(type) {
  switch (type.kind) {
    case 'number':
      return numberOut(type);
    case 'record':
      return recordOut(type.record);
    case 'text':
      return 'string';
    case 'bytes':
    case 'view':
      return orNull('Buffer', type.nullable);
    case 'array':
      return arrayOf(output(type.of));
    case 'pointer': {
      const { to, nullable } = type;
      return orNull(to.of?.kind === 'number' ? typedArray(to.of.scalar) : output(to), nullable);
    }
    case 'handle':
      return orNull(capitalised(type.use.name), type.nullable);
    default:
      return orNull('unknown', type.nullable);
  }
}

function argumentsOf({ inputs, parameters }) {
  const roles = inputs.map((index) => parameters[index].role);
  const lastNeeded = roles.findLastIndex(({ fallback }) => fallback === undefined);
  return roles.map(({ type, fallback }, index) => {
    if (fallback === undefined) return argument(type);
    return index < lastNeeded ? `${argument(type)} | undefined` : `(${argument(type)})?`;
  });
}

const outputsOf = ({ outputs }) => outputs.map(({ type }) => output(type));
const tuple = (types) => `[${types.join(', ')}]`;
const together = (types, prefix = '') =>
  types.length > 1 ? prefix + tuple(types) : (types[0] ?? 'void');

/** `['[string]', 'number']` for the plan of `size_t strlen(const char *)`. */
function signatureOf(plan) {
  const result = together(outputsOf(plan));
  return [tuple(argumentsOf(plan)), plan.async ? `Promise<${result}>` : result];
}

/** The same for the JavaScript function behind a callback. */
function callbackSignatureOf(callback) {
  const answers = callback.answers.map(({ type }) => input(type));
  return [tuple(outputsOf(callback)), together(answers, 'readonly ')];
}

module.exports = { callbackSignatureOf, signatureOf };
