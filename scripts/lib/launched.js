// Loaded first by a Node that a launcher started.
process.execPath = process.env.HAFT_LAUNCHER ?? process.execPath;
// The compiler and the other programs that tests run are not ours to sanitize.
delete process.env.LD_PRELOAD;
