'use strict';
const { open } = require('lmdb');

module.exports = (folder, entries) => {
  const store = open(folder, { encoding: 'binary', keyEncoding: 'binary', noSync: true });
  store.transactionSync(() => {
    for (const [key, value] of entries) store.putSync(key, value);
  });
  return (key) => store.getBinary(key);
};
