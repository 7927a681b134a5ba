// C leaves it to each platform's ABI whether its character types have a sign.

/** Whether `char` and `wchar_t` are signed, by Node's names for a 64-bit platform. */
export function characterSigns(platform: string, arch: string): { char: boolean; wide: boolean } {
  if (platform === 'win32') return { char: true, wide: false };
  if (platform === 'darwin') return { char: true, wide: true };
  const hasUnsignedWide =
    platform === 'aix' || (arch === 'arm64' && platform !== 'openbsd' && platform !== 'netbsd');
  return { char: !['arm64', 'ppc64', 'riscv64', 's390x'].includes(arch), wide: !hasUnsignedWide };
}
