import { refuseRealignment } from './attributes';
import { NamedType, type Defined } from './named';
import { parseDeclarator, type TypeNames } from './parse';
import type { Base, ClassUse, CType, Helper, Layout, Names } from './plan';
import { fitInteger, SCALARS, type Scalar } from './scalars';
import { declarationError, mistake, suggestion } from './source';
import { MAX_NESTING, type Declarator } from './syntax';
import { scalarOf } from './types';

/** What a library gives its declarations, and hears from them. */
export interface Surroundings {
  readonly types: ReadonlyMap<string, unknown>;
  readonly constants: ReadonlyMap<string, unknown>;
  /** The prototype that frees an `owned` string; undefined for the C library's own. */
  readonly free?: unknown;
  /** Hears of each function that haft itself would call. */
  onHelper?(helper: Helper, scope: Scope): void;
  /** Hears of each mention of a class. */
  onClassUse?(use: ClassUse, scope: Scope): void;
  /** The layout of a class that has `fields`. */
  classLayout?(name: string, scope: Scope): Layout | undefined;
}

const VOID: CType = { base: { kind: 'void' }, stars: 0, isConst: false };
const FUNCTION: CType = { base: { kind: 'function' }, stars: 0, isConst: false };

/** The meaning of names in the declarations of one library, or of one of its classes. */
export class Scope implements TypeNames {
  readonly #checked = new Map<unknown, { readonly value: unknown; readonly depth: number }>();
  readonly #inProgress = new Set<unknown>();
  /** The depth of the deepest type that the one in progress has used so far. */
  #deepest = -1;

  /** `classNames` are the C names of the class being declared and of its ancestors. */
  constructor(
    readonly surroundings: Surroundings,
    readonly classNames: readonly string[] = [],
  ) {}

  isType(name: string): boolean {
    return this.surroundings.types.has(name) || SCALARS.has(name) || this.classNames.includes(name);
  }

  typeNames(): string[] {
    return [...this.classNames, ...this.surroundings.types.keys(), ...SCALARS.keys(), 'void'];
  }

  /** Checks a named type once, and refuses one that is defined in terms of itself, or too deeply. */
  once<T>(key: unknown, name: string, check: () => T): T {
    const { value, depth } = this.#checked.get(key) ?? this.#checkFirst(key, name, check);
    this.#deepest = Math.max(this.#deepest, depth);
    return value as T;
  }

  #checkFirst(key: unknown, name: string, check: () => unknown) {
    if (this.#inProgress.has(key)) {
      throw declarationError(`type ${name}`, 'it is defined in terms of itself');
    }
    if (this.#inProgress.size > MAX_NESTING) throw nestedTooDeeply(name);
    const outer = this.#deepest;
    this.#deepest = -1;
    this.#inProgress.add(key);
    try {
      const checked = { value: check(), depth: this.#deepest + 1 };
      if (checked.depth > MAX_NESTING) throw nestedTooDeeply(name);
      this.#checked.set(key, checked);
      return checked;
    } finally {
      this.#inProgress.delete(key);
      this.#deepest = outer;
    }
  }

  /** The type of a declarator, its brackets left out. Only an unused pointer may be to an unknown type. */
  typeOf(declarator: Declarator, mayBeUnknown = false): CType {
    if (declarator.isFunctionPointer) return FUNCTION;
    const { base: name, stars, isConst } = declarator;
    const named = this.#meaningOf(name);
    const type =
      stars === 0 && !isConst
        ? named
        : {
            ...named,
            stars: named.stars + stars,
            isConst: named.isConst || (isConst && !named.stars),
          };
    if (type.base.kind === 'unknown' && !(mayBeUnknown && type.stars > 0)) {
      const unknown = type.base.name;
      const hint = suggestion(unknown, this.typeNames()) || "; declare it in the library's types";
      const place = { source: declarator.source, at: declarator.baseAt };
      throw mistake(place, `unknown type '${unknown}'${hint}`);
    }
    return type;
  }

  /** What a name stands for, if that is a type with no pointer hidden in it. */
  starlessType(name: string): CType | undefined {
    if (name !== 'void' && !this.isType(name)) return undefined;
    const type = this.#meaningOf(name);
    return type.stars === 0 ? type : undefined;
  }

  /** Notes a mention of a class. */
  useClass(
    declarator: Pick<Declarator, 'source' | 'baseAt'>,
    use: Omit<ClassUse, 'source' | 'at'>,
  ): ClassUse {
    const { name, stars, mayAllocate, owned } = use;
    const placed = {
      source: declarator.source,
      at: declarator.baseAt,
      name,
      stars,
      mayAllocate,
      owned,
    };
    this.surroundings.onClassUse?.(placed, this);
    return placed;
  }

  #meaningOf(name: string): CType {
    return this.once(name, name, () => this.#define(name));
  }

  #define(name: string): CType {
    const plain = (base: Base): CType => ({ base, stars: 0, isConst: false });
    const entry = this.surroundings.types.get(name);
    if (this.classNames.includes(name) || typeof entry === 'function') {
      return plain({ kind: 'class', name });
    }
    if (typeof entry === 'string') return this.#alias(name, entry);
    if (!(entry instanceof NamedType)) {
      const scalar = SCALARS.get(name);
      if (scalar !== undefined) return plain({ kind: 'number', scalar });
      return name === 'void' ? VOID : plain({ kind: 'unknown', name });
    }
    const { definition } = entry;
    switch (definition.kind) {
      case 'status':
      case 'cases': {
        const type = this.#alias(name, definition.cType);
        return { ...type, status: { name, stars: type.stars, definition } };
      }
      case 'enumeration':
      case 'flags': {
        const { base, stars } = this.#alias(name, definition.cType);
        if (
          base.kind !== 'number' ||
          stars > 0 ||
          base.scalar.kind !== 'integer' ||
          base.scalar.size > 4
        ) {
          throw declarationError(
            `type ${name}`,
            'its C type must be an integer of at most 32 bits',
          );
        }
        return plain({ ...base, names: checkNames(name, definition, base.scalar) });
      }
      case 'struct':
      case 'union':
        return plain({ kind: 'struct', name, definition });
      case 'callback':
        return plain({ kind: 'callback', name, definition });
      case 'userData':
        return plain({ kind: 'userData', name });
      default:
        return plain({ kind: 'sequence', name, definition });
    }
  }

  #alias(name: string, text: string): CType {
    const declarator = parseDeclarator({ label: `type ${name}`, text }, this);
    const { words, dimensions, fixed } = declarator;
    if (dimensions.length > 0) {
      const instead = 'name its element type, and give each parameter the size in brackets';
      throw mistake(declarator, `expected a bare C type; for a typedef of an array, ${instead}`);
    }
    if (words.size > 0 || fixed !== undefined || declarator.name !== undefined) {
      throw mistake(declarator, 'expected a bare C type, without words, a name or a value');
    }
    const type = this.typeOf(declarator, true);
    // On a typedef, an alignment may lower the natural one as well as raise it.
    refuseRealignment(declarator, ({ bytes }) => bytes === scalarOf(type)?.size);
    return type;
  }
}

export function nestedTooDeeply(name: string): Error {
  return declarationError(`type ${name}`, `types are nested at most ${MAX_NESTING} deep`);
}

function checkNames(
  typeName: string,
  definition: Defined<'enumeration' | 'flags'>,
  scalar: Scalar,
): Names {
  const values = new Map<string, number>();
  for (const [name, value] of definition.values) {
    const fitted = fitInteger(value, scalar);
    if (fitted === undefined) {
      throw declarationError(
        `type ${typeName}`,
        `'${name}' must be an integer that fits ${scalar.name}`,
      );
    }
    values.set(name, Number(fitted));
  }
  return { kind: definition.kind, typeName, values };
}
