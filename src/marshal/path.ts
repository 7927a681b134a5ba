import type { Subject } from './numbers';

/** Of the steps that lead to a value, a message shows no more than the last few. */
const LONGEST = 120;

/** Where a value lies inside an argument or a result, such as `grid[1].x`, for messages. */
export class Path {
  /** Of the element that was visited last. */
  index = 0;
  #before = '';

  constructor(
    private readonly root: Subject,
    private readonly step?: (index: number) => string,
  ) {}

  readonly subject: Subject = () => this.subjectAt(this.steps());

  subjectAt(steps: string): string {
    return subjectAt(this.root(), steps);
  }

  /** As `elementAt` words it. */
  elementSubject(): string {
    return elementAt(this.root(), this.steps());
  }

  member(name: string): Path {
    const step = `.${name}`;
    return new Path(this.root, () => this.steps() + step);
  }

  /** The path of whichever element was visited last. */
  element(): Path {
    return new Path(this.root, (index) => `${this.steps()}[${index}]`);
  }

  visit(index: number): number {
    return (this.index = index);
  }

  /** The path of what lies behind a pointer. Many ways may lead there, so `enter` says which did. */
  behind(): Path {
    return new Path(this.root);
  }

  enter(steps: string): void {
    this.#before = steps.length > LONGEST ? `...${steps.slice(-LONGEST / 2)}` : steps;
  }

  steps(): string {
    return this.step?.(this.index) ?? this.#before;
  }
}

// These use no regular expression: V8 may abort if it has to compile one at the end of the stack.

export function subjectAt(root: string, steps: string): string {
  const isMember = steps.startsWith('.') && !steps.startsWith('..');
  return steps === '' ? root : `${root}, in ${isMember ? steps.slice(1) : steps},`;
}

/** The same for a handle, or anything else that native code refuses. */
export function elementAt(root: string, steps: string): string {
  const isElement = steps.startsWith('[') && steps.indexOf(']') === steps.length - 1;
  return isElement ? `${root}, element ${steps.slice(1, -1)},` : subjectAt(root, steps);
}
