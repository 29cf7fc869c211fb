// Makes a column chunk's pages straight from a vector's bytes: hyparquet-writer's own way is several times slower.
import type { Cell } from '../../frame/expression/types.js';
import { TextPool } from '../../frame/table/text-pool.js';
import { CellVector, rowRange, TextVector, type Vector } from '../../frame/table/vector.js';
import { dataViewOf } from '../../frame/table/word-at-a-time.js';
import { categoryIndexer } from '../columnar/categories.js';
import { bytesOf, copyText, encodeValues, packBits, totalTextLength } from '../columnar/plain-encoding.js';
import type { Compressor } from './compression.js';
import type { ColumnChunk, PageHeader } from './hyparquet-writer-internals.js';
import type { PageBuffer } from './page-buffer.js';
import { bitWidth, encodeHybrid, encodeRun } from './rle-hybrid.js';
import type { Leaf } from './schema.js';

/** Dictionary encoding is given up once this many distinct values have come with hardly a repeat. */
const DICTIONARY_TRIAL_SIZE = 4096;

export interface LeafValues {
  readonly leaf: Leaf;
  /** The values that are present. */
  readonly vector: Vector;
  /** Absent where every slot has a value. */
  readonly definitions?: Int32Array;
  /** Absent outside lists. */
  readonly repetitions?: Int32Array;
  /** Of a categorical, whose dictionary must have all of them in their order. */
  readonly categories?: readonly Cell[];
}

export interface Page {
  readonly header: Omit<PageHeader, 'compressed_page_size'>;
  readonly bytes: Uint8Array;
}

export interface EncodedChunk {
  readonly dictionary: Page | undefined;
  readonly data: Page;
  readonly metadata: Pick<
    NonNullable<ColumnChunk['meta_data']>,
    'type' | 'encodings' | 'path_in_schema' | 'num_values' | 'statistics'
  >;
}

export function encodeChunk(
  values: LeafValues,
  page: PageBuffer,
  compress: Compressor['compress'],
): EncodedChunk {
  const { leaf, vector, definitions, repetitions, categories } = values;
  const slots = (definitions ?? vector).length;
  const endPage = (kind: Omit<Page['header'], 'uncompressed_page_size'>): Page => {
    const bytes = page.take();
    return { header: { ...kind, uncompressed_page_size: bytes.length }, bytes: compress(bytes) };
  };

  const text = leaf.element.type === 'BYTE_ARRAY' ? bytesOf(vector, leaf.stored) : undefined;
  const dictionary = categories
    ? {
        entries: bytesOf(new CellVector(categories), leaf.stored),
        codes: categoryIndexer(categories)(vector),
      }
    : text && ownDictionary(text);
  let dictionaryPage: Page | undefined;
  if (dictionary) {
    const header = { num_values: dictionary.entries.length, encoding: 'PLAIN' } as const;
    addText(page, dictionary.entries);
    dictionaryPage = endPage({ type: 'DICTIONARY_PAGE', dictionary_page_header: header });
  }

  addLevels(page, repetitions, leaf.maxRepetition, slots);
  addLevels(page, definitions, leaf.maxDefinition, slots);
  if (dictionary) {
    const width = bitWidth(Math.max(1, dictionary.entries.length - 1));
    page.append(Uint8Array.of(width));
    page.append(encodeHybrid(dictionary.codes, width));
  } else if (text) addText(page, text);
  else addValues(page, vector, leaf);
  const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  return {
    dictionary: dictionaryPage,
    data: endPage({ type: 'DATA_PAGE', data_page_header: { num_values: slots, encoding, ...levels } }),
    metadata: {
      type: leaf.element.type ?? 'BYTE_ARRAY',
      encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
      path_in_schema: leaf.path,
      num_values: BigInt(slots),
      statistics: { null_count: BigInt(slots - vector.length) },
    },
  };
}

function addLevels(page: PageBuffer, levels: Int32Array | undefined, greatest: number, slots: number): void {
  if (greatest === 0) return;
  const width = bitWidth(greatest);
  const encoded = levels ? encodeHybrid(levels, width) : encodeRun(greatest, slots, width);
  page.extend(4).writeUInt32LE(encoded.length);
  page.append(encoded);
}

/** Numbers the texts, of which none is missing, by their first rows. Undefined if too few of them repeat. */
function ownDictionary({ codes, pool }: TextVector): { entries: TextVector; codes: Int32Array } | undefined {
  const own = new TextPool();
  const ownCodes = new Int32Array(codes.length);
  // For each code that has been seen, one more than its own code. A large pool's would cost more than it saves.
  const seen = pool.size <= codes.length ? new Int32Array(pool.size) : undefined;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row] ?? 0;
    let ownCode = (seen?.[code] ?? 0) - 1;
    if (ownCode < 0) {
      ownCode = own.addWords(pool.words, pool.start(code), pool.start(code + 1));
      if (seen) seen[code] = ownCode + 1;
      if (!own.distinct || (own.size === DICTIONARY_TRIAL_SIZE && row < DICTIONARY_TRIAL_SIZE * 1.02))
        return undefined;
    }
    ownCodes[row] = ownCode;
  }
  return own.size < codes.length
    ? { entries: new TextVector(rowRange(0, own.size), own), codes: ownCodes }
    : undefined;
}

function addText(page: PageBuffer, text: TextVector): void {
  const view = dataViewOf(page.extend(totalTextLength(text) + 4 * text.length));
  for (let row = 0, at = 0; row < text.length; row++) {
    const end = copyText(text, row, view, at + 4);
    view.setUint32(at, end - at - 4, true);
    at = end;
  }
}

function addValues(page: PageBuffer, vector: Vector, { stored, element }: Leaf): void {
  if (element.type === 'BOOLEAN') {
    page.append(packBits(vector.length, (row) => vector.get(row) === true));
    return;
  }
  const width = element.type_length ?? (element.type === 'INT32' || element.type === 'FLOAT' ? 4 : 8);
  const bytes = encodeValues(vector, stored, width, page.extend(vector.length * width));
  if (stored.kind === 'decimal' && element.type === 'FIXED_LEN_BYTE_ARRAY') {
    for (let at = 0; at < bytes.length; at += width) bytes.subarray(at, at + width).reverse();
  }
}
