import zlib from 'node:zlib';

/** Thrown for bytes that break the rules of their format. The message is shown, so it quotes nothing from the file. */
export class Damage extends Error {}

/** Continues the CRC-32 of earlier bytes. Undefined before Node 20.15, which has none. */
export function crc32(bytes: Uint8Array, earlier = 0): number | undefined {
  return zlib.crc32?.(bytes, earlier);
}

export function checkChecksum(found: number | undefined, stated: number): void {
  if (found !== undefined && found !== stated >>> 0) throw new Damage('a checksum is wrong');
}
