// The names that an editor shows for parameters. The compiler cannot make a name from a string: it
// only carries over the label of a tuple that is written out. So each name is looked up in a table.

import type { CommonNames } from './common-names.js';

/**
 * Names of C parameters for an editor to show, beside the common ones that haft knows. Merge yours
 * into it, each as `repo: [repo: 0]`.
 */
export interface ParameterNames {}

/** `LabelOf<'path'>` is `[path: 0]`. The headers of glibc write `__path`. */
type LabelOf<Name> = Name extends keyof CommonNames
  ? CommonNames[Name]
  : Name extends keyof ParameterNames
    ? ParameterNames[Name]
    : Name extends `__${infer Plain}`
      ? LabelOf<Plain>
      : 'none';

/** `Relabelled<[path: 0], string>` is `[path: string]`. */
type Relabelled<Label extends [unknown], Value> = { [Index in keyof Label]: Value };

/** `Labelled<'path', string>` is `[path: string]`; for a name that no table has, it is `[string]`. */
export type Labelled<Name, Value> =
  LabelOf<Name> extends infer Label extends [unknown] ? Relabelled<Label, Value> : [Value];
