// Goes through what a module declared, and compares each thing with its like in the header.
import { checkStruct, memberType } from '../../prototype/layout';
import { NamedType } from '../../prototype/named';
import { parseDeclarator } from '../../prototype/parse';
import type { CFunction as Callable, Helper, Plan, Variable } from '../../prototype/plan';
import type { Scope } from '../../prototype/scope';
import { isString } from '../../prototype/types';
import { bare, flatMembers, pointee, recordOf, signatureOf } from '../header/model';
import type { CSymbol, Header } from '../header/model';
import { spell } from '../header/spell';
import { ClassIndex } from './classes';
import { compareConstant, compareNames } from './constants';
import { Findings, type Versions } from './findings';
import { Layouts } from './layouts';
import { HeaderNames } from './names';
import { describeType } from './numbers';
import type { Declaration } from './observe';
import { Signatures } from './signatures';
import { describeDeclared } from './types';

/** Compares a module's declarations with a header, and with what the libraries export. */
export function compare(declarations: readonly Declaration[], header: Header): Findings {
  const comparison = new Comparison(declarations, header);
  for (const declaration of declarations) comparison.add(declaration);
  return comparison.findings;
}

class Comparison {
  readonly findings = new Findings();
  readonly #names: HeaderNames;
  readonly #layouts: Layouts;
  readonly #signatures: Signatures;

  constructor(declarations: readonly Declaration[], header: Header) {
    this.#names = new HeaderNames(header);
    this.#layouts = new Layouts(this.#names, this.findings);
    this.#signatures = new Signatures(this.#layouts, new ClassIndex(declarations));
  }

  add(declaration: Declaration): void {
    const { scope } = declaration;
    switch (declaration.kind) {
      case 'library':
        for (const [name, value] of scope.surroundings.constants) {
          compareConstant(name, value, this.#names, this.findings);
        }
        for (const [name, entry] of scope.surroundings.types) {
          if (entry instanceof NamedType) this.#namedType(name, scope);
        }
        return;
      case 'class':
        return this.#fields(declaration);
      case 'function':
        return this.#function(declaration.plan, scope, declaration.found);
      case 'helper':
        return this.#function(declaration.helper, scope, declaration.found);
      case 'variable':
        return this.#variable(declaration.variable, scope, declaration.found);
    }
  }

  /** A named type is compared wherever it is used; and here, with the header's type of its name. */
  #namedType(name: string, scope: Scope): void {
    const { base } = scope.typeOf(
      parseDeclarator({ label: `type ${name}`, text: name }, scope),
      true,
    );
    const [type] = this.#names.types(name);
    const signature = type && signatureOf(type);
    if (base.kind === 'number' && base.names) {
      compareNames(
        base.names,
        type?.kind === 'enum' ? type.enumeration : undefined,
        this.#names,
        this.findings,
      );
    } else if (base.kind === 'struct' && type?.kind === 'record') {
      this.#layouts.compare(checkStruct(base, scope), type.record, false);
    } else if (base.kind === 'callback' && signature) {
      this.#signatures.compareCallback(base, signature, scope);
    }
  }

  #fields({ cName, scope, fields, allocate }: Declaration & { kind: 'class' }): void {
    if (!fields) return;
    const types = scope.classNames.flatMap((name) => this.#names.types(name));
    const record = types.map((type) => recordOf(pointee(type) ?? type)).find(Boolean);
    if (!record) {
      const versions = { label: `the layout of ${cName}`, binding: `${fields.layout.size} bytes` };
      this.findings.warn(
        versions,
        'the headers have no struct of this name, so its fields were not compared',
      );
      return;
    }
    this.#layouts.compare(fields.layout, record, allocate);
    // To the layout a pointer is just a pointer; here it must also point to the right thing.
    for (const { type, offset, source } of fields.properties) {
      const members = flatMembers(record).filter(
        (each) => each.offset === offset && pointee(each.type),
      );
      const fits = members.some((each) =>
        this.#signatures.types.fits(type, each.type, { scope, partial: true }),
      );
      if (type.stars === 0 || isString(type) || members.length === 0 || fits) continue;
      const [{ type: found, name, place }] = members;
      const versions = {
        label: source.label,
        binding: source.text,
        header: { text: spell(found, name), place },
      };
      this.findings.mismatch(
        versions,
        `it is ${describeDeclared(type)}, but ${describeType(found)} in the header`,
      );
    }
  }

  #function(callable: Plan | Helper, scope: Scope, found: boolean): void {
    const optional = 'optional' in callable && callable.optional;
    const located = this.#locate(callable, found, optional);
    if (!located) return;
    const { symbol, versions } = located;
    const signature = signatureOf(symbol.type);
    if (!signature) {
      this.findings.mismatch(versions, 'in the header it is a variable, not a function');
    } else if (callable.viaPointer === (bare(symbol.type).kind === 'function')) {
      const form = callable.viaPointer
        ? `a function: write ${symbol.name}`
        : `a pointer to a function: write (*${symbol.name})`;
      this.findings.mismatch(versions, `in the header it is ${form}`);
    } else {
      this.#signatures.compareFunction(callable, signature, scope, versions);
    }
  }

  #variable(variable: Variable, scope: Scope, found: boolean): void {
    const located = this.#locate(variable, found, variable.optional);
    if (!located) return;
    const { symbol, versions } = located;
    const { type, access, source } = variable;
    const declarator = parseDeclarator(source, scope);
    const resolved = bare(symbol.type);
    let fits: boolean;
    if (declarator.dimensions.length === 0) {
      fits = this.#signatures.types.fits(type, symbol.type, { scope, partial: true });
    } else if (declarator.dimensions[0].length === 0) {
      fits = resolved.kind === 'array' && this.#signatures.types.fits(type, resolved.of, { scope });
    } else {
      fits = this.#layouts.fits(memberType(declarator, type, scope), symbol.type);
    }
    if (!fits) this.findings.mismatch(versions, `in the header it is ${describeType(symbol.type)}`);
    if (access.kind === 'value' && access.mutable && resolved.const) {
      this.findings.mismatch(versions, 'it is mutable, but const in the header');
    }
  }

  /** Finds a symbol in the header, and reports it if the header or the library lacks it. */
  #locate(
    { source, symbol: name }: Pick<Callable, 'source' | 'symbol'>,
    found: boolean,
    optional: boolean,
  ): { symbol: CSymbol; versions: Versions } | undefined {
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
