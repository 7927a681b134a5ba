// The static types that are inferred from prototypes: the type-level twin of the parser beside it.
// `DeclaredClass`, `DeclaredHandle` and `NamedType` are what a binding's `.d.ts` file refers to.

export type { DeclaredClass, DeclaredHandle, Handle, HandleClass } from './handle.js';
export type { DowncastFunction, Library, LibraryFunction, LibraryOptions } from './library.js';
export type {
  ArrayFunction,
  BytesFunction,
  CallbackFunction,
  CasesFunction,
  EnumerationFunction,
  FlagsFunction,
  NamedType,
  StatusFunction,
  StructFunction,
  TextFunction,
  UnionFunction,
  UserDataFunction,
  ViewFunction,
} from './named-types.js';
