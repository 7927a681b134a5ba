'use strict';
// SQLite's own share of each case, which no binding can beat. One call from here does a whole step.
const { SQL } = require('../cases/sqlite-work');
const { repeat } = require('../harness/loops');
const { libraryPath } = require('../harness/paths');
const { bind } = require('./ffi/koffi');

const { alone_open, alone_insert, alone_read, alone_query } = bind(libraryPath('alone'), {
  alone_open: ['void', 'text', 'text', 'text', 'text'],
  alone_insert: ['int'],
  alone_read: ['int'],
  alone_query: ['int'],
});

const onFullTable = (work) => () => {
  alone_open(`${SQL.create}; ${SQL.fill}`, SQL.insert, SQL.page, SQL.one);
  return repeat(() => work());
};

module.exports = {
  'sqlite-insert': onFullTable(alone_insert),
  'sqlite-read': onFullTable(alone_read),
  'sqlite-query': onFullTable(alone_query),
};
