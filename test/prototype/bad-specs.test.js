const { library } = require('haft');
const { assertRefused, libraryWith, refuses, refusesEach } = require('./refusals');

const handle = (spec) => libraryWith().handle('T', spec);
const close = 'void free(T *)';
const child = (parent, spec) => {
  const lib = libraryWith();
  return lib.handle('U', { extends: lib.handle('T', parent), ...spec });
};

describe('bad libraries', () => {
  refusesEach([
    [() => library(), "the name must be a library's name or path"],
    [() => library(''), 'the name must be'],
    [() => library([]), 'the name must be'],
    [() => library(['c', 1]), 'the name must be'],
    [() => library('c\0'), 'the name must be'],
    [() => library('c', null), 'must be an object'],
    [() => library('c', { type: {} }), "unknown option 'type'; did you mean 'types'?"],
    [() => library('c', { types: [] }), "'types' must be an object"],
    [() => library('c', { types: { a: undefined } }), 'types.a must be a C type'],
    [() => library('c', { types: { a: { ok: 0 } } }), 'types.a must be a C type'],
    [() => library('c', { constants: { A: true } }), 'constants.A must be a number'],
    [() => library('c', { free: 1 }), 'must be a string'],
    [() => library('c', { free: 'void abort(void)' }), 'takes exactly one pointer'],
    [() => library('c', { init: 'int abs(int)' }), 'without arguments'],
    [() => library('c', { init: 'async int getpid(void)' }), 'called at once'],
    [() => library('c', { init: [1] }), 'must be a string'],
    [() => library('c').functions(), 'must be an object'],
    [() => library('c').functions(['int abs(int)']), 'must be an object'],
    [() => library('c').variables('int opterr'), 'must be an object'],
  ]);

  describe('thunks, which cannot be looked at before the first call', () => {
    const call = (T) =>
      library('c', { types: { T } }).functions({ f: 'int abs(nullable T *)' }).f(null);
    refusesEach([
      [() => call(() => Map), 'types.T must return a class made by lib.handle()'],
      [() => call(() => undefined), 'must return a class'],
      [() => call(() => JSON.parse('')), "the class of 'T' is not defined yet"],
    ]);
  });

  describe('variables', () => {
    refuses(
      (text) => libraryWith().variables({ mine: text }),
      [
        ['^int', 'a variable needs its C name'],
        ['int opterr = ^1', 'a variable cannot be fixed'],
        ['^db *stdout', 'say who owns'],
        ['^borrowed db *stdout', "say 'static'"],
        ['^owned char *optarg', "cannot be 'owned'"],
        ['mutable ^owned char *optarg', "cannot be 'owned'"],
        ['^async int opterr', "'async' does not apply"],
        ['^int opterr[]', 'needs a size'],
      ],
    );
  });
});

describe('bad classes', () => {
  refusesEach([
    [() => library('c').handle(), 'the C name must be an identifier'],
    [() => library('c').handle('struct tm', {}), "without 'struct' or '*'"],
    [() => library('c').handle('FILE *', {}), "without 'struct' or '*'"],
    [() => handle(null), 'must be an object'],
    [() => handle({ method: {} }), "unknown option 'method'; did you mean 'methods'?"],
    [() => handle({ destructor: close }), 'the options are new, close, methods'],
    [() => handle({ methods: ['int abs(int)'] }), "'methods' must be an object"],
    [() => handle({ methods: { f() {} } }), 'T.f: a declaration must be a string'],
    [() => handle({ new: 1 }), 'T.new: a declaration must be a string'],
    [() => handle({ close: true }), 'T.close: a declaration must be a string'],
    [() => handle({ ref: close }), "'ref' needs a 'close'"],
    [() => handle({ size: -1 }), "'size' must be a number of bytes"],
    [() => handle({ size: NaN }), "'size' must be a number of bytes"],
    [() => handle({ size: '1' }), "'size' must be a number of bytes"],
    [() => handle({ extends: Map }), "'extends' must be a class made by lib.handle()"],
    [() => handle({ extends: undefined }), "'extends' must be a class"],
    [() => handle({ typedef: 'double' }), 'a handle is a pointer or an integer'],
    [() => handle({ typedef: 'uint8_t', invalid: 256 }), "'invalid' must be an integer that fits"],
    [() => handle({ invalid: 'none' }), "'invalid' must be an integer"],
    [() => handle({ allocate: 1 }), "'allocate' must be a boolean"],
    [() => handle({ allocate: true }), "'allocate' needs the 'fields'"],
    [() => handle({ fields: ['int'] }), "'fields' must be an object"],
    [() => handle({ typedef: 'int', fields: { a: 'int' } }), "an integer handle has no 'fields'"],
    [() => handle({ fields: { a: 'int' }, methods: { a: 'int abs(T *)' } }), 'cannot share a name'],
    [() => handle({ discriminator: 'knd', fields: { kind: 'int' } }), "did you mean 'kind'?"],
    [
      () => handle({ discriminator: 'kind', fields: { kind: 'double' } }),
      "'discriminator' must name",
    ],
    [
      () => handle({ discriminator: 'f', methods: { f: 'int abs(T *, int)' } }),
      'without arguments',
    ],
    [() => handle({ when: 1 }), "'when' needs a parent with a 'discriminator'"],
    [
      () => child({ discriminator: 'f', fields: { f: 'format' } }, { when: 'gray' }),
      "did you mean 'grey'?",
    ],
    [() => child({ typedef: 'int' }, { typedef: 'long' }), "'typedef' is inherited"],
    [() => child({}, { invalid: -1 }), "'invalid' is inherited"],
  ]);

  describe('reserved names', () => {
    for (const name of ['close', 'closed', 'is', 'constructor', 'prototype']) {
      it(`refuses a method, a static method or a field named ${name}`, () => {
        const problem = `T.${name}: the name '${name}' is reserved`;
        assertRefused(() => handle({ methods: { [name]: 'int abs(T *)' } }), problem);
        assertRefused(() => handle({ methods: { [name]: 'int abs(int)' } }), problem);
        assertRefused(() => handle({ fields: { [name]: 'int' } }), problem);
      });
    }
  });

  describe('new', () => {
    refuses(
      (text) => handle({ close, new: text }),
      [
        ['^int abs(int)', 'a constructor gives one T'],
        ['^owned db *malloc(size_t)', 'a constructor gives one T'],
        ['^nullable owned T *malloc(size_t)', "not 'nullable'"],
        ['^int posix_memalign(out owned T **, size_t, size_t)', 'a code needs a status() type'],
        ['^T *malloc(size_t)', 'say who owns'],
        ['owned ^async T *malloc(size_t)', "a constructor cannot be 'async'"],
      ],
    );
    refuses(
      (text) => handle({ new: text }),
      [['owned ^T *calloc(size_t, size_t)', "has no 'close'"]],
    );
    refuses(
      (text) => handle({ close: 'void free(T *, db *)', new: text }),
      [['owned ^T *malloc(db *)', "must say 'parent' or 'sibling'"]],
    );
  });

  describe('close, ref and check', () => {
    refuses(
      (text) => handle({ close: text }),
      [
        ['^void free(db *)', "'close' needs a parameter of type 'T'"],
        ['void free(T *, ^int)', 'haft has no value for this parameter'],
        ['void free(^T)', "lacks a '*'"],
        ['void free(^kept T *)', "'kept' does not apply"],
        ['^async void free(T *)', "'async' does not apply"],
        ['^point free(T *)', 'cannot return a struct'],
        ['^void free(T *, ...)', 'cannot be variadic'],
      ],
    );
    refuses(
      (ref) => handle({ close, ref }),
      [['int abs(^consumed T *)', "'consumed' does not apply"]],
    );
    refuses(
      (check) => handle({ check }),
      [['^int abs(T *)', "the result of 'check' must be a status"]],
    );
  });

  describe('fields', () => {
    refuses(
      (field) => handle({ fields: { data: 'kept unchecked void *', field } }),
      [
        ['^T *', 'say who owns'],
        ['^owned db *', "cannot be 'owned'"],
        ['^static db', "cannot hold a class without a '*'"],
        ['^void *', 'cannot tell how long'],
        ['^mutable void *', "add '= length(field)'"],
        ['^mutable double[]', 'an array member needs a size'],
        ['^kept db *', "for any other that can be assigned, say 'mutable'"],
        ['^mutable void (*)(int)', 'name this function pointer with callback()'],
        ['^kept double *', "a 'kept' field must point to bytes"],
        ['^kept uint8_t *', "add '= length(field)'"],
        ['int = length(^dta)', "no pointer field is named 'dta'; did you mean 'data'?"],
        ['mutable int = length(^data)', 'read-only integer'],
        ['int = ^1', 'a field can only be fixed'],
        ['ignored ^mutable int', "'mutable' does not apply"],
        ['^db *[2]', 'say who owns'],
      ],
    );
  });
});
