// How DVC follows a URL: by itself, or by a local file that stands for it.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Stage } from '../config/stage.js';
import { splitUrl, urlKey } from '../config/urls.js';

/**
 * DVC's name for a URL. Undefined where it has none that is sure to be the same place: its `azure://` names no account,
 * and `hdfs:///` means the cluster's own default.
 */
export function trackedUrl(url: string, { spark }: Pick<Stage, 'spark'>): string | undefined {
  const [start, rest] = splitUrl(url);
  // DVC would take these for the start of a query or of a fragment.
  if (spark?.track_urls === false || /[?#]/.test(rest)) return undefined;
  const [, scheme = '', host = ''] = /^(\w+):(?:\/\/(.*))?$/.exec(start.toLowerCase()) ?? [];
  if (scheme === 'file') return host === '' ? rest.replace(/^\/(?=[a-z]:\/)/i, '') : undefined;
  if (host === '' || !/^(?:s3[an]?|gs|hdfs)$/.test(scheme)) return undefined;
  return scheme.replace(/^s3.$/, 's3') + url.slice(scheme.length);
}

/** The file that a stage writes with a URL that DVC cannot track, so that DVC runs its readers after it. */
export function receiptOfUrl(url: string, stage: Pick<Stage, 'spark'>): string | undefined {
  if (trackedUrl(url, stage) !== undefined) return undefined;
  const hash = createHash('sha256').update(urlKey(url)).digest('hex').slice(0, 12);
  return `url-receipts/${posix.basename(url).replace(/\W/g, '_').slice(0, 60)}-${hash}.json`;
}

export function urlReceiptText(url: string): string {
  return `${JSON.stringify({ version: 1, url }, null, 2)}\n`;
}
