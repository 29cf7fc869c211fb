/** An enum, because the bundler writes its values in place. A constant would be looked up for every byte of a file. */
export enum Byte {
  lf = 0x0a,
  cr = 0x0d,
  space = 0x20,
  quote = 0x22,
  comma = 0x2c,
  minus = 0x2d,
  point = 0x2e,
  slash = 0x2f,
  zero = 0x30,
  colon = 0x3a,
  letterT = 0x54,
}
