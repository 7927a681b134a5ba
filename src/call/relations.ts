// Which arguments of a call its results depend on.

import type { ClassUse, Plan } from '../prototype/plan';
import { mistake } from '../prototype/source';
import type { ClassInfo } from '../library/class-info';

/** For each parameter, what it is to the results: as declared, or by default for what is borrowed. */
export function relationsOf({
  parameters,
  outputs,
  receiver,
}: Plan): ('parent' | 'sibling' | undefined)[] {
  const declared = parameters.map(({ role }) =>
    role.kind === 'handle' ? role.relation : undefined,
  );
  const borrows = outputs.some(({ shape, ownership }) =>
    shape.kind === 'view' ? ownership !== 'static' : 'use' in shape && ownership === 'borrowed',
  );
  if (!borrows || declared.some(Boolean)) return declared;
  const eligible = parameters.map(
    ({ role }) => role.kind === 'handle' && role.consume === undefined,
  );
  const onlyReceiver = receiver !== undefined && eligible[receiver];
  return eligible.map((is, index) =>
    is && (!onlyReceiver || index === receiver) ? 'parent' : undefined,
  );
}

/** A destructor that takes another handle finds it among the ancestors, so there must be some. */
export function requireContext(
  info: ClassInfo,
  use: ClassUse,
  relations: readonly unknown[],
): void {
  if (info.closeNeedsContext && !relations.some(Boolean)) {
    throw mistake(
      use,
      `the destructor of '${use.name}' needs another handle, so one here must say 'parent' or 'sibling'`,
    );
  }
}
