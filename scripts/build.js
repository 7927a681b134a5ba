// npm run build [-- TARGET...]: builds what is stale.
const { main } = require('./lib/run');
const { build } = require('./lib/targets');

main((names) => build(...names));
