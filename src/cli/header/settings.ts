import { typedefsOf, type HeaderType } from './model';

/** Whether an integer's typedef is named as flags or a mode, which measure nothing. */
export function isSetting(type: HeaderType): boolean {
  return [...typedefsOf(type)].some(({ name }) => /flag|mode|option/i.test(name));
}
