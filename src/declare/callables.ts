// Gives a `callable()` the class of its function pointers, which only haft sees.

import { addon } from '../addon';
import { pointerTo, VOID } from '../ctype/queries';
import { Handle } from '../handle/handle';
import { ClassInfo } from '../library/class-info';
import { Declarer } from '../library/declarer';

export function declareCallable(declarer: Declarer, cName: string): void {
  const info = new ClassInfo(cName, undefined);
  info.declarer = declarer;
  info.typedef = pointerTo(VOID);
  info.isCallable = true;
  const Class = Object.defineProperty(class extends Handle {}, 'name', { value: cName });
  info.register(
    addon.defineClass({
      cName,
      extends: undefined,
      scalar: 'u64',
      isPointer: true,
      isStruct: false,
      hasMemory: false,
      invalid: 0n,
    }),
    Class,
  );
  declarer.library.callables.set(cName, info);
}
