import type { CType, Signature } from './model';

/** Writes a type as C would, around an optional name: `int (*name)(void *)`. */
export function spell(type: CType, name = ''): string {
  const qualifier = type.const ? 'const ' : '';
  const around = (base: string): string => `${qualifier}${base} ${name}`.trimEnd();
  switch (type.kind) {
    case 'void':
      return around('void');
    case 'scalar':
      return around(type.scalar.name);
    case 'typedef':
      return around(type.typedef.name);
    case 'unsupported':
      return around(type.name);
    case 'record':
      return around(`${type.record.keyword} ${type.record.tag ?? '{...}'}`);
    case 'enum':
      return around(`enum ${type.enumeration.tag ?? '{...}'}`);
    case 'array':
      return spell(type.of, `${name}[${type.extent?.expression ?? ''}]`);
    case 'function':
      return spell(type.result, `${name}(${spellParameters(type)})`);
    case 'pointer': {
      const inner = `*${qualifier}${name}`.trimEnd();
      const bindsTighter = type.to.kind === 'function' || type.to.kind === 'array';
      return spell(type.to, bindsTighter ? `(${inner})` : inner);
    }
  }
}

function spellParameters({ parameters, variadic }: Signature): string {
  const written = parameters.map((parameter) => spell(parameter.type, parameter.name));
  return [...written, ...(variadic ? ['...'] : [])].join(', ') || 'void';
}
