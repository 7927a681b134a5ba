// libclang: visit the declarations of a C file. Cursors, types and strings are structs that C passes
// by value, and each is a handle that belongs to its translation unit.
import { callback, enumeration, library, status, struct } from 'haft';

const clang = library('libclang-14.so.1', {
  types: {
    CXIndex: () => Index,
    CXTranslationUnit: () => Unit,
    CXDiagnostic: () => Diagnostic,
    CXCursor: () => Cursor,
    CXType: () => Type,
    CXSourceLocation: () => Location,
    CXString: () => Text,
    CXCursorKind: enumeration('unsigned', {
      structDecl: 2,
      unionDecl: 3,
      enumDecl: 5,
      fieldDecl: 6,
      enumConstantDecl: 7,
      functionDecl: 8,
      varDecl: 9,
      parmDecl: 10,
      typedefDecl: 20,
      typeRef: 43,
    }),
    CXChildVisitResult: enumeration('unsigned', { break: 0, continue: 1, recurse: 2 }),
    CXDiagnosticSeverity: enumeration('unsigned', {
      ignored: 0,
      note: 1,
      warning: 2,
      error: 3,
      fatal: 4,
    }),
    parsed: status('unsigned', { ok: 0 }),
    cursor: struct({ kind: 'unsigned', xdata: 'int', data: 'ignored const void *[3]' }),
    type: struct({ kind: 'unsigned', data: 'ignored void *[2]' }),
    location: struct({ ptr_data: 'ignored const void *[2]', int_data: 'unsigned' }),
    string: struct({ data: 'ignored const void *', private_flags: 'unsigned' }),
    CXUnsavedFile: struct({
      Filename: 'const char *',
      Contents: 'const char *',
      Length: 'unsigned long = length(Contents)',
    }),
    // With `borrowed sibling` a cursor outlasts the visit, and belongs to the unit.
    CXCursorVisitor: callback(
      'reentrant CXChildVisitResult (borrowed sibling CXCursor cursor, borrowed sibling CXCursor parent, void * = context)',
      { onError: 'break' },
    ),
  },
});

/** A string of libclang's. It may point into its unit, so it closes with that. */
export class Text extends clang.handle('CXString', {
  typedef: 'string',
  close: 'void clang_disposeString(CXString)',
  methods: { read: 'nullable const char *clang_getCString(CXString)' },
}) {}

/** A place in a source file. `position()` gives `[line, column]`. */
export class Location extends clang.handle('CXSourceLocation', {
  typedef: 'location',
  methods: {
    position:
      'void clang_getExpansionLocation(CXSourceLocation, void *file = NULL, out unsigned *line, out unsigned *column, unsigned *offset = NULL)',
    isInMainFile: 'int clang_Location_isFromMainFile(CXSourceLocation)',
  },
}) {}

/** A C type. */
export class Type extends clang.handle('CXType', {
  typedef: 'type',
  methods: {
    spelling: 'owned CXString clang_getTypeSpelling(sibling CXType)',
    canonical: 'borrowed CXType clang_getCanonicalType(sibling CXType)',
    declaration: 'borrowed CXCursor clang_getTypeDeclaration(sibling CXType)',
  },
}) {}

/** A node of the syntax tree. A visitor must return one of the three names; `visit` gives 1 after 'break'. */
export class Cursor extends clang.handle('CXCursor', {
  typedef: 'cursor',
  methods: {
    kind: 'CXCursorKind clang_getCursorKind(CXCursor)',
    spelling: 'owned CXString clang_getCursorSpelling(sibling CXCursor)',
    type: 'borrowed CXType clang_getCursorType(sibling CXCursor)',
    location: 'borrowed CXSourceLocation clang_getCursorLocation(sibling CXCursor)',
    parent: 'borrowed CXCursor clang_getCursorSemanticParent(sibling CXCursor)',
    equals: 'reentrant unsigned clang_equalCursors(CXCursor, CXCursor other)',
    visit: 'reentrant unsigned clang_visitChildren(CXCursor, CXCursorVisitor, void * = context)',
  },
}) {}

/** A warning or an error. */
export class Diagnostic extends clang.handle('CXDiagnostic', {
  typedef: 'void *',
  close: 'void clang_disposeDiagnostic(CXDiagnostic)',
  methods: {
    severity: 'CXDiagnosticSeverity clang_getDiagnosticSeverity(CXDiagnostic)',
    spelling: 'owned CXString clang_getDiagnosticSpelling(parent CXDiagnostic)',
    location: 'borrowed CXSourceLocation clang_getDiagnosticLocation(sibling CXDiagnostic)',
  },
}) {}

/** A parsed file. */
export class Unit extends clang.handle('CXTranslationUnit', {
  typedef: 'void *',
  close: 'void clang_disposeTranslationUnit(CXTranslationUnit)',
  methods: {
    cursor: 'borrowed CXCursor clang_getTranslationUnitCursor(CXTranslationUnit)',
    diagnosticCount: 'unsigned clang_getNumDiagnostics(CXTranslationUnit)',
    diagnostic:
      'owned nullable CXDiagnostic clang_getDiagnostic(parent CXTranslationUnit, unsigned index)',
  },
}) {}

const parse = `parsed clang_parseTranslationUnit2(
  parent CXIndex, const char *path, const char *const *flags, int = length(flags),
  in struct CXUnsavedFile *unsaved, unsigned = length(unsaved), unsigned options = 0,
  out owned CXTranslationUnit *)`;

/** A set of units. `unsaved` gives files whose text stands in for what is on disk. */
export class Index extends clang.handle('CXIndex', {
  typedef: 'void *',
  new: 'owned CXIndex clang_createIndex(int excludeFromPCH = 0, int displayDiagnostics = 0)',
  close: 'void clang_disposeIndex(CXIndex)',
  methods: { parse, parseAsync: `async ${parse}` },
}) {}
