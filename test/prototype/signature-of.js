// Says in TypeScript what a checked plan takes and gives, so that it can be held against the types
// that the compiler infers. The capitalised names are the aliases of vocabulary.js.

const capitalised = (name) => name[0].toUpperCase() + name.slice(1);
const orNull = (type, nullable) => (nullable ? `${type} | null` : type);
const arrayOf = (type) => (type.includes('|') ? `(${type})[]` : `${type}[]`);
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

function input(type) {
  switch (type.kind) {
    case 'number':
      return numberIn(type);
    case 'record':
      return `${capitalised(type.record.name)}In`;
    case 'text':
      return 'string';
    case 'bytes':
      return 'Memory';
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

function output(type) {
  switch (type.kind) {
    case 'number':
      return numberOut(type);
    case 'record':
      return capitalised(type.record.name);
    case 'text':
      return 'string';
    case 'bytes':
    case 'view':
      return orNull('Buffer', type.nullable);
    case 'array':
      return type.of.kind === 'number' ? typedArray(type.of.scalar) : arrayOf(output(type.of));
    case 'pointer':
      return orNull(output(type.to), type.nullable);
    case 'handle':
      return orNull(capitalised(type.use.name), type.nullable);
    default:
      return orNull('unknown', type.nullable);
  }
}

const outputsOf = ({ outputs }) => outputs.map(({ type }) => output(type));
const tuple = (types) => `[${types.join(', ')}]`;
const together = (types, prefix = '') =>
  types.length > 1 ? prefix + tuple(types) : (types[0] ?? 'void');

/** `['[string]', 'number']` for the plan of `size_t strlen(const char *)`. */
function signatureOf(plan) {
  const result = together(outputsOf(plan));
  return [
    tuple(plan.inputs.map((index) => input(plan.parameters[index].role.type))),
    plan.async ? `Promise<${result}>` : result,
  ];
}

/** The same for the JavaScript function behind a callback. */
function callbackSignatureOf(callback) {
  const answers = [callback.returned, ...callback.written.map(({ type }) => type)].filter(Boolean);
  return [tuple(outputsOf(callback)), together(answers.map(numberIn), 'readonly ')];
}

module.exports = { callbackSignatureOf, signatureOf };
