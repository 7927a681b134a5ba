import type { Scalar } from '../ctype/scalars';
import type { Helper } from '../ctype/signature';
import type { CType, IntegerField, Of } from '../ctype/type';
import type { Routine } from '../prototype/lifecycle';
import type { Memory } from '../prototype/memory';
import type { Fields } from '../prototype/plan';
import type { ClassDeclaration } from '../reflection';
import type { Declarer } from './declarer';

/** A class whose instances are handles. */
export type HandleConstructor = new (...values: unknown[]) => object;

/** Something of a class that its subclasses inherit, with the declarer whose names it uses. */
export interface Inherited<T> {
  readonly value: T;
  readonly declarer: Declarer;
}

/** How the library reports an object's subclass. */
export interface Discriminator {
  readonly reader: Helper | IntegerField;
  readonly type: Of<'number'>;
}

/** What messages need of a class, whose dropped handles may be freed after it has been collected. */
interface ClassTrace {
  readonly info: WeakRef<ClassInfo>;
  readonly parent: ClassTrace | undefined;
  name: string;
  close?: { readonly symbol: string; readonly mayRefuse: boolean };
}

/** Whether a value can be the `size` of a handle. */
export function isSize(bytes: unknown): bytes is number {
  return typeof bytes === 'number' && bytes >= 0 && bytes <= 2 ** 48;
}

const infos = new WeakMap<object, ClassInfo>();
/** By native id. */
const traces: ClassTrace[] = [];

export function traceOf(id: number): ClassTrace {
  const trace = traces[id];
  trace.info.deref()?.updateTrace();
  return trace;
}

/** One `lib.handle()`: what haft knows of a C type. The user's subclasses share their base's. */
export class ClassInfo {
  id = -1;
  declarer!: Declarer;
  declaration!: ClassDeclaration;
  /** The class that `lib.handle()` returned. */
  base!: HandleConstructor;
  /** The first subclass of `base` to have had an instance. */
  firstUsed: HandleConstructor | undefined;

  /** What the C name stands for, if it is written without a star. */
  typedef: CType | undefined;
  /** Set if the handle is an integer. */
  integer: Scalar | undefined;
  invalid = 0n;
  allocate = false;
  memory: Memory | undefined;
  /** Its handles are the function pointers of a `callable()`. */
  isCallable = false;
  /** The names in the table of functions that its objects begin with a pointer to. */
  table: readonly string[] = [];
  /** The fields that its constructor takes. */
  requires: readonly string[] = [];
  /** It has a discriminator, so its subclasses may have the destructors that it lacks. */
  isAbstract = false;
  fields: Fields | undefined;
  size: number | ((handle: object) => unknown) | undefined;
  close: Inherited<Routine> | undefined;
  /** Whether its destructor takes another handle. */
  closeNeedsContext = false;
  ref: Inherited<Routine> | undefined;
  /** Each `owned` result brings a reference, whether or not a function can take one. */
  isCounted = false;
  check: Inherited<Routine> | undefined;
  discriminator: Inherited<Discriminator> | undefined;
  /** The descendants that the library can report. */
  readonly reported: ClassInfo[] = [];
  /** By their Ending, the cells that its handles share once they are gone. */
  readonly endedCells: object[] = [];
  /** Set on the root of a hierarchy in which some handles keep a `= message` buffer. */
  keepsMessage = false;
  /** Whether native code has its routines. */
  linked = false;

  constructor(
    readonly cName: string,
    readonly parent: ClassInfo | undefined,
  ) {}

  /** The info of a handle class or of any subclass of one. */
  static of(value: unknown): ClassInfo | undefined {
    for (let at = value; typeof at === 'function'; at = Object.getPrototypeOf(at)) {
      const info = infos.get(at);
      if (info !== undefined) return info;
    }
    return undefined;
  }

  /** The class with a native id or, if that has been collected, its nearest ancestor. */
  static withId(id: number): ClassInfo {
    let trace = traces[id];
    while (trace.info.deref() === undefined) trace = trace.parent!;
    return trace.info.deref()!;
  }

  register(id: number, base: HandleConstructor): void {
    this.id = id;
    this.base = base;
    const parent = this.parent && traces[this.parent.id];
    traces[id] = { info: new WeakRef(this), parent, name: this.cName };
    infos.set(base, this);
  }

  /** Notes the class of an instance, from which haft learns the user's own class and its name. */
  noteUse(Class: object): void {
    if (this.firstUsed !== undefined) return;
    let at = Class;
    while (at !== this.base && (Object.getPrototypeOf(at) ?? this.base) !== this.base)
      at = Object.getPrototypeOf(at) as object;
    this.firstUsed = at as HandleConstructor;
    this.updateTrace();
  }

  updateTrace(): void {
    const routine = this.close?.value;
    const close = routine && { symbol: routine.helper.symbol, mayRefuse: routine.mayRefuse };
    Object.assign(traces[this.id], { name: this.name, close });
  }

  /** The struct that its handles are, if they are passed by value. */
  get byValue(): Of<'record'> | undefined {
    return this.typedef?.kind === 'record' ? this.typedef : undefined;
  }

  get root(): ClassInfo {
    return this.parent?.root ?? this;
  }

  isA(other: ClassInfo): boolean {
    return this === other || (this.parent?.isA(other) ?? false);
  }

  /** What messages call it: the user's name for it, if that can be known. */
  get name(): string {
    return (this.declarer.library.listedClassOf(this) ?? this.firstUsed)?.name || this.cName;
  }
}
