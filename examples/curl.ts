// libcurl: one transfer at a time on the thread pool, or many at once on Node's own event loop
// (see curl-loop.ts).
import { callback, flags, library, status, struct, union } from 'haft';

const curl = library('curl', {
  init: 'checked curl_global_init(long = CURL_GLOBAL_DEFAULT)',
  constants: {
    CURL_GLOBAL_DEFAULT: 3,
    CURL_ERROR_SIZE: 256,
    CURL_SOCKET_TIMEOUT: -1,
    CURLOPT_URL: 10002,
    CURLOPT_PROXY: 10004,
    CURLOPT_ERRORBUFFER: 10010,
    CURLOPT_HTTPHEADER: 10023,
    CURLOPT_TIMEOUT_MS: 155,
    CURLOPT_WRITEFUNCTION: 20011,
    CURLOPT_HEADERFUNCTION: 20079,
    CURLINFO_RESPONSE_CODE: 0x200002,
    CURLMOPT_SOCKETFUNCTION: 20001,
    CURLMOPT_TIMERFUNCTION: 20004,
  },
  types: {
    CURL: () => Transfer,
    curl_socket_t: 'int',
    checked: status('int', { ok: 0, message: 'const char *curl_easy_strerror(int)' }),
    multiChecked: status('int', { ok: 0, message: 'const char *curl_multi_strerror(int)' }),
    // curl only reads a list, so it need not come from curl_slist_append.
    curl_slist: struct({ data: 'const char *', next: 'optional nullable const curl_slist *' }),
    outcome: union({ whatever: 'ignored void *', result: 'int' }),
    CURLMsg: struct({ msg: 'ignored int', easy_handle: 'borrowed CURL *', data: 'outcome' }),
    wanted: flags('int', { readable: 1, writable: 2, remove: 4 }),
    ready: flags('int', { readable: 1, writable: 2, error: 4 }),
    // It returns how many bytes it took. The size of an item is always 1.
    receiver: callback(
      'size_t (const void *data, ignored size_t size, size_t = length(data), ignored void *)',
      { onError: 0 },
    ),
    socketListener: callback(
      'ignored int (ignored CURL *, curl_socket_t socket, wanted what, ignored void *, ignored void *)',
      { onError: -1 },
    ),
    timerListener: callback('ignored int (ignored CURLM *, long milliseconds, ignored void *)', {
      onError: -1,
    }),
  },
});

/** Words the `result` of a finished transfer. */
export const { explain } = curl.functions({ explain: 'const char *curl_easy_strerror(int)' });

/** An easy handle. curl copies the strings that it is given, and points to everything else. */
export class Transfer extends curl.handle('CURL', {
  new: 'owned CURL *curl_easy_init(void)',
  close: 'void curl_easy_cleanup(CURL *)',
  methods: {
    setUrl: 'checked curl_easy_setopt(CURL *, int = CURLOPT_URL, ... const char *url)',
    setProxy: 'checked curl_easy_setopt(CURL *, int = CURLOPT_PROXY, ... const char *proxy)',
    setTimeout: 'checked curl_easy_setopt(CURL *, int = CURLOPT_TIMEOUT_MS, ... long milliseconds)',
    setHeaders:
      'checked curl_easy_setopt(CURL *, int = CURLOPT_HTTPHEADER, ... kept latest nullable const curl_slist *)',
    explainFailures:
      'checked curl_easy_setopt(CURL *, int = CURLOPT_ERRORBUFFER, ... kept latest char text[CURL_ERROR_SIZE] = message)',
    onHeader:
      'checked curl_easy_setopt(CURL *, int = CURLOPT_HEADERFUNCTION, ... kept latest receiver)',
    onBody:
      'checked curl_easy_setopt(CURL *, int = CURLOPT_WRITEFUNCTION, ... kept latest receiver)',
    perform: 'async checked curl_easy_perform(CURL *)',
    responseCode: 'checked curl_easy_getinfo(CURL *, int = CURLINFO_RESPONSE_CODE, ... out long *)',
  },
}) {}

/** A multi handle. It says which sockets and which timeout it waits for, and never blocks. */
export class Multi extends curl.handle('CURLM', {
  new: 'owned CURLM *curl_multi_init(void)',
  close: 'multiChecked curl_multi_cleanup(CURLM *)',
  methods: {
    onSocket:
      'multiChecked curl_multi_setopt(CURLM *, int = CURLMOPT_SOCKETFUNCTION, ... kept latest socketListener)',
    onTimer:
      'multiChecked curl_multi_setopt(CURLM *, int = CURLMOPT_TIMERFUNCTION, ... kept latest timerListener)',
    add: 'multiChecked curl_multi_add_handle(CURLM *, kept CURL *)',
    remove: 'multiChecked curl_multi_remove_handle(CURLM *, released CURL *)',
    socketIsReady:
      'multiChecked curl_multi_socket_action(CURLM *, curl_socket_t, ready, out ignored int *running)',
    timeIsUp:
      'multiChecked curl_multi_socket_action(CURLM *, curl_socket_t = CURL_SOCKET_TIMEOUT, int = 0, out ignored int *running)',
    nextFinished: 'nullable CURLMsg *curl_multi_info_read(CURLM *, out ignored int *left)',
  },
}) {}
