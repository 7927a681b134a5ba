/** The text of `haft --help`. */
export const USAGE = `Usage:
  haft gen HEADER... --library NAME [options]    write a TypeScript binding for C headers
  haft check MODULE... --header HEADER [options] compare a binding with headers and libraries
  haft build NAME FILE... [options] [-- FLAG...] compile C files into prebuilds/, for a package

A HEADER is a path, or a name on the include path, such as sqlite3.h.
Each FLAG goes to the compiler as it is, for instance to link a library.

Options of gen:
  -l, --library NAME     the library to bind: a name such as sqlite3, or a path
  -o, --output FILE      write to FILE instead of standard output
  -f, --force            overwrite FILE if it exists
      --only PATTERN     take only these C names; * stands for any text (repeatable)
      --skip PATTERN     leave these C names out (repeatable)
      --from PATH        also take what included headers in this file or folder declare (repeatable)
      --prefix TEXT      the prefix to drop from names; by default, the commonest
      --gir FILE         read annotations from this .gir file, besides those installed (repeatable)
      --answer KEY=VALUE answer a question that holds for many functions (repeatable)
      --wrap FILE        write a C file that exports the inline functions, and build the library
                         NAME from it; the library's other C files and FLAGs are given as to build
      --macro PROTOTYPE  export this macro too, as in "int MAX(int a, int b)" (repeatable)

Options of check:
      --header HEADER    a header to compare with (repeatable)

Options of all three:
  -I DIR                 look for headers in DIR too (repeatable)
  -D NAME[=VALUE]        define a macro (repeatable)
      --pkg-config NAME  take the compiler's flags from pkg-config (repeatable)
  -h, --help             show this text
  -v, --version          show haft's version

Environment: CC names the C compiler (default: cc), PKG_CONFIG names pkg-config.

Exit status: 0 on success, 1 if check finds a mismatch, 2 if the command could not do its work.
`;
