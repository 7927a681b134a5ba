import { innermost, integerOf, pointerTo, scalarOf, VOID } from '../ctype/queries';
import { fitInteger, SCALARS, type Scalar } from '../ctype/scalars';
import type { Callback, Helper } from '../ctype/signature';
import type { ClassUse, CRecord, CType, Names } from '../ctype/type';
import { refuseRealignment } from './attributes';
import { nestedTooDeeply } from './bulk';
import { checkCallback } from './callbacks';
import { checkCallable } from './check';
import { namedAs, type Named } from './declared';
import { NamedType, type Defined, type Definition } from './named';
import { parseDeclarator, type TypeNames } from './parse';
import type { Plan } from './plan';
import { checkStruct } from './records';
import { declarationError, mistake, suggestion } from './source';
import { MAX_NESTING, type Declarator } from './syntax';

/** What a library or a class gives its declarations, and hears from them. */
export interface Surroundings {
  readonly types: ReadonlyMap<string, unknown>;
  readonly constants: ReadonlyMap<string, unknown>;
  /** The prototype that frees an `owned` string; undefined for the C library's own. */
  readonly free?: unknown;
  /** Hears of each function that haft itself would call. */
  onHelper?(helper: Helper): void;
  /** Hears of each mention of a class. */
  onClassUse?(use: ClassUse): void;
  /** The members of a class that has `fields`. */
  classRecord?(name: string): CRecord | undefined;
  /** What a handle of a class is, if the class has a `typedef`. */
  classScalar?(name: string): Scalar | undefined;
}

const FUNCTION_POINTER = pointerTo({ kind: 'function' });

const PLAINEST_USE = {
  mayAllocate: false,
  owned: false,
  nullable: false,
  saysBorrowed: false,
  isElement: false,
};

/** The meaning of names in the declarations of one library, or of one of its classes. */
export class Namespace implements TypeNames {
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
    if (declarator.isFunctionPointer) return FUNCTION_POINTER;
    let type = this.typeNamed(declarator.base);
    if (declarator.isConst) type = { ...type, isConst: true };
    for (let star = 1; star <= declarator.stars; star++) {
      type = { kind: 'pointer', to: type, isConst: declarator.constStars.includes(star) };
    }
    const base = innermost(type);
    if (base.kind === 'unknown' && !(mayBeUnknown && base !== type)) {
      const hint = suggestion(base.name, this.typeNames()) || "; declare it in the library's types";
      const caret = { source: declarator.source, at: declarator.baseAt };
      throw mistake(caret, `unknown type '${base.name}'${hint}`);
    }
    return type;
  }

  typeNamed(name: string): CType {
    return this.once(name, name, () => this.#define(name));
  }

  /** The members of a struct, or of a class with `fields` that is declared by now. */
  recordOf(type: CType): CRecord | undefined {
    if (type.kind === 'record') return checkStruct(type, this);
    return type.kind === 'class' ? this.surroundings.classRecord?.(type.name) : undefined;
  }

  callbackOf(type: CType): Callback {
    return checkCallback(type, this);
  }

  /** The plan of the `callable()` that a type names; undefined while that is being checked. */
  callableOf(type: CType): Plan | undefined {
    const { name, definition } = namedAs(type, 'callable')!;
    if (this.#inProgress.has(definition)) return undefined;
    return this.once(definition, name, () => checkCallable(name, definition.prototype, this));
  }

  /** Notes a mention of a class. */
  useClass(
    declarator: Pick<Declarator, 'source' | 'baseAt'>,
    use: Omit<ClassUse, 'source' | 'at'>,
  ): ClassUse {
    // With a spread in front, V8 would give each of these objects a shape of its own.
    const caret = { source: declarator.source, at: declarator.baseAt };
    const placed = Object.assign({}, PLAINEST_USE, use, caret);
    this.surroundings.onClassUse?.(placed);
    return placed;
  }

  #define(name: string): CType {
    const entry = this.surroundings.types.get(name);
    if (this.classNames.includes(name) || typeof entry === 'function')
      return { kind: 'class', name };
    if (typeof entry === 'string') {
      const target = this.#alias(name, entry);
      return { ...target, typedef: { name, target } };
    }
    // The first test spares a plain binding the loading of named types.
    if (entry !== undefined && entry instanceof NamedType) {
      const { definition } = entry;
      const target = this.#targetOf(name, definition, () => checkStruct(type, this));
      const typedef: Named = { name, target, definition };
      const type: CType = { ...target, typedef };
      return type;
    }
    const scalar = SCALARS.get(name);
    if (scalar !== undefined) return { kind: 'number', scalar };
    return name === 'void' ? VOID : { kind: 'unknown', name };
  }

  #targetOf(name: string, definition: Definition, check: () => CRecord): CType {
    switch (definition.kind) {
      case 'status':
      case 'cases':
        return this.#alias(name, definition.cType);
      case 'enumeration':
      case 'flags': {
        const scalar = integerOf(this.#alias(name, definition.cType));
        if (scalar === undefined || scalar.size > 4) {
          throw declarationError(
            `type ${name}`,
            'its C type must be an integer of at most 32 bits',
          );
        }
        return { kind: 'number', scalar, names: checkNames(name, definition, scalar) };
      }
      case 'struct':
      case 'union':
        return { kind: 'record', record: lazyRecord(name, definition.kind === 'union', check) };
      case 'callback':
      case 'callable':
        return FUNCTION_POINTER;
      case 'userData':
        return { kind: 'userData' };
      default:
        return pointerTo(VOID);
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

/** A struct may point to itself, so its members are checked only when something asks for them. */
function lazyRecord(name: string, isUnion: boolean, check: () => CRecord): CRecord {
  return {
    name,
    isUnion,
    get members() {
      return check().members;
    },
    get size() {
      return check().size;
    },
    get alignment() {
      return check().alignment;
    },
    get discriminant() {
      return check().discriminant;
    },
    get init() {
      return check().init;
    },
  };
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
