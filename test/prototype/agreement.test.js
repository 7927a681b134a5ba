// The checker and the compiler read the same strings by different code. They must agree.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { partsOf } = require('../../build/modules/ctype/parts');
const named = require('../../build/modules/prototype/named');
const { snippet } = require('../types/snippets');
const { callbackSignatureOf, signatureOf } = require('./signature-of');
const { callbacks, functions } = require('./table');
const { planOf, typeScriptLibrary } = require('./vocabulary');

/** Checks that the compiler infers each row's signature. `types` is the text of further entries. */
function inferred(rows, types) {
  const lines = rows.map(
    ([prototype, parameters, result, note = '']) =>
      `typeOf(lib.functions({ f: ${JSON.stringify(prototype)} }).f).is<Fn<${parameters}, ${result}>>(); // ${note}`,
  );
  return snippet(`${typeScriptLibrary(types)}\n${lines.join('\n')}`);
}

/** The plan of `void f(fn)`, where `fn` is this callback with whichever `onError` it wants. */
function planWithCallback(prototype) {
  let refusal;
  for (const onError of [undefined, 0, false, null]) {
    try {
      return planOf('void f(fn)', { fn: named.callback(prototype, { onError }) });
    } catch (error) {
      if (!error.message.includes('onError')) throw error;
      refusal = error;
    }
  }
  throw refusal;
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
      const [{ role }] = planWithCallback(prototype).parameters;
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

describe('generated declarations', () => {
  const wanted = Number(process.env.HAFT_PROTOTYPE_RUNS ?? 200);
  const oneOf = (choices) => fc.constantFrom(...choices.split(','));
  const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(' '));
  const type = oneOf(
    'void,char,const char,uint8_t,const Bytef,int,const int,bool,size_t,int64_t,double,const double,voidpc,charp,db,dbPtr,fd,status,count,opened,stepped,format,mode,point,const point,number,blob,label,pixels,doubles,names,stmts,data,hook,' +
      'wchar_t,const wchar_t,char16_t,const char32_t,op,const void,const doubles,points',
  );
  const stars = oneOf(',,*,*,*,**,***');
  const words = oneOf(
    ',,,out,out,inout,in,nullable,unchecked,out owned,out nullable static,nullable inout,out ignored,kept,inout owned,released',
  );
  const subject = joined(
    words,
    type,
    stars,
    fc.constant('p'),
    oneOf(',,,[],[4],[n],[2*n],[(n+1)/2]'),
  );
  const length = oneOf(
    ',,,int n,inout int *n,in int *n,int n = length(p),out int *n = length(p),inout size_t *n = length(p),out int * = length(return),' +
      'int n = default(1),int n = (length(p) + 1) * 2,const int *n = length(p[])',
  );
  const parameters = fc.tuple(subject, length).map((both) => both.filter(Boolean).join(', '));
  const result = fc.oneof(
    oneOf('void,status,int,async int,failure'),
    joined(oneOf(',,nullable,owned,static,static nullable,ignored,async'), type, stars),
  );
  const tail = oneOf(',,,,,,= length(p)');
  const member = joined(
    oneOf(',,,nullable,static,static nullable,optional,in,unchecked,ignored'),
    type,
    stars,
    oneOf(',,,,,[4],[2][3],[],[n],: 1,= 0,= default(0)'),
  );

  /** The checker leaves it to the binding to count a class's stars, once the class exists. */
  function spellsClassesRightly(types) {
    return types.flatMap(partsOf).every(({ type: { use, callback } }) => {
      if (callback)
        return spellsClassesRightly(typesOf([...callback.outputs, ...callback.answers]));
      return !use || use.stars === (use.name === 'fd' || use.callable ? 0 : 1);
    });
  }
  const typesOf = (values) => values.flatMap((value) => value.type ?? []);

  /** `declare` turns a sample into a prototype, its plan, and the text of the entry `name` if it needs one. */
  function agree(samples, declare) {
    const [rows, entries, crashes] = [[], [], []];
    for (const sample of new Set(fc.sample(samples, { seed: 1, numRuns: wanted * 50 }))) {
      if (rows.length === wanted) break;
      try {
        const name = `t${rows.length}`;
        const { prototype, plan, entry } = declare(sample, name);
        const roles = plan.parameters.map(({ role }) => role);
        if (!spellsClassesRightly(typesOf([...roles, ...plan.outputs]))) continue;
        rows.push([prototype, ...signatureOf(plan), entry]);
        if (entry) entries.push(`${name}: haft.${entry}`);
      } catch (error) {
        if (error.code !== 'ERR_HAFT_DECLARATION')
          crashes.push(`${JSON.stringify(sample)}: ${error.stack}`);
      }
    }

    it('are accepted, or refused as bad declarations', () => {
      assert.deepEqual(crashes, []);
      assert.equal(rows.length, wanted);
    });

    it(
      'get from the compiler the signature that the checker gives them',
      inferred(rows, entries.join()),
    );
  }

  describe('prototypes', () => {
    agree(joined(result, fc.constant('f('), parameters, fc.constant(')'), tail), (prototype) => ({
      prototype,
      plan: planOf(prototype),
    }));
  });

  describe('callbacks', () => {
    agree(joined(result, fc.constant('('), parameters, fc.constant(')'), tail), (text, name) => ({
      prototype: `void f(${name})`,
      plan: planWithCallback(text),
      entry: `callback('${text}')`,
    }));
  });

  describe('members', () => {
    const uses = fc.constantFrom('void f(const @ *)', 'void f(db *, out @ *)');
    const options = fc.constantFrom({}, {}, { init: 'void init(@ *)' });
    const members = fc.record(
      { n: oneOf('int,int,int = length(m)'), m: member },
      { noNullPrototype: true },
    );
    agree(fc.tuple(uses, members, options), (sample, name) => {
      const [prototype, ...definition] = JSON.parse(JSON.stringify(sample).replaceAll('@', name));
      return {
        prototype,
        plan: planOf(prototype, { [name]: named.struct(...definition) }),
        entry: `struct(${definition.map((part) => JSON.stringify(part)).join()})`,
      };
    });
  });
});
