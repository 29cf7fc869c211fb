import fc from 'fast-check';
import { expect, it } from 'vitest';
import { binaryBytes, binaryText } from '../../src/yaml/binary-text.js';

it('spells bytes as text where they are text, and else in hexadecimal', () => {
  const values = [Buffer.from('Siân'), Buffer.from('\\x41'), Buffer.of(255, 216), Buffer.from('\\xff')];
  expect(values.map(binaryText)).toEqual(['Siân', '\\x41', '\\xffd8', '\\x5c786666']);
});

it('gives back any bytes, even those that are the spelling of others', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (given) => {
      let bytes = Buffer.from(given);
      for (let depth = 0; depth < 3; depth++, bytes = Buffer.from(binaryText(bytes)))
        expect(binaryBytes(binaryText(bytes))).toEqual(bytes);
    }),
  );
});
