import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import grpc from '@grpc/grpc-js';
import { runError } from '../../../errors.js';
import { counted } from '../../../messages.js';
import type { Remote } from '../../spark-remote.js';
import {
  INTERRUPT_ALL,
  INTERRUPT_OPERATION,
  type Method,
  methodOf,
  type Plan,
  type Response,
} from './protocol.js';

/** For how long a server may say nothing, though asked, before it counts as lost. */
const PATIENCE_SECONDS = 60;
const OLDEST_SPARK = 4;
const HEARTBEATS = 12;
/** For each of the two requests that end a session, and for the writes to stop between them. */
const CLOSING_MILLIS = 5000;
/** A server ends a long stream after some minutes, and expects to be asked for the rest. */
const MAX_EMPTY_STREAMS = 3;

/** The server refused or failed a request. Its words may quote values and SQL, so they are not for showing. */
export class SparkFailure extends Error {}

/** One session on a Spark Connect server. */
export class SparkClient {
  /** Where the writes go that the server has not said to be over. */
  readonly openWrites = new Set<string>();
  private readonly channel: grpc.Client;
  private readonly headers = new grpc.Metadata();
  private readonly session = randomUUID();
  /** With this, a server that was restarted refuses us, and does not start a session with its own settings. */
  private serverSession: string | undefined;
  private readonly calls = new Set<{ cancel(): void }>();
  private readonly heartbeat: NodeJS.Timeout;
  private silentBeats = 0;
  private isClosing = false;
  /** Set once a stream has broken. No more jobs start, but the server is still asked to stop those that run. */
  private lost: Error | undefined;
  /** Why no more can be asked. */
  private ended: Error | undefined;

  constructor(
    private readonly remote: Remote,
    private readonly patience = PATIENCE_SECONDS,
  ) {
    const { address, usesTls, headers } = remote;
    const credentials = usesTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
    this.channel = new grpc.Client(`dns:${address}`, credentials, {
      'grpc.max_receive_message_length': -1,
      'grpc.service_config_disable_resolution': 1,
      // A proxy is another machine, and would see what is not encrypted.
      'grpc.enable_http_proxy': usesTls && !remote.isLocal ? 1 : 0,
    });
    for (const [name, value] of Object.entries(headers)) this.headers.set(name, value);
    this.heartbeat = setInterval(() => this.beat(), (patience * 1000) / HEARTBEATS).unref();
  }

  /** Starts the session. */
  async configure(settings: Readonly<Record<string, string>>): Promise<void> {
    const pairs = Object.entries(settings).map(([key, value]) => ({ key, value }));
    this.serverSession = (await this.ask('Config', { action: { set: { pairs } } })).serverSession ?? '';
    const major = Number.parseInt((await this.ask('AnalyzePlan', { version: {} })).version?.text ?? '', 10);
    if (major < OLDEST_SPARK) {
      throw runError(
        `the server at ${this.remote.address} runs Spark ${major}, but stagerun needs ${OLDEST_SPARK} or later`,
        {
          hint: 'use a newer cluster, or "engine: duckdb"',
        },
      );
    }
  }

  /** The URIs of the files that a plan reads. */
  async inputFiles(plan: Plan): Promise<readonly string[]> {
    return (await this.ask('AnalyzePlan', { inputFiles: { plan } })).inputFiles?.uris ?? [];
  }

  /** Gives all the responses or throws. The server sends no more than are taken, and stops the job if none are. */
  async *execute(plan: Plan): AsyncGenerator<Response> {
    if (this.isClosing || this.lost) throw this.lost ?? stopped();
    const operation = randomUUID();
    const options = [{ reattachable: { isSet: true } }];
    let responses = this.stream('ExecutePlan', { operation, plan, options, client: 'stagerun' });
    let lastResponse: string | undefined;
    let rows = 0;
    let isComplete = false;
    const path = plan.command?.write?.path ?? '';
    if (path) this.openWrites.add(path);
    try {
      for (let emptyStreams = 0; emptyStreams < MAX_EMPTY_STREAMS; ) {
        const [before, start] = [lastResponse, performance.now()];
        for await (const response of responses) {
          if ((response.batch?.startOffset ?? rows) !== rows) throw endedEarly();
          rows += response.batch?.rowCount ?? 0;
          lastResponse = response.id;
          isComplete ||= response.complete !== undefined;
          yield response;
        }
        if (isComplete) {
          this.openWrites.delete(path);
          return;
        }
        emptyStreams = lastResponse === before && performance.now() - start < 1000 ? emptyStreams + 1 : 0;
        responses = this.stream('ReattachExecute', { operation, lastResponse });
      }
      throw endedEarly();
    } catch (error) {
      if (error instanceof SparkFailure) this.openWrites.delete(path);
      throw error instanceof SparkFailure && this.isClosing ? stopped() : error;
    } finally {
      // Closing the stream would leave the job running.
      if (!isComplete) await this.tell('Interrupt', { type: INTERRUPT_OPERATION, operation });
      void this.tell('ReleaseExecute', { operation, all: {} });
    }
  }

  /** Stops every job, and ends the session with its views. Never fails. */
  async close(): Promise<void> {
    this.isClosing = true;
    await this.tell('Interrupt', { type: INTERRUPT_ALL });
    // A server can miss an interrupt, and takes no second one.
    const isWriting = () => this.openWrites.size > 0 && !this.lost && !this.ended;
    for (let waited = 0; isWriting() && waited < CLOSING_MILLIS; waited += 50) await sleep(50);
    await this.tell('ReleaseSession', {});
    this.end(stopped());
  }

  /** Also keeps the session from expiring while Node works. Beats are counted, since Node may be too busy to listen. */
  private beat(): void {
    if (this.silentBeats++ >= HEARTBEATS)
      this.end(this.unreachable(`it gave no answer for ${counted(this.patience, 'second')}`));
    else if (this.serverSession !== undefined)
      void this.tell('Config', { action: { getWithDefault: {} } }, Infinity);
  }

  private end(reason: Error): void {
    this.ended ??= reason;
    clearInterval(this.heartbeat);
    for (const call of this.calls) call.cancel();
    this.channel.close();
  }

  private request(body: object): object {
    if (this.ended) throw this.ended;
    const { session, serverSession, remote } = this;
    return { ...body, session, serverSession: serverSession || undefined, user: { text: remote.user } };
  }

  private ask(method: Method, body: object, millis = Infinity): Promise<Response> {
    return new Promise((resolve, reject) => {
      const call = this.channel.makeUnaryRequest(
        ...methodOf(method),
        this.request(body),
        this.headers,
        { deadline: Date.now() + millis },
        (error, response) => {
          this.calls.delete(call);
          if (error || !response) return reject(this.explain(error));
          this.silentBeats = 0;
          resolve(response);
        },
      );
      this.calls.add(call);
    });
  }

  /** For a request whose failure changes nothing. */
  private async tell(method: Method, body: object, millis = CLOSING_MILLIS): Promise<void> {
    if (this.serverSession !== undefined) await this.ask(method, body, millis).catch(() => {});
  }

  private async *stream(method: Method, body: object): AsyncGenerator<Response> {
    const call = this.channel.makeServerStreamRequest(...methodOf(method), this.request(body), this.headers);
    // Cancelling is reported as an error, when nobody listens any more.
    call.on('error', () => {});
    this.calls.add(call);
    try {
      for await (const response of call) {
        this.silentBeats = 0;
        yield response;
      }
    } catch (error) {
      const explained = this.explain(error);
      if (!(explained instanceof SparkFailure) && !this.isClosing) this.lost ??= explained;
      throw explained;
    } finally {
      this.calls.delete(call);
      call.cancel();
    }
  }

  private explain(error: unknown): Error {
    if (this.ended) return this.ended;
    const { code, details }: { code?: unknown; details?: unknown } =
      error instanceof Error ? Object(error) : {};
    const words = String(details);
    const { address } = this.remote;
    if (code === grpc.status.UNAUTHENTICATED || code === grpc.status.PERMISSION_DENIED) {
      const given = this.remote.headers.authorization !== undefined;
      return runError(`the Spark server at ${address} ${given ? 'refused the token' : 'needs a token'}`, {
        hint: `set SPARK_REMOTE to "sc://${address}/;token=…", with a token that is valid`,
      });
    }
    if (code === grpc.status.UNIMPLEMENTED) return this.unreachable('it is not a Spark Connect server');
    if (/^\[INVALID_HANDLE\.(?:SESSION|OPERATION_(?:NOT_FOUND|ABANDONED))/.test(words))
      return this.unreachable('it was restarted, or has ended the session');
    if (
      code === grpc.status.UNAVAILABLE ||
      words.startsWith('Received RST_STREAM') ||
      words === 'Call cancelled'
    )
      return this.unreachable(connectionFault(words));
    return new SparkFailure(words);
  }

  private unreachable(reason: string): Error {
    const { address } = this.remote;
    return this.serverSession === undefined
      ? runError(`cannot reach the Spark server at ${address}: ${reason}`, {
          hint: 'check that it runs, and check its address, port and use_ssl',
        })
      : runError(`lost the Spark server at ${address}: ${reason}`, {
          hint: 'run the stage again once it is back',
        });
  }
}

export function endedEarly(): Error {
  return runError('Spark stopped before the last row', { hint: 'run the stage again' });
}

function stopped(): Error {
  return runError('the Spark jobs were stopped');
}

function connectionFault(words: string): string {
  if (words.includes('ECONNREFUSED')) return 'the connection was refused';
  if (words.startsWith('Name resolution failed')) return 'there is no such host';
  if (/certificate|altnames/i.test(words))
    return 'its certificate is not trusted (NODE_EXTRA_CA_CERTS can name a file of those to trust)';
  return /SSL routines|secure TLS connection/.test(words)
    ? 'it does not use TLS'
    : 'the connection was closed';
}
