/** Lines up cells in columns. A cell past `maxWidth` pushes its own row to the right, and no other. */
export function aligned(rows: readonly (readonly string[])[], maxWidth = Infinity): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((widest, row) => Math.max(widest, Math.min(maxWidth, row[index]?.length ?? 0)), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
