// Objects that begin with a pointer to a table of their methods, as COM's do. Each entry becomes a
// function of the header, so that every other rule applies to it.
import { pointedSignature, pointee, recordOf } from '../header/model';
import type { Header, HeaderMember, HeaderRecord } from '../header/model';
import { isPlainName } from './names';

/** The entries of an object's table, if each is a function whose first parameter is that object. */
export function tableOf(record: HeaderRecord | undefined): readonly HeaderMember[] | undefined {
  const table = recordOf(pointee(record?.members.at(0)?.type));
  if (!table || table.isUnion || record!.isUnion || table.members.length === 0) return undefined;
  const isMethod = ({ name, type }: HeaderMember): boolean =>
    isPlainName(name) &&
    recordOf(pointee(pointedSignature(type)?.parameters.at(0)?.type)) === record;
  return table.members.every(isMethod) ? table.members : undefined;
}

/** The header, with a function `Class_Entry` for each entry of the tables of its own objects. */
export function withTables(header: Header): Header {
  const functions = new Map(header.functions);
  for (const record of header.records.filter(({ place }) => header.ownFiles.has(place.file))) {
    const owner = record.aliases.at(0) ?? record.tag;
    for (const { name: symbol, type, place } of (owner && tableOf(record)) || []) {
      const name = `${owner}_${symbol}`;
      const signature = pointedSignature(type)!;
      const entry = { name, symbol, type, place, signature, attributes: [], inline: false };
      if (!functions.has(name)) functions.set(name, { ...entry, isInTable: true });
    }
  }
  return { ...header, functions };
}
