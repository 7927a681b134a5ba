/** What `watchDescriptor` gives. */
export interface DescriptorWatcher {
  /** What it waits for. Assign a list to change that; an empty one pauses it. */
  events: readonly ('readable' | 'writable')[];
  /** Whether it was closed, or has found its descriptor closed. */
  readonly closed: boolean;
  /** Stops watching, and leaves the descriptor open. Closing again does nothing. */
  close(): void;
  /** Lets it keep the process alive again, as it does at first. */
  ref(): this;
  /** Lets the process end while it waits. */
  unref(): this;
  /** Closes the watcher at the end of a `using` block. */
  [Symbol.dispose](): void;
}
