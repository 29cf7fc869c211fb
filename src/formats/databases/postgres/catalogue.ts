// What PostgreSQL knows of a table that is to be written.
import type pg from 'pg';

export interface TargetColumn {
  readonly name: string;
  /** As SQL spells it, such as `numeric(5,2)[]`, or a domain's name. */
  readonly declared: string;
  readonly isArray: boolean;
  /** The type of a value, or of an item of an array, beneath any domain: `numeric(5,2)`. */
  readonly type: string;
  /** The catalogue's name for that, such as `numeric` or `int4`. */
  readonly base: string;
  /** The limit that the type has in brackets, as the catalogue codes it, or -1. */
  readonly modifier: number;
  /** Whether the server fills it if it is left out, or else refuses the row. */
  readonly mayBeLeftOut: boolean;
}

export interface FoundTable {
  readonly oid: string;
  /** Not a view, or a table on another server. */
  readonly isTable: boolean;
  /** Whether a trigger or a rule might keep a row from being deleted. */
  readonly mayKeepRows: boolean;
}

export interface ForeignKey {
  /** The table that is referred to. */
  readonly parent: string;
  /** The table that refers to it, if that is among those asked about. */
  readonly child: string | null;
  readonly childName: string;
  /** Set where a deletion from the parent changes the child. */
  readonly onDelete: 'CASCADE' | 'SET NULL' | 'SET DEFAULT' | null;
}

type AsText<Row> = { [Key in keyof Row]: string };

export async function findTable(client: pg.Client, sqlName: string): Promise<FoundTable | undefined> {
  const { rows } = await client.query<AsText<FoundTable>>(
    `SELECT oid, relkind IN ('r', 'p') AS "isTable", relhastriggers OR relhasrules OR relhassubclass AS "mayKeepRows"
     FROM pg_class WHERE oid = to_regclass($1)`,
    [sqlName],
  );
  const [row] = rows;
  return row && { oid: row.oid, isTable: row.isTable === 't', mayKeepRows: row.mayKeepRows === 't' };
}

export async function columnsOf(client: pg.Client, sqlName: string): Promise<TargetColumn[]> {
  const { rows } = await client.query<AsText<TargetColumn>>(
    `WITH RECURSIVE layers AS (
       SELECT attnum, atttypid AS type, atttypmod AS modifier, false AS is_array, 0 AS depth
       FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped
       UNION ALL
       SELECT attnum, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END, greatest(modifier, typtypmod),
              is_array OR typtype <> 'd', depth + 1
       FROM layers JOIN pg_type ON oid = type WHERE typtype = 'd' OR typinput = 'array_in'::regproc
     )
     SELECT DISTINCT ON (attnum) attname AS name, format_type(atttypid, atttypmod) AS declared, is_array AS "isArray",
            format_type(type, modifier) AS type, typname AS base, modifier,
            atthasdef OR attnotnull AS "mayBeLeftOut"
     FROM layers JOIN pg_attribute USING (attnum) JOIN pg_type ON pg_type.oid = type
     WHERE attrelid = $1::regclass ORDER BY attnum, depth DESC`,
    [sqlName],
  );
  return rows.map((row) => ({
    ...row,
    isArray: row.isArray === 't',
    modifier: Number(row.modifier),
    mayBeLeftOut: row.mayBeLeftOut === 't',
  }));
}

/** Those that refer to these tables. A partition counts as its table. */
export async function foreignKeysTo(client: pg.Client, oids: readonly string[]): Promise<ForeignKey[]> {
  const { rows } = await client.query<ForeignKey>(
    `WITH RECURSIVE family AS (
       SELECT root, root AS member FROM unnest($1::oid[]) AS root
       UNION SELECT root, inhrelid FROM family JOIN pg_inherits ON inhparent = member
     )
     SELECT parents.root AS parent, children.root AS child, conrelid::regclass AS "childName",
            CASE confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' END AS "onDelete"
     FROM pg_constraint JOIN family parents ON parents.member = confrelid
     LEFT JOIN family children ON children.member = conrelid
     WHERE contype = 'f' ORDER BY pg_constraint.oid`,
    [oids],
  );
  return rows;
}
