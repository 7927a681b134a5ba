'use strict';

const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const paragraphs = (...parts) => parts.flat(Infinity).filter(Boolean).join('\n\n');

const unique = (list) => [...new Set(list)];

module.exports = { table, paragraphs, unique };
