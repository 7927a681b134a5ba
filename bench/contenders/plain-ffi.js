'use strict';
// The cases for an FFI with bare functions and pointers, which check no handle. Each file in ffi/
// gives the fastest spelling that its library has of:
//   bind(path, { name: [result, ...parameters] })   the functions; bindAsync for promises
//   toText(string), fromText(result)                strings
//   toPoint(object), fromPoint(result)              the struct
//   toLasting(buffer)                               a buffer that is passed again and again
//   register(function)                              a callback that lasts
//   outPointer(call)                                the pointer that `call` has C write to its argument
//   transient                                       -1 as a pointer
const path = require('node:path');
const { repeat, repeatAwaiting, repeatTurning } = require('../harness/loops');
const { libraryPath, generatedFolder } = require('../harness/paths');
const inputs = require('../cases/inputs');
const { CLASSES, METHODS } = require('../cases/wide');

const { BASE, VISITS, NODES, MEGABYTE, WORDS, POINTS, longText, bytes, visitor, digest } = inputs;

module.exports = (ffi) => {
  const { toText, fromText, toPoint, fromPoint } = ffi;
  const bind = (name, ...types) => ffi.bind(libraryPath('counter'), { [name]: types })[name];
  const create = bind('counter_new', 'pointer', 'int');
  const counter = create(BASE);

  function passing(data) {
    const ends = bind('counter_ends', 'int', 'pointer', 'buffer', 'uint');
    return repeat(() => ends(counter, data, data.length));
  }

  return {
    ...require('./plain-ffi-sqlite')(ffi),
    'method-int': () => {
      const add = bind('counter_add', 'int', 'pointer', 'int');
      return repeat((i) => add(counter, i & 255));
    },
    'method-doubles': () => {
      const mix = bind('counter_mix', 'double', 'pointer', 'int', 'double', 'double');
      return repeat((i) => mix(counter, i & 255, (i & 7) + 0.5, 1.5));
    },
    'many-methods': () => {
      const signatures = CLASSES.flatMap((c) => [
        [`kind${c}_new`, ['pointer', 'int']],
        ...METHODS.map((m) => [`kind${c}_m${m}`, ['int', 'pointer', 'int']]),
      ]);
      const functions = ffi.bind(libraryPath('wide'), Object.fromEntries(signatures));
      const step = require(path.join(generatedFolder, 'call-functions.js'))(functions);
      return repeat((i) => step(i & 3));
    },
    'string-in': () => {
      const measure = bind('counter_measure', 'int', 'pointer', 'text');
      return repeat((i) => measure(counter, toText(WORDS[i & 3])));
    },
    'string-out': () => {
      const word = bind('counter_word', 'textResult', 'pointer', 'int');
      return repeat((i) => digest(fromText(word(counter, i & 3))));
    },
    buffer: () => passing(bytes(64)),
    'large-buffer': () => passing(bytes(MEGABYTE)),
    out: () => {
      const read = bind('counter_read', 'void', 'pointer', 'int', 'lasting');
      const result = new Int32Array(new ArrayBuffer(4));
      const place = ffi.toLasting(Buffer.from(result.buffer));
      return repeat((i) => {
        read(counter, i & 255, place);
        return result[0];
      });
    },
    status: () => {
      const check = bind('counter_check', 'int', 'pointer', 'int');
      return repeat((i) => {
        if (check(counter, BASE + (i & 255)) !== 0) throw new Error('counter_check failed');
        return 1;
      });
    },
    'struct-in': () => {
      const weigh = bind('counter_weigh', 'double', 'pointer', 'pointPointer');
      return repeat((i) => weigh(counter, toPoint(POINTS[i & 3])));
    },
    'struct-out': () => {
      const locate = bind('counter_locate', 'point', 'pointer', 'int');
      return repeat((i) => {
        const { x, y } = fromPoint(locate(counter, i & 255));
        return x + y;
      });
    },
    'large-string': () => {
      const measure = bind('counter_measure', 'int', 'pointer', 'text');
      const text = longText();
      return repeat(() => measure(counter, toText(text)));
    },
    'create-close': () => {
      const free = bind('counter_free', 'void', 'pointer');
      return repeatTurning((i) => {
        free(create(i & 255));
        return 1;
      });
    },
    callback: () => {
      const visit = bind('counter_visit', 'int', 'pointer', 'int', 'visitor');
      const registered = ffi.register(visitor);
      return repeat(() => visit(counter, VISITS, registered));
    },
    'callback-once': () => {
      const visit = bind('counter_visit', 'int', 'pointer', 'int', 'visitor');
      return repeat((i) => visit(counter, 1, (value) => value + (i & 255)));
    },
    'callback-kept': () => {
      bind('counter_listen', 'void', 'pointer', 'visitor')(counter, ffi.register(visitor));
      const notify = bind('counter_notify', 'int', 'pointer', 'int');
      return repeat((i) => notify(counter, i & 255));
    },
    walk: () => {
      const { list_new, list_free, list_first, node_next, node_value } = ffi.bind(
        libraryPath('list'),
        {
          list_new: ['pointer', 'int'],
          list_free: ['void', 'pointer'],
          list_first: ['pointer', 'pointer'],
          node_next: ['pointer', 'pointer'],
          node_value: ['int', 'pointer'],
        },
      );
      return repeatTurning(() => {
        const list = list_new(NODES);
        let sum = 0;
        for (let node = list_first(list); node !== null; node = node_next(node)) {
          sum += node_value(node);
        }
        list_free(list);
        return sum;
      }, 1);
    },
    async: () => {
      const add = ffi.bindAsync(libraryPath('counter'), 'counter_add', ['int', 'pointer', 'int']);
      return repeatAwaiting((i) => add(counter, i & 255));
    },
  };
};
