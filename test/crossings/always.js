'use strict';
// Preloaded, it makes every call that can cross do so, and adds their number to the file that
// HAFT_TEST_CROSSED names. V8 crosses only from optimised code, which few tests would reach, so here
// each stub calls through a function that is optimised already.

const fs = require('node:fs');
const { crossed, onAddon } = require('./watch');

const PROBE_PLAN = -1;

function optimised(door, parameters, sample) {
  require('node:v8').setFlagsFromString('--allow-natives-syntax');
  // Unlike `Function`, this works where code generation is forbidden.
  const through = require('node:vm').runInThisContext(`(door, sample) => {
    const through = (${parameters}) => { door(${parameters}); };
    %PrepareFunctionForOptimization(through);
    through(...sample);
    through(...sample);
    %OptimizeFunctionOnNextCall(through);
    through(...sample);
    return through;
  }`)(door, sample);
  // A stub that is optimised in part would otherwise take it in.
  return new Proxy(through, {});
}

onAddon((addon) => {
  const { connect, openV8 } = addon;
  let frame;
  addon.connect = (buffer, ...rest) => connect((frame = buffer), ...rest);
  addon.openV8 = () => {
    const doors = openV8();
    if (doors === undefined) return undefined;
    const [probe, bytes, ints] = [addon.probeGate(), new Uint8Array(frame), new Int32Array(frame)];
    const header = ints.slice(0, 2);
    ints[0] = PROBE_PLAN;
    const cross = optimised(doors.cross, 'gate', [probe]);
    const crossWithBuffers = optimised(doors.crossWithBuffers, 'gate, a, b', [probe, bytes, bytes]);
    const crossWithTexts = optimised(doors.crossWithTexts, 'gate, c, d', [probe, 'c', 'd']);
    ints.set(header);
    const proven = (gate) => {
      const before = addon.countEntered(gate);
      cross(gate);
      if (addon.countEntered(gate) === before) throw new Error('V8 did not make a fast call');
    };
    return { cross: proven, crossWithBuffers, crossWithTexts };
  };
});

const file = process.env.HAFT_TEST_CROSSED;
process.on('exit', () => {
  const count = crossed();
  if (file && count > 0) fs.appendFileSync(file, `${count}\n`);
});
