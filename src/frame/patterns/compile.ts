/**
 * A pattern that matches whole code points, as in Python and DuckDB, and keeps no state from row to row unless it is
 * `global`. One whose spelling the `u` flag forbids, such as a lone `{`, works on UTF-16 units as it is.
 */
export function compilePattern(source: string, flags: string, global = false): RegExp {
  const kept = flags.replace(global ? /y/ : /[gy]/g, '');
  if (/[uv]/.test(kept)) return new RegExp(source, kept);
  // The flag forbids needless escapes, such as `\-`.
  const strict = source.replace(/\\./gs, (escaped) =>
    /[ !"#%&',:;<=>@_`~-]/.test(escaped) ? `\\x${escaped.charCodeAt(1).toString(16)}` : escaped,
  );
  try {
    return new RegExp(strict, `${kept}u`);
  } catch {
    return new RegExp(source, kept);
  }
}
