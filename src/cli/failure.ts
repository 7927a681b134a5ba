/** The command's exit statuses. */
export const EXIT = { success: 0, mismatch: 1, failure: 2 } as const;

/** A problem with the command's input or environment: shown as a message, without a stack. */
export class Failure extends Error {}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
