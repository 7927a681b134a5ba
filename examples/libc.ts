// The C library, as on 64-bit Linux: FILE, DIR, qsort and struct tm.
import { callback, enumeration, library, status, struct } from 'haft';

const libc = library('c', {
  types: {
    dirent: () => DirectoryEntry,
    status: status('int', { ok: 0 }),
    kind: enumeration('unsigned char', { unknown: 0, directory: 4, file: 8, link: 10 }),
    whence: enumeration('int', { start: 0, current: 1, end: 2 }),
    comparison: callback('int (const double *a, const double *b)', { onError: 0 }),
    tm: struct({
      tm_sec: 'optional int',
      tm_min: 'optional int',
      tm_hour: 'optional int',
      tm_mday: 'int',
      tm_mon: 'int',
      tm_year: 'int',
      tm_wday: 'optional int',
      tm_yday: 'optional int',
      tm_isdst: 'optional int',
      tm_gmtoff: 'optional long',
      tm_zone: 'optional nullable const char *',
    }),
  },
});

/** A buffered file. `close()` throws if the last of it cannot be written. */
export class File extends libc.handle('FILE', {
  new: 'errno owned FILE *fopen(const char *path, const char *mode)',
  close: 'errno status fclose(FILE *)',
  methods: {
    temporary: 'errno owned FILE *tmpfile(void)',
    puts: 'errno ignored int fputs(const char *text, FILE *)',
    line: 'errno nullable char *fgets(out ignored char line[room], int room, FILE *)',
    write: 'size_t fwrite(const void *data, size_t = 1, size_t = length(data), FILE *)',
    read: 'size_t fread(out void data[room], size_t = 1, size_t room, FILE *) = length(data)',
    seek: 'errno status fseek(FILE *, long offset, whence)',
    tell: 'errno long ftell(FILE *)',
    flush: 'errno status fflush(FILE *)',
  },
}) {}

/** An open directory. `next()` gives null at the end. */
export class Directory extends libc.handle('DIR', {
  new: 'errno owned DIR *opendir(const char *path)',
  close: 'errno status closedir(DIR *)',
  methods: { next: 'errno borrowed nullable struct dirent *readdir(invalidates DIR *)' },
}) {}

/** An entry of a directory, which lasts until the next one is read. */
export class DirectoryEntry extends libc.handle('dirent', {
  fields: {
    d_ino: 'uint64_t',
    d_off: 'ignored off_t',
    d_reclen: 'ignored unsigned short',
    d_type: 'kind',
    d_name: 'char[256]',
  },
}) {}

/** Sorting in place, and times in UTC. */
export const { sort, gmtime, timegm, strftime } = libc.functions({
  sort: 'void qsort(double *values, size_t = length(values), size_t = sizeof(double), comparison)',
  gmtime: 'errno ignored struct tm *gmtime_r(in const time_t *seconds, out struct tm *)',
  timegm: 'time_t timegm(in struct tm *time)',
  strftime:
    'size_t strftime(out char text[256], size_t = length(text), const char *format, const struct tm *time) = length(text)',
});
