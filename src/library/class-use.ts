// Whether a mention of a class fits that class, which may have been declared after it.

import type { ClassUse } from '../ctype/type';
import { mistake } from '../prototype/source';
import type { ClassInfo } from './class-info';

/** With `guessed`, the class only has the right C name, as several may; it is enough for the stars. */
export function checkUse(use: ClassUse, info: ClassInfo, guessed: boolean): void {
  const problem =
    (info.byValue ? misfitOfValue(use) : misfitOfStars(use, info, guessed)) ??
    misfitOfOwnership(use, info, guessed) ??
    misfitOfMemory(use, info);
  if (problem !== undefined) throw mistake(use, problem);
}

function misfitOfStars(use: ClassUse, info: ClassInfo, guessed: boolean): string | undefined {
  const { name, stars, mayAllocate, owned } = use;
  if (mayAllocate && info.allocate) {
    // A counted one would take a reference, and could then outlive the owner that has its memory.
    if (owned || (use.saysBorrowed && !info.isCounted)) return undefined;
    const other = info.isCounted ? '' : ", or 'borrowed' if it becomes a part of another object";
    return `haft allocates this ${name}, so it must be 'owned'${other}`;
  }
  if (info.typedef !== undefined) {
    if (stars === 0) return undefined;
    return `'${name}' is a typedef of the handle itself, so this has one '*' too many`;
  }
  if (stars === 1 || (guessed && mayAllocate)) return undefined;
  const lacks = `a handle is '${name} *', so this lacks a '*'`;
  if (use.isElement)
    return `${lacks}: with a length or brackets it is an array, which is '${name} **'; one handle takes neither`;
  if (mayAllocate)
    return `${lacks}: C gives one through '${name} **'; if C fills a struct, give its class 'allocate' or 'typedef'`;
  // A class that haft allocates cannot have a typedef.
  return info.allocate ? lacks : `${lacks}; or give its class 'typedef'`;
}

function misfitOfValue({ name, stars, place, owned, nullable }: ClassUse): string | undefined {
  const itIs = `'${name}' is a struct that is passed by value`;
  if (stars > 1) return `${itIs}, so this has one '*' too many`;
  if (stars === 1) {
    if (!owned || place === 'argument') return undefined;
    return `${itIs}, so haft cannot free a pointer to one; say 'borrowed', or declare another class for the pointer`;
  }
  if (place === undefined)
    return `${itIs}, so it is a handle only as a whole parameter or result; here, write the name of its struct()`;
  return nullable
    ? `${itIs}, so it can neither be 'nullable' nor tell a failure; ask C whether it is empty`
    : undefined;
}

function misfitOfOwnership(use: ClassUse, info: ClassInfo, guessed: boolean): string | undefined {
  if (use.saysSibling && !info.byValue)
    return `'sibling' does not apply to a ${use.name} that is lent; it is for a struct that is passed by value`;
  if (use.needsRef && (info.ref === undefined || info.closeNeedsContext)) {
    const ways =
      "if it lives for ever, say 'static'; if it is counted, give its class 'ref', as a prototype";
    return `this result has no handle to belong to; ${ways}`;
  }
  const canBeFreed = info.close !== undefined || info.allocate || info.byValue || info.isAbstract;
  if (!use.owned || guessed || canBeFreed) return undefined;
  return `'owned' needs a way to free it, but the class of '${use.name}' has no 'close'`;
}

function misfitOfMemory(use: ClassUse, { memory }: ClassInfo): string | undefined {
  if (memory === undefined) {
    const known = 'a buffer, a string or an array whose size is known';
    return use.isMeasured
      ? `only ${known} has a length to tell C, or else a class with 'memory'`
      : undefined;
  }
  if (!use.owned || (use.integers && memory.sizeIn(use.integers))) return undefined;
  if (memory.sizes.length === 0)
    return `haft allocates every ${use.name}, so C cannot give an 'owned' one`;
  const sizes = memory.sizes.map((size) => `'${size}'`).join(' or ');
  const problem = `haft cannot tell the size of this ${use.name}, which is ${sizes}`;
  return `${problem}; it must be the result or an 'out' of a call that names its integers so`;
}
