// From an object to a union.

import { liveMember, shownMembers } from '../ctype/queries';
import type { CRecord, CType, Of } from '../ctype/type';
import { haftError } from '../errors';
import { Image } from './image';
import { numberCheck, wrongKind } from './numbers';
import { Path } from './path';
import { memberOfUnion } from './record-reader';
import { objectCheck, refuseStrayKeys } from './shapes';
import type { Walk, Write } from './writer';

function requireLiveMember(
  record: CRecord,
  code: bigint,
  object: Record<string, unknown>,
  path: Path,
): string | undefined {
  const { name: tag, cases } = record.discriminant!;
  const live = liveMember(record.discriminant!, code);
  const other = [...cases.keys()].find((name) => name !== live && object[name] !== undefined);
  if (other === undefined) return live;
  const says = live === undefined ? 'none' : `'${live}'`;
  throw haftError(
    'ERR_HAFT_TYPE',
    `${path.subject()} has '${other}', but its tag, '${tag}', says that ${says} is live`,
  );
}

/** `code` is the tag, unless the union has its own. */
export function taggedWriter(record: CRecord, path: Path, walk: Walk) {
  const asObject = objectCheck(record, path);
  const members = new Map(
    shownMembers(record).map((member) => [
      member.name,
      { member, write: walk.member(member, path.member(member.name)) },
    ]),
  );
  const own = members.get(record.discriminant!.name);
  const check =
    own && numberCheck(own.member.type as Of<'number'>, path.member(own.member.name).subject);
  return (value: unknown, at: number, image: Image, outer?: bigint): void => {
    const object = asObject(value);
    const given = own && object[own.member.name];
    const code = outer ?? BigInt(check!(given));
    const live = requireLiveMember(record, code, object, path);
    image.holder = { at, size: record.size, mark: image.mark, object };
    if (live !== undefined) members.get(live)!.write(object[live], at, image);
    // Last, since the live member may begin with a copy of it. Flags are not read a second time.
    own?.write(Array.isArray(given) ? Number(code) : given, at, image);
  };
}

export function unionWriter(record: CRecord, path: Path, walk: Walk): Write {
  const asObject = objectCheck(record, path);
  const shown = shownMembers(record).map((member) => ({
    ...member,
    write: walk.member(member, path.member(member.name)),
  }));
  const names = shown.map((member) => member.name);
  return (value, at, image) => {
    const object = asObject(value);
    const { mark } = image;
    let given = 0;
    for (const { name, write } of shown) {
      const inner = memberOfUnion(object, name);
      if (inner === undefined) continue;
      write(inner, at, image);
      given++;
    }
    if (given < shown.length) refuseStrayKeys(object, names, path);
    if (given > 1) image.reconcile(mark, at, record.size, path.subject);
    if (given === 0)
      throw wrongKind(path.subject, `an object with one of ${names.join(', ')}`, value);
  };
}

/** Whether it is a union whose tag is a member of the struct around it. */
export function awaitsOuterTag(type: CType): boolean {
  const tag = type.kind === 'record' ? type.record.discriminant : undefined;
  return (
    tag !== undefined &&
    !(type as Of<'record'>).record.members.some(({ name }) => name === tag.name)
  );
}
