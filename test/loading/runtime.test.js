'use strict';
// haft and a library must share one C run time, although on Windows the addon has a private one.

const assert = require('node:assert/strict');
const { callback, library } = require('haft');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');

const source = `
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

int refuse(void) { errno = EACCES; return -1; }
int errno_after(void (*callback)(void)) { errno = EDOM; callback(); return errno == EDOM; }
void spoil(void) { errno = ERANGE; }
char all_bits(void) { return (char)-1; }
wchar_t all_wide_bits(void) { return (wchar_t)-1; }
double all_bits_value(void) { return all_bits(); }
double all_wide_bits_value(void) { return all_wide_bits(); }

#ifdef _WIN32
#include <malloc.h>
#include <windows.h>
static char* last;
char* make(void) { return last = strcpy(malloc(3000), "made"); }
int is_allocated(void) { return HeapValidate((HANDLE)_get_heap_handle(), 0, last); }
#endif
`;
const runtime = () => compile('runtime', source);

describe('the C run time', () => {
  it("gives a library's errno", () => {
    const { refuse } = library(runtime()).functions({ refuse: 'errno int refuse(void)' });
    assert.throws(refuse, { code: 'ERR_HAFT_CALL', message: /EACCES/ });
  });

  it("keeps a library's errno across a callback", () => {
    const types = { action: callback('void (void)') };
    const { after, spoil } = library(runtime(), { types }).functions({
      after: 'int errno_after(action)',
      spoil: 'void spoil(void)',
    });
    assert.equal(
      after(() => spoil()),
      1,
    );
  });

  it('agrees with the compiler on the signs of char and wchar_t', () => {
    const c = library(runtime()).functions({
      narrow: 'char all_bits(void)',
      wide: 'wchar_t all_wide_bits(void)',
      narrowValue: 'double all_bits_value(void)',
      wideValue: 'double all_wide_bits_value(void)',
    });
    assert.deepEqual([c.narrow(), c.wide()], [c.narrowValue(), c.wideValue()]);
  });

  if (process.platform === 'win32') {
    it("frees an owned string to the library's heap", async () => {
      const body = (file) => {
        const c = require('haft').library(file).functions({
          kept: 'const char *make(void)',
          freed: 'owned char *make(void)',
          isAllocated: 'int is_allocated(void)',
        });
        return [c.kept(), c.isAllocated(), c.freed(), c.isAllocated()];
      };
      const { result } = await runInChild(body, { args: [runtime()] });
      assert.deepEqual(result, ['made', 1, 'made', 0]);
    });
  }
});
