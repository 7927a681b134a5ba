const assert = require('node:assert/strict');
const { library } = require('haft');

describe('assigning a read-only field', () => {
  const fields = {
    count: 'int',
    label: 'const char *',
    data: 'kept uint8_t *',
    size: 'size_t = length(data)',
  };
  class Record extends library('c').handle('record', { allocate: true, fields }) {}

  for (const [name, message] of Object.entries({
    count: "Record.count is read-only; if C allows it to be assigned, say 'mutable'",
    label: 'Record.label is read-only',
    size: 'Record.size is read-only',
  })) {
    it(`says ${message}`, () => {
      const record = new Record();
      assert.throws(() => (record[name] = 1), { code: 'ERR_HAFT_TYPE', message });
      record.close();
    });
  }
});
