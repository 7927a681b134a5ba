import type { CType } from '../../ctype/type';
import { declarationOf } from '../../index';
import type { Memory } from '../../prototype/memory';
import type { Namespace } from '../../prototype/namespace';
import type { Declaration } from './observe';

type ClassDeclaration = Declaration & { kind: 'class' };

/** What a class's name in a prototype stands for in C. */
export interface ClassMeaning {
  /** The C names of the class, of its ancestors and of its descendants. */
  readonly cNames: readonly string[];
  readonly typedef: CType | undefined;
  readonly memory: Memory | undefined;
}

/** The classes of a module, by the names that its prototypes use. */
export class ClassIndex {
  readonly #byName = new Map<string, ClassDeclaration[]>();

  constructor(declarations: readonly Declaration[]) {
    for (const declaration of declarations) {
      if (declaration.kind !== 'class') continue;
      for (const name of new Set(declaration.namespace.classNames)) {
        this.#byName.set(name, [...(this.#byName.get(name) ?? []), declaration]);
      }
    }
  }

  /** A name is a class's own C name, or a key of `types`, which may be any name at all. */
  describe(name: string, namespace: Namespace): ClassMeaning {
    const cName = namespace.classNames.includes(name)
      ? name
      : cNameOf(namespace.surroundings.types.get(name));
    const everywhere = this.#byName.get(cName) ?? [];
    const local = everywhere.filter(
      (each) => each.namespace.surroundings.types === namespace.surroundings.types,
    );
    const kin = local.length > 0 ? local : everywhere;
    const own =
      kin.find((each) => each.namespace === namespace) ?? kin.find((each) => each.cName === cName);
    return {
      cNames: [...new Set(kin.flatMap((each) => each.namespace.classNames))],
      typedef: own?.typedef,
      memory: own?.memory,
    };
  }
}

/** An entry of `types` is a class, which has `is`, or a function that returns one. */
function cNameOf(entry: unknown): string {
  const Class: unknown = 'is' in (entry as object) ? entry : (entry as () => unknown)();
  return declarationOf(Class as Parameters<typeof declarationOf>[0]).cName;
}
