'use strict';
const { library } = require('../haft');
const { libraryPath } = require('../harness/paths');

const lib = library(libraryPath('list'), { types: { node: () => Node } });

class Node extends lib.handle('node', {
  methods: {
    next: 'borrowed nullable node *node_next(sibling node *)',
    value: 'int node_value(node *)',
  },
}) {}

class List extends lib.handle('list', {
  new: 'owned list *list_new(int length)',
  close: 'void list_free(list *)',
  methods: { first: 'borrowed nullable node *list_first(list *)' },
}) {}

module.exports = { List };
