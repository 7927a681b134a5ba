// The entries of a class, and of `lib.functions()`.
import { checkRoutine } from '../../prototype/lifecycle';
import { opening } from '../header/comments';
import { pointee, type HeaderFunction } from '../header/model';
import { wordsOf } from '../header/words';
import { BLOCK_SIZES } from './blocks';
import { Notes, pointerTo } from './draft';
import { fieldEntries } from './fields';
import type { Binding } from './functions';
import type { HandleType } from './handle-type';
import { camelCase, Namer } from './names';
import type { Entry } from './syntax';
import { tableOf } from './tables';
import type { TypeTable } from './type-table';
import { CONSTRUCTS } from './vocabulary';

/** How much of a parameter's description the module quotes, in characters. */
const MAX_REMARK = 200;

/** The entries of a class's spec. `namer` knows the names that it inherits. */
export function classEntries(
  handle: HandleType,
  bindings: readonly Binding[],
  namer: Namer,
  types: TypeTable,
  count: (source: HeaderFunction, notes: Notes) => void,
): Entry[] {
  const { parent, close, ref, allocated, hidesPointer } = handle;
  const entries: Entry[] = [];
  if (parent) {
    entries.push({ key: 'extends', value: { identifier: types.namesOf(parent).className } });
  }
  if (hidesPointer && !parent) entries.push({ key: 'typedef', value: 'void *' });
  if (handle.byValue) entries.push({ key: 'typedef', value: types.layout(handle.record!) });
  if (handle.isBlock) entries.push({ key: 'memory', value: { items: BLOCK_SIZES } });
  const table = tableOf(handle.record)?.map(({ name }) => name);
  if (table) entries.push({ key: 'table', value: { items: table } });
  if (allocated) {
    entries.push({
      key: 'allocate',
      value: true,
      guesses: ['the caller allocates it, as no function gives one.'],
    });
  }
  const rankOf = ({ words }: Binding): number =>
    Math.max(...words.map((word) => CONSTRUCTS.rank(word)));
  const [constructor] = bindings
    .filter(({ constructs }) => constructs)
    .sort((a, b) => rankOf(a) - rankOf(b));
  if (constructor) entries.push(entryOf(constructor, 'new', types));
  if (close) entries.push(routineEntry('close', close, handle, types, count));
  if (ref && !parent) entries.push(routineEntry('ref', ref, handle, types, count));

  const methods = methodEntries(
    bindings.filter((each) => each !== constructor),
    namer,
    types,
  );
  const fields = fieldEntries(handle, namer, types);
  if (fields.length > 0) entries.push({ key: 'fields', value: { entries: fields } });
  if (methods.length > 0) entries.push({ key: 'methods', value: { entries: methods } });
  return entries;
}

/** Names functions as shortly as is free, and documents them. */
export function methodEntries(
  bindings: readonly Binding[],
  namer: Namer,
  types: TypeTable,
): Entry[] {
  return bindings.map((binding) => {
    const { source, words, owner, plan } = binding;
    const longer = [types.subject.wordsOf(source.name), wordsOf(source.name)];
    // `create_for_surface` without its class would be `createFor`.
    const dangles =
      /^(?:from|to|for|by|of|with|using)$/.test(words.at(-1) ?? '') &&
      longer[0].at(-1) !== words.at(-1);
    const candidates = [...[...(dangles ? [] : [words]), ...longer].map(camelCase), source.name];
    const isStatic = owner !== undefined && plan?.receiver === undefined;
    return entryOf(
      binding,
      isStatic ? namer.claimStatic(...candidates) : namer.claim(...candidates),
      types,
    );
  });
}

function entryOf(binding: Binding, key: string, types: TypeTable): Entry {
  const { prototype, notes } = binding;
  const guesses = notes.obstacles.length > 0 ? [] : notes.guesses;
  return { key, value: prototype, doc: docOf(binding, types), guesses, questions: notes.questions };
}

/** Never empty: an entry without a comment would take that of an inactive one above it. */
function docOf({ source, plan }: Binding, { subject }: TypeTable): string[] {
  const facts = subject.header.facts.ofFunction(source);
  const isNamed = plan?.inputs.some((index) => plan.parameters[index].name !== undefined);
  const tags = (isNamed ? plan!.inputs : []).map((index, position) => {
    const name = plan!.parameters[index].name ?? `arg${position + 1}`;
    return `@param ${name} ${facts.parameters[index]?.text.slice(0, MAX_REMARK) ?? ''}`.trimEnd();
  });
  const described = opening(facts.text || facts.shared);
  // Doxygen's own tags describe C's parameters, some of which JavaScript never sees.
  const end = described.findIndex((line) => /^[@\\](?:param|returns?)\b/.test(line));
  const deprecated = source.attributes.some(({ name }) => name === 'deprecated')
    ? ['@deprecated']
    : [];
  return [
    ...described.slice(0, end < 0 ? undefined : end),
    ...tags,
    ...deprecated,
    `@see \`${source.name}\``,
  ];
}

function routineEntry(
  key: 'close' | 'ref',
  source: HeaderFunction,
  handle: HandleType,
  types: TypeTable,
  count: (source: HeaderFunction, notes: Notes) => void,
): Entry {
  const { result, parameters } = source.signature;
  const [{ type }] = parameters;
  const self = types.handle(handle, type);
  const isIndirect = !types.classes.handleOf(type) && types.classes.handleOf(pointee(type));
  const parameter = isIndirect ? pointerTo(self) : self;
  const notes = new Notes();
  const returned = notes.attempt(() => types.write(result)) ?? 'void';
  const value = `${returned}${returned.endsWith('*') ? '' : ' '}${source.symbol}(${parameter})`;
  notes.attempt(() =>
    types.check(handle, (namespace) =>
      checkRoutine(
        key,
        value,
        namespace,
        handle.hidesPointer || handle.byValue ? 0 : 1,
        handle.byValue,
      ),
    ),
  );
  if (!handle.closeIsStated) {
    notes.guesses.push(
      key === 'close' ? 'this frees it, even if it fails.' : 'this takes a reference.',
    );
  }
  count(source, notes);
  return { key, value, guesses: notes.guesses, questions: notes.questions };
}
