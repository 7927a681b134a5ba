// Debian's libraries for arm64, unpacked into a folder, for QEMU to load them from.
const fs = require('node:fs');
const path = require('node:path');
const { capture } = require('./run');
const { cached } = require('./tools');

/** Unpacks packages and what they depend on. apt is given a state of its own: the system's stays. */
function debianArm64Root(packages) {
  return cached('debian-arm64', packages, (folder) => {
    const state = path.join(folder, '.apt');
    for (const part of ['lists', 'archives']) {
      fs.mkdirSync(path.join(state, part, 'partial'), { recursive: true });
    }
    fs.writeFileSync(path.join(state, 'status'), '');
    const options = [
      'APT::Architecture=arm64',
      'APT::Architectures=arm64',
      `Dir::State=${state}`,
      `Dir::State::status=${state}/status`,
      `Dir::Cache=${state}`,
    ].flatMap((option) => ['-o', option]);
    capture('apt-get', [...options, 'update']);
    const download = ['install', '--yes', '--download-only', '--no-install-recommends'];
    capture('apt-get', [...options, ...download, ...packages]);

    const archives = path.join(state, 'archives');
    for (const file of fs.readdirSync(archives).filter((name) => name.endsWith('.deb'))) {
      capture('dpkg-deb', ['--extract', path.join(archives, file), folder]);
    }
    fs.rmSync(state, { recursive: true });
  });
}

module.exports = { debianArm64Root };
