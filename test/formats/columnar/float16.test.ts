import { expect, it } from 'vitest';
import { float16Bits, roundFloat16 } from '../../../src/formats/columnar/float16.js';
import { parseFloat16 } from '../../../src/formats/parquet/hyparquet-internals.js';

it('encodes every float of 16 bits as hyparquet decodes it', () => {
  const wrong = [...Array(2 ** 16).keys()].filter((bits) => {
    const value = parseFloat16(Uint8Array.of(bits & 255, bits >> 8));
    return !Number.isNaN(value) && float16Bits(roundFloat16(value)) !== bits;
  });
  expect(wrong).toEqual([]);
});
