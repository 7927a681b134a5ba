// Finds in the header the functions that a library does not export: those in a table of the
// library's or of an object's, and those that a resolver gives.
import { POINTER } from '../../ctype/scalars';
import type { Namespace } from '../../prototype/namespace';
import { flatMembers, pointee, recordOf } from '../header/model';
import type { HeaderMember, HeaderRecord, HeaderType, Place } from '../header/model';
import { spell } from '../header/spell';
import type { Declaration } from './observe';
import type { Types } from './types';

type ClassDeclaration = Declaration & { kind: 'class' };

/** What the header declares for such a function; or, as a string, why there is nothing. */
export type Entry =
  { readonly name: string; readonly type: HeaderType; readonly place: Place } | string;

export class Tables {
  readonly #types: Types;
  readonly #classes: ClassDeclaration[];
  readonly #libraries: (Declaration & { kind: 'library' })[];

  constructor(declarations: readonly Declaration[], types: Types) {
    this.#types = types;
    this.#classes = declarations
      .filter((each) => each.kind === 'class')
      .filter(({ table }) => table.length > 0);
    this.#libraries = declarations.filter((each) => each.kind === 'library');
  }

  /** Undefined for a function that is declared as an export is. */
  entryOf(symbol: string, namespace: Namespace): Entry | undefined {
    const owner = this.#classes.find((each) => each.namespace === namespace);
    if (owner?.table.includes(symbol)) return this.#inObject(symbol, owner);

    const { types } = namespace.surroundings;
    const library = this.#libraries.find((each) => each.namespace.surroundings.types === types);
    const origin = library?.originOf(symbol);
    if (origin?.kind !== 'table') return origin && this.#resolved(symbol);
    // The struct itself is compared as any other is, which shows whether the names are in order.
    const record =
      this.#types.counterpartOf(origin.record) ?? this.#types.names.record([origin.name]);
    if (!record)
      return `the headers have no struct ${origin.name}, which is the table of ${symbol}`;
    const entry = entriesOf(record).find(({ name }) => name === symbol);
    const { offset } = origin.record.members.find(({ name }) => name === symbol)!;
    if (!entry) return `${record.name} has no member ${symbol} in the header`;
    return entry.offset === offset ? entry : misplaced(symbol, offset, entry);
  }

  /** Compares the order of a class's `table` with the header's. */
  compareOrder(owner: ClassDeclaration): void {
    const record = this.#tableOf(owner);
    for (const [slot, name] of record ? owner.table.entries() : []) {
      const entry = this.#inObject(name, owner);
      if (typeof entry !== 'string') continue;
      const header = { text: spell({ kind: 'record', record: record! }), place: record!.place };
      const versions = {
        label: `the table of ${owner.cName}`,
        binding: `${name}, as entry ${slot + 1}`,
        header,
      };
      this.#types.findings.mismatch(versions, entry);
    }
  }

  #inObject(symbol: string, owner: ClassDeclaration): Entry {
    const record = this.#tableOf(owner);
    if (!record)
      return `the headers have no struct ${owner.cName} that begins with a pointer to a table`;
    const offset = owner.table.indexOf(symbol) * POINTER.size;
    const entries = entriesOf(record);
    const entry =
      entries.find(({ name }) => name === symbol) ?? entries.find((each) => each.offset === offset);
    if (!entry) return `${record.name} ends before ${symbol} in the header`;
    return entry.offset === offset ? entry : misplaced(symbol, offset, entry);
  }

  #tableOf({ namespace }: ClassDeclaration): HeaderRecord | undefined {
    const object = this.#types.names.record(namespace.classNames);
    const table = recordOf(pointee(object && entriesOf(object).at(0)?.type));
    return table?.isOpaque ? undefined : table;
  }

  /** Vulkan and OpenGL name the type of each function that their resolvers give. */
  #resolved(symbol: string): Entry | undefined {
    const { names } = this.#types;
    if (names.symbol(symbol)) return undefined;
    const { typedefs } = names.header;
    const typedef = typedefs.get(`PFN_${symbol}`) ?? typedefs.get(`PFN${symbol.toUpperCase()}PROC`);
    return typedef && { name: typedef.name, type: typedef.target, place: typedef.place };
  }
}

function misplaced(symbol: string, offset: number, entry: HeaderMember): string {
  const [ours, theirs] = [offset, entry.offset].map((at) => at / POINTER.size + 1);
  return `${symbol} is entry ${ours} of its table, but entry ${theirs} in the header`;
}

/** A table may begin with the whole of its parent's, as an object may with its parent. */
function entriesOf(record: HeaderRecord): HeaderMember[] {
  const [first, ...rest] = flatMembers(record);
  const inner = recordOf(first?.type);
  return inner ? [...entriesOf(inner), ...rest] : flatMembers(record);
}
