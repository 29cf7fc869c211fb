// The address of a Spark Connect server. It is outside spark/, so that params.yaml is checked without loading the client.
import { configurationError } from '../errors.js';
import { secrets } from '../secrets.js';

/** What params.yaml says under `stagerun: {spark: …}`. */
export interface SparkSettings {
  readonly remote?: string;
  /** The folder in which the one for temporary data is made, relative to the params file. */
  readonly staging?: string;
  /** In place of `staging`, where that was written as a URL. */
  readonly stagingUrl?: string;
  /** Whether DVC can open the URLs that it knows. By default it can. */
  readonly track_urls?: boolean;
  readonly expose_pseudonym_key?: boolean;
  /** No setting, but for a command whose inputs may be temporary: a file that the cluster cannot see is sent to it. */
  readonly sendsUnseen?: boolean;
}

export interface Remote {
  /** Such as `host:15002`. */
  readonly address: string;
  readonly isLocal: boolean;
  readonly usesTls: boolean;
  readonly user: string;
  readonly headers: Readonly<Record<string, string>>;
}

const DEFAULT_PORT = 15002;
const CLUSTER_ID = 'x-databricks-cluster-id';
const PARAMETERS = ['use_ssl', 'token', 'user_id', CLUSTER_ID];
const LOOPBACK = /^(?:localhost|\[::1\]|127(?:\.(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3})$/i;
const FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/i;

/** `source` says where the text is from. No message quotes it, since a mistyped token could be any part of it. */
export function parseRemote(text: string, source: string): Remote {
  const refuse = (fault: string, hint: string) => configurationError(`${source} ${fault}`, { hint });
  const [, host, port = DEFAULT_PORT, rest = ''] = FORM.exec(text.trim()) ?? [];
  if (host === undefined || Number(port) < 1 || Number(port) > 65_535)
    throw refuse(
      'is not the address of a Spark server',
      'write it as sc://host:15002 or sc://host:443/;use_ssl=true',
    );
  const given = new Map<string, string>();
  for (const [index, parameter] of rest.split(';').entries()) {
    if (parameter === '') continue;
    const [, name = '', encoded = ''] = /^([^=]*)=(.*)$/.exec(parameter) ?? [];
    if (!PARAMETERS.includes(name)) {
      const shown = /^[a-z_-]{1,30}$/i.test(name) ? `"${name}"` : `in place ${index + 1}`;
      throw refuse(
        `has an unknown parameter ${shown}`,
        `it takes ${PARAMETERS.join(', ')}, each as ;name=value`,
      );
    }
    const value = decoded(encoded);
    if (given.has(name)) throw refuse(`gives ${name} twice`, 'remove one');
    if (!/^[!-~]+$/.test(value))
      throw refuse(`has no valid ${name}`, 'it must be ASCII with no spaces; write % as %25');
    if (name === 'token') for (const secret of [encoded, value]) secrets.getStore()?.hide(secret);
    given.set(name, value);
  }
  const [token, cluster] = [given.get('token'), given.get(CLUSTER_ID)];
  const isLocal = LOOPBACK.test(host);
  const mustEncrypt = token !== undefined && !isLocal;
  const tls = given.get('use_ssl')?.toLowerCase() ?? String(mustEncrypt);
  if (tls !== 'true' && tls !== 'false')
    throw refuse('has no valid use_ssl', 'write use_ssl=true or use_ssl=false');
  if (mustEncrypt && tls === 'false')
    throw refuse('would send its token unencrypted to another machine', 'remove use_ssl=false');
  return {
    address: `${host}:${Number(port)}`,
    isLocal,
    usesTls: tls === 'true',
    user: given.get('user_id') ?? 'stagerun',
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(cluster && { [CLUSTER_ID]: cluster }),
    },
  };
}

/** A params file goes into Git, and DVC shows its values. */
export function checkWrittenRemote(text: string): void {
  if (/token\s*=/i.test(text)) {
    throw configurationError('"remote" must not hold a token, since others can read this file', {
      hint: 'put the whole address in the environment variable SPARK_REMOTE; if the file was shared, get a new token',
    });
  }
  parseRemote(text, '"remote"');
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return '';
  }
}
