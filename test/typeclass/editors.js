// What an editor shows for a file: from the language server of TypeScript 7, and from the language
// service of 5.9. Each is opened on a project's `main.ts`, and gives `{ errors, hover(offset), close() }`.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { fromRoot } = require('../../scripts/lib/project');

/** Speaks the Language Server Protocol to a child process. */
function connect(server) {
  const waiting = new Map();
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const receive = ({ id, method, result, error }) => {
    if (method === undefined) waiting.get(id)(error ? Promise.reject(error) : result);
    else if (id !== undefined) send({ id, result: null });
  };
  let unread = Buffer.alloc(0);
  server.stdout.on('data', (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread));) {
      const end = header[0].length + Number(header[1]);
      if (unread.length < end) return;
      receive(JSON.parse(unread.subarray(header[0].length, end)));
      unread = unread.subarray(end);
    }
  });
  const request = (method, params) =>
    new Promise((resolve) =>
      send({ id: waiting.set(waiting.size + 1, resolve).size, method, params }),
    );
  return { request, notify: (method, params) => send({ method, params }) };
}

async function openInServer(folder, text) {
  const tsc = fromRoot('node_modules', 'typescript', 'bin', 'tsc');
  const server = spawn(process.execPath, [tsc, '--lsp', '--stdio'], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const closed = once(server, 'close');
  const { request, notify } = connect(server);
  const textDocument = { uri: pathToFileURL(path.join(folder, 'main.ts')).href };
  const capabilities = { textDocument: { hover: { contentFormat: ['markdown'] } } };
  await request('initialize', { processId: process.pid, rootUri: null, capabilities });
  notify('initialized', {});
  notify('textDocument/didOpen', {
    textDocument: { ...textDocument, languageId: 'typescript', version: 1, text },
  });
  const { items } = await request('textDocument/diagnostic', { textDocument });
  return {
    errors: items
      .filter(({ severity }) => severity === 1)
      .map(({ range, message }) => ({ line: range.start.line, message })),
    async hover(offset) {
      const lines = text.slice(0, offset).split('\n');
      const position = { line: lines.length - 1, character: lines.at(-1).length };
      const { contents } = await request('textDocument/hover', { textDocument, position });
      const [, type, comment] = /^```\w*\n(.*?)\n```(.*)$/s.exec(contents.value);
      return { type, comment: comment.trim() };
    },
    async close() {
      server.stdin.end();
      await closed;
    },
  };
}

function openInService(folder) {
  const ts = require('typescript-5.9');
  const file = path.join(folder, 'main.ts');
  const config = JSON.parse(fs.readFileSync(path.join(folder, 'tsconfig.json'), 'utf8'));
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCompilationSettings: () => options,
    getCurrentDirectory: () => folder,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getScriptVersion: () => '1',
  });
  return {
    errors: service.getSemanticDiagnostics(file).map((error) => ({
      line: error.file.getLineAndCharacterOfPosition(error.start).line,
      message: ts.flattenDiagnosticMessageText(error.messageText, '\n'),
    })),
    hover(offset) {
      const { displayParts, documentation } = service.getQuickInfoAtPosition(file, offset);
      return {
        type: ts.displayPartsToString(displayParts),
        comment: ts.displayPartsToString(documentation),
      };
    },
    close: () => service.dispose(),
  };
}

module.exports = { editors: { 'TypeScript 7': openInServer, 'TypeScript 5.9': openInService } };
