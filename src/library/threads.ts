// The threads of libraries that must stay on one. Each JavaScript thread has its own set.

import { addon } from '../addon';
import { haftError } from '../errors';

const ids = new Map<string, number>();

/** The id of the thread with this name, which is started if there is none. */
export function threadNamed(name: string): number {
  const id = ids.get(name) ?? addon.startThread();
  if (typeof id === 'string')
    throw haftError('ERR_HAFT_LIBRARY', `library(): cannot start the thread '${name}': ${id}`);
  ids.set(name, id);
  return id;
}
