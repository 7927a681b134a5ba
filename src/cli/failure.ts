/** The command's exit statuses. */
export const EXIT = { success: 0, mismatch: 1, failure: 2 } as const;

/** A problem with the command's input or environment: shown as a message, without a stack. */
export class Failure extends Error {}

/** The `code` of anything thrown, if it has one. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether haft's library threw an error, whose message is then written for a user. */
export function isHaftError(error: unknown): boolean {
  return String(codeOf(error)).startsWith('ERR_HAFT_');
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
