// All the outputs of one call or callback. Handles take two steps: first every cell is taken from
// the frame, and only then are the constructors run, since those are the user's code.

import { addon } from '../addon';
import { foundPartsOf, reached } from '../ctype/parts';
import { isFlat } from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { ClassUse, CType, Of } from '../ctype/type';
import { haftError } from '../errors';
import { functionFor } from '../handle/callables';
import { setCell } from '../handle/cell-holder';
import { Cell, endedCell, newCell, type Parents } from '../handle/cells';
import { adopt, closeQuietly, measureHandle } from '../handle/handle';
import { ClassInfo, type HandleConstructor } from '../library/class-info';
import { Copy, ENTRY_WORDS } from '../marshal/copy';
import { comesAsValue, decoder, plainHomeOf, type Decoder } from '../marshal/decoders';
import { numbered } from '../marshal/generate';
import type { Plan } from '../prototype/plan';
import { Ending, NULL_INDEX, Standing } from '../wire/frame';
import { ints, numberViews, slotAt } from '../wire/views';
import type { Maker, Stub } from './maker';

const FIRST_SLOT = slotAt(0) >> 2;

/** A view keeps its owners' handles alive, and with them their callbacks. */
const viewOwners = new WeakMap<object, unknown>();

// Not the cells themselves, which go on to other handles once these are closed.
function wrappersOf(parents: Parents): unknown {
  return parents instanceof Cell ? parents.wrapper : parents?.map((cell) => cell.wrapper);
}

/** A cell on its way to being a handle. */
class Arrival {
  readonly generation: number;

  constructor(
    readonly cell: Cell,
    readonly standing: Standing,
    readonly use: ClassUse,
  ) {
    this.generation = cell.generation;
    this.handle = cell.wrapper;
  }

  handle: object | undefined;
  /** What JavaScript gets for it. */
  value: object | undefined;
}

function cellFor(index: number, generation: number, info: ClassInfo, standing: Standing): Cell {
  if (standing > Standing.New) return endedCell(info, standing as number);
  const cell = standing === Standing.New ? undefined : addon.cellAt(index);
  if (!(cell instanceof Cell && cell.generation === generation))
    return newCell(index, generation, info);
  if (standing < Standing.Reopened && cell.wrapper !== undefined) {
    setCell(cell.wrapper, endedCell(info, Standing.Reopened - standing));
    cell.wrapper = undefined;
  }
  return cell;
}

type HandleType = Pick<Of<'handle'>, 'use' | 'ownership'>;

/** How one output arrives. */
interface Item {
  readonly type: CType;
  /** Its place among the Node-API values; -1 if it has none. */
  readonly place: number;
  /** The handle that it is. Anything else has a decoder. */
  readonly handle: HandleType | undefined;
  readonly decode: Decoder | undefined;
  /** If it is a copy with handles or views inside, the types that its entries name. */
  readonly parts: readonly CType[] | undefined;
}

const constructBare = (Class: HandleConstructor) => new Class();

export class Delivery {
  /** Changes whenever the handles of a call have got their cells, and so can be collected. */
  static taken = 0;
  readonly items: readonly Item[];
  readonly valueCount: number;
  /** Whether any output is a handle or a view. */
  readonly needsParents: boolean;
  /** Whether the only output is a handle. */
  readonly isOneHandle: boolean;
  readonly #classes = new Map<ClassUse, { named: ClassInfo; listed?: HandleConstructor }>();
  #callables: Map<ClassUse, Stub> | undefined;
  #lastClass: ClassInfo | undefined;

  constructor(
    outputs: readonly Output[],
    private readonly maker: Maker,
    readonly label: () => string,
    /** A constructor gets the bare cell, since it is making the handle itself. */
    readonly givesCell = false,
    /** They are a callback's arguments, whose changes go back to C. */
    isWatched = false,
  ) {
    let count = 0;
    this.items = outputs.map(({ type, label: own }, index) => {
      // A copy, since the type has a getter, which makes it slow to read.
      const handle =
        type.kind === 'handle' ? { use: type.use, ownership: type.ownership } : undefined;
      const decode = handle
        ? undefined
        : decoder(type, index, () => `${label()}: ${own}`, isWatched);
      const parts =
        !isFlat(type) && reached(type, 'handle', 'view').length > 0
          ? foundPartsOf(type)
          : undefined;
      return { type, place: comesAsValue(type) ? count++ : -1, handle, decode, parts };
    });
    this.valueCount = count;
    this.needsParents = this.items.some(
      ({ type, handle, parts }) => handle ?? parts ?? type.kind === 'view',
    );
    this.isOneHandle = outputs.length === 1 && outputs[0].type.kind === 'handle';
  }

  /** The outputs as JavaScript values. `self` is the receiver, or the class that was called. */
  deliver(values: readonly unknown[], parents: Parents, self: unknown): unknown[] {
    const arrivals: Arrival[] = [];
    const results = this.#take(values, parents, arrivals);
    if (!this.needsParents) return results;
    try {
      for (const arrival of arrivals) arrival.value = this.#wrap(arrival, self);
      this.items.forEach(({ handle, parts, decode }, i) => {
        const result = results[i];
        if (result === null) return;
        if (handle !== undefined) results[i] = (result as Arrival).value;
        if (parts === undefined) return;
        const { found } = result as Copy;
        for (const [place, each] of found)
          if (each instanceof Arrival) found.set(place, each.value);
        results[i] = decode!(result);
      });
    } catch (error) {
      for (const { standing, cell, generation } of arrivals.toReversed()) {
        if (standing !== Standing.Known && cell.generation === generation) closeQuietly(cell);
      }
      throw error;
    }
    return results;
  }

  /** Source for each output that is no handle. `valueAt` gives that of a Node-API value. */
  sources(valueAt: (place: number) => string): string[] {
    return this.items.map(({ type, place }, i) => {
      const home = plainHomeOf(type, i);
      return home ? `${home[0]}[${home[1]}]` : `decode${i}(${place < 0 ? '' : valueAt(place)})`;
    });
  }

  /** What the names in `sources` stand for. */
  get parts(): object {
    return { ...numberViews, ...numbered(this.items, 'decode') };
  }

  /** The two steps of `deliver`, where `isOneHandle`. */
  takeOne(parents: Parents): Arrival | null {
    return this.#arrivalAt(ints, FIRST_SLOT, parents, this.items[0].handle!);
  }

  wrapOne(arrival: Arrival | null, self: unknown): object | null {
    return arrival && this.#wrap(arrival, self);
  }

  #take(values: readonly unknown[], parents: Parents, arrivals: Arrival[]): unknown[] {
    const { items } = this;
    const results: unknown[] = [];
    try {
      for (let i = 0; i < items.length; i++) {
        const { type, place, handle, decode, parts } = items[i];
        const value = place < 0 ? undefined : values[place];
        if (handle !== undefined) {
          const arrival = this.#arrivalAt(ints, slotAt(i) >> 2, parents, handle);
          if (arrival !== null) arrivals.push(arrival);
          results.push(arrival);
        } else if (parts !== undefined && value !== null) {
          results.push(this.#takeInside(new Copy(value), parts, parents, arrivals));
        } else {
          if (type.kind === 'view' && value !== null)
            viewOwners.set(value as object, wrappersOf(parents));
          results.push(decode!(value));
        }
      }
    } catch (error) {
      if (this.needsParents) addon.closeUndelivered();
      throw error;
    }
    Delivery.taken = (Delivery.taken + 1) & 0xffffff;
    return results;
  }

  #arrivalAt(words: Int32Array, at: number, parents: Parents, type: HandleType): Arrival | null {
    const { ownership } = type;
    if (words[at] === NULL_INDEX) return null;
    const standing: Standing = words[at + 3];
    const cell = cellFor(words[at], words[at + 1], this.#classWithId(words[at + 2]), standing);
    // With `ref`, a borrowed result has a reference of its own.
    const independent =
      ownership === 'static' ||
      (ownership === 'borrowed' && cell.info.ref && !cell.info.closeNeedsContext);
    // What is borrowed again has the parents that it had.
    const hasOthers =
      standing !== Standing.New &&
      ownership !== 'owned' &&
      !cell.info.ref &&
      cell.parents !== undefined;
    if (
      cell.index !== 0 &&
      !hasOthers &&
      (standing !== Standing.Known || cell.wrapper === undefined)
    )
      cell.parents = independent ? undefined : parents;
    return new Arrival(cell, standing, type.use);
  }

  #takeInside(copy: Copy, parts: readonly CType[], parents: Parents, arrivals: Arrival[]): Copy {
    const { entries, found } = copy;
    for (let at = 0; entries !== undefined && at < entries.length; at += ENTRY_WORDS) {
      const [place, type] = [entries[at + 4] >>> 0, parts[entries[at + 5]]];
      if (type.kind === 'view') viewOwners.set(found.get(place) as object, wrappersOf(parents));
      if (type.kind !== 'handle') continue;
      const arrival = this.#arrivalAt(entries, at, parents, type)!;
      arrivals.push(arrival);
      found.set(place, arrival);
    }
    return copy;
  }

  /** Remembers the last, since finding a class by its id goes through a weak reference. */
  #classWithId(id: number): ClassInfo {
    return this.#lastClass?.id === id ? this.#lastClass : (this.#lastClass = ClassInfo.withId(id));
  }

  #wrap(arrival: Arrival, self: unknown): object {
    const { cell, generation, standing, use } = arrival;
    if (this.givesCell) return cell;
    // An earlier constructor may have closed it, and its cell may have gone on to another record.
    const current = cell.generation === generation ? cell : endedCell(cell.info, Ending.Closed);
    const { info } = current;
    const handle =
      arrival.handle ??
      current.wrapper ??
      this.#construct(current, this.#classFor(info, use, self));
    if (info.size !== undefined && standing !== Standing.Known) measureHandle(handle, info);
    return use.callable ? functionFor(handle, this.#stubOf(use)) : handle;
  }

  #stubOf(use: ClassUse): Stub {
    let stub = this.#callables?.get(use);
    if (stub === undefined)
      (this.#callables ??= new Map()).set(
        use,
        (stub = this.maker.stub(use.name, use.callable!() as Plan)),
      );
    return stub;
  }

  #construct(cell: Cell, Class: HandleConstructor): object {
    try {
      return adopt(cell, Class, constructBare);
    } catch (cause) {
      if (cause instanceof RangeError && /call stack/.test(cause.message)) throw cause;
      const reason = (Object(cause) as Partial<Error>).message ?? String(cause);
      const rule =
        "a handle that C returns is made by running its class's constructor with no arguments";
      const message = `${this.label()}: the constructor of ${Class.name} failed (${reason}); ${rule}, which it must tolerate`;
      throw haftError('ERR_HAFT_DECLARATION', message, { cause });
    }
  }

  #classFor(info: ClassInfo, use: ClassUse, self: unknown): HandleConstructor {
    if (typeof self === 'function' && ClassInfo.of(self) === info) return self as HandleConstructor;
    let known = this.#classes.get(use);
    if (known === undefined) {
      const named = this.maker.declarer.resolve(use);
      known = { named, listed: this.maker.declarer.library.listedClassOf(named, use.name) };
      this.#classes.set(use, known);
    }
    const reported = info !== known.named;
    if (!reported && known.listed !== undefined) return known.listed;

    const found = reported ? info.declarer.library.listedClassOf(info) : undefined;
    if (found !== undefined) return found;
    let Class = typeof self === 'object' ? Object.getPrototypeOf(self ?? {})?.constructor : self;
    for (; typeof Class === 'function'; Class = Object.getPrototypeOf(Class)) {
      if (ClassInfo.of(Class) === info) return Class as HandleConstructor;
    }
    if (!reported || info.firstUsed !== undefined) return info.firstUsed ?? info.base;
    const problem = `the library reports a ${info.cName}, whose class has 'when' and so needs an entry in types`;
    throw haftError('ERR_HAFT_DECLARATION', `${this.label()}: ${problem}`);
  }
}
