import { createHmac } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SparkClient } from '../../../src/engines/spark/connect/client.js';
import { Frame } from '../../../src/frame/frame.js';
import { pseudonymise } from '../../../src/steps/transformations/health/pseudonymise.js';
import { transform } from '../../support/steps.js';
import { columnsIn, tableFrom } from '../../support/tables.js';
import { sparkForFiles } from '../session.js';

const KEY = "the key's text é";
const IDS = ['9990000018', 'é😀'];

const careful = await sparkForFiles();
const trusting = await sparkForFiles({ spark: { expose_pseudonym_key: true } });

/** Why it ran in Node, and whether the key, or the pad that HMAC makes of it, was sent to the server. */
async function pseudonymisedBy({ spark, inMemory }) {
  vi.stubEnv('KEY', KEY);
  const execute = vi.spyOn(SparkClient.prototype, 'execute');
  onTestFinished(() => {
    vi.unstubAllEnvs();
    execute.mockRestore();
  });
  const reasons = await inMemory(async () => {
    const frame = Frame.of(spark, tableFrom({ id: [...IDS, null] }), 'data');
    const { data } = await transform(pseudonymise, { columns: ['id'], key_env: 'KEY' }, frame);
    const expected = IDS.map((id) => createHmac('sha256', KEY).update(id).digest('hex'));
    expect(await columnsIn(data)).toEqual({ id: [...expected, null] });
  });
  const padded = Buffer.from(Buffer.from(KEY).map((byte) => byte ^ 0x36)).toString('hex');
  const sent = JSON.stringify(execute.mock.calls);
  return { reasons, isSent: sent.includes('the key') || sent.includes(padded) };
}

test('the key of pseudonymise stays on the client, and the log says how to change that', async () => {
  expect(await pseudonymisedBy(careful)).toEqual({
    reasons: [expect.stringContaining('expose_pseudonym_key')],
    isSent: false,
  });
});

test('with expose_pseudonym_key, Spark gives the same pseudonyms', async () => {
  expect(await pseudonymisedBy(trusting)).toEqual({ reasons: [], isSent: true });
});
