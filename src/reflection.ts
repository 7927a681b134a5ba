// What `declarationOf` and `layoutOf` give. Apart from the code, so that the public types need no
// types of Node's.

import type { HandleClass } from './prototype/infer/handle';

/** The prototypes of a class, as they were written. */
export interface ClassDeclaration {
  readonly cName: string;
  readonly extends: HandleClass | undefined;
  readonly new: string | undefined;
  readonly close: string | undefined;
  readonly methods: Readonly<Record<string, string>>;
  readonly statics: Readonly<Record<string, string>>;
  readonly fields: Readonly<Record<string, string>>;
}

/** Where the members of a struct lie, in bytes. */
export interface StructLayout {
  readonly size: number;
  readonly alignment: number;
  readonly offsets: Readonly<Record<string, number>>;
}
