'use strict';
// `haft gen` takes the names of nameless parameters from manual pages.
const assert = require('node:assert/strict');
const { gzipSync } = require('node:zlib');
const { declarationsIn, exporting, folderWith, haft } = require('./support');

const man = (synopsis) =>
  `.TH X 3\n.SH NAME\nx\n.SH SYNOPSIS\n.nf\n${synopsis}\n.SH DESCRIPTION\nx\n`;
const mdoc = (synopsis) => `.Dd May 1\n.Sh SYNOPSIS\n.In x.h\n.Ft int\n${synopsis}\n.Sh ERRORS\n`;
const plain = (name) => man(`int ${name}(const void *buf,\n.ti +8\nunsigned len);`);

// The page of a function that the header declares as `int NAME(const void *, unsigned)`.
const NAMING = {
  'mn_plain.3': plain('mn_plain'),
  'mn_packed.3x.gz': gzipSync(plain('mn_packed')),
  'mn_windows.3': `\ufeff${plain('mn_windows').replaceAll('\n', '\r\n')}`,
  'mn_fonts.3': man('\\fBint mn_fonts(const void *\\fIbuf\\fB, unsigned \\f(CIlen\\fP);'),
  'mn_macros.3': man('.BI "int mn_macros(const void *" buf ", \\\nunsigned " len );'),
  'mn_second.3': man(
    'int x_mn_second(int a, int b);\nint mn_second(const void *buf, unsigned len);',
  ),
  'mn_array.3': man('int mn_array(const void buf[], unsigned len);'),
  'mn_fn.3': mdoc('.Fn mn_fn "const void *buf" "unsigned len"'),
  'mn_fo.3': mdoc('.Fo mn_fo\n.Fa "const void *buf"\n.Fa "unsigned len"\n.Fc'),
};
const SILENT = {
  'mn_older.3': man('int mn_older(const void *buf, unsigned len, int flags);'),
  'mn_other.3': man('int mn_other(const void *buf, double len);'),
  'mn_prose.3': `${man('')}mn_prose(const void *buf, unsigned len)\n`,
  'mn_cut.3': man('int mn_cut(const void *buf, unsigned len'),
  'mn_damaged.3.gz': gzipSync(plain('mn_damaged')).subarray(0, 30),
  'mn_empty.3': '',
  'mn_section.1': plain('mn_section'),
};

describe('haft gen and manual pages', () => {
  const nameOf = (file) => file.split('.')[0];
  const pages = { ...NAMING, ...SILENT };
  const names = Object.keys(pages).map(nameOf);
  const header = names.map((name) => `int ${name}(const void *, unsigned);\n`).join('');
  const files = Object.entries(pages).map(([file, page]) => [`share/man/man3/${file}`, page]);
  let cwd, declarations, summary;

  const gen = (MANPATH) =>
    haft(['gen', 'include/mn.h', '-l', exporting(names)], { cwd, env: { MANPATH } });

  before(async () => {
    cwd = folderWith({ 'include/mn.h': header, ...Object.fromEntries(files) });
    const { stdout, stderr } = await gen('');
    [declarations, summary] = [declarationsIn(stdout), stderr];
  });

  for (const name of Object.keys(NAMING).map(nameOf)) {
    it(`names the parameters of ${name}`, () => {
      const expected = `int ${name}(const void *buf, unsigned int len = length(buf))`;
      assert.equal(declarations.get(name).prototype, expected);
    });
  }

  for (const name of Object.keys(SILENT).map(nameOf)) {
    it(`still asks about ${name}`, () => {
      const expected = `int ${name}(const void data[???], unsigned int n)`;
      assert.equal(declarations.get(name).prototype, expected);
    });
  }

  it('says that it has read them', () => {
    assert.match(summary, /Manual pages named the parameters of 9 of the functions/);
  });

  it('looks only where MANPATH says, if that is set', async () => {
    assert.doesNotMatch((await gen(`${cwd}/include`)).stderr, /Manual pages/);
    assert.match((await gen(`${cwd}/share/man`)).stderr, /Manual pages/);
  });
});
