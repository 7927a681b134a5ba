// libgit2: commits, history, diffs, status and cloning. Options are objects in which every member
// may be left out, because libgit2's own `init` functions fill them first.
import { callback, cases, enumeration, flags, library, status, struct } from 'haft';

const message = ['const git_error *git_error_last(void)', '->message'];
// GIT_EUSER: a callback that throws stops the work, and the call throws its exception.
const stop = { onError: -7 };

// The structs change between minor versions, so no other version may be loaded in its place.
const libgit2 = library('libgit2.so.1.5', {
  init: 'checked git_libgit2_init(void)',
  types: {
    git_repository: () => Repository,
    git_index: () => Index,
    git_tree: () => Tree,
    git_commit: () => Commit,
    git_revwalk: () => Walk,
    git_diff: () => Diff,
    git_status_list: () => StatusList,

    git_error: struct({ message: 'char *', klass: 'int' }),
    checked: status('int', { ok: { min: 0 }, message }),
    found: cases('int', { 0: true, '-31': false }, { message }),

    git_oid: struct({ id: 'uint8_t[20]' }),
    git_strarray: struct({ strings: 'char **', count: 'size_t = length(strings)' }),
    git_buf: struct(
      { ptr: 'char *', reserved: 'ignored size_t', size: 'size_t = length(ptr)' },
      { free: 'void git_buf_dispose(git_buf *)' },
    ),
    git_time: struct({ time: 'int64_t', offset: 'int', sign: 'ignored char' }),
    git_signature: struct({ name: 'char *', email: 'char *', when: 'git_time' }),
    git_sort_t: flags('unsigned', { topological: 1, time: 2, reverse: 4 }),

    git_delta_t: enumeration('unsigned', {
      unmodified: 0,
      added: 1,
      deleted: 2,
      modified: 3,
      renamed: 4,
      copied: 5,
      ignored: 6,
      untracked: 7,
      typechange: 8,
      unreadable: 9,
      conflicted: 10,
    }),
    git_diff_flag_t: flags('uint32_t', {
      binary: 1,
      notBinary: 2,
      validId: 4,
      exists: 8,
      validSize: 16,
    }),
    // Each is the character that a patch shows.
    git_diff_line_t: enumeration('char', {
      context: 32,
      addition: 43,
      deletion: 45,
      contextEofnl: 61,
      addEofnl: 62,
      delEofnl: 60,
    }),
    git_diff_format_t: enumeration('unsigned', { patch: 1, raw: 3, nameOnly: 4, nameStatus: 5 }),
    git_diff_option_t: flags('uint32_t', { reverse: 1, ignoreWhitespace: 1 << 22 }),
    git_diff_file: struct({
      id: 'git_oid',
      path: 'const char *',
      size: 'uint64_t',
      flags: 'git_diff_flag_t',
      mode: 'uint16_t',
      id_abbrev: 'ignored uint16_t',
    }),
    git_diff_delta: struct({
      status: 'git_delta_t',
      flags: 'git_diff_flag_t',
      similarity: 'uint16_t',
      nfiles: 'uint16_t',
      old_file: 'git_diff_file',
      new_file: 'git_diff_file',
    }),
    git_diff_hunk: struct({
      old_start: 'int',
      old_lines: 'int',
      new_start: 'int',
      new_lines: 'int',
      header_len: 'ignored size_t',
      header: 'char[128]',
    }),
    git_diff_line: struct({
      origin: 'git_diff_line_t',
      old_lineno: 'int',
      new_lineno: 'int',
      num_lines: 'int',
      content_len: 'size_t = length(content)',
      content_offset: 'int64_t',
      // Bytes, because a file may be in any encoding.
      content: 'const void *',
    }),
    git_diff_file_cb: callback(
      'ignored int (const git_diff_delta *, float progress, void * = context)',
      stop,
    ),
    git_diff_hunk_cb: callback(
      'ignored int (const git_diff_delta *, const git_diff_hunk *, void * = context)',
      stop,
    ),
    git_diff_line_cb: callback(
      'ignored int (const git_diff_delta *, const git_diff_hunk *, const git_diff_line *, void * = context)',
      stop,
    ),
    git_diff_options: struct(
      {
        version: 'ignored unsigned',
        flags: 'git_diff_option_t',
        ignore_submodules: 'ignored int',
        pathspec: 'git_strarray',
        notify_cb: 'ignored void *',
        progress_cb: 'ignored void *',
        payload: 'ignored void *',
        context_lines: 'uint32_t',
        interhunk_lines: 'uint32_t',
        id_abbrev: 'uint16_t',
        max_size: 'int64_t',
        old_prefix: 'const char *',
        new_prefix: 'const char *',
      },
      { init: 'checked git_diff_options_init(git_diff_options *, unsigned version = 1)' },
    ),

    git_status_t: flags('unsigned', {
      indexNew: 1 << 0,
      indexModified: 1 << 1,
      indexDeleted: 1 << 2,
      indexRenamed: 1 << 3,
      indexTypechange: 1 << 4,
      wtNew: 1 << 7,
      wtModified: 1 << 8,
      wtDeleted: 1 << 9,
      wtTypechange: 1 << 10,
      wtRenamed: 1 << 11,
      wtUnreadable: 1 << 12,
      ignored: 1 << 14,
      conflicted: 1 << 15,
    }),
    git_status_show_t: enumeration('unsigned', {
      indexAndWorkdir: 0,
      indexOnly: 1,
      workdirOnly: 2,
    }),
    git_status_opt_t: flags('unsigned', {
      includeUntracked: 1 << 0,
      includeIgnored: 1 << 1,
      recurseUntrackedDirs: 1 << 4,
      renamesHeadToIndex: 1 << 7,
    }),
    git_status_entry: struct({
      status: 'git_status_t',
      head_to_index: 'nullable git_diff_delta *',
      index_to_workdir: 'nullable git_diff_delta *',
    }),
    git_status_options: struct(
      {
        version: 'ignored unsigned',
        show: 'git_status_show_t',
        flags: 'git_status_opt_t',
        pathspec: 'git_strarray',
        baseline: 'git_tree *',
        rename_threshold: 'uint16_t',
      },
      { init: 'checked git_status_options_init(git_status_options *, unsigned version = 1)' },
    ),

    git_indexer_progress: struct({
      total_objects: 'unsigned',
      indexed_objects: 'unsigned',
      received_objects: 'unsigned',
      local_objects: 'unsigned',
      total_deltas: 'unsigned',
      indexed_deltas: 'unsigned',
      received_bytes: 'size_t',
    }),
    git_indexer_progress_cb: callback(
      'ignored int (const git_indexer_progress *, void * = context)',
      stop,
    ),
    git_transport_message_cb: callback(
      'ignored int (const char *text, int = length(text), void * = context)',
      stop,
    ),
    git_checkout_progress_cb: callback(
      'void (nullable const char *path, size_t completed, size_t total, void * = context)',
    ),
    git_remote_callbacks: struct({
      version: 'ignored unsigned',
      sideband_progress: 'git_transport_message_cb',
      completion: 'ignored void *',
      credentials: 'ignored void *',
      certificate_check: 'ignored void *',
      transfer_progress: 'git_indexer_progress_cb',
      update_tips: 'ignored void *',
      pack_progress: 'ignored void *',
      push_transfer_progress: 'ignored void *',
      push_update_reference: 'ignored void *',
      push_negotiation: 'ignored void *',
      transport: 'ignored void *',
      remote_ready: 'ignored void *',
      payload: 'void * = context',
      resolve_url: 'ignored void *',
    }),
    git_proxy_options: struct({
      version: 'ignored unsigned',
      type: 'ignored unsigned',
      url: 'ignored const char *',
      credentials: 'ignored void *',
      certificate_check: 'ignored void *',
      payload: 'ignored void *',
    }),
    git_fetch_options: struct({
      version: 'ignored int',
      callbacks: 'git_remote_callbacks',
      prune: 'ignored unsigned',
      update_fetchhead: 'ignored int',
      download_tags: 'ignored unsigned',
      proxy_opts: 'ignored git_proxy_options',
      follow_redirects: 'ignored unsigned',
      custom_headers: 'git_strarray',
    }),
    git_checkout_options: struct({
      version: 'ignored unsigned',
      checkout_strategy: 'ignored unsigned',
      disable_filters: 'int',
      dir_mode: 'unsigned',
      file_mode: 'unsigned',
      file_open_flags: 'ignored int',
      notify_flags: 'ignored unsigned',
      notify_cb: 'ignored void *',
      notify_payload: 'ignored void *',
      progress_cb: 'git_checkout_progress_cb',
      progress_payload: 'void * = context',
      paths: 'git_strarray',
      baseline: 'ignored git_tree *',
      baseline_index: 'ignored git_index *',
      target_directory: 'const char *',
      ancestor_label: 'ignored const char *',
      our_label: 'ignored const char *',
      their_label: 'ignored const char *',
      perfdata_cb: 'ignored void *',
      perfdata_payload: 'ignored void *',
    }),
    git_clone_local_t: enumeration('unsigned', {
      localAuto: 0,
      local: 1,
      noLocal: 2,
      localNoLinks: 3,
    }),
    git_clone_options: struct(
      {
        version: 'ignored unsigned',
        checkout_opts: 'git_checkout_options',
        fetch_opts: 'git_fetch_options',
        bare: 'int',
        local: 'git_clone_local_t',
        checkout_branch: 'const char *',
        repository_cb: 'ignored void *',
        repository_cb_payload: 'ignored void *',
        remote_cb: 'ignored void *',
        remote_cb_payload: 'ignored void *',
      },
      { init: 'checked git_clone_options_init(git_clone_options *, unsigned version = 1)' },
    ),
  },
});

/** A repository. Closing it closes all that came from it. */
export class Repository extends libgit2.handle('git_repository', {
  new: 'checked git_repository_open(out owned git_repository **, const char *path)',
  close: 'void git_repository_free(git_repository *)',
  methods: {
    init: 'checked git_repository_init(out owned git_repository **, const char *path, unsigned bare = 0)',
    clone: `async checked git_clone(out owned git_repository **, const char *url, const char *path,
      nullable const git_clone_options * = default(NULL))`,
    resolve: 'checked git_reference_name_to_id(out git_oid *, git_repository *, const char *name)',
    index: 'checked git_repository_index(out owned git_index **, parent git_repository *)',
    tree: 'checked git_tree_lookup(out owned git_tree **, parent git_repository *, const git_oid *)',
    commit:
      'checked git_commit_lookup(out owned git_commit **, parent git_repository *, const git_oid *)',
    createCommit: `checked git_commit_create(out git_oid *, git_repository *, nullable const char *ref,
      const git_signature *author, const git_signature *committer, const char *encoding = NULL,
      const char *message, const git_tree *, size_t = length(parents), const git_commit *parents[])`,
    walk: 'checked git_revwalk_new(out owned git_revwalk **, parent git_repository *)',
    diff: `checked git_diff_tree_to_tree(out owned git_diff **, parent git_repository *,
      nullable git_tree *from, nullable git_tree *to, nullable const git_diff_options * = default(NULL))`,
    status: `checked git_status_list_new(out owned git_status_list **, parent git_repository *,
      nullable const git_status_options * = default(NULL))`,
  },
}) {}

/** What is staged. libgit2 caches and counts an index, a tree and a commit, hence `ref`. */
export class Index extends libgit2.handle('git_index', {
  ref: true,
  close: 'void git_index_free(git_index *)',
  methods: {
    addAll: `checked git_index_add_all(git_index *, const git_strarray *pathspec, unsigned flags = 0,
      void *matched = NULL, void *payload = NULL)`,
    write: 'checked git_index_write(git_index *)',
    writeTree: 'checked git_index_write_tree(out git_oid *, git_index *)',
  },
}) {}

/** A folder, as a commit records it. */
export class Tree extends libgit2.handle('git_tree', {
  ref: true,
  close: 'void git_tree_free(git_tree *)',
  methods: { id: 'const git_oid *git_tree_id(const git_tree *)' },
}) {}

/** A commit. Its tree and its parents belong to the repository, and so outlive it. */
export class Commit extends libgit2.handle('git_commit', {
  ref: true,
  close: 'void git_commit_free(git_commit *)',
  methods: {
    id: 'const git_oid *git_commit_id(const git_commit *)',
    message: 'const char *git_commit_message(const git_commit *)',
    author: 'const git_signature *git_commit_author(const git_commit *)',
    tree: 'checked git_commit_tree(out owned git_tree **, sibling const git_commit *)',
    parentCount: 'unsigned git_commit_parentcount(const git_commit *)',
    parent:
      'checked git_commit_parent(out owned git_commit **, sibling const git_commit *, unsigned n)',
  },
}) {}

/** A walk through history. `next()` gives `[found, id]`. */
export class Walk extends libgit2.handle('git_revwalk', {
  close: 'void git_revwalk_free(git_revwalk *)',
  methods: {
    sort: 'checked git_revwalk_sorting(git_revwalk *, git_sort_t)',
    push: 'checked git_revwalk_push(git_revwalk *, const git_oid *)',
    hide: 'checked git_revwalk_hide(git_revwalk *, const git_oid *)',
    next: 'found git_revwalk_next(out git_oid *, git_revwalk *)',
  },
}) {}

/** The differences between two trees. */
export class Diff extends libgit2.handle('git_diff', {
  close: 'void git_diff_free(git_diff *)',
  methods: {
    forEach: `checked git_diff_foreach(git_diff *, nullable git_diff_file_cb, void *binary = NULL,
      nullable git_diff_hunk_cb = default(NULL), nullable git_diff_line_cb = default(NULL), void * = context)`,
    format: 'checked git_diff_to_buf(out owned git_buf *, git_diff *, git_diff_format_t)',
  },
}) {}

/** How the index and the working folder differ from a commit. */
export class StatusList extends libgit2.handle('git_status_list', {
  close: 'void git_status_list_free(git_status_list *)',
  methods: {
    count: 'size_t git_status_list_entrycount(git_status_list *)',
    at: 'nullable const git_status_entry *git_status_byindex(git_status_list *, size_t index)',
  },
}) {}

/** Object ids, to and from hexadecimal. */
export const { formatId, parseId } = libgit2.functions({
  formatId: 'const char *git_oid_tostr_s(const git_oid *)',
  parseId: 'checked git_oid_fromstrn(out git_oid *, const char *hex, size_t = length(hex))',
});
