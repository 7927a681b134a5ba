// The tests of lifetimes that do not hold on Bun or Deno, and why. Each pattern matches full titles.
// Those that a user can meet are in docs/platforms.md.

const ON_BOTH = [
  ['haft hears of the exit later, when the call may have returned', /skips that family, and/],
  ["it models the order in which musl ends Node's process", /^exit, where thread-local/],
  ["it reads Node's diagnostic report", /^a worker leaves the addon loaded/],
  ['the process does not wait for its workers to end', /^a worker has its handles destroyed when/],
];

const DIFFERENCES = {
  bun: [
    ...ON_BOTH,
    ['Bun makes the stack of this error as text', /keep their own error when stacks are not text/],
    [
      'Bun may finish the call before it exits',
      /the exit after an uncaught error, with no listeners/,
    ],
  ],
  deno: [
    ...ON_BOTH,
    ['an uncaught error runs no `exit` listener', /^exit by an (uncaught|unhandled)/],
    [
      'a worker emits `exit` before it has ended',
      /^a worker (that is|may be|destroys)|the exit of a worker|its worker( has ended| ends|$)/,
    ],
    ['haft cannot tell that the call will never settle', /by an uncaught error frees the family/],
    ['Deno lets a view be transferred', /^a worker cannot send a view away/],
    ['Deno runs `nextTick` after the turn has ended', /before the next call starts, through any/],
    ['Deno runs finalizers later than the test allows', /^collection comes sooner for large/],
    [
      'Deno frees these before the exit, in other words',
      /^exit at the end .* reports a destructor/,
    ],
    ['Deno has no `util.types.isExternal`', /each give a capsule that holds only that one/],
  ],
};

/** Says which tests `runtime` leaves out, and returns the options that make mocha do so. */
function leaveOutDifferences(runtime) {
  const differences = DIFFERENCES[runtime];
  for (const [reason, titles] of differences) console.log(`  Left out, as ${reason}: ${titles}`);
  return [`--grep=/${differences.map(([, titles]) => titles.source).join('|')}/`, '--invert'];
}

module.exports = { leaveOutDifferences };
