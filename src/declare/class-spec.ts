// Checks what a class's spec says of its C type: how it is represented, freed and told apart.

import { integerFor, integerOf, isPointer } from '../ctype/queries';
import { fitInteger, POINTER } from '../ctype/scalars';
import { isSize, type ClassInfo, type Discriminator } from '../library/class-info';
import { observed } from '../library/registry';
import { checkCloseSteps } from '../prototype/close-steps';
import { checkRoutine, type Routine, type RoutineKey } from '../prototype/lifecycle';
import type { PlacedMember } from '../prototype/members';
import { parseDeclarator } from '../prototype/parse';
import { outlineOfPlain } from '../prototype/plain';
import { checkFields } from '../prototype/properties';
import { asRecord, declarationError, listOf, mistake, suggestion } from '../prototype/source';
import type { Declared } from './functions';
import { checkMemoryOf } from './memory';

export type Spec = Readonly<Record<string, unknown>>;

export const SPEC_KEYS = [
  'new',
  'close',
  'methods',
  'ref',
  'size',
  'check',
  'extends',
  'discriminator',
  'when',
  'typedef',
  'invalid',
  'fields',
  'allocate',
  'memory',
  'embeds',
  'table',
  'requires',
];

const INHERITED = [
  'table',
  'typedef',
  'integer',
  'invalid',
  'allocate',
  'memory',
  'fields',
  'size',
  'close',
  'closeNeedsContext',
  'ref',
  'isCounted',
  'check',
  'discriminator',
] as const;

/** Fills in how a handle is represented, which the prototypes are then checked against. */
export function checkRepresentation(info: ClassInfo, spec: Spec): void {
  const { cName, parent } = info;
  const { namespace } = info.declarer;
  if (parent !== undefined) {
    const key = ['typedef', 'invalid'].find((each) => spec[each] !== undefined);
    if (key !== undefined)
      throw declarationError(cName, `'${key}' is inherited, and cannot be changed`);
    for (const inherited of INHERITED) Object.assign(info, { [inherited]: parent[inherited] });
  }
  if (spec.typedef !== undefined) {
    const declarator = parseDeclarator(
      { label: `${cName}.typedef`, text: spec.typedef as string },
      namespace,
    );
    if (declarator.words.size > 0 || declarator.dimensions.length > 0 || declarator.fixed)
      throw mistake(declarator, 'expected a bare C type, without words, brackets or a value');
    info.typedef = namespace.typeOf(declarator, true);
    info.integer = integerOf(info.typedef);
    if (
      info.integer === undefined &&
      !isPointer(info.typedef) &&
      !(info.byValue && namespace.recordOf(info.byValue))
    )
      throw mistake(declarator, 'a handle is a pointer or an integer, or else a struct()');
  }
  const misplaced = info.byValue && ['invalid', 'ref'].find((key) => spec[key] !== undefined);
  if (misplaced)
    throw declarationError(cName, `a struct that is passed by value has no '${misplaced}'`);
  if (parent === undefined) {
    const invalid = fitInteger(spec.invalid ?? (info.integer ? -1 : 0), info.integer ?? POINTER);
    if (invalid === undefined)
      throw declarationError(cName, "'invalid' must be an integer that fits the handle");
    info.invalid = invalid;
  }
  if (spec.table !== undefined) info.table = checkTable(info, spec.table);
  const { allocate = info.allocate, size = info.size } = spec;
  if (typeof allocate !== 'boolean') throw declarationError(cName, "'allocate' must be a boolean");
  if (size !== undefined && typeof size !== 'function' && !isSize(size)) {
    throw declarationError(cName, "'size' must be a number of bytes, or a function of the handle");
  }
  info.allocate = allocate;
  info.isAbstract = (spec.discriminator ?? info.discriminator) !== undefined;
  info.size = size as ClassInfo['size'];
  if ((spec.memory ?? info.memory) !== undefined) checkMemoryOf(info, spec);
}

function checkTable({ cName, integer, table, allocate }: ClassInfo, names: unknown): string[] {
  const all = Array.isArray(names) ? [...table, ...(names as unknown[])] : [names];
  if (
    !Array.isArray(names) ||
    !all.every((name): name is string => typeof name === 'string' && /^[A-Za-z_]\w*$/.test(name))
  ) {
    throw declarationError(cName, "'table' must list the names of its functions, in order");
  }
  const twice = all.find((name, i) => all.indexOf(name) < i);
  if (twice !== undefined)
    throw declarationError(
      cName,
      `'table' has '${twice}' twice; a subclass lists only what it adds`,
    );
  if (integer !== undefined || allocate)
    throw declarationError(cName, "only an object that C makes has a 'table'");
  return all;
}

/** Fills in the fields and the functions that haft calls on a handle. */
export function checkRoutines(info: ClassInfo, spec: Spec): void {
  const { cName, declarer } = info;
  const { embeds = false } = spec;
  if (
    typeof embeds !== 'boolean' ||
    (embeds && (info.fields === undefined || spec.fields === undefined))
  ) {
    throw declarationError(
      cName,
      "'embeds' is a boolean, for a class with 'fields' that extends one with 'fields'",
    );
  }
  if (spec.fields !== undefined) {
    if (info.integer !== undefined)
      throw declarationError(cName, "an integer handle has no 'fields'");
    info.fields = checkFields(
      asRecord(cName, spec.fields, "'fields'"),
      declarer.namespace,
      info.fields,
      embeds,
    );
  }
  if (info.byValue && (info.fields?.record.size ?? 0) > info.byValue.record.size)
    throw declarationError(
      cName,
      `its 'fields' reach beyond the struct ${info.byValue.record.name}`,
    );
  if (info.allocate && (!info.fields?.record.size || info.typedef !== undefined)) {
    throw declarationError(cName, "'allocate' needs the 'fields' of the struct, and no 'typedef'");
  }
  if (Array.isArray(spec.close)) checkCloseList(info, spec.close);
  else if (spec.close !== undefined) checkClose(info, spec.close);
  for (const key of ['ref', 'check'] as const) {
    if (spec[key] === undefined || (key === 'ref' && spec.ref === true)) continue;
    info[key] = { declarer, value: routineOf(info, key, spec[key]) };
  }
  info.isCounted ||= spec.ref !== undefined;
  if (info.isCounted && info.close === undefined) {
    throw declarationError(cName, "'ref' needs a 'close' that gives the reference back");
  }
  if (info.isCounted && info.close!.value.before?.length)
    throw declarationError(
      cName,
      "with 'ref', 'close' only gives a reference back, so it is one function",
    );
}

function routineOf(info: ClassInfo, key: RoutineKey, text: unknown): Routine {
  return checkRoutine(
    key,
    text,
    info.declarer.namespace,
    info.typedef ? 0 : 1,
    info.byValue !== undefined,
  );
}

/** A plain destructor is only proved valid now. It is parsed when the class is first used. */
function checkClose(info: ClassInfo, text: unknown): void {
  const { declarer } = info;
  let routine: Routine | undefined;
  info.close = {
    declarer,
    get value() {
      return (routine ??= routineOf(info, 'close', text));
    },
  };
  const source = { label: `${info.cName}.close`, text: text as string };
  // With a typedef, a star means that the destructor takes the handle's address.
  const outline =
    observed() || info.typedef || info.table.length > 0
      ? undefined
      : outlineOfPlain(source, declarer.namespace);
  const isPlain = outline?.takesOwnHandle && outline.parameterCount === 1 && !outline.makes;
  if (isPlain) declarer.library.require({ source, symbol: outline.symbol });
  info.closeNeedsContext =
    !isPlain && info.close.value.helper.parameters.some(({ value }) => value.kind === 'handle');
}

/** The fields that the constructor assigns, since C cannot do without them. */
export function checkRequires(info: ClassInfo, names: unknown): readonly string[] {
  const inherited = info.parent?.requires ?? [];
  if (names === undefined) return inherited;
  const assignable = (at?: ClassInfo): string[] =>
    at
      ? [
          ...assignable(at.parent),
          ...(at.fields?.properties.flatMap(({ name, written }) => (written ? name : [])) ?? []),
        ]
      : [];
  const known = assignable(info);
  const wrong = Array.isArray(names)
    ? (names as unknown[]).filter((name) => !known.includes(name as string))
    : [''];
  if (wrong.length === 0) return [...new Set([...inherited, ...(names as string[])])];
  throw declarationError(
    info.cName,
    `'requires' must list fields that can be assigned${suggestion(String(wrong[0]), known)}`,
  );
}

function checkCloseList(info: ClassInfo, texts: readonly unknown[]): void {
  const { declarer, fields, cName } = info;
  const ofHandle = (text: unknown) => routineOf(info, 'close', text);
  const members = (fields?.record.members ?? []) as PlacedMember[];
  const before = checkCloseSteps(texts.slice(0, -1), members, declarer.namespace, ofHandle);
  const last = ofHandle(texts.at(-1));
  if (last.mayRefuse && before.length > 0)
    throw declarationError(
      cName,
      "a 'close' of several steps cannot be tried again; leave out 'consumed'",
    );
  info.close = { declarer, value: { ...last, before } };
  info.closeNeedsContext = [last, ...before].some(({ helper }) =>
    helper.parameters.some(({ value }) => value.kind === 'handle'),
  );
}

/** Finds the method or the field that a class's `discriminator` names. */
export function checkDiscriminator(
  info: ClassInfo,
  name: unknown,
  methods: ReadonlyMap<string, Declared>,
): Discriminator {
  const plan = methods.get(name as string)?.plan();
  const properties = info.fields?.properties ?? [];
  const property = properties.find((each) => each.name === name);
  const output = plan?.outputs[0];
  const type = output?.type ?? property?.read;
  const plain =
    plan === undefined || (plan.inputs.length === 0 && output?.source === plan.parameters.length);
  if (type?.kind !== 'number' || type.scalar.kind === 'float' || !plain) {
    const known = [...methods.keys(), ...properties.map((each) => each.name)];
    const hint = type ? '' : suggestion(String(name), known);
    const wanted = "one of this class's own integer fields, or methods without arguments";
    throw declarationError(info.cName, `'discriminator' must name ${wanted}${hint}`);
  }
  const reader = plan
    ? routineOf(info, 'discriminator', plan.source.text).helper
    : { offset: property!.offset, scalar: type.scalar };
  return { reader, type };
}

/** The raw values for which the library reports this class. */
export function checkWhen({ cName, parent }: ClassInfo, when: unknown): bigint[] {
  if (when === undefined) return [];
  const discriminator = parent?.discriminator?.value;
  if (discriminator === undefined)
    throw declarationError(cName, "'when' needs a parent with a 'discriminator'");
  const { names, cases } = discriminator.type;
  return listOf(when as string | number | bigint | boolean).map((value) => {
    const cased = [...(cases ?? [])].find(([, shown]) => shown === value)?.[0];
    const tag = cased ?? integerFor(value, discriminator.type);
    if (tag !== undefined) return tag;
    const hint = suggestion(String(value), names?.values.keys() ?? []);
    throw declarationError(
      cName,
      `'when' has ${String(value)}, which the discriminator never gives${hint}`,
    );
  });
}
