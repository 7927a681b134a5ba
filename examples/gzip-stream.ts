// zlib's z_stream as a Node Transform: it runs on the thread pool, and waits for slow readers.
import { Transform, type TransformCallback } from 'node:stream';
import { Deflate, Inflate } from './zlib.js';

const CHUNK = 65_536;

class ZlibTransform extends Transform {
  readonly #zlib: Deflate | Inflate;
  readonly #output: Buffer;
  #ended = false;
  #resume: (() => void) | undefined;

  constructor(zlib: Deflate | Inflate) {
    super();
    this.#zlib = zlib;
    zlib.next_out = Buffer.alloc(CHUNK);
    // Reading the field back gives the native memory that zlib writes to.
    this.#output = zlib.next_out;
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#pump(chunk, 'none').then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.#pump(Buffer.alloc(0), 'finish').then(
      () => done(this.#ended ? null : new Error('The gzip data ends too soon')),
      done,
    );
  }

  override _read(size: number): void {
    this.#resume?.();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    // Safe even while a call is on the thread pool: the destructor waits for it.
    this.#zlib.close();
    done(error);
  }

  async #pump(input: Buffer, flush: 'none' | 'finish'): Promise<void> {
    const zlib = this.#zlib;
    zlib.next_in = input;
    do {
      if (this.#ended) {
        if (zlib.avail_in === 0) return;
        zlib.reset(); // A gzip file may hold several members, one after another.
      }
      zlib.next_out = this.#output;
      this.#ended = (await zlib.run(flush)) === 'end';
      // Read anew, since where native memory cannot be shared (Electron) the field gives a copy.
      await this.#send(Buffer.from(zlib.next_out.subarray(0, CHUNK - zlib.avail_out)));
    } while (zlib.avail_in > 0 || zlib.avail_out === 0);
  }

  async #send(data: Buffer): Promise<void> {
    if (data.length === 0 || this.push(data)) return;
    await new Promise<void>((resolve) => (this.#resume = resolve));
  }
}

/** A stream that compresses to the gzip format, at a level from 0 to 9. */
export function createGzip(level = 6): Transform {
  return new ZlibTransform(new Deflate(level));
}

/** A stream that decompresses the gzip format. */
export function createGunzip(): Transform {
  return new ZlibTransform(new Inflate());
}
