const { array, bytes, callback, cases, enumeration, flags } = require('haft');
const { status, struct, text, union, view } = require('haft');
const { libraryWith, refuses, refusesEach } = require('./refusals');

/** A named type is checked against its library when a prototype first uses it. */
const returning = (type, words = '') =>
  libraryWith({ T: type }).functions({ f: `${words} T abs(db *)` });
const taking = (type) => libraryWith({ T: type }).functions({ f: 'int abs(T)' });
const tagged = (when, tag = 'kind') =>
  taking(union({ kind: 'int', i: 'int', f: 'float' }, { tag, when }));

describe('bad named types', () => {
  describe('typedefs', () => {
    refuses(taking, [
      ['^nullable char *', 'expected a bare C type'],
      ['^int[2]', 'expected a bare C type; for a typedef of an array, name its element type'],
      ['^int name', 'expected a bare C type'],
    ]);
    refusesEach([
      [() => taking('nit'), "unknown type 'nit'; did you mean 'int'?"],
      [() => taking('T'), 'defined in terms of itself'],
      [
        () => libraryWith({ A: 'B *', B: 'A' }).functions({ f: 'int abs(A)' }),
        'in terms of itself',
      ],
    ]);
  });

  describe('status and cases', () => {
    refusesEach([
      [() => status(1), 'the C type must be a string'],
      [() => status('int', null), 'must be an object'],
      [
        () => status('int', { ok: 0, mesage: '' }),
        "unknown option 'mesage'; did you mean 'message'?",
      ],
      [() => status('int', { ok: 0, returns: 1 }), 'returns must be a boolean'],
      [() => returning(status('int')), 'ok must say which values are good'],
      [() => returning(status('int', { ok: [] })), 'ok must say which values are good'],
      [() => returning(status('int', { ok: 0.5 })), 'not an integer that fits int'],
      [() => returning(status('int', { ok: '0' })), 'not an integer that fits int'],
      [() => returning(status('uint8_t', { ok: 256 })), 'not an integer that fits uint8_t'],
      [() => returning(status('int', { ok: { min: 2, max: 1 } })), 'min above max'],
      [() => returning(status('int', { ok: { mn: 0 } })), "did you mean 'min'?"],
      [
        () => returning(status('int', { ok: { when: 'double atof(int)' } })),
        'must return an integer',
      ],
      [() => returning(status('double', { ok: 0 })), 'its C type must be an integer'],
      [() => returning(status('char *', { ok: 0 })), 'a pointer fails on NULL, and takes no ok'],
      [
        () => returning(status('int', { ok: 0, message: 'int abs(int)' })),
        'a message must return a string',
      ],
      [() => returning(status('int', { ok: 0, message: 1 })), 'must be a string'],
      [() => cases('int', {}), 'must not be empty'],
      [() => cases('int', [true]), 'must be an object'],
      [() => cases('int', { 0: true }, { ok: 0 }), "unknown option 'ok'"],
      [() => returning(cases('int', { zero: true })), 'the code zero is not an integer'],
    ]);
    refuses(
      (message) => returning(status('int', { ok: 0, message })),
      [
        ['char *strerror(^double)', 'haft has no value for this parameter'],
        ['^async char *strerror(int)', "'async' does not apply"],
        ['int strerror_r(int, ^out char *buffer)', 'out char name[N]'],
        ['char *strerror(^out int *)', "for a number that C writes, say 'out ignored'"],
        ['char *strerror(^out ignored int)', 'is for one number'],
        ['char *strerror(^out ignored char *)', 'is for one number'],
        ['char *strerror(^out ignored int all[4])', 'is for one number'],
        ['char *strerror(^out ignored point *)', 'is for one number'],
        ['int strerror_r(^out ignored int *, out char text[9])', 'in a step without a buffer'],
        ['->^message', 'must follow a step that returns a struct'],
      ],
    );
  });

  describe('enumerations and flags', () => {
    refusesEach([
      [() => enumeration('int'), 'must be an object'],
      [() => flags('int', {}), 'must not be empty'],
      [() => taking(enumeration('int64_t', { a: 0 })), 'an integer of at most 32 bits'],
      [() => taking(flags('float', { a: 1 })), 'an integer of at most 32 bits'],
      [() => taking(enumeration('int', { a: '0' })), "'a' must be an integer that fits int"],
      [() => taking(flags('uint8_t', { a: 256 })), "'a' must be an integer that fits uint8_t"],
    ]);
  });

  describe('structs and unions', () => {
    refusesEach([
      [() => struct({}), 'must not be empty'],
      [() => union(['int']), 'must be an object'],
      [() => taking(struct({ a: 1 })), 'must be a string'],
      [() => taking(struct({ 0: 'int' })), "'0' cannot name a member"],
      [() => taking(struct({ ['__proto__']: 'int' })), 'cannot name a member'],
      [() => taking(struct({ self: 'T' })), 'defined in terms of itself'],
      [() => taking(struct({ a: 'char[1073741824]', b: 'char' })), 'at most 1073741824 bytes'],
      [() => taking(struct({ a: 'char[65537]' })), 'can only pass a pointer to it'],
      [() => taking(struct({ a: 'char *[1000000000]' })), 'at most 1073741824 bytes'],
      [() => taking(struct({ a: 'int' }, { aligned: 16 })), 'is aligned to more than 8 bytes'],
      [() => taking(struct({ n: 'int', a: 'int[n]' })), 'has a flexible member'],
      [() => taking(struct({ a: 'int[]', n: 'int' })), 'unless it is the last of several'],
      [() => taking(struct({ a: 'int' }, { init: 'int abs(int = 1)' })), "'init' takes one 'T *'"],
      [() => returning(struct({ a: 'db *' })), 'say who owns it'],
      [() => returning(struct({ a: 'hook' })), 'a callback cannot come out of C'],
      [() => tagged({ i: 1, f: 1 }), "'when' has 1 twice"],
      [() => tagged({ i: 1 }), "does not say for which tag 'f' is live"],
      [() => tagged({ i: 1, f: 2, g: 3 }), "'when' names 'g', which is no member"],
      [() => tagged({ i: 1, f: 2 }, 'sort'), "does not say for which tag 'kind' is live"],
    ]);
    refuses(
      (member) => taking(struct({ member })),
      [
        ['^dobule', "did you mean 'double'?"],
        ['unsigned bits : ^33', 'has only 32 bits'],
        ['^float bits : 3', 'a bit-field is an integer or a bool'],
        ['unsigned : ^0', "must say 'ignored'"],
        ['^int[]', 'an array member needs a size'],
        ['^void', 'a member must be a number, a struct or a pointer'],
        ['^void *', "add '= length(member)'"],
        ['^owned db *', "say 'consumed' on the parameter"],
        ['^owned char *', "C would free haft's memory"],
        ['^kept db *', 'say it on the parameter'],
        ['^hook *', 'stands for the whole pointer'],
        ['int = length(^data)', "no pointer member is named 'data'"],
        ['^nullable int', "'nullable' does not apply"],
        ['^mutable int', "'mutable' does not apply"],
        ['ignored int = ^1', "leave out 'ignored'"],
        ['int = ^context', 'needs a plain pointer'],
      ],
    );
    refuses(
      (member) => taking(union({ n: 'int', member })),
      [
        ['^const char *', 'a union cannot tell'],
        ['^long', 'int64_t'],
        ['int = ^1', 'cannot be fixed'],
      ],
    );
  });

  describe('bytes, text, arrays and views', () => {
    refusesEach([
      [() => bytes({ lenght: 1 }), "did you mean 'length'?"],
      [() => view({ free: 'void free(void *)' }), "unknown option 'free'"],
      [() => array(), 'the element type must be a string'],
      [() => returning(bytes()), 'cannot tell how long the result is'],
      [() => view({ lasting: 1 }), 'lasting must be a boolean'],
      [() => bytes({ lasting: true }), "unknown option 'lasting'"],
      [() => returning(view()), 'cannot tell how long the result is'],
      [() => returning(array('double')), 'cannot tell how long the result is'],
      [() => returning(array('db *')), 'say who owns'],
      [() => returning(array('owned int')), "'owned' does not apply to an array's element"],
      [() => returning(array('int *', { length: 1 })), 'cannot tell how long'],
      [() => returning(array('int **', { length: 1 })), 'cannot convert'],
      [() => returning(text({ length: -1 })), 'an integer that is not negative'],
      [() => returning(text({ length: 1.5 })), 'an integer that is not negative'],
      [() => returning(text({ length: 'double atof(db *)' })), 'must return an integer'],
      [() => returning(text({ length: 'int abs(int)' })), 'has no integer for this parameter'],
      [() => returning(text({ free: 'void abort(void)' }), 'owned'), 'takes exactly one pointer'],
    ]);
  });

  describe('callbacks', () => {
    refusesEach([
      [() => callback(() => {}), 'the prototype must be a string'],
      [() => callback('void (void)', { onerror: 0 }), "did you mean 'onError'?"],
      [() => taking(callback('int (void)')), 'a callback with a result needs onError'],
      [() => taking(callback('const char *(int)')), 'a callback with a result needs onError'],
      [
        () => taking(callback('int (void)', { jumps: true })),
        'a callback that jumps gives C nothing',
      ],
      [() => taking(callback('void (void)', { onError: 0 })), 'onError does not apply'],
      [
        () => taking(callback('uint8_t (void)', { onError: 256 })),
        'onError must be a value of uint8_t',
      ],
      [() => taking(callback('bool (void)', { onError: 0 })), 'onError must be a value of bool'],
      [() => taking(callback('format (void)', { onError: 'cmyk' })), 'onError must be a value'],
    ]);
    refuses(
      (prototype) => taking(callback(prototype)),
      [
        ['^void (int, ...)', 'cannot be variadic'],
        ['^async void (int)', "'async' does not apply to a callback"],
        ['^hook (int)', 'only if it is a callable()'],
        ['^blob (int)', 'write the C type'],
        ['owned ^kept db *(int)', "'kept' contradicts 'owned'"],
        ['void (^void *)', 'cannot tell how long'],
        ['void (int = ^1)', "can only be '= context'"],
        ['void (^inout point *)', "in a callback this cannot be 'inout'"],
        ['void (^out char text[8])', "in a callback this cannot be 'out'"],
        ['void (^kept db *)', "'kept' does not apply"],
        ['void (^hook)', 'a function pointer cannot come out of C'],
      ],
    );
  });
});
