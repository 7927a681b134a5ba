// Where declarations are made: a library, or one of its classes. It gives their names a meaning.

import { addon } from '../addon';
import { scalarOf } from '../ctype/queries';
import type { Scalar } from '../ctype/scalars';
import type { CFunction, Helper } from '../ctype/signature';
import type { ClassUse, CRecord } from '../ctype/type';
import { haftError } from '../errors';
import { classOf } from '../prototype/declared';
import { Namespace, type Surroundings } from '../prototype/namespace';
import { declarationError, mistake } from '../prototype/source';
import type { Callee } from '../wire/abi';
import { ClassInfo, type HandleConstructor } from './class-info';
import { checkUse } from './class-use';
import { observed, type Origin } from './registry';
import { threadNamed } from './threads';

/** A table or a resolver. */
export interface Directory {
  readonly origin: Origin;
  /** 0n for a table's NULL entry; undefined if the function may be somewhere else. */
  find(symbol: string): bigint | undefined;
}

interface Found {
  readonly address: bigint;
  readonly origin: Origin | undefined;
}

function placeOf(origin: Origin): string {
  return origin.kind === 'table' ? `its table ${origin.name}` : 'its resolver';
}

/** The addresses of the libraries out of whose functions a callback may jump, whichever `library()` said so. */
export const jumpingLibraries = new Set<bigint>();

/** A loaded library and its named types. */
export class LoadedLibrary {
  readonly #symbols = new Map<string, Found>();
  /** The latest first. */
  readonly #directories: Directory[] = [];
  readonly #classes = new Map<string, ClassInfo>();
  readonly #listed = new Map<ClassInfo, HandleConstructor>();
  /** The classes of its `callable()` types. */
  readonly callables = new Map<string, ClassInfo>();

  /** Mentions of classes that are not declared yet. */
  readonly #awaited = new Map<string, ClassUse[]>();

  constructor(
    readonly path: string,
    readonly address: bigint,
    readonly types: ReadonlyMap<string, unknown>,
    readonly constants: ReadonlyMap<string, unknown>,
    readonly free: unknown,
    /** The name of the thread that its functions must run on. */
    readonly thread: string | undefined,
  ) {}

  addDirectory(directory: Directory): void {
    this.#directories.unshift(directory);
  }

  /** The address of a function; 0n if the library has none of that name. */
  find(symbol: string): bigint {
    return this.#lookUp(symbol).address;
  }

  originOf(symbol: string): Origin | undefined {
    return this.#lookUp(symbol).origin;
  }

  // The first answer stands, so a step of `symbols` is never looked for in what it gives.
  #lookUp(symbol: string): Found {
    let found = this.#symbols.get(symbol);
    if (found === undefined) this.#symbols.set(symbol, (found = this.#search(symbol)));
    return found;
  }

  #search(symbol: string): Found {
    for (const directory of this.#directories) {
      const address = directory.find(symbol);
      if (address !== undefined) return { address, origin: directory.origin };
    }
    return { address: this.findExport(symbol), origin: undefined };
  }

  findExport(symbol: string): bigint {
    return addon.findSymbol(this.address, symbol);
  }

  /** The address of a declaration's function. */
  require(declared: Pick<CFunction, 'source' | 'symbol'>, hint = ''): bigint {
    const { address, origin } = this.#lookUp(declared.symbol);
    if (address !== 0n) return address;
    const places = this.#directories.map((each) => placeOf(each.origin));
    const where = places.length > 0 ? ` in ${places.join(', ')} or its exports` : '';
    return this.missing(declared, (origin ? `: it is NULL in ${placeOf(origin)}` : where) + hint);
  }

  /** Throws, unless `haft check` is to report it. */
  missing({ source, symbol }: Pick<CFunction, 'source' | 'symbol'>, detail = ''): bigint {
    if (observed()) return 0n;
    throw haftError(
      'ERR_HAFT_LIBRARY',
      `${source.label}: ${this.path} has no symbol '${symbol}'${detail}`,
    );
  }

  /** Checks a mention against the class of that C name, now or when that is declared. */
  expectClass(use: ClassUse): void {
    const info = use.needsRef ? this.classNamed(use.name) : this.#classes.get(use.name);
    if (info !== undefined) return checkUse(use, info, true);
    const awaited = this.#awaited.get(use.name);
    if (awaited === undefined) this.#awaited.set(use.name, [use]);
    else awaited.push(use);
  }

  /** The class with this C name or this entry in `types`, if it is declared by now. */
  classNamed(name: string): ClassInfo | undefined {
    return this.#classes.get(name) ?? ClassInfo.of(this.#tryEntry(name));
  }

  addClass(info: ClassInfo): void {
    if (info.parent !== undefined && info.parent.declarer.library.thread !== this.thread) {
      const problem = `'extends' names a class of a library() with another 'thread', where the inherited methods would run`;
      throw declarationError(info.cName, `${problem}; give each class the prototypes itself`);
    }
    if (!this.#classes.has(info.cName)) this.#classes.set(info.cName, info);
    const awaited = this.#awaited.get(info.cName) ?? [];
    this.#awaited.delete(info.cName);
    for (const use of awaited) checkUse(use, info, true);
  }

  /** What an entry of `types` gives: itself if it is a class, else what it returns. */
  entry(name: string): unknown {
    const entry = this.types.get(name);
    return typeof entry === 'function' && ClassInfo.of(entry) === undefined ? entry() : entry;
  }

  /** The class that `types` lists for an info, preferring the entry `name`. */
  listedClassOf(info: ClassInfo, name?: string): HandleConstructor | undefined {
    let listed = name === undefined ? this.#listed.get(info) : undefined;
    for (const key of listed ? [] : [name ?? info.cName, ...this.types.keys()]) {
      const entry = this.#tryEntry(key);
      if (ClassInfo.of(entry) !== info) continue;
      listed = entry as HandleConstructor;
      if (name === undefined) this.#listed.set(info, listed);
      break;
    }
    return listed;
  }

  #tryEntry(name: string): unknown {
    try {
      return this.entry(name);
    } catch {
      // Its class is not defined yet, so it is not the one being looked for.
      return undefined;
    }
  }
}

export class Declarer implements Surroundings {
  readonly namespace: Namespace;
  readonly types: Surroundings['types'];
  readonly constants: Surroundings['constants'];
  readonly free: unknown;

  constructor(
    readonly library: LoadedLibrary,
    readonly owner?: ClassInfo,
    readonly staysOnThread = true,
  ) {
    const names: string[] = [];
    for (let info = owner; info !== undefined; info = info.parent) names.push(info.cName);
    this.namespace = new Namespace(this, names);
    ({ types: this.types, constants: this.constants, free: this.free } = library);
  }

  /** The id of the thread that its functions must run on. */
  get thread(): number | undefined {
    const { thread } = this.library;
    return thread !== undefined && this.staysOnThread ? threadNamed(thread) : undefined;
  }

  /** The same, for a function that runs on whichever thread calls it. */
  onAnyThread(): Declarer {
    return this.library.thread === undefined ? this : new Declarer(this.library, this.owner, false);
  }

  onHelper(helper: Helper): void {
    const found = this.calleeOf(helper) !== undefined || this.library.require(helper) !== 0n;
    observed()?.({ kind: 'helper', namespace: this.namespace, helper, found });
  }

  // An entry such as `() => Class` may not be callable yet, so this goes by the C name. The mention
  // is checked again, for certain, before the first call.
  onClassUse(use: ClassUse): void {
    const own = this.#ancestorNamed(use.name);
    if (own === undefined) this.library.expectClass(use);
    else checkUse(use, own, false);
  }

  classRecord(name: string): CRecord | undefined {
    return (this.#ancestorNamed(name) ?? this.library.classNamed(name))?.fields?.record;
  }

  classScalar(name: string): Scalar | undefined {
    const typedef = (this.#ancestorNamed(name) ?? this.library.classNamed(name))?.typedef;
    return typedef && scalarOf(typedef);
  }

  /** Set if a function is one of those in the table of the class being declared. */
  calleeOf({ source, symbol, parameters, builtIn }: CFunction): Callee | undefined {
    const slot = builtIn ? -1 : (this.owner?.table.indexOf(symbol) ?? -1);
    if (slot < 0) return undefined;
    const position = parameters.findIndex(({ type }) => {
      const use = classOf(type);
      const info = use && this.#ancestorNamed(use.name);
      return info?.table[slot] === symbol && use!.stars === (info.typedef ? 0 : 1);
    });
    if (position >= 0) return { position, slot };
    throw mistake(
      { source, at: source.text.indexOf(symbol) },
      `'${symbol}' is in the table of an object, so it needs a '${this.owner!.cName}' to find that in`,
    );
  }

  /** The class being declared, or its nearest ancestor, if it has this C name. */
  #ancestorNamed(name: string): ClassInfo | undefined {
    let info = this.owner;
    while (info !== undefined && info.cName !== name) info = info.parent;
    return info;
  }

  /** The class that a mention means. One that haft made up carries its `info`. */
  resolve(use: ClassUse): ClassInfo {
    if ('info' in use) return use.info as ClassInfo;
    if (use.callable) return this.library.callables.get(use.name)!;
    let info = this.#ancestorNamed(use.name);
    try {
      info ??= ClassInfo.of(this.library.entry(use.name));
    } catch (cause) {
      throw Object.assign(mistake(use, `the class of '${use.name}' is not defined yet`), { cause });
    }
    if (info === undefined)
      throw mistake(use, `types.${use.name} must return a class made by lib.handle()`);
    checkUse(use, info, false);
    return info;
  }
}
