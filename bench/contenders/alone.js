'use strict';
// SQLite's own share of each case, which no binding can beat. One call from here does all the work.
const { library } = require('../haft');
const { SQL } = require('../cases/sqlite-work');
const { repeat } = require('../harness/loops');
const { libraryPath } = require('../harness/paths');

const { open, insert, read, query } = library(libraryPath('alone')).functions({
  open: 'void alone_open(const char *, const char *, const char *, const char *)',
  insert: 'double alone_insert(void)',
  read: 'double alone_read(void)',
  query: 'double alone_query(void)',
});

const onFullTable = (work) => () => {
  open(SQL.create, SQL.insert, SQL.all, SQL.one);
  insert();
  return repeat(() => work());
};

module.exports = {
  'sqlite-insert': onFullTable(insert),
  'sqlite-read': onFullTable(read),
  'sqlite-query': onFullTable(query),
};
