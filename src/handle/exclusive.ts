// Holding families across several awaits, and awaiting a family's calls.

import { addon } from '../addon';
import { describeValue, haftError } from '../errors';
import { cellOf } from './cell-holder';
import { ENDING_SENTENCES, endingOf, type Cell } from './cells';
import { historyOf } from './debug';
import { addWait, closeBody, DEADLOCK, inBody, openBody, settleBody, unsettledBody } from './waits';
import { Ending, News, Purpose } from '../wire/frame';

function cellOrThrow(subject: string, value: unknown, wanted = 'a handle'): Cell {
  const cell = cellOf(value);
  if (cell !== undefined) return cell;
  throw haftError('ERR_HAFT_TYPE', `${subject} must be ${wanted}, got ${describeValue(value)}`);
}

function lentError(subject: string): Error {
  return haftError(
    'ERR_HAFT_CLOSED',
    `${subject} is only lent to a callback, and will have expired before its turn comes`,
  );
}

/** Queues an `exclusive`. News is lost unless `nextNews` was called before the event loop ran. */
function queueFor(cells: readonly Cell[]): { wait: number; nextNews: () => Promise<News> } {
  let hear: ((news: News) => void) | undefined;
  const wait = addWait(Purpose.Exclusive, cells, (news) => hear?.(news));
  return { wait, nextNews: () => new Promise((resolve) => (hear = resolve)) };
}

export async function exclusive(handles: unknown, body: unknown): Promise<unknown> {
  const many = Array.isArray(handles);
  const held: unknown[] = many ? Array.from(handles) : [handles];
  const subjectOf = (index: number) => `exclusive: argument 1${many ? `, element ${index},` : ''}`;
  const cells = held.map((handle, index) => {
    const subject = subjectOf(index);
    const cell = cellOrThrow(subject, handle, many ? undefined : 'a handle or an array of handles');
    const ending = endingOf(cell);
    if (ending === Ending.None) return cell;
    throw haftError(
      'ERR_HAFT_CLOSED',
      `${subject} is a ${cell.info.name} that ${ENDING_SENTENCES[ending]}${historyOf(handle as object)}`,
    );
  });
  if (typeof body !== 'function') {
    throw haftError(
      'ERR_HAFT_TYPE',
      `exclusive: argument 2 must be a function, got ${describeValue(body)}`,
    );
  }

  const maker = unsettledBody();
  let { wait, nextNews } = queueFor(cells);
  if (wait < 0) throw lentError(subjectOf(-1 - wait));
  if (wait === 0) throw haftError('ERR_HAFT_CLOSED', 'exclusive: a handle was closed');
  let news = await nextNews();
  // Only a spent round of a loop finishes before an `exclusive` that it began. The next round lets
  // others go first, unless a disposal may be waiting for it to end.
  const isNextRound = news === News.Started && maker?.wait === 0;
  if (isNextRound && cells.every((cell) => endingOf(cell) === Ending.None)) {
    const inherited = wait;
    ({ wait, nextNews } = queueFor(cells));
    addon.endBody(inherited);
    news = await nextNews();
  }
  if (news === News.Deadlocked) throw haftError('ERR_HAFT_BUSY', `exclusive ${DEADLOCK}`);

  const own = openBody(wait);
  try {
    return await inBody(own, async () => await (body as () => unknown)());
  } finally {
    const finished = nextNews();
    settleBody(own);
    await finished;
    closeBody(own);
    // The handles, and with them the callbacks that they keep, have had to live until now.
    held.length = 0;
  }
}

export function idle(handle: unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    const subject = 'idle: argument 1';
    const wait = addWait(Purpose.Idle, [cellOrThrow(subject, handle)], (news) => {
      if (news === News.Finished) resolve();
      else reject(haftError('ERR_HAFT_BUSY', `idle ${DEADLOCK}`));
    });
    if (wait < 0) throw lentError(subject);
    if (wait === 0) resolve();
  });
}
