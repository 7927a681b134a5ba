import type { Place } from '../header/model';

/** The two versions of one declaration. */
export interface Versions {
  /** Such as `Database.prepare`. */
  readonly label: string;
  readonly binding: string;
  readonly header?: { readonly text: string; readonly place: Place };
}

/** What the comparison has found, each thing once. */
export class Findings {
  readonly mismatches = new Set<string>();
  readonly warnings = new Set<string>();

  /** Notes something in which the binding is not true to the header or the library. */
  mismatch(versions: Versions, problem: string): void {
    this.mismatches.add(describe('mismatch', versions, problem));
  }

  /** Notes something that may be meant, but is more often a mistake. */
  warn(versions: Versions, problem: string): void {
    this.warnings.add(describe('warning', versions, problem));
  }
}

function describe(severity: string, { label, binding, header }: Versions, problem: string): string {
  const lines = [
    `${severity}: ${label}: ${problem}`,
    `  binding: ${binding.replace(/\s*\n\s*/g, ' ')}`,
  ];
  if (header) {
    lines.push(
      `  header:  ${header.text}`,
      `           at ${header.place.file}:${header.place.line}`,
    );
  }
  return lines.join('\n');
}
