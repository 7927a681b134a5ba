// Goes through what a module declared, and compares each thing with its like in the header.
import { isString } from '../../ctype/queries';
import type { CFunction, Helper } from '../../ctype/signature';
import { namedAs, pointeeOf } from '../../prototype/declared';
import { NamedType } from '../../prototype/named';
import type { Namespace } from '../../prototype/namespace';
import type { Plan, Variable } from '../../prototype/plan';
import { flatMembers, pointee, recordOf, signatureOf } from '../header/model';
import type { Header, HeaderSymbol } from '../header/model';
import { spell } from '../header/spell';
import { ClassIndex } from './classes';
import { compareConstant, compareNames } from './constants';
import { describeDeclared, describeFound, splitStars } from './describe';
import { Findings, type Versions } from './findings';
import { HeaderNames } from './names';
import type { Declaration } from './observe';
import { compareRecord } from './records';
import { compareCallback, compareFunction } from './signatures';
import { Types } from './types';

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

  constructor(declarations: readonly Declaration[], header: Header) {
    this.#names = new HeaderNames(header);
    this.#types = new Types(this.#names, new ClassIndex(declarations), this.findings);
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
      this.#types.fits(base, type, { namespace, partial: true });
    } else if (signature && namedAs(base, 'callback')) {
      compareCallback(this.#types, base, signature, namespace);
    }
  }

  #fields({ cName, namespace, fields, allocate }: Declaration & { kind: 'class' }): void {
    if (!fields) return;
    const types = namespace.classNames.flatMap((name) => this.#names.types(name));
    const record = types.map((type) => recordOf(pointee(type) ?? type)).find(Boolean);
    if (!record) {
      const versions = { label: `the layout of ${cName}`, binding: `${fields.record.size} bytes` };
      this.findings.warn(
        versions,
        'the headers have no struct of this name, so its fields were not compared',
      );
      return;
    }
    compareRecord(this.#types, fields.record, record, { namespace, partial: !allocate });
    // To the layout a pointer is just a pointer; here it must also point to the right thing.
    for (const { type, offset, source } of fields.properties) {
      const members = flatMembers(record).filter(
        (each) => each.offset === offset && pointee(each.type),
      );
      const fits = members.some((each) =>
        this.#types.fits(type, each.type, { namespace, partial: true }),
      );
      if (!pointeeOf(type) || isString(type) || members.length === 0 || fits) continue;
      const [{ type: found, name, place }] = members;
      const versions = {
        label: source.label,
        binding: source.text,
        header: { text: spell(found, name), place },
      };
      this.findings.mismatch(
        versions,
        `it is ${describeDeclared(type)}, but ${describeFound(found)} in the header`,
      );
    }
  }

  #function(callable: Plan | Helper, namespace: Namespace, found: boolean): void {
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
    }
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
        : this.#types.fits(type, symbol.type, { namespace, partial: !isArray, shallow: isArray });
    if (!fits)
      this.findings.mismatch(versions, `in the header it is ${describeFound(symbol.type)}`);
    if (written && symbol.type.isConst) {
      this.findings.mismatch(versions, 'it is mutable, but const in the header');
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
