// Writes the C++ side of the schema in src/wire, and the fingerprint by which the two sides know
// each other. The files are committed, because an install from source has no TypeScript.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { fromRoot } = require('./project');
const { Failure } = require('./run');

const PARTS = ['abi', 'frame', 'plan', 'failure'];
const SCHEMA_FILES = PARTS.map((part) => `src/wire/${part}.ts`);
const BUILT_IN = { boolean: 'bool', string: 'std::string' };

const capitalised = (name) => name[0].toUpperCase() + name.slice(1);
/** `MAX_PARAMETERS` is `kMaxParameters`. */
const inCppStyle = (text) =>
  text.replace(/\b[A-Z][A-Z_]+\b/g, (name) =>
    ['k', ...name.toLowerCase().split('_').map(capitalised)].join(''),
  );

/** Translates the statements of the schema, which must come in the order of its parts. */
class Translator {
  ts = require('typescript-5.9');
  /** The C++ spelling of each name that is complete so far. */
  spellings = new Map(Object.entries(BUILT_IN));
  records = new Set();

  /** The declarations of one part, and the parts that it imports. */
  translate(file) {
    const { ts } = this;
    const text = fs.readFileSync(fromRoot(file), 'utf8');
    const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
    const imports = statements.filter(ts.isImportDeclaration);
    const records = statements.filter((each) => this.variantsOf(each)).map(({ name }) => name.text);
    for (const name of records) this.records.add(name);
    return {
      imports: imports.map(({ moduleSpecifier }) => moduleSpecifier.text.replace('./', '')),
      blocks: [
        records.map((name) => `struct ${name};`).join('\n'),
        ...statements.filter((each) => !imports.includes(each)).map((each) => this.declare(each)),
      ].filter(Boolean),
    };
  }

  /** The lists of members of an interface, or of a union of object types. */
  variantsOf(node) {
    if (this.ts.isInterfaceDeclaration(node)) return [node.members];
    const alternatives = node.type?.types ?? [];
    const isRecord = alternatives.length > 0 && alternatives.every(this.ts.isTypeLiteralNode);
    return isRecord ? alternatives.map(({ members }) => members) : undefined;
  }

  declare(node) {
    const { ts } = this;
    if (ts.isVariableStatement(node))
      return `constexpr size_t ${inCppStyle(node.declarationList.declarations[0].getText())};`;
    const name = node.name.text;
    const tag = ts.getJSDocTags(node).find(({ tagName }) => tagName.text === 'cpp');
    const variants = this.variantsOf(node);
    let declaration;
    if (ts.isEnumDeclaration(node)) {
      const members = node.members.map((member) => member.getText());
      const base = members.some((member) => member.includes('-')) ? 'int32_t' : 'uint8_t';
      declaration = `enum class ${name} : ${base} { ${members.join(', ')} };`;
    } else if (variants !== undefined) {
      declaration = this.record(name, variants);
    } else if (tag === undefined) {
      declaration = namedEnum(
        name,
        node.type.types.map(({ literal }) => literal.text),
      );
    }
    this.spellings.set(name, tag?.comment.trim() ?? name);
    return declaration;
  }

  /** A union becomes one struct with the members of all its variants. The first tells them apart. */
  record(name, variants) {
    const isUnion = variants.length > 1;
    const tag = variants[0][0].name.text;
    const tagEnum = name + capitalised(tag);
    const tagOf = ([first]) => first.type.literal.text;
    const members = new Map(isUnion ? [[tag, { type: tagEnum, variants }]] : []);
    for (const variant of variants) {
      for (const { name: key, type } of variant.slice(isUnion ? 1 : 0)) {
        const known = members.get(key.text) ?? { ...this.typeOf(type), variants: [] };
        if (known.type !== this.typeOf(type).type)
          throw new Failure(`${name}.${key.text} has two types.`);
        members.set(key.text, { ...known, variants: [...known.variants, variant] });
      }
    }
    const visit = ([key, { variants: own, optional }]) => {
      const isIt = (variant) => `${tag} == ${tagEnum}::${capitalised(tagOf(variant))}`;
      const guard = own.length < variants.length ? `if (${own.map(isIt).join(' || ')}) ` : '';
      return `    ${guard}visit("${key}", ${key}, ${optional ? 'kOptional' : 'kRequired'});`;
    };
    return [
      ...(isUnion ? [namedEnum(tagEnum, variants.map(tagOf)), ''] : []),
      `struct ${name} {`,
      ...[...members].map(([key, { type }]) => `  ${type} ${key}{};`),
      '',
      '  template <typename Visit>',
      '  void forEachMember(Visit visit) {',
      ...[...members].map(visit),
      '  }',
      '};',
    ].join('\n');
  }

  typeOf(node) {
    const text = node.getText();
    const [, element] = /^readonly (\w+)\[\]$/.exec(text) ?? [];
    if (element) return { type: `std::vector<${this.spellings.get(element) ?? element}>` };
    const [, name, optional] = /^(\w+)( \| undefined)?$/.exec(text) ?? [];
    const spelling = this.spellings.get(name);
    if (this.records.has(name))
      return { type: optional || !spelling ? `std::unique_ptr<${name}>` : name, optional };
    if (spelling === undefined) throw new Failure(`The schema cannot have the type ${text}.`);
    const isNullable = /\*$|_ptr</.test(spelling);
    return { type: optional && !isNullable ? `std::optional<${spelling}>` : spelling, optional };
  }
}

function namedEnum(name, names) {
  const quoted = names.map((each) => `"${each}"`);
  return [
    `enum class ${name} : uint8_t { ${names.map(capitalised).join(', ')} };`,
    `constexpr auto namesOf(${name}) { return std::array{${quoted.join(', ')}}; }`,
  ].join('\n');
}

const header = (
  from,
  includes,
  blocks,
) => `// Written by \`npm run build\` from ${from}, which explains it. Do not edit.
// clang-format off
#pragma once

${includes.map((part) => `#include "wire/${part}.h"`).join('\n')}

namespace haft::wire {

${blocks.join('\n\n')}

}  // namespace haft::wire
`;

/** The text of each generated file, by its path. */
function wireFiles() {
  const translator = new Translator();
  const files = {};
  PARTS.forEach((part, i) => {
    const { imports, blocks } = translator.translate(SCHEMA_FILES[i]);
    files[`native/wire/${part}.h`] = header(SCHEMA_FILES[i], [...imports, 'primitives'], blocks);
  });
  const digest = createHash('sha256')
    .update(Object.values(files).join())
    .digest('hex')
    .slice(0, 16);
  files['native/wire/fingerprint.h'] = header(
    'src/wire',
    ['primitives'],
    [`constexpr const char* kFingerprint = "${digest}";`],
  );
  files['src/wire/fingerprint.ts'] =
    `// Written by \`npm run build\` from the schema in this folder. Do not edit.\n` +
    `export const FINGERPRINT = '${digest}';\n`;
  return files;
}

function isCurrent(file, text) {
  const found = fs.existsSync(fromRoot(file)) && fs.readFileSync(fromRoot(file), 'utf8');
  // A checkout on Windows may have changed the line ends.
  return found && found.replaceAll('\r\n', '\n') === text;
}

/** The generated files that are not as the schema would have them, with their right text. */
const staleWireFiles = () =>
  Object.entries(wireFiles()).filter(([file, text]) => !isCurrent(file, text));

module.exports = { SCHEMA_FILES, staleWireFiles };
