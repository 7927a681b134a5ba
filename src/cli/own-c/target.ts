// What the compiler builds for. It is asked, so that naming a cross-compiler in CC is enough.
import { targetName } from '../../library/shipped';
import { Failure } from '../failure';
import { changesMeaning, runCompiler } from '../header/compiler';

/** Node's names, by the macro that a compiler defines. */
const PLATFORMS = {
  _WIN32: 'win32',
  __APPLE__: 'darwin',
  __linux__: 'linux',
  __FreeBSD__: 'freebsd',
};
const PROCESSORS = {
  __x86_64__: 'x64',
  __aarch64__: 'arm64',
  __powerpc64__: 'ppc64',
  __s390x__: 's390x',
  __riscv: 'riscv64',
  __loongarch64: 'loong64',
};

/** The name of the target's folder. */
export function compilerTarget(flags: readonly string[]): string {
  const { ok, output, diagnostics } = runCompiler(
    ['-E', '-dM', ...flags.filter(changesMeaning), '-x', 'c'],
    '#include <limits.h>\n',
  );
  if (!ok) throw new Failure(`the C compiler does not run:\n${diagnostics.trimEnd()}`);
  const defines = (macro: string): boolean => output.includes(`#define ${macro} `);
  const [platform, arch] = [PLATFORMS, PROCESSORS].map(
    (names) => Object.entries(names).find(([macro]) => defines(macro))?.[1],
  );
  const isWide = output.includes('#define __SIZEOF_POINTER__ 8');
  if (platform === undefined || arch === undefined || !isWide) {
    throw new Failure('the C compiler builds for no 64-bit system that Node runs on. Check CC.');
  }
  return targetName(platform, arch, platform === 'linux' && !defines('__GLIBC__'));
}

/** The flags that go before and after the user's files. */
export function targetFlags(target: string, file: string): { before: string[]; after: string[] } {
  if (target.startsWith('win32')) {
    return { before: ['-static-libgcc', '-Wl,--export-all-symbols'], after: [] };
  }
  if (target.startsWith('darwin')) {
    return { before: ['-fPIC', `-Wl,-install_name,@rpath/${file}`], after: [] };
  }
  const linking = [
    // A missing function is an error now, and not when a user loads the library.
    '-z,defs',
    // Its calls stay its own, even where Node exports the same name.
    '-Bsymbolic-functions',
    // A binding may reach a linked library's functions through this one.
    '--no-as-needed',
  ];
  return { before: ['-fPIC', '-pthread', `-Wl,${linking.join()}`], after: ['-lm'] };
}
