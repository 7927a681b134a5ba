// What a header declares, as the C compiler sees it.

/** A line of a source file. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** A GNU attribute, with its name stripped of underscores, or a nullability qualifier. */
export interface Attribute {
  readonly name: string;
  readonly args: readonly string[];
}

/** One of C's own number types. Its size and sign are filled in by the compiler. */
export interface Scalar {
  readonly name: string;
  readonly form: 'integer' | 'float' | 'bool';
  size: number;
  signed: boolean;
}

/** A parameter of a function type. Arrays and functions have already decayed to pointers. */
export interface CParameter {
  readonly name: string | undefined;
  readonly type: CType;
  /** The declared length, if it was written as an array. */
  readonly extent: Extent | undefined;
  readonly attributes: readonly Attribute[];
  readonly place: Place;
}

/** The length of an array: its expression, and its value if that is a constant. */
export interface Extent {
  readonly expression: string;
  value?: number;
}

/** A function type. */
export interface Signature {
  readonly kind: 'function';
  readonly result: CType;
  readonly parameters: readonly CParameter[];
  readonly variadic: boolean;
  readonly place: Place;
}

/** A member of a struct or union. Its layout is absent for bit-fields and anonymous members. */
export interface CMember {
  readonly name: string | undefined;
  readonly type: CType;
  readonly bitField: boolean;
  readonly place: Place;
  offset?: number;
  size?: number;
  alignment?: number;
}

/** A struct or union. One without `members` is opaque. */
export interface CRecord {
  readonly keyword: 'struct' | 'union';
  readonly tag: string | undefined;
  /** The typedefs that name it directly, in order of declaration. */
  readonly aliases: string[];
  place: Place;
  members?: CMember[];
  size?: number;
  alignment?: number;
}

/** An enum, with the integer type that the compiler gives it. */
export interface CEnum {
  readonly tag: string | undefined;
  readonly aliases: string[];
  readonly members: CConstant[];
  readonly place: Place;
  size: number;
  signed: boolean;
}

/** A typedef. `resolved` is `target` with every outer typedef removed. */
export interface CTypedef {
  readonly name: string;
  readonly target: CType;
  readonly resolved: BareType;
  readonly place: Place;
}

/** A type that is not a typedef's name. */
export type BareType = { readonly const?: boolean } & (
  | { readonly kind: 'void' }
  | { readonly kind: 'scalar'; readonly scalar: Scalar }
  | { readonly kind: 'pointer'; readonly to: CType }
  | { readonly kind: 'array'; readonly of: CType; readonly extent: Extent | undefined }
  | Signature
  | { readonly kind: 'record'; readonly record: CRecord }
  | { readonly kind: 'enum'; readonly enumeration: CEnum }
  | { readonly kind: 'unsupported'; readonly name: string }
);

/** A type as the header wrote it. */
export type CType =
  BareType | { readonly kind: 'typedef'; readonly typedef: CTypedef; readonly const?: boolean };

/** A function or a variable. */
export interface CSymbol {
  readonly name: string;
  /** The name that the linker looks for, which an `asm` label can change. */
  readonly symbol: string;
  readonly type: CType;
  readonly attributes: readonly Attribute[];
  /** Declared `static` or `inline`, so that no library need export it. */
  readonly inline: boolean;
  readonly place: Place;
}

/** A function. */
export interface CFunction extends CSymbol {
  readonly signature: Signature;
}

/** The value of a constant expression: integers are bigints, whatever their size. */
export type CValue = bigint | number | string;

/** An enumerator or a macro. It has no `value` if it is not a constant that haft can use. */
export interface CConstant {
  readonly name: string;
  readonly place: Place;
  value?: CValue;
}

/** A macro, as it stands at the end of the header. */
export interface CMacro extends CConstant {
  readonly body: string;
  readonly functionLike: boolean;
}

/** A declaration that the parser could not follow. */
export interface Unreadable {
  readonly text: string;
  readonly place: Place;
}

/** Everything that the parser found in a translation unit, in order of declaration. */
export interface Declarations {
  readonly functions: Map<string, CFunction>;
  readonly variables: Map<string, CSymbol>;
  readonly typedefs: Map<string, CTypedef>;
  readonly records: CRecord[];
  readonly enums: CEnum[];
  readonly scalars: Map<string, Scalar>;
  readonly extents: Extent[];
  readonly unreadable: Unreadable[];
}

/** One or more headers, with all that they include. */
export interface Header extends Declarations {
  readonly macros: ReadonlyMap<string, CMacro>;
  /** The files that were asked for, and those that they include with quotes. */
  readonly ownFiles: ReadonlySet<string>;
  readonly pointerSize: number;
}

/** Looks through typedefs, keeping a `const` met on the way. */
export function bare(type: CType): BareType {
  if (type.kind !== 'typedef') return type;
  return type.const ? { ...type.typedef.resolved, const: true } : type.typedef.resolved;
}

/** What a pointer points to, as written; nothing for other types. */
export function pointee(type: CType): CType | undefined {
  const resolved = bare(type);
  return resolved.kind === 'pointer' ? resolved.to : undefined;
}

/** Whether a type is a pointer to something that is `const`. */
export function pointsToConst(type: CType): boolean {
  const target = pointee(type);
  return target !== undefined && bare(target).const === true;
}

/** The signature behind a function pointer. */
export function pointedSignature(type: CType): Signature | undefined {
  const target = pointee(type);
  const resolved = target && bare(target);
  return resolved?.kind === 'function' ? resolved : undefined;
}

/** The signature of a function, or behind a function pointer. */
export function signatureOf(type: CType): Signature | undefined {
  const resolved = bare(type);
  return resolved.kind === 'function' ? resolved : pointedSignature(type);
}

/** The number type behind a type, if it is one. */
export function scalarOf(type: CType | undefined): Scalar | undefined {
  const resolved = type && bare(type);
  return resolved?.kind === 'scalar' ? resolved.scalar : undefined;
}

/** The struct or union behind a type, if it is one. */
export function recordOf(type: CType | undefined): CRecord | undefined {
  const resolved = type && bare(type);
  return resolved?.kind === 'record' ? resolved.record : undefined;
}

/** The typedefs that a type is written through, outermost first. */
export function* typedefsOf(type: CType): Generator<CTypedef> {
  for (let step = type; step.kind === 'typedef'; step = step.typedef.target) yield step.typedef;
}

/** A record's members, with those of its anonymous members in their place. */
export function flatMembers(record: CRecord): CMember[] {
  return (record.members ?? []).flatMap((member) => {
    const inner = member.name === undefined ? recordOf(member.type) : undefined;
    return inner ? flatMembers(inner) : [member];
  });
}
