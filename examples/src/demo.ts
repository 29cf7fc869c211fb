import { type ColumnTable, table } from 'arquero';

/** Adds a last row that holds the sum of each day's column. */
export function addTotalRow(beds: ColumnTable, { label }: { label: string }): ColumnTable {
  const totals = beds.columnNames().map((name) => {
    const total = name === 'ward' ? label : [...beds.values(name)].reduce((sum, count) => sum + count, 0);
    return [name, [total]];
  });
  return beds.concat(table(Object.fromEntries(totals)));
}

const count = { dtype: 'int64', nullable: false };

export const occupancySchema = {
  columns: { day: { dtype: 'str' }, alder: count, birch: count, cedar: count, total: count },
  strict: true,
};
