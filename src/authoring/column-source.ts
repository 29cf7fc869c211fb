/** A column as an expression names it: `d.age`, or `d["ward name"]`. */
export function columnSource(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? `d.${name}` : `d[${JSON.stringify(name)}]`;
}
