// All the outputs of one call or callback. Handles take two steps: first every cell is taken from
// the frame, and only then are the constructors run, since those are the user's code.

import { addon } from '../addon';
import { foundPartsOf, reached } from '../ctype/parts';
import { isFlat } from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { ClassUse, CType } from '../ctype/type';
import { haftError } from '../errors';
import { functionFor } from '../handle/callables';
import { Cell, endedCell, type Parents } from '../handle/cells';
import { adopt, closeQuietly, measureHandle } from '../handle/handle';
import { ClassInfo, type HandleConstructor } from '../library/class-info';
import { Copy, ENTRY_WORDS } from '../marshal/copy';
import { comesAsValue, decoder, plainHomeOf, type Decoder } from '../marshal/decoders';
import { numbered } from '../marshal/generate';
import type { Plan } from '../prototype/plan';
import { Ending, NULL_INDEX, Standing } from '../wire/frame';
import { ints, numberViews, slotAt } from '../wire/views';
import { Port } from './arrivals';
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
    readonly port: Port,
  ) {
    this.generation = cell.generation;
    this.handle = cell.wrapper;
  }

  handle: object | undefined;
  /** What JavaScript gets for it. */
  value: object | undefined;
}

function arrivalAt(words: Int32Array, at: number, parents: Parents, port: Port): Arrival | null {
  if (words[at] === NULL_INDEX) return null;
  const standing: Standing = words[at + 3];
  const cell = port.cellFor(words[at], words[at + 1], words[at + 2], standing, parents);
  return new Arrival(cell, standing, port);
}

/** How one output arrives. */
interface Item {
  readonly type: CType;
  /** Its place among the Node-API values; -1 if it has none. */
  readonly place: number;
  /** The handle that it is. Anything else has a decoder. */
  readonly handle: Port | undefined;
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
  /** For the handles inside its outputs. */
  #innerPorts: Map<CType, Port> | undefined;
  #callables: Map<ClassUse, Stub> | undefined;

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
      const handle = type.kind === 'handle' ? new Port(type) : undefined;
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
      for (const arrival of arrivals) {
        const { cell, generation, handle, standing, port } = arrival;
        // An earlier constructor may have closed it, and its cell may have gone on to another record.
        const current = cell.generation === generation ? cell : endedCell(cell.info, Ending.Closed);
        arrival.value = this.givesCell ? cell : this.wrap(current, handle, standing, port, self);
      }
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

  /**
   * Source that returns the only output, a handle. It needs `parents`, `port`, `delivery` and
   * `closeUndelivered`, which is for when the stack ends before the result has anything to free it.
   */
  get sourceOfOneHandle(): string {
    const [index, generation, id, standing] = [0, 1, 2, 3].map((i) => `ints[${FIRST_SLOT + i}]`);
    return `if (${index} === ${NULL_INDEX}) return null;
      const standing = ${standing};
      let cell;
      try { cell = port.cellFor(${index}, ${generation}, ${id}, standing, parents); }
      catch (error) { closeUndelivered(); throw error; }
      return ${this.givesCell ? 'cell' : 'delivery.wrap(cell, undefined, standing, port, this)'};`;
  }

  /** The first step of `deliver`, where `isOneHandle`. */
  takeOne(parents: Parents): Arrival | null {
    return arrivalAt(ints, FIRST_SLOT, parents, this.items[0].handle!);
  }

  /** What JavaScript gets for a cell. `had` is the handle that it had on arriving. */
  wrap(cell: Cell, had: object | undefined, standing: Standing, port: Port, self: unknown): object {
    const { info } = cell;
    const isListed = info === port.named && typeof self !== 'function';
    const handle =
      had ??
      cell.wrapper ??
      this.#construct(cell, (isListed && port.listed) || this.#classFor(info, port, self));
    if (info.size !== undefined && standing !== Standing.Known) measureHandle(handle, info);
    return port.isCallable ? functionFor(handle, this.#stubOf(port.use)) : handle;
  }

  #take(values: readonly unknown[], parents: Parents, arrivals: Arrival[]): unknown[] {
    const { items } = this;
    const results: unknown[] = [];
    try {
      for (let i = 0; i < items.length; i++) {
        const { type, place, handle, decode, parts } = items[i];
        const value = place < 0 ? undefined : values[place];
        if (handle !== undefined) {
          const arrival = arrivalAt(ints, slotAt(i) >> 2, parents, handle);
          if (arrival !== null) arrivals.push(arrival);
          results.push(arrival);
        } else if (parts !== undefined && value !== null) {
          results.push(this.#takeInside(Copy.lasting(value, i), parts, parents, arrivals));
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

  #takeInside(copy: Copy, parts: readonly CType[], parents: Parents, arrivals: Arrival[]): Copy {
    const { entries, found } = copy;
    for (let at = 0; entries !== undefined && at < entries.length; at += ENTRY_WORDS) {
      const [place, type] = [entries[at + 4] >>> 0, parts[entries[at + 5]]];
      if (type.kind === 'view') viewOwners.set(found.get(place) as object, wrappersOf(parents));
      if (type.kind !== 'handle') continue;
      const ports = (this.#innerPorts ??= new Map());
      if (!ports.has(type)) ports.set(type, new Port(type));
      const arrival = arrivalAt(entries, at, parents, ports.get(type))!;
      arrivals.push(arrival);
      found.set(place, arrival);
    }
    return copy;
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
      if (cause instanceof RangeError && cause.message.includes('call stack')) throw cause;
      const reason = (Object(cause) as Partial<Error>).message ?? String(cause);
      const rule =
        "a handle that C returns is made by running its class's constructor with no arguments";
      const message = `${this.label()}: the constructor of ${Class.name} failed (${reason}); ${rule}, which it must tolerate`;
      throw haftError('ERR_HAFT_DECLARATION', message, { cause });
    }
  }

  #classFor(info: ClassInfo, port: Port, self: unknown): HandleConstructor {
    if (typeof self === 'function' && ClassInfo.of(self) === info) return self as HandleConstructor;
    if (port.named === undefined) {
      const named = this.maker.declarer.resolve(port.use);
      port.listed = this.maker.declarer.library.listedClassOf(named, port.use.name);
      port.named = named;
    }
    const reported = info !== port.named;
    if (!reported && port.listed !== undefined) return port.listed;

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
