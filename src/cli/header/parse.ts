// Turns the syntax tree of each declaration into the model. Sizes and values come later.
import path from 'node:path';
import { Language, Parser, type Node } from 'web-tree-sitter';
import type { Scalar } from '../../ctype/scalars';
import { keywordOf, namedBy, UNMEASURED } from './model';
import type {
  HeaderEnum,
  HeaderMember,
  HeaderParameter,
  HeaderRecord,
  HeaderSignature,
  HeaderType,
  Declarations,
  HeaderExtent,
  Place,
  Span,
} from './model';
import type { Unit } from './preprocess';
import { statementsOf, type PlacedAttribute, type Statement } from './statements';

/** Twice what the C standard asks of a compiler, and far from the end of the stack. */
const MAX_NESTING = 128;
const NOT_A_DECLARATION = /^\s*(?:;|$|_Static_assert\b|static_assert\b)/;
const SCALAR_WORD = /^(?:signed|unsigned|char|short|int|long|float|double|_Bool|bool)$/;

/** Parses every top-level declaration of a translation unit. */
export async function parseDeclarations(unit: Unit): Promise<Declarations> {
  await Parser.init();
  const parser = new Parser();
  // The build puts it beside the file that this module becomes part of.
  parser.setLanguage(await Language.load(path.join(__dirname, 'tree-sitter-c.wasm')));
  const reader = new Reader(unit);
  for (const statement of statementsOf(unit.code)) {
    if (NOT_A_DECLARATION.test(statement.text)) continue;
    const tree = parser.parse(statement.text);
    reader.read(statement, tree?.rootNode);
    tree?.delete();
  }
  parser.delete();
  return reader.found;
}

class NotUnderstood extends Error {}

/** A declarator applied to its base type. */
interface Declared {
  readonly name: string | undefined;
  readonly type: HeaderType;
}

class Reader {
  readonly found: Declarations = {
    functions: new Map(),
    variables: new Map(),
    typedefs: new Map(),
    records: [],
    enums: [],
    scalars: new Map(),
    extents: [],
    unreadable: [],
    spans: [],
  };
  readonly #records = new Map<string, HeaderRecord>();
  readonly #enums = new Map<string, HeaderEnum>();
  /** How many typedefs stand behind each. */
  readonly #chains = new Map<string, number>();
  /** How many records deep each record goes. */
  readonly #nestings = new Map<HeaderRecord, number>();
  readonly #unit: Unit;
  #statement: Statement = { text: '', offset: 0, end: 0, attributes: [] };
  /** The statement's attributes that no parameter has claimed. */
  #attributes: readonly PlacedAttribute[] = [];

  constructor(unit: Unit) {
    this.#unit = unit;
  }

  read(statement: Statement, root: Node | undefined): void {
    this.#statement = statement;
    this.#attributes = statement.attributes;
    const place = { ...this.#unit.placeAt(statement.offset) };
    const end = this.#unit.placeAt(statement.end);
    const last = end.file === place.file ? Math.max(end.line, place.line) : place.line;
    this.found.spans.push({ place, last, names: [] });
    try {
      const node = root?.firstNamedChild;
      if (!node || !isSound(root)) throw new NotUnderstood();
      if (node.type === 'type_definition') this.#readTypedefs(node);
      else if (node.type === 'declaration') this.#readSymbols(node);
      else this.#specifier(node, 0);
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      const text = statement.text.replace(/\s+/g, ' ').trim();
      this.found.unreadable.push({ text, place: this.#place() });
    }
  }

  get #span(): Span {
    return this.found.spans.at(-1)!;
  }

  #place(node?: Node): Place {
    return node ? this.#unit.placeAt(this.#statement.offset + node.startIndex) : this.#span.place;
  }

  #has(...names: string[]): boolean {
    return this.#attributes.some((attribute) => names.includes(attribute.name));
  }

  #readTypedefs(node: Node): void {
    const base = this.#baseType(node, 0);
    const chain = base.typedef ? this.#chains.get(base.typedef.name)! + 1 : 0;
    for (const declarator of node.childrenForFieldName('declarator')) {
      const { name, type } = this.#declare(base, declarator, 0);
      if (name === undefined) throw new NotUnderstood();
      this.#span.names.push(name);
      const resized = !isRecordItself(type) && this.#has('mode', 'vector_size', 'ext_vector_type');
      this.#chains.set(name, chain);
      const target: HeaderType = resized || chain > MAX_NESTING ? { kind: 'unknown', name } : type;
      if (target.kind === 'record' && this.#has('transparent_union'))
        target.record.isTransparent = true;
      if (this.found.typedefs.has(name)) continue;
      this.found.typedefs.set(name, { name, target, place: this.#place() });
      if (target.kind === 'record' && target.record.aliases.push(name) === 1)
        target.record.name = name;
      if (target.kind === 'number' && target.names?.aliases.push(name) === 1)
        target.names.typeName = name;
    }
  }

  #readSymbols(node: Node): void {
    const base = this.#baseType(node, 0);
    const inline = node.namedChildren.some(
      (child) => child.type === 'storage_class_specifier' && child.text === 'static',
    );
    for (const declarator of node.childrenForFieldName('declarator')) {
      const { name, type } = this.#declare(base, declarator, 0);
      if (name === undefined) throw new NotUnderstood();
      this.#span.names.push(name);
      const earlier = this.found.functions.get(name) ?? this.found.variables.get(name);
      const attributes = [...new Set([...(earlier?.attributes ?? []), ...this.#attributes])];
      const declared = {
        name,
        symbol: attributes.find((attribute) => attribute.name === 'asm')?.args[0] ?? name,
        type,
        attributes,
        inline: earlier?.inline ?? (inline || this.#has('inline')),
        place: earlier?.place ?? this.#place(),
      };
      const signature = type.kind === 'function' && type.signature;
      const first = this.found.functions.get(name)?.signature;
      if (!signature) this.found.variables.set(name, declared);
      else this.found.functions.set(name, { ...declared, signature: redeclared(first, signature) });
    }
  }

  #baseType(declaration: Node, depth: number): HeaderType {
    const specifier = declaration.childForFieldName('type');
    if (!specifier) throw new NotUnderstood();
    const type = this.#specifier(specifier, depth);
    return qualified(type, isConst(declaration) || isConst(specifier));
  }

  #specifier(node: Node, depth: number): HeaderType {
    switch (node.type) {
      case 'struct_specifier':
      case 'union_specifier':
        return { kind: 'record', record: this.#record(node, depth) };
      case 'enum_specifier': {
        const names = this.#enum(node);
        return { kind: 'number', scalar: names.scalar, names };
      }
      case 'primitive_type':
      case 'type_identifier':
      case 'sized_type_specifier':
        return this.#namedType(node.text);
      case 'macro_type_specifier':
        return { kind: 'unknown', name: node.text };
      default:
        throw new NotUnderstood();
    }
  }

  #namedType(text: string): HeaderType {
    const typedef = this.found.typedefs.get(text);
    if (typedef) return namedBy(typedef);
    if (text === 'void') return { kind: 'void' };
    const words = text.split(/\s+/).filter((word) => word !== 'const');
    const fresh = scalarNamed(words);
    if (!fresh) return { kind: 'unknown', name: words.join(' ') };
    const scalar = this.found.scalars.get(fresh.name) ?? fresh;
    this.found.scalars.set(scalar.name, scalar);
    return { kind: 'number', scalar };
  }

  #record(node: Node, depth: number): HeaderRecord {
    const tag = node.childForFieldName('name')?.text;
    let record = tag === undefined ? undefined : this.#records.get(tag);
    if (!record) {
      const isUnion = node.type === 'union_specifier';
      const name = `${keywordOf({ isUnion })} ${tag ?? '{...}'}`;
      const opaque = { isOpaque: true, members: [], size: UNMEASURED, alignment: UNMEASURED };
      record = { name, isUnion, tag, aliases: [], place: this.#place(node), ...opaque };
      this.found.records.push(record);
      if (tag !== undefined) this.#records.set(tag, record);
    }
    const body = node.childForFieldName('body');
    if (body) {
      record.place = this.#place(node);
      const members = body.namedChildren.flatMap((field) => this.#members(field, depth + 1));
      const nesting = members.reduce((most, { type }) => Math.max(most, this.#nestingOf(type)), 0);
      if (nesting >= MAX_NESTING) throw new NotUnderstood();
      this.#nestings.set(record, nesting + 1);
      record.members = members;
      record.isOpaque = false;
    }
    return record;
  }

  #nestingOf(type: HeaderType): number {
    if (type.kind === 'array') return this.#nestingOf(type.of);
    return type.kind === 'record' ? (this.#nestings.get(type.record) ?? 0) : 0;
  }

  #members(field: Node, depth: number): HeaderMember[] {
    if (depth > MAX_NESTING) throw new NotUnderstood();
    const base = this.#baseType(field, depth);
    const common = { offset: UNMEASURED, place: this.#place(field) };
    const declarators = field.childrenForFieldName('declarator');
    if (declarators.length === 0) {
      return [{ ...common, name: '', type: base, bitField: !isRecordItself(base) }];
    }
    return declarators.map((declarator) => {
      const { name = '', type } = this.#declare(base, declarator, depth);
      const bitField = declarator.nextNamedSibling?.type === 'bitfield_clause';
      return { ...common, name, type, bitField };
    });
  }

  #enum(node: Node): HeaderEnum {
    const tag = node.childForFieldName('name')?.text;
    let enumeration = tag === undefined ? undefined : this.#enums.get(tag);
    if (!enumeration) {
      enumeration = {
        kind: 'enumeration',
        typeName: tag ?? '',
        values: new Map(),
        scalar: { name: 'enum', kind: 'integer', size: 4, signed: true, big: false },
        tag,
        aliases: [],
        members: [],
        place: this.#place(node),
      };
      this.found.enums.push(enumeration);
      if (tag !== undefined) this.#enums.set(tag, enumeration);
    }
    for (const enumerator of node.childForFieldName('body')?.namedChildren ?? []) {
      const name = enumerator.childForFieldName('name')?.text;
      if (name !== undefined) enumeration.members.push({ name, place: this.#place(enumerator) });
    }
    return enumeration;
  }

  /** Applies a declarator from the outside in, which is how C derives a type. */
  #declare(type: HeaderType, node: Node | null, depth: number): Declared {
    if (depth > MAX_NESTING) throw new NotUnderstood();
    if (!node) return { name: undefined, type };
    const within = (derived: HeaderType): Declared =>
      this.#declare(derived, node.childForFieldName('declarator'), depth + 1);
    switch (node.type.replace(/^abstract_/, '')) {
      case 'pointer_declarator':
        return within(qualified({ kind: 'pointer', to: type }, isConst(node)));
      case 'array_declarator':
        return within({ kind: 'array', of: type, length: this.#extent(node) });
      case 'function_declarator':
        return within(this.#signature(type, node, depth));
      case 'init_declarator':
        return within(type);
      case 'parenthesized_declarator':
        return this.#declare(type, node.lastNamedChild, depth + 1);
      default:
        return { name: node.text || undefined, type };
    }
  }

  #extent(array: Node): HeaderExtent | undefined {
    const expression = array.childForFieldName('size')?.text;
    if (expression === undefined) return undefined;
    const extent = { expression, constant: UNMEASURED };
    this.found.extents.push(extent);
    return extent;
  }

  #signature(result: HeaderType, declarator: Node, depth: number): HeaderType {
    const nodes = declarator.childForFieldName('parameters')?.namedChildren ?? [];
    const variadic = nodes.at(-1)?.type === 'variadic_parameter';
    const parameters = (variadic ? nodes.slice(0, -1) : nodes)
      .map((node) => this.#parameter(node, depth + 1))
      .filter((parameter) => parameter.type.kind !== 'void');
    const variadicFrom = variadic ? parameters.length : undefined;
    const place = this.#place(declarator);
    return { kind: 'function', signature: { result, parameters, variadicFrom, place } };
  }

  #parameter(node: Node, depth: number): HeaderParameter {
    const base =
      node.type === 'identifier' ? this.#namedType(node.text) : this.#baseType(node, depth);
    const { name, type } = this.#declare(base, node.childForFieldName('declarator'), depth);
    const common = { name, attributes: this.#claimAttributes(node), place: this.#place(node) };
    if (type.kind === 'array') {
      const to = qualified(type.of, type.isConst);
      return { ...common, type: { kind: 'pointer', to }, extent: type.length };
    }
    const decayed: HeaderType = type.kind === 'function' ? { kind: 'pointer', to: type } : type;
    return { ...common, type: decayed, extent: undefined };
  }

  /** Takes the attributes that stand between a parameter's commas. */
  #claimAttributes(parameter: Node): PlacedAttribute[] {
    // Those of a struct's function pointers say nothing that is used, and there can be many.
    if (this.#attributes.length === 0 || this.#attributes.length > MAX_NESTING) return [];
    const start = parameter.previousSibling?.endIndex ?? parameter.startIndex;
    const end = parameter.nextSibling?.startIndex ?? parameter.endIndex;
    const inside = ({ at }: PlacedAttribute): boolean => at >= start && at < end;
    const claimed = this.#attributes.filter(inside);
    this.#attributes = this.#attributes.filter((attribute) => !inside(attribute));
    return claimed;
  }
}

/** The grammar has no unnamed bit-field: it reports the name as missing, and goes on well. */
/**
 * A function that is declared again, or defined, keeps the parameters that it first named: its
 * comment speaks of them by those names.
 */
function redeclared(first: HeaderSignature | undefined, later: HeaderSignature): HeaderSignature {
  const parameters = later.parameters.map((parameter, index) => {
    const known = first?.parameters.at(index);
    if (known === undefined) return parameter;
    return {
      ...(known.name === undefined ? parameter : known),
      extent: known.extent ?? parameter.extent,
      attributes: [...known.attributes, ...parameter.attributes],
    };
  });
  return { ...later, parameters };
}

function isSound(node: Node, depth = 0): boolean {
  if (!node.hasError) return true;
  if (node.isMissing) return node.type === 'field_identifier';
  if (node.isError || depth > MAX_NESTING) return false;
  return node.children.every((child) => isSound(child, depth + 1));
}

function isConst(node: Node): boolean {
  return node.namedChildren.some(
    (child) => child.type === 'type_qualifier' && child.text === 'const',
  );
}

function qualified(type: HeaderType, saysConst: boolean | undefined): HeaderType {
  return saysConst ? { ...type, isConst: true, saysConst } : type;
}

/** Whether a type is written as a struct or a union, and not by a typedef of one. */
function isRecordItself(type: HeaderType): boolean {
  return type.kind === 'record' && !type.typedef;
}

/** Gives each number type one spelling: `long unsigned int` is `unsigned long`. */
function scalarNamed(words: readonly string[]): Scalar | undefined {
  if (!words.every((word) => SCALAR_WORD.test(word))) return undefined;
  const has = (word: string): boolean => words.includes(word);
  const unmeasured = { size: 0, signed: true, big: false };
  if (has('_Bool') || has('bool')) return { name: '_Bool', kind: 'bool', ...unmeasured };
  if (has('float') || has('double')) {
    return has('long') ? undefined : { name: words[0], kind: 'float', ...unmeasured };
  }
  const width = words.filter((word) => /char|short|long/.test(word)).join(' ') || 'int';
  const sign = has('unsigned') ? 'unsigned ' : has('signed') && has('char') ? 'signed ' : '';
  return { name: sign + width, kind: 'integer', ...unmeasured };
}
