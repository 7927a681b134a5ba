// Compares a function or a callback with its prototype in the header.
import { checkCallback } from '../../prototype/callbacks';
import { parsePrototype } from '../../prototype/parse';
import type { Base, CType as Declared, Helper, Plan } from '../../prototype/plan';
import type { Scope } from '../../prototype/scope';
import type { Prototype } from '../../prototype/syntax';
import { isCountable, isStringLength, mayBeUnnamedLength } from '../header/lengths';
import { bare, pointedSignature, pointee, pointsToConst } from '../header/model';
import type { CParameter, Signature } from '../header/model';
import { spell } from '../header/spell';
import type { ClassIndex } from './classes';
import type { Findings, Versions } from './findings';
import type { Layouts } from './layouts';
import { describeType } from './numbers';
import { describeDeclared, Types } from './types';

/** What plans, helpers and callbacks have in common. */
interface Callable {
  readonly result: Declared;
  readonly parameters: readonly { readonly type: Declared }[];
}

/** Compares signatures. */
export class Signatures {
  readonly types: Types;
  readonly #findings: Findings;

  constructor(layouts: Layouts, classes: ClassIndex) {
    this.#findings = layouts.findings;
    this.types = new Types(layouts, classes, this.compareCallback.bind(this));
  }

  /** Compares a function that JavaScript calls, or that haft calls for it. */
  compareFunction(
    callable: Plan | Helper,
    signature: Signature,
    scope: Scope,
    versions: Versions,
  ): void {
    const written = parsePrototype(callable.source, scope);
    if (!this.#compareShape(callable, written, signature, scope, versions, false)) return;
    if (!('inputs' in callable)) return;
    signature.parameters.forEach((parameter, index) => {
      this.#compareUse(callable, index, parameter, versions);
      const { role } = callable.parameters[index];
      const next = callable.parameters.at(index + 1)?.role;
      const isUntied =
        role.kind === 'memory' && role.content.kind === 'text' && !role.counted && !role.minimum;
      // A fixed length that is negative conventionally means "up to the NUL".
      const isFree =
        next?.kind === 'number' ? !next.names : next?.kind === 'constant' && Number(next.value) > 0;
      if (isUntied && isFree) this.#warnOfLength(written, signature, index, versions, true);
    });
  }

  /** Compares a function that C calls. */
  compareCallback(base: Base & { kind: 'callback' }, signature: Signature, scope: Scope): void {
    const { place } = signature;
    const plan = checkCallback(base, scope);
    const { label, text } = plan.source;
    const versions = {
      label,
      binding: text,
      header: { text: spell({ kind: 'pointer', to: signature }), place },
    };
    const written = parsePrototype(plan.source, scope, true);
    if (!this.#compareShape(plan, written, signature, scope, versions, true)) return;
    for (const { source, shape, length, writable } of plan.outputs) {
      if (writable && pointsToConst(signature.parameters[source].type)) {
        this.#findings.mismatch(
          versions,
          `${nameOf(written, source)} is copied back, but is const in the header`,
        );
      }
      if (shape.kind === 'text' && !length) {
        this.#warnOfLength(written, signature, source, versions, false);
      }
    }
  }

  /** Compares the number and the types of the parameters, and says whether the number agrees. */
  #compareShape(
    callable: Callable,
    written: Prototype,
    signature: Signature,
    scope: Scope,
    versions: Versions,
    isCallback: boolean,
  ): boolean {
    const findings = this.#findings;
    const differ = (what: string, declared: Declared, type: Signature['result']): void =>
      findings.mismatch(
        versions,
        `${what} is ${describeDeclared(declared)}, but ${describeType(type)} in the header`,
      );
    const { result } = callable;
    const use = { scope, opaque: written.result.words.has('ignored'), partial: result.stars > 0 };
    if (!this.types.fits(result, signature.result, use)) {
      differ('the result', result, signature.result);
    }

    const count = written.variadicFrom ?? written.parameters.length;
    if (signature.variadic !== (written.variadicFrom !== undefined)) {
      const problem = signature.variadic
        ? 'is variadic: write ... before the extra arguments'
        : 'is not variadic';
      findings.mismatch(versions, `in the header it ${problem}`);
      return false;
    }
    if (count !== signature.parameters.length) {
      const noun = `${signature.variadic ? 'fixed ' : ''}parameter${count === 1 ? '' : 's'}`;
      findings.mismatch(
        versions,
        `it has ${count} ${noun}, but ${signature.parameters.length} in the header`,
      );
      return false;
    }
    signature.parameters.forEach(({ type }, index) => {
      const declared = callable.parameters[index].type;
      const { fixed, words, dimensions } = written.parameters[index];
      const isFollowed = words.has('in') || words.has('out') || words.has('inout');
      const opaque =
        !isFollowed &&
        (words.has('ignored') || (fixed !== undefined && !/length|message/.test(fixed.kind)));
      const partial = dimensions.length === 0 && declared.stars === (isCallback ? 1 : 2);
      if (!this.types.fits(declared, type, { scope, opaque, partial })) {
        differ(nameOf(written, index), declared, type);
      }
    });
    return true;
  }

  /** Compares what the binding does with a pointer to what the header allows. */
  #compareUse(plan: Plan, index: number, parameter: CParameter, versions: Versions): void {
    const { role, type } = plan.parameters[index];
    const what = nameOf(plan, index);
    const findings = this.#findings;
    const target = pointee(parameter.type);
    if (!target) return;
    const room =
      role.kind === 'allocation' ? role.count : role.kind === 'memory' ? role.minimum : undefined;
    const needed = parameter.extent?.value ?? 0;
    const constantRoom =
      role.kind === 'slot' ? 1 : room?.parameters.length === 0 ? room.constant : needed;
    if (constantRoom < needed) {
      findings.mismatch(
        versions,
        `${what} has room for ${constantRoom}, but for ${needed} in the header`,
      );
    }
    if (/^(?:slot|handleSlot|allocation)$/.test(role.kind) && pointsToConst(parameter.type)) {
      findings.mismatch(versions, `${what} is out, but const in the header`);
    } else if (role.kind === 'release' && !pointedSignature(parameter.type)) {
      findings.mismatch(versions, `${what} is a notifier, but no function pointer in the header`);
    } else if (role.kind === 'context' && bare(target).kind !== 'void') {
      findings.mismatch(versions, `${what} is a context, but no void * in the header`);
    } else if (
      role.kind === 'memory' &&
      type.isConst &&
      type.stars === 1 &&
      !pointsToConst(parameter.type)
    ) {
      findings.warn(versions, `${what} is const, but the header lets C write to it`);
    }
  }

  #warnOfLength(
    written: Prototype,
    signature: Signature,
    index: number,
    versions: Versions,
    unnamedCounts: boolean,
  ): void {
    const [text, length] = signature.parameters.slice(index, index + 2);
    if (!isCountable(length?.type) || written.parameters[index].words.has('unchecked')) return;
    // Where the header has no names, the binding's own say what it takes the parameters for.
    const [ownText, ownLength] = written.parameters.slice(index, index + 2);
    const candidate = { type: length.type, name: length.name ?? ownLength.name };
    const subject = { type: text.type, name: text.name ?? ownText.name };
    if (!isStringLength(candidate, subject) && !(unnamedCounts && mayBeUnnamedLength(candidate))) {
      return;
    }
    const [first, second] = [nameOf(written, index), nameOf(written, index + 1)];
    this.#findings.warn(
      versions,
      `${second} looks like the length of the string in ${first}, but is not tied to it: ` +
        `write "= length(${ownText.name ?? 'NAME'})", or the string can be read past its end`,
    );
  }
}

function nameOf({ parameters }: Prototype | Plan, index: number): string {
  const { name } = parameters[index];
  return `parameter ${index + 1}${name === undefined ? '' : ` (${name})`}`;
}
