// The checker and the compiler read the same strings by different code. They must agree.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { innermost } = require('../../build/modules/ctype/queries');
const { callback } = require('../../build/modules/prototype/named');
const { snippet } = require('../types/snippets');
const { callbackSignatureOf, signatureOf } = require('./signature-of');
const { callbacks, functions } = require('./table');
const { planOf, typeScriptLibrary } = require('./vocabulary');

/** Checks that the compiler infers each row's signature. */
function inferred(rows) {
  const lines = rows.map(
    ([prototype, parameters, result]) =>
      `typeOf(lib.functions({ f: ${JSON.stringify(prototype)} }).f).is<Fn<${parameters}, ${result}>>();`,
  );
  return snippet(`${typeScriptLibrary()}\n${lines.join('\n')}`);
}

describe('the table of prototypes', () => {
  for (const [title, rows] of Object.entries(functions)) {
    it(`${title}: the checker`, () => {
      assert.deepEqual(
        rows.map(([prototype]) => [prototype, ...signatureOf(planOf(prototype))]),
        rows,
      );
    });
    it(`${title}: the compiler`, inferred(rows));
  }

  it('callbacks: the checker', () => {
    for (const [prototype, ...expected] of callbacks) {
      const hasResult = !/^(reentrant )?(void|ignored)/.test(prototype);
      const onError = prototype.startsWith('bool') ? false : 0;
      const fn = callback(prototype, hasResult ? { onError } : {});
      const [{ role }] = planOf('void f(fn)', { fn }).parameters;
      assert.deepEqual(callbackSignatureOf(role.type.callback), expected, prototype);
    }
  });

  it(
    'callbacks: the compiler',
    snippet(`
    ${typeScriptLibrary(callbacks.map(([prototype], n) => `fn${n}: haft.callback('${prototype}')`).join())}
    ${callbacks.map(([, parameters, result], n) => `typeOf(lib.functions({ f: 'void f(fn${n})' }).f).is<Fn<[Fn<${parameters}, ${result}>], void>>();`).join('\n')}
  `),
  );

  it('reads a declared type before a word: the checker', () => {
    const plan = planOf('async f(out, parent *p = NULL)', {
      async: 'bool',
      out: 'long',
      parent: 'int',
    });
    assert.deepEqual(signatureOf(plan), ['[Integer]', 'boolean']);
  });

  it('reads a type that is named key', () => {
    const plan = planOf('key f(key key, const key other[2])', { key: 'int' });
    assert.equal(signatureOf(plan)[1], 'number');
    assert.deepEqual(
      plan.parameters.map(({ name, key }) => [name, key]),
      [
        ['key', false],
        ['other', false],
      ],
    );
  });

  it('takes for keys the fixed arguments that can name a setting', () => {
    const keysOf = (last) =>
      planOf(
        `void f(int zero = 0, const char *text = "a", void *sentinel = -1, void *none = NULL,
          double half = 0.5, in int *behind = 1, size_t size = sizeof(int), out int *slot, int given, ${last})`,
      ).parameters.flatMap(({ name, key }) => (key ? name : []));
    assert.deepEqual(keysOf('key int said, kept latest db *'), [
      'zero',
      'text',
      'sentinel',
      'said',
    ]);
    assert.deepEqual(keysOf('kept db *'), []);
  });

  it(
    'reads a declared type before a word: the compiler',
    snippet(`
    ${typeScriptLibrary("async: 'bool', out: 'long', parent: 'int'")}
    typeOf(lib.functions({ f: 'async f(out, parent *p = NULL)' }).f).is<Fn<[Integer], boolean>>();
  `),
  );
});

describe('generated prototypes', () => {
  const wanted = Number(process.env.HAFT_PROTOTYPE_RUNS ?? 200);
  const oneOf = (choices) => fc.constantFrom(...choices.split(','));
  const type = oneOf(
    'void,char,const char,uint8_t,const Bytef,int,const int,bool,size_t,int64_t,double,const double,voidpc,charp,db,dbPtr,fd,status,count,opened,stepped,format,mode,point,const point,number,blob,label,pixels,doubles,names,stmts,data,hook',
  );
  const stars = oneOf(',,*,*,*,**,***');
  const words = oneOf(
    ',,,out,out,inout,in,nullable,unchecked,out owned,out nullable static,nullable inout,out ignored,kept',
  );
  const subject = fc.tuple(words, type, stars, fc.constant('p'), oneOf(',,,[],[4],[n],[2*n]'));
  const length = oneOf(
    ',,,int n,inout int *n,in int *n,int n = length(p),out int *n = length(p),inout size_t *n = length(p),out int * = length(return)',
  );
  const result = fc.oneof(
    fc.tuple(oneOf('void,status,int,async int')),
    fc.tuple(oneOf(',,nullable,owned,static,static nullable,ignored,async'), type, stars),
  );
  const prototype = fc
    .tuple(result, subject, length, oneOf(',,,,,,= length(p)'))
    .map(
      ([head, first, second, tail]) =>
        `${head.join(' ')} f(${first.join(' ')}${second && `, ${second}`}) ${tail}`,
    );

  /** The checker leaves it to the binding to count a class's stars, once the class exists. */
  function spellsClassesRightly({ parameters, outputs }) {
    const types = [...parameters.map(({ role }) => role), ...outputs].flatMap(
      ({ type }) => type ?? [],
    );
    const uses = types.map(innermost);
    return uses.every(({ use }) => !use || use.stars === (use.name === 'fd' ? 0 : 1));
  }

  const rows = [];
  const crashes = [];
  for (const text of new Set(fc.sample(prototype, { seed: 1, numRuns: wanted * 25 }))) {
    if (rows.length === wanted) break;
    try {
      const plan = planOf(text);
      if (spellsClassesRightly(plan)) rows.push([text, ...signatureOf(plan)]);
    } catch (error) {
      if (error.code !== 'ERR_HAFT_DECLARATION') crashes.push(`${text}: ${error.stack}`);
    }
  }

  it('are accepted, or refused as bad declarations', () => {
    assert.deepEqual(crashes, []);
    assert.equal(rows.length, wanted);
  });

  it('get from the compiler the signature that the checker gives them', inferred(rows));
});
