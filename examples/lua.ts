// Lua 5.4: run scripts that call JavaScript. What a function throws becomes a Lua error, which
// `pcall` catches.
//
// Lua does not check its stack, and no declaration can. An index must name a slot, counted from 1
// or from -1, and a call or a function's count of results must take no more values than are there.
// Outside `call`, Lua reports an error by ending the process: see `onPanic`.
import { callback, enumeration, library, status } from 'haft';

const lua = library('lua5.4', {
  constants: { LUA_MINSTACK: 20, LUA_MULTRET: -1 },
  types: {
    lua_State: () => State,
    lua_Frame: () => Frame,
    lua_Integer: 'long long',
    lua_Number: 'double',
    // A failure leaves its message on the stack.
    status: status('int', {
      ok: 0,
      message: 'const char *lua_tolstring(lua_State *, int = -1, size_t * = NULL)',
    }),
    grown: status('int', { ok: 1 }),
    type: enumeration('int', {
      none: -1,
      nil: 0,
      boolean: 1,
      lightUserdata: 2,
      number: 3,
      string: 4,
      table: 5,
      function: 6,
      userdata: 7,
      thread: 8,
    }),
    // lua_error leaves by longjmp, so haft calls it once JavaScript's frames are gone.
    lua_CFunction: callback('int (lua_Frame *)', {
      onError: {
        call: [
          'const char *lua_pushstring(lua_Frame *, const char * = message)',
          'int lua_error(lua_Frame *)',
        ],
      },
    }),
    panic: callback('ignored int (lua_Frame *)', { jumps: true }),
  },
});

/** These raise no error unless memory runs out, so a function that Lua has called may use them. */
const stack = {
  top: 'int lua_gettop(lua_State *)',
  clear: 'void lua_settop(lua_State *, int = 0)',
  type: 'type lua_type(lua_State *, int index)',
  toInteger: 'lua_Integer lua_tointegerx(lua_State *, int index, int * = NULL)',
  toNumber: 'lua_Number lua_tonumberx(lua_State *, int index, int * = NULL)',
  toText:
    'nullable const char *lua_tolstring(lua_State *, int index, out size_t * = length(return))',
  pushNil: 'void lua_pushnil(lua_State *)',
  pushInteger: 'void lua_pushinteger(lua_State *, lua_Integer value)',
  pushNumber: 'void lua_pushnumber(lua_State *, lua_Number value)',
  pushText:
    'ignored const char *lua_pushlstring(lua_State *, const char *text, size_t = length(text))',
} as const;

/** Makes room after every method. Once it throws, at a million values, push no more. */
const check = 'grown lua_checkstack(lua_State *, int = LUA_MINSTACK)';

/** The arguments and results of a function that Lua has called. It expires when that returns. */
export class Frame extends lua.handle('lua_State', { check, methods: stack }) {}

/** An interpreter. */
export class State extends lua.handle('lua_State', {
  new: 'owned lua_State *luaL_newstate(void)',
  close: 'void lua_close(lua_State *)',
  check,
  methods: {
    ...stack,
    openLibraries: 'void luaL_openlibs(lua_State *)',
    // Text only: Lua does not verify bytecode.
    load: 'status luaL_loadbufferx(lua_State *, const char *source, size_t = length(source), const char *name = default("=script"), const char *mode = "t")',
    call: 'status lua_pcallk(lua_State *, int arguments = default(0), int results = LUA_MULTRET, int handler = 0, intptr_t = 0, void * = NULL)',
    callAsync:
      'async status lua_pcallk(lua_State *, int arguments = default(0), int results = LUA_MULTRET, int handler = 0, intptr_t = 0, void * = NULL)',
    pushFunction: 'void lua_pushcclosure(lua_State *, kept lua_CFunction, int upvalues = 0)',
    // These two are unprotected, and a script can make them fail through a metatable on `_G`.
    getGlobal: 'type lua_getglobal(lua_State *, const char *name)',
    setGlobal: 'void lua_setglobal(lua_State *, const char *name)',
    // With a handler, the unprotected call throws instead, and the stack is emptied.
    onPanic: 'ignored void *lua_atpanic(lua_State *, kept latest panic)',
  },
}) {}
