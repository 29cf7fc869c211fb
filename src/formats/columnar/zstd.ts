// Node 20 has no zstd. The small JavaScript decoder reads; the WebAssembly build is loaded only to write.
import { decompress } from 'fzstd';

const LEVEL = 3;

export function decompressZstd(input: Uint8Array, length: number): Uint8Array {
  return decompress(input, new Uint8Array(length));
}

export async function zstdCompressor(): Promise<(input: Uint8Array) => Uint8Array> {
  const { Zstd } = await import('@hpcc-js/wasm-zstd');
  const zstd = await Zstd.load();
  return (input) => zstd.compress(input, LEVEL);
}
