// What a header declares, as the C compiler sees it: haft's one C type, with what only a header
// knows added to its parts.
import type { Signature } from '../../ctype/signature';
import type { CRecord, CType, Extent, Member, Names, Typedef } from '../../ctype/type';
import type { Scalar } from '../../ctype/scalars';
import type { Comments } from './comments';
import type { Facts } from './facts';

/** A size, an offset or a length that the compiler has not given, which equals no other. */
export const UNMEASURED = NaN;

/** A part that is made while parsing, and completed once the compiler has measured it. */
export type Measurable<Part> = { -readonly [Key in keyof Part]: Part[Key] };

/** A type as the header wrote it. It has none of the kinds that only a binding's words make. */
export type HeaderType = CType<{
  names: HeaderEnum;
  extent: HeaderExtent;
  record: HeaderRecord;
  signature: HeaderSignature;
  typedef: HeaderTypedef;
}> & {
  /** `const` is written here, and not only in the typedef. */
  readonly saysConst?: boolean;
};

/** A line of a source file. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** The lines of a top-level declaration. What it declares has this very `place`. */
export interface Span {
  readonly place: Place;
  readonly last: number;
  readonly names: string[];
}

/** A GNU attribute, with its name stripped of underscores, or a nullability qualifier. */
export interface Attribute {
  readonly name: string;
  readonly args: readonly string[];
}

/** A parameter of a function type. */
export interface HeaderParameter {
  readonly name: string | undefined;
  readonly type: HeaderType;
  /** The declared length, if it was written as an array. */
  readonly extent: HeaderExtent | undefined;
  readonly attributes: readonly Attribute[];
  readonly place: Place;
}

export interface HeaderExtent extends Measurable<Extent> {
  readonly expression: string;
}

export interface HeaderSignature extends Signature {
  readonly result: HeaderType;
  readonly parameters: readonly HeaderParameter[];
  readonly place: Place;
}

/** Anonymous members stay unmeasured, and so do bit-fields until `measureBitFields`. */
export interface HeaderMember extends Measurable<Member> {
  readonly type: HeaderType;
  readonly bitField: boolean;
  readonly place: Place;
  /** The compiler knows these even of a type that haft does not. */
  size?: number;
  alignment?: number;
}

/** What a struct, a union or an enum is known by. */
interface Tagged {
  readonly tag: string | undefined;
  /** The typedefs that name it directly, in order of declaration. */
  readonly aliases: string[];
  place: Place;
}

export interface HeaderRecord extends Measurable<CRecord>, Tagged {
  members: HeaderMember[];
  /** As a parameter, this union stands for any of its members. */
  isTransparent?: boolean;
  /** How C code can name its type, if it can. */
  spelling?: string;
}

/** Its `typeName` is empty if it has neither typedef nor tag. */
export interface HeaderEnum extends Measurable<Names>, Tagged {
  /** The integer type that the compiler gives it. */
  readonly scalar: Measurable<Scalar>;
  readonly values: Map<string, number>;
  readonly members: HeaderConstant[];
}

export interface HeaderTypedef extends Typedef {
  readonly target: HeaderType;
  readonly place: Place;
}

/** A function or a variable. */
export interface HeaderSymbol {
  readonly name: string;
  /** The name that the linker looks for, which an `asm` label can change. */
  readonly symbol: string;
  readonly type: HeaderType;
  readonly attributes: readonly Attribute[];
  /** Declared `static` or `inline`, so that no library need export it. */
  readonly inline: boolean;
  /** It is reached through its first argument's table of methods, where `symbol` is its entry. */
  readonly isInTable?: boolean;
  readonly place: Place;
}

/** A function. */
export interface HeaderFunction extends HeaderSymbol {
  readonly signature: HeaderSignature;
}

/** The value of a constant expression: integers are bigints, whatever their size. */
export type CValue = bigint | number | string;

/** An enumerator or a macro. It has no `value` if it is not a constant that haft can use. */
export interface HeaderConstant {
  readonly name: string;
  readonly place: Place;
  value?: CValue;
}

/** A macro, as it stands at the end of the header. */
export interface Macro extends HeaderConstant {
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
  readonly functions: Map<string, HeaderFunction>;
  readonly variables: Map<string, HeaderSymbol>;
  readonly typedefs: Map<string, HeaderTypedef>;
  readonly records: HeaderRecord[];
  readonly enums: HeaderEnum[];
  readonly scalars: Map<string, Measurable<Scalar>>;
  readonly extents: HeaderExtent[];
  readonly unreadable: Unreadable[];
  readonly spans: Span[];
}

/** One or more headers, with all that they include. */
export interface Header extends Declarations {
  readonly macros: ReadonlyMap<string, Macro>;
  /** The files that were asked for, those that they include with quotes, and an umbrella's. */
  readonly ownFiles: ReadonlySet<string>;
  /** The files that those include themselves. */
  readonly nearFiles: ReadonlySet<string>;
  readonly comments: Comments;
  readonly facts: Facts;
  /** The .gir files that `facts` draws on. */
  readonly girFiles: readonly string[];
  /** How many functions have the names of their parameters from a manual page. */
  readonly namedByManual: number;
  /** Each costs a copy of the whole record, so bit-fields are measured only on demand. */
  measureBitFields(record: HeaderRecord): void;
}

/** The type that a typedef's name stands for. */
export function namedBy(typedef: HeaderTypedef): HeaderType {
  return { ...typedef.target, typedef, saysConst: false };
}

/** What a pointer points to; nothing for other types. */
export function pointee(type: HeaderType | undefined): HeaderType | undefined {
  return type?.kind === 'pointer' ? type.to : undefined;
}

/** Whether a type is a pointer to something that is `const`. */
export function pointsToConst(type: HeaderType): boolean {
  return pointee(type)?.isConst === true;
}

/** The signature behind a function pointer. */
export function pointedSignature(type: HeaderType): HeaderSignature | undefined {
  const target = pointee(type);
  return target?.kind === 'function' ? target.signature : undefined;
}

/** The signature of a function, or behind a function pointer. */
export function signatureOf(type: HeaderType): HeaderSignature | undefined {
  return type.kind === 'function' ? type.signature : pointedSignature(type);
}

/** The type as one of C's own numbers, which an enum is not. */
export function plainNumberOf(type: HeaderType | undefined): Scalar | undefined {
  return type?.kind === 'number' && !type.names ? type.scalar : undefined;
}

/** The type as a struct or a union, if it is one. */
export function recordOf(type: HeaderType | undefined): HeaderRecord | undefined {
  return type?.kind === 'record' ? type.record : undefined;
}

export function keywordOf({ isUnion }: Pick<CRecord, 'isUnion'>): 'struct' | 'union' {
  return isUnion ? 'union' : 'struct';
}

/** A size, an offset or a length, if it is known. */
export function measured(value: number | undefined): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

/** The typedefs that a type is written through, outermost first. */
export function* typedefsOf(type: HeaderType): Generator<HeaderTypedef> {
  for (let step = type.typedef; step; step = step.target.typedef) yield step;
}

/** A record's members, with those of its anonymous members in their place. */
export function flatMembers(record: HeaderRecord): HeaderMember[] {
  return record.members.flatMap((member) => {
    const inner = member.name === '' ? recordOf(member.type) : undefined;
    return inner ? flatMembers(inner) : [member];
  });
}
