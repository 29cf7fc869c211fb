import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';
import { messages, RESPONSES } from '../../../src/engines/spark/connect/protocol.js';

const ANSWERS = { Config: { serverSession: 'one' }, AnalyzePlan: { version: { text: '4.0.0' } } };

/** A Spark Connect server on loopback that answers by `handlers`, and else agrees. `heard` has each request. */
export async function mockSpark(handlers = {}) {
  const server = new grpc.Server();
  const heard = [];
  for (const [method, response] of Object.entries(RESPONSES)) {
    const [asked, answer] = [messages.lookupType(method), messages.lookupType(response)];
    const isStream = response === 'ExecuteResponse';
    const agree = isStream
      ? (call) => call.write({ id: 'last', complete: {} }, () => call.end())
      : (_, reply) => reply(null, ANSWERS[method] ?? {});
    server.register(
      `/spark.connect.SparkConnectService/${method}`,
      (call, reply) => {
        heard.push({ method, ...call.request, authorization: call.metadata.get('authorization')[0] });
        (handlers[method] ?? agree)(call, reply);
      },
      (value) => Buffer.from(answer.encode(value).finish()),
      (bytes) => asked.toObject(asked.decode(bytes)),
      isStream ? 'serverStream' : 'unary',
    );
  }
  const port = await promisify(server.bindAsync).call(
    server,
    '127.0.0.1:0',
    grpc.ServerCredentials.createInsecure(),
  );
  onTestFinished(() => server.forceShutdown());
  return { remote: `sc://127.0.0.1:${port}`, heard, stop: () => server.forceShutdown() };
}
