// The documented ways to override a C method, at run time. hierarchies.test.js has their types.

const assert = require('node:assert/strict');
const { library, method, typeclass } = require('haft');

describe('overriding a C method', () => {
  const c = library('c');
  const declare = () =>
    class File extends c.handle('FILE', {
      new: 'errno owned FILE *tmpfile(void)',
      close: 'int fclose(FILE *)',
      methods: { tell: 'long ftell(FILE *)' },
    }) {};
  const adding = (Base, extra) =>
    class extends Base {
      get tell() {
        return () => super.tell() + extra;
      }
    };
  const withFile = (Class, use) => {
    const file = new Class();
    try {
      return use(file);
    } finally {
      file.close();
    }
  };

  it('reaches every level through getters, also when the deepest is the first to be used', () => {
    const File = declare();
    const One = adding(File, 1);
    const Three = adding(adding(One, 10), 100);
    assert.deepEqual(
      [Three, One, File].map((Class) => withFile(Class, (file) => file.tell())),
      [111, 1, 0],
    );
  });

  it('is followed by an instance that calls the method, and not by one that is the C function', () => {
    const File = declare();
    const tellBy = (tell) => typeclass('Tell', { tell: method() }).instance(File, { tell }).tell;
    const One = adding(File, 1);
    assert.equal(withFile(One, tellBy(File.prototype.tell)), 0);
    assert.equal(
      withFile(
        One,
        tellBy((file) => file.tell()),
      ),
      1,
    );
  });
});
