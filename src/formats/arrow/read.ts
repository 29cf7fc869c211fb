import { CompressionType, type Schema, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import loadXxhash, { type XXHashAPI } from 'xxhash-wasm';
import { runError } from '../../errors.js';
import type { Cell } from '../../frame/expression/types.js';
import type { Table } from '../../frame/table/table.js';
import { CellVector } from '../../frame/table/vector.js';
import { partSize } from '../../threads/count.js';
import { BinaryFile } from '../binary-file.js';
import { streamParts } from '../columnar/batches.js';
import type { Change } from '../columnar/changes.js';
import type { Collected } from '../columnar/collector.js';
import { columnTypeOf } from '../columnar/conversion.js';
import { decompressLz4Frame } from '../columnar/lz4.js';
import type { ColumnarReadOptions } from '../columnar/options.js';
import { PANDAS_METADATA } from '../columnar/pandas-metadata.js';
import {
  type ColumnarFile,
  columnarReader,
  Reading,
  readColumns,
  type Selection,
} from '../columnar/reader.js';
import { isScalar, type StoredField, type StoredType } from '../columnar/stored-type.js';
import { decompressZstd } from '../columnar/zstd.js';
import { Damage } from '../damage.js';
import type { FormatReader } from '../define-format.js';
import type { ReadContext } from '../format.js';
import { checkMemory, checkUncompressedSize } from '../limits.js';
import {
  checkFooter,
  describeMessage,
  FILE_MAGIC,
  PREFIX_BYTES,
  prefixLength,
  TAIL_BYTES,
  takeOffsets,
} from './messages.js';
import { type ArrowBatch, ScalarReader, valuesOf } from './read-batch.js';
import { schemaIn, schemaMessage } from './schema.js';
import { fieldInFile } from './types.js';

/** Record batches are decoded in runs of this size, so that small ones do not each decode the dictionaries. */
const RUN_BYTES = 1 << 24;
const PART_ROWS = 1 << 16;
const EXACT_VALUES = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };

interface Message {
  readonly offset: number;
  readonly length: number;
  readonly rowCount?: number;
}

type Input = Pick<BinaryFile, 'name' | 'size' | 'read' | 'broken'>;

export const arrowReader: FormatReader<ColumnarReadOptions> = {
  ...columnarReader('arrow', openArrow),
  stream: (file, options, context, use) =>
    BinaryFile.reading(file, 'arrow', async (input) => {
      const reading = await Reading.of(await openArrow(input), file.name, options, context);
      const whole = await reading.select();
      const parts = [...(whole.parts?.() ?? [])];
      return use(await streamParts(reading, parts.length > 0 ? parts : [whole], options.nrows ?? Infinity));
    }),
};

/** A stream that is in memory. `name` is for messages. */
export async function readArrowBytes(bytes: Buffer, name: string, context: ReadContext): Promise<Table> {
  const input: Input = {
    name,
    size: bytes.length,
    read: async (start, length) => bytes.subarray(start, start + length),
    broken: (fault) => runError(`the table from ${name} is ${fault}`),
  };
  return readColumns(await openArrow(input), name, {}, context);
}

async function openArrow(input: Input): Promise<ColumnarFile> {
  const isFile = (await input.read(0, FILE_MAGIC.length)).toString() === FILE_MAGIC;
  const { schema, messages } = await (isFile ? fileLayout(input) : streamLayout(input));
  if (schema.endianness) throw input.broken('big-endian');
  const fields = schema.fields.map(fieldInFile);
  return {
    fields,
    pandasMetadata: schema.metadata?.get(PANDAS_METADATA),
    async select(nrows) {
      const selected: Message[] = [];
      let rowCount = 0;
      for await (const message of messages()) {
        if (rowCount >= nrows) break;
        selected.push(message);
        rowCount += message.rowCount ?? 0;
      }
      return selection(input, schema, fields, selected, rowCount);
    },
  };
}

async function fileLayout(input: Input) {
  const tail = await input.read(input.size - TAIL_BYTES, TAIL_BYTES);
  if (tail.toString('latin1', 4) !== FILE_MAGIC) throw input.broken('cut off');
  const length = tail.readUInt32LE(0) + TAIL_BYTES;
  const footer = await input.read(input.size - length, length);
  checkFooter(footer);
  const offsets = [...takeOffsets(footer, 'dictionaries'), ...takeOffsets(footer, 'records')];
  return {
    schema: schemaIn(Buffer.concat([Buffer.from(FILE_MAGIC), footer]), input.name),
    async *messages() {
      for (const offset of offsets) yield (await messageAt(input, offset)) ?? missing();
    },
  };
}

async function streamLayout(input: Input) {
  const first = (await messageAt(input, 0)) ?? missing();
  // A stream may end without the end-of-stream marker.
  const following = ({ offset, length }: Message) =>
    offset + length === input.size ? undefined : messageAt(input, offset + length);
  return {
    schema: schemaIn(await input.read(0, first.length), input.name),
    async *messages() {
      for (let next = await following(first); next; ) {
        yield next;
        next = await following(next);
      }
    },
  };
}

function missing(): never {
  throw new Damage('a message is missing');
}

async function messageAt(input: Input, offset: number): Promise<Message | undefined> {
  const prefix = await input.read(offset, PREFIX_BYTES);
  const start = prefixLength(prefix);
  const metadataLength = prefix.readUInt32LE(start - 4);
  if (metadataLength === 0) return undefined;
  const { bodyLength, rowCount } = describeMessage(await input.read(offset + start, metadataLength));
  const length = start + metadataLength + bodyLength;
  if (offset + length > input.size) throw input.broken('cut off or damaged');
  return { offset, length, rowCount };
}

function selection(
  input: Input,
  schema: Schema,
  fields: StoredField[],
  messages: Message[],
  rowCount: number,
): Selection {
  async function* runs() {
    const xxhash = await loadXxhash();
    const opening = [schemaMessage(schema)];
    let run: Uint8Array[] = [...opening];
    let bytes = 0;
    for (const [index, message] of messages.entries()) {
      checkMemory(input.name, message.length);
      const content = await input.read(message.offset, message.length);
      if (message.rowCount === undefined) opening.push(content);
      run.push(content);
      bytes += content.length;
      if (bytes < RUN_BYTES && index < messages.length - 1) continue;
      setDecoders(input.name, xxhash);
      yield { table: tableFromIPC(run, EXACT_VALUES), done: (index + 1) / messages.length };
      [run, bytes] = [[...opening], 0];
    }
  }

  return {
    rowCount,
    *parts() {
      const dictionaries: Message[] = [];
      let [run, rows, bytes]: [Message[], number, number] = [[], 0, 0];
      for (const [index, message] of messages.entries()) {
        run.push(message);
        rows += message.rowCount ?? 0;
        bytes += message.length;
        if (rows < partSize(PART_ROWS) && bytes < RUN_BYTES && index < messages.length - 1) continue;
        yield selection(input, schema, fields, [...dictionaries, ...run], rows);
        dictionaries.push(...run.filter((each) => each.rowCount === undefined));
        [run, rows, bytes] = [[], 0, 0];
      }
    },
    async read(fieldIndices, guard, progress) {
      const readers = fieldIndices.map((fieldIndex) => ({
        fieldIndex,
        reader: guard(fieldIndex, () => columnReader(fields[fieldIndex]?.stored ?? missing(), rowCount)),
      }));
      let rowsRead = 0;
      for await (const { table, done } of runs()) {
        if (table.children.some(({ length }) => length !== table.numRows)) missing();
        rowsRead += table.numRows;
        if (rowsRead > rowCount) missing();
        for (const { fieldIndex, reader } of readers) {
          for (const batch of table.children[fieldIndex]?.data ?? []) {
            checkMemory(input.name);
            guard(fieldIndex, () => reader.add(batch));
          }
        }
        progress(done);
      }
      if (fields.length > 0 && rowsRead !== rowCount) missing();
      return readers.map(({ fieldIndex, reader }) => guard(fieldIndex, () => reader.finish()));
    },
  };
}

function columnReader(
  stored: StoredType,
  rowCount: number,
): { add(batch: ArrowBatch): void; finish(): Collected } {
  if (isScalar(stored)) return new ScalarReader(stored, rowCount);
  const batches: Cell[][] = [];
  const changes: Change[] = [];
  return {
    add: (batch) => batches.push(valuesOf(batch, stored, changes)),
    finish: () => ({ type: columnTypeOf(stored), vector: new CellVector(batches.flat()), changes }),
  };
}

/** flechette keeps its codecs in one global registry, so they are set just before each use. */
function setDecoders(fileName: string, xxhash: XXHashAPI): void {
  const decoders = [
    [CompressionType.LZ4_FRAME, decompressLz4Frame],
    [CompressionType.ZSTD, decompressZstd],
  ] as const;
  for (const [type, decompress] of decoders) {
    setCompressionCodec(type, {
      encode: missing,
      decode(bytes, length) {
        checkUncompressedSize(fileName, length, bytes.length);
        checkMemory(fileName, length);
        const decompressed = decompress(bytes, length, xxhash);
        return decompressed.length === length ? decompressed : missing();
      },
    });
  }
}
