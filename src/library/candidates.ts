// The files that a library's name may stand for, in the order in which to try them.

/** All that the search depends on. */
export interface System {
  readonly platform: string;
  readonly arch: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The names in a folder; none if there is no such folder. */
  list(folder: string): readonly string[];
  /** The text of the dynamic loader's cache, or nothing. */
  readCache(): string;
}

/** The processors that Debian's folders name differently from Node. */
const PROCESSORS: Readonly<Record<string, string>> = {
  x64: 'x86_64',
  arm64: 'aarch64',
  ppc64: 'powerpc64le',
  loong64: 'loongarch64',
};

/** Names such as `libz.so.1`, newest first: all there is without the development package. */
function versionsIn(listing: string, stem: string): string[] {
  const pattern = new RegExp(
    `(?<![\\w.+-])${stem.replace(/[^\w]/g, '\\$&')}\\.so(?:\\.\\d+)+`,
    'g',
  );
  const majorOf = (name: string) => parseInt(name.slice(`${stem}.so.`.length));
  return [...new Set(listing.match(pattern))].toSorted(
    (a, b) => majorOf(b) - majorOf(a) || a.length - b.length,
  );
}

function* onUnix(name: string, system: System): Generator<string> {
  // The process has these already, and a second copy of either would not work.
  if (name === 'c' || name === 'm') yield `lib${name}.so.6`;
  const stems = name.startsWith('lib') ? [`lib${name}`, name] : [`lib${name}`];
  function* inFolders(folders: readonly string[]) {
    for (const folder of folders) {
      const files = system.list(folder);
      for (const stem of stems) {
        if (files.includes(`${stem}.so`)) yield `${folder}/${stem}.so`;
        yield* versionsIn(files.join(' '), stem).map((file) => `${folder}/${file}`);
      }
    }
  }

  // As the loader reads it: either mark parts the folders, and an empty one is the current folder.
  const searchPath = system.env.LD_LIBRARY_PATH;
  if (searchPath) yield* inFolders(searchPath.split(/[:;]/).map((folder) => folder || '.'));
  for (const stem of stems) {
    yield `${stem}.so`;
    yield* versionsIn(system.readCache(), stem);
  }
  const triplet = `${PROCESSORS[system.arch] ?? system.arch}-linux-gnu`;
  yield* inFolders(['/usr/local/lib', `/usr/lib/${triplet}`, '/usr/lib64', '/usr/lib', '/lib']);
}

/** macOS has stubs by these names, which abort the process that loads them. */
const APPLE_STUB = /^(?:\/usr\/lib\/)?(lib(?:crypto|ssl))\.dylib$/;

function onMacOs(file: string, system: System): string[] {
  const folders = ['/opt/homebrew/lib', '/usr/local/lib'];
  const stem = APPLE_STUB.exec(file)?.[1];
  if (stem === undefined) return [file, ...folders.map((folder) => `${folder}/${file}`)];

  // Only files that exist: for a missing one, the loader may fall back on the stub of that name.
  const present = [
    ...(system.env.DYLD_LIBRARY_PATH ?? '').split(':').filter(Boolean),
    ...folders,
    '/opt/homebrew/opt/openssl/lib',
    '/usr/local/opt/openssl/lib',
  ]
    .filter((folder) => system.list(folder).includes(`${stem}.dylib`))
    .map((folder) => `${folder}/${stem}.dylib`);
  return [...present.filter((path) => !APPLE_STUB.test(path)), `${stem}.3.dylib`];
}

/** Whether a name is a file's or a path, and not a bare one such as `z`. */
export function isFileName(name: string): boolean {
  return /[/\\]|\.(?:so(?:\.\d+)*|dylib|dll)$/.test(name);
}

/** What to give the system's loader for a bare name, a file's name or a path. */
export function candidatesFor(name: string, system: System): Iterable<string> {
  const { platform } = system;
  if (platform === 'darwin' && APPLE_STUB.test(name)) return onMacOs(name, system);
  if (isFileName(name)) return [name];
  const isRuntime = name === 'c' || name === 'm';
  if (platform === 'win32') return isRuntime ? ['ucrtbase.dll'] : [`${name}.dll`, `lib${name}.dll`];
  if (platform !== 'darwin') return onUnix(name, system);
  return isRuntime ? ['libSystem.B.dylib'] : onMacOs(`lib${name}.dylib`, system);
}
