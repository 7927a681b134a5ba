// The `types` of the module: a name for each C type that a prototype mentions. The same entries
// are printed and given to haft's own checker, so what is checked is what is written.
import {
  bytes,
  callback,
  enumeration,
  status,
  struct,
  text,
  union,
  userData,
} from '../../prototype/named';
import { isWideCharacter, SCALARS } from '../../ctype/scalars';
import { Namespace } from '../../prototype/namespace';
import { RESERVED_WORDS } from '../../prototype/syntax';
import { codeOf, messageOf } from '../failure';
import { keywordOf, namedBy, plainNumberOf } from '../header/model';
import type { HeaderEnum, HeaderRecord, HeaderType, HeaderTypedef } from '../header/model';
import { spell } from '../header/spell';
import { sharedWordCount, wordsOf } from '../header/words';
import type { Classes } from './classes';
import { pointerTo } from './draft';
import type { HandleType } from './handle-type';
import { camelCase, Namer, pascalCase } from './names';
import { Obstacle } from './obstacles';
import { isCharacter, isPlain } from './plain-data';
import { structEntries } from './structs';
import type { Subject } from './subject';
import type { Entry, Expression } from './syntax';

/** A header's `char16_t` and `char32_t` are drafted as the numbers that it defines them to be. */
const BUILT_IN = new Map([...SCALARS].filter(([, scalar]) => !isWideCharacter(scalar)));

/** Names that would change the meaning of other prototypes. */
const RESERVED = [
  ...RESERVED_WORDS,
  ...BUILT_IN.keys(),
  'void',
  'restrict',
  'NULL',
  'true',
  'false',
];

const NAMED_TYPES = { bytes, callback, enumeration, status, struct, text, union, userData };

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
  readonly #values = new Map<string, unknown>();
  readonly #names = new Map<unknown, string | Obstacle>();
  readonly #namer = new Namer(RESERVED);
  readonly #classNamer = Namer.forClasses();
  readonly #namespaces = new Map<HandleType | undefined, Namespace>();

  constructor(
    readonly subject: Subject,
    readonly classes: Classes,
  ) {}

  /** Adds an entry, once for each `identity`, and returns its name. */
  define(identity: unknown, candidates: string[], make: () => Omit<Entry, 'key'>): string {
    let key = this.#names.get(identity);
    if (key === undefined) {
      try {
        const made = make();
        key = this.#namer.claim(...candidates);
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

  /** Whether a name already means something in a prototype. */
  isReserved(name: string): boolean {
    return RESERVED.includes(name);
  }

  /** Runs one of haft's checks in the namespace of a class or of the library. */
  check<Result>(owner: HandleType | undefined, check: (namespace: Namespace) => Result): Result {
    let namespace = this.#namespaces.get(owner);
    if (!namespace) {
      const lineage = [owner, owner?.parent].flatMap((each) =>
        each ? this.namesOf(each).cName : [],
      );
      namespace = new Namespace({ types: this.#values, constants: new Map() }, lineage);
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
      const short = handle.parent ? full : pascalCase(noun);
      const className = this.#classNamer.claim(short, full, `${full}Handle`);
      // `typedef struct z *zp` must not lend its name to the struct itself.
      const usable = handle.hidesPointer || handle.record?.aliases.length || handle.parent;
      const preferred = usable ? handle.names[0] : handle.names.at(-1)!;
      const cName = this.define(handle, [preferred], () => ({
        value: { identifier: className, lazy: true },
      }));
      names = { cName, className };
      this.handles.set(handle, names);
    }
    return names;
  }

  /** How a handle of a class is written. */
  handle(handle: HandleType): string {
    const { cName } = this.namesOf(handle);
    return handle.hidesPointer ? cName : pointerTo(cName);
  }

  /** How a type is written. Typedefs of pointers are spelled out, so that words can be read off. */
  write(type: HeaderType): string {
    const handle = this.classes.handleOf(type);
    if (handle) return this.handle(handle);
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
    const written = this.write(type);
    return type.isConst && type.kind !== 'pointer' ? `const ${written}` : written;
  }

  #numberAlias(typedef: HeaderTypedef): string {
    const { name, target, place } = typedef;
    if (BUILT_IN.get(name)?.size === plainNumberOf(target)!.size) return name;
    return this.define(typedef, [name], () => {
      const doc = this.subject.comments.ofItem(place);
      const isText = isCharacter(namedBy(typedef)) && plainNumberOf(target)!.name !== 'char';
      if (isText) return { value: 'utf8', doc, guesses: ['a pointer to it is text, not bytes.'] };
      return { value: this.write(builtInOf(typedef)), doc };
    });
  }

  /** The name of the type for any JavaScript value. */
  userData(): string {
    return this.define('userData', ['userData'], () => ({ value: { call: 'userData', args: [] } }));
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
      const words = members.map((member) => wordsOf(member.name));
      // A lone member has no fellow to share a prefix with, so the enum's own name stands in.
      const shared = sharedWordCount(words.length > 1 ? words : [...words, [...wordsOf(name), '']]);
      const namer = new Namer([]);
      const entries = members.map((member, index) => {
        const short = camelCase(words[index].slice(shared));
        const key = namer.claim(
          short,
          camelCase(words[index].slice(Math.max(0, shared - 1))),
          member.name,
        );
        return {
          key,
          value: values.get(member.name) ?? 0,
          doc: comments.ofItem(member.place),
        };
      });
      const value = { call: 'enumeration', args: [integer, { entries }] } as const;
      return { value, doc: comments.ofDeclaration(place) };
    });
  }

  /** The name of a plain struct or union. `fallback` serves one that has none in C. */
  struct(record: HeaderRecord, fallback = 'anonymous'): string {
    const name = record.aliases.at(0) ?? record.tag ?? fallback;
    if (!isPlain(record)) {
      throw new Obstacle(
        'type',
        `How should ${name} be copied? It holds pointers or bit-fields: declare its struct() yourself.`,
      );
    }
    return this.define(record, [name], () => {
      const value = {
        call: keywordOf(record),
        args: [{ entries: structEntries(record, name, this) }],
      };
      return { value, doc: this.subject.comments.ofDeclaration(record.place) };
    });
  }
}

/** The outermost type that haft knows by name, so that a `size_t` stays one. */
function builtInOf(typedef: HeaderTypedef): HeaderType {
  let type = typedef.target;
  while (type.typedef && !BUILT_IN.has(type.typedef.name)) type = type.typedef.target;
  return type;
}

/** What an expression will be when the module runs. */
function liveValueOf(expression: Expression): unknown {
  if (typeof expression !== 'object') return expression;
  if ('identifier' in expression) return () => undefined;
  if ('entries' in expression) {
    return Object.fromEntries(
      expression.entries.map(({ key, value }) => [key, liveValueOf(value)]),
    );
  }
  const make = NAMED_TYPES[expression.call] as (...args: unknown[]) => unknown;
  return make(...expression.args.map(liveValueOf));
}
