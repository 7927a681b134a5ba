// Goes through what a module declared, and compares each thing with its like in the header.
import { parametersIn } from '../../ctype/formula';
import type { CFunction, Helper } from '../../ctype/signature';
import { namedAs } from '../../prototype/declared';
import { NamedType } from '../../prototype/named';
import type { Namespace } from '../../prototype/namespace';
import type { Plan, Variable } from '../../prototype/plan';
import { flatMembers, pointee, signatureOf } from '../header/model';
import type { Header, HeaderSymbol } from '../header/model';
import { spell } from '../header/spell';
import { ClassIndex } from './classes';
import { compareConstant, compareNames } from './constants';
import { describeFound, splitStars } from './describe';
import { Findings, type Versions } from './findings';
import { HeaderNames } from './names';
import type { Declaration } from './observe';
import { compareRecord } from './records';
import { compareCallable, compareCallback, compareFunction } from './signatures';
import { Tables, type Entry } from './tables';
import { Types } from './types';

const CONST_IN_HEADER = 'it is mutable, but const in the header';

/** Compares a module's declarations with a header, and with what the libraries export. */
export function compare(declarations: readonly Declaration[], header: Header): Findings {
  const comparison = new Comparison(declarations, header);
  for (const declaration of declarations) comparison.add(declaration);
  return comparison.findings;
}

class Comparison {
  readonly findings = new Findings();
  readonly #names: HeaderNames;
  readonly #types: Types;
  readonly #tables: Tables;

  constructor(declarations: readonly Declaration[], header: Header) {
    this.#names = new HeaderNames(header);
    this.#types = new Types(this.#names, new ClassIndex(declarations), this.findings);
    this.#tables = new Tables(declarations, this.#types);
  }

  add(declaration: Declaration): void {
    const { namespace } = declaration;
    switch (declaration.kind) {
      case 'library':
        for (const [name, value] of namespace.surroundings.constants) {
          compareConstant(name, value, this.#names, this.findings);
        }
        for (const [name, entry] of namespace.surroundings.types) {
          if (entry instanceof NamedType) this.#namedType(name, namespace);
        }
        return;
      case 'class':
        if (declaration.table.length > 0) this.#tables.compareOrder(declaration);
        return this.#fields(declaration);
      case 'function':
        return this.#function(declaration.plan, namespace, declaration.found);
      case 'helper':
        return this.#function(declaration.helper, namespace, declaration.found);
      case 'variable':
        return this.#variable(declaration.variable, namespace, declaration.found);
    }
  }

  /** A named type is compared wherever it is used; and here, with the header's type of its name. */
  #namedType(name: string, namespace: Namespace): void {
    const { base } = splitStars(namespace.typeNamed(name));
    const [type] = this.#names.types(name);
    const signature = type && signatureOf(type);
    if (base.kind === 'number' && base.names) {
      const enumeration = type?.kind === 'number' ? type.names : undefined;
      compareNames(base.names, enumeration, this.#names, this.findings);
    } else if (base.kind === 'record' && type) {
      this.#types.fits(base, type, { namespace, partial: true, isFromC: true });
    } else if (signature && namedAs(base, 'callback')) {
      compareCallback(this.#types, base, signature, namespace);
    } else if (signature && namedAs(base, 'callable')) {
      compareCallable(this.#types, base, signature, namespace);
    }
  }

  #fields({ cName, namespace, fields, allocate }: Declaration & { kind: 'class' }): void {
    if (!fields) return;
    const record = this.#names.record(namespace.classNames);
    if (!record) {
      const versions = { label: `the layout of ${cName}`, binding: `${fields.record.size} bytes` };
      this.findings.warn(
        versions,
        'the headers have no struct of this name, so its fields were not compared',
      );
      return;
    }
    const use = { namespace, partial: !allocate, isFromC: true };
    compareRecord(this.#types, fields.record, record, use, 'class');
    for (const { name, offset, source, written } of fields.properties) {
      const member = flatMembers(record).find(
        (each) => each.name === name && each.offset === offset,
      );
      if (!written || !member?.type.isConst) continue;
      const header = { text: spell(member.type, name), place: member.place };
      this.findings.mismatch(
        { label: source.label, binding: source.text, header },
        CONST_IN_HEADER,
      );
    }
  }

  #function(callable: Plan | Helper, namespace: Namespace, found: boolean): void {
    const entry = this.#tables.entryOf(callable.symbol, namespace);
    if (entry !== undefined) return this.#entry(callable, entry, namespace);
    const optional = 'optional' in callable && callable.optional === true;
    const located = this.#locate(callable, found, optional);
    if (!located) return;
    const { symbol, versions } = located;
    const signature = signatureOf(symbol.type);
    if (!signature) {
      this.findings.mismatch(versions, 'in the header it is a variable, not a function');
    } else if (Boolean(callable.viaPointer) === (symbol.type.kind === 'function')) {
      const form = callable.viaPointer
        ? `a function: write ${symbol.name}`
        : `a pointer to a function: write (*${symbol.name})`;
      this.findings.mismatch(versions, `in the header it is ${form}`);
    } else {
      compareFunction(callable, { types: this.#types, namespace, found: signature, versions });
      if ('inputs' in callable) this.#memory(callable, symbol, namespace, versions);
    }
  }

  /** Compares a function that is reached through a table or a resolver. */
  #entry(callable: Plan | Helper, entry: Entry, namespace: Namespace): void {
    const ours = { label: callable.source.label, binding: callable.source.text };
    if (typeof entry === 'string') return this.findings.mismatch(ours, entry);
    const { name, type, place } = entry;
    const versions = {
      ...ours,
      header: { text: spell({ ...type, typedef: undefined }, name), place },
    };
    const found = signatureOf(type);
    if (found) compareFunction(callable, { types: this.#types, namespace, found, versions });
    else if (pointee(type)?.kind !== 'void')
      this.findings.mismatch(versions, `in the header ${name} is no function`);
  }

  /** An `alloc_size` attribute names the parameters that give the size of a block. */
  #memory(
    { outputs, parameters }: Plan,
    { attributes }: HeaderSymbol,
    namespace: Namespace,
    versions: Versions,
  ): void {
    const theirs = attributes.find(({ name }) => name === 'alloc_size')?.args.map(Number);
    const result = outputs.find(({ source }) => source === parameters.length)?.type;
    if (!theirs || result?.kind !== 'handle' || !result.use.integers) return;
    const { memory } = this.#types.classes.describe(result.use.name, namespace);
    const ours = parametersIn(memory?.sizeIn(result.use.integers)?.formula).map(
      (position) => position + 1,
    );
    if (ours.every((position) => theirs.includes(position))) return;
    const size = theirs.map((position) => `parameter ${position}`).join(' times ');
    this.findings.mismatch(versions, `its class's memory is not ${size}, as it is in the header`);
  }

  #variable(variable: Variable, namespace: Namespace, found: boolean): void {
    const located = this.#locate(variable, found, variable.optional);
    if (!located) return;
    const { symbol, versions } = located;
    const { type, written } = variable;
    const isArray = type.kind === 'array';
    // `char name[]` leaves its length to the library.
    const fits =
      isArray && type.length?.constant === Number.MAX_SAFE_INTEGER
        ? symbol.type.kind === 'array' && this.#types.fits(type.of, symbol.type.of, { namespace })
        : this.#types.fits(type, symbol.type, {
            namespace,
            partial: !isArray && !(written && type.kind === 'pointer'),
            isFromC: !written,
          });
    if (!fits)
      this.findings.mismatch(versions, `in the header it is ${describeFound(symbol.type)}`);
    if (written && symbol.type.isConst) {
      this.findings.mismatch(versions, CONST_IN_HEADER);
    }
  }

  /** Finds a symbol in the header, and reports it if the header or the library lacks it. */
  #locate(
    { source, symbol: name }: Pick<CFunction, 'source' | 'symbol'>,
    found: boolean,
    optional: boolean,
  ): { symbol: HeaderSymbol; versions: Versions } | undefined {
    const symbol = this.#names.symbol(name);
    const macro = this.#names.header.macros.get(name);
    const header = symbol
      ? { text: spell(symbol.type, symbol.name), place: symbol.place }
      : macro && {
          text: `#define ${name}${macro.functionLike ? '(...)' : ''} ${macro.body}`,
          place: macro.place,
        };
    const versions = { label: source.label, binding: source.text, header };
    if (!found && !optional) {
      const why = symbol?.inline ? ': it is inline' : !symbol && macro ? ': it is a macro' : '';
      this.findings.mismatch(versions, `the library does not export ${name}${why}`);
    } else if (!symbol && found) {
      this.findings.mismatch(
        versions,
        `the headers do not declare ${name}; is a --header or a -D missing?`,
      );
    } else if (symbol && symbol.symbol !== name) {
      this.findings.warn(
        versions,
        `C code that calls ${name} gets ${symbol.symbol}, which may be another function`,
      );
    }
    return symbol && { symbol, versions };
  }
}
