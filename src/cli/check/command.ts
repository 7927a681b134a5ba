// `haft check`.
import { NamedType } from '../../prototype/named';
import { Failure } from '../failure';
import type { Macro } from '../header/model';
import type { Source } from '../header/preprocess';
import { readHeader } from '../header/read';
import { compare } from './compare';
import { cutsOf, squash } from './constants';
import { declarationsOf, type Declaration } from './observe';

/** Compares modules with headers, reports on standard error, and says whether they agree. */
export async function check(modules: readonly string[], source: Source): Promise<boolean> {
  const declarations = await declarationsOf(modules);
  const symbols = new Set(declarations.flatMap(symbolOf));
  if (declarations.length === 0) {
    throw new Failure(`${modules.join(', ')} declares nothing with haft while it loads.`);
  }
  const header = await readHeader(source, { wantsMacro: macroFilter(declarations) });
  const { mismatches, warnings } = compare(declarations, header);
  for (const finding of [...warnings, ...mismatches]) console.error(`${finding}\n`);
  const outcome = [
    count(mismatches.size, 'mismatch', 'mismatches'),
    count(warnings.size, 'warning', 'warnings'),
  ];
  console.error(`Checked ${count(symbols.size, 'symbol', 'symbols')}: ${outcome.join(', ')}.`);
  return mismatches.size === 0;
}

function symbolOf(declaration: Declaration): string[] {
  if (declaration.kind === 'function') return [declaration.plan.symbol];
  if (declaration.kind === 'helper') return [declaration.helper.symbol];
  return declaration.kind === 'variable' ? [declaration.variable.symbol] : [];
}

/** Only the macros whose names end as one of the binding's do are worth evaluating. */
function macroFilter(declarations: readonly Declaration[]): (macro: Macro) => boolean {
  const endings = new Set<string>();
  for (const { kind, namespace } of declarations) {
    if (kind !== 'library') continue;
    const { constants, types } = namespace.surroundings;
    const tables = [...types.values()].flatMap((entry) =>
      entry instanceof NamedType && 'values' in entry.definition ? [entry.definition.values] : [],
    );
    for (const table of [constants, ...tables]) {
      for (const name of table.keys()) endings.add(squash(name));
    }
  }
  return ({ name }) => cutsOf(name).some(([, rest]) => endings.has(rest));
}

function count(amount: number, one: string, many: string): string {
  return `${amount} ${amount === 1 ? one : many}`;
}
