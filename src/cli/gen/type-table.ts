// The `types` of the module: a name for each C type that a prototype mentions. The same entries
// are printed and given to haft's own checker, so what is checked is what is written.
import {
  array,
  bytes,
  callable,
  callback,
  enumeration,
  flags,
  status,
  struct,
  text,
  union,
  userData,
  view,
  type NamedType,
} from '../../prototype/named';
import { SCALARS } from '../../ctype/scalars';
import type { CType } from '../../ctype/type';
import { Namespace } from '../../prototype/namespace';
import { RESERVED_WORDS } from '../../prototype/syntax';
import { codeOf, messageOf } from '../failure';
import { namedBy, plainNumberOf, pointee } from '../header/model';
import type {
  HeaderConstant,
  HeaderEnum,
  HeaderRecord,
  HeaderType,
  HeaderTypedef,
} from '../header/model';
import { spell } from '../header/spell';
import { sharedWordCount, wordsOf } from '../header/words';
import type { Answers } from './answers';
import { blockClassOf } from './blocks';
import { callbackTypedef, defineCallback } from './callbacks';
import type { Classes } from './classes';
import { onTrial, pointerTo } from './draft';
import { findFree, type Free } from './free';
import { lineageOf, type HandleType } from './handle-type';
import { camelCase, Namer, pascalCase } from './names';
import { Obstacle } from './obstacles';
import { isAnyAddress, isCharacter, isWideCharacter } from './plain-data';
import { structOf, valueType } from './structs';
import type { Subject } from './subject';
import { objectOf, type Entry, type Expression } from './syntax';
import type { Tag } from './tags';

/** Names that would change the meaning of other prototypes. */
const RESERVED = [
  ...RESERVED_WORDS,
  ...SCALARS.keys(),
  'void',
  'restrict',
  'NULL',
  'true',
  'false',
];

const NAMED_TYPES = {
  array,
  bytes,
  callable,
  callback,
  enumeration,
  flags,
  status,
  struct,
  text,
  union,
  userData,
  view,
};

/** The names of a class: in prototypes, and in TypeScript. */
export interface ClassNames {
  readonly cName: string;
  readonly className: string;
}

/** Names C types on demand. */
export class TypeTable {
  readonly entries = new Map<string, Entry>();
  /** The classes that have been mentioned, each after its parent. */
  readonly handles = new Map<HandleType, ClassNames>();
  /** The library's own `free`. */
  readonly free: Free | undefined;
  /** The class of what the library's own `malloc` gives. */
  readonly block: HandleType | undefined;
  /** The classes whose handles lie in a variable. */
  readonly lent = new Set<HandleType>();
  readonly #constants: ReadonlyMap<string, bigint>;
  readonly #layouts = new Map<HeaderRecord, symbol>();
  readonly #values = new Map<string, unknown>();
  readonly #names = new Map<unknown, string | Obstacle>();
  readonly #namer = new Namer(RESERVED);
  readonly #classNamer = Namer.forClasses();
  readonly #namespaces = new Map<HandleType | undefined, Namespace>();

  constructor(
    readonly subject: Subject,
    readonly classes: Classes,
    readonly answers: Answers,
  ) {
    this.free = findFree(subject, answers);
    this.block = blockClassOf(subject, this.free);
    this.#constants = new Map(
      subject
        .own(subject.header.macros.values())
        .flatMap(({ name, value }) => (typeof value === 'bigint' ? [[name, value] as const] : [])),
    );
  }

  /** Adds an entry, once for each `identity`, and returns its name. */
  define(
    identity: unknown,
    candidates: string[],
    make: (key: string) => Omit<Entry, 'key'>,
  ): string {
    let key = this.#names.get(identity);
    if (key === undefined) {
      // A struct's callback may take that very struct.
      this.#names.set(
        identity,
        new Obstacle('type', `How should ${candidates[0]} mention itself?`),
      );
      key = this.#namer.claim(...candidates);
      try {
        const made = make(key);
        this.entries.set(key, { ...made, key });
        this.#values.set(key, liveValueOf(made.value));
      } catch (error) {
        if (!(error instanceof Obstacle)) throw error;
        key = error;
      }
      this.#names.set(identity, key);
    }
    if (key instanceof Obstacle) throw key;
    return key;
  }

  /** A type that haft is to check before it gets an entry. */
  onTrial(name: string, value: Expression): CType {
    const type = this.check(undefined, () => liveValueOf(value) as NamedType);
    return onTrial(name, type.definition);
  }

  /** Whether a name already means something in a prototype. */
  isReserved(name: string): boolean {
    return RESERVED.includes(name);
  }

  /** Runs one of haft's checks in the namespace of a class or of the library. */
  check<Result>(owner: HandleType | undefined, check: (namespace: Namespace) => Result): Result {
    let namespace = this.#namespaces.get(owner);
    if (!namespace) {
      const lineage = lineageOf(owner).map((each) => this.namesOf(each).cName);
      namespace = new Namespace({ types: this.#values, constants: this.#constants }, lineage);
      this.#namespaces.set(owner, namespace);
    }
    try {
      return check(namespace);
    } catch (error) {
      if (codeOf(error) !== 'ERR_HAFT_DECLARATION') throw error;
      const [problem] = messageOf(error).replace(/^: /, '').split('\n');
      throw new Obstacle('type', `How should this be declared? haft says: ${problem}.`);
    }
  }

  /** The names of a class. */
  namesOf(handle: HandleType): ClassNames {
    let names = this.handles.get(handle);
    if (!names) {
      if (handle.parent) this.namesOf(handle.parent);
      const [noun] = handle.nouns;
      const full = pascalCase([...(handle.isOwn ? this.subject.prefix : []), ...noun]);
      const short = handle.isVariant ? full : pascalCase(noun);
      const className = this.#classNamer.claim(short, full, `${full}Handle`);
      // `typedef struct z *zp` must not lend its name to the struct itself.
      const usable = handle.hidesPointer || handle.record?.aliases.length || handle.isVariant;
      const preferred = usable ? handle.names[0] : handle.names.at(-1)!;
      const cName = this.define(handle, [preferred], () => ({
        value: { identifier: className, lazy: true },
      }));
      names = { cName, className };
      this.handles.set(handle, names);
    }
    return names;
  }

  /** How a handle of a class is written; for an object that is passed by value, `as` which type. */
  handle(handle: HandleType, as?: HeaderType): string {
    const { cName } = this.namesOf(handle);
    if (handle.byValue) this.layout(handle.record!);
    return handle.hidesPointer || (handle.byValue && !pointee(as)) ? cName : pointerTo(cName);
  }

  /** How a type is written. Typedefs of pointers are spelled out, so that words can be read off. */
  write(type: HeaderType): string {
    const handle = this.classes.handleOf(type);
    if (handle) return this.handle(handle, type);
    switch (type.kind) {
      case 'void':
        return 'void';
      case 'pointer':
        return pointerTo(this.#pointee(type.to));
      case 'number':
        if (type.names) return this.enumeration(type.names);
        if (type.typedef) return this.#numberAlias(type.typedef);
        return type.scalar.kind === 'bool' ? 'bool' : type.scalar.name;
      case 'record':
        return this.struct(type.record);
      default:
        throw new Obstacle('type', `What should stand for ${spell(type)}? haft has no such type.`);
    }
  }

  #pointee(type: HeaderType): string {
    const written = isAnyAddress(type) ? 'void' : this.write(type);
    return type.isConst && type.kind !== 'pointer' ? `const ${written}` : written;
  }

  #numberAlias(typedef: HeaderTypedef): string {
    const { name, target, place } = typedef;
    if (SCALARS.get(name)?.size === plainNumberOf(target)!.size) return name;
    return this.define(typedef, [name], () => {
      const doc = this.subject.comments.ofItem(place);
      const isText = isCharacter(namedBy(typedef)) && plainNumberOf(target)!.name !== 'char';
      if (isText) return { value: 'utf8', doc, guesses: ['a pointer to it is text, not bytes.'] };
      if (isWideCharacter(namedBy(typedef)) && !plainNumberOf(target)!.signed) {
        const value = `char${plainNumberOf(target)!.size * 8}_t`;
        return { value, doc, guesses: ['a pointer to it is text, not numbers.'] };
      }
      return { value: this.write(builtInOf(typedef)), doc };
    });
  }

  /** The name of the type for any JavaScript value. */
  userData(): string {
    return this.define('userData', ['userData'], () => ({ value: { call: 'userData', args: [] } }));
  }

  /** The name of a function pointer's type: its typedef's, or else `fallback`. */
  callback(type: HeaderType, fallback: string): string {
    const { signature } = pointee(type) as HeaderType & { kind: 'function' };
    return defineCallback(signature!, callbackTypedef(type), fallback, this);
  }

  /** The name of an enum: an enumeration, or its integer type if it cannot be one. */
  enumeration(enumeration: HeaderEnum): string {
    const { typeName: name, members, values, scalar, place } = enumeration;
    const { size, signed } = scalar;
    const integer =
      size === 4 ? `${signed ? '' : 'unsigned '}int` : `${signed ? '' : 'u'}int${size * 8}_t`;
    if (name === '' || size > 4 || members.length === 0) return integer;
    return this.define(enumeration, [name], () => {
      const { comments } = this.subject;
      const entries = [...keysOf(enumeration)].map(([member, key]) => ({
        key,
        value: values.get(member.name) ?? 0,
        doc: comments.ofItem(member.place),
      }));
      const call = areFlags(enumeration) ? 'flags' : 'enumeration';
      const value = { call, args: [integer, { entries }] } as const;
      return { value, doc: comments.ofDeclaration(place) };
    });
  }

  /** The name of a plain struct or union. `fallback` serves one that has none in C. */
  struct(record: HeaderRecord, fallback = 'anonymous'): string {
    const name = record.aliases.at(0) ?? record.tag ?? fallback;
    const data = this.classes.dataOf(record);
    if (!data) {
      throw new Obstacle(
        'type',
        `How should ${name} be copied? It holds pointers or anonymous members: declare its struct() yourself.`,
      );
    }
    // The class of a record has the first claim to its name.
    const key = this.classes.ofRecord(record) ? `${name}_value` : name;
    return this.define(record, [key], (claimed) => structOf(record, claimed, data, this));
  }

  /** The name of a union that has a tag. */
  tagged(union: HeaderRecord, { name: tag, enumeration, cases }: Tag, name: string): string {
    return this.define(union.members, [name], () => {
      const keys = keysOf(enumeration);
      const entries = union.members.map((member) => ({
        key: member.name,
        value: valueType(member.type, `${name}_${member.name}`, this),
        doc: this.subject.comments.ofItem(member.place),
      }));
      const when = [...cases].map(([member, value]) => ({
        key: member.name,
        value: keys.get(value)!,
      }));
      return {
        value: { call: 'union', args: [{ entries }, objectOf({ tag, when: { entries: when } })] },
        guesses: [`${tag} says which member is live, by its name.`],
      };
    });
  }

  /** The name of a struct that has a record's layout, and hides its pointers. */
  layout(record: HeaderRecord, fallback = 'anonymous'): string {
    const name = `${record.aliases.at(0) ?? record.tag ?? fallback}_layout`;
    const identity = this.#layouts.get(record) ?? Symbol(name);
    this.#layouts.set(record, identity);
    return this.define(identity, [name], (claimed) => structOf(record, claimed, undefined, this));
  }
}

/** The names that JavaScript has for an enum's members. */
function keysOf({ typeName, members }: HeaderEnum): Map<HeaderConstant, string> {
  const words = members.map((member) => wordsOf(member.name));
  // A lone member has no fellow to share a prefix with, so the enum's own name stands in.
  const shared = sharedWordCount(words.length > 1 ? words : [...words, [...wordsOf(typeName), '']]);
  const namer = new Namer([]);
  return new Map(
    members.map((member, index) => {
      const names = [shared, Math.max(0, shared - 1)].map((at) =>
        camelCase(words[index].slice(at)),
      );
      return [member, namer.claim(...names, member.name)];
    }),
  );
}

/** Whether an enum's members are bits to combine. A few small numbers could be either. */
function areFlags({ typeName, values }: HeaderEnum): boolean {
  const set = [...new Set(values.values())].filter((value) => value !== 0);
  const areBits = set.every((value) => value > 0 && (value & (value - 1)) === 0);
  return areBits && set.length >= (/flags|mask/i.test(typeName) ? 1 : 4);
}

/** The outermost type that haft knows by name, so that a `size_t` stays one. */
function builtInOf(typedef: HeaderTypedef): HeaderType {
  let type = typedef.target;
  while (type.typedef && !SCALARS.has(type.typedef.name)) type = type.typedef.target;
  return type;
}

/** What an expression will be when the module runs. */
function liveValueOf(expression: Expression): unknown {
  if (typeof expression !== 'object' || expression === null) return expression;
  if ('items' in expression) return expression.items.map(liveValueOf);
  if ('identifier' in expression) return () => undefined;
  if ('entries' in expression) {
    return Object.fromEntries(
      expression.entries.map(({ key, value }) => [key, liveValueOf(value)]),
    );
  }
  const make = NAMED_TYPES[expression.call] as (...args: unknown[]) => unknown;
  return make(...expression.args.map(liveValueOf));
}
