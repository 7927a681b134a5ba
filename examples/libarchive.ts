// libarchive: write and read tar files. One C type is two classes, each with its own destructor.
import { callback, cases, enumeration, library, status } from 'haft';

const message = 'const char *archive_error_string(struct archive *)';

const libarchive = library('archive', {
  types: {
    archive: () => Archive,
    archive_entry: () => Entry,
    status: status('int', { ok: 0, message }),
    counted: status('ssize_t', { ok: { min: 0 }, returns: true, message }),
    // -20 is a warning, such as a name that the locale cannot spell: the entry is still good.
    found: cases('int', { 0: true, '-20': true, 1: false }, { message }),
    filetype: enumeration('unsigned', { directory: 0o040000, file: 0o100000, link: 0o120000 }),
    writer: callback(
      'ssize_t (ignored struct archive *, void * = context, const void *data, size_t = length(data))',
      { onError: -1 },
    ),
  },
});

/** The header of one member of an archive. */
export class Entry extends libarchive.handle('archive_entry', {
  new: 'owned struct archive_entry *archive_entry_new(void)',
  close: 'void archive_entry_free(struct archive_entry *)',
  methods: {
    path: 'nullable const char *archive_entry_pathname(struct archive_entry *)',
    size: 'int64_t archive_entry_size(struct archive_entry *)',
    type: 'filetype archive_entry_filetype(struct archive_entry *)',
    setPath: 'void archive_entry_set_pathname(struct archive_entry *, const char *path)',
    setSize: 'void archive_entry_set_size(struct archive_entry *, int64_t size)',
    setType: 'void archive_entry_set_filetype(struct archive_entry *, filetype type)',
    setPermissions: 'void archive_entry_set_perm(struct archive_entry *, mode_t permissions)',
  },
}) {}

/** What readers and writers share. */
export class Archive extends libarchive.handle('archive', {
  methods: { format: 'nullable const char *archive_format_name(struct archive *)' },
}) {}

/** Reads an archive. `next()` gives `[found, entry]`, and the entry lasts until the next one. */
export class Reader extends libarchive.handle('archive', {
  extends: Archive,
  new: 'owned struct archive *archive_read_new(void)',
  close: 'int archive_read_free(struct archive *)',
  methods: {
    supportTar: 'status archive_read_support_format_tar(struct archive *)',
    supportGzip: 'status archive_read_support_filter_gzip(struct archive *)',
    open: 'status archive_read_open_memory(struct archive *, kept const void *data, size_t = length(data))',
    next: 'found archive_read_next_header(invalidates struct archive *, out borrowed nullable struct archive_entry **)',
    read: 'counted archive_read_data(struct archive *, out void data[room], size_t room) = length(data)',
  },
}) {}

/** Writes an archive through a function that returns how many bytes it took. */
export class Writer extends libarchive.handle('archive', {
  extends: Archive,
  new: 'owned struct archive *archive_write_new(void)',
  close: 'int archive_write_free(struct archive *)',
  methods: {
    useTar: 'status archive_write_set_format_gnutar(struct archive *)',
    useGzip: 'status archive_write_add_filter_gzip(struct archive *)',
    open: 'status archive_write_open(struct archive *, void * = context, void *open = NULL, kept writer write, void *close = NULL)',
    header: 'status archive_write_header(struct archive *, struct archive_entry *)',
    write: 'counted archive_write_data(struct archive *, const void *data, size_t = length(data))',
    finish: 'status archive_write_close(struct archive *)',
  },
}) {}
