// Reads GObject's .gir files, which hold the annotations that such a library's headers lack.
import { readFileSync } from 'node:fs';
import { Failure, messageOf } from '../failure';
import { oneLine } from './comments';
import type { Stated, TypeFacts, ValueFacts } from './facts';
import { arrayOf, scopeOf, transferOf } from './tags';
import { parseXml, type Element } from './xml';

/** What a .gir states of a function or of a callback's type. */
export interface Described extends Stated {
  readonly text: string;
  readonly introspected: boolean;
}

/** An element, and the namespace that its unqualified names are in. */
interface Entry {
  readonly element: Element;
  readonly namespace: string;
}

const CALLABLES = new Set(['function', 'method', 'constructor']);
const ERROR: Partial<ValueFacts> = {
  direction: 'out',
  transfer: 'full',
  nullable: true,
  optional: true,
  typeName: 'GError',
};

export class Gir {
  readonly #callables = new Map<string, Entry>();
  readonly #types = new Map<string, Entry>();
  /**
   * The C name of each type, by its name in a .gir. A library's own file is often installed without
   * GObject's, so the two roots are known beforehand.
   */
  readonly #cNames = new Map([
    ['GObject.Object', 'GObject'],
    ['GObject.InitiallyUnowned', 'GObject'],
  ]);

  /** Where several describe one name, the first holds. */
  constructor(files: readonly string[]) {
    for (const file of files.toReversed()) {
      for (const { attributes, children } of namespacesIn(file)) {
        for (const element of children) this.#index({ element, namespace: attributes.name ?? '' });
      }
    }
  }

  #index(entry: Entry): void {
    const { element, namespace } = entry;
    const cName = element.attributes['c:type'] ?? element.attributes['glib:type-name'];
    if (cName !== undefined) {
      this.#cNames.set(`${namespace}.${element.attributes.name}`, cName);
      (element.name === 'callback' ? this.#callables : this.#types).set(cName, entry);
    }
    for (const each of [element, ...element.children]) {
      const { 'c:identifier': symbol, 'moved-to': isCopy } = each.attributes;
      if (symbol === undefined || !CALLABLES.has(each.name)) continue;
      if (isCopy && this.#callables.has(symbol)) continue;
      this.#callables.set(symbol, { element: each, namespace });
    }
  }

  ofType(cName: string): TypeFacts | undefined {
    const entry = this.#types.get(cName);
    if (!entry) return undefined;
    const { attributes } = entry.element;
    return {
      text: docOf(entry.element),
      parent: this.#cNameOf(attributes.parent, entry.namespace),
      ref: attributes['glib:ref-func'],
      unref: attributes['glib:unref-func'],
      copy: attributes['copy-function'],
      free: attributes['free-function'],
    };
  }

  ofCallable(cName: string): Described | undefined {
    const entry = this.#callables.get(cName);
    if (!entry) return undefined;
    const { element, namespace } = entry;
    const listed = (childOf(element, 'parameters')?.children ?? []).filter(
      (parameter) => !childOf(parameter, 'varargs'),
    );
    // A .gir's indices do not count the instance.
    const shift = listed[0]?.name === 'instance-parameter' ? 1 : 0;
    const parameters = listed.map((parameter) => this.#value(parameter, namespace, shift));
    if (element.attributes.throws === '1') parameters.push(ERROR);
    const result = childOf(element, 'return-value');
    return {
      text: docOf(element),
      introspected: element.attributes.introspectable !== '0',
      result: result ? this.#value(result, namespace, shift) : {},
      parameters: element.name === 'callback' ? parameters : pairedOnCallbacks(parameters),
    };
  }

  #value(element: Element, namespace: string, shift: number): Partial<ValueFacts> {
    const { attributes } = element;
    const indexOf = (text = ''): number | undefined =>
      /^\d+$/.test(text) ? Number(text) + shift : undefined;
    const says = (name: string): true | undefined => attributes[name] === '1' || undefined;
    const direction = (['in', 'out', 'inout'] as const).find((is) => is === attributes.direction);
    const goesIn = (direction ?? 'in') === 'in';
    const array = childOf(element, 'array');
    // An array with a name is one of GLib's containers, and not C's.
    const plain = array?.attributes.name === undefined ? array : undefined;
    const type = (plain && childOf(plain, 'type')) ?? array ?? childOf(element, 'type');
    const typeName = type?.attributes.name;
    return {
      text: oneLine(docOf(element)),
      direction,
      callerAllocates: says('caller-allocates'),
      transfer: transferOf(attributes['transfer-ownership']),
      nullable: says('nullable') ?? (goesIn ? says('allow-none') : undefined),
      optional: says('optional') ?? (goesIn ? undefined : says('allow-none')),
      array: plain && arrayFacts(plain, indexOf(plain.attributes.length)),
      scope: scopeOf(attributes.scope),
      closure: indexOf(attributes.closure),
      destroy: indexOf(attributes.destroy),
      typeName: this.#cNameOf(typeName, namespace) ?? typeName,
    };
  }

  #cNameOf(name: string | undefined, namespace: string): string | undefined {
    return name && this.#cNames.get(name.includes('.') ? name : `${namespace}.${name}`);
  }
}

function namespacesIn(file: string): Element[] {
  let root: Element;
  try {
    root = parseXml(readFileSync(file, 'utf8').replace(/\r\n?/g, '\n'));
  } catch (error) {
    throw new Failure(`cannot read ${file} as a .gir file: ${messageOf(error)}`);
  }
  const namespaces = root.children.filter(({ name }) => name === 'namespace');
  if (namespaces.length === 0) throw new Failure(`${file} has no <namespace>, so is no .gir file.`);
  return namespaces;
}

/** An array with no stated size ends in a zero, unless it says otherwise. */
function arrayFacts({ attributes }: Element, length: number | undefined): ValueFacts['array'] {
  const { 'fixed-size': fixed, 'zero-terminated': ended } = attributes;
  const isUnsized = length === undefined && fixed === undefined;
  return arrayOf(length, Number(fixed), ended === undefined ? isUnsized : ended === '1');
}

/** Some files write `closure` on the user data, pointing back at its callback. */
function pairedOnCallbacks(parameters: readonly Partial<ValueFacts>[]): Partial<ValueFacts>[] {
  const isData = ({ typeName }: Partial<ValueFacts>): boolean => typeName === 'gpointer';
  return parameters.map((facts, index) => {
    if (isData(facts)) return { ...facts, closure: undefined, destroy: undefined };
    const data = parameters.findIndex((each) => isData(each) && each.closure === index);
    return data < 0 ? facts : { ...facts, closure: facts.closure ?? data };
  });
}

function childOf(element: Element, name: string): Element | undefined {
  return element.children.find((child) => child.name === name);
}

function docOf(element: Element): string {
  return childOf(element, 'doc')?.text.trim() ?? '';
}
