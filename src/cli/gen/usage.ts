// How a header's functions and structs use each of its types.
import { pointee, pointsToConst, recordOf, signatureOf, typedefsOf } from '../header/model';
import type { HeaderFunction, HeaderRecord, HeaderType, HeaderTypedef } from '../header/model';
import { wordsOf } from '../header/words';
import type { Uses } from './lifecycle';
import { bondOf, namesMeasure } from './measures';
import { isByte } from './plain-data';
import type { Subject } from './subject';
import { INITIALIZES, UNREFERENCES } from './vocabulary';

/** What a handle may be of: a record, or a typedef of `void` or of a pointer to bytes. */
export type Identity = HeaderRecord | HeaderTypedef;

/** An index of the uses of types. */
export class Usage {
  /** The typedefs of pointers to each record. */
  readonly pointerNames = new Map<HeaderRecord, string[]>();
  /** Types whose references only an inline function drops, so that haft cannot. */
  readonly countedInline = new Set<Identity>();
  /** Types that stand beside a length, and so are memory. */
  readonly measured = new Set<Identity>();
  /** Records that the library hands to callbacks, or points to from its own. */
  readonly lent = new Set<HeaderRecord>();
  /** Records that some function takes a pointer to. */
  readonly passed = new Set<HeaderRecord>();
  /** Those of them that a function other than an initializer may write. */
  readonly written = new Set<HeaderRecord>();
  /** Those that a function may write although they are not its subject, as a parser does a token. */
  readonly filled = new Set<HeaderRecord>();
  readonly passedByValue = new Set<HeaderRecord>();
  readonly passedInArrays = new Set<HeaderRecord>();
  readonly #subject: Subject;
  readonly #takers = new Map<Identity, HeaderFunction[]>();
  readonly #givers = new Map<Identity, HeaderFunction[]>();

  constructor(subject: Subject) {
    this.#subject = subject;
    const { typedefs, records, functions } = subject.header;
    for (const { name, target } of typedefs.values()) {
      const record = recordOf(pointee(target));
      if (record) append(this.pointerNames, record, name);
      this.#noteLending(target);
    }
    for (const { type } of records.flatMap(({ members }) => members)) {
      this.#noteLending(type);
      const record = recordOf(pointee(type));
      if (record) this.lent.add(record);
    }
    // A type's constructor and destructor may be in a header that is only included.
    for (const each of functions.values()) this.#noteEnds(each);
    for (const each of subject.functions) this.#noteParameters(each);
    for (const { name, inline, signature } of subject.declared) {
      if (!inline || !UNREFERENCES.occursIn(wordsOf(name))) continue;
      const counted = signature.parameters.at(0)?.type;
      for (const identity of identitiesOf(counted)) this.countedInline.add(identity);
    }
  }

  /** The exported functions that take a type first, and those that give one. */
  of(identity: Identity): Uses {
    const exported = (list: HeaderFunction[] = []) => list.filter(this.#subject.exports);
    return {
      takers: exported(this.#takers.get(identity)),
      givers: exported(this.#givers.get(identity)),
    };
  }

  #noteLending(type: HeaderType): void {
    for (const parameter of signatureOf(type)?.parameters ?? []) {
      const record = recordOf(pointee(parameter.type));
      if (record) this.lent.add(record);
    }
  }

  #noteEnds(each: HeaderFunction): void {
    const { result, parameters } = each.signature;
    const first = parameters.at(0)?.type;
    for (const identity of new Set([...identitiesOf(first), ...identitiesOf(pointee(first))])) {
      append(this.#takers, identity, each);
    }
    for (const given of [result, ...parameters.map(({ type }) => pointee(type))]) {
      // A pointer to a struct is where a struct goes, and gives no handle.
      if (given !== result && recordOf(given)) continue;
      for (const identity of identitiesOf(given)) append(this.#givers, identity, each);
    }
  }

  #noteParameters({ name, signature: { result, parameters } }: HeaderFunction): void {
    const initializes = INITIALIZES.occursIn(wordsOf(name));
    if (result.kind === 'record') this.passedByValue.add(result.record);
    parameters.forEach((parameter, index) => {
      const { type } = parameter;
      const next = parameters.at(index + 1);
      this.#noteLending(type);
      if (type.kind === 'record') this.passedByValue.add(type.record);
      if (index > 0 && next && !pointee(next.type) && bondOf(next, parameter, parameters)) {
        for (const identity of identitiesOf(type)) this.measured.add(identity);
      }
      const target = recordOf(pointee(type));
      if (!target) return;
      this.passed.add(target);
      if (!pointsToConst(type) && !(initializes && index === 0)) this.written.add(target);
      if (!pointsToConst(type) && index > 0) this.filled.add(target);
      if (index > 0 && namesMeasure(next?.name) && !signatureOf(next!.type))
        this.passedInArrays.add(target);
    });
  }
}

/** What a value may be a handle of: a record or a pointer to it, or typedefs of a pointer or of `void`. */
export function identitiesOf(type: HeaderType | undefined): Identity[] {
  const target = pointee(type);
  const record = recordOf(target) ?? recordOf(type);
  if (record) return [record];
  if (!type || !target || !isByte(target)) return [];
  return [...typedefsOf(type), ...(target.kind === 'void' ? typedefsOf(target) : [])];
}

/** Adds a value to the list under a key. */
export function append<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}
