// Files in an SQLite database, compressed by zlib a chunk at a time.
import { createHash } from 'node:crypto';
import { Database, version as sqliteVersion } from '../sqlite.js';
import { compress, compressBound, uncompress, version as zlibVersion } from '../zlib.js';

/** The libraries that do the work. */
export const libraries = `SQLite ${sqliteVersion()} and zlib ${zlibVersion()}`;

/** A file in the store: `size` bytes, `stored` after compression, and the digest of what was read. */
export interface StoredFile {
  id: bigint;
  path: Buffer;
  size: number;
  stored: number;
  sha256: string;
}

/** A database of files. SQLite keeps it in a temporary file that has no name, so none is left. */
export class Store extends Database {
  constructor() {
    super('');
    this.exec(`
      CREATE TABLE files (id INTEGER PRIMARY KEY, path BLOB NOT NULL, sha256 TEXT);
      CREATE TABLE chunks (file INTEGER NOT NULL, size INTEGER NOT NULL, data BLOB NOT NULL);
      CREATE INDEX chunks_of_file ON chunks (file);`);
  }

  /** Stores a file. If reading it fails part way, `files()` does not list it. */
  add(path: Buffer, chunks: Iterable<Buffer>): void {
    using begin = this.prepare('INSERT INTO files (path) VALUES (?)');
    begin.bindBlob(1, path);
    begin.step();
    const id = this.lastRow();

    const hash = createHash('sha256');
    using insert = this.prepare('INSERT INTO chunks VALUES (?, ?, ?)');
    insert.bindInteger(1, id);
    for (const chunk of chunks) {
      hash.update(chunk);
      insert.bindInteger(2, chunk.length);
      insert.bindBlob(3, compress(compressBound(chunk.length), chunk, 6));
      insert.step();
      insert.reset();
    }

    using finish = this.prepare('UPDATE files SET sha256 = ? WHERE id = ?');
    finish.bindText(1, hash.digest('hex'));
    finish.bindInteger(2, id);
    finish.step();
  }

  /** The files that were stored whole, largest first. */
  *files(): Generator<StoredFile> {
    using query = this.prepare(`
      SELECT id, path, total(size), total(length(data)), sha256
      FROM files LEFT JOIN chunks ON file = id
      WHERE sha256 IS NOT NULL GROUP BY id ORDER BY 3 DESC, path`);
    while (query.step()) {
      yield {
        id: query.integer(0),
        path: query.blob(1),
        size: query.number(2),
        stored: query.number(3),
        sha256: query.text(4) ?? '',
      };
    }
  }

  /** The contents of a file, a chunk at a time. */
  *restore(file: StoredFile): Generator<Buffer> {
    using query = this.prepare('SELECT size, data FROM chunks WHERE file = ? ORDER BY rowid');
    query.bindInteger(1, file.id);
    while (query.step()) yield uncompress(query.number(0), query.blob(1));
  }
}
