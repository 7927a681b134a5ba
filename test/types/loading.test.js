const { snippet } = require('./snippets');

describe('static types: loading', () => {
  it(
    'takes URLs and the options of binding',
    snippet(`
    import { library } from 'haft';
    const url = new URL('file:///libx.so');
    library(url, { global: true, lazy: false });
    library(['x', url]);
    library('x', { lazy: 'yes' }); // error: boolean
    library({}); // error: not assignable
  `),
  );
});
