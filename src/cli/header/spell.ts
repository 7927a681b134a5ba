import { keywordOf, type HeaderSignature, type HeaderType } from './model';

/** Writes a type as C would, around an optional name: `int (*name)(void *)`. */
export function spell(type: HeaderType, name = ''): string {
  const qualifier = type.saysConst ? 'const ' : '';
  const around = (base: string): string => `${qualifier}${base} ${name}`.trimEnd();
  if (type.typedef) return around(type.typedef.name);
  switch (type.kind) {
    case 'number':
      return around(type.names ? `enum ${type.names.tag ?? '{...}'}` : type.scalar.name);
    case 'record':
      return around(`${keywordOf(type.record)} ${type.record.tag ?? '{...}'}`);
    case 'array':
      return spell(type.of, `${name}[${type.length?.expression ?? ''}]`);
    case 'function':
      return spellFunction(type.signature!, name);
    case 'pointer': {
      const inner = `*${qualifier}${name}`.trimEnd();
      const bindsTighter = !type.to.typedef && /function|array/.test(type.to.kind);
      return spell(type.to, bindsTighter ? `(${inner})` : inner);
    }
    default:
      return around(type.kind === 'unknown' ? type.name : type.kind);
  }
}

/** The same, for a function. */
export function spellFunction(signature: HeaderSignature, name: string): string {
  const written = signature.parameters.map((parameter) => spell(parameter.type, parameter.name));
  if (signature.variadicFrom !== undefined) written.push('...');
  return spell(signature.result, `${name}(${written.join(', ') || 'void'})`);
}
