// Ways to damage a file. Each is data, so that a failure prints as something that can be tried again.

import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';

const HUGE = [
  2n ** 24n,
  2n ** 28n,
  2n ** 31n - 1n,
  2n ** 32n - 1n,
  2n ** 40n,
  2n ** 63n - 1n,
  2n ** 64n - 1n,
];
const NUMBERS = ['0', '-1', '0.5', '1048577', '4000000000', '99999999999999999999', '1e999', 'x', ''];

function varint(value: bigint) {
  const low = Number(value & 127n);
  return value < 128n ? [low] : [low | 128, ...varint(value >> 7n)];
}

const littleEndian = (value: bigint) =>
  new Uint8Array(BigUint64Array.of(value).buffer, 0, value < 2n ** 32n ? 4 : 8);

const spliced = (bytes, at, length, put) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(put), bytes.subarray(at + length)]);

const overwritten = (bytes, at, put) => spliced(bytes, at, put.length, put).subarray(0, bytes.length);

/** The first place from `at` that may hold a length or a count: a small number of four bytes. */
function countFrom(bytes, at) {
  const found = bytes.findIndex((byte, i) => i >= at && byte > 0 && bytes[i + 2] === 0 && bytes[i + 3] === 0);
  return found < 0 ? at : found;
}

const EDITS = {
  flipBit: (bytes, at, n) => overwritten(bytes, at, [bytes[at] ^ (1 << (n % 8))]),
  setByte: (bytes, at, n) => overwritten(bytes, at, [n % 256]),
  fill: (bytes, at, n) => overwritten(bytes, at, Buffer.alloc(n % 64, n & 64 ? 255 : 0)),
  truncate: (bytes, at) => bytes.subarray(0, at),
  remove: (bytes, at, n) => spliced(bytes, at, n % 64, []),
  insertRange: (bytes, at, n) => spliced(bytes, at, 0, bytes.subarray(n % bytes.length).subarray(0, n % 61)),
  copyRange: (bytes, at, n) => overwritten(bytes, at, bytes.subarray(n % bytes.length).subarray(0, n % 61)),
  hugeCount: (bytes, at, n) => overwritten(bytes, countFrom(bytes, at), littleEndian(HUGE[n % HUGE.length])),
  hugeVarint: (bytes, at, n) => overwritten(bytes, at, varint(HUGE[n % HUGE.length])),
  numberInText(bytes, at, n) {
    const found = /\d+/.exec(bytes.toString('latin1', at));
    return found ? spliced(bytes, at + found.index, found[0].length, NUMBERS[n % NUMBERS.length]) : bytes;
  },
  removeTag(bytes, at) {
    const found = /<(\w+)[^>]*?(?:\/>|>.*?<\/\1>)| \w+="[^"]*"|"\w+":/.exec(bytes.toString('latin1', at));
    return found ? spliced(bytes, at + found.index, found[0].length, []) : bytes;
  },
};

const anyNumber = fc.noBias(fc.nat(2 ** 24));

export const mutations = fc.array(
  fc.record({ kind: fc.noBias(fc.constantFrom(...Object.keys(EDITS))), at: anyNumber, n: anyNumber }),
  { minLength: 1, maxLength: 2 },
);

export function mutated(bytes: Uint8Array, edits): Buffer {
  return edits.reduce(
    (sofar, { kind, at, n }) => (sofar.length === 0 ? sofar : EDITS[kind](sofar, at % sofar.length, n)),
    Buffer.from(bytes),
  );
}

/** A sound archive with one damaged member. */
export function mutatedInZip(archive: Uint8Array, edits): Buffer {
  const members = unzipSync(archive);
  const whole = Object.entries(members).flatMap(([name, { length }]) => Array(length >> 5).fill(name));
  const name = whole[edits[0].n % whole.length];
  return Buffer.from(zipSync({ ...members, [name]: mutated(members[name], edits) }, { level: 0 }));
}

/** A Parquet file with damaged metadata of the right length. */
export function mutatedInFooter(file: Uint8Array, edits): Buffer {
  const bytes = Buffer.from(file);
  const start = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
  const footer = mutated(bytes.subarray(start, -8), edits);
  return Buffer.concat([
    bytes.subarray(0, start),
    footer,
    littleEndian(BigInt(footer.length)),
    bytes.subarray(-4),
  ]);
}
