// Compares a struct, or the fields of a class, with the layout that the compiler gives it.
import type { Layout, Member, MemberType } from '../../prototype/plan';
import { bare, flatMembers, pointee, recordOf, scalarOf } from '../header/model';
import type { CRecord, CType } from '../header/model';
import { spell } from '../header/spell';
import { compareNames } from './constants';
import type { Findings } from './findings';
import type { HeaderNames } from './names';
import { describeScalar, describeType, isSameNumber } from './numbers';

/** Compares layouts, each pair once. */
export class Layouts {
  readonly #done = new Map<Layout, Set<CRecord>>();

  constructor(
    readonly names: HeaderNames,
    readonly findings: Findings,
  ) {}

  /** Unless it must be `whole`, the binding may list only the first members of what it reads. */
  compare(layout: Layout, record: CRecord, whole: boolean): void {
    const name = record.aliases.at(0) ?? `${record.keyword} ${record.tag ?? '{...}'}`;
    const label = `the layout of ${layout.name}`;
    const sizes = {
      label,
      binding: `${layout.size} bytes`,
      header: { text: `${name}: ${record.size ?? 'no'} bytes`, place: record.place },
    };
    if (!record.members) {
      this.findings.mismatch(
        sizes,
        `the headers keep ${name} opaque, so its layout cannot be relied on`,
      );
      return;
    }
    if (
      record.size !== undefined &&
      (whole ? layout.size !== record.size : layout.size > record.size)
    ) {
      this.findings.mismatch(sizes, 'the size differs');
    }
    const done = this.#done.get(layout) ?? new Set();
    if (done.has(record)) return;
    this.#done.set(layout, done.add(record));
    for (const member of layout.members) this.#compareMember(label, member, record);
  }

  /** Whether a member's type stands for a header's type. Nested structs report for themselves. */
  fits(member: MemberType, type: CType, anySign = false): boolean {
    const resolved = bare(type);
    switch (member.kind) {
      case 'number':
        if (member.names && resolved.kind === 'enum') {
          compareNames(member.names, resolved.enumeration, this.names, this.findings);
        }
        return isSameNumber(member, type, anySign);
      case 'pointer':
        return resolved.kind === 'pointer';
      case 'string':
        return scalarOf(pointee(type))?.size === 1;
      case 'struct':
        if (resolved.kind === 'record') this.compare(member.layout, resolved.record, true);
        return resolved.kind === 'record';
      case 'characters':
      case 'array': {
        if (
          resolved.kind !== 'array' ||
          (resolved.extent?.value ?? member.count) !== member.count
        ) {
          return false;
        }
        if (member.kind === 'characters') return scalarOf(resolved.of)?.size === 1;
        return this.fits(member.element, resolved.of, anySign);
      }
    }
  }

  #compareMember(label: string, member: Member, record: CRecord): void {
    const { name, offset, type, ignored } = member;
    const namesake = flatMembers(record).find((each) => each.name === name);
    const there = namesake ?? flatMembers(record).find((each) => each.offset === offset);
    const where = there?.offset === undefined ? 'a bit-field' : `at offset ${there.offset}`;
    const versions = {
      label,
      binding: `${name}: ${describeMember(type)}, at offset ${offset}`,
      header: there && {
        text: `${there.name}: ${describeType(there.type)}, ${where}`,
        place: there.place,
      },
    };
    if (namesake?.bitField) {
      if (!ignored) this.findings.mismatch(versions, `${name} is a bit-field`);
    } else if (namesake && namesake.offset !== offset) {
      this.findings.mismatch(versions, `the offset of ${name} differs`);
    } else if (ignored) {
      // It only takes up room, and the offsets of the others show whether it takes enough.
    } else if (
      namesake ? !this.fits(type, namesake.type) : !this.#fitsAnyAt(type, record, offset)
    ) {
      const header = versions.header ?? {
        text: spell({ kind: 'record', record }),
        place: record.place,
      };
      const problem = there ? `the type of ${name} differs` : `no member begins where ${name} does`;
      this.findings.mismatch({ ...versions, header }, problem);
    }
  }

  /** A member may be renamed, and may stand for a part of a nested struct or of a union. */
  #fitsAnyAt(
    type: MemberType,
    record: CRecord,
    offset: number,
    tried = new Map<CRecord, Set<number>>(),
  ): boolean {
    // Nested unions reach the same place by very many ways.
    const offsets = tried.get(record) ?? new Set();
    if (offsets.has(offset)) return false;
    tried.set(record, offsets.add(offset));
    return flatMembers(record).some(({ offset: start, size = 0, type: candidate }) => {
      if (start === undefined || offset < start || offset >= start + Math.max(size, 1)) {
        return false;
      }
      if (start === offset && this.fits(type, candidate)) return true;
      const inner = recordOf(candidate);
      return inner !== undefined && this.#fitsAnyAt(type, inner, offset - start, tried);
    });
  }
}

/** A member's type, in words. */
function describeMember(type: MemberType): string {
  switch (type.kind) {
    case 'number':
      return describeScalar(type);
    case 'characters':
      return `char[${type.count}]`;
    case 'array':
      return `${type.count} of ${describeMember(type.element)}`;
    case 'struct':
      return type.layout.name;
    default:
      return `a ${type.kind}`;
  }
}
