// The files at URLs. Node opens none: what our own readers must see of them comes through the cluster.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { runError } from '../../../errors.js';
import { changedInput } from '../../../formats/file-version.js';
import type { DataFile } from '../../../formats/format.js';
import type { Field } from '../../../frame/expression/types.js';
import type { UrlFile } from '../../engine.js';
import { failureTo, NotFound } from '../failures.js';
import { type Cluster, type ListedFile, listFiles } from '../files/cluster-files.js';

type Access = Pick<Cluster, 'frames' | 'database'>;

interface Copy extends ListedFile {
  /** The URL that was listed. Unlike the file's own, it holds no values of partitions. */
  readonly url: string;
  readonly path: string;
  /** Whether it has only the footer of a Parquet file. */
  readonly isFooter: boolean;
}

/** Spark gives a file's bytes as one value, which holds no more than this. */
const MAX_FILE_BYTES = 2 ** 31 - 16;
/** A server refuses a result of over 1 GB. */
const MAX_FETCH_BYTES = 2 ** 29;
const MAX_FOOTERS = 500;
const PIECE_BYTES = 2 ** 23;

const FOOTER_BYTES = `conv(hex(concat(${[-5, -6, -7, -8].map((at) => `substring(content, ${at}, 1)`).join(', ')})), 16, 10)::BIGINT`;
const TAIL_BYTES = `if(length(content) > 8 AND substring(content, -4) = 'PAR1'::BINARY, ${FOOTER_BYTES}, 0) + 8`;
const footersIn = (view: string) =>
  `SELECT path, 0L, base64(concat(substring(content, 1, 4), substring(content, -least(${TAIL_BYTES}, length(content))::INT))) FROM ${view}`;
const piecesIn = (view: string) =>
  `SELECT path, start::BIGINT, base64(substring(content, start + 1, ${PIECE_BYTES})) FROM ${view} LATERAL VIEW explode(sequence(0, length(content) - 1, ${PIECE_BYTES})) AS start`;
const PIECE_FIELDS: readonly Field[] = [
  { name: 'location', type: 'string' },
  { name: 'start', type: 'integer' },
  { name: 'bytes', type: 'string' },
];

const pathOf = (location: string) => location.replace(/^\w+:(?:\/\/[^/]*)?|\/$/g, '');

/** By their paths from the URL, which is empty for the URL itself. Undefined if nothing is there. */
export async function filesAt(cluster: Access, url: string): Promise<Map<string, ListedFile> | undefined> {
  const top = `${pathOf(url)}/`;
  try {
    const files = (await listFiles(cluster, [url])).map((file) => {
      if (!`${pathOf(file.location)}/`.startsWith(top))
        throw new Error('Spark listed a file outside its URL');
      return [pathOf(file.location).slice(top.length), file] as const;
    });
    return new Map(files);
  } catch (error) {
    if (error instanceof NotFound) return undefined;
    throw failureTo(`open "${url}"`, error);
  }
}

export class UrlFiles {
  private readonly listings = new Map<string, ReadonlyMap<string, ListedFile> | undefined>();
  /** By their local paths. */
  private readonly copies = new Map<string, Copy>();

  constructor(private readonly cluster: Access) {}

  async list(url: string): Promise<string[] | undefined> {
    if (!this.listings.has(url)) this.listings.set(url, await filesAt(this.cluster, url));
    const files = this.listings.get(url);
    return files && [...files.keys()];
  }

  /** The files that `list` left out, because Spark skips those with no bytes. */
  async listEmpty(url: string): Promise<string[]> {
    const uris = await this.cluster.database.urisIn(url);
    const paths = uris.map((uri) => pathOf(decodeURIComponent(uri)).slice(pathOf(url).length + 1));
    return paths.filter((below) => !this.listings.get(url)?.has(below));
  }

  /** Gives a local path for each. */
  async fetch(url: string, files: readonly UrlFile[]): Promise<string[]> {
    const copies = files.map(({ below, isParquet }) => {
      const listed = this.listings.get(url)?.get(below);
      if (!listed) throw new Error('a file was not listed');
      return this.newCopy({ ...listed, url, isFooter: isParquet });
    });
    await this.download(copies.filter(({ isFooter }) => isFooter));
    await this.download(copies.filter(({ isFooter }) => !isFooter));
    return copies.map(({ path }) => path);
  }

  /** Undefined for a local file. */
  originalOf({ path }: DataFile): ListedFile | undefined {
    return this.copies.get(path);
  }

  isFooter({ path }: DataFile): boolean {
    return this.copies.get(path)?.isFooter ?? false;
  }

  /** The file with all its bytes, for when its footer is not enough. */
  async whole(file: DataFile): Promise<DataFile> {
    const footer = this.copies.get(file.path);
    if (!footer) return file;
    const copy = this.newCopy({ ...footer, isFooter: false });
    await this.download([copy]);
    return { ...file, path: copy.path };
  }

  async rejectChanges(): Promise<void> {
    for (const [url, files] of this.listings)
      if (!isDeepStrictEqual(await filesAt(this.cluster, url), files)) throw changedInput(url);
  }

  /** Its name is a number, since this disk may ignore letter case or refuse a character. */
  private newCopy(file: Omit<Copy, 'path'>): Copy {
    if (file.size > (file.isFooter ? MAX_FILE_BYTES : MAX_FETCH_BYTES)) {
      const why = file.isFooter
        ? '2 GiB, so Spark cannot send its footer'
        : "512 MiB, too much to send to stagerun's own reader";
      throw runError(`a file at "${file.url}" has over ${why}`, {
        hint: 'split it into a folder of smaller files; or make it a table on the cluster, and load that with "table"',
      });
    }
    const extension = /\.\w{1,8}$/.exec(file.location)?.[0] ?? '';
    const copy = {
      ...file,
      path: join(this.cluster.database.staging.path, `copy-${this.copies.size}${extension}`),
    };
    this.copies.set(copy.path, copy);
    return copy;
  }

  /** They are all footers, or all whole. */
  private async download(copies: readonly Copy[]): Promise<void> {
    let [group, room]: [Copy[], number] = [[], MAX_FETCH_BYTES];
    for (const copy of copies) {
      const size = copy.isFooter ? MAX_FETCH_BYTES / MAX_FOOTERS : copy.size;
      if (size > room) {
        await this.downloadInOneJob(group);
        [group, room] = [[], MAX_FETCH_BYTES];
      }
      group.push(copy);
      room -= size;
    }
    await this.downloadInOneJob(group);
  }

  private async downloadInOneJob(copies: readonly Copy[]): Promise<void> {
    const [first] = copies;
    if (!first) return;
    const { database, frames } = this.cluster;
    const view = frames.session.name('bytes');
    await database.viewFiles(view, { format: 'binaryFile', paths: copies.map(({ location }) => location) });
    const received = new Map(copies.map(({ location, path }) => [location, { path, size: 0 }]));
    const select = (first.isFooter ? footersIn : piecesIn)(view);
    for await (const { columns, rowCount } of database.read(select, PIECE_FIELDS, 1)) {
      for (let row = 0; row < rowCount; row++) {
        const [location, start, bytes] = columns.map(({ vector }) => vector.get(row));
        const file = received.get(String(location));
        if (!file) throw changedInput(first.url);
        file.size += writeAt(file.path, Number(start), Buffer.from(String(bytes), 'base64'));
      }
    }
    const isComplete = ({ location, size, isFooter }: Copy) =>
      isFooter ? received.get(location)?.size !== 0 : received.get(location)?.size === size;
    if (!copies.every(isComplete)) throw changedInput(first.url);
  }
}

function writeAt(path: string, start: number, bytes: Buffer): number {
  const descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  try {
    for (let done = 0; done < bytes.length; )
      done += writeSync(descriptor, bytes, done, bytes.length - done, start + done);
    return bytes.length;
  } finally {
    closeSync(descriptor);
  }
}
