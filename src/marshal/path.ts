import type { Subject } from './numbers';

/** Where a value lies inside an argument or a result, such as `grid[1].x`, for messages. */
export class Path {
  /** Of the element that was visited last. */
  index = 0;

  constructor(
    private readonly root: Subject,
    private readonly steps: (index: number) => string = () => '',
  ) {}

  readonly subject: Subject = () => {
    const steps = this.#text().replace(/^\./, '');
    return steps === '' ? this.root() : `${this.root()}, in ${steps},`;
  };

  member(name: string): Path {
    return new Path(this.root, () => `${this.#text()}.${name}`);
  }

  /** The path of whichever element was visited last. */
  element(): Path {
    return new Path(this.root, (index) => `${this.#text()}[${index}]`);
  }

  visit(index: number): number {
    return (this.index = index);
  }

  #text(): string {
    return this.steps(this.index);
  }
}
