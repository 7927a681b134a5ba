// The command line still imports the scalars by this path.
export * from '../ctype/scalars';
