// What keeps a declaration inactive, when no single word can mend it.

/** Why a declaration is left inactive, as the summary puts it. */
export const REASONS = {
  length: 'a pointer whose length the header does not give',
  variadic: 'variadic: declare each shape that you use',
  memory: 'raw memory, which needs a class to own it',
  retained: 'memory that C may go on writing to',
  type: 'a type that gen cannot declare',
  unexported: 'not exported by the library',
  inline: 'inline, so not in the library',
} as const;

/** A key of `REASONS`. */
export type Reason = keyof typeof REASONS;

/** Thrown by a rule that cannot go on; the message is the question for the module's owner. */
export class Obstacle extends Error {
  constructor(
    readonly reason: Reason,
    question: string,
  ) {
    super(question);
  }
}

/** The obstacle of a pointer that may be to any number of things. */
export function unknownLength(label: string): Obstacle {
  const ways = 'Tie it with "= length(...)", give it a size in brackets, or fix it with "= NULL".';
  return new Obstacle('length', `How long is ${label}? ${ways}`);
}

/** The same, for a result. */
export function unknownResultLength(): Obstacle {
  const ways = 'Name a type such as bytes({ length }), tie "= length(return)", or write "ignored".';
  return new Obstacle('length', `How long is the result? ${ways}`);
}

/** The obstacle of a writable buffer that may be used after the call. */
export function retained(label: string): Obstacle {
  const way = 'If it does not, write its size; if it does, see "kept", "view" and buffer fields.';
  return new Obstacle('retained', `Does C go on writing to ${label} after the call? ${way}`);
}

/** The obstacle of an allocator's functions. */
export function rawMemory(): Obstacle {
  return new Obstacle(
    'memory',
    'Is this needed? It allocates or frees raw memory, which a class with "memory" can own.',
  );
}
