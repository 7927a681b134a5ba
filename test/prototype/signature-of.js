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

function memoryIn({ content, writable }) {
  switch (content.kind) {
    case 'text':
      return 'string';
    case 'bytes':
      return 'Memory';
    case 'numbers':
      return typedArray(content.scalar) + (writable ? '' : ` | readonly ${numberIn(content)}[]`);
    case 'struct':
      return `${capitalised(content.layout.name)}In`;
    case 'structs':
      return `readonly ${capitalised(content.layout.name)}In[]`;
    case 'texts':
      return `readonly ${arrayOf(orNull('string', content.nullable))}`;
    default:
      return `readonly ${arrayOf(orNull(capitalised(content.use.name), content.nullable))}`;
  }
}

function input(role) {
  switch (role.kind) {
    case 'number':
      return numberIn(role);
    case 'handle':
      return capitalised(role.use.name);
    case 'callback':
      return `Fn<${callbackSignatureOf(role.signature).join(', ')}>`;
    case 'userData':
      return 'unknown';
    default:
      return memoryIn(role);
  }
}

function shapeOut(shape) {
  switch (shape.kind) {
    case 'number':
    case 'pointee':
      return numberOut(shape);
    case 'text':
    case 'wideText':
      return 'string';
    case 'bytes':
    case 'view':
      return 'Buffer';
    case 'numbers':
      return typedArray(shape.scalar);
    case 'struct':
      return capitalised(shape.layout.name);
    case 'structs':
      return `${capitalised(shape.layout.name)}[]`;
    case 'texts':
      return arrayOf(orNull('string', shape.nullable));
    case 'handle':
      return capitalised(shape.use.name);
    case 'handles':
      return arrayOf(orNull(capitalised(shape.use.name), shape.nullable));
    default:
      return 'unknown';
  }
}

const output = ({ shape, nullable }) => orNull(shapeOut(shape), nullable);
const tuple = (types) => `[${types.join(', ')}]`;
const together = (types, prefix = '') =>
  types.length > 1 ? prefix + tuple(types) : (types[0] ?? 'void');

/** `['[string]', 'number']` for the plan of `size_t strlen(const char *)`. */
function signatureOf(plan) {
  const roles = plan.inputs.map((index) => plan.parameters[index].role);
  const result = together(plan.outputs.map(output));
  return [
    tuple(roles.map((role) => orNull(input(role), role.nullable))),
    plan.async ? `Promise<${result}>` : result,
  ];
}

/** The same for the JavaScript function behind a callback. */
function callbackSignatureOf({ outputs, returned, parameters }) {
  const answers = [returned, ...parameters.map(({ written }) => written)].filter(Boolean);
  return [tuple(outputs.map(output)), together(answers.map(numberIn), 'readonly ')];
}

module.exports = { callbackSignatureOf, signatureOf };
