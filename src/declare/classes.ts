// `lib.handle()`: from a spec to a class.

import { addon } from '../addon';
import { makeStub, type Stub } from '../call/stub';
import { codeOf } from '../ctype/scalars';
import { haftError } from '../errors';
import { cellOf } from '../handle/cell-holder';
import type { Cell } from '../handle/cells';
import { adopt, closeQuietly, Handle, isAwaited, measureHandle } from '../handle/handle';
import { waiting } from '../handle/waiting';
import { ClassInfo, type HandleConstructor } from '../library/class-info';
import { Declarer, type LoadedLibrary } from '../library/declarer';
import { observed } from '../library/registry';
import { linkClass } from '../link/functions';
import { requireContext } from '../link/plan';
import type { Plan } from '../prototype/plan';
import { relationsOf } from '../prototype/relations';
import { asRecord, checkKeys, declarationError, listOf, mistake } from '../prototype/source';
import type { ClassDeclaration } from '../reflection';
import {
  checkDiscriminator,
  checkRepresentation,
  checkRequires,
  checkRoutines,
  checkWhen,
  SPEC_KEYS,
  type Spec,
} from './class-spec';
import { declareFunction, defineFunction, type Declared } from './functions';
import { handleOf, madeUpPlan, onlyOutput } from './made-up';
import { allocatingBlock, defineView } from './memory';
import { defineProperty } from './properties';

const RESERVED = new Set(['close', 'closed', 'is', 'constructor', 'prototype', '__proto__']);

export function declareClass(
  library: LoadedLibrary,
  cName: unknown,
  spec: Spec = {},
): HandleConstructor {
  if (typeof cName !== 'string' || !/^[A-Za-z_]\w*$/.test(cName)) {
    throw declarationError(
      'lib.handle()',
      "the C name must be an identifier, without 'struct' or '*'",
    );
  }
  checkKeys(cName, spec, SPEC_KEYS);
  const parent = ClassInfo.of(spec.extends);
  if ('extends' in spec && parent === undefined)
    throw declarationError(cName, "'extends' must be a class made by lib.handle()");

  const info = new ClassInfo(cName, parent);
  const declarer = (info.declarer = new Declarer(library, info));
  checkRepresentation(info, spec);
  checkRoutines(info, spec);
  info.requires = checkRequires(info, spec.requires);
  const tags = checkWhen(info, spec.when);

  const methods = new Map<string, Declared>();
  const statics = new Map<string, Declared>();
  const methodTexts = { ...parent?.declaration.methods };
  const staticTexts = { ...parent?.declaration.statics };
  const fields = spec.fields === undefined ? [] : info.fields!.properties;
  const prototypes = asRecord(cName, spec.methods ?? {}, "'methods'");
  for (const name of Object.keys(prototypes)) {
    const text = prototypes[name] as string;
    const declared = declareFunction(declarer, { label: `${cName}.${name}`, text }, 'method');
    refuseReserved(cName, name, info.memory !== undefined);
    (declared.hasReceiver ? methods : statics).set(name, declared);
    (declared.hasReceiver ? methodTexts : staticTexts)[name] = text;
  }
  for (const { name } of fields) refuseReserved(cName, name);
  const twice = fields.find(({ name }) => methods.has(name));
  if (twice !== undefined)
    throw declarationError(`${cName}.${twice.name}`, 'a field and a method cannot share a name');
  if (spec.discriminator !== undefined) {
    info.discriminator = { declarer, value: checkDiscriminator(info, spec.discriminator, methods) };
  }
  const constructorPlan = checkConstructor(info, spec.new);
  library.addClass(info);

  const Class = makeClass(info, (spec.extends ?? Handle) as HandleConstructor, constructorPlan);
  methods.forEach((declared, name) =>
    defineFunction(Class.prototype as object, name, declared, declarer, false),
  );
  statics.forEach((declared, name) => defineFunction(Class, name, declared, declarer, false));
  for (const field of fields) defineProperty(Class.prototype as object, field, declarer);
  if (spec.memory !== undefined) defineView(Class.prototype as object, info);

  info.register(
    addon.defineClass({
      cName,
      extends: parent?.id,
      scalar: info.integer ? codeOf(info.integer) : 'u64',
      isPointer: info.integer === undefined,
      isStruct: info.byValue !== undefined,
      hasMemory: info.memory !== undefined,
      invalid: info.invalid,
    }),
    Class,
  );
  reportAs(info, tags);
  info.declaration = {
    cName,
    extends: spec.extends as ClassDeclaration['extends'],
    new: spec.new as string | undefined,
    close: listOf(spec.close as string | string[] | undefined).at(-1) ?? parent?.declaration.close,
    methods: methodTexts,
    statics: staticTexts,
    fields: {
      ...parent?.declaration.fields,
      ...(spec.fields as Record<string, string> | undefined),
    },
  };
  const { namespace } = declarer;
  const { typedef, allocate, memory, table } = info;
  observed()?.({
    kind: 'class',
    namespace,
    cName,
    typedef,
    allocate,
    memory,
    table,
    fields: info.fields,
  });
  return Class;
}

function refuseReserved(cName: string, name: string, hasView = false): void {
  if (RESERVED.has(name) || (hasView && name === 'view'))
    throw declarationError(`${cName}.${name}`, `the name '${name}' is reserved`);
}

/** Makes results of the ancestors that share a discriminator take this class for some of its values. */
function reportAs(info: ClassInfo, tags: readonly bigint[]): void {
  const discriminator = info.parent?.discriminator;
  for (
    let above = info.parent;
    tags.length > 0 && above && above.discriminator === discriminator;
    above = above.parent
  ) {
    above.reported.push(info);
    for (const tag of tags) addon.addSubclass(above.id, tag, info.id);
    if (above.linked) linkClass(info);
  }
}

function checkConstructor(info: ClassInfo, text: unknown): (() => Plan) | undefined {
  const { cName, declarer } = info;
  const source = { label: `${cName}.new`, text: (text ?? '') as string };
  const block = info.memory && allocatingBlock(info, source);
  if (block) return () => block;
  if (text === undefined) return info.allocate ? () => allocatingPlan(info, source) : undefined;
  const declared = declareFunction(declarer, source, 'function');
  if (declared.makes === cName && !info.closeNeedsContext) return declared.plan;

  const plan = declared.plan();
  const made = plan.outputs.length === 1 ? plan.outputs[0].type : undefined;
  if (made?.kind !== 'handle' || made.use.name !== cName || made.nullable) {
    const hint =
      "a code needs a status() type or 'ignored'; anything else belongs in a static method";
    throw mistake(
      { source, at: 0 },
      `a constructor gives one ${cName} that is not 'nullable', and nothing more: ${hint}`,
    );
  }
  if (plan.async)
    throw mistake(
      { source, at: source.text.indexOf('async') },
      "a constructor cannot be 'async'; declare a static method",
    );
  if (made.use.owned) requireContext(info, made.use, relationsOf(plan));
  return () => plan;
}

function allocatingPlan(info: ClassInfo, source: Plan['source']): Plan {
  const use = { ...handleOf(info, source).use, mayAllocate: true };
  const type = { kind: 'handle', use, ownership: 'owned' } as const;
  return madeUpPlan(source, [{ kind: 'out', type }], { outputs: onlyOutput(0, type) });
}

/** Reads the constructor's last argument, before C is called. */
function requiredIn(given: unknown, { requires }: ClassInfo, Class: HandleConstructor): object {
  const entries = requires.map(
    (name) => [name, (Object(given) as Record<string, unknown>)[name]] as const,
  );
  const missing = entries.find(([, value]) => value === undefined)?.[0];
  if (missing === undefined) return Object.fromEntries(entries);
  const wanted = `an object with ${requires.map((name) => `'${name}'`).join(', ')}`;
  throw haftError(
    'ERR_HAFT_TYPE',
    `new ${Class.name}: the last argument must be ${wanted}, and it lacks '${missing}'`,
  );
}

function assignOrClose(handle: object, fields: object): void {
  try {
    Object.assign(handle, fields);
  } catch (error) {
    closeQuietly(cellOf(handle)!);
    throw error;
  }
}

function makeClass(
  info: ClassInfo,
  Parent: HandleConstructor,
  plan: (() => Plan) | undefined,
): HandleConstructor {
  let open: Stub | undefined;
  let arity: number | undefined;
  const prepareToOpen = (Class: HandleConstructor): Stub => {
    if (plan === undefined) {
      throw haftError(
        'ERR_HAFT_TYPE',
        `${Class.name} cannot be constructed by hand: its declaration has no 'new'`,
      );
    }
    info.noteUse(Class);
    return makeStub('constructor', { ...plan(), constructs: true }, info.declarer);
  };
  const constructParent = (Target: HandleConstructor): object =>
    Reflect.construct(Parent, [], Target);

  const Class = class extends Parent {
    // oxlint-disable-next-line constructor-super -- without it, this returns another object
    constructor(...values: unknown[]) {
      if (isAwaited(new.target)) {
        super();
        return;
      }
      open ??= prepareToOpen(new.target);
      const required =
        info.requires.length > 0
          ? requiredIn(values[(arity ??= plan!().inputs.length)], info, new.target)
          : undefined;
      const cell = open.apply(new.target, values) as Cell;
      let handle: object;
      if (Parent === Handle) {
        // None of the user's code runs in between, so the cell need not be watched.
        waiting.next = cell;
        try {
          super();
          // oxlint-disable-next-line typescript/no-this-alias -- the other way has no `this`
          handle = this;
        } catch (error) {
          waiting.next = undefined;
          closeQuietly(cell);
          throw error;
        }
      } else {
        // The ancestors' constructors run as they do for a handle that C returns.
        handle = adopt(cell, new.target, constructParent);
      }
      if (required !== undefined) assignOrClose(handle, required);
      if (info.size !== undefined) measureHandle(handle, info);
      return handle;
    }
  };
  return Object.defineProperty(Class, 'name', { value: info.cName });
}
