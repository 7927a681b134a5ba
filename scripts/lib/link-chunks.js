// Rewrites the CommonJS chunks that Rolldown makes, so that loading haft costs V8 little.
//
// The core gets a loader for each part, and every use of a part's export goes through that. A part's
// file exports only a function of the core. So after a module cache has been cleared, as Jest does,
// the part still joins the copy of haft that asked for it.
const path = require('node:path').posix;
const FIRST_FUNCTIONS = require('./first-functions.json');
const { Failure } = require('./run');

const CORE = 'core.js';
const CORE_LOADER = 'load-core.js';
const PROLOGUE = /^(?:#!.*\n)?"use strict";\n/;
const IMPORT = /^(?:const ([\w$]+) = )?require\("(\.[^"]+)"\);\n/gm;
const GETTER =
  /^Object\.defineProperty\(exports, "(.+)", \{\n.*\n.*\n\t\treturn (.+);\n.*\n.*\n?/gm;

/** Replaces each `{ start, end }` of the code by its `text`. */
function spliced(code, edits) {
  const lastFirst = edits.toSorted((a, b) => b.start - a.start);
  return lastFirst.reduce(
    (s, { start, end, text }) => s.slice(0, start) + text + s.slice(end),
    code,
  );
}

/** Calls `visit` with each node of a tree, and with whether it runs as soon as its file does. */
function walk(node, visit, runsAtOnce = true) {
  if (typeof node !== 'object' || node === null) return;
  visit(node, runsAtOnce);
  const waits = node.params !== undefined || (node.type === 'PropertyDefinition' && !node.static);
  for (const child of Object.values(node)) walk(child, visit, runsAtOnce && !waits);
}

const loaderOf = (part) => `load_${part.name}`;
const listed = (members) => `{\n\t${members.join(',\n\t')}\n}`;

/** Takes a shared chunk's exports out of its code, to be the members of an object. */
function takeExports(chunk, parse) {
  const exported = new Map([...chunk.code.matchAll(GETTER)].map(([, name, own]) => [own, name]));
  if (exported.size !== chunk.exports.length)
    throw new Failure(`Rolldown wrote the exports of ${chunk.fileName} in an unknown way.`);
  chunk.code = chunk.code.replace(GETTER, '');
  const program = parse(chunk.code);
  const variables = program.body
    .flatMap((node) => (node.kind === 'let' ? node.declarations : []))
    .map(({ id }) => id.name);
  walk(program, ({ type, left, argument }, runsAtOnce) => {
    const name = /^(?:Assignment|Update)/.test(type) && (left ?? argument).name;
    if (!runsAtOnce && exported.has(name) && variables.includes(name))
      throw new Failure(`'${name}' changes, but other chunks get a copy of it. Export a function.`);
  });
  return [...exported].map(([own, name]) => (name === own ? name : `${name}: ${own}`));
}

/** Stands for a function of a part, with its name and its length, until it is called. */
function forwarder(part, name, target, parse) {
  const { params } = parse(part.code).body.find(({ id }) => id?.name === name) ?? {};
  if (params === undefined)
    throw new Failure(`Loading haft needs '${name}', so that cannot be in the part ${part.name}.`);
  const counted = params.filter(({ type }) => type === 'Identifier' || type === 'ObjectPattern');
  return `function ${name}(${counted.map((_, i) => `a${i}`).join()}) { return ${target}(...arguments); }`;
}

/** Makes a chunk reach the parts through their loaders. Gives what it then needs of the core. */
function redirectImports(chunk, core, parts, parse) {
  const sources = new Map();
  const code = chunk.code.replace(IMPORT, (statement, variable, file) => {
    const target = path.join(path.dirname(chunk.fileName), file);
    const source = [core, ...parts].find(({ fileName }) => fileName === target);
    if (source && variable) sources.set(variable, source);
    return source ? '' : statement;
  });
  const needed = new Set();
  const ofCore = (name) => (chunk === core ? name : needed.add(name) && `core$${name}`);
  const isAlwaysLoaded = chunk === core || chunk.name === 'index';
  const edits = [];
  walk(parse(code), ({ type, object, property, start, end }, runsAtOnce) => {
    const source = type === 'MemberExpression' && sources.get(object.name);
    if (!source) return;
    const { name } = property;
    // The brackets are for a `new` before it.
    let text = source === core ? ofCore(name) : `(${ofCore(loaderOf(source))}().${name})`;
    if (source !== core && isAlwaysLoaded && runsAtOnce)
      text = forwarder(source, name, text, parse);
    edits.push({ start, end, text });
  });
  chunk.code = spliced(code, edits);
  return listed([...needed].map((name) => `${name}: core$${name}`));
}

/** V8 reads a function once to skip it and again to compile it, but one in brackets only once. */
function compileFirstFunctionsAtOnce(code, parse) {
  const functions = parse(code).body.filter(
    ({ type, id }) => type === 'FunctionDeclaration' && FIRST_FUNCTIONS.includes(id.name),
  );
  const hoisted = functions.map(({ id, start, end }) => {
    return `const ${id.name} = (${code.slice(start, id.start)}${code.slice(id.end, end)});\n`;
  });
  const removals = functions.map(({ start, end }) => ({ start, end: end + 1, text: '' }));
  return hoisted.join('') + spliced(code, removals);
}

function coreCode(core, parts, parse) {
  // Without a prototype it starts as a hash table, which is cheaper to fill.
  const members = ['__proto__: null', ...takeExports(core, parse), ...parts.map(loaderOf)];
  const loaders = parts.map(
    (part) => `let part_${part.name};
function ${loaderOf(part)}() {
\treturn part_${part.name} ??= require("./${part.fileName}")(all_of_core);
}\n`,
  );
  const code = compileFirstFunctionsAtOnce(core.code, parse);
  return `${code}${loaders.join('')}const all_of_core = module.exports = ${listed(members)};\n`;
}

/** For one other character V8 would hold the whole file as UTF-16, which is slower to read. */
const inAscii = (code) =>
  code.replace(/[^ -~\t\n]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Rewrites `chunks`, of which some are `parts`. `parse` gives the ESTree of some code. */
function linkChunks(chunks, parts, parse) {
  const core = chunks.find(({ fileName }) => fileName === CORE);
  // The parts come last, since a forwarder is made from a part's code as it was.
  for (const chunk of [...chunks.filter((each) => !parts.includes(each)), ...parts]) {
    const [prologue] = PROLOGUE.exec(chunk.code);
    chunk.code = inAscii(chunk.code.slice(prologue.length));
    const needed = redirectImports(chunk, core, parts, parse);
    if (chunk === core) {
      chunk.code = coreCode(core, parts, parse);
    } else if (parts.includes(chunk)) {
      const exported = listed(takeExports(chunk, parse));
      chunk.code = `module.exports = (function (core) {\nconst ${needed} = core;\n${chunk.code}return ${exported};\n});\n`;
    } else if (needed.includes('core$')) {
      const file = path.relative(path.dirname(chunk.fileName), CORE_LOADER);
      chunk.code = `const ${needed} = require("./${file}").loadCore();\n${chunk.code}`;
    }
    chunk.code = prologue + chunk.code;
  }
}

module.exports = { linkChunks };
