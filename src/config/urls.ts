// Paths that only a cluster opens. Like Hadoop, we take them as they are written, and decode no `%`.
import { configurationError, type KeyPath } from '../errors.js';
import { secrets } from '../secrets.js';

/** Hadoop's file systems. Two of them have no host, and are often written with one slash. */
const START =
  /^(?:(?:s3[an]?|abfss?|wasbs?|adl|gs|oss|hdfs|s?webhdfs|viewfs|ofs|o3fs|file|dbfs):\/\/[^/]*|(?:file|dbfs):(?=\/))/i;

export function isUrl(path: unknown): boolean {
  return typeof path === 'string' && START.test(path);
}

/** The scheme with the host or bucket, and the rest. The first is empty for a local path. */
export function splitUrl(path: string): [start: string, rest: string] {
  const [start = ''] = START.exec(path) ?? [];
  return [start, path.slice(start.length)];
}

/** One spelling for a normalised URL. It ends with a slash, so that the URLs inside it start with it. */
export function urlKey(url: string): string {
  const [start, rest] = splitUrl(url);
  const place = start
    .toLowerCase()
    .replace(/^s3[an]/, 's3')
    .replace(/^(abfs|wasb)s/, '$1')
    .replace(/:$|:\/\/localhost$/, '://');
  return place + rest.replace(/\/?$/, '/');
}

/** Whether two URLs are the same, or one lies inside the other. */
export function areNestedUrls(a: string, b: string): boolean {
  const [one, other] = [urlKey(a), urlKey(b)];
  return one.startsWith(other) || other.startsWith(one);
}

/** For any value that was given as a path. A params file goes into Git. */
export function rejectCredentials(path: unknown, at: KeyPath): void {
  const [, scheme, rest = ''] =
    /^([a-z][a-z\d+]+):\/\/(.*)$/is.exec(typeof path === 'string' ? path : '') ?? [];
  if (scheme === undefined) return;
  // Azure puts the container before an @, and a secret key may hold a slash.
  const user = /^(?:abfs|wasb)s?$/i.test(scheme) ? undefined : /^[^/]+(?=@)/.exec(rest)?.[0];
  const password = /^[^/[:]*:(?!\d*\/).*(?=@)/s.exec(rest)?.[0];
  const found = [password ?? user, /\?(.*=.*)/s.exec(rest)?.[1]].filter((each) => each !== undefined);
  if (found.length === 0) return;
  for (const secret of found) secrets.getStore()?.hide(secret);
  throw configurationError(
    'a URL must not hold a user, a password or a token, since others can read this file',
    {
      hint: 'give them to the cluster in its own configuration; if the file was shared, replace them',
      at,
    },
  );
}
