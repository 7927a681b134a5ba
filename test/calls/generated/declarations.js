'use strict';
// Declares generated structs and unions to C and to haft, innermost first.

const haft = require('haft');

/** One member, as C has it and as haft does. */
function spellMember({ name, shape, fixed = '' }, declarations) {
  const [before, after] = shape.spell(declarations, name);
  const { attribute = '', words = '', isIgnored, isBitField } = shape;
  const [leading, trailing] = attribute.startsWith('_Alignas') ? [attribute, ''] : ['', attribute];
  const around = (shown) => `${leading} ${before} ${shown}${after} ${trailing}`.trim();
  return {
    c: `${around(isIgnored && isBitField ? '' : name)};`,
    declared: [name, `${isIgnored ? 'ignored ' : words}${around('')}${fixed}`],
  };
}

class Declarations {
  typedefs = [];
  types = {};

  /** Declares a record, and returns its name. */
  add(kind, members, options) {
    const spelled = members.map((member) => spellMember(member, this));
    const name = `t${this.typedefs.length}`;
    const { packed, aligned } = options;
    const attributes = [packed === true && 'packed', aligned && `aligned(${aligned})`].filter(
      Boolean,
    );
    const head = attributes.length > 0 ? `${kind} __attribute__((${attributes}))` : kind;
    const typedef = `typedef ${head} { ${spelled.map(({ c }) => c).join(' ')} } ${name};`;
    this.typedefs.push(
      typeof packed === 'number'
        ? `_Pragma("pack(${packed})") ${typedef} _Pragma("pack()")`
        : typedef,
    );
    this.types[name] = haft[kind](
      Object.fromEntries(spelled.map(({ declared }) => declared)),
      options,
    );
    return name;
  }
}

module.exports = { Declarations };
