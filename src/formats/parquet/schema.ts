// Reads a Parquet schema as a tree that knows the definition and repetition level of each part.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import {
  isScalar,
  type ScalarType,
  type StoredType,
  storedDecimal,
  storedZoneOf,
  type TimeUnit,
} from '../columnar/stored-type.js';

interface Part {
  readonly name: string;
  readonly stored: StoredType;
  /** The definition level from which it has a value. */
  readonly defined: number;
  readonly leaves: readonly [Leaf, ...Leaf[]];
}

export interface Leaf {
  /** Its index among the column chunks of a row group. */
  readonly index: number;
  readonly path: string[];
  readonly element: SchemaElement;
  readonly stored: ScalarType;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

/** A map is a list of structs of two members, whose `stored` says that it is a map. */
export type SchemaNode =
  | (Part & { readonly kind: 'leaf' })
  | (Part & { readonly kind: 'struct'; readonly members: readonly SchemaNode[] })
  | (Part & { readonly kind: 'list'; readonly item: SchemaNode; readonly repeated: number });

/** `arrowLeaves` are the types that Arrow gives the leaves, where the file says. */
export function columnsOf(root: SchemaTree, arrowLeaves: readonly ScalarType[]): SchemaNode[] {
  let leafCount = 0;

  function nodeOf(tree: SchemaTree, defined: number, repeated: number): SchemaNode {
    const { name, repetition_type: repetition } = tree.element;
    if (repetition !== 'REPEATED')
      return contentOf(tree, defined + (repetition === 'OPTIONAL' ? 1 : 0), repeated);
    return listOf(name, contentOf(tree, defined + 1, repeated + 1), defined, repeated + 1);
  }

  function contentOf({ element, children, path }: SchemaTree, defined: number, repeated: number): SchemaNode {
    const { name } = element;
    const [first, ...others] = children;
    if (!first) {
      const inArrow = arrowLeaves[leafCount];
      const onlyArrowHasType =
        element.type === 'INT64' && (inArrow?.kind === 'duration' || inArrow?.kind === 'other');
      const stored = onlyArrowHasType ? inArrow : inZone(scalarOf(element), storedZoneOf(inArrow));
      const leaf = {
        index: leafCount++,
        path,
        element,
        stored,
        maxDefinition: defined,
        maxRepetition: repeated,
      };
      return { kind: 'leaf', name, stored, defined, leaves: [leaf] };
    }
    const annotation = element.logical_type?.type ?? element.converted_type;
    if (annotation && others.length === 0 && first.element.repetition_type === 'REPEATED') {
      const inner = annotation === 'LIST' ? wrappedItem(first, name) : undefined;
      const item = (inner ? nodeOf : contentOf)(inner ?? first, defined + 1, repeated + 1);
      const list = listOf(name, item, defined, repeated + 1);
      return annotation === 'LIST' ? list : { ...list, stored: mapOf(item) ?? list.stored };
    }
    const head = nodeOf(first, defined, repeated);
    const rest = others.map((child) => nodeOf(child, defined, repeated));
    const members = [head, ...rest];
    const stored: StoredType =
      annotation === 'VARIANT'
        ? { kind: 'other', description: 'values of the type VARIANT' }
        : { kind: 'struct', fields: members };
    const leaves: Part['leaves'] = [...head.leaves, ...rest.flatMap((member) => member.leaves)];
    return { kind: 'struct', name, stored, defined, members, leaves };
  }

  return root.children.map((child) => nodeOf(child, 0, 0));
}

/** INT96 cannot say that it holds instants, so a zone alone makes it so. */
function inZone(stored: ScalarType, zone: string | undefined): ScalarType {
  return zone && stored.kind === 'timestamp' ? { ...stored, utc: true, zone } : stored;
}

function listOf(name: string, item: SchemaNode, defined: number, repeated: number): SchemaNode {
  const stored = { kind: 'list', item: item.stored } as const;
  return { kind: 'list', name, stored, defined, repeated, item, leaves: item.leaves };
}

/** Older writers make the repeated group the item itself. The specification tells them apart by these rules. */
function wrappedItem({ element, children }: SchemaTree, listName: string): SchemaTree | undefined {
  const isItem = children.length !== 1 || element.name === 'array' || element.name === `${listName}_tuple`;
  return isItem || children[0]?.element.repetition_type === 'REPEATED' ? undefined : children[0];
}

function mapOf(entry: SchemaNode): StoredType | undefined {
  const [key, value] = entry.kind === 'struct' ? entry.members : [];
  return key && value && isScalar(key.stored)
    ? { kind: 'map', key: key.stored, value: value.stored }
    : undefined;
}

const UNITS: Readonly<Record<string, TimeUnit>> = { MILLIS: 'ms', MICROS: 'us', NANOS: 'ns' };

function scalarOf(element: SchemaElement): ScalarType {
  const { logical_type: logical, converted_type: converted = '' } = element;
  switch (logical?.type) {
    case 'NULL':
      return { kind: 'null' };
    case 'UUID':
      return { kind: 'uuid' };
    case 'FLOAT16':
      return { kind: 'float', bits: 16 };
    case 'INTEGER':
      return { kind: logical.isSigned ? 'int' : 'uint', bits: logical.bitWidth };
    case 'DECIMAL':
      return storedDecimal(logical.precision, logical.scale);
    case 'TIMESTAMP':
      return { kind: 'timestamp', unit: UNITS[logical.unit] ?? 'us', utc: logical.isAdjustedToUTC };
    case 'TIME':
      return { kind: 'time', unit: UNITS[logical.unit] ?? 'us' };
    default:
      return annotatedType(logical?.type ?? converted, element);
  }
}

/** The annotations that have no parameters, and those of older writers. */
function annotatedType(annotation: string, element: SchemaElement): ScalarType {
  const [word, detail = ''] = annotation.split('_');
  const unit = UNITS[detail] ?? 'us';
  switch (word) {
    case '':
      return physicalType(element);
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
    case 'JSON':
      return { kind: 'string' };
    case 'DATE':
      return { kind: 'date' };
    case 'INT':
    case 'UINT':
      return { kind: word === 'INT' ? 'int' : 'uint', bits: Number(detail) };
    case 'DECIMAL':
      return storedDecimal(element.precision ?? 38, element.scale ?? 0);
    case 'TIMESTAMP':
      return { kind: 'timestamp', unit, utc: true };
    case 'TIME':
      return { kind: 'time', unit };
    default:
      return { kind: 'other', description: `values of the type ${annotation}` };
  }
}

function physicalType({ type, type_length: size }: SchemaElement): ScalarType {
  switch (type) {
    case 'BOOLEAN':
      return { kind: 'boolean' };
    case 'INT32':
    case 'INT64':
      return { kind: 'int', bits: type === 'INT32' ? 32 : 64 };
    case 'INT96':
      return { kind: 'timestamp', unit: 'ns', utc: false };
    case 'FLOAT':
    case 'DOUBLE':
      return { kind: 'float', bits: type === 'FLOAT' ? 32 : 64 };
    case 'FIXED_LEN_BYTE_ARRAY':
      return { kind: 'binary', size };
    default:
      return { kind: 'binary' };
  }
}
