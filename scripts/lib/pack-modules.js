// Node takes longer to find and read a small module than to run it, and `require('haft')` needs
// some sixty. So the compiled modules of the core are moved into one file, lib/core.js, and each
// leaves a line behind that forwards to it, for the parts that are loaded later.
//
// A bundler would merge their scopes and turn each top-level `const` into a `var`, which V8 does
// not treat as a constant. The fast path depends on that, so the modules stay whole.
const fs = require('node:fs');
const path = require('node:path');
const { filesUnder, fromRoot } = require('./project');

const CORE = /^lib\/(?:binding\/|prototype\/(?!infer\/)|(?:addon|errors|load-addon)\.js)/;
const RELATIVE_REQUIRE = /\brequire\(["'](\.[^"']*)["']\)/g;

// What tsc adds for foreign modules. Ours need none of it, and every module has its own copy.
const INTEROP_HELPER =
  /^var __(?:createBinding|setModuleDefault|importStar) = [^]*?^\}(?:\)\)|\)|\)\(\));\n/gm;
const IMPORT_STAR = /\b__importStar\((require\(["']\.[^"']*["']\))\)/g;
const MODULE_MARK = 'Object.defineProperty(exports, "__esModule", { value: true });\n';

const LOADER = `const loaded = new Map();
function load(id) {
  if (!loaded.has(id)) {
    const exports = { __esModule: true };
    modules[id](exports);
    loaded.set(id, exports);
  }
  return loaded.get(id);
}
module.exports = load;
`;

const idOf = (file) => file.slice('lib/'.length, -'.js'.length);

const withoutInterop = (text) => text.replace(INTEROP_HELPER, '').replace(IMPORT_STAR, '$1');

function packModules() {
  const ids = filesUnder('lib', /\.js$/)
    .filter((file) => CORE.test(file))
    .map(idOf);
  const read = (id) => fs.readFileSync(fromRoot('lib', `${id}.js`), 'utf8');
  const write = (id, text) => fs.writeFileSync(fromRoot('lib', `${id}.js`), text);
  const redirect = (id, text, loader) =>
    text.replace(RELATIVE_REQUIRE, (call, specifier) => {
      const target = path.posix.join(path.posix.dirname(id), specifier);
      return ids.includes(target) ? `${loader}('${target}')` : call;
    });

  const bodyOf = (id) => redirect(id, withoutInterop(read(id)).replace(MODULE_MARK, ''), 'load');

  // The parentheses have V8 compile each module at once, rather than scan it first.
  const modules = ids.map((id) => `'${id}': (function (exports) {\n${bodyOf(id)}}),\n`);
  write('core', `'use strict';\nconst modules = {\n${modules.join('')}};\n${LOADER}`);
  write('index', redirect('index', read('index'), "require('./core.js')"));
  for (const id of ids) {
    const up = id.includes('/') ? '..' : '.';
    write(id, `module.exports = require('${up}/core.js')('${id}');\n`);
  }
}

module.exports = { packModules };
